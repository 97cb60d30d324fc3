//! The columns that are solved together, and the room for it.
//!
//! A *block* is the layers in the lanes of one vector. With enough columns, it is the same layer of
//! each. A column on its own fills the lanes with its layers instead, and gets the same bits.

use std::f64::consts::PI;
use std::ops::Range;

use super::angles::{Angles, Order};
use super::inputs::{ColumnInputs, Phase};
use super::layer::{self, KeptWaves, Room};
use super::sky::Sky;
use crate::error::{Result, try_vec};
use crate::linear::adding::{Chain, Chains};
use crate::linear::{Edge, Sides, check_memory};
use crate::simd::{Aligned, Lanes, MAX_LANES, Path, dispatch};

#[derive(Clone, Copy)]
pub struct ColumnProblem<'a> {
    pub angles: &'a Angles,
    pub inputs: &'a ColumnInputs,
    pub path: Path,
}

impl ColumnProblem<'_> {
    /// The terms of the phase series that scatter among the nodes.
    pub fn terms(self) -> usize {
        match self.inputs.phase {
            Phase::Series { terms } => terms.min(self.angles.resolved),
            Phase::HenyeyGreenstein => self.angles.resolved,
        }
    }

    /// Of solving one order of one block, in operations on vectors.
    pub fn work(self) -> usize {
        30 * self.angles.n().pow(3) + 3000
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum InLanes {
    Columns,
    Layers,
}

pub enum Adding {
    OfColumns(Chains),
    OfOne(Chain),
}

/// Which layer of which column each lane has.
#[derive(Clone, Copy)]
pub struct SkyBlock<'a> {
    pub index: usize,
    pub in_lanes: InLanes,
    pub skies: &'a [Sky],
    /// `[term][lane]`: the order's functions at the sun's cosine.
    pub sun: &'a [f64],
}

impl SkyBlock<'_> {
    /// The place in the tile of a lane's column, and its layer. Spare lanes repeat the last.
    #[inline(always)]
    pub fn cell<V: Lanes>(self, lane: usize) -> (usize, usize) {
        self.cell_among(V::WIDTH, lane)
    }

    #[inline(always)]
    pub fn cell_among(self, lanes: usize, lane: usize) -> (usize, usize) {
        match self.in_lanes {
            InLanes::Columns => (lane.min(self.skies.len() - 1), self.index),
            InLanes::Layers => (0, (self.index * lanes + lane).min(self.skies[0].layers.len() - 1)),
        }
    }

    pub fn layers<V: Lanes>(self) -> Range<usize> {
        self.cell::<V>(0).1..self.cell::<V>(V::WIDTH - 1).1 + 1
    }
}

/// `[face][direction][column]`, with the directions by rising mu.
pub struct LevelCurrents {
    values: Aligned,
    unknowns: usize,
    columns: usize,
}

impl LevelCurrents {
    /// Those of one column at one face.
    #[inline(always)]
    pub fn at(&self, column: usize, face: usize) -> impl Fn(usize) -> f64 {
        let values = &self.values[face * self.unknowns * self.columns + column..];
        move |direction| values[direction * self.columns]
    }

    #[inline(always)]
    fn set(&mut self, column: usize, face: usize, direction: usize, current: f64) {
        self.values[(face * self.unknowns + direction) * self.columns + column] = current;
    }

    /// Sets the isotropic light that a column's edges send in, at the top and at the ground.
    pub fn set_edges(&mut self, problem: ColumnProblem, column: usize, radiances: [f64; 2]) {
        let (n, ground) = (problem.angles.n(), problem.inputs.shape.layers);
        for (i, scale) in problem.angles.nodes.scales.iter().enumerate() {
            self.set(column, 0, n + i, radiances[0] * scale * scale);
            self.set(column, ground, n - 1 - i, radiances[1] * scale * scale);
        }
    }

    /// As many, all 0.
    pub fn dark_copy(&self) -> Result<Self> {
        Ok(Self { values: Aligned::zeroed(self.values.len())?, ..*self })
    }

    /// Reads those at the top of a block's layers, or at the bottom if `face` is 1.
    #[inline(always)]
    pub fn gather<V: Lanes>(&self, block: SkyBlock, face: usize, currents: &mut [V]) {
        let unknowns = currents.len();
        if block.in_lanes == InLanes::Columns {
            let values = &V::view(&self.values)[(block.index + face) * unknowns..];
            return currents.copy_from_slice(&values[..unknowns]);
        }
        self.gather_layers(block, face, V::WIDTH, V::flat_mut(currents));
    }

    #[inline(never)]
    fn gather_layers(&self, block: SkyBlock, face: usize, lanes: usize, currents: &mut [f64]) {
        for lane in 0..lanes {
            let values = &self.values[(block.cell_among(lanes, lane).1 + face) * self.unknowns..];
            for j in 0..self.unknowns {
                currents[j * lanes + lane] = values[j];
            }
        }
    }

