"""Multigroup cross sections: scaling, mixing and collapsing them."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._calls import Solver, System
from ._constants import Code
from ._conversions import Array, Real, Whole, integers, real, reals
from ._errors import error_for

__all__ = ["Delayed", "Material"]

# Libraries round the same edges differently.
_EDGE_SLACK = 1e-3


class Delayed(NamedTuple):
    """The part of a material's fission that is delayed."""

    #: [family], per time.
    decay: Array
    #: [family][from][to]
    nu_sigma_f: Array


class _Kinetics(NamedTuple):
    """Fission as a system takes it."""

    nu_sigma_f: Array
    prompt_chi: Array | None
    decay: Array
    beta: Array
    chi: Array


@dataclass(frozen=True, eq=False)
class Material:
    """Cross sections per length, with one value a group, fastest group first.

    A number times a material scales its density, and the sum of two mixes them.
    """

    total: ArrayLike
    #: [from][to], or [order][from][to] for Legendre moments, without the factor 2l+1.
    scatter: ArrayLike
    #: Prompt and delayed together: [from] with `chi`, or [from][to] without.
    nu_sigma_f: ArrayLike | None = None
    #: The spectrum of fission. It may be left out only for one group, or for a fission matrix.
    chi: ArrayLike | None = None
    #: The groups' edges, from the highest.
    energies: Array | None = field(default=None, kw_only=True)
    speeds: Array | None = field(default=None, kw_only=True)
    #: Other cross sections by name, as responses for `System.get_cell_reactions`.
    reactions: Mapping[str, Array] = field(default_factory=dict, kw_only=True)
    delayed: Delayed | None = field(default=None, kw_only=True)

    # So that numpy's numbers leave a product to __rmul__.
    __array_ufunc__ = None

    @property
    def groups(self) -> int:
        return reals("total", self.total).size

    def put_into(self, system: System, material: Whole) -> None:
        """Makes this the `system`'s material of that number, with its delayed neutrons.

        A family whose spectrum depends on the group that causes the fission gets its mean one.
        If that would change the whole spectrum, the families are split by the groups they feed.
        """
        kinetics = self._kinetics()
        system.set_material(material, self.total, self.scatter)
        if kinetics.prompt_chi is None:
            system.set_fission_matrix(material, kinetics.nu_sigma_f)
        else:
            system.set_fission(material, kinetics.nu_sigma_f, kinetics.prompt_chi)
        system.set_delayed(material, kinetics.decay, kinetics.beta, kinetics.chi)

    def with_delayed(self, decay: ArrayLike, beta: ArrayLike, chi: ArrayLike) -> "Material":
        """With the arguments of `System.set_delayed`; its present spectrum is the prompt one.

        `beta` may also be [family], for all groups, and `chi` may be [to], for all families.
        """
        rates = reals("decay", decay).ravel()
        shape, shares = (len(rates), self.groups), np.atleast_1d(reals("beta", beta))
        try:
            shares = np.broadcast_to(shares if shares.ndim > 1 else shares[:, None], shape)
            spectra = np.broadcast_to(reals("chi", chi), shape)
        except ValueError:
            raise error_for(Code.LENGTH, f"beta and chi must fit the shape {shape}") from None
        # A system has the last word on what is allowed.
        System(Solver(1, 1, 1), self.groups, 1).set_delayed(0, rates, shares, spectra)
        if self.delayed:
            raise error_for(Code.VALUE, "the material has delayed neutrons already")
        matrix, (nu_sigma_f, prompt) = self._matrix(), self._fission()
        delayed = Delayed(rates, (shares * matrix.sum(1))[:, :, None] * spectra[:, None, :])
        if prompt is not None and (shares == shares[:, :1]).all():
            mixed = (1 - shares[:, 0].sum()) * prompt + prompt.sum() * shares[:, 0] @ spectra
            return replace(self, nu_sigma_f=nu_sigma_f, chi=mixed, delayed=delayed)
        whole = (1 - shares.sum(0))[:, None] * matrix + delayed.nu_sigma_f.sum(0)
        return replace(self, nu_sigma_f=whole, chi=None, delayed=delayed)

    def __mul__(self, density: Real) -> "Material":
        factor = real("a density", density)
        if not 0 <= factor < np.inf:
            raise error_for(Code.VALUE, f"a density is {factor}; it must be finite, not negative")
        delayed = self.delayed
        return replace(
            self,
            total=factor * self._total(),
            scatter=factor * self._scatter(),
            nu_sigma_f=None if self.nu_sigma_f is None else factor * self._fission()[0],
            reactions={name: factor * values for name, values in self.reactions.items()},
            delayed=delayed and delayed._replace(nu_sigma_f=factor * delayed.nu_sigma_f),
        )

    __rmul__ = __mul__

    def __add__(self, other: "Material") -> "Material":
        """Two spectra of fission make a matrix. The speeds are the first's, if it has any."""
        if not isinstance(other, Material):
            return NotImplemented
        check_same_groups(self, other)
        short, long = sorted((self._scatter(), other._scatter()), key=len)
        nu_sigma_f, chi = _mixed_fission(self, other)
        return Material(
            self._total() + other._total(),
            long + np.pad(short, ((0, len(long) - len(short)), (0, 0), (0, 0))),
            nu_sigma_f,
            chi,
            energies=other.energies if self.energies is None else self.energies,
            speeds=other.speeds if self.speeds is None else self.speeds,
            reactions={
                name: self.reactions.get(name, np.zeros(())) + other.reactions.get(name, 0)
                for name in {**self.reactions, **other.reactions}
            },
            delayed=_mixed_families(self.delayed, other.delayed),
        )

    def __radd__(self, zero: int) -> "Material":
        """For `sum`, which starts from 0."""
        return self if isinstance(zero, int) and zero == 0 else NotImplemented

    def collapsed(self, flux: ArrayLike, starts: ArrayLike) -> "Material":
        """In fewer groups, which begin at the groups `starts`, with the same reaction rates.

        `flux` has one weight a group, for all Legendre orders. With the spectrum of the infinite
        medium, k-infinity stays the same. A new group without any flux has even weights.
        """
        flux, starts = reals("flux", flux), integers("starts", starts, 64)
        if flux.shape != (self.groups,):
            message = f"flux has shape {flux.shape}; it must have one value a group, {self.groups}"
            raise error_for(Code.LENGTH, message)
        if not (np.isfinite(flux).all() and flux.min() >= 0):
            raise error_for(Code.VALUE, "flux must be finite and not negative")
        ends = np.append(starts, self.groups)
        if starts.ndim != 1 or ends[0] != 0 or not (np.diff(ends) > 0).all():
            raise error_for(Code.RANGE, f"starts must rise from 0, and stay below {self.groups}")

        members = np.eye(len(starts)).repeat(np.diff(ends), axis=0)  # [old group][new group]
        weights = members.T * np.where(members @ (flux @ members) > 0, flux, 1)
        weights /= weights.sum(1, keepdims=True)
        (nu_sigma_f, chi), delayed = self._fission(), self.delayed
        nu_sigma_f = weights @ (nu_sigma_f @ members if chi is None else nu_sigma_f)
        return Material(
            weights @ self._total(),
            weights @ self._scatter() @ members,
            None if self.nu_sigma_f is None else nu_sigma_f,
            None if self.nu_sigma_f is None or chi is None else chi @ members,
            energies=None if self.energies is None else self.energies[ends],
            speeds=None if self.speeds is None else 1 / (weights @ (1 / self.speeds)),
            reactions={name: weights @ values for name, values in self.reactions.items()},
            delayed=delayed and Delayed(delayed.decay, weights @ delayed.nu_sigma_f @ members),
        )

    def _total(self) -> Array:
        return reals("total", self.total).ravel()

    def _scatter(self) -> Array:
        """[order][from][to]"""
        scatter, square = reals("scatter", self.scatter), (self.groups, self.groups)
        if scatter.size % self.groups**2 or (scatter.ndim > 1 and scatter.shape[-2:] != square):
            message = f"scatter has shape {scatter.shape}; it must end in {square}"
            raise error_for(Code.LENGTH, message)
        return scatter.reshape(-1, *square)

    def _matrix(self) -> Array:
        """nu_sigma_f[from][to]"""
        nu_sigma_f, chi = self._fission()
        return nu_sigma_f if chi is None else np.outer(nu_sigma_f, chi)

    def _kinetics(self) -> _Kinetics:
        none = np.zeros((0, self.groups))
        if self.delayed is None or not self.delayed.nu_sigma_f.any():
            return _Kinetics(*self._fission(), np.zeros(0), none, none)
        if not self.delayed.decay.any():
            message = "the material's delayed neutrons have no decay constants, and count as prompt"
            warnings.warn(message, stacklevel=3)
            return replace(self, delayed=None)._kinetics()
        return _split_fission(self._matrix(), self.delayed)

    def _fission(self) -> tuple[Array, Array | None]:
        """nu_sigma_f[from] and chi, or nu_sigma_f[from][to] and None."""
        groups = self.groups
        if self.nu_sigma_f is None:
            return np.zeros(groups), np.zeros(groups)
        nu_sigma_f = np.atleast_1d(reals("nu_sigma_f", self.nu_sigma_f))
        if self.chi is None and nu_sigma_f.shape == (groups, groups):
            return nu_sigma_f, None
        if self.chi is None and groups > 1:
            message = "the material has nu_sigma_f, and so needs chi, unless that is [from][to]"
            raise error_for(Code.VALUE, message)
        chi = reals("chi", 1.0 if self.chi is None else self.chi)
        if (nu_sigma_f.size, chi.size) != (groups, groups):
            message = f"with chi, nu_sigma_f and chi must each have one value a group, {groups}"
            raise error_for(Code.LENGTH, message)
        return nu_sigma_f.ravel(), chi.ravel()


