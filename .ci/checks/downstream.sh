#!/usr/bin/env bash
# Builds new crates outside the checkout against the last commit, as a user of a git dependency would.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Most dependencies are already built there.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
origin="git = \"file://$checkout\", rev = \"$(git -C "$checkout" rev-parse HEAD)\""

# new_crate NAME EDITION SOURCE ROOT_FILE DEPENDENCY_LINE...
new_crate() {
    echo "-- $1"
    mkdir -p "$scratch/$1/src"
    cd "$scratch/$1"
    cp "$checkout/tests/notation/downstream/$3" "src/$4"
    # With the checkout's versions, every crate here shares one build of the dependencies.
    cp "$checkout/Cargo.lock" .
    printf '%s\n' '[package]' "name = \"$1\"" "edition = \"$2\"" '[lints.rust]' 'warnings = "deny"' \
        '[dependencies]' "${@:5}" >Cargo.toml
}

for edition in 2021 2024; do
    new_crate "edition-$edition" "$edition" calc.rs main.rs "rcfg = { $origin }"
    cargo run --quiet
done

new_crate renamed 2024 renamed.rs main.rs "parsers = { package = \"rcfg\", $origin }"
cargo run --quiet

new_crate included 2024 include.rs main.rs "rcfg = { $origin }"
for answer in 41 42; do
    echo "pub Answer: u8 = '?' => $answer;" >answer.rcfg
    test "$(cargo run --quiet)" = "$answer"
done

new_crate no-default-features 2024 calc.rs main.rs "rcfg = { $origin, default-features = false }"
cargo run --quiet
sed -i 's/Number =>?/Numbre =>?/' src/main.rs
if cargo build --quiet 2>errors.txt; then exit 1; fi
grep -F 'did you mean `Number`?' errors.txt

new_crate drawing 2024 drawing.rs main.rs "rcfg = { $origin, features = [\"render\", \"miette\"] }" \
    'miette = { version = "7", default-features = false, features = ["fancy-no-syscall"] }'
cargo run --quiet

new_crate without-std 2024 no_std.rs lib.rs "rcfg = { $origin, features = [\"render\"] }" '[features]' 'std = []'
cargo build --quiet
# The proof is one only if linking std does break the build.
if cargo build --quiet --features std 2>errors.txt; then exit 1; fi
grep -F 'duplicate lang item' errors.txt
