//! Bands of directions, the closure, and a host's own ordinates.

use super::arguments::{Extent, count, input, output, output_layout, slice, store};
use super::constants::{CLOSURES, LAYOUTS};
use super::guard::{call, change, hand_over, kershaw_solver, read};
use crate::error::{Result, ensure};
use crate::grid::Discretization;
use crate::moments::batch::check_directions;
use crate::moments::directions::Directions;
use crate::moments::host_ordinates::{MOST_HOST_DIRECTIONS, Quadrature};
use crate::moments::{Closure, Model, check_order};
use crate::solver::Solver;

/// As kershaw_create, with the directions cut into bands that are each closed at order `N`. The
/// answer then converges to the transport solution as bands are added. The `len` `cuts` rise from
/// 0 to 1, by at least 1e-8, and are mirrored: {0, 1} gives the two half ranges. There are
/// 2 (len - 1) bands of N+1 moments, and at most KERSHAW_MAX_UNKNOWNS in all. A direction on a cut
/// belongs to the band further from mu = 0.
///
/// Bases other than KERSHAW_BASIS_BANDS still mean moments 0..N over the whole range. Reading them
/// is exact. Setting them keeps those moments, and makes isotropy of isotropy and a beam of a beam.
/// Errors: _RANGE, _LIMIT, _VALUE.
#[unsafe(no_mangle)]
#[allow(non_snake_case)]
pub unsafe extern "C" fn kershaw_create_banded(
    N: i32,
    k: i32,
    cells: i64,
    cuts: *const f64,
    len: i64,
    out: *mut *mut kershaw_solver,
) -> i32 {
    call("kershaw_create_banded", || unsafe {
        hand_over(out, || {
            let cuts = slice("cuts", cuts, count("len", len)?)?;
            let directions = Directions::banded(check_order(N.into())?, cuts)?;
            let model = Model { closure: Closure::Kershaw, directions };
            Solver::new(Discretization::checked(model, k.into(), cells)?)
        })
    })
}

/// The number of `bands`: 1 for a solver from kershaw_create, else an even number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_bands(s: *const kershaw_solver, bands: *mut i32) -> i32 {
    unsafe {
        read("kershaw_get_bands", s, |solver| store("bands", bands, solver.shape().bands as i32))
    }
}

/// The bands / 2 + 1 `cuts` that the solver was made with. Errors: _UNSUPPORTED on the whole range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_cuts(
    s: *const kershaw_solver,
    cuts: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_cuts", s, |solver| {
            let own = solver.discretization.model.directions.cuts();
            ensure!(!own.is_empty(), Unsupported, "the solver has the whole range, and no cuts");
            output("cuts", cuts, len, Extent::new(own.len(), 1))?.copy_from_slice(own);
            Ok(())
        })
    }
}

/// Chooses the KERSHAW_CLOSURE_ `kind`, between any two steps. The moments of every band stay, as
/// far as the closure can hold them: on a change to Kershaw's, unrealizable means are moved in at
/// equal density and counted as repairs, and a negative density becomes 0 and is tallied as
/// KERSHAW_TALLY_REPAIRED. Errors: _UNREALIZABLE if the whole range gets Kershaw's closure while no
/// non-negative phase function starts with the series that was set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_closure(s: *mut kershaw_solver, kind: i32) -> i32 {
    unsafe {
        change("kershaw_set_closure", s, |solver| solver.set_closure(CLOSURES.parse("kind", kind)?))
    }
}

/// The KERSHAW_CLOSURE_ in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_closure(s: *const kershaw_solver, kind: *mut i32) -> i32 {
    unsafe {
        read("kershaw_get_closure", s, |solver| {
            store("kind", kind, CLOSURES.constant(&solver.shape().closure))
        })
    }
}

unsafe fn quadrature<'a>(
    mu: *const f64,
    weights: *const f64,
    directions: i64,
) -> Result<Quadrature<'a>> {
    let directions = check_directions(directions, 1, MOST_HOST_DIRECTIONS)?;
    unsafe { Quadrature::new(slice("mu", mu, directions)?, slice("weights", weights, directions)?) }
}

/// Sets the solution from the host's own ordinates: `directions` (1..4096) values each of `mu` in
/// [-1,1] and of `weights` >= 0, and `psi` as [point][direction]. Each ordinate is a beam of
/// density weight times psi in its band. Only the linear closure takes a negative psi. Otherwise as
/// kershaw_set_moments. Errors: _RANGE, _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_ordinates(
    s: *mut kershaw_solver,
    layout: i32,
    mu: *const f64,
    weights: *const f64,
    directions: i64,
    psi: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_set_ordinates", s, |solver| {
            let (layout, rule) =
                (LAYOUTS.parse("layout", layout)?, quadrature(mu, weights, directions)?);
            let psi =
                input("psi", psi, len, Extent::new(solver.shape().points(layout), rule.len()))?;
            solver.place(|loader| loader.ordinates(layout, rule, psi))
        })
    }
}

/// The solution at the host's own ordinates, as `psi`, [point][direction]. The `weights` must be
/// positive, and every band must hold a direction of `mu`. The density is kept under those weights,
/// and an isotropic psi reads as itself under any rule whose weights sum to 2.
///
/// In a band with n directions, psi is the polynomial that has the band's first n moments, or all
/// N+1, under the host's quadrature. With n <= N+1 this undoes kershaw_set_ordinates. There is one
/// exception, if the rule does not integrate each band as N+1 Gauss points in each do. It would
/// then read smooth light as an uneven pattern, so near such patterns psi passes over to the values
/// of the polynomial that has the bands' moments exactly. Light with sharp features still comes out
/// uneven under such a rule, and any rule can give a negative psi near a beam that lies between
/// the directions. For values at points after a solve, see kershaw_sample. Errors: _RANGE, _VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_ordinates(
    s: *const kershaw_solver,
    layout: i32,
    mu: *const f64,
    weights: *const f64,
    directions: i64,
    psi: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_ordinates", s, |solver| {
            let (layout, rule) = (output_layout(layout)?, quadrature(mu, weights, directions)?);
            let extent = Extent::new(solver.shape().points(layout), rule.len());
            extent.check("psi", len)?;
            let values = solver.readout().ordinates(layout, rule)?;
            output("psi", psi, len, extent)?.copy_from_slice(&values);
            Ok(())
        })
    }
}
