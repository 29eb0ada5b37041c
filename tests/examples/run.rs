//! Builds the examples and runs them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// `cargo test --test NAME` builds no example, so whatever lies in the target folder may be stale.
static EXECUTABLES: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let build = Command::new(env!("CARGO"))
        // These flags make it the build that `cargo test --workspace` has already done.
        .args(["build", "--workspace", "--profile=test", "--message-format=json-render-diagnostics"])
        .args(crate::EXAMPLES)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .expect("cargo starts");
    assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));
    let messages = serde_json::Deserializer::from_slice(&build.stdout).into_iter::<serde_json::Value>();
    messages.filter_map(|message| message.expect("cargo prints JSON")["executable"].as_str().map(Into::into)).collect()
});

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

pub fn outcome(status: i32, out: &str, err: &str) -> Outcome {
    Outcome { status: Some(status), out: out.to_owned(), err: err.to_owned() }
}

/// Runs `example` in a new folder that holds `files`.
pub fn run(example: &str, arguments: &[&str], files: &[(&str, &[u8])], input: &[u8]) -> Outcome {
    run_with(example, &[], arguments, files, input)
}

/// The same with `variables` in its environment.
pub fn run_with(
    example: &str,
    variables: &[(&str, &str)],
    arguments: &[&str],
    files: &[(&str, &[u8])],
    input: &[u8],
) -> Outcome {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let name = format!("examples-{}-{}", std::process::id(), RUNS.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.join(name), bytes).unwrap();
    }
    let executable = EXECUTABLES.iter().find(|path| path.file_stem().is_some_and(|stem| stem == example)).unwrap();
    let mut child = Command::new(executable)
        .args(arguments)
        .envs(variables.iter().copied())
        .current_dir(&folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    std::fs::remove_dir_all(folder).unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code(), out, err }
}

/// What `example` says of one file, after the file's name. The exit status must agree with it.
pub fn check(example: &str, bytes: impl AsRef<[u8]>) -> String {
    let Outcome { status, out, err } = run(example, &["file"], &[("file", bytes.as_ref())], b"");
    assert_eq!((status, err.as_str()), (Some(i32::from(out != "file: ok\n")), ""), "{out}");
    out.strip_prefix("file:").expect("a verdict begins with the file's name").trim().to_owned()
}
