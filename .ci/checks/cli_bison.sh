#!/usr/bin/env bash
# Imports the examples of Debian's bison package and fills in their tokens. `rcfg check` must accept exactly
# those in which Bison finds no conflict.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/programs.sh

unpack bison m4
rcfg="$built/rcfg"
export BISON_PKGDATADIR="$PWD/target/debian/bison/usr/share/bison" M4="$PWD/target/debian/m4/usr/bin/m4"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# Numbers and names get their usual spelling, and any other token is a keyword.
fill_in() {
    sed -E -e "s/^(NUM|NUMBER) = .* \/\/ stub/#[longest] \1 = <['0'..='9']+>;/" \
        -e "s/^(VAR|ID|IDENTIFIER) = .* \/\/ stub/#[word] \1 = <['a'..='z']+>;/" \
        -e "s/^(STR|TEXT) = .* \/\/ stub/\1 = <'\"' [^ '\"']* '\"'>;/" \
        -e 's/^(\w+) = .* \/\/ stub/\1 = "\L\1";/'
}

free=0 conflicted=0 failed=0
while read -r grammar; do
    "$rcfg" import "$grammar" | fill_in >"$work/grammar.rcfg"
    grep -v '^%expect' "$grammar" >"$work/grammar.y"
    header=$(grep -q api.header.include "$grammar" && echo --header || true)
    (cd "$work" && LC_ALL=C "$OLDPWD/target/debian/bison/usr/bin/bison" $header grammar.y 2>bison.txt) ||
        { cat "$work/bison.txt"; exit 1; }
    expected=0 status=0
    if grep -q 'reduce conflict' "$work/bison.txt"; then
        expected=1 conflicted=$((conflicted + 1))
    else
        free=$((free + 1))
    fi
    said=$("$rcfg" check "$work/grammar.rcfg" 2>&1) || status=$?
    if ((status != expected)); then
        echo "wrong: $grammar gives the status $status: $said"
        failed=1
    fi
done < <(find target/debian/bison -name '*.y' -o -name '*.yy' | sort)
echo "bison: $free grammars without conflicts, $conflicted with"
((free > 0 && failed == 0))
