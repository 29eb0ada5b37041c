//! The command line and the encodings, which the examples share.

use crate::run::{check, outcome, run};

/// Each example with a good text and a bad one, whose fault is at 2:12, after a letter of several bytes.
const TEXTS: [(&str, &str, &str); 2] = [
    ("json", "[\n\"é\", 1]\n", "[\n\"é\",  null ?]\n"),
    ("pascal", "program p;\nbegin a('é') end.\n", "program p;\nbegin {é}  ? end.\n"),
];

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes_of).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

#[test]
fn the_exit_status_is_the_worst_of_all_files() {
    for (example, good, bad) in TEXTS {
        let run = |names: &[&str]| run(example, names, &[("good", good.as_bytes()), ("bad", bad.as_bytes())], b"");
        assert_eq!(run(&["good", "good"]), outcome(0, "good: ok\ngood: ok\n", ""));

        let refused = run(&["bad", "good"]);
        assert_eq!(refused.status, Some(1));
        assert!(refused.out.starts_with("bad:2:12: expected ") && refused.out.ends_with("\ngood: ok\n"), "{refused:?}");

        for unreadable in ["missing", "."] {
            let unread = run(&[unreadable, "bad", "good"]);
            assert_eq!((unread.status, &unread.out), (Some(2), &refused.out));
            assert!(unread.err.starts_with(&format!("{unreadable}: ")), "{unread:?}");
        }
        assert_eq!(run(&[]), outcome(2, "", &format!("usage: {example} FILE...\n")));
    }
}

#[test]
fn the_verdict_does_not_depend_on_how_a_file_was_saved() {
    for (example, good, bad) in TEXTS {
        for text in [good, bad] {
            let verdict = check(example, text);
            assert_eq!(check(example, format!("\u{FEFF}{text}")), verdict);
            assert_eq!(check(example, text.replace('\n', "\r\n")), verdict);
            assert_eq!(check(example, text.trim_end()), verdict);
            assert_eq!(check(example, utf16(text, u16::to_le_bytes)), verdict);
            assert_eq!(check(example, utf16(text, u16::to_be_bytes)), verdict);
        }
    }
}

#[test]
fn pascal_may_be_latin_1_and_json_may_not() {
    let [(json, document, _), (pascal, good, bad)] = TEXTS;
    assert_eq!(check(pascal, latin1(good)), "ok");
    assert_eq!(check(pascal, latin1(bad)), check(pascal, bad));
    assert_eq!(check(json, latin1(document)), "2:2: the byte 0xE9 is not valid UTF-8; save the file as UTF-8");
}

#[test]
fn a_file_that_belies_its_mark_is_refused() {
    let mut cut = utf16("program p;\nbegin", u16::to_le_bytes);
    cut.pop();
    assert_eq!(check("pascal", cut), "2:5: the byte 0x6E is not valid UTF-16LE; save the file as UTF-8");
    assert_eq!(check("pascal", b"\xEF\xBB\xBF{\xE9}"), "1:2: the byte 0xE9 is not valid UTF-8; save the file as UTF-8");
}

#[test]
fn a_fault_that_shows_a_guessed_character_says_so() {
    let note = r#"found "Ë"; the file is not UTF-8, and was read as Latin-1"#;
    assert!(check("pascal", b"program \xCB;").ends_with(note));
    assert!(check("pascal", "program Ë;").ends_with(r#"found "Ë""#));
}

#[test]
fn a_refused_file_with_lone_carriage_returns_gets_a_note() {
    let note = |text: &str| run("json", &["file"], &[("file", text.as_bytes())], b"").err;
    assert!(note("[\r1 2]\r").starts_with("file: note: its lines end in a lone carriage return"));
    assert_eq!(note("[\r1]\r") + &note("[\r\n1 2]"), "");
}

#[cfg(unix)]
#[test]
fn a_file_name_cannot_steer_the_terminal() {
    let name = "\x1B[2J\n\u{9B}\u{202E}é";
    let shown = r"\u{1b}[2J\n\u{9b}\u{202e}é";
    assert_eq!(run("json", &[name], &[(name, b"1")], b""), outcome(0, &format!("{shown}: ok\n"), ""));
    assert!(run("json", &[name], &[], b"").err.starts_with(shown));
}
