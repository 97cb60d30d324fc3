"""Seeded transients with precursors, against their equations written as one dense matrix."""

import os
from dataclasses import replace

import kershaw
import library
import numpy as np
import pytest
from draw import Dice, Drawing
from kernel import Array
from kinetics import Equations, Families, Transient
from problem import Kind, Material, Problem

ROUNDS = int(os.environ.get("ROUNDS", "1"))
MOST_UNKNOWNS = 200


def draw_problem(dice: Dice, closure: str) -> Problem:
    while True:
        drawing = Drawing(dice, Kind.STEP, closure)
        if not (drawing.is_system and drawing.has_fission) or drawing.empty:
            continue
        problem = drawing.problem()
        channels = problem.groups * (problem.N + 1) * (len(problem.cuts) - 1)
        multiplies = any((m.scatter[0].sum(1) > 1.001 * m.total).any() for m in problem.materials)
        if 2 * channels * problem.cells * problem.order <= MOST_UNKNOWNS and not multiplies:
            return problem


def draw_families(dice: Dice, groups: int) -> Families:
    count = dice.choice((0, 1, 2, 3, 6))
    beta = dice.array(0, 1, count, dice.choice((1, groups))) * np.ones(groups)
    beta *= dice.choice((0.007, 0.007, 0.3, 1)) / beta.sum(0).max().clip(1e-300)
    chi = dice.array(0, 1, dice.choice((1, count)), groups) ** 3 * np.ones((count, 1))
    return Families(10 ** dice.array(-3, 2, count), beta, chi / chi.sum(1, keepdims=True))


def with_matrix(dice: Dice, material: Material) -> Material:
    if not material.chi.any() or dice.chance(0.7):
        return material
    spectra = dice.array(0, 1, len(material.chi), len(material.chi)) ** 3
    return replace(material, chi=spectra / spectra.sum(1, keepdims=True))


def draw_transient(dice: Dice, closure: str = "linear") -> Transient:
    """From far below critical to well above, and often within a dollar of it."""
    problem = draw_problem(dice, closure)
    problem = replace(problem, materials=tuple(with_matrix(dice, m) for m in problem.materials))
    k = dice.choice((dice.uniform(0.2, 1.5), 1 + dice.uniform(-0.01, 0.01), 1 - 1e-6))
    delayed = tuple(draw_families(dice, problem.groups) for _ in problem.materials)
    counts = np.array([len(delayed[material].decay) for material in problem.cell_materials])
    held = dice.array(0, dice.choice((0, 1, 100)), problem.cells, counts.max())
    transient = Transient(problem, delayed, held * (np.arange(counts.max()) < counts[:, None]))
    return transient.with_fission_times(k / transient.multiplication())


def with_ramp(dice: Dice, transient: Transient, end: float) -> Transient:
    def changed(material: Material) -> Material:
        groups, density = len(material.total), dice.uniform(0.5, 2)
        scatter = density * material.scatter * dice.array(0.5, 1, groups, groups).round(1)
        new = Material(
            density * material.total,
            scatter,
            dice.uniform(0, 1.2) * material.nu_sigma_f,
            material.chi,
        )
        return with_matrix(dice, new) if material.chi.ndim == 1 else new

    return replace(transient, ramped=tuple(map(changed, transient.problem.materials)), ramp_end=end)


def pose(transient: Transient, integrator: str) -> kershaw.System:
    system = library.pose(transient.problem)[0]
    assert isinstance(system, kershaw.System)
    system.set_integrator(integrator)
    for index, families in enumerate(transient.delayed):
        system.set_delayed(index, families.decay, families.beta, families.chi)
    system.set_precursors(transient.precursors)
    for index, material in enumerate(transient.ramped or ()):
        system.ramp_material(index, transient.ramp_end, material.total, material.scatter)
        if material.chi.ndim > 1:
            system.ramp_fission_matrix(index, transient.ramp_end, material.fission)
        else:
            system.ramp_fission(index, transient.ramp_end, material.nu_sigma_f, material.chi)
    return system


def error_of(system: kershaw.System, equations: Equations, states: list[Array]) -> float:
    """Of the fluxes and the precursors' emission, relative to the largest flux in any state."""
    transient, right = equations.transient, states[-1]
    error = abs(system.get_fluxes() - equations.scalar_fluxes(right)).max()
    size = max(float(abs(state[equations.fluxes]).sum((1, 2, 3)).max()) for state in states)
    held = max(float(abs(state[equations.precursors]).max(initial=0)) for state in states)
    errors = abs(system.get_precursors() - right[equations.precursors[:, :, 0]].astype(float))
    made = system.get_tally("precursors_made") / np.diff(transient.problem.edges).min()
    return float(
        max(error / (size or 1), errors.max(initial=0) / (max(held, 1e-6 * abs(made)) or 1))
    )


def check_balances(system: kershaw.System) -> None:
    assert library.imbalance(system) < 1e-8
    now, placed, made, decayed = (
        system.get_tally("precursors" + term) for term in ("", "_placed", "_made", "_decayed")
    )
    assert abs(placed + made - decayed - now) <= 1e-9 * max(map(abs, (now, placed, made, decayed)))


