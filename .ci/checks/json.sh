#!/usr/bin/env bash
# Runs the json example on JSONTestSuite, in the folder json-test-suite of the corpora given as $1.
# A y_ file must be accepted, an n_ file refused with its place, and an i_ file may be either.
set -euo pipefail
shopt -s nullglob
suite="${1:?usage: json.sh CORPORA}/json-test-suite/test_parsing"
suite=$(realpath -e "$suite")
cd "$(dirname "$0")/../.."
source .ci/programs.sh
json="$built/examples/json"

failed=0
for kind in y n i; do
    files=("$suite/$kind"_*.json)
    right=0
    for file in "${files[@]}"; do
        status=0
        output=$(timeout 60 "$json" "$file" 2>&1) || status=$?
        if [[ $kind != n && $status == 0 && $output == "$file: ok" ]] ||
            [[ $kind != y && $status == 1 && $output =~ ^"$file":[0-9]+:[0-9]+:\ . ]]; then
            right=$((right + 1))
        else
            echo "wrong: ${file##*/} exits with $status: $output"
        fi
    done
    echo "${kind}_: $right of ${#files[@]} right"
    ((right > 0 && right == ${#files[@]})) || failed=1
done
exit $failed
