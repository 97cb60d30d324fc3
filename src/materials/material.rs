//! One material's cross sections, with only the transfers that are not zero.

use std::sync::Arc;

use super::delayed::DelayedFamily;
use super::kernel::Excess;
use super::ramp::Ramp;
use crate::error::{COUNTING, Index, Result, ensure, refuse, try_copy, try_filled, try_vec};

/// How far from 1 a fission spectrum may sum. Libraries round it, and it is used as given.
pub(super) const SPECTRUM_SLACK: f64 = 0.01;

/// One Legendre moment of the scattering from one group into another.
#[derive(Clone, Copy)]
pub struct Transfer {
    pub from: usize,
    pub sigma: f64,
}

/// What becomes of a group's particles. The total is `absorption + leaving` plus the scattering
/// within the group.
#[derive(Clone, Copy, Default)]
pub struct Fate {
    pub total: f64,
    /// The total less all scattering, but within 0 and the total.
    pub absorption: f64,
    /// The scattering into other groups, less what multiplies there.
    pub leaving: f64,
    /// How much faster than the total the transfers can drain a moment, if they are negative.
    pub stiffness: f64,
}

impl Fate {
    /// The total less the scattering within the group.
    pub fn removal(self) -> f64 {
        self.absorption + self.leaving
    }
}

pub struct Collisions {
    pub fates: Vec<Fate>,
    /// Where the transfers of each `[order][to]` start, and where the last end.
    starts: Vec<usize>,
    /// How many in each such row come from earlier groups.
    earlier: Vec<usize>,
    transfers: Vec<Transfer>,
    /// Whether scattering could make psi negative in some direction.
    pub signed: bool,
    /// Whether some group scatters more particles than it loses, as (n,2n) does.
    pub multiplies: bool,
    /// The Legendre orders that the host gave and the model has, even if the last are all 0.
    pub given_orders: usize,
    /// Only a checkpoint can bring moments that no kernel has.
    pub(super) excess: Option<Excess>,
}

/// Fission with one spectrum.
pub struct Fission {
    pub nu_sigma_f: Vec<f64>,
    pub chi: Vec<f64>,
}

/// A copy shares the data.
#[derive(Clone, Default)]
pub struct Material {
    /// `None` until the host has set them.
    pub collisions: Option<Arc<Collisions>>,
    /// What solves see: a term for each spectrum. `weigh` makes it from the next two.
    pub fission: Arc<[Fission]>,
    /// The host's: all of nu sigma_f, with the prompt spectrum.
    pub given_fission: Arc<[Fission]>,
    pub families: Arc<[DelayedFamily]>,
    /// In the order of `Ramped`.
    pub ramps: [Option<Arc<Ramp>>; 2],
}

pub(super) fn check_by_group(name: &str, material: usize, values: &[f64]) -> Result<()> {
    for (group, &value) in values.iter().enumerate() {
        ensure!(
            value >= 0.0 && value.is_finite(),
            Value,
            "{name} of {} in {} {COUNTING} is {value:?}; it must be finite and not negative",
            Index::Material.at(material),
            Index::Group.at(group)
        );
    }
    Ok(())
}

impl Collisions {
    /// From `scatter[order][from][to]`, of which the model can use `most_orders`.
    pub fn from_matrices(
        material: usize,
        total: &[f64],
        scatter: &[f64],
        most_orders: usize,
    ) -> Result<Self> {
        let groups = total.len();
        if let Some((index, sigma)) = scatter.iter().enumerate().find(|(_, s)| !s.is_finite()) {
            let (order, from, to) = unpack(groups, index);
            refuse!(
                Value,
                "scatter of {} from {} to {} {COUNTING} is {sigma:?} at Legendre order {order}; \
                 it must be finite",
                Index::Material.at(material),
                Index::Group.at(from),
                Index::Group.at(to)
            );
        }
        let mut entries = try_vec(scatter.iter().filter(|&&sigma| sigma != 0.0).count())?;
        for (order, matrix) in scatter.chunks_exact(groups * groups).take(most_orders).enumerate() {
            for to in 0..groups {
                let places = (order * groups + to) * groups..;
                let column = places.zip(matrix[to..].iter().step_by(groups).copied());
                entries.extend(column.filter(|(_, sigma)| *sigma != 0.0));
            }
        }
        let collisions = Self::new(material, total, &entries)?;
        let given_orders = most_orders.min(scatter.len() / (groups * groups));
        collisions.check_kernel(material).map(|()| Self { given_orders, ..collisions })
    }

