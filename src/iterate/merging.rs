//! The host's cells merged into fewer, and the way back to them.

use std::ops::Range;
use std::sync::Arc;

use super::overlaps::{Projection, add_projected, projection, projection_of_shells};
use super::problem::{Feed, HostProblem};
use super::subdivision::Subdivision;
use crate::error::{Result, try_copy, try_filled, try_vec};
use crate::grid::{Shell, Shells};
use crate::linear::{Groups, Rates, Slab};
use crate::materials::{Coupling, Filling, Media};
use crate::os::sharing::for_groups;

/// A draft pays if it has at most one cell for this many of the host's.
const LEAST_SAVING: usize = 3;
/// No merged cell takes more than one in this many of the cells in a run of one material.
const LEAST_IN_RUN: usize = 6;
/// Thinner layers are left to the refinement of the host's own cells.
const MOST_HALVINGS: usize = 20;

/// The host's cells, merged within each run of one material.
pub struct Merging {
    /// The host's cells in each merged one.
    members: Vec<Range<usize>>,
    /// Where each of the host's cells lies in its merged one, within [0,1].
    places: Vec<Range<f64>>,
    widths: Vec<f64>,
    /// The merged cells of a sphere.
    shells: Option<Arc<Shells>>,
    media: Media,
}

/// The merged cells double in size away from both ends of a `run`, where the layers are.
fn merge_run(run: Range<usize>, members: &mut Vec<Range<usize>>) {
    let most = run.len().div_ceil(LEAST_IN_RUN);
    let doublings = most.next_power_of_two().ilog2();
    let middle = run.len() - 2 * ((1 << doublings) - 1);
    let (count, rising) = (middle.div_ceil(most), (0..doublings).map(|power| 1 << power));
    let even = (0..count).map(|i| middle * (i + 1) / count - middle * i / count);
    let mut start = run.start;
    for size in rising.clone().chain(even).chain(rising.rev()) {
        members.push(start..start + size);
        start += size;
    }
}

impl Merging {
    /// `None` unless the groups are iterated, and on cells that are worth merging.
    pub fn of(problem: &HostProblem) -> Result<Option<Self>> {
        let (Coupling { media, survey }, host) = (problem.groups.coupling, &problem.slabs[0]);
        if survey.iterated.is_empty() {
            return Ok(None);
        }
        let (mut members, mut start) = (try_vec(host.cells())?, 0);
        for run in media.filling.of_cells.chunk_by(|one, other| one == other) {
            merge_run(start..start + run.len(), &mut members);
            start += run.len();
        }
        if LEAST_SAVING * members.len() > host.cells() {
            return Ok(None);
        }
        let (mut places, mut widths) = (try_vec(host.cells())?, try_vec(members.len())?);
        for cells in &members {
            let (whole, mut before) = (host.widths[cells.clone()].iter().sum::<f64>(), 0.0);
            for width in &host.widths[cells.clone()] {
                places.push(before / whole..(before + width) / whole);
                before += width;
            }
            widths.push(whole);
        }
        let merged = |hosts: &Shells| {
            let inners = members.iter().map(|cells| hosts.cells[cells.start].inner);
            Shells::new(&mut inners.zip(&widths).map(|(inner, &width)| Shell { inner, width }))
        };
        let shells = host.shells.as_deref().map(merged).transpose()?;
        let materials = members.iter().map(|cells| media.filling.of_cells[cells.start] as i64);
        let filling = Filling::new(materials, media.materials.len())?;
        Ok(Some(Self {
            members,
            places,
            widths,
            shells,
            media: Media { filling, ..media.try_clone()? },
        }))
    }

    /// The host's `problem` on the merged cells, with the linear closure.
    pub fn problem<'a>(&'a self, problem: &HostProblem<'a>) -> Result<HostProblem<'a>> {
        let modes = problem.slabs[0].modes;
        let slabs = for_groups(problem.slabs.len(), |group| {
            let host = &problem.slabs[group];
            let mut values = try_vec(self.members.len() * host.rates.of_cell(0).len())?;
            values.extend(self.members.iter().flat_map(|cells| host.rates.of_cell(cells.start)));
            let (directions, widths) = (host.directions.clone(), try_copy(&self.widths)?);
            Ok(Slab {
                directions,
                widths,
                shells: self.shells.clone(),
                rates: Rates { values, ..host.rates },
                ..*host
            })
        })?;
        let hosts = self.spans_of_hosts(&Subdivision::whole(&problem.slabs[0], modes)?)?;
        let merged = spans_of_merged(&Subdivision::whole(&slabs[0], modes)?)?;
        let onto_merged = Carrier::new(&hosts, &merged, [modes; 2], self.shells.as_deref())?;
        let feeds = for_groups(problem.feeds.len(), |group| {
            let Feed { source, inflow, beams, is_directed } = &problem.feeds[group];
            let (inflow, beams) = (try_copy(inflow)?, try_copy(beams)?);
            Ok(Feed {
                source: onto_merged.carry(source)?,
                inflow,
                beams,
                is_directed: *is_directed,
            })
        })?;
        let coupling = Coupling { media: &self.media, ..problem.groups.coupling };
        let groups = Groups { coupling, ..problem.groups };
        Ok(HostProblem { groups, slabs, feeds, kershaw: false, removals: problem.removals })
    }

    /// The host's cells, halved wherever they are coarser than the `wanted` parts of merged cells.
    pub fn first_mesh(&self, wanted: &Subdivision, hosts: &Subdivision) -> Result<Subdivision> {
        let (wanted, mut mesh) = (spans_of_merged(wanted)?, hosts.undivided(hosts.modes)?);
        for _ in 0..MOST_HALVINGS {
            let (spans, mut levels) =
                (self.spans_of_hosts(&mesh)?, try_filled(mesh.cells(), [0; 2])?);
            for (old, new, both) in overlaps(&wanted, &spans) {
                let length = wanted[old].length();
                if spans[new].length() > 1.3 * length && both.length() > 0.5 * length {
                    levels[new] = [1; 2];
                }
            }
            if !levels.contains(&[1; 2]) {
                break;
            }
            mesh = mesh.graded(levels.iter().copied())?;
        }
        Ok(mesh)
    }

