"""Systems so large that threads share their passes, and that they keep no angular flux."""

from collections.abc import Callable

import kershaw
import numpy as np
import pytest
from kershaw import Material, System
from numpy.testing import assert_allclose, assert_array_equal

GROUPS = 24
# In each of two layers. With 16 directions that is more than a solve keeps whole.
MANY_CELLS = 2100
POINTS = (0, 1.234, 4, 5.5, 7)


def reflected_core(cells: int, threads: int = 1) -> System:
    dice = np.random.default_rng(5)
    scatter = np.triu(dice.random((GROUPS, GROUPS))) / GROUPS
    scatter[-8:, -8:] += 0.05
    chi = (np.arange(GROUPS) < 4) / 4
    fuel = Material(scatter.sum(1) + 0.1, [scatter, 0.2 * scatter], [0.1] * GROUPS, chi)
    water = Material(scatter.sum(1) + 0.02, scatter)
    system = kershaw.layered_system([(fuel, 4), (water, 3)], left="reflective", cells=cells, k=1)
    for group in range(GROUPS):
        system.get_group(group).set_speed(GROUPS - group)
    system.get_group(0).set_source(1.0)
    system.get_group(5).set_half_range_beam("right", 0.7, 1.0)
    system.set_threads(threads)
    return system


def samples(system: System) -> np.ndarray:
    return np.array([system.get_group(group).sample(POINTS) for group in range(GROUPS)])


@pytest.mark.parametrize("solve", [System.solve_criticality, System.solve_steady])
def test_samples_and_checkpoints_get_the_solution_back(
    solve: Callable[[System, float], object],
) -> None:
    few, many = reflected_core(1), reflected_core(MANY_CELLS, threads=3)
    solve(few, 1e-7)
    solve(many, 1e-3)
    means = many.get_fluxes().reshape(GROUPS, 2, -1).mean(2)
    assert_allclose(means, few.get_fluxes(), rtol=1e-3)
    # What a group gained belongs to the solve, and not to the materials of today.
    many.set_material(1, [1] * GROUPS, np.zeros((GROUPS, GROUPS)))
    saved = kershaw.Solver.load(many.get_group(5).save())
    assert_allclose(samples(many), samples(few), rtol=1e-3)
    assert_array_equal(saved.sample(POINTS), samples(many)[5])
    # The host's flat cells would give their means.
    assert np.ptp(many.get_group(0).sample([3.9990, 3.9995])) > 0


@pytest.mark.parametrize("cells", [50, MANY_CELLS])
def test_threads_change_no_bit_of_a_mode(cells: int) -> None:
    one, three = reflected_core(cells), reflected_core(cells, threads=3)
    assert one.solve_criticality(1e-2) == three.solve_criticality(1e-2)
    assert_array_equal(one.get_fluxes(), three.get_fluxes())


def test_threads_change_no_bit_of_an_implicit_step() -> None:
    systems = [reflected_core(100, threads) for threads in (1, 2, 5)]
    for system in systems:
        system.set_integrator("sdirk_2")
        system.step_by(0.5)
    assert systems[0].save() == systems[1].save() == systems[2].save()
