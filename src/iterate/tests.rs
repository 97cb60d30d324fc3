use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::linear::stages::{BACKWARD_EULER, SDIRK_2};
use crate::linear::tangent::Tangent;
use crate::linear::*;
use crate::moments::closure::Recursion;
use crate::moments::directions::Directions;
use crate::moments::{ROOM, beam};
use crate::simd::Path;
use crate::simd::tests::available_paths;

pub const VACUUM: Sides = Sides::Apart([Edge::Open { albedo: 0.0 }; 2]);

/// Layers of unit cross section: width, albedo, and g of Henyey and Greenstein.
pub fn layers(directions: &Arc<Directions>, layers: &[[f64; 3]], sides: Sides) -> Slab {
    let isotropic = layers.iter().all(|layer| layer[2] == 0.0);
    let count = if isotropic { 2 } else { directions.unknowns() };
    let rates =
        |&[_, albedo, g]: &[f64; 3]| (0..count).map(move |l| 1.0 - albedo * g.powi(l as i32));
    Slab {
        directions: directions.clone(),
        modes: 3,
        widths: layers.iter().map(|layer| layer[0]).collect(),
        rates: Rates { count, points: 1, values: layers.iter().flat_map(rates).collect() },
        sides,
    }
}

/// A unit current from the left: a beam, or else isotropic.
pub fn light(directions: &Directions, cosine: Option<f64>) -> Vec<f64> {
    let mut inflow = vec![0.0; directions.unknowns()];
    if let Some(cosine) = cosine {
        directions.add_beam(cosine, 1.0, &mut inflow);
        directions.moments_to_nodes(&mut inflow);
        return inflow;
    }
    let nodes = directions.nodes.iter().zip(&directions.weights);
    nodes.map(|(mu, weight)| 4.0 * mu.max(0.0) * weight).collect()
}

/// An isotropic source with one density a cell.
pub fn emission(slab: &Slab, densities: &[f64]) -> Vec<f64> {
    let mut source = vec![0.0; slab.cells() * slab.depth()];
    let shares = densities.iter().flat_map(|q| slab.directions.weights.iter().map(move |w| q * w));
    source.iter_mut().step_by(slab.modes).zip(shares).for_each(|(mean, share)| *mean = share);
    source
}

fn bands(order: usize) -> Arc<Directions> {
    Directions::banded(order, &[0.0, 0.25, 1.0]).unwrap()
}

fn solve(slab: &Slab, drive: (&[f64], &[f64]), kershaw: bool, tolerance: f64) -> Answer {
    let goal = Goal { kershaw, tolerance, iterates: false };
    let converged = solve_steady(Path::best(), slab, drive, goal, &mut |_| Ok(())).unwrap();
    converged.answer(0, slab.modes).unwrap()
}

fn reflection_and_transmission(order: usize, layer: [f64; 3], cosine: Option<f64>) -> [f64; 2] {
    let slab = layers(&bands(order), &[layer], VACUUM);
    let answer = solve(&slab, (&[], &light(&slab.directions, cosine)), true, 1e-5);
    [answer.currents[1], answer.currents[2]]
}

#[track_caller]
fn assert_near(value: f64, expected: f64, relative: f64) {
    assert!((value - expected).abs() <= relative * expected.abs(), "{value} is not {expected}");
}

/// H. C. van de Hulst, Multiple Light Scattering (1980), tables 12 and 35.
#[test]
fn slabs_reflect_and_transmit_as_van_de_hulst_has_it() {
    let [r, t] = reflection_and_transmission(7, [1.0, 1.0, 0.0], Some(1.0));
    assert!((r - 0.34133).abs() < 2e-5 && (t - 0.65867).abs() < 2e-5, "{r} {t}");
    let [r, t] = reflection_and_transmission(3, [4.0, 0.99, 0.5], Some(0.5));
    assert!((r - 0.61996).abs() < 6e-4 && (t - 0.30605).abs() < 6e-4, "{r} {t}");
}

#[test]
fn a_deep_shield_keeps_its_relative_accuracy() {
    let [r, t] = reflection_and_transmission(3, [60.0, 0.0, 0.0], Some(1.0));
    assert_eq!(r, 0.0);
    assert_near(t, (-60.0_f64).exp(), 1e-3);
}

/// The diffusion limit with Hopf's extrapolation length.
#[test]
fn a_white_slab_stays_white_at_any_depth() {
    for depth in [1e3, 1e8] {
        let [r, t] = reflection_and_transmission(3, [depth, 1.0, 0.0], None);
        assert_near(t, 4.0 / 3.0 / (depth + 2.0 * 0.710446), 1e-4);
        assert_near(r + t, 1.0, 1e-13);
    }
}

