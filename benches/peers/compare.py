"""Times kershaw against PyClaw on the K1 plane source, at an error no larger. Use run.sh."""

import argparse
import functools
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pyclaw_solver
import reference
from kershaw_solver import Kershaw
from plane_source import BINS, Array, Run
from search import MOST_CELLS, coarsest_mesh

PYCLAW_CELLS = (500, 2000)
SPACE_ORDERS = range(2, 8)
REPEATS = 7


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
    def error(k: int, cells: int) -> float:
        return kershaw.solve(k, cells).error(converged)

    peer = Entry("PyClaw WENO5", pyclaw_cells, functools.partial(pyclaw_solver.solve, pyclaw_cells))
    target = peer.solve().error(converged)
    meshes = {k: coarsest_mesh(functools.partial(error, k), target) for k in SPACE_ORDERS}
    entries = [peer] + [
        Entry(f"kershaw k = {k}", cells, functools.partial(kershaw.solve, k, cells))
        for k, cells in meshes.items()
        if cells is not None
    ]
    if len(entries) == 1:
        raise SystemExit(f"kershaw does not reach {target:.2e} within {MOST_CELLS} cells")

    times = median_seconds(entries)
    print(f"\n{'solver':<14}{'cells':>7}{'L1 error':>11}{'time (ms)':>12}{'speed-up':>10}")
    for entry, seconds in zip(entries, times, strict=True):
        print(
            f"{entry.name:<14}{entry.cells:>7}{entry.solve().error(converged):>11.2e}"
            f"{1e3 * seconds:>12.2f}{times[0] / seconds:>10.1f}"
            + ("  <- kershaw's fastest" if seconds == min(times[1:]) else "")
        )
    for k, cells in meshes.items():
        if cells is None:
            print(f"kershaw k = {k} does not reach this error within {MOST_CELLS} cells")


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
