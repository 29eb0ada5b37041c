//! Every kind of error, as rustc shows it. `TRYBUILD=overwrite cargo test --test compile_errors` renews the expected output.

#[test]
fn errors_are_as_expected() {
    trybuild::TestCases::new().compile_fail("tests/compile_errors/*.rs");
}
