//! How the directions mu in [-1,1] are cut into bands, and the tables that follow from the cuts.
//!
//! In a band mu = mid + half x, with x in [-1,1]. Each band keeps the Chebyshev moments 0..N in x,
//! and a point lists its bands from mu = -1 upward. The whole range is the case of one band.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use nalgebra::DMatrix;
use once_cell::sync::{Lazy, OnceCell};

use super::polynomials::{gauss_rule, legendre, orthonormal_polynomials};
use super::{Basis, ISOTROPIC, ROOM, beam};
use crate::error::{Result, ensure};

/// The most unknowns, bands times (N + 1), that a point may have.
pub const MAX_UNKNOWNS: usize = 1024;
/// In a narrower band the rounding of mu would be a visible share of x.
const NARROWEST: f64 = 1e-8;
/// A direction this near a cut counts as on it, so that rounding cannot spread a beam over two
/// bands.
const ON_CUT: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub mid: f64,
    /// Half the width, which is also the band's share of an isotropic density.
    pub half: f64,
}

impl fmt::Display for Band {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Single precision hides the rounding of the two ends.
        let [from, to] = [self.mid - self.half, self.mid + self.half].map(|end| end as f32);
        write!(f, "the band of mu from {from} to {to}")
    }
}

impl Band {
    /// Moment `m` of the flux, from the band's moments 0..N+1.
    pub fn flux(self, closed: &[f64], m: usize) -> f64 {
        self.mid * closed[m] + 0.5 * self.half * (closed[m.abs_diff(1)] + closed[m + 1])
    }
}

/// A node and its mirror image, laid out for the streaming kernel.
pub struct OrdinatePair {
    /// |mu|.
    pub speed: f64,
    pub twice_speed: f64,
    pub weight: f64,
}

/// The polynomials Q_l that are orthonormal on all the nodes, in which collisions are diagonal.
/// Q_l is the Legendre polynomial for l <= N, and close to it above.
pub struct Components {
    /// Column l holds the weights that take a point's component l.
    pub analysis: DMatrix<f64>,
    /// Column l holds the point whose component l is 1 and whose others are 0.
    pub synthesis: DMatrix<f64>,
}

/// Shared by all solvers with the same order and cuts.
pub struct Directions {
    pub order: usize,
    /// From 0 to 1; empty for the whole range.
    cuts: Vec<f64>,
    pub bands: Vec<Band>,
    /// The N + 1 Gauss nodes of every band, ascending and symmetric.
    pub nodes: Vec<f64>,
    /// The nodes' shares of an isotropic unit density.
    pub weights: Vec<f64>,
    /// From mu = -1 to just before 0.
    pub pairs: Vec<OrdinatePair>,
    /// The bands' moments of an isotropic unit density.
    pub isotropic: Vec<f64>,
    /// From a band's moments to the densities of the beams at its nodes that have them, and back.
    pub to_nodes: DMatrix<f64>,
    pub from_nodes: DMatrix<f64>,
    pub from_nodes_transposed: DMatrix<f64>,
    /// Column m holds the weights that take the whole range's Chebyshev moment m from a point of
    /// densities at the nodes, and from one of the bands' moments.
    pub whole_of_nodes: DMatrix<f64>,
    pub whole_of_moments: DMatrix<f64>,
    /// Column m holds the bands' moments of the polynomial in mu whose Chebyshev moment m is 1, and
    /// whose others are 0.
    pub polynomial: DMatrix<f64>,
    of_nodes: OnceCell<Components>,
    of_moments: OnceCell<Components>,
}

impl PartialEq for Directions {
    fn eq(&self, other: &Self) -> bool {
        self.order == other.order && self.cuts == other.cuts
    }
}

impl Directions {
    pub fn whole_range(order: usize) -> Arc<Self> {
        Self::shared(order, &[])
    }

    pub fn banded(order: usize, cuts: &[f64]) -> Result<Arc<Self>> {
        check_cuts(order, cuts)?;
        Ok(Self::shared(order, cuts))
    }

