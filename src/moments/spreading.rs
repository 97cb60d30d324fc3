//! From the host's points, in any basis, to the bands' moments.
//!
//! Moments over the whole range do not fix those of the bands. They are spread as the polynomial
//! in mu that has them, if that is realizable in every band. Otherwise as much isotropy as possible
//! is taken out, and what is left lies on the realizability boundary, where it is a few beams.

use super::admission::{admit_all, refusal};
use super::directions::Directions;
use super::model::is_realizable;
use super::ordinates::{fewest_directions, ordinates};
use super::theta::{limit_point, pull_inside};
use super::{Basis, EMPTY, ISOTROPIC, ROOM, TOLERANCE};
use crate::error::Result;
use crate::simd::Path;

/// What is asked of a host's points.
#[derive(Clone, Copy)]
pub enum Demand<'a> {
    /// Realizable, to the input error and to this allowance for each point, in units of density.
    Realizable(&'a dyn Fn(usize) -> f64),
    /// The linear closure takes back whatever it can put out.
    Finite,
}

impl Demand<'_> {
    pub const REALIZABLE: Self = Demand::Realizable(&|_| 0.0);
}

impl Directions {
    /// The values in an admitted point: a density, or the bands' moments.
    pub fn admitted_width(&self, basis: Basis) -> usize {
        if basis == Basis::Density { 1 } else { self.unknowns() }
    }

    /// `buffer` starts with the host's points, and is just long enough for the admitted ones that
    /// replace them. Returns how many had to be moved.
    pub fn admit(
        &self,
        path: Path,
        basis: Basis,
        demand: Demand,
        buffer: &mut [f64],
        place: &dyn Fn(usize) -> String,
    ) -> Result<u64> {
        let (n, points) = (self.order, buffer.len() / self.admitted_width(basis));
        let bands = if basis == Basis::Bands { self.bands.len() } else { 1 };
        let width = basis.width(n);
        let given = &mut buffer[..points * bands * width];
        let place = |run: usize| match bands {
            1 => place(run),
            _ => format!("{}, in {}", place(run / bands), self.bands[run % bands]),
        };
        let moved = match demand {
            Demand::Realizable(allowance) => {
                admit_all(path, n, basis, given, &|run| allowance(run / bands), &place)?
            }
            Demand::Finite => {
                for (run, values) in given.chunks_exact_mut(width).enumerate() {
                    if !values.iter().all(|value| value.is_finite()) {
                        return Err(refusal(place(run), values));
                    }
                    basis.decode(values);
                }
                0
            }
        };
        if self.is_banded() && !matches!(basis, Basis::Density | Basis::Bands) {
            for point in (0..points).rev() {
                let mut c = [0.0; ROOM];
                c[..=n].copy_from_slice(&buffer[point * (n + 1)..][..=n]);
                self.spread(&c[..=n], &mut buffer[point * self.unknowns()..][..self.unknowns()]);
            }
        }
        Ok(moved)
    }

    /// Writes bands' moments that have the whole range's Chebyshev moments `c`. They are
    /// realizable if `c` is.
    pub fn spread(&self, c: &[f64], out: &mut [f64]) {
        let n = self.order;
        for (j, out) in out.iter_mut().enumerate() {
            *out = (0..=n).map(|m| self.polynomial[(j, m)] * c[m]).sum();
        }
        if out.chunks_exact(n + 1).all(|band| is_realizable(band, TOLERANCE * band[0]))
            || !is_realizable(c, 4.0 * TOLERANCE * c[0])
        {
            return;
        }
        let mut rest = [0.0; ROOM];
        (0..=n).for_each(|m| rest[m] = c[m] - c[0] * ISOTROPIC[m]);
        let isotropic = c[0] * limit_point(n, c, &mut rest, true);
        out.iter_mut().zip(&self.isotropic).for_each(|(out, share)| *out = isotropic * share);
        let beams = ordinates(n, &rest, fewest_directions(n));
        for (&mu, &density) in beams.mu.iter().zip(&beams.weights).take(fewest_directions(n)) {
            // Anything fainter is the rounding of the other beams.
            if density > f64::EPSILON * c[0] {
                self.add_beam(mu, density, out);
            }
        }
    }

