use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::materials::{Collisions, Coupling, Filling, Fission, Media, Regions, Survey};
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
        shells: None,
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

pub fn bands(order: usize) -> Arc<Directions> {
    Directions::banded(order, &[0.0, 0.25, 1.0]).unwrap()
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, relative: f64) {
    assert!((value - expected).abs() <= relative * expected.abs(), "{value} is not {expected}");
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
        super::tangent::BandRule::new(&directions).linearize_all(1e-4, &mut slopes);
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

/// The one linear solve, as `reference::solve` returns it.
fn solve_all(problem: LinearProblem) -> Vec<f64> {
    let (coupling, slabs) = (problem.groups.coupling, problem.slabs);
    let regions = Regions::new(coupling.media.filling.of_cells.iter().copied(), slabs[0].modes);
    let kept = coupling.survey.iterated.clone();
    let mut solver = LinearSolver::new(coupling, slabs, regions.unwrap(), kept).unwrap();
    let mut solutions: Vec<_> = slabs.iter().map(|slab| Solution::zeroed(slab).unwrap()).collect();
    let target = Target { seeks_k: false, tolerance: 1e-12, assured: 1e-12, floor: 1e-6 };
    solver.set_up(problem).unwrap();
    solver.solve(problem, &mut solutions, target, Guess::Solutions(1.0), &mut || Ok(())).unwrap();
    solutions.into_iter().flat_map(|solution| solution.coefficients).collect()
}

/// With the linear closure, and with Kershaw's frozen at that solution, on every path.
fn assert_matches_twin(coupling: Coupling, slabs: &[Slab], drives: &[Drive]) {
    let speeds = &[3.0, 0.5][..slabs.len()];
    let groups = Groups { coupling, speeds, path: Path::Portable, pool: None };
    let linear = LinearProblem::new(groups, slabs, drives);
    let solution = reference::solve(linear);
    let points: Vec<_> =
        solution.chunks(solution.len() / slabs.len()).map(<[f64]>::to_vec).collect();
    let frozen = LinearProblem { frozen_at: &points, margin: 1e-2, ..linear };
    for (problem, expected) in [(linear, solution.clone()), (frozen, reference::solve(frozen))] {
        let largest = expected.iter().fold(0.0, |most, value| value.abs().max(most));
        for path in available_paths() {
            let found = solve_all(LinearProblem { groups: Groups { path, ..groups }, ..problem });
            for (found, expected) in found.iter().zip(&expected) {
                assert!((found - expected).abs() < 1e-9 * largest, "{found} is not {expected}");
            }
        }
    }
}

const GRAY: Sides = Sides::Apart([Edge::Open { albedo: 0.3 }, Edge::Mirror]);

fn lit(slab: &Slab, densities: &[f64]) -> Drive {
    let is_open = slab.sides != Sides::Periodic;
    let inflow = if is_open { light(&slab.directions, None) } else { Vec::new() };
    Drive { source: emission(slab, densities), inflow, beams: Vec::new() }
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
        let sides = [VACUUM, GRAY, Sides::Periodic][kind];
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
    fn one_group_matches_its_plain_twin(
        cells in prop::collection::vec((-2.0..0.7, 0.0..0.99, -0.5..0.7, 0.1..1.0), 1..4),
        (order, modes, kind, at_nodes) in (1..4_usize, 1..6_usize, 0..3_usize, any::<bool>()),
    ) {
        let g = |g: f64| if cells[0].2 < 0.0 { 0.0 } else { g };
        let rows: Vec<_> = cells.iter().map(|c| [10_f64.powf(c.0), c.1, g(c.2)]).collect();
        let sides = [VACUUM, GRAY, Sides::Periodic][kind];
        let mut slab = Slab { modes, ..layers(&bands(order), &rows, sides) };
        if at_nodes {
            let at_node = |rates: &[f64], q| rates.iter().map(|r| r * (1.0 + 0.2 * q as f64)).collect::<Vec<_>>();
            let cells = slab.rates.values.chunks(slab.rates.count);
            let values = cells.flat_map(|rates| (0..=modes).flat_map(move |q| at_node(rates, q)));
            slab.rates = Rates { points: modes + 1, values: values.collect(), ..slab.rates };
        }
        let drive = lit(&slab, &cells.iter().map(|cell| cell.3).collect::<Vec<_>>());
        assert_matches_twin(Coupling::none(), &[slab], &[drive]);
    }

    #[test]
    fn coupled_groups_match_their_plain_twin(
        transfers in prop::collection::vec(0.0..0.3, 8),
        (order, modes, kind, width) in (1..3_usize, 1..4_usize, 0..3_usize, 0.1..3.0),
    ) {
        let mut media = Media::new(2, 2, 3).unwrap();
        for (index, transfers) in transfers.chunks(4).enumerate() {
            let scatter: Vec<f64> = [1.0, 0.4].iter().flat_map(|f| transfers.iter().map(move |s| f * s)).collect();
            let collisions = Collisions::from_matrices(index, &[1.0, 1.5], &scatter, 2).unwrap();
            media.materials[index].collisions = Some(collisions.into());
        }
        media.materials[1].fission = Fission::terms(1, &[0.1, 0.5], &[0.8, 0.2]).unwrap().into();
        media.filling = Filling::new([0, 1, 1].into_iter(), 2).unwrap();
        let coupling = Coupling { media: &media, survey: &Survey::of(&media).unwrap() };
        let sides = [VACUUM, GRAY, Sides::Periodic][kind];
        let frame = Slab { modes, ..layers(&bands(order), &[[width, 0.0, 0.0]; 3], sides) };
        let slabs = [0, 1].map(|group| frame.of_group(coupling, group, 0.1).unwrap());
        assert_matches_twin(coupling, &slabs, &[lit(&frame, &[1.0, 0.5, 2.0]), Drive::default()]);
    }
}
