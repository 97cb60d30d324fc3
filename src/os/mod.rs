//! What the library asks of the operating system: threads, stacks, memory, file rights, and the
//! floating-point environment.

pub mod access_list;
mod control_groups;
pub mod environment;
mod fenv;
pub mod limits;
pub mod pages;
pub mod sharing;
pub mod stacks;
