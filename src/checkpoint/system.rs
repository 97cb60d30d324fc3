//! The sections of a system: its materials, then each group's own.

use super::container::{Checkpointed, Sections};
use super::encoding::{Reader, Writer};
use super::{kinetics, read_solver};
use crate::error::{Error, Kind, Result, ensure, try_vec};
use crate::materials::{Collisions, Filling, Fission, Material, Media};
use crate::moments::directions::MAX_UNKNOWNS;
use crate::os::sharing::for_groups;
use crate::solver::{Solver, Sum};
use crate::system::System;
use crate::system::check_counts;

impl Checkpointed for System {
    fn write_sections(&self, out: &mut Writer) {
        let Media { groups, materials, filling, .. } = self.media();
        out.section("SYSTEM", |out| {
            [*groups, materials.len(), filling.of_cells.len()]
                .into_iter()
                .for_each(|count| out.word(count as u64));
            out.word(self.passes);
            filling.of_cells.iter().for_each(|&material| out.word(material as u64));
        });
        for material in materials {
            write_data(material, out);
            kinetics::write_material(material, out);
        }
        self.groups.iter().for_each(|group| group.write_sections(out));
        kinetics::write(self, out);
    }

    fn read_sections(from: &mut Sections) -> Result<Self> {
        let head = from.optional("SYSTEM", |from| {
            let (groups, materials) = check_counts(from.word()? as i64, from.word()? as i64)?;
            let (cells, passes) = (from.word()? as usize, from.word()?);
            let words = from.take(cells)?.map(|word| word as i64);
            Ok((groups, materials, passes, Filling::new(words, materials)?))
        })?;
        let Some((groups, count, passes, filling)) = head else {
            let message = "it is not of a system; a solver's is opened by kershaw_load";
            return Err(Error::new(Kind::Checkpoint, message.into()));
        };
        ensure!(groups + count <= from.words_left(), Checkpoint, "it ends too early");
        let materials = for_groups(count, |index| {
            let mut material = read_data(index, groups, from)?;
            kinetics::read_material(&mut material, index, groups, from).map(|()| material)
        })?;
        let solvers = for_groups(groups, |_| read_solver(from))?;
        let ends = materials.iter().flat_map(|material| material.ramps.iter().flatten());
        let all = materials.iter().chain(ends.flat_map(|ramp| &ramp.ends));
        let mut orders = all.flat_map(|m| &m.collisions).map(|collisions| collisions.orders());
        ensure!(
            orders.all(|orders| orders <= solvers[0].shape().unknowns()),
            Checkpoint,
            "it holds more Legendre orders than its model has"
        );
        let mut system =
            Self::assemble(solvers, Media { groups, materials, filling, divisor: 1.0 })?;
        system.passes = passes;
        kinetics::read(&mut system, from).map(|()| system)
    }
}

/// A material's collisions, and its fission as the host has given it.
pub fn write_data(material: &Material, out: &mut Writer) {
    out.section("MATERIAL", |out| write_material(material, out));
    if material.given_fission.len() > 1 {
        out.section("FISSION", |out| write_fission_matrix(&material.given_fission, out));
    }
}

pub fn read_data(index: usize, groups: usize, from: &mut Sections) -> Result<Material> {
    let (collisions, mut fission) =
        from.required("MATERIAL", |from| read_material(index, groups, from))?;
    if fission.is_empty() {
        let terms = from.optional("FISSION", |from| read_fission_matrix(index, groups, from))?;
        fission = terms.unwrap_or_default();
    }
    Ok(Material::new(collisions, fission))
}

fn write_material(
    Material { collisions, given_fission: fission, .. }: &Material,
    out: &mut Writer,
) {
    out.word(collisions.is_some().into());
    if let Some(collisions) = collisions {
        out.array(collisions.fates.len(), collisions.fates.iter().map(|fate| fate.total));
        out.word(collisions.entries().count() as u64);
        for (place, sigma) in collisions.entries() {
            out.word(place as u64);
            out.reals(&[sigma]);
        }
    }
    out.word((fission.len() == 1).into());
    if let [Fission { nu_sigma_f, chi }] = &fission[..] {
        out.reals(nu_sigma_f);
        out.reals(chi);
    }
}

/// Each term of a matrix is one of its columns.
fn write_fission_matrix(terms: &[Fission], out: &mut Writer) {
    out.word(terms.len() as u64);
    for Fission { nu_sigma_f, chi } in terms {
        out.word(chi.iter().take_while(|&&share| share == 0.0).count() as u64);
        out.reals(nu_sigma_f);
    }
}

fn read_fission_matrix(material: usize, groups: usize, from: &mut Reader) -> Result<Vec<Fission>> {
    let count = from.word()? as usize;
    ensure!((2..=groups).contains(&count), Checkpoint, "its fission matrix has {count} columns");
    let (mut terms, mut next) = (try_vec(count)?, 0);
    for _ in 0..count {
        let to = from.word()? as usize;
        ensure!((next..groups).contains(&to), Checkpoint, "its fission matrix has a stray column");
        terms.extend(Fission::into_one_group(material, to, &from.array(groups)?)?);
        next = to + 1;
    }
    ensure!(terms.len() == count, Checkpoint, "its fission matrix has an empty column");
    Ok(terms)
}

fn read_material(
    index: usize,
    groups: usize,
    from: &mut Reader,
) -> Result<(Option<Collisions>, Vec<Fission>)> {
    let (mut collisions, mut fission) = (None, Vec::new());
    if from.flag()? {
        let (total, count) = (from.array(groups)?, from.word()? as usize);
        let mut pairs = from.split_off(count.saturating_mul(2))?;
        let mut entries: Vec<(usize, f64)> = try_vec(count)?;
        for _ in 0..count {
            let (place, sigma) = (pairs.word()? as usize, pairs.real()?);
            let follows = entries.last().is_none_or(|last| last.0 < place);
            ensure!(
                follows && place / (groups * groups) < MAX_UNKNOWNS && sigma.is_finite(),
                Checkpoint,
                "it holds a stray transfer"
            );
            entries.push((place, sigma));
        }
        collisions = Some(Collisions::new(index, &total, &entries)?);
    }
    if from.flag()? {
        fission = Fission::terms(index, &from.array(groups)?, &from.array(groups)?)?;
    }
    Ok((collisions, fission))
}

/// What a group has had from other groups and from fission, in its tallies and in its history.
pub fn write_coupling(solver: &Solver, out: &mut Writer) {
    if solver.is_coupled() {
        out.section("COUPLING", |out| {
            solver.tallies.balance.coupled.iter().for_each(|sum| out.reals(&[sum.total, sum.lost]));
            for &register in solver.state.history.live_registers() {
                out.reals(&solver.state.flows[register].coupled);
            }
        });
    }
}

pub fn read_coupling(
    Solver { tallies, state, .. }: &mut Solver,
    from: &mut Sections,
) -> Result<()> {
    from.optional("COUPLING", |from| {
        for sum in &mut tallies.balance.coupled {
            *sum = Sum { total: from.real()?, lost: from.real()? };
        }
        for &register in state.history.live_registers() {
            for flow in &mut state.flows[register].coupled {
                *flow = from.real()?;
            }
        }
        Ok(())
    })
    .map(drop)
}
