"""A prompt-critical burst that Doppler feedback ends, as in burst.f90: burst.png.

Each cell has its own temperature and material. Lengths are in cm and times in s.
"""

import kershaw
import matplotlib.pyplot as plt
import numpy as np

CELLS, STEP, DOLLARS, COLD = 10, 5e-4, 1.5, 300.0
DECAY = [0.0124, 0.0305, 0.111, 0.301, 1.14, 3.01]
BETA = np.array([25, 164, 147, 296, 86, 32]) * 1e-5
TOTAL = 1 / (3 * np.array([1.5, 0.5]))


def scatter(temperature: float) -> list[list[float]]:
    absorption = 0.011 * (1 + 3e-3 * (temperature**0.5 - COLD**0.5))
    return [[TOTAL[0] - 0.015 - absorption, 0.015], [0, TOTAL[1] - 0.18]]


fuel = kershaw.Material(TOTAL, scatter(COLD), [0.01, 0.2], [1, 0], speeds=np.array([1e7, 3e5]))
layers = [(fuel.with_delayed(DECAY, BETA, [1, 0]), 60 / CELLS)] * CELLS
times = STEP * np.arange(1001)
for name, outside in [("uniform", "reflective"), ("bare", "vacuum")]:
    core = kershaw.layered_system(layers, left="reflective", right=outside, k=3, cuts=(0, 1))
    core.set_integrator("sdirk_2")
    core.set_step_tolerance(1e-3)
    core.set_fission_divisor(core.start_critical(1e-10) * (1 - DOLLARS * BETA.sum()))

    # The fuel heats by 1 K/s on average at first, when the cells' production sums to 1.
    earlier = heating = CELLS * core.get_production()
    temperature, power = np.full(CELLS, COLD), [heating.mean()]
    for t in times[1:]:
        # A ramp to the temperature that the step will end with keeps the coupling of second order.
        for cell, foreseen in enumerate(temperature + STEP * (3 * heating - earlier) / 2):
            core.ramp_material(cell, t, TOTAL, scatter(foreseen))
        core.advance(t)
        earlier, heating = heating, CELLS * core.get_production()
        temperature += STEP * (earlier + heating) / 2
        power.append(heating.mean())
    print(f"{name} core: {temperature.mean() - COLD:.3f} s of the first power")
    plt.semilogy(times, power, label=name)

plt.xlabel("time, s")
plt.ylabel("power over its first value")
plt.legend()
plt.savefig("burst.png")
