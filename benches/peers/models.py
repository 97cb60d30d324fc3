"""Prints each model's error in R and T, against CDISORT.

Usage: models.py LIBKERSHAW_SO
"""

import ctypes
import sys

import numpy as np

from disort import (
    CLOSURE_KERSHAW,
    CLOSURE_LINEAR,
    REFERENCE_STREAMS,
    Array,
    Setting,
    atmospheres,
    cdisort,
    kershaw,
    solved,
)

LAYERS = 3
MODELS: list[tuple[int, list[float]]] = [(3, [0, 1]), (3, [0, 0.25, 1]), (7, [0, 0.25, 1])]


def answers(setting: Setting) -> Array:
    return np.array([solved(setting, air).result() for air in atmospheres(LAYERS)])


def print_row(library: ctypes.CDLL, name: str, closure: int, exact: Array) -> None:
    found = [answers(kershaw(library, order, cuts, closure)) for order, cuts in MODELS]
    errors = [np.abs(answer - exact).max(axis=1) for answer in found]
    columns = " | ".join(f"{np.median(error):.0e}, {error.max():.0e}" for error in errors)
    ratio = np.abs(found[1] - found[2]).max(axis=1) / errors[1]
    print(f"| {name} | {columns} | {ratio.min():.2f} to {ratio.max():.2f} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    reference = answers(cdisort(REFERENCE_STREAMS))
    print("| Median and largest error |", *(f"N = {n}, cuts {c} |" for n, c in MODELS), end=" ")
    print("Change from N = 3 to 7, over the error |")
    for call, kind in ("solve_steady", CLOSURE_KERSHAW), ("solve_layers", CLOSURE_LINEAR):
        print_row(ctypes.CDLL(sys.argv[1]), call, kind, reference)
