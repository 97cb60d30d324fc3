"""An independent solution of a column's discrete ordinates, by doubling thin layers.

It shares no method with the library. The beam and Planck's radiance travel as three more downward
streams, and the views as ordinates of no weight, so that a layer is one matrix exponential.
"""

from dataclasses import dataclass, field
from math import ceil, log2, pi, sqrt

import numpy as np
from kershaw import Array
from numpy.polynomial import legendre as series


@dataclass
class Sky:
    """One column, by the names of solve_columns."""

    depth: Array
    albedo: Array
    legendre: Array
    planck: Array
    sun_cosine: float = 1.0
    sun_flux: float = 0.0
    diffuse_light: float = 0.0
    ground_albedo: float = 0.0
    ground_planck: float = 0.0


def associated(m: int, terms: int, mu: Array) -> Array:
    """[degree][mu], with a mean square of 1."""
    values = np.zeros((terms + 1, mu.size))
    values[m] = np.prod([sqrt(1 - 0.5 / k) for k in range(1, m + 1)]) * (1 - mu**2) ** (m / 2)
    for k in range(m + 1, terms):
        lower = sqrt((k - 1) ** 2 - m**2) * values[k - 2]
        values[k] = ((2 * k - 1) * mu * values[k - 1] - lower) / sqrt(k**2 - m**2)
    return np.asarray(values[:terms] * np.sqrt(2 * np.arange(terms) + 1)[:, None])


def _response(slope: Array, down: int) -> Array:
    """From what enters a layer to what leaves it, where d/ds of the streams is `slope` times them.

    The first `down` streams travel downward. The transmission is kept less the identity, which
    would swallow its digits while the layer is thin.
    """
    doublings = max(ceil(log2(max(np.abs(slope).sum(axis=1).max(), 1e-300) * 8)), 0)
    step = term = change = slope / 2**doublings
    for power in range(2, 13):
        term = term @ step / power
        change = change + term
    d, u = slice(down), slice(down, None)
    ones_d, ones_u = np.eye(down), np.eye(len(slope) - down)
    rise = -np.linalg.solve(ones_u + change[u, u], change[u, u])
    top, bottom = -(ones_u + rise) @ change[u, d], change[d, u] @ (ones_u + rise)
    fall = change[d, d] + change[d, u] @ top
    for _ in range(doublings):
        echo_d = np.linalg.solve(ones_d - bottom @ top, bottom @ top)
        echo_u = np.linalg.solve(ones_u - top @ bottom, top @ bottom)
        t_d, t_u = ones_d + fall, ones_u + rise
        top, bottom = (
            top + t_u @ top @ (ones_d + echo_d) @ t_d,
            bottom + t_d @ bottom @ (ones_u + echo_u) @ t_u,
        )
        fall = 2 * fall + fall @ fall + t_d @ echo_d @ t_d
        rise = 2 * rise + rise @ rise + t_u @ echo_u @ t_u
    return np.block([[ones_d + fall, bottom], [top, ones_u + rise]])


