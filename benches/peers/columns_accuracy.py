"""Compares columns with CDISORT on seeded skies, and fails if a promise of docs/columns.md does.

Usage: columns_accuracy.py [SKIES]
"""

import sys
from dataclasses import replace
from math import cos, radians

import disortpp
import numpy as np
from kershaw import Array

from doubled_sky import Doubling
from skies import (
    Case,
    Views,
    cdisort_fluxes,
    cdisort_radiances,
    disortpp_fluxes,
    ours,
    random_case,
)

STREAMS, MANY_STREAMS, TERMS = 16, 80, 200
AZIMUTHS = np.radians([0.0, 5, 20, 90, 180])
# Without heat, CDISORT drops all light that has crossed this absorbing depth.
CUT_OFF = 10
# Radiances below this share of a sky's largest count as that much, for the same reason.
FAINTEST = 1e-2


def flux_error(found: Array, right: Array) -> float:
    largest = max((right[0] + right[1]).max(), right[2].max())
    return float(np.abs(found[:3] - right[:3]).max() / largest)


def radiance_error(found: Array, right: Array) -> float:
    return float((np.abs(found - right) / np.maximum(right, FAINTEST * right.max())).max())


def errors_of(case: Case) -> list[float]:
    """Ours and CDISORT's: in fluxes and in radiances against many streams, and against doubling."""
    layers = len(case.sky.depth)
    cosines = np.array([0.99, 0.8, 0.55, 0.3, 0.16])
    if case.sky.sun_flux:
        cosines = np.sort([*cosines, max(case.sky.sun_cosine - 0.01, 0.15)])[::-1]
    views = Views(np.append(cosines, -cosines[::-1]), AZIMUTHS, sorted({0, layers // 2, layers}))
    if case.temperatures is None:
        absorbing = np.append(0, np.cumsum(case.sky.depth * (1 - case.sky.albedo)))
        views.levels = [level for level in views.levels if absorbing[level] < CUT_OFF]
    lit = ours(case, STREAMS, views)
    assert lit.radiance is not None
    fluxes = [np.array(lit[:3]), cdisort_fluxes(case, STREAMS)]
    radiances = [lit.radiance[views.levels], cdisort_radiances(case, STREAMS, views)]
    many = cdisort_fluxes(case, MANY_STREAMS), cdisort_radiances(case, MANY_STREAMS, views)
    exact = Doubling(case.sky, STREAMS).fluxes()
    return [
        *(flux_error(found, many[0]) for found in fluxes),
        *(radiance_error(found, many[1]) for found in radiances),
        *(flux_error(found, exact) for found in fluxes),
        flux_error(*fluxes),
    ]


def report(name: str, errors: Array, peers: Array, limit: float) -> bool:
    """Where we miss the limit, CDISORT's error must be at least 95% of ours."""
    missed = errors > limit
    worse = np.flatnonzero(missed & (peers < 0.95 * errors))
    print(
        f"{name}: median {np.median(errors):.1e}, worst {errors.max():.1e}; CDISORT's"
        f" {np.median(peers):.1e} and {peers.max():.1e}. Beyond {limit:.0e} are {missed.sum()} of"
        f" ours and {(peers > limit).sum()} of its. It does better in these of ours: {worse}"
    )
    return not worse.size


def low_sun_errors(seed: int, layers: int) -> list[float]:
    """Against CDISORT and DisORT++ at 85 degrees, in air and haze. They take one secant in each
    layer, that of its middle, so the difference shrinks with the layers."""
    random, case = np.random.default_rng(seed), random_case(0, STREAMS + 1)
    heights = np.linspace(60, 0, layers + 1)
    air = np.diff(np.exp(-heights / 8)) * 10 ** random.uniform(-1.5, 0)
    haze = np.diff(np.exp(-heights / 2)) * 10 ** random.uniform(-2, 0)
    legendre = 0.7 ** np.arange(STREAMS + 1) * (haze / (air + haze))[:, None]
    legendre[:, 0] = 1
    albedo, cold = np.repeat(random.uniform(0.7, 1, 60), layers // 60), np.zeros(layers + 1)
    sky = replace(case.sky, depth=air + haze, albedo=albedo, legendre=legendre)
    case = Case(replace(sky, planck=cold, sun_cosine=cos(radians(85))), heights=heights)
    found, flat = np.array(ours(case, STREAMS)[:3]), np.array(ours(Case(case.sky), STREAMS)[:3])
    other = disortpp.create_flux_solver(STREAMS).solve(disortpp_fluxes(case, STREAMS))
    peer = np.array([other.flux_direct_beam, other.flux_down, other.flux_up])
    return [flux_error(found, right) for right in (cdisort_fluxes(case, STREAMS), peer, flat)]


def main(skies: int) -> bool:
    errors = np.array([errors_of(random_case(seed, TERMS)) for seed in range(skies)]).T
    print(f"{skies} skies, with {STREAMS} streams")
    holds = report(f"Fluxes against {MANY_STREAMS} streams", errors[0], errors[1], 2e-4)
    holds &= report(f"Radiances against {MANY_STREAMS} streams", errors[2], errors[3], 2e-3)
    holds &= report("Fluxes against doubling", errors[4], errors[5], 1e-6)
    print(f"Fluxes differ from CDISORT's by more than 1e-6 in {(errors[6] > 1e-6).sum()} skies")
    for layers in 60, 120, 240:
        low = np.max([low_sun_errors(seed, layers) for seed in range(20)], axis=0)
        print(f"A sun at 85 degrees on {layers} layers: {low[0]:.2e} from CDISORT,", end=" ")
        print(f"{low[1]:.2e} from DisORT++, {low[2]:.1e} from a flat sun")
        holds &= bool(low[:2].min() < 1e-3)
    return holds and bool(errors[4].max() < 1e-9)


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else 300))
