//! Files, other programs and the machine.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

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

pub fn time(command: &mut Command) -> Result<Duration> {
    let start = Instant::now();
    run(command).map(|_| start.elapsed())
}

/// Cargo in a folder, with the allocator settings that a user's would have.
pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder).env_remove("GLIBC_TUNABLES");
    command
}

/// The user and system seconds of all the programs that have been run and have ended.
pub fn processor_time_of_children() -> Result<f64> {
    const TICKS_A_SECOND: f64 = 100.0;
    let status = read(Path::new("/proc/self/stat"))?;
    // `cutime` and `cstime` of proc_pid_stat(5), counted from the end of the program's name.
    let ticks = status.rsplit(") ").take(1).flat_map(|fields| fields.split(' ').skip(13).take(2));
    Ok(ticks.map(str::parse::<f64>).sum::<std::result::Result<f64, _>>()? / TICKS_A_SECOND)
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

/// The files at or under a path that have one of these extensions, in order.
#[cfg(any(feature = "languages", feature = "trees"))]
pub fn files(path: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for entry in path.read_dir()? {
        let path = entry?.path();
        if path.is_dir() || path.extension().is_some_and(|own| extensions.iter().any(|wanted| own == *wanted)) {
            found.extend(files(&path, extensions)?);
        }
    }
    found.sort();
    Ok(found)
}
