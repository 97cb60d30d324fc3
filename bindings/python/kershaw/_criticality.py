"""Materials in, k out."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Solver, System
from ._constants import Boundary, Code
from ._conversions import Array, Real, Whole, constant, integer, real, reals
from ._errors import error_for

__all__ = ["Criticality", "Material", "find_criticality"]


@dataclass(frozen=True, eq=False)
class Material:
    """Cross sections per length, with one value a group, fastest group first."""

    total: ArrayLike
    #: [from][to], or [order][from][to] for Legendre moments, without the factor 2l+1.
    scatter: ArrayLike
    nu_sigma_f: ArrayLike | None = None
    #: The spectrum of fission. It may be left out only if there is one group.
    chi: ArrayLike | None = None


class Criticality(NamedTuple):
    k: float
    #: The faces of the cells, from 0 at the left side.
    edges: Array
    #: [group][cell]: the mode's mean scalar flux, scaled so that fission makes one particle.
    flux: Array
    #: The solved system, for anything else.
    system: System


def _layer(layer: tuple[Material, Real]) -> tuple[Material, float]:
    match layer:
        case (Material() as material, width):
            return material, real("a width", width)
    raise TypeError("find_criticality: layers must be a list of pairs (material, width)")


def _edges(widths: list[float], cells: int) -> Array:
    for layer, width in enumerate(widths):
        if not 0 < width < np.inf:
            message = f"layer {layer} (counting from 0) has the width {width}; it must be positive"
            raise error_for(Code.VALUE, f"find_criticality: {message} and finite")
    faces = np.cumsum([0, *widths])
    starts = np.linspace(faces[:-1], faces[1:], cells, endpoint=False, axis=1)
    return np.append(starts, faces[-1])


def find_criticality(
    layers: Iterable[tuple[Material, Real]],
    *,
    left: Boundary | str = Boundary.VACUUM,
    right: Boundary | str = Boundary.VACUUM,
    cells: Whole = 1,
    tolerance: Real = 1e-6,
    N: Whole = 7,
    cuts: ArrayLike = (0, 0.1, 1),
) -> Criticality:
    """The multiplication factor and fundamental mode of `layers`, each a material and its width.

    Each layer has `cells` equal cells on which the flux is given; k does not depend on them. The
    `tolerance` covers the error in space. `N` and `cuts` are those of Solver, and decide the error
    in direction.
    """
    slab = [_layer(layer) for layer in layers]
    cells = integer("cells", cells, 32)
    sides = [constant("left", left, Boundary), constant("right", right, Boundary)]
    if not slab or cells < 1:
        raise error_for(Code.RANGE, "find_criticality: there must be a layer, and a cell in each")
    if sides.count(Boundary.PERIODIC) == 1:
        raise error_for(Code.CONSTANT, "find_criticality: both sides must be periodic, or neither")

    model = Solver(N, 2, len(slab) * cells, cuts)
    edges = _edges([width for _, width in slab], cells)
    model.set_closure("linear")
    model.set_mesh(edges)
    model.set_boundary("left", sides[0])
    model.set_boundary("right", sides[1])
    groups = reals("total", slab[0][0].total).size
    system = System(model, groups, materials=len(slab))
    for layer, (material, _) in enumerate(slab):
        system.set_material(layer, material.total, material.scatter)
        if material.nu_sigma_f is not None:
            if material.chi is None and groups > 1:
                message = f"layer {layer} (counting from 0) has nu_sigma_f, and so needs chi"
                raise error_for(Code.VALUE, f"find_criticality: {message}")
            chi = 1.0 if material.chi is None else material.chi
            system.set_fission(layer, material.nu_sigma_f, chi)
    system.set_cell_materials(np.arange(len(slab)).repeat(cells))
    return Criticality(system.solve_criticality(tolerance), edges, system.get_fluxes(), system)
