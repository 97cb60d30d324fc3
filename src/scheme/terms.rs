//! The parts of the right-hand side.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terms {
    All,
    Transport,
    Collisions,
}
