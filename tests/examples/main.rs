//! The examples, a module for each: the values that they build, what their users see, and texts of extreme size.

#![allow(clippy::duplicate_mod, reason = "each example's tree includes `chain.rs` for itself")]

mod calc;
mod files;
mod http;
mod java;
mod json;
mod lua;
mod modula2;
mod pascal;
mod template;
mod toml;

#[allow(dead_code, reason = "the command line is not used here")]
#[path = "../../examples/common/mod.rs"]
mod common;
mod extremes;
mod leaks;
mod run;
#[path = "../support/mod.rs"]
mod support;

/// Those that are run as commands.
const EXAMPLES: &[&str] = &["--example=calc", "--example=json", "--example=pascal"];
