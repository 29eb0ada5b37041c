#!/usr/bin/env bash
# Imports PostgreSQL's grammar, gives it its tokens, and compiles it. It must give the server's verdicts.
# With `--speed` after the corpora, it is a release build that is timed beside the sqlparser crate.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/programs.sh

unpack_source postgresql-15
here=.ci/checks/postgres sources=target/debian/postgresql-15-source/src
mkdir -p target/postgres
"$built/rcfg" import $sources/backend/parser/gram.y -o target/postgres/imported.rcfg 2>/dev/null
python3 -B $here/fill_in.py target/postgres/imported.rcfg $sources/include/parser/kwlist.h >target/postgres/gram.rcfg

cargo fmt --check --manifest-path $here/Cargo.toml
options=(--quiet --locked --manifest-path $here/Cargo.toml --target-dir target/postgres) profile=debug
if [ "${2:-}" = --speed ]; then
    options+=(--release --features sqlparser) profile=release
fi
# Clippy as the compiler spares a second expansion of the grammar.
CLIPPY_ARGS=-Dwarnings RUSTC_WORKSPACE_WRAPPER=clippy-driver cargo build "${options[@]}"

server=/usr/lib/postgresql/15/bin
[ -d $server ] || { apt-get -qq update && apt-get -qq install --yes --no-install-recommends postgresql-15 >/dev/null; }
data=$(mktemp -d)
# The server does not run as root.
as_owner=()
if [ "$(id -u)" = 0 ]; then
    chown nobody "$data"
    as_owner=(setpriv --reuid nobody --regid nogroup --clear-groups env --chdir "$data")
fi
"${as_owner[@]}" $server/initdb --no-sync --username postgres --encoding UTF8 --locale C "$data" >/dev/null 2>&1
trap '"${as_owner[@]}" $server/pg_ctl --silent -D "$data" stop -m immediate; rm -r "$data"' EXIT
"${as_owner[@]}" $server/pg_ctl --silent -D "$data" -l /dev/null -o "-h '' -k $data" start
python3 -B $here/compare.py target/postgres/$profile/rcfg-postgres "$data/.s.PGSQL.5432" $sources
