//! Encodings, line ends, pipes, colour and output files.

use std::process::Stdio;

use crate::{EXPRESSION, Folder, Outcome, WORDS, example};

/// The same text as editors save it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.trim_end().into(),
    ]
}

#[test]
fn files_give_the_same_however_they_were_saved() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION), ("json.rs", &example("json/grammar.rs")), ("sum", "a+a")]);
    let tables = folder.run("tables g.rcfg").ok();
    let cases = [
        ("g.rcfg", "grammar G;\npub S = \"é\nb\" Missing;\n", "check g.rcfg"),
        ("g.rs", &example("json/grammar.rs"), "tables g.rs"),
        ("g.soap", WORDS, "states g.soap"),
        ("g.y", "%token A // one\n%%\ns: A\n | s ',' A\n", "import g.y"),
        ("g.tables", &tables, "parse --tables g.tables sum --tree"),
        ("input", "[\"é\",\n 1 2]\n", "parse json.rs input"),
    ];
    for (name, text, command) in cases {
        folder.write(name, text);
        let clean = folder.run(command);
        assert!(clean.status < 2, "{clean:?}");
        for bytes in variants(text) {
            folder.write(name, bytes);
            assert_eq!(folder.run(command), clean);
        }
    }
}

#[test]
fn no_rule_is_lost_to_a_line_end() {
    let rules = "// Two rules.\npub A = 'a';\npub B = 'b';\n";
    let folder = Folder::with(&[("g.rcfg", "grammar G; pub S = 's'; include \"rules.rcfg\";"), ("b", "b")]);
    for end in ["\n", "\r\n", "\r"] {
        folder.write("rules.rcfg", rules.replace('\n', end));
        assert_eq!(folder.run("parse g.rcfg b --start B").ok(), "b: ok\n");
    }
    folder.write("rules.rcfg", rules.replacen('\n', "\r", 1));
    folder.run("check g.rcfg").fails(1, "line 1: a lone carriage return does not end this comment");
    folder.run("check rules.rcfg").fails(1, "rules.rcfg:1:14");
}

#[test]
fn an_unknown_encoding_is_named() {
    let folder = Folder::with(&[("g.rcfg", "grammar G; pub S = \"é\";")]);
    folder.feed("parse g.rcfg -", b"\xE9").fails(1, "1:1: the byte 0xE9 is not valid UTF-8");
    folder.feed("parse g.rcfg - --encoding latin1", b"\xE9").ok();
    folder.feed("parse g.rcfg -", "é\r\n").fails(1, "a line end (CRLF)");
    folder.feed("parse g.rcfg -", "é\ré\r").fails(1, "the lines of <stdin> end in a lone carriage return");
    folder.write("g.rcfg", b"grammar G;\n// \xE9\n");
    folder.run("check g.rcfg").fails(2, "g.rcfg:2:4: the byte 0xE9");
    folder.write("g.rcfg", EXPRESSION.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    folder.run("check g.rcfg").fails(2, "UTF-16 without a byte-order mark");
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION), ("long", &("a+".repeat(5000) + "a"))]);
    let mut child =
        folder.command("parse g.rcfg long --trace").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn colour_is_for_terminals_and_gives_way_to_no_color() {
    let folder = Folder::with(&[("g.rcfg", "grammar G; pub S = 'a'; Unused = 'b';"), ("a", "a")]);
    let has_colour = |variables: &[&str]| {
        let outcome = Outcome::of(folder.command("parse g.rcfg a").envs(variables.iter().map(|name| (name, "1"))));
        [outcome.out, outcome.err].map(|text| text.contains('\x1B'))
    };
    assert_eq!(has_colour(&[]), [false; 2]);
    assert_eq!(has_colour(&["CLICOLOR_FORCE"]), [true; 2]);
    assert_eq!(has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]), [false; 2]);
}

#[test]
fn an_output_file_is_replaced_whole_or_not_at_all() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION), ("bad.rcfg", "grammar G; pub S = S S | 'a';"), ("out", "old")]);
    folder.run("tables bad.rcfg -o out").fails(1, "bad.rcfg:1:");
    assert_eq!(folder.read("out"), "old");
    // A file that was written in place would change under its other name too.
    std::fs::hard_link(folder.path("out"), folder.path("reader")).unwrap();
    assert_eq!(folder.run("tables g.rcfg -o out").ok(), "out: 13 states, 13 rows, 9 columns\n");
    assert_eq!((folder.read("reader").as_str(), folder.read("out").lines().next()), ("old", Some("rcfg-tables 1")));
    folder.run("tables g.rcfg -o g.rcfg").fails(2, "the file that is being read");
    folder.run("tables g.rcfg -o missing/out").fails(2, "cannot write missing/out");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 4);
}
