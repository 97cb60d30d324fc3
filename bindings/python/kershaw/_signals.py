"""Keeps the exceptions of signal handlers out of the library's callbacks.

Python runs a handler as the next Python function begins. During a C call that is a callback, before
any `try` of its own, and ctypes would print the exception and drop it.
"""

import ctypes
import signal
from collections.abc import Callable
from types import FrameType

Handler = Callable[[int, FrameType | None], object]

_NUMBERS = sorted(map(int, signal.valid_signals()))
# The public functions try to make an enum of each handler, which would cost more than a step.
_plain = getattr(signal, "_signal", signal)
_sigaction = ctypes.PyDLL(None).sigaction
# Room for a `struct sigaction`, which is only handed back.
_Action = ctypes.c_uint64 * 32


def _replace(number: int, handler: Handler) -> None:
    """Python would also reset what the system knows: SA_RESTART, or a handler that C has set."""
    action = _Action()
    _sigaction(number, None, action)
    try:
        _plain.signal(number, handler)
    finally:
        _sigaction(number, action, None)


class Shield:
    """Hands each exception of a handler to `catch`, until it is lowered. For the main thread."""

    def __init__(self, catch: Callable[[BaseException], None]) -> None:
        self._catch: Callable[[BaseException], None] | None = catch
        self._covered: dict[int, tuple[Handler, Handler]] = {}
        self._seen: list[object] = []

    def cover(self) -> None:
        """Takes in the handlers that have been set since it was last called."""
        handlers = list(map(_plain.getsignal, _NUMBERS))
        if handlers == self._seen or self._catch is None:
            return
        for place, handler in enumerate(handlers):
            if callable(handler):
                handlers[place] = self._cover(_NUMBERS[place], handler)
        self._seen = handlers

    def _cover(self, number: int, handler: Handler) -> Handler:
        if number in self._covered and self._covered[number][1] is handler:
            return handler

        def shielded(number: int, frame: FrameType | None) -> None:
            try:
                handler(number, frame)
                self.cover()
            except BaseException as exception:
                if self._catch is None:
                    raise
                self._catch(exception)

        self._covered[number] = handler, shielded
        _replace(number, shielded)
        return shielded

    def lower(self) -> None:
        """A handler that the host has set in the meantime stays."""
        covered, self._catch, self._covered, self._seen = self._covered, None, {}, []
        for number, (handler, shielded) in covered.items():
            if _plain.getsignal(number) is shielded:
                _replace(number, handler)