def _shares(rows: Array) -> Array:
    sums = rows.sum(-1, keepdims=True)
    shares: Array = rows / np.where(sums > 0, sums, 1)
    return shares


def _split_fission(matrix: Array, delayed: Delayed) -> _Kinetics:
    """The prompt part is what the families leave of the whole `matrix`, so that k stays."""
    decay, made, chi = delayed.decay, delayed.nu_sigma_f.sum(2), _shares(delayed.nu_sigma_f.sum(1))
    yields = matrix.sum(1)
    if (made.T @ chi - matrix > 1e-12 * yields[:, None]).any():
        families, groups = np.nonzero(chi)
        decay, made = decay[families], delayed.nu_sigma_f[families, :, groups]
        chi = np.eye(len(matrix))[groups]
    prompt = matrix - made.T @ chi
    if (prompt < -1e-12 * yields[:, None]).any():
        raise error_for(Code.VALUE, "the material's delayed fission exceeds its whole nu_sigma_f")
    beta = made / np.where(yields > 0, yields, 1)
    prompt = _shares(np.where((prompt > 0).any(1, keepdims=True), prompt.clip(0), matrix))
    common = prompt[yields.argmax()]
    if np.allclose(prompt[yields > 0], common, rtol=0, atol=1e-14):
        return _Kinetics(yields, common, decay, beta, chi)
    return _Kinetics(yields[:, None] * prompt, None, decay, beta, chi)


