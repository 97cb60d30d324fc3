"""Seeded systems beyond the usual draw: with many groups, or with far more cells than they need."""

import os
from dataclasses import replace

import library
import measures
import numpy as np
import pytest
from draw import Dice, Drawing, draw
from judge import Outcome, judge
from problem import Answer, Kind, Material, Problem

from reference import Reference, solve

KINDS = (Kind.CRITICALITY, Kind.STEADY, Kind.STEP)
ROUNDS = int(os.environ.get("ROUNDS", "1"))


class SystemDrawing(Drawing):
    """With upscatter and a fission matrix. One group in ten is empty.

    N = 1 has the linear closure, and any other Kershaw's.
    """

    def __init__(self, dice: Dice, kind: Kind, groups: int, N: int, cells: int) -> None:
        super().__init__(dice, kind, "linear" if N == 1 else "kershaw")
        self.is_system = self.has_fission = self.has_upscatter = True
        self.groups, self.N, self.cuts, self.cells = groups, N, (0.0, 1.0), cells
        self.order = dice.randint(1, 3)
        self.empty = tuple(dice.sample(range(groups), groups // 10))
        self.live = np.array([g not in self.empty for g in range(groups)])
        self.fastest = int(self.live.argmax())
        self.sides = self._sides()

    def _cell_shares(self) -> np.ndarray:
        return self.dice.array(self.dice.choice((0.1, 1)), 1, self.cells)

    def _material(self, width: float, *, is_anchor: bool) -> Material:
        material = super()._material(width, is_anchor=is_anchor)
        if not material.chi.any():
            return material
        spectra = material.chi * self.dice.array(0, 1, self.groups, self.groups) ** 3
        return replace(material, chi=spectra / spectra.sum(1, keepdims=True))

    def of_layers(self, most: int) -> Problem:
        while True:
            problem = self.problem()
            multiplies = any(
                (m.scatter[0].sum(1) > 1.001 * m.total).any() for m in problem.materials
            )
            if len(problem.materials) <= most and not multiplies:
                return problem


def check(reference: Reference) -> None:
    verdict = judge(reference)
    assert verdict.outcome in (Outcome.WITHIN, Outcome.REFUSED), verdict.detail


def split(problem: Problem, parts: int) -> Problem:
    places = np.arange(problem.cells * parts + 1) / parts
    return replace(
        problem,
        edges=np.interp(places, np.arange(problem.cells + 1), problem.edges),
        cell_materials=tuple(np.repeat(problem.cell_materials, parts)),
        source=problem.source.repeat(parts, axis=1),
    )


def check_split(reference: Reference, parts: int) -> None:
    assert reference.answer
    problem = reference.problem
    fine = library.solve(split(problem, parts)).answer
    means = fine.flux.reshape(problem.groups, -1, parts).mean(2)
    joined = Answer(means, fine.current[:, ::parts], fine.k)
    excess = measures.excess(problem, joined, reference.answer, measures.own_errors(reference))
    assert excess.ratio <= 1, excess.what


@pytest.mark.parametrize("seed", range(6 * ROUNDS))
def test_thirty_groups(seed: int) -> None:
    """Also on so many cells that the groups' factors are not kept at first."""
    kind = KINDS[seed % 3]
    reference = solve(SystemDrawing(Dice(f"groups {seed}"), kind, 30, 1, 1).of_layers(2))
    check(reference)
    if reference.answer and kind is not Kind.STEP:
        check_split(reference, 200)


@pytest.mark.parametrize("tolerance", [0.1, 0.03])
def test_a_nearly_critical_slab_whose_source_is_far_from_the_fuel(tolerance: float) -> None:
    check_split(solve(replace(draw(1934), tolerance=tolerance)), 8)


def test_a_current_that_negative_scattering_takes_through_zero() -> None:
    problem = replace(split(draw(3008), 25), tolerance=1e-3)
    tight = library.solve(replace(problem, tolerance=1e-7)).answer
    assert tight.current.min() < 0
    excess = measures.excess(problem, library.solve(problem).answer, tight)
    assert excess.ratio <= 1, excess.what


@pytest.mark.parametrize("seed", range(20 * ROUNDS))
def test_cells_that_are_merged_for_a_draft(seed: int) -> None:
    dice = Dice(f"cells {seed}")
    groups, N = (1, 3) if seed % 5 == 4 else (dice.randint(1, 2), 1)
    drawing = SystemDrawing(dice, KINDS[seed % 2], groups, N, dice.randint(36, 42))
    check(solve(drawing.of_layers(2 if N == 1 else 1)))
