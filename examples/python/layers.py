"""Sunlight on clear air, a cloud and haze. Draws where it goes, by the sun's height: layers.png."""

import kershaw
import matplotlib.pyplot as plt
import numpy as np

depth, albedo, g = [0.1, 8, 0.4], [1, 0.999, 0.85], [0, 0.85, 0.7]

overhead = kershaw.light_layers(depth, albedo, g, cosine=1)
print(f"R = {overhead.reflection:.5f}, T = {overhead.transmission:.5f}")
print("absorbed in each layer:", ", ".join(f"{share:.5f}" for share in overhead.absorption))

cosines = np.linspace(0.05, 1, 20)
skies = kershaw.light_layers(depth, albedo, g, cosine=cosines)
plt.plot(cosines, skies.reflection, label="reflected")
plt.plot(cosines, skies.transmission, label="transmitted")
plt.plot(cosines, skies.absorption.sum(axis=1), label="absorbed")
plt.xlabel("cosine of the sun's zenith angle")
plt.ylabel("share of the incident light")
plt.legend()
plt.savefig("layers.png")
