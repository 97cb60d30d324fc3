"""Arrays of columns in, their light out.

The library is called directly here, since the checks of the Columns class would take longer than
one column's solve.
"""

from collections.abc import Callable
from ctypes import byref, c_char
from functools import partial
from math import inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Columns
from ._constants import Code, Index
from ._conversions import Array, Real, Whole, integer, real, reals
from ._errors import Error, error_for
from ._handle import Pointer, check
from ._library import c
from ._shapes import Axes
from ._watch import abandonably

__all__ = ["LitColumns", "solve_columns"]

# Layers times the cube of the streams, from which a solve may outlast a user's patience.
LONG_SOLVE = 3e7
# The same measure of summing a phase series, which may have thousands of terms.
SERIES_WORK = 1000
# Up to this many values, a copy is quicker than asking numpy for the address.
FEW_VALUES = 512
HALF_RANGES = np.array([0.0, 1.0])


class LitColumns(NamedTuple):
    """The columns' light. Each array starts with the leading axes of the inputs."""

    #: [..., level]: the fluxes through a horizontal face. `downward` is the diffuse part alone.
    direct: Array
    downward: Array
    upward: Array
    #: [..., level], per steradian, with the beam.
    mean_intensity: Array
    #: [..., layer]: what each absorbs less what it emits.
    heating: Array
    #: [..., level, cosine, azimuth], diffuse and per steradian; None unless views are given.
    radiance: Array | None


def _refusal(message: str) -> Error:
    return error_for(Code.LENGTH, f"solve_columns: {message}")


# The trailing axes of each input, which belong to one column.
OWN_AXES = {"depth": 1, "albedo": 1, "g": 1, "legendre": 2, "planck": 1, "heights": 1}


class _Batch:
    """The inputs, and the shape that they broadcast to."""

    def __init__(self, given: dict[str, ArrayLike | None]) -> None:
        self.arrays: dict[str, Array] = {}
        self.leading: Axes = ()
        self.layers = 1
        for name, values in given.items():
            if values is None:
                continue
            self.arrays[name] = array = reals(name, values)
            own, axes = OWN_AXES.get(name, 0), array.ndim
            if axes > own:
                self._broadcast(name, array.shape, own)
            if self.layers == 1 and axes >= own > 0 and name not in ("planck", "heights"):
                self.layers = array.shape[-own]

    def _broadcast(self, name: str, shape: Axes, own: int) -> None:
        try:
            self.leading = np.broadcast_shapes(self.leading, shape[: len(shape) - own])
        except ValueError:
            message = f"{name} has shape {shape}, but the columns so far are {self.leading}"
            raise _refusal(message) from None

    def argument(self, name: str, *own: int) -> tuple[Any, int]:
        """An array and its length, for C. What all columns share is not repeated."""
        array = self.arrays[name]
        if array.shape != own:
            is_shared = prod(array.shape[: max(array.ndim - len(own), 0)]) == 1
            wanted = (*([1] * len(self.leading) if is_shared else self.leading), *own)
            try:
                # Kept, so that it outlives its address.
                self.arrays[name] = array = np.ascontiguousarray(np.broadcast_to(array, wanted))
            except ValueError:
                message = f"{name} has shape {array.shape}; its last axes must be {own}"
                raise _refusal(message) from None
        return array.tobytes() if array.size <= FEW_VALUES else array.ctypes.data, array.size

    def set_in(self, handle: Pointer, radius: float) -> None:
        given, of, layers = self.arrays, self.argument, self.layers
        check(c.kershaw_columns_set_layers(handle, *of("depth", layers), *of("albedo", layers)))
        if "g" in given:
            check(c.kershaw_columns_set_henyey_greenstein(handle, *of("g", layers)))
        if "legendre" in given:
            terms = given["legendre"].shape[-1] if given["legendre"].ndim else 1
            check(c.kershaw_columns_set_phase_series(handle, terms, *of("legendre", layers, terms)))
        if "sun_cosine" in given:
            check(c.kershaw_columns_set_beam(handle, *of("sun_cosine"), *of("sun_flux")))
        if "diffuse_light" in given:
            check(c.kershaw_columns_set_diffuse_light(handle, *of("diffuse_light")))
        if "planck" in given:
            check(c.kershaw_columns_set_emission(handle, *of("planck", layers + 1)))
        if "ground_albedo" in given:
            check(c.kershaw_columns_set_ground(handle, *of("ground_albedo"), *of("ground_planck")))
        if "heights" in given:
            check(c.kershaw_columns_set_heights(handle, *of("heights", layers + 1), radius))

    def name_column(self, error: Error) -> None:
        """The library counts the columns in a row."""
        if len(self.leading) > 1 and Index.COLUMN in error.place:
            index = np.unravel_index(error.place[Index.COLUMN], self.leading)
            error.add_note(f"That column has the index {tuple(map(int, index))}.")


def _read(handle: Pointer, leading: Axes, layers: int) -> list[Array]:
    """The first five of LitColumns."""
    count, levels = prod(leading), layers + 1
    fluxes = np.empty((*leading, levels, 3))
    intensities, heating = np.empty((*leading, levels)), np.empty((*leading, layers))
    if count:
        # This is the quickest way to an array's address.
        start: Callable[[Any], c_char] = c_char.from_buffer
        check(c.kershaw_columns_get_fluxes(handle, byref(start(fluxes)), 3 * count * levels))
        check(
            c.kershaw_columns_get_mean_intensities(
                handle, byref(start(intensities)), count * levels
            )
        )
        check(c.kershaw_columns_get_heating(handle, byref(start(heating)), count * layers))
    return [fluxes[..., 0], fluxes[..., 1], fluxes[..., 2], intensities, heating]


