"""The time for k with all its derivatives, over that for k alone. Each is the least of a few."""

import time
from collections.abc import Callable

import kershaw
import numpy as np

from reactors import URANIUM_DIOXIDE, ZONES, godiva

TOLERANCE = 1e-6
REPEATS = 9


def moderator(groups: int) -> kershaw.Material:
    """Each group scatters into the next five, and the slowest third also back up."""
    scatter = sum(np.eye(groups, k=step) * 0.4 / 2**step for step in range(6)) + np.zeros(1)
    thermal = np.arange(2 * groups // 3 + 1, groups)
    scatter[thermal, thermal - 1] = 0.1
    return kershaw.Material(scatter.sum(1) + np.geomspace(1e-4, 0.02, groups), scatter)


def reflected(groups: int) -> kershaw.System:
    chi = np.exp(-20 * np.arange(groups) / groups)
    nu_sigma_f = np.geomspace(0.002, 0.2, groups)
    fuel = kershaw.Material(nu_sigma_f / 2, np.zeros((groups, groups)), nu_sigma_f, chi / chi.sum())
    layers = [(fuel + moderator(groups), 30), (moderator(groups), 20)]
    return kershaw.layered_system(layers, left="reflective", cells=10)


def differentiate(system: kershaw.System) -> None:
    system.differentiate_criticality(TOLERANCE)
    for material in range(system.get_shape().materials):
        system.get_material_gradient(material, 1)
        system.get_fission_matrix_gradient(material)
    system.get_density_gradient()
    system.get_point_kinetics()


def seconds(job: Callable[[kershaw.System], object], system: kershaw.System) -> float:
    start = time.process_time()
    job(system)
    return time.process_time() - start


def main() -> None:
    lattice = [(URANIUM_DIOXIDE, 0.8), (moderator(7), 0.6)] * 10
    systems = {
        "2 groups, three zones": kershaw.layered_system(ZONES),
        "6 groups, Godiva": godiva(),
        "7 groups, ten plates": kershaw.layered_system(lattice, left="reflective"),
        "30 groups, reflected": reflected(30),
        "120 groups, reflected": reflected(120),
    }
    jobs = (lambda system: system.solve_criticality(TOLERANCE), differentiate)
    for name, system in systems.items():
        alone, both = np.min([[seconds(job, system) for job in jobs] for _ in range(REPEATS)], 0)
        print(f"{name:22} {1e3 * alone:8.2f} ms for k, and {both / alone:.2f} times that")


if __name__ == "__main__":
    main()
