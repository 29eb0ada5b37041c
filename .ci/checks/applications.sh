#!/usr/bin/env bash
# The REPL, the filter, the formatter and the language server, which are a workspace of their own.
set -euo pipefail
cd "$(dirname "$0")/../../applications"

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
cargo test --locked --test programs
