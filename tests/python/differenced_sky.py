"""Columns' gradients against central differences of doubling.

As a program, it checks every derivative of 200 sums of fluxes and of 200 of radiances.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import pi

import numpy as np
from kershaw import Array, Columns, Gradient

from doubled_sky import Doubling, Sky, associated
from test_columns import nodes, random_sky

AZIMUTHS = np.array([0, 1, pi])
#: The field of a Sky for each gradient.
FIELDS = ["depth", "albedo", "legendre", "planck"]
FIELDS += ["ground_albedo", "ground_planck", "sun_flux", "diffuse_light"]
#: The rounding error of a sum by doubling, relative to the sum of its terms' magnitudes. It grows
#: with the depth, to 3e-11 in a white layer of 1e3.
NOISE = 1e-13


def columns_of(sky: Sky, streams: int) -> Columns:
    columns = Columns(streams // 2 - 1, 1, len(sky.depth))
    columns.set_layers(sky.depth, sky.albedo)
    columns.set_phase_series(sky.legendre)
    columns.set_emission(sky.planck)
    columns.set_beam(sky.sun_cosine, sky.sun_flux)
    columns.set_diffuse_light(sky.diffuse_light)
    columns.set_ground(sky.ground_albedo, sky.ground_planck)
    return columns


def resonant_cosines(sky: Sky, streams: int, layer: int, m: int) -> Array:
    """Those along which a beam decays as one of the layer's waves of this order."""
    moments = np.pad(sky.legendre[layer], (0, streams))[: streams + 1]
    doubling = Doubling(sky, streams)
    signed, weights = np.append(doubling.mu, -doubling.mu), np.tile(doubling.weights, 2)
    functions, albedo = associated(m, streams, signed), sky.albedo[layer]
    gains = albedo * (moments[:-1] - moments[-1]) / (1 - albedo * moments[-1])
    collisions = np.eye(streams) - functions.T @ (gains[:, None] * functions) * weights / 2
    rates = np.linalg.eigvals(collisions / signed[:, None]).real
    return np.asarray(1 / np.sort(rates[rates > 1]))


@dataclass
class WeightedSum:
    """Of the fluxes, or of the radiances along the `views` and their mirror images."""

    sky: Sky
    streams: int
    weights: Array
    views: Array | None = None
    #: A pseudo-spherical sun's, as Doubling takes them.
    secants: Array | None = None

    def gradient(self, columns: Columns | None = None) -> list[Array]:
        columns = columns or columns_of(self.sky, self.streams)
        if self.views is None:
            columns.differentiate_fluxes(self.weights)
        else:
            cosines = np.append(self.views, -self.views)
            columns.differentiate_radiance_profiles(cosines, AZIMUTHS, self.weights)
        return [columns.get_gradient(which)[0] for which in Gradient]

    def _terms(self, which: Gradient, change: Array) -> Array:
        name = FIELDS[which]
        sky = replace(self.sky, **{name: getattr(self.sky, name) + change})
        if self.views is None:
            return self.weights * Doubling(sky, self.streams, secants=self.secants).fluxes()[:3].T
        radiances = Doubling(sky, self.streams, self.views, self.secants).radiances(AZIMUTHS)
        return self.weights * radiances.reshape(self.weights.shape)

    def steps(self, which: Gradient) -> Array:
        """A small share of the range in which each input acts linearly. They may cross a limit."""
        sky, shape = self.sky, np.shape(getattr(self.sky, FIELDS[which]))
        if which is Gradient.DEPTH:
            views = np.empty(0) if self.views is None else self.views
            # Beside a thick white layer, light crosses a thin one many times.
            crossings = 1 + sky.depth.sum() * (sky.albedo < 0.99)
            flattest = min(sky.sun_cosine, nodes(self.streams)[0], *views)
            return np.asarray(1e-4 * (sky.depth + np.minimum(flattest, 1 / crossings)))
        if which is Gradient.ALBEDO:
            thickness = sky.depth * (1 + sky.depth.sum())
            return np.asarray(1e-4 * (1 - sky.albedo + 1 / (1 + thickness)))
        if which is Gradient.PHASE:
            return np.broadcast_to(1e-5 * (np.arange(shape[1]) > 0), shape)
        if which is Gradient.GROUND_ALBEDO:
            return np.asarray(1e-4 * (1 - sky.ground_albedo + 1 / (1 + sky.depth.sum())))
        return np.ones(shape)

    def difference(self, which: Gradient, change: Array) -> tuple[float, float]:
        """What the `change` of an input does to the sum, and the rounding error of that."""
        above, below = self._terms(which, change), self._terms(which, -change)
        noise = NOISE * (1 + self.sky.depth.sum() / 3) * np.abs([above, below]).sum()
        return float((above - below).sum() / 2), float(noise)


