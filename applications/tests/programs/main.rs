//! Runs the real programs. One test binary for all of them saves link time.

mod filter;
mod formatter;
#[cfg(unix)]
mod repl;
mod rowan;
mod server;

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// How long to wait for output before calling it a hang.
const PATIENCE: Duration = Duration::from_secs(60);
const ORBIT: &str = include_str!("../../samples/orbit.script");

fn spawn(program: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit code, the output and the errors.
fn run(program: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let (mut child, input) = (spawn(program, arguments), input.as_ref());
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program may stop reading at an error.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}
