#!/usr/bin/env bash
# The benchmarks build, and their parsers agree. The peers that are slow to build are left out.
set -euo pipefail
corpora=$(realpath "$1")
cd "$(dirname "$0")/../../benches"

light=(--locked --no-default-features --features languages)
cargo fmt --check
cargo clippy "${light[@]}" -- -D warnings
cargo run "${light[@]}" -- --check "$corpora" json calc lua pascal
