"""Races a sweep code for k and every group's flux in every cell, to 1e-3.

Each side takes the fastest of its settings that meets the error. Our time includes making the
system. Arguments such as 70,80 choose the groups and the cells.
"""

import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple, TypeVar

import kershaw
import peer
from reactor import WIDTHS, Mode, materials

ERROR = 1e-3
SIZES = ("70,80", "238,80", "70,1000", "238,1000")
REPEATS = 5
AnySettings = TypeVar("AnySettings")


class Settings(NamedTuple):
    N: int
    cuts: tuple[float, ...]
    tolerance: float


EXACT = Settings(4, (0, 0.02, 0.17, 1), 1e-4)
BANDS = ((3, (0, 0.12, 1)), (3, (0, 0.2, 1)), (2, (0, 0.2, 1)), (5, (0, 1)), (3, (0, 1)))


def solve(layers: list[kershaw.Material], cells: int, settings: Settings) -> Mode:
    start, (N, cuts, tolerance) = time.process_time(), settings
    slab = zip(layers, WIDTHS, strict=True)
    system = kershaw.layered_system(slab, left="reflective", cells=cells, N=N, k=1, cuts=cuts)
    k = system.solve_criticality(tolerance)
    return Mode(k, system.get_fluxes(), system.get_passes(), time.process_time() - start)


def fastest(
    run: Callable[[AnySettings], Mode], ladders: Iterable[list[AnySettings]], exact: Mode
) -> AnySettings:
    """Each ladder's tolerances tighten, until the error is met or the best time is passed."""
    best: tuple[float, AnySettings | None] = (float("inf"), None)
    for ladder in ladders:
        for settings in ladder:
            mode = run(settings)
            # Far from the error, it is the bands or the cells that fall short.
            if not (mode.seconds < 1.2 * best[0] and mode.error(exact) < 8 * ERROR):
                break
            if mode.error(exact) <= ERROR:
                seconds = min(mode.seconds, run(settings).seconds)
                best = min(best, (seconds, settings), key=lambda pair: pair[0])
                break
    assert best[1] is not None
    return best[1]


def _resident_megabytes(field: str) -> float:
    return int(Path("/proc/self/status").read_text().split(field)[1].split()[0]) / 1024


def megabytes(groups: int, cells: int, settings: Settings) -> float:
    """What a solve adds to the peak of a fresh process."""
    layers, before = materials(groups), _resident_megabytes("VmRSS:")
    solve(layers, cells, settings)
    return _resident_megabytes("VmHWM:") - before


def race(groups: int, cells: int) -> None:
    layers = materials(groups)
    ours, theirs = partial(solve, layers, cells), partial(peer.solve, layers, cells)
    exact = ours(EXACT)
    tolerances = (0.1, 0.05, 0.03, 0.02, 0.01, 0.005)
    own = fastest(ours, ([Settings(N, cuts, t) for t in tolerances] for N, cuts in BANDS), exact)
    choices = product((32, 16, 8), (1, 2) if cells > 200 else (3, 2, 1), (10, 20), (12, 24))
    ladders = ([peer.Settings(*choice, t) for t in (2e-4, 1e-4, 5e-5)] for choice in choices)
    peers = fastest(theirs, ladders, exact)
    runs = [(ours(own), theirs(peers)) for _ in range(REPEATS)]
    we, they = (min(side, key=lambda mode: mode.seconds) for side in zip(*runs, strict=True))
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        memory = fresh.submit(megabytes, groups, cells, own).result()
    print(f"{groups} groups, {2 * cells} cells: {we.seconds / they.seconds:.2f} of the peer's time")
    for name, mode, settings in (("ours", we, own), ("peer", they, peers)):
        figures = f"{mode.seconds:.3f} s, {mode.passes} passes, error {mode.error(exact):.1e}"
        print(f"  {name}: {figures}, {settings}")
    tenth = min(solve(layers, cells // 10, own).seconds for _ in range(REPEATS))
    print(f"  ours: {memory:.0f} MB; {we.seconds / tenth:.1f} times a tenth of the cells")
    asked = min(ours(own._replace(tolerance=ERROR)).seconds for _ in range(2))
    print(f"  ours at a tolerance of {ERROR}: {asked / they.seconds:.2f} of the peer's", flush=True)


if __name__ == "__main__":
    for size in sys.argv[1:] or SIZES:
        group_count, cell_count = map(int, size.split(","))
        race(group_count, cell_count // 2)
