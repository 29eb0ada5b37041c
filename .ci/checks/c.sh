#!/usr/bin/env bash
# The `c` example against gcc, on the sources of Lua and zlib, and on typedef names that inner declarations hide.
# Options after the corpora go to c_compare.py.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/programs.sh
build_large_example c

unpack_source lua5.4 zlib
python3 -B .ci/checks/c_compare.py "$built/examples/c" target/debian/{lua5.4-source/src,zlib-source} "${@:2}"
