#!/usr/bin/env bash
# The `modula2` example on GNU Modula-2's libraries: it may refuse a file only at an extension of the language.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh

unpack libgm2-12-dev
cargo build --example modula2
python3 .ci/checks/modula2_reasons.py target/debug/examples/modula2 target/debian/libgm2-12-dev
