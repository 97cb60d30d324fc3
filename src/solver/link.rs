//! The exchange between the parts of a split slab.
//!
//! A part that fails keeps up its swaps to the end of the step, and every step ends with one
//! reduction that tells all parts how it went. So no part is ever left waiting.

use std::sync::Arc;

use super::{Solver, Terms};
use crate::error::{Error, Kind, Result, catch_panic, ensure};
use crate::moments::ROOM;
use crate::problem::Side;

#[derive(Clone, Copy)]
pub enum Operation {
    Neighbours,
    Minimum,
}

/// Carries out the operation on what is sent, fills what is received, and returns 0 on success.
pub type ExchangeFn = Arc<dyn Fn(Operation, &[f64], &mut [f64]) -> i32 + Send + Sync>;

const MOST_AGREED: usize = 25;

#[derive(Clone, Default)]
pub struct Link {
    function: Option<ExchangeFn>,
    /// A checkpoint held an exchange, and the host has not set it again.
    pub lost: bool,
    /// The callback failed in this call, so the other parts can no longer be reached.
    broken: bool,
    /// Neighbour swaps that the other parts still expect in this step.
    swaps_owed: usize,
}

pub fn failed_elsewhere() -> Error {
    Error::new(
        Kind::Exchange,
        "another part of the slab failed; its own message has the cause".into(),
    )
}

impl Link {
    pub fn is_split(&self) -> bool {
        self.function.is_some() || self.lost
    }

    fn call(&mut self, operation: Operation, send: &[f64], receive: &mut [f64]) -> Result<()> {
        let Some(function) = &self.function else {
            return Ok(());
        };
        let status = function(operation, send, receive);
        self.broken = status != 0;
        ensure!(status == 0, Callback, "the exchange callback returned {status}");
        Ok(())
    }

    /// Replaces `values` with their minimum over all parts, unless any part's `outcome` is an
    /// error.
    pub fn agree(&mut self, outcome: Result<()>, values: &mut [f64]) -> Result<()> {
        if self.function.is_none() || self.broken {
            return outcome;
        }
        let (mut send, mut receive, len) =
            ([0.0; MOST_AGREED], [f64::NAN; MOST_AGREED], values.len() + 1);
        if outcome.is_ok() {
            send[0] = 1.0;
            send[1..len].copy_from_slice(values);
        }
        let reduced = self.call(Operation::Minimum, &send[..len], &mut receive[..len]);
        outcome.and(reduced)?;
        if receive[0] == 0.0 {
            return Err(failed_elsewhere());
        }
        ensure!(
            (0..len).all(|i| receive[i] <= send[i]),
            Callback,
            "the exchange callback gave {:?} as a minimum that includes {:?}",
            &receive[..len],
            &send[..len]
        );
        values.copy_from_slice(&receive[1..len]);
        Ok(())
    }
}

/// The collective calls, so that parts can tell when they make different ones.
#[derive(Clone, Copy)]
pub enum Call {
    Step,
    StepBy(f64),
    Advance(f64),
    Steady { tolerance: f64, t_max: f64 },
    Derivative(Terms, f64),
    Limiters(f64),
}

impl Solver {
    pub fn set_exchange(&mut self, function: Option<ExchangeFn>) {
        self.link = Link { function, ..Link::default() };
    }

