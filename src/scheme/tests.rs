use proptest::prelude::*;
use proptest::test_runner::TestRng;

use super::reference::Residual;
use super::{DgOperator, Ending, StageUpdate, Terms};
use crate::grid::tests::every_discretization;
use crate::grid::{Discretization, Distribution, Layout, Mesh, Profile, TILE_CELLS};
use crate::moments::Closure;
use crate::moments::tests::seeded;
use crate::problem::{Boundary, Light, OpenSide, Problem, Side, SideBeam};
use crate::simd::tests::available_paths;

/// The bands' moments of a few beams on a background.
fn random_point(discretization: &Discretization, rng: &mut TestRng) -> Vec<f64> {
    let directions = &discretization.model.directions;
    let mut point = directions.isotropic.clone();
    (0..3).for_each(|_| directions.add_beam(rng.random_range(-1.0..1.0), rng.random(), &mut point));
    point
}

fn random_state(discretization: &Discretization, rng: &mut TestRng) -> Distribution {
    let mut state = Distribution::zeroed(discretization).unwrap();
    for cell in 0..discretization.shape.cells {
        let mut point = random_point(discretization, rng);
        discretization.model.store(&mut point);
        state.set_mode(cell, 0, &point);
        for mode in 1..discretization.shape.modes {
            let shares = discretization.model.isotropic().iter().zip(&point);
            let [flat, own] = [(); 2].map(|()| rng.random_range(-0.05..0.05));
            state.set_mode(
                cell,
                mode,
                &shares.map(|(a, b)| flat * a + own * b).collect::<Vec<_>>(),
            );
        }
    }
    state
}

fn random_profile(
    discretization: &Discretization,
    rng: &mut TestRng,
    point: impl Fn(&mut TestRng) -> Vec<f64>,
) -> Profile {
    let (shape, layout) = (discretization.shape, Layout::ALL[rng.random_range(0..5) % 3]);
    let values: Vec<f64> = (0..shape.points(layout)).flat_map(|_| point(rng)).collect();
    Profile::new(discretization.path, shape, layout, values.len() / shape.points(layout), &values)
        .unwrap()
}

fn random_problem(discretization: &Discretization, rng: &mut TestRng) -> Problem {
    let Discretization { model, shape, path } = discretization;
    let mut problem = Problem::empty(discretization, [0.0, 1.0]).unwrap();
    let edges: Vec<f64> =
        (0..=shape.cells).map(|j| j as f64 + rng.random_range(0.0..0.6)).collect();
    (problem.mesh, problem.speed) =
        (Mesh::new(*path, crate::grid::Geometry::Slab, &edges).unwrap(), 1.7);
    let (medium, scalar) = (&mut problem.medium, |rng: &mut TestRng| vec![rng.random()]);
    medium.absorption = random_profile(discretization, rng, scalar);
    medium.scattering = random_profile(discretization, rng, scalar);
    medium.source = match rng.random_range(0..3) {
        0 => Some(random_profile(discretization, rng, scalar)),
        1 => Some(random_profile(discretization, rng, |rng| random_point(discretization, rng))),
        _ => None,
    };
    if rng.random_bool(0.4) {
        let fewest = if model.is_whole_range_kershaw() { shape.unknowns() } else { 1 };
        let terms = rng.random_range(fewest..=shape.unknowns()) as i32;
        medium.phase_function = Some(random_profile(discretization, rng, |rng| {
            let g: f64 = rng.random_range(-0.9..0.9);
            (0..terms).map(|l| g.powi(l)).collect()
        }));
    }
    if rng.random_bool(0.2) {
        medium.laplace_beltrami = Some(random_profile(discretization, rng, scalar));
    }
    for side in Side::BOTH {
        let boundary = match rng.random_range(0..4) {
            0 => Boundary::Reflective,
            1 => Boundary::Periodic,
            2 if !model.is_whole_range_kershaw() => {
                let beam = SideBeam { cosine: rng.random_range(0.1..1.0), density: 2.0 };
                let mut lit = OpenSide::new(model, side, Light::Beams(vec![beam]));
                lit.albedo = rng.random();
                Boundary::Open(lit)
            }
            _ => {
                let mut ghost = OpenSide::new(model, side, Light::Ghost);
                ghost.set_moments(model, &random_point(discretization, rng));
                Boundary::Open(ghost)
            }
        };
        problem.set_boundary(model, side, boundary);
    }
    problem
}

