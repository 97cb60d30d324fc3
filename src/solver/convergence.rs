//! Judging from the changes over windows of time whether a run has reached its steady state.
//!
//! A thick slab changes slowly long before it is steady, and a fast transient can hide a slow one.
//! So the trend of the changes is not trusted. The distance is what would remain of the last change
//! if it died away as slowly as anything in this slab can.

/// A change this small, relative to the largest density, is rounding.
const ROUNDING: f64 = 1e-14;
/// A window over which the slowest transient decays by less than this could hide it in rounding.
const TELLING_DECAY: f64 = 0.1;
/// An outgoing current may tend to 0 at a lit side. So it counts as at least this share of what the
/// cell at that side could send, and its changes below the second share are the limiter's noise.
const FAINT_CURRENT: f64 = 1e-4;
const CURRENT_NOISE: f64 = 1e-12;
/// A cell whose density passes its own record by this share is being reached by a front.
const FRONT_GROWTH: f64 = 0.1;
/// A run is given up after this many windows and this many of its slowest decay times without
/// progress; or this many crossing times, if it could never see that decay.
const PATIENT_WINDOWS: u32 = 6;
const PATIENT_DECAYS: f64 = 10.0;
const PATIENT_CROSSINGS: f64 = 300.0;
/// A run gives up on a decay that would take more steps than this and shows no change.
const MOST_STEPS_PER_DECAY: f64 = 1e8;
/// The first window between checks, in crossing times, and later ones as a share of the time so
/// far. With growing windows no oscillation can hide between the checks, and the limiters' noise
/// weighs less.
const FIRST_WINDOW: f64 = 0.618;
const WINDOW_GROWTH: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct TimeScales {
    pub crossing: f64,
    /// The time to diffuse across the slab and to drain it.
    pub settling: f64,
    /// The decay time of the weakest absorption, which damps every disturbance; infinity if some
    /// cell absorbs nothing.
    pub absorbing: f64,
    /// Whether any particles come in.
    pub fed: bool,
}

impl TimeScales {
    pub fn next_window(&self, elapsed: f64) -> f64 {
        (FIRST_WINDOW * self.crossing + WINDOW_GROWTH * elapsed).min(0.5 * self.absorbing)
    }
}

/// The whole slab at the end of a window.
#[derive(Clone, Copy, Default)]
pub struct SlabChange {
    /// The largest change of a cell's mean moment in the window.
    pub difference: f64,
    /// The largest mean density, at either end of the window.
    pub density: f64,
    /// The largest share of a cell's density by which it exceeds all its earlier readings.
    pub growth: f64,
    /// The current that leaves at each side; 0 where none can.
    pub outgoing: [f64; 2],
    /// The speed times the density of the cell at each of those sides.
    pub available: [f64; 2],
}

#[derive(Clone, Copy)]
pub struct Window {
    pub duration: f64,
    pub steps: f64,
    /// The time from the start of the run to the end of the window.
    pub elapsed: f64,
    /// The time that the step limit leaves; infinity if the host's time limit comes first.
    pub affordable: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settling {
    Steady,
    Unsettled,
    /// The changes no longer shrink.
    Swinging,
    /// The slowest decay is beyond the reach of time steps.
    TooSlow,
}

pub struct Convergence {
    tolerance: f64,
    initial_density: f64,
    outgoing: [f64; 2],
    last_estimate: f64,
    /// The change of the means, that of the currents, and each current, when they last halved.
    records: [f64; 4],
    progressed_at: f64,
    idle_windows: u32,
    pub distance: f64,
    /// In the last window: of the means or of the currents, whichever is larger.
    pub change: f64,
    /// The largest such change since the last progress.
    pub swing: f64,
    /// The lowest and the highest outgoing current at each side since then.
    pub current_ranges: [[f64; 2]; 2],
}

impl Convergence {
    pub fn new(tolerance: f64, start: &SlabChange) -> Self {
        Self {
            tolerance,
            initial_density: start.density,
            outgoing: start.outgoing,
            last_estimate: f64::INFINITY,
            records: [f64::INFINITY; 4],
            progressed_at: 0.0,
            idle_windows: 0,
            distance: f64::INFINITY,
            change: f64::INFINITY,
            swing: 0.0,
            current_ranges: start.outgoing.map(|current| [current; 2]),
        }
    }

    pub fn judge(&mut self, window: &Window, scales: &TimeScales, now: &SlabChange) -> Settling {
        // A slab that only drains tends to 0, so its change cannot be measured against what is
        // left.
        let density = if scales.fed { now.density } else { now.density.max(self.initial_density) };
        let of_means = if now.difference == 0.0 { 0.0 } else { now.difference / density };
        let of_currents = if scales.fed { self.change_of_currents(now) } else { 0.0 };
        let front = if scales.fed && now.growth > FRONT_GROWTH { now.growth } else { 0.0 };
        (self.change, self.outgoing) = (of_means.max(of_currents), now.outgoing);

        // Grazing particles leave a void ever more slowly, hence the time so far.
        let slowest = scales.settling.max(window.elapsed).min(scales.absorbing);
        // The decay under backward-Euler steps, which in a stiff absorber is far from exponential.
        let step = window.duration / window.steps;
        let decay = window.steps * (step / slowest).ln_1p();
        // Each step can lose a change that is below the last digit.
        let unseen = if decay < TELLING_DECAY { f64::EPSILON * window.steps } else { 0.0 };
        let stays_empty = density == 0.0 && !scales.fed;
        let estimate = if stays_empty || (self.change <= ROUNDING && unseen == 0.0) {
            self.change
        } else {
            self.change.max(unseen) / decay.exp_m1()
        };
        let estimate = estimate.max(front);
        self.distance = estimate.max(std::mem::replace(&mut self.last_estimate, estimate));
        if self.distance <= self.tolerance {
            return Settling::Steady;
        }

        self.note_progress(window.elapsed, [of_means, of_currents], front > 0.0);
        let slowest = scales.settling.min(scales.absorbing);
        let frozen = self.change <= unseen && slowest > MOST_STEPS_PER_DECAY * step;
        let (patience, verdict) = if frozen || slowest > window.affordable {
            (PATIENT_CROSSINGS * scales.crossing, Settling::TooSlow)
        } else {
            (PATIENT_DECAYS * slowest.max(0.2 * scales.crossing), Settling::Swinging)
        };
        let idle = window.elapsed - self.progressed_at;
        if self.idle_windows >= PATIENT_WINDOWS && idle > patience {
            verdict
        } else {
            Settling::Unsettled
        }
    }

