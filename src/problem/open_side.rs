//! A side through which particles leave, and what enters there.

use once_cell::sync::Lazy;

use super::Side;
use crate::error::{Result, ensure};
use crate::moments::directions::Directions;
use crate::moments::polynomials::gauss;
use crate::moments::{Closure, ISOTROPIC, Model, ROOM, beam};

/// How many directions split a whole-range flux: enough for currents to 0.2%, and for the highest
/// order.
pub const HALF_RANGE_DIRECTIONS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SideBeam {
    /// From the inward normal.
    pub cosine: f64,
    pub density: f64,
}

/// What shines on a side. All but the first are half-range inflows.
#[derive(Clone, Debug, PartialEq)]
pub enum Light {
    /// The paper's ghost cell. In an upwind model its incoming half enters.
    Ghost,
    /// The same psi in every incoming direction.
    Isotropic(f64),
    Beams(Vec<SideBeam>),
    /// Known only by its moments, as in a checkpoint of format 1.
    Moments,
}

#[derive(Clone)]
pub struct OpenSide {
    side: Side,
    light: Light,
    /// A ghost cell's bands' moments. For any other light, the integrals of mu T_m psi over the
    /// incoming directions, with mu from the inward normal.
    moments: Vec<f64>,
    /// The share of the outgoing current that returns isotropically.
    pub albedo: f64,
    flux: Vec<f64>,
    diffuse_flux: Vec<f64>,
    spare: Vec<f64>,
}

/// By bits, since a checkpoint keeps the sign of a zero.
impl PartialEq for OpenSide {
    fn eq(&self, other: &Self) -> bool {
        let same = |(a, b): (&f64, &f64)| a.to_bits() == b.to_bits();
        self.light == other.light
            && self
                .moments
                .iter()
                .zip(&other.moments)
                .chain([(&self.albedo, &other.albedo)])
                .all(same)
    }
}

impl OpenSide {
    /// A dark side. For `Light::Ghost` and `Light::Moments`, `set_moments` turns the light on.
    pub fn new(model: &Model, side: Side, light: Light) -> Self {
        let zeros = || vec![0.0; model.unknowns()];
        let mut open = Self {
            side,
            light: Light::Isotropic(1.0),
            moments: zeros(),
            albedo: 0.0,
            flux: zeros(),
            diffuse_flux: zeros(),
            spare: zeros(),
        };
        open.update(model);
        std::mem::swap(&mut open.flux, &mut open.diffuse_flux);
        open.light = light;
        open.moments.fill(0.0);
        open.update(model);
        open
    }

    /// The same side for a solver with another closure.
    pub fn for_model(&self, model: &Model) -> Self {
        let mut open = Self::new(model, self.side, self.light.clone());
        open.set_moments(model, &self.moments);
        // They would come out with other bits where subnormal numbers are flushed.
        open.moments.copy_from_slice(&self.moments);
        Self { albedo: self.albedo, ..open }
    }

    /// From the bands' moments, or for a ghost cell from one density.
    pub fn set_moments(&mut self, model: &Model, point: &[f64]) {
        match point {
            [density] => {
                let shares = self.moments.iter_mut().zip(&model.directions.isotropic);
                shares.for_each(|(moment, share)| *moment = density * share)
            }
            _ => self.moments.copy_from_slice(point),
        }
        self.update(model);
    }

    /// Gives a light of beams new densities.
    pub fn set_beams(&mut self, model: &Model, densities: impl Iterator<Item = f64>) {
        if let Light::Beams(beams) = &mut self.light {
            beams.iter_mut().zip(densities).for_each(|(beam, density)| beam.density = density);
        }
        self.update(model);
    }

    pub fn light(&self) -> &Light {
        &self.light
    }

    pub fn is_ghost(&self) -> bool {
        matches!(self.light, Light::Ghost)
    }

    pub fn moments(&self) -> &[f64] {
        &self.moments
    }

    /// The density of a ghost cell, or the current of any other light at unit speed.
    pub fn brightness(&self, model: &Model) -> f64 {
        self.moments.iter().step_by(model.order() + 1).sum()
    }

    /// For any light but a ghost cell.
    pub fn check_current(&self, model: &Model) -> Result<()> {
        let current = self.brightness(model);
        ensure!(
            current >= 0.0 && self.moments.iter().all(|moment| moment.is_finite()),
            Value,
            "the inflow carries the current {current:?}; it must be finite and not negative"
        );
        Ok(())
    }

    /// What the light adds to the flux through the side, in stored values and toward +z.
    pub fn flux(&self) -> &[f64] {
        &self.flux
    }

    /// The same for psi = 1 in every incoming direction, which carries the current 1/2.
    pub fn diffuse_flux(&self) -> &[f64] {
        &self.diffuse_flux
    }

    fn update(&mut self, model: &Model) {
        let directions = &model.directions;
        match &self.light {
            Light::Ghost => return self.update_from_ghost(model),
            Light::Isotropic(psi) => write_isotropic_inflow(directions, *psi, &mut self.moments),
            Light::Beams(beams) => {
                self.moments.fill(0.0);
                for &SideBeam { cosine, density } in beams {
                    directions.add_beam(cosine, cosine * density, &mut self.moments);
                }
            }
            Light::Moments => {}
        }
        match (&self.light, model.closure) {
            (Light::Beams(beams), Closure::Linear) => {
                put_beams_on_nodes(directions, beams, &mut self.flux, &mut self.spare)
            }
            (&Light::Isotropic(psi), Closure::Linear) if !directions.is_banded() => {
                put_isotropy_on_nodes(directions, psi, &mut self.flux)
            }
            (_, closure) => {
                self.flux.copy_from_slice(&self.moments);
                if closure == Closure::Linear {
                    move_to_incoming_nodes(directions, &mut self.flux);
                }
            }
        }
        if self.side == Side::Right {
            model.mirror(&self.flux, -1.0, &mut self.spare);
            std::mem::swap(&mut self.flux, &mut self.spare);
        }
    }

