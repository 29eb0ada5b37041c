//! The line that `rcfg parse` shows during a long run. util-linux's `script` is the terminal.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{EXPRESSION, Folder};

const RESULTS: &str = "slow: ok\nbad:1:1: expected \"(\" or \"a\", found \"+\"\n";
const MISSING: &str = "error: cannot read missing: No such file or directory (os error 2)\n";

/// What the terminal gets from a run whose first input takes longer than the delay.
fn on_terminal(folder: &Folder, rest: &str) -> String {
    assert!(Command::new("mkfifo").arg(folder.path("slow")).status().unwrap().success());
    let line = format!("\"$RCFG\" parse g.rcfg slow bad missing good {rest}");
    let mut script = Command::new("script");
    script.args(["-qc", &line, "/dev/null"]).current_dir(folder.path(""));
    script.envs([("RCFG", env!("CARGO_BIN_EXE_rcfg")), ("NO_COLOR", "1"), ("SHELL", "/bin/sh")]);
    let mut child = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _stays_open = child.stdin.take();
    // This returns once the command has opened it, and so has begun to count.
    let mut slow = std::fs::File::options().write(true).open(folder.path("slow")).unwrap();
    std::thread::sleep(Duration::from_millis(600));
    slow.write_all(b"a").unwrap();
    drop(slow);
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().replace("\r\n", "\n")
}

/// What is left on the screen in the end.
fn screen(written: &str) -> String {
    let line = |line: &str| {
        let shown =
            line.split('\r').fold(String::new(), |old, new| format!("{new}{}", old.get(new.len()..).unwrap_or("")));
        shown.trim_end().to_owned()
    };
    written.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

fn folder() -> Folder {
    Folder::with(&[("g.rcfg", EXPRESSION), ("bad", "+"), ("good", "a")])
}

#[test]
fn the_line_makes_way_for_results_and_leaves_nothing() {
    let written = on_terminal(&folder(), "");
    assert!(written.contains("\rparsed 1 of 4 files\r") && written.contains("\rparsed 3 of 4 files, 2 failed\r"));
    assert_eq!(screen(&written), format!("{RESULTS}{MISSING}good: ok\n"));
}

#[test]
fn results_in_a_file_are_as_ever() {
    let folder = folder();
    let written = on_terminal(&folder, "> out");
    assert!(written.contains("\rparsed 3 of 4 files, 2 failed"), "{written:?}");
    assert_eq!((screen(&written), folder.read("out")), (MISSING.to_owned(), format!("{RESULTS}good: ok\n")));
}

#[test]
fn there_is_none_with_a_pipe_or_without_a_terminal() {
    assert_eq!(on_terminal(&folder(), "| cat > out"), MISSING);
    let folder = folder();
    assert_eq!(on_terminal(&folder, "2> err"), format!("{RESULTS}good: ok\n"));
    assert_eq!(folder.read("err"), MISSING);
}
