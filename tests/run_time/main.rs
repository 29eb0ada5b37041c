//! What a compiled parser does with a faulty or deep text, one module for each part of docs/errors.md.

mod depth;
mod errors;
mod first_error;
mod linear;
mod recovery;
mod skipping;
#[path = "../support/mod.rs"]
mod support;

use support::{all_texts, refusal};
