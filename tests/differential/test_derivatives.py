"""Seeded derivatives of k and of responses, against central differences of the reference.

Each kind of cross section changes along a random direction, in all its entries at once. The error
of that sum is held to 1e-4 of its largest single term.
"""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace

import doubling
import kershaw
import library
import numpy as np
import pytest
import spheres
from draw import FIRST_SPHERE, Dice, draw, heading
from kernel import SHARP, Array
from problem import Answer, Kind, Material, Problem

from reference import solve

SEEDS = range(int(os.environ.get("SEEDS", "12")))
TOLERANCE = 1e-7
# A difference changes the result by about this share, or less.
CHANGE = 1e-5
PARTS = ("total", "scatter", "nu_sigma_f", "chi")


@dataclass(frozen=True)
class Case:
    problem: Problem
    #: [group][cell], or none for k.
    response: Array | None
    value: float

    def with_materials(self, materials: tuple[Material, ...]) -> Array:
        problem = replace(self.problem, materials=materials)
        if problem.geometry == "sphere":
            refined = spheres.Refined(replace(problem, materials=in_double(materials)), 7)
            if self.response is None:
                return np.asarray(refined.mode().k[0])
            answer: Answer | None = refined.steady()
        elif self.response is None:
            return doubling.Eigenproblem(problem, SHARP).find_k(self.value, 10 * CHANGE)
        else:
            answer = doubling.steady(problem, SHARP)
        assert answer
        return np.asarray((self.response * answer.flux * problem.volumes).sum())

    def differentiated(self) -> tuple[kershaw.System, float]:
        system = library.pose(self.problem)[0]
        assert isinstance(system, kershaw.System)
        if self.response is None:
            return system, system.differentiate_criticality(TOLERANCE)
        return system, system.differentiate_response(self.response, TOLERANCE)


def in_double(materials: tuple[Material, ...]) -> tuple[Material, ...]:
    return tuple(Material(*(getattr(m, part).astype(float) for part in PARTS)) for m in materials)


def draw_case(dice: Dice, kind: Kind, geometry: str) -> Case:
    """A response is at least 1e-12 of what the brightest flux would give."""
    while True:
        seed = dice.randrange(FIRST_SPHERE) + FIRST_SPHERE * (geometry == "sphere")
        if heading(seed) != (kind, "linear"):
            continue
        problem = draw(seed)
        if not problem.is_system or problem.empty_groups:
            continue
        multiplies = any((m.scatter[0].sum(1) > 1.001 * m.total).any() for m in problem.materials)
        if problem.cells > 8 or multiplies or (problem.target_k or 0) > 0.999:
            continue
        reference = solve(problem)
        assert reference.answer
        if kind is Kind.CRITICALITY:
            return Case(problem, None, float(reference.answer.k[0]))
        flux = reference.answer.flux.astype(float)
        response = dice.array(0, 1, *flux.shape) * (dice.array(0, 1, *flux.shape) < 0.4)
        value = (response * flux * problem.volumes).sum()
        if value > 1e-12 * flux.max():
            return Case(reference.problem, response, value)


def gradients(system: kershaw.System, problem: Problem) -> list[Material]:
    found = []
    for index, material in enumerate(problem.materials):
        collisions = system.get_material_gradient(index, len(material.scatter))
        none = np.zeros((2, problem.groups))
        fission = system.get_fission_gradient(index) if material.nu_sigma_f.any() else none
        found.append(Material(collisions.total, collisions.scatter, fission[0], fission[1]))
    return found


def check_direction(
    case: Case, terms: Array, moved: Callable[[float], tuple[Material, ...]]
) -> None:
    """`terms` are the library's parts of the derivative along which the materials are `moved`."""
    step = min(1e-5, CHANGE * case.value / (abs(terms).sum() or case.value))
    right, other = (
        (case.with_materials(moved(h)) - case.with_materials(moved(-h))) / (2 * h)
        for h in (step, step / 3)
    )
    # In very thick scatterers the reference's rounding shows, and the two differences part.
    error, allowed = abs(terms.sum() - right), 1e-4 * float(abs(terms).max())
    assert error <= allowed + 2 * abs(right - other) + 1e-18 * case.value / step


def check_part(dice: Dice, case: Case, found: list[Material], part: str) -> None:
    materials, directions = case.problem.materials, []
    for material in materials:
        given = getattr(material, part)
        sizes = {"scatter": material.total[:, None], "chi": given}.get(part, material.total)
        is_free = part in PARTS[:2] or material.nu_sigma_f.any()
        directions.append(dice.array(-1, 1, *given.shape) * np.asarray(sizes) * is_free)

    def moved(step: float) -> tuple[Material, ...]:
        return tuple(
            replace(material, **{part: getattr(material, part) + SHARP(step) * direction})
            for material, direction in zip(materials, directions, strict=True)
        )

    terms = [getattr(own, part) * d for own, d in zip(found, directions, strict=True)]
    check_direction(case, np.concatenate([term.ravel() for term in terms]), moved)


def check_densities(dice: Dice, case: Case, found: Array) -> None:
    direction = dice.array(-1, 1, len(found))

    def moved(step: float) -> tuple[Material, ...]:
        factors = 1 + SHARP(step) * direction.astype(SHARP)
        return tuple(
            Material(
                f * m.total.astype(SHARP), f * m.scatter.astype(SHARP), f * m.nu_sigma_f, m.chi
            )
            for m, f in zip(case.problem.materials, factors, strict=True)
        )

    # Where nothing leaks the densities do nothing, and their terms are what is left of far larger.
    check_direction(case, np.r_[found * direction, np.array([1e-2, -1e-2]) * case.value], moved)


@pytest.mark.parametrize("geometry", ["slab", "sphere"])
@pytest.mark.parametrize("kind", [Kind.CRITICALITY, Kind.STEADY])
@pytest.mark.parametrize("seed", SEEDS)
def test_derivatives_are_central_differences(geometry: str, kind: Kind, seed: int) -> None:
    dice = Dice(f"derivatives {kind} {seed}")
    case = draw_case(dice, kind, geometry)
    system, value = case.differentiated()
    assert [case.value, system.get_adjoint_value()] == pytest.approx([value] * 2, TOLERANCE, 0)
    found = gradients(system, case.problem)
    for part in PARTS if case.problem.nu_sigma_f.any() else PARTS[:2]:
        check_part(dice, case, found, part)
    check_densities(dice, case, system.get_density_gradient())
