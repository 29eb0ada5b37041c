#!/usr/bin/env bash
# The fuzz targets are a workspace of their own, which the other lints do not reach.
set -euo pipefail
cd "$(dirname "$0")/../.."
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

cd fuzz
cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
