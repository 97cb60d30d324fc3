"""Python's values, as the numbers and arrays that C takes."""

import errno
import operator
import os
from collections.abc import Sequence
from enum import IntEnum
from typing import Any, SupportsFloat, SupportsIndex, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._constants import Code
from ._errors import error_for

Array = NDArray[np.float64]
FilePath = str | bytes | os.PathLike[str] | os.PathLike[bytes]
#: One number: Python's, numpy's, or an array with no axes.
Real = float | SupportsFloat
Whole = int | SupportsIndex
DOUBLE = np.dtype(np.float64)
Constant = TypeVar("Constant", bound=IntEnum)


def _item(name: str, value: object) -> object:
    """What an array with no axes holds, whichever package it is from."""
    if not hasattr(value, "__array__") or np.shape(cast(ArrayLike, value)):
        return value
    _refuse_masks(name, value)
    return np.asarray(value).item()


def integer(name: str, value: object, bits: int) -> int:
    """Saturates, so that a huge value is refused and does not wrap to a valid one."""
    most = (1 << bits - 1) - 1
    if type(value) is int and -most <= value <= most:
        return value
    value = _item(name, value)
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} is {value!r}; it must be a whole number")
    return max(-most, min(operator.index(value), most))


def real(name: str, value: Real | ArrayLike) -> float:
    if isinstance(value, float | int):
        return float(value)
    array = reals(name, cast(ArrayLike, value))
    if array.size != 1:
        raise TypeError(f"{name} has shape {array.shape}; it must be one number")
    return array.item()


def constant(name: str, value: object, family: type[Constant]) -> Constant:
    """Takes a member of the family, its name in any case, or its number."""
    if isinstance(value, family):
        return value
    value = _item(name, value)
    if isinstance(value, str):
        value = family.__members__.get(value.upper().replace("-", "_").replace(" ", "_"), value)
    # A member of another family would pass for its number.
    is_foreign = isinstance(value, IntEnum) and not isinstance(value, family)
    if not is_foreign and isinstance(value, int | np.integer) and value in list(family):
        return family(int(value))
    choices = ", ".join(repr(member.name.lower()) for member in family)
    message = f"{name} is {value!r}; it must be a kershaw.{family.__name__} or one of {choices}"
    raise error_for(Code.CONSTANT, message)


def _has_masked_entries(values: object, levels: int = 8) -> bool:
    """numpy drops the masks of the arrays in a list, and of one that `__array__` returns."""
    if type(values) in (float, int) or (type(values) is np.ndarray and values.dtype != object):
        return False
    if hasattr(values, "__array__"):
        array = np.asanyarray(values)
        if type(array) is not np.ndarray and np.ma.is_masked(array):
            return True
        values = list(array.flat) if array.dtype == object else ()
    if levels == 0 or not isinstance(values, Sequence) or isinstance(values, str | memoryview):
        return False
    if all(issubclass(kind, float | int | np.generic) for kind in set(map(type, values))):
        return False
    return any(_has_masked_entries(entry, levels - 1) for entry in values)


def _refuse_masks(name: str, values: object) -> None:
    if _has_masked_entries(values):
        raise error_for(Code.VALUE, f"{name} has masked entries")


def reals(name: str, values: ArrayLike) -> Array:
    """A contiguous array of doubles; a copy only if `values` is not one already."""
    # The usual inputs first, since the checks below take microseconds.
    if type(values) is np.ndarray and values.dtype is DOUBLE and values.flags.carray:
        return values
    if isinstance(values, float) or type(values) is int:
        return np.array(float(values))
    _refuse_masks(name, values)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise error_for(Code.LENGTH, f"{name} is not a rectangular array") from error
    if values is None or array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    array = np.asarray(array, np.float64, order="C")
    return array if array.flags.aligned else array.copy()


def integers(name: str, values: ArrayLike, bits: int) -> NDArray[Any]:
    array = reals(name, values)
    if not np.array_equal(array, np.floor(array)):
        raise TypeError(f"{name} must hold whole numbers")
    most = 2 ** min(bits - 1, 53) - 1
    return np.array(np.clip(array, -most, most), f"int{bits}")


def octets(buffer: bytes | bytearray | memoryview) -> NDArray[np.uint8]:
    return np.frombuffer(buffer, np.uint8)


def file_path(path: FilePath) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise error_for(Code.FILE, f"the path holds a NUL (os error {errno.EINVAL})")
    return encoded


Values = TypeVar("Values", bound=NDArray[Any])


def unboxed(array: Values) -> Values:
    """As numpy's own functions do, gives a number for an array with no axes."""
    return array if array.ndim else cast(Values, array[()])


Instance = TypeVar("Instance")


def instance(name: str, value: object, kind: type[Instance]) -> Instance:
    """C cannot tell one kind of handle from another."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} is {value!r}; it must be a kershaw.{kind.__name__}")
    return value
