#!/usr/bin/env bash
# `rcfg parse`, by a grammar and by its tables, must print what the compiled example prints: on JSONTestSuite, in
# the corpora given as $1, and on the Pascal samples and copies of them that each lack one line.
set -euo pipefail
suite=$(realpath -e "${1:?usage: cli_examples.sh CORPORA}/json-test-suite/test_parsing")
cd "$(dirname "$0")/../.."
source .ci/programs.sh

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# The command has its own advice for a file that is not UTF-8.
verdicts() {
    { "$@" || (($? == 1)); } | sed 's/; save the file as UTF-8.*//'
}

compare() {
    local example=$1 grammar="examples/$1/grammar.rs" start=$2
    shift 2
    "$built/rcfg" tables "$grammar" >"$work/tables"
    verdicts "$built/examples/$example" "$@" >"$work/expected"
    verdicts "$built/rcfg" parse --start "$start" "$grammar" "$@" | diff "$work/expected" -
    verdicts "$built/rcfg" parse --start "$start" --tables "$work/tables" "$@" | diff "$work/expected" -
    (($(wc -l <"$work/expected") == $#))
    echo "$example: the same on $# files, of which $(grep -c ': ok$' "$work/expected") are valid"
}

compare json Value "$suite"/*.json

for sample in examples/pascal/samples/*.pas; do
    for line in $(seq "$(wc -l <"$sample")"); do
        sed "${line}d" "$sample" >"$work/$line-${sample##*/}"
    done
done
compare pascal Program examples/pascal/samples/*.pas "$work"/*.pas
