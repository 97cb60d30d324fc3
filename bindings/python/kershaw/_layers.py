"""Layers in, reflection and transmission out."""

import warnings
from math import inf, nan, pi, prod, sin
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calls import Solver
from ._columns import LONG_SOLVE, solve_columns
from ._constants import Code
from ._conversions import Array, Real, Whole, integer, real, reals
from ._errors import Error, ToleranceWarning, error_for
from ._shapes import Axes
from ._watch import abandonably

__all__ = ["LitLayers", "light_layers"]

DEFAULT_TOLERANCE = 1e-4
# Coarse directions can agree better than either is right, so they must agree this much better.
SAFETY = 4
# Columns take no lower sun, and a lower one gives the same shares.
LOWEST_SUN = 1e-100
DEFAULT_ORDER, DEFAULT_CUTS = 7, (0, 0.05, 0.3, 1)
# N, the cuts that resolve grazing light, and the number of bands of equal angle that resolve peaks.
REFINEMENTS = [
    (5, [0.15], 1),
    (7, [0.07], 2),
    (9, [0.005, 0.07], 3),
    (14, [0.001, 0.03], 4),
    (23, [0.0005, 0.02], 5),
]


class LitLayers(NamedTuple):
    """Where the light goes. Every current is a share of the incident one. In a batch each field
    starts with the columns' axes, so that the first two are arrays too."""

    reflection: float | Any
    #: What reaches the far face, with the direct beam and what the ground has sent round again.
    transmission: float | Any
    #: What each layer absorbs.
    absorption: Array
    #: [face][forward, backward], from the lit face on.
    currents: Array


def _rounded_into(name: str, values: Real | ArrayLike, low: float, high: float) -> Array:
    """A ratio such as an albedo may pass its bound by rounding, in the precision it came in."""
    array = reals(name, cast(ArrayLike, values))
    if not np.count_nonzero((array < low) | (array > high)):
        return array
    slack = 4 * np.finfo(np.float32 if np.asarray(values).dtype == np.float32 else np.float64).eps
    nearest = np.clip(array, low, high)
    return np.where((low - slack <= array) & (array <= high + slack), nearest, array)


def _refusal(message: str, code: Code = Code.LENGTH) -> Error:
    return error_for(code, f"light_layers: {message}")


def _per_layer(name: str, values: ArrayLike, layers: int, low: float, high: float) -> Array:
    array = np.atleast_1d(_rounded_into(name, values, low, high))
    if array.shape[-1] not in (1, layers):
        raise _refusal(f"{name} has shape {array.shape}; its last axis must be 1 or {layers} long")
    for *column, layer in np.argwhere(~(np.isfinite(array) & (low <= array) & (array <= high))):
        place = f"column {tuple(map(int, column))}, " * bool(column) + f"layer {layer}"
        message = f"{name} of {place} (counting from 0) is {array[(*column, layer)]}"
        allowed = f"in [{low}, {high}]" if high < inf else f"finite and at least {low}"
        raise _refusal(f"{message}; it must be {allowed}", Code.VALUE)
    return array


def _of(column: NDArray[np.intp]) -> str:
    return f" of column {tuple(map(int, column))} (counting from 0)" if column.size else ""


def _per_column(name: str, values: Real | ArrayLike, *, is_cosine: bool = False) -> Array:
    array = _rounded_into(name, values, -1 if is_cosine else 0, 1)
    array = array.reshape(()) if array.size == 1 else array
    allowed, code = ("(0,1]", Code.VALUE) if is_cosine else ("[0,1]", Code.RANGE)
    for column in np.argwhere(~((array > 0 if is_cosine else array >= 0) & (array <= 1))):
        message = f"{name}{_of(column)} is {array[tuple(column)]}; it must be in {allowed}"
        raise _refusal(message, code)
    return array


def _series(series: ArrayLike) -> Array:
    """Layers may have series of different lengths."""
    if isinstance(series, list | tuple):
        rows = [reals("legendre", terms) for terms in series]
        if max((row.ndim for row in rows), default=0) == 1:
            longest = max(row.size for row in rows)
            series = [np.pad(row.ravel(), (0, longest - row.size)) for row in rows]
    return np.atleast_2d(reals("legendre", series))


