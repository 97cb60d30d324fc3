"""Written by `make bindings`: a wrapper for each call."""

# fmt: off
# ruff: noqa: F401, I001
from __future__ import annotations

from collections.abc import Iterable
from ctypes import byref, c_double, c_int32, c_int64
from math import inf, prod
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _conversions as convert
from ._callbacks import ADAPTERS, Context, DataCallback, ExchangeCallback, MonitorCallback
from ._constants import (Basis, Boundary, Case, Closure, Code, Count, Exchange, Geometry, Gradient,
    Index, Integrator, Layout, Path, Side, Tally, Terms)
from ._conversions import Array, FilePath, Real, Whole
from ._errors import warn_of_miss
from ._handle import Handle, Pointer, check, failure_of, run_many
from ._library import c
from ._progress import Progress
from ._shapes import (Shapes, batch_axes, gradient_axes, last_extent, layout_axes, layout_of,
    point_axes, quotient, width)
from ._watch import Watch

__all__ = [  # noqa: RUF022
    "Shape",
    "Currents",
    "GradedMesh",
    "SystemShape",
    "PrecursorShape",
    "MaterialGradient",
    "FissionGradient",
    "PointKinetics",
    "ColumnsShape",
    "Bounds",
    "Ordinates",
    "Columns",
    "Solver",
    "System",
    "advance_many",
    "solve_steady_many",
    "solve_layers_many",
    "grade_mesh",
    "integrate_planck",
    "close_moments",
    "compute_bounds",
    "compute_flux",
    "test_realizable",
    "compute_theta",
    "compute_wave_speeds",
    "convert_moments",
    "ordinates_from_moments",
    "moments_from_ordinates",
    "version",
    "last_error",
    "last_error_index",
    "error_name",
    "get_best_path",
    "path_name",
]


class Shape(NamedTuple):
    N: int
    k: int
    cells: int


class Currents(NamedTuple):
    incoming: float
    outgoing: float


class GradedMesh(NamedTuple):
    edges: Array
    cell_layers: NDArray[np.int32]


class SystemShape(NamedTuple):
    groups: int
    materials: int
    cells: int


class PrecursorShape(NamedTuple):
    families: int
    k: int


class MaterialGradient(NamedTuple):
    total: Array
    scatter: Array


class FissionGradient(NamedTuple):
    nu_sigma_f: Array
    chi: Array


class PointKinetics(NamedTuple):
    beta: Array
    decay: Array
    generation_time: float


class ColumnsShape(NamedTuple):
    N: int
    columns: int
    layers: int


class Bounds(NamedTuple):
    lower: Array
    upper: Array


class Ordinates(NamedTuple):
    mu: Array
    weights: Array


