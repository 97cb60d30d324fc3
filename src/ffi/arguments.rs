//! Raw pointers to slices. A length is checked before any slice is formed.

use std::ffi::{CStr, c_char};
use std::path::PathBuf;

use super::constants::{BASES, LAYOUTS};
use crate::error::{Result, ensure};
use crate::grid::Layout;
use crate::moments::Basis;
use crate::solver::Solver;

/// A pointer from the host, with its length.
pub(super) struct Raw<P>(pub P, pub i64);

/// The shape that an array must have: `points` of `width` values each.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub points: usize,
    pub width: usize,
}

impl Extent {
    pub fn new(points: usize, width: usize) -> Self {
        Self { points, width }
    }

    pub fn of(solver: &Solver, layout: Layout, basis: Basis) -> Self {
        let shape = solver.shape();
        Self::new(shape.points(layout), solver.discretization.model.width(basis))
    }

    pub fn coefficients(solver: &Solver, basis: Basis) -> Self {
        let shape = solver.shape();
        Self::new(shape.cells * shape.modes, solver.discretization.model.width(basis))
    }

    pub fn state_vector(solver: &Solver) -> Self {
        Self::coefficients(solver, solver.discretization.state_basis())
    }

    pub fn len(self) -> usize {
        self.points * self.width
    }

    pub fn check(self, name: &str, len: i64) -> Result<usize> {
        let Self { points, width } = self;
        ensure!(
            len == self.len() as i64,
            Length,
            "the length of {name} is {len}; it must be {} ({points} points x {width} values)",
            self.len()
        );
        Ok(self.len())
    }
}

pub(super) fn check_pointer<T>(name: &str, pointer: *const T) -> Result<()> {
    ensure!(!pointer.is_null(), Null, "{name} is NULL");
    ensure!(pointer.is_aligned(), Null, "{name} is misaligned");
    Ok(())
}

/// A count from the host, small enough that no array size made from it overflows.
pub(super) fn count(name: &str, value: i64) -> Result<usize> {
    const MOST: i64 = (isize::MAX >> 16) as i64;
    ensure!((0..=MOST).contains(&value), Length, "{name} is {value}; it must be in 0..{MOST}");
    Ok(value as usize)
}

pub(super) unsafe fn slice<'a, T>(name: &str, pointer: *const T, len: usize) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check_pointer(name, pointer)?;
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

pub(super) unsafe fn slice_mut<'a, T>(
    name: &str,
    pointer: *mut T,
    len: usize,
) -> Result<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    check_pointer(name, pointer)?;
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, len) })
}

pub(super) unsafe fn input<'a>(
    name: &str,
    pointer: *const f64,
    len: i64,
    extent: Extent,
) -> Result<&'a [f64]> {
    unsafe { slice(name, pointer, extent.check(name, len)?) }
}

pub(super) unsafe fn output<'a>(
    name: &str,
    pointer: *mut f64,
    len: i64,
    extent: Extent,
) -> Result<&'a mut [f64]> {
    unsafe { slice_mut(name, pointer, extent.check(name, len)?) }
}

pub(super) unsafe fn store<T>(name: &str, pointer: *mut T, value: T) -> Result<()> {
    check_pointer(name, pointer)?;
    unsafe { pointer.write(value) };
    Ok(())
}

/// The `(layout, values, len)` of a setter, whose points hold what `basis` says.
pub(super) unsafe fn laid_out<'a>(
    solver: &Solver,
    basis: Basis,
    layout: i32,
    (name, values): (&str, *const f64),
    len: i64,
) -> Result<(Layout, &'a [f64])> {
    let layout = LAYOUTS.parse("layout", layout)?;
    let values = unsafe { input(name, values, len, Extent::of(solver, layout, basis)) }?;
    Ok((layout, values))
}

pub(super) fn output_layout(layout: i32) -> Result<Layout> {
    let layout = LAYOUTS.parse("layout", layout)?;
    ensure!(
        layout != Layout::Uniform,
        Constant,
        "layout KERSHAW_LAYOUT_UNIFORM is for input only; use _CELLS or _NODES"
    );
    Ok(layout)
}

pub(super) fn parse_basis(basis: i32) -> Result<Basis> {
    BASES.parse("basis", basis)
}

pub(super) unsafe fn file_path(path: *const c_char) -> Result<PathBuf> {
    check_pointer("path", path)?;
    let path = unsafe { CStr::from_ptr(path) };
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes());
    #[cfg(not(unix))]
    let path = path.to_string_lossy().into_owned();
    Ok(path.into())
}