def random_sum(seed: int, *, of_radiances: bool) -> WeightedSum:
    """Half of the sky's values lie at a limit, and every third sun resonates with a wave."""
    streams = ([4, 6, 8, 4, 6] if of_radiances else [4, 8, 10, 16, 6])[seed % 5]
    sky, random = random_sky(seed, streams), np.random.default_rng([seed, 1])
    sky.legendre = sky.legendre[:, : streams + 3]
    if seed % 3 == 0:
        order = random.integers(1 + of_radiances)
        cosines = resonant_cosines(sky, streams, int(np.abs(sky.depth - 1).argmin()), int(order))
        sky.sun_cosine = random.choice(cosines) * (1 - random.choice([0, 0, 1e-9, 1e-4, 1e-3]))
    if not of_radiances:
        return WeightedSum(sky, streams, random.normal(size=(len(sky.planck), 3)))
    views = np.array([sky.sun_cosine, random.choice([1, nodes(streams)[1], 1e-3, 0.5])])
    weights = random.normal(size=(len(sky.planck), 4, AZIMUTHS.size))
    if sky.legendre.shape[1] > streams:
        # Doubling lacks the peak's repeated scattering within 35 degrees of the sun.
        sines = np.sqrt((1 - views**2) * (1 - sky.sun_cosine**2))
        weights[:, :2] *= views[:, None] * sky.sun_cosine + np.outer(sines, np.cos(AZIMUTHS)) < 0.8
    return WeightedSum(sky, streams, weights, views)


def _every_error(problem: WeightedSum) -> Iterator[tuple[float, float, float]]:
    """Each derivative's, its difference's rounding error, and the largest by the same input."""
    for which, gradient in zip(Gradient, problem.gradient(), strict=True):
        steps = problem.steps(which)
        for at in filter(lambda at: steps[at], np.ndindex(steps.shape)):
            change = np.zeros(steps.shape)
            change[at] = steps[at]
            right, noise = problem.difference(which, change) / steps[at]
            yield abs(gradient[at] - right), noise, np.abs(gradient).max()


def main() -> bool:
    has_failed = False
    for name in "fluxes", "radiances":
        sums = (random_sum(seed, of_radiances=name == "radiances") for seed in range(200))
        found = [np.array(list(_every_error(problem))) for problem in sums]
        of_all = max(own[:, 0].max() / max(own[:, 2].max(), 1e-300) for own in found)
        errors, noises, largest = np.concatenate(found).T
        is_sharp = noises < 1e-6 * largest
        failures = int((errors > 1e-4 * largest + noises).sum())
        print(f"{name}: {errors.size} derivatives, within {of_all:.0e} of their problem's largest.")
        print(f"  Against the largest by the same input, {is_sharp.sum()} are within", end=" ")
        print(f"{(errors[is_sharp] / largest[is_sharp]).max():.0e};")
        print(f"  the others' differences round to over 1e-6. Beyond both: {failures}.", flush=True)
        has_failed |= failures > 0
    return has_failed


if __name__ == "__main__":
    sys.exit(main())
