"""The exception of any signal handler reaches the caller, and the handlers stay as they were."""

import signal
import subprocess
import sys
from collections.abc import Iterator
from types import FrameType

import kershaw
import numpy as np
import pytest
from kershaw import Solver

# Minutes of steps, and within the step limit.
FOREVER = 1e5


def time_out(number: int, frame: FrameType | None) -> None:
    raise TimeoutError(number)


@pytest.fixture(autouse=True)
def _alarm_times_out() -> Iterator[None]:
    numbers = [signal.SIGALRM, signal.SIGTERM]
    before = [signal.signal(number, time_out) for number in numbers]
    yield
    signal.setitimer(signal.ITIMER_REAL, 0)
    for number, handler in zip(numbers, before, strict=True):
        signal.signal(number, handler)


def ring_in(seconds: float) -> None:
    signal.setitimer(signal.ITIMER_REAL, seconds)


def run_program(program: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-c", "import kershaw, os, signal, sys, time\n" + program]
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=60)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("with_callback", [False, True])
def test_a_timeout_stops_every_solver(ring: Solver, threads: int, with_callback: bool) -> None:
    if with_callback:
        ring.set_scattering_callback(lambda t, z: z)
    solvers = [ring.clone() for _ in range(3)]
    with pytest.raises(TimeoutError):
        ring_in(0.02)
        kershaw.advance_many(solvers, FOREVER, threads)
    assert max(solver.get_time() for solver in solvers) < FOREVER
    assert solvers[0].get_moments() == pytest.approx(1)
    assert signal.getsignal(signal.SIGALRM) is time_out


def test_a_batch_systems_sigterm_ends_the_program_with_its_status() -> None:
    ended = run_program(f"""
import threading
signal.signal(signal.SIGTERM, lambda *_: sys.exit(43))
system = kershaw.System(kershaw.Solver(1, 1, 100), groups=1, materials=1)
system.set_material(0, [1], [[1]])
threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGTERM]).start()
system.advance({FOREVER})
""")
    assert (ended.returncode, ended.stderr) == (43, "")


def test_a_handler_that_a_callback_sets_is_heard_and_stays(ring: Solver) -> None:
    def arm(t: float, steps: int) -> None:
        if steps == 1:
            signal.signal(signal.SIGALRM, time_out)
            ring_in(0.02)

    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    ring.set_monitor(arm)
    with pytest.raises(TimeoutError):
        ring.advance(FOREVER)
    assert signal.getsignal(signal.SIGALRM) is time_out


def test_a_handler_that_returns_lets_the_run_go_on_and_may_resign(ring: Solver) -> None:
    signal.signal(signal.SIGTERM, lambda number, frame: signal.signal(number, signal.SIG_IGN))
    ring.set_monitor(lambda t, steps: signal.raise_signal(signal.SIGTERM))
    ring.advance(1)
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_IGN


def test_a_handler_that_c_has_set_outlasts_a_call() -> None:
    ended = run_program("""
import faulthandler
signal.signal(signal.SIGUSR1, lambda *_: None)
faulthandler.register(signal.SIGUSR1)
kershaw.Solver(1, 1, 2).advance(1)
signal.raise_signal(signal.SIGUSR1)
""")
    assert "most recent call first" in ended.stderr


def test_no_timeout_is_lost_while_solvers_and_callbacks_come_and_go() -> None:
    """A lost one would end the loop, and pytest would also see it as an unraisable exception."""
    for seconds in np.random.default_rng(1).uniform(1e-5, 2e-3, 500):
        with pytest.raises(TimeoutError):
            ring_in(seconds)
            for _ in range(1000):
                solver = Solver(3, 2, 200)
                solver.set_source_callback(lambda t, z: 1)
                solver.step()
                solver.set_source(0)
                solver.set_absorption(solver.get_moments())
                kershaw.light_layers([1, 2], 0.9, N=1, cuts=[0, 1])


def test_ctrl_c_does_not_wait_for_the_layers() -> None:
    """The whole job would take over ten times the processor time that is allowed here."""
    ended = run_program("""
import numpy as np
signal.signal(signal.SIGALRM, signal.default_int_handler)
began = time.process_time()
signal.setitimer(signal.ITIMER_REAL, 0.3)
try:
    kershaw.light_layers(np.ones(400), np.linspace(0.5, 1, 400), 0.8, N=31, cuts=[0, .1, .2, .5, 1])
except KeyboardInterrupt:
    print(time.process_time() - began, flush=True)
    os._exit(0)
""")
    assert float(ended.stdout) < 1