class _Views(NamedTuple):
    cosines: Array
    azimuths: Array
    level: int | None

    def shape(self, layers: int) -> Axes:
        levels = (layers + 1,) if self.level is None else ()
        return (*levels, *self.cosines.shape, *self.azimuths.shape)

    def work(self, layers: int, streams: int) -> int:
        """Of one column, in the unit of LONG_SOLVE: every order, and a sum for each radiance."""
        order = layers * streams**2 * (streams + self.cosines.size)
        return streams * order + SERIES_WORK * prod(self.shape(layers))

    def read(self, columns: Columns, progress: bool) -> Array:
        angles = self.cosines.ravel(), self.azimuths.ravel()
        if self.level is None:
            return columns.get_radiance_profiles(*angles, progress=progress)
        levels = columns.get_shape().layers + 1
        level = self.level + levels if -levels <= self.level < 0 else self.level
        return columns.get_radiances(level, *angles, progress=progress)


def _solve_watched(handle: Pointer, views: _Views | None, progress: bool) -> Array | None:
    columns = Columns.__new__(Columns)._own(handle)
    columns.solve(progress=progress)
    return views.read(columns, progress) if views else None


def solve_columns(
    depth: ArrayLike,
    albedo: ArrayLike,
    g: ArrayLike | None = None,
    *,
    legendre: ArrayLike | None = None,
    sun_cosine: ArrayLike | None = None,
    sun_flux: ArrayLike | None = None,
    diffuse_light: ArrayLike | None = None,
    planck: ArrayLike | None = None,
    ground_albedo: ArrayLike | None = None,
    ground_planck: ArrayLike | None = None,
    heights: ArrayLike | None = None,
    radius: Real | None = None,
    view_cosines: ArrayLike | None = None,
    view_azimuths: ArrayLike = 0.0,
    view_level: Whole | None = None,
    N: Whole = 7,
    cuts: ArrayLike = HALF_RANGES,
    threads: Whole = 1,
    progress: bool = False,
) -> LitColumns:
    """The light in columns of uniform layers, from the sun and from heat.

    The last axis of `depth`, `albedo` and `g` is the layer, from the top down, and that of `planck`
    and `heights` is the level. `legendre` ends in [layer, term]. The sun, the `diffuse_light` from
    above and the ground have one number a column. All axes before those count the columns, and are
    broadcast. The setters of Columns say what each input means; one that is left out is 0, but
    `sun_flux` is 1 if there is a `sun_cosine`. With `heights` and a `radius` the sun is
    pseudo-spherical.

    With `view_cosines` it also finds the radiances along those and the `view_azimuths`, at all
    levels or at the one `view_level`, where -1 is the ground. The default `N` and `cuts` are
    DISORT's 16 streams.
    """
    if g is not None and legendre is not None:
        raise TypeError("solve_columns takes g or legendre, not both")
    if (heights is None) != (radius is None):
        raise TypeError("solve_columns takes heights and radius together")
    if sun_cosine is None and sun_flux is not None:
        raise TypeError("solve_columns needs a sun_cosine for the sun_flux")
    if depth is None or albedo is None:
        raise TypeError("solve_columns needs a depth and an albedo")
    given = {"depth": depth, "albedo": albedo, "g": g, "legendre": legendre, "planck": planck}
    given |= {"diffuse_light": diffuse_light, "heights": heights}
    if sun_cosine is not None:
        given |= {"sun_cosine": sun_cosine, "sun_flux": 1.0 if sun_flux is None else sun_flux}
    if ground_albedo is not None or ground_planck is not None:
        given["ground_albedo"] = 0.0 if ground_albedo is None else ground_albedo
        given["ground_planck"] = 0.0 if ground_planck is None else ground_planck
    batch, views, radiance = _Batch(given), None, None
    leading, layers, count = batch.leading, batch.layers, prod(batch.leading)
    if view_cosines is not None:
        level = None if view_level is None else integer("view_level", view_level, 64)
        angles = reals("view_cosines", view_cosines), reals("view_azimuths", view_azimuths)
        views = _Views(*angles, level)
        radiance = np.empty((0, *views.shape(layers)))

    handle, order, edges = Pointer(), integer("N", N, 32), reals("cuts", cuts)
    bands = edges.tobytes(), edges.size
    check(c.kershaw_columns_create(order, max(count, 1), layers, *bands, byref(handle)))
    handle.destroy = partial(c.kershaw_columns_destroy, handle.value)
    if threads != 1:
        check(c.kershaw_columns_set_threads(handle, integer("threads", threads, 32)))
    streams = 2 * (order + 1) * (edges.size - 1)
    work = count * (views.work(layers, streams) if views else layers * streams**3)
    try:
        if count:
            batch.set_in(handle, inf if radius is None else real("radius", radius))
            if views or progress or work >= LONG_SOLVE:
                solve: Callable[[], Array | None] = partial(_solve_watched, handle, views, progress)
                radiance = abandonably(solve) if work >= LONG_SOLVE else solve()
            else:
                check(c.kershaw_columns_solve(handle))
    except Error as error:
        batch.name_column(error)
        raise
    if views and radiance is not None:
        radiance = radiance.reshape((*leading, *views.shape(layers)))
    direct, downward, upward, mean_intensity, heating = _read(handle, leading, layers)
    return LitColumns(direct, downward, upward, mean_intensity, heating, radiance)
