//! The solution of a steady problem, and what is read from it.

use super::Condensed;
use super::dense::dot;
use super::element::Element;
use super::slab::{Edge, Sides, Slab};
use crate::error::{Result, ensure, try_filled};
use crate::grid::Sum;
use crate::grid::quadrature::node_pair;
use crate::simd::{Lanes, specialize};

#[derive(Default)]
pub struct Solution {
    pub unknowns: usize,
    pub modes: usize,
    /// `[cell][direction][mode]`.
    pub coefficients: Vec<f64>,
    /// `[face][direction]`: the current that crosses, positive whichever way it goes.
    pub currents: Vec<f64>,
    /// If it is there, those two stay empty, and an `Expander` must bring them back.
    pub condensed: Option<Condensed>,
}

/// A sum over directions, and the size to which its error should be compared.
#[derive(Clone, Copy)]
pub struct Reading {
    pub value: f64,
    /// Its magnitude, unless the terms all but cancel.
    pub size: f64,
}

impl Reading {
    pub const ZERO: Self = Self { value: 0.0, size: 0.0 };

    /// Adds a term that is not negative.
    #[inline]
    pub fn add(&mut self, term: f64) {
        (self.value, self.size) = (self.value + term, self.size + term);
    }

    #[inline(always)]
    fn of(terms: impl Iterator<Item = f64>) -> Self {
        let (value, gross) = terms.fold((0.0, 0.0), |(a, b), term| (a + term, b + term.abs()));
        Self { value, size: value.abs().larger(0.1 * gross) }
    }
}

/// Hands `take` the number and the reading of each run of `count` terms, which lie `apart`.
#[inline(always)]
pub fn read_each(values: &[f64], count: usize, apart: usize, mut take: impl FnMut(usize, Reading)) {
    // A short loop of unknown length would take several times as long as its sums.
    specialize!(f64, count in [4, 8, 16], read_runs(values, count, apart, &mut take),
        else read_runs(values, count, apart, &mut take))
}

#[inline(always)]
fn read_runs(values: &[f64], count: usize, apart: usize, take: &mut impl FnMut(usize, Reading)) {
    for (index, run) in values.chunks_exact(count * apart).enumerate() {
        take(index, Reading::of((0..count).map(|j| run[j * apart])));
    }
}

#[inline(always)]
fn read_crossings(currents: &[f64], unknowns: usize, mut take: impl FnMut(usize, Reading)) {
    read_each(currents, unknowns / 2, 1, |way, current| take(way ^ 1, current))
}

/// At the face between two cells, from the directions of each that go there.
#[inline(always)]
fn write_traces(
    k: usize,
    [before, after]: [&[f64]; 2],
    leftward: &mut [f64],
    rightward: &mut [f64],
) {
    for j in 0..leftward.len() {
        leftward[j] = node_pair(k, &after[j * k..], 0).0;
        rightward[j] = node_pair(k, &before[j * k..], 0).1;
    }
}

/// The particles in the slab.
pub fn content(slab: &Slab, coefficients: &[f64]) -> f64 {
    let (mut sum, volumes) = (Sum::default(), slab.volumes());
    read_each(coefficients, slab.directions.unknowns(), slab.modes, |cell, density| {
        sum.add(volumes[cell] * density.value)
    });
    sum.value()
}

/// The sums of `currents` like those of a `Solution`, as `[face][rightward, leftward]`.
pub fn face_currents(currents: &[f64], unknowns: usize) -> Result<Vec<f64>> {
    let mut sums = try_filled(2 * currents.len() / unknowns, 0.0)?;
    read_crossings(currents, unknowns, |index, current| sums[index] = current.value);
    Ok(sums)
}

/// In a slab's cell, the mean of a `density` in modes times a `rate` at its nodes.
pub(super) fn reaction(density: &[f64], rate: impl Iterator<Item = f64>) -> f64 {
    let element = Element::of(density.len());
    let at_node = |(q, rate)| element.projection[0][q] * rate * element.at(q, density);
    rate.enumerate().map(at_node).sum()
}

impl Solution {
    pub fn zeroed(slab: &Slab) -> Result<Self> {
        Self::with_coefficients(slab, try_filled(slab.cells() * slab.depth(), 0.0)?)
    }

