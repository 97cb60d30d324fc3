"""Reading psi under quadratures that do not fit the bands."""

from collections.abc import Iterator

import numpy as np
import pytest
from kershaw import Array, Solver
from numpy.polynomial.legendre import leggauss
from numpy.testing import assert_allclose

CUTS = [0, 0.25, 1]
EDGES = [-1, -0.25, 0, 0.25, 1]


def random_rules(seed: int, most: int) -> Iterator[tuple[Array, Array]]:
    """Each has up to `most` directions in a band, and weights that sum to 2."""
    random = np.random.default_rng(seed)
    for _ in range(50):
        counts = random.integers(1, most + 1, 4)
        places = [(np.arange(n) + random.uniform(0.1, 0.9, n)) / n for n in counts]
        mu = np.concatenate([np.interp(x, [0, 1], EDGES[b : b + 2]) for b, x in enumerate(places)])
        weights = random.uniform(0.1, 1, mu.size)
        yield random.permutation(mu), 2 * weights / weights.sum()


@pytest.mark.parametrize("closure", ["kershaw", "linear"])
@pytest.mark.parametrize("cuts", [None, [0, 1], CUTS])
@pytest.mark.parametrize("N", [1, 3, 7, 15])
def test_isotropic_light_reads_as_itself(N: int, cuts: list[float] | None, closure: str) -> None:
    solver = Solver(N, 1, 3, cuts)
    solver.set_closure(closure)
    levels = np.array([1e-200, 1, 1e200])
    solver.set_moments(2 * levels)
    for mu, weights in [*map(leggauss, [8, 15, 16, 32, 64]), *random_rules(N, N + 3)]:
        assert_allclose(solver.get_ordinates(mu, weights) / levels[:, None], 1, rtol=1e-11)
        assert_allclose(solver.get_ordinates(mu, 2 * np.pi * weights)[1], 0.5 / np.pi, rtol=1e-11)


def test_light_that_is_isotropic_one_way_or_nearly_so_reads_as_itself() -> None:
    solver, (mu, weights) = Solver(7, 1, 1, [0, 1]), leggauss(16)
    solver.set_moments([[0] * 8, [1] + [0] * 7], "bands")
    assert_allclose(solver.get_ordinates(mu, weights)[0], mu > 0, atol=1e-13)
    solver.set_moments([2, 0.1 * 2 / 3] + [0] * 6, "legendre")
    # The rule integrates mu over a half range to 0.3%, and the density is kept.
    assert_allclose(solver.get_ordinates(mu, weights)[0], 1 + 0.1 * mu, atol=2e-4)


def test_what_was_set_comes_back_wherever_the_moments_can_tell() -> None:
    solver, random = Solver(3, 1, 3, CUTS), np.random.default_rng(2)
    solver.set_closure("linear")
    for mu, weights in random_rules(3, most=3):
        psi = np.array([np.ones_like(mu), random.uniform(0, 1, mu.size), 1 / weights])
        solver.set_ordinates(mu, weights, psi)
        assert_allclose(solver.get_ordinates(mu, weights), psi, rtol=1e-9)
    # With N+1 directions in a band, only beams that mimic isotropic light do not.
    solver, (mu, weights) = Solver(7, 1, 19, [0, 1]), leggauss(16)
    psi = np.array([np.ones(16), 1 + mu, np.exp(3 * mu), *np.eye(16)])
    solver.set_ordinates(mu, weights, psi)
    assert_allclose(solver.get_ordinates(mu, weights), psi, atol=1e-9)


def test_the_density_is_kept_and_nothing_jumps_on_the_way_from_isotropy() -> None:
    shares = np.linspace(0, 1, 2001)[:, None, None]
    solver = Solver(3, 1, shares.size, CUTS)
    solver.set_closure("linear")
    isotropic = np.outer(np.diff(EDGES), [1, 0, 0, 0])
    for mu, weights in [leggauss(8), *random_rules(4, most=6)]:
        solver.set_ordinates(mu, weights, np.exp(mu), "uniform")
        solver.set_moments((1 - shares) * isotropic + shares * solver.get_moments("bands"), "bands")
        psi = solver.get_ordinates(mu, weights)
        assert_allclose(psi @ weights, solver.get_moments(), rtol=1e-12)
        assert np.abs(np.diff(psi, axis=0)).max() < 0.02 * np.ptp(psi, axis=0).max()
