"""How far an answer is from another, as a multiple of what is allowed."""

import math
from dataclasses import dataclass

import numpy as np
from kernel import Array
from problem import Answer, Kind, Problem

from reference import Reference

# The documented reach of a steady solve's tolerance, as a share of the largest value.
FAINTEST = 1e-30
# A step's values change sign, so they count as at least this share of their group's largest.
FAINTEST_IN_A_STEP = 1e-6
# See `angular_excess` and `step_excess`.
SPREAD_FACTOR = 4
LEAST_ANGULAR_BOUND = 0.03
FAINTEST_IN_ANGLE = 1e-4
VOID_DEPTH = 1e-3


@dataclass(frozen=True, order=True)
class Excess:
    ratio: float = 0.0  # of the error to what is allowed
    what: str = ""


def _worst(name: str, ratios: Array, got: Array, right: Array) -> Excess:
    if not ratios.size:
        return Excess()
    at = np.unravel_index(ratios.argmax(), ratios.shape)
    place = ",".join(map(str, at))
    what = f"{name}[{place}] is {float(got[at]):.10g}, not {float(right[at]):.10g}"
    return Excess(float(ratios[at]), what)


def _sizes(problem: Problem, right: Answer) -> dict[str, Array]:
    """What each error is relative to."""
    largest = np.maximum(abs(right.flux).max(1), abs(right.current).max((1, 2)))
    if problem.kind is Kind.STEP:
        floor = np.maximum(FAINTEST_IN_A_STEP * largest, FAINTEST * largest.max())
    else:
        floor = FAINTEST * np.maximum(
            largest.max(), problem.speeds * (largest / problem.speeds).max()
        )
    floor = floor.clip(1e-250)
    return {
        "flux": np.maximum(abs(right.flux), floor[:, None]),
        "current": np.maximum(abs(right.current), floor[:, None, None]),
        "k": right.k,
    }


def own_errors(reference: Reference) -> dict[str, Array]:
    """Bounds on the reference's relative errors; infinite where the double has no digit left."""
    assert reference.answer
    sharp, errors = reference.answer.quantities(), {}
    for name, size in _sizes(reference.problem, reference.answer).items():
        gap = abs(reference.rough.quantities()[name] - sharp[name]) if reference.rough else size
        errors[name] = np.where(gap < size / 2, gap / size / reference.sharpening, np.inf)
        errors[name] += reference.noise * size.max(initial=0) / size * (sharp[name] != 0)
    return errors


def excess(
    problem: Problem, got: Answer, right: Answer, doubts: dict[str, Array] | None = None
) -> Excess:
    """Against the tolerance. Only the error beyond the `doubts` about `right` counts."""
    worst = Excess()
    for name, size in _sizes(problem, right).items():
        values, wanted = got.quantities()[name], right.quantities()[name]
        errors = abs(values - wanted) / size - (doubts[name] if doubts else 0)
        worst = max(worst, _worst(name, errors / problem.tolerance, values, wanted))
    return worst


def angular_excess(got: Answer, reference: Reference) -> Excess:
    """A solve with Kershaw's closure, against the reference's linear one.

    The closures differ only in each band's moment N+1. Dropping moment N as well is a change of the
    same kind and mostly a larger one, so its largest effect on the logarithm of any bright value,
    the spread, scales the bound. Faint values are left out, since the closures attenuate at
    different rates. So are currents under a kernel that is negative somewhere, which Kershaw's
    closure repairs.
    """
    right, coarse, problem = reference.answer, reference.coarse, reference.problem
    if right is None or coarse is None:
        return Excess()
    is_signed = min(right.current.min(), *(m.scatter[0].min() for m in problem.materials)) < 0
    faintest = (0.1 if is_signed else FAINTEST_IN_ANGLE) * right.flux.max()

    def distances(answer: Answer, name: str) -> Array:
        values, wanted = answer.quantities()[name], right.quantities()[name]
        bright = wanted > (0 if name == "k" else faintest)
        return np.where(bright, abs(np.log(values.clip(1e-300) / wanted.clip(1e-300))), 0)

    names = ["flux", "k"] if is_signed else ["flux", "current", "k"]
    spread = max(distances(coarse, name).max(initial=0) for name in names)
    bound = SPREAD_FACTOR * spread + LEAST_ANGULAR_BOUND + problem.tolerance
    return max(
        _worst(
            f"against the linear closure, {name}",
            distances(got, name) / bound,
            got.quantities()[name],
            right.quantities()[name],
        )
        for name in names
    )


def distance(problem: Problem, got: Answer, right: Answer, excused: float = 0.0) -> float:
    """The relative L1 difference in density, beyond the `excused` share of `right`.

    A large one is the logarithm of the ratio, so that an emptied slab is far from any other.
    """
    widths = np.diff(problem.edges)
    weights = problem.volumes / problem.speeds[:, None]
    if not problem.source.any() and not any(side.lights for side in problem.sides):
        # What lingers in a void is grazing, and with Kershaw's closure slower than any node.
        totals = np.array([problem.materials[m].total for m in problem.cell_materials]).T
        weights = weights * (totals * widths > VOID_DEPTH)
    size, right_size, difference = (
        float((weights * abs(flux)).sum()) for flux in (got.flux, right.flux, got.flux - right.flux)
    )
    return math.log1p(
        max(difference - excused * right_size, 0) / max(min(size, right_size), 1e-250)
    )


def step_excess(got: Answer, reference: Reference) -> Excess:
    """A step with Kershaw's closure, against the reference's.

    The bound is that of `angular_excess`, in the L1 norm. A multiple of the negative part of the
    reference's stages is excused, since a repair may move a solution by about what it removes.
    """
    right, coarse, problem = reference.answer, reference.coarse, reference.problem
    if right is None or coarse is None:
        return Excess()
    spread = distance(problem, coarse, right)
    # Kershaw's closure has its own k, whose difference 1 / (1 - k) amplifies.
    k, coarse_k = reference.stage_k
    spread += abs(k - coarse_k) / (1 - k)
    bound = SPREAD_FACTOR * spread + LEAST_ANGULAR_BOUND
    found = distance(problem, got, right, excused=SPREAD_FACTOR * reference.negative_share)
    return Excess(found / bound, f"{found:.3g} from the linear step in L1; {bound:.3g} is allowed")
