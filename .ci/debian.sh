# Sourced by checks. `unpack PACKAGE...` puts the files of Debian's packages under target/debian/PACKAGE.
unpack() (
    mkdir -p target/debian
    cd target/debian
    for package in "$@"; do
        [ -d "$package" ] && continue
        download=(apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$package")
        "${download[@]}" || { apt-get -qq update && "${download[@]}"; }
        dpkg -x "$package"_*.deb "$package.partial"
        mv "$package.partial" "$package"
        rm "$package"_*.deb
    done
)
