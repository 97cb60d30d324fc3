"""What the classes of handles share: ownership, copies, pickling, and making a call."""

import atexit
import ctypes
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from copy import deepcopy
from functools import partial
from operator import attrgetter
from typing import Any, ClassVar, Self

from ._callbacks import ADAPTERS, Context, MonitorCallback
from ._constants import Code
from ._conversions import Real, real
from ._errors import Error, NotConvergedError, error_for, last_failure
from ._library import c
from ._progress import Progress
from ._shapes import Shapes
from ._watch import Watch

# How often a long call looks for signals.
POLL_SECONDS = 0.05


def failure_of(
    code: int, shapes: Shapes | None = None, estimate: ctypes.c_double | None = None
) -> Error | None:
    error = None if code == Code.OK else shapes.failure(code) if shapes else last_failure(code)
    if estimate is not None and isinstance(error, NotConvergedError):
        error.distance = estimate.value
    Context.drop_released()
    return error


def check(code: int, shapes: Shapes | None = None) -> None:
    if code:
        raise shapes.failure(code) if shapes else last_failure(code)


class Pointer(ctypes.c_void_p):
    """A C handle. It ends with its last reference, so never during a call, nor before its loans."""

    # Neither runs any Python code, in which the interpreter would drop a signal's exception.
    destroy: Callable[[], object] = bool
    __del__ = property(attrgetter("destroy"))

    def __init__(self) -> None:
        super().__init__()
        self.lender: Pointer | None = None
        # Shared with the handles that it lends.
        self.contexts: set[Context] = set()

    def keep(self, contexts: Iterable[Context]) -> None:
        self.contexts.update(list(contexts))
        self.contexts.difference_update([old for old in list(self.contexts) if old.released])


# At the very end the release hook could no longer run.
atexit.register(delattr, Pointer, "__del__")


class Handle(ABC):
    #: What the names of its C calls start with.
    _PREFIX: ClassVar[str]
    __pointer: Pointer | None = None
    __monitor: tuple[float | None, MonitorCallback | None] = (None, None)

    @abstractmethod
    def clone(self) -> Self: ...

    @abstractmethod
    def save(self) -> bytes: ...

    @classmethod
    @abstractmethod
    def load(cls, buffer: bytes) -> Self: ...

    @property
    def _pointer(self) -> Pointer:
        if self.__pointer is None:
            raise error_for(Code.NULL, f"the {type(self).__name__.lower()} has been closed")
        return self.__pointer

    def _has_callbacks(self) -> bool:
        return any(context.function is not None for context in list(self._pointer.contexts))

    def _own(self, pointer: Pointer, *sources: "Handle") -> Self:
        pointer.destroy = partial(getattr(c, self._PREFIX + "destroy"), pointer.value)
        self.__pointer = pointer
        self._inherit(*sources)
        return self

    def _borrow(self, pointer: Pointer, lender: "Handle") -> Self:
        pointer.lender, pointer.contexts = lender._pointer, lender._pointer.contexts
        self.__pointer = pointer
        return self

    def _inherit(self, *sources: "Handle") -> None:
        """After a handle got callbacks from others. It gets a monitor with a clock of its own."""
        for source in sources:
            self._pointer.keep(source._pointer.contexts)
            self.__monitor = source.__monitor
        self.__set_monitor(*self.__monitor)

    def _attach(self, context: Context, call: Callable[[int], int], shapes: Shapes | None) -> None:
        self._pointer.keep([context])
        try:
            failure = failure_of(call(context.number), shapes)
        finally:
            c.kershaw_release_when_unused(context.number, ADAPTERS["release"])
            Context.drop_released()
        if failure:
            raise failure

    def __set_monitor(self, seconds: float | None, callback: MonitorCallback | None) -> None:
        if callback is not None and seconds is None:
            name, interval = "set_monitor", []
        else:
            name = "set_timed_monitor"
            interval = [POLL_SECONDS if seconds is None else min(seconds, POLL_SECONDS)]
        setter = getattr(c, self._PREFIX + name)
        self._attach(
            Context(callback, seconds or 0.0),
            lambda context: setter(self._pointer, *interval, ADAPTERS["monitor"], context),
            None,
        )
        self.__monitor = (seconds, callback)

    def set_monitor(self, callback: MonitorCallback | None) -> None:
        """Calls `callback(t, steps)` after each step of a long call; None removes it. If it returns
        a true value, the call raises CancelledError with that step completed."""
        self.__set_monitor(None, callback)

    def set_timed_monitor(self, seconds: Real, callback: MonitorCallback | None) -> None:
        """As set_monitor, but at most once in `seconds` of wall-clock time."""
        self.__set_monitor(real("seconds", seconds), callback)

    def close(self) -> None:
        """Frees it now, and not when the last reference goes. A call that is under way finishes."""
        self.__pointer = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __copy__(self) -> Self:
        copy = self.clone()
        vars(copy).update(self.__getstate__())
        return copy

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        copy = memo[id(self)] = self.clone()
        vars(copy).update(deepcopy(self.__getstate__(), memo))
        return copy

    def __getstate__(self) -> dict[str, Any]:
        """The attributes that a subclass or a user has added."""
        return {k: v for k, v in vars(self).items() if not k.startswith("_Handle__")}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).load, (self.save(),), self.__getstate__()


def run_many(
    name: str,
    solvers: list[Any],
    call: Callable[[Any, Any], int],
    threads: int,
    progress: bool,
    shapes: Shapes,
) -> None:
    """Makes a call on many solvers, which gets their pointers and room for their codes."""
    pointers = [solver._pointer for solver in solvers]
    codes = (ctypes.c_int32 * len(pointers))(*[-1] * len(pointers))

    def attempt() -> Error | None:
        failure = failure_of(call((ctypes.c_void_p * len(pointers))(*pointers), codes), shapes)
        if failure:
            failure.codes = tuple(Code(code) for code in codes if code >= 0)
        return failure

    pooled = {context for p in pointers for context in list(p.contexts)} if threads > 1 else ()
    Watch(Progress(name) if progress else None, pooled).run(attempt)
