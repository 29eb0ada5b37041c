//! Files, other programs and the machine.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A path within this package.
pub fn in_package(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &Path) -> Result<String> {
    Ok(std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?)
}

/// Runs a program, which must succeed.
pub fn run(command: &mut Command) -> Result<Output> {
    let output = command.output().map_err(|error| format!("{}: {error}", command.get_program().display()))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(output)
}

pub fn stdout(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(run(command)?.stdout)?.trim().to_owned())
}

/// Fetches Debian's packages unless they are here already, and returns the root that they are unpacked in.
pub fn debian(packages: &[&str]) -> Result<PathBuf> {
    let root = in_package("target/debian");
    run(Command::new("bash").arg(in_package("debian.sh")).arg(&root).args(packages))?;
    Ok(root)
}

pub fn describe_machine() -> Result<String> {
    let processors = read(Path::new("/proc/cpuinfo"))?;
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = std::thread::available_parallelism()?;
    Ok(format!("{model}, {cores} cores, {}.", stdout(Command::new("rustc").arg("--version"))?))
}
