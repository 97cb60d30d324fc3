"""Times columns against DisORT++ and CDISORT, in turns, in CPU time on one thread.

Our setters and getters are counted. The peers are timed on their solves alone, except in the last
rows, which are whole calls from numpy's arrays to numpy's arrays. KERSHAW_PATH picks our path.
"""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

import disortpp
import kershaw
import numpy as np
from kershaw import Array

from doubled_sky import Sky
from skies import (
    Case,
    Views,
    cdisort,
    cdisort_radiances,
    disortpp_fluxes,
    disortpp_radiances,
    ours,
)

ROUNDS = 15
RADIANCE_ERROR = 1e-3
Timed = tuple[Callable[[], object], int]


def cases(count: int, layers: int, terms: int) -> list[Case]:
    random = np.random.default_rng(layers)

    def sky() -> Sky:
        depth, albedo = 0.003 ** random.uniform(size=layers), random.uniform(0.3, 1, layers)
        legendre = random.uniform(0, 0.85, (layers, 1)) ** np.arange(terms)
        legendre[legendre < 1e-14], sun = 0, random.uniform(0.3, 0.9)
        return Sky(depth, albedo, legendre, np.zeros(layers + 1), sun, 1, ground_albedo=0.2)

    return [Case(sky()) for _ in range(count)]


def race(name: str, own: Timed, **peers: Timed) -> None:
    """Each is a job and its number of columns. A ratio is taken within a round."""

    def microseconds(job: Callable[[], object], columns: int) -> float:
        start = time.thread_time()
        job()
        return 1e6 * (time.thread_time() - start) / columns

    rounds = [[microseconds(*timed) for timed in (own, *peers.values())] for _ in range(ROUNDS)]
    ratio = median(min(times[1:]) / times[0] for times in rounds)
    times = zip(["kershaw", *peers], np.median(rounds, axis=0), strict=True)
    print(f"{name:42}", *(f"{who} {cost:8.2f} us " for who, cost in times), f"{ratio:5.1f} x")


def each(job: Callable[..., object], items: list[object]) -> Timed:
    return lambda: [job(item) for item in items], len(items)


def batch(all_cases: list[Case], streams: int, views: Views | None = None) -> Timed:
    names = "depth", "albedo", "legendre", "sun_cosine", "sun_flux", "ground_albedo"
    depth, albedo, legendre, cosine, flux, ground = (
        np.array([getattr(case.sky, name) for case in all_cases], float) for name in names
    )
    columns = kershaw.Columns(streams // 2 - 1, *depth.shape)

    def solve() -> Array:
        columns.set_layers(depth, albedo)
        columns.set_phase_series(legendre)
        columns.set_beam(cosine, flux)
        columns.set_ground(ground, 0)
        columns.solve()
        if views:
            return columns.get_radiances(0, views.cosines, views.azimuths)
        return columns.get_fluxes()

    return solve, len(all_cases)


def race_fluxes(layers: int, streams: int) -> None:
    skies = cases(1000 if layers > 1 else 10_000, layers, streams + 1)
    solver = disortpp.create_flux_solver(streams)
    configs = [disortpp_fluxes(case, streams) for case in skies[: len(skies) // 10]]
    assert abs(solver.solve(configs[0]).flux_up[0] - ours(skies[0], streams).upward[0]) < 1e-6
    name = f"Fluxes, {layers} layers, {streams} streams"
    race(name, batch(skies, streams), DisORTpp=each(solver.solve, configs))


def race_radiances(layers: int) -> None:
    """At the top, with each side's fewest streams that reach the error in all of a few skies."""
    skies = cases(64 if layers > 1 else 1024, layers, 128)
    views = Views(-np.linspace(0.2, 1, 5), np.linspace(0, np.pi, 5), [0])
    few, solver = skies[:8], disortpp.DisortSolver()
    right = [cdisort_radiances(case, 48, views)[0] for case in few]

    def fewest(radiances: Callable[[Case, int], Array]) -> int:
        def is_enough(streams: int) -> bool:
            found = np.array([radiances(case, streams) for case in few])
            return bool(np.abs(found / right - 1).max() < RADIANCE_ERROR)

        return next(filter(is_enough, range(4, 48, 2)))

    def by_us(case: Case, streams: int) -> Array:
        return np.asarray(np.asarray(ours(case, streams, views).radiance)[0])

    def by_disortpp(case: Case, streams: int) -> Array:
        result = solver.solve(disortpp_radiances(case, streams, views))
        return np.array(result.intensity[0])

    own, old = fewest(by_us), fewest(lambda case, n: cdisort_radiances(case, n, views)[0])
    new = fewest(by_disortpp)
    states = [cdisort(case, old, views) for case in few]
    configs = [disortpp_radiances(case, new, views) for case in few]
    # The peers may end the Fourier series early.
    for state, config in zip(states, configs, strict=True):
        state.accur = config.accuracy_fourier_series = RADIANCE_ERROR
    race(
        f"Radiances, {layers} layers, {own}, {new} and {old} streams",
        batch(skies, own, views),
        DisORTpp=each(solver.solve, configs),
        CDISORT=each(lambda state: state.solve(), states),
    )


def race_one_column(layers: int, streams: int) -> None:
    solver = disortpp.create_flux_solver(streams)

    def by_us(case: Case) -> object:
        sky, solve = case.sky, partial(kershaw.solve_columns, N=streams // 2 - 1)
        sun, ground = sky.sun_cosine, sky.ground_albedo
        return solve(
            sky.depth, sky.albedo, legendre=sky.legendre, sun_cosine=sun, ground_albedo=ground
        )

    def by_disortpp(case: Case) -> object:
        sky, config = case.sky, disortpp.DisortFluxConfig(layers, streams)
        config.allocate()
        config.delta_tau, config.single_scat_albedo = sky.depth.tolist(), sky.albedo.tolist()
        config.phase_function_moments = sky.legendre.tolist()
        config.direct_beam_flux, config.direct_beam_mu = sky.sun_flux, sky.sun_cosine
        config.surface_albedo = sky.ground_albedo
        result = solver.solve(config)
        return np.array([result.flux_direct_beam, result.flux_down, result.flux_up])

    skies: list[object] = [*cases(50, layers, streams + 1)]
    name = f"One column, {layers} layers, {streams} streams"
    race(name, each(by_us, skies), DisORTpp=each(by_disortpp, skies))


if __name__ == "__main__":
    print(f"Time for each column, on the path {kershaw.path_name(kershaw.get_best_path())}")
    for count in 60, 1:
        for number in 8, 16:
            race_fluxes(count, number)
    for count in 60, 1:
        race_radiances(count)
    for count in 60, 10, 1:
        for number in 8, 16:
            race_one_column(count, number)
