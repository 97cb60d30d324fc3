"""Seeded skies, and what CDISORT and DisORT++ make of them."""

from dataclasses import dataclass
from functools import cache
from math import pi
from typing import Any

import disortpp
import kershaw
import nanodisort
import numpy as np
from kershaw import Array

from doubled_sky import Sky

#: In 1 / cm.
BAND = (500.0, 1500.0)
RADIUS = 6371.0


@dataclass
class Case:
    """A sky, with its heat as the peers take it."""

    sky: Sky
    temperatures: Array | None = None
    ground_temperature: float = 0.0
    heights: Array | None = None


@dataclass
class Views:
    """The cosines are ours, and so positive downward. They must fall, for the peers' sake."""

    cosines: Array
    azimuths: Array
    levels: list[int]


@cache
def cdisort_planck(temperature: float) -> float:
    """CDISORT's own, whose constants are older than the SI's. A black ground shows it."""
    void = Sky(np.zeros(1), np.zeros(1), np.ones((1, 1)), np.zeros(2))
    state = cdisort(Case(void, np.zeros(2), temperature), 4)
    state.solve()
    return float(state.flup[1]) / pi


def _is_off_the_nodes(cosine: float) -> bool:
    """CDISORT cannot take a sun on one of its nodes."""
    nodes = [(np.polynomial.legendre.leggauss(half)[0] + 1) / 2 for half in (8, 40)]
    return bool(np.abs(np.concatenate(nodes) - cosine).min() > 2e-4)


def random_case(seed: int, terms: int) -> Case:
    """1 to 100 layers, depths from 1e-6 to 1e3, g up to 0.85; sun, heat and both in turn."""
    random = np.random.default_rng(seed)
    layers = round(100 ** random.uniform())
    depth = 10 ** random.uniform(-6, random.uniform(-1, 3), layers)
    depth[random.integers(layers)] = 10 ** random.uniform(-2, 3 if seed % 5 == 0 else 1)
    albedo = np.minimum(random.uniform(0, 1.2, layers), 1)
    legendre = random.uniform(0, 0.85, (layers, 1)) ** np.arange(terms)
    # With many streams, far smaller terms make CDISORT give NaN, or crash.
    legendre[legendre < 1e-14] = 0
    sky = Sky(depth, albedo, legendre, np.zeros(layers + 1), ground_albedo=random.uniform())
    case = Case(sky)
    if seed % 3 != 1:
        suns = filter(_is_off_the_nodes, random.uniform(0.1, 1, 100))
        sky.sun_cosine, sky.sun_flux = next(suns), 300
    if seed % 3 != 0:
        top, bottom = random.uniform(200, 300, 2)
        case.temperatures = np.linspace(top, bottom, layers + 1)
        case.ground_temperature = random.uniform(250, 310)
        sky.planck = np.array([cdisort_planck(t) for t in case.temperatures])
        sky.ground_planck = cdisort_planck(case.ground_temperature)
    return case


def ours(case: Case, streams: int, views: Views | None = None) -> kershaw.LitColumns:
    more: dict[str, Any] = {"N": streams // 2 - 1}
    if case.heights is not None:
        more |= {"heights": case.heights, "radius": RADIUS}
    if views:
        more |= {"view_cosines": views.cosines, "view_azimuths": views.azimuths}
    return kershaw.solve_columns(**vars(case.sky), **more)


def _moments(sky: Sky, streams: int) -> Array:
    return np.pad(sky.legendre, [(0, 0), (0, max(streams + 1 - sky.legendre.shape[1], 0))])


def _optical_depths(sky: Sky, views: Views) -> Array:
    return np.asarray(np.append(0, np.cumsum(sky.depth))[views.levels] * (1 - 1e-14))


def cdisort(case: Case, streams: int, views: Views | None = None) -> Any:  # noqa: ANN401
    """Ready to solve: for fluxes at all levels, or else for the views."""
    sky, state, moments = case.sky, nanodisort.DisortState(), _moments(case.sky, streams)
    state.nstr, state.nmom, state.nlyr = streams, moments.shape[1] - 1, len(sky.depth)
    state.ntau = len(views.levels) if views else len(sky.depth) + 1
    state.lamber = state.quiet = True
    state.onlyfl, state.planck = not views, case.temperatures is not None
    state.usrtau = state.usrang = bool(views)
    state.intensity_correction = state.old_intensity_correction = bool(views)
    state.spher = case.heights is not None
    if views:
        state.numu, state.nphi = views.cosines.size, views.azimuths.size
    state.allocate()
    state.dtauc, state.ssalb, state.pmom = sky.depth, sky.albedo, np.asfortranarray(moments.T)
    state.fbeam, state.umu0, state.albedo = sky.sun_flux, sky.sun_cosine, sky.ground_albedo
    if views:
        state.umu, state.phi = -views.cosines, np.degrees(views.azimuths)
        state.utau = _optical_depths(sky, views)
    if case.temperatures is not None:
        state.temper, state.btemp = case.temperatures, case.ground_temperature
        state.wvnmlo, state.wvnmhi = BAND
    if case.heights is not None:
        state.zd, state.radius = case.heights, RADIUS
    return state


def cdisort_fluxes(case: Case, streams: int) -> Array:
    """[direct, downward, upward][level]."""
    state = cdisort(case, streams)
    state.solve()
    return np.array([state.rfldir, state.rfldn, state.flup])


def cdisort_radiances(case: Case, streams: int, views: Views) -> Array:
    """[level][cosine][azimuth]."""
    state = cdisort(case, streams, views)
    state.accur = 1e-6
    state.solve()
    return np.array(state.uu).transpose(1, 0, 2)


def disortpp_fluxes(case: Case, streams: int) -> Any:  # noqa: ANN401
    """The settings of its quicker solver, for a sky without heat."""
    sky, config = case.sky, disortpp.DisortFluxConfig(len(case.sky.depth), streams)
    config.use_spherical_beam = case.heights is not None
    config.allocate()
    config.delta_tau, config.single_scat_albedo = sky.depth, sky.albedo
    config.phase_function_moments = _moments(sky, streams)[:, : streams + 1]
    config.direct_beam_flux, config.direct_beam_mu = sky.sun_flux, sky.sun_cosine
    config.surface_albedo = sky.ground_albedo
    if case.heights is not None:
        config.level_altitudes, config.bottom_radius = case.heights, RADIUS
    return config


def disortpp_radiances(case: Case, streams: int, views: Views) -> Any:  # noqa: ANN401
    """The settings of its full solver, for a sky without heat."""
    sky, moments = case.sky, _moments(case.sky, streams)
    config = disortpp.DisortConfig(len(sky.depth), streams, moments.shape[1] - 1)
    flags = config.flags
    flags.use_lambertian_surface = flags.use_user_mu = flags.use_user_tau = True
    # Nakajima's flag alone corrects nothing.
    flags.intensity_corr_buras, flags.comp_only_fluxes = True, False
    config.num_user_mu, config.num_phi = views.cosines.size, views.azimuths.size
    config.num_user_tau = len(views.levels)
    config.allocate()
    config.delta_tau, config.single_scat_albedo = sky.depth, sky.albedo
    config.phase_function_moments = moments
    config.mu_user, config.phi_user = -views.cosines, np.degrees(views.azimuths)
    config.tau_user = _optical_depths(sky, views)
    config.bc.direct_beam_flux, config.bc.direct_beam_mu = sky.sun_flux, sky.sun_cosine
    config.bc.surface_albedo = sky.ground_albedo
    return config
