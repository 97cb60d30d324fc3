//! The materials, and which of them fills each cell.

use super::material::{Collisions, Fate, Material};
use crate::error::{COUNTING, Error, Index, Kind, Result, ensure, try_copy, try_filled, try_vec};
use crate::moments::sorting::order_of;

pub struct Media {
    pub groups: usize,
    pub materials: Vec<Material>,
    pub filling: Filling,
    /// What all fission is divided by.
    pub divisor: f64,
}

pub struct Filling {
    /// Each cell's material.
    pub of_cells: Vec<usize>,
    /// The cells, sorted by their materials.
    sorted: Vec<usize>,
}

impl Filling {
    pub fn new(given: impl ExactSizeIterator<Item = i64>, materials: usize) -> Result<Self> {
        let mut of_cells = try_vec(given.len())?;
        for (cell, material) in given.enumerate() {
            let material = check_index(Index::Material, material, materials)
                .map_err(|error| error.within(format_args!("in {}", Index::Cell.at(cell))))?;
            of_cells.push(material);
        }
        let sorted = order_of(of_cells.len(), &|one, other| of_cells[one].cmp(&of_cells[other]))?;
        Ok(Self { of_cells, sorted })
    }

    pub fn cells_of(&self, material: usize) -> &[usize] {
        let start = |material| self.sorted.partition_point(|&cell| self.of_cells[cell] < material);
        &self.sorted[start(material)..start(material + 1)]
    }

    /// Each material that is in use, with its first cell.
    pub fn used(&self) -> impl Iterator<Item = (usize, usize)> {
        let alike = self.sorted.chunk_by(|&one, &other| self.of_cells[one] == self.of_cells[other]);
        alike.map(|cells| (self.of_cells[cells[0]], cells[0]))
    }
}

/// The host's number of a material or a group, of which there are `count`.
pub fn check_index(kind: Index, given: i64, count: usize) -> Result<usize> {
    ensure!(
        (0..count as i64).contains(&given),
        Range,
        "there is no {} {COUNTING}; the system has {} to {}",
        kind.at(given),
        kind.at(0),
        kind.at(count - 1)
    );
    Ok(given as usize)
}

impl Media {
    /// A solver's: its one group has a medium of its own.
    pub(super) const NONE: Self = Self {
        groups: 1,
        materials: Vec::new(),
        filling: Filling { of_cells: Vec::new(), sorted: Vec::new() },
        divisor: 1.0,
    };

    /// With no material set, and the first in every cell.
    pub fn new(groups: usize, count: usize, cells: usize) -> Result<Self> {
        let mut materials = try_vec(count)?;
        materials.resize_with(count, Material::default);
        let filling = Filling::new(std::iter::repeat_n(0, cells), count)?;
        Ok(Self { groups, materials, filling, divisor: 1.0 })
    }

    pub fn try_clone(&self) -> Result<Self> {
        let Filling { of_cells, sorted } = &self.filling;
        let filling = Filling { of_cells: try_copy(of_cells)?, sorted: try_copy(sorted)? };
        Ok(Self { materials: try_copy(&self.materials)?, filling, ..*self })
    }

    /// The same slab without fission in the cells that are not `kept`.
    pub fn with_fission_only_in(&self, kept: &[bool]) -> Result<Self> {
        let mut materials = try_vec(2 * self.filling.used().count())?;
        let mut of_cells = try_filled(kept.len(), 0)?;
        for (material, _) in self.filling.used() {
            for fissile in [true, false] {
                let cells = self.filling.cells_of(material).iter();
                let mut cells = cells.filter(|&&cell| kept[cell] == fissile).peekable();
                if cells.peek().is_some() {
                    cells.for_each(|&cell| of_cells[cell] = materials.len() as i64);
                    let whole = &self.materials[material];
                    let barren =
                        || Material { collisions: whole.collisions.clone(), ..Material::default() };
                    materials.push(if fissile { whole.clone() } else { barren() });
                }
            }
        }
        let filling = Filling::new(of_cells.into_iter(), materials.len())?;
        Ok(Self { materials, filling, ..*self })
    }

    /// A material that has not been set is not taken for a void, since it may be forgotten.
    pub fn check_set(&self) -> Result<()> {
        let is_unset = |&(material, _): &(usize, _)| self.materials[material].collisions.is_none();
        let Some((material, cell)) = self.filling.used().find(is_unset) else {
            return Ok(());
        };
        let message = format!(
            "{} fills {} {COUNTING} but has not been set; call kershaw_system_set_material, with \
             zeros for a void",
            Index::Material.at(material),
            Index::Cell.at(cell)
        );
        Err(Error::new(Kind::Value, message))
    }

    /// Of a material in use, after `check_set`.
    #[inline]
    pub fn collisions(&self, material: usize) -> &Collisions {
        self.materials[material].collisions.as_deref().expect("the materials in use are set")
    }

    pub fn fate(&self, cell: usize, group: usize) -> Fate {
        let collisions = self.materials[self.filling.of_cells[cell]].collisions.as_ref();
        collisions.map_or(Fate::default(), |collisions| collisions.fates[group])
    }

    pub fn has_fission(&self) -> bool {
        self.filling.used().any(|(material, _)| !self.materials[material].fission.is_empty())
    }
}