/// How far the operator's derivative and its forward-Euler stage are from the plain residual's.
fn largest_miss(discretization: &Discretization, rng: &mut TestRng) -> f64 {
    let (problem, state) = (random_problem(discretization, rng), random_state(discretization, rng));
    let [mut derivative, mut stepped] =
        [(); 2].map(|()| Distribution::zeroed(discretization).unwrap());
    let mut operator = DgOperator::new(discretization).unwrap();
    operator.closed(&problem, Some(&state), &mut derivative).differentiate(Terms::All);
    let stage = StageUpdate { duration: 0.25, terms: &[], implicit: None, gain: None };
    operator.closed(&problem, Some(&state), &mut stepped).take_stage(
        &stage,
        None,
        Ending::Unlimited,
    );

    let (plain, shape, mut miss) = (
        Residual { discretization, problem: &problem, state: &state },
        discretization.shape,
        0.0_f64,
    );
    // The ends of the slab and of its first tile.
    for cell in (0..shape.cells).filter(|cell| !(10..TILE_CELLS - 2).contains(cell)) {
        for mode in 0..shape.modes {
            let expected = plain.of(cell, mode);
            let steps = stepped.mode(cell, mode).zip(state.mode(cell, mode));
            for ((found, (after, before)), rate) in
                derivative.mode(cell, mode).zip(steps).zip(&expected)
            {
                let error = (found - rate).abs() + (after - before - 0.25 * rate).abs();
                miss = if error.is_nan() {
                    f64::INFINITY
                } else {
                    miss.max(error / (1.0 + expected.amax()))
                };
            }
        }
    }
    miss
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, ..seeded() })]

    #[test]
    fn the_kernels_give_the_plain_residual(
        (order, modes) in (1..=9_usize, 1..=7_usize),
        cells in prop_oneof![4 => 1..10_usize, 1 => TILE_CELLS..TILE_CELLS + 6],
        mut rng in Just(()).prop_perturb(|(), rng| rng),
    ) {
        for discretization in every_discretization(order, modes, cells) {
            for path in available_paths() {
                let miss = largest_miss(&discretization.with_path(path), &mut rng);
                prop_assert!(miss < 1e-11, "{:?} on {path:?}: {miss:e}", discretization.shape);
            }
        }
    }
}

#[test]
fn a_changed_state_is_closed_again() {
    let mut rng = TestRng::deterministic_rng(proptest::test_runner::RngAlgorithm::ChaCha);
    for discretization in every_discretization(3, 3, 5) {
        let problem = random_problem(&discretization, &mut rng);
        let [mut state, other] = [(); 2].map(|()| random_state(&discretization, &mut rng));
        let [mut used, mut fresh] = [(); 2].map(|()| DgOperator::new(&discretization).unwrap());
        used.limit(&problem, &mut state, 1.0);
        state.copy_from(&other);
        let [found, expected] = [&mut used, &mut fresh].map(|operator| {
            let mut rate = Distribution::zeroed(&discretization).unwrap();
            operator.closed(&problem, Some(&state), &mut rate).differentiate(Terms::Transport);
            rate.values().collect::<Vec<_>>()
        });
        assert_eq!(found, expected);
    }
}

/// Steep cells, of which many have a node outside; in some the mean is all but a beam.
fn rough_state(discretization: &Discretization, rng: &mut TestRng) -> Distribution {
    let mut state = random_state(discretization, rng);
    for cell in 0..discretization.shape.cells {
        if rng.random_bool(0.2) {
            let (directions, mut mean) =
                (&discretization.model.directions, random_point(discretization, rng));
            let faintness = 10_f64.powf(rng.random_range(-14.0..0.0));
            mean.iter_mut().for_each(|value| *value *= faintness);
            directions.add_beam(rng.random_range(-1.0..1.0), 1.0, &mut mean);
            state.set_mode(cell, 0, &mean);
        }
        for mode in 1..discretization.shape.modes {
            let (size, point) = (rng.random_range(-0.5..0.5), random_point(discretization, rng));
            state.set_mode(cell, mode, &point.iter().map(|value| size * value).collect::<Vec<_>>());
        }
    }
    state
}

/// A restart, a split slab and another vector path each suspect other cells.
#[test]
fn the_limiter_gives_the_same_bits_whichever_cells_it_suspects() {
    let mut rng = TestRng::deterministic_rng(proptest::test_runner::RngAlgorithm::ChaCha);
    for (order, modes) in (1..=8).flat_map(|order| [(order, 2), (order, 5)]) {
        let all = every_discretization(order, modes, TILE_CELLS + 70);
        for discretization in all.filter(|d| d.shape.closure == Closure::Kershaw) {
            let problem = Problem::empty(&discretization, [0.0, 1.0]).unwrap();
            let [mut earlier, rough] = [(); 2].map(|()| rough_state(&discretization, &mut rng));
            let [mut used, mut fresh] = [(); 2].map(|()| DgOperator::new(&discretization).unwrap());
            used.limit(&problem, &mut earlier, 1.3);
            let [found, expected] = [&mut used, &mut fresh].map(|operator| {
                let mut state = Distribution::zeroed(&discretization).unwrap();
                state.copy_from(&rough);
                let limited = operator.limit(&problem, &mut state, 1.3).limited;
                assert_eq!(operator.limit(&problem, &mut state, 1.3).limited, 0);
                (limited, state.values().collect::<Vec<_>>())
            });
            assert!(found.0 > 10 && found == expected, "{:?}", discretization.shape);
        }
    }
}
