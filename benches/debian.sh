#!/usr/bin/env bash
# Unpacks Debian packages into a folder, installing nothing: debian.sh FOLDER PACKAGE...
set -euo pipefail
mkdir -p "$1/packages"
cd "$1/packages"
shift

for package in "$@"; do
    [ -e "$package.unpacked" ] && continue
    apt-get download -qq "$package" || { apt-get update -qq && apt-get download -qq "$package"; }
    dpkg --extract "$package"_*.deb ..
    rm "$package"_*.deb
    touch "$package.unpacked"
done
