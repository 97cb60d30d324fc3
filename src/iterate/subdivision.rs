//! The host's cells, each halved as often and where it needs.

use std::sync::Arc;

use super::overlaps::{Overlaps, add_projected, projection_of_shells};
use crate::error::{Result, try_copy, try_filled, try_vec};
use crate::grid::{MAX_MODES, MAX_NODES, Rule, Shell, Shells};
use crate::linear::{Rates, Slab};
use crate::moments::polynomials::legendre;
use crate::simd::specialize;

/// No cell is halved more often.
pub const DEEPEST_LEVEL: u8 = 62;

/// Part `index` of the 2^`level` equal parts of a host's cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    pub host: usize,
    pub level: u8,
    index: u64,
}

impl Part {
    /// Its share of the width of the host's cell.
    pub fn share(self) -> f64 {
        1.0 / (1_u64 << self.level) as f64
    }

    fn shell(self, hosts: &Shells) -> Shell {
        hosts.cells[self.host].part(self.index as f64 * self.share(), self.share())
    }

    /// Its number among the parts of its size in the part at `level` that holds it.
    pub(super) fn index_in(self, level: u8) -> u64 {
        self.index % (1 << (self.level - level))
    }

    fn half(self, which: u64) -> Self {
        Self { level: self.level + 1, index: 2 * self.index + which, ..self }
    }

    /// Where its own `x` lies in a part at `level` that holds it; both are in [-1,1].
    pub(super) fn position(self, level: u8, x: f64) -> f64 {
        let parts = 1_u64 << (self.level - level);
        ((2 * self.index_in(level) + 1) as f64 + x) / parts as f64 - 1.0
    }

    /// Whether it ends where the part at `level` that holds it does.
    fn ends(self, level: u8) -> bool {
        (self.index + 1).is_multiple_of(1 << (self.level - level))
    }

    /// Appends its pieces after halving it `left` times toward its left end and `right` times
    /// toward its right.
    fn grade(self, [left, right]: [u8; 2], parts: &mut Vec<Part>) {
        if left.max(right) == 0 || self.level == DEEPEST_LEVEL {
            return parts.push(self);
        }
        self.half(0).grade([left.saturating_sub(1), 0], parts);
        self.half(1).grade([0, right.saturating_sub(1)], parts);
    }
}

pub struct Subdivision {
    /// The modes in each part.
    pub modes: usize,
    pub parts: Vec<Part>,
    /// The host's cells, if they are a sphere's.
    shells: Option<Arc<Shells>>,
}

impl Subdivision {
    /// The host's own cells.
    pub fn whole(host: &Slab, modes: usize) -> Result<Self> {
        Self::of_cells(host.cells(), host.shells.clone(), modes)
    }

    /// The host's own cells again.
    pub fn undivided(&self, modes: usize) -> Result<Self> {
        Self::of_cells(self.hosts(), self.shells.clone(), modes)
    }

    /// Without `shells` they are a slab's.
    pub fn of_cells(cells: usize, shells: Option<Arc<Shells>>, modes: usize) -> Result<Self> {
        let mut parts = try_vec(cells)?;
        parts.extend((0..cells).map(|host| Part { host, level: 0, index: 0 }));
        Ok(Self { modes, parts, shells })
    }

