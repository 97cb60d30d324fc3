"""A made-up core of wet fuel beside a mirror, in water, in any number of groups."""

from dataclasses import dataclass

import numpy as np
from kershaw import Array, Material

WIDTHS = (20.0, 20.0)


@dataclass(frozen=True)
class Mode:
    k: float
    flux: Array  # [group][cell], at any scale
    passes: int
    seconds: float

    def error(self, exact: "Mode") -> float:
        """The largest relative error of k, and of any group's flux in any cell."""
        ratios = self.flux / self.flux.sum() / (exact.flux / exact.flux.sum())
        return float(np.abs(np.append(ratios, self.k / exact.k) - 1).max())


def _material(groups: int, *, is_fuel: bool) -> Material:
    """Slowing down on hydrogen with two Legendre orders, and upscatter in the last third."""
    lethargy = (np.arange(groups) + 0.5) * 20 / groups
    is_thermal, energy = lethargy > 13, 2.9e8 * np.exp(-lethargy)
    maxwell = energy**2 * np.exp(-np.minimum(energy, 600))
    hydrogen = (0.1 + 1.2 / (1 + np.exp(4 - lethargy))) * (1 + 0.2 * np.clip(lethargy - 16, 0, 4))
    scatter = np.zeros((2, groups, groups))
    for g in range(groups):
        apart = abs(lethargy - lethargy[g])
        shares = (lethargy >= lethargy[g]) * np.exp(-apart)
        if energy[g] < 30:
            shares = is_thermal * np.exp(-apart / 1.2) * np.minimum(1, maxwell / maxwell[g])
        scatter[0, g] = hydrogen[g] * (0.35 if is_fuel else 1) * shares / shares.sum()
        scatter[1, g] = scatter[0, g] * np.exp(-apart / 2) * (0.4 if is_thermal[g] else 0.9)
        scatter[0, g, g] += 0.25 if is_fuel else 0.12
    slow, chi = np.exp((lethargy - 19.5) / 2), np.exp(-((lethargy - 2.3) ** 2) / 1.6)
    chi *= lethargy < 8
    resonances = np.random.default_rng(groups + 1).random(groups) ** 6
    resonances *= abs(lethargy - 11.5) < 3.5
    absorption = 0.004 + 0.12 * slow + 0.4 * resonances if is_fuel else 1e-4 + 0.02 * slow
    nu_sigma_f = is_fuel * (0.002 + 0.008 * (lethargy < 3) + 0.21 * slow)
    return Material(scatter[0].sum(1) + absorption, scatter, nu_sigma_f, chi / chi.sum())


def materials(groups: int) -> list[Material]:
    return [_material(groups, is_fuel=True), _material(groups, is_fuel=False)]
