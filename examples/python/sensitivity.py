"""The sensitivity of k to each group's data in a reflected slab: sensitivity.png.

The two groups are those of URRb-H2Oa(5)-2-0-SL of Sood, Forster and Parsons, LA-13511 (1999).
"""

import kershaw
import matplotlib.pyplot as plt
import numpy as np

TOTAL, NU_SIGMA_F = np.array([0.88721, 2.9727]), np.array([0.00209, 0.07391])
SCATTER = np.array([[0.83892, 0.04635], [0.000767, 2.9183]])
fuel = kershaw.Material(TOTAL, SCATTER, NU_SIGMA_F, [1, 0])
water = kershaw.Material([0.88798, 2.9865], [[0.83975, 0.04749], [0.000336, 2.9676]])
core = kershaw.layered_system([(fuel, 4.863392), (water, 5.630757)], left="reflective")
k = core.differentiate_criticality(1e-6)

# Each is (x / k) dk/dx. More scattering raises the total too.
by_total, by_scatter = core.get_material_gradient(0, orders=1)
sensitivities = {
    "nu sigma_f": NU_SIGMA_F * core.get_fission_gradient(0).nu_sigma_f / k,
    "absorption": (TOTAL - SCATTER.sum(1)) * by_total / k,
    "scattering": (SCATTER * (by_scatter[0] + by_total[:, None])).sum(1) / k,
}
for place, (name, values) in enumerate(sensitivities.items()):
    print(f"{name}: {values.sum():.5f}")
    plt.bar(np.arange(len(values)) + (place - 1) / 4, values, 1 / 4, label=name)
print(f"density: {core.get_density_gradient()[0] / k:.5f}")
plt.xticks([0, 1], ["fast", "thermal"])
plt.ylabel("sensitivity of k to the fuel's data")
plt.legend()
plt.savefig("sensitivity.png")