    /// A guess, without currents.
    pub fn with_coefficients(slab: &Slab, coefficients: Vec<f64>) -> Result<Self> {
        let unknowns = slab.directions.unknowns();
        let currents = try_filled((slab.cells() + 1) * unknowns, 0.0)?;
        Ok(Self { unknowns, modes: slab.modes, coefficients, currents, condensed: None })
    }

    /// Makes room for a solve, unless there is some. A condensed one needs it for this many
    /// `gains`.
    pub fn provide(&mut self, slab: &Slab, gains: usize) -> Result<()> {
        match &mut self.condensed {
            Some(Condensed { gain, .. }) if gain.is_empty() => *gain = try_filled(gains, 0.0)?,
            None if self.coefficients.is_empty() => *self = Self::zeroed(slab)?,
            _ => {}
        }
        Ok(())
    }

    /// The largest current, or what stands for it.
    pub fn brightest(&self) -> f64 {
        let peak = self.condensed.as_ref().map_or(0.0, |condensed| condensed.peak);
        self.currents.iter().fold(peak, |most, current| current.abs().larger(most))
    }

    pub fn cells(&self) -> usize {
        self.currents.len() / self.unknowns - 1
    }

    #[inline]
    pub fn cell(&self, cell: usize) -> &[f64] {
        &self.coefficients[cell * self.unknowns * self.modes..][..self.unknowns * self.modes]
    }

    /// A cell's mean density.
    #[inline]
    pub fn density(&self, cell: usize) -> Reading {
        let values = self.cell(cell);
        Reading::of((0..self.unknowns).map(|j| values[j * self.modes]))
    }

    /// The rightward and the leftward current at a face.
    #[inline]
    pub fn crossing(&self, face: usize) -> [Reading; 2] {
        let (leftward, rightward) =
            self.currents[face * self.unknowns..][..self.unknowns].split_at(self.unknowns / 2);
        [rightward, leftward].map(|currents| Reading::of(currents.iter().copied()))
    }

    /// Hands `take` each cell with its `density`.
    #[inline(always)]
    pub fn read_densities(&self, take: impl FnMut(usize, Reading)) {
        read_each(&self.coefficients, self.unknowns, self.modes, take)
    }

    /// Hands `take` each `crossing`, with its place in `[face][rightward, leftward]`.
    #[inline(always)]
    pub fn read_crossings(&self, take: impl FnMut(usize, Reading)) {
        read_crossings(&self.currents, self.unknowns, take)
    }

    /// The density at a `face` in direction `j`: the trace on the side that it comes from.
    #[inline]
    pub fn at_face(&self, slab: &Slab, face: usize, j: usize) -> f64 {
        let (cells, rightward) = (slab.cells(), 2 * j >= self.unknowns);
        let trace = |cell: usize, j: usize| {
            let modes = &self.cell(cell)[j * self.modes..][..self.modes];
            if slab.shells.is_some() {
                return slab.basis(cell).evaluate(modes)[self.modes * (2 * j / self.unknowns)];
            }
            let (left, right) = node_pair(self.modes, modes, 0);
            if 2 * j >= self.unknowns { right } else { left }
        };
        let (side, near, far) = if rightward { (0, 0, cells - 1) } else { (1, cells - 1, 0) };
        match slab.sides {
            _ if face != side * cells => trace(face - usize::from(rightward), j),
            Sides::Periodic => trace(far, j),
            Sides::Apart(edges) if edges[side] == Edge::Mirror => {
                trace(near, self.unknowns - 1 - j)
            }
            Sides::Apart(_) => self.carried(slab, face, j),
        }
    }

    /// The same for all directions, at the `face` between two shells.
    fn traces_of_shells(&self, slab: &Slab, face: usize) -> impl Iterator<Item = f64> {
        let (k, half) = (self.modes, self.unknowns / 2 * self.modes);
        let (before, after) = (slab.basis(face - 1).at_node(k), slab.basis(face).at_node(0));
        let leftward = self.cell(face)[..half].chunks_exact(k).map(move |modes| dot(modes, &after));
        let rightward = self.cell(face - 1)[half..].chunks_exact(k);
        leftward.chain(rightward.map(move |modes| dot(modes, &before)))
    }

