"""Recovers a cloud's depth and the ground's albedo from made-up radiances. Draws retrieval.png.

One instrument looks down from above and one up from the ground. Each step of scipy's optimizer
takes the gradient of the misfit from one adjoint solve a level.
"""

import kershaw
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

CLOUD = 1  # the layer between air and haze
VIEWS = {0: [-1, -0.7, -0.4], 3: [1, 0.4]}  # the cosines that are measured at each level
AZIMUTHS, NOISE = np.radians([30, 150]), 0.002
TRUTH = np.array([8, 0.3])

sky = kershaw.Columns(N=7, columns=1, layers=3)
sky.set_henyey_greenstein([0, 0.85, 0.7])
sky.set_beam(cosine=0.6, flux=1)


def radiances(cloud_depth: float, ground_albedo: float) -> dict[int, kershaw.Array]:
    sky.set_layers(depth=[0.1, cloud_depth, 0.2], albedo=[1, 0.999, 0.9])
    sky.set_ground(ground_albedo, planck=0)
    sky.solve()
    return {level: sky.get_radiances(level, cosines, AZIMUTHS) for level, cosines in VIEWS.items()}


random = np.random.default_rng(1)
measured = {
    at: seen * random.normal(1, NOISE, seen.shape) for at, seen in radiances(*TRUTH).items()
}
guesses: list[kershaw.Array] = []


def misfit(guess: kershaw.Array) -> tuple[float, kershaw.Array]:
    """Half the sum of the squared relative errors, and its gradient."""
    guesses.append(guess.copy())
    value, gradient = 0.0, np.zeros(2)
    for level, seen in radiances(*guess).items():
        errors = seen / measured[level] - 1
        value += (errors**2).sum() / 2
        sky.differentiate_radiances(level, VIEWS[level], AZIMUTHS, errors / measured[level])
        gradient += [sky.get_gradient("depth")[0, CLOUD], sky.get_gradient("ground_albedo")[0]]
    return value, gradient


found = minimize(misfit, [2, 0.7], jac=True, bounds=[(0, 100), (0, 1)])
print(f"cloud depth {found.x[0]:.3f} and ground albedo {found.x[1]:.3f}, in {found.nfev} steps")

plt.plot(*np.transpose(guesses), ".-", label="the optimizer's guesses")
plt.plot(*TRUTH, "*", markersize=14, label="the truth")
plt.xlabel("the cloud's optical depth")
plt.ylabel("the ground's albedo")
plt.legend()
plt.savefig("retrieval.png")
