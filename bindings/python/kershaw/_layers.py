"""Layers in, reflection and transmission out."""

from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Solver
from ._constants import Code
from ._conversions import Array, Real, Whole, integer, real, reals
from ._errors import error_for
from ._watch import abandonably

__all__ = ["LitLayers", "light_layers"]

# Layers times the cube of a point's unknowns, from which a solve may outlast a user's patience.
LONG_SOLVE = 3e7


class LitLayers(NamedTuple):
    """Where the light goes. Every current is a share of the incident one."""

    reflection: float
    #: What reaches the far face, with the direct beam and what the ground has sent round again.
    transmission: float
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


def _count_layers(depth: ArrayLike) -> int:
    shape = reals("depth", depth).shape
    if len(shape) > 1 or shape == (0,):
        message = f"depth has shape {shape}; it must be one number, or have one axis"
        advice = "with a number for each layer of one column"
        raise error_for(Code.LENGTH, f"light_layers: {message} {advice}")
    return shape[0] if shape else 1


def _per_layer(name: str, values: ArrayLike, layers: int, low: float, high: float) -> Array:
    array = _rounded_into(name, values, low, high)
    if array.ndim > 1 or array.size not in (1, layers):
        message = f"{name} has shape {array.shape}; it must be one number or ({layers},)"
        raise error_for(Code.LENGTH, f"light_layers: {message}")
    array = np.broadcast_to(array, layers)
    for layer in np.flatnonzero(~(np.isfinite(array) & (low <= array) & (array <= high))):
        message = f"{name} of layer {layer} (counting from 0) is {array[layer]}"
        allowed = f"in [{low}, {high}]" if high < np.inf else f"finite and at least {low}"
        raise error_for(Code.VALUE, f"light_layers: {message}; it must be {allowed}")
    return array


def _padded(series: ArrayLike) -> ArrayLike:
    """Layers may have series of different lengths."""
    if not isinstance(series, list | tuple) or not any(np.ndim(terms) for terms in series):
        return series
    rows = [reals("legendre", terms).ravel() for terms in series]
    longest = max(map(len, rows))
    return [np.pad(row, (0, longest - len(row))) for row in rows]


def light_layers(
    depth: ArrayLike,
    albedo: ArrayLike,
    g: ArrayLike | None = None,
    *,
    legendre: ArrayLike | None = None,
    cosine: Real | None = None,
    ground_albedo: Real = 0.0,
    N: Whole = 7,
    cuts: ArrayLike = (0, 0.05, 0.3, 1),
) -> LitLayers:
    """The steady state of uniform layers that are lit from one side.

    Each layer has an optical `depth` and a single-scattering `albedo`; one albedo or `g` may stand
    for all. Scattering is isotropic, unless `g` gives Henyey and Greenstein's mean cosine, or
    `legendre` the phase function's moments f_0 = 1, f_1, ...: one series, or one a layer.
    The light is a beam at `cosine` to the normal, or else isotropic. Beyond the last layer, a
    ground returns the share `ground_albedo` diffusely. `N` and `cuts` are those of Solver, and
    decide the accuracy; there is no error in depth.
    """
    layers = _count_layers(depth)
    depth = _per_layer("depth", depth, layers, 0, np.inf)
    albedo = _per_layer("albedo", albedo, layers, 0, 1)
    ground_albedo = real("ground_albedo", _rounded_into("ground_albedo", ground_albedo, 0, 1))
    cosine = None if cosine is None else real("cosine", _rounded_into("cosine", cosine, -1, 1))
    if g is not None and legendre is not None:
        raise TypeError("light_layers takes g or legendre, not both")

    # Layers of width 1, so that a depth is a cross section, and may be 0.
    solver = Solver(N, 1, layers, cuts)
    solver.set_closure("linear")
    solver.set_mesh(np.arange(layers + 1))
    solver.set_absorption(depth * (1 - albedo))
    solver.set_scattering(depth * albedo)
    if g is not None:
        solver.set_henyey_greenstein(_per_layer("g", g, layers, -1, 1))
    if legendre is not None:
        solver.set_phase_series(_padded(legendre))
    if cosine is None:
        solver.set_half_range_isotropic("left", 1)
    else:
        solver.set_half_range_beam("left", cosine, 1)
    solver.set_albedo("right", ground_albedo)
    if layers * (solver.get_bands() * (integer("N", N, 32) + 1)) ** 3 < LONG_SOLVE:
        solver.solve_layers()
    else:
        abandonably(solver.solve_layers)

    incident = 0.5 if cosine is None else cosine
    currents = solver.get_face_currents() / incident
    absorption = solver.get_absorption_rates() / incident
    return LitLayers(float(currents[0, 1]), float(currents[-1, 0]), absorption, currents)