    /// Moves the bands' moments in `point` toward the spread of their own whole-range moments,
    /// until every band is realizable. That keeps the density, and the whole range's other moments
    /// too if they are realizable. Returns false, with nothing changed, if the density is not
    /// positive.
    pub fn repair(&self, point: &mut [f64], spread: &mut [f64]) -> bool {
        let (n, mut c) = (self.order, [0.0; ROOM]);
        for (moment, weights) in c.iter_mut().zip(self.whole_of_moments.column_iter()) {
            *moment = weights.iter().zip(&*point).map(|(weight, value)| weight * value).sum();
        }
        if !(c[0] > EMPTY && c.iter().all(|moment| moment.is_finite())) {
            return false;
        }
        pull_inside(n, &mut c, true);
        self.spread(&c[..=n], spread);
        let scale = c[0] / spread.iter().step_by(n + 1).sum::<f64>();
        spread.iter_mut().for_each(|value| *value *= scale);
        let mut share = 1.0_f64;
        for (band, target) in point.chunks_exact(n + 1).zip(spread.chunks_exact(n + 1)) {
            if !is_realizable(band, TOLERANCE * band[0]) {
                c[..=n].copy_from_slice(band);
                share = share.min(if target[0] > EMPTY {
                    limit_point(n, target, &mut c, true)
                } else {
                    0.0
                });
            }
        }
        for (value, target) in point.iter_mut().zip(spread) {
            *value = *target + share * (*value - *target);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DVector;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::moments::beam;
    use crate::moments::tests::seeded;

    const CUTS: [f64; 4] = [0.0, 0.25, 0.5, 1.0];

    fn spread(n: usize, c: &[f64]) -> (std::sync::Arc<Directions>, Vec<f64>) {
        let directions = Directions::banded(n, &CUTS).unwrap();
        let mut point = vec![0.0; directions.unknowns()];
        directions.spread(&c[..=n], &mut point);
        (directions, point)
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_moments_are_kept_and_every_band_is_realizable(
            n in 1..=15_usize,
            beams in vec((-1.0..1.0, 0.01..1.0), 1..5),
            background in -16.0..2.0_f64,
        ) {
            let mut c = ISOTROPIC.map(|moment| moment * 10_f64.powf(background));
            beams.iter().for_each(|&(mu, density)| beam(mu, density, &mut c));
            let (directions, point) = spread(n, &c);
            for m in 0..=n {
                let weights = directions.whole_of_moments.column(m);
                let moment: f64 = weights.iter().zip(&point).map(|(w, value)| w * value).sum();
                prop_assert!((moment - c[m]).abs() < 1e-9 * c[0], "{m}: {moment} for {}", c[m]);
            }
            prop_assert!(point.chunks(n + 1).all(|band| is_realizable(band, TOLERANCE * band[0])));
        }
    }

    #[test]
    fn a_repair_keeps_the_moments_of_the_whole_range() {
        let directions = Directions::banded(3, &CUTS).unwrap();
        let mut point: Vec<f64> = directions.isotropic.iter().map(|share| 0.1 * share).collect();
        directions.add_beam(0.8, 1.0, &mut point);
        directions.add_beam(0.3, -0.02, &mut point);
        let whole =
            |point: &[f64]| directions.whole_of_moments.tr_mul(&DVector::from_column_slice(point));
        let before = whole(&point);
        assert!(directions.repair(&mut point, &mut vec![0.0; directions.unknowns()]));
        assert!(point.chunks(4).all(|band| is_realizable(band, TOLERANCE * band[0])));
        assert!((whole(&point) - before).amax() < 1e-12);
    }

    #[test]
    fn a_beam_stays_a_beam_even_on_a_cut() {
        for (n, mu) in (2..=31).flat_map(|n| [-1.0, -0.5, 0.0, 0.25, 0.7].map(|mu| (n, mu))) {
            let mut c = [0.0; ROOM];
            beam(mu, 3.0, &mut c);
            let (directions, mut point) = spread(n, &c);
            directions.add_beam(mu, -3.0, &mut point);
            assert!(point.iter().all(|miss| miss.abs() < 1e-9), "N = {n}, mu = {mu}");
        }
    }
}
