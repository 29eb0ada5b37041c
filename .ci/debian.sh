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

# `unpack_source PACKAGE...` puts what their authors released under target/debian/PACKAGE-source.
unpack_source() (
    mkdir -p target/debian/lists/partial
    cd target/debian
    release=$(source /etc/os-release && echo "$VERSION_CODENAME")
    mirrors=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $release")
    echo "deb-src ${mirrors%%$'\n'*} $release main" >sources.list
    apt=(apt-get -qq -o APT::Sandbox::User="$(id -un)" -o Dir::State::Lists="$PWD/lists")
    apt+=(-o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=- -o Dir::Cache="$PWD")
    for package in "$@"; do
        [ -d "$package-source" ] && continue
        "${apt[@]}" update
        "${apt[@]}" source --download-only "$package"
        mkdir -p "$package.partial"
        tar -xf "$package"_*.orig.tar.*[^c] -C "$package.partial" --strip-components 1
        mv "$package.partial" "$package-source"
    done
)
