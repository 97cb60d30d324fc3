//! Reading and setting the solution and its time.

use super::arguments::{
    Extent, count, input, laid_out, output, output_layout, parse_basis, slice, slice_mut, store,
};
use super::guard::{change, kershaw_solver, read};
use crate::grid::Layout;
use crate::moments::Basis;

/// Sets the solution now. Nodal values are projected onto degree k-1, which keeps their quadrature
/// mean, and pass the realizability limiter. Errors: _VALUE, _UNREALIZABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_moments(
    s: *mut kershaw_solver,
    basis: i32,
    layout: i32,
    values: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_set_moments", s, |solver| {
            let basis = parse_basis(basis)?;
            let (layout, values) = laid_out(solver, basis, layout, ("values", values), len)?;
            solver.place(|loader| loader.moments(basis, layout, values))
        })
    }
}

/// The solution now, as cell means (KERSHAW_LAYOUT_CELLS) or at the nodes (KERSHAW_LAYOUT_NODES).
/// With Kershaw's closure both are realizable to 1e-12 of the cell's mean density, band by band,
/// and no density is negative. After a solve only the means of a thick cell are accurate;
/// kershaw_sample gives the values at points and on faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_moments(
    s: *const kershaw_solver,
    basis: i32,
    layout: i32,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_moments", s, |solver| {
            let (basis, layout) = (parse_basis(basis)?, output_layout(layout)?);
            let out = output("out", out, len, Extent::of(solver, layout, basis))?;
            solver.readout().write_moments(basis, layout, out)
        })
    }
}

/// The polynomials at `points` positions `z` in the slab, as [point][moment]. A face takes the cell
/// on its right, the last face the last cell. Between nodes the values need not be realizable.
/// After a steady or criticality solve they come from its subdivided cells: on a face the density
/// meets the tolerance, and within a cell expect about the tolerance's square root. After
/// kershaw_solve_layers the faces are exact, and the inside of a cell is flat. The first
/// sample of a group after a very large solve may solve that group again. Errors: _VALUE, _MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_sample(
    s: *const kershaw_solver,
    basis: i32,
    z: *const f64,
    points: i64,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_sample", s, |solver| {
            let (basis, points) = (parse_basis(basis)?, count("points", points)?);
            let extent = Extent::new(points, solver.discretization.model.width(basis));
            let len = extent.check("out", len)?;
            let samples = solver.readout().sample(basis, slice("z", z, points)?)?;
            slice_mut("out", out, len)?.copy_from_slice(&samples);
            Ok(())
        })
    }
}

/// Sets the DG coefficients, [cell][mode][moment] with k modes a cell. Mode i multiplies the
/// Legendre polynomial P_i on the cell mapped to [-1,1], so in a slab mode 0 is the mean. The mean
/// over the cell's volume must be realizable, and the coefficients pass the realizability limiter.
/// Errors: _VALUE, _UNREALIZABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_coefficients(
    s: *mut kershaw_solver,
    basis: i32,
    values: *const f64,
    len: i64,
) -> i32 {
    unsafe {
        change("kershaw_set_coefficients", s, |solver| {
            let basis = parse_basis(basis)?;
            let extent = Extent::coefficients(solver, basis);
            solver.place(|loader| loader.coefficients(basis, input("values", values, len, extent)?))
        })
    }
}

/// The DG coefficients, as kershaw_set_coefficients takes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_coefficients(
    s: *const kershaw_solver,
    basis: i32,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_coefficients", s, |solver| {
            let basis = parse_basis(basis)?;
            let out = output("out", out, len, Extent::coefficients(solver, basis))?;
            solver.readout().write_coefficients(basis, out)
        })
    }
}

/// Sets the clock to any finite `t`; the solution stays. Errors: _TIME.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_set_time(s: *mut kershaw_solver, t: f64) -> i32 {
    unsafe { change("kershaw_set_time", s, |solver| solver.state.set_time(t)) }
}

/// The time of the solution.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_time(s: *const kershaw_solver, t: *mut f64) -> i32 {
    unsafe { read("kershaw_get_time", s, |solver| store("t", t, solver.state.time)) }
}

/// Each cell's largest theta during the latest call that changed the solution, one value a cell:
/// 0 where the realizability limiter did nothing, 1 where it flattened the cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kershaw_get_theta(
    s: *const kershaw_solver,
    out: *mut f64,
    len: i64,
) -> i32 {
    unsafe {
        read("kershaw_get_theta", s, |solver| {
            let extent = Extent::of(solver, Layout::Cells, Basis::Density);
            let out = output("out", out, len, extent)?;
            out.iter_mut().zip(solver.state.theta()).for_each(|(out, theta)| *out = theta);
            Ok(())
        })
    }
}