#[test]
fn a_closed_slab_fills_until_its_faint_absorption_matches_the_source() {
    let white = Edge::Open { albedo: 1.0 };
    for sides in [Sides::Periodic, Sides::Apart([Edge::Mirror, white])] {
        let mut slab = layers(&bands(2), &[[1.0, 1.0, 0.0], [1e-9, 1.0, 0.0]], sides);
        let source = emission(&slab, &[1.0, 0.0]);
        assert!(slab.check_drained(true).unwrap_err().to_string().contains("no steady state"));
        assert!(slab.check_drained(false).unwrap_err().to_string().contains("many"));
        slab.rates.values[0] = 1e-14;
        let answer = solve(&slab, (&source, &[]), false, 1e-6);
        let density: f64 = answer.coefficients[..slab.depth()].iter().step_by(3).sum();
        assert_near(density, 1e14, 1e-10);
    }
}

/// With sigma_a = 2 z on [0,1], direction mu is attenuated by exp(-1 / mu).
#[test]
fn rates_at_the_nodes_are_a_polynomial_and_the_tolerance_holds() {
    let mut slab = layers(&bands(3), &[[1.0, 0.0, 0.0]], VACUUM);
    let values = crate::grid::Rule::of(3).nodes[..4].iter().flat_map(|x| [x + 1.0; 2]).collect();
    slab.rates = Rates { count: 2, points: 4, values };
    let inflow = light(&slab.directions, None);
    let attenuated =
        inflow.iter().zip(&slab.directions.nodes).map(|(j, mu)| j * (-1.0 / mu.abs()).exp());
    let exact: f64 = attenuated.sum();
    for tolerance in [1e-3, 1e-6, 1e-11] {
        assert_near(solve(&slab, (&[], &inflow), false, tolerance).currents[2], exact, tolerance);
    }
}

#[test]
fn the_tangent_gives_the_closure_and_its_slope() {
    for n in 1..=8 {
        let directions = Directions::banded(n, &[0.0, 1.0]).unwrap();
        let excess = |densities: &[f64]| {
            let mut c = [0.0; ROOM];
            for (j, &density) in densities.iter().enumerate() {
                beam(directions.from_nodes[(1, j)], density, &mut c[..n + 2]);
            }
            Recursion::new().close(n, &c, 0.0) - c[n + 1]
        };
        let point: Vec<f64> = (0..=n).map(|j| 1.0 + (j * j % 5) as f64).collect();
        let mut slopes = point.clone();
        crate::linear::tangent::BandRule::new(&directions).linearize_all(1e-4, &mut slopes);
        for j in 0..=n {
            let moved = |by: f64| {
                let mut moved = point.clone();
                moved[j] += by;
                excess(&moved)
            };
            assert!((slopes[j] - (moved(1e-5) - moved(-1e-5)) / 2e-5).abs() < 1e-8, "N = {n}");
        }
    }
}

#[test]
fn a_cured_answer_still_balances_in_every_cell() {
    let slab = Slab { modes: 1, ..layers(&bands(1), &[[2.0, 0.5, 0.0]; 3], VACUUM) };
    let densities = [0.6, -0.1, 0.3];
    let mut answer = Answer {
        coefficients: emission(&slab, &densities),
        currents: vec![1.0, 0.1, 0.3, 0.0, 0.35, -0.05, 0.1, 0.0],
        absorption: densities.map(|density| 0.5 * density).to_vec(),
    };
    assert_near(answer.cure(&slab).unwrap().moved, 0.2, 1e-15);
    assert!(answer.currents.iter().chain(&answer.coefficients).all(|&value| value >= 0.0));
    for (cell, j) in answer.currents.windows(4).step_by(2).enumerate() {
        let density: f64 = answer.coefficients[cell * 8..][..8].iter().sum();
        assert!((j[0] - j[1] - j[2] + j[3] - density).abs() < 1e-15);
        assert!((2.0 * answer.absorption[cell] - density).abs() < 1e-15);
    }
}

