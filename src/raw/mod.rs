//! All the `unsafe` of the project: a stack that begins in borrowed memory, and vector loads.

mod runs;
mod stack;

pub use runs::{skip_run, skip_run_portably};
pub use stack::{Buffer, Drain, Stack};