    /// Takes what a block's layers have `emitted`, upward and then downward.
    #[inline(always)]
    pub fn set_emitted<V: Lanes>(&mut self, block: SkyBlock, emitted: &[V]) {
        let (unknowns, n) = (emitted.len(), emitted.len() / 2);
        if block.in_lanes == InLanes::Columns {
            let faces = &mut V::view_mut(&mut self.values)[block.index * unknowns..];
            faces[..n].copy_from_slice(&emitted[..n]);
            return faces[3 * n..4 * n].copy_from_slice(&emitted[n..]);
        }
        self.set_emitted_by_layers(block.layers::<V>(), V::WIDTH, V::flat(emitted));
    }

    #[inline(never)]
    fn set_emitted_by_layers(&mut self, layers: Range<usize>, lanes: usize, emitted: &[f64]) {
        let n = self.unknowns / 2;
        for (lane, layer) in layers.enumerate() {
            let faces = &mut self.values[layer * 2 * n..][..4 * n];
            for j in 0..n {
                faces[j] = emitted[j * lanes + lane];
                faces[3 * n + j] = emitted[(n + j) * lanes + lane];
            }
        }
    }
}

/// What a job needs of a tile besides the currents.
#[derive(Clone, Copy, Default)]
pub struct TileNeeds {
    /// Whether every block keeps its waves.
    pub waves: bool,
    /// The vectors for the job's own use, for each block.
    pub own: usize,
    /// The vectors of scratch besides those of a solve.
    pub scratch: usize,
    /// Whether the beam of a sun with no flux is followed.
    pub dark_sun: bool,
}

pub struct SkyTile {
    pub in_lanes: InLanes,
    pub lanes: usize,
    pub blocks: usize,
    /// Of which the first `count` are in use.
    skies: Vec<Sky>,
    count: usize,
    needs: TileNeeds,
    pub currents: LevelCurrents,
    adding: Adding,
    /// For each block: the share of each entering current that is absorbed, and then what is
    /// absorbed less what is emitted when nothing enters.
    pub absorbed: Aligned,
    /// `KeptWaves` for each block, or only for the latest.
    pub kept: Aligned,
    sun: Aligned,
    pub scratch: Aligned,
    pub own: Aligned,
}

impl SkyTile {
    pub fn new(problem: ColumnProblem, in_lanes: InLanes, needs: TileNeeds) -> Result<Self> {
        let ColumnProblem { angles, inputs, path } = problem;
        let (n, layers, lanes) = (angles.n(), inputs.shape.layers, path.lanes());
        let (columns, blocks, adding_len) = match in_lanes {
            InLanes::Columns => (lanes, layers, Chains::doubles(path, 2 * n, layers)),
            InLanes::Layers => (1, layers.div_ceil(lanes), Chain::doubles(2 * n, layers + lanes)),
        };
        let kept_len = KeptWaves::len(n, angles.resolved) * if needs.waves { blocks } else { 1 };
        let scratch_len = layer::scratch_len(n).saturating_add(needs.scratch).min(1 << 56);
        let own_len = needs.own.saturating_mul(blocks);
        let vectors_len = (kept_len + scratch_len).saturating_add(own_len).min(1 << 56);
        check_memory(layers, adding_len + vectors_len * lanes)?;
        let mut skies = try_vec(columns)?;
        for _ in 0..columns {
            skies.push(Sky::new(layers)?);
        }
        let vectors = |len: usize| Aligned::zeroed(len * lanes);
        let values = Aligned::zeroed((layers + 1) * 2 * n * columns)?;
        Ok(Self {
            in_lanes,
            lanes,
            blocks,
            skies,
            count: 0,
            needs,
            currents: LevelCurrents { values, unknowns: 2 * n, columns },
            adding: match in_lanes {
                InLanes::Columns => {
                    Adding::OfColumns(Chains::new(path, &angles.directions, layers)?)
                }
                InLanes::Layers => Adding::OfOne(Chain::new(path, 2 * n, layers)?),
            },
            absorbed: vectors(blocks * (n + 1))?,
            kept: vectors(kept_len)?,
            sun: vectors(angles.resolved)?,
            scratch: vectors(scratch_len)?,
            own: vectors(own_len)?,
        })
    }

    pub fn read(&mut self, problem: ColumnProblem, columns: Range<usize>) {
        self.count = columns.len();
        for (sky, column) in self.skies.iter_mut().zip(columns) {
            let flux = problem.inputs.sun(column, self.needs.dark_sun);
            sky.read(problem.inputs, problem.angles.resolved, column, flux);
        }
    }

    pub fn skies(&self) -> &[Sky] {
        &self.skies[..self.count]
    }

