"""The outcome of one problem."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import kershaw
import library
import measures
import numpy as np
from library import Result
from measures import Excess
from problem import Answer, Kind, Problem
from time_limit import OutOfTimeError

from reference import Reference

# Kershaw's closure is compared with its own solve at the first of these shares of the tolerance
# that the library meets, and at LOOSEST or less.
TIGHTENINGS = (1e-2, 5e-2)
LOOSEST = 1e-5
# The answers do not depend on the order in space, and high ones are slow.
HELPING_ORDER = 3
# Such a solve is given up after these seconds and this multiple of the first one's.
TIGHT_SECONDS, TIGHT_SLOWDOWN = 0.3, 10
LARGEST_IMBALANCE = 1e-8
# The iteration of a stage ends at 1e-4.
SETTLED_DISTANCE = 1e-3
# A stage this near to criticality may be refused.
GROWTH_MARGIN = 0.02


class Outcome(StrEnum):
    WITHIN = "within"
    OVER = "over"
    OVER_TWICE = "over twice"
    MISSED = "missed"  # and said so
    FAILED = "failed"  # where there is an answer
    REFUSED = "refused"  # rightly


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    detail: str = ""
    #: Whether nothing sharp enough was there to hold some value to its tolerance.
    in_doubt: bool = False
    answer: Answer | None = None
    tight_answer: Answer | None = None


def judge(reference: Reference) -> Verdict:
    problem = reference.problem
    try:
        if problem.kind is Kind.STEADY and problem.closure == "kershaw":
            problem = _tuned_by_its_own_k(problem)
        result = library.solve(problem)
    except kershaw.NotConvergedError as error:
        return Verdict(Outcome.MISSED, str(error))
    except (kershaw.Error, OutOfTimeError) as error:
        is_right = isinstance(error, kershaw.InputError) and _may_refuse(reference)
        return Verdict(Outcome.REFUSED if is_right else Outcome.FAILED, str(error))
    if result.warning:
        return Verdict(Outcome.MISSED, result.warning, answer=result.answer)
    return replace(_judge_success(problem, result, reference), answer=result.answer)


def _tuned_by_its_own_k(problem: Problem) -> Problem:
    if problem.target_k is None:
        return problem
    tolerance = min(1e-3, abs(1 - problem.target_k) / 5)
    eigenproblem = replace(problem, kind=Kind.CRITICALITY, tolerance=tolerance, order=HELPING_ORDER)
    k = library.solve(eigenproblem).answer.k[0]
    return problem.with_fission_times(problem.target_k / k)


def _closure_margin(reference: Reference) -> float:
    """How far the k of the library's stage may be from the reference's."""
    k, coarse_k = reference.stage_k
    if reference.problem.closure == "linear":
        return 1e-6
    return measures.SPREAD_FACTOR * abs(k - coarse_k) + measures.LEAST_ANGULAR_BOUND


def _may_refuse(reference: Reference) -> bool:
    problem = reference.problem
    if problem.kind is not Kind.STEP:
        return reference.answer is None
    margin = _closure_margin(reference) + (GROWTH_MARGIN if (problem.target_k or 0) > 1 else 0)
    return max(reference.stage_k[0], reference.doubling_k) > max(1 - margin, 0)


def _graded(worst: Excess, *, in_doubt: bool = False) -> Verdict:
    outcome = Outcome.OVER if worst.ratio <= 2 else Outcome.OVER_TWICE
    detail = f"{worst.ratio:.3g} times the bound: {worst.what}"
    return Verdict(Outcome.WITHIN if worst.ratio <= 1 else outcome, detail, in_doubt)


def _judge_success(problem: Problem, result: Result, reference: Reference) -> Verdict:
    got = result.answer
    is_linear = problem.closure == "linear" or problem.kind is Kind.LAYERS
    if not all(np.isfinite(values).all() for values in got.quantities().values()):
        return Verdict(Outcome.OVER_TWICE, "a value is not finite")
    if not is_linear and got.flux.min() < 0:
        return Verdict(Outcome.OVER_TWICE, f"a flux is {got.flux.min():.3g}")
    if problem.kind is Kind.STEP:
        return _judge_step(result, reference)
    if reference.answer is None:
        return Verdict(Outcome.OVER_TWICE, f"an answer, though k is {problem.target_k}")
    if is_linear:
        return _against_reference(got, reference)
    worst = measures.angular_excess(got, reference)
    if (tight := _tight_answer(problem, result.seconds)) is None:
        return _graded(worst, in_doubt=True)
    return replace(_graded(max(worst, measures.excess(problem, got, tight))), tight_answer=tight)


def _against_reference(got: Answer, reference: Reference) -> Verdict:
    assert reference.answer
    problem, doubts = reference.problem, measures.own_errors(reference)
    in_doubt = any((errors > problem.tolerance).any() for errors in doubts.values())
    return _graded(measures.excess(problem, got, reference.answer, doubts), in_doubt=in_doubt)


def _tight_answer(problem: Problem, seconds: float) -> Answer | None:
    for tolerance in sorted({min(share * problem.tolerance, LOOSEST) for share in TIGHTENINGS}):
        try:
            tight = replace(problem, tolerance=tolerance, order=HELPING_ORDER)
            result = library.solve(tight, TIGHT_SECONDS + TIGHT_SLOWDOWN * seconds)
        except (kershaw.Error, OutOfTimeError):
            continue
        if not result.warning:
            return result.answer
    return None


def _judge_step(result: Result, reference: Reference) -> Verdict:
    problem, got, k = reference.problem, result.answer, reference.stage_k[0]
    assert problem.stepping
    worst = Excess(result.imbalance / LARGEST_IMBALANCE, f"imbalance {result.imbalance:.3g}")
    if result.steps > problem.stepping.steps and _may_refuse(reference):
        # Shorter steps of unknown lengths: the growth must at least have kept its sign.
        if got.flux.sum() < 0:
            worst = Excess(math.inf, "shorter steps left a negative population")
        return _graded(worst, in_doubt=True)
    # An empty slab stays empty, however it would grow.
    if k > 1 + _closure_margin(reference) and got.flux.any():
        return Verdict(Outcome.OVER_TWICE, f"a step was taken, though its stage has k = {k:.6g}")
    if reference.answer is None or (result.steps > problem.stepping.steps and not reference.rough):
        return _graded(worst, in_doubt=True)
    if problem.closure == "linear":
        return _against_reference(got, reference) if worst.ratio <= 1 else _graded(worst)
    worst = max(worst, measures.step_excess(got, reference))
    if reference.settles:
        worst = max(worst, _memory_excess(problem, got))
    return _graded(worst)


def _memory_excess(problem: Problem, got: Answer) -> Excess:
    """Very long steps must reach the same steady state from an empty slab."""
    try:
        found = measures.distance(problem, got, library.solve(problem.from_empty()).answer)
    except (kershaw.Error, OutOfTimeError):
        return Excess()
    return Excess(found / SETTLED_DISTANCE, f"{found:.3g} in L1 from long steps in an empty slab")
