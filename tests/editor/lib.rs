//! What .ci/checks/rust-analyzer.sh opens. Cargo does not build it as a test.

pub mod conflict;
pub mod good;
pub mod typing;
