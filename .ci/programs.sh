# Sourced by checks. Puts the command in $built and the examples in $built/examples. The flags are those of
# `cargo test --workspace`, so after the tests there is nothing left to build.
cargo build --quiet --workspace --profile test --bins --examples
built="${CARGO_TARGET_DIR:-target}/debug"

build_large_example() {
    cargo build --quiet --workspace --profile test --features large-examples --example "$1"
}
