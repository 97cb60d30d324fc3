"""Delayed neutrons and steps that choose their lengths, against closed forms and benchmarks."""

from dataclasses import replace
from itertools import pairwise

import kershaw
import numpy as np
import pytest
from kershaw import Delayed, Material, find_criticality, layered_system
from numpy.testing import assert_allclose

from reactors import (
    BETA,
    DECAY,
    INNER_ZONE,
    URANIUM_DIOXIDE,
    PointReactor,
    argonne_slab,
    infinite_medium,
    outer_zone,
    powers,
    steps_of,
)

CLOSURES = ["linear", "kershaw"]
# ANL-7416 6-A1 and 6-A2: the change of absorption, and the powers of a separate transport code.
TIMES = [0.1, 0.2, 0.5, 1, 1.5, 2, 3, 4]
RAMPS = {
    0.03: [0.92401, 0.86452, 0.74926, 0.6518, 0.63768, 0.62639],
    -0.01: [1.0315, 1.0696, 1.2347, 1.9502, 2.2951, 2.6388, 3.4305, 4.4262],
}


def ramped(change: float, tolerance: float, closure: str) -> kershaw.System:
    system, zone = argonne_slab(closure=closure), outer_zone(change)
    system.ramp_material(0, 1, zone.total, zone.scatter)
    system.set_step_tolerance(tolerance)
    return system


def jumped(
    material: Material, dollars: float, tolerance: float, closure: str = "linear"
) -> tuple[kershaw.System, PointReactor]:
    """The system and its closed form."""
    assert material.delayed
    beta = material.delayed.nu_sigma_f.sum() / np.asarray(material.nu_sigma_f).sum()
    system, exact = (
        infinite_medium(material, closure),
        PointReactor(material, 1 / (1 - dollars * beta)),
    )
    assert system.start_critical(1e-12) == pytest.approx(exact.k, rel=1e-11)
    system.set_fission_divisor(exact.k * (1 - dollars * beta))
    system.set_step_tolerance(tolerance)
    return system, exact


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize(("cells", "k"), [(1, 1), (1, 2), (1, 4), (8, 3)])
@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_a_critical_start_keeps_its_power(
    closure: str, cells: int, k: int, tolerance: float
) -> None:
    system = argonne_slab(cells, k, closure)
    system.set_step_tolerance(tolerance)
    system.set_max_step(5)
    assert_allclose(powers(system, [0, *np.geomspace(1e-8, 100, 30)]), 1, rtol=1e-8)


@pytest.mark.parametrize("closure", CLOSURES)
def test_so_does_one_whose_cells_are_too_thick_to_stay_positive(closure: str) -> None:
    absorber = Material([0.5, 2], [[0.3, 0.02], [0, 0.5]])
    system = layered_system([(outer_zone(), 20), (absorber, 30), (INNER_ZONE, 20)], cells=2)
    system.set_closure(closure)
    system.set_integrator("sdirk_2")
    system.start_critical(1e-10)
    first = system.get_production().sum()
    assert (system.get_fluxes().min() < 0) == (closure == "linear")
    assert_allclose(powers(system, np.geomspace(1e-8, 100, 30)), first, rtol=1e-6)


@pytest.mark.parametrize("closure", CLOSURES)
def test_so_does_a_sphere_whose_mesh_is_set_again(closure: str) -> None:
    model = kershaw.Solver(3, 3, 4, cuts=(0, 1))
    model.set_geometry("sphere")
    model.set_closure(closure)
    model.set_integrator("sdirk_2")
    system = kershaw.System(model, 2, 1)
    outer_zone().put_into(system, 0)
    system.set_mesh([0, 30, 50, 58, 60])
    system.start_critical(1e-10)
    assert_allclose(powers(system, [1, 10, 100]), 1, rtol=1e-8)
    assert system.get_tally("precursors") == pytest.approx((BETA / DECAY).sum(), rel=1e-8)
    at_nodes = system.get_precursors("nodes")
    system.set_mesh([0, 10, 50, 58, 90])
    assert_allclose(system.get_precursors("nodes"), at_nodes, rtol=1e-10)


@pytest.mark.parametrize("material", [outer_zone(), URANIUM_DIOXIDE], ids=["six", "c5g7"])
@pytest.mark.parametrize(("dollars", "last"), [(-1, 100), (0.5, 10), (1.2, 0.002)])
def test_a_jump_follows_the_matrix_exponential(
    material: Material, dollars: float, last: float
) -> None:
    times = last * np.geomspace(1e-6, 1, 13)
    system, exact = jumped(material, dollars, 1e-5, CLOSURES[dollars < 0])
    assert_allclose(powers(system, times), exact.power(times), rtol=3e-5)


