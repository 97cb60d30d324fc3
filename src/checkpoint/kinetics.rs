//! The optional sections of a system's transients: delayed families, ramps and precursors.

use std::sync::Arc;

use super::container::Sections;
use super::encoding::{Reader, Writer};
use super::system::{read_data, write_data};
use crate::error::{Result, ensure};
use crate::materials::{DelayedFamily, Inventory, Material, Ramp, Ramped};
use crate::solver::Sum;
use crate::system::System;

const RAMPS: [&str; 2] = ["RAMP", "NURAMP"];

pub fn write_material(Material { families, ramps, .. }: &Material, out: &mut Writer) {
    if !families.is_empty() {
        out.section("DELAYED", |out| {
            out.word(families.len() as u64);
            families.iter().for_each(|family| out.reals(&[family.decay]));
            families.iter().for_each(|family| out.reals(&family.beta));
            families.iter().for_each(|family| out.reals(&family.chi));
        });
    }
    for (name, ramp) in RAMPS.iter().zip(ramps) {
        if let Some(ramp) = ramp {
            out.section(name, |out| out.reals(&ramp.times));
            ramp.ends.iter().for_each(|end| write_data(end, out));
        }
    }
}

pub fn read_material(
    material: &mut Material,
    index: usize,
    groups: usize,
    from: &mut Sections,
) -> Result<()> {
    let families = from.optional("DELAYED", |from| {
        let count = from.word()? as usize;
        let (decay, len) = (from.array(count)?, count * groups);
        DelayedFamily::all_of(index, &decay, &from.array(len)?, &from.array(len)?)
    })?;
    material.families = families.unwrap_or_default().into();
    for (name, part) in RAMPS.iter().zip(Ramped::BOTH) {
        let Some(times) = from.optional(name, |from| from.array(2))? else { continue };
        let ends = [read_data(index, groups, from)?, read_data(index, groups, from)?];
        let has_collisions = |end: &Material| end.collisions.is_some();
        let fits = ends.iter().all(|end| has_collisions(end) == (part == Ramped::Collisions));
        ensure!(
            fits && times[0] <= times[1] && has_collisions(material),
            Checkpoint,
            "it holds a stray ramp"
        );
        material.ramps[part as usize] = Some(Arc::new(Ramp { times: [times[0], times[1]], ends }));
    }
    Ok(())
}

pub fn write(system: &System, out: &mut Writer) {
    let (precursors, divisor) = (&system.precursors, system.media().divisor);
    let has_tallies = precursors.tallies.iter().any(|sum| sum.total != 0.0 || sum.lost != 0.0);
    if precursors.is_empty() && divisor == 1.0 && !has_tallies {
        return;
    }
    out.section("KINETICS", |out| {
        out.reals(&[divisor]);
        precursors.tallies.iter().for_each(|sum| out.reals(&[sum.total, sum.lost]));
        out.word(system.families() as u64);
        for &register in system.live_precursors() {
            out.reals(&precursors.registers[register].flows);
            out.reals(&precursors.registers[register].values);
        }
    });
}

fn read_precursors(system: &mut System, from: &mut Reader) -> Result<()> {
    for sum in &mut system.precursors.tallies {
        *sum = Sum { total: from.real()?, lost: from.real()? };
    }
    let families = from.word()? as usize;
    ensure!(families <= from.0.len(), Checkpoint, "it ends too early");
    system.fit_precursors(false, families)?;
    let (live, len) = (system.live_precursors(), system.precursors.values().len());
    system.precursors.provide_registers(live.last().map_or(0, |last| last + 1))?;
    for &register in live {
        let flows = [from.real()?, from.real()?];
        system.precursors.registers[register] = Inventory { values: from.array(len)?, flows };
    }
    Ok(())
}

pub fn read(system: &mut System, from: &mut Sections) -> Result<()> {
    from.optional("KINETICS", |from| {
        system.divide_fission(from.real()?)?;
        read_precursors(system, from)
    })?;
    let has_room = |material: &Material| material.families.len() <= system.families();
    ensure!(system.media().materials.iter().all(has_room), Checkpoint, "it lacks its precursors");
    Ok(())
}
