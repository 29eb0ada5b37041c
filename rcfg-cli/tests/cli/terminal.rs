//! No character that a terminal would obey gets from a file or an argument to the output.

use crate::{EXPRESSION, Folder, Outcome, assert_has};

/// Clearing the screen in seven and in eight bits, the bell, delete, and three changes of direction.
const OBEYED: [&str; 7] = ["\x1B[2J", "\u{9B}2J", "\x07", "\x7F", "\u{202E}", "\u{2067}", "\u{200F}"];

const SOAP: &str = "SOAP 1\nS = <BOF> A$ A$ <EOF>\nA$ = \"a\" @ act$\n  | \"($\" A$ \")\"\n  | end$\n";

/// Runs with colour, so that nothing is hidden by the stripping of styles. Each `$` stands for `obeyed`.
#[track_caller]
fn run_safely(folder: &Folder, arguments: &str, obeyed: &str) -> Outcome {
    let outcome = Outcome::of(folder.command(&arguments.replace('$', obeyed)).env("CLICOLOR_FORCE", "1"));
    assert!(!outcome.out.contains(obeyed) && !outcome.err.contains(obeyed), "{arguments}: {outcome:?}");
    outcome
}

#[test]
fn what_files_hold_is_escaped() {
    let files = [
        ("g.soap", SOAP),
        ("twice.soap", "SOAP 1\nS$ = S$ S$ | a$\n"),
        ("g.rcfg", "grammar G;\n/** $ */ #[label(\"$\")] pub S = \"$\" | T; #[label(\"$\")] T = 'b' [_]*;"),
        ("bad.rcfg", "grammar G; /* $ */ pub S = \"$\" S | S \"$\" | 'a';"),
        ("lost.rcfg", "grammar G; include \"$\";"),
        ("regex.rcfg", "grammar G; pub S = r\"($\";"),
        ("g.y", "%token A \"a$\"\n%left \"$\"\n%%\ns: A \"$\";"),
        ("bad.y", "%%\ns: $;"),
        ("bad.tables", "rcfg-tables 1\n$\n"),
        ("good", "aa"),
        ("other", "b$"),
    ];
    let commands = [
        ("check g.soap", 0),
        ("states g.soap", 0),
        ("states g.soap --format json", 0),
        ("states g.soap --format dot", 0),
        ("tables g.soap", 0),
        ("tables g.soap --format soap", 0),
        ("diagram g.soap", 0),
        ("import g.soap", 0),
        ("parse g.soap good other --tree --trace", 1),
        ("parse g.soap good other --tree --trace --format json", 1),
        ("states twice.soap", 1),
        ("diagram g.rcfg", 0),
        ("parse g.rcfg good other g.y --tree --trace", 1),
        ("parse g.rcfg good other g.y --tree --repair", 1),
        ("parse g.rcfg good other g.y --tree --repair --format json", 1),
        ("check bad.rcfg", 1),
        ("check bad.rcfg --format json", 1),
        ("check lost.rcfg", 1),
        ("check regex.rcfg", 1),
        ("import g.y", 0),
        ("import g.y -o out", 0),
        ("import bad.y", 1),
        ("parse --tables bad.tables good", 1),
    ];
    for obeyed in OBEYED {
        let folder = Folder::with(&[]);
        files.iter().for_each(|(name, text)| folder.write(name, text.replace('$', obeyed)));
        for (arguments, status) in commands {
            assert_eq!(run_safely(&folder, arguments, obeyed).status, status, "{arguments} with {obeyed:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn file_names_and_arguments_are_escaped() {
    let commands = [
        ("parse g$ a$", 0),
        ("parse g$ g$ --format json", 1),
        ("tables g$ -o out$", 0),
        ("check a$", 1),
        ("check missing$", 2),
        ("tables g$ -o missing$/out", 2),
        ("check g$ --grammar $", 2),
        ("import g$ --grammar $", 2),
        ("check g$ --method $", 2),
        ("check g$ --$", 2),
        ("parse g$ a$ --encoding $", 2),
        ("$", 2),
    ];
    for obeyed in OBEYED {
        let folder = Folder::with(&[(&format!("g{obeyed}"), EXPRESSION), (&format!("a{obeyed}"), "a")]);
        for (arguments, status) in commands {
            assert_eq!(run_safely(&folder, arguments, obeyed).status, status, "{arguments} with {obeyed:?}");
        }
    }
    let folder = Folder::with(&[("g", EXPRESSION), ("a\r\nb", "a")]);
    assert_eq!(Outcome::of(folder.command("parse g").arg("a\r\nb")).ok(), "a\\u000d\\u000ab: ok\n");
}

#[test]
fn json_and_written_files_stay_exact() {
    for obeyed in OBEYED {
        let folder = Folder::with(&[("g.soap", &SOAP.replace('$', obeyed))]);
        let name = format!("A{obeyed}");
        assert_eq!(
            folder.feed("parse g.soap - --tree --format json", "aa").json()["tree"]["children"][0]["rule"],
            name
        );
        folder.run("tables g.soap --format soap -o out").ok();
        assert_has(&folder.read("out"), &[&name]);
    }
}

#[test]
fn a_mark_stays_under_its_place() {
    let folder = Folder::with(&[("g.rcfg", "grammar G; /* \x1B\u{9B}\u{202E} */ pub S = Missing;")]);
    let lines = format!("1 | grammar G; /* ␛\u{FFFD}\u{FFFD} */ pub S = Missing;\n  | {:29}^^^^^^^", "");
    assert_has(&folder.run("check g.rcfg").err, &["g.rcfg:1:30", &lines]);
}