    /// From finite `entries`, by their rising places in `[order][to][from]`.
    pub fn new(material: usize, total: &[f64], entries: &[(usize, f64)]) -> Result<Self> {
        check_by_group("total", material, total)?;
        let groups = total.len();
        let orders = entries.last().map_or(0, |entry| unpack(groups, entry.0).0 + 1);
        let (mut starts, mut transfers) =
            (try_filled(orders * groups + 1, 0)?, try_vec(entries.len())?);
        let (mut fates, mut own) = (try_filled(groups, Fate::default())?, try_filled(groups, 0.0)?);
        let mut magnitudes = try_filled(orders * groups, 0.0)?;
        let mut earlier = try_filled(orders * groups, 0)?;
        for &(place, sigma) in entries {
            let (order, to, from) = unpack(groups, place);
            starts[order * groups + to + 1] += 1;
            earlier[order * groups + to] += usize::from(from < to);
            transfers.push(Transfer { from, sigma });
            magnitudes[order * groups + from] += sigma.abs();
            if order == 0 {
                *if to == from { &mut own[from] } else { &mut fates[from].leaving } += sigma;
                fates[from].stiffness += (-sigma).max(0.0);
            }
        }
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let (mut signed, mut multiplies) = (orders > 1, false);
        for (group, fate) in fates.iter_mut().enumerate() {
            let magnitudes = magnitudes.iter().skip(group).step_by(groups).copied();
            let (total, strongest) = (total[group], magnitudes.clone().fold(0.0, f64::max));
            ensure!(
                (total + strongest).is_finite(),
                Value,
                "scatter of {} from {} {COUNTING} overflows; choose another unit of length",
                Index::Material.at(material),
                Index::Group.at(group)
            );
            signed |= fate.stiffness > 0.0;
            fate.stiffness = magnitudes.skip(1).fold(fate.stiffness, |most, m| most.max(m - total));
            // A pure scatterer's sum may miss its total by rounding.
            let rest = total - own[group] - fate.leaving;
            let rest = if rest.abs() <= 8.0 * f64::EPSILON * total { 0.0 } else { rest };
            multiplies |= rest < 0.0;
            (fate.total, fate.absorption) = (total, rest.clamp(0.0, total));
            fate.leaving += rest - fate.absorption;
        }
        let collisions = Self {
            fates,
            starts,
            earlier,
            transfers,
            signed,
            multiplies,
            given_orders: orders,
            excess: None,
        };
        Ok(Self { excess: Excess::find(&collisions)?, ..collisions })
    }

    /// What `new` takes.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        let groups = self.fates.len();
        self.starts.windows(2).enumerate().flat_map(move |(row, ends)| {
            self.transfers[ends[0]..ends[1]].iter().map(move |t| (row * groups + t.from, t.sigma))
        })
    }

    pub fn orders(&self) -> usize {
        (self.starts.len() - 1) / self.fates.len()
    }

    /// The transfers of one order into the group `to`: from earlier groups, from itself, and from
    /// later groups.
    #[inline]
    pub fn reaching(&self, order: usize, to: usize) -> (&[Transfer], f64, &[Transfer]) {
        let Some(&[start, end, ..]) = self.starts.get(order * self.fates.len() + to..) else {
            return (&[], 0.0, &[]);
        };
        let row = &self.transfers[start..end];
        match row.split_at(self.earlier[order * self.fates.len() + to]) {
            (down, [own, up @ ..]) if own.from == to => (down, own.sigma, up),
            (down, up) => (down, 0.0, up),
        }
    }

    /// The transfer of order 0 between two groups.
    pub fn isotropic(&self, from: usize, to: usize) -> f64 {
        self.transfer(0, from, to)
    }

    pub fn transfer(&self, order: usize, from: usize, to: usize) -> f64 {
        let ends = self.starts.get(order * self.fates.len() + to..).and_then(|ends| ends.get(..2));
        let row = ends.map_or(&[][..], |ends| &self.transfers[ends[0]..ends[1]]);
        row.binary_search_by_key(&from, |transfer| transfer.from).map_or(0.0, |at| row[at].sigma)
    }
}