def check_same_groups(one: Material, other: Material) -> None:
    if one.groups != other.groups:
        message = f"one material has {one.groups} groups and another {other.groups}"
        raise error_for(Code.LENGTH, message)
    if one.energies is None or other.energies is None:
        return
    # The outer two edges are a matter of taste.
    for own, others in zip(one.energies[1:-1], other.energies[1:-1], strict=True):
        if abs(own - others) > _EDGE_SLACK * own:
            message = f"one material's groups have an edge at {own:g} and another's at {others:g}"
            raise error_for(Code.VALUE, message)


def _mixed_fission(*materials: Material) -> tuple[Array | None, Array | None]:
    parts = [fission for material in materials if (fission := material._fission())[0].any()]
    if len(parts) < 2:
        return parts[0] if parts else (None, None)
    (first, chi), (second, other_chi) = parts
    if chi is not None and other_chi is not None and np.array_equal(chi, other_chi):
        return first + second, chi
    first, second = (nu if chi is None else np.outer(nu, chi) for nu, chi in parts)
    return first + second, None


def _mixed_families(one: Delayed | None, other: Delayed | None) -> Delayed | None:
    """Families are joined only if they decay alike."""
    if one is None or other is None:
        return one or other
    decay, places = np.unique(np.append(one.decay, other.decay), return_inverse=True)
    nu_sigma_f = np.zeros((len(decay), *one.nu_sigma_f.shape[1:]))
    np.add.at(nu_sigma_f, places, np.concatenate([one.nu_sigma_f, other.nu_sigma_f]))
    return Delayed(decay, nu_sigma_f)
