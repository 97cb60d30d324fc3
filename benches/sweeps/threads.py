"""Times the search for k in the reactor on one thread and on two, by the wall clock.

Arguments such as 70,80 choose the groups and the cells.
"""

import sys
import time

import kershaw
from race import ERROR, REPEATS, SIZES
from reactor import WIDTHS, materials


def seconds(layers: list[kershaw.Material], cells: int, threads: int) -> tuple[float, float]:
    """By the wall clock, and of the calling thread's work."""
    slab = zip(layers, WIDTHS, strict=True)
    system = kershaw.layered_system(slab, left="reflective", cells=cells // 2, k=1)
    system.set_threads(threads)
    wall, own = time.perf_counter(), time.thread_time()
    system.solve_criticality(ERROR)
    return time.perf_counter() - wall, time.thread_time() - own


if __name__ == "__main__":
    for size in sys.argv[1:] or SIZES:
        groups, cells = map(int, size.split(","))
        layers = materials(groups)
        runs = [seconds(layers, cells, 1) + seconds(layers, cells, 2) for _ in range(REPEATS)]
        one, work, two, left = map(min, zip(*runs, strict=True))
        print(
            f"{groups} groups, {cells} cells: {one:.3f} s on one thread, {one / two:.2f} times as "
            f"fast on two; the calling thread keeps {left / work:.0%} of its work",
            flush=True,
        )
