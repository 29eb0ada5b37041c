#!/usr/bin/env bash
# The benchmarks build, and their parsers agree. The peers that are slow to build are left out.
set -euo pipefail
corpora=$(realpath "$1")
cd "$(dirname "$0")/../../benches"

cargo fmt --check
cargo clippy --locked --no-default-features -- -D warnings
cargo run --locked --no-default-features -- --check "$corpora" json
