"""Materials in, k out."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Solver, System
from ._constants import Boundary, Code, Geometry
from ._conversions import Array, Real, Whole, constant, integer, real
from ._errors import Error, error_for
from ._materials import Material, check_same_groups

__all__ = ["Criticality", "find_criticality", "layered_system"]


# N and the cuts. Each has about a tenth of the error of the one before, or less.
_LADDER = (
    (3, (0, 1)),
    (3, (0, 0.2, 1)),
    (5, (0, 0.12, 1)),
    (6, (0, 0.02, 0.17, 1)),
    (8, (0, 0.003, 0.03, 0.2, 1)),
    (11, (0, 3e-4, 0.003, 0.03, 0.2, 1)),
    (15, (0, 3e-5, 3e-4, 0.003, 0.03, 0.2, 1)),
)
# Better than the second in fuel about a free path deep, but too like the first to judge that.
_SECOND_AS_FIRST = (3, (0, 0.3, 1))
# A sphere has less light at grazing angles, and more along the radius. With each goes about the
# least tolerance for which the ladder may start there.
_SPHERE_LADDER = (
    (3, (0, 1)),
    (3, (0, 0.5, 1)),
    (5, (0, 0.4, 1)),
    (6, (0, 0.12, 0.65, 1)),
    (8, (0, 0.03, 0.25, 0.8, 1)),
    (11, (0, 0.005, 0.05, 0.4, 0.9, 1)),
    (13, (0, 0.001, 0.01, 0.1, 0.6, 0.95, 1)),
)
_SPHERE_STARTS = (1e-5, 3e-7, 1e-8)
# A change of k that falls by more than this from one to the next may have done so by chance.
_STEEPEST_FALL = 300
_USUAL_N, _USUAL_CUTS = 7, (0, 0.1, 1)
_USUAL_SPHERE_CUTS = (0, 0.5, 1)


class Criticality(NamedTuple):
    k: float
    #: The faces of the cells, from 0 at the left side or the centre.
    edges: Array
    #: [group][cell]: the mode's mean scalar flux, scaled so that fission makes one particle.
    flux: Array
    #: The solved system, for anything else.
    system: System


def _layer(layer: tuple[Material, Real]) -> tuple[Material, float]:
    match layer:
        case (Material() as material, width):
            return material, real("a width", width)
    raise TypeError("layers must be a list of pairs (material, width)")


class _Slab:
    """Checked layers, which can be posed on any bands."""

    def __init__(
        self,
        layers: Iterable[tuple[Material, Real]],
        sides: list[Boundary | str],
        cells: Whole,
        geometry: Geometry | str,
    ) -> None:
        self._geometry = constant("geometry", geometry, Geometry)
        self.is_sphere = self._geometry == Geometry.SPHERE
        slab, cells = [_layer(layer) for layer in layers], integer("cells", cells, 32)
        self._sides = [constant("left", sides[0], Boundary), constant("right", sides[1], Boundary)]
        if not slab or cells < 1:
            raise error_for(Code.RANGE, "there must be a layer, and a cell in each")
        if self._sides.count(Boundary.PERIODIC) == 1 and not self.is_sphere:
            raise error_for(Code.CONSTANT, "both sides must be periodic, or neither")
        self._materials, self._cells = [material for material, _ in slab], cells
        self._widths = [width for _, width in slab]
        named = next((m for m in self._materials if m.energies is not None), self._materials[0])
        for layer, (material, width) in enumerate(slab):
            try:
                if not 0 < width < np.inf:
                    message = f"the width is {width}; it must be positive and finite"
                    raise error_for(Code.VALUE, message)
                check_same_groups(named, material)
            except Error as error:
                raise _in_layer(layer, error) from None

    def edges(self) -> Array:
        faces = np.cumsum([0, *self._widths])
        shares = np.arange(self._cells) / self._cells
        return np.append(faces[:-1, None] + np.outer(self._widths, shares), faces[-1])

    def system(self, N: Whole, k: Whole, cuts: ArrayLike, *, is_prompt: bool = False) -> System:
        model = Solver(N, k, len(self._materials) * self._cells, cuts)
        model.set_closure("linear")
        model.set_mesh(self.edges())
        model.set_geometry(self._geometry)
        model.set_boundary("left", self._sides[0])
        model.set_boundary("right", self._sides[1])
        system = System(model, self._materials[0].groups, len(self._materials))
        for layer, material in enumerate(self._materials):
            try:
                given = (
                    replace(material, delayed=None) if is_prompt and material.delayed else material
                )
                given.put_into(system, layer)
            except Error as error:
                raise _in_layer(layer, error) from None
        system.set_cell_materials(np.arange(len(self._materials)).repeat(self._cells))
        return system

    def has_orbits(self) -> bool:
        """Whether some particles circle along a mirror, and miss the inner layers."""
        return self.is_sphere and self._sides[1] == Boundary.REFLECTIVE and len(self._widths) > 1

    def speeds(self) -> Iterable[float]:
        return next((m.speeds for m in self._materials if m.speeds is not None), ())

    def fuel_depth(self) -> float:
        """Of the thinnest run of fissile layers, with its mirror image, for a fission neutron."""
        depths = [_depth(*layer) for layer in zip(self._materials, self._widths, strict=True)]
        runs = [sum(run) for _, run in groupby(depths, bool)]
        if len(runs) == 1 and Boundary.VACUUM not in self._sides:
            return np.inf
        for end in (0, -1):
            runs[end] *= 2 if self._sides[end] == Boundary.REFLECTIVE else 1
        return min((run for run in runs if run > 0), default=np.inf)

    def ladder(self, tolerance: float) -> list[tuple[int, tuple[float, ...]]]:
        """The bands to try. Each is compared with the one before."""
        if self.is_sphere:
            return list(_SPHERE_LADDER[sum(start > tolerance for start in _SPHERE_STARTS) :])
        first = _first_bands(self.fuel_depth(), tolerance)
        return [_SECOND_AS_FIRST if first == 1 else _LADDER[first], *_LADDER[first + 1 :]]

    def mode(self, N: Whole, cuts: ArrayLike, tolerance: float) -> Criticality:
        system = self.system(N, 2, cuts, is_prompt=True)
        k = system.solve_criticality(tolerance)
        return Criticality(k, system.get_group(0).get_mesh(), system.get_fluxes(), system)


def _depth(material: Material, width: float) -> float:
    """In free paths of its fission neutrons; 0 without any, or with data that a system refuses."""
    try:
        nu_sigma_f, chi = material._fission()
    except Error:
        return 0.0
    with np.errstate(all="ignore"):
        born = nu_sigma_f.sum(0) if chi is None else nu_sigma_f.sum() * chi
        depth = float(width * (born @ material._total()) / born.sum())
    return depth if depth > 0 else 0.0


def _first_bands(depth: float, tolerance: float) -> int:
    """The place in the ladder after which a bare slab of this `depth` meets the `tolerance`.

    Coarser bands have errors of either sign, so two of them can agree and both be wrong. The
    figures bound the errors of bare slabs from 0.01 to 100 free paths deep.
    """
    of_one_band = 5e-4 / min(max(depth, 0.08), 1e6) ** 2.5
    return sum(of_one_band / fall > tolerance for fall in (14, 200, 6000))


def _in_layer(layer: int, error: Error) -> Error:
    located = error_for(error.code, f"in layer {layer} (counting from 0): {error}")
    located.place = error.place
    return located


def layered_system(
    layers: Iterable[tuple[Material, Real]],
    *,
    left: Boundary | str = Boundary.VACUUM,
    right: Boundary | str = Boundary.VACUUM,
    cells: Whole = 1,
    N: Whole = 3,
    k: Whole = 2,
    cuts: ArrayLike = (0, 0.2, 1),
    geometry: Geometry | str = Geometry.SLAB,
) -> System:
    """A system of `layers`, each a material and its width, with the linear closure.

    Each layer has `cells` equal cells, and its material has the layer's number. The groups have the
    speeds of the first material that has any. `N`, `k` and `cuts` are those of Solver. In the
    `geometry` of a sphere the layers run outward from the centre, and `right` is the surface.
    """
    slab = _Slab(layers, [left, right], cells, geometry)
    system = slab.system(N, k, cuts)
    for group, speed in enumerate(slab.speeds()):
        system.get_group(group).set_speed(speed)
    return system


def find_criticality(
    layers: Iterable[tuple[Material, Real]],
    *,
    left: Boundary | str = Boundary.VACUUM,
    right: Boundary | str = Boundary.VACUUM,
    cells: Whole = 1,
    tolerance: Real = 1e-6,
    N: Whole | None = None,
    cuts: ArrayLike | None = None,
    geometry: Geometry | str = Geometry.SLAB,
) -> Criticality:
    """The multiplication factor and fundamental mode of `layers`, each a material and its width.

    Each layer has `cells` equal cells on which the flux is given; k does not depend on them. The
    `tolerance` covers the error in space. Bands are added until it also covers k's error in
    direction, and its square root that of each group's flux, relative to the group's peak.

    With `N` or `cuts`, which are those of Solver, the bands are fixed and their error is not
    checked. The other of the two is then 7, or 0, 0.1, 1. All groups have the speed 1, and all
    fission counts as prompt.

    In the `geometry` of a sphere the layers run outward from the centre, `right` is the surface,
    and the usual cuts are 0, 0.5, 1. For a hollow, start with a layer whose totals are 0.
    """
    slab, tolerance = _Slab(layers, [left, right], cells, geometry), real("tolerance", tolerance)
    if N is not None or cuts is not None:
        usual = _USUAL_SPHERE_CUTS if slab.is_sphere else _USUAL_CUTS
        return slab.mode(_USUAL_N if N is None else N, usual if cuts is None else cuts, tolerance)

    if slab.has_orbits():
        message = (
            "find_criticality: the error in direction cannot be judged in a layered sphere inside "
            "a mirror; give N and cuts, or give the groups of a layered_system an albedo of 1"
        )
        raise error_for(Code.UNSUPPORTED, message)

    # For a mode that is only compared with. Its k is far better than its tolerance.
    loose = 30 * tolerance if 1e-12 <= tolerance < 1e-3 else tolerance
    first, *finer = slab.ladder(tolerance)
    rough, change = slab.mode(*first, loose), 0.0
    for bands in finer:
        mode = slab.mode(*bands, loose if change / _STEEPEST_FALL > tolerance else tolerance)
        earlier, change = change, abs(1 - rough.k / mode.k)
        # The error of k goes as the square of the flux's.
        error = max(change, earlier / _STEEPEST_FALL, _distance(mode.flux, rough.flux) ** 2)
        if error <= tolerance:
            return mode
        rough = mode
    message = (
        f"find_criticality: k is about {rough.k}, but its error in direction is about {error:.1e} "
        f"on the finest bands, and the tolerance is {tolerance:g}; ask for less, or give N and cuts"
    )
    raise error_for(Code.NOT_CONVERGED, message)


def _distance(flux: Array, other: Array) -> float:
    """Relative to each group's peak."""
    peaks = np.maximum(abs(flux).max(1), 1e-20 * flux.max())
    return float((abs(flux - other).max(1) / peaks).max())
