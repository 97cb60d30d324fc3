//! The mesh, the Legendre modes and Gauss-Lobatto nodes of a cell, and fields on them.

mod cell_basis;
mod discretization;
mod distribution;
mod field;
mod geometry;
mod grading;
mod mesh;
pub mod quadrature;
mod sum;

pub use cell_basis::{CellBasis, factor_products, orthogonalize};
pub use discretization::{Discretization, Shape};
pub use distribution::{Distribution, Revision};
pub use field::{Field, Profile};
pub use geometry::{Geometry, Shell, Shells};
pub use grading::grade_mesh;
pub use mesh::Mesh;
pub use quadrature::Rule;
pub use sum::Sum;

/// The cells that are worked on together, in the cache.
pub const TILE_CELLS: usize = 128;
pub const MAX_MODES: usize = 7;
pub const MAX_NODES: usize = MAX_MODES + 1;
pub const MAX_CELLS: usize = 10_000_000;

/// Where the points of an array lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Uniform,
    Cells,
    Nodes,
}

impl Layout {
    pub const ALL: [Layout; 3] = [Layout::Uniform, Layout::Cells, Layout::Nodes];
}

/// Compiles `$body` for each number of modes `$k`, or on an untuned path for the usual ones.
macro_rules! for_modes {
    ($V:ty, $k:ident, $body:expr) => {
        $crate::simd::specialize!($V, $k in [3, 4] tuned [1, 2, 5, 6, 7], $body,
            else if <$V as $crate::simd::Lanes>::TUNED { unreachable!() } else { $body })
    };
}

/// Compiles `$body` for the common pairs of a low moment order `$n` and a number of modes `$k`,
/// where loops cost the most. All others run `$other`.
macro_rules! for_shape {
    ($V:ty, $n:ident, $k:ident, $body:expr, else $other:expr) => {
        $crate::grid::for_shape!(@among [(1, 4), (3, 4)]
            tuned [(1, 2), (1, 3), (1, 5), (1, 7), (2, 4),
                (3, 1), (3, 2), (3, 3), (3, 5), (3, 6), (3, 7)],
            $V, $n, $k, $body, $other)
    };
    (@among [$(($order:literal, $modes:literal)),*]
        tuned [$(($tuned_order:literal, $tuned_modes:literal)),*],
        $V:ty, $n:ident, $k:ident, $body:expr, $other:expr) => {
        match ($n, $k) {
            $(($order, $modes) => $crate::simd::specialize!(@copy $V, $n = $order, {
                let $k: usize = $modes;
                $body
            }),)*
            $(($tuned_order, $tuned_modes) if <$V as $crate::simd::Lanes>::TUNED => {
                $crate::simd::specialize!(@copy $V, $n = $tuned_order, {
                    let $k: usize = $tuned_modes;
                    $body
                })
            })*
            _ => $other,
        }
    };
}
pub(crate) use {for_modes, for_shape};

#[cfg(test)]
pub mod tests {
    use super::Discretization;
    use crate::moments::model::tests::every_model;
    use crate::simd::Path;

    pub fn every_discretization(
        order: usize,
        modes: usize,
        cells: usize,
    ) -> impl Iterator<Item = Discretization> {
        every_model(order).map(move |model| Discretization::new(model, modes, cells, Path::best()))
    }
}
