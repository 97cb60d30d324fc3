"""The random problem of each seed."""

import math
from dataclasses import replace
from random import Random

import doubling
import numpy as np
import spheres
from kernel import ROUGH, Array
from ordinates import quadrature
from problem import Kind, Light, Material, Problem, Side, Stepping

KINDS = {Kind.STEADY: 44, Kind.LAYERS: 8, Kind.CRITICALITY: 14, Kind.STEP: 34}
CUTS = ((0.0, 1.0), (0.0, 1.0), (0.0, 0.25, 1.0), (0.0, 0.5, 1.0), (0.0, 0.05, 0.3, 1.0))
# The tight ones cost the most.
TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5) * 2 + (1e-6, 1e-7, 1e-8)
STEP_TOLERANCE = 1e-6
LAYERS_TOLERANCE = 1e-8
# These bound the reference's cost, which goes as the cube of the channels.
MOST_CHANNELS = 16
MOST_CHANNELS_TIMES_ORDER = 48
MOST_CELLS = 14
#: The seeds from this one on are spheres.
FIRST_SPHERE = 1_000_000
# The same bounds for their steady references, which have a fine mesh and are in double.
MOST_SHELLS = 90
MOST_SHELL_CHANNELS = 12
DEEPEST_SHELL = 1e3


