use std::fs::File;
use std::io::{BufReader, Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

use nix::pty::{Winsize, openpty};

use crate::{PATIENCE, run};

const REPL: &str = env!("CARGO_BIN_EXE_repl");

/// The REPL on a pseudo-terminal.
struct Terminal {
    child: Child,
    keys: File,
    screen: Receiver<u8>,
}

impl Terminal {
    fn open() -> Self {
        let pty = openpty(&Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }, None).unwrap();
        let end = || pty.slave.try_clone().unwrap();
        let child = Command::new(REPL).env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let (keys, (sender, screen)) = (File::from(pty.master), mpsc::channel());
        let output = BufReader::new(keys.try_clone().unwrap());
        std::thread::spawn(move || output.bytes().map_while(Result::ok).try_for_each(|byte| sender.send(byte)));
        let mut terminal = Self { child, keys, screen };
        terminal.press("", &[">> "]);
        terminal
    }

    /// Types the keys, and waits for each text in turn. Gives all that was shown.
    #[track_caller]
    fn press(&mut self, keys: &str, texts: &[&str]) -> String {
        self.keys.write_all(keys.as_bytes()).unwrap();
        let (deadline, mut shown) = (Instant::now() + PATIENCE, Vec::new());
        for text in texts {
            let start = shown.len();
            while !shown[start..].ends_with(text.as_bytes()) {
                match self.screen.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                    Ok(byte) => shown.push(byte),
                    Err(_) => panic!("no {text:?} in {:?}", String::from_utf8_lossy(&shown)),
                }
            }
        }
        String::from_utf8(shown).unwrap()
    }

    /// Types the keys and Enter, and waits for the answer and the next prompt. Keys that come sooner could be lost.
    #[track_caller]
    fn enter(&mut self, keys: &str, answer: &str, prompt: &str) {
        self.press(&format!("{keys}\r"), &[&format!("{answer}\r\n"), prompt]);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[test]
fn an_unfinished_entry_goes_on_in_the_next_line() {
    let mut terminal = Terminal::open();
    terminal.enter("let x = (1 +", "", ".. ");
    terminal.enter("2) /* an open", "", ".. ");
    terminal.enter("comment */ * 14", "x = 42", ">> ");

    // No more text could mend this one.
    terminal.enter("(x", "", ".. ");
    terminal.enter("  3", r#"2:3: expected ")", "*", "+", "-" or "/", found "3""#, ">> ");
    terminal.enter("x + y", "1:5: `y` has no value", ">> ");
}

#[test]
fn control_c_drops_the_entry_and_control_d_leaves() {
    let mut terminal = Terminal::open();
    terminal.enter("1 +", "", ".. ");
    terminal.press("\x03", &[">> "]);
    terminal.enter("let a = 6 * 7", "a = 42", ">> ");
    terminal.press("\x04", &["\n"]);
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn tab_offers_what_the_grammar_allows() {
    let mut terminal = Terminal::open();
    terminal.enter("le\t länge = sq\t(81)", "länge = 9", ">> ");
    terminal.enter("let rate = 2", "rate = 2", ">> ");

    // The line before counts, so `let` is no rival of `länge` here.
    terminal.enter("let a = 1 +", "", ".. ");
    terminal.enter("l\t", "a = 10", ">> ");

    let shown = terminal.press("2 * r\t\t", &["\n", ">> 2 * r"]);
    assert!(shown.contains("rate") && shown.contains("round") && !shown.contains("sqrt"), "{shown:?}");
    terminal.enter("a\t", "\n4", ">> ");
}

#[test]
fn piped_input_may_end_inside_an_entry() {
    let (_, output, errors) = run(REPL, &[], "1 +\r\n2\n\n(3\n");
    assert_eq!(output.replace(">> ", "").replace(".. ", ""), "3\n");
    assert!(errors.starts_with("1:3: expected \")\"") && errors.ends_with("found end of input\n"), "{errors}");
}
