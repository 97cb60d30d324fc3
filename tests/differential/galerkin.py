"""Implicit steps of the upwind DG equations at the bands' nodes, solved directly.

A state is the flux in each channel, as [cell][rightward, leftward][channel][Legendre mode].
"""

from dataclasses import dataclass

import numpy as np
from kernel import ROUGH, Array, Factors, Real, Response
from numpy.polynomial import legendre
from ordinates import Channels, gauss
from problem import Answer, Problem
from shells import ShellStage


def stage_share(integrator: str) -> float:
    """The diagonal of the integrator's table."""
    return 1.0 if integrator == "backward_euler" else 1 - 0.5**0.5


def initial_fluxes(problem: Problem) -> Array:
    """[group][cell][mode][band, from mu = -1][node]"""
    assert problem.stepping
    start, (x, w) = problem.stepping, gauss(problem.N + 1)
    halves = np.diff(problem.cuts) / 2
    bands = np.r_[halves[::-1], halves][:, None] * w * (1 + start.tilt * x)
    fluxes: Array = start.shape[..., None, None] * start.level[:, :, None, :, None] * bands
    return fluxes


def initial_state(problem: Problem, real: Real) -> Array:
    start = initial_fluxes(problem).reshape(problem.groups, problem.cells, problem.order, 2, -1)
    ways = np.array([start[:, :, :, 1], start[:, :, :, 0, ::-1]], real)
    return ways.transpose(2, 0, 1, 4, 3).reshape(problem.cells, 2, -1, problem.order)


class Stage:
    """The steady DG equations, with 1 / (v duration) added to the absorption."""

    def __init__(self, problem: Problem, real: Real, duration: float) -> None:
        self.channels = channels = Channels(problem, real, follow_beams=False)
        n, k = channels.count, problem.order
        self.rate = 1 / (problem.speeds.astype(real)[channels.group] * duration)
        self.shape = (problem.cells, 2, n, k)
        j, each = np.arange(k), np.arange(n)
        ends = np.array([np.ones(k), (-1.0) ** j])  # the modes where each way leaves a cell
        derivative = 2.0 * ((j[:, None] > j) & ((j[:, None] + j) % 2 == 1))
        self._leaving = channels.mu[:, None] * ends[:, None, :]
        collisions = [channels.scattering(m) + channels.fission(m) for m in problem.materials]
        self._cells, entered = [], []
        widths = np.diff(problem.edges.astype(real))
        for material, width in zip(problem.cell_materials, widths, strict=True):
            (loss, back), mass = collisions[material], (2 * j + 1) / width
            loss = loss + np.diag(self.rate)
            matrix, entering = np.zeros((2, n, k, 2, n, k), real), np.zeros((2, n, k, n), real)
            for way, sign in enumerate((1, -1)):
                matrix[way, :, j, way, :, j], matrix[way, :, j, 1 - way, :, j] = loss, -back
                streaming = mass[:, None] * (np.outer(ends[way], ends[way]) - sign * derivative)
                matrix[way, each, :, way, each, :] += channels.mu[:, None, None] * streaming
            entering[0, each, :, each] = mass * ends[1]
            self._cells.append(Factors(matrix.reshape(2 * n * k, -1)))
            from_left = self._cells[-1].solve(entering)
            from_right = from_left[::-1] * ends[1][:, None]
            entered.append(np.concatenate([from_left, from_right], axis=3))
        self._entered = np.array(entered)
        left = self._leave(self._entered[..., :n])
        self._faces = channels.join([Response(out[1], out[0], np.zeros(0)) for out in left])

    def _leave(self, states: Array) -> Array:
        currents: Array = (states * self._leaving[..., None]).sum(3)
        return currents

    def solve(self, sources: Array, faces: Array) -> tuple[Array, Array]:
        """States and face currents. All four have a last axis, which counts the right sides."""
        own = np.array([cell.solve(s) for cell, s in zip(self._cells, sources, strict=True)])
        emitted, faces = self._leave(own), faces.copy()
        faces[1:, 0] += emitted[:, 0]
        faces[:-1, 1] += emitted[:, 1]
        faces = self._faces.solve(faces)
        entering = np.concatenate([faces[:-1, 0], faces[1:, 1]], axis=1)
        return own + self._entered @ entering[:, None, None], faces

    def means(self, state: Array) -> Array:
        return state[..., 0]


def _stage_of(problem: Problem, real: Real, duration: float) -> Stage | ShellStage:
    return (ShellStage if problem.geometry == "sphere" else Stage)(problem, real, duration)


def multiplication(problem: Problem, duration: float) -> float:
    """The k of a stage's own equations: the dominant eigenvalue of their fission matrix."""
    fuel, k = np.flatnonzero(problem.nu_sigma_f.any(0)), problem.order
    if not len(fuel):
        return 0.0
    stage = _stage_of(problem.with_fission_times(0), ROUGH, duration)
    channels, modes = stage.channels, np.arange(k)
    spectra = [(c, *s) for c in fuel for s in problem.materials[problem.cell_materials[c]].spectra]
    size = len(spectra) * k
    sources = np.zeros((*stage.shape, size))
    for column, (cell, _, chi) in enumerate(spectra):
        sources[cell, :, :, modes, column * k + modes] = channels.emission(chi)
    dark = np.zeros((problem.cells + 1, 2, channels.count, size))
    states = stage.solve(sources, dark)[0]
    rows = [np.einsum("n,wnjs->js", nu[channels.group], states[cell]) for cell, nu, _ in spectra]
    return float(np.linalg.eigvals(np.concatenate(rows)).real.max())


@dataclass(frozen=True)
class Stepped:
    answer: Answer
    #: The largest negative part of any stage, as a share of its size.
    negative_share: float


class Stepper:
    def __init__(self, problem: Problem, real: Real) -> None:
        assert problem.stepping
        self._share = stage_share(problem.stepping.integrator)
        self._stage = stage = _stage_of(problem, real, self._share * problem.stepping.dt)
        self._source = np.zeros(stage.shape, real)
        self._source[..., 0] = np.array([[stage.channels.emission(q)] for q in problem.source.T])
        self._lit = stage.channels.lit_faces(problem.cells)[..., None]
        self._at_points = legendre.legvander(np.linspace(-1, 1, 9), problem.order - 1).T
        self._volumes = problem.volumes[:, None, None, None]

    def _solve(self, old: Array) -> tuple[Array, Array]:
        source = self._source + self._stage.rate[:, None] * old
        state, faces = self._stage.solve(source[..., None], self._lit)
        return state[..., 0], faces[..., 0]

    def _negative_share(self, state: Array) -> float:
        """The larger of those by flux and by density, since repairs move particles."""
        values = state.astype(float) @ self._at_points * self._volumes
        weighted = (values, values * self._stage.rate.astype(float)[:, None])
        return max(float(-v[v < 0].sum() / abs(v).sum()) if v.any() else 0.0 for v in weighted)

    def run(self, problem: Problem) -> Stepped:
        """`problem` may differ from the stepper's own in its initial state."""
        assert problem.stepping
        channels = self._stage.channels
        state, negative = initial_state(problem, channels.real), 0.0
        for _ in range(problem.stepping.steps):
            if self._share < 1:
                first = self._solve(state)[0]
                negative = max(negative, self._negative_share(first))
                state = state + (1 - self._share) / self._share * (first - state)
            state, faces = self._solve(state)
            negative = max(negative, self._negative_share(state))
        flux = channels.members @ self._stage.means(state).sum(1).T
        return Stepped(Answer(flux, channels.partial_currents(faces)), negative)
