//! `--cfg`, and fixes among `#[cfg]` attributes.

use crate::{Folder, assert_has};

const GRAMMAR: &str = r#"grammar G;
    pub S = "a" | #[cfg(unix)] "u" S? | #[cfg(all(feature = "é\n", not(unix)))] F;
    #[cfg(all(feature = "é\n", not(unix)))] F = "f" "f";"#;

#[test]
fn options_choose_the_grammar() {
    let module = "#[rcfg::grammar(G)] mod g { #[rule(pub S = 'a')] fn a() {}
        #[cfg(unix)] #[rule(S = 'u')] fn u() {} }";
    let folder = Folder::with(&[("g.rcfg", GRAMMAR), ("m.rs", module), ("u", "u"), ("f", "ff")]);
    folder.write("c.rs", format!("rcfg! {{ {GRAMMAR} }}"));
    let cases = [
        ("g.rcfg", [false, false]),
        ("g.rcfg --cfg unix", [true, false]),
        (r#"g.rcfg --cfg unix="""#, [false, false]),
        (r#"g.rcfg --cfg feature="other" --cfg feature="\u{e9}\x0A""#, [false, true]),
        (r#"c.rs --cfg feature="é\n""#, [false, true]),
        (r#"c.rs --cfg feature=r"é\n""#, [false, false]),
        (r#"c.rs --cfg feature="é\n" --cfg unix"#, [true, false]),
        ("m.rs", [false, false]),
        ("m.rs --cfg unix", [true, false]),
    ];
    for (arguments, accepts) in cases {
        let said = folder.run(&format!("parse {arguments} u f")).out;
        assert_eq!(said.lines().map(|line| line.ends_with(": ok")).collect::<Vec<_>>(), accepts, "{arguments}");
    }
}

#[test]
fn every_command_takes_them_and_says_if_there_are_none() {
    let folder = Folder::with(&[("g.rcfg", GRAMMAR), ("plain.rcfg", "grammar G; pub S = 'a';"), ("a", "a")]);
    for command in ["check $", "check $ --fix", "states $", "tables $", "diagram $", "parse $ a --repair"] {
        let run = |grammar: &str| folder.run(&command.replace('$', grammar));
        let (without, with) = (run("g.rcfg"), run("g.rcfg --cfg unix"));
        assert_eq!(without.err, "note: `G` has `cfg` predicates; every option is false unless --cfg sets it\n");
        assert_eq!([with.err, run("plain.rcfg").err], ["", ""]);
        assert_eq!(with.out == without.out, command.starts_with("parse"));
    }
    for wrong in ["feature=name", "a=1", "a::b", "a=\"", "not(a)", "a=b\"c\""] {
        folder.run(&format!("check g.rcfg --cfg {wrong}")).fails(2, "expected NAME or NAME=\"VALUE\"");
    }
    folder.run("parse --tables t a --cfg unix").fails(2, "cannot be used with");
}

/// Each `$` becomes the next of `additions`, and the grammar is then sound with the option and without.
#[track_caller]
fn assert_fixed(name: &str, source: &str, additions: &[&str]) {
    let folder = Folder::with(&[(name, &source.replace('$', ""))]);
    folder.run(&format!("check {name} --cfg a --fix")).ok();
    let expected = additions.iter().fold(source.to_owned(), |text, addition| text.replacen('$', addition, 1));
    assert_eq!(folder.read(name), expected);
    assert!(!folder.run(&format!("check {name} --fix")).ok().contains("@@"));
}

#[test]
fn a_fix_holds_in_other_configurations() {
    let grammar = "grammar G;\npub S = \"x\" | #[cfg(a)] V;\n#[cfg(a)] V = Hex | Decimal;\n\
                   #[cfg(a)] Hex = ['0'..='9' | 'a'];$\n#[cfg(any(a, b))]\nDecimal = ['0'..='9'];\n";
    let exclusion = "\n#[cfg(a)] #[cfg(any(a, b))] Hex # Decimal;";
    assert_fixed("g.rcfg", grammar, &[exclusion]);
    assert_fixed("g.rs", &format!("#[cfg(test)] mod t {{ #[cfg(b)] rcfg! {{\n{grammar}}} }}"), &[exclusion]);
    let sum = r#"grammar G; pub E = #[cfg(b)] "b" | #[cfg(a)] $E "+" E | "x"; #[cfg(b)] pub B = B B | "b";"#;
    assert_fixed("g.rcfg", sum, &["#[left(1)] "]);
    let module = "#[rcfg::grammar(G)]\nmod g {\n#[rule(pub S = \"x\")] fn x() {}\n\
                  #[cfg(a)] #[rule(S = (Hex | Decimal))] fn s(_: u8) {}\n\
                  #[cfg(a)] #[rule(Hex = ['0'..='9' | 'a'])] fn hex(_: char) -> u8 { 0 }$\n\
                  #[cfg(a)] #[rule(Decimal = ['0'..='9'])] fn decimal(_: char) -> u8 { 0 }\n}\n";
    assert_fixed("m.rs", module, &["\nrules! { #[cfg(a)] Hex # ['0'..='9']; }"]);
}

#[test]
fn a_new_rule_is_there_whenever_it_is_used() {
    let grammar = "grammar G; layout = ' '; pub S = 'x' | #[cfg(a)] '(' <['a']+>* ')'";
    let folder = Folder::with(&[("only", &format!("{grammar};")), ("also", &format!("{grammar} | '=' <['a']+>;"))]);
    for (name, rule) in [("only", "\n#[cfg(a)] #[longest] Token ="), ("also", "\n#[longest] Token =")] {
        folder.run(&format!("check {name} --cfg a --fix")).ok();
        assert_has(&folder.read(name), &[rule]);
        folder.run(&format!("check {name}")).ok();
    }
}

#[test]
fn nothing_is_written_into_a_cfg_attr() {
    let module = "#[rcfg::grammar(G)] mod g { #[rule(pub E = \"x\")] fn x() {}
        #[cfg_attr(a, rule(E = E \"+\" E))] fn sum() {} }";
    let folder = Folder::with(&[("m.rs", module)]);
    folder.run("check m.rs --cfg a --fix").fails(1, "#[left(1)]");
    assert_eq!(folder.read("m.rs"), module);
}
