//! The fundamental mode with its k, and telling a supercritical system from a steady one.
//!
//! Only the fundamental mode has fission that is positive everywhere, and only a subcritical system
//! has such a steady state. So a solution proves itself by its sign, wherever that can be seen.

use super::System;
use super::steady::{Problems, Sought};
use crate::error::{Error, Kind, Result, ensure, try_filled};
use crate::iterate::{Converged, DEEPEST, check_tolerance};
use crate::materials::Media;
use crate::os::environment::flushing;

/// The tolerance of the k that explains why there is no steady state.
const DIAGNOSIS: f64 = 1e-5;
/// If fission makes more than this of each particle that comes in, only rounding has bounded it.
const RUNAWAY: f64 = 1e9;
/// Below this share of the largest, a flux has no sure sign.
const FAINTEST: f64 = 1e4 * DEEPEST;

struct Signs {
    /// For each of the host's cells, whether it has fission that is not surely positive all over.
    doubtful: Vec<bool>,
    /// Whether the flux is negative in earnest. Negative data can make a small part of it so.
    negative: bool,
    /// What fission makes in the whole slab.
    produced: f64,
}

impl Signs {
    fn of(media: &Media, problems: &Problems, solved: &Converged) -> Result<Self> {
        let Converged { mesh, slabs, solutions, .. } = solved;
        let fluxes = |cell: usize| {
            solutions.iter().zip(&problems.speeds).map(move |(own, v)| v * own.density(cell).value)
        };
        let peak = (0..mesh.cells()).flat_map(fluxes).fold(0.0, |most, flux| flux.abs().max(most));
        let mut doubtful = try_filled(media.filling.of_cells.len(), false)?;
        let (mut net, mut gross, mut produced) = (0.0, 0.0, 0.0);
        for (cell, (part, width)) in mesh.parts.iter().zip(&slabs[0].widths).enumerate() {
            net += width * fluxes(cell).sum::<f64>();
            gross += width * fluxes(cell).map(f64::abs).sum::<f64>();
            if let Some(fission) = &media.materials[media.filling.of_cells[part.host]].fission {
                let made: f64 = fluxes(cell).zip(&fission.nu_sigma_f).map(|(a, b)| a * b).sum();
                let faint = FAINTEST * peak * fission.nu_sigma_f.iter().sum::<f64>();
                doubtful[part.host] |= made <= faint;
                produced += width * made;
            }
        }
        let negative = net < gross * if problems.survey.signed { 0.5 } else { 0.999 };
        Ok(Self { doubtful, negative, produced })
    }
}

impl System {
    /// Returns k.
    pub fn solve_criticality(&mut self, tolerance: f64) -> Result<f64> {
        self.first().check_direct("a criticality solve")?;
        check_tolerance(tolerance)?;
        ensure!(
            self.media.has_fission(),
            Value,
            "there is no fission in any cell, so there is no k; see kershaw_system_set_fission"
        );
        flushing(|| {
            let (problems, mut passes) = (self.pose()?, 0);
            let mode = self.find_mode(&problems, tolerance, &mut passes)?;
            // The last resort may miss the tolerance, and this call has no other way to say so.
            ensure!(
                mode.error <= tolerance,
                NotConverged,
                "Kershaw's closure would not settle: k is about {:?}, but the mode may be off by \
                 {:e}; take a wider tolerance, or the linear closure",
                mode.number,
                mode.error
            );
            self.adopt(&problems, &mode, passes, &[]).map(|()| mode.number)
        })
    }

    /// Where parts of the slab are all but separate, an iteration can settle on the mode of one
    /// that is not the most reactive. It then starts again from the one that is.
    fn find_mode(
        &self,
        problems: &Problems,
        tolerance: f64,
        passes: &mut u64,
    ) -> Result<Converged> {
        let media = &self.media;
        let mut best = self.converge((media, problems), (Sought::Mode, tolerance), passes)?;
        let Signs { doubtful, mut negative, .. } = Signs::of(media, problems, &best)?;
        let k = if negative { 0.0 } else { best.number };
        if let Some(cells) = self.find_rival(problems, (doubtful, k), tolerance, passes)? {
            best =
                self.converge((media, problems), (Sought::ModeFrom(&cells), tolerance), passes)?;
            negative = Signs::of(media, problems, &best)?.negative;
        }
        ensure!(
            best.number > 0.0 && !negative,
            NotConverged,
            "no k with a positive flux was found, only {:?}; {}",
            best.number,
            match problems.survey.multiplies {
                true => "the scattering alone may make particles faster than they are lost",
                false => "parts of the slab may be too weakly coupled, so solve them apart",
            }
        );
        Ok(best)
    }

    /// The part of the `doubtful` cells that by itself has the largest k, if that is above `k`.
    fn find_rival(
        &self,
        problems: &Problems,
        (mut doubtful, mut k): (Vec<bool>, f64),
        tolerance: f64,
        passes: &mut u64,
    ) -> Result<Option<Vec<bool>>> {
        let mut rival = None;
        while doubtful.contains(&true) {
            let media = self.media.with_fission_only_in(&doubtful)?;
            let mode = match self.converge((&media, problems), (Sought::Mode, tolerance), passes) {
                // There is no chain of fissions in these cells.
                Err(Error { kind: Kind::Value, .. }) => break,
                mode => mode?,
            };
            let still = Signs::of(&media, problems, &mode)?.doubtful;
            if still == doubtful {
                return Ok(if mode.number > k { Some(doubtful) } else { rival });
            }
            if mode.number > k {
                doubtful.iter_mut().zip(&still).for_each(|(cell, still)| *cell &= !still);
                (k, rival) = (mode.number, Some(doubtful));
            }
            doubtful = still;
        }
        Ok(rival)
    }

    /// Judges the `outcome` of a steady solve.
    pub(super) fn check_subcritical(
        &self,
        problems: &Problems,
        outcome: &Result<Converged>,
        passes: &mut u64,
    ) -> Result<()> {
        let survey = &problems.survey;
        let (mut doubtful, mut negative) = (true, false);
        match outcome {
            _ if !((survey.fission || survey.multiplies) && problems.feed() > 0.0) => return Ok(()),
            Ok(steady) => {
                let signs = Signs::of(&self.media, problems, steady)?;
                let runs_away = signs.produced > RUNAWAY * problems.feed();
                (doubtful, negative) =
                    (runs_away || signs.doubtful.contains(&true), signs.negative);
            }
            Err(Error { kind: Kind::NotConverged | Kind::Breakdown, .. }) => {}
            Err(_) => return Ok(()),
        }
        if survey.fission && (doubtful || negative) {
            match self.find_mode(problems, DIAGNOSIS, passes) {
                Ok(Converged { number: k, .. }) => {
                    ensure!(
                        k < 1.0 - if negative { DIAGNOSIS } else { 1.0 / RUNAWAY },
                        Value,
                        "the system is critical or supercritical, with k = {k:.6}, so with a \
                         source it grows without end and has no steady state; advance it in time"
                    );
                    return Ok(());
                }
                Err(error) if matches!(error.kind, Kind::Cancelled | Kind::Memory) => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        ensure!(
            !negative,
            Value,
            "the system is supercritical: it makes particles faster than it loses them, so it has \
             no steady state; advance it in time"
        );
        Ok(())
    }
}
