"""Small problems that once got a wrong answer, or none."""

import re
from dataclasses import replace
from pathlib import Path

import doubling
import kershaw
import library
import numpy as np
import pytest
from kernel import SHARP
from numpy.typing import ArrayLike
from problem import Answer, Kind, Light, Problem, Side
from slabs import TWO_GROUP_FUEL, material, slab

import reference


def solved(problem: Problem) -> Answer:
    result = library.solve(problem)
    assert not result.warning
    return result.answer


def exact(problem: Problem) -> Answer:
    answer = doubling.steady(problem, SHARP)
    assert answer
    return Answer(answer.flux.astype(float), answer.current.astype(float))


def lit_slab(closure: str = "kershaw") -> kershaw.Solver:
    solver = kershaw.Solver(3, 3, 1, [0, 0.25, 1])
    solver.set_closure(closure)
    solver.set_absorption(10.0)
    solver.set_scattering(2.0)
    solver.set_half_range_isotropic("left", 1.0)
    solver.solve_steady(1e-5)
    return solver


def test_one_long_step_fills_a_lit_slab() -> None:
    solver = kershaw.Solver(3, 4, 18, [0, 0.25, 1])
    solver.set_mesh(kershaw.grade_mesh([0, 50], [1.0], 18).edges)
    solver.set_absorption(0.5)
    solver.set_scattering(0.5)
    solver.set_half_range_isotropic("left", 1)
    solver.set_integrator("backward_euler")
    solver.step_by(1e6)
    lit = (Side(lights=(Light(0, 0.5),)), Side())
    steady = exact(replace(slab([material([1], [[0.5]])], [0, 50], (0, 0.25, 1)), sides=lit))
    # The closures differ by about 1e-4 here.
    assert solver.get_tally("content") == pytest.approx(50 * steady.flux[0, 0], rel=1e-3)


def test_a_source_in_a_nearly_critical_slab() -> None:
    fuel = material([1], [[0.5]], [1.731], [1])
    problem = replace(slab([fuel], [0, 0.5]), closure="kershaw", source=np.ones((1, 1)))
    assert solved(problem).flux[0, 0] == pytest.approx(575, rel=0.01)


def test_a_source_in_two_nearly_critical_groups() -> None:
    problem = slab([TWO_GROUP_FUEL], [0, 15.1335], (0, 0.2, 1))
    problem = replace(problem, source=np.array([[1.0], [0]]), tolerance=1e-4)
    assert solved(problem).flux == pytest.approx(exact(problem).flux, rel=1e-4)


def test_growth_beside_a_large_moderator_is_followed_or_refused() -> None:
    model = kershaw.Solver(3, 3, 43, [0, 1])
    model.set_mesh(np.arange(44.0))
    system = kershaw.System(model, 1, 2)
    system.set_material(0, [1.0], [[0.5]])
    system.set_fission(0, [1.0], [1.0])
    system.set_material(1, [1.0], [[0.9]])
    system.set_cell_materials([0] * 3 + [1] * 40)
    system.get_group(0).set_moments(1.0)
    system.set_integrator("backward_euler")
    system.set_max_step(5)
    try:
        system.advance(100.0)
    except kershaw.InputError as refusal:
        assert refusal.code == kershaw.Code.TIME
        # The population grows by e in 2.7, so a step that would do is shorter than that.
        numbers = re.findall(r"\d+\.?\d*(?:e-?\d+)?", str(refusal))
        assert "step" in str(refusal)
        assert any(0 < float(number) < 2.8 for number in numbers)
    else:
        # Backward Euler overstates growth, so the exponent is what can be held to account.
        assert np.log(system.get_tally("content")) == pytest.approx(np.log(5e16), rel=0.25)


