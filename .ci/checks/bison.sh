#!/usr/bin/env bash
# Imports real and random Bison grammars. They must give the verdicts and trees of Bison's own parsers.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/bison.sh
source .ci/programs.sh

unpack_source postgresql-15 php8.2 ruby3.1 bash jq
sources=target/debian
# Ruby's build numbers these tokens before it calls Bison.
sed -E 's/RUBY_TOKEN\(\w+\)//' $sources/ruby3.1-source/parse.y >$sources/ruby3.1-source/numbered.y
mapfile -t examples < <(find $sources/bison -name '*.y' -o -name '*.yy' | sort)

compare=(python3 -B .ci/checks/bison_compare.py "$built/rcfg")
"${compare[@]}" --random "${RANDOM_GRAMMARS:-300}" &
"${compare[@]}" "${examples[@]}" \
    $sources/postgresql-15-source/src/{backend/parser/gram.y,pl/plpgsql/src/pl_gram.y} \
    $sources/postgresql-15-source/src/{backend/utils/adt/jsonpath_gram.y,bin/pgbench/exprparse.y} \
    $sources/{php8.2-source/Zend/zend_language_parser.y,ruby3.1-source/numbered.y} \
    $sources/{bash-source/parse.y,jq-source/src/parser.y}
wait $!
