"""The reference's directions, and the collisions and sides that couple them."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from kernel import SHARP, Array, Factors, Real, Response
from numpy.polynomial import legendre
from problem import Light, Material, Problem, Side


@cache
def gauss(points: int) -> tuple[Array, Array]:
    """Gauss's nodes and weights on [-1,1], polished to long double by Newton's method."""
    x = legendre.leggauss(points)[0].astype(SHARP)
    for _ in range(3):
        below, value = legendre.legvander(x, points).T[-2:]
        slope = points * (below - x * value) / (1 - x * x)
        x = x - value / slope
    return x, 2 / ((1 - x * x) * slope**2)


@dataclass(frozen=True)
class Quadrature:
    """N+1 Gauss points in each band of mu > 0. The weights sum to 1."""

    mu: Array
    weights: Array

    #: [order][node]: orthonormal on the nodes of both signs, and sqrt(2l+1) P_l up to order N.
    polynomials: Array


def _orthonormal_polynomials(mu: Array, weights: Array) -> Array:
    """By Lanczos' method. The bare recurrence loses all its digits on uneven bands."""
    rows = np.ones((2 * len(mu), len(mu)), SHARP)
    for order in range(1, len(rows)):
        row, earlier = mu * rows[order - 1], rows[order % 2 : order : 2]
        for _ in range(2):
            row -= (earlier @ (weights * row)) @ earlier
        rows[order] = row / np.sqrt(weights @ row**2)
    return rows


@cache
def quadrature(N: int, cuts: tuple[float, ...]) -> Quadrature:
    x, w = gauss(N + 1)
    ends = np.array(cuts, SHARP)[:, None]
    half = (ends[1:] - ends[:-1]) / 2
    mu, weights = (ends[:-1] + half * (1 + x)).ravel(), (half * w).ravel()
    return Quadrature(mu, weights, _orthonormal_polynomials(mu, weights))