class Dice(Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def decades(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def array(self, low: float, high: float, *shape: int) -> Array:
        return np.reshape([self.uniform(low, high) for _ in range(math.prod(shape))], shape)


def heading(seed: int) -> tuple[Kind, str]:
    """A seed's kind and closure, without the cost of drawing its problem."""
    dice = Dice(f"heading {seed}")
    kind = dice.choices(list(KINDS), list(KINDS.values()))[0]
    if seed >= FIRST_SPHERE and kind is Kind.LAYERS:
        kind = Kind.CRITICALITY
    return kind, "kershaw" if dice.chance(1 / 3) else "linear"


def draw(seed: int) -> Problem:
    dice = Dice(seed)
    while True:
        drawing = Drawing(dice, *heading(seed))
        problem = drawing.sphere() if seed >= FIRST_SPHERE else drawing.problem()
        if _is_affordable(problem) and _is_sound(problem):
            return problem


def _is_sound(problem: Problem) -> bool:
    """Along a spherical mirror particles circle, so they must collide there."""
    if problem.geometry == "sphere" and problem.sides[1].boundary == "reflective":
        last = problem.materials[problem.cell_materials[-1]]
        if problem.kind is not Kind.STEP and last.total.min() * problem.edges[-1] < 0.3:
            return False
    return _only_fission_can_make_critical(problem)


def _is_affordable(problem: Problem) -> bool:
    if problem.geometry == "slab" or problem.kind is Kind.STEP:
        return problem.cells <= MOST_CELLS
    totals = np.array([problem.materials[m].total.max() for m in problem.cell_materials])
    return bool(
        problem.groups * (problem.N + 1) * (len(problem.cuts) - 1) <= MOST_SHELL_CHANNELS
        and (totals * np.diff(problem.edges)).max() <= DEEPEST_SHELL
        and sum(map(len, spheres.fine_edges(problem))) <= MOST_SHELLS
    )


def _only_fission_can_make_critical(problem: Problem) -> bool:
    """Whether the slab stays subcritical without fission, even with 10% more (n,2n)."""
    materials = [
        replace(m, scatter=1.1 * m.scatter) if _multiplies(m) else m for m in problem.materials
    ]
    inert = replace(problem, materials=tuple(materials)).with_fission_times(0)
    if problem.geometry == "sphere":
        # Little leaks into a hollow, and a slab with a mirror there leaks less than the sphere.
        inert = replace(inert, sides=(Side("reflective"), inert.sides[1]))
    return not any(map(_multiplies, materials)) or doubling.steady(inert, ROUGH) is not None


def _multiplies(material: Material) -> bool:
    return bool((material.scatter[0].sum(1) > 1.001 * material.total).any())


class Drawing:
    """The choices that the parts of one problem share."""

    def __init__(self, dice: Dice, kind: Kind, closure: str) -> None:
        self.dice, self.kind, self.closure = dice, kind, closure
        self.is_system = kind is Kind.CRITICALITY or (kind is not Kind.LAYERS and dice.chance(0.6))
        self.groups = dice.choice((1, 2, 2, 3, 4)) if self.is_system else 1
        self.order = dice.randint(1, 7)
        most = MOST_CHANNELS
        if kind is Kind.STEP:
            most = max(min(most, MOST_CHANNELS_TIMES_ORDER // self.order), 2 * self.groups)
        bands = [(N, cuts) for N in (1, 2, 2, 3, 3, 3, 3, 4, 4, 5, 5, 7, 7) for cuts in CUTS]
        sizes = [self.groups * (N + 1) * (len(cuts) - 1) for N, cuts in bands]
        self.N, self.cuts = dice.choices(bands, [(size <= most) / size**1.5 for size in sizes])[0]
        has_empty = self.groups > 1 and dice.chance(0.12)
        self.empty: tuple[int, ...] = (dice.randrange(self.groups),) if has_empty else ()
        self.live = np.array([g not in self.empty for g in range(self.groups)])
        self.fastest = int(self.live.argmax())
        self.has_fission = kind is Kind.CRITICALITY or (self.is_system and dice.chance(0.45))
        self.has_upscatter = dice.chance(0.5)
        self.follows_beams = kind is not Kind.STEP
        self.sides = self._sides()

    def problem(self) -> Problem:
        dice = self.dice
        layers = dice.choice((1, 1, 2, 2, 3, 3, 4, 5))
        anchor = dice.randrange(layers)
        materials, widths, cell_materials = [], [], []
        for layer in range(layers):
            width = dice.decades(1e-2, 1e2) if dice.chance(0.3) else dice.uniform(0.5, 2)
            materials.append(self._material(width, is_anchor=layer == anchor))
            shares = self._cell_shares()
            widths += list(width * shares / shares.sum())
            cell_materials += [layer] * len(shares)
        varied = dice.chance(0.6 if self.kind is Kind.STEP else 0.3)
        speeds = [dice.decades(1e-2, 1e2) if varied else 1.0 for _ in range(self.groups)]
        tolerances = {Kind.STEP: STEP_TOLERANCE, Kind.LAYERS: LAYERS_TOLERANCE}
        return Problem(
            kind=self.kind,
            closure=self.closure,
            is_system=self.is_system,
            N=self.N,
            cuts=self.cuts,
            order=self.order,
            tolerance=tolerances.get(self.kind, dice.choice(TOLERANCES)),
            edges=np.r_[0, np.cumsum(widths)],
            materials=tuple(materials),
            cell_materials=tuple(cell_materials),
            speeds=np.array(sorted(speeds, reverse=True)),
            source=self._source(materials, anchor)[:, cell_materials],
            sides=self.sides,
            empty_groups=self.empty,
            target_k=self._target_k(),
            stepping=self._stepping(len(widths)) if self.kind is Kind.STEP else None,
        )

    def sphere(self) -> Problem:
        """Solid, or with a hollow of any size."""
        dice = self.dice
        self.follows_beams, is_solid = False, dice.chance(0.55)
        self.sides = Side("reflective") if is_solid else self._side(), self._side()
        problem = self.problem()
        hollow = dice.decades(1e-3, 1e4) if dice.chance(0.3) else dice.uniform(0.1, 2)
        edges = problem.edges + (0 if is_solid else hollow * problem.edges[-1])
        return replace(problem, geometry="sphere", edges=edges)

    def _sides(self) -> tuple[Side, Side]:
        if self.dice.chance(0.1):
            return Side("periodic"), Side("periodic")
        return self._side(), self._side()

    def _side(self) -> Side:
        dice = self.dice
        if dice.chance(0.22):
            return Side("reflective")
        albedo = dice.choice((0.0, 0.0, 0.0, 0.0, 1.0, dice.random(), dice.random()))
        lit = [g for g in range(self.groups) if g == self.fastest or dice.chance(0.2)]
        lights = tuple(self._light(g) for g in lit if self.live[g]) if dice.chance(0.45) else ()
        return Side("vacuum", albedo, lights)

    def _light(self, group: int) -> Light:
        dice = self.dice
        cosines = (dice.choice(self.cuts[1:]), dice.decades(1e-3, 1), *dice.array(0.05, 1, 2))
        cosine = float(dice.choice(cosines)) if dice.chance(0.5) else None
        if cosine and not self.follows_beams and self.closure == "kershaw":
            # K1 holds no oblique beam, and the reference's steps no grazing one.
            slowest = float(quadrature(self.N, self.cuts).mu[1])
            cosine = max(cosine, slowest) if self.N > 1 else None
        return Light(group, dice.decades(1e-2, 1e2), cosine)

    def _cell_shares(self) -> Array:
        dice = self.dice
        if dice.chance(0.35 if self.kind is Kind.STEP else 0.65):
            return np.ones(1)
        if dice.chance(0.5):
            return np.ones(dice.randint(2, 4))
        graded = dice.uniform(1.5, 6) ** np.arange(dice.randint(2, 5))
        return dice.choice((graded, graded[::-1], np.r_[graded, graded[::-1]]))

    def _material(self, width: float, *, is_anchor: bool) -> Material:
        """The anchor is the layer that has fuel, and that absorbs if nothing can leak."""
        dice, groups = self.dice, self.groups
        nothing = np.zeros(groups)
        if not is_anchor and dice.chance(0.15):
            return Material(nothing, np.zeros((1, groups, groups)), nothing, nothing)
        is_fuel = self.has_fission and (is_anchor or dice.chance(0.3))
        must_absorb = is_anchor and all(side.closed for side in self.sides)
        if is_fuel or must_absorb:
            depth = dice.decades(0.1, 200)
        else:
            depth = dice.decades(1e-6, 1e4) if dice.chance(0.5) else dice.decades(0.1, 100)
        total = 10 ** dice.array(-1, 0, groups)
        total *= depth / width / total.max() * (self.live if dice.chance(0.7) else 1)
        scatter = self._transfers(must_absorb) * total[:, None]
        if self.is_system and dice.chance(0.06):
            # A transport correction can exceed the self-scatter.
            g = dice.randrange(groups)
            scatter[g, g] = -dice.uniform(0, 0.3) * total[g]
            orders = scatter[None]
        else:
            phase = self._phase_function()[:, None, None]
            damping = np.where(np.eye(groups), 1, dice.random())
            orders = phase * scatter * np.where(np.arange(len(phase))[:, None, None], damping, 1)
        if not is_fuel:
            return Material(total, orders, nothing, nothing)
        chi = dice.array(0.1, 1, groups) * dice.choice((0.0, 0.3)) ** np.cumsum(self.live).clip(1)
        chi[self.fastest] = 1
        chi *= self.live
        return Material(total, orders, total * dice.array(0.05, 1, groups), chi / chi.sum())

    def _transfers(self, must_absorb: bool) -> Array:
        """[from][to], for each collision."""
        dice, groups = self.dice, self.groups
        shares = 10 ** dice.array(-2, 0, groups, groups) + dice.decades(0.1, 10) * np.eye(groups)
        shares = (shares if self.has_upscatter else np.triu(shares)) * self.live
        shares *= self.live[:, None]
        style = dice.choices(("absorber", "any", "nearly", "conservative"), (1, 5, 3, 1))[0]
        albedo = {
            "absorber": np.zeros(groups),
            "any": dice.array(0, 1, groups),
            "nearly": 1 - dice.decades(1e-8, 1e-1) * dice.array(0.1, 1, groups),
            # Just below 1, so that rounding in the sum over groups multiplies nothing.
            "conservative": np.full(groups, 1 if groups == 1 else 1 - 1e-14),
        }[style].clip(0, 0.999 if must_absorb else 1)
        if self.is_system and dice.chance(0.08):
            albedo[self.fastest] = dice.uniform(1.01, 1.4)  # (n,2n)
        transfers: Array = shares / shares.sum(1, keepdims=True).clip(1e-300) * albedo[:, None]
        return transfers

    def _phase_function(self) -> Array:
        """Legendre moments. Beyond order N, the share of a beam in them would be ambiguous."""
        dice = self.dice
        if dice.chance(0.45):
            return np.ones(1)
        sign = -1 if dice.chance(0.15) else 1
        has_beam = any(light.cosine for side in self.sides for light in side.lights)
        if has_beam or dice.chance(0.5):
            # (1 + cosine)^power, mixed with isotropy, is nowhere negative.
            power = dice.randint(1, self.N)
            j = np.arange(1, power + 1)
            moments = dice.random() * np.cumprod(sign * (power - j + 1) / (power + j + 1))
            return np.concatenate([[1], moments])
        # Henyey and Greenstein's, with all the terms that a point holds. It ends below about 0.1.
        terms = 2 * (self.N + 1) * (len(self.cuts) - 1)
        g = dice.uniform(0, min(0.9, 0.1 ** (1 / terms)))
        return (sign * g) ** np.arange(terms)

    def _source(self, materials: list[Material], anchor: int) -> Array:
        """[group][layer]"""
        dice = self.dice
        source = np.zeros((self.groups, len(materials)))
        for layer, material in enumerate(materials):
            # In a void, the density of Kershaw's closure is infinite, as the true one is.
            if dice.chance(0.3) and (self.closure == "linear" or material.total.any()):
                chosen = dice.array(0, 1, self.groups) < 0.6
                source[:, layer] = 10 ** dice.array(-3, 1, self.groups) * chosen * self.live
        is_dark = not source.any() and not any(side.lights for side in self.sides)
        if is_dark and (self.kind is not Kind.STEP or dice.chance(0.5)):
            source[self.fastest, anchor] = 1
        return source

    def _target_k(self) -> float | None:
        dice = self.dice
        if not self.has_fission or self.kind is Kind.CRITICALITY:
            return None
        if self.kind is Kind.STEP and dice.chance(0.35):
            return 1 + dice.decades(1e-2, 2)
        if self.kind is Kind.STEADY and dice.chance(0.15):
            return 1 + dice.decades(1e-5, 1)
        return 1 - dice.decades(1e-6 if dice.chance(0.6) else 1e-2, 0.9)

    def _stepping(self, cells: int) -> Stepping:
        dice, groups, bands = self.dice, self.groups, 2 * len(self.cuts) - 2
        level = 10 ** dice.array(-dice.choice((0, 1, 6)), 0, groups, cells, 1)
        level = level * dice.array(dice.choice((0, 1)), 1, groups, cells, bands)
        level *= dice.array(0, 1, groups, cells, 1) < dice.choice((0, 0.5, 1, 1, 1))
        shape = dice.array(-1, 1, groups, cells, self.order) * dice.choice((0, 1)) / self.order
        shape[:, :, 0] = 1
        return Stepping(
            integrator=dice.choice(("backward_euler", "sdirk_2")),
            dt=dice.decades(1e-3, 1e10) if dice.chance(0.7) else dice.decades(1e-2, 1e2),
            steps=dice.choice((1, 1, 2, 3)),
            by_advance=dice.chance(0.3),
            level=level * self.live[:, None, None] * dice.decades(1e-2, 1e2),
            tilt=dice.uniform(-0.9, 0.9),
            shape=shape,
        )