/// The three indices of a place in an array of square matrices.
pub(super) fn unpack(groups: usize, place: usize) -> (usize, usize, usize) {
    (place / (groups * groups), place / groups % groups, place % groups)
}

impl Fission {
    /// The terms of a `Material`: one, or none.
    pub fn terms(material: usize, nu_sigma_f: &[f64], chi: &[f64]) -> Result<Vec<Self>> {
        check_by_group("nu_sigma_f", material, nu_sigma_f)?;
        check_by_group("chi", material, chi)?;
        if nu_sigma_f.iter().all(|&value| value == 0.0) {
            return Ok(Vec::new());
        }
        let sum: f64 = chi.iter().sum();
        ensure!(
            (sum - 1.0).abs() <= SPECTRUM_SLACK,
            Value,
            "chi of {} {COUNTING} sums to {sum:?}; it must sum to 1, within {SPECTRUM_SLACK}",
            Index::Material.at(material)
        );
        Ok(vec![Self::copied(nu_sigma_f, chi)?])
    }

    /// From `matrix[from][to]`: a term for each group that fission gives birth to.
    pub fn terms_of_matrix(material: usize, groups: usize, matrix: &[f64]) -> Result<Vec<Self>> {
        for (index, &value) in matrix.iter().enumerate() {
            ensure!(
                value >= 0.0 && value.is_finite(),
                Value,
                "nu_sigma_f of {} from {} to {} {COUNTING} is {value:?}; it must be finite and \
                 not negative",
                Index::Material.at(material),
                Index::Group.at(index / groups),
                Index::Group.at(index % groups)
            );
        }
        let (mut terms, mut column) = (try_vec(groups)?, try_vec(groups)?);
        for to in 0..groups {
            column.clear();
            column.extend(matrix[to..].iter().step_by(groups));
            terms.extend(Self::into_one_group(material, to, &column)?);
        }
        Ok(terms)
    }

    /// Fission whose particles are all born in the group `to`, unless there are none.
    pub fn into_one_group(material: usize, to: usize, nu_sigma_f: &[f64]) -> Result<Option<Self>> {
        let mut chi = try_filled(nu_sigma_f.len(), 0.0)?;
        chi[to] = 1.0;
        Ok(Self::terms(material, nu_sigma_f, &chi)?.pop())
    }

    pub(super) fn copied(nu_sigma_f: &[f64], chi: &[f64]) -> Result<Self> {
        Ok(Self { nu_sigma_f: try_copy(nu_sigma_f)?, chi: try_copy(chi)? })
    }
}

impl Material {
    /// All its fission is prompt.
    pub fn new(collisions: Option<Collisions>, fission: Vec<Fission>) -> Self {
        let (collisions, fission) = (collisions.map(Arc::new), Arc::<[Fission]>::from(fission));
        Self { collisions, given_fission: fission.clone(), fission, ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transfers_are_sorted_by_where_they_go() {
        let scatter = [0.5, 0.25, 0.125, 0.0, 0.0, -0.0625, 0.0, 0.0];
        let collisions = Collisions::from_matrices(0, &[1.0, 2.0], &scatter, 8).unwrap();
        let (down, own, up) = collisions.reaching(0, 0);
        assert_eq!((down.len(), own, up[0].from, up[0].sigma), (0, 0.5, 1, 0.125));
        assert_eq!(collisions.reaching(1, 1).0[0].sigma, -0.0625);
        assert_eq!(collisions.reaching(2, 0).1, 0.0);
        assert_eq!([0, 1].map(|group| collisions.fates[group].absorption), [0.25, 1.875]);
        let entries: Vec<_> = collisions.entries().collect();
        assert_eq!(entries, [(0, 0.5), (1, 0.125), (2, 0.25), (6, -0.0625)]);
    }

    #[test]
    fn scattering_beyond_the_total_is_no_negative_absorption() {
        let scatter = [0.5, 0.75, 0.0, -1.0];
        let collisions = Collisions::from_matrices(0, &[1.0, 2.0], &scatter, 8).unwrap();
        let fates = [0, 1].map(|group| collisions.fates[group]);
        assert_eq!(fates.map(|fate| (fate.absorption, fate.leaving)), [(0.0, 0.5), (2.0, 1.0)]);
        assert!(collisions.multiplies && collisions.signed);
    }
}