class Channels:
    """The currents that cross a face one way: each group's nodes, then beams, then the source.

    A followed beam is a direction of zero weight, so nothing scatters into it. The source is a unit
    current from the left that is never attenuated, and from which the cells emit.
    """

    def __init__(self, problem: Problem, real: Real, *, follow_beams: bool) -> None:
        self.problem, self.real = problem, real
        self.nodes = nodes = quadrature(problem.N, problem.cuts)
        lights = [light for side in problem.sides for light in side.lights]
        self.beams = [light for light in lights if light.cosine and follow_beams]
        groups, extra = np.arange(problem.groups), len(self.beams) + follow_beams
        self.has_source = follow_beams
        cosines = [beam.cosine for beam in self.beams] + [1.0] * follow_beams
        mu = np.concatenate([np.tile(nodes.mu, len(groups)), np.array(cosines, SHARP)])
        self.mu, self.count = mu.astype(real), len(mu)
        self.weights = np.r_[np.tile(nodes.weights, len(groups)), np.zeros(extra)].astype(real)
        self.group = np.zeros(self.count, int)
        own = [*np.repeat(groups, len(nodes.mu)), *(beam.group for beam in self.beams)]
        self.group[: len(own)] = own
        self.is_particle = np.arange(self.count) < len(own)
        self.members = ((self.group == groups[:, None]) & self.is_particle).astype(real)
        terms = min(max(len(m.scatter) for m in problem.materials), 2 * len(nodes.mu))
        self._polynomials = np.zeros((terms, self.count), real)
        on_nodes = len(groups) * len(nodes.mu)
        self._polynomials[:, :on_nodes] = np.tile(nodes.polynomials[:terms], len(groups))
        if self.beams:
            norms = np.sqrt(2 * np.arange(terms, dtype=SHARP) + 1)
            at_beams = legendre.legvander(mu[on_nodes:-1], terms - 1) * norms
            self._polynomials[:, on_nodes:-1] = at_beams.T

    def scattering(self, material: Material) -> Array:
        """[loss, back]: what a channel's flux takes from its own way and gives to the other."""
        p = self._polynomials[: len(material.scatter)]
        transfers = material.scatter[: len(p)][:, self.group[None, :], self.group[:, None]]
        gains = transfers * (p * self.weights / 2)[:, :, None] * p[:, None, :]
        even, odd = gains[::2].sum(0), gains[1::2].sum(0)
        total = np.diag(material.total[self.group] * self.is_particle)
        return np.array([total - (even + odd), even - odd])

    def emission(self, rates: Array) -> Array:
        """What each channel gains from an isotropic source in each group."""
        gains: Array = self.weights / 2 * rates[self.group]
        return gains

    def fission(self, material: Material) -> Array:
        """As `scattering`."""
        gains = np.zeros((self.count, self.count), self.real)
        for nu_sigma_f, chi in material.spectra:
            gains += np.outer(self.emission(chi), nu_sigma_f @ self.members)
        return np.array([-gains, gains])

    def inflow(self) -> Array:
        """[side][channel]"""
        currents = np.zeros((2, self.count), self.real)
        beam = self.problem.groups * len(self.nodes.mu)
        for entering, side in zip(currents, self.problem.sides, strict=True):
            for light in side.lights:
                if light.cosine and self.beams:
                    entering[beam] = light.current
                    beam += 1
                else:
                    first, shares = light.group * len(self.nodes.mu), self._shares(light)
                    entering[first : first + len(shares)] = light.current * shares
        currents[0, -1] += self.has_source
        return currents

    def _shares(self, light: Light) -> Array:
        """Each node's share of the current, by the rule for beams in docs/materials.md."""
        mu, points = self.nodes.mu, self.problem.N + 1
        if light.cosine is None:
            return np.asarray(2 * mu * self.nodes.weights)
        first = points * int(np.searchsorted(self.problem.cuts[1:-1], light.cosine, "right"))
        shares = np.zeros_like(mu)
        for j in range(first, first + points):
            others = np.delete(mu[first : first + points], j - first)
            shares[j] = np.prod((light.cosine - others) / (mu[j] - others))
        if light.cosine >= mu[0]:
            shares *= mu / light.cosine
        return shares

    def returned(self, side: Side) -> Array:
        """[entering][leaving]"""
        # An empty group between mirrors would make the equations singular.
        returned = self.is_particle.astype(self.real)
        for group in self.problem.empty_groups:
            returned[self.group == group] = 0
        if side.boundary != "vacuum":
            return np.diag(returned)
        diffuse = 2 * self.mu * self.weights * returned * side.albedo
        shares: Array = diffuse[:, None] * self.members[self.group]
        return shares

    def join(self, cells: list[Response]) -> Factors:
        """The equations of all currents, [face][rightward, leftward][channel].

        Their pivots are all positive if and only if the slab is subcritical.
        """
        n, last = self.count, len(cells)
        matrix = np.eye(2 * n * (last + 1), dtype=self.real)
        block = matrix.reshape(last + 1, 2, n, last + 1, 2, n).transpose(0, 1, 3, 4, 2, 5)
        for i, cell in enumerate(cells):
            block[i + 1, 0, i, 0] = block[i, 1, i + 1, 1] = -cell.transmission
            block[i + 1, 0, i + 1, 1] = block[i, 1, i, 0] = -cell.reflection
        for way, (face, side) in enumerate(zip((0, last), self.problem.sides, strict=True)):
            source = (last - face, way) if side.boundary == "periodic" else (face, 1 - way)
            block[(face, way, *source)] -= self.returned(side)
        return Factors(matrix)

    def lit_faces(self, cells: int) -> Array:
        """The right side of `join`'s equations."""
        faces = np.zeros((cells + 1, 2, self.count), self.real)
        faces[0, 0], faces[-1, 1] = self.inflow()
        return faces

    def partial_currents(self, faces: Array) -> Array:
        currents: Array = (faces @ self.members.T).transpose(2, 0, 1)
        return currents
