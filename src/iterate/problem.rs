//! A steady problem as the host has posed it, and the same on a subdivision.

use super::subdivision::Subdivision;
use crate::error::{Result, try_copy, try_filled};
use crate::linear::{Beam, Drive, Groups, Slab, Uncollided, content};
use crate::materials::Coupling;
use crate::os::sharing::{for_groups, in_group};

/// What the host sends into one group, at unit speed.
#[derive(Default)]
pub struct Feed {
    /// As `Slab` describes them; either may be empty.
    pub source: Vec<f64>,
    pub inflow: Vec<f64>,
    /// They enter besides the inflow.
    pub beams: Vec<Beam>,
    /// Whether the source or the inflow may hold a beam too.
    pub is_directed: bool,
}

/// All groups, on the host's cells.
pub struct HostProblem<'a> {
    pub groups: Groups<'a>,
    pub slabs: Vec<Slab>,
    /// One for each group, or none at all.
    pub feeds: Vec<Feed>,
    /// Kershaw's closure, or else the linear one.
    pub kershaw: bool,
    /// What an implicit stage has added to each group's rates, or empty.
    pub removals: &'a [f64],
}

impl Feed {
    /// The particles that it brings in unit time.
    pub fn strength(&self, slab: &Slab) -> f64 {
        let emitted = if self.source.is_empty() { 0.0 } else { content(slab, &self.source) };
        let [left, right] = self.entering();
        emitted + (left * slab.area(0) + right * slab.area(slab.cells()))
    }

    /// The currents that enter on the left and on the right.
    pub fn entering(&self) -> [f64; 2] {
        let (from_right, from_left) = self.inflow.split_at(self.inflow.len() / 2);
        let mut currents = [from_left, from_right].map(|light| light.iter().sum::<f64>());
        self.beams.iter().for_each(|beam| currents[usize::from(beam.mu < 0.0)] += beam.current);
        currents
    }

    /// With its beams followed through the `slab`, but not what they scatter.
    pub fn drive(&self, slab: &Slab, source: Vec<f64>) -> Result<Drive> {
        let mut inflow = try_copy(&self.inflow)?;
        inflow.resize(slab.directions.unknowns(), 0.0);
        let beams = Uncollided::follow_all(slab, &self.beams, &mut inflow)?;
        Ok(Drive { source, inflow, beams })
    }
}

impl<'a> HostProblem<'a> {
    /// The particles that sources and inflows bring in unit time.
    pub fn feed(&self) -> f64 {
        let strengths = self.feeds.iter().zip(&self.slabs).map(|(feed, slab)| feed.strength(slab));
        strengths.zip(self.groups.speeds).map(|(strength, speed)| speed * strength).sum()
    }

    /// The same slab with other materials, and nothing fed.
    pub fn with_coupling<'b>(&self, coupling: Coupling<'b>) -> Result<HostProblem<'b>>
    where
        'a: 'b,
    {
        let slabs = for_groups(self.slabs.len(), |group| {
            let removal = self.removals.get(group).copied().unwrap_or(0.0);
            self.slabs[group].of_group(coupling, group, removal)
        })?;
        let groups = Groups { coupling, ..self.groups };
        let mut problem = HostProblem { groups, slabs, feeds: Vec::new(), ..*self };
        problem.drain_unreached();
        Ok(problem)
    }

    /// Refuses a group that keeps its particles for ever, unless it never gets any.
    pub fn check_drained(&mut self) -> Result<()> {
        let coupling = self.groups.coupling;
        if self.slabs.iter().all(Slab::is_drained) {
            return Ok(());
        }
        if !coupling.is_system() {
            return self.slabs[0].check_drained(self.feed() > 0.0);
        }
        let mut reached = try_filled(self.slabs.len(), false)?;
        for (group, feed) in self.feeds.iter().enumerate() {
            reached[group] = feed.strength(&self.slabs[group]) > 0.0;
        }
        if self.feeds.is_empty() {
            coupling.media.mark_births(&mut reached);
        }
        coupling.media.spread(&mut reached);
        for (group, slab) in self.slabs.iter().enumerate().filter(|(group, _)| reached[*group]) {
            slab.check_drained(true).map_err(in_group(group))?;
        }
        self.drain_unreached();
        Ok(())
    }

    /// Any absorption gives a group that nothing reaches its one solution, 0.
    fn drain_unreached(&mut self) {
        for slab in self.slabs.iter_mut().filter(|slab| !slab.is_drained()) {
            let rate = 1.0 / slab.widths.iter().sum::<f64>();
            slab.rates.values.iter_mut().for_each(|value| *value += rate);
        }
    }

    /// What drives each group's slab on a `mesh`.
    pub fn drives_on(&self, mesh: &Subdivision, slabs: &[Slab]) -> Result<Vec<Drive>> {
        let whole = Subdivision::whole(&self.slabs[0], self.slabs[0].modes)?;
        for_groups(slabs.len(), |group| {
            let (Some(feed), slab) = (self.feeds.get(group), &slabs[group]) else {
                return Ok(Drive::default());
            };
            let mut drive = feed.drive(slab, mesh.project(&whole, &feed.source)?)?;
            if drive.source.is_empty() && !drive.beams.is_empty() {
                drive.source = try_filled(slab.cells() * slab.depth(), 0.0)?;
            }
            drive.beams.iter().for_each(|beam| beam.add_scattered(slab, &mut drive.source));
            Ok(drive)
        })
    }
}
