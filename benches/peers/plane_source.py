"""The paper's plane source, and how a run of it is measured."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

HALF_WIDTH = 1.2
FINAL_TIME = 1.0
SCATTERING = 1.0
PSI_VACUUM = 0.5e-8
PULSE_SIGMA = 3.2e-4

# Solutions on different meshes are compared by their averages over this many equal bins.
BINS = 100


@dataclass(frozen=True)
class Run:
    """The final averages of u0 over the bins, and the time of the solve alone."""

    densities: Array
    seconds: float

    def error(self, reference: Array) -> float:
        """The L1 norm of the difference; the solution's own is 2."""
        return float(np.abs(self.densities - reference).sum()) * 2 * HALF_WIDTH / BINS


def edges(cells: int) -> Array:
    return np.linspace(-HALF_WIDTH, HALF_WIDTH, cells + 1, dtype=np.float64)


def initial_densities(cells: int) -> Array:
    """Exact cell averages of u0; point values would cost a finite-volume scheme its order."""
    mass_below = np.array([math.erf(z / (2 * math.sqrt(PULSE_SIGMA))) for z in edges(cells)])
    return 2 * PSI_VACUUM + np.diff(mass_below) / np.diff(edges(cells))
