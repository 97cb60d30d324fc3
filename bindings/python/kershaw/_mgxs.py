"""Reads OpenMC's multigroup libraries, of format 1."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ._constants import Code
from ._conversions import Array, FilePath, Real, real
from ._errors import Error, error_for
from ._materials import Delayed, Material

__all__ = ["read_mgxs"]

# As in OpenMC, in kelvin.
_TEMPERATURE_SLACK = 10
# The neutron's rest energy in eV, and the speed of light in cm/s.
_REST_ENERGY, _LIGHT = 939.565421e6, 2.99792458e10
_SUPPORTED = {
    "representation": "isotropic",
    "scatter_format": "legendre",
    "scatter_shape": "[g][g'][order]",
}
_REACTIONS = ("absorption", "fission", "kappa-fission")


def read_mgxs(
    path: FilePath, temperature: Real | None = None, names: Iterable[str] | None = None
) -> dict[str, Material]:
    """The materials of an OpenMC multigroup library, or those with these `names`. It needs h5py.

    A material with several temperatures needs a `temperature` in kelvin, and gives the nearest
    within 10 K. Energies are in eV and speeds in cm/s. Cross sections are as the file has them, so
    multiply a nuclide's by its atoms per barn and cm. Spectra are scaled to a sum of 1, as OpenMC
    does. Angle-dependent, tabular and histogram data are refused.
    """
    try:
        import h5py
    except ImportError as error:
        raise ImportError("read_mgxs needs h5py: pip install h5py") from error
    kelvin = None if temperature is None else real("temperature", temperature)
    location = Path(os.fsdecode(path))
    try:
        with h5py.File(location, "r") as file:
            return _read_library(file, kelvin, [names] if isinstance(names, str) else names)
    except Error as error:
        raise error_for(error.code, f"read_mgxs: {location}: {error}") from None
    # h5py has no class of its own for damage.
    except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError) as error:
        if number := getattr(error, "errno", None):
            cause = f"{os.strerror(number)} (os error {number})"
            raise error_for(Code.FILE, f"read_mgxs: {location}: {cause}") from error
        message = f"read_mgxs: {location} is cut short, damaged or not an HDF5 library: {error}"
        raise error_for(Code.VALUE, message) from error


def _require(condition: object, message: str, code: Code = Code.VALUE) -> None:
    if not condition:
        raise error_for(code, message)


def _text(value: object) -> str:
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).lower()


def _read_library(
    file: Any,  # noqa: ANN401 - h5py has no annotations
    kelvin: float | None,
    names: Iterable[str] | None,
) -> dict[str, Material]:
    kind = _text(file.attrs.get("filetype", "none"))
    _require(kind == "mgxs", f"its filetype is {kind!r}; a multigroup library's is 'mgxs'")
    for name in ("version", "energy_groups", "group structure"):
        _require(name in file.attrs, f"it lacks the attribute {name!r}")
    version, groups = np.ravel(file.attrs["version"])[0], int(file.attrs["energy_groups"])
    _require(version == 1, f"it has format {version}; only 1 is read", Code.UNSUPPORTED)
    energies = np.array(file.attrs["group structure"], float)[::-1]
    is_ordered = energies.shape == (groups + 1,) and (np.diff(energies) < 0).all()
    _require(groups > 0 and is_ordered, f"its group structure is not {groups + 1} rising edges")
    families = int(file.attrs.get("delayed_groups", 0))

    materials = {}
    for name in file if names is None else names:
        _require(name in file, f"it has no {name!r}, only {', '.join(file)}")
        try:
            attributes = dict(file[name].attrs)
            _check_supported(attributes)
            data = _Datasets(file[name][_temperature(list(file[name]), kelvin)], groups, families)
            materials[name] = _material(data, attributes, energies)
        except Error as error:
            raise error_for(error.code, f"{name}: {error}") from None
    return materials


def _check_supported(attributes: dict[str, Any]) -> None:
    for name, supported in _SUPPORTED.items():
        given = _text(attributes.get(name, supported))
        message = f"its {name} is {given!r}; only {supported!r} is supported"
        _require(given == supported, message, Code.UNSUPPORTED)
    for name in ("order", "fissionable"):
        _require(name in attributes, f"it lacks the attribute {name!r}")


def _temperature(keys: list[str], kelvin: float | None) -> str:
    """The key of the data at that temperature."""
    keys = [key for key in keys if re.fullmatch(r"\d+K", key)]
    _require(keys, "it has no data at any temperature")
    held = f"it has data at {', '.join(keys)}"
    if kelvin is None:
        _require(len(keys) == 1, f"{held}; choose a temperature")
        return keys[0]
    distance, nearest = min((abs(int(key[:-1]) - kelvin), key) for key in keys)
    _require(distance <= _TEMPERATURE_SLACK, f"{held}, but none near {kelvin:g} K")
    return nearest


@dataclass(frozen=True)
class _Datasets:
    """Of one material at one temperature."""

    source: Any
    groups: int
    families: int

    def has(self, name: str) -> bool:
        return name in self.source

    def read(self, name: str, *shapes: tuple[int, ...]) -> Array:
        """It must have one of the `shapes`, or without any, one value a group."""
        _require(self.has(name), f"it lacks {name!r}")
        dataset, shapes = self.source[name], shapes or ((self.groups,),)
        allowed = " or ".join(map(str, shapes))
        _require(dataset.shape in shapes, f"{name!r} has shape {dataset.shape}, not {allowed}")
        values = np.array(dataset, float)
        _require(np.isfinite(values).all(), f"{name!r} has a value that is not finite")
        return values

    def read_spectra(self, name: str, *shapes: tuple[int, ...]) -> Array:
        spectra = self.read(name, *shapes)
        sums = spectra.sum(-1, keepdims=True)
        return spectra / np.where(sums > 0, sums, 1)

    def read_rows(self, name: str, width: int) -> Array:
        """[from][to][width]. Each row is stored from g_min to g_max, which count from 1."""
        first, last = (self.read(f"scatter_data/{end}")[:, None] for end in ("g_min", "g_max"))
        is_inside = (first >= 1) & (first <= last) & (last <= self.groups)
        _require(is_inside.all(), f"g_min and g_max are not in order within 1..{self.groups}")
        to = np.arange(1, self.groups + 1)
        stored = (first <= to) & (to <= last)
        values = self.read(f"scatter_data/{name}", (int(stored.sum()) * width,))
        matrix = np.zeros((self.groups, self.groups, width))
        matrix[stored] = values.reshape(-1, width)
        return matrix


def _material(data: _Datasets, attributes: dict[str, Any], energies: Array) -> Material:
    # The matrix counts the particles that come out, so it holds the multiplicities already.
    scatter = data.read_rows("scatter_matrix", int(attributes["order"]) + 1).transpose(2, 0, 1)
    nu_sigma_f, chi, delayed = _fission(data) if attributes["fissionable"] else (None, None, None)
    return Material(
        data.read("total") if data.has("total") else _sum_of_reactions(data, scatter[0]),
        np.ascontiguousarray(scatter),
        nu_sigma_f,
        chi,
        energies=energies,
        speeds=_speeds(data, energies),
        reactions={name: data.read(name) for name in _REACTIONS if data.has(name)},
        delayed=delayed,
    )


def _sum_of_reactions(data: _Datasets, transfers: Array) -> Array:
    if data.has("scatter_data/multiplicity_matrix"):
        multiplicity = data.read_rows("multiplicity_matrix", 1)[:, :, 0]
        transfers = transfers / np.where(multiplicity > 0, multiplicity, 1)
    total: Array = data.read("absorption") + transfers.sum(1)
    return total


def _speeds(data: _Datasets, energies: Array) -> Array | None:
    """A group that no particle reached has 0 in the file, and gets the speed of its middle."""
    if not data.has("inverse-velocity"):
        return None
    slowness, kinetic = data.read("inverse-velocity"), (energies[:-1] + energies[1:]) / 2
    speeds: Array = _LIGHT * np.sqrt(kinetic * (kinetic + 2 * _REST_ENERGY))
    speeds /= kinetic + _REST_ENERGY
    return np.divide(1, slowness, out=speeds, where=slowness > 0)


def _fission(data: _Datasets) -> tuple[Array, Array | None, Delayed | None]:
    """All of nu_sigma_f, its chi unless it is a matrix, and the part that is delayed."""
    groups, families = data.groups, data.families
    has_spectra = data.has("chi") or data.has("chi-prompt")
    shape = (groups,) if has_spectra else (groups, groups)
    is_split = families > 0 and not data.has("beta") and data.has("delayed-nu-fission")
    if is_split:
        prompt = data.read("prompt-nu-fission", shape)
        delayed = data.read("delayed-nu-fission", (families, *shape))
        if has_spectra:
            prompt = _emitted("chi-prompt", prompt, data.read_spectra("chi-prompt"))
            spectra = data.read_spectra("chi-delayed", (families, groups), (groups,))
            delayed = _emitted("chi-delayed", delayed, spectra)
        return prompt + delayed.sum(0), None, _families(data, delayed)

    nu_sigma_f = data.read("nu-fission", shape)
    chi = data.read_spectra("chi") if has_spectra else None
    if not (families and data.has("beta")):
        return nu_sigma_f, chi, None
    beta = data.read("beta", (families,), (families, groups)).reshape(families, -1, 1)
    matrix = nu_sigma_f if chi is None else np.outer(nu_sigma_f, chi)
    return nu_sigma_f, chi, _families(data, beta * matrix)


def _emitted(name: str, yields: Array, spectra: Array) -> Array:
    """[from][to], after any leading axis of families."""
    is_lost = yields.any(-1) & ~spectra.any(-1)
    _require(not is_lost.any(), f"{name!r} is all 0, so the particles of its fission would be lost")
    return yields[..., :, None] * spectra[..., None, :]


def _families(data: _Datasets, nu_sigma_f: Array) -> Delayed:
    """Older files spell the rates without a hyphen. Without any they are 0, as in OpenMC."""
    shape, name = (data.families,), next(filter(data.has, ("decay-rate", "decay rate")), None)
    return Delayed(data.read(name, shape) if name else np.zeros(shape), nu_sigma_f)
