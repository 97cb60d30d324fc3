//! The importance of beams that are followed exactly, and so lie along none of the nodes.
//!
//! A particle of a beam is worth what it and the particles that it scatters will still count. A
//! larger total removes, in each cell, a share of all that the beam has yet to yield.

use super::subdivision::Subdivision;
use super::weighing::Weighing;
use crate::error::{Result, try_filled};
use crate::linear::adding::isotropic_currents;
use crate::linear::dense::dot;
use crate::linear::{Edge, Sides, Slab, Uncollided};
use crate::materials::{Sensitivities, add_multiple};

pub struct FollowedBeam {
    beam: Uncollided,
    group: usize,
    /// `[cell][mode]`: the weighted importance of a source in its direction, at the nodes.
    at_nodes: Vec<f64>,
    /// That of what the far side returns, unless it is a mirror.
    returned: Option<f64>,
    is_reflection: bool,
}

impl FollowedBeam {
    /// `importances` is weighted, and `at_side` gives that of an inflow.
    pub fn new(
        beam: Uncollided,
        group: usize,
        slab: &Slab,
        importances: &[f64],
        at_side: &dyn Fn(&[f64]) -> f64,
    ) -> Result<Self> {
        let Sides::Apart(edges) = slab.sides else { unreachable!("a periodic slab has no beams") };
        let (k, far, half) = (slab.modes, usize::from(beam.mu > 0.0), beam.shape.len() / 2);
        let mut at_nodes = try_filled(slab.cells() * k, 0.0)?;
        for (sums, cell) in at_nodes.chunks_exact_mut(k).zip(importances.chunks_exact(slab.depth()))
        {
            cell.chunks_exact(k)
                .zip(&beam.shape)
                .for_each(|(modes, &share)| add_multiple(sums, share, modes));
        }
        let mut returned = None;
        if let Edge::Open { albedo } = edges[far] {
            let (first, mut inflow) = ((1 - far) * half, try_filled(2 * half, 0.0)?);
            let current = albedo * beam.currents[far * slab.cells()];
            add_multiple(
                &mut inflow[first..],
                current,
                &isotropic_currents(&slab.directions, first)[..half],
            );
            returned = Some(at_side(&inflow));
        }
        Ok(Self { beam, group, at_nodes, returned, is_reflection: edges[1 - far] == Edge::Mirror })
    }

    /// Writes what a unit of each of its modes in a `cell` yields by scattering and fission.
    fn write_yields(&self, all: &Sensitivities, cell: usize, material: usize, yields: &mut [f64]) {
        let (collisions, first) = (all.media.collisions(material), cell * yields.len());
        yields.fill(0.0);
        for (to, importance) in all.importances.iter().enumerate() {
            for (order, component) in self.beam.components.iter().enumerate().take(all.orders) {
                let mut sigma = collisions.transfer(order, self.group, to);
                if order == 0 {
                    let terms = all.media.materials[material].fission.iter();
                    sigma +=
                        terms.map(|term| term.nu_sigma_f[self.group] * term.chi[to]).sum::<f64>();
                }
                add_multiple(
                    yields,
                    sigma * component,
                    &importance[order * all.regions.len() + first..],
                );
            }
        }
        // The beam keeps the forward peak that the last order stands for.
        let peak = collisions.transfer(all.unknowns - 1, self.group, self.group);
        add_multiple(yields, -peak, &self.at_nodes[first..]);
    }
}

/// The weighted `yields` of a Legendre series times x, which runs from -1 to 1.
fn first_moment(modes: &[f64], yields: &[f64]) -> f64 {
    let terms = (1..modes.len()).map(|i| {
        let n = i as f64;
        n * (modes[i - 1] * yields[i] / (2.0 * n - 1.0)
            + modes[i] * yields[i - 1] / (2.0 * n + 1.0))
    });
    terms.sum()
}

impl Weighing<'_, '_> {
    /// Adds the `beams` to the overlaps of `all`, and returns the importance of those that enter.
    pub fn weigh_beams(
        self,
        beams: &[FollowedBeam],
        mesh: &Subdivision,
        all: &mut Sensitivities,
    ) -> Result<f64> {
        let (k, hosts, groups) = (mesh.modes, mesh.hosts(), self.worths.len());
        let widths = mesh.widths(&self.problem.slabs[0].widths)?;
        let (mut fed, mut to_come, mut yields) = (0.0, 0.0, try_filled(k, 0.0)?);
        // A reflection follows the beam that it comes from.
        for followed in beams.iter().rev() {
            let (FollowedBeam { beam, group, .. }, speed) =
                (followed, self.problem.groups.speeds[followed.group]);
            to_come = followed.returned.unwrap_or(to_come);
            for step in 0..mesh.cells() {
                let cell = if beam.mu > 0.0 { mesh.cells() - 1 - step } else { step };
                let (host, modes) = (mesh.parts[cell].host, &beam.densities[cell * k..][..k]);
                let material = all.media.filling.of_cells[host];
                followed.write_yields(all, cell, material, &mut yields);
                yields[0] += self.response[group * hosts + host] * widths[cell];
                let (here, tilt) = (dot(modes, &yields), first_moment(modes, &yields));
                let mean = to_come + 0.5 * (here + beam.mu.signum() * tilt);
                let collided = speed * widths[cell] / beam.mu.abs() * mean;
                all.collided[material * groups + group] += collided;
                all.spared[material * groups + group] +=
                    collided - speed * dot(modes, &followed.at_nodes[cell * k..][..k]);
                to_come += here;
            }
            fed += if followed.is_reflection { 0.0 } else { speed * to_come };
        }
        Ok(fed)
    }
}
