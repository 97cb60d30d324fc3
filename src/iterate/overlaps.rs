//! Projecting a polynomial from a part onto a larger or a smaller one.

use std::sync::LazyLock;

use super::subdivision::Part;
use crate::grid::{CellBasis, MAX_MODES, Rule, Shell};
use crate::linear::element::Element;
use crate::moments::polynomials::{gauss_rule, legendre};

/// `[new mode][old mode]`.
pub type Projection = [[f64; MAX_MODES]; MAX_MODES];

/// Makes the projections between two meshes, and keeps those onto and from halves, which are most.
pub struct Overlaps {
    old_modes: usize,
    modes: usize,
    /// `[whether the new part is the half][which half]`.
    halves: [[Option<Projection>; 2]; 2],
    latest: Projection,
}

impl Overlaps {
    pub fn new(old_modes: usize, modes: usize) -> Self {
        Self { old_modes, modes, halves: [[None; 2]; 2], latest: Projection::default() }
    }

    /// What the `overlap` of an old and a new part, which is the smaller, carries to the new.
    pub fn of(&mut self, overlap: Part, old_level: u8, level: u8) -> &Projection {
        let (old_k, k) = (self.old_modes, self.modes);
        let make = || {
            let share = 1.0 / (1_u64 << (overlap.level - level)) as f64;
            projection(old_k, k, share, |x| [old_level, level].map(|at| overlap.position(at, x)))
        };
        if old_level.abs_diff(level) > 1 {
            self.latest = make();
            return &self.latest;
        }
        let half = overlap.index_in(old_level.min(level)) as usize;
        self.halves[usize::from(level > old_level)][half].get_or_insert_with(make)
    }
}

/// What an overlap carries from an old cell to a new one, of which it is this `share`. `positions`
/// says where its x lies in the two.
pub fn projection(
    old_k: usize,
    k: usize,
    share: f64,
    positions: impl Fn(f64) -> [f64; 2],
) -> Projection {
    let (mut matrix, exact) = (Projection::default(), k.max(old_k));
    for q in 0..=exact {
        let (x, weight) = (Rule::of(exact).nodes[q], Element::of(exact).projection[0][q]);
        let [old_x, new_x] = positions(x);
        let old: [f64; MAX_MODES] = std::array::from_fn(|m| legendre(m, old_x).0);
        for i in 0..k {
            let test = (2 * i + 1) as f64 * share * weight * legendre(i, new_x).0;
            (0..old_k).for_each(|m| matrix[i][m] += test * old[m]);
        }
    }
    matrix
}

/// The same between the old and the new of two `shells`, which have these numbers of `modes`. The
/// `share` is one of the width.
pub fn projection_of_shells(
    modes: [usize; 2],
    shells: [Shell; 2],
    share: f64,
    positions: &dyn Fn(f64) -> [f64; 2],
) -> Projection {
    // With the weight r^2 it takes one Gauss point more than there are modes.
    static RULES: LazyLock<Vec<Vec<(f64, f64)>>> =
        LazyLock::new(|| (2..=MAX_MODES + 1).map(gauss_rule).collect());
    let ([old_k, k], mut matrix) = (modes, Projection::default());
    let [old, new] = [0, 1].map(|which| CellBasis::new(modes[which], Some(shells[which])));
    let rule = &RULES[k.max(old_k) - 1];
    for &(x, weight) in rule {
        let [old_x, new_x] = positions(x);
        let (given, tests, weight) = (old.at(old_x), new.at(new_x), weight * new.weight(new_x));
        for i in 0..k {
            (0..old_k).for_each(|m| matrix[i][m] += weight * tests[i] * given[m]);
        }
    }
    let length: f64 = rule.iter().map(|(_, weight)| weight).sum();
    for (i, row) in matrix[..k].iter_mut().enumerate() {
        let scale = share / new.square(length, i);
        row.iter_mut().for_each(|entry| *entry *= scale);
    }
    matrix
}

/// Adds to each `k` of the `sums` the projection of `old_k` of the `given` modes.
#[inline(always)]
pub fn add_projected(k: usize, old_k: usize, matrix: &Projection, given: &[f64], sums: &mut [f64]) {
    for (sums, modes) in sums.chunks_exact_mut(k).zip(given.chunks_exact(old_k)) {
        for (m, mode) in modes.iter().enumerate().take(MAX_MODES) {
            (0..k).for_each(|i| sums[i] += matrix[i][m] * mode);
        }
    }
}
