//! The one judge of whether a solve has met its tolerance.

use crate::error::{Error, Kind, Result};

/// What keeps an answer from being better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// With this many cells.
    Mesh(usize),
    Passes,
    Rounding,
    Closure,
    Balance,
    Negativity,
}

/// An estimated error, and the largest part in it.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub error: f64,
    pub limit: Limit,
}

/// What becomes of an answer that is usable but has missed the tolerance.
#[derive(Clone, Copy, PartialEq)]
pub enum Miss {
    /// The host takes the error, and so will know.
    Reported,
    Refused,
}

impl Verdict {
    pub const EXACT: Self = Self { error: 0.0, limit: Limit::Rounding };

    pub fn new(error: f64, limit: Limit) -> Self {
        Self { error: if error.is_nan() { f64::INFINITY } else { error }, limit }
    }

    pub fn or_worse(self, other: Self) -> Self {
        if other.error > self.error { other } else { self }
    }

    /// Returns the error, if the host may have the answer.
    pub fn judge(self, tolerance: f64, miss: Miss) -> Result<f64> {
        let is_usable = matches!(self.limit, Limit::Rounding | Limit::Closure | Limit::Negativity);
        if self.error <= tolerance || (is_usable && miss == Miss::Reported) {
            return Ok(self.error.min(1.0));
        }
        let (cause, remedy) = match self.limit {
            Limit::Mesh(cells) => (
                format!("subdivision stopped at {cells} cells"),
                "ask for less, or give the solve more cells of your own",
            ),
            Limit::Passes => {
                ("the passes over the groups stopped improving".into(), "ask for less")
            }
            Limit::Rounding => (
                "the problem is so nearly critical, or its modes so close, that rounding shows"
                    .into(),
                "ask for less",
            ),
            Limit::Closure => (
                "Kershaw's closure would not settle".into(),
                "take more bands, or the linear closure",
            ),
            Limit::Balance => {
                ("the answer's particles do not balance".into(), "scale the data, or ask for less")
            }
            Limit::Negativity => (
                "the answer is negative in part".into(),
                "take more bands, or the linear closure, which keeps negative values",
            ),
        };
        let message = format!(
            "{cause}: the error is about {:.1e}, but the tolerance is {tolerance:e}; {remedy}",
            self.error.min(1.0)
        );
        Err(Error::new(Kind::NotConverged, message))
    }
}
