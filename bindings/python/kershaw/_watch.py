"""Carries exceptions of callbacks and signal handlers past the library, which cannot unwind."""

import atexit
import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import TypeVar

from ._errors import Error
from ._progress import Progress
from ._signals import Shield

Result = TypeVar("Result")

_under_way: list["Watch"] = []
_exiting = threading.Event()


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class Watch:
    """Lasts for one call that may run callbacks, and keeps the first exception that it must raise.

    `pooled` are the contexts that the call may run on threads other than the caller's."""

    def __init__(self, progress: Progress | None = None, pooled: Collection[object] = ()) -> None:
        self.progress, self.pooled = progress, pooled
        self.thread = threading.get_ident()
        self.exception: BaseException | None = None
        # Whether the whole call is to stop, and not only the solver whose callback failed.
        self.interrupted = False
        self._in_callback = False
        self._shield: Shield | None = None
        self._signalled: BaseException | None = None

    def receive(self, exception: BaseException) -> None:
        if exception is self._signalled or not isinstance(exception, Exception):
            self.interrupt(exception)
        elif self.exception is None:
            self.exception = exception

    def interrupt(self, exception: BaseException) -> None:
        self.exception, self.interrupted = exception, True

    def as_host(self, callback: Callable[[], Result]) -> Result:
        """Runs the user's code, in which signals act as they always do. It may set handlers."""
        if threading.get_ident() != self.thread:
            return callback()
        self._in_callback = True
        try:
            return callback()
        finally:
            try:
                if self._shield:
                    self._shield.cover()
            finally:
                self._in_callback = False

    def _catch_signal(self, exception: BaseException) -> None:
        if self._in_callback:
            self._signalled = exception
            raise exception
        if exception is not self.exception:
            exception.__context__ = exception.__context__ or self.exception
        self.interrupt(exception)

    def _beside(self, call: Callable[[], Error | None]) -> Error | None:
        """Only the main thread sees signals, so it must not sleep in the library's pool."""
        outcome: list[Error | None] = []
        done = threading.Event()

        def work() -> None:
            try:
                outcome.append(call())
            except BaseException as exception:  # noqa: BLE001 - raised again after the C call
                self.interrupt(exception)
            done.set()

        threading.Thread(target=work, name="kershaw").start()
        while not done.is_set():
            try:
                done.wait()
            except BaseException as exception:  # noqa: BLE001 - raised again after the C call
                self.interrupt(exception)
        return outcome[0] if outcome else None

    def run(self, call: Callable[[], Error | None], interruptible: bool = True) -> None:
        """Makes a call that returns its failure, if any. Raises that, or what came before it.
        A call that can run no callback need not be `interruptible`."""
        if _exiting.is_set() and not _on_main_thread():
            raise SystemExit
        if interruptible and _on_main_thread():
            self._shield = Shield(self._catch_signal)
        try:
            _under_way.append(self)
            if self._shield:
                self._shield.cover()
            failure = self._beside(call) if self.pooled and _on_main_thread() else call()
        finally:
            _under_way.remove(self)
            if self._shield:
                self._shield.lower()
        exception, self.exception, self._signalled = self.exception or failure, None, None
        if self.progress:
            self.progress.finish(exception is None)
        try:
            if exception is not None:
                raise exception
        finally:
            # The traceback holds this frame; a cycle would keep the solver's memory.
            del exception, failure


def abandonably(job: Callable[[], Result]) -> Result:
    """Runs a long job on handles that nobody else has. The exception of a signal handler reaches
    the caller at once, and the job ends by itself: at its monitor's next call, or when done."""
    if not _on_main_thread():
        return job()
    outcome: Future[Result] = Future()

    def work() -> None:
        try:
            outcome.set_result(job())
        except BaseException as exception:  # noqa: BLE001 - raised again by the caller
            outcome.set_exception(exception)

    worker = threading.Thread(target=work, name="kershaw", daemon=True)
    worker.start()
    try:
        return outcome.result()
    finally:
        for watch in _under_way.copy():
            if watch.thread == worker.ident:
                watch.interrupt(SystemExit())


def watch_of(context: object) -> Watch:
    """The call that a callback belongs to: this thread's innermost, or else a pooled one."""
    watches, thread = _under_way[::-1], threading.get_ident()
    own = (watch for watch in watches if watch.thread == thread)
    pooled = (watch for watch in watches if context in watch.pooled)
    return next(own, None) or next(pooled, None) or Watch()


@atexit.register
def _stop_daemons() -> None:
    """A finishing interpreter kills a thread that calls back into it, which would abort the process
    from within the library."""
    _exiting.set()
    deadline = time.monotonic() + 2
    while _under_way and time.monotonic() < deadline:
        for watch in _under_way.copy():
            watch.interrupt(SystemExit())
        time.sleep(0.001)