    /// Each current is relative to itself, since what crosses a shield is tiny beside the largest
    /// density.
    fn change_of_currents(&self, now: &SlabChange) -> f64 {
        let at_side = |side: usize| {
            let (before, after) = (self.outgoing[side], now.outgoing[side]);
            let (difference, available) = ((after - before).abs(), now.available[side]);
            if difference <= CURRENT_NOISE * available {
                return 0.0;
            }
            difference / before.max(after).max(FAINT_CURRENT * available)
        };
        at_side(0).max(at_side(1))
    }

    /// Progress is a front on its way, or the halving of a change or of a current that dies away.
    fn note_progress(&mut self, elapsed: f64, changes: [f64; 2], front: bool) {
        let mut progress = front;
        for (record, value) in self.records.iter_mut().zip(changes.into_iter().chain(self.outgoing))
        {
            // A current is 0 until particles arrive, which no later value could halve.
            if value > 0.0 && value < 0.5 * *record {
                (*record, progress) = (value, true);
            }
        }
        if front {
            self.records = [f64::INFINITY; 4];
        }
        if progress {
            (self.progressed_at, self.idle_windows, self.swing) = (elapsed, 0, 0.0);
            self.current_ranges = self.outgoing.map(|current| [current; 2]);
        } else {
            (self.idle_windows, self.swing) = (self.idle_windows + 1, self.swing.max(self.change));
            for ([low, high], current) in self.current_ranges.iter_mut().zip(self.outgoing) {
                (*low, *high) = (low.min(current), high.max(current));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Judges the `reading` at each whole time, until there is a verdict or t = 1000.
    fn run(settling: f64, reading: impl Fn(f64) -> SlabChange) -> (Settling, f64, Convergence) {
        let scales = TimeScales { crossing: 1.0, settling, absorbing: settling, fed: true };
        let (mut convergence, mut elapsed) = (Convergence::new(1e-6, &reading(0.0)), 0.0);
        loop {
            elapsed += 1.0;
            let window = Window { duration: 1.0, steps: 100.0, elapsed, affordable: f64::INFINITY };
            let verdict = convergence.judge(&window, &scales, &reading(elapsed));
            if verdict != Settling::Unsettled || elapsed == 1000.0 {
                return (verdict, elapsed, convergence);
            }
        }
    }

    fn changing_by(difference: f64) -> SlabChange {
        SlabChange { difference, density: 1.0, ..SlabChange::default() }
    }

    #[test]
    fn a_decay_is_steady_once_its_rest_is_within_the_tolerance() {
        let rest = |t: f64| (-t / 5.0).exp();
        let (verdict, t, _) = run(5.0, |t| changing_by(rest(t - 1.0) - rest(t)));
        assert_eq!(verdict, Settling::Steady);
        assert!(rest(t) < 1e-6 && rest(t - 3.0) > 1e-6);
    }

    #[test]
    fn a_faint_current_must_settle_relative_to_itself() {
        let current = |t: f64| 1e-30 * -(-t / 5.0).exp_m1();
        let (verdict, t, _) =
            run(5.0, |t| SlabChange { outgoing: [0.0, current(t)], ..changing_by(0.0) });
        assert_eq!(verdict, Settling::Steady);
        assert!(current(t) > 1e-30 * (1.0 - 1e-6));
    }

    #[test]
    fn a_cycle_is_given_up_with_its_size() {
        let current = |t: f64| if t % 2.0 == 0.0 { 0.5 } else { 0.4 };
        let (verdict, t, convergence) =
            run(5.0, |t| SlabChange { outgoing: [current(t), 0.0], ..changing_by(0.01) });
        assert!(verdict == Settling::Swinging && t < 100.0);
        assert!((convergence.swing - 0.2).abs() < 1e-15);
        assert_eq!(convergence.current_ranges[0], [0.4, 0.5]);
    }

    #[test]
    fn a_front_is_waited_for() {
        let (verdict, ..) = run(5.0, |_| SlabChange { growth: 0.5, ..changing_by(0.0) });
        assert_eq!(verdict, Settling::Unsettled);
    }

    #[test]
    fn no_change_proves_nothing_if_the_decay_is_too_slow_to_see() {
        assert_eq!(run(1e16, |_| changing_by(0.0)).0, Settling::TooSlow);
        assert_eq!(run(1e3, |_| changing_by(0.0)).0, Settling::Steady);
    }
}
