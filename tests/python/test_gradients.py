"""The gradients of columns, against differences of doubling, of our own solve, and exact laws."""

from dataclasses import replace
from math import cos, pi, radians

import kershaw
import numpy as np
import pytest
from kershaw import Array, Columns, Gradient, find_jacobian

from differenced_sky import AZIMUTHS, WeightedSum, columns_of, random_sum, resonant_cosines
from doubled_sky import Sky
from test_columns import DIRECTIONS, assert_near


def assert_agrees(problem: WeightedSum, seed: int, columns: Columns | None = None) -> None:
    """In a random direction for each input."""
    random = np.random.default_rng(seed)
    for which, gradient in zip(Gradient, problem.gradient(columns), strict=True):
        change = problem.steps(which) * random.uniform(-1, 1, gradient.shape)
        right, noise = problem.difference(which, change)
        terms = gradient * change
        assert abs(terms.sum() - right) <= 1e-5 * np.abs(terms).sum() + noise, which.name


@pytest.mark.parametrize("seed", range(100))
def test_fluxes_agree_with_differences_of_doubling(seed: int) -> None:
    assert_agrees(random_sum(seed, of_radiances=False), seed)


@pytest.mark.parametrize("seed", range(30))
def test_radiances_agree_with_differences_of_doubling(seed: int) -> None:
    assert_agrees(random_sum(seed, of_radiances=True), seed)


def one_layer(depth: float, albedo: float) -> Sky:
    series = 0.6 ** np.arange(4.0)[None]
    return Sky(np.array([depth]), np.array([albedo]), series, np.array([0.3, 0.1]), 0.5, 1, 0, 0.3)


@pytest.mark.parametrize("depth", [1e-7, 0.1, 3, 40, 1e3])
@pytest.mark.parametrize("offset", [0, 2.4e-5, 2.6e-5, 1.2e-3, 1.3e-3])
def test_the_sun_a_view_and_a_wave_may_all_meet(depth: float, offset: float) -> None:
    sky = one_layer(depth, 0.7)
    sky.sun_cosine = resonant_cosines(sky, 4, 0, 0)[0] * (1 + offset)
    weights = np.random.default_rng(1).normal(size=(2, 2, 3))
    assert_agrees(WeightedSum(sky, 4, weights, np.array([sky.sun_cosine])), 2)


@pytest.mark.parametrize("seed", range(4))
def test_a_spherical_sun_agrees_with_differences_of_doubling(seed: int) -> None:
    """Below the cloud the beam grows downward."""
    heights, cosine = np.array([80, 30, 29, 12, 3, 0.0]), cos(radians(86 + seed))
    depth, legendre = np.array([0.01, 0.3, 1e-3, 0, 0.05]), np.tile(0.6 ** np.arange(4), (5, 1))
    sky = Sky(depth, np.full(5, 0.9), legendre, np.zeros(6), cosine, 1, ground_albedo=0.3)
    radii = 6371 + heights
    reach = np.sqrt(np.abs(radii**2 - radii[:, None] ** 2 * (1 - cosine**2)))
    secants, views = np.tril(np.diff(reach) / np.diff(radii), -1), np.array([0.4])
    weights = np.random.default_rng(seed).normal(size=(6, 2, 3))
    columns = columns_of(sky, 4)
    columns.set_heights(heights, 6371)
    problem = WeightedSum(sky, 4, weights, views, secants)
    assert_agrees(
        problem if seed % 2 else replace(problem, weights=weights[:, 0], views=None), seed, columns
    )


@pytest.mark.parametrize(("order", "cuts"), DIRECTIONS)
@pytest.mark.parametrize("kind", ["fluxes", "radiances", "spherical radiances"])
def test_the_remainder_is_of_second_order(order: int, cuts: list[float], kind: str) -> None:
    """All inputs change at once, in many columns, with peaked g and views into the aureole."""
    random, count, layers = np.random.default_rng(order), 11, 4
    shapes = [(count, layers)] * 3 + [(count, layers + 1)] + [(count,)] * 4
    inputs = [random.uniform(0.2, 0.93, shape) for shape in shapes]
    changes = [random.uniform(-1, 1, shape) for shape in shapes]
    inputs[Gradient.DEPTH] *= 3
    columns, views = Columns(order, count, layers, cuts), ([0.5, 0.62, -0.7], [0, 0.55, 2])
    if kind.startswith("spherical"):
        columns.set_heights([900, 500, 200, 50, 0], 6371)
    weights = random.normal(size=(count, layers + 1, 3, *[3] * (kind != "fluxes")))

    def sums(step: float) -> Array:
        own = [values + step * change for values, change in zip(inputs, changes, strict=True)]
        columns.set_layers(own[Gradient.DEPTH], own[Gradient.ALBEDO])
        columns.set_henyey_greenstein(own[Gradient.PHASE])
        columns.set_emission(own[Gradient.EMISSION])
        columns.set_ground(own[Gradient.GROUND_ALBEDO], own[Gradient.GROUND_PLANCK])
        columns.set_beam(0.5, 30 * own[Gradient.BEAM_FLUX])
        columns.set_diffuse_light(own[Gradient.DIFFUSE_LIGHT])
        columns.solve()
        light = columns.get_fluxes() if kind == "fluxes" else columns.get_radiance_profiles(*views)
        return np.asarray((weights * light).reshape(count, -1).sum(axis=1))

    start = sums(0)
    if kind == "fluxes":
        columns.differentiate_fluxes(weights)
    else:
        columns.differentiate_radiance_profiles(*views, weights)
    terms = [
        (columns.get_gradient(which) * changes[which]).reshape(count, -1) for which in Gradient
    ]
    terms[Gradient.BEAM_FLUX] *= 30
    slope = np.hstack(terms).sum(axis=1)
    coarse, fine = (sums(step) - start - step * slope for step in (1e-5, 1e-6))
    assert_near(100 * fine, coarse, 2e-3)