    /// The tables live as long as any solver uses them. The latest, if small, stay longer, for a
    /// host that makes and destroys one solver after another.
    fn shared(order: usize, cuts: &[f64]) -> Arc<Self> {
        #[derive(Default)]
        struct Cache {
            known: Vec<Weak<Directions>>,
            latest: Option<Arc<Directions>>,
        }
        static CACHE: Lazy<Mutex<Cache>> = Lazy::new(Mutex::default);
        // No waiting: in a forked child the lock may be held by a thread that is gone.
        let mut cache = match CACHE.try_lock() {
            Ok(cache) => cache,
            Err(std::sync::TryLockError::Poisoned(cache)) => PoisonError::into_inner(cache),
            Err(std::sync::TryLockError::WouldBlock) => return Arc::new(Self::new(order, cuts)),
        };
        let same = |known: &Arc<Self>| known.order == order && known.cuts == cuts;
        if let Some(known) = cache.known.iter().filter_map(Weak::upgrade).find(same) {
            return known;
        }
        let directions = Arc::new(Self::new(order, cuts));
        cache.latest = Some(directions.clone()).filter(|small| small.unknowns() <= 64);
        cache.known.retain(|known| known.strong_count() > 0);
        cache.known.push(Arc::downgrade(&directions));
        directions
    }

    fn new(order: usize, cuts: &[f64]) -> Self {
        let between =
            |pair: &[f64]| Band { mid: 0.5 * (pair[0] + pair[1]), half: 0.5 * (pair[1] - pair[0]) };
        let rightward = cuts.windows(2).map(between);
        let leftward = rightward.clone().rev().map(|band| Band { mid: -band.mid, ..band });
        let mut bands: Vec<Band> = leftward.chain(rightward).collect();
        if bands.is_empty() {
            bands.push(Band { mid: 0.0, half: 1.0 });
        }
        let (count, rule) = (order + 1, gauss_rule(order + 1));
        let tabulate = |value: &dyn Fn(Band, usize) -> f64| -> Vec<f64> {
            bands.iter().flat_map(|&band| (0..count).map(move |j| value(band, j))).collect()
        };
        let mut from_nodes = DMatrix::zeros(count, count);
        for (mut column, &(x, _)) in from_nodes.column_iter_mut().zip(&rule) {
            beam(x, 1.0, column.as_mut_slice());
        }
        let to_nodes = from_nodes.clone().lu().try_inverse().expect("the nodes are distinct");
        let nodes = tabulate(&|band, j| band.mid + band.half * rule[j].0);
        let weights = summing_to_one(tabulate(&|band, j| band.half * rule[j].1));
        let shares = summing_to_one(bands.iter().map(|band| band.half).collect());
        let (whole_of_nodes, mut polynomial) = whole_range_tables(order, &nodes, &weights);
        let mut whole_of_moments = whole_of_nodes.clone();
        transform_bands(&to_nodes.transpose(), whole_of_moments.as_mut_slice());
        transform_bands(&from_nodes, polynomial.as_mut_slice());
        for j in 0..nodes.len() {
            whole_of_moments[(j, 0)] = f64::from(j.is_multiple_of(count));
        }
        let pair = |j: usize| OrdinatePair {
            speed: -nodes[j],
            twice_speed: -2.0 * nodes[j],
            weight: weights[j],
        };
        Self {
            order,
            cuts: cuts.iter().map(|cut| cut.abs()).collect(),
            pairs: (0..nodes.len() / 2).map(pair).collect(),
            nodes,
            weights,
            isotropic: shares
                .iter()
                .flat_map(|share| (0..count).map(move |m| share * ISOTROPIC[m]))
                .collect(),
            bands,
            to_nodes,
            from_nodes_transposed: from_nodes.transpose(),
            from_nodes,
            whole_of_nodes,
            whole_of_moments,
            polynomial,
            of_nodes: OnceCell::new(),
            of_moments: OnceCell::new(),
        }
    }

    pub fn is_banded(&self) -> bool {
        !self.cuts.is_empty()
    }

    pub fn cuts(&self) -> &[f64] {
        &self.cuts
    }

    /// A number that differs between different cuts, but for a chance of 1 in 4e9.
    pub fn fingerprint(&self) -> f64 {
        let mut hasher = crc32fast::Hasher::new();
        self.cuts.iter().for_each(|cut| hasher.update(&cut.to_le_bytes()));
        hasher.finalize().into()
    }

