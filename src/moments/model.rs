//! The angular model: bands of directions and their closure, and the values that a point stores.
//!
//! With Kershaw's closure a point stores each band's Chebyshev moments. The linear closure is
//! discrete ordinates at the bands' Gauss nodes, so it stores the densities of beams at the nodes.

use std::sync::Arc;

use super::closure::Recursion;
use super::directions::{Components, Directions};
use super::{Basis, ROOM, TOLERANCE};
use crate::simd::Lanes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closure {
    Kershaw,
    Linear,
}

impl Closure {
    pub const ALL: [Closure; 2] = [Closure::Kershaw, Closure::Linear];
}

#[derive(Clone, PartialEq)]
pub struct Model {
    pub closure: Closure,
    pub directions: Arc<Directions>,
}

impl Model {
    pub fn order(&self) -> usize {
        self.directions.order
    }

    pub fn unknowns(&self) -> usize {
        self.directions.unknowns()
    }

    /// Whether this is the paper's model, one Kershaw closure over the whole range. In every other
    /// each stored value moves one way only, and faces are upwind.
    pub fn is_whole_range_kershaw(&self) -> bool {
        self.closure == Closure::Kershaw && !self.directions.is_banded()
    }

    /// The stored values of an isotropic unit density.
    pub fn isotropic(&self) -> &[f64] {
        match self.closure {
            Closure::Kershaw => &self.directions.isotropic,
            Closure::Linear => &self.directions.weights,
        }
    }

    pub fn components(&self) -> &Components {
        match self.closure {
            Closure::Kershaw => self.directions.components_of_moments(),
            Closure::Linear => self.directions.components_of_nodes(),
        }
    }

    /// The density is the sum of the stored values that lie this far apart.
    pub fn density_stride(&self) -> usize {
        if self.closure == Closure::Kershaw { self.order() + 1 } else { 1 }
    }

    #[inline]
    pub fn density(&self, point: &[f64]) -> f64 {
        let (mut sum, mut j) = (point[0], self.density_stride());
        while j < point.len() {
            (sum, j) = (sum + point[j], j + self.density_stride());
        }
        sum
    }

    /// In an upwind model, the stored values before this one move to the left.
    pub fn first_rightward(&self) -> usize {
        self.unknowns() / 2
    }

    /// Writes `factor` times the point that has mu reversed. That serves a flux too, with -1.
    #[inline]
    pub fn mirror(&self, point: &[f64], factor: f64, out: &mut [f64]) {
        let count = self.density_stride();
        if count == 1 {
            return out.iter_mut().zip(point.iter().rev()).for_each(|(out, a)| *out = factor * a);
        }
        for (band, image) in (0..self.directions.bands.len()).rev().enumerate() {
            let (from, out) = (&point[image * count..][..count], &mut out[band * count..][..count]);
            for m in 0..count {
                out[m] = if m % 2 == 0 { factor * from[m] } else { -factor * from[m] };
            }
        }
    }

    /// Turns the bands' moments into stored values, in place.
    pub fn store(&self, point: &mut [f64]) {
        if self.closure == Closure::Linear {
            self.directions.moments_to_nodes(point);
        }
    }

    /// Writes the stored values of one density, or of the bands' moments.
    #[inline]
    pub fn store_point(&self, point: &[f64], stored: &mut [f64]) {
        if let [density] = point {
            stored.iter_mut().zip(self.isotropic()).for_each(|(out, share)| *out = density * share);
        } else {
            stored.copy_from_slice(point);
            self.store(stored);
        }
    }

    /// Turns stored values into the bands' moments, in place.
    pub fn unstore(&self, point: &mut [f64]) {
        if self.closure == Closure::Linear {
            self.directions.nodes_to_moments(point);
        }
    }

    /// Turns stored values into their closed flux, in place.
    pub fn replace_with_flux(&self, point: &mut [f64]) {
        if self.closure == Closure::Linear {
            return point.iter_mut().zip(&self.directions.nodes).for_each(|(a, mu)| *a *= mu);
        }
        let n = self.order();
        for (moments, band) in point.chunks_exact_mut(n + 1).zip(&self.directions.bands) {
            let closed = closed(moments);
            (0..=n).for_each(|m| moments[m] = band.flux(&closed, m));
        }
    }

    /// The currents to the right and to the left at unit speed, in an upwind model.
    pub fn partial_currents(&self, point: &[f64]) -> [f64; 2] {
        let current = |j: usize| match self.closure {
            Closure::Linear => self.directions.nodes[j] * point[j],
            Closure::Kershaw => self.directions.bands[j / (self.order() + 1)].flux(&point[j..], 0),
        };
        let (middle, stride) = (self.first_rightward(), self.density_stride());
        let rightward: f64 = (middle..point.len()).step_by(stride).map(current).sum();
        let leftward: f64 = (0..middle).step_by(stride).map(|j| -current(j)).sum();
        [rightward, leftward].map(|current| self.without_noise(current))
    }

    /// Kershaw's closure makes a density or a current negative only by rounding. With the linear
    /// closure a negative value is a result, and must be shown.
    pub fn without_noise(&self, value: f64) -> f64 {
        if self.closure == Closure::Kershaw { value.max(0.0) } else { value }
    }

