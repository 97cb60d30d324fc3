//! The paper's four problems.

use std::f64::consts::PI;

use super::{Boundary, Light, OpenSide, Problem, Side};
use crate::error::{Result, try_vec};
use crate::grid::{Discretization, Distribution, Layout, MAX_MODES, Mesh, Profile, Shape};
use crate::moments::directions::Directions;
use crate::moments::polynomials::{gauss, legendre};
use crate::simd::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    PlaneSource,
    SourceBeam,
    Manufactured,
    LimiterTest,
}

/// The density of the paper's stand-in for a vacuum, psi = 0.5e-8.
const NEAR_VACUUM: f64 = 1e-8;
const PULSE_SIGMA: f64 = 3.2e-4;
/// How far the limiter test's curve stays from the boundary.
const GAMMA: f64 = 1e-3;

/// The bands' moments.
type Moments = Vec<f64>;
type Envelope = fn(f64) -> f64;

fn isotropic(directions: &Directions, density: f64) -> Moments {
    directions.isotropic.iter().map(|moment| moment * density).collect()
}

impl Case {
    pub fn problem(self, discretization: &Discretization) -> Result<Problem> {
        let &Discretization { ref model, shape, path } = discretization;
        let ends = match self {
            Case::PlaneSource => [-1.2, 1.2],
            Case::SourceBeam => [0.0, 3.0],
            Case::Manufactured => [-PI, PI],
            Case::LimiterTest => [-1.0, 1.0],
        };
        let mut problem = Problem::empty(discretization, ends)?;
        let ghost = |side, point: &[f64]| {
            let mut ghost = OpenSide::new(model, side, Light::Ghost);
            ghost.set_moments(model, point);
            Boundary::Open(ghost)
        };
        let (mesh, medium) = (&problem.mesh, &mut problem.medium);
        match self {
            Case::PlaneSource => {
                medium.scattering.fill(&[1.0]);
                problem.boundaries = Side::BOTH.map(|side| ghost(side, &[NEAR_VACUUM]));
            }
            Case::SourceBeam => {
                let layers = |layers| layered(path, shape, mesh, layers);
                medium.absorption = layers(&[CaseLayer { from: 0.0, to: 2.0, value: 1.0 }])?;
                medium.scattering = layers(&[
                    CaseLayer { from: 1.0, to: 2.0, value: 2.0 },
                    CaseLayer { from: 2.0, to: 3.0, value: 10.0 },
                ])?;
                // Q = 1 is per unit mu.
                medium.source = Some(layers(&[CaseLayer { from: 1.0, to: 1.5, value: 2.0 }])?);
                problem.boundaries = [
                    ghost(Side::Left, &narrow_beam(&model.directions)),
                    ghost(Side::Right, &[NEAR_VACUUM]),
                ];
                problem.tvb = if shape.modes >= 5 { 5.0 } else { 20.0 };
            }
            Case::Manufactured | Case::LimiterTest => {
                problem.boundaries = [Boundary::Periodic, Boundary::Periodic]
            }
        }
        Ok(problem)
    }

    /// The initial state is the sum of these fixed vectors, each times its function of z.
    fn initial_parts(self, directions: &Directions) -> Vec<(Moments, Envelope)> {
        let isotropic = |density| isotropic(directions, density);
        let mixed_beam = |mu: f64, density: f64, isotropy: f64| {
            let mut c = isotropic(isotropy * density);
            directions.add_beam(mu, (1.0 - isotropy) * density, &mut c);
            c
        };
        match self {
            Case::PlaneSource => vec![(isotropic(1.0), |z| {
                NEAR_VACUUM + (-z * z / (4.0 * PULSE_SIGMA)).exp() / (PI * PULSE_SIGMA).sqrt()
            })],
            Case::SourceBeam => vec![(isotropic(1.0), |_| NEAR_VACUUM)],
            Case::Manufactured => vec![(mixed_beam(1.0, 1.0, 0.0), |z| 2.0 + z.sin())],
            Case::LimiterTest => vec![
                (mixed_beam(1.0, 1.0, GAMMA), |z| (0.5 * PI * z).sin().powi(2)),
                (mixed_beam(-1.0, 1e-8, GAMMA), |z| (0.5 * PI * z).cos().powi(2)),
            ],
        }
    }

    /// Writes the L2 projection of the initial state.
    pub fn project_initial_state(
        self,
        Discretization { model, shape, .. }: &Discretization,
        mesh: &Mesh,
        state: &mut Distribution,
    ) {
        state.data_mut().fill(0.0);
        let mut parts = self.initial_parts(&model.directions);
        parts.iter_mut().for_each(|part| model.store(&mut part.0));
        let rule = gauss::<12>();
        for cell in 0..shape.cells {
            let modes: Vec<_> =
                parts.iter().map(|part| project(part.1, &rule, mesh, cell, shape.modes)).collect();
            state.set_polynomials(cell, |j| {
                std::array::from_fn(|i| {
                    parts
                        .iter()
                        .zip(&modes)
                        .fold(0.0, |sum, (part, modes)| sum + part.0[j] * modes[i])
                })
            });
        }
    }
}

/// Each node with its weight.
type GaussRule = [(f64, f64)];

/// The first `k` Legendre modes of `function` in a cell.
fn project(
    function: Envelope,
    rule: &GaussRule,
    mesh: &Mesh,
    cell: usize,
    k: usize,
) -> [f64; MAX_MODES] {
    // The plane source's pulse may be far narrower than a cell.
    let pieces = (mesh.width(cell) / PULSE_SIGMA.sqrt()).ceil();
    let (centre, mut modes) = (function(mesh.position(cell, 0.0)), [0.0; MAX_MODES]);
    for piece in 0..pieces as usize {
        for (x, weight) in rule {
            let x = (2.0 * piece as f64 + 1.0 + x) / pieces - 1.0;
            // Without its value at the centre, a constant projects exactly.
            let share = (function(mesh.position(cell, x)) - centre) * weight / pieces;
            for i in 0..k {
                modes[i] += (2 * i + 1) as f64 * share * legendre(i, x).0;
            }
        }
    }
    modes[0] += centre;
    modes
}

struct CaseLayer {
    from: f64,
    to: f64,
    value: f64,
}

/// The cell averages of the `layers`, so that totals are right on any mesh.
fn layered(path: Path, shape: Shape, mesh: &Mesh, layers: &[CaseLayer]) -> Result<Profile> {
    let mut averages = try_vec(shape.cells)?;
    averages.extend(mesh.edges().windows(2).map(|cell| {
        let share = |&CaseLayer { from, to, value }: &CaseLayer| {
            value * (cell[1].min(to) - cell[0].max(from)).max(0.0) / (cell[1] - cell[0])
        };
        layers.iter().map(share).sum::<f64>()
    }));
    Profile::new(path, shape, Layout::Cells, 1, &averages)
}

/// The moments of exp(-1e5 (mu - 1)^2) at unit density.
fn narrow_beam(directions: &Directions) -> Moments {
    const PIECES: usize = 16;
    // The integrand is below 1e-27 further from mu = 1.
    const REACH: f64 = 0.025;
    let mut c = vec![0.0; directions.unknowns()];
    for piece in 0..PIECES {
        for (x, weight) in gauss::<12>() {
            let offset = REACH * (piece as f64 + 0.5 + 0.5 * x) / PIECES as f64;
            directions.add_beam(1.0 - offset, weight * (-1e5 * offset * offset).exp(), &mut c);
        }
    }
    let density: f64 = c.iter().step_by(directions.order + 1).sum();
    c.iter().map(|moment| moment / density).collect()
}
