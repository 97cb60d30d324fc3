//! What lies beyond a side of the slab.

use super::OpenSide;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub fn opposite(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

    /// The sign of mu for particles that enter here.
    pub fn inward(self) -> f64 {
        [1.0, -1.0][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }

    /// The cell at this side of a slab of `cells` cells.
    pub fn end_cell(self, cells: usize) -> usize {
        [0, cells - 1][self as usize]
    }
}

#[derive(Clone, PartialEq)]
pub enum Boundary {
    Open(OpenSide),
    Reflective,
    Periodic,
    /// The slab goes on in another solver.
    Exchange,
}

/// The boundaries that need no data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundaryKind {
    EmptyGhost,
    Reflective,
    Periodic,
    HalfRangeVacuum,
    Exchange,
}

impl Boundary {
    pub fn open(&self) -> Option<&OpenSide> {
        match self {
            Boundary::Open(open) => Some(open),
            _ => None,
        }
    }
}
