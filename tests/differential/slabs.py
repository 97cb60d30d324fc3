"""Short ways to write a problem by hand."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from problem import Kind, Material, Problem


def material(
    total: ArrayLike, scatter: ArrayLike, nu_sigma_f: ArrayLike = 0, chi: ArrayLike = 0
) -> Material:
    nothing = np.zeros(np.shape(total))
    orders = np.array(scatter, float).reshape(-1, len(nothing), len(nothing))
    totals, yields, spectrum = (nothing + np.array(x, float) for x in (total, nu_sigma_f, chi))
    return Material(totals, orders, yields, spectrum)


def slab(
    layers: Sequence[Material], edges: Sequence[float], cuts: tuple[float, ...] = (0, 1)
) -> Problem:
    """A dark, bare system with one cell a layer."""
    groups = len(layers[0].total)
    return Problem(
        kind=Kind.STEADY,
        closure="linear",
        is_system=True,
        N=3,
        cuts=cuts,
        order=3,
        tolerance=1e-5,
        edges=np.array(edges, float),
        materials=tuple(layers),
        cell_materials=tuple(range(len(layers))),
        speeds=np.ones(groups),
        source=np.zeros((groups, len(layers))),
    )


# Sood, Forster and Parsons' URRa-2-0-SL, which is critical at a width of 15.133706.
TWO_GROUP_FUEL = material(
    [0.65696, 2.52025], [[0.62568, 0.029227], [0, 2.44383]], [0.002621, 0.12658], [1, 0]
)