    /// Opens a collective call: fails on all parts if `outcome` does on one, or if they differ in
    /// what they must share. Replaces `values` with their minimum.
    pub(super) fn convene<const COUNT: usize>(
        &mut self,
        call: Call,
        outcome: Result<()>,
        values: &mut [f64; COUNT],
    ) -> Result<()> {
        self.link.broken = false;
        if self.link.function.is_none() {
            outcome?;
            ensure!(
                !self.link.lost && !Side::BOTH.iter().any(|&side| self.problem.continues_at(side)),
                Callback,
                "this solver is a part of a split slab, but has no exchange callback; \
                 call kershaw_set_exchange"
            );
            return Ok(());
        }
        let (kind, arguments) = match call {
            Call::Step => (0, [0.0; 2]),
            Call::StepBy(dt) => (1, [dt, 0.0]),
            Call::Advance(t) => (2, [t, 0.0]),
            Call::Steady { tolerance, t_max } => (3, [t_max, tolerance]),
            Call::Limiters(t) => (4, [t, 0.0]),
            Call::Derivative(terms, t) => (5 + terms as usize, [t, 0.0]),
        };
        let scheme = [self.shape.order, self.shape.modes, self.integrator() as usize, kind];
        let shared = [
            (
                "N, k, the integrator or the call",
                scheme.iter().fold(0.0, |code, &part| 64.0 * code + part as f64),
            ),
            ("the time", self.time),
            ("the speed", self.problem.speed),
            ("M", self.problem.tvb),
            ("a CFL factor above 1", self.settings.stretch()),
            ("the time or step asked for", arguments[0]),
            ("the tolerance", arguments[1]),
        ];
        // Every call sends the same length, whichever the other parts make.
        let mut all = [0.0; MOST_AGREED - 1];
        let (bounds, rest) = all.split_at_mut(2 * shared.len());
        for (bounds, (_, value)) in bounds.chunks_exact_mut(2).zip(shared) {
            bounds.copy_from_slice(&[value, -value]);
        }
        rest[..COUNT].copy_from_slice(values);
        self.link.agree(outcome, &mut all)?;
        values.copy_from_slice(&all[2 * shared.len()..][..COUNT]);
        match all.chunks_exact(2).zip(shared).find(|(bounds, _)| bounds[0] != -bounds[1]) {
            Some((_, (what, _))) => {
                Err(Error::new(Kind::Exchange, format!("the parts of the slab differ in {what}")))
            }
            None => Ok(()),
        }
    }

    /// Runs `body`, which makes `swaps` calls of `swap_seams` unless it fails or panics first.
    pub(super) fn keeping_pace(
        &mut self,
        swaps: usize,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.link.function.is_none() {
            return body(self);
        }
        self.link.swaps_owed = swaps;
        let outcome = catch_panic(|| body(self));
        let len = 2 * self.shape.moments();
        // The neighbours see a vacuum, which can do them no harm before the step is dropped.
        while self.link.swaps_owed > 0 && !self.link.broken {
            self.link.swaps_owed -= 1;
            self.link.call(
                Operation::Neighbours,
                &[0.0; 2 * ROOM][..len],
                &mut [0.0; 2 * ROOM][..len],
            )?;
        }
        outcome
    }

    /// Fills the seams at the exchange sides with what the neighbours offer.
    #[inline]
    pub(super) fn swap_seams(&mut self) -> Result<()> {
        if self.link.function.is_none() { Ok(()) } else { self.swap_with_neighbours() }
    }

    fn swap_with_neighbours(&mut self) -> Result<()> {
        let (width, seams) = (self.shape.moments(), &mut self.workspace.seams);
        // A neighbour that expects values from a side that offers none is then told so.
        let (mut send, mut receive) = ([f64::NAN; 2 * ROOM], [f64::NAN; 2 * ROOM]);
        for side in Side::BOTH.into_iter().filter(|&side| self.problem.continues_at(side)) {
            ensure!(
                seams.inner(side).iter().all(|value| value.is_finite()),
                Breakdown,
                "the cell at the {} side has overflowed; choose units that make the data smaller",
                side.name()
            );
            send[side as usize * width..][..width].copy_from_slice(seams.inner(side));
        }
        self.link.swaps_owed -= 1;
        self.link.call(Operation::Neighbours, &send[..2 * width], &mut receive[..2 * width])?;
        for side in Side::BOTH.into_iter().filter(|&side| self.problem.continues_at(side)) {
            let received = &receive[side as usize * width..][..width];
            ensure!(
                received.iter().all(|value| value.is_finite()),
                Exchange,
                "the exchange gave {received:?} at the {} side; it must fill in what the neighbour \
                 sends, and the neighbour's side must be KERSHAW_BOUNDARY_EXCHANGE too",
                side.name()
            );
            seams.face_mut(side).0.copy_from_slice(received);
        }
        Ok(())
    }
}