def longest_stage(equations: Equations, times: Array) -> float:
    """Within which no mode doubles."""
    return 0.45 / max(1e-9, *(equations.growth_rate(t) for t in times))


@pytest.mark.parametrize("seed", range(60 * ROUNDS))
def test_steps_of_any_length_solve_the_same_equations(seed: int) -> None:
    dice = Dice(f"steps {seed}")
    transient, integrator = draw_transient(dice), dice.choice(("backward_euler", "sdirk_2"))
    if seed % 2:
        transient = with_ramp(dice, transient, 1.0)
    longest = longest_stage(Equations(transient), np.linspace(0, 1, 5 if seed % 2 else 1))
    dt = min(dice.decades(1e-4, 1e7), longest)
    transient = replace(transient, ramp_end=dt * dice.uniform(0.5, 3))
    equations, system = Equations(transient), pose(transient, integrator)
    states = [equations.start()]
    for step in range(3):
        system.step_by(dt)
        states.append(equations.step(states[-1], step * dt, dt, integrator))
    assert error_of(system, equations, states) < 1e-6
    check_balances(system)


@pytest.mark.parametrize("seed", range(20 * ROUNDS))
def test_a_stage_that_would_flip_a_growing_mode_is_refused(seed: int) -> None:
    dice = Dice(f"growth {seed}")
    transient = draw_transient(dice)
    k = transient.multiplication()
    transient = transient.with_fission_times((1 + dice.decades(1e-3, 1)) / k)
    assert transient.problem.stepping
    stepping = replace(transient.problem.stepping, level=transient.problem.stepping.level + 1)
    transient = replace(transient, problem=replace(transient.problem, stepping=stepping))
    rate, system = Equations(transient).growth_rate(0), pose(transient, "backward_euler")
    if rate > 0:
        with pytest.raises(kershaw.InputError, match="supercritical"):
            system.step_by(dice.decades(1.05, 100) / rate)
    system.step_by(0.45 / abs(rate))


@pytest.mark.parametrize("seed", range(30 * ROUNDS))
def test_steps_that_choose_their_lengths_meet_their_tolerance(seed: int) -> None:
    dice = Dice(f"tolerance {seed}")
    transient, tolerance = draw_transient(dice), dice.decades(1e-5, 1e-2)
    equations, system = Equations(transient), pose(transient, "sdirk_2")
    t = min(dice.decades(1e-2, 1e4), 5 * longest_stage(equations, np.zeros(1)))
    system.set_step_tolerance(tolerance)
    propagator, states = equations.propagator(t / 4), [equations.start()]
    for quarter in range(1, 5):
        system.advance(quarter * t / 4)
        states.append(propagator @ states[-1])
        assert error_of(system, equations, states) < 2 * tolerance
    check_balances(system)


@pytest.mark.parametrize("seed", range(20 * ROUNDS))
def test_explicit_steps_follow_the_same_equations(seed: int) -> None:
    """In a ramp the reference is Richardson's extrapolation of short implicit steps."""
    dice = Dice(f"explicit {seed}")
    transient = draw_transient(dice)
    integrator = dice.choice(("ssprk_10_4", "tsrk_8_5", "tsrk_12_6"))
    if seed % 2:
        transient = with_ramp(dice, transient, 1.0)
    fastest = float(abs(Equations(transient).rates(0)[:-1, :-1]).sum(1).max())
    t = min(pose(transient, integrator).get_stable_step(), 1 / fastest)
    transient = replace(transient, ramp_end=t / 2)
    equations, system = Equations(transient), pose(transient, integrator)
    system.set_max_step(t / 16)
    system.advance(t)
    ends = []
    for steps in (8, 16):
        ends.append(equations.start())
        for step in range(steps):
            ends[-1] = equations.step(ends[-1], step * t / steps, t / steps, "sdirk_2")
    assert error_of(system, equations, [equations.start(), (4 * ends[1] - ends[0]) / 3]) < 1e-5
    check_balances(system)


@pytest.mark.parametrize("seed", range(30 * ROUNDS))
def test_a_critical_start_has_the_k_of_the_steps_and_stays(seed: int) -> None:
    dice, closure = Dice(f"start {seed}"), ("linear", "kershaw")[seed % 2]
    transient = draw_transient(dice, closure)
    transient = replace(transient, problem=transient.problem.without_sources())
    system = pose(transient, dice.choice(("backward_euler", "sdirk_2")))
    k, right = system.start_critical(1e-10), transient.multiplication()
    assert k == pytest.approx(right, rel=1e-8 if closure == "linear" else 0.1)
    first, generation = system.get_production(), system.get_tally("content")
    assert first.sum() == pytest.approx(1, abs=1e-3)
    for length in (1e-4, 1e-2, 1, 100, 1):
        system.step_by(length * generation)
    assert system.get_production() == pytest.approx(first, abs=1e-6)
    check_balances(system)
