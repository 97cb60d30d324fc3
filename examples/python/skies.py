"""A clear and a cloudy sky. Draws their heating rates and the radiance around the sun: skies.png.

The air is made up: one band of sunlight and one of heat, each with a grey absorber.
"""

import kershaw
import matplotlib.pyplot as plt
import numpy as np

heights = np.linspace(20, 0, 81)  # km, from the top down
pressures = 101325 * np.exp(-heights / 8)
air, vapour = np.diff(pressures) / pressures[-1], np.diff(np.exp(-heights / 2))
middles = (heights[1:] + heights[:-1]) / 2
cloud = np.outer([0, 0.5], (middles > 3) & (middles < 4))  # [clear, cloudy][layer]
sun = np.radians(50)

# Sunlight: Rayleigh's scattering, haze and droplets, each with a phase series of its own.
terms = np.arange(200)
rayleigh = np.select([terms == 0, terms == 2], [1, 0.1])
scatterers = [(0.1 * air, rayleigh), (0.1 * vapour, 0.7**terms), (0.99 * cloud, 0.85**terms)]
moments = np.asarray(sum(depth[..., None] * series for depth, series in scatterers))
depth = moments[..., 0] + 0.02 * air + 0.1 * vapour + 0.01 * cloud
zeniths, azimuths = np.radians(np.arange(1, 86, 2)), np.radians(np.arange(-90, 91, 3))
solar = kershaw.solve_columns(
    depth,
    moments[..., 0] / depth,
    legendre=moments / moments[..., :1],
    sun_cosine=np.cos(sun),
    sun_flux=1361,
    ground_albedo=0.15,
    view_cosines=np.cos(zeniths),
    view_azimuths=azimuths,
    view_level=-1,
)

# Heat: the droplets scatter half of what they meet.
temperatures = np.maximum(288 - 6.5 * heights, 216.5)
planck = kershaw.integrate_planck(0, np.inf, temperatures)
depth = 0.3 * air + 1.5 * vapour + cloud
thermal = kershaw.solve_columns(
    depth, 0.5 * cloud / depth, 0.85, planck=planck, ground_planck=planck[-1]
)

# From W / m^2 to K / day, by each layer's mass and the heat capacity of air.
per_day = 86400 * 9.81 / (1004 * np.diff(pressures))
figure, axes = plt.subplots(2, 2, figsize=(10, 8), layout="constrained")
assert solar.radiance is not None
for sky, name in enumerate(["clear", "cloudy"]):
    print(f"{name}: {solar.upward[sky, 0]:.3f} W/m^2 of sunlight leave,", end=" ")
    print(f"and {thermal.upward[sky, 0]:.3f} of heat")
    rates, view = axes[:, sky]
    rates.plot(solar.heating[sky] * per_day, middles, label="sunlight")
    rates.plot(thermal.heating[sky] * per_day, middles, label="heat")
    rates.set(title=f"A {name} sky", xlabel="heating rate, K / day", ylabel="height, km")
    rates.legend()
    angles = np.degrees(azimuths), 90 - np.degrees(zeniths)
    mesh = view.pcolormesh(*angles, solar.radiance[sky], norm="log")
    view.set(xlabel="azimuth from the sun, degrees", ylabel="elevation, degrees")
    figure.colorbar(mesh, label="radiance at the ground, W / (m^2 sr)")
figure.savefig("skies.png")
