//! A host's own quadrature, and the way between psi at its directions and the bands' moments.

use nalgebra::DMatrix;

use super::checks::{check_each, check_non_negative};
use super::directions::Directions;
use super::{ROOM, beam};
use crate::error::{Result, ensure, refuse, try_filled};

pub const MOST_HOST_DIRECTIONS: usize = 4096;

/// A rule that misses isotropic light by less than this fits the bands.
const ROUNDING: f64 = 1e-13;
/// The distances from isotropy between which one reading passes over to the other.
const SAMPLES_WITHIN: f64 = 1.0 / 3.0;
const BEAMS_BEYOND: f64 = 2.0 / 3.0;
/// The ratio of the samples' roughness to the beams' counts as this many times such a distance.
const SMOOTHER: f64 = 2.0;
/// Fewer directions in a range can lie on a line by chance.
const FEWEST_FOR_ROUGHNESS: usize = 4;

pub struct Quadrature<'a> {
    mu: &'a [f64],
    weights: &'a [f64],
}

impl<'a> Quadrature<'a> {
    pub fn new(mu: &'a [f64], weights: &'a [f64]) -> Result<Self> {
        check_each("mu", mu, "in [-1,1]", |mu| mu.abs() <= 1.0)?;
        check_non_negative("weights", weights)?;
        Ok(Self { mu, weights })
    }

    pub fn len(&self) -> usize {
        self.mu.len()
    }

    /// The bands' moments of each point of `psi`, with every ordinate taken as a beam.
    pub fn moments(&self, directions: &Directions, psi: &[f64]) -> Result<Vec<f64>> {
        let (count, unknowns) = (self.mu.len(), directions.unknowns());
        let mut moments = try_filled(psi.len() / count * unknowns, 0.0)?;
        for (psi, point) in psi.chunks_exact(count).zip(moments.chunks_exact_mut(unknowns)) {
            for j in 0..count {
                directions.add_beam(self.mu[j], self.weights[j] * psi[j], point);
            }
        }
        Ok(moments)
    }

    /// The way back.
    pub fn reader(&self, directions: &Directions) -> Result<OrdinateReader> {
        check_each("weights", self.weights, "positive", |weight| weight > 0.0)?;
        let bands = (0..directions.bands.len()).map(|band| BandReader::new(self, directions, band));
        let mut bands = bands.collect::<Result<Vec<_>>>()?;
        // Light can be isotropic in each direction of travel apart, as it is at a lit surface.
        let (leftward, rightward) = bands.split_at(bands.len() / 2);
        let imbalance = total_weight(leftward) / total_weight(rightward) - 1.0;
        let rightward = (imbalance.abs() <= ROUNDING).then(|| bands.split_off(bands.len() / 2));
        let ranges = [bands].into_iter().chain(rightward);
        let ranges = ranges.map(|bands| RangeReader::new(bands, self.len()));
        Ok(OrdinateReader { ranges: ranges.collect::<Result<_>>()? })
    }
}

/// Moments can be read in two ways, which agree if the quadrature fits the bands.
///
/// - As *beams* at the host's directions. That undoes `Quadrature::moments`, but under another rule
///   it takes uneven beams to make up the moments of isotropic light.
/// - As *samples* of the polynomial psi that has them. That is right for smooth light.
///
/// No linear map does both. So psi is read as beams, and passes over to samples as it comes near
/// those uneven beams, or as its samples become far smoother than its beams.
pub struct OrdinateReader {
    ranges: Vec<RangeReader>,
}

impl OrdinateReader {
    pub fn write(&self, point: &[f64], psi: &mut [f64]) {
        let shares = point.chunks_exact(point.len() / self.ranges.len());
        self.ranges.iter().zip(shares).for_each(|(range, moments)| range.write(moments, psi));
    }
}

/// One of the host's directions.
struct Member {
    index: usize,
    mu: f64,
    /// Its place in the band, from -1 to 1.
    x: f64,
    weight: f64,
}

struct BandReader {
    members: Vec<Member>,
    /// In a column for each member, the weights of as many moments as the members can hold.
    as_beams: DMatrix<f64>,
    /// The same for all moments.
    as_samples: DMatrix<f64>,
    /// The moments of psi = 1.
    isotropic: Vec<f64>,
}

fn total_weight(bands: &[BandReader]) -> f64 {
    bands.iter().flat_map(|band| &band.members).map(|member| member.weight).sum()
}

/// The integral of the Chebyshev polynomial of this degree over [-1,1].
fn chebyshev_integral(degree: usize) -> f64 {
    if degree % 2 == 1 { 0.0 } else { 2.0 / (1.0 - (degree * degree) as f64) }
}

