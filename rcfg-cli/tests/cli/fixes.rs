//! The fixes of `rcfg check`, as data and applied.

use crate::{Folder, assert_has, fixed, of_severity};

/// Follows every chain of fixes from `source`, and returns how many end in a grammar that compiles. At the end of each,
/// all of `keeps` must have a tree.
fn follow(source: &str, keeps: &[String], steps: usize) -> usize {
    assert!(steps < 12, "the fixes go on for ever:\n{source}");
    let folder = Folder::with(&[("g.rcfg", source)]);
    let report = folder.run("check g.rcfg --format json").json();
    assert!(of_severity(&report, "warning").is_empty(), "{report}\n{source}");
    let first = of_severity(&report, "error").first().copied();
    if let Some(first) = first {
        assert!(first["text"].is_string() && first["marks"][0]["line"].is_u64(), "{first}\n{source}");
        match &first["fixes"].as_array().unwrap()[..] {
            [] => folder.write("g.rcfg", source.replacen("\ngrammar ", "\n#[rcfg(ambiguity = run_time)] grammar ", 1)),
            fixes => return fixes.iter().map(|fix| follow(&fixed(source, fix), keeps, steps + 1)).sum(),
        }
    }
    for text in keeps {
        let outcome = folder.feed("parse g.rcfg -", text);
        let is_undecided = first.is_some() && (outcome.out.contains("ambiguous") || outcome.err.contains("error: "));
        assert!(outcome.status == 0 || is_undecided, "{text:?}: {outcome:?}\n{source}");
    }
    usize::from(first.is_none())
}

fn grammars_in(folder: &str) -> impl Iterator<Item = String> {
    let files = std::fs::read_dir(format!("{}/tests/cli/grammars/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap())
}

fn lines<'s>(source: &'s str, prefix: &str) -> Vec<&'s str> {
    source.lines().filter_map(|line| line.strip_prefix(prefix)).collect()
}

fn mended_chains(source: &str) -> usize {
    let keeps = lines(source, "// keeps: ").into_iter().map(|text| serde_json::from_str(text).unwrap());
    follow(source, &Vec::from_iter(keeps), 0)
}

/// Each file gives what its one error says, if it has one, and texts that no fix may lose.
#[test]
fn one_mistake_gets_one_error() {
    let mut mended = 0;
    for source in grammars_in("mistakes") {
        let (said, says) = (Folder::with(&[("g.rcfg", &source)]).run("check g.rcfg").err, lines(&source, "// says: "));
        assert_eq!(said.matches("error: ").count(), says.len().min(1), "{said}");
        assert_has(&said, &says);
        mended += mended_chains(&source);
    }
    assert!(mended >= 13, "only {mended} chains end in a grammar");
}

#[test]
fn no_chain_of_fixes_spoils_a_first_attempt() {
    let mended: usize = grammars_in("first_attempts").map(|source| mended_chains(&source)).sum();
    assert!(mended >= 4, "only {mended} chains end in a grammar");
}

const TWO_FAULTS: &str = "// Ünïcode\ngrammar G;\nlayout = [' '];\npub S = Sum \";\" | \"=\" (Hex | Decimal);\n\
                          Sum = Sum \"+\" Sum | \"x\";\n  Hex = ['0'..='9' | 'a'..='f']; // wide\nDecimal = ['0'..='9'];\n";

fn mended(source: &str) -> String {
    source.replace("Sum = Sum", "Sum = #[left(1)] Sum").replace("// wide\n", "// wide\n  Hex # Decimal;\n")
}

#[test]
fn fixing_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str| Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    type Form<'f> = &'f dyn Fn(&str) -> Vec<u8>;
    let forms: [Form<'_>; 4] = [
        &|text| text.into(),
        &|text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| utf16(&text.replace('\n', "\r\n")),
    ];
    for form in forms {
        let folder = Folder::with(&[]);
        folder.write("g.rcfg", form(TWO_FAULTS));
        let said = folder.run("check g.rcfg --fix").ok();
        assert_has(&said, &["- Sum = Sum \"+\" Sum", "+ Sum = #[left(1)] Sum", "+   Hex # Decimal;", "G: "]);
        assert_eq!(std::fs::read(folder.path("g.rcfg")).unwrap(), form(&mended(TWO_FAULTS)));
        assert!(!folder.run("check g.rcfg --fix").ok().contains("@@"));
    }
}

