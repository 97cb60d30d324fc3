"""Steps that choose their own lengths, against the best geometric sequence of steps.

The error is the largest at a run's output times, against a run with a far tighter tolerance.
A sequence is cut at those times, and its first step and its ratio are searched for.
"""

from collections.abc import Callable
from dataclasses import dataclass

import kershaw
import numpy as np
from kershaw import Array

from reactors import BETA, argonne_slab, infinite_medium, outer_zone

Handle = kershaw.Solver | kershaw.System
TOLERANCES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7)
# The search is slow, so it is made at one tolerance.
SEARCHED = 1e-4


@dataclass(frozen=True)
class Case:
    name: str
    start: Handle
    times: Array

    def run(self, reach: Callable[[Handle, float], None]) -> tuple[Array, int]:
        """The answers at the times, and the steps."""
        handle, answers = self.start.clone(), []
        for t in self.times:
            reach(handle, t)
            if isinstance(handle, kershaw.System):
                answers.append(handle.get_production().sum(keepdims=True))
            else:
                answers.append(handle.get_moments())
        group = handle.get_group(0) if isinstance(handle, kershaw.System) else handle
        return np.array(answers), group.get_count("steps")

    def controlled(self, tolerance: float) -> tuple[Array, int]:
        def reach(handle: Handle, t: float) -> None:
            handle.set_step_tolerance(tolerance)
            handle.advance(t)

        return self.run(reach)

    def geometric(self, steps: int, spread: float) -> tuple[Array, int]:
        """The last of the `steps` is `spread` times as long as the first."""
        ends = np.geomspace(1, spread, steps).cumsum()
        ends *= self.times[-1] / ends[-1]

        def reach(handle: Handle, t: float) -> None:
            for end in (*ends[(ends > handle.get_time()) & (ends < t * (1 - 1e-9))], t):
                handle.advance(end)

        return self.run(reach)


def error(answers: Array, right: Array) -> float:
    return float((abs(answers - right).max(1) / right.max(1)).max())


def fewest_steps(case: Case, right: Array, allowed: float, guess: int) -> int:
    """Each spread gets a few rounds, which take the error to fall as the square of the steps."""
    fewest = 10 * guess
    for spread in 10 ** np.arange(0, 8, 0.5):
        steps = guess
        for _ in range(4):
            try:
                answers, taken = case.geometric(steps, spread)
            except kershaw.InputError:
                break
            excess = error(answers, right) / allowed
            fewest = min(fewest, taken) if excess <= 1 else fewest
            steps = max(2, int(1.02 * steps * excess**0.5) + 1)
            if steps > 1.2 * fewest:
                break
    return fewest


def ramp(change: float, times: list[float]) -> Case:
    system, zone = argonne_slab(cells=2), outer_zone(change)
    system.ramp_material(0, 1, zone.total, zone.scatter)
    return Case(f"ramp of {change:+.0%}", system, np.array(times))


def jump(dollars: float, last: float) -> Case:
    system = infinite_medium(outer_zone())
    system.set_fission_divisor(system.start_critical(1e-12) * (1 - dollars * BETA.sum()))
    return Case(f"{dollars:+} dollars", system, last * np.geomspace(1e-4, 1, 5))


def pulse(times: list[float]) -> Case:
    solver = kershaw.Solver(N=3, k=3, cells=40, cuts=(0, 1))
    solver.set_closure("linear")
    solver.set_integrator("sdirk_2")
    solver.set_mesh(np.linspace(-1, 1, 41))
    solver.set_scattering(500)
    solver.set_moments(np.exp(-((solver.get_nodes() / 0.1) ** 2)))
    return Case(f"pulse, read {len(times)} times", solver, np.array(times))


def main() -> None:
    ramp_times = [0.1, 0.2, 0.5, 1, 1.5, 2]
    cases = [ramp(0.03, ramp_times), ramp(-0.01, [*ramp_times, 3, 4])]
    cases += [
        jump(-1, 100),
        jump(0.5, 10),
        jump(1.2, 0.1),
        pulse([1, 10, 100, 1000]),
        pulse([1000]),
    ]
    print(f"{'':20}", *(f"{f'{tolerance:.0e}':>15}" for tolerance in TOLERANCES), " best  ratio")
    for case in cases:
        right = case.controlled(TOLERANCES[-1] / 20)[0]
        runs = {tolerance: case.controlled(tolerance) for tolerance in TOLERANCES}
        answers, steps = runs[SEARCHED]
        best = fewest_steps(case, right, error(answers, right), steps)
        cells = (f"{error(answers, right):.1e} in {steps:<4}" for answers, steps in runs.values())
        print(f"{case.name:20}", *cells, f"{best:5} {steps / best:6.2f}", flush=True)


if __name__ == "__main__":
    main()
