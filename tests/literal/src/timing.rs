//! The entry point through which the C benchmark runs the literal version.

use std::time::Instant;

use crate::PlaneSource;

/// Runs the plane source to `t` and returns the seconds that the advance alone took.
///
/// # Safety
/// `densities` must have room for `cells` doubles, which get the cell means.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn literal_plane_source(
    order: usize,
    k: usize,
    cells: usize,
    t: f64,
    densities: *mut f64,
) -> f64 {
    let mut solver = PlaneSource::new(order, k, cells);
    let start = Instant::now();
    solver.advance(t);
    let seconds = start.elapsed().as_secs_f64();
    unsafe { std::slice::from_raw_parts_mut(densities, cells) }
        .copy_from_slice(&solver.mean_densities());
    seconds
}
