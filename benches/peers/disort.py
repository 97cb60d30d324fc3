"""Times R and T to 1e-4 against CDISORT, with each side's fastest settings that reach it.

Usage: disort.py LIBKERSHAW_SO

CDISORT is timed on its solve alone, for fluxes only, with delta-M scaling and its arrays in place.
kershaw is timed from setting the layers to reading the currents, through ctypes.
"""

import ctypes
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from statistics import median

import nanodisort
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ERROR = 1e-4
ATMOSPHERES = 20
ROUNDS = 15
REFERENCE_STREAMS = 48
LAYOUT_CELLS = 1
CLOSURE_KERSHAW, CLOSURE_LINEAR = 0, 1


@dataclass
class Atmosphere:
    depth: Array
    albedo: Array
    g: Array
    cosine: float


@dataclass
class Prepared:
    """One atmosphere in one solver: `solve` is what is timed, and `result` gives R and T."""

    solve: Callable[[], object]
    result: Callable[[], Array]


@dataclass
class Setting:
    name: str
    prepare: Callable[[Atmosphere], Prepared]


def atmospheres(layers: int) -> list[Atmosphere]:
    random = np.random.default_rng(layers)
    return [
        Atmosphere(
            depth=0.003 ** random.uniform(size=layers),
            albedo=random.uniform(0.3, 1, layers),
            g=random.uniform(0, 0.85, layers),
            cosine=random.uniform(0.3, 0.9),
        )
        for _ in range(ATMOSPHERES)
    ]


def cdisort(streams: int) -> Setting:
    def prepare(air: Atmosphere) -> Prepared:
        state = nanodisort.DisortState()
        state.nstr, state.nmom, state.nlyr, state.ntau = streams, streams, len(air.depth), 2
        state.usrtau = state.lamber = state.onlyfl = state.quiet = True
        state.usrang = state.planck = state.intensity_correction = False
        state.allocate()
        state.dtauc, state.ssalb = air.depth, air.albedo
        state.pmom = np.asfortranarray(air.g ** np.arange(streams + 1)[:, None])
        state.utau = np.array([0, air.depth.sum() * (1 - 1e-14)])
        state.fbeam, state.umu0 = 1 / air.cosine, air.cosine
        return Prepared(
            state.solve, lambda: np.array([state.flup[0], state.rfldir[1] + state.rfldn[1]])
        )

    return Setting(f"{streams} streams", prepare)


def c_array(values: Iterable[float]) -> tuple["ctypes.Array[ctypes.c_double]", ctypes.c_int64]:
    numbers = list(values)
    return (ctypes.c_double * len(numbers))(*numbers), ctypes.c_int64(len(numbers))


def kershaw(library: ctypes.CDLL, order: int, cuts: list[float], closure: int) -> Setting:
    """With Kershaw's closure this is kershaw_solve_steady, and otherwise kershaw_solve_layers."""

    def check(code: int) -> None:
        if code:
            library.kershaw_last_error.restype = ctypes.c_char_p
            raise RuntimeError(library.kershaw_last_error().decode())

    def prepare(air: Atmosphere) -> Prepared:
        s, cells = ctypes.c_void_p(), ctypes.c_int64(len(air.depth))
        check(library.kershaw_create_banded(order, 1, cells, *c_array(cuts), ctypes.byref(s)))
        check(library.kershaw_set_closure(s, closure))
        edges = c_array([0, *np.cumsum(air.depth)])
        absorption, scattering, g = map(c_array, [1 - air.albedo, air.albedo, air.g])
        beam = ctypes.c_double(air.cosine), ctypes.c_double(1 / air.cosine)
        currents, tolerance = c_array([0] * (2 * cells.value + 2)), ctypes.c_double(3 * ERROR)

        def solve() -> None:
            check(
                library.kershaw_set_mesh(s, *edges)
                or library.kershaw_set_absorption(s, LAYOUT_CELLS, *absorption)
                or library.kershaw_set_scattering(s, LAYOUT_CELLS, *scattering)
                or library.kershaw_set_henyey_greenstein(s, LAYOUT_CELLS, *g)
                or library.kershaw_set_half_range_beam(s, 0, *beam)
                or (
                    library.kershaw_solve_layers(s)
                    if closure == CLOSURE_LINEAR
                    else library.kershaw_solve_steady(s, tolerance, None)
                )
                or library.kershaw_get_face_currents(s, *currents)
            )

        return Prepared(solve, lambda: np.array([currents[0][1], currents[0][-2]]))

    return Setting(f"N = {order}, cuts {cuts}", prepare)


def solved(setting: Setting, air: Atmosphere) -> Prepared:
    prepared = setting.prepare(air)
    prepared.solve()
    return prepared


def first_accurate(
    ladder: Iterable[Setting], airs: list[Atmosphere], exact: list[Array]
) -> tuple[str, list[Prepared]] | None:
    """The first of a rising series of settings that gets every atmosphere right."""
    for setting in ladder:
        runs, worst = [], 0.0
        for air, answer in zip(airs, exact, strict=True):
            runs.append(solved(setting, air))
            worst = max(worst, float(np.abs(runs[-1].result() - answer).max()))
            if worst > ERROR:
                break
        else:
            return f"{setting.name}: error {worst:.1e}", runs
    return None


def seconds(runs: list[Prepared]) -> float:
    """Of one solve, with warm caches."""
    total = 0.0
    for run in runs:
        run.solve()
        start = time.thread_time()
        run.solve()
        total += time.thread_time() - start
    return total / len(runs)


def median_seconds(entries: list[tuple[str, list[Prepared]]]) -> list[float]:
    """Times the named solvers in turns. solve_steady is slow, and gets only one."""
    times: list[list[float]] = [[] for _ in entries]
    for turn in range(ROUNDS):
        for samples, (name, runs) in zip(times, entries, strict=True):
            if turn == 0 or name != "solve_steady":
                samples.append(seconds(runs))
    return [median(samples) for samples in times]


def compare(library: ctypes.CDLL, layers: int) -> None:
    airs = atmospheres(layers)
    exact = [solved(cdisort(REFERENCE_STREAMS), air).result() for air in airs]
    ladders = [("CDISORT", [cdisort(streams) for streams in range(4, 34, 2)])]
    for name, closure in [("solve_layers", CLOSURE_LINEAR), ("solve_steady", CLOSURE_KERSHAW)]:
        for cuts in [0, 1.0], [0, 0.25, 1], [0, 0.5, 1]:
            ladders.append(
                (name, [kershaw(library, order, cuts, closure) for order in range(1, 8)])
            )
    found = [
        (name, *hit) for name, ladder in ladders if (hit := first_accurate(ladder, airs, exact))
    ]
    costs = median_seconds([(name, runs) for name, _, runs in found])
    best: dict[str, tuple[float, str]] = {}
    for cost, (name, setting, _) in zip(costs, found, strict=True):
        entry = (cost, setting)
        best[name] = min(best.get(name, entry), entry)
    print(f"{ATMOSPHERES} atmospheres of {layers} layer{'s' * (layers > 1)}")
    for name, (cost, setting) in best.items():
        print(f"  {name:12} {1e6 * cost:9.1f} us {cost / best['CDISORT'][0]:7.2f}  {setting}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for count in 1, 60:
        compare(ctypes.CDLL(sys.argv[1]), count)
