"""Whole Jacobians of columns, one gradient after the other."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Columns
from ._constants import Code, Gradient
from ._conversions import Array, Whole, integer, reals
from ._errors import error_for
from ._shapes import Axes, gradient_axes

__all__ = ["Jacobian", "find_jacobian"]


class Jacobian(NamedTuple):
    """By each input of Gradient: [column], then the axes of the outputs, then the input's own."""

    depth: Array
    albedo: Array
    phase: Array
    emission: Array
    ground_albedo: Array
    ground_planck: Array
    beam_flux: Array
    diffuse_light: Array


def find_jacobian(
    columns: Columns,
    level: Whole | None = None,
    cosines: ArrayLike | None = None,
    azimuths: ArrayLike = 0.0,
) -> Jacobian:
    """The derivatives of each flux, or of each radiance along the `cosines` and `azimuths`.

    The outputs are those at one `level`, where -1 is the ground, or else at all. Their axes are
    those of get_fluxes or get_radiance_profiles, less the level if one is given. Each output takes
    one adjoint solve, and the last one's gradient stays in `columns`.
    """
    _, count, layers = columns.get_shape()
    levels = range(layers + 1)
    if level is not None:
        if not -layers - 1 <= (chosen := integer("level", level, 64)) <= layers:
            message = f"find_jacobian: there is no level {chosen}; the ground is level {layers}"
            raise error_for(Code.RANGE, message)
        levels = range(levels[chosen], levels[chosen] + 1)

    def of_flux(at: int, kind: int) -> None:
        weights = np.zeros((layers + 1, 3))
        weights[at, kind] = 1
        columns.differentiate_fluxes(weights)

    def of_radiance(at: int, cosine: float, azimuth: float) -> None:
        columns.differentiate_radiances(at, [cosine], [azimuth], [[1.0]])

    rows: list[Callable[[], None]]
    if cosines is None:
        rows = [partial(of_flux, at, kind) for at in levels for kind in range(3)]
        last: Axes = (3,)
    else:
        zeniths, bearings = reals("cosines", cosines).ravel(), reals("azimuths", azimuths).ravel()
        rows = [
            partial(of_radiance, at, mu, phi) for at in levels for mu in zeniths for phi in bearings
        ]
        last = (zeniths.size, bearings.size)

    own = [gradient_axes(layers, columns.get_phase_terms(), which) for which in Gradient]
    parts = [np.empty((count, len(rows), *axes)) for axes in own]
    for row, differentiate in enumerate(rows):
        differentiate()
        for which in Gradient:
            parts[which][:, row] = columns.get_gradient(which)
    outputs = (len(levels), *last) if level is None else last
    return Jacobian(*(part.reshape((count, *outputs, *part.shape[2:])) for part in parts))