def test_the_late_period_is_the_inhour_equations() -> None:
    """In one group, rho = omega Lambda + the sum of beta omega / (omega + lambda)."""
    fuel = Material([1.0], [0.9], [0.1], speeds=np.array([2e5])).with_delayed(DECAY, BETA, [1])
    system, rho = infinite_medium(fuel), 0.3 * BETA.sum()
    system.set_fission_divisor(system.start_critical(1e-12) * (1 - rho))
    system.set_step_tolerance(1e-5)
    earlier, later = powers(system, [250, 260])
    omega, generation = np.log(later / earlier) / 10, (1 - rho) / (2e5 * 0.1)
    assert omega * (generation + (BETA / (omega + DECAY)).sum()) == pytest.approx(rho, rel=1e-5)


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("change", RAMPS)
def test_the_argonne_ramps(change: float, closure: str) -> None:
    system = ramped(change, 1e-4, closure)
    assert system.get_fission_divisor() == pytest.approx(0.9116112, rel=3e-5)
    assert_allclose(powers(system, TIMES[: len(RAMPS[change])]), RAMPS[change], rtol=1e-3)
    assert steps_of(system) <= 300


def test_the_error_goes_as_the_tolerance() -> None:
    times, errors = np.geomspace(1e-5, 1, 6), []
    for tolerance in (1e-3, 1e-4, 1e-5, 1e-6, 1e-7):
        system, exact = jumped(outer_zone(), -1, tolerance)
        errors.append(abs(powers(system, times) / exact.power(times) - 1).max())
        assert errors[-1] < tolerance
    assert all(5 < coarse / fine < 20 for coarse, fine in pairwise(errors))


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize(("integrator", "power"), [("sdirk_2", 1), ("backward_euler", 0.5)])
def test_a_solver_follows_a_mode_of_a_thick_slab(
    closure: str, integrator: str, power: float
) -> None:
    """Its rate is that of diffusion, to the square of the free path."""
    solver = kershaw.Solver(3, 5, 8, cuts=(0, 1))
    solver.set_closure(closure)
    solver.set_integrator(integrator)
    solver.set_boundary("left", "periodic")
    solver.set_scattering(1e4)
    solver.set_moments(2 + np.cos(2 * np.pi * solver.get_nodes()))
    wave = solver.get_moments() - 2
    for tolerance in (1e-3, 1e-5):
        run = solver.clone()
        run.set_step_tolerance(tolerance)
        run.advance(1000)
        right = 2 + wave * np.exp(-((2 * np.pi) ** 2) / 3e4 * 1000)
        assert abs(run.get_moments() - right).max() / 3 < tolerance**power
        assert run.get_count("steps") < 2 / tolerance**0.5


def test_a_source_that_starts_late_in_an_empty_slab_is_found() -> None:
    solver = kershaw.Solver(1, 1, 1, cuts=(0, 1))
    solver.set_boundary("left", "periodic")
    solver.set_integrator("sdirk_2")
    solver.set_absorption(1)
    solver.set_source_callback(lambda t, z: float(t > 3) + 0 * z)
    solver.set_step_tolerance(1e-5)
    solver.advance(4)
    assert solver.get_moments()[0] == pytest.approx(1 - np.exp(-1), rel=2e-5)
    assert solver.get_count("rejections") > 0


@pytest.mark.parametrize("switch", [0.5, 20, 130, 777])
def test_a_callback_that_jumps_within_a_long_step_is_found(switch: float) -> None:
    solver = kershaw.Solver(1, 1, 1, cuts=(0, 1))
    solver.set_boundary("left", "periodic")
    solver.set_integrator("sdirk_2")
    solver.set_moments(100)
    solver.set_source_callback(lambda t, z: float(t > switch) + 0 * z)
    solver.set_step_tolerance(1e-6)
    solver.advance(1000)
    assert solver.get_moments()[0] == pytest.approx(1100 - switch, rel=5e-6)


def test_a_callback_may_jump_where_the_clock_is_too_coarse_to_find_it() -> None:
    solver = kershaw.Solver(1, 1, 1, cuts=(0, 1))
    solver.set_boundary("left", "periodic")
    solver.set_integrator("sdirk_2")
    solver.set_absorption(1)
    solver.set_moments(1)
    solver.set_source_callback(lambda t, z: float(t > 35) + 0 * z)
    solver.set_step_tolerance(1e-3)
    solver.advance(36)
    assert solver.get_moments()[0] == pytest.approx(1 - np.exp(-1), rel=1e-3)


def test_a_step_ends_with_a_ramp() -> None:
    system = infinite_medium(Material([0.0], [0.0], speeds=np.ones(1)))
    system.get_group(0).set_moments(1)
    system.set_step_tolerance(1e-6)
    system.advance(100)
    system.set_material(0, [1], [0])
    system.ramp_material(0, 101, [0], [0])
    while system.get_time() < 101:
        system.step()
    assert [system.get_time(), system.get_fluxes()[0, 0]] == pytest.approx(
        [101, np.exp(-0.5)], 2e-6
    )


@pytest.mark.parametrize("seed", [1e-4, 1e-10])
def test_a_faint_mode_is_followed_before_it_takes_over(seed: float) -> None:
    """The first group stays as it is, and the second grows as e^t."""
    fuel = Material([0.0, 1.0], np.zeros((2, 2)), [0, 2], [0, 1], speeds=np.ones(2))
    system, t = infinite_medium(fuel), 2 - np.log(seed)
    system.get_group(0).set_moments(1)
    system.get_group(1).set_moments(seed)
    system.set_step_tolerance(1e-4)
    system.advance(t)
    assert system.get_fluxes()[1, 0] == pytest.approx(np.exp(2), rel=1e-4 * t)