    fn update_from_ghost(&mut self, model: &Model) {
        self.flux.copy_from_slice(&self.moments);
        model.store(&mut self.flux);
        model.replace_with_flux(&mut self.flux);
        if model.is_whole_range_kershaw() {
            // The ghost cell's part of the Lax-Friedrichs flux.
            for (flux, moment) in self.flux.iter_mut().zip(&self.moments) {
                *flux = 0.5 * *flux + 0.5 * self.side.inward() * moment;
            }
        } else {
            let (leftward, rightward) = self.flux.split_at_mut(model.first_rightward());
            if self.side == Side::Left { leftward } else { rightward }.fill(0.0);
        }
    }
}

/// Turns moments into values at the nodes, with the same sum. P_N spreads them over all its nodes,
/// but only half of those can carry anything in.
fn move_to_incoming_nodes(directions: &Directions, point: &mut [f64]) {
    directions.moments_to_nodes(point);
    if !directions.is_banded() {
        let (count, first) = (point.len(), point.len().div_ceil(2));
        for j in 0..first {
            point[(count - 1 - j).max(first)] += std::mem::take(&mut point[j]);
        }
    }
}

/// The flux of P_N, with exactly the current psi / 2.
fn put_isotropy_on_nodes(directions: &Directions, psi: f64, flux: &mut [f64]) {
    let incoming = flux.len().div_ceil(2)..flux.len();
    let current = |j: usize| directions.nodes[j] * directions.weights[j];
    let total: f64 = incoming.clone().map(current).sum();
    flux.fill(0.0);
    incoming.for_each(|j| flux[j] = 0.5 * psi * current(j) / total);
}

/// The linear closure's flux, with exactly the beams' current. A beam's density is shared among the
/// nodes, since sharing its current would give the slow nodes far too much density. A beam that is
/// slower than every node cannot keep its density, so there the current is shared.
fn put_beams_on_nodes(
    directions: &Directions,
    beams: &[SideBeam],
    flux: &mut [f64],
    room: &mut [f64],
) {
    let slowest = directions.nodes[flux.len().div_ceil(2)];
    flux.fill(0.0);
    for beam in beams.iter().filter(|beam| beam.cosine < slowest) {
        directions.add_beam(beam.cosine, beam.cosine * beam.density, flux);
    }
    move_to_incoming_nodes(directions, flux);
    // Bands get the current right by themselves. P_N must scale each beam.
    let together = if directions.is_banded() { beams.len().max(1) } else { 1 };
    for beams in beams.chunks(together) {
        let mut current = 0.0;
        room.fill(0.0);
        for beam in beams.iter().filter(|beam| beam.cosine >= slowest) {
            directions.add_beam(beam.cosine, beam.density, room);
            current += beam.cosine * beam.density;
        }
        move_to_incoming_nodes(directions, room);
        room.iter_mut().zip(&directions.nodes).for_each(|(density, mu)| *density *= mu);
        let carried: f64 = room.iter().sum();
        if carried > 0.0 {
            flux.iter_mut()
                .zip(&*room)
                .for_each(|(flux, share)| *flux += share / carried * current);
        }
    }
}

fn write_isotropic_inflow(directions: &Directions, psi: f64, moments: &mut [f64]) {
    /// On the whole range the light comes along the directions in which an isotropic state leaves,
    /// so that a slab in an isotropic bath stays uniform and isotropic. Its current is exactly 1/2.
    static WHOLE_RANGE: Lazy<[f64; ROOM]> = Lazy::new(|| {
        let mut inflow = [0.0; ROOM];
        for (mu, weight) in gauss::<HALF_RANGE_DIRECTIONS>() {
            beam(mu, mu.max(0.0) * weight, &mut inflow);
        }
        inflow.map(|moment| 0.5 * moment / inflow[0])
    });
    for (band, moments) in directions.bands.iter().zip(moments.chunks_mut(directions.order + 1)) {
        for (m, moment) in moments.iter_mut().enumerate() {
            *moment = match directions.is_banded() {
                true if band.mid > 0.0 => psi * (2.0 * band.half * band.flux(&ISOTROPIC, m)),
                true => 0.0,
                false => psi * WHOLE_RANGE[m],
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::moments::model::tests::every_model;

    #[test]
    fn every_model_lets_in_exactly_the_current_of_the_light() {
        let beam = Light::Beams(vec![SideBeam { cosine: 0.3, density: 2.0 }]);
        for model in [2, 3].into_iter().flat_map(every_model) {
            for (light, current) in [(Light::Isotropic(3.0), 1.5), (beam.clone(), 0.6)] {
                for side in Side::BOTH {
                    let open = OpenSide::new(&model, side, light.clone());
                    assert!((side.inward() * model.density(open.flux()) - current).abs() < 1e-15);
                }
            }
        }
    }

    #[test]
    fn on_bands_an_isotropic_ghost_cell_is_isotropic_light() {
        for model in every_model(4).filter(|model| model.directions.is_banded()) {
            let mut ghost = OpenSide::new(&model, Side::Right, Light::Ghost);
            ghost.set_moments(&model, &[2.0]);
            let pairs = ghost.flux().iter().zip(ghost.diffuse_flux());
            assert!(pairs.into_iter().all(|(ghost, light)| (ghost - light).abs() < 1e-15));
        }
    }
}
