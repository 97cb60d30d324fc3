//! The linear, or linearized, steady operator of a slab: factored once, solved for many sources.

use std::sync::Arc;

use super::adding::Chain;
use super::cells::{CellBlock, Sizes, Tables, Turning, for_sizes};
use super::slab::Slab;
use super::solution::Solution;
use super::stage_in_blocks::StageInBlocks;
use super::tangent::Tangent;
use super::transposing::{gather, scatter, scatter_apart};
use crate::error::{Result, refuse, try_filled};
use crate::grid::Shells;
use crate::moments::directions::Directions;
use crate::os::limits::exceeded_memory;
use crate::simd::{Aligned, Lanes, Path, dispatch};

pub struct Operator {
    path: Path,
    directions: Arc<Directions>,
    sizes: Sizes,
    tables: Tables,
    cells: usize,
    /// Spare lanes repeat the last.
    widths: Aligned,
    /// The factors of the blocks of cells, and where each block has its own. Neighbours that are
    /// alike share theirs.
    kept: Aligned,
    places: Vec<usize>,
    scratch: Aligned,
    chain: Chain,
    sphere: Option<Sphere>,
}

/// What the operator of a sphere has besides. Its chain joins flows, not currents.
struct Sphere {
    shells: Arc<Shells>,
    turning: Turning,
}

impl Operator {
    /// Factors the operator of the linear closure, or of Kershaw's frozen at a `tangent`. The slab
    /// must pass `check_drained`.
    pub fn new(path: Path, slab: &Slab, tangent: Option<Tangent>) -> Result<Self> {
        let (sizes, lanes) = (sizes_of(slab, tangent), path.lanes());
        check_memory(slab.cells(), Self::doubles(slab, tangent))?;
        let cell = sizes.unknowns * (sizes.unknowns + 1).max(sizes.modes + 1);
        let sphere = slab
            .shells
            .clone()
            .map(|shells| Sphere { shells, turning: Turning::new(&slab.directions) });
        let mut operator = Self {
            path,
            directions: slab.directions.clone(),
            sizes,
            tables: Tables::new(slab, sizes.components),
            cells: slab.cells(),
            widths: Aligned::zeroed(slab.cells().next_multiple_of(lanes))?,
            kept: Aligned::zeroed(0)?,
            places: try_filled(slab.cells().div_ceil(lanes), 0)?,
            scratch: Aligned::zeroed((cell + sizes.scratch()) * lanes)?,
            chain: Chain::new(path, sizes.unknowns, slab.cells())?,
            sphere,
        };
        operator.factor(slab, tangent)?;
        Ok(operator)
    }

    /// About how many doubles `new` takes.
    pub fn doubles(slab: &Slab, tangent: Option<Tangent>) -> usize {
        let sizes = sizes_of(slab, tangent);
        slab.cells() * sizes.kept() + Chain::doubles(sizes.unknowns, slab.cells())
    }

