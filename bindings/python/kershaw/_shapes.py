"""The shapes of a call's arrays. A negative extent is one that the library will refuse."""

import operator
from itertools import accumulate
from math import prod
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._constants import MAX_MOMENT_ORDER, Basis, Code, Gradient, Layout
from ._conversions import constant
from ._errors import Error, error_for, last_failure

Axes = tuple[int, ...]


def point_axes(order: int, bands: int, basis: Basis | None = None) -> Axes:
    """Of a solver's point. Without a basis, it is a state vector's."""
    if basis is Basis.DENSITY:
        return ()
    by_band = bands > 1 if basis is None else basis is Basis.BANDS
    return (bands, order + 1) if by_band else (order + 1,)


def width(order: int, basis: Basis | None = None) -> Axes:
    """Of a point in a call without a solver."""
    if not 1 <= order <= MAX_MOMENT_ORDER:
        return (-1,)
    return () if basis is Basis.DENSITY else (order + 1,)


def layout_axes(cells: int, k: int, layout: Layout) -> Axes:
    return {Layout.UNIFORM: (), Layout.CELLS: (cells,), Layout.NODES: (cells, k + 1)}[layout]


def gradient_axes(layers: int, terms: int, which: Gradient) -> Axes:
    """Of one column."""
    if which is Gradient.PHASE and terms:
        return (layers, terms)
    if which in (Gradient.DEPTH, Gradient.ALBEDO, Gradient.PHASE):
        return (layers,)
    return (layers + 1,) if which is Gradient.EMISSION else ()


def layout_of(layout: Layout | str | None, axes: int) -> Layout:
    """The given layout, or else the one that has this many axes."""
    if layout is not None:
        return constant("layout", layout, Layout)
    return Layout.UNIFORM if axes <= 0 else Layout.CELLS if axes == 1 else Layout.NODES


def quotient(array: NDArray[Any], others: Axes) -> int:
    """Rounded up, so that a remainder shows as a wrong shape."""
    return -(-array.size // prod(others)) if prod(others) > 0 else 0


def last_extent(array: NDArray[Any]) -> int:
    return array.shape[-1] if array.ndim else 1


def batch_axes(array: NDArray[Any], point: Axes) -> Axes:
    """How an array arranges its points: in all its leading axes, or flat."""
    if array.ndim == 1 and point and array.shape != point:
        return (quotient(array, point),)
    return array.shape[: max(array.ndim - len(point), 0)]


def conforms(given: Axes, wanted: Axes) -> bool:
    """Whether the shapes agree, once neighbouring axes of `wanted` may be merged into one."""
    strides = {1, *accumulate(wanted, operator.mul)}
    return prod(given) == prod(wanted) and strides.issuperset(accumulate(given, operator.mul))


class Shapes:
    """Whether a call's arrays fit. If not, the library gets -1 for every count, so that it refuses
    the call itself and the other parts of a split slab hear of it."""

    def __init__(self, call: str) -> None:
        self.call, self.fits, self.complaint = call, True, ""

    def check(self, name: str, array: NDArray[Any], wanted: Axes) -> None:
        self.fits &= min(wanted, default=0) >= 0
        if self.fits and not conforms(array.shape, wanted):
            self.fits = False
            self.complaint = f"{self.call}: {name} has shape {array.shape}; it must be {wanted}"

    def check_shared(self, name: str, array: NDArray[Any], wanted: Axes) -> None:
        """The first axis may be left out, or be 1."""
        if array.shape not in (wanted[1:], (1, *wanted[1:])):
            self.check(name, array, wanted)

    def room(self, shape: Axes, dtype: DTypeLike = np.float64) -> NDArray[Any]:
        self.fits &= min(shape, default=0) >= 0
        try:
            return np.empty(shape if self.fits else 0, dtype)
        except (ValueError, MemoryError) as error:
            raise error_for(Code.MEMORY, f"{self.call}: no room for shape {shape}") from error

    def count(self, count: int) -> int:
        return count if self.fits else -1

    def failure(self, code: int) -> Error:
        if self.complaint and code in (Code.LENGTH, Code.RANGE):
            return error_for(Code.LENGTH, self.complaint)
        return last_failure(code)