#[test]
fn edits_count_the_bytes_of_the_file() {
    let stored = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let (mut source, folder) = (stored(TWO_FAULTS), Folder::with(&[]));
    for _ in 0..2 {
        folder.write("g.rcfg", &source);
        source = fixed(&source, &folder.run("check g.rcfg --format json").json()["diagnostics"][0]["fixes"][0]);
    }
    assert_eq!(source, stored(&mended(TWO_FAULTS)));
    folder.write("g.rcfg", "grammar G; pub S = T;");
    assert_eq!(folder.run("check g.rcfg --format json").json()["diagnostics"][0]["fixes"], serde_json::json!([]));
}

#[test]
fn a_choice_is_left_to_the_user() {
    let source = include_str!("grammars/mistakes/generics_and_comparison.rcfg");
    let folder = Folder::with(&[("g.rcfg", source)]);
    folder.run("check g.rcfg --fix").fails(1, "to keep reading 2");
    assert_eq!(folder.read("g.rcfg"), source);
    folder.feed("check - --fix", source).fails(2, "standard input");
}

#[test]
fn fixes_reach_macros_modules_and_included_files() {
    let module = "#[rcfg::grammar(G)]\nmod g {\n    #[rule(pub S = Number Number?)]\n    fn s(_: u8, _: Option<u8>) {}\n\n    \
                  /// Digits.\n    #[rule(Number = <['0'..='9']+>)]\n    fn number(_: &str) -> u8 { 0 }\n\n    \
                  #[rule(pub E = E \"+\" E)]\n    fn sum() {}\n    #[rule(E = (Hex | Decimal))]\n    fn atom(_: u8) {}\n    \
                  #[rule(Hex = ['0'..='9' | 'a'])]\n    fn hex(_: char) -> u8 { 0 }\n    \
                  rules! { layout = [' ']; Decimal: u8 = ['0'..='9'] => |_| 0; }\n}\n";
    let (header, rules) = TWO_FAULTS.split_at(TWO_FAULTS.find("Sum = ").unwrap());
    let call = format!("rcfg::rcfg! {{ {header} include \"rules.rcfg\"; }}");
    let folder = Folder::with(&[("module.rs", module), ("call.rs", &call), ("rules.rcfg", rules)]);
    folder.run("check module.rs --fix").ok();
    let parts = ["#[rule(#[longest] Number", "#[rule(#[left(1)] pub E", "{ 0 }\n    rules! { Hex # ['0'..='9']; }\n"];
    assert_has(&folder.read("module.rs"), &parts);
    folder.run("check call.rs --fix").ok();
    assert_eq!([folder.read("call.rs"), folder.read("rules.rcfg")], [call, mended(rules)]);
}

#[test]
fn what_can_never_happen_gets_a_warning() {
    let cases = [
        ("pub S = A | \"b\"; A = \"a\"; A # ['a'..='z'];", "`A` matches no text"),
        ("pub S = A; A = \"a\" | \"b\"; A # \"a\";", "never matches: all its texts are excluded"),
        ("pub S = \"a\" !\"b\" \"b\" | \"c\";", "never matches: restrictions"),
        ("pub E = E \"<\" A | A; A = \"(\" \")\"; A -/- \"<\";", "never matches: restrictions"),
        ("pub S = M? T; M = \"m\" \"m\"; T = \"t\" \"t\"; M -/- T;", "`M` is in no tree"),
        ("pub S = P | \"b\"; P = \"a\" \"a\"; P # <\"a\"+>;", "never matches"),
        ("pub S = <D+>; D: u8 = ['0'..='9'] => |_| 0;", "this action never runs"),
    ];
    for (rules, message) in cases {
        let said = |rules: &str| Folder::with(&[("g.rcfg", &format!("grammar G; {rules}"))]).run("check g.rcfg");
        let warned = said(rules);
        assert!(warned.status == 0 && warned.err.matches("warning: ").count() == 1, "{rules}: {warned:?}");
        assert_has(&warned.err, &[message]);
        let allowed = rules.split_inclusive(';').map(|it| {
            if it.contains('=') && !it.contains('#') { format!("#[allow(unused)] {it}") } else { it.to_owned() }
        });
        assert_eq!(said(&String::from_iter(allowed)).err, "");
    }
}

#[test]
fn a_missing_file_is_one_error() {
    let said = Folder::with(&[("g.rcfg", "grammar G; include \"gone.rcfg\"; pub S = A B;")]).run("check g.rcfg").err;
    assert!(said.matches("error: ").count() == 1 && said.contains("gone.rcfg"), "{said}");
}
