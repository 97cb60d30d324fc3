"""Spheres against collision probabilities, and both references against closed forms."""

from dataclasses import replace

import collisions
import library
import numpy as np
import pytest
import spheres
from draw import Dice
from problem import Kind, Material, Problem
from slabs import TWO_GROUP_FUEL, material, slab


def sphere(layers: list[Material], edges: list[float]) -> Problem:
    return replace(slab(layers, edges, (0, 0.5, 0.8, 1)), geometry="sphere", N=7, tolerance=1e-6)


def test_both_references_find_a_published_critical_sphere() -> None:
    """Sood, Forster and Parsons' URRa-2-0-SP, whose data give 1.0000025."""
    problem = replace(sphere([TWO_GROUP_FUEL], [0, 16.049836]), kind=Kind.CRITICALITY)
    assert collisions.solve(problem, 128).k == pytest.approx(1.0000025, abs=5e-5)
    by_bands = spheres.Refined(replace(problem, cuts=(0, 0.5, 1), N=5), 6).mode()
    assert by_bands.k == pytest.approx(1.0000025, abs=1e-6)


@pytest.mark.parametrize("tau", [0.1, 1, 10])
def test_collision_probabilities_give_the_escape_from_an_absorber(tau: float) -> None:
    problem = replace(sphere([material([tau], [[0]])], [0, 1]), source=np.array([[tau]]))
    escape = 3 / (8 * tau**3) * (2 * tau**2 - 1 + (1 + 2 * tau) * np.exp(-2 * tau))
    assert 1 - collisions.solve(problem).flux[0, 0] == pytest.approx(escape, rel=1e-9)


def random_sphere(seed: int) -> Problem:
    """Up to three shells and three groups, with upscatter and fission."""
    dice = Dice(f"collisions {seed}")
    groups, shells, layers = dice.randint(1, 3), dice.randint(1, 3), []
    for shell in range(shells):
        total, shares = 10 ** dice.array(-1.5, 0.4, groups), dice.array(0.05, 1, groups, groups)
        albedo = dice.array(0, 0.95, groups)
        scatter = shares / shares.sum(1, keepdims=True) * (total * albedo)[:, None]
        nu_sigma_f = total * (1 - albedo) * dice.array(0.1, 0.9, groups)
        is_fuel, chi = shell == 0 or dice.chance(0.4), dice.array(0.1, 1, groups)
        layers.append(material(total, scatter, nu_sigma_f * is_fuel, chi / chi.sum()))
    problem = sphere(layers, [0, *dice.array(0.3, 1.2, shells).cumsum()])
    if dice.chance(0.5):
        return replace(problem, kind=Kind.CRITICALITY)
    return replace(problem, source=dice.array(0, 1, groups, shells) ** 2)


@pytest.mark.parametrize("seed", range(16))
def test_random_spheres_agree_with_collision_probabilities(seed: int) -> None:
    problem = random_sphere(seed)
    right = collisions.solve(problem)
    for closure, N, tolerance in ("linear", 7, 1e-6), ("kershaw", 4, 1e-4):
        got = library.solve(replace(problem, closure=closure, N=N, tolerance=tolerance)).answer
        assert got.k == pytest.approx(right.k, rel=2e-5)
        assert got.flux == pytest.approx(right.flux, rel=3e-4)