#[test]
fn sdirk_is_of_second_order_and_both_methods_damp_stiff_decay() {
    let step = |stages: &[Stage], z: f64| {
        stages.iter().fold(1.0, |u, s| (1.0 + s.extrapolation * (u - 1.0)) / (1.0 + s.diagonal * z))
    };
    let error = |z: f64| step(SDIRK_2, z) - (-z).exp();
    assert_near(error(0.02) / error(0.01), 8.0, 0.02);
    assert!(step(SDIRK_2, 1e9).abs() < 1e-8 && step(BACKWARD_EULER, 1e9) < 1e-8);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: proptest::test_runner::RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_cell_balances_on_every_path(
        cells in prop::collection::vec((-6.0..3.0, 0.0..1.0, -0.5..0.9, 0.0..1.0), 1..11),
        (order, modes, kind) in (1..7_usize, 1..8_usize, 0..3_usize),
    ) {
        let rows: Vec<_> = cells.iter().map(|c| [10_f64.powf(c.0), c.1, c.2]).collect();
        let gray = Sides::Apart([Edge::Open { albedo: 0.3 }, Edge::Mirror]);
        let sides = [VACUUM, gray, Sides::Periodic][kind];
        let slab = Slab { modes, ..layers(&bands(order), &rows, sides) };
        let source = emission(&slab, &cells.iter().map(|cell| cell.3).collect::<Vec<_>>());
        for path in available_paths() {
            let mut solution = Solution::zeroed(&slab).unwrap();
            Operator::new(path, &slab, None).unwrap().solve(&source, &[], &mut solution).unwrap();
            let tangent = Tangent { coefficients: &solution.coefficients, margin: 1e-2 };
            let mut frozen = Operator::new(path, &slab, Some(tangent)).unwrap();
            frozen.solve(&source, &[], &mut solution).unwrap();
            let j = solution.face_currents().unwrap();
            let absorbed = solution.absorption(&slab).unwrap();
            for (cell, j) in j.windows(4).step_by(2).enumerate() {
                let width = slab.widths[cell];
                let gained = j[0] + j[3] + width * cells[cell].3;
                assert_near(j[1] + j[2] + width * absorbed[cell], gained, 1e-11);
            }
        }
    }

    #[test]
    fn layers_match_the_subdivided_solve(
        cells in prop::collection::vec((-4.0..1.3, 0.0..1.3, -0.5..0.9, 0.0..1.0), 1..7),
        (order, kind) in (1..4_usize, 0..3_usize),
    ) {
        let rows: Vec<_> =
            cells.iter().map(|c| [10_f64.powf(c.0), f64::min(c.1, 1.0), c.2]).collect();
        let sides = [[Edge::Open { albedo: 0.3 }; 2], [Edge::Open { albedo: 0.0 }, Edge::Mirror]];
        let mut slab = layers(&bands(order), &rows, Sides::Apart(sides[kind % 2]));
        if kind == 2 {
            slab.rates.values[..slab.rates.count].fill(0.0);
        }
        let source = emission(&slab, &cells.iter().map(|cell| cell.3).collect::<Vec<_>>());
        // A beam along a node is the same to both.
        let node = slab.directions.unknowns() - 2;
        let beam = Beam { mu: slab.directions.nodes[node], current: 2.0 };
        let diffuse = light(&slab.directions, None);
        let mut inflow = diffuse.clone();
        inflow[node] += beam.current;
        let fine = solve(&slab, (&source, &inflow), false, 1e-9);
        let flat: Vec<f64> = source.iter().step_by(3).copied().collect();
        for path in available_paths() {
            let exact = solve_layers(path, &slab, (&flat, &diffuse), &[beam]).unwrap();
            exact.currents.iter().zip(&fine.currents).for_each(|(&a, &b)| assert_near(a, b, 1e-9));
            let means = exact.coefficients.iter().zip(&fine.coefficients).step_by(3);
            means.for_each(|(a, b)| assert!((a - b).abs() < 1e-7 * (1.0 + b.abs()), "{a} {b}"));
        }
    }

    #[test]
    fn the_cure_keeps_every_particle(means in prop::collection::vec(-1.0..2.0, 4..60)) {
        let directions = Directions::banded(1, &[0.0, 1.0]).unwrap();
        let mut values: Vec<f64> = means[..means.len() / 4 * 4].to_vec();
        let widths: Vec<f64> = (0..values.len() / 4).map(|cell| 1.0 + cell as f64).collect();
        let total = |values: &[f64]| -> f64 {
            values.iter().enumerate().map(|(i, value)| value * widths[i / 4]).sum()
        };
        let before = total(&values);
        let cure = cure_means(&directions, &widths, &mut values, &mut []).unwrap();
        prop_assert!(values.chunks(2).all(|band| band[0] + band[1] >= 0.0));
        prop_assert!((total(&values) - cure.unpaid - before).abs() < 1e-12);
        prop_assert!(cure.unpaid == 0.0 || before < 0.0);
    }
}