impl BandReader {
    fn new(rule: &Quadrature, directions: &Directions, index: usize) -> Result<Self> {
        let (band, count) = (&directions.bands[index], directions.order + 1);
        let located = rule.mu.iter().map(|&mu| directions.locate(mu)).enumerate();
        let members: Vec<Member> = located
            .filter(|(_, place)| place.0 == index)
            .map(|(index, (_, x))| Member {
                index,
                mu: rule.mu[index],
                x,
                weight: rule.weights[index],
            })
            .collect();
        let order =
            super::sorting::order_of(members.len(), &|a, b| members[a].x.total_cmp(&members[b].x))?;
        let members: Vec<_> = order.into_iter().map(|place| Member { ..members[place] }).collect();
        ensure!(
            !members.is_empty(),
            Value,
            "no direction of mu lies in {band}, so its particles would be lost"
        );
        let mut as_samples = DMatrix::zeros(count, members.len());
        for (member, mut column) in members.iter().zip(as_samples.column_iter_mut()) {
            beam(member.x, 1.0 / band.half, column.as_mut_slice());
        }
        let gram = DMatrix::from_fn(count, count, |m, n| {
            0.5 * (chebyshev_integral(m + n) + chebyshev_integral(m.abs_diff(n)))
        });
        gram.cholesky().expect("a Gram matrix is positive definite").solve_mut(&mut as_samples);
        let Some(as_beams) = least_beams(&members, count) else {
            refuse!(Value, "the weights in {band} differ by too much to tell its directions apart");
        };
        let isotropic = (0..count).map(|m| band.half * chebyshev_integral(m)).collect();
        Ok(Self { members, as_beams, as_samples, isotropic })
    }

    /// Each member with its psi, by `as_beams` or `as_samples`.
    fn read<'a>(
        &'a self,
        matrix: &'a DMatrix<f64>,
        moments: &'a [f64],
    ) -> impl Iterator<Item = (&'a Member, f64)> {
        let columns = matrix.as_slice().chunks_exact(matrix.nrows());
        let psi = columns.map(move |column| column.iter().zip(moments).map(|(w, c)| w * c).sum());
        self.members.iter().zip(psi)
    }

    /// What the beams `psi` leave of `moments`. It is not 0 only with fewer members than moments.
    fn unexplained(&self, moments: &[f64], psi: &[f64]) -> impl Iterator<Item = f64> + use<> {
        let mut rest = [0.0; ROOM];
        rest[..moments.len()].copy_from_slice(moments);
        for member in &self.members {
            let mut taken = [0.0; ROOM];
            beam(member.x, member.weight * psi[member.index], &mut taken[..moments.len()]);
            rest.iter_mut().zip(taken).for_each(|(rest, taken)| *rest -= taken);
        }
        rest.into_iter().take(moments.len())
    }
}

/// The map to the polynomial psi that has, under the members' weights, as many of `count` moments
/// as they can hold.
fn least_beams(members: &[Member], count: usize) -> Option<DMatrix<f64>> {
    let mut distinct: Vec<f64> = members.iter().map(|member| member.x).collect();
    distinct.dedup_by(|a, b| *a - *b < 1e-9);
    let mut scaled = DMatrix::zeros(distinct.len().min(count), members.len());
    for (member, mut column) in members.iter().zip(scaled.column_iter_mut()) {
        beam(member.x, member.weight.sqrt(), column.as_mut_slice());
    }
    let (q, r) = scaled.transpose().qr().unpack();
    let mut rows = q.transpose();
    if !(r.solve_upper_triangular_mut(&mut rows) && rows.iter().all(|entry| entry.is_finite())) {
        return None;
    }
    rows.column_iter_mut().zip(members).for_each(|(mut column, m)| column /= m.weight.sqrt());
    Some(rows)
}

/// How far `psi`, by rising mu, lies from the lines between its neighbours, in units of `mean`.
fn roughness<'a>(psi: impl Iterator<Item = (&'a Member, f64)>, mean: f64) -> f64 {
    let (mut before, mut sum) = ([None, None], 0.0);
    for (member, value) in psi {
        let last = (member.mu, value / mean);
        if let [Some((left, at_left)), Some((mu, between))] = before {
            let share: f64 = (mu - left) / f64::max(last.0 - left, f64::MIN_POSITIVE);
            sum += f64::powi(between - (1.0 - share) * at_left - share * last.1, 2);
        }
        before = [before[1], Some(last)];
    }
    f64::sqrt(sum)
}

