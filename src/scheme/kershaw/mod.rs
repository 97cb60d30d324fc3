//! Kershaw's closure, on the whole range or band by band.

mod band;
mod end_nodes;
mod gather;
pub mod half_range;
mod interior_point;
mod lax_friedrichs;
mod lost_means;
mod nodal_closure;
mod realizability;
mod round;
mod slopes;
mod upwind;

pub use lax_friedrichs::FLUX_ROW;
pub use lost_means::limit_where_mean_is_lost;
pub use nodal_closure::GROUP;
pub use upwind::shared_len;

use std::ops::Range;

use super::euler::EulerStep;
use super::faces::Around;
use super::kernels::ClosureKernels;
use super::tile::{Scratch, Tile};
use crate::grid::Shape;
use crate::moments::Closure;
use crate::simd::{Lanes, outlined};
use band::BandTile;

pub struct Kershaw<const WHOLE_RANGE: bool>;

impl<const WHOLE_RANGE: bool> Kershaw<WHOLE_RANGE> {
    #[inline(always)]
    fn bands<V>(tile: &Tile<V>) -> Range<usize> {
        0..Self::with_constants(tile.shape).bands
    }
}

impl<const WHOLE_RANGE: bool> ClosureKernels for Kershaw<WHOLE_RANGE> {
    const IS_UPWIND: bool = !WHOLE_RANGE;

    #[inline(always)]
    fn with_constants(shape: Shape) -> Shape {
        Shape {
            closure: Closure::Kershaw,
            bands: if WHOLE_RANGE { 1 } else { shape.bands },
            ..shape
        }
    }

    #[inline(always)]
    fn euler_step<V: Lanes>(
        tile: &mut Tile<V>,
        step: &EulerStep<V>,
        faces: Around,
        scratch: &mut Scratch,
    ) {
        if WHOLE_RANGE {
            return lax_friedrichs::euler_step(&mut BandTile::of(tile, 0), step, faces, scratch);
        }
        let shared = V::view_mut(&mut scratch.gain);
        upwind::collide(tile, step, shared);
        for band in Self::bands(tile) {
            upwind::euler_step(&mut BandTile::of(tile, band), faces.outside, shared);
        }
    }

    #[inline(always)]
    fn close<V: Lanes>(tile: &mut Tile<V>, scratch: &mut Scratch) {
        for band in Self::bands(tile) {
            nodal_closure::close(&mut BandTile::of(tile, band), scratch);
        }
    }

    #[inline(always)]
    fn limit<V: Lanes>(tile: &mut Tile<V>, scratch: &mut Scratch) {
        if !WHOLE_RANGE && tile.expects_repairs {
            outlined!(V, lost_means::repair(tile, scratch));
        }
        let mut limited = 0;
        for band in Self::bands(tile) {
            limited |= realizability::limit(tile, band, scratch);
        }
        if limited != 0 {
            tile.report.limited += u64::from(limited.count_ones());
        }
    }

    #[inline(always)]
    fn limit_slopes<V: Lanes>(tile: &mut Tile<V>, beyond: [&[f64]; 2], scratch: &mut Scratch) {
        let mut limited = 0;
        for band in Self::bands(tile) {
            let band = &mut BandTile::of(tile, band);
            slopes::limit(band, beyond.map(|means| &means[band.values()]), scratch);
            limited |= band.changed_cells;
        }
        tile.report.slope_limited += u64::from(limited.count_ones());
    }

    #[inline(always)]
    fn offer_fluxes<V: Lanes>(tile: &mut Tile<V>, [left, right]: [&mut [f64]; 2]) {
        if WHOLE_RANGE {
            return lax_friedrichs::offer_fluxes(&BandTile::of(tile, 0), [left, right]);
        }
        for band in Self::bands(tile) {
            let band = &BandTile::of(tile, band);
            upwind::offer_fluxes(band, [&mut left[band.values()], &mut right[band.values()]]);
        }
    }
}
