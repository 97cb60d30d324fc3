//! Slab transport with Kershaw moment closures. The only public interface is the C ABI in
//! `include/kershaw.h`. Each module uses only those declared above it.

#![deny(unsafe_code)]
// The kernels index several arrays by mode or moment, as the formulas do.
#![allow(clippy::needless_range_loop)]
// Lanes have no `+=`, which clippy suggests where `dispatch!` makes them plain doubles.
#![allow(clippy::assign_op_pattern)]

mod error;

#[allow(unsafe_code)]
mod os;

#[allow(unsafe_code)]
mod simd;

mod moments;

mod grid;

mod problem;

mod scheme;

mod time;

mod materials;

mod linear;

mod iterate;

mod solver;

mod system;

mod columns;

mod checkpoint;

#[allow(unsafe_code)]
mod ffi;