@pytest.mark.parametrize("closure", ["kershaw", "linear"])
@pytest.mark.parametrize("is_system", [True, False])
@pytest.mark.parametrize(("cosine", "depth", "cuts"), [(0.5, 30, (0, 0.25, 1)), (0.158, 7, (0, 1))])
def test_a_slant_beam_through_an_absorber(
    closure: str, is_system: bool, cosine: float, depth: float, cuts: tuple[float, ...]
) -> None:
    lit = (Side(lights=(Light(0, 1.0, cosine),)), Side())
    problem = slab([material([depth], [[0]])], [0, 1], cuts)
    answer = solved(replace(problem, closure=closure, is_system=is_system, sides=lit))
    assert answer.current[0, 1, 0] == pytest.approx(np.exp(-depth / cosine), rel=1e-5, abs=0)


def test_sources_beside_a_thick_white_layer() -> None:
    peaked = 0.999 * 0.85 ** np.arange(8)[:, None, None]
    layers = [material([1], [[0.7]]), material([1], peaked), material([1], peaked)]
    problem = slab(layers, [0, 460, 525, 525.02])
    source = np.array([[1.0, 0, 1]])
    problem = replace(problem, is_system=False, order=4, source=source, tolerance=1e-3)
    assert solved(problem).flux == pytest.approx(exact(problem).flux, rel=1e-3)


def test_a_group_that_nothing_reaches() -> None:
    fuel = kershaw.Material([1, 0], np.diag([0.5, 0]), [0.6, 0], [1, 0])
    found = kershaw.find_criticality([(fuel, 1)], left="reflective", right="reflective")
    assert found.k == pytest.approx(0.6 / 0.5, rel=1e-6)


def test_moments_with_the_factor_2l_plus_1_are_refused() -> None:
    fuel = kershaw.Material([0.631], np.array([[[0.58]], [[3 * 0.36]]]), [0.08])
    with pytest.raises(kershaw.InputError, match=r"2 ?l ?\+ ?1"):
        kershaw.find_criticality([(fuel, 20)])


def test_negative_self_scatter_converges() -> None:
    corrected = material([1], [[-0.1]])
    problem = replace(
        slab([corrected, corrected], [0, 0.2, 20.2], (0, 0.25, 1)),
        closure="kershaw",
        sides=(Side("reflective"), Side()),
        source=np.array([[1.0, 0]]),
        tolerance=1e-6,
    )
    assert solved(problem).flux[0] == pytest.approx([0.37207, 0.0053702], rel=1e-4)


def test_a_setter_that_changes_nothing_keeps_the_solve() -> None:
    solver = lit_slab()
    before = solver.get_face_currents()
    solver.set_speed(1.0)
    assert (solver.get_face_currents() == before).all()


def test_samples_on_the_faces_of_a_thick_cell() -> None:
    lit, dark = lit_slab("linear").sample([0.0, 1.0])
    # A half space of albedo c in isotropic light has the density 2 (1 - sqrt(1 - c)) / c there.
    assert lit == pytest.approx(12 * (1 - np.sqrt(5 / 6)), rel=1e-4)
    # The same ordinates, solved exactly in z.
    assert dark == pytest.approx(7.290906e-7, rel=2e-5)


def test_samples_within_a_thick_cell_outlast_a_checkpoint(tmp_path: Path) -> None:
    solver = kershaw.Solver(3, 3, 1, [0, 0.25, 1])
    solver.set_absorption(20.0)
    solver.set_source(20.0)
    solver.set_boundary("right", "reflective")
    solver.set_half_range_beam("left", 1.0, 3.0)
    solver.solve_steady(1e-6)
    z = np.array([0.05, 0.1, 0.3])
    # 1 - E_2(20 z) / 2 from the source, and the beam.
    wanted = 1 - np.array([0.1484955, 0.0375343, 0.0003183]) / 2 + 3 * np.exp(-20 * z)
    assert solver.sample(z) == pytest.approx(wanted, rel=1e-3)
    solver.save_file(tmp_path / "solved")
    assert (kershaw.Solver.load_file(tmp_path / "solved").sample(z) == solver.sample(z)).all()


