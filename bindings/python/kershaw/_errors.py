"""The library's error codes, as exceptions."""

import math
import os
import re
import warnings

import numpy as np
from numpy.typing import ArrayLike

from ._constants import Code, Index
from ._library import c

__all__ = [
    "CancelledError",
    "Error",
    "FileError",
    "InputError",
    "NotConvergedError",
    "OutOfMemoryError",
    "ToleranceWarning",
]


class Error(Exception):
    """A call failed. A refused call changed nothing; a failed step left the last completed one."""

    code: Code = Code.INTERNAL
    #: The cell, point or other place that the message names, as in `error.place[Index.CELL]`.
    place: dict[Index, int]
    #: After a call on many solvers, each one's own outcome; empty if none was started.
    codes: tuple[Code, ...] = ()


class InputError(Error, ValueError):
    """An argument, or what a callback returned, is not allowed."""


class CancelledError(Error):
    """The monitor stopped the run."""


class NotConvergedError(Error):
    """The tolerance was not met. `distance` is the last estimate of the error."""

    distance: float = math.inf


class FileError(Error, OSError):
    """A file could not be read or written. `errno` and `strerror` have the system's reason."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        if cause := re.search(r"\(os error (\d+)\)$", str(self)):
            self.errno = int(cause[1])
            self.strerror = os.strerror(self.errno)

    def __str__(self) -> str:
        # OSError would put the system's reason in place of the whole message.
        return str(self.args[0]) if len(self.args) == 1 else super().__str__()


class OutOfMemoryError(Error, MemoryError):
    """The library could not get memory or threads."""


class ToleranceWarning(RuntimeWarning):
    """A steady solve gave a usable answer that misses the tolerance."""


def warn_of_miss(errors: ArrayLike, tolerance: float) -> None:
    largest = np.max(errors, initial=0.0)
    if not largest <= tolerance:
        message = (
            f"the error is about {largest:.1e}, but the tolerance is {tolerance:g}; with Kershaw's "
            "closure take more bands or the linear one, and near criticality ask for less"
        )
        warnings.warn(message, ToleranceWarning, stacklevel=3)


_CLASSES: dict[Code, type[Error]] = {
    Code.RANGE: InputError,
    Code.LENGTH: InputError,
    Code.CONSTANT: InputError,
    Code.VALUE: InputError,
    Code.UNREALIZABLE: InputError,
    Code.TIME: InputError,
    Code.CHECKPOINT: InputError,
    Code.CANCELLED: CancelledError,
    Code.NOT_CONVERGED: NotConvergedError,
    Code.FILE: FileError,
    Code.MEMORY: OutOfMemoryError,
}


def error_for(code: Code, message: str) -> Error:
    error = _CLASSES.get(code, Error)(message)
    error.code, error.place = code, {}
    return error


def last_failure(code: int) -> Error:
    """The exception for a code that a C call has just returned on this thread."""
    error = error_for(Code(code), c.kershaw_last_error().decode(errors="replace"))
    positions = {index: c.kershaw_last_error_index(index) for index in Index}
    error.place = {index: position for index, position in positions.items() if position >= 0}
    return error
