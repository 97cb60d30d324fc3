"""What a seed's problem should give, and how well that is known. It is kept on disk."""

import hashlib
import os
import pickle
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import doubling
import galerkin
import numpy as np
import spheres
from draw import draw
from kernel import FOLDER, ROUGH, SHARP
from problem import Answer, Kind, Problem

SOURCES = (
    "kernel.c kernel.py problem.py draw.py ordinates.py doubling.py galerkin.py shells.py "
    "spheres.py reference.py"
)


@dataclass(frozen=True)
class Reference:
    #: With its fission scaled to the target.
    problem: Problem
    #: In long double; None if the problem is supercritical.
    answer: Answer | None = None
    #: The same in double, whose rounding is 2048 times as large.
    rough: Answer | None = None
    #: By how much the answer is surely better than that; 100 leaves room for a lucky double.
    sharpening: float = 100
    #: A further error of every value, as a share of the largest.
    noise: float = 0.0
    #: The answer with N - 1, for Kershaw's closure.
    coarse: Answer | None = None
    #: The k of a step's stage, with N and with N - 1.
    stage_k: tuple[float, float] = (0.0, 0.0)
    #: The same at twice its length, where 1 means that the stage doubles a mode.
    doubling_k: float = 0.0
    negative_share: float = 0.0
    #: Whether the steps end in the steady state of their mesh, whatever they start from.
    settles: bool = False


def reference_of(seed: int) -> Reference:
    path = _cache_folder() / f"{seed}.pickle"
    if path.exists():
        kept: Reference = pickle.loads(path.read_bytes())
        return kept
    reference = solve(draw(seed))
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_bytes(pickle.dumps(reference))
    draft.replace(path)
    return reference


@cache
def _cache_folder() -> Path:
    code = b"".join((Path(__file__).parent / name).read_bytes() for name in SOURCES.split())
    folder = FOLDER / f"references-{hashlib.sha256(code).hexdigest()[:12]}"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def solve(problem: Problem) -> Reference:
    if problem.kind is Kind.STEP:
        return _step(problem)
    if problem.geometry == "sphere":
        return _sphere(problem)
    reference = _criticality(problem) if problem.kind is Kind.CRITICALITY else _steady(problem)
    if problem.closure == "linear" or problem.kind is Kind.LAYERS or reference.answer is None:
        return reference
    coarse = replace(reference.problem, N=problem.N - 1)
    if problem.kind is Kind.STEADY:
        return replace(reference, coarse=doubling.steady(_tuned(coarse, near=True), SHARP))
    eigenproblem = doubling.Eigenproblem(coarse, ROUGH)
    k = eigenproblem.find_k(float(reference.answer.k[0]), 1e-2)
    return replace(reference, coarse=eigenproblem.mode(k))


def _tuned(problem: Problem, *, near: bool = False) -> Problem:
    if problem.target_k is None:
        return problem
    precision = 1e-3 * abs(1 - problem.target_k)
    guess = (problem.target_k, 1e-2) if near else (1.0, 1.0)
    k = doubling.Eigenproblem(problem, ROUGH).find_k(*guess, precision)
    return problem.with_fission_times(problem.target_k / float(k))


def _steady(problem: Problem) -> Reference:
    problem = _tuned(problem)
    answer = doubling.steady(problem, SHARP)
    assert (answer is None) == ((problem.target_k or 0) > 1), "the reference contradicts its own k"
    return Reference(problem, answer, doubling.steady(problem, ROUGH))


def _criticality(problem: Problem) -> Reference:
    rough, sharp = (doubling.Eigenproblem(problem, real) for real in (ROUGH, SHARP))
    k = rough.find_k()
    return Reference(problem, sharp.mode(sharp.find_k(float(k), 1e-10)), rough.mode(k))


def _sphere(problem: Problem) -> Reference:
    """In double. The rough answer has a lower order in space."""

    def answer(posed: Problem, order: int) -> Answer:
        refined = spheres.Refined(posed, order)
        return refined.mode() if posed.kind is Kind.CRITICALITY else refined.steady()

    def tuned(posed: Problem, order: int) -> Problem:
        if posed.target_k is None:
            return posed
        return posed.with_fission_times(posed.target_k / spheres.Refined(posed, order).mode().k[0])

    problem = tuned(problem, spheres.ORDERS[1])
    if (problem.target_k or 0) > 1:
        return Reference(problem)
    sharp, rough = (answer(problem, order) for order in spheres.ORDERS)
    noise = spheres.MODE_NOISE if problem.kind is Kind.CRITICALITY else 0
    reference = Reference(problem, sharp, rough, sharpening=1, noise=noise)
    if problem.closure == "linear":
        return reference
    coarse = tuned(replace(problem, N=problem.N - 1), spheres.ORDERS[1])
    return replace(reference, coarse=answer(coarse, spheres.ORDERS[1]))


def _step(problem: Problem) -> Reference:
    stepping = problem.stepping
    assert stepping
    if problem.target_k:
        k = galerkin.multiplication(problem, np.inf)
        problem = problem.with_fission_times(problem.target_k / k)
    duration = galerkin.stage_share(stepping.integrator) * stepping.dt
    doubling_k = galerkin.multiplication(problem, 2 * duration) if problem.target_k else 0.0
    return replace(_stages(problem, duration), doubling_k=doubling_k)


def _stages(problem: Problem, duration: float) -> Reference:
    k = galerkin.multiplication(problem, duration)
    if problem.closure == "linear":
        if k >= 1:
            return Reference(problem, stage_k=(k, k))
        sharp, rough = (galerkin.Stepper(problem, real).run(problem) for real in (SHARP, ROUGH))
        return Reference(problem, sharp.answer, rough.answer, stage_k=(k, k))
    coarse = replace(problem, N=problem.N - 1)
    stage_k = (k, galerkin.multiplication(coarse, duration))
    if max(stage_k) >= 1:
        return Reference(problem, stage_k=stage_k)
    assert problem.stepping
    stepping = problem.stepping
    stepper = galerkin.Stepper(problem, ROUGH)
    stepped, from_empty = stepper.run(problem), stepper.run(problem.from_empty())
    memory = abs(stepped.answer.flux - from_empty.answer.flux)
    return Reference(
        problem,
        stepped.answer,
        coarse=galerkin.Stepper(coarse, ROUGH).run(coarse).answer,
        stage_k=stage_k,
        negative_share=stepped.negative_share,
        settles=bool((memory <= 1e-6 * abs(stepped.answer.flux)).all() and stepping.level.any()),
    )