@dataclass
class Doubling:
    """DISORT's equations for one sky. `views` are the magnitudes of further cosines."""

    sky: Sky
    streams: int
    views: Array = field(default_factory=lambda: np.empty(0))
    #: [level][layer]: the sun's path through each layer over its thickness, if it is not flat.
    secants: Array | None = None

    def __post_init__(self) -> None:
        sky, layers = self.sky, len(self.sky.depth)
        x, weights = series.leggauss(self.streams // 2)
        self.mu = np.concatenate([(x + 1) / 2, self.views])
        self.weights = np.concatenate([weights / 2, 0 * self.views])
        moments = np.pad(sky.legendre, [(0, 0), (0, self.streams)])[:, : self.streams + 1]
        self.gains = (sky.depth * sky.albedo)[:, None] * (moments[:, :-1] - moments[:, -1:])
        self.extinction = sky.depth * (1 - sky.albedo * moments[:, -1])
        flat = np.tri(layers + 1, layers, -1) / sky.sun_cosine
        paths = flat if self.secants is None else self.secants
        self.slants = paths @ self.extinction
        self.beam = sky.sun_flux * np.exp(-self.slants)
        self.direct = sky.sun_flux * np.exp(-paths @ sky.depth)

    def _layer(self, layer: int, m: int) -> tuple[Array, Array]:
        """Its response, and what it emits: [downward, upward]."""
        sky, n, signed = self.sky, self.mu.size, np.concatenate([self.mu, -self.mu])
        functions = associated(m, self.streams, np.append(signed, sky.sun_cosine))
        phase = functions.T @ (self.gains[layer, :, None] * functions)
        weights = np.tile(self.weights, 2)
        slope = np.zeros((2 * n + 3, 2 * n + 3))
        slope[3:, 3:] = phase[:-1, :-1] * weights / 2 - self.extinction[layer] * np.eye(2 * n)
        slope[3:, 0] = phase[:-1, -1] * (2 - (m == 0)) / (4 * pi) * (weights > 0)
        slope[3:, 1] = sky.depth[layer] * (1 - sky.albedo[layer]) * (m == 0)
        slope[3:] /= signed[:, None]
        slope[0, 0], slope[1, 2] = self.slants[layer] - self.slants[layer + 1], 1
        response, (top, bottom) = _response(slope, n + 3), sky.planck[layer : layer + 2]
        return response[3:, 3:], response[3:, :3] @ [self.beam[layer], top, bottom - top]

    def order(self, m: int) -> Array:
        """[level][downward, upward][cosine]. The views lack the beam's single scattering."""
        sky, n, layers = self.sky, self.mu.size, len(self.sky.depth)
        matrix, known = np.eye(2 * n * (layers + 1)), np.zeros(2 * n * (layers + 1))
        for layer in range(layers):
            down, up = 2 * n * layer + np.arange(n), 2 * n * layer + n + np.arange(n)
            entering, leaving = np.append(down, up + 2 * n), np.append(down + 2 * n, up)
            response, known[leaving] = self._layer(layer, m)
            matrix[np.ix_(leaving, entering)] -= response
        if m == 0:
            known[:n] = sky.diffuse_light
            known[-n:] = sky.ground_albedo * sky.sun_cosine * self.beam[-1] / pi
            known[-n:] += (1 - sky.ground_albedo) * sky.ground_planck
            matrix[-n:, -2 * n : -n] -= 2 * sky.ground_albedo * self.weights * self.mu
        return np.asarray(np.linalg.solve(matrix, known), float).reshape(layers + 1, 2, n)

    def fluxes(self) -> Array:
        """[direct, downward, upward, mean intensity][level]."""
        radiance, cosine = self.order(0), self.sky.sun_cosine
        down, up = 2 * pi * (radiance @ (self.weights * self.mu)).T
        mean = radiance.sum(axis=1) @ self.weights / 2 + self.beam / (4 * pi)
        return np.array([cosine * self.direct, down + cosine * (self.beam - self.direct), up, mean])

    def radiances(self, azimuths: Array) -> Array:
        """[level][downward, upward][view][azimuth], without the peak's repeated scattering."""
        orders = range(min(self.streams, self.sky.legendre.shape[1]))
        of_views = (self.order(m)[..., self.streams // 2 :, None] for m in orders)
        terms = [radiance * np.cos(m * azimuths) for m, radiance in enumerate(of_views)]
        single = [self._scattered_once(way, azimuths) for way in (1, -1)]
        return np.asarray(np.sum(terms, axis=0) + np.stack(single, axis=1))

    def _scattered_once(self, way: int, azimuths: Array) -> Array:
        sky, mu, layers = self.sky, self.views[:, None], len(self.sky.depth)
        sines = np.sqrt((1 - mu**2) * (1 - sky.sun_cosine**2))
        turns = way * mu * sky.sun_cosine + sines * np.cos(azimuths)
        radiance = np.zeros((layers + 1, *turns.shape))
        for layer in range(layers)[::way]:
            start, end = (layer, layer + 1)[::way]
            moments = sky.legendre[layer] * (2 * np.arange(sky.legendre.shape[1]) + 1)
            source = sky.depth[layer] * sky.albedo[layer] * series.legval(turns, moments) / mu
            along = self.extinction[layer] / mu
            first, last = self.slants[start] + along, self.slants[end]
            gap = np.maximum(np.abs(first - last), 1e-300)
            mean = sky.sun_flux * np.exp(-np.minimum(first, last)) * -np.expm1(-gap) / gap
            radiance[end] = radiance[start] * np.exp(-along) + source * mean / (4 * pi)
        return radiance
