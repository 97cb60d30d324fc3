"""Writes small multigroup libraries as OpenMC does."""

from collections.abc import Mapping
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import ArrayLike

Datasets = Mapping[str, ArrayLike]

# Sood, Forster and Parsons, LA-13511: the core and the reflector of problem 59. It is critical with
# 4.863392 cm of the one beside a mirror, and 5.630757 cm of the other.
CORE: Datasets = {
    "total": [0.88721, 2.9727],
    "absorption": [0.00194, 0.053633],
    "nu-fission": [0.00209, 0.07391],
    "chi": [1, 0],
    "inverse-velocity": [1e-8, 4e-6],
    "scatter_data/g_min": [1, 1],
    "scatter_data/g_max": [2, 2],
    "scatter_data/scatter_matrix": [0.83892, 0.04635, 0.000767, 2.9183],
}
WATER: Datasets = {
    "total": [0.88798, 2.9865],
    "absorption": [0.00074, 0.018564],
    "scatter_data/g_min": [1, 1],
    "scatter_data/g_max": [2, 2],
    "scatter_data/scatter_matrix": [0.83975, 0.04749, 0.000336, 2.9676],
}


def write_library(
    path: Path,
    materials: Mapping[str, Datasets],
    edges: ArrayLike = (0, 0.625, 2e7),
    families: int = 0,
    **attributes: int | str,
) -> Path:
    """A material is named as in "fuel/294K"."""
    with h5py.File(path, "w") as file:
        file.attrs.update({"filetype": np.bytes_("mgxs"), "version": [1, 0]})
        file.attrs.update({"energy_groups": np.size(edges) - 1, "delayed_groups": families})
        file.attrs["group structure"] = edges
        for key, datasets in materials.items():
            name, temperature = key.split("/")
            file[f"{name}/kTs/{temperature}"] = 8.617e-5 * int(temperature[:-1])
            for dataset, values in datasets.items():
                file[f"{key}/{dataset}"] = values
            usual = {"order": 0, "representation": "isotropic", "scatter_format": "legendre"}
            for attribute, value in {**usual, **attributes}.items():
                file[name].attrs[attribute] = np.bytes_(value) if isinstance(value, str) else value
            file[name].attrs["fissionable"] = any("nu-fission" in key for key in datasets)
    return path
