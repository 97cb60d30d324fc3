//! The linear closure: discrete ordinates at the bands' Gauss nodes. It has no closure to store and
//! no realizability limiter.

pub mod blending;
pub mod short_slab;
mod slopes;
mod streaming;

use super::euler::EulerStep;
use super::faces::Around;
use super::kernels::ClosureKernels;
use super::tile::{Scratch, Tile};
use crate::grid::Shape;
use crate::moments::Closure;
use crate::simd::Lanes;

pub struct Linear;

impl ClosureKernels for Linear {
    const IS_UPWIND: bool = true;

    #[inline(always)]
    fn with_constants(shape: Shape) -> Shape {
        Shape { closure: Closure::Linear, ..shape }
    }

    #[inline(always)]
    fn euler_step<V: Lanes>(
        tile: &mut Tile<V>,
        step: &EulerStep<V>,
        faces: Around,
        scratch: &mut Scratch,
    ) {
        streaming::euler_step(tile, step, faces.outside, scratch)
    }

    #[inline(always)]
    fn close<V: Lanes>(_: &mut Tile<V>, _: &mut Scratch) {}

    #[inline(always)]
    fn limit<V: Lanes>(_: &mut Tile<V>, _: &mut Scratch) {}

    #[inline(always)]
    fn limit_slopes<V: Lanes>(tile: &mut Tile<V>, beyond: [&[f64]; 2], _: &mut Scratch) {
        slopes::limit(tile, beyond)
    }

    #[inline(always)]
    fn offer_fluxes<V: Lanes>(tile: &mut Tile<V>, offers: [&mut [f64]; 2]) {
        streaming::offer_fluxes(tile, offers)
    }
}
