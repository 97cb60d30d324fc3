"""The upwind DG equations of a sphere, in r and in mu, as one dense matrix a cell.

Unlike the library's, they are written in Legendre's polynomials in both, with full mass matrices
and currents per area. A state is as in galerkin.py.
"""

from functools import cache

import numpy as np
from kernel import ROUGH, SHARP, Array, Factors, Real
from numpy.polynomial import legendre
from ordinates import Channels, gauss
from problem import Problem


def _inverse(matrix: Array) -> Array:
    if matrix.dtype == ROUGH:
        return np.linalg.inv(matrix)
    return Factors(matrix.copy()).solve(np.eye(len(matrix), dtype=matrix.dtype))


@cache
def _at_gauss_points(count: int) -> tuple[Array, Array, Array, Array]:
    """Points, weights, and as [point][polynomial] the values and slopes of `count` polynomials."""
    x, w = gauss(count + 2)
    slopes = [legendre.legval(x, legendre.legder(unit)) for unit in np.eye(count, dtype=SHARP)]
    return x, w, legendre.legvander(x, count - 1), np.array(slopes).T


@cache
def turning(N: int, cuts: tuple[float, ...]) -> Array:
    """d((1 - mu^2) psi)/dmu, as [way][node][way][node] on the fluxes at the nodes."""
    ends = np.array([-cut for cut in cuts[:0:-1]] + list(cuts), SHARP)
    (x, w, values, slopes), m = _at_gauss_points(N + 1), np.arange(N + 1)
    bands, (nodes, weights) = len(ends) - 1, gauss(N + 1)
    to_moments = legendre.legvander(nodes, N).T
    to_nodes = weights[:, None] * to_moments.T * (m + 0.5)
    matrix = np.zeros((bands, N + 1, bands, N + 1), SHARP)
    for band in range(bands):
        half, top = (ends[band + 1] - ends[band]) / 2, ends[band + 1]
        to_psi = (m[:, None] + 0.5) / half * to_moments
        inside = slopes.T * w * (1 - (top - half * (1 - x)) ** 2) @ values
        matrix[band, :, band] = to_nodes @ (1 - top**2 - inside) @ to_psi
        if band + 1 < bands:
            matrix[band + 1, :, band] = -(1 - top**2) * np.outer(
                to_nodes @ (-1) ** m, to_psi.sum(0)
            )
    n = bands * (N + 1) // 2
    order = np.r_[n : 2 * n, n - 1 : -1 : -1]
    by_ways: Array = matrix.reshape(2 * n, 2 * n)[np.ix_(order, order)]
    return by_ways.reshape(2, n, 2, n)


class ShellStage:
    """As galerkin.Stage."""

    def __init__(self, problem: Problem, real: Real, duration: float) -> None:
        self.channels = channels = Channels(problem, real, follow_beams=False)
        n, k = channels.count, problem.order
        self.rate = 1 / (problem.speeds.astype(real)[channels.group] * duration)
        self.shape = (problem.cells, 2, n, k)
        self._is_solid = problem.edges[0] == 0
        x, w, values, slopes = (part.astype(real) for part in _at_gauss_points(k))
        ends = np.array([np.ones(k), (-1) ** np.arange(k)], real)
        self._leaving = channels.mu[:, None] * ends[:, None, :]
        one_group = turning(problem.N, problem.cuts).astype(real)
        turns = np.einsum("gh,aibj->agibhj", np.eye(problem.groups), one_group).reshape(2 * n, -1)
        rates = []
        for material in problem.materials:
            loss, back = channels.scattering(material) + channels.fission(material)
            loss = loss + np.diag(self.rate)
            rates.append(np.block([[loss, -back], [-back, loss]]))
        edges, each = problem.edges.astype(real), np.arange(2 * n)
        sourced, entered, means = [], [], []
        for cell, index in enumerate(problem.cell_materials):
            # In units of the outer radius.
            inner, half = edges[cell] / edges[cell + 1], (edges[cell + 1] - edges[cell]) / 2
            r, areas = 1 - (1 - inner) * (1 - x) / 2, np.array([1, inner**2])
            mass = half * values.T * w * r**2 @ values
            bend = half / edges[cell + 1] * values.T * w * r @ values
            matrix = np.kron(rates[index], mass) + np.kron(turns, bend)
            own, entering = matrix.reshape(2 * n, k, 2 * n, k), np.zeros((2 * n, k, 2 * n), real)
            for way, sign in enumerate((1, -1)):
                streaming = areas[way] * np.outer(ends[way], ends[way])
                streaming -= sign * slopes.T * w * r**2 @ values
                going = each[way * n :][:n]
                own[going, :, going, :] += channels.mu[:, None, None] * streaming
                entering[going, :, going] = areas[1 - way] * ends[1 - way]
            inverse = _inverse(matrix)
            sourced.append((inverse.reshape(-1, k) @ mass).reshape(inverse.shape))
            entered.append(inverse @ entering.reshape(-1, 2 * n))
            means.append(mass[0] / mass[0, 0])
        self._sourced, self._means = np.array(sourced), np.array(means)
        self._entered = np.reshape(entered, (*self.shape, 2 * n))
        self._add(problem, self._leave(self._entered))

    def _leave(self, states: Array) -> Array:
        currents: Array = (states * self._leaving[..., None]).sum(3)
        return currents

    def _add(self, problem: Problem, responses: Array) -> None:
        """Finds how all that lies inside each face reflects."""
        n, walls = self.channels.count, [self.channels.returned(side) for side in problem.sides]
        self._through = responses[:, 0, :, :n], responses[:, 1, :, n:]
        self._back = [*responses[:, 1, :, :n], walls[1]]
        self._inside, self._echoes = [walls[0] * (not self._is_solid)], []
        for cell, back in enumerate(self._back):
            inside = self._inside[-1]
            self._echoes.append(_inverse(np.eye(n, dtype=back.dtype) - inside @ back))
            if cell < problem.cells:
                passed = self._through[0][cell] @ self._echoes[-1] @ inside @ self._through[1][cell]
                self._inside.append(responses[cell, 0, :, n:] + passed)

    def solve(self, sources: Array, faces: Array) -> tuple[Array, Array]:
        """As galerkin.Stage.solve. The centre's currents are left 0."""
        cells = len(sources)
        own = (self._sourced @ sources.reshape(cells, -1, sources.shape[-1])).reshape(sources.shape)
        emitted, faces = self._leave(own), faces.copy()
        faces[1:, 0] += emitted[:, 0]
        faces[:-1, 1] += emitted[:, 1]
        for face in range(cells + 1):
            faces[face, 0] = self._echoes[face] @ (
                faces[face, 0] + self._inside[face] @ faces[face, 1]
            )
            if face < cells:
                faces[face + 1, 0] += self._through[0][face] @ faces[face, 0]
        for face in range(cells, -1, -1):
            if face < cells:
                arriving = self._through[1][face] @ faces[face + 1, 1]
                faces[face, 0] += self._echoes[face] @ (self._inside[face] @ arriving)
                faces[face, 1] += arriving
            faces[face, 1] += self._back[face] @ faces[face, 0]
        entering = np.concatenate([faces[:-1, 0], faces[1:, 1]], axis=1)
        faces[0] *= not self._is_solid
        return own + self._entered @ entering[:, None, None], faces

    def means(self, state: Array) -> Array:
        """[cell][way][channel]"""
        means: Array = (state * self._means[:, None, None]).sum(3)
        return means
