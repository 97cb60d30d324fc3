"""A solid sphere with isotropic scattering, by collision probabilities.

It has no directions at all: the flights between uniform shells are integrated along chords.
"""

from dataclasses import replace

import numpy as np
from kernel import Array
from numpy.polynomial import legendre
from problem import Answer, Kind, Problem

CHORDS_A_SHELL = 8


def exchanges(edges: Array, total: Array) -> Array:
    """[shell][shell]: the collisions in one of a source in the other that equals its total."""
    x, w = legendre.leggauss(CHORDS_A_SHELL)
    shells, s = len(total), (x + 1) / 2
    matrix = np.zeros((shells, shells))
    for lowest in range(shells):
        # The chords that turn in this shell, spaced so as to follow the root at its outer radius.
        top, width = edges[lowest + 1], edges[lowest + 1] - edges[lowest]
        heights = top - width * s**2
        weights = 2 * np.pi * heights * width * s * w
        reach = np.sqrt(edges[lowest + 1 :] ** 2 - heights[:, None] ** 2)
        depths = np.diff(reach, prepend=0) * total[lowest:]
        ends, taken = depths.cumsum(1), -np.expm1(-depths)
        starts = ends - depths
        across = np.exp(-starts[:, :, None] - starts[:, None, :])
        gaps = np.maximum(starts[:, :, None] - ends[:, None, :], 0)
        along = np.tril(np.exp(-gaps), -1)
        pairs = (across + along + along.transpose(0, 2, 1)) * taken[:, :, None] * taken[:, None, :]
        own = np.diag(weights @ (2 * (depths - taken)))
        matrix[lowest:, lowest:] += np.tensordot(weights, pairs, 1) + own
    return matrix


def _flat(problem: Problem, parts: int) -> Answer:
    """With a flat flux in each of so many `parts` of every cell, which are thinner at its faces."""
    shares = (1 - np.cos(np.pi * np.arange(parts) / parts)) / 2
    starts = problem.edges[:-1, None] + np.diff(problem.edges)[:, None] * shares
    fine = replace(problem, edges=np.append(starts, problem.edges[-1]))
    media = [problem.materials[m] for m in np.repeat(problem.cell_materials, parts)]
    total, volumes = np.array([m.total for m in media]).T, fine.volumes
    # [group][shell][shell]: the flux from a unit source.
    flights = np.array([exchanges(fine.edges, t) / np.outer(t * volumes, t) for t in total])

    def through(transfers: list[Array]) -> Array:
        """[to][shell] by [from][shell]"""
        matrix: Array = np.einsum("gij,jfg->gifj", flights, np.array(transfers))
        return matrix.reshape(total.size, -1)

    kept = np.eye(total.size) - through([m.scatter[0] for m in media])
    born, k = through([m.fission for m in media]), np.zeros(0)
    if problem.kind is Kind.CRITICALITY:
        values, vectors = np.linalg.eig(np.linalg.solve(kept, born))
        k, flux = values.real.max(keepdims=True), vectors[:, values.real.argmax()].real
        flux /= flux @ (np.array([m.nu_sigma_f for m in media]).T * volumes).ravel()
    else:
        uncollided = flights @ problem.source.repeat(parts, 1)[..., None]
        flux = np.linalg.solve(kept - born, uncollided.ravel())
    held = (flux.reshape(total.shape) * volumes).reshape(problem.groups, problem.cells, parts)
    return Answer(held.sum(2) / problem.volumes, np.zeros(0), k)


def solve(problem: Problem, parts: int = 16) -> Answer:
    """The fluxes and k in a vacuum, extrapolated from `parts` a cell and twice as many."""
    coarse, fine = _flat(problem, parts), _flat(problem, 2 * parts)
    return Answer((4 * fine.flux - coarse.flux) / 3, fine.current, (4 * fine.k - coarse.k) / 3)
