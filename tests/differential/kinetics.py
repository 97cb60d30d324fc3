"""A transient as one dense system of ordinary differential equations, precursors and all.

A state has the fluxes of `galerkin`, then the precursors as [cell][family][Legendre mode], and then
a constant 1 that carries the sources.
"""

from dataclasses import dataclass, replace

import numpy as np
from galerkin import initial_state, multiplication, stage_share
from kernel import SHARP, Array, Factors
from ordinates import Channels
from problem import Material, Problem


@dataclass(frozen=True)
class Families:
    """One material's delayed neutrons."""

    decay: Array
    beta: Array  # [family][from]
    chi: Array  # [family][to]


@dataclass(frozen=True)
class Transient:
    problem: Problem
    delayed: tuple[Families, ...]  # for each material
    precursors: Array  # [cell][family], at the start
    #: The materials that are reached linearly at `ramp_end`.
    ramped: tuple[Material, ...] | None = None
    ramp_end: float = 1.0

    def with_fission_times(self, factor: float) -> "Transient":
        return replace(self, problem=self.problem.with_fission_times(factor))

    def multiplication(self) -> float:
        """Its k, with the total spectrum."""
        materials = []
        for material, families in zip(self.problem.materials, self.delayed, strict=True):
            prompt = (1 - families.beta.sum(0))[:, None] * material.chi
            materials.append(replace(material, chi=prompt + families.beta.T @ families.chi))
        return multiplication(replace(self.problem, materials=tuple(materials)), np.inf)


class Equations:
    def __init__(self, transient: Transient) -> None:
        self.transient, problem = transient, transient.problem
        self.channels = Channels(problem, SHARP, follow_beams=False)
        shape = (problem.cells, 2, self.channels.count, problem.order)
        self.fluxes = np.arange(np.prod(shape)).reshape(shape)
        shape_of_precursors = (*transient.precursors.shape, problem.order)
        self.precursors = self.fluxes.size + np.arange(np.prod(shape_of_precursors))
        self.precursors = self.precursors.reshape(shape_of_precursors)
        self.size = self.fluxes.size + self.precursors.size + 1
        self._ends = [self._rates(problem.materials)]
        self._ends.append(self._rates(transient.ramped) if transient.ramped else self._ends[0])

    def start(self) -> Array:
        state = np.zeros(self.size, SHARP)
        state[self.fluxes] = initial_state(self.transient.problem, SHARP)
        state[self.precursors[:, :, 0]], state[-1] = self.transient.precursors, 1
        return state

    def scalar_fluxes(self, state: Array) -> Array:
        """[group][cell]"""
        return np.asarray(
            (self.channels.members @ state[self.fluxes[..., 0]].sum(1).T).astype(float)
        )

    def rates(self, t: float) -> Array:
        """The matrix A of u' = A u."""
        share = min(t / self.transient.ramp_end, 1)
        return np.asarray(self._ends[0] + share * (self._ends[1] - self._ends[0]))

    def _leaving(self, cell: int, way: int) -> Array:
        """[channel][unknown]: the currents that leave a cell, rightward or leftward."""
        currents = np.zeros((self.channels.count, self.size), SHARP)
        signs = (-1.0) ** (way * np.arange(self.transient.problem.order))
        np.put_along_axis(currents, self.fluxes[cell, way], self.channels.mu[:, None] * signs, 1)
        return currents

    def _entering(self, cell: int, way: int) -> Array:
        problem, channels = self.transient.problem, self.channels
        upwind, side = cell + 2 * way - 1, problem.sides[way]
        if 0 <= upwind < problem.cells or side.boundary == "periodic":
            return self._leaving(upwind % problem.cells, way)
        returned = self._leaving(cell, 1 - way)
        if side.boundary == "reflective":
            return returned
        diffuse = 2 * channels.mu * channels.weights * side.albedo
        currents: Array = diffuse[:, None] * (channels.members[channels.group] @ returned)
        currents[:, -1] += channels.inflow()[way]
        return currents

    def _rates(self, materials: tuple[Material, ...]) -> Array:
        problem, channels = self.transient.problem, self.channels
        matrix, j = np.zeros((self.size, self.size), SHARP), np.arange(problem.order)
        derivative = 2.0 * ((j[:, None] > j) & ((j[:, None] + j) % 2 == 1))
        for cell, width in enumerate(np.diff(problem.edges.astype(SHARP))):
            for way, sign in enumerate((1, -1)):
                own, mass = self.fluxes[cell, way], (2 * j + 1) / width
                crossing = self._entering(cell, way)[:, None] * ((-sign) ** j)[:, None]
                crossing -= self._leaving(cell, way)[:, None] * (sign**j)[:, None]
                matrix[own] += mass[:, None] * crossing
                inner = sign * channels.mu[:, None, None] * mass[:, None] * derivative
                matrix[own[:, :, None], own[:, None, :]] += inner
                matrix[own[:, 0], -1] += channels.emission(problem.source[:, cell])
            self._add_collisions(matrix, cell, materials[problem.cell_materials[cell]])
        matrix[self.fluxes] *= problem.speeds[channels.group][:, None, None]
        return matrix

    def _add_collisions(self, matrix: Array, cell: int, material: Material) -> None:
        channels = self.channels
        families = self.transient.delayed[self.transient.problem.cell_materials[cell]]
        prompt = replace(material, nu_sigma_f=material.nu_sigma_f * (1 - families.beta.sum(0)))
        loss, back = channels.scattering(material) + channels.fission(prompt)
        yields = (families.beta * material.nu_sigma_f)[:, channels.group]
        emitted = channels.weights[:, None] / 2 * (families.chi.T * families.decay)[channels.group]
        for mode in range(self.transient.problem.order):
            held = self.precursors[cell, : len(families.decay), mode]
            matrix[held, held] -= families.decay
            for way in (0, 1):
                own, other = self.fluxes[cell, way, :, mode], self.fluxes[cell, 1 - way, :, mode]
                matrix[np.ix_(own, own)] -= loss
                matrix[np.ix_(own, other)] += back
                matrix[np.ix_(own, held)] += emitted
                matrix[np.ix_(held, own)] += yields

    def step(self, state: Array, t: float, dt: float, integrator: str) -> Array:
        share, identity = stage_share(integrator), np.eye(self.size, dtype=SHARP)

        def stage(origin: Array, at: float) -> Array:
            return Factors(identity - share * dt * self.rates(at)).solve(origin[:, None])[:, 0]

        if share < 1:
            state = state + (1 - share) / share * (stage(state, t + share * dt) - state)
        return stage(state, t + dt)

    def propagator(self, t: float) -> Array:
        """exp(A t), by Taylor's series and squaring. The 1 is kept apart, for its digits."""
        rates = (self.rates(0) * t).astype(float)
        squarings = max(0, int(np.log2(abs(rates).sum(1).max())) + 6)
        small, change = rates / 2.0**squarings, np.zeros_like(rates)
        for power in range(9, 0, -1):
            change = (small + small @ change) / power
        for _ in range(squarings):
            change = 2 * change + change @ change
        return np.asarray(np.eye(self.size) + change)

    def growth_rate(self, t: float) -> float:
        rates = self.rates(t).astype(float)
        # The constant never changes, nor do the families that a material lacks.
        live = rates.any(1)
        return float(np.linalg.eigvals(rates[np.ix_(live, live)]).real.max())