def test_g_stands_for_its_whole_series() -> None:
    g, degrees = np.array([0, 1e-9, 0.85, -0.5]), np.arange(300)
    sky = Sky(np.full(4, 0.4), np.full(4, 0.9), g[:, None] ** degrees, np.ones(5), 0.6, 9)
    weights = np.random.default_rng(0).normal(size=(5, 2, 3))
    problem, columns = WeightedSum(sky, 8, weights, np.array([0.63])), columns_of(sky, 8)
    columns.set_henyey_greenstein(g)
    by_series = problem.gradient()
    assert not by_series[Gradient.PHASE][:, 0].any()
    slopes = degrees[1:] * sky.legendre[:, :-1]
    by_series[Gradient.PHASE] = (by_series[Gradient.PHASE][:, 1:] * slopes).sum(axis=1)
    for found, right in zip(problem.gradient(columns), by_series, strict=True):
        assert_near(found, right, 1e-11)


@pytest.mark.parametrize(("depth", "albedo"), [(60, 0.2), (300, 0.9), (1e3, 0.99), (1e3, 1)])
def test_faint_transmitted_light_keeps_its_digits(depth: float, albedo: float) -> None:
    def transmitted(depth: float) -> float:
        sky = replace(one_layer(depth, albedo), planck=np.zeros(2))
        return float(kershaw.solve_columns(**vars(sky)).downward[-1])

    columns = columns_of(replace(one_layer(depth, albedo), planck=np.zeros(2)), 16)
    found = find_jacobian(columns, -1).depth[0, 1, 0]
    right = (
        transmitted(depth) * np.log(transmitted(depth + 0.01) / transmitted(depth - 0.01)) / 0.02
    )
    assert found == pytest.approx(right, rel=1e-7, abs=0)


@pytest.mark.parametrize("cosines", [None, [0.5, -0.2, -1]])
def test_a_jacobian_by_the_sources_gives_the_light_back(cosines: list[float] | None) -> None:
    """So the light is the same from either side."""
    random, columns = np.random.default_rng(5), Columns(3, 2, 3)
    planck, (ground, flux, diffuse) = random.uniform(size=(2, 4)), random.uniform(size=(3, 2))
    columns.set_layers([[0.3, 0, 2], [1e3, 1e-8, 1]], [0.5, 0.9, 1])
    columns.set_henyey_greenstein([0.8, 0, 0.9])
    columns.set_emission(planck)
    columns.set_ground(0.4, ground)
    columns.set_diffuse_light(diffuse)
    columns.set_beam(0.5, 0)
    in_the_dark = find_jacobian(columns, None, cosines, AZIMUTHS)
    columns.set_beam(0.5, flux)
    columns.solve()
    light = columns.get_radiance_profiles(cosines, AZIMUTHS) if cosines else columns.get_fluxes()
    whole = find_jacobian(columns, None, cosines, AZIMUTHS)
    for found in whole, in_the_dark:
        parts = found.ground_planck.T * ground + found.beam_flux.T * flux
        parts += found.diffuse_light.T * diffuse
        assert_near(parts.T + np.einsum("c...l,cl->c...", found.emission, planck), light, 1e-10)
    for at_ground, at_all in zip(find_jacobian(columns, -1, cosines, AZIMUTHS), whole, strict=True):
        assert np.array_equal(at_ground, at_all[:, 3])
    with pytest.raises(kershaw.InputError, match="no level 4"):
        find_jacobian(columns, 4)


def test_an_empty_layer_under_a_black_sky() -> None:
    """To first order it emits 2 pi (1 - albedo) of Planck's radiance each way, and dims the sun."""
    columns = Columns(7, 1, 1)
    columns.set_layers([0], [0.25])
    columns.set_emission([1, 3])
    columns.set_beam(0.5, 8)
    found = find_jacobian(columns, 1)
    assert found.depth[0, :, 0] == pytest.approx([-8, 3 * pi + 1, 0], rel=1e-13)
    assert not found.albedo.any()