    /// As `new`, in the memory of the operator in `slot` if that has the same sizes.
    pub fn renew<'a>(
        slot: &'a mut Option<Self>,
        path: Path,
        slab: &Slab,
        tangent: Option<Tangent>,
    ) -> Result<&'a mut Self> {
        let fits = |old: &Self| {
            (old.sizes, old.cells) == (sizes_of(slab, tangent), slab.cells())
                && old.path == path
                && old.directions == slab.directions
                && old.sphere.as_ref().map(|sphere| &sphere.shells) == slab.shells.as_ref()
        };
        let operator = match slot.take().filter(fits) {
            Some(mut old) => {
                old.factor(slab, tangent)?;
                old
            }
            None => Self::new(path, slab, tangent)?,
        };
        Ok(slot.insert(operator))
    }

    fn factor(&mut self, slab: &Slab, tangent: Option<Tangent>) -> Result<()> {
        let (widths, spare) = self.widths.split_at_mut(self.cells);
        widths.copy_from_slice(&slab.widths);
        spare.fill(slab.widths[self.cells - 1]);
        let lanes = self.path.lanes();
        for block in 1..self.places.len() {
            let is_shared = tangent.is_none() && slab.repeats((block - 1) * lanes, lanes);
            self.places[block] = self.places[block - 1] + usize::from(!is_shared);
        }
        let len = (self.places[self.places.len() - 1] + 1) * lanes * self.sizes.kept();
        if len > self.kept.len() {
            self.kept = Aligned::zeroed(len)?;
        }
        dispatch!(self.path, V => self.eliminate::<V>(slab, tangent));
        self.chain.join(&slab.directions, slab.sides)
    }

    #[inline(always)]
    fn eliminate<V: Lanes>(&mut self, slab: &Slab, tangent: Option<Tangent>) {
        let (sizes, unknowns) = (self.sizes, self.sizes.unknowns);
        let (response, scratch) =
            V::view_mut(&mut self.scratch).split_at_mut(unknowns * (unknowns + 1));
        let tangent = tangent.filter(|_| sizes.closures > 0);
        for (index, &place) in self.places.iter().enumerate() {
            let block = CellBlock { sizes, tables: &self.tables, first: index * V::WIDTH };
            if let Some(Sphere { turning, .. }) = &self.sphere {
                let len = sizes.kept();
                let kept = &mut V::view_mut(&mut self.kept)[place * len..][..len];
                block.in_sphere(turning).eliminate(slab, tangent, kept, scratch, response);
            } else if index == 0 || place != self.places[index - 1] {
                let kept = &mut V::view_mut(&mut self.kept)[place * sizes.kept()..][..sizes.kept()];
                block.eliminate(slab, tangent, kept, scratch, response);
            }
            self.chain.set_cells(unknowns, block.first, response);
        }
    }

    /// Solves for a `source` and an `inflow`, as `Slab` describes them. An empty slice stands for
    /// none. The solution has the slab's sizes; it is not finite if the operator is singular.
    pub fn solve(&mut self, source: &[f64], inflow: &[f64], solution: &mut Solution) -> Result<()> {
        let Solution { coefficients, currents, .. } = solution;
        assert_eq!(coefficients.len(), self.cells * self.sizes.unknowns * self.sizes.modes);
        self.solve_for(&mut Cells::Listed { source, coefficients }, inflow, currents)
    }

    /// The same for a `stage` whose cells are in this operator's blocks.
    pub fn solve_stage(
        &mut self,
        stage: StageInBlocks,
        inflow: &[f64],
        currents: &mut [f64],
    ) -> Result<()> {
        self.solve_for(&mut Cells::InBlocks(stage), inflow, currents)
    }

    fn solve_for(&mut self, cells: &mut Cells, inflow: &[f64], currents: &mut [f64]) -> Result<()> {
        let (n, last) = (self.sizes.unknowns / 2, currents.len() - self.sizes.unknowns);
        if matches!(cells, Cells::Listed { source: [], .. }) {
            currents.fill(0.0);
        } else {
            self.solve_cells(Visit::Emit, cells, currents);
        }
        for (first, light) in [(last, 0..n), (n, n..2 * n)] {
            match inflow.get(light) {
                Some(light) => currents[first..][..n].copy_from_slice(light),
                None => currents[first..][..n].fill(0.0),
            }
        }
        if let Some(Sphere { shells, .. }) = &self.sphere {
            for (first, face) in [(last, self.cells), (n, 0)] {
                currents[first..][..n].iter_mut().for_each(|light| *light *= shells.area(face));
            }
        }
        self.chain.solve(currents)?;
        self.solve_cells(Visit::Fill, cells, currents);
        if let Some(Sphere { shells, .. }) = &self.sphere {
            let faces = currents.chunks_exact_mut(2 * n).enumerate();
            for (face, flows) in faces.skip(shells.is_solid().into()) {
                let per_area = 1.0 / shells.area(face);
                flows.iter_mut().for_each(|flow| *flow *= per_area);
            }
        }
        Ok(())
    }

    fn solve_cells(&mut self, pass: Visit, cells: &mut Cells, currents: &mut [f64]) {
        let sizes = self.sizes;
        dispatch!(self.path, V => {
            for_sizes!(V, sizes with bands, self.solve_blocks::<V>(sizes, pass, cells, currents))
        });
    }

    #[inline(always)]
    fn solve_blocks<V: Lanes>(
        &mut self,
        sizes: Sizes,
        pass: Visit,
        cells: &mut Cells,
        at_faces: &mut [f64],
    ) {
        let (unknowns, n, k) = (sizes.unknowns, sizes.unknowns / 2, sizes.modes);
        let (room, rest) = V::view_mut(&mut self.scratch).split_at_mut(unknowns * k);
        let (currents, scratch) = rest.split_at_mut(unknowns);
        let sphere = self.sphere.as_ref().filter(|_| sizes.is_sphere);
        for (index, &place) in self.places.iter().enumerate() {
            let kept = &V::view(&self.kept)[place * sizes.kept()..][..sizes.kept()];
            let first = index * V::WIDTH;
            let block = CellBlock { sizes, tables: &self.tables, first };
            let values = match cells {
                Cells::InBlocks(stage) if pass == Visit::Fill => stage.result(index, unknowns * k),
                _ => {
                    cells.read_source(index, k, room);
                    &mut *room
                }
            };
            if pass == Visit::Fill {
                // What enters a cell lies in a row: rightward at one face, leftward at the next.
                gather(&at_faces[n..at_faces.len() - n], first, currents);
            }
            let entering = if pass == Visit::Fill { &*currents } else { &[] };
            let width = V::view(&self.widths)[index];
            if let Some(Sphere { shells, turning }) = sphere {
                let block = block.in_sphere(turning);
                block.solve(kept, width, entering, values, scratch);
                if pass == Visit::Emit {
                    block.emit(kept, values, currents);
                } else if index == 0 && shells.is_solid() {
                    // Nothing flows through the centre, but it has currents: those that reach it.
                    block.write_currents(kept, &[V::one(); 2], values, currents);
                    for (j, current) in currents[..n].iter().enumerate() {
                        (at_faces[j], at_faces[unknowns - 1 - j]) =
                            (current.lane(0), current.lane(0));
                    }
                }
            } else {
                block.solve(kept, (width, entering), values, scratch);
                if pass == Visit::Emit {
                    block.emit(kept, values, currents);
                }
            }
            if pass == Visit::Emit {
                let ((leftward, rightward), end) =
                    (currents.split_at(n), at_faces.len() - unknowns);
                scatter_apart(leftward, &mut at_faces[first * unknowns..end], unknowns);
                scatter_apart(rightward, &mut at_faces[(first + 1) * unknowns + n..], unknowns);
                continue;
            }
            match cells {
                Cells::Listed { coefficients, .. } => scatter(room, first, coefficients),
                Cells::InBlocks(stage) => stage.note_density::<V>(index, unknowns, k),
            }
        }
    }
}