    /// The values in a point: U = bands (N + 1).
    pub fn unknowns(&self) -> usize {
        self.nodes.len()
    }

    /// The band that holds the direction `mu`, and x there. A cut belongs to the band that is
    /// further from mu = 0, and mu = 0 to the right.
    pub fn locate(&self, mu: f64) -> (usize, f64) {
        if !self.is_banded() {
            return (0, mu);
        }
        let each_way = self.bands.len() / 2;
        let outward = self.cuts[1..each_way].partition_point(|&cut| cut <= mu.abs() + ON_CUT);
        let index = if mu < -ON_CUT { each_way - 1 - outward } else { each_way + outward };
        let Band { mid, half } = self.bands[index];
        (index, ((mu - mid) / half).clamp(-1.0, 1.0))
    }

    /// Adds a beam to the bands' moments in `point`.
    pub fn add_beam(&self, mu: f64, density: f64, point: &mut [f64]) {
        let (band, x) = self.locate(mu);
        beam(x, density, &mut point[band * (self.order + 1)..][..=self.order]);
    }

    /// Turns the bands' moments into the densities of beams at the nodes, in place.
    pub fn moments_to_nodes(&self, point: &mut [f64]) {
        transform_bands(&self.to_nodes, point);
    }

    pub fn nodes_to_moments(&self, point: &mut [f64]) {
        transform_bands(&self.from_nodes, point);
    }

    /// For points that are densities at the nodes. Column l of `analysis` is Q_l at the nodes,
    /// scaled so that Q_0 = 1; Q_l has the parity of l.
    pub fn components_of_nodes(&self) -> &Components {
        self.of_nodes.get_or_init(|| {
            let analysis = orthonormal_polynomials(&self.nodes, &self.weights, self.unknowns());
            let mut synthesis = analysis.clone();
            for (mut row, &weight) in synthesis.row_iter_mut().zip(&self.weights) {
                row *= weight;
            }
            Components { analysis, synthesis }
        })
    }

    /// For points that are the bands' moments.
    pub fn components_of_moments(&self) -> &Components {
        self.of_moments.get_or_init(|| {
            let Components { analysis, synthesis } = self.components_of_nodes();
            let (mut analysis, mut synthesis) = (analysis.clone(), synthesis.clone());
            transform_bands(&self.to_nodes.transpose(), analysis.as_mut_slice());
            transform_bands(&self.from_nodes, synthesis.as_mut_slice());
            // The density's component must be exact, or collisions would not conserve it.
            for (j, &isotropic) in self.isotropic.iter().enumerate() {
                analysis[(j, 0)] = f64::from(j.is_multiple_of(self.order + 1));
                synthesis[(j, 0)] = isotropic;
            }
            Components { analysis, synthesis }
        })
    }
}

/// T_m at the nodes, and the densities there of the polynomials that are dual to the T_m.
fn whole_range_tables(n: usize, nodes: &[f64], weights: &[f64]) -> (DMatrix<f64>, DMatrix<f64>) {
    let mut chebyshev = DMatrix::zeros(n + 1, nodes.len());
    for (mut column, &mu) in chebyshev.column_iter_mut().zip(nodes) {
        beam(mu, 1.0, column.as_mut_slice());
    }
    let mut to_legendre = DMatrix::identity(n + 1, n + 1);
    to_legendre.as_mut_slice().chunks_exact_mut(n + 1).for_each(|c| Basis::Legendre.encode(c));
    let series = DMatrix::from_fn(nodes.len(), n + 1, |j, l| {
        weights[j] * (2 * l + 1) as f64 * legendre(l, nodes[j]).0
    });
    // Past five columns the products are fused. Initial states depend on this to the last bit.
    let fused = |j, m| (0..=n).fold(0.0, |sum, l| series[(j, l)].mul_add(to_legendre[(l, m)], sum));
    let dual =
        if n < 5 { &series * &to_legendre } else { DMatrix::from_fn(nodes.len(), n + 1, fused) };
    (chebyshev.transpose(), dual)
}