/// The bands of a half range or of the whole range. Their density is kept.
struct RangeReader {
    bands: Vec<BandReader>,
    /// The sum of the host's weights, and the length in mu that it stands for.
    weight: f64,
    width: f64,
    /// How isotropic light with a mean psi of 1 reads as beams, at all of the host's directions.
    isotropic_beams: Vec<f64>,
    /// How far those are from 1, as a root mean square.
    unevenness: f64,
    /// What they leave of its moments; empty if they have them all.
    unexplained: Vec<f64>,
}

impl RangeReader {
    fn new(bands: Vec<BandReader>, directions: usize) -> Result<Self> {
        let weight = total_weight(&bands);
        let width: f64 = bands.iter().map(|band| band.isotropic[0]).sum();
        let (mut beams, mut unexplained) = (try_filled(directions, 0.0)?, Vec::new());
        let mut variance = 0.0;
        for band in &bands {
            let moments: Vec<f64> = band.isotropic.iter().map(|c| c * weight / width).collect();
            for (member, psi) in band.read(&band.as_beams, &moments) {
                beams[member.index] = psi;
                variance += member.weight / weight * (psi - 1.0).powi(2);
            }
            unexplained.extend(band.unexplained(&moments, &beams).map(|rest| rest / weight));
        }
        let unevenness = f64::sqrt(variance);
        if unexplained.iter().all(|rest| rest.abs() <= ROUNDING.sqrt() * (1.0 + unevenness)) {
            unexplained.clear();
        }
        Ok(Self { bands, weight, width, isotropic_beams: beams, unevenness, unexplained })
    }

    fn members(&self) -> impl Iterator<Item = &Member> {
        self.bands.iter().flat_map(|band| &band.members)
    }

    fn with_moments<'a>(
        &'a self,
        moments: &'a [f64],
    ) -> impl Iterator<Item = (&'a BandReader, &'a [f64])> {
        self.bands.iter().zip(moments.chunks_exact(moments.len() / self.bands.len()))
    }

    fn write(&self, moments: &[f64], psi: &mut [f64]) {
        let mut mean = 0.0;
        for (band, moments) in self.with_moments(moments) {
            band.read(&band.as_beams, moments).for_each(|(member, beam)| psi[member.index] = beam);
            mean += moments[0] / self.weight;
        }
        if self.unevenness <= ROUNDING || mean == 0.0 {
            return;
        }
        let samples = || {
            let bands = self.with_moments(moments);
            let samples = bands.flat_map(|(band, moments)| band.read(&band.as_samples, moments));
            samples.map(|(member, sample)| (member, sample * self.width / self.weight))
        };
        let beams = self.members().map(|member| (member, psi[member.index]));
        let smoothing = roughness(samples(), mean) / roughness(beams, mean);
        let distance = self.distance_from_smooth_light(moments, mean, psi, SMOOTHER * smoothing);
        let share = ((BEAMS_BEYOND - distance) / (BEAMS_BEYOND - SAMPLES_WITHIN)).clamp(0.0, 1.0);
        if share > 0.0 {
            // The host's rule errs in their density.
            let summed: f64 = samples().map(|(m, sample)| m.weight / self.weight * sample).sum();
            for (Member { index, .. }, sample) in samples() {
                psi[*index] = (1.0 - share) * psi[*index] + share * (sample + (mean - summed));
            }
        }
    }

    /// 0 for isotropic light. It is 1 for even beams, and at least 1 for any beams that the host
    /// has set, if they cannot make up isotropic light. Otherwise it is at most `smoothing`.
    fn distance_from_smooth_light(
        &self,
        moments: &[f64],
        mean: f64,
        beams: &[f64],
        smoothing: f64,
    ) -> f64 {
        let gap = |&Member { index, weight, .. }| {
            weight / self.weight * (beams[index] / mean - self.isotropic_beams[index]).powi(2)
        };
        let variance: f64 = self.members().map(gap).sum();
        let in_beams = variance.sqrt() / self.unevenness;
        if self.unexplained.is_empty() {
            let are_few = self.members().count() < FEWEST_FOR_ROUGHNESS;
            return if are_few { in_beams } else { in_beams.min(smoothing) };
        }
        let rests = self.with_moments(moments).flat_map(|(band, m)| band.unexplained(m, beams));
        let (mut gap, mut left, mut size) = (0.0, 0.0, 0.0);
        for (rest, isotropic) in rests.zip(&self.unexplained) {
            gap += (rest / mean / self.weight - isotropic).powi(2);
            left += (rest / mean / self.weight).powi(2);
            size += isotropic.powi(2);
        }
        // Beams that the host has set leave nothing unexplained.
        let as_set = 1.0 - 10.0 * f64::sqrt(left / size);
        in_beams.max(f64::sqrt(gap / size)).min(smoothing.max(as_set))
    }
}