class _Columns:
    """The inputs, by the names of solve_columns, with the columns in a row."""

    def __init__(self, given: dict[str, Array], layers: int) -> None:
        terms = given["legendre"].shape[-1] if "legendre" in given else 0
        own: dict[str, Axes] = dict.fromkeys(("depth", "albedo", "g"), (layers,))
        own |= {"legendre": (layers, terms), "sun_cosine": (), "ground_albedo": ()}
        try:
            leading = (array.shape[: array.ndim - len(own[name])] for name, array in given.items())
            self.leading = np.broadcast_shapes(*leading)
            self.layers, self.count, self.arrays = layers, prod(self.leading), {}
            for name, array in given.items():
                whole = np.broadcast_to(array, self.leading + own[name])
                self.arrays[name] = whole.reshape((self.count, *own[name]))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in given.items())
            raise _refusal(f"these shapes do not go together: {shapes}") from None

    def room(self) -> Array:
        """[column][level][forward, backward, absorbed in the layer above]."""
        return np.zeros((self.count, self.layers + 1, 3))

    def solve_as_layers(self, order: int, cuts: ArrayLike) -> Array:
        """By a solver, whose layers have the width 1, so that a depth is a cross section."""
        solver, shares = Solver(order, 1, self.layers, cuts), self.room()
        solver.set_closure("linear")
        solver.set_mesh(np.arange(self.layers + 1))
        is_long = self.layers * (solver.get_bands() * (order + 1)) ** 3 >= LONG_SOLVE
        for column, share in enumerate(shares):
            given = {name: array[column] for name, array in self.arrays.items()}
            solver.set_absorption(given["depth"] * (1 - given["albedo"]))
            solver.set_scattering(given["depth"] * given["albedo"])
            if "g" in given:
                solver.set_henyey_greenstein(given["g"])
            if "legendre" in given:
                solver.set_phase_series(given["legendre"])
            if "sun_cosine" in given:
                solver.set_half_range_beam("left", given["sun_cosine"], 1)
            else:
                solver.set_half_range_isotropic("left", 1)
            solver.set_albedo("right", given["ground_albedo"])
            if is_long:
                abandonably(solver.solve_layers)
            else:
                solver.solve_layers()
            share[:, :2], share[1:, 2] = solver.get_face_currents(), solver.get_absorption_rates()
            share /= given.get("sun_cosine", 0.5)
        return shares

    def _solve(self, chosen: NDArray[np.intp], order: int, cuts: ArrayLike) -> Array:
        given: dict[str, Any] = {name: array[chosen] for name, array in self.arrays.items()}
        if "sun_cosine" not in given:
            given["diffuse_light"] = 1 / pi
        else:
            given["sun_cosine"] = np.maximum(given["sun_cosine"], LOWEST_SUN)
        if "g" in given:
            # Such a layer is clear at any depth, even at one that columns refuse.
            is_clear = (given["albedo"] == 1) & (given["g"] == 1)
            given["depth"] = np.where(is_clear, 0, given["depth"])
        lit = solve_columns(**given, N=order, cuts=cuts)
        absorbed = np.zeros_like(lit.upward)
        absorbed[:, 1:] = lit.heating
        shares = np.stack([lit.direct + lit.downward, lit.upward, absorbed], axis=-1)
        return np.asarray(shares / np.reshape(given.get("sun_cosine", 1.0), (-1, 1, 1)))

    def _solve_those_that_can(self, chosen: NDArray[np.intp], order: int, cuts: ArrayLike) -> Array:
        """A peaked series that is cut off needs more directions. Its column alone gets NaN."""
        try:
            return self._solve(chosen, order, cuts)
        except Error as error:
            if error.code is not Code.BREAKDOWN:
                raise
        if chosen.size == 1:
            return np.full((1, self.layers + 1, 3), nan)
        halves = np.array_split(chosen, 2)
        return np.concatenate([self._solve_those_that_can(half, order, cuts) for half in halves])

    def solve_within(self, tolerance: float) -> Array:
        """Refines each column's directions until that no longer changes its light."""
        shares, change = self.room() + inf, np.full(self.count, inf)
        for order, grazing, bands in REFINEMENTS:
            if not (unsettled := np.flatnonzero(change > tolerance / SAFETY)).size:
                break
            cuts = [0, *grazing, *(sin(pi / 2 * cut / bands) for cut in range(1, bands)), 1]
            finer = self._solve_those_that_can(unsettled, order, cuts)
            is_solved = ~np.isnan(finer[:, 0, 0])
            solved, finer = unsettled[is_solved], finer[is_solved]
            change[solved], shares[solved] = np.abs(finer - shares[solved]).max(axis=(1, 2)), finer
        if (change <= tolerance).all():
            return shares
        for column in np.argwhere(np.isinf(shares[:, 0, 0]).reshape(self.leading)):
            message = f"the phase series{_of(column)} scatters more light than it takes"
            raise _refusal(f"{message}; give a peaked series more terms", Code.BREAKDOWN)
        message = (
            f"light_layers: the finest directions leave an error of up to {change.max():.1e} in "
            f"{(change > tolerance).sum()} of {self.count} columns; the tolerance is {tolerance:g}"
        )
        warnings.warn(message, ToleranceWarning, stacklevel=3)
        return shares


