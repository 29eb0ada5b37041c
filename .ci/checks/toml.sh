#!/usr/bin/env bash
# The `toml` example's parser on toml-test, in the folder of corpora $1.
set -euo pipefail
suite=$(realpath "$1/toml-test")
cd "$(dirname "$0")/../.."

TOML_TEST=$suite cargo test --workspace --test examples toml::suite -- --ignored --nocapture
