"""Steady solves, implicit steps, and the job for layers."""

from math import exp

import kershaw
import numpy as np
import pytest
from kershaw import Code, Solver
from numpy.testing import assert_allclose


def absorber(sigma: float) -> Solver:
    """A normal beam on two cells of width 1/2."""
    solver = Solver(N=3, k=3, cells=2, cuts=[0, 1])
    solver.set_absorption(sigma)
    solver.set_half_range_beam("left", 1, 1)
    return solver


def test_a_steady_beam_decays() -> None:
    solver = absorber(6)
    assert solver.get_thick_cells().tolist() == [True, False]
    assert 0 <= solver.solve_steady(1e-6) <= 1e-6
    assert_allclose(solver.get_absorption_rates(), [1 - exp(-3), exp(-3) - exp(-6)], rtol=1e-5)


def test_a_missed_tolerance_warns() -> None:
    solver = Solver(N=3, k=3, cells=2, cuts=[0, 0.25, 1])
    solver.set_mesh([0, 0.001, 1])
    solver.set_absorption(36)
    solver.set_source([[1, 0.5, -0.125, -0.4375], [0.0] * 4], basis="legendre", layout="cells")
    with pytest.warns(kershaw.ToleranceWarning, match="the error is about"):
        assert solver.solve_steady(1e-4) > 1e-4
    with pytest.warns(kershaw.ToleranceWarning):
        kershaw.solve_steady_many([solver], 1e-4, threads=1)


def test_many_steady_states_give_their_errors_or_codes() -> None:
    solvers = [absorber(sigma) for sigma in (1, 2, 3)]
    assert (kershaw.solve_steady_many(solvers, 1e-6, threads=2) <= 1e-6).tolist() == [True] * 3
    transmitted = [solver.get_currents("right").outgoing for solver in solvers]
    assert_allclose(transmitted, np.exp([-1, -2, -3]), rtol=1e-5)
    with pytest.raises(kershaw.Error, match="solver 1") as caught:
        kershaw.solve_layers_many([solvers[0], Solver(3, 3, 2)], threads=2)
    assert caught.value.codes == (Code.OK, Code.UNSUPPORTED)


def test_an_implicit_step_has_any_length() -> None:
    solver = absorber(1)
    solver.set_integrator("backward_euler")
    solver.advance(1e9)
    assert solver.get_count("steps") == 1
    assert solver.get_currents("right").outgoing == pytest.approx(exp(-1), rel=1e-3)


def test_a_graded_mesh_indexes_the_layers() -> None:
    faces = np.array([0, 1, 3])
    edges, layer = kershaw.grade_mesh(faces, sigma=[0.1, 50], cells=20)
    assert layer.shape == (20,)
    assert np.all((faces[layer] <= edges[:-1]) & (edges[1:] <= faces[layer + 1]))


def test_three_layers_over_a_ground_agree_with_disort() -> None:
    """The values are those of nanodisort 0.3.0 with 64 streams."""
    terms = np.arange(65)
    rayleigh, cloud, haze = [1, 0, 0.1], list(0.85**terms), list(0.7**terms)
    lit = kershaw.light_layers(
        [0.1, 8, 0.4],
        [1, 0.999, 0.85],
        legendre=[rayleigh, cloud, haze],
        cosine=0.6,
        ground_albedo=0.2,
    )
    assert (lit.reflection, lit.transmission) == pytest.approx((0.576349, 0.429971), abs=2e-6)
    assert lit.reflection + lit.absorption.sum() + 0.8 * lit.transmission == pytest.approx(1)


def test_diffuse_light_passes_an_absorber_and_a_void() -> None:
    twice_e3_of_1 = 0.21938393
    lit = kershaw.light_layers([1, 0], albedo=0)
    assert (lit.reflection, lit.transmission) == pytest.approx((0, twice_e3_of_1), abs=1e-7)


def test_bad_layers_are_named() -> None:
    with pytest.raises(kershaw.InputError, match=r"albedo of layer 1 \(counting from 0\) is 1.5"):
        kershaw.light_layers([1, 1], [1, 1.5])
    with pytest.raises(kershaw.InputError, match=r"g has shape \(3,\)"):
        kershaw.light_layers([1, 1], 1, g=[0, 0, 0])
    with pytest.raises(kershaw.InputError, match="depth"):
        kershaw.light_layers([], 1)
