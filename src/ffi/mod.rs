//! The C ABI: pointers to slices, errors to codes. The doc comments here become the header.

#![allow(non_camel_case_types)]

mod arguments;
mod direct;
mod family;
mod guard;
mod handles;
mod lock;

mod constants;

mod callbacks;

mod contexts;

mod library;

mod lifecycle;

mod bands;

mod mesh;

mod solution;

mod medium;

mod boundaries;

mod settings;

mod stepping;

mod tallies;

mod checkpoints;

mod method_of_lines;

mod points;

mod system;

mod system_derivatives;
mod system_kinetics;
mod system_materials;
mod system_settings;

mod system_solving;

mod system_tallies;

mod system_checkpoints;

mod columns;

mod columns_inputs;

mod columns_solving;

mod columns_gradients;

mod loans;
