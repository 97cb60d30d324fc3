"""The light of columns, against an independent solution, exact laws and quoted values."""

from dataclasses import replace
from math import cos, pi, radians
from typing import Any

import kershaw
import numpy as np
import pytest
from kershaw import Array, LitColumns, integrate_planck, solve_columns

from doubled_sky import Doubling, Sky

AZIMUTHS = np.array([0, 1, pi])
DIRECTIONS = [(1, [0, 1]), (3, [0, 1]), (7, [0, 1]), (4, [0, 1e-3, 0.3, 1]), (2, [0, 0.5, 0.9, 1])]


def nodes(streams: int) -> Array:
    return np.asarray((np.polynomial.legendre.leggauss(streams // 2)[0] + 1) / 2)


def random_sky(seed: int, streams: int) -> Sky:
    """Half of its values lie at a limit."""
    random = np.random.default_rng(seed)
    layers = int(random.integers(1, 7))

    def mixed(usual: Array, *limits: float) -> Array:
        at_limit = random.uniform(size=usual.shape) < 0.5
        return np.where(at_limit, random.choice(limits, usual.shape), usual)

    depth = mixed(10 ** random.uniform(-3, 1, layers), 0, 1e-12, 1e-6, 1e-4, 30, 1e3)
    albedo = mixed(random.uniform(size=layers), 0, 1e-9, 1 - 1e-9, 1, 1)
    g = mixed(random.uniform(-0.5, 0.9, layers), 0, 0.99, -0.9)
    terms = random.choice([1, 3, 40, 40]) if streams > 4 or seed % 2 else 40
    legendre = (g[:, None] * (0.5 if terms == 3 else 1)) ** np.arange(terms)
    planck = mixed(random.uniform(size=layers + 1), 0) * random.integers(2)
    cosine = mixed(random.uniform(0.05, 1, 1), 1, 1e-3, *random.choice(nodes(streams), 2))
    flux, diffuse, ground, glow = mixed(random.uniform(size=4), 0, 1, 1)
    return Sky(depth, albedo, legendre, planck, cosine[0], flux, diffuse, ground, glow)


def lit(sky: Sky, streams: int, **more: Any) -> LitColumns:  # noqa: ANN401
    return solve_columns(**vars(sky), N=streams // 2 - 1, **more)


def radiance_of(columns: LitColumns) -> Array:
    assert columns.radiance is not None
    return columns.radiance


def assert_near(found: Array, right: Array | float, tolerance: float) -> None:
    assert np.abs(found - right).max() <= tolerance * np.abs(right).max()


@pytest.mark.parametrize("seed", range(120))
def test_fluxes_agree_with_doubling(seed: int) -> None:
    streams = [4, 8, 10, 16][seed % 4]
    found, right = lit(sky := random_sky(seed, streams), streams), Doubling(sky, streams).fluxes()
    assert_near(np.array(found[:4]), right, 1e-10)
    net = right[0] + right[1] - right[2]
    assert np.abs(found.heating + np.diff(net)).max() <= 1e-10 * right.max()


@pytest.mark.parametrize("seed", range(200, 240))
def test_radiances_agree_with_doubling(seed: int) -> None:
    """Also along the sun and along a node, where three rates of decay can meet."""
    streams = [4, 6, 8, 16][seed % 4]
    sky = random_sky(seed, streams)
    views = np.array([1, sky.sun_cosine, nodes(streams)[1], 1e-4])
    # Downward, doubling lacks the peak's repeated scattering, so there the series has no peak.
    blunt = replace(
        sky, legendre=sky.legendre[:, :streams] * 0.7 ** np.arange(streams)[: sky.legendre.shape[1]]
    )
    for way, own in enumerate([blunt, sky]):
        found = lit(own, streams, view_cosines=views * (1 - 2 * way), view_azimuths=AZIMUTHS)
        right = Doubling(own, streams, views).radiances(AZIMUTHS)
        assert np.abs(radiance_of(found) - right[:, way]).max() <= 1e-9 * np.abs(right).max()


@pytest.mark.parametrize("seed", range(6))
def test_a_spherical_sun_agrees_with_doubling(seed: int) -> None:
    """Below the cloud the beam grows downward, since it crosses the cloud more and more steeply."""
    heights, radius = np.array([80, 30, 29, 12, 3, 0.0]), 6371.0
    depth, cosine = np.array([0.01, 0.3, 1e-3, 0, 0.05]), cos(radians(84 + seed))
    legendre = np.tile(0.6 ** np.arange(8), (5, 1))
    sky = Sky(depth, np.full(5, 0.9), legendre, np.zeros(6), cosine, 1, ground_albedo=0.3)
    radii = radius + heights
    reach = np.sqrt(np.abs(radii**2 - radii[:, None] ** 2 * (1 - cosine**2)))
    secants = np.tril(np.diff(reach) / np.diff(radii), -1)
    views = np.array([0.9, 0.05])
    right = Doubling(sky, 8, views, secants)
    angles = {"view_cosines": [views, -views], "view_azimuths": AZIMUTHS}
    found = lit(sky, 8, heights=heights, radius=radius, **angles)
    assert found.direct[3] > found.direct[2]
    assert_near(np.array(found[:4]), right.fluxes(), 1e-10)
    assert_near(radiance_of(found), right.radiances(AZIMUTHS), 1e-10)
    flat = lit(sky, 8, heights=heights, radius=1e18)
    assert_near(np.array(flat[:4]), np.array(lit(sky, 8)[:4]), 1e-9)


def test_heating_under_a_spherical_sun_is_what_is_absorbed() -> None:
    heights, depth = np.linspace(50, 0, 201), np.full(200, 1e-3)
    found = solve_columns(depth, 0.6, 0.5, sun_cosine=0.1, heights=heights, radius=6371)
    middles = (found.mean_intensity[1:] + found.mean_intensity[:-1]) / 2
    assert found.heating == pytest.approx(4 * pi * 0.4 * depth * middles, rel=1e-4)


def layered(seed: int, count: int = 20) -> tuple[Array, Array, Array]:
    random, shape = np.random.default_rng(seed), (count, 30)
    depth = 10 ** random.uniform(-6, 3, shape) * (random.uniform(size=shape) < 0.9)
    return depth, np.minimum(random.uniform(0, 1.3, shape), 1), random.uniform(-0.5, 0.95, shape)


@pytest.mark.parametrize(("order", "cuts"), DIRECTIONS)
def test_a_cavity_is_filled_with_plancks_radiance(order: int, cuts: list[float]) -> None:
    heat: dict[str, Any] = {"planck": 3, "diffuse_light": 3, "ground_planck": 3}
    heat |= {"ground_albedo": np.linspace(0, 1, 20), "view_cosines": [1, 0.3, 1e-9, -1e-3, -0.7]}
    found = solve_columns(*layered(order), N=order, cuts=cuts, **heat)
    for values in found.downward / pi, found.upward / pi, found.mean_intensity, radiance_of(found):
        assert_near(values, 3, 1e-12)
    assert np.abs(found.heating).max() < 1e-11


@pytest.mark.parametrize(("order", "cuts"), DIRECTIONS)
def test_white_layers_conserve_the_flux(order: int, cuts: list[float]) -> None:
    (depth, _, g), cosine = layered(order), np.geomspace(cos(pi / 2), 1, 20)
    found = solve_columns(depth, 1, g, sun_cosine=cosine, planck=5, N=order, cuts=cuts)
    net = found.direct + found.downward - found.upward
    assert (np.ptp(net, axis=1) / cosine).max() < 1e-10
    assert not found.heating.any()


@pytest.mark.parametrize(("order", "cuts"), DIRECTIONS)
def test_reflection_is_reciprocal(order: int, cuts: list[float]) -> None:
    cosines = np.array([1, 0.8, 0.35, 0.02])
    depth, albedo, g = (values[:, None, :8] for values in layered(order, 4))
    views: dict[str, Any] = {"view_cosines": -cosines, "view_azimuths": AZIMUTHS, "view_level": 0}
    found = solve_columns(
        depth, albedo, g, sun_cosine=cosines, ground_albedo=0.4, N=order, cuts=cuts, **views
    )
    reflection = radiance_of(found) / cosines[:, None, None]
    assert reflection == pytest.approx(reflection.swapaxes(1, 2), rel=1e-9)


def test_thin_layers_keep_the_digits_of_their_heating() -> None:
    found = solve_columns([1, 1e-14, 1], 0.5, 0.7, sun_cosine=0.5, planck=[1, 2, 2, 4])
    right = 4 * pi * 0.5e-14 * (found.mean_intensity[1] - 2)
    assert found.heating[1] == pytest.approx(right, rel=1e-10, abs=0)


def test_opaque_layers_show_their_faces() -> None:
    found = solve_columns([1e60, 1e30], [0, 0.9], planck=[1, 2, 3], view_cosines=-0.5)
    assert found.upward[:2] == pytest.approx([pi, 2 * pi], rel=1e-12)
    assert radiance_of(found)[:2] == pytest.approx([1, 2], rel=1e-12)


def test_the_aureole_agrees_with_many_streams() -> None:
    """From nanodisort 0.3.0 with 96 streams. With its 16 the first is 1.4% too low."""
    azimuths, right = np.radians([0, 3, 10, 30]), [1.4080846, 1.2859977, 0.8126882, 0.2879785]
    views: dict[str, Any] = {"view_cosines": 0.6, "view_azimuths": azimuths, "view_level": -1}
    for order, cuts, tolerance in (7, [0.0, 1], 1.5e-3), (25, [0, 0.7, 1], 1e-5):
        found = solve_columns(3, 0.95, 0.9, sun_cosine=0.6, N=order, cuts=cuts, **views)
        assert radiance_of(found) == pytest.approx(right, rel=tolerance)


def test_g_stands_for_its_whole_series() -> None:
    depth, albedo, g = layered(1, 3)
    more: dict[str, Any] = {"sun_cosine": 0.4, "view_cosines": [0.4, -0.8]}
    by_g = solve_columns(depth, albedo, g, **more)
    by_series = solve_columns(depth, albedo, legendre=g[..., None] ** np.arange(800), **more)
    for found, right in zip(by_g, by_series, strict=True):
        assert_near(np.asarray(found), np.asarray(right), 1e-11)


def test_a_pure_peak_scatters_nothing_aside() -> None:
    found = solve_columns([2, 3], 0.75, 1, sun_cosine=0.5, sun_flux=2)
    assert found.direct + found.downward == pytest.approx(np.exp([0, -1, -2.5]), rel=1e-13)
    assert found.direct == pytest.approx(np.exp([0, -4, -10]), rel=1e-13)
    assert not found.upward.any()


def test_plancks_integral() -> None:
    stefan, temperatures = 5.670374419184429e-8, np.array([0, 1e-3, 3, 300, 5772])
    whole = integrate_planck(0, np.inf, temperatures)
    assert whole == pytest.approx(stefan * temperatures**4 / pi, rel=1e-14, abs=0)
    edges = [0, 1e-6, 10, 700, 701, 5e3, 1e5, np.inf]
    bands = map(integrate_planck, edges, edges[1:], [temperatures] * 7)
    assert sum(bands) == pytest.approx(whole, rel=1e-14, abs=0)
    for wavenumber in 2.0**-10, 1024, 32768:
        spectral = (
            1.1910429723971884e-8 * wavenumber**3 / np.expm1(1.438776877503934 * wavenumber / 300)
        )
        narrow = integrate_planck(wavenumber * (1 - 2.0**-31), wavenumber * (1 + 2.0**-31), 300)
        assert narrow == pytest.approx(spectral * wavenumber * 2.0**-30, rel=1e-12, abs=0)
    with pytest.raises(kershaw.InputError, match=r"band runs from 2\.0 to 1\.0"):
        integrate_planck(2, 1, 300)
