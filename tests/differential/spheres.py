"""A sphere's steady state and k, from the equations of shells.py on a finely graded mesh."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from kernel import ROUGH, Array
from ordinates import quadrature
from problem import Answer, Problem
from shells import ShellStage

#: The orders in space of an answer, and of the one that shows its error.
ORDERS = 8, 7
GROWTH = 1.2
MOST_ARNOLDI_STEPS = 120
#: What Arnoldi's method leaves everywhere in a mode, as a share of its largest value.
MODE_NOISE = 1e-14


def fine_edges(problem: Problem) -> list[Array]:
    """For each cell. They grow away from its faces, where layers are, and from the centre."""
    nodes, all_edges = quadrature(problem.N, problem.cuts), []
    for cell, index in enumerate(problem.cell_materials):
        material, (inner, outer) = problem.materials[index], problem.edges[cell : cell + 2]
        total, own = material.total, material.scatter[0].diagonal()
        decay = np.sqrt(total * np.minimum(total, 3 * abs(total - own))).max()
        widest, half = 3 / max(decay, 1e-300), (outer - inner) / 2
        ways = []
        for radius in (inner, outer):
            layer = float(nodes.mu[0] / (total.max() + 1 / (nodes.weights[0] * (radius or 1e9))))
            depths = [0.0, min(layer if radius else half / 2, half)]
            while depths[-1] < half:
                depths.append(depths[-1] + min(GROWTH * depths[-1], widest))
            ways.append(np.array(depths) * half / depths[-1])
        all_edges.append(np.r_[inner + ways[0][:-1], outer - ways[1][::-1]])
    return all_edges


class Refined:
    def __init__(self, problem: Problem, order: int) -> None:
        edges = fine_edges(problem)
        self._problem, counts = problem, [len(own) - 1 for own in edges]
        self._faces, hosts = np.cumsum([0, *counts]), np.arange(problem.cells).repeat(counts)
        self._fine = replace(
            problem,
            order=order,
            edges=np.concatenate([own[:-1] for own in edges] + [problem.edges[-1:]]),
            cell_materials=tuple(problem.cell_materials[host] for host in hosts),
            source=problem.source[:, hosts],
        )

    def _answer(self, stage: ShellStage, state: Array, faces: Array) -> Answer:
        held = stage.channels.members @ stage.means(state[..., 0]).sum(1).T * self._fine.volumes
        flux = np.add.reduceat(held, self._faces[:-1], axis=1) / self._problem.volumes
        return Answer(flux, stage.channels.partial_currents(faces[self._faces, ..., 0]))

    def steady(self) -> Answer:
        stage = ShellStage(self._fine, ROUGH, math.inf)
        sources = np.zeros((*stage.shape, 1))
        sources[..., 0, 0] = np.array([[stage.channels.emission(q)] for q in self._fine.source.T])
        lit = stage.channels.lit_faces(self._fine.cells)[..., None]
        return self._answer(stage, *stage.solve(sources, lit))

    def mode(self) -> Answer:
        """Scaled so that fission makes one particle."""
        fine = self._fine
        stage = ShellStage(fine.with_fission_times(0), ROUGH, math.inf)
        channels, dark = stage.channels, np.zeros((fine.cells + 1, 2, stage.channels.count, 1))
        fission = np.array([fine.materials[m].fission.T for m in fine.cell_materials])

        def solve(born: Array) -> tuple[Array, Array]:
            emitted = born[:, channels.group] * channels.weights[:, None] / 2
            return stage.solve(np.stack([emitted, emitted], 1)[..., None], dark)

        def generation(born: Array) -> Array:
            made: Array = fission @ (channels.members @ solve(born)[0][..., 0].sum(1))
            return made

        flat = np.zeros((fine.cells, fine.groups, fine.order))
        flat[..., 0] = 1
        k, born = dominant(generation, fission @ flat)
        found = self._answer(stage, *solve(generation(born)))
        made = (self._problem.nu_sigma_f * found.flux * self._problem.volumes).sum()
        return Answer(found.flux / made, found.current / made, np.array([k]))


def dominant(operator: Callable[[Array], Array], start: Array) -> tuple[float, Array]:
    """The eigenvalue furthest to the right, with its vector, by Arnoldi's method."""
    basis = np.zeros((MOST_ARNOLDI_STEPS + 1, start.size))
    basis[0] = start.ravel() / np.linalg.norm(start)
    hessenberg = np.zeros((MOST_ARNOLDI_STEPS + 1, MOST_ARNOLDI_STEPS))
    for size in range(1, MOST_ARNOLDI_STEPS + 1):
        new = operator(basis[size - 1].reshape(start.shape)).ravel()
        for _ in range(2):
            overlaps = basis[:size] @ new
            hessenberg[:size, size - 1] += overlaps
            new = new - overlaps @ basis[:size]
        hessenberg[size, size - 1] = rest = np.linalg.norm(new)
        values, vectors = np.linalg.eig(hessenberg[:size, :size])
        best = values.real.argmax()
        if abs(rest * vectors[-1, best]) <= 1e-15 * abs(values[best]):
            break
        basis[size] = new / rest
    return float(values[best].real), (vectors[:, best].real @ basis[:size]).reshape(start.shape)
