"""From OpenMC's libraries to k and the spectra of a reflected slab: spectrum.png.

python spectrum.py FUEL.h5 REFLECTOR.h5 takes the first material of each. Lengths are in cm.
"""

import sys

import kershaw
import matplotlib.pyplot as plt
import numpy as np

fuel, reflector = (next(iter(kershaw.read_mgxs(path).values())) for path in sys.argv[1:])
mode = kershaw.find_criticality([(fuel, 10), (reflector, 10)], left="reflective", tolerance=1e-5)
print(f"k = {mode.k:.5f}")

assert fuel.energies is not None
edges = np.maximum(fuel.energies, 1e-5)
for flux, name in zip(mode.flux.T, ["fuel", "reflector"], strict=True):
    plt.stairs(flux / np.log(edges[:-1] / edges[1:]), edges, label=name)
plt.loglog()
plt.xlabel("energy, eV")
plt.ylabel("flux per unit lethargy")
plt.legend()
plt.savefig("spectrum.png")
