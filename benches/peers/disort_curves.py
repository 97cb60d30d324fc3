"""Prints the error in R and T against the time, for CDISORT and for kershaw, as CSV.

Usage: disort_curves.py LIBKERSHAW_SO
"""

import ctypes
import math
import sys

import numpy as np

from disort import (
    CLOSURE_KERSHAW,
    CLOSURE_LINEAR,
    REFERENCE_STREAMS,
    Setting,
    atmospheres,
    cdisort,
    kershaw,
    median_seconds,
    solved,
)


def candidates(library: ctypes.CDLL) -> list[tuple[str, Setting]]:
    found = [("CDISORT", cdisort(streams)) for streams in range(4, 26, 2)]
    for order in range(2, 12):
        found.append(("solve_layers", kershaw(library, order, [0, 1.0], CLOSURE_LINEAR)))
    for order in range(2, 8):
        found.append(("solve_steady", kershaw(library, order, [0, 1.0], CLOSURE_KERSHAW)))
    return found


def print_curves(library: ctypes.CDLL, layers: int) -> None:
    """Leaves out a setting if a quicker one of its solver is as accurate."""
    airs, settings = atmospheres(layers), candidates(library)
    exact = np.array([solved(cdisort(REFERENCE_STREAMS), air).result() for air in airs])
    entries = [(name, [solved(setting, air) for air in airs]) for name, setting in settings]
    points = [
        (name, cost, float(np.abs([run.result() for run in runs] - exact).max()))
        for (name, runs), cost in zip(entries, median_seconds(entries), strict=True)
    ]
    lowest: dict[str, float] = {}
    for name, cost, error in sorted(points):
        if error < lowest.get(name, math.inf):
            lowest[name] = error
            print(f"{layers},{name},{error:g},{1e3 * cost:g}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("layers,solver,error,ms")
    for count in 1, 60:
        print_curves(ctypes.CDLL(sys.argv[1]), count)