def light_layers(
    depth: ArrayLike,
    albedo: ArrayLike,
    g: ArrayLike | None = None,
    *,
    legendre: ArrayLike | None = None,
    cosine: Real | ArrayLike | None = None,
    ground_albedo: Real | ArrayLike = 0.0,
    tolerance: Real | None = None,
    N: Whole | None = None,
    cuts: ArrayLike | None = None,
) -> LitLayers:
    """The steady state of uniform layers that are lit from one side.

    Each layer has an optical `depth` and a single-scattering `albedo`; one albedo or `g` may stand
    for all. Scattering is isotropic, unless `g` gives Henyey and Greenstein's mean cosine, or
    `legendre` the phase function's moments f_0 = 1, f_1, ...: one series, or one a layer.
    The light is a beam at `cosine` to the normal, or else isotropic. Beyond the last layer, a
    ground returns the share `ground_albedo` diffusely. Axes before the layers', and any axes of
    `cosine` and `ground_albedo`, make a batch of columns, and are broadcast.

    There is no error in depth. The directions are refined until no share changes by more than the
    `tolerance`, 1e-4 by default; if the finest still do, there is a ToleranceWarning. In its place,
    `N` or `cuts` fix the directions of Solver.solve_layers, unchecked; the other is then 7, or
    (0, 0.05, 0.3, 1). For speed at fixed directions, use solve_columns.
    """
    is_fixed = N is not None or cuts is not None
    if g is not None and legendre is not None:
        raise TypeError("light_layers takes g or legendre, not both")
    if is_fixed and tolerance is not None:
        raise TypeError("light_layers takes a tolerance, or N and cuts, but not both")
    tolerance = DEFAULT_TOLERANCE if tolerance is None else real("tolerance", tolerance)
    if not 0 < tolerance < inf:
        raise _refusal(f"tolerance is {tolerance}; it must be positive and finite", Code.RANGE)
    shape = reals("depth", depth).shape
    if not (layers := shape[-1] if shape else 1):
        raise _refusal(f"depth has shape {shape}; it must have at least one layer")
    given = {
        "depth": _per_layer("depth", depth, layers, 0, inf),
        "albedo": _per_layer("albedo", albedo, layers, 0, 1),
        "ground_albedo": _per_column("ground_albedo", ground_albedo),
    }
    if g is not None:
        given["g"] = _per_layer("g", g, layers, -1, 1)
    if legendre is not None:
        given["legendre"] = _series(legendre)
    if cosine is not None:
        given["sun_cosine"] = _per_column("cosine", cosine, is_cosine=True)

    columns = _Columns(given, layers)
    if is_fixed:
        order = DEFAULT_ORDER if N is None else integer("N", N, 32)
        shares = columns.solve_as_layers(order, DEFAULT_CUTS if cuts is None else cuts)
    else:
        shares = columns.solve_within(tolerance)
    shares = shares.reshape((*columns.leading, layers + 1, 3))
    ends = shares[..., 0, 1], shares[..., -1, 0]
    reflection, transmission = (end.copy() if end.ndim else float(end) for end in ends)
    return LitLayers(reflection, transmission, shares[..., 1:, 2].copy(), shares[..., :2].copy())
