"""Python functions as the library's callbacks."""

import ctypes
import itertools
import time
import weakref
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _declarations
from ._constants import Code, Exchange
from ._conversions import Array, reals
from ._errors import error_for
from ._watch import watch_of

#: Gets the time and the positions, and returns the values there, as [point][moment].
DataCallback = Callable[[float, Array], ArrayLike]
#: Gets the time and the steps so far. A true result cancels the run.
MonitorCallback = Callable[[float, int], bool | np.bool_ | None]
#: Gets the operation and what to send, and returns what it received.
ExchangeCallback = Callable[[Exchange, Array], ArrayLike]


class Context:
    """One callback. C knows it by its number; the handles that may run it keep it alive, so that
    the garbage collector sees through a callback that refers to its own solver."""

    # No Python code runs when a context dies or is released, since a signal handler's exception
    # would be lost there. C only appends to `_released`.
    living: ClassVar[dict[int, "weakref.ref[Context]"]] = {}
    _released: ClassVar[list[int]] = []
    _numbers = itertools.count(1)

    def __init__(self, function: Callable[..., Any] | None, seconds: float = 0.0) -> None:
        if function is not None and not callable(function):
            raise TypeError(f"callback is {function!r}; it must be callable")
        self.function, self.seconds, self.last_call = function, seconds, time.monotonic()
        self.released = False
        self.number = next(self._numbers)
        self.living[self.number] = weakref.ref(self)

    @classmethod
    def numbered(cls, number: int) -> "Context":
        context = cls.living[number]()
        assert context is not None, "a handle keeps the callbacks that it may run"
        return context

    @classmethod
    def drop_released(cls) -> None:
        """Lets go of the functions that no handle has any more."""
        while cls._released:
            try:
                context = cls.living.pop(cls._released.pop())()
            except IndexError:  # Another thread took the last.
                return
            if context:
                context.function, context.released = None, True


def _view(address: int, length: int) -> Array:
    return np.asarray((ctypes.c_double * length).from_address(address))


def _run(number: int, body: Callable[[Any], object]) -> int:
    context = Context.numbered(number)
    watch = watch_of(context)
    try:
        return int(bool(watch.as_host(lambda: body(context.function))))
    except BaseException as exception:  # noqa: BLE001 - raised again after the C call
        watch.receive(exception)
        return 1


def _fill(values: Array, result: ArrayLike) -> None:
    """`values` is [point][moment]; one point's values stand for all."""
    given = reals("the callback's result", result)
    points, width = values.shape
    if given.size == values.size and (points == 1 or given.shape[0] == points or width == 1):
        values[:] = given.reshape(values.shape)
    elif given.size == width:
        values[:] = given.ravel()
    else:
        wanted = values.shape if width > 1 else (points,)
        message = f"the callback returned shape {given.shape}; it must be {wanted}"
        raise error_for(Code.LENGTH, message)


def _data(number: int, t: float, z: int, points: int, values: int, length: int) -> int:
    # The function gets a copy, which it may keep or change.
    positions, room = _view(z, points).copy(), _view(values, length).reshape(points, -1)
    return _run(number, lambda function: _fill(room, function(t, positions)))


def _exchange(number: int, operation: int, send: int, receive: int, length: int) -> int:
    sent, room = _view(send, length).copy(), _view(receive, length).reshape(1, -1)
    return _run(number, lambda function: _fill(room, function(Exchange(operation), sent)))


def _monitor(number: int, t: float, steps: int) -> int:
    """Every handle has this monitor, with or without the user's own, so that signals are seen."""
    context, now = Context.numbered(number), time.monotonic()
    watch = watch_of(context)
    is_due = context.function is not None and now - context.last_call >= context.seconds
    if is_due:
        context.last_call = now

    def look(function: MonitorCallback) -> object:
        if watch.progress:
            watch.progress.update(t, steps)
        return watch.interrupted or (is_due and function(t, steps))

    return _run(number, look)


ADAPTERS = {
    "data": _declarations.data_callback(_data),
    "exchange": _declarations.exchange_callback(_exchange),
    "monitor": _declarations.monitor_callback(_monitor),
    "release": _declarations.release_callback(Context._released.append),
}
