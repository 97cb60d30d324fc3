"""kernel.c in its two precisions. The gap between their answers shows the reference's error."""

import ctypes
import math
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Real = type[np.floating[Any]]

ROUGH: Real = np.float64
SHARP: Real = np.longdouble
FOLDER = Path(os.environ.get("BUILD", Path(__file__).parents[2] / "build")) / "differential"
SLICE_NORM = 1 / 32


@cache
def _kernel(is_rough: bool) -> ctypes.CDLL:
    if np.finfo(SHARP).eps > np.finfo(ROUGH).eps / 2000:
        raise RuntimeError("the reference needs a long double that is longer than a double")
    return ctypes.CDLL(str(FOLDER / ("rough.so" if is_rough else "sharp.so")))


def _address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class Factors:
    """The LU factors of a matrix, which they overwrite."""

    def __init__(self, matrix: Array) -> None:
        self._lu = np.ascontiguousarray(matrix)
        self._kernel = _kernel(matrix.dtype == ROUGH)
        self.positive = bool(self._kernel.factor(len(matrix), _address(self._lu)))

    @property
    def has_positive_determinant(self) -> bool:
        return bool((self._lu.diagonal() < 0).sum() % 2 == 0)

    def solve(self, right_sides: Array) -> Array:
        n = len(self._lu)
        x = np.array(right_sides, self._lu.dtype, order="C")
        self._kernel.substitute(n, _address(self._lu), x.size // n, _address(x))
        return x


@dataclass(frozen=True)
class Response:
    """What a symmetric cell makes of the currents that enter it."""

    reflection: Array
    transmission: Array
    mean_flux: Array


def respond(rates: Array, fluxes: Array, norm: float) -> Response | None:
    """A uniform layer's response by doubling, or None if it is supercritical by itself.

    `rates` is [loss, back] times the width, `norm` bounds it, and `fluxes` has the flux in each
    group of each unit current.
    """
    doublings = math.ceil(math.log2(max(norm / SLICE_NORM, 1)))
    thin = np.ascontiguousarray(rates / 2.0**doublings)
    response, mean = np.empty_like(thin), np.array(fluxes, thin.dtype, order="C")
    groups, n = mean.shape
    subcritical = _kernel(thin.dtype == ROUGH).respond(
        n, groups, doublings, _address(thin), _address(response), _address(mean)
    )
    return Response(response[0], response[1], mean) if subcritical else None
