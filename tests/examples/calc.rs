use crate::run::{outcome, run};

#[test]
fn operators_bind_as_in_arithmetic() {
    let sums = ["2 * (3 + 4) ^ 2", "8 - 3 - 2", "16 / 4 / 2", "2 ^ 3 ^ 2", "-2 ^ 2", "2 ^ -1", "1.5e2 # a comment"];
    assert_eq!(run("calc", &sums, &[], b""), outcome(0, "98\n3\n2\n512\n-4\n0.5\n150\n", ""));
}

#[test]
fn an_error_names_its_place_and_the_rest_is_still_evaluated() {
    let errors = "1:5: expected \"(\", \"-\" or a number, found \"*\"\n1:5: division by zero\n";
    assert_eq!(run("calc", &["1 + * 2", "1 + 2 / 0", "7"], &[], b""), outcome(1, "7\n", errors));
}

#[test]
fn standard_input_is_read_by_lines() {
    assert_eq!(run("calc", &[], &[], b"1 + 1\r\n2 * 3\n4"), outcome(0, "2\n6\n4\n", ""));
}

#[test]
fn a_million_terms_fit_the_stack() {
    let (sum, negation) = ("1+".repeat(1_000_000) + "1", "-".repeat(1_000_000) + "1");
    let outcome = run("calc", &[], &[], format!("{sum}\n{negation}\n{sum}?").as_bytes());
    assert_eq!((outcome.status, outcome.out.as_str()), (Some(1), "1000001\n1\n"));
    assert!(outcome.err.starts_with("1:2000002: "), "{}", outcome.err);
}
