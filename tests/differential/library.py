"""Poses a problem to the library and reads its answer."""

import time
import warnings
from dataclasses import dataclass

import kershaw
import numpy as np
from galerkin import initial_fluxes
from numpy.polynomial import legendre
from ordinates import gauss
from problem import Answer, Kind, Problem
from time_limit import time_limit

GAINS = "placed source inflow_left inflow_right repaired transferred_in fission"
LOSSES = "content absorbed transferred_out"
# Typical solves take milliseconds.
MOST_SECONDS = 10.0


@dataclass(frozen=True)
class Result:
    answer: Answer
    seconds: float
    #: What the library said of a miss.
    warning: str = ""
    steps: int = 0
    #: What the tallies leave unexplained, as a share of the largest of them.
    imbalance: float = 0.0


def solve(problem: Problem, most_seconds: float = MOST_SECONDS) -> Result:
    """Raises what the library raises, or OutOfTimeError."""
    handle, groups = pose(problem)
    k, start = [], time.process_time()
    with warnings.catch_warnings(record=True) as said, time_limit(most_seconds):
        warnings.simplefilter("always")
        if problem.kind is Kind.STEP:
            _step(handle, problem)
        elif problem.kind is Kind.STEADY:
            handle.solve_steady(problem.tolerance)
        elif isinstance(handle, kershaw.System):
            k.append(handle.solve_criticality(problem.tolerance))
        else:
            handle.solve_layers()
    flux = np.array([group.get_speed() * group.get_moments() for group in groups])
    current = np.array([group.get_face_currents() for group in groups])
    if problem.geometry == "sphere" and problem.edges[0] == 0:
        current[:, 0] = 0  # The tolerance does not cover the centre, which is no face.
    return Result(
        Answer(flux, current, np.array(k)),
        seconds=time.process_time() - start,
        warning="; ".join(str(warning.message) for warning in said),
        steps=groups[0].get_count("steps"),
        imbalance=imbalance(handle) if problem.kind is Kind.STEP else 0.0,
    )


def pose(problem: Problem) -> tuple[kershaw.Solver | kershaw.System, list[kershaw.Solver]]:
    model = kershaw.Solver(problem.N, problem.order, problem.cells, problem.cuts)
    model.set_mesh(problem.edges)
    model.set_geometry(problem.geometry)
    model.set_closure(problem.closure)
    for name, side in zip(("left", "right"), problem.sides, strict=True):
        model.set_boundary(name, side.boundary)
        if side.albedo:
            model.set_albedo(name, side.albedo)
    handle: kershaw.Solver | kershaw.System
    if problem.is_system:
        handle = system = _system(model, problem)
        groups = [system.get_group(g) for g in range(problem.groups)]
    else:
        _set_medium(model, problem)
        handle, groups = model, [model]
    for g, group in enumerate(groups):
        _set_group(group, g, problem)
    return handle, groups


def _system(model: kershaw.Solver, problem: Problem) -> kershaw.System:
    system = kershaw.System(model, problem.groups, len(problem.materials))
    for index, material in enumerate(problem.materials):
        system.set_material(index, material.total, material.scatter)
        if material.chi.ndim > 1:
            system.set_fission_matrix(index, material.fission)
        elif material.nu_sigma_f.any():
            system.set_fission(index, material.nu_sigma_f, material.chi)
    system.set_cell_materials(problem.cell_materials)
    return system


def _set_medium(solver: kershaw.Solver, problem: Problem) -> None:
    cells = [problem.materials[m] for m in problem.cell_materials]
    scattering = np.array([cell.scatter[0, 0, 0] for cell in cells])
    solver.set_scattering(scattering)
    solver.set_absorption(np.array([cell.total[0] for cell in cells]) - scattering)
    series = np.zeros((len(cells), max(len(cell.scatter) for cell in cells)))
    for moments, cell, sigma_s in zip(series, cells, scattering, strict=True):
        moments[: len(cell.scatter)] = cell.scatter[:, 0, 0] / (sigma_s or 1)
    series[:, 0] = 1
    if series.shape[1] > 1:
        solver.set_phase_series(series)


def _set_group(solver: kershaw.Solver, group: int, problem: Problem) -> None:
    speed = float(problem.speeds[group])
    solver.set_speed(speed)
    solver.set_source(problem.source[group])
    for name, side in zip(("left", "right"), problem.sides, strict=True):
        for light in (light for light in side.lights if light.group == group):
            if light.cosine:
                solver.set_half_range_beam(name, light.cosine, light.current / light.cosine / speed)
            else:
                solver.set_half_range_isotropic(name, 2 * light.current / speed)
    if problem.stepping:
        to_moments = legendre.legvander(gauss(problem.N + 1)[0], problem.N)
        moments = (initial_fluxes(problem)[group] @ to_moments / speed).astype(float)
        solver.set_coefficients(moments, "bands")


def _step(handle: kershaw.Solver | kershaw.System, problem: Problem) -> None:
    stepping = problem.stepping
    assert stepping
    handle.set_integrator(stepping.integrator)
    if stepping.by_advance:
        handle.set_max_step(stepping.dt * (1 + 1e-9))
        handle.advance(stepping.dt * stepping.steps)
    else:
        for _ in range(stepping.steps):
            handle.step_by(stepping.dt)


def imbalance(handle: kershaw.Solver | kershaw.System) -> float:
    terms = [handle.get_tally(name) for name in GAINS.split()]
    terms += [-handle.get_tally(name) for name in LOSSES.split()]
    return abs(sum(terms)) / (max(map(abs, terms)) or 1)