/// Applies `matrix` to each run of as many values as it has rows.
fn transform_bands(matrix: &DMatrix<f64>, values: &mut [f64]) {
    let count = matrix.nrows();
    for band in values.chunks_exact_mut(count) {
        let mut result = [0.0; ROOM];
        for (column, &value) in matrix.as_slice().chunks_exact(count).zip(&*band) {
            result.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry * value);
        }
        band.copy_from_slice(&result[..count]);
    }
}

fn check_cuts(order: usize, cuts: &[f64]) -> Result<()> {
    ensure!(
        cuts.len() >= 2,
        Length,
        "the length of cuts is {}; it must be at least 2, as in {{0, 1}} for the two half ranges",
        cuts.len()
    );
    let (bands, last) = (2 * (cuts.len() - 1), cuts[cuts.len() - 1]);
    ensure!(
        bands <= MAX_UNKNOWNS / (order + 1),
        Limit,
        "{} cuts make {bands} bands of {} moments each; the limit is {MAX_UNKNOWNS} in all",
        cuts.len(),
        order + 1
    );
    ensure!(
        cuts[0] == 0.0 && last == 1.0,
        Value,
        "the cuts run from {:?} to {last:?}; they must rise from 0 to 1, and are mirrored for \
         mu < 0",
        cuts[0]
    );
    for pair in cuts.windows(2) {
        ensure!(
            pair[1] - pair[0] >= NARROWEST,
            Value,
            "the cut {:?} follows {:?}; the cuts must rise, by at least {NARROWEST:e}",
            pair[1],
            pair[0]
        );
    }
    Ok(())
}

/// Moves symmetric `shares` by rounding, so that their sum is exactly 1. Otherwise a thick
/// scatterer would gain or lose the difference at every stage.
fn summing_to_one(mut shares: Vec<f64>) -> Vec<f64> {
    const UNIT: f64 = (1u128 << 100) as f64;
    let (count, exact) = (shares.len(), |share: f64| (share * UNIT) as i128);
    let mut missing = exact(1.0) - shares.iter().copied().map(exact).sum::<i128>();
    let mut largest_first: Vec<usize> = (count / 2..count).collect();
    super::sorting::sort_places(&mut largest_first, &|i, j| shares[j].total_cmp(&shares[i]));
    // From the largest down, each share takes as much of the error as it can represent.
    for j in largest_first {
        let copies = if 2 * j + 1 == count { 1 } else { 2 };
        let moved = shares[j] + (missing / copies) as f64 / UNIT;
        missing -= copies * (exact(moved) - exact(shares[j]));
        (shares[j], shares[count - 1 - j]) = (moved, moved);
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graded() -> Arc<Directions> {
        Directions::banded(3, &[0.0, 1e-4, 0.01, 0.3, 1.0]).unwrap()
    }

    #[test]
    fn solvers_with_the_same_cuts_share_their_tables() {
        let first = graded();
        // A look-up does not wait for another thread's, so one of a few must succeed.
        assert!((0..1000).any(|_| Arc::ptr_eq(&graded(), &graded())));
        assert!(*first != *Directions::whole_range(3));
    }

    #[test]
    fn the_first_components_are_legendre_moments() {
        let directions = graded();
        let mut point = vec![0.0; directions.unknowns()];
        directions.add_beam(0.6, 2.0, &mut point);
        for l in 0..=3 {
            let weights = directions.components_of_moments().analysis.column(l);
            let component: f64 = weights.iter().zip(&point).map(|(w, c)| w * c).sum();
            let expected = 2.0 * legendre(l, 0.6).0 * ((2 * l + 1) as f64).sqrt();
            assert!((component - expected).abs() < 1e-13, "l = {l}");
        }
    }

    #[test]
    fn synthesis_undoes_analysis() {
        let directions = graded();
        for components in [directions.components_of_nodes(), directions.components_of_moments()] {
            let product = &components.synthesis * components.analysis.transpose();
            assert!(product.is_identity(1e-11));
        }
    }

    #[test]
    fn rounding_does_not_move_a_beam_across_a_cut() {
        let directions = graded();
        for (cut, band) in [(0.3, 7), (-0.3, 0), (0.0, 4), (1.0, 7), (-1e-4, 2)] {
            for noise in [-1e-14, 0.0, 1e-14] {
                assert_eq!(directions.locate(cut + noise).0, band, "{cut} + {noise}");
            }
        }
    }
}
