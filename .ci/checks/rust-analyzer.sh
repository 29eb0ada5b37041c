#!/usr/bin/env bash
# In rust-analyzer, a conflict shows on its own line, a good grammar shows nothing, and a half-typed action completes.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
analyzer=/usr/bin/rust-analyzer
# Without this, it asks rustup for the sources.
export RUST_SRC_PATH=/usr/lib/rustlib/src/rust/library

# One that is older than the compiler cannot run its macros, and stale package lists offer such a one.
installed=$(dpkg-query -W -f '${Version}' rust-web-analyzer 2>/dev/null || true)
if [ ! -d "$RUST_SRC_PATH" ] || dpkg --compare-versions "$installed" lt "$(rustc -V | cut -d' ' -f2)"; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get -qq update
    "${as_root[@]}" apt-get -qq install -y --no-install-recommends rust-web-analyzer rust-web-src
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The macro and its dependencies are already built there.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
cp -r "$checkout/tests/editor" "$scratch/src"
cp "$checkout/Cargo.lock" "$scratch"
printf '%s\n' '[package]' 'name = "editor"' 'edition = "2024"' '[dependencies]' "rcfg = { path = \"$checkout\" }" \
    >"$scratch/Cargo.toml"
python3 "$checkout/.ci/checks/rust_analyzer.py" "$analyzer" "$scratch"
