"""Scaling, mixing and collapsing materials, and the bands that find_criticality chooses."""

from dataclasses import replace

import kershaw
import numpy as np
import pytest
from kershaw import Array, Delayed, Material, find_criticality
from numpy.testing import assert_allclose
from numpy.typing import ArrayLike

GROUPS = 6


def random_fuel(seed: int, orders: int = 1) -> Material:
    dice = np.random.default_rng(seed)
    scatter, chi = dice.random((GROUPS, GROUPS)), dice.random(GROUPS)
    return Material(
        scatter.sum(1) + dice.random(GROUPS),
        scatter * 0.3 ** np.arange(orders)[:, None, None],
        dice.random(GROUPS),
        chi / chi.sum(),
        energies=np.arange(GROUPS, -1.0, -1),
        speeds=np.geomspace(100, 1, GROUPS),
        reactions={"heating": dice.random(GROUPS)},
        delayed=Delayed(np.array([1.0, 2 + seed]), 0.01 * dice.random((2, GROUPS, GROUPS))),
    )


def array(values: ArrayLike | None) -> Array:
    return np.asarray(values, float)


def infinite_medium(*parts: tuple[float, Material]) -> tuple[float, Array]:
    """k and the spectrum of densities times materials, from a dense eigenproblem."""
    loss = sum(x * (np.diag(array(m.total)) - array(m.scatter)[0]) for x, m in parts)
    born = sum(x * np.outer(array(m.nu_sigma_f), array(m.chi)) for x, m in parts)
    values, vectors = np.linalg.eig(np.linalg.solve(array(loss).T, array(born).T))
    return float(values.real.max()), abs(vectors[:, values.real.argmax()])


def k_infinity(material: Material) -> float:
    return find_criticality([(material, 1)], left="periodic", right="periodic", tolerance=1e-9).k


def test_a_mixture_has_the_spectra_and_the_families_of_all_its_parts() -> None:
    one, other = random_fuel(0), random_fuel(1, orders=3)
    mixture = sum([np.float64(0.25) * one, other * 2])
    assert isinstance(mixture, Material)
    assert k_infinity(mixture) == pytest.approx(infinite_medium((0.25, one), (2, other))[0], 1e-9)
    assert_allclose(array(mixture.scatter)[2], 2 * array(other.scatter)[2])
    heating = 0.25 * one.reactions["heating"] + 2 * other.reactions["heating"]
    assert_allclose(mixture.reactions["heating"], heating)
    assert mixture.delayed and one.delayed and other.delayed
    first, second = 0.25 * one.delayed.nu_sigma_f, 2 * other.delayed.nu_sigma_f
    assert_allclose(mixture.delayed.decay, [1, 2, 3])
    assert_allclose(mixture.delayed.nu_sigma_f, [first[0] + second[0], first[1], second[1]])
    assert (one + one).chi is not None


@pytest.mark.parametrize("densities", [(1, 0), (0.25, 2)])
@pytest.mark.parametrize("starts", [[0], [0, 1, 4]])
def test_a_collapse_keeps_k_infinity(densities: tuple[float, float], starts: list[int]) -> None:
    parts = list(zip(densities, (random_fuel(0), random_fuel(1, orders=2)), strict=True))
    fine = parts[0][0] * parts[0][1] + parts[1][0] * parts[1][1]
    mode = find_criticality([(fine, 2)], left="periodic", right="periodic", cells=2)
    spectrum = mode.system.get_material_reactions(np.ones((1, GROUPS)))[0]
    coarse, (k, flux) = fine.collapsed(spectrum, starts), infinite_medium(*parts)
    assert k_infinity(coarse) == pytest.approx(k, rel=1e-7)
    summed = np.add.reduceat(flux, starts)
    assert summed @ coarse.reactions["heating"] == pytest.approx(flux @ fine.reactions["heating"])
    assert summed @ (1 / array(coarse.speeds)) == pytest.approx(flux @ (1 / array(fine.speeds)))
    assert coarse.energies == pytest.approx(GROUPS - np.array([*starts, GROUPS]))


def test_a_group_without_flux_is_weighted_evenly() -> None:
    coarse = Material([1, 2, 4, 8], []).collapsed([3, 1, 0, 0], [0, 2])
    assert_allclose(array(coarse.total), [1.25, 6])


def test_what_does_not_fit_is_refused() -> None:
    fuel = random_fuel(0)
    shifted = replace(fuel, energies=1.1 * array(fuel.energies))
    with pytest.raises(kershaw.InputError, match=r"an edge at 5 and another's at 5\.5"):
        fuel + shifted
    with pytest.raises(kershaw.InputError, match=r"layer 1 .* an edge at 5"):
        find_criticality([(fuel, 1), (shifted, 1)])
    with pytest.raises(kershaw.InputError, match="6 groups and another 1"):
        fuel + Material(1, 1)
    with pytest.raises(kershaw.InputError, match="density is -1"):
        -1 * fuel
    for starts in ([1, 2], [0, 3, 3], [0, 6], []):
        with pytest.raises(kershaw.InputError, match="starts must rise from 0"):
            fuel.collapsed(np.ones(GROUPS), starts)
    with pytest.raises(kershaw.InputError, match="not negative"):
        fuel.collapsed(-np.ones(GROUPS), [0])


def k_of_a_bare_absorber(depth: float) -> float:
    """With nu sigma_f = sigma_t = 1, from Peierls' equation and no ordinates of the library's.

    Flat cells, with E_3 by a fine quadrature, give errors of second order, which are extrapolated.
    """
    x, weights = np.polynomial.legendre.leggauss(200)
    mu, weights = ((x + 1) / 2) ** 4, 2 * weights * ((x + 1) / 2) ** 3
    ks = []
    for cells in (100, 200):
        edges = depth * np.sin(np.linspace(0, np.pi / 2, cells + 1)) ** 2
        e3 = np.expm1(-abs(edges[:, None] - edges)[:, :, None] / mu) @ (weights * mu)
        kernel = -np.diff(np.diff(e3, axis=0), axis=1) / 2 / np.diff(edges)
        ks.append(1 + np.linalg.eigvals(kernel).real.max())
    return float(4 * ks[1] - ks[0]) / 3


@pytest.mark.parametrize("depth", [0.003, 0.05, 0.4, 3])
def test_the_tolerance_covers_the_angles(depth: float) -> None:
    k = k_of_a_bare_absorber(depth)
    for tolerance in (1e-3, 1e-5, 1e-6):
        mode = find_criticality([(Material(1, 0, 1), depth)], tolerance=tolerance)
        assert mode.k == pytest.approx(k, rel=tolerance)


def test_coarse_bands_that_agree_by_chance_are_not_trusted() -> None:
    """Near one free path, the errors of one band and of two cross at about 1e-5."""
    for depth in np.linspace(0.97, 1.01, 41):
        slab = [(Material(1, 0.9, 1), depth)]
        k = find_criticality(slab, N=6, cuts=[0, 0.02, 0.17, 1], tolerance=1e-5).k
        assert find_criticality(slab, tolerance=3e-6).k == pytest.approx(k, rel=3e-6)


def test_named_bands_are_kept_and_an_angular_miss_is_an_error() -> None:
    foil = [(Material(1, 0, 1), 1e-7)]
    assert list(find_criticality(foil, N=2).system.get_group(0).get_cuts()) == [0, 0.1, 1]
    with pytest.raises(kershaw.NotConvergedError, match="error in direction"):
        find_criticality(foil)
