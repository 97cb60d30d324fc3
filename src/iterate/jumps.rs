//! The jumps between what enters a cell and the cell's own polynomial, which say where to halve.

use std::sync::Mutex;

use super::readings::{DEEPEST, Gauge};
use crate::error::{Result, try_filled, try_vec};
use crate::linear::element::Element;
use crate::linear::{Expander, Slab, Solution};
use crate::os::sharing::{locked, share};

/// A beam that brings less than this share of a face's current makes no layer of its own.
const FAINT_BEAM: f64 = 1e-3;
/// A band's slowest direction has about this many times the density for its current.
const GRAZING: f64 = 10.0;

/// The largest of all groups, in one cell.
#[derive(Clone, Copy, Default)]
pub struct Jumps {
    /// At the left and the right face, relative to the solution there.
    pub sizes: [f64; 2],
    /// The cell's optical depth, along a slant beam if one enters it.
    pub depth: f64,
    /// In a sphere, its width over that of the layer which turning makes at each face.
    pub turning: [f64; 2],
    /// Whether the material or the source may change at each face, as it takes for a layer to form.
    pub at_change: [bool; 2],
    /// Whether a current at one of its faces is.
    pub is_negative: bool,
}

pub fn jumps(gauge: Gauge, solutions: &[Solution]) -> Result<Vec<Jumps>> {
    let Gauge { mesh, slabs, drives, pool, .. } = gauge;
    let beams = drives.iter().flat_map(|drive| &drive.beams).map(|beam| &beam.currents);
    let currents = solutions.iter().map(Solution::brightest).chain(beams.flatten().copied());
    let floor = (DEEPEST * currents.fold(0.0, |most, j| j.abs().max(most))).max(f64::MIN_POSITIVE);
    let (all, expander) =
        (Mutex::new(try_filled(mesh.cells(), Jumps::default())?), Expander::default());
    share(pool, solutions.iter().enumerate(), &|(group, solution)| {
        let (slab, drive) = (&slabs[group], &drives[group]);
        let whole = expander.expand(slab, drive, solution)?;
        let (solution, mut own) = (whole.as_ref().unwrap_or(solution), try_vec(mesh.cells())?);
        for (cell, part) in mesh.parts.iter().enumerate() {
            let depth = slab.widths[cell] * slab.rates.strongest(cell);
            let (sizes, is_negative) = match slab.modes {
                3 => jumps_of(3, slab, solution, cell, depth / part.share(), floor),
                k => jumps_of(k, slab, solution, cell, depth / part.share(), floor),
            };
            let at_change = [(0, cell.wrapping_sub(1)), (1, cell + 1)].map(|(face, other)| {
                // In a sphere, turning makes layers too.
                other >= mesh.cells()
                    || slab.shells.is_some()
                    || mesh.touches(*part)[face]
                        && (!drive.source.is_empty()
                            || slab.rates.of_cell(other)[0] != slab.rates.of_cell(cell)[0]
                            || slab.rates.of_cell(other)[1] != slab.rates.of_cell(cell)[1])
            });
            let mut jumps = Jumps { sizes, depth, at_change, is_negative, ..Jumps::default() };
            for beam in &drive.beams {
                let face = cell + usize::from(beam.mu < 0.0);
                let [rightward, leftward] = solution.crossing(face);
                if beam.currents[face] > FAINT_BEAM * (rightward.size + leftward.size) {
                    jumps.depth = jumps.depth.max(depth / beam.mu.abs());
                }
            }
            own.push(jumps);
        }
        for (all, own) in locked(&all).iter_mut().zip(own) {
            all.sizes = [0, 1].map(|face| own.sizes[face].max(all.sizes[face]));
            all.at_change = [0, 1].map(|face| all.at_change[face] | own.at_change[face]);
            all.is_negative |= own.is_negative;
            all.depth = all.depth.max(own.depth);
        }
        gauge.finish_with(group, whole)
    })?;
    let mut all = std::mem::take(&mut *locked(&all));
    if let Some(shells) = &slabs[0].shells {
        // The most grazing node turns away within about this share of the radius.
        let (directions, grazing) = (&slabs[0].directions, slabs[0].directions.unknowns() / 2);
        let layer = directions.nodes[grazing] * directions.weights[grazing];
        for (jumps, shell) in all.iter_mut().zip(&shells.cells) {
            let radii = [shell.inner, shell.outer()];
            jumps.turning = radii.map(|r| if r > 0.0 { shell.width / (layer * r) } else { 0.0 });
        }
    }
    Ok(all)
}

/// The jumps at a cell's left and right face, in all band moments that no closure enters. Each
/// counts against the current that goes its way, and against the density of a host's cell that is
/// `host_depth` thick, where grazing directions weigh more. Also says whether a current is negative.
#[inline(always)]
fn jumps_of(
    k: usize,
    slab: &Slab,
    solution: &Solution,
    cell: usize,
    host_depth: f64,
    floor: f64,
) -> ([f64; 2], bool) {
    let directions = &slab.directions;
    let (unknowns, count, element) = (directions.unknowns(), directions.order + 1, Element::of(k));
    let coefficients = solution.cell(cell);
    let ends = match slab.shells {
        None => [&element.values[0], &element.values[k]],
        Some(_) => [&slab.basis(cell).at_node(0), &slab.basis(cell).at_node(k)],
    };
    let density = solution.density(cell).size.max(floor);
    let faces = [solution.crossing(cell), solution.crossing(cell + 1)];
    // Where particles diffuse the solution is all but continuous, and a jump is one of the slope.
    let rates = slab.rates.of_cell(cell);
    let paths = (slab.widths[cell] * rates[1]).min((rates[1] / rates[0].abs()).sqrt());
    let hidden = 1.0 + 0.25 * paths.max(0.0);
    let (from_nodes, mut sizes) = (directions.from_nodes.as_slice(), [0.0; 2]);
    for (index, band) in directions.bands.iter().enumerate() {
        let (face, first) = (usize::from(band.mid < 0.0), index * count);
        let entering = &solution.currents[(cell + face) * unknowns + first..][..count];
        let mut moments = [0.0; 3];
        for i in 0..count {
            let modes = coefficients[(first + i) * k..][..k].iter();
            let own: f64 = modes.zip(ends[face]).map(|(mode, value)| mode * value).sum();
            let jump = entering[i] - directions.nodes[first + i].abs() * own;
            for m in 0..3.min(count - 1) {
                moments[m] += jump * from_nodes[i * count + m];
            }
        }
        let current = faces[0][face].size.max(faces[1][face].size).max(1e-3 * density);
        let weight = 1.0 / current + GRAZING / ((band.mid.abs() + host_depth) * density);
        sizes[face] += moments.iter().fold(0.0, |most, moment| moment.abs().max(most)) * weight;
    }
    let is_negative = faces.as_flattened().iter().any(|current| current.value < -floor);
    (sizes.map(|size| hidden * size), is_negative)
}