class Columns(Handle):
    """A batch of columns of uniform layers, lit by the sun and by their own heat."""

    _PREFIX = "kershaw_columns_"

    def __init__(self, N: Whole, columns: Whole, layers: Whole, cuts: ArrayLike = (0,1)) -> None:
        """Makes a batch of `columns` columns of `layers` layers each: dark, cold and empty, over a
        black ground. Level 0 is the top, and a positive cosine travels downward. `N` and the `cuts`
        are those of create_banded; the cuts 0, 1 give DISORT's equations with 2 (N + 1) streams.
        Every array that a setter takes may also be that of one column, which then stands for all.
        On failure `*out` is None. Errors: Code.RANGE, Code.VALUE, Code.LIMIT."""
        self._create(N, columns, layers, cuts)

    def _create(self, N: Whole, columns: Whole, layers: Whole, cuts: ArrayLike = (0,1)) -> None:
        shapes = Shapes("kershaw_columns_create")
        N = convert.integer("N", N, 32)
        columns = convert.integer("columns", columns, 64)
        layers = convert.integer("layers", layers, 64)
        cuts = convert.reals("cuts", cuts)
        length = quotient(cuts, ())
        shapes.check("cuts", cuts, (length,))
        out = Pointer()
        check(c.kershaw_columns_create(N, columns, layers, cuts.ctypes.data, shapes.count(length),
            byref(out)), shapes)
        self._own(out)

    def clone(self) -> Self:
        """Makes an independent copy, results included. It has the same monitor, and runs on one
        thread."""
        out = Pointer()
        check(c.kershaw_columns_clone(self._pointer, byref(out)))
        return type(self).__new__(type(self))._own(out, self)

    def copy_from(self, other: Columns) -> None:
        """Overwrites `c` with `from`, directions, results and monitor included. `c` keeps its own
        threads. The numbers of columns and of layers must agree (Code.UNSUPPORTED)."""
        other = convert.instance("other", other, Columns)
        Watch().run(lambda: failure_of(c.kershaw_columns_copy(self._pointer, other._pointer), None),
            self._has_callbacks())
        self._inherit(other)

    def is_busy(self) -> bool:
        """As is_busy, for a batch of columns."""
        busy = c_int32()
        check(c.kershaw_columns_is_busy(self._pointer, byref(busy)))
        return bool(busy.value)

    def get_shape(self) -> ColumnsShape:
        """The order of the bands, the number of columns and the number of layers in each."""
        N = c_int32()
        columns = c_int64()
        layers = c_int64()
        check(c.kershaw_columns_get_shape(self._pointer, byref(N), byref(columns), byref(layers)))
        return ColumnsShape(N.value, columns.value, layers.value)

    def set_layers(self, depth: ArrayLike, albedo: ArrayLike) -> None:
        """Sets each layer's optical `depth` and single-scattering `albedo`, both [column][layer]. A
        depth may be 0, and at most 1e60, or 1e12 if the albedo is 1. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_layers")
        depth = convert.reals("depth", depth)
        albedo = convert.reals("albedo", albedo)
        shapes.check_shared("depth", depth, (own_shape.columns, own_shape.layers))
        shapes.check_shared("albedo", albedo, (own_shape.columns, own_shape.layers))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_layers(self._pointer,
            depth.ctypes.data, shapes.count(depth.size), albedo.ctypes.data,
            shapes.count(albedo.size)), shapes), self._has_callbacks())

    def set_phase_series(self, legendre: ArrayLike) -> None:
        """Sets the phase functions by their Legendre moments f_0 = 1, f_1, ..., as
        [column][layer][term], without a factor 2l+1 and without delta-M scaling. Any number of
        `terms` >= 1 will do, and missing ones are 0. Fluxes use one more than there are streams,
        and radiances use all. Errors: Code.RANGE, Code.VALUE, and Code.UNREALIZABLE if some |f_l| >
        1."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_phase_series")
        legendre = convert.reals("legendre", legendre)
        terms = last_extent(legendre)
        shapes.check_shared("legendre", legendre, (own_shape.columns, own_shape.layers, terms))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_phase_series(self._pointer,
            shapes.count(terms), legendre.ctypes.data, shapes.count(legendre.size)), shapes),
            self._has_callbacks())

    def set_henyey_greenstein(self, g: ArrayLike) -> None:
        """Sets Henyey-Greenstein phase functions, f_l = g^l, with `g` in [-1,1] as [column][layer].
        The default is 0, which is isotropic. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_henyey_greenstein")
        g = convert.reals("g", g)
        shapes.check_shared("g", g, (own_shape.columns, own_shape.layers))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_henyey_greenstein(self._pointer,
            g.ctypes.data, shapes.count(g.size)), shapes), self._has_callbacks())

    def set_beam(self, cosine: ArrayLike, flux: ArrayLike) -> None:
        """Sets each column's sun: the `cosine` of its zenith angle, and its `flux`, measured across
        the beam. A flux of 0 means no sun, and only then may the cosine be 0 or negative. Errors:
        Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_beam")
        cosine = convert.reals("cosine", cosine)
        flux = convert.reals("flux", flux)
        shapes.check_shared("cosine", cosine, (own_shape.columns,))
        shapes.check_shared("flux", flux, (own_shape.columns,))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_beam(self._pointer, cosine.ctypes.data,
            shapes.count(cosine.size), flux.ctypes.data, shapes.count(flux.size)), shapes),
            self._has_callbacks())

    def set_diffuse_light(self, radiance: ArrayLike) -> None:
        """Sets the isotropic `radiance`, per steradian, that falls on the top of each column. It
        brings pi times that flux. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_diffuse_light")
        radiance = convert.reals("radiance", radiance)
        shapes.check_shared("radiance", radiance, (own_shape.columns,))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_diffuse_light(self._pointer,
            radiance.ctypes.data, shapes.count(radiance.size)), shapes), self._has_callbacks())

    def set_emission(self, planck: ArrayLike) -> None:
        """Sets Planck's radiance, per steradian, as [column][level]. It is linear in optical depth
        between the levels, and a layer emits 1 - albedo of it. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_emission")
        planck = convert.reals("planck", planck)
        shapes.check_shared("planck", planck, (own_shape.columns, own_shape.layers + 1))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_emission(self._pointer,
            planck.ctypes.data, shapes.count(planck.size)), shapes), self._has_callbacks())

    def set_ground(self, albedo: ArrayLike, planck: ArrayLike) -> None:
        """Sets each column's Lambertian ground: its `albedo`, and Planck's radiance at its
        temperature, of which it emits 1 - albedo. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_ground")
        albedo = convert.reals("albedo", albedo)
        planck = convert.reals("planck", planck)
        shapes.check_shared("albedo", albedo, (own_shape.columns,))
        shapes.check_shared("planck", planck, (own_shape.columns,))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_ground(self._pointer,
            albedo.ctypes.data, shapes.count(albedo.size), planck.ctypes.data,
            shapes.count(planck.size)), shapes), self._has_callbacks())

    def set_heights(self, heights: ArrayLike, radius: Real) -> None:
        """Makes the sun pseudo-spherical: its beam reaches each level through spherical shells,
        while the diffuse light still sees flat layers. `heights` is [column][level], from the top
        down, above a sphere of this `radius` and in its unit. An infinite radius, the default,
        makes the beam flat too. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_set_heights")
        heights = convert.reals("heights", heights)
        radius = convert.real("radius", radius)
        shapes.check_shared("heights", heights, (own_shape.columns, own_shape.layers + 1))
        Watch().run(lambda: failure_of(c.kershaw_columns_set_heights(self._pointer,
            heights.ctypes.data, shapes.count(heights.size), radius), shapes),
            self._has_callbacks())

    def solve(self, *, progress: bool = False) -> None:
        """Finds every column's fluxes, mean intensities and heating. There is no error in depth. A
        column's bits depend neither on the other columns nor on the threads. The results can be
        read until a setter is called; after that, reading returns Code.UNSUPPORTED. Errors:
        Code.CANCELLED, and Code.BREAKDOWN, which names the column, if its light overflows or a
        peaked phase series is cut off so early that it amplifies light."""
        Watch(Progress("solve") if progress else None).run(
            lambda: failure_of(c.kershaw_columns_solve(self._pointer), None))

    def get_fluxes(self) -> Array:
        """The fluxes through a horizontal face, as [column][level][direct, diffuse downward,
        upward]. The direct flux is that of light which has not been scattered at all."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_get_fluxes")
        out = shapes.room((own_shape.columns, own_shape.layers + 1, 3), np.float64)
        check(c.kershaw_columns_get_fluxes(self._pointer, out.ctypes.data, shapes.count(out.size)),
            shapes)
        return convert.unboxed(out)

    def get_mean_intensities(self) -> Array:
        """The mean of the radiance over all directions, the beam included, per steradian, as
        [column][level]. The actinic flux is 4 pi times it."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_get_mean_intensities")
        out = shapes.room((own_shape.columns, own_shape.layers + 1), np.float64)
        check(c.kershaw_columns_get_mean_intensities(self._pointer, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_heating(self) -> Array:
        """What each layer absorbs less what it emits, in the unit of the fluxes, as
        [column][layer]. It keeps its digits in thin layers. Under a flat sun it is the drop in the
        net downward flux."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_get_heating")
        out = shapes.room((own_shape.columns, own_shape.layers), np.float64)
        check(c.kershaw_columns_get_heating(self._pointer, out.ctypes.data, shapes.count(out.size)),
            shapes)
        return convert.unboxed(out)

    def get_radiances(self, level: Whole, cosines: ArrayLike, azimuths: ArrayLike, *,
        progress: bool = False) -> Array:
        """The diffuse radiances at one `level`, per steradian, as [column][cosine][azimuth]. The
        `cosines` are in [-1,1] and not 0. The `azimuths` are in radians from the beam's direction
        of travel, so the sun's own cosine and the azimuth 0 look into the sun. Each call solves
        every Fourier order anew, on the batch's threads and under its monitor, so ask for all
        directions at once. Errors: those of columns_solve, Code.RANGE, and Code.VALUE, also if |g|
        > 0.9999 under a sun."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_get_radiances")
        level = convert.integer("level", level, 64)
        cosines = convert.reals("cosines", cosines)
        azimuths = convert.reals("azimuths", azimuths)
        zeniths = quotient(cosines, ())
        bearings = quotient(azimuths, ())
        shapes.check("cosines", cosines, (zeniths,))
        shapes.check("azimuths", azimuths, (bearings,))
        out = shapes.room((own_shape.columns, zeniths, bearings), np.float64)
        Watch(Progress("get_radiances") if progress else None).run(
            lambda: failure_of(c.kershaw_columns_get_radiances(self._pointer, level,
            cosines.ctypes.data, shapes.count(cosines.size), azimuths.ctypes.data,
            shapes.count(azimuths.size), out.ctypes.data, shapes.count(out.size)), shapes))
        return convert.unboxed(out)

    def get_radiance_profiles(self, cosines: ArrayLike, azimuths: ArrayLike, *,
        progress: bool = False) -> Array:
        """As columns_get_radiances, and in little more time, at all levels:
        [column][level][cosine][azimuth]."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_get_radiance_profiles")
        cosines = convert.reals("cosines", cosines)
        azimuths = convert.reals("azimuths", azimuths)
        zeniths = quotient(cosines, ())
        bearings = quotient(azimuths, ())
        shapes.check("cosines", cosines, (zeniths,))
        shapes.check("azimuths", azimuths, (bearings,))
        out = shapes.room((own_shape.columns, own_shape.layers + 1, zeniths, bearings), np.float64)
        Watch(Progress("get_radiance_profiles") if progress else None).run(
            lambda: failure_of(c.kershaw_columns_get_radiance_profiles(self._pointer,
            cosines.ctypes.data, shapes.count(cosines.size), azimuths.ctypes.data,
            shapes.count(azimuths.size), out.ctypes.data, shapes.count(out.size)), shapes))
        return convert.unboxed(out)

    def differentiate_fluxes(self, weights: ArrayLike, *, progress: bool = False) -> None:
        """Finds each column's gradient of the sum of the `weights` times its fluxes, by one adjoint
        solve. The weights are [column][level][direct, diffuse downward, upward], or those of one
        column for all. If the columns are not solved yet, it also does what columns_solve does,
        with the same bits. Errors: those of that call, and Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_differentiate_fluxes")
        weights = convert.reals("weights", weights)
        shapes.check_shared("weights", weights, (own_shape.columns, own_shape.layers + 1, 3))
        Watch(Progress("differentiate_fluxes") if progress else None).run(
            lambda: failure_of(c.kershaw_columns_differentiate_fluxes(self._pointer,
            weights.ctypes.data, shapes.count(weights.size)), shapes))

    def differentiate_radiances(self, level: Whole, cosines: ArrayLike, azimuths: ArrayLike,
        weights: ArrayLike, *, progress: bool = False) -> None:
        """As columns_differentiate_fluxes, for the radiances that columns_get_radiances gives. The
        `weights` are [column][cosine][azimuth], or those of one column for all. It needs no solve
        before it, and leaves none. Errors: those of both calls; the limit on g also holds under a
        sun whose flux is 0."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_differentiate_radiances")
        level = convert.integer("level", level, 64)
        cosines = convert.reals("cosines", cosines)
        azimuths = convert.reals("azimuths", azimuths)
        weights = convert.reals("weights", weights)
        zeniths = quotient(cosines, ())
        bearings = quotient(azimuths, ())
        shapes.check("cosines", cosines, (zeniths,))
        shapes.check("azimuths", azimuths, (bearings,))
        shapes.check_shared("weights", weights, (own_shape.columns, zeniths, bearings))
        Watch(Progress("differentiate_radiances") if progress else None).run(
            lambda: failure_of(c.kershaw_columns_differentiate_radiances(self._pointer, level,
            cosines.ctypes.data, shapes.count(cosines.size), azimuths.ctypes.data,
            shapes.count(azimuths.size), weights.ctypes.data, shapes.count(weights.size)), shapes))

    def differentiate_radiance_profiles(self, cosines: ArrayLike, azimuths: ArrayLike,
        weights: ArrayLike, *, progress: bool = False) -> None:
        """As columns_differentiate_radiances, for a sum over all levels: the `weights` are
        [column][level][cosine][azimuth]."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_columns_differentiate_radiance_profiles")
        cosines = convert.reals("cosines", cosines)
        azimuths = convert.reals("azimuths", azimuths)
        weights = convert.reals("weights", weights)
        zeniths = quotient(cosines, ())
        bearings = quotient(azimuths, ())
        shapes.check("cosines", cosines, (zeniths,))
        shapes.check("azimuths", azimuths, (bearings,))
        shapes.check_shared("weights", weights, (own_shape.columns, own_shape.layers + 1, zeniths,
            bearings))
        Watch(Progress("differentiate_radiance_profiles") if progress else None).run(
            lambda: failure_of(c.kershaw_columns_differentiate_radiance_profiles(self._pointer,
            cosines.ctypes.data, shapes.count(cosines.size), azimuths.ctypes.data,
            shapes.count(azimuths.size), weights.ctypes.data, shapes.count(weights.size)), shapes))

    def get_gradient(self, which: Gradient | str) -> Array:
        """One part of the gradient that was found last, with all other inputs held fixed. Each
        column has its own, even of an input that all share. Copies keep the gradient. After a
        setter, and in a batch that was loaded from a checkpoint, there is none, and this returns
        Code.UNSUPPORTED."""
        own_shape = self.get_shape()
        own_phase_terms = self.get_phase_terms()
        shapes = Shapes("kershaw_columns_get_gradient")
        which = convert.constant("which", which, Gradient)
        out = shapes.room((own_shape.columns, *gradient_axes(own_shape.layers, own_phase_terms,
            which)), np.float64)
        check(c.kershaw_columns_get_gradient(self._pointer, which, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_phase_terms(self) -> int:
        """The `number` of terms of the phase series, or 0 if the phase functions are
        Henyey-Greenstein's."""
        number = c_int32()
        check(c.kershaw_columns_get_phase_terms(self._pointer, byref(number)))
        return number.value

    def set_threads(self, threads: Whole) -> None:
        """Shares the columns among `threads` (1..1024) threads, with the same bits as on one, which
        is the default. The monitor stays on the calling thread. Errors: Code.RANGE."""
        threads = convert.integer("threads", threads, 32)
        Watch().run(lambda: failure_of(c.kershaw_columns_set_threads(self._pointer, threads), None),
            self._has_callbacks())

    def set_path(self, path: Path | str) -> None:
        """As set_path, for a batch of columns. After a change it must be solved again."""
        path = convert.constant("path", path, Path)
        Watch().run(lambda: failure_of(c.kershaw_columns_set_path(self._pointer, path), None),
            self._has_callbacks())

    def saved_size(self) -> int:
        """The exact size of a checkpoint of the batch as it is now. Any change may alter it."""
        bytes = c_int64()
        check(c.kershaw_columns_saved_size(self._pointer, byref(bytes)))
        return bytes.value

    def save(self) -> bytes:
        """As save, for the inputs and the results, with columns_saved_size `bytes`."""
        own_saved_size = self.saved_size()
        shapes = Shapes("kershaw_columns_save")
        buffer = shapes.room((own_saved_size,), np.uint8)
        check(c.kershaw_columns_save(self._pointer, buffer.ctypes.data, shapes.count(buffer.size)),
            shapes)
        return buffer.tobytes()

    @classmethod
    def load(cls, buffer: bytes | bytearray | memoryview) -> Self:
        """As load, from a checkpoint of a batch of columns."""
        shapes = Shapes("kershaw_columns_load")
        octets = convert.octets(buffer)
        length = quotient(octets, ())
        shapes.check("buffer", octets, (length,))
        out = Pointer()
        check(c.kershaw_columns_load(octets.ctypes.data, shapes.count(length), byref(out)), shapes)
        return cls.__new__(cls)._own(out)

    def save_file(self, path: FilePath) -> None:
        """As save_file, for a batch of columns."""
        path = convert.file_path(path)
        check(c.kershaw_columns_save_file(self._pointer, path))

    @classmethod
    def load_file(cls, path: FilePath) -> Self:
        """As columns_load, from the file `path`. Errors: Code.FILE, Code.CHECKPOINT."""
        path = convert.file_path(path)
        out = Pointer()
        check(c.kershaw_columns_load_file(path, byref(out)))
        return cls.__new__(cls)._own(out)


class Solver(Handle):
    """A solver: a mesh, a problem and its solution at one time."""

    _PREFIX = "kershaw_"

    def __init__(self, N: Whole, k: Whole, cells: Whole, cuts: ArrayLike | None = None) -> None:
        """Makes a solver of moment order `N` (1..31) and order `k` in space (1..7; degree k-1). It
        has a uniform mesh of `cells` cells on [0,1], time 0, speed 1, no particles, no material,
        vacuum on both sides and no slope limiter. Errors: Code.RANGE, Code.LIMIT.

        As create, with the directions cut into bands that are each closed at order `N`. The answer
        then converges to the transport solution as bands are added. The `len` `cuts` rise from 0 to
        1, by at least 1e-8, and are mirrored: {0, 1} gives the two half ranges. There are 2 (len -
        1) bands of N+1 moments, and at most KERSHAW_MAX_UNKNOWNS in all. A direction on a cut
        belongs to the band further from mu = 0.

        Bases other than Basis.BANDS still mean moments 0..N over the whole range. Reading them is
        exact. Setting them keeps those moments, and makes isotropy of isotropy and a beam of a
        beam. Errors: Code.RANGE, Code.LIMIT, Code.VALUE."""
        if cuts is not None:
            self._create_banded(N, k, cells, cuts)
            return
        self._create(N, k, cells)

    def _create(self, N: Whole, k: Whole, cells: Whole) -> None:
        N = convert.integer("N", N, 32)
        k = convert.integer("k", k, 32)
        cells = convert.integer("cells", cells, 64)
        out = Pointer()
        check(c.kershaw_create(N, k, cells, byref(out)))
        self._own(out)

    def _create_banded(self, N: Whole, k: Whole, cells: Whole, cuts: ArrayLike) -> None:
        shapes = Shapes("kershaw_create_banded")
        N = convert.integer("N", N, 32)
        k = convert.integer("k", k, 32)
        cells = convert.integer("cells", cells, 64)
        cuts = convert.reals("cuts", cuts)
        length = quotient(cuts, ())
        shapes.check("cuts", cuts, (length,))
        out = Pointer()
        check(c.kershaw_create_banded(N, k, cells, cuts.ctypes.data, shapes.count(length),
            byref(out)), shapes)
        self._own(out)

    def clone(self) -> Self:
        """Makes an independent copy that goes on with the same bits. It has the same callbacks and
        contexts, and runs on one thread."""
        out = Pointer()
        check(c.kershaw_clone(self._pointer, byref(out)))
        return type(self).__new__(type(self))._own(out, self)

    def copy_from(self, other: Solver) -> None:
        """Overwrites `s` with `from`, bands, closure, callbacks, settings and tallies included: a
        rollback, or a fresh snapshot. `s` keeps its own threads. N, k and the number of cells must
        agree (Code.UNSUPPORTED)."""
        other = convert.instance("other", other, Solver)
        Watch().run(lambda: failure_of(c.kershaw_copy(self._pointer, other._pointer), None),
            self._has_callbacks())
        self._inherit(other)

    def get_shape(self) -> Shape:
        """The moment order, the order in space and the number of cells."""
        N = c_int32()
        k = c_int32()
        cells = c_int64()
        check(c.kershaw_get_shape(self._pointer, byref(N), byref(k), byref(cells)))
        return Shape(N.value, k.value, cells.value)

    def get_bands(self) -> int:
        """The number of `bands`: 1 for a solver from create, else an even number."""
        bands = c_int32()
        check(c.kershaw_get_bands(self._pointer, byref(bands)))
        return bands.value

    def get_cuts(self) -> Array:
        """The bands / 2 + 1 `cuts` that the solver was made with. Errors: Code.UNSUPPORTED on the
        whole range."""
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_get_cuts")
        cuts = shapes.room((own_bands // 2 + 1,), np.float64)
        check(c.kershaw_get_cuts(self._pointer, cuts.ctypes.data, shapes.count(cuts.size)), shapes)
        return convert.unboxed(cuts)

    def set_closure(self, kind: Closure | str) -> None:
        """Chooses the Closure `kind`, between any two steps. The moments of every band stay, as far
        as the closure can hold them: on a change to Kershaw's, unrealizable means are moved in at
        equal density and counted as repairs, and a negative density becomes 0 and is tallied as
        Tally.REPAIRED. Errors: Code.UNREALIZABLE if the whole range gets Kershaw's closure while no
        non-negative phase function starts with the series that was set."""
        kind = convert.constant("kind", kind, Closure)
        Watch().run(lambda: failure_of(c.kershaw_set_closure(self._pointer, kind), None),
            self._has_callbacks())

    def get_closure(self) -> Closure:
        """The Closure in use."""
        kind = c_int32()
        check(c.kershaw_get_closure(self._pointer, byref(kind)))
        return Closure(kind.value)

    def set_case(self, which: Case | str) -> None:
        """Replaces the whole problem (mesh, speed, medium, source, boundaries, their callbacks, M
        and the solution) with the Case `which`, projected and limited, at time 0, and resets the
        tallies. The source beam takes M = 5 for k >= 5, else 20; the others take no slope
        limiter."""
        which = convert.constant("which", which, Case)
        Watch().run(lambda: failure_of(c.kershaw_set_case(self._pointer, which), None),
            self._has_callbacks())

    def is_busy(self) -> bool:
        """`busy` gets 1 if a call on the solver is under way, on any thread, and else 0. Asking
        never disturbs that call. A solver that is busy cannot be changed or destroyed."""
        busy = c_int32()
        check(c.kershaw_is_busy(self._pointer, byref(busy)))
        return bool(busy.value)

    def set_mesh(self, edges: ArrayLike) -> None:
        """Sets the cells + 1 strictly increasing `edges`. Per-cell data, the solution included,
        stay with their cells. In a sphere the edges are radii, from 0 or more. Errors:
        Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_mesh")
        edges = convert.reals("edges", edges)
        shapes.check("edges", edges, (own_shape.cells + 1,))
        Watch().run(lambda: failure_of(c.kershaw_set_mesh(self._pointer, edges.ctypes.data,
            shapes.count(edges.size)), shapes), self._has_callbacks())

    def get_mesh(self) -> Array:
        """The cells + 1 edges."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_mesh")
        edges = shapes.room((own_shape.cells + 1,), np.float64)
        check(c.kershaw_get_mesh(self._pointer, edges.ctypes.data, shapes.count(edges.size)),
            shapes)
        return convert.unboxed(edges)

    def set_geometry(self, kind: Geometry | str) -> None:
        """Chooses the Geometry `kind`; a system takes it from its model. In a sphere the mesh is in
        r, the left side is the inner one, and mu is the cosine to the outward radius. Means are
        over volumes, currents are per area, and tallies are for the whole sphere: read "volume" for
        a cell's "length" or "width" in their units. The solution keeps its values at the nodes.

        A mesh that starts at 0 makes a solid sphere, whose centre needs no boundary and cannot be
        lit. Otherwise a reflective left side is an empty hollow, which particles cross in no time,
        and a vacuum there is a black body. A steady solve does not follow beams exactly, its
        tolerance does not cover the centre, and it refuses a thin shell next to an outer mirror
        with Code.VALUE.

        A sphere has steady and criticality solves and implicit steps. Explicit steps, the slope
        limiter, the method of lines, marching to a steady state, layers, the paper's cases,
        periodic sides and splitting are Code.UNSUPPORTED. Errors: Code.CONSTANT; Code.VALUE for a
        radius that is negative, or for a positive radius or a width outside 1e-50 to 1e50;
        Code.UNSUPPORTED on the whole range, or if the solver is periodic or split."""
        kind = convert.constant("kind", kind, Geometry)
        Watch().run(lambda: failure_of(c.kershaw_set_geometry(self._pointer, kind), None),
            self._has_callbacks())

    def get_geometry(self) -> Geometry:
        """The Geometry in use."""
        kind = c_int32()
        check(c.kershaw_get_geometry(self._pointer, byref(kind)))
        return Geometry(kind.value)

    def get_nodes(self) -> Array:
        """The positions of Layout.NODES, [cell][node]: cells (k+1) values. Each inner face comes
        twice, once for each of its cells."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_nodes")
        z = shapes.room((own_shape.cells, own_shape.k + 1), np.float64)
        check(c.kershaw_get_nodes(self._pointer, z.ctypes.data, shapes.count(z.size)), shapes)
        return convert.unboxed(z)

    def get_weights(self) -> Array:
        """The quadrature weights of the nodes, [cell][node], in units of length: a cell's sum to
        its width. In a sphere they sum to its volume, and from k = 2 on the centre's is 0."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_weights")
        weights = shapes.room((own_shape.cells, own_shape.k + 1), np.float64)
        check(c.kershaw_get_weights(self._pointer, weights.ctypes.data, shapes.count(weights.size)),
            shapes)
        return convert.unboxed(weights)

    def set_moments(self, values: ArrayLike, basis: Basis | str = Basis.DENSITY,
        layout: Layout | str | None = None) -> None:
        """Sets the solution now. Nodal values are projected onto degree k-1, which keeps their
        quadrature mean, and pass the realizability limiter. Errors: Code.VALUE,
        Code.UNREALIZABLE."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_set_moments")
        values = convert.reals("values", values)
        basis = convert.constant("basis", basis, Basis)
        layout = layout_of(layout, values.ndim - len(point_axes(own_shape.N, own_bands, basis)))
        shapes.check("values", values, (*layout_axes(own_shape.cells, own_shape.k, layout),
            *point_axes(own_shape.N, own_bands, basis)))
        Watch().run(lambda: failure_of(c.kershaw_set_moments(self._pointer, basis, layout,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def get_moments(self, basis: Basis | str = Basis.DENSITY,
        layout: Layout | str = Layout.CELLS) -> Array:
        """The solution now, as cell means (Layout.CELLS) or at the nodes (Layout.NODES). With
        Kershaw's closure both are realizable to 1e-12 of the cell's mean density, band by band, and
        no density is negative. After a solve only the means of a thick cell are accurate; sample
        gives the values at points and on faces."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_get_moments")
        basis = convert.constant("basis", basis, Basis)
        layout = convert.constant("layout", layout, Layout)
        out = shapes.room((*layout_axes(own_shape.cells, own_shape.k, layout),
            *point_axes(own_shape.N, own_bands, basis)), np.float64)
        check(c.kershaw_get_moments(self._pointer, basis, layout, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def sample(self, z: ArrayLike, basis: Basis | str = Basis.DENSITY) -> Array:
        """The polynomials at `points` positions `z` in the slab, as [point][moment]. A face takes
        the cell on its right, the last face the last cell. Between nodes the values need not be
        realizable. After a steady or criticality solve they come from its subdivided cells: on a
        face the density meets the tolerance, and within a cell expect about the tolerance's square
        root. After solve_layers the faces are exact, and the inside of a cell is flat. The first
        sample of a group after a very large solve may solve that group again. Errors: Code.VALUE,
        Code.MEMORY."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_sample")
        z = convert.reals("z", z)
        basis = convert.constant("basis", basis, Basis)
        points = batch_axes(z, ())
        shapes.check("z", z, points)
        out = shapes.room((*points, *point_axes(own_shape.N, own_bands, basis)), np.float64)
        check(c.kershaw_sample(self._pointer, basis, z.ctypes.data, shapes.count(prod(points)),
            out.ctypes.data, shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def set_coefficients(self, values: ArrayLike, basis: Basis | str = Basis.DENSITY) -> None:
        """Sets the DG coefficients, [cell][mode][moment] with k modes a cell. Mode i multiplies the
        Legendre polynomial P_i on the cell mapped to [-1,1], so in a slab mode 0 is the mean. The
        mean over the cell's volume must be realizable, and the coefficients pass the realizability
        limiter. Errors: Code.VALUE, Code.UNREALIZABLE."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_set_coefficients")
        values = convert.reals("values", values)
        basis = convert.constant("basis", basis, Basis)
        shapes.check("values", values, (own_shape.cells, own_shape.k,
            *point_axes(own_shape.N, own_bands, basis)))
        Watch().run(lambda: failure_of(c.kershaw_set_coefficients(self._pointer, basis,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def get_coefficients(self, basis: Basis | str = Basis.DENSITY) -> Array:
        """The DG coefficients, as set_coefficients takes them."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_get_coefficients")
        basis = convert.constant("basis", basis, Basis)
        out = shapes.room((own_shape.cells, own_shape.k,
            *point_axes(own_shape.N, own_bands, basis)), np.float64)
        check(c.kershaw_get_coefficients(self._pointer, basis, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def set_ordinates(self, mu: ArrayLike, weights: ArrayLike, psi: ArrayLike,
        layout: Layout | str | None = None) -> None:
        """Sets the solution from the host's own ordinates: `directions` (1..4096) values each of
        `mu` in [-1,1] and of `weights` >= 0, and `psi` as [point][direction]. Each ordinate is a
        beam of density weight times psi in its band. Only the linear closure takes a negative psi.
        Otherwise as set_moments. Errors: Code.RANGE, Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_ordinates")
        mu = convert.reals("mu", mu)
        weights = convert.reals("weights", weights)
        psi = convert.reals("psi", psi)
        layout = layout_of(layout, psi.ndim - 1)
        directions = quotient(mu, ())
        shapes.check("mu", mu, (directions,))
        shapes.check("weights", weights, (directions,))
        shapes.check("psi", psi, (*layout_axes(own_shape.cells, own_shape.k, layout), directions))
        Watch().run(lambda: failure_of(c.kershaw_set_ordinates(self._pointer, layout,
            mu.ctypes.data, weights.ctypes.data, shapes.count(directions), psi.ctypes.data,
            shapes.count(psi.size)), shapes), self._has_callbacks())

    def get_ordinates(self, mu: ArrayLike, weights: ArrayLike,
        layout: Layout | str = Layout.CELLS) -> Array:
        """The solution at the host's own ordinates, as `psi`, [point][direction]. The `weights`
        must be positive, and every band must hold a direction of `mu`. The density is kept under
        those weights, and an isotropic psi reads as itself under any rule whose weights sum to 2.

        In a band with n directions, psi is the polynomial that has the band's first n moments, or
        all N+1, under the host's quadrature. With n <= N+1 this undoes set_ordinates. There is one
        exception, if the rule does not integrate each band as N+1 Gauss points in each do. It would
        then read smooth light as an uneven pattern, so near such patterns psi passes over to the
        values of the polynomial that has the bands' moments exactly. Light with sharp features
        still comes out uneven under such a rule, and any rule can give a negative psi near a beam
        that lies between the directions. For values at points after a solve, see sample. Errors:
        Code.RANGE, Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_ordinates")
        mu = convert.reals("mu", mu)
        weights = convert.reals("weights", weights)
        layout = convert.constant("layout", layout, Layout)
        directions = quotient(mu, ())
        shapes.check("mu", mu, (directions,))
        shapes.check("weights", weights, (directions,))
        psi = shapes.room((*layout_axes(own_shape.cells, own_shape.k, layout), directions),
            np.float64)
        check(c.kershaw_get_ordinates(self._pointer, layout, mu.ctypes.data, weights.ctypes.data,
            shapes.count(directions), psi.ctypes.data, shapes.count(psi.size)), shapes)
        return convert.unboxed(psi)

    def set_time(self, t: Real) -> None:
        """Sets the clock to any finite `t`; the solution stays. Errors: Code.TIME."""
        t = convert.real("t", t)
        Watch().run(lambda: failure_of(c.kershaw_set_time(self._pointer, t), None),
            self._has_callbacks())

    def get_time(self) -> float:
        """The time of the solution."""
        t = c_double()
        check(c.kershaw_get_time(self._pointer, byref(t)))
        return t.value

    def get_theta(self) -> Array:
        """Each cell's largest theta during the latest call that changed the solution, one value a
        cell: 0 where the realizability limiter did nothing, 1 where it flattened the cell."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_theta")
        out = shapes.room((own_shape.cells,), np.float64)
        check(c.kershaw_get_theta(self._pointer, out.ctypes.data, shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def set_speed(self, speed: Real) -> None:
        """Sets the particle speed v > 0, in length per time. Errors: Code.RANGE."""
        speed = convert.real("speed", speed)
        Watch().run(lambda: failure_of(c.kershaw_set_speed(self._pointer, speed), None),
            self._has_callbacks())

    def get_speed(self) -> float:
        """The particle speed."""
        speed = c_double()
        check(c.kershaw_get_speed(self._pointer, byref(speed)))
        return speed.value

    def set_absorption(self, values: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets sigma_a >= 0, in 1/length, one value a point. It replaces a callback. Errors:
        Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_absorption")
        values = convert.reals("values", values)
        layout = layout_of(layout, values.ndim - 0)
        shapes.check("values", values, layout_axes(own_shape.cells, own_shape.k, layout))
        Watch().run(lambda: failure_of(c.kershaw_set_absorption(self._pointer, layout,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def set_scattering(self, values: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets sigma_s >= 0, in 1/length, one value a point. It replaces a callback. Errors:
        Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_scattering")
        values = convert.reals("values", values)
        layout = layout_of(layout, values.ndim - 0)
        shapes.check("values", values, layout_axes(own_shape.cells, own_shape.k, layout))
        Watch().run(lambda: failure_of(c.kershaw_set_scattering(self._pointer, layout,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def set_source(self, values: ArrayLike, basis: Basis | str = Basis.DENSITY,
        layout: Layout | str | None = None) -> None:
        """Sets the moments of Q, in density per time; with Basis.DENSITY, the rate at which u0
        grows. It replaces a callback. Errors: Code.VALUE, Code.UNREALIZABLE."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_set_source")
        values = convert.reals("values", values)
        basis = convert.constant("basis", basis, Basis)
        layout = layout_of(layout, values.ndim - len(point_axes(own_shape.N, own_bands, basis)))
        shapes.check("values", values, (*layout_axes(own_shape.cells, own_shape.k, layout),
            *point_axes(own_shape.N, own_bands, basis)))
        Watch().run(lambda: failure_of(c.kershaw_set_source(self._pointer, basis, layout,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def set_absorption_callback(self, callback: DataCallback) -> None:
        """Takes sigma_a from `callback` at every stage, one value a node. What it returns is
        checked like an array, and a bad value fails the step. If sigma grows too fast for a step,
        step and advance retry with a shorter one."""
        self._attach(Context(callback), lambda context: c.kershaw_set_absorption_callback(
            self._pointer, ADAPTERS["data"] if callback is not None else type(ADAPTERS["data"])(),
            context), None)

    def set_scattering_callback(self, callback: DataCallback) -> None:
        """As set_absorption_callback, for sigma_s."""
        self._attach(Context(callback), lambda context: c.kershaw_set_scattering_callback(
            self._pointer, ADAPTERS["data"] if callback is not None else type(ADAPTERS["data"])(),
            context), None)

    def set_source_callback(self, callback: DataCallback,
        basis: Basis | str = Basis.DENSITY) -> None:
        """Takes the source from `callback` at every stage, as moments in `basis` at every node."""
        basis = convert.constant("basis", basis, Basis)
        self._attach(Context(callback), lambda context: c.kershaw_set_source_callback(self._pointer,
            basis, ADAPTERS["data"] if callback is not None else type(ADAPTERS["data"])(), context),
            None)

    def set_phase_function(self, legendre: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets the phase function by its Legendre moments f_0..f_N a point, with f_0 = 1; f_1 is
        the mean cosine. All others 0 is isotropic, the default. Moments that are rounded to three
        decimals or more are moved, if need be, to the nearest that a non-negative phase function
        has. Errors: Code.VALUE, and Code.UNREALIZABLE if they are further from any."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_phase_function")
        legendre = convert.reals("legendre", legendre)
        layout = layout_of(layout, legendre.ndim - 1)
        shapes.check("legendre", legendre, (*layout_axes(own_shape.cells, own_shape.k, layout),
            own_shape.N + 1))
        Watch().run(lambda: failure_of(c.kershaw_set_phase_function(self._pointer, layout,
            legendre.ctypes.data, shapes.count(legendre.size)), shapes), self._has_callbacks())

    def set_phase_series(self, legendre: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets the phase function by its Legendre moments f_0..f_{terms-1} a point, for any number
        of `terms` >= 1. They may be truncated, and rounded to three decimals; f_0 is 1. The solver
        uses as many as a point has unknowns, and takes missing ones as 0. With Kershaw's closure on
        the whole range, a short series that zeros would make negative is instead continued to a
        non-negative phase function. Errors: Code.RANGE, Code.VALUE, and Code.UNREALIZABLE if some
        |f_l| > 1 or, in that one case, if no such continuation exists."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_phase_series")
        legendre = convert.reals("legendre", legendre)
        layout = layout_of(layout, legendre.ndim - 1)
        terms = quotient(legendre, layout_axes(own_shape.cells, own_shape.k, layout))
        shapes.check("legendre", legendre, (*layout_axes(own_shape.cells, own_shape.k, layout),
            terms))
        Watch().run(lambda: failure_of(c.kershaw_set_phase_series(self._pointer, layout,
            shapes.count(terms), legendre.ctypes.data, shapes.count(legendre.size)), shapes),
            self._has_callbacks())

    def set_henyey_greenstein(self, g: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets the Henyey-Greenstein phase function, f_l = g^l, with one `g` in [-1,1] a point.
        Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_henyey_greenstein")
        g = convert.reals("g", g)
        layout = layout_of(layout, g.ndim - 0)
        shapes.check("g", g, layout_axes(own_shape.cells, own_shape.k, layout))
        Watch().run(lambda: failure_of(c.kershaw_set_henyey_greenstein(self._pointer, layout,
            g.ctypes.data, shapes.count(g.size)), shapes), self._has_callbacks())

    def set_laplace_beltrami(self, values: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets the Laplace-Beltrami (Fokker-Planck) coefficient D >= 0, in 1/length, one value a
        point: Legendre moment l decays at the rate v D l (l+1). It is always implicit, so the
        default integrator becomes IMEX until D is 0 everywhere. Errors: Code.VALUE, and
        Code.UNSUPPORTED if an explicit integrator was chosen by name or the CFL factor is above
        1."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_set_laplace_beltrami")
        values = convert.reals("values", values)
        layout = layout_of(layout, values.ndim - 0)
        shapes.check("values", values, layout_axes(own_shape.cells, own_shape.k, layout))
        Watch().run(lambda: failure_of(c.kershaw_set_laplace_beltrami(self._pointer, layout,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def set_boundary(self, side: Side | str, kind: Boundary | str) -> None:
        """Gives `side` the Boundary `kind`, and drops its inflow and albedo. PERIODIC sets both
        sides; when one side of a periodic slab gets any other boundary, the other becomes
        VACUUM."""
        side = convert.constant("side", side, Side)
        kind = convert.constant("kind", kind, Boundary)
        Watch().run(lambda: failure_of(c.kershaw_set_boundary(self._pointer, side, kind), None),
            self._has_callbacks())

    def set_inflow(self, side: Side | str, values: ArrayLike,
        basis: Basis | str = Basis.DENSITY) -> None:
        """Puts a ghost cell beyond `side`: one point of moments over all of mu in [-1,1]. On the
        whole range it gets currents right, but not the density at the surface; the half-range calls
        get both. On bands exactly its incoming half enters, and the side keeps its albedo. Errors:
        Code.VALUE, Code.UNREALIZABLE."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_set_inflow")
        side = convert.constant("side", side, Side)
        values = convert.reals("values", values)
        basis = convert.constant("basis", basis, Basis)
        shapes.check("values", values, point_axes(own_shape.N, own_bands, basis))
        Watch().run(lambda: failure_of(c.kershaw_set_inflow(self._pointer, side, basis,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def set_inflow_callback(self, side: Side | str, callback: DataCallback,
        basis: Basis | str = Basis.DENSITY) -> None:
        """As set_inflow, with the ghost cell taken from `callback` at every stage."""
        side = convert.constant("side", side, Side)
        basis = convert.constant("basis", basis, Basis)
        self._attach(Context(callback), lambda context: c.kershaw_set_inflow_callback(self._pointer,
            side, basis, ADAPTERS["data"] if callback is not None else type(ADAPTERS["data"])(),
            context), None)

    def set_half_range_isotropic(self, side: Side | str, psi: Real) -> None:
        """Makes `side` a half-range boundary lit by the same `psi` >= 0 in every incoming
        direction, so that exactly the current v psi / 2 enters. It replaces the side's inflow and
        keeps its albedo, as the next two calls do. Errors: Code.VALUE."""
        side = convert.constant("side", side, Side)
        psi = convert.real("psi", psi)
        Watch().run(lambda: failure_of(c.kershaw_set_half_range_isotropic(self._pointer, side, psi),
            None), self._has_callbacks())

    def set_half_range_beam(self, side: Side | str, cosine: Real, density: Real) -> None:
        """Makes `side` a half-range boundary lit by a beam of `density` >= 0, so that exactly the
        current v cosine density enters. `cosine`, in (0,1], is measured from the inward normal on
        either side. Errors: Code.VALUE."""
        side = convert.constant("side", side, Side)
        cosine = convert.real("cosine", cosine)
        density = convert.real("density", density)
        Watch().run(lambda: failure_of(c.kershaw_set_half_range_beam(self._pointer, side, cosine,
            density), None), self._has_callbacks())

    def set_half_range_ordinates(self, side: Side | str, cosines: ArrayLike, weights: ArrayLike,
        psi: ArrayLike) -> None:
        """Makes `side` a half-range boundary lit by the host's incoming ordinates: `len` `cosines`
        in (0,1] from the inward normal, with `weights` >= 0 and `psi` >= 0. Exactly the current v
        sum(weights cosines psi) enters. Errors: Code.VALUE."""
        shapes = Shapes("kershaw_set_half_range_ordinates")
        side = convert.constant("side", side, Side)
        cosines = convert.reals("cosines", cosines)
        weights = convert.reals("weights", weights)
        psi = convert.reals("psi", psi)
        length = quotient(cosines, ())
        shapes.check("cosines", cosines, (length,))
        shapes.check("weights", weights, (length,))
        shapes.check("psi", psi, (length,))
        Watch().run(lambda: failure_of(c.kershaw_set_half_range_ordinates(self._pointer, side,
            cosines.ctypes.data, weights.ctypes.data, psi.ctypes.data, shapes.count(length)),
            shapes), self._has_callbacks())

    def set_half_range_callback(self, side: Side | str, cosines: ArrayLike, weights: ArrayLike,
        callback: DataCallback) -> None:
        """As set_half_range_ordinates, with psi taken from `callback` at every stage: one point of
        `len` >= 1 values. A beam is one ordinate of weight 1. Errors: Code.VALUE."""
        shapes = Shapes("kershaw_set_half_range_callback")
        side = convert.constant("side", side, Side)
        cosines = convert.reals("cosines", cosines)
        weights = convert.reals("weights", weights)
        length = quotient(cosines, ())
        shapes.check("cosines", cosines, (length,))
        shapes.check("weights", weights, (length,))
        self._attach(Context(callback), lambda context: c.kershaw_set_half_range_callback(
            self._pointer, side, cosines.ctypes.data, weights.ctypes.data, shapes.count(length),
            ADAPTERS["data"] if callback is not None else type(ADAPTERS["data"])(), context),
            shapes)

    def set_albedo(self, side: Side | str, albedo: Real) -> None:
        """Makes `side` a half-range boundary that returns the share `albedo`, in [0,1], of the
        outgoing current isotropically. It keeps the side's inflow or callback, except that on the
        whole range it drops a ghost cell's. Errors: Code.RANGE."""
        side = convert.constant("side", side, Side)
        albedo = convert.real("albedo", albedo)
        Watch().run(lambda: failure_of(c.kershaw_set_albedo(self._pointer, side, albedo), None),
            self._has_callbacks())

    def get_currents(self, side: Side | str) -> Currents:
        """The currents into and out of the slab at `side` now, in density times speed; their
        difference is the scheme's net flux. On bands, with the linear closure and at a half-range
        side, both are the scheme's own. Elsewhere `incoming` is that of the state beyond the side,
        or the net flux if more. An inflow callback counts with its last values. Errors:
        Code.UNSUPPORTED at a Boundary.EXCHANGE side."""
        side = convert.constant("side", side, Side)
        incoming = c_double()
        outgoing = c_double()
        check(c.kershaw_get_currents(self._pointer, side, byref(incoming), byref(outgoing)))
        return Currents(incoming.value, outgoing.value)

    def get_face_currents(self) -> Array:
        """The partial currents through all cells + 1 faces now, as [face][rightward, leftward], in
        density times speed. Their difference is the scheme's net flux, and at the two ends they are
        those of get_currents. With Kershaw's closure on the whole range only that difference is
        exact. At a Boundary.EXCHANGE side each part reports what leaves it and 0 for what enters,
        so add the two parts' values there."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_face_currents")
        out = shapes.room((own_shape.cells + 1, 2), np.float64)
        check(c.kershaw_get_face_currents(self._pointer, out.ctypes.data, shapes.count(out.size)),
            shapes)
        return convert.unboxed(out)

    def set_exchange(self, callback: ExchangeCallback | None) -> None:
        """Makes this solver one part of a split slab, or with None a whole one again. Give each
        side that has a neighbour Boundary.EXCHANGE; for a periodic slab, the outer sides too. The
        parts must share N, k, the cuts, the closure, the speed, the time, the integrator, M and a
        CFL factor above 1. The calls that step, evaluate_rhs and apply_limiters become collective:
        all parts make them together, take the shortest stable step, and get the bits of one solver
        on the same vector path. If one part fails, the others return Code.EXCHANGE, all at the same
        completed step. All other calls stay local, and so does a failure of `callback` itself,
        which is then not called again in that call."""
        self._attach(Context(callback), lambda context: c.kershaw_set_exchange(self._pointer,
            ADAPTERS["exchange"] if callback is not None else type(ADAPTERS["exchange"])(),
            context), None)

    def advance(self, t: Real, *, progress: bool = False) -> None:
        """Advances to exactly the absolute time `t` in equal steps, so with no sliver of a last
        one. An implicit integrator without a cap takes one step, unless it has a step tolerance and
        so chooses its own. Errors: Code.TIME if `t` is in the past, Code.LIMIT, Code.CANCELLED."""
        t = convert.real("t", t)
        Watch(Progress("advance", self.get_time(), t) if progress else None).run(
            lambda: failure_of(c.kershaw_advance(self._pointer, t), None))

    def step(self) -> None:
        """Takes one stable step. Errors, here and in every call that steps: Code.TIME if the step
        is too short to move the clock, or if an implicit one has no cap and no tolerance;
        Code.CALLBACK, Code.VALUE or Code.UNREALIZABLE from a callback; Code.BREAKDOWN;
        Code.EXCHANGE; Code.NOT_CONVERGED if an implicit step will not converge. All but step_by
        first try such a step again, shorter."""
        Watch().run(lambda: failure_of(c.kershaw_step(self._pointer), None))

    def step_by(self, dt: Real) -> None:
        """Takes one step of size `dt` > 0; a CFL factor below 1 and the cap do not apply. Errors:
        Code.TIME if it is too long to keep the solution realizable, which an implicit step never
        is."""
        dt = convert.real("dt", dt)
        Watch().run(lambda: failure_of(c.kershaw_step_by(self._pointer, dt), None))

    def get_stable_step(self) -> float:
        """The step that step would take: the longest that keeps the solution realizable, as set_cfl
        scales it, and within the cap. Coefficient callbacks are asked for the present time, and
        some room is left for them to grow; with them, a two-step method keeps its last step while
        that is only a little shorter. For an implicit integrator it is the cap, which may be
        infinity, or with a step tolerance the step to be tried first. Errors: those of the
        callbacks."""
        dt = c_double()
        Watch().run(lambda: failure_of(c.kershaw_get_stable_step(self._pointer, byref(dt)), None))
        return dt.value

    def advance_to_steady_state(self, tolerance: Real, t_max: Real = inf, *,
        progress: bool = False) -> float:
        """Advances until the cell means, relative to the largest density, and the outgoing
        currents, each relative to itself, are within `tolerance` > 0 of their steady state; or at
        most to the absolute time `t_max`, which may be infinity. The distance is a cautious
        estimate, from the latest changes and the slab's slowest decay; `distance`, unless None,
        gets the last one, also with Code.NOT_CONVERGED. Errors: Code.RANGE, Code.TIME,
        Code.CANCELLED, and Code.NOT_CONVERGED at `t_max`, at the step limit or once the run has
        stopped improving, with the solution as far as it got."""
        tolerance = convert.real("tolerance", tolerance)
        t_max = convert.real("t_max", t_max)
        distance = c_double(inf)
        Watch(Progress("advance_to_steady_state") if progress else None).run(
            lambda: failure_of(c.kershaw_advance_to_steady_state(self._pointer, tolerance, t_max,
            byref(distance)), None, distance))
        return distance.value

    def solve_steady(self, tolerance: Real, *, progress: bool = False) -> float:
        """Replaces the solution by the steady one, for the problem as it is at the solver's time.
        Cells may be any number of mean free paths wide: they are subdivided inside until each
        cell's mean density, and each face's density and currents, are within `tolerance` (1e-12 to
        below 1) of their converged values, relative to themselves, down to 1e-30 of the largest.
        That covers the mesh and the iteration, not the bands. `error`, unless None, gets the
        estimate. Beams at the sides are followed exactly until they collide. Read values at points
        with sample.

        The currents and get_absorption_rates are those of the subdivided cells, and balance to
        rounding. The currents last until the solution, the mesh, the speed or a side is changed.
        The time stays, and the change of the content is tallied as placed. The monitor is called
        before each linear solve, with their count.

        A miss of the tolerance is Code.NOT_CONVERGED. But if `error` is not None and the answer is
        usable, the call returns OK with `error` above `tolerance`, so compare the two. That happens
        if Kershaw's closure would not settle and was frozen, if it had to raise a negative density,
        or if rounding shows near criticality.

        Errors, none of which changes anything: Code.RANGE; Code.UNSUPPORTED on the whole range or
        on a split slab; Code.VALUE if no particle is absorbed or leaves, so that there is no steady
        state or many; Code.NOT_CONVERGED; Code.BREAKDOWN; Code.CANCELLED; those of the
        callbacks."""
        tolerance = convert.real("tolerance", tolerance)
        error = c_double(inf)
        Watch(Progress("solve_steady") if progress else None).run(
            lambda: failure_of(c.kershaw_solve_steady(self._pointer, tolerance, byref(error)), None,
            error))
        warn_of_miss(error.value, tolerance)
        return error.value

    def solve_layers(self, *, progress: bool = False) -> None:
        """As solve_steady, and many times faster, for cells that are uniform layers. There is no
        error in z at any depth, and so no tolerance. Half-range beams and ordinates are followed
        exactly until they collide; all other particles take the linear closure, whichever the
        solver has. Each cell is left flat, at its mean. Errors: as solve_steady, and
        Code.UNSUPPORTED if the medium or the source is given at the nodes or by a callback."""
        Watch(Progress("solve_layers") if progress else None).run(
            lambda: failure_of(c.kershaw_solve_layers(self._pointer), None))

    def get_absorption_rates(self) -> Array:
        """What each cell absorbs now, one value a cell, in density times length per time. Divide by
        the cell's width for heating. An absorption callback counts with its last values."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_absorption_rates")
        out = shapes.room((own_shape.cells,), np.float64)
        check(c.kershaw_get_absorption_rates(self._pointer, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_thick_cells(self) -> NDArray[np.bool_]:
        """Sets `flags`, one a cell, to 1 where a cell is too thick for what enters it now, else to
        0. Steps get such a cell's reflection wrong; steady solves do not. A cell is too thick if it
        is more than k / 2 free paths deep along what enters, and that differs by more than 1% from
        the cell's own solution at the face. Callbacks count with their last values, and an exchange
        side is skipped."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_thick_cells")
        flags = shapes.room((own_shape.cells,), np.int32)
        check(c.kershaw_get_thick_cells(self._pointer, flags.ctypes.data, shapes.count(flags.size)),
            shapes)
        return convert.unboxed(flags.astype(np.bool_))

    def set_integrator(self, kind: Integrator | str) -> None:
        """Chooses a Integrator. Errors: Code.UNSUPPORTED if it is unstable with this k or CFL
        factor, explicit while there is Laplace-Beltrami scattering, or implicit on the whole
        range."""
        kind = convert.constant("kind", kind, Integrator)
        Watch().run(lambda: failure_of(c.kershaw_set_integrator(self._pointer, kind), None),
            self._has_callbacks())

    def get_integrator(self) -> Integrator:
        """The integrator in use; never Integrator.DEFAULT."""
        kind = c_int32()
        check(c.kershaw_get_integrator(self._pointer, byref(kind)))
        return Integrator(kind.value)

    def set_tvb(self, M: Real) -> None:
        """Sets the slope limiter's constant `M` >= 0, in density per length squared: it leaves
        alone a wave whose linear mode is within M dz^2. Infinity turns it off. Errors:
        Code.RANGE."""
        M = convert.real("M", M)
        Watch().run(lambda: failure_of(c.kershaw_set_tvb(self._pointer, M), None),
            self._has_callbacks())

    def set_cfl(self, factor: Real) -> None:
        """Scales the stable step by `factor` > 0; the default is 1, the paper's step. Above 1 only
        the part of the bound that is due to streaming grows, and the solution stays realizable: for
        odd k the limiter then guards one more point a cell, from this call on. The most that is
        allowed is 1 to 2.7, by k and the integrator (1.35 for SSPRK_10_4); a refusal's message
        names it. The linear closure without the slope limiter takes the longest stable step anyway,
        so that only factors below 1 change it. Errors: Code.RANGE."""
        factor = convert.real("factor", factor)
        Watch().run(lambda: failure_of(c.kershaw_set_cfl(self._pointer, factor), None),
            self._has_callbacks())

    def set_max_step(self, dt: Real) -> None:
        """Caps the stable step at `dt` > 0; the default is infinity. Errors: Code.RANGE."""
        dt = convert.real("dt", dt)
        Watch().run(lambda: failure_of(c.kershaw_set_max_step(self._pointer, dt), None),
            self._has_callbacks())

    def set_step_tolerance(self, tolerance: Real) -> None:
        """Lets implicit steps choose their own lengths, within the cap; 0, the default, turns that
        off. The `tolerance`, from 1e-10 to 0.1, bounds each step's estimated error in any cell,
        relative to the slab's largest density at that time; an error that fades before an advance
        ends may be four times as large. With SDIRK_2 the true error then grows by less than the
        tolerance each time the solution changes by a factor e; with BACKWARD_EULER, by about its
        square root. A step that misses is tried again shorter, and counted in Count.REJECTIONS.
        Callbacks are seen only at the stages, so cap the step below their shortest pulse. Explicit
        steps and step_by keep their lengths. Errors: Code.RANGE."""
        tolerance = convert.real("tolerance", tolerance)
        Watch().run(lambda: failure_of(c.kershaw_set_step_tolerance(self._pointer, tolerance),
            None), self._has_callbacks())

    def set_step_limit(self, steps: Whole) -> None:
        """Sets the most `steps` >= 1 that one call may take; the default is 100 million. An advance
        that would need more is refused with Code.LIMIT: at once, or as soon as a coefficient from a
        callback has shortened the step that far. Errors: Code.RANGE."""
        steps = convert.integer("steps", steps, 64)
        Watch().run(lambda: failure_of(c.kershaw_set_step_limit(self._pointer, steps), None),
            self._has_callbacks())

    def set_threads(self, threads: Whole) -> None:
        """Shares each stage among `threads` (1..1024) threads, with the same bits as on one, which
        is the default. It pays from about 10,000 cells. Callbacks stay on the calling thread. A
        forked child runs on one thread until it asks again. Errors: Code.RANGE."""
        threads = convert.integer("threads", threads, 32)
        Watch().run(lambda: failure_of(c.kershaw_set_threads(self._pointer, threads), None),
            self._has_callbacks())

    def set_path(self, path: Path | str) -> None:
        """Forces the Path `path`. Errors: Code.UNSUPPORTED above get_best_path."""
        path = convert.constant("path", path, Path)
        Watch().run(lambda: failure_of(c.kershaw_set_path(self._pointer, path), None),
            self._has_callbacks())

    def get_path(self) -> Path:
        """The vector path that this solver runs on."""
        path = c_int32()
        check(c.kershaw_get_path(self._pointer, byref(path)))
        return Path(path.value)

    def get_tally(self, which: Tally | str) -> float:
        """One Tally of the particle balance, in density times length, integrated since the last
        reset as the scheme integrates. To rounding, CONTENT = PLACED + SOURCE - ABSORBED +
        INFLOW_LEFT + INFLOW_RIGHT + REPAIRED. A group of a system adds TRANSFERRED_IN -
        TRANSFERRED_OUT + FISSION to that."""
        which = convert.constant("which", which, Tally)
        value = c_double()
        check(c.kershaw_get_tally(self._pointer, which, byref(value)))
        return value.value

    def get_absorbed(self) -> Array:
        """What each cell has absorbed since the last reset, one value a cell, in density times
        length: the values sum to Tally.ABSORBED. Divide by the cell's width for heating."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_get_absorbed")
        out = shapes.room((own_shape.cells,), np.float64)
        check(c.kershaw_get_absorbed(self._pointer, out.ctypes.data, shapes.count(out.size)),
            shapes)
        return convert.unboxed(out)

    def get_count(self, which: Count | str) -> int:
        """One Count since the last reset."""
        which = convert.constant("which", which, Count)
        value = c_int64()
        check(c.kershaw_get_count(self._pointer, which, byref(value)))
        return value.value

    def reset_tallies(self) -> None:
        """Starts the balance, the absorption per cell and the counts afresh. The solution is not
        affected."""
        Watch().run(lambda: failure_of(c.kershaw_reset_tallies(self._pointer), None),
            self._has_callbacks())

    def saved_size(self) -> int:
        """The exact size of a checkpoint of the solver as it is now. Any change may alter it."""
        bytes = c_int64()
        check(c.kershaw_saved_size(self._pointer, byref(bytes)))
        return bytes.value

    def save(self) -> bytes:
        """Writes a checkpoint into `buffer`, of exactly saved_size `bytes`. It holds everything but
        the callbacks and the threads, and opens on any machine and in every later release."""
        own_saved_size = self.saved_size()
        shapes = Shapes("kershaw_save")
        buffer = shapes.room((own_saved_size,), np.uint8)
        check(c.kershaw_save(self._pointer, buffer.ctypes.data, shapes.count(buffer.size)), shapes)
        return buffer.tobytes()

    @classmethod
    def load(cls, buffer: bytes | bytearray | memoryview) -> Self:
        """Makes a solver from a checkpoint; on the same vector path it goes on with the same bits.
        If the saved one had data or exchange callbacks, stepping returns Code.CALLBACK until each
        is set again or replaced. Errors: Code.CHECKPOINT."""
        shapes = Shapes("kershaw_load")
        octets = convert.octets(buffer)
        length = quotient(octets, ())
        shapes.check("buffer", octets, (length,))
        out = Pointer()
        check(c.kershaw_load(octets.ctypes.data, shapes.count(length), byref(out)), shapes)
        return cls.__new__(cls)._own(out)

    def save_file(self, path: FilePath) -> None:
        """As save, into the file `path`. It is written beside the old one and then renamed, so a
        failed write leaves an older file whole. Symbolic links are followed, and the older file's
        permissions and group are kept. Errors: Code.FILE, also for a read-only file."""
        path = convert.file_path(path)
        check(c.kershaw_save_file(self._pointer, path))

    @classmethod
    def load_file(cls, path: FilePath) -> Self:
        """As load, from the file `path`. Errors: Code.FILE, Code.CHECKPOINT."""
        path = convert.file_path(path)
        out = Pointer()
        check(c.kershaw_load_file(path, byref(out)))
        return cls.__new__(cls)._own(out)

    def get_state_size(self) -> int:
        """The length of a state vector, cells k bands (N+1). A state vector is the DG coefficients
        in Basis.CHEBYSHEV, or on bands in Basis.BANDS: get one with get_coefficients, and hand one
        back with set_coefficients."""
        len = c_int64()
        check(c.kershaw_get_state_size(self._pointer, byref(len)))
        return len.value

    def evaluate_rhs(self, terms: Terms | str, t: Real, state: ArrayLike) -> Array:
        """The time derivative of the state vector `state` at time `t`, from the Terms `terms`.
        `state` must be finite; if it is not realizable, the closure is that of a nearby boundary
        point. `rhs` has the same length and may be the same array. The solver's own solution, time
        and tallies stay. Errors: Code.VALUE, Code.TIME, Code.BREAKDOWN, Code.EXCHANGE, and those of
        the callbacks."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_evaluate_rhs")
        terms = convert.constant("terms", terms, Terms)
        t = convert.real("t", t)
        state = convert.reals("state", state)
        shapes.check("state", state, (own_shape.cells, own_shape.k,
            *point_axes(own_shape.N, own_bands)))
        rhs = shapes.room((own_shape.cells, own_shape.k, *point_axes(own_shape.N, own_bands)),
            np.float64)
        Watch().run(lambda: failure_of(c.kershaw_evaluate_rhs(self._pointer, terms, t,
            state.ctypes.data, rhs.ctypes.data, shapes.count(rhs.size)), shapes))
        return convert.unboxed(rhs)

    def apply_limiters(self, t: Real, state: ArrayLike) -> Array:
        """Applies the slope limiter, with the boundaries at time `t`, and then the realizability
        limiter to the state vector `state`, in place. Its cell means must be realizable, as they
        are after a step within get_euler_step. The solver's own solution, theta and tallies stay.
        Errors: Code.VALUE, Code.UNREALIZABLE, Code.TIME, Code.EXCHANGE, and those of an inflow
        callback."""
        own_shape = self.get_shape()
        own_bands = self.get_bands()
        shapes = Shapes("kershaw_apply_limiters")
        t = convert.real("t", t)
        state = convert.reals("state", state).copy()
        shapes.check("state", state, (own_shape.cells, own_shape.k,
            *point_axes(own_shape.N, own_bands)))
        Watch().run(lambda: failure_of(c.kershaw_apply_limiters(self._pointer, t, state.ctypes.data,
            shapes.count(state.size)), shapes))
        return convert.unboxed(state)

    def get_euler_step(self, terms: Terms | str, t: Real) -> float:
        """The longest forward-Euler step of the Terms `terms` at time `t` that keeps the cell means
        of a limited state realizable; infinity if any step does. An SSP method may take its
        coefficient times this. Errors: Code.TIME, those of the callbacks, and Code.UNSUPPORTED if
        the terms hold Laplace-Beltrami scattering, for which there is no such step."""
        terms = convert.constant("terms", terms, Terms)
        t = convert.real("t", t)
        dt = c_double()
        Watch().run(lambda: failure_of(c.kershaw_get_euler_step(self._pointer, terms, t, byref(dt)),
            None))
        return dt.value


class System(Handle):
    """Energy groups on one mesh, which scattering and fission couple."""

    _PREFIX = "kershaw_system_"

    def __init__(self, model: Solver, groups: Whole, materials: Whole) -> None:
        """Makes a system of `groups` (1..10000) energy groups, fastest first, with room for
        `materials` (1..10000000) materials. Every group starts as a copy of `model`, with fresh
        tallies; the model's monitor becomes the system's. The materials take the place of the
        model's absorption, scattering and phase function. All cells start with material 0, and each
        material in use must be set before the system steps or solves. Errors: Code.RANGE, and
        Code.UNSUPPORTED if the model is a part of a split slab or has Laplace-Beltrami
        scattering."""
        self._create(model, groups, materials)

    def _create(self, model: Solver, groups: Whole, materials: Whole) -> None:
        model = convert.instance("model", model, Solver)
        groups = convert.integer("groups", groups, 32)
        materials = convert.integer("materials", materials, 32)
        out = Pointer()
        check(c.kershaw_system_create(model._pointer, groups, materials, byref(out)))
        self._own(out, model)

    def clone(self) -> Self:
        """Makes an independent copy that goes on with the same bits. It has the same callbacks and
        contexts, and runs on one thread."""
        out = Pointer()
        check(c.kershaw_system_clone(self._pointer, byref(out)))
        return type(self).__new__(type(self))._own(out, self)

    def copy_from(self, other: System) -> None:
        """Overwrites `y` with `from`: a rollback, or a fresh snapshot. `y` keeps its own threads,
        and the groups that were borrowed from it stay valid. The numbers of groups, materials and
        cells, N and k must agree (Code.UNSUPPORTED)."""
        other = convert.instance("other", other, System)
        Watch().run(lambda: failure_of(c.kershaw_system_copy(self._pointer, other._pointer), None),
            self._has_callbacks())
        self._inherit(other)

    def get_shape(self) -> SystemShape:
        """The numbers of groups, of materials and of cells."""
        groups = c_int32()
        materials = c_int32()
        cells = c_int64()
        check(c.kershaw_system_get_shape(self._pointer, byref(groups), byref(materials),
            byref(cells)))
        return SystemShape(groups.value, materials.value, cells.value)

    def get_group(self, group: Whole) -> Solver:
        """Lends the solver of a `group`, counted from 0, until the system is destroyed. Everything
        may be read from it, and its speed, source, boundaries, solution and slope limiter may be
        set. Other changes, steps and destroy are refused with Code.UNSUPPORTED. Its solution is a
        density, so the flux is its speed times that. A clone or a checkpoint of it is a plain
        solver that scatters isotropically within the group. Errors: Code.RANGE."""
        group = convert.integer("group", group, 32)
        out = Pointer()
        check(c.kershaw_system_get_group(self._pointer, group, byref(out)))
        return Solver.__new__(Solver)._borrow(out, self)

    def is_busy(self) -> bool:
        """`busy` gets 1 if a call on the system or on one of its groups is under way, and else 0.
        During a call on the system, all its groups are busy too."""
        busy = c_int32()
        check(c.kershaw_system_is_busy(self._pointer, byref(busy)))
        return bool(busy.value)

    def set_material(self, material: Whole, total: ArrayLike, scatter: ArrayLike) -> None:
        """Sets the cross sections of a `material`, counted from 0, per length and between any two
        steps. `total` has one value a group, none negative. `scatter` is [order][from][to]: the
        Legendre moments of the transfers, without the factor 2l+1. Its length gives the number of
        orders, which may be 0; those beyond the model's unknowns in a point are left out. Transfers
        may be negative, or add up to more than the total, as with (n,2n). Errors: Code.RANGE;
        Code.VALUE, also for a moment that exceeds the one of order 0, as no kernel's does."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_set_material")
        material = convert.integer("material", material, 32)
        total = convert.reals("total", total)
        scatter = convert.reals("scatter", scatter)
        orders = quotient(scatter, (own_shape.groups, own_shape.groups))
        shapes.check("total", total, (own_shape.groups,))
        shapes.check("scatter", scatter, (orders, own_shape.groups, own_shape.groups))
        Watch().run(lambda: failure_of(c.kershaw_system_set_material(self._pointer, material,
            total.ctypes.data, shapes.count(total.size), scatter.ctypes.data,
            shapes.count(scatter.size)), shapes), self._has_callbacks())

    def set_fission(self, material: Whole, nu_sigma_f: ArrayLike, chi: ArrayLike) -> None:
        """Sets the fission of a `material`: `nu_sigma_f` per length and the spectrum `chi`, each
        with one value a group, none negative. `chi` must sum to 1 within 0.01, and is used as
        given. If `nu_sigma_f` is all zero there is none, as at first. Errors: Code.RANGE,
        Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_set_fission")
        material = convert.integer("material", material, 32)
        nu_sigma_f = convert.reals("nu_sigma_f", nu_sigma_f)
        chi = convert.reals("chi", chi)
        shapes.check("nu_sigma_f", nu_sigma_f, (own_shape.groups,))
        shapes.check("chi", chi, (own_shape.groups,))
        Watch().run(lambda: failure_of(c.kershaw_system_set_fission(self._pointer, material,
            nu_sigma_f.ctypes.data, shapes.count(nu_sigma_f.size), chi.ctypes.data,
            shapes.count(chi.size)), shapes), self._has_callbacks())

    def set_fission_matrix(self, material: Whole, nu_sigma_f: ArrayLike) -> None:
        """Sets the fission of a `material` whose spectrum depends on the group that causes it.
        `nu_sigma_f` is [from][to], per length and none negative; for one spectrum it would be
        nu_sigma_f[from] chi[to]. This call and system_set_fission each replace what the other has
        set. Errors: Code.RANGE, Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_set_fission_matrix")
        material = convert.integer("material", material, 32)
        nu_sigma_f = convert.reals("nu_sigma_f", nu_sigma_f)
        shapes.check("nu_sigma_f", nu_sigma_f, (own_shape.groups, own_shape.groups))
        Watch().run(lambda: failure_of(c.kershaw_system_set_fission_matrix(self._pointer, material,
            nu_sigma_f.ctypes.data, shapes.count(nu_sigma_f.size)), shapes), self._has_callbacks())

    def set_cell_materials(self, materials: ArrayLike) -> None:
        """Gives each cell one of the `materials`, counted from 0. Errors: Code.RANGE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_set_cell_materials")
        materials = convert.integers("materials", materials, 32)
        shapes.check("materials", materials, (own_shape.cells,))
        Watch().run(lambda: failure_of(c.kershaw_system_set_cell_materials(self._pointer,
            materials.ctypes.data, shapes.count(materials.size)), shapes), self._has_callbacks())

    def set_mesh(self, edges: ArrayLike) -> None:
        """As set_mesh, for all groups. The materials stay with their cells."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_set_mesh")
        edges = convert.reals("edges", edges)
        shapes.check("edges", edges, (own_shape.cells + 1,))
        Watch().run(lambda: failure_of(c.kershaw_system_set_mesh(self._pointer, edges.ctypes.data,
            shapes.count(edges.size)), shapes), self._has_callbacks())

    def solve_steady(self, tolerance: Real, *, progress: bool = False) -> float:
        """As solve_steady, for all groups under their sources and inflows, with fission as it is.
        The tolerance holds for each group's densities and currents. Errors, none of which changes
        anything: those of solve_steady, and Code.VALUE if a material in use has not been set, or if
        the system is critical or supercritical and has a source."""
        tolerance = convert.real("tolerance", tolerance)
        error = c_double(inf)
        Watch(Progress("solve_steady") if progress else None).run(
            lambda: failure_of(c.kershaw_system_solve_steady(self._pointer, tolerance,
            byref(error)), None, error))
        warn_of_miss(error.value, tolerance)
        return error.value

    def solve_criticality(self, tolerance: Real, *, progress: bool = False) -> float:
        """Finds the multiplication factor `k`, and leaves the fundamental mode in the groups. It is
        scaled so that fission, before the division by k, makes one particle in unit time in the
        whole slab. Sources and inflows are left out; mirrors and albedos count. Cells are
        subdivided as in solve_steady until k and each group's densities and currents meet the
        `tolerance`. Errors, none of which changes anything: those of solve_steady, and Code.VALUE
        if a material in use has not been set, or if there is no fission. Where that call would
        leave an error above the tolerance, this one returns Code.NOT_CONVERGED."""
        tolerance = convert.real("tolerance", tolerance)
        k = c_double()
        Watch(Progress("solve_criticality") if progress else None).run(
            lambda: failure_of(c.kershaw_system_solve_criticality(self._pointer, tolerance,
            byref(k)), None))
        return k.value

    def advance(self, t: Real, *, progress: bool = False) -> None:
        """As advance, for all groups together."""
        t = convert.real("t", t)
        Watch(Progress("advance", self.get_time(), t) if progress else None).run(
            lambda: failure_of(c.kershaw_system_advance(self._pointer, t), None))

    def step(self) -> None:
        """As step, for all groups together. Errors, here and in every call that steps a system:
        those of step; Code.VALUE if a material in use has not been set; Code.TIME if a
        supercritical region would more than double within an implicit stage, with the step that
        would do."""
        Watch().run(lambda: failure_of(c.kershaw_system_step(self._pointer), None))

    def step_by(self, dt: Real) -> None:
        """As step_by, for all groups together."""
        dt = convert.real("dt", dt)
        Watch().run(lambda: failure_of(c.kershaw_system_step_by(self._pointer, dt), None))

    def get_stable_step(self) -> float:
        """The step that system_step would take: the shortest of the groups' stable steps. Errors:
        Code.VALUE if a material in use has not been set."""
        dt = c_double()
        Watch().run(lambda: failure_of(c.kershaw_system_get_stable_step(self._pointer, byref(dt)),
            None))
        return dt.value

    def set_time(self, t: Real) -> None:
        """As set_time, for all groups. Ramps keep the time that they have left."""
        t = convert.real("t", t)
        Watch().run(lambda: failure_of(c.kershaw_system_set_time(self._pointer, t), None),
            self._has_callbacks())

    def get_time(self) -> float:
        """The time of all groups."""
        t = c_double()
        check(c.kershaw_system_get_time(self._pointer, byref(t)))
        return t.value

    def set_delayed(self, material: Whole, decay: ArrayLike, beta: ArrayLike,
        chi: ArrayLike) -> None:
        """Makes a part of a `material`'s fission delayed. `decay` has each family's decay constant,
        per time and positive; an empty one removes the families. `beta` is [family][from]: its
        share of nu_sigma_f in each group, none negative and together at most 1. `chi` is
        [family][to]: its spectrum, which must sum to 1 within 0.01. nu_sigma_f stays the total, and
        the fission's own spectrum is then the prompt one. Steady and criticality solves use the
        total spectrum, and leave the precursors in equilibrium; this call leaves them as they are,
        at first 0. Errors: Code.RANGE, Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_set_delayed")
        material = convert.integer("material", material, 32)
        decay = convert.reals("decay", decay)
        beta = convert.reals("beta", beta)
        chi = convert.reals("chi", chi)
        count = quotient(decay, ())
        shapes.check("decay", decay, (count,))
        shapes.check("beta", beta, (count, own_shape.groups))
        shapes.check("chi", chi, (count, own_shape.groups))
        Watch().run(lambda: failure_of(c.kershaw_system_set_delayed(self._pointer, material,
            decay.ctypes.data, shapes.count(decay.size), beta.ctypes.data, shapes.count(beta.size),
            chi.ctypes.data, shapes.count(chi.size)), shapes), self._has_callbacks())

    def start_critical(self, tolerance: Real, *, progress: bool = False) -> float:
        """Starts a transient from equilibrium. It finds `k` and the fundamental mode of the
        implicit steps' own equations, on the host's cells and to the `tolerance`, and leaves the
        mode in the groups with the precursors that it sustains. From then on all fission is divided
        by `k`, in every call and also where it is set later; a second start divides it further.
        system_get_production then sums to 1, unless thick cells undershoot. Sources and inflows are
        left out here, though not in the steps. A k that is off by e makes the power drift by about
        e / (sum of beta / decay) in unit time, so ask for about 1e-10. Errors, none of which
        changes anything: those of system_solve_criticality."""
        tolerance = convert.real("tolerance", tolerance)
        k = c_double()
        Watch(Progress("start_critical") if progress else None).run(
            lambda: failure_of(c.kershaw_system_start_critical(self._pointer, tolerance, byref(k)),
            None))
        return k.value

    def get_fission_divisor(self) -> float:
        """What all fission is divided by: 1 at first, and then the product of the starts' k."""
        k = c_double()
        check(c.kershaw_system_get_fission_divisor(self._pointer, byref(k)))
        return k.value

    def set_fission_divisor(self, k: Real) -> None:
        """Replaces that divisor by `k` > 0. 1 undoes the division, and dividing it by 1 + r
        multiplies all fission by 1 + r. Errors: Code.RANGE."""
        k = convert.real("k", k)
        Watch().run(lambda: failure_of(c.kershaw_system_set_fission_divisor(self._pointer, k),
            None), self._has_callbacks())

    def get_precursor_shape(self) -> PrecursorShape:
        """The number of `families` of precursors, and the `k` modes that each has in a cell. The
        first is the most that any material has, or that any cell still holds precursors of."""
        families = c_int32()
        k = c_int32()
        check(c.kershaw_system_get_precursor_shape(self._pointer, byref(families), byref(k)))
        return PrecursorShape(families.value, k.value)

    def get_precursors(self, layout: Layout | str = Layout.CELLS) -> Array:
        """The precursors' densities, [point][family], as cell means (Layout.CELLS) or at the nodes
        (Code.NODES). The nodes hold all that the system knows of them."""
        own_shape = self.get_shape()
        own_precursor_shape = self.get_precursor_shape()
        shapes = Shapes("kershaw_system_get_precursors")
        layout = convert.constant("layout", layout, Layout)
        out = shapes.room((*layout_axes(own_shape.cells, own_precursor_shape.k, layout),
            own_precursor_shape.families), np.float64)
        check(c.kershaw_system_get_precursors(self._pointer, layout, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def set_precursors(self, values: ArrayLike, layout: Layout | str | None = None) -> None:
        """Sets them, [point][family], in any Layout. They stay in their cells and decay as those
        cells' materials say; a step is refused (Code.VALUE) while a cell holds a family that its
        material lacks. Errors: Code.VALUE if a value is not finite, or with Kershaw's closure if a
        mean is negative."""
        own_shape = self.get_shape()
        own_precursor_shape = self.get_precursor_shape()
        shapes = Shapes("kershaw_system_set_precursors")
        values = convert.reals("values", values)
        layout = layout_of(layout, values.ndim - 1)
        shapes.check("values", values, (*layout_axes(own_shape.cells, own_precursor_shape.k,
            layout), own_precursor_shape.families))
        Watch().run(lambda: failure_of(c.kershaw_system_set_precursors(self._pointer, layout,
            values.ctypes.data, shapes.count(values.size)), shapes), self._has_callbacks())

    def ramp_material(self, material: Whole, t: Real, total: ArrayLike, scatter: ArrayLike) -> None:
        """As system_set_material, but the cross sections go linearly from their present values to
        these, which they reach at the time `t` and then keep. Every stage sees those of its own
        time, so steps keep their order, and all but system_step_by end a step at `t`. Setting the
        material, or another ramp, ends this one. Errors: also Code.TIME unless `t` is in the
        future, and Code.VALUE if the material has not been set."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_ramp_material")
        material = convert.integer("material", material, 32)
        t = convert.real("t", t)
        total = convert.reals("total", total)
        scatter = convert.reals("scatter", scatter)
        orders = quotient(scatter, (own_shape.groups, own_shape.groups))
        shapes.check("total", total, (own_shape.groups,))
        shapes.check("scatter", scatter, (orders, own_shape.groups, own_shape.groups))
        Watch().run(lambda: failure_of(c.kershaw_system_ramp_material(self._pointer, material, t,
            total.ctypes.data, shapes.count(total.size), scatter.ctypes.data,
            shapes.count(scatter.size)), shapes))

    def ramp_fission(self, material: Whole, t: Real, nu_sigma_f: ArrayLike, chi: ArrayLike) -> None:
        """As system_set_fission, but reached at `t` as in system_ramp_material."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_ramp_fission")
        material = convert.integer("material", material, 32)
        t = convert.real("t", t)
        nu_sigma_f = convert.reals("nu_sigma_f", nu_sigma_f)
        chi = convert.reals("chi", chi)
        shapes.check("nu_sigma_f", nu_sigma_f, (own_shape.groups,))
        shapes.check("chi", chi, (own_shape.groups,))
        Watch().run(lambda: failure_of(c.kershaw_system_ramp_fission(self._pointer, material, t,
            nu_sigma_f.ctypes.data, shapes.count(nu_sigma_f.size), chi.ctypes.data,
            shapes.count(chi.size)), shapes))

    def ramp_fission_matrix(self, material: Whole, t: Real, nu_sigma_f: ArrayLike) -> None:
        """As system_set_fission_matrix, but reached at `t` as in system_ramp_material."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_ramp_fission_matrix")
        material = convert.integer("material", material, 32)
        t = convert.real("t", t)
        nu_sigma_f = convert.reals("nu_sigma_f", nu_sigma_f)
        shapes.check("nu_sigma_f", nu_sigma_f, (own_shape.groups, own_shape.groups))
        Watch().run(lambda: failure_of(c.kershaw_system_ramp_fission_matrix(self._pointer, material,
            t, nu_sigma_f.ctypes.data, shapes.count(nu_sigma_f.size)), shapes))

    def differentiate_criticality(self, tolerance: Real, *, progress: bool = False) -> float:
        """Finds `k`, its adjoint mode and all its derivatives, for about the cost of two
        criticality solves to this `tolerance`. The groups' solutions stay as they are. The calls
        that follow read the results. Copies keep them; after a change of the problem, and in a
        system that was loaded from a checkpoint, there are none (Code.UNSUPPORTED). Errors: those
        of system_solve_criticality, and Code.UNSUPPORTED with Kershaw's closure."""
        tolerance = convert.real("tolerance", tolerance)
        k = c_double()
        Watch(Progress("differentiate_criticality") if progress else None).run(
            lambda: failure_of(c.kershaw_system_differentiate_criticality(self._pointer, tolerance,
            byref(k)), None))
        return k.value

    def differentiate_response(self, response: ArrayLike, tolerance: Real, *,
        progress: bool = False) -> float:
        """The same for a detector in the steady state. Its `value` is the integral of `response`
        times the scalar flux, summed over the groups. `response` is [group][cell], none negative,
        and is held fixed, as are the sources and inflows. Errors: those of system_solve_steady
        without `error`; Code.VALUE; Code.UNSUPPORTED with Kershaw's closure."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_differentiate_response")
        response = convert.reals("response", response)
        tolerance = convert.real("tolerance", tolerance)
        shapes.check("response", response, (own_shape.groups, own_shape.cells))
        value = c_double()
        Watch(Progress("differentiate_response") if progress else None).run(
            lambda: failure_of(c.kershaw_system_differentiate_response(self._pointer,
            response.ctypes.data, shapes.count(response.size), tolerance, byref(value)), shapes))
        return value.value

    def get_adjoint_value(self) -> float:
        """k or the response, as the adjoint solution gives it. The two agree to the tolerance."""
        value = c_double()
        check(c.kershaw_system_get_adjoint_value(self._pointer, byref(value)))
        return value.value

    def get_adjoint_fluxes(self) -> Array:
        """The adjoint flux, [group][cell]: the mean importance of a particle that starts there in
        any direction. For a response that is what the particle adds to it. For k it is scaled so
        that the mode's fission neutrons have a mean importance of 1."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_adjoint_fluxes")
        out = shapes.room((own_shape.groups, own_shape.cells), np.float64)
        check(c.kershaw_system_get_adjoint_fluxes(self._pointer, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_material_gradient(self, material: Whole, orders: Whole) -> MaterialGradient:
        """The derivatives by a `material`'s `total`, one value a group, and by its `scatter`,
        [order][from][to], also where that is 0. Each holds all other arguments of
        system_set_material fixed, so a total's is that of an added absorption. `orders` may be up
        to 2, or up to the most that a material in use was given. Errors: Code.RANGE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_material_gradient")
        material = convert.integer("material", material, 32)
        orders = convert.integer("orders", orders, 32)
        total = shapes.room((own_shape.groups,), np.float64)
        scatter = shapes.room((orders, own_shape.groups, own_shape.groups), np.float64)
        check(c.kershaw_system_get_material_gradient(self._pointer, material, shapes.count(orders),
            total.ctypes.data, shapes.count(total.size), scatter.ctypes.data,
            shapes.count(scatter.size)), shapes)
        return MaterialGradient(convert.unboxed(total), convert.unboxed(scatter))

    def get_fission_gradient(self, material: Whole) -> FissionGradient:
        """The derivatives by a `material`'s `nu_sigma_f` and `chi`, one value a group. Each holds
        all else fixed: the total, the delayed fractions, and the rest of chi, which is not scaled
        back to a sum of 1. Errors: Code.RANGE, and Code.UNSUPPORTED for a material that has a
        fission matrix or no fission."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_fission_gradient")
        material = convert.integer("material", material, 32)
        nu_sigma_f = shapes.room((own_shape.groups,), np.float64)
        chi = shapes.room((own_shape.groups,), np.float64)
        check(c.kershaw_system_get_fission_gradient(self._pointer, material, nu_sigma_f.ctypes.data,
            shapes.count(nu_sigma_f.size), chi.ctypes.data, shapes.count(chi.size)), shapes)
        return FissionGradient(convert.unboxed(nu_sigma_f), convert.unboxed(chi))

    def get_fission_matrix_gradient(self, material: Whole) -> Array:
        """The derivatives by the fission matrix, [from][to], of any `material`. Errors:
        Code.RANGE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_fission_matrix_gradient")
        material = convert.integer("material", material, 32)
        out = shapes.room((own_shape.groups, own_shape.groups), np.float64)
        check(c.kershaw_system_get_fission_matrix_gradient(self._pointer, material, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_density_gradient(self) -> Array:
        """The derivative by the logarithm of each material's density, which multiplies its total,
        its transfers and its nu_sigma_f."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_density_gradient")
        out = shapes.room((own_shape.materials,), np.float64)
        check(c.kershaw_system_get_density_gradient(self._pointer, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_point_kinetics(self) -> PointKinetics:
        """What point kinetics needs, weighted with the adjoint mode of k: each family's effective
        `beta` and `decay` constant, and the `generation_time`, which is the lifetime over k. Where
        materials differ, `decay` keeps the family's mean life, weighted with beta. Set the groups'
        speeds before you differentiate. Errors: Code.UNSUPPORTED after a response."""
        own_precursor_shape = self.get_precursor_shape()
        shapes = Shapes("kershaw_system_get_point_kinetics")
        beta = shapes.room((own_precursor_shape.families,), np.float64)
        decay = shapes.room((own_precursor_shape.families,), np.float64)
        generation_time = c_double()
        check(c.kershaw_system_get_point_kinetics(self._pointer, beta.ctypes.data,
            shapes.count(beta.size), decay.ctypes.data, shapes.count(decay.size),
            byref(generation_time)), shapes)
        return PointKinetics(convert.unboxed(beta), convert.unboxed(decay), generation_time.value)

    def set_closure(self, kind: Closure | str) -> None:
        """As set_closure, for all groups."""
        kind = convert.constant("kind", kind, Closure)
        Watch().run(lambda: failure_of(c.kershaw_system_set_closure(self._pointer, kind), None),
            self._has_callbacks())

    def set_integrator(self, kind: Integrator | str) -> None:
        """As set_integrator, for all groups. Transfers and fission have the integrator's order.
        IMEX takes them explicitly, so the transfers out of a group bound its step."""
        kind = convert.constant("kind", kind, Integrator)
        Watch().run(lambda: failure_of(c.kershaw_system_set_integrator(self._pointer, kind), None),
            self._has_callbacks())

    def get_integrator(self) -> Integrator:
        """The integrator in use; never Integrator.DEFAULT."""
        kind = c_int32()
        check(c.kershaw_system_get_integrator(self._pointer, byref(kind)))
        return Integrator(kind.value)

    def set_cfl(self, factor: Real) -> None:
        """As set_cfl, for all groups."""
        factor = convert.real("factor", factor)
        Watch().run(lambda: failure_of(c.kershaw_system_set_cfl(self._pointer, factor), None),
            self._has_callbacks())

    def set_max_step(self, dt: Real) -> None:
        """As set_max_step, for all groups."""
        dt = convert.real("dt", dt)
        Watch().run(lambda: failure_of(c.kershaw_system_set_max_step(self._pointer, dt), None),
            self._has_callbacks())

    def set_step_tolerance(self, tolerance: Real) -> None:
        """As set_step_tolerance, for each group and for the emission of the precursors. A group
        whose flux and density are both below 1% of the largest is judged against that 1%. Steps
        also shorten where a supercritical region would be refused."""
        tolerance = convert.real("tolerance", tolerance)
        Watch().run(lambda: failure_of(c.kershaw_system_set_step_tolerance(self._pointer,
            tolerance), None), self._has_callbacks())

    def set_step_limit(self, steps: Whole) -> None:
        """As set_step_limit, for all groups."""
        steps = convert.integer("steps", steps, 64)
        Watch().run(lambda: failure_of(c.kershaw_system_set_step_limit(self._pointer, steps), None),
            self._has_callbacks())

    def set_threads(self, threads: Whole) -> None:
        """Shares the groups among `threads` (1..1024) threads, with the same bits as on one, which
        is the default. They share explicit stages, unless a group has a callback, and most of the
        work in large direct solves. Callbacks stay on the calling thread. Errors: Code.RANGE."""
        threads = convert.integer("threads", threads, 32)
        Watch().run(lambda: failure_of(c.kershaw_system_set_threads(self._pointer, threads), None),
            self._has_callbacks())

    def set_path(self, path: Path | str) -> None:
        """As set_path, for all groups."""
        path = convert.constant("path", path, Path)
        Watch().run(lambda: failure_of(c.kershaw_system_set_path(self._pointer, path), None),
            self._has_callbacks())

    def get_fluxes(self) -> Array:
        """The scalar flux, [group][cell]: each group's speed times its mean density in each
        cell."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_fluxes")
        out = shapes.room((own_shape.groups, own_shape.cells), np.float64)
        check(c.kershaw_system_get_fluxes(self._pointer, out.ctypes.data, shapes.count(out.size)),
            shapes)
        return convert.unboxed(out)

    def get_production(self) -> Array:
        """The particles that fission makes now, one value a cell, in density times length per time.
        After a criticality solve they sum to 1."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_production")
        out = shapes.room((own_shape.cells,), np.float64)
        check(c.kershaw_system_get_production(self._pointer, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_cell_reactions(self, response: ArrayLike) -> Array:
        """The rate of a reaction of the host's own, one value a cell: the integral over the cell of
        `response` times the scalar flux, summed over the groups. `response` is [material][group],
        and may be any finite cross section or weight. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_cell_reactions")
        response = convert.reals("response", response)
        shapes.check("response", response, (own_shape.materials, own_shape.groups))
        out = shapes.room((own_shape.cells,), np.float64)
        check(c.kershaw_system_get_cell_reactions(self._pointer, response.ctypes.data,
            shapes.count(response.size), out.ctypes.data, shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_material_reactions(self, response: ArrayLike) -> Array:
        """As system_get_cell_reactions, but [material][group]: summed over each material's cells,
        and not over the groups. A `response` of 1 gives each material's spectrum. `out` may be
        `response` itself. Errors: Code.VALUE."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_material_reactions")
        response = convert.reals("response", response)
        shapes.check("response", response, (own_shape.materials, own_shape.groups))
        out = shapes.room((own_shape.materials, own_shape.groups), np.float64)
        check(c.kershaw_system_get_material_reactions(self._pointer, response.ctypes.data,
            shapes.count(response.size), out.ctypes.data, shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_rates(self, which: Tally | str) -> Array:
        """How fast the Tally `which` grows now, one value a group, in density times length per
        time. It may be SOURCE, ABSORBED, INFLOW_LEFT, INFLOW_RIGHT, TRANSFERRED_IN, TRANSFERRED_OUT
        or FISSION. After a steady solve these balance in each group; after a criticality solve they
        do without SOURCE and with FISSION divided by k. Callbacks count with their last values.
        Errors: Code.CONSTANT, and Code.VALUE if a material in use has not been set."""
        own_shape = self.get_shape()
        shapes = Shapes("kershaw_system_get_rates")
        which = convert.constant("which", which, Tally)
        out = shapes.room((own_shape.groups,), np.float64)
        check(c.kershaw_system_get_rates(self._pointer, which, out.ctypes.data,
            shapes.count(out.size)), shapes)
        return convert.unboxed(out)

    def get_tally(self, which: Tally | str) -> float:
        """The sum of get_tally over the groups. TRANSFERRED_IN and TRANSFERRED_OUT then cancel,
        unless scattering multiplies particles."""
        which = convert.constant("which", which, Tally)
        value = c_double()
        check(c.kershaw_system_get_tally(self._pointer, which, byref(value)))
        return value.value

    def get_passes(self) -> int:
        """The passes over the groups in solves and implicit steps since the last reset. A pass
        solves each group at most once. For steps and the other counts, ask any group."""
        passes = c_int64()
        check(c.kershaw_system_get_passes(self._pointer, byref(passes)))
        return passes.value

    def reset_tallies(self) -> None:
        """As reset_tallies, for all groups and for the count of passes."""
        Watch().run(lambda: failure_of(c.kershaw_system_reset_tallies(self._pointer), None),
            self._has_callbacks())

    def saved_size(self) -> int:
        """The exact size of a checkpoint of the system as it is now. Any change may alter it."""
        bytes = c_int64()
        check(c.kershaw_system_saved_size(self._pointer, byref(bytes)))
        return bytes.value

    def save(self) -> bytes:
        """As save, for the materials and all groups, with system_saved_size `bytes`."""
        own_saved_size = self.saved_size()
        shapes = Shapes("kershaw_system_save")
        buffer = shapes.room((own_saved_size,), np.uint8)
        check(c.kershaw_system_save(self._pointer, buffer.ctypes.data, shapes.count(buffer.size)),
            shapes)
        return buffer.tobytes()

    @classmethod
    def load(cls, buffer: bytes | bytearray | memoryview) -> Self:
        """As load, from a checkpoint of a system. The groups' callbacks must be set again."""
        shapes = Shapes("kershaw_system_load")
        octets = convert.octets(buffer)
        length = quotient(octets, ())
        shapes.check("buffer", octets, (length,))
        out = Pointer()
        check(c.kershaw_system_load(octets.ctypes.data, shapes.count(length), byref(out)), shapes)
        return cls.__new__(cls)._own(out)

    def save_file(self, path: FilePath) -> None:
        """As save_file, for a system."""
        path = convert.file_path(path)
        check(c.kershaw_system_save_file(self._pointer, path))

    @classmethod
    def load_file(cls, path: FilePath) -> Self:
        """As system_load, from the file `path`. Errors: Code.FILE, Code.CHECKPOINT."""
        path = convert.file_path(path)
        out = Pointer()
        check(c.kershaw_system_load_file(path, byref(out)))
        return cls.__new__(cls)._own(out)


def advance_many(solvers: Iterable[Solver], t: Real, threads: Whole, *,
    progress: bool = False) -> None:
    """Advances `len` different `solvers` to the time `t`, shared among `threads` (1..1024)
    threads, each with the same bits as advance. Their callbacks run on those threads, which
    stay with the first solver until it is destroyed and have at least the stack of the host's
    own. One solver's failure does not stop the others: the call returns the first, and `codes`,
    unless None, gets each solver's own. Errors: Code.RANGE, and Code.UNSUPPORTED for a part of
    a split slab."""
    shapes = Shapes("kershaw_advance_many")
    solvers = [convert.instance("an entry of solvers", s, Solver) for s in solvers]
    t = convert.real("t", t)
    threads = convert.integer("threads", threads, 32)
    length = len(solvers)
    run_many("advance_many", solvers, lambda handles,
        codes: c.kershaw_advance_many(handles, shapes.count(length), t, threads, codes), threads,
        progress, shapes)


def solve_steady_many(solvers: Iterable[Solver], tolerance: Real, threads: Whole, *,
    progress: bool = False) -> Array:
    """solve_steady for `len` different `solvers`, on `threads` threads, as advance_many
    advances them. `errors`, unless None, gets each solver's estimate, or infinity if it
    failed."""
    shapes = Shapes("kershaw_solve_steady_many")
    solvers = [convert.instance("an entry of solvers", s, Solver) for s in solvers]
    tolerance = convert.real("tolerance", tolerance)
    threads = convert.integer("threads", threads, 32)
    length = len(solvers)
    errors = shapes.room((length,), np.float64)
    run_many("solve_steady_many", solvers, lambda handles,
        codes: c.kershaw_solve_steady_many(handles, shapes.count(length), tolerance, threads,
        errors.ctypes.data, codes), threads, progress, shapes)
    warn_of_miss(convert.unboxed(errors), tolerance)
    return convert.unboxed(errors)


def solve_layers_many(solvers: Iterable[Solver], threads: Whole, *, progress: bool = False) -> None:
    """solve_layers for `len` different `solvers`, on `threads` threads, as advance_many
    advances them."""
    shapes = Shapes("kershaw_solve_layers_many")
    solvers = [convert.instance("an entry of solvers", s, Solver) for s in solvers]
    threads = convert.integer("threads", threads, 32)
    length = len(solvers)
    run_many("solve_layers_many", solvers, lambda handles,
        codes: c.kershaw_solve_layers_many(handles, shapes.count(length), threads, codes), threads,
        progress, shapes)


def grade_mesh(faces: ArrayLike, sigma: ArrayLike, cells: Whole) -> GradedMesh:
    """Makes a mesh of `cells` cells for set_mesh from `layers` layers, which lie between the
    layers + 1 rising `faces` and have the total cross sections `sigma`. Every face is one of
    the cells + 1 `edges`, and cells grow geometrically away from it. `cell_layers` gets each
    cell's layer, counted from 0. Allow two cells for each doubling from 0.05 to half a layer's
    optical depth. Errors: Code.RANGE, Code.VALUE."""
    shapes = Shapes("kershaw_grade_mesh")
    faces = convert.reals("faces", faces)
    sigma = convert.reals("sigma", sigma)
    cells = convert.integer("cells", cells, 64)
    layers = quotient(sigma, ())
    shapes.check("faces", faces, (layers + 1,))
    shapes.check("sigma", sigma, (layers,))
    edges = shapes.room((cells + 1,), np.float64)
    cell_layers = shapes.room((cells,), np.int32)
    check(c.kershaw_grade_mesh(shapes.count(layers), faces.ctypes.data, shapes.count(faces.size),
        sigma.ctypes.data, shapes.count(sigma.size), shapes.count(cells), edges.ctypes.data,
        shapes.count(edges.size), cell_layers.ctypes.data, shapes.count(cell_layers.size)), shapes)
    return GradedMesh(convert.unboxed(edges), convert.unboxed(cell_layers))


def integrate_planck(low: Real, high: Real, temperatures: ArrayLike) -> Array:
    """Integrates Planck's function from the wavenumber `low` to `high`, in 1 / cm, at each of
    the `temperatures`, in kelvin. `out` gets as many radiances, in W / (m^2 sr), and may be the
    same array. `high` may be infinite. Errors: Code.VALUE."""
    shapes = Shapes("kershaw_integrate_planck")
    low = convert.real("low", low)
    high = convert.real("high", high)
    temperatures = convert.reals("temperatures", temperatures)
    points = batch_axes(temperatures, ())
    shapes.check("temperatures", temperatures, points)
    out = shapes.room(points, np.float64)
    check(c.kershaw_integrate_planck(low, high, temperatures.ctypes.data,
        shapes.count(temperatures.size), out.ctypes.data, shapes.count(out.size)), shapes)
    return convert.unboxed(out)


def close_moments(N: Whole, basis: Basis | str, moments: ArrayLike) -> Array:
    """The closure K_N. In: `moments`, [point][N+1]. Out: `next`, moment N+1 of the same basis,
    one value a point. Errors, here and in the calls below: Code.RANGE, Code.VALUE,
    Code.UNREALIZABLE, and Code.CONSTANT for Basis.DENSITY unless the call says otherwise."""
    shapes = Shapes("kershaw_close_moments")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    points = batch_axes(moments, width(N))
    shapes.check("moments", moments, (*points, *width(N)))
    next = shapes.room(points, np.float64)
    check(c.kershaw_close_moments(N, basis, moments.ctypes.data, shapes.count(prod(points)),
        next.ctypes.data), shapes)
    return convert.unboxed(next)


def compute_bounds(N: Whole, basis: Basis | str, moments: ArrayLike) -> Bounds:
    """The `lower` and `upper` bounds that realizability puts on moment N+1, each one value a
    point."""
    shapes = Shapes("kershaw_compute_bounds")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    points = batch_axes(moments, width(N))
    shapes.check("moments", moments, (*points, *width(N)))
    lower = shapes.room(points, np.float64)
    upper = shapes.room(points, np.float64)
    check(c.kershaw_compute_bounds(N, basis, moments.ctypes.data, shapes.count(prod(points)),
        lower.ctypes.data, upper.ctypes.data, shapes.count(upper.size)), shapes)
    return Bounds(convert.unboxed(lower), convert.unboxed(upper))


def compute_flux(N: Whole, basis: Basis | str, moments: ArrayLike) -> Array:
    """The closed `flux` at unit speed: the moments of mu psi in the same basis,
    [point][N+1]."""
    shapes = Shapes("kershaw_compute_flux")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    points = batch_axes(moments, width(N))
    shapes.check("moments", moments, (*points, *width(N)))
    flux = shapes.room((*points, *width(N)), np.float64)
    check(c.kershaw_compute_flux(N, basis, moments.ctypes.data, shapes.count(prod(points)),
        flux.ctypes.data, shapes.count(flux.size)), shapes)
    return convert.unboxed(flux)


def test_realizable(N: Whole, basis: Basis | str, moments: ArrayLike,
    tolerance: Real) -> NDArray[np.bool_]:
    """Sets each point's entry of `flags` to 1 if it is realizable to `tolerance` >= 0 times its
    density (1e-12 covers rounding), else to 0. Zero is realizable. Any finite moments are
    allowed."""
    shapes = Shapes("kershaw_test_realizable")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    tolerance = convert.real("tolerance", tolerance)
    points = batch_axes(moments, width(N))
    shapes.check("moments", moments, (*points, *width(N)))
    flags = shapes.room(points, np.int32)
    check(c.kershaw_test_realizable(N, basis, moments.ctypes.data, shapes.count(prod(points)),
        tolerance, flags.ctypes.data, shapes.count(flags.size)), shapes)
    return convert.unboxed(flags.astype(np.bool_))


def compute_theta(N: Whole, basis: Basis | str, means: ArrayLike, values: ArrayLike) -> Array:
    """The realizability limiter: for each point the smallest `theta` in [0,1], to 1e-9 and on
    the safe side, for which theta mean + (1 - theta) value is realizable. `means` and `values`
    are both [point][N+1]; the means must be realizable."""
    shapes = Shapes("kershaw_compute_theta")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    means = convert.reals("means", means)
    values = convert.reals("values", values)
    points = batch_axes(means, width(N))
    shapes.check("means", means, (*points, *width(N)))
    shapes.check("values", values, (*points, *width(N)))
    theta = shapes.room(points, np.float64)
    check(c.kershaw_compute_theta(N, basis, means.ctypes.data, values.ctypes.data,
        shapes.count(prod(points)), theta.ctypes.data, shapes.count(theta.size)), shapes)
    return convert.unboxed(theta)


def compute_wave_speeds(N: Whole, basis: Basis | str, moments: ArrayLike) -> Array:
    """The N+1 eigenvalues of the flux Jacobian at unit speed, ascending in [-1,1], as
    [point][N+1]. The eigenvector of a speed is the moments of a beam in that direction. Zero
    counts as isotropic."""
    shapes = Shapes("kershaw_compute_wave_speeds")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    points = batch_axes(moments, width(N))
    shapes.check("moments", moments, (*points, *width(N)))
    speeds = shapes.room((*points, *width(N)), np.float64)
    check(c.kershaw_compute_wave_speeds(N, basis, moments.ctypes.data, shapes.count(prod(points)),
        speeds.ctypes.data, shapes.count(speeds.size)), shapes)
    return convert.unboxed(speeds)


def convert_moments(N: Whole, basis: Basis | str, moments: ArrayLike,
    new_basis: Basis | str) -> Array:
    """Changes finite `moments`, realizable or not, from `basis` to `new_basis`. Either may be
    Basis.DENSITY."""
    shapes = Shapes("kershaw_convert_moments")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    new_basis = convert.constant("new_basis", new_basis, Basis)
    points = batch_axes(moments, width(N, basis))
    shapes.check("moments", moments, (*points, *width(N, basis)))
    out = shapes.room((*points, *width(N, new_basis)), np.float64)
    check(c.kershaw_convert_moments(N, basis, moments.ctypes.data, shapes.count(prod(points)),
        new_basis, out.ctypes.data, shapes.count(out.size)), shapes)
    return convert.unboxed(out)


def ordinates_from_moments(N: Whole, basis: Basis | str, moments: ArrayLike,
    directions: Whole) -> Ordinates:
    """Beams that have each point's moments and its closure: `directions` ascending `mu` in
    [-1,1], with `weights` >= 0 that sum to the density, both [point][direction]. `directions`
    must be at least (N+2)/2, rounded up, and at most 64."""
    shapes = Shapes("kershaw_ordinates_from_moments")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    moments = convert.reals("moments", moments)
    directions = convert.integer("directions", directions, 64)
    points = batch_axes(moments, width(N))
    shapes.check("moments", moments, (*points, *width(N)))
    mu = shapes.room((*points, directions), np.float64)
    weights = shapes.room((*points, directions), np.float64)
    check(c.kershaw_ordinates_from_moments(N, basis, moments.ctypes.data,
        shapes.count(prod(points)), shapes.count(directions), mu.ctypes.data, weights.ctypes.data,
        shapes.count(weights.size)), shapes)
    return Ordinates(convert.unboxed(mu), convert.unboxed(weights))


def moments_from_ordinates(N: Whole, basis: Basis | str, mu: ArrayLike, weights: ArrayLike,
    psi: ArrayLike) -> Array:
    """The moments of discrete ordinates. In: `directions` (1..4096) values each of `mu` in
    [-1,1] and of `weights` >= 0, and finite `psi` as [point][direction]. Out: `moments`,
    [point][moment], in any basis, Basis.DENSITY included."""
    shapes = Shapes("kershaw_moments_from_ordinates")
    N = convert.integer("N", N, 32)
    basis = convert.constant("basis", basis, Basis)
    mu = convert.reals("mu", mu)
    weights = convert.reals("weights", weights)
    psi = convert.reals("psi", psi)
    directions = quotient(mu, ())
    points = batch_axes(psi, (directions,))
    shapes.check("mu", mu, (directions,))
    shapes.check("weights", weights, (directions,))
    shapes.check("psi", psi, (*points, directions))
    moments = shapes.room((*points, *width(N, basis)), np.float64)
    check(c.kershaw_moments_from_ordinates(N, basis, mu.ctypes.data, weights.ctypes.data,
        shapes.count(directions), psi.ctypes.data, shapes.count(prod(points)), moments.ctypes.data,
        shapes.count(moments.size)), shapes)
    return convert.unboxed(moments)


def version() -> str:
    """The library's version as "major.minor.patch". The string is static."""
    return str(c.kershaw_version(), "utf-8")


def last_error() -> str:
    """The message of the calling thread's last failed call; "" before any, and never None. It
    is valid until that thread's next failure."""
    return str(c.kershaw_last_error(), "utf-8")


def last_error_index(which: Index | str) -> int:
    """The first cell, node or other Index `which` that the calling thread's last message names,
    counted from 0; or -1 if it names none. This call never fails, so it keeps the message."""
    which = convert.constant("which", which, Index)
    return int(c.kershaw_last_error_index(which))


def error_name(code: Code | str) -> str:
    """The name of `code`, such as "Code.LENGTH", or "unknown". The string is static."""
    code = convert.constant("code", code, Code)
    return str(c.kershaw_error_name(code), "utf-8")


def get_best_path() -> Path:
    """The vector path that new solvers and the calls without a handle use: the best that the
    processor has. The environment variable KERSHAW_PATH, set to a path's name before the first
    call, lowers it for the whole process."""
    path = c_int32()
    check(c.kershaw_get_best_path(byref(path)))
    return Path(path.value)


def path_name(path: Path | str) -> str:
    """"portable", "avx2" or "avx512" for a Path constant, or "unknown". The string is
    static."""
    path = convert.constant("path", path, Path)
    return str(c.kershaw_path_name(path), "utf-8")