@pytest.mark.parametrize("closure", ["kershaw", "linear"])
@pytest.mark.parametrize("transfer", [1e12, 1e160])
def test_an_absurd_transfer_is_refused(transfer: float, closure: str) -> None:
    absurd = material([1, 1], [[0.5, transfer], [0.1, 0.5]])
    problem = replace(slab([absurd], [0, 5]), source=np.ones((2, 1)), closure=closure)
    with pytest.raises(kershaw.Error):
        solved(problem)


@pytest.mark.parametrize("gap", [1e-4, 3e-6, 3e-7])
def test_a_loose_tolerance_holds_where_only_fine_meshes_are_nearly_critical(gap: float) -> None:
    fuel = material([0.207, 1.03], [[0.062, 0], [0.188, 0.122]], [0.165, 5.75], [0.835, 0.165])
    wall = material([2.61, 0.54], [[0.002, 0.78], [0, 0.162]])
    problem = replace(
        slab([fuel, wall], [0, 0.5, 23], (0, 0.25, 1)),
        N=2,
        order=4,
        sides=(Side(albedo=0.5), Side(albedo=1.0)),
        source=np.array([[0, 1.0], [0, 1.0]]),
        tolerance=1e-2,
    )
    mode = reference.solve(replace(problem, kind=Kind.CRITICALITY)).answer
    assert mode
    assert mode.k is not None
    problem = problem.with_fission_times((1 - gap) / float(mode.k.item()))
    assert solved(problem).flux == pytest.approx(exact(problem).flux, rel=1e-2)


def one_material(closure: str, total: list[float], scatter: ArrayLike) -> kershaw.System:
    model = kershaw.Solver(3, 3, 1, [0, 0.25, 1])
    model.set_closure(closure)
    model.set_mesh([0, 19])
    model.set_boundary("left", "reflective")
    model.set_boundary("right", "reflective")
    system = kershaw.System(model, len(total), 1)
    system.set_material(0, total, scatter)
    return system


@pytest.mark.parametrize("closure", ["kershaw", "linear"])
def test_fission_that_only_upscatter_reaches_has_its_k(closure: str) -> None:
    system = one_material(closure, [1, 1, 1], [[0.5, 0, 0], [0.3, 0.4, 0], [0, 0.2, 0.6]])
    system.set_fission(0, [2.0, 0, 0], [0, 0, 1])
    assert system.solve_criticality(1e-8) == pytest.approx(0.2 / 0.4 * 0.3 / 0.6 * 2 / 0.5)


@pytest.mark.parametrize("closure", ["kershaw", "linear"])
@pytest.mark.parametrize("own", [(0, 0), (-0.18, -0.41)])
def test_transfers_that_multiply_in_a_circle_are_refused(
    closure: str, own: tuple[float, float]
) -> None:
    # A particle that goes down and up again becomes 1.5 / 0.26 * 0.256 / 0.8 = 1.85 of them.
    scatter = [[own[0], 1.5], [0.256, own[1]]]
    system = one_material(closure, [0.26 + own[0], 0.8 + own[1]], scatter)
    system.get_group(0).set_source(1.0)
    with pytest.raises(kershaw.InputError, match="supercritical"):
        system.solve_steady(1e-6)
    system.set_integrator("backward_euler")
    with pytest.raises(kershaw.InputError, match="supercritical"):
        system.step_by(20.0)


@pytest.mark.parametrize("closure", ["kershaw", "linear"])
def test_a_beam_on_negative_self_scatter_hides_no_supercritical_slab(closure: str) -> None:
    problem = slab(
        [material([0.1384], [[-0.0514]], 0.2314, 1), material([0.1666], [[-0.777]])],
        [0, 18.13, 19.24],
        (0, 0.25, 1),
    )
    model = kershaw.Solver(1, 4, 2, problem.cuts)
    model.set_closure(closure)
    model.set_mesh(problem.edges)
    model.set_albedo("left", 0.5)
    model.set_albedo("right", 1.0)
    system = kershaw.System(model, 1, 2)
    for number, data in enumerate(problem.materials):
        system.set_material(number, data.total, data.scatter)
    system.set_fission(0, problem.materials[0].nu_sigma_f, [1.0])
    system.set_cell_materials([0, 1])
    system.get_group(0).set_half_range_beam("right", 0.3, 1.0)
    with pytest.raises(kershaw.InputError, match=r"supercritical, with k = 1\.[01]"):
        system.solve_steady(1e-6)


