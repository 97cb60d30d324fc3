"""The reference against closed forms and a published slab, and the judge against planted errors."""

from dataclasses import replace

import doubling
import galerkin
import measures
import numpy as np
import pytest
from kernel import SHARP
from ordinates import quadrature
from problem import Answer, Kind, Light, Side, Stepping
from slabs import TWO_GROUP_FUEL, material, slab

import reference

MIRRORS = (Side("reflective"), Side("reflective"))


def test_a_published_critical_slab() -> None:
    problem = replace(slab([TWO_GROUP_FUEL], [0, 15.133706], (0, 0.1, 1)), N=7)
    assert float(doubling.Eigenproblem(problem, SHARP).find_k()) == pytest.approx(1, abs=2e-6)


def test_a_beam_returns_from_a_mirror_with_all_its_digits() -> None:
    sides = (Side(lights=(Light(0, 1.0, 0.3),)), Side("reflective"))
    answer = doubling.steady(replace(slab([material([9], [[0]])], [0, 1]), sides=sides), SHARP)
    assert answer
    assert float(answer.current[0, 0, 1]) == pytest.approx(np.exp(-60), rel=1e-13, abs=0)


def test_the_stated_error_covers_the_true_one_in_a_deep_white_layer() -> None:
    # In a bath of isotropic light, a pure scatterer has the bath's flux.
    bath = Side(lights=(Light(0, 1.0),))
    white = material([1], 0.5 ** np.arange(8))
    solved = reference.solve(replace(slab([white], [0, 1e4], (0, 0.25, 1)), sides=(bath, bath)))
    assert solved.answer
    assert abs(solved.answer.flux / 4 - 1) < measures.own_errors(solved)["flux"] < 1e-7


@pytest.mark.parametrize("integrator", ["backward_euler", "sdirk_2"])
def test_a_step_in_an_infinite_medium(integrator: str) -> None:
    start = Stepping(integrator, 0.7, 1, False, np.ones((1, 1, 2)), 0.0, np.array([[[1, 0, 0]]]))
    problem = slab([material([1], [[0.5]], [0.8], [1])], [0, 1])
    problem = replace(
        problem, kind=Kind.STEP, sides=MIRRORS, speeds=np.array([2.0]), stepping=start
    )
    z, share = 2 * 0.3 * 0.7, galerkin.stage_share(integrator)
    growth = (1 + (1 - 2 * share) * z) / (1 - share * z) ** 2
    flux = galerkin.Stepper(problem, SHARP).run(problem).answer.flux
    assert float(flux[0, 0]) == pytest.approx(2 * growth, rel=1e-13)
    assert galerkin.multiplication(problem, 5) == pytest.approx(0.8 / (0.5 + 1 / 10), rel=1e-12)


def test_an_error_in_a_faint_current_is_seen() -> None:
    sides = (Side(lights=(Light(0, 1.0),)), Side())
    solved = reference.solve(replace(slab([material([1], [[0.3]])], [0, 60]), sides=sides))
    assert solved.answer
    current = solved.answer.current.copy()
    assert current[0, 1, 0] < 1e-25
    current[0, 1, 0] *= 1 + 3 * solved.problem.tolerance
    wrong, doubts = Answer(solved.answer.flux, current), measures.own_errors(solved)
    found = measures.excess(solved.problem, wrong, solved.answer, doubts)
    assert found.ratio == pytest.approx(3, rel=1e-3)


def test_all_polynomials_are_orthonormal_on_uneven_bands() -> None:
    nodes = quadrature(4, (0, 0.05, 0.3, 1))
    for rows in (nodes.polynomials[::2], nodes.polynomials[1::2]):
        assert abs(rows * nodes.weights @ rows.T - np.eye(len(rows))).max() < 1e-17
