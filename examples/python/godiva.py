"""Godiva, a bare sphere of enriched uranium. Prints k and the critical radius; draws godiva.png.

The six groups were condensed by Serpent from JEFF-3.1.2, for the Godiva tutorial of Moltres
(github.com/arfc/moltres). The assembly is HEU-MET-FAST-001 of the ICSBEP. Lengths are in cm.
"""

import kershaw
import matplotlib.pyplot as plt

RADIUS = 8.7407
uranium = kershaw.Material(
    total=[0.367125, 0.343264, 0.486476, 0.72003, 0.875782, 1.39401],
    nu_sigma_f=[0.162585, 0.13847, 0.147471, 0.277616, 0.516428, 1.34772],
    chi=[0.359085, 0.517299, 0.121959, 0.00148225, 0.000164997, 9.55266e-06],
    scatter=[  # [Legendre order][from][to]
        [
            [0.225302, 0.0566265, 0.0293674, 0.000302016, 3.44089e-05, 4.39284e-06],
            [0, 0.24619, 0.0374568, 0.000329737, 3.91073e-05, 5.87318e-06],
            [0, 0, 0.412339, 0.000830254, 5.274e-05, 8.09328e-07],
            [0, 0, 0, 0.564458, 0.000606746, 0],
            [0, 0, 0, 0, 0.583262, 0.000218486],
            [0, 0, 0, 0, 0, 0.619829],
        ],
        [
            [0.161492, 0.000863756, 4.39567e-05, -4.82549e-06, 4.25924e-06, 1.22787e-06],
            [0, 0.100379, 0.000111596, 1.38216e-06, 1.07497e-06, 6.21092e-07],
            [0, 0, 0.0850964, -2.95306e-05, -9.35675e-07, -5.20683e-08],
            [0, 0, 0, 0.0136683, -0.000187182, 0],
            [0, 0, 0, 0, 0.00630159, -8.14172e-05],
            [0, 0, 0, 0, 0, -0.0546068],
        ],
        [
            [0.127624, 0.000217547, 0.000118758, 5.05717e-07, 5.25221e-07, 4.44138e-07],
            [0, 0.0539893, -1.70918e-05, 1.36307e-06, -4.15848e-09, 1.47762e-07],
            [0, 0, 0.0193405, -3.85484e-06, 1.63719e-07, -1.95627e-07],
            [0, 0, 0, 0.0013062, -1.71232e-05, 0],
            [0, 0, 0, 0, 0.00929639, 4.83175e-06],
            [0, 0, 0, 0, 0, -0.0208485],
        ],
        [
            [0.101322, 2.38152e-05, 2.91904e-06, -1.50948e-06, -7.24506e-08, 1.20144e-07],
            [0, 0.0361367, -3.63122e-05, -3.66233e-07, -2.55569e-07, -2.52681e-07],
            [0, 0, 0.00367017, -2.29021e-06, 8.46568e-07, 9.1733e-08],
            [0, 0, 0, 0.000607491, -9.55813e-06, 0],
            [0, 0, 0, 0, 0.000374188, 4.97242e-06],
            [0, 0, 0, 0, 0, -0.0163807],
        ],
    ],
)


def mode_of(radius: float, cells: int = 1) -> kershaw.Criticality:
    return kershaw.find_criticality([(uranium, radius)], geometry="sphere", cells=cells)


radius, k = RADIUS, mode_of(RADIUS).k
print(f"k = {k:.5f} at a radius of {radius} cm")

# The secant method, which starts as if k were proportional to the radius.
slope = k / radius
while abs(k - 1) > 1e-6:
    step, earlier = (1 - k) / slope, k
    radius += step
    k = mode_of(radius).k
    slope = (k - earlier) / step
print(f"The critical radius is {radius:.4f} cm")

mode = mode_of(radius, cells=30)
for group, flux in enumerate(mode.flux[:3], 1):
    plt.stairs(flux, mode.edges, baseline=None, label=f"group {group}")
plt.xlabel("radius, cm")
plt.ylabel("scalar flux, for one neutron from fission")
plt.legend()
plt.savefig("godiva.png")