    /// From a subdivision of the merged cells to one of the host's.
    pub fn carrier(&self, draft: &Subdivision, mesh: &Subdivision) -> Result<Carrier> {
        let (olds, news) = (&spans_of_merged(draft)?, &self.spans_of_hosts(mesh)?);
        Carrier::new(olds, news, [draft.modes, mesh.modes], self.shells.as_deref())
    }

    fn spans_of_hosts(&self, mesh: &Subdivision) -> Result<Vec<Span>> {
        let mut spans = spans_of_merged(mesh)?;
        for span in &mut spans {
            let Range { start, end } = self.places[span.cell];
            span.ends = span.ends.map(|share| (1.0 - share) * start + share * end);
            span.cell = self.members.partition_point(|cells| cells.end <= span.cell);
        }
        Ok(spans)
    }
}

/// A stretch of a merged cell, within [0,1].
#[derive(Clone, Copy)]
struct Span {
    cell: usize,
    ends: [f64; 2],
}

impl Span {
    fn length(self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    /// Where `x` of a span `inside` it lies; both are in [-1,1].
    fn position(self, inside: Span, x: f64) -> f64 {
        (2.0 * (inside.ends[0] - self.ends[0]) + (1.0 + x) * inside.length()) / self.length() - 1.0
    }
}

fn spans_of_merged(mesh: &Subdivision) -> Result<Vec<Span>> {
    let mut spans = try_vec(mesh.cells())?;
    spans.extend(mesh.parts.iter().map(|part| Span {
        cell: part.host,
        ends: [-1.0, 1.0].map(|x| 0.5 + 0.5 * part.position(0, x)),
    }));
    Ok(spans)
}

/// Each old and new span that overlap, by their numbers, with what they share.
fn overlaps(olds: &[Span], news: &[Span]) -> impl Iterator<Item = (usize, usize, Span)> {
    let (mut old, mut new) = (0, 0);
    std::iter::from_fn(move || {
        let (from, to) = (olds.get(old)?, news.get(new)?);
        let ends = [from.ends[0].max(to.ends[0]), from.ends[1].min(to.ends[1])];
        let is_shared = from.cell == to.cell && ends[0] < ends[1];
        let overlap = is_shared.then_some((old, new, Span { ends, ..*to }));
        let ends_first = (from.cell, from.ends[1]) <= (to.cell, to.ends[1]);
        *if ends_first { &mut old } else { &mut new } += 1;
        Some(overlap)
    })
    .flatten()
}

/// Projects between two meshes of the merged cells, whose faces need not agree.
pub struct Carrier {
    overlaps: Vec<Overlap>,
    /// Of the old mesh and of the new.
    cells: [usize; 2],
    modes: [usize; 2],
}

struct Overlap {
    old: usize,
    new: usize,
    matrix: Projection,
}

impl Carrier {
    fn new(
        olds: &[Span],
        news: &[Span],
        modes: [usize; 2],
        shells: Option<&Shells>,
    ) -> Result<Self> {
        let mut all = try_vec(olds.len() + news.len())?;
        all.extend(overlaps(olds, news).map(|(old, new, both)| {
            let (spans, share) = ([olds[old], news[new]], both.length() / news[new].length());
            let positions = |x| spans.map(|span| span.position(both, x));
            let matrix = match shells.map(|merged| merged.cells[both.cell]) {
                None => projection(modes[0], modes[1], share, positions),
                Some(merged) => {
                    let parts = spans.map(|span| merged.part(span.ends[0], span.length()));
                    projection_of_shells(modes, parts, share, &positions)
                }
            };
            Overlap { old, new, matrix }
        }));
        Ok(Self { overlaps: all, cells: [olds.len(), news.len()], modes })
    }

    /// Of `[cell][row][mode]`. An empty array stays so.
    pub fn carry(&self, values: &[f64]) -> Result<Vec<f64>> {
        let [old_k, k] = self.modes;
        let rows = values.len() / (self.cells[0] * old_k);
        let mut result = try_filled(self.cells[1] * rows * k, 0.0)?;
        for Overlap { old, new, matrix } in &self.overlaps {
            let given = &values[old * rows * old_k..][..rows * old_k];
            let sums = &mut result[new * rows * k..][..rows * k];
            match self.modes {
                [3, 3] => add_projected(3, 3, matrix, given, sums),
                _ => add_projected(k, old_k, matrix, given, sums),
            }
        }
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_cells_fill_their_run() {
        for len in 1..300 {
            let mut members = Vec::new();
            merge_run(5..5 + len, &mut members);
            assert!(members.iter().flat_map(Range::clone).eq(5..5 + len));
            assert!(members.iter().all(|cells| !cells.is_empty()) && members.len() <= 20);
        }
    }

    #[test]
    fn a_line_is_carried_across_faces_that_do_not_agree() {
        let spans = |face| [[0.0, face], [face, 1.0]].map(|ends| Span { cell: 0, ends });
        let line = |face: f64| [0.5 * face, 0.5 * face, 0.5 + 0.5 * face, 0.5 - 0.5 * face];
        let carried =
            Carrier::new(&spans(0.5), &spans(0.3), [2; 2], None).unwrap().carry(&line(0.5));
        assert!(carried.unwrap().iter().zip(line(0.3)).all(|(a, b)| (a - b).abs() < 1e-15));
    }
}
