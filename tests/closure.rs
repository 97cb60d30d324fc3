//! The closure, its bounds and the limiter through the C API, against outside answers.

extern crate kershaw;

use kershaw_literal as literal;
use nalgebra::DMatrix;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const MONOMIAL: i32 = 1;
const CHEBYSHEV: i32 = 3;

type In = *const f64;
type Out = *mut f64;

unsafe extern "C" {
    fn kershaw_close_moments(n: i32, basis: i32, moments: In, points: i64, next: Out) -> i32;
    fn kershaw_compute_bounds(
        n: i32,
        basis: i32,
        moments: In,
        points: i64,
        lower: Out,
        upper: Out,
        len: i64,
    ) -> i32;
    fn kershaw_compute_theta(
        n: i32,
        basis: i32,
        means: In,
        values: In,
        points: i64,
        theta: Out,
        len: i64,
    ) -> i32;
}

fn order(point: &[f64]) -> i32 {
    point.len() as i32 - 1
}

fn closure(basis: i32, point: &[f64]) -> f64 {
    let mut next = f64::NAN;
    assert_eq!(
        unsafe { kershaw_close_moments(order(point), basis, point.as_ptr(), 1, &mut next) },
        0
    );
    next
}

fn bounds(point: &[f64]) -> (f64, f64) {
    let (mut lower, mut upper) = (f64::NAN, f64::NAN);
    let code = unsafe {
        kershaw_compute_bounds(order(point), MONOMIAL, point.as_ptr(), 1, &mut lower, &mut upper, 1)
    };
    assert_eq!(code, 0);
    (lower, upper)
}

fn theta(basis: i32, mean: &[f64], value: &[f64]) -> f64 {
    let mut theta = f64::NAN;
    let code = unsafe {
        kershaw_compute_theta(order(mean), basis, mean.as_ptr(), value.as_ptr(), 1, &mut theta, 1)
    };
    assert_eq!(code, 0);
    theta
}

/// Chebyshev moments followed by their closure, from the paper's Hankel formulas in 120-digit
/// arithmetic. Each is a few beams and an isotropic part, some of them vanishingly small.
const HIGH_PRECISION: [&[f64]; 7] = [
    &[1.0, 0.3990079881759513, -0.12105683382903992],
    &[0.9999999999999999, 0.4361249397578304, -0.4839600956532104, -0.7498629575496666],
    &[1.0, 0.999, 0.9986666666666667, 0.999, 0.9984001334334084],
    &[
        1.0,
        0.1730366536510628,
        -0.9401166329864843,
        -0.498385926078434,
        0.7676385672356879,
        0.7640451438543536,
    ],
    &[
        1.0,
        0.5185369958937899,
        -0.46223875573460843,
        -0.9979127887992489,
        -0.5726706579503987,
        0.4040109383313733,
        0.9916598977290733,
        0.6244137608827337,
        -0.34409662029773624,
    ],
    &[
        1.0,
        0.04305024383433262,
        -0.9962933463078759,
        -0.12883158738329892,
        0.9852008796961209,
        0.21365786448239601,
        -0.9668048341383616,
        -0.2969002329899555,
        0.9412415785889091,
        0.3779415927445652,
        -0.9087006230776606,
        -0.4561811603100704,
        0.8694232021459917,
        0.5310389219900706,
    ],
    &[
        0.9999999999999999,
        0.9989999999999999,
        0.9986666666666666,
        0.9989999999999999,
        0.9989333333333332,
        0.9989999999999999,
        0.9989714285714285,
        0.9989999999999999,
        0.9989841269841269,
        0.9989999999999999,
        0.9989898989898989,
        0.9989999999999999,
        0.9989930069930069,
        0.9989999999999999,
        0.9989948717948717,
        0.9989999999999999,
        0.9989960784313724,
        0.9989999999999999,
        0.9989969040247677,
        0.9989999999999999,
        0.9989974937343358,
        0.9989999999999999,
        0.9989979296066251,
        0.9989999999999999,
        0.9989982608695651,
        0.9989999999999999,
        0.9989985185185184,
        0.9989999999999999,
        0.9989987228607917,
        0.9989999999999999,
        0.9989988876529476,
        0.9989999999999999,
        0.9989476514940201,
    ],
];