    /// From each part's level, to locate points in. `None` if those do not make up whole cells.
    pub fn from_levels(
        levels: impl ExactSizeIterator<Item = u64>,
        modes: usize,
    ) -> Result<Option<Self>> {
        let (mut parts, mut host, mut filled) = (try_vec(levels.len())?, 0, 0_u64);
        for level in levels {
            let size = (1_u64 << DEEPEST_LEVEL) >> level.min(63);
            if size == 0 || filled % size != 0 {
                return Ok(None);
            }
            parts.push(Part { host, level: level as u8, index: filled / size });
            filled = (filled + size) % (1 << DEEPEST_LEVEL);
            host += usize::from(filled == 0);
        }
        Ok((filled == 0 && host > 0).then_some(Self { modes, parts, shells: None }))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { parts: try_copy(&self.parts)?, shells: self.shells.clone(), ..*self })
    }

    /// With each part halved as often as its `levels` say, toward its left and its right end.
    pub fn graded(&self, levels: impl Iterator<Item = [u8; 2]> + Clone) -> Result<Self> {
        let most = levels.clone().map(|[left, right]| 1 + usize::from(left + right)).sum();
        let mut parts = try_vec(most)?;
        self.parts.iter().zip(levels).for_each(|(part, levels)| part.grade(levels, &mut parts));
        Ok(Self { parts, shells: self.shells.clone(), ..*self })
    }

    /// The coarsest mesh that divides both this and the `other`, with these `modes`.
    pub fn joined(&self, other: &Self, modes: usize) -> Result<Self> {
        let (mut parts, mut own, mut others) = (try_vec(self.cells() + other.cells())?, 0, 0);
        while own < self.cells() {
            let (one, other) = (self.parts[own], other.parts[others]);
            let smaller = if one.level > other.level { one } else { other };
            own += usize::from(smaller.ends(one.level));
            others += usize::from(smaller.ends(other.level));
            parts.push(smaller);
        }
        Ok(Self { modes, parts, shells: self.shells.clone() })
    }

    pub fn cells(&self) -> usize {
        self.parts.len()
    }

    pub fn hosts(&self) -> usize {
        self.parts[self.cells() - 1].host + 1
    }

    pub fn widths(&self, host_widths: &[f64]) -> Result<Vec<f64>> {
        let mut widths = try_vec(self.cells())?;
        widths.extend(self.parts.iter().map(|part| part.share() * host_widths[part.host]));
        Ok(widths)
    }

    /// Whether a `part` touches the left and the right face of the host's cell. A centre is none.
    pub fn touches(&self, part: Part) -> [bool; 2] {
        let is_central = part.host == 0 && self.shells.as_ref().is_some_and(|all| all.is_solid());
        [part.index == 0 && !is_central, part.ends(0)]
    }

    /// A `part`'s share of the volume of the host's cell.
    #[inline]
    pub fn volume_share(&self, part: Part) -> f64 {
        match &self.shells {
            Some(hosts) => part.shell(hosts).volume() / hosts.volumes[part.host],
            None => part.share(),
        }
    }

    /// The `host`'s slab on this mesh.
    pub fn slab(&self, host: &Slab) -> Result<Slab> {
        let divided = |hosts| Shells::new(&mut self.parts.iter().map(|part| part.shell(hosts)));
        Ok(Slab {
            directions: host.directions.clone(),
            modes: self.modes,
            widths: self.widths(&host.widths)?,
            shells: host.shells.as_deref().map(divided).transpose()?,
            rates: self.sample(&host.rates)?,
            sides: host.sides,
        })
    }

    /// Rates at the host's nodes stand for the polynomial through them. Where that would be
    /// negative it is flattened toward its mean.
    fn sample(&self, host: &Rates) -> Result<Rates> {
        let count = host.count;
        let even = |cell: &[f64]| cell.chunks_exact(count).all(|point| *point == cell[..count]);
        let uniform = host.values.chunks_exact(host.points * count).all(even);
        let points = if uniform { 1 } else { self.modes + 1 };
        let mut values = try_vec(self.cells() * points * count)?;
        for parts in self.parts.chunk_by(|a, b| a.host == b.host) {
            let given = host.of_cell(parts[0].host);
            if uniform {
                parts.iter().for_each(|_| values.extend_from_slice(&given[..count]));
                continue;
            }
            let rule = Rule::of(host.points - 1);
            let blend = |weights: &[f64; MAX_NODES], l: usize| -> f64 {
                given[l..].iter().step_by(count).zip(weights).map(|(rate, w)| rate * w).sum()
            };
            let means: Vec<f64> = (0..count).map(|l| blend(&rule.weights, l)).collect();
            let mut kept = 1.0_f64;
            for x in probes() {
                let weights = lagrange(&rule.nodes[..host.points], x);
                for l in (0..count).filter(|&l| means[l] > 0.0) {
                    kept = kept.min(means[l] / (means[l] - blend(&weights, l).min(0.0)));
                }
            }
            for part in parts {
                for &x in &Rule::of(self.modes).nodes[..points] {
                    let weights = lagrange(&rule.nodes[..host.points], part.position(0, x));
                    let rate = |l| (1.0 - kept) * means[l] + kept * blend(&weights, l);
                    values.extend((0..count).map(|l| rate(l).max(means[l].min(0.0))));
                }
            }
        }
        Ok(Rates { count, points, values })
    }

    /// Projects `[cell][row][mode]` from the mesh `from` onto this one. An empty array stays so.
    pub fn project(&self, from: &Subdivision, values: &[f64]) -> Result<Vec<f64>> {
        let (old_k, k) = (from.modes, self.modes);
        if old_k == k && self.cells() == self.hosts() && from.cells() == from.hosts() {
            return try_copy(values);
        }
        let rows = values.len() / (from.cells() * old_k);
        let mut result = try_filled(self.cells() * rows * k, 0.0)?;
        let (mut source, mut target, mut overlaps) = (0, 0, Overlaps::new(old_k, k));
        while rows > 0 && target < self.cells() {
            let (old, new) = (from.parts[source], self.parts[target]);
            let overlap = if old.level > new.level { old } else { new };
            let (given, sums) = (
                &values[source * rows * old_k..][..rows * old_k],
                &mut result[target * rows * k..][..rows * k],
            );
            if old.level == new.level {
                let pairs = sums.chunks_exact_mut(k).zip(given.chunks_exact(old_k));
                pairs.for_each(|(sums, modes)| {
                    sums.iter_mut().zip(modes).for_each(|(sum, mode)| *sum = *mode)
                });
            } else {
                let matrix = match &self.shells {
                    None => overlaps.of(overlap, old.level, new.level),
                    Some(hosts) => &projection_of_shells(
                        [old_k, k],
                        [old, new].map(|part| part.shell(hosts)),
                        overlap.share() / new.share(),
                        &|x| [old, new].map(|part| overlap.position(part.level, x)),
                    ),
                };
                specialize!(f64, k in [3, 4, 5], add_projected(k, old_k, matrix, given, sums),
                    else add_projected(k, old_k, matrix, given, sums));
            }
            source += usize::from(overlap.ends(old.level));
            target += usize::from(overlap.ends(new.level));
        }
        Ok(result)
    }

    /// The means over the host's cells of one value a part.
    pub fn host_means(&self, values: impl Iterator<Item = f64>) -> Result<Vec<f64>> {
        let mut means = try_filled(self.hosts(), 0.0)?;
        for (part, value) in self.parts.iter().zip(values) {
            means[part.host] += self.volume_share(*part) * value;
        }
        Ok(means)
    }

    /// The host's number of a `face`, if it is one of the host's.
    #[inline]
    pub fn host_face(&self, face: usize) -> Option<usize> {
        match self.parts.get(face) {
            Some(part) => (part.index == 0).then_some(part.host),
            None => Some(self.hosts()),
        }
    }

    /// The part that holds `x` of the `host`'s cell, and x there; both are in [-1,1].
    pub fn locate(&self, host: usize, x: f64) -> (usize, f64) {
        let (place, start) = (0.5 + 0.5 * x, |part: &Part| part.index as f64 * part.share());
        let index =
            self.parts.partition_point(|part| (part.host, start(part)) <= (host, place)) - 1;
        let part = &self.parts[index];
        (index, (2.0 * (place - start(part)) / part.share() - 1.0).clamp(-1.0, 1.0))
    }

    /// The faces that are the host's.
    pub fn host_faces(&self) -> impl Iterator<Item = usize> {
        (0..=self.cells()).filter(|&face| self.host_face(face).is_some())
    }
}