def test_a_flux_that_has_faded_is_followed_back() -> None:
    system = infinite_medium(Material([3.0], [0.0], [2.0], speeds=np.ones(1)))
    system.get_group(0).set_moments(1)
    system.set_step_tolerance(1e-4)
    system.ramp_material(0, 240, [1], [0])
    system.advance(240)
    assert system.get_fluxes()[0, 0] == pytest.approx(1, rel=120e-4)


def test_a_side_may_be_set_again_without_upsetting_the_start() -> None:
    system = argonne_slab(1, 2, "kershaw")
    system.get_group(0).set_albedo("left", 1e-14)
    for run in (system.clone(), kershaw.System.load(system.save())):
        assert_allclose(powers(run, [1e-4, 1, 10]), 1, rtol=1e-9)


def test_steps_start_small_after_a_jump_but_not_after_a_trifle() -> None:
    system = argonne_slab(cells=2)
    system.set_step_tolerance(1e-4)
    system.advance(100)
    for change, allowed in [(1e-9, (1, np.inf)), (0.03, (0, 1e-4))]:
        run = system.clone()
        run.set_max_step(10)
        outer_zone(change).put_into(run, 0)
        run.step()
        assert allowed[0] < run.get_time() - 100 < allowed[1]


def test_a_supercritical_system_is_followed_from_a_long_step() -> None:
    system, exact = jumped(outer_zone(), 3, 1e-3)
    divisor = system.get_fission_divisor()
    system.set_fission_divisor(exact.k)
    system.advance(1000)
    system.set_fission_divisor(divisor)
    with pytest.raises(kershaw.InputError, match="supercritical"):
        system.step_by(1)
    assert powers(system, [1000.02]) == pytest.approx(exact.power([0.02]), rel=0.01)


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("integrator", ["sdirk_2", "backward_euler", "tsrk_8_5"])
def test_a_run_that_is_saved_midway_ends_on_the_same_bits(closure: str, integrator: str) -> None:
    scale = 1e-6 if integrator == "tsrk_8_5" else 1
    system, zone = argonne_slab(2, 3, closure), outer_zone(-0.01)
    system.set_integrator(integrator)
    system.set_step_tolerance(1e-3)
    system.set_max_step(0.0625 * scale)
    system.ramp_material(0, scale, zone.total, zone.scatter)
    system.ramp_fission(2, 2 * scale, [0.01, 0.201], [0.99, 0.01])
    system.advance(0.5 * scale)
    twins = [kershaw.System.load(system.save()), system.clone()]
    for run in (system, *twins):
        run.advance(3 * scale)
    assert [twin.save() for twin in twins] == [system.save()] * 2


def test_solves_use_the_total_spectrum_and_leave_the_precursors_in_equilibrium() -> None:
    prompt = replace(URANIUM_DIOXIDE, delayed=None)
    systems = [layered_system([(fuel, 30)], cells=3) for fuel in (URANIUM_DIOXIDE, prompt)]
    delayed_k, prompt_k = (system.solve_criticality(1e-8) for system in systems)
    assert delayed_k == pytest.approx(prompt_k, rel=1e-8)
    assert URANIUM_DIOXIDE.delayed
    decay, matrices = URANIUM_DIOXIDE.delayed
    made = systems[0].get_fluxes().T @ matrices.sum(2).T
    assert_allclose(systems[0].get_precursors() * decay, made, rtol=1e-12)
    born = [system.get_rates("fission") for system in systems]
    assert_allclose(born[0], born[1], rtol=1e-7, atol=1e-15)


@pytest.mark.parametrize(("prompt", "families"), [([0.9, 0.1], 6), ([1, 0], 12)])
def test_a_mixture_of_delayed_spectra_keeps_its_k(prompt: list[float], families: int) -> None:
    """Without prompt neutrons in the second group, mean spectra would not fit into the whole."""
    one = replace(outer_zone(), nu_sigma_f=[0.03, 0.01], chi=prompt, delayed=None)
    mixture = 0.5 * one.with_delayed(DECAY, BETA, [0, 1]) + 0.5 * outer_zone()
    system, k = layered_system([(mixture, 50)]), find_criticality([(mixture, 50)], tolerance=1e-8).k
    assert system.solve_criticality(1e-8) == pytest.approx(k, rel=1e-6)
    assert system.get_precursor_shape().families == families


def test_families_without_decay_constants_are_named() -> None:
    lacking = replace(INNER_ZONE, delayed=Delayed(np.zeros(1), np.full((1, 2, 2), 1e-5)))
    with pytest.warns(UserWarning, match="no decay constants"):
        assert layered_system([(lacking, 50)]).get_precursor_shape().families == 0
    with pytest.raises(kershaw.InputError, match="sums to"):
        replace(lacking, delayed=None).with_delayed([1, 2], [0.6, 0.6], [1, 0])