#[test]
fn closure_matches_high_precision_arithmetic() {
    for row in HIGH_PRECISION {
        let (expected, point) = row.split_last().unwrap();
        let error = (closure(CHEBYSHEV, point) - expected).abs();
        assert!(error < 1e-10, "N = {}: off by {error:e}", order(point));
    }
}

#[test]
fn the_papers_worked_example_gives_three_eighths() {
    let excess = theta(MONOMIAL, &[1.0, 0.0, 1.0 / 3.0], &[1.0, 0.8, 0.2]) - 0.375;
    assert!((0.0..1e-9).contains(&excess), "{excess:e}");
}

/// Beams as (mu, density), on an isotropic background.
fn mixture(basis: i32, n: usize, beams: &[(f64, f64)], background: f64) -> Vec<f64> {
    let moment = |m: usize| {
        let power = |mu: f64| {
            if basis == MONOMIAL { mu.powi(m as i32) } else { (m as f64 * mu.acos()).cos() }
        };
        let isotropic = match (m % 2, basis) {
            (1, _) => 0.0,
            (_, MONOMIAL) => 1.0 / (m + 1) as f64,
            _ => 1.0 / (1.0 - (m * m) as f64),
        };
        background * isotropic + beams.iter().map(|&(mu, density)| density * power(mu)).sum::<f64>()
    };
    (0..=n).map(moment).collect()
}

fn beams(density: std::ops::Range<f64>) -> impl Strategy<Value = Vec<(f64, f64)>> {
    vec((prop_oneof![8 => -1.0..1.0, 1 => Just(1.0), 1 => Just(-1.0)], density), 1..5)
}

fn smallest_eigenvalue(mean: &[f64], value: &[f64], theta: f64) -> f64 {
    let entry =
        |i: usize, j: usize| theta * mean[i.abs_diff(j)] + (1.0 - theta) * value[i.abs_diff(j)];
    DMatrix::from_fn(mean.len(), mean.len(), entry).symmetric_eigenvalues().min()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1976),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn closure_and_bounds_match_the_literal_version(
        n in 1..=8_usize,
        beams in beams(0.0..1.0),
        background in 0.2..2.0,
    ) {
        let point = mixture(MONOMIAL, n, &beams, background);
        let (found, expected) = (bounds(&point), literal::bounds(&point));
        prop_assert!((found.0 - expected.0).abs() < 1e-10 && (found.1 - expected.1).abs() < 1e-10);
        prop_assert!((closure(MONOMIAL, &point) - literal::closure(&point)).abs() < 1e-10);
    }

    #[test]
    fn theta_matches_the_literal_version(
        n in 1..=5_usize,
        inside in beams(0.0..1.0),
        change in beams(-1.0..0.5),
        background in 0.1..0.9,
    ) {
        let mean = mixture(MONOMIAL, n, &inside, 1.0);
        // A change of the beams alone has multiple roots, where the literal version loses digits.
        let value = mixture(MONOMIAL, n, &change, background);
        prop_assert!((theta(MONOMIAL, &mean, &value) - literal::theta(&mean, &value)).abs() < 1e-8);
    }

    /// Means from deep inside to on the boundary; values from just outside to a negative density.
    #[test]
    fn theta_is_safe_and_the_smallest(
        n in 1..=31_usize,
        inside in beams(0.01..1.0),
        background in -16.0..0.0_f64,
        change in beams(-1.0..1.0),
        size in -10.0..1.0_f64,
        scale in prop_oneof![Just(1.0), -2.0..2.0],
    ) {
        let mean = mixture(CHEBYSHEV, n, &inside, 10_f64.powf(background));
        let change = mixture(CHEBYSHEV, n, &change, 0.0);
        let moved = |(mean, change): (&f64, f64)| scale * mean + 10_f64.powf(size) * change;
        let value: Vec<_> = mean.iter().zip(change).map(moved).collect();
        let theta = theta(CHEBYSHEV, &mean, &value);
        prop_assert!(smallest_eigenvalue(&mean, &value, theta) > -1.1e-12 * mean[0]);
        let smallest = theta < 1e-9 || smallest_eigenvalue(&mean, &value, theta - 1e-9) < 0.0;
        prop_assert!(smallest, "theta = {theta}");
    }
}
