//! How much scratch space the kernels need.

use super::collisions::room_needed;
use super::kershaw::{FLUX_ROW, GROUP, shared_len};
use super::linear::short_slab::{BLOCK_ROOM, SHORT_CELLS};
use super::tile::Scratch;
use crate::error::Result;
use crate::grid::{Discretization, TILE_CELLS};
use crate::moments::Closure;
use crate::moments::pencil::{HIGHEST_ORDER, POINTS};
use crate::simd::Aligned;

impl Scratch {
    pub fn new(Discretization { model, shape, path }: &Discretization) -> Result<Self> {
        let (lanes, whole) = (path.lanes(), model.is_whole_range_kershaw());
        let cells = shape.cells.next_multiple_of(lanes).min(TILE_CELLS);
        let kershaw = shape.closure == Closure::Kershaw;
        let room = |needed: bool, len: usize| Aligned::zeroed(if needed { len } else { 0 });
        let gain = match shape.cells.next_multiple_of(lanes) {
            all if !kershaw && all <= SHORT_CELLS => all * BLOCK_ROOM,
            _ if kershaw && !whole => cells * shared_len(shape.modes),
            _ => 0,
        };
        let nodes = (GROUP * shape.nodes() * shape.moments()).max(room_needed(*shape));
        let batch = (shape.coefficients() + 2 * shape.nodes() + POINTS * shape.moments()) * lanes;
        let ends = if shape.order <= HIGHEST_ORDER { cells * POINTS * shape.moments() } else { 0 };
        Ok(Self {
            fluxes: room(whole, shape.moments() * FLUX_ROW)?,
            gain: room(true, gain)?,
            nodes: room(true, nodes * lanes)?,
            increments: room(true, cells * shape.cell_entries())?,
            gathered: room(kershaw, batch.max(ends))?,
            lowest: room(kershaw, cells * shape.nodes())?,
            troubled: [0; TILE_CELLS],
            kept: room(kershaw, cells)?,
        })
    }
}
