"""Reactors with delayed neutrons, and the equations of their infinite media."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from kershaw import Array, Material, Solver, System, layered_system
from numpy.typing import ArrayLike

# Problem 6-A of the Argonne Code Center's Benchmark Problem Book, ANL-7416, with sigma_t = 1 / 3D.
DECAY = np.array([0.0124, 0.0305, 0.111, 0.301, 1.14, 3.01])
BETA = np.array([0.00025, 0.00164, 0.00147, 0.00296, 0.00086, 0.00032])
SPEEDS = np.array([1e7, 3e5])


def argonne_material(
    diffusion: list[float], removal: list[float], down: float, nu: list[float]
) -> Material:
    total = 1 / (3 * np.array(diffusion))
    scatter = np.diag(total - removal) + np.array([[0, down], [0, 0]])
    return Material(total, scatter, nu, [1, 0], speeds=SPEEDS).with_delayed(DECAY, BETA, [1, 0])


def outer_zone(change: float = 0.0) -> Material:
    """With that relative change of its thermal absorption."""
    return argonne_material([1.5, 0.5], [0.026, 0.18 * (1 + change)], 0.015, [0.01, 0.2])


INNER_ZONE = argonne_material([1.0, 0.5], [0.02, 0.08], 0.01, [0.005, 0.099])
ZONES = [(outer_zone(), 40), (INNER_ZONE, 160), (outer_zone(), 40)]


def argonne_slab(cells: int = 8, k: int = 4, closure: str = "linear") -> System:
    system = layered_system(ZONES, cells=cells, k=k, cuts=(0, 1))
    system.set_closure(closure)
    system.set_integrator("sdirk_2")
    system.start_critical(1e-10)
    return system


def _uranium_dioxide() -> Material:
    """Of the OECD/NEA benchmark C5G7-TD."""
    scatter = np.diag([0.127537, 0.324456, 0.45094, 0.452565, 0.271401, 0.265802, 0.27308])
    scatter += np.diag([0.042378, 0.0016314, 0.0026792, 0.0055664, 0.010255, 0.016809], 1)
    scatter += np.diag([9.4374e-06, 3.1427e-09, 0, 0, 1.0021e-08], 2)
    scatter += np.diag([0, 0, 0, 0.00012525, 0.0012968, 0.0085458], -1)
    scatter[0, 3] = 5.5163e-09
    total = [0.177949, 0.329805, 0.480388, 0.554367, 0.311801, 0.395168, 0.564406]
    nu = [0.02005998, 0.002027303, 0.01570599, 0.04518301, 0.04334208, 0.2020901, 0.5257105]
    chi = [0.587904604, 0.411756221, 0.000339056888, 1.17608921e-07, 0, 0, 0]
    speeds = np.array([2.23466e9, 5.07347e8, 3.86595e7, 5.13931e6, 1.67734e6, 728603, 292902])
    decay = [0.01247, 0.02829, 0.04252, 0.133, 0.2925, 0.6665, 1.635, 3.555]
    beta = np.array([2.13333, 10.4514, 6.03969, 13.3963, 22.9386, 7.05174, 6.00381, 2.07736]) / 1e4
    spectra = np.zeros((8, 7))
    spectra[:, 0] = [0.00075, 0.03049, 0.00457, 0.02002, 0.05601, 0.06098, 0.10635, 0.09346]
    spectra[:, 2] = [0.01413, 0.00044, 0.02142, 0.00727, 0.00581, 0.00458, 0.01067, 0.00394]
    spectra[:, 1] = 1 - spectra.sum(1)
    return Material(total, scatter, nu, chi, speeds=speeds).with_delayed(decay, beta, spectra)


URANIUM_DIOXIDE = _uranium_dioxide()


def infinite_medium(material: Material, closure: str = "linear") -> System:
    model = Solver(1, 1, 1, cuts=(0, 1))
    model.set_closure(closure)
    model.set_boundary("left", "periodic")
    model.set_integrator("sdirk_2")
    system = System(model, material.groups, 1)
    material.put_into(system, 0)
    assert material.speeds is not None
    for group, speed in enumerate(material.speeds):
        system.get_group(group).set_speed(speed)
    return system


class PointReactor:
    """The groups' fluxes and the precursors of an infinite medium, from a critical start."""

    def __init__(self, material: Material, factor: float) -> None:
        """All fission is multiplied by `factor` at t = 0."""
        assert material.delayed and material.speeds is not None
        decay, delayed = material.delayed
        whole = np.outer(np.asarray(material.nu_sigma_f), np.asarray(material.chi))
        loss = np.diag(np.asarray(material.total)) - np.transpose(material.scatter)
        values, vectors = np.linalg.eig(np.linalg.solve(loss, whole.T))
        self.k, flux = values.real.max(), abs(vectors[:, values.real.argmax()])
        yields, spectra = delayed.sum(2) / self.k, delayed.sum(1) / delayed.sum((1, 2))[:, None]
        prompt = factor * (whole - delayed.sum(0)).T / self.k - loss
        speeds = material.speeds[:, None]
        rates = np.block(
            [[speeds * prompt, speeds * spectra.T * decay], [factor * yields, -np.diag(decay)]]
        )
        # The inverse has the slow rates to all their digits.
        times, modes = np.linalg.eig(np.linalg.inv(rates))
        shares = np.linalg.solve(modes, np.r_[flux, yields @ flux / decay])
        power = factor * whole.sum(1) / (whole.sum(1) @ flux)
        self.rates, self._amplitudes = 1 / times, power @ modes[: len(flux)] * shares

    def power(self, times: ArrayLike) -> Array:
        return np.asarray(
            np.real(np.exp(np.outer(np.asarray(times), self.rates)) @ self._amplitudes)
        )


