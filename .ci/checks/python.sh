#!/usr/bin/env bash
# The `python` example against CPython's parser, on its standard library and on damaged copies of it.
# Options after the corpora go to python_compare.py: `--files 0` takes the whole library in place of a sample.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/programs.sh
build_large_example python

python=target/cpython/bin/python
[ -x "$python" ] || micromamba create --quiet --yes --prefix "$PWD/target/cpython" --channel conda-forge python=3.12
"$python" -B .ci/checks/python_compare.py "$built/examples/python" "${@:2}"