    /// One layer's value of each of the `len` vectors that every block has in `values`.
    #[inline(always)]
    pub fn of_layer<'a>(
        &self,
        values: &'a [f64],
        len: usize,
        column: usize,
        layer: usize,
    ) -> impl Fn(usize) -> f64 + use<'a> {
        let (lanes, values) = (self.lanes, &values[self.first_of_layer(len, column, layer)..]);
        move |index| values[index * lanes]
    }

    /// A layer's value of one of the job's own vectors.
    #[inline(always)]
    pub fn own_mut(&mut self, column: usize, layer: usize, index: usize) -> &mut f64 {
        let first = self.first_of_layer(self.needs.own, column, layer);
        &mut self.own[first + index * self.lanes]
    }

    #[inline(always)]
    fn first_of_layer(&self, len: usize, column: usize, layer: usize) -> usize {
        let (block, lane) = match self.in_lanes {
            InLanes::Columns => (layer, column),
            InLanes::Layers => (layer / self.lanes, layer % self.lanes),
        };
        block * len * self.lanes + lane
    }

    /// Finds the currents of one Fourier order.
    pub fn solve(&mut self, problem: ColumnProblem, order: &Order) -> Result<()> {
        self.place_sun(order);
        let (n, skies) = (problem.angles.n(), &self.skies[..self.count]);
        let kept_len = KeptWaves::len(n, problem.angles.resolved) * self.lanes;
        for index in 0..self.blocks {
            let first_kept = if self.kept.len() > kept_len { index * kept_len } else { 0 };
            let room = Room {
                kept: &mut self.kept[first_kept..][..kept_len],
                absorbed: &mut self.absorbed[index * (n + 1) * self.lanes..],
                scratch: &mut self.scratch,
                adding: &mut self.adding,
                currents: &mut self.currents,
            };
            let block = SkyBlock { index, in_lanes: self.in_lanes, skies, sun: &self.sun };
            dispatch!(problem.path, V => layer::respond::<V>(problem, order, block, room));
        }
        let albedos = self.light_edges(problem, order);
        let currents = &mut self.currents.values[..];
        match &mut self.adding {
            Adding::OfColumns(chains) => chains.solve(&albedos, currents),
            Adding::OfOne(chain) => {
                let edges = [0.0, albedos[0]].map(|albedo| Edge::Open { albedo });
                chain.join(&problem.angles.directions, Sides::Apart(edges))?;
                chain.solve(currents)?;
            }
        }
        Ok(())
    }

    /// Solves the latest order again, for the sources in these `currents`.
    pub fn solve_again(&mut self, currents: &mut LevelCurrents) -> Result<()> {
        match &mut self.adding {
            Adding::OfColumns(chains) => chains.solve_again(&mut currents.values),
            Adding::OfOne(chain) => chain.solve(&mut currents.values)?,
        }
        Ok(())
    }

    fn place_sun(&mut self, order: &Order) {
        let (both_signs, lanes) = (if order.m == 0 { 1.0 } else { 2.0 }, self.lanes);
        for (column, sky) in self.skies[..self.count].iter().enumerate() {
            let own_lanes = column..if column + 1 == self.count { lanes } else { column + 1 };
            for (k, value) in order.values(sky.cosine).enumerate() {
                own_lanes.clone().for_each(|lane| self.sun[k * lanes + lane] = both_signs * value);
            }
        }
    }

    /// Sets what comes from above and from the ground, and returns the ground's albedos. All that
    /// is isotropic, so only the mean order has it.
    fn light_edges(&mut self, problem: ColumnProblem, order: &Order) -> [f64; MAX_LANES] {
        let (inputs, mut albedos) = (problem.inputs, [0.0; MAX_LANES]);
        for column in 0..self.currents.columns {
            let (mut from_above, mut from_ground) = (0.0, 0.0);
            if let Some(sky) = self.skies().get(column).filter(|_| order.m == 0) {
                albedos[column] = inputs.ground_albedo.of(sky.column)[0];
                from_above = 4.0 * PI * inputs.diffuse_light.of(sky.column)[0];
                from_ground = 4.0 * PI * ground_radiance(inputs, sky, 0.0);
            }
            self.currents.set_edges(problem, column, [from_above, from_ground]);
        }
        albedos
    }

    /// Calls `body` for each block with its `KeptWaves`, its own vectors and the scratch.
    pub fn for_each_block(
        &mut self,
        mut body: impl FnMut(SkyBlock, &LevelCurrents, [&mut [f64]; 3]),
    ) {
        let (kept_len, own_len) = (self.kept.len() / self.blocks, self.own.len() / self.blocks);
        let parts = self.kept.chunks_exact_mut(kept_len).zip(self.own.chunks_exact_mut(own_len));
        for (index, (kept, own)) in parts.enumerate() {
            let skies = &self.skies[..self.count];
            let block = SkyBlock { index, in_lanes: self.in_lanes, skies, sun: &self.sun };
            body(block, &self.currents, [kept, own, &mut self.scratch]);
        }
    }
}

/// Per steradian, under the beam and the diffuse flux `falling` on the ground.
pub fn ground_radiance(inputs: &ColumnInputs, sky: &Sky, falling: f64) -> f64 {
    let (albedo, planck) =
        (inputs.ground_albedo.of(sky.column)[0], inputs.ground_planck.of(sky.column)[0]);
    let beam = sky.cosine * sky.levels[sky.layers.len()].beam;
    albedo * (beam + falling) / PI + (1.0 - albedo) * planck
}
