"""A problem and its answer, in terms of fluxes and currents."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np
from kernel import Array


class Kind(StrEnum):
    STEADY = "steady"
    LAYERS = "layers"
    CRITICALITY = "k"
    STEP = "step"


@dataclass(frozen=True)
class Material:
    total: Array
    scatter: Array  # [order][from][to]
    nu_sigma_f: Array
    chi: Array  # [to], or [from][to]

    @property
    def fission(self) -> Array:
        """[from][to]"""
        return self.nu_sigma_f[:, None] * self.chi

    @property
    def spectra(self) -> list[tuple[Array, Array]]:
        """Pairs of nu_sigma_f and chi that add up to the fission: a matrix has one for each row."""
        if self.chi.ndim == 1:
            return [(self.nu_sigma_f, self.chi)]
        return list(zip(np.diag(self.nu_sigma_f), self.chi, strict=True))


@dataclass(frozen=True)
class Light:
    """What enters one group through a side: a beam, or isotropic light if there is no cosine."""

    group: int
    current: float
    cosine: float | None = None


@dataclass(frozen=True)
class Side:
    boundary: str = "vacuum"  # or "reflective" or "periodic"
    albedo: float = 0.0
    lights: tuple[Light, ...] = ()

    @property
    def closed(self) -> bool:
        return self.boundary != "vacuum" or self.albedo == 1


@dataclass(frozen=True)
class Stepping:
    """Equal steps from the angular flux level (1 + tilt x) shape(z), with x across each band."""

    integrator: str
    dt: float
    steps: int
    by_advance: bool
    level: Array  # [group][cell][band, from mu = -1]
    tilt: float
    shape: Array  # [group][cell][Legendre mode]


@dataclass(frozen=True)
class Problem:
    kind: Kind
    closure: str
    is_system: bool
    N: int
    cuts: tuple[float, ...]
    order: int  # in space: the library's k
    tolerance: float
    edges: Array
    materials: tuple[Material, ...]
    cell_materials: tuple[int, ...]
    speeds: Array
    source: Array  # [group][cell]
    sides: tuple[Side, Side] = (Side(), Side())
    empty_groups: tuple[int, ...] = ()  # which nothing reaches
    target_k: float | None = None  # to which the fission is scaled before the problem is solved
    stepping: Stepping | None = None
    geometry: str = "slab"  # or "sphere"

    @property
    def groups(self) -> int:
        return len(self.speeds)

    @property
    def cells(self) -> int:
        return len(self.cell_materials)

    @property
    def volumes(self) -> Array:
        inner, outer = self.edges[:-1], self.edges[1:]
        areas = 4 * np.pi / 3 * (inner**2 + inner * outer + outer**2)
        volumes: Array = (outer - inner) * (areas if self.geometry == "sphere" else 1)
        return volumes

    @property
    def nu_sigma_f(self) -> Array:
        """[group][cell]"""
        return np.array([self.materials[m].nu_sigma_f for m in self.cell_materials]).T

    def with_fission_times(self, factor: float) -> "Problem":
        scaled = (replace(m, nu_sigma_f=m.nu_sigma_f * factor) for m in self.materials)
        return replace(self, materials=tuple(scaled))

    def without_sources(self) -> "Problem":
        left, right = (replace(side, lights=()) for side in self.sides)
        return replace(self, sides=(left, right), source=0 * self.source)

    def from_empty(self) -> "Problem":
        assert self.stepping
        return replace(self, stepping=replace(self.stepping, level=0 * self.stepping.level))


@dataclass(frozen=True)
class Answer:
    flux: Array  # [group][cell]
    current: Array  # [group][face][rightward, leftward]
    k: Array = field(default_factory=lambda: np.zeros(0))  # one value, or none

    def quantities(self) -> dict[str, Array]:
        return {"flux": self.flux, "current": self.current, "k": self.k}
