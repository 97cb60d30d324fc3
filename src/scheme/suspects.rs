//! Which cells of a tile's band are likely to need limiting for an end node. A wrong guess costs
//! time, and changes no result.

/// A bit for each cell that needed it in the latest pass, and in the one before.
#[derive(Clone, Copy, Default)]
pub struct Suspects {
    latest: u128,
    earlier: u128,
}

impl Suspects {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.latest == 0
    }

    /// Starts a pass, with a bit for each of the tile's `cells` that it should try. Fronts move on,
    /// and a cell that was just limited often skips a stage.
    #[inline(always)]
    pub fn take(&mut self, cells: usize) -> u128 {
        let recent = self.latest | self.earlier;
        *self = Self { latest: 0, earlier: self.latest };
        (recent | recent << 1 | recent >> 1) & (u128::MAX >> (u128::BITS as usize - cells))
    }

    #[inline(always)]
    pub fn add(&mut self, cells: u128) {
        self.latest |= cells;
    }

    #[inline(always)]
    pub fn forget_fewer_than(&mut self, count: usize) {
        if (self.latest.count_ones() as usize) < count {
            *self = Self::default();
        }
    }
}
