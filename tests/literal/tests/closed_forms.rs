//! The closure, the test and the limiter against what can be worked out by hand.

use kershaw_literal::{bounds, closure, is_realizable, isotropic, theta};

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance:e} of {expected}"
    );
}

/// The moments up to `order` of beams given as (direction, density).
fn beams(order: usize, beams: &[(f64, f64)]) -> Vec<f64> {
    (0..=order as i32)
        .map(|m| beams.iter().map(|(mu, density)| density * mu.powi(m)).sum())
        .collect()
}

fn blend(theta: f64, mean: &[f64], value: &[f64]) -> Vec<f64> {
    mean.iter().zip(value).map(|(mean, value)| theta * mean + (1.0 - theta) * value).collect()
}

#[test]
fn k1_has_its_closed_form() {
    for (u0, u1) in [(1.0, 0.0), (2.0, 0.6), (3e-20, -2e-20), (1.0, 1.0)] {
        let (lower, upper) = bounds(&[u0, u1]);
        assert_close(lower, u1 * u1 / u0, 1e-14 * u0);
        assert_close(upper, u0, 1e-14 * u0);
        assert_close(closure(&[u0, u1]), (u0 + 2.0 * u1 * u1 / u0) / 3.0, 1e-14 * u0);
    }
}

#[test]
fn k2_has_its_closed_form() {
    for (p1, p2) in [(0.3, 0.5), (-0.7, 0.6), (0.1, 0.95)] {
        let p3 = p1 * (p1 * p1 + p2 * p2 - 2.0 * p2) / (p1 * p1 - 1.0);
        assert_close(closure(&[2.0, 2.0 * p1, 2.0 * p2]), 2.0 * p3, 1e-14);
    }
}

#[test]
fn isotropy_is_reproduced() {
    for order in 1..=9 {
        let next = if order % 2 == 1 { 1.0 / (order + 2) as f64 } else { 0.0 };
        assert_close(closure(&isotropic(order)), next, 1e-12);
    }
}

#[test]
fn the_fewest_beams_attain_the_bounds() {
    let (left, right, inner, other) = ((-1.0, 0.2), (1.0, 0.4), (0.3, 1.0), (-0.5, 0.7));
    let [lower, upper] = [&[inner, other][..], &[left, inner, right]].map(|set| beams(4, set));
    assert_close(bounds(&lower[..4]).0, lower[4], 1e-12);
    assert_close(bounds(&upper[..4]).1, upper[4], 1e-12);
    let [lower, upper] = [left, right].map(|end| beams(5, &[end, inner, other]));
    assert_close(bounds(&lower[..5]).0, lower[5], 1e-12);
    assert_close(bounds(&upper[..5]).1, upper[5], 1e-12);
}

#[test]
fn singular_matrices_close_a_beam_and_a_vacuum() {
    for order in 2..=7 {
        for mu in [-1.0, 0.5, 1.0] {
            let u = beams(order + 1, &[(mu, 2.0)]);
            assert_close(closure(&u[..=order]), u[order + 1], 1e-12);
        }
        assert_eq!(closure(&vec![0.0; order + 1]), 0.0);
    }
}

#[test]
fn realizability_ends_at_the_bounds() {
    for order in 1..=7 {
        let u = blend(0.6, &isotropic(order), &beams(order, &[(0.4, 1.0)]));
        let (lower, upper) = bounds(&u);
        let accepts = |next: f64| is_realizable(&[&u[..], &[next]].concat(), 0.0);
        assert!(accepts(lower + 1e-8) && accepts(upper - 1e-8), "N = {order}");
        assert!(!accepts(lower - 1e-8) && !accepts(upper + 1e-8), "N = {order}");
    }
}

#[test]
fn the_tolerance_is_relative_to_the_density() {
    for density in [1e-20, 1.0, 1e20] {
        let u = [density, density * (1.0 + 1e-9)];
        assert!(is_realizable(&u, 2e-9) && !is_realizable(&u, 0.5e-9));
    }
    assert!(!is_realizable(&[-1.0, 0.0], 1e-9));
    assert!(!is_realizable(&[1.0, f64::NAN], 1e-9));
}

#[test]
fn the_papers_worked_example_gives_three_eighths() {
    assert_close(theta(&[1.0, 0.0, 1.0 / 3.0], &[1.0, 0.8, 0.2]), 0.375, 1e-14);
}

#[test]
fn k1_theta_has_its_closed_form() {
    assert_close(theta(&[2.0, 0.5], &[1.0, 1.5]), 0.25, 1e-14);
    assert_close(theta(&[2.0, 0.5], &[1.0, -1.5]), 1.0 / 6.0, 1e-14);
    assert_eq!(theta(&[2.0, 0.5], &[1.0, 0.9]), 0.0);
}

#[test]
fn theta_is_the_smallest_that_suffices() {
    for order in 1..=7 {
        let mean = isotropic(order);
        let value = beams(order, &[(0.9, 1.5), (-0.6, -0.7)]);
        let theta = theta(&mean, &value);
        assert!(is_realizable(&blend(theta + 1e-8, &mean, &value), 0.0), "N = {order}");
        assert!(!is_realizable(&blend(theta - 1e-8, &mean, &value), 0.0), "N = {order}");
    }
}
