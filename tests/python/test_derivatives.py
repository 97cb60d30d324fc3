"""A system's derivatives against its own solves, and point kinetics against its own transients."""

from dataclasses import dataclass

import kershaw
import numpy as np
import pytest
from kershaw import Array, Material
from numpy.testing import assert_allclose

from reactors import argonne_slab, godiva, outer_zone, powers

GROUPS, MATERIALS, FAMILIES = 3, 3, 2
CELL_MATERIALS = [0, 1, 2, 0]


@dataclass
class Reactor:
    """The first material has a spectrum, the second a matrix, and both have delayed neutrons."""

    geometry: str
    has_detector: bool
    seed: int

    def data(self) -> list[Array]:
        """The totals, the transfers, nu_sigma_f, chi, the matrix and the densities."""
        dice = np.random.default_rng(self.seed)
        total, shares = (
            dice.uniform(0.3, 2, (MATERIALS, GROUPS)),
            dice.random((MATERIALS, GROUPS, GROUPS)),
        )
        scatter = 0.8 * total[..., None] * shares / shares.sum(2, keepdims=True)
        orders = scatter[:, None] * np.array([1, 0.3, 0.1, 0.05])[:, None, None]
        chi = dice.dirichlet(np.ones(GROUPS))
        return [total, orders, 0.2 * total[0], chi, 0.2 * scatter[1], np.ones(MATERIALS)]

    def system(self, data: list[Array]) -> kershaw.System:
        (total, scatter, nu_sigma_f, chi, matrix, density), dice = data, np.random.default_rng(1)
        model = kershaw.Solver(1 + 2 * (self.seed % 2), 2, 4, cuts=(0, 1))
        model.set_geometry(self.geometry)
        model.set_mesh(np.array([0, 1, 1.5, 3, 4]) + self.seed % 3 / 2)
        model.set_closure("linear")
        model.set_boundary("left", "reflective")
        model.set_albedo("right", 0.5)
        system = kershaw.System(model, GROUPS, MATERIALS)
        system.set_cell_materials(CELL_MATERIALS)
        for m in range(MATERIALS):
            system.set_material(m, density[m] * total[m], density[m] * scatter[m])
            beta, spectra = (
                0.2 * dice.random((FAMILIES, GROUPS)),
                dice.dirichlet(np.ones(GROUPS), FAMILIES),
            )
            system.set_delayed(m, [1, 2], beta, spectra)
        system.set_fission(0, density[0] * nu_sigma_f, chi)
        system.set_fission_matrix(1, density[1] * matrix)
        system.set_fission_divisor(1.25)
        for group in range(GROUPS):
            system.get_group(group).set_speed(3.0**-group)
        system.get_group(0).set_half_range_beam("right", 0.6, 1)
        system.get_group(1).set_source(1 + system.get_group(1).get_nodes())
        return system

    def response(self) -> Array:
        return np.random.default_rng(self.seed).random((GROUPS, len(CELL_MATERIALS)))

    def value(self, data: list[Array]) -> float:
        system = self.system(data)
        if not self.has_detector:
            return system.solve_criticality(1e-9)
        system.solve_steady(1e-9)
        volumes = system.get_group(0).get_weights().sum(1)
        return float((self.response() * system.get_fluxes() * volumes).sum())

    def gradient(self) -> list[Array]:
        system = self.system(self.data())
        if self.has_detector:
            system.differentiate_response(self.response(), 1e-7)
        else:
            system.differentiate_criticality(1e-7)
        collisions = [system.get_material_gradient(m, 4) for m in range(MATERIALS)]
        return [
            np.array([own.total for own in collisions]),
            np.array([own.scatter for own in collisions]),
            *system.get_fission_gradient(0),
            system.get_fission_matrix_gradient(1),
            system.get_density_gradient(),
        ]


