"""A solver and a system of one group are solved by the same code, and so agree to rounding."""

from dataclasses import replace

import kershaw
import library
import numpy as np
import pytest
from draw import draw
from problem import Kind


@pytest.mark.parametrize("kind", [Kind.STEADY, Kind.STEP])
@pytest.mark.parametrize("closure", ["linear", "kershaw"])
def test_a_solver_is_a_system_of_one_group(kind: Kind, closure: str) -> None:
    problems = [p for p in map(draw, range(600)) if (p.kind, p.closure) == (kind, closure)]
    compared = 0
    for problem in (problem for problem in problems if not problem.is_system):
        try:
            alone = library.solve(problem).answer
        except kershaw.Error as error:
            with pytest.raises(type(error)):
                library.solve(replace(problem, is_system=True))
            continue
        together = library.solve(replace(problem, is_system=True)).answer
        for ours, theirs in [(alone.flux, together.flux), (alone.current, together.current)]:
            np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9 * np.abs(ours).max())
        compared += 1
    assert compared > 15
