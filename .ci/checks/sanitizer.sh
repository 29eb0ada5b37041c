#!/usr/bin/env bash
# Runs the tests of the only `unsafe` code, src/raw, under AddressSanitizer. That code is generic, so it is compiled
# with the tests. The flag is unstable, so rustc is told to allow it.
set -euo pipefail
cd "$(dirname "$0")/../.."

cargo build --quiet
RUSTC_BOOTSTRAP=1 rustc --edition 2024 --test -Zsanitizer=address -Copt-level=1 -Cdebug-assertions \
    --extern rcfg=target/debug/librcfg.rlib -L target/debug/deps tests/raw.rs -o target/debug/raw-sanitized
target/debug/raw-sanitized --quiet