/// Flattens each cell of a `source` toward its mean until its density is nowhere negative, since a
/// subdivision would see the dips between the nodes.
pub fn flatten_dips(slab: &Slab, source: &mut [f64]) {
    let k = slab.modes;
    let at_probes: Vec<[f64; MAX_MODES]> =
        probes().map(|x| std::array::from_fn(|i| legendre(i, x).0)).collect();
    for (index, cell) in source.chunks_exact_mut(slab.depth()).enumerate() {
        let density: [f64; MAX_MODES] = std::array::from_fn(|i| match i < k {
            true => cell[i..].iter().step_by(k).sum(),
            false => 0.0,
        });
        let mut plain = density;
        slab.basis(index).write_legendre(&mut plain);
        let values = at_probes.iter().map(|values| crate::linear::dense::dot(values, &plain));
        let lowest = values.fold(0.0, f64::min);
        if lowest < 0.0 && density[0] > 0.0 {
            let higher = cell.chunks_exact_mut(k).flat_map(|modes| &mut modes[1..]);
            higher.for_each(|mode| *mode *= density[0] / (density[0] - lowest));
        }
    }
}

/// Points of the reference cell, close enough to find the dips of a polynomial.
fn probes() -> impl Iterator<Item = f64> {
    (0..=32).map(|i| f64::from(i) / 16.0 - 1.0).map(|even| even * (1.5 - 0.5 * even * even))
}

fn lagrange(nodes: &[f64], x: f64) -> [f64; MAX_NODES] {
    let mut weights = [0.0; MAX_NODES];
    for (weight, node) in weights.iter_mut().zip(nodes) {
        let others = nodes.iter().filter(|&other| other != node);
        *weight = others.map(|other| (x - other) / (node - other)).product();
    }
    weights
}
