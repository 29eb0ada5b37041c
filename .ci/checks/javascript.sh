#!/usr/bin/env bash
# The `javascript` example against acorn, on npm's own files, on damaged copies of them, and on test262-parser-tests.
# Options after the corpora go to javascript_compare.py: `--files 0` takes all of npm in place of a sample.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/programs.sh
build_large_example javascript

packages=target/npm
mkdir -p "$packages"
for package in acorn@8.19.2 npm@10.9.11 test262-parser-tests@0.0.5; do
    [ -d "$packages/${package%@*}" ] ||
        (cd "$packages" && tar -xzf "$(npm pack --silent "$package")" && mv package "${package%@*}")
done
python3 -B .ci/checks/javascript_compare.py "$built/examples/javascript" "$packages" "${@:2}"
