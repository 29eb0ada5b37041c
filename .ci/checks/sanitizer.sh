#!/usr/bin/env bash
# Runs the tests of the only `unsafe` code, src/raw, under AddressSanitizer. The flag is unstable, so rustc is told
# to allow it.
set -euo pipefail
cd "$(dirname "$0")/../.."

mkdir -p target
RUSTC_BOOTSTRAP=1 rustc --edition 2024 --test -Zsanitizer=address -Copt-level=1 -Cdebug-assertions tests/unsafe_code.rs \
    -o target/raw-sanitized
target/raw-sanitized --quiet
