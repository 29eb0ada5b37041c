#!/usr/bin/env bash
# What worked in the release still does. Its examples, its tests and the snippets of its manual are built, unchanged,
# against today's crates and run. Then today's command runs tables that the released one writes, on inputs from the
# corpora given as $1.
#
# .ci/released/exceptions.txt names the tests that may differ. Also left out are those of how a parser is made, which
# is no promise (tests/papers, tests/agreement, tests/raw.rs, the command's random.rs), and those that compare only
# the compiler's words (tests/ui).
set -euo pipefail
release=312c167
suite=$(realpath -e "${1:?usage: released.sh CORPORA}/json-test-suite/test_parsing")
cd "$(dirname "$0")/../.."
checkout=$PWD
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR
built=$CARGO_TARGET_DIR/debug
scratch=$CARGO_TARGET_DIR/released
rm -rf "$scratch"

extract() {
    mkdir -p "$1"
    git -C "$checkout" archive "$release" | tar -x -C "$1"
}

# Today's crates keep their places in this workspace, so Cargo finds them built.
extract "$scratch/tests/release"
cd "$scratch/tests"
ln -s "$checkout"/{src,rcfg-cli,rcfg-core,rcfg-macros,README.md} .
cp "$checkout/Cargo.lock" .
sed -e 's|^members = .*|members = ["rcfg-cli", "release", "release/rcfg-cli"]|' -e '/^\[\[\(example\|test\)\]\]/,/^$/d' \
    "$checkout/Cargo.toml" >Cargo.toml
mkdir tests
ln -s "$checkout/tests/oracle" tests
mkdir internals
cp -p "$checkout/.ci/released/internals.rs" internals
cp "$checkout/.ci/released/internals.toml" internals/Cargo.toml
cp "$checkout/.ci/released/library.toml" release/Cargo.toml
cp "$checkout/.ci/released/command.toml" release/rcfg-cli/Cargo.toml
: >release/rcfg-cli/tests/cli/random.rs

export CARGO_BIN_EXE_rcfg=$built/rcfg
cargo build --quiet --workspace --profile test --lib --bins --examples
mapfile -t skips < <(sed -nE 's/^([a-z][a-z0-9_:]*) .+/--skip=\1/p' "$checkout/.ci/released/exceptions.txt")
cargo test --quiet --workspace --test 'released_*' --no-fail-fast -- --exact "${skips[@]}"
(cd release && CARGO_MANIFEST_DIR=$PWD rustdoc --test --edition 2024 src/manual.rs --test-args --quiet -L "$built/deps" \
    --extern "rcfg=$built/librcfg.rlib" --extern "rcfg_core=$built/librcfg_core.rlib")

# Another version and another name keep the released command apart from today's in the target folder.
extract "$scratch/command"
cd "$scratch/command"
sed -i -e 's/0\.1\.0"/0.0.0"/' -e '/^package\..*opt-level/d' Cargo.toml
sed -i 's/^name = "rcfg"$/name = "rcfg-released"/' rcfg-cli/Cargo.toml
cargo build --quiet --profile test -p rcfg-cli

# Each tree, and the place of each error without its words.
verdicts() {
    { "$1" parse --tree --tables "${@:2}" 2>/dev/null || (($? == 1)); } | sed -E 's/^([^ ]+:[0-9]+:[0-9]+): .*/\1/'
}

# compare 'GRAMMAR AND OPTIONS' INPUT...
compare() {
    "$built/rcfg-released" tables $1 >tables
    verdicts "$built/rcfg-released" tables "${@:2}" >expected
    verdicts "$built/rcfg" tables "${@:2}" | diff expected -
    local valid
    valid=$(grep -c ': ok$' expected)
    echo "tables of $1: the same on $(($# - 1)) files, of which $valid are valid"
}

mkdir pascal words
for line in $(seq "$(wc -l <examples/pascal/samples/tour.pas)"); do
    sed "${line}d" examples/pascal/samples/tour.pas >"pascal/$line"
done
for text in {a,b,bad,+,_}{a,d,bad,+,_}{,c,+,_bad}; do
    echo "${text//_/ }" >"words/$text"
done
compare "examples/json/grammar.rs" "$suite"/*.json
compare "examples/pascal/grammar.rs" pascal/*
compare "rcfg-cli/tests/cli/grammars/words.soap --method nslr --no-fuse" words/*
