#!/usr/bin/env bash
# The `modula2` example on GNU Modula-2's libraries: it may refuse a file only at an extension of the language.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/programs.sh

unpack libgm2-12-dev
python3 .ci/checks/modula2_reasons.py "$built/examples/modula2" target/debian/libgm2-12-dev