    /// Writes that for all directions.
    pub fn write_face(&self, slab: &Slab, face: usize, point: &mut [f64]) {
        if face == 0 || face == slab.cells() {
            return (0..self.unknowns).for_each(|j| point[j] = self.at_face(slab, face, j));
        }
        if slab.shells.is_some() {
            return point
                .iter_mut()
                .zip(self.traces_of_shells(slab, face))
                .for_each(|(to, at)| *to = at);
        }
        let (leftward, rightward) = point.split_at_mut(self.unknowns / 2);
        let (before, after) =
            (&self.cell(face - 1)[leftward.len() * self.modes..], self.cell(face));
        match self.modes {
            3 => write_traces(3, [before, after], leftward, rightward),
            k => write_traces(k, [before, after], leftward, rightward),
        }
    }

    /// The sum of that over the directions.
    pub fn face_density(&self, slab: &Slab, face: usize) -> Reading {
        if face == 0 || face == slab.cells() {
            // A guess has no currents, and so does not know what enters.
            if self.crossing(face).iter().all(|current| current.size == 0.0) {
                return Reading::ZERO;
            }
            return Reading::of((0..self.unknowns).map(|j| self.at_face(slab, face, j)));
        }
        if slab.shells.is_some() {
            return Reading::of(self.traces_of_shells(slab, face));
        }
        // The rightward half of one cell and the leftward half of the next lie in a row.
        let (k, half) = (self.modes, self.unknowns / 2 * self.modes);
        let (rightward, leftward) =
            self.coefficients[(2 * face - 1) * half..][..2 * half].split_at(half);
        let pairs = rightward.chunks_exact(k).zip(leftward.chunks_exact(k));
        Reading::of(
            pairs.map(|(before, after)| node_pair(k, before, 0).1 + node_pair(k, after, 0).0),
        )
    }

    /// The density that carries the current in direction `j`. It is the linear closure's trace.
    #[inline]
    pub fn carried(&self, slab: &Slab, face: usize, j: usize) -> f64 {
        self.currents[face * self.unknowns + j] / slab.directions.nodes[j].abs()
    }

    pub fn face_currents(&self) -> Result<Vec<f64>> {
        face_currents(&self.currents, self.unknowns)
    }

    /// A cell's mean of the density times `rate`, which has a value for each of 1 or k + 1 points.
    pub fn reaction(
        &self,
        slab: &Slab,
        cell: usize,
        mut rate: impl ExactSizeIterator<Item = f64>,
    ) -> f64 {
        if rate.len() == 1 {
            return rate.next().map_or(0.0, |rate| rate * self.density(cell).value);
        }
        let mut density = [0.0; crate::grid::MAX_MODES];
        for modes in self.cell(cell).chunks_exact(self.modes) {
            density.iter_mut().zip(modes).for_each(|(sum, mode)| *sum += mode);
        }
        slab.reaction(cell, &density[..self.modes], rate)
    }

    /// Each cell's mean rate of absorption, per unit length.
    pub fn absorption(&self, slab: &Slab) -> Result<Vec<f64>> {
        let rates = |cell| slab.rates.of_cell(cell).iter().step_by(slab.rates.count).copied();
        let mut means = try_filled(self.cells(), 0.0)?;
        if slab.rates.points == 1 {
            let rate = |cell: usize| slab.rates.values[cell * slab.rates.count];
            self.read_densities(|cell, density| means[cell] = rate(cell) * density.value);
        } else {
            (0..self.cells()).for_each(|cell| means[cell] = self.reaction(slab, cell, rates(cell)));
        }
        Ok(means)
    }

    pub fn is_finite(&self) -> bool {
        if let Some(condensed) = &self.condensed {
            return condensed.peak.is_finite();
        }
        // Whatever is not finite in a cell reaches its means.
        let mut all = true;
        self.read_densities(|_, density| all &= density.value.is_finite());
        all
    }

    /// Of a mode, which nothing drives but its gain.
    pub fn scale(&mut self, factor: f64) {
        if let Some(Condensed { gain, peak, .. }) = &mut self.condensed {
            gain.iter_mut().for_each(|value| *value *= factor);
            *peak *= factor.abs();
        }
        self.coefficients.iter_mut().chain(&mut self.currents).for_each(|value| *value *= factor);
    }

    pub fn clear(&mut self) {
        self.coefficients.fill(0.0);
        self.currents.fill(0.0);
    }
}

pub fn check_finite(finite: bool) -> Result<()> {
    ensure!(
        finite,
        Breakdown,
        "the direct solve overflowed; scale the sources, the coefficients or the widths"
    );
    Ok(())
}
