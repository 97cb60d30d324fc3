"""Criticality problems that look converged before they are."""

import kershaw
import numpy as np
import pytest
from kershaw import Material

FUEL = Material(1, 0.5, 0.7)


def with_photons(absorption: float, yield_: float, feedback: float) -> Material:
    """Capture in the third group feeds a fourth, which is nearly transparent."""
    total, scatter = np.array([0.3, 0.8, 1.5, 1e-3]), np.zeros((4, 4))
    scatter[0, 1], scatter[1, 2], scatter[2, 1], scatter[2, 3] = 0.03, 0.1, 0.01, absorption / 2
    own = total[:3] - scatter.sum(1)[:3] - [0.002, 0.01 * absorption, absorption]
    scatter[range(3), range(3)], scatter[3, 0] = own, feedback
    fission = yield_ * np.array([0.003, 0.01, 1.4 * absorption, 0])
    return Material(total, scatter, fission, [1, 0, 0, 0])


@pytest.mark.parametrize("feedback", [0, 1e-15])
@pytest.mark.parametrize("tolerance", [0.1, 0.01])
def test_photons_do_not_hide_the_valley_between_two_cores(
    feedback: float, tolerance: float
) -> None:
    cores = [(with_photons(0.023, yield_, feedback), 25) for yield_ in (1, 1 + 3e-5)]
    layers = [cores[0], (with_photons(0.1, 0, feedback), 86), cores[1]]
    fast = kershaw.find_criticality(layers, cells=5, N=1, cuts=[0, 1], tolerance=tolerance).flux[0]
    # From the same ordinates, solved exactly in space by each layer's eigenvectors.
    assert fast[:5].sum() / fast[10:].sum() == pytest.approx(0.00394, rel=2 * tolerance)


def test_orbits_along_a_spherical_mirror_are_refused() -> None:
    def k(shell: Material, N: int | None) -> float:
        layers = [(FUEL, 1), (shell, 1)]
        return kershaw.find_criticality(layers, right="reflective", N=N, geometry="sphere").k

    with pytest.raises(kershaw.Error, match="cannot be judged"):
        k(Material(0.5, 0.4), None)
    with pytest.raises(kershaw.Error, match="circle"):
        k(Material(1e-4, 0), 3)
    assert k(Material(0.5, 0.5), 3) == pytest.approx(1.4, rel=1e-6)
    speck = kershaw.find_criticality([(FUEL, 0.01)], right="reflective", geometry="sphere")
    assert speck.k == pytest.approx(1.4, rel=1e-6)
