//! Planck's radiance in a band of wavenumbers.

use crate::error::{COUNTING, Index, Result, ensure};
use crate::moments::polynomials::gauss;

/// The SI's exact constants.
const PLANCK: f64 = 6.626_070_15e-34;
const LIGHT: f64 = 299_792_458.0;
const BOLTZMANN: f64 = 1.380_649e-23;
/// h c / k, in cm K.
const SECOND_CONSTANT: f64 = 100.0 * PLANCK * LIGHT / BOLTZMANN;
/// 2 h c^2, for wavenumbers in 1 / cm and radiances in W / (m^2 sr).
const FIRST_CONSTANT: f64 = 2e8 * PLANCK * LIGHT * LIGHT;
/// In x = h c nu / (k T): the width on which the Gauss rule is exact to rounding, and that beyond
/// which the integrand has died away.
const PANEL: f64 = 4.0;
const TAIL: f64 = 52.0;
const HOTTEST: f64 = 1e60;

/// Writes the radiance between the wavenumbers `low` and `high` at each of the `temperatures`.
pub fn integrate_planck(low: f64, high: f64, temperatures: &[f64], out: &mut [f64]) -> Result<()> {
    ensure!(
        0.0 <= low && low <= high && low.is_finite(),
        Value,
        "the band runs from {low:?} to {high:?}; it must start at a finite wavenumber that is not \
         negative, and not end before that"
    );
    for (entry, temperature) in temperatures.iter().enumerate() {
        ensure!(
            (0.0..=HOTTEST).contains(temperature),
            Value,
            "{} {COUNTING} of temperatures is {temperature:?}; it must be in [0,{HOTTEST:e}], in \
             kelvin",
            Index::Entry.at(entry)
        );
    }
    let rule = gauss::<12>();
    for (radiance, temperature) in out.iter_mut().zip(temperatures) {
        let unit = temperature / SECOND_CONSTANT;
        let (start, width) = (low / unit, ((high - low) / unit).min(TAIL));
        *radiance = 0.0;
        if unit > 0.0 && start < 1e4 {
            let (panels, mut sum) = ((width / PANEL).ceil(), 0.0);
            for panel in 0..panels as usize {
                for (node, weight) in rule {
                    let x = start + width / panels * (panel as f64 + 0.5 + 0.5 * node);
                    sum += weight / panels * x * x * if x > 0.0 { x / x.exp_m1() } else { 1.0 };
                }
            }
            *radiance = FIRST_CONSTANT * unit.powi(4) * width * sum;
        }
    }
    Ok(())
}