@pytest.mark.parametrize("geometry", ["slab", "sphere"])
@pytest.mark.parametrize("has_detector", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_random_direction_leaves_a_remainder_of_second_order(
    geometry: str, has_detector: bool, seed: int
) -> None:
    reactor, dice = Reactor(geometry, has_detector, seed), np.random.default_rng(seed)
    data = reactor.data()
    direction = [given * dice.uniform(-1, 1, given.shape) for given in data]
    slope = sum((g * d).sum() for g, d in zip(reactor.gradient(), direction, strict=True))
    steps = np.array([0, 0.004, 0.002, -0.002])
    values = [
        reactor.value([x + h * d for x, d in zip(data, direction, strict=True)]) for h in steps
    ]
    remainders = np.array(values) - values[0] - slope * steps
    assert_allclose(remainders[1:] / remainders[2], [4, 1, 1], rtol=0.05)


def test_the_importance_is_what_a_source_adds_to_the_response() -> None:
    reactor = Reactor("sphere", has_detector=True, seed=1)
    system = reactor.system(reactor.data())
    before, importance = (
        system.differentiate_response(reactor.response(), 1e-7),
        system.get_adjoint_fluxes(),
    )
    system.get_group(2).set_source([0, 0, 1, 0])
    added = system.differentiate_response(reactor.response(), 1e-7) - before
    assert added == pytest.approx(importance[2, 2] * 4 / 3 * np.pi * (3.5**3 - 2**3), rel=1e-6)


def shielded(shield: Material, width: float, moderator: Material) -> tuple[kershaw.System, Array]:
    """A source in the first group and layer, and a detector of all groups in the last."""
    layers = [(shield, 1), (shield, width), (moderator, 20), (moderator, 1)]
    system = kershaw.layered_system(layers, cuts=(0, 1))
    system.get_group(0).set_source([1, 0, 0, 0])
    return system, np.outer(np.ones(shield.groups), [0, 0, 0, 1])


def test_a_moderator_that_the_source_hardly_reaches_has_its_importance() -> None:
    """Its transfers keep a spectrum that spans six decades in balance."""
    groups = np.arange(24)
    spectrum = np.exp(-(((groups - 16) / 4.3) ** 2))
    scatter = np.exp(-abs(groups - groups[:, None]) / 4) * np.sqrt(spectrum / spectrum[:, None])
    scatter *= 3 / scatter.sum(1, keepdims=True)
    shield = Material(np.ones(24), 0.2 * np.eye(24))
    system, response = shielded(shield, 20, Material(scatter.sum(1) + 0.02, scatter))
    value = system.differentiate_response(response, 1e-4)
    system.solve_steady(1e-6)
    assert value == pytest.approx(system.get_fluxes()[:, -1].sum(), rel=1e-4, abs=0)


def test_a_response_below_the_solves_reach_is_refused() -> None:
    absorber = Material([1.0], [0.0])
    system, response = shielded(absorber, 80, absorber)
    with pytest.raises(kershaw.NotConvergedError, match="less than 1e-30"):
        system.differentiate_response(response, 1e-3)


def test_a_callbacks_response_holds_for_its_own_time() -> None:
    absorber = Material([1.0], [0.5])
    system, response = shielded(absorber, 1, absorber)
    system.get_group(0).set_source_callback(lambda t, z: 1 + t + 0 * z)
    system.differentiate_response(response, 1e-3)
    system.set_time(2)
    with pytest.raises(kershaw.Error, match="not been differentiated"):
        system.get_density_gradient()


def test_godiva_has_its_kinetics_parameters() -> None:
    system = godiva()
    assert system.differentiate_criticality(1e-6) == pytest.approx(0.99867, abs=2e-5)
    beta, _, generation_time = system.get_point_kinetics()
    assert [beta.sum() / 0.006502, generation_time / 5.600e-9] == pytest.approx([1, 1], rel=2e-4)


def test_point_kinetics_follows_a_small_step() -> None:
    """The reactivity comes from the derivative, and the step changes one zone alone."""
    system, change, times = argonne_slab(), -5e-4, np.geomspace(1e-4, 10, 11)
    before = system.save()
    k = system.differentiate_criticality(1e-7)
    assert k * system.get_fission_divisor() == pytest.approx(0.9116112, abs=1e-6)
    assert system.get_group(1).save() == kershaw.System.load(before).get_group(1).save()
    rho = system.get_material_gradient(0, 1).scatter[0, 1, 1] * -0.18 * change
    beta, decay, generation = system.get_point_kinetics()
    rates = np.block(
        [[(rho - beta.sum()) / generation, decay], [beta[:, None] / generation, -np.diag(decay)]]
    )
    omega, modes = np.linalg.eig(rates)
    amplitudes = modes[0] * np.linalg.solve(modes, np.r_[1, beta / decay / generation])
    outer_zone(change).put_into(system, 0)
    system.set_step_tolerance(1e-6)
    assert_allclose(powers(system, times), np.exp(np.outer(times, omega)) @ amplitudes, rtol=2e-3)
