#!/usr/bin/env bash
# The `java` example against javac's parser, on Debian's sources of the JDK and on damaged copies of them.
# Options after the corpora go to java_compare.py: `--files 0` takes whole modules in place of a sample.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/debian.sh
source .ci/programs.sh

if ! java --list-modules 2>/dev/null | grep '^jdk.compiler@17\.' >/dev/null; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get -qq update
    "${as_root[@]}" apt-get -qq install -y --no-install-recommends openjdk-17-jdk-headless
    PATH=/usr/lib/jvm/java-17-openjdk-$(dpkg --print-architecture)/bin:$PATH
fi
unpack openjdk-17-source
python3 .ci/checks/java_compare.py "$built/examples/java" \
    target/debian/openjdk-17-source/usr/lib/jvm/openjdk-17/lib/src.zip "${@:2}"
