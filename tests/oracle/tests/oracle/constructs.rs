//! Templates, regexes, `bytes`, `#[scan]` and `recover`.

use rcfg_oracle::check::check;
use rcfg_oracle::enumerate::RecoveredTree;

use super::*;

#[test]
fn each_use_of_a_template_has_its_own_arguments() {
    expect(
        "S = L('a') L(L('b' | 'c')); L(X) = 'd' | X L(X);",
        &[("dd", "S#0@0..2(L#0@0..1() L#0@1..2())"), ("adbcdd", ACCEPTED), ("bdd", REJECTED), ("dadd", REJECTED)],
    );
    expect("S = T('a') T('b') 'c'; T(X) = X X?; T('b') -/- 'c';", &[("abc", REJECTED)]);
    expect("S = T('a') T('b') 'c'; T(X) = X X?; T('a') -/- 'c';", &[("abc", ACCEPTED)]);
}

#[test]
fn a_regex_is_one_token() {
    expect(
        r#"layout = ' '; S = r"(a|é)+[^a-c]{1,2}(?i:b)" 'c';"#,
        &[("aézB c", "S#0@0..7()"), ("a ézB c", REJECTED), ("abbc", REJECTED)],
    );
}

#[test]
fn under_bytes_a_plain_literal_is_its_utf8() {
    expect(
        r#"#[rcfg(bytes)] grammar G; S = "é" b"\xFF" [0x80..=b'\xC0'] r"ü+";"#,
        &[("\u{C3}\u{A9}\u{FF}\u{90}\u{C3}\u{BC}\u{C3}\u{BC}", "S#0@0..8()"), ("é\u{FF}\u{90}\u{C3}\u{BC}", REJECTED)],
    );
}

#[test]
fn a_scan_function_finishes_the_token() {
    expect(
        "S = A 'c'; #[longest] #[scan(to_opener)] A = <'a'+>;",
        &[("aacacaac", "S#0@0..8(A@0..7)"), ("aacac", REJECTED)],
    );
    expect("S = A 'c'?; #[scan(one_byte)] A = 'a';", &[("ac", "S#0@0..2(A@0..2)"), ("a", REJECTED), ("aé", REJECTED)]);
    expect("layout = A; S = 'a' 'b'; #[scan(to_opener)] A = '%';", &[("a%b%b", "S#0@0..5()"), ("a%b", REJECTED)]);
}

#[test]
fn recover_stands_only_for_the_stretches_that_are_claimed() {
    let source = "S = A*; A = 'a' ';' | recover ';';";
    expect(source, &[("a;", ACCEPTED), (";", REJECTED), ("b;", REJECTED)]);
    let grammar = read(source).unwrap();
    let confirms = |canonical: &str, stretches| {
        let claimed = RecoveredTree { canonical: canonical.to_owned(), stretches };
        Oracle::new(&grammar, Style::Untyped).confirm("bb;;a;", &claimed).is_some()
    };
    assert!(confirms("S#0@0..6(A#1@0..3() A#1@3..4() A#0@4..6())", vec![0..2, 3..3]));
    assert!(!confirms("S#0@0..6(A#1@0..3() A#1@3..4() A#0@4..6())", vec![0..1, 3..3]));
    assert!(!confirms("S#0@0..6(A#1@0..3() A#0@3..4() A#0@4..6())", vec![0..2, 3..3]));
    assert!(!confirms("S#0@0..6(A#1@0..3() A#0@4..6())", vec![0..2, 3..3]));
}

#[test]
fn flaws_of_these_constructs_are_found() {
    for (source, flaw) in [
        ("S = T('a'); T(X) = X | T(X X);", "a template expands too far"),
        ("S = T('a', 'b'); T(X) = X;", "a rule has the wrong number of arguments"),
        ("S = T('a') T(['b']); T(X) = X X;", "the uses of a template need different actions"),
        ("S = A 'b'; #[scan(echoes)] A = 'a' 'a';", "an opener is no token"),
        ("S = 'a' recover?;", "`recover` stands in a group, or where there is no tree"),
    ] {
        assert_eq!(check(&read(source).unwrap()), Err(flaw));
    }
}
