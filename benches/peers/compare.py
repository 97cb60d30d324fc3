"""Times kershaw against PyClaw on the K1 plane source, at an error no larger. Use run.sh."""

import argparse
import functools
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pyclaw_solver
import reference
from kershaw_solver import INTEGRATOR_DEFAULT, INTEGRATOR_SSPRK_10_4, Kershaw
from plane_source import BINS, Array, Run
from search import MOST_CELLS, coarsest_mesh

PYCLAW_CELLS = (500, 2000)
# The defaults, then SSPRK(10,4), PyClaw's own integrator, which steps further for k >= 5.
SCHEMES = {f"kershaw k = {k}": (k, INTEGRATOR_DEFAULT, 1.0) for k in range(3, 8)} | {
    f"kershaw k = {k}, SSPRK(10,4), CFL {cfl}": (k, INTEGRATOR_SSPRK_10_4, cfl)
    for k in range(4, 8)
    for cfl in (1.0, 1.3)
    if (k, cfl) != (4, 1.0)
}
REPEATS = 11


@dataclass(frozen=True)
class Entry:
    name: str
    cells: int
    solve: Callable[[], Run]


def median_seconds(entries: list[Entry]) -> list[float]:
    """The entries take turns, so that a drift in the machine's speed touches them all alike."""
    rounds = [[entry.solve().seconds for entry in entries] for _ in range(REPEATS)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def compare(kershaw: Kershaw, pyclaw_cells: int, converged: Array) -> None:
    def error(name: str, cells: int) -> float:
        return kershaw.solve(*SCHEMES[name], cells).error(converged)

    peer = Entry("PyClaw WENO5", pyclaw_cells, functools.partial(pyclaw_solver.solve, pyclaw_cells))
    target = peer.solve().error(converged)
    meshes = {name: coarsest_mesh(functools.partial(error, name), target) for name in SCHEMES}
    entries = [peer] + [
        Entry(name, cells, functools.partial(kershaw.solve, *SCHEMES[name], cells))
        for name, cells in meshes.items()
        if cells is not None
    ]
    if len(entries) == 1:
        raise SystemExit(f"kershaw does not reach {target:.2e} within {MOST_CELLS} cells")

    times = median_seconds(entries)
    print(f"\n{'solver':<36}{'cells':>7}{'L1 error':>11}{'time (ms)':>12}{'speed-up':>10}")
    for entry, seconds in zip(entries, times, strict=True):
        print(
            f"{entry.name:<36}{entry.cells:>7}{entry.solve().error(converged):>11.2e}"
            f"{1e3 * seconds:>12.2f}{times[0] / seconds:>10.1f}"
            + ("  <- kershaw's fastest" if seconds == min(times[1:]) else "")
        )
    for name, cells in meshes.items():
        if cells is None:
            print(f"{name} does not reach this error within {MOST_CELLS} cells")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="libkershaw.so")
    parser.add_argument("cache", type=Path, help="a folder for the reference solution")
    arguments = parser.parse_args()

    kershaw = Kershaw(arguments.library)
    converged = reference.load_or_compute(arguments.cache)
    print(f"K1 plane source, one thread, medians of {REPEATS}; kershaw on {kershaw.vector_path()}.")
    print(f"Errors of u0's averages over {BINS} bins, against PyClaw on {reference.CELLS} cells.")
    for cells in PYCLAW_CELLS:
        compare(kershaw, cells, converged)


if __name__ == "__main__":
    main()