    /// The values that the host sees in a point.
    pub fn width(&self, basis: Basis) -> usize {
        if basis == Basis::Bands { self.unknowns() } else { basis.width(self.order()) }
    }
}

/// Reads points of stored values in one of the host's bases.
pub struct PointReader<'a, V> {
    model: &'a Model,
    basis: Basis,
    /// Whether Kershaw bands of negative density are read as empty.
    cleans: bool,
    values: [V; ROOM],
    sums: [V; ROOM],
}

impl<'a, V: Lanes> PointReader<'a, V> {
    #[inline(always)]
    pub fn new(model: &'a Model, basis: Basis, cleans: bool) -> Self {
        Self { model, basis, cleans, values: [V::zero(); ROOM], sums: [V::zero(); ROOM] }
    }

    /// `stored(band, j)` is a band's stored value j. `deliver` gets the point a run at a time, with
    /// the run's offset.
    #[inline(always)]
    pub fn read(
        &mut self,
        stored: impl Fn(usize, usize) -> V,
        mut deliver: impl FnMut(usize, &[V]),
    ) {
        let (directions, basis) = (&*self.model.directions, self.basis);
        let (count, bands) = (directions.order + 1, directions.bands.len());
        let (linear, width) =
            (self.model.closure == Closure::Linear, basis.width(directions.order));
        let values = &mut self.values[..if linear { count } else { width }];
        for band in 0..bands {
            for j in 0..values.len() {
                values[j] = stored(band, j);
            }
            if self.cleans && !linear {
                let negative = values[0].below(V::zero());
                for value in values.iter_mut() {
                    *value = V::select(negative, V::zero(), *value);
                }
            }
            if !linear && (basis == Basis::Bands || bands == 1) {
                basis.encode(values);
                deliver(band * count, values);
                continue;
            }
            let (weights, first) = match (basis, linear) {
                (Basis::Bands, _) => (&directions.from_nodes_transposed, 0),
                (_, true) => (&directions.whole_of_nodes, band * count),
                (_, false) => (&directions.whole_of_moments, band * count),
            };
            let sums = &mut self.sums[..width];
            for (m, sum) in sums.iter_mut().enumerate() {
                let weights = &weights.as_slice()[m * weights.nrows() + first..];
                for (&value, &weight) in values.iter().zip(weights) {
                    *sum = sum.plus_product(value, V::splat(weight));
                }
            }
            if basis == Basis::Bands || band + 1 == bands {
                basis.encode(sums);
                deliver(if basis == Basis::Bands { band * count } else { 0 }, sums);
                sums.fill(V::zero());
            }
        }
    }
}

/// One band's Chebyshev moments, followed by their Kershaw closure.
pub fn closed(moments: &[f64]) -> [f64; ROOM] {
    let (n, mut closed) = (moments.len() - 1, [0.0; ROOM]);
    closed[..=n].copy_from_slice(moments);
    // The density at a face may be slightly negative, but a tolerance must not be.
    closed[n + 1] = Recursion::new().close(n, &closed, TOLERANCE * closed[0].abs());
    closed
}

/// Whether one band's Chebyshev moments are realizable once c_0 is raised by `raise`.
pub fn is_realizable(moments: &[f64], raise: f64) -> bool {
    !Recursion::new().outside(moments.len() - 1, moments, raise)
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// Both closures, on the whole range and on uneven bands.
    pub fn every_model(order: usize) -> impl Iterator<Item = Model> {
        let banded = Directions::banded(order, &[0.0, 0.3, 1.0]).unwrap();
        [Directions::whole_range(order), banded].into_iter().flat_map(|directions| {
            Closure::ALL.map(|closure| Model { closure, directions: directions.clone() })
        })
    }

    fn beam_in(model: &Model, mu: f64) -> Vec<f64> {
        let mut point = vec![0.0; model.unknowns()];
        model.directions.add_beam(mu, 2.0, &mut point);
        model.store(&mut point);
        point
    }

    #[test]
    fn every_model_reads_a_beam_as_its_powers_of_mu() {
        for model in every_model(4) {
            let (point, mut monomials) = (beam_in(&model, -0.6), Vec::new());
            let mut reader = PointReader::new(&model, Basis::Monomial, false);
            reader.read(|band, j| point[5 * band + j], |_, run| monomials.extend_from_slice(run));
            assert_eq!(monomials.len(), 5);
            for (m, moment) in (0..).zip(monomials) {
                assert!((moment - 2.0 * (-0.6_f64).powi(m)).abs() < 1e-14);
            }
        }
    }

    #[test]
    fn a_mirror_reverses_a_beam() {
        for model in every_model(3) {
            let mut mirrored = vec![0.0; model.unknowns()];
            model.mirror(&beam_in(&model, 0.45), 1.0, &mut mirrored);
            let expected = beam_in(&model, -0.45);
            assert!(mirrored.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14));
        }
    }

    #[test]
    fn isotropy_on_bands_carries_a_quarter_each_way() {
        for model in every_model(2).filter(|model| model.directions.is_banded()) {
            let currents = model.partial_currents(model.isotropic());
            assert!(currents.iter().all(|current| (current - 0.25).abs() < 1e-15));
        }
    }
}
