use proptest::prelude::*;

use super::*;
use crate::linear::tests::{VACUUM, assert_near, bands, emission, layers, light};
use crate::linear::{Beam, Edge, Groups, Rates, Sides, Slab};
use crate::materials::Coupling;
use crate::moments::directions::Directions;
use crate::simd::Path;
use crate::simd::tests::available_paths;

fn problem(path: Path, slab: &Slab, feed: Feed, kershaw: bool) -> HostProblem<'static> {
    let groups = Groups { coupling: Coupling::none(), speeds: &[1.0], path, pool: None };
    let slabs = vec![slab.of_group(groups.coupling, 0, 0.0).unwrap()];
    HostProblem { groups, slabs, feeds: vec![feed], kershaw, removals: &[] }
}

fn answer_to(problem: HostProblem, sought: Sought) -> Answer {
    let progress = &mut Progress { effort: Effort::default(), watch: &|_| Ok(()) };
    solve(&mut { problem }, sought, progress).unwrap().answers.remove(0)
}

fn steady(slab: &Slab, feed: Feed, kershaw: bool, tolerance: f64) -> Answer {
    let sought = Sought::SteadyState { tolerance, miss: Miss::Refused };
    answer_to(problem(Path::best(), slab, feed, kershaw), sought)
}

fn reflection_and_transmission(order: usize, layer: [f64; 3], cosine: Option<f64>) -> [f64; 2] {
    let slab = layers(&bands(order), &[layer], VACUUM);
    let feed = match cosine {
        Some(mu) => Feed { beams: vec![Beam { mu, current: 1.0 }], ..Feed::default() },
        None => Feed { inflow: light(&slab.directions, None), ..Feed::default() },
    };
    let answer = steady(&slab, feed, true, 1e-5);
    [answer.currents[1], answer.currents[2]]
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
        let answer = steady(&slab, Feed { source, ..Feed::default() }, false, 1e-6);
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
        assert_near(
            steady(&slab, Feed { inflow: inflow.clone(), ..Feed::default() }, false, tolerance)
                .currents[2],
            exact,
            tolerance,
        );
    }
}

/// The same absorber under a beam from either side, with a trace of scattering for it to feed.
#[test]
fn a_beam_is_followed_through_rates_at_the_nodes() {
    let mut slab = layers(&bands(3), &[[1.0, 0.0, 0.0]], VACUUM);
    let rates = |x: &f64| [(1.0 - 1e-9) * (x + 1.0), x + 1.0];
    slab.rates = Rates {
        count: 2,
        points: 4,
        values: crate::grid::Rule::of(3).nodes[..4].iter().flat_map(rates).collect(),
    };
    for mu in [0.3_f64, -0.3] {
        let answer = steady(
            &slab,
            Feed { beams: vec![Beam { mu, current: 1.0 }], ..Feed::default() },
            true,
            1e-7,
        );
        assert_near(answer.currents[if mu > 0.0 { 2 } else { 1 }], (-1.0 / 0.3_f64).exp(), 1e-7);
        let depth = |z: f64| if mu > 0.0 { z * z } else { 1.0 - z * z };
        let midpoints = (0..100_000).map(|i| (-depth((f64::from(i) + 0.5) * 1e-5) / 0.3).exp());
        assert_near(answer.densities[0], midpoints.sum::<f64>() * 1e-5 / 0.3, 1e-7);
    }
}

#[test]
fn an_answer_that_does_not_balance_is_seen() {
    let slab = layers(&bands(1), &[[2.0, 0.5, 0.0]; 3], VACUUM);
    let feed = || Feed { inflow: light(&slab.directions, None), ..Feed::default() };
    let imbalance = |change: fn(&mut Answer)| {
        let mut answers = [steady(&slab, feed(), false, 1e-4)];
        change(&mut answers[0]);
        balance::imbalance(&problem(Path::best(), &slab, feed(), false), &answers, 1.0).unwrap()
    };
    assert!(imbalance(|_| {}) < 1e-14);
    assert!(imbalance(|answer| answer.removal[2] *= 1.01) > 1e-3);
    // Every cell balances, but not under the light that was asked for.
    assert!(
        imbalance(|a| a.currents.iter_mut().chain(&mut a.removal).for_each(|v| *v *= 1.01)) > 1e-3
    );
}

#[test]
fn a_cured_answer_still_balances_in_every_cell() {
    let slab = Slab { modes: 1, ..layers(&bands(1), &[[2.0, 0.5, 0.0]; 3], VACUUM) };
    let densities = [0.6, -0.1, 0.3];
    let mut answer = Answer {
        coefficients: emission(&slab, &densities),
        currents: vec![1.0, 0.1, 0.3, 0.0, 0.35, -0.05, 0.1, 0.0],
        densities: densities.to_vec(),
        points: Points::default(),
        cure: Default::default(),
        removal: densities.map(|density| 0.5 * density).to_vec(),
    };
    assert!(answer.cure(&slab, 1e-3).unwrap() >= 1.0);
    assert_near(answer.cure.moved, 0.2, 1e-15);
    assert!(answer.currents.iter().chain(&answer.coefficients).all(|&value| value >= 0.0));
    for (cell, j) in answer.currents.windows(4).step_by(2).enumerate() {
        let density: f64 = answer.coefficients[cell * 8..][..8].iter().sum();
        assert!((j[0] - j[1] - j[2] + j[3] - density).abs() < 1e-15);
        assert!((2.0 * answer.removal[cell] - density).abs() < 1e-15);
    }
}

/// After a long step a cell has absorbed a million times what it holds.
#[test]
fn a_negative_absorption_is_not_paid_from_the_content() {
    let (mut values, mut absorbed) = ([vec![0.25; 4], vec![-1e-4; 4]].concat(), [1e6, -400.0]);
    let cure = cure_means(
        &Directions::banded(1, &[0.0, 1.0]).unwrap(),
        &[1.0; 2],
        &mut values,
        &mut absorbed,
    )
    .unwrap();
    assert_near(values.iter().sum(), 1.0 - 4e-4, 1e-14);
    assert_eq!((absorbed, cure.unpaid), ([1e6 - 400.0, 0.0], 0.0));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: proptest::test_runner::RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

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
        let feed = || Feed { source: source.clone(), inflow: diffuse.clone(), beams: vec![beam], is_directed: false };
        let fine = steady(&slab, Feed { inflow, beams: Vec::new(), ..feed() }, false, 1e-9);
        let followed = steady(&slab, feed(), false, 1e-9);
        followed.currents.iter().zip(&fine.currents).for_each(|(&a, &b)| assert_near(a, b, 2e-9));
        for path in available_paths() {
            let exact = answer_to(problem(path, &slab, feed(), false), Sought::Layers);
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
