"""Stops a runaway solve, so that it cannot hold up the other problems."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTimeError(Exception):
    pass


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Of processor time. It acts as Ctrl-C, which every release of the package passes on."""
    expired = False

    def interrupt(*_: object) -> None:
        nonlocal expired
        expired = True
        signal.raise_signal(signal.SIGINT)

    # A shell's background jobs ignore Ctrl-C.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGINT, usual)
    except KeyboardInterrupt:
        if expired:
            raise OutOfTimeError(f"no answer after {seconds:g} s") from None
        raise
