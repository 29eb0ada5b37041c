#!/usr/bin/env bash
# The `lua` example against `luac5.4 -p`, on Debian's Lua files and on damaged copies of them.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/programs.sh

unpack nmap-common lua-penlight lua5.4
python3 .ci/checks/lua_damage.py "$built/examples/lua" target/debian/lua5.4/usr/bin/luac5.4 \
    target/debian/nmap-common target/debian/lua-penlight