def test_a_step_that_would_overstate_growth_is_refused() -> None:
    system = one_material("linear", [1.0], [[0.5]])
    system.set_fission(0, [1.0], [1.0])
    system.get_group(0).set_moments(1.0)
    system.set_integrator("backward_euler")
    # The period is 2, and this step would give 2000 for e.
    with pytest.raises(kershaw.InputError, match=r"shorter than 9\.\d+e-1"):
        system.step_by(1.999)
    system.step_by(0.9)
    assert system.get_fluxes()[0, 0] == pytest.approx(1 / (1 - 0.45))


@pytest.mark.parametrize(("N", "cuts"), [(7, [0, 1]), (3, [0, 0.25, 1])])
def test_smooth_light_reads_as_itself_at_gauss_points_that_do_not_fit_the_bands(
    N: int, cuts: list[float]
) -> None:
    nodes, shares = np.polynomial.legendre.leggauss(N + 1)
    edges = np.unique(np.r_[cuts, np.negative(cuts)])
    halves = np.diff(edges)[:, None] / 2
    fitting = (edges[:-1, None] + halves * (1 + nodes)).ravel()
    solver = kershaw.Solver(N, 1, 1, cuts)
    solver.set_ordinates(fitting, (halves * shares).ravel(), [1 + 0.9 * fitting + fitting**2])
    mu, weights = np.polynomial.legendre.leggauss(16)
    assert solver.get_ordinates(mu, weights)[0] == pytest.approx(1 + 0.9 * mu + mu**2, rel=5e-3)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3])
def test_of_two_far_cores_the_more_reactive_holds_the_mode(tolerance: float) -> None:
    cores = [
        material([0.21, 2.1], [[0.1421, 0.061], [0, 2.0937]], [0.005 * share, 0.1 * share], [1, 0])
        for share in (1, 1 - 1.3e-5)
    ]
    between = material([0.93, 0.67], [[0.9169, 0.011], [0, 0.645]])
    problem = slab([cores[0], between, cores[1]], [0, 14, 114, 128])
    problem = replace(problem, kind=Kind.CRITICALITY, N=2, tolerance=tolerance)
    flux = solved(problem).flux[0]
    # The same ordinates, solved exactly in z.
    assert flux[2] / flux[0] == pytest.approx(1.0751e-4, rel=2 * tolerance)


@pytest.mark.parametrize("periods", [0.55, 0.99])
def test_a_fading_fast_group_hides_no_growth(periods: float) -> None:
    system = one_material("linear", [1, 1], [[0.0, 0.5], [0.0, 0.0]])
    system.set_fission(0, [0, 2.2], [1, 0])
    system.get_group(0).set_speed(100)
    system.get_group(0).set_moments(1.0)
    system.set_integrator("backward_euler")
    rate = np.linalg.eigvals([[-100.0, 220.0], [0.5, -1.0]]).real.max()
    with pytest.raises(kershaw.InputError, match="supercritical"):
        system.step_by(periods / rate)


def test_a_parabola_on_six_midpoints_comes_back_as_it_was_set() -> None:
    mu, weights = (np.arange(6) + 0.5) / 3 - 1, np.full(6, 1 / 3)
    solver = kershaw.Solver(3, 1, 1, [0, 1])
    solver.set_ordinates(mu, weights, [mu**2 + 0.05])
    assert solver.get_ordinates(mu, weights)[0] == pytest.approx(mu**2 + 0.05, rel=1e-9)
