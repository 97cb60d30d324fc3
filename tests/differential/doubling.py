"""Steady states and k at the bands' nodes, with no error in z, by doubling and adding."""

from dataclasses import dataclass

import numpy as np
from kernel import ROUGH, Array, Factors, Real, Response, respond
from ordinates import Channels
from problem import Answer, Problem

INVERSE_ITERATIONS = 6


@dataclass(frozen=True)
class Joined:
    cells: list[Response]
    equations: Factors


class Slab:
    """A problem whose fission can be scaled."""

    def __init__(self, problem: Problem, real: Real, source: Array) -> None:
        self.channels = channels = Channels(problem, real, follow_beams=True)
        self._is_fuel = problem.nu_sigma_f.sum(0) > 0
        # A cell that is critical by itself has no response, but its halves do.
        self.parts = np.where(self._is_fuel, 2, 1)
        self.widths = np.diff(problem.edges.astype(real))
        self._fluxes = channels.members / channels.mu
        scattering = [channels.scattering(m) / channels.mu for m in problem.materials]
        fission = [channels.fission(m) / channels.mu for m in problem.materials]
        self._rates, self._fission = [], []
        for cell, material in enumerate(problem.cell_materials):
            width = self.widths[cell] / self.parts[cell]
            rates, emitted = scattering[material].copy(), channels.emission(source[:, cell])
            rates[:, :, -1] = -emitted, emitted
            self._rates.append(rates * width)
            self._fission.append(fission[material] * width)
        self._inert: dict[int, Response | None] = {}

    def _respond(self, cell: int, multiplier: Array | float) -> Response | None:
        if cell in self._inert:
            return self._inert[cell]
        rates = self._rates[cell] + multiplier * self._fission[cell]
        response = respond(rates, self._fluxes, float(abs(rates[:, :, :-1]).sum((0, 1)).max()))
        if not self._is_fuel[cell]:
            self._inert[cell] = response
        return response

    def join(self, multiplier: Array | float) -> Joined | None:
        """With the fission times `multiplier`; None if a cell is supercritical by itself."""
        cells = []
        for cell, parts in enumerate(self.parts):
            if (response := self._respond(cell, multiplier)) is None:
                return None
            cells += [response] * parts
        return Joined(cells, self.channels.join(cells))

    def solve(self, joined: Joined) -> Array:
        return joined.equations.solve(self.channels.lit_faces(len(joined.cells)))

    def read(self, joined: Joined, faces: Array) -> Answer:
        means = np.array([cell.mean_flux for cell in joined.cells])
        flux = (means * (faces[:-1, 0] + faces[1:, 1])[:, None]).sum(2).T
        first = np.concatenate([[0], np.cumsum(self.parts)])
        flux = np.add.reduceat(flux, first[:-1], 1) / self.parts
        return Answer(flux, self.channels.partial_currents(faces[first]))


def _has_negative_scatter(problem: Problem) -> bool:
    """Then a part of the slab can be critical before the whole, and a pivot turns too early."""
    return any(material.scatter[0].min() < 0 for material in problem.materials)


def steady(problem: Problem, real: Real) -> Answer | None:
    """None if the slab is not subcritical."""
    slab = Slab(problem, real, problem.source)
    joined = slab.join(1.0)
    if joined is None:
        return None
    if not joined.equations.positive:
        is_unclear = _has_negative_scatter(problem) and problem.nu_sigma_f.any()
        if not is_unclear or Eigenproblem(problem, real).find_k() >= 1:
            return None
    return slab.read(joined, slab.solve(joined))


class Eigenproblem:
    """1 / k is the multiplier of the fission at which a source's response has its first pole."""

    def __init__(self, problem: Problem, real: Real) -> None:
        self._nu_sigma_f, self._real = problem.nu_sigma_f, real
        source = np.array([problem.materials[m].fission.sum(0) for m in problem.cell_materials]).T
        self._slab = Slab(problem.without_sources(), real, source)

    def _margin(self, multiplier: Array, *, is_near: bool) -> Array | None:
        """Falls through 0 at criticality; None far beyond it."""
        if (joined := self._slab.join(multiplier)) is None:
            return None
        flux = self._slab.read(joined, self._slab.solve(joined)).flux
        size: Array = 1 / abs(flux[self._nu_sigma_f > 0]).max()
        equations = joined.equations
        is_below = equations.has_positive_determinant if is_near else equations.positive
        return size if is_below else -size

    def find_k(self, guess: float = 1.0, spread: float = 1.0, precision: float = 0.0) -> Array:
        """From where the first pivot turns, on to where the determinant does."""
        k = self._search(guess, spread, precision, is_near=False)
        if _has_negative_scatter(self._slab.channels.problem):
            return self._search(k * (1 + max(2 * precision, 1e-11)), 1e-9, precision, is_near=True)
        return k

    def _search(
        self, guess: Array | float, spread: float, precision: float, *, is_near: bool
    ) -> Array:
        """The secant method within a bracket, which is halved whenever that is slow."""
        precision = max(precision, 1e-12 if self._real is ROUGH else 2e-15)
        x: Array = np.ones((), self._real) / guess
        low, high, last, last_margin = 0 * x, x * np.inf, x, None
        moves = [np.inf, np.inf]
        for _ in range(300):
            margin = self._margin(x, is_near=is_near)
            low, high = (x, high) if margin is not None and margin > 0 else (low, x)
            secant = x * np.nan
            if margin is not None and last_margin is not None and margin != last_margin:
                secant = x - margin * (x - last) / (margin - last_margin)
            if high - low <= precision * x:
                return 1 / (secant if low <= secant <= high else x)
            if margin is not None:
                last, last_margin = x, margin
            if low <= secant <= min(high, 100 * x) and abs(secant - x) < moves[-2] / 2:
                following = np.clip(secant, low + precision * x / 2, high - precision * x / 2)
            elif low == 0 or high == np.inf:
                following = x / (1 + spread) if low == 0 else x * (1 + spread)
                spread = min((3 if is_near else 30) * spread, 3)
            else:
                following = np.sqrt(low * high)
            moves.append(float(abs(following - x)))
            x = following
        raise ArithmeticError("the reference found no k")

    def mode(self, k: Array) -> Answer:
        """By inverse iteration, scaled to a production of 1."""
        joined = self._slab.join(1 / k)
        assert joined
        faces = np.ones((len(joined.cells) + 1, 2, 1)) * self._slab.channels.weights
        for group in self._slab.channels.problem.empty_groups:
            faces[:, :, self._slab.channels.group == group] = 0
        for _ in range(INVERSE_ITERATIONS):
            faces = joined.equations.solve(faces / abs(faces).max())
        mode = self._slab.read(joined, faces)
        production = (self._nu_sigma_f * mode.flux * self._slab.widths).sum()
        return Answer(mode.flux / production, mode.current / production, np.array([k]))
