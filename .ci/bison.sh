# Sourced by checks, after debian.sh. Puts Debian's Bison on the path.
unpack bison m4
export BISON_PKGDATADIR="$PWD/target/debian/bison/usr/share/bison" M4="$PWD/target/debian/m4/usr/bin/m4"
export PATH="$PWD/target/debian/bison/usr/bin:$PATH"