def powers(system: System, times: Iterable[float]) -> Array:
    found = []
    for t in times:
        system.advance(t)
        found.append(system.get_production().sum())
    return np.array(found)


def steps_of(system: System) -> int:
    return system.get_group(0).get_count("steps")


def burst_energy() -> float:
    """Of the example's uniform core until 0.5 s, by point kinetics and Runge-Kutta steps."""

    def slopes(state: Array) -> Array:
        power, energy, held = state[0], state[1], state[2:]
        removal = 0.015 + 0.011 * (1 + 3e-3 * ((300 + energy) ** 0.5 - 300**0.5))
        k = (0.01 + 0.2 * 0.015 / 0.18) / removal / divisor
        return np.asarray(
            np.r_[
                ((1 - 1 / k - BETA.sum()) * power + DECAY @ held) / generation,
                power,
                BETA * power - DECAY * held,
            ]
        )

    # Against the fast group, the thermal flux is 0.015 / 0.18 and its importance 0.2 / 0.18 k.
    cold_k, excess = (0.01 + 0.2 * 0.015 / 0.18) / 0.026, 1 - 1.5 * BETA.sum()
    divisor = cold_k * excess
    generation = (1 / 1e7 + 0.015 / 0.18 * 0.2 / 0.18 / cold_k / 3e5) / 0.026 * excess
    state, dt = np.r_[1 / excess, 0, BETA / DECAY], 2e-4
    for _ in range(2500):
        first = slopes(state)
        second = slopes(state + dt / 2 * first)
        third = slopes(state + dt / 2 * second)
        state = state + dt / 6 * (first + 2 * (second + third) + slopes(state + dt * third))
    return float(state[1])


def godiva() -> System:
    """The example's six groups, with the delayed data and the speeds of the same source."""
    example = Path(__file__).parents[2] / "examples/python/godiva.py"
    names: dict[str, Material] = {}
    exec(example.read_text().split("\ndef ")[0], names)  # noqa: S102 - the example's data alone
    prompt = [0.361347, 0.51814, 0.119013, 0.00134324, 0.000150241, 5.70853e-06]
    delayed = [0.00425182, 0.385413, 0.583967, 0.0232761, 0.00247972, 0.000612174]
    slowness = [3.90257e-10, 7.18967e-10, 1.59647e-09, 5.82344e-09, 1.27158e-08, 4.44605e-08]
    uranium = replace(names["uranium"], chi=prompt, speeds=1 / np.array(slowness))
    # The families share their spectrum, so one can stand for all eight.
    uranium = uranium.with_delayed([0.08], [0.006391413], delayed)
    return layered_system([(uranium, 8.7407)], cuts=(0, 0.5, 1), geometry="sphere")