/// Where a solve finds the cells' sources, and leaves their coefficients.
enum Cells<'a> {
    Listed { source: &'a [f64], coefficients: &'a mut [f64] },
    InBlocks(StageInBlocks<'a>),
}

impl Cells<'_> {
    #[inline(always)]
    fn read_source<V: Lanes>(&mut self, block: usize, k: usize, values: &mut [V]) {
        let listed = match self {
            Cells::Listed { source, .. } => *source,
            Cells::InBlocks(stage) => stage.own_source,
        };
        if listed.is_empty() {
            values.fill(V::zero());
        } else {
            gather(listed, block * V::WIDTH, values);
        }
        if let Cells::InBlocks(stage) = self {
            stage.complete_source(block, k, values);
        }
    }
}

/// A solve visits each cell twice.
#[derive(Clone, Copy, PartialEq)]
enum Visit {
    /// For the currents that its own source sends out.
    Emit,
    /// For its coefficients, once the currents that enter are known.
    Fill,
}

/// Refuses what the system might grant, only to kill the host when it is used.
pub fn check_memory(cells: usize, doubles: usize) -> Result<()> {
    let bytes = 8 * doubles as u64;
    if let Some(limit) = exceeded_memory(2 * bytes) {
        refuse!(
            Memory,
            "a direct solve on {cells} cells needs {bytes} bytes, more than half of {limit} of \
             memory; take fewer cells, bands or moments, or a wider tolerance"
        );
    }
    Ok(())
}

fn sizes_of(slab: &Slab, tangent: Option<Tangent>) -> Sizes {
    let directions = &slab.directions;
    assert!(directions.is_banded() && (2..=directions.unknowns()).contains(&slab.rates.count));
    Sizes {
        modes: slab.modes,
        unknowns: directions.unknowns(),
        count: directions.order + 1,
        closures: if tangent.is_some() { directions.bands.len() } else { 0 },
        components: slab.rates.count - 1,
        points: slab.rates.points,
        is_sphere: slab.shells.is_some(),
    }
}
