//! Crates written to be built against the clock. They have Cargo's default profiles, as a user's would.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::system::{self, Result};

pub const RCFG: &str = r#"rcfg = { path = "../../../.." }"#;

pub struct Scratch {
    name: String,
    pub folder: PathBuf,
    pub target: PathBuf,
}

impl Scratch {
    /// A program whose dependencies, at this package's locked versions, are built once for all such programs.
    pub fn new(name: &str, dependencies: &[&str], main: &str) -> Result<Self> {
        let root = system::in_package("target/scratch");
        let scratch = Self { name: name.to_owned(), folder: root.join(name), target: root.join("target") };
        let dependencies = dependencies.join("\n");
        let manifest = format!("[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n[dependencies]\n");
        scratch.write("Cargo.toml", &(manifest + &dependencies))?;
        scratch.write("Cargo.lock", &system::read(&system::in_package("Cargo.lock"))?)?;
        scratch.write("src/main.rs", main)?;
        system::run(&mut scratch.cargo(&["fetch"]))?;
        Ok(scratch)
    }

    pub fn write(&self, path: &str, text: &str) -> Result {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder))?;
        Ok(fs::write(path, text)?)
    }

    pub fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = system::cargo(&self.folder);
        // The second variable lets rustc report its passes, for the one crate of that name.
        command.args(arguments).env("CARGO_TARGET_DIR", &self.target).env("RUSTC_BOOTSTRAP", "expanded");
        command
    }

    /// The seconds that a build takes.
    pub fn build(&self, profile: &str) -> Result<f64> {
        Ok(system::time(&mut self.cargo(&["build", "--profile", profile]))?.as_secs_f64())
    }

    /// The seconds that a build takes when the dependencies are ready and nothing of this crate is.
    pub fn build_afresh(&self, profile: &str) -> Result<f64> {
        let main = system::read(&self.folder.join("src/main.rs"))?;
        self.write("src/main.rs", "fn main() {}")?;
        self.build(profile)?;
        system::run(&mut self.cargo(&["clean", "--profile", profile, "--package", &self.name]))?;
        self.write("src/main.rs", &main)?;
        self.build(profile)
    }
}

/// The seconds that rustc spends expanding the macros of a program: running rcfg's, and reading what it emits.
pub fn expansion_time(main: &str) -> Result<f64> {
    let scratch = Scratch::new("expanded", &[RCFG], main)?;
    let output = system::run(&mut scratch.cargo(&["rustc", "--profile", "check", "--", "-Ztime-passes"]))?;
    let report = String::from_utf8_lossy(&output.stderr);
    let line = report.lines().find(|line| line.ends_with("macro_expand_crate"));
    let seconds = line.and_then(|line| line.strip_prefix("time:")?.split(';').next());
    Ok(seconds.ok_or_else(|| format!("rustc reported no time for expansion:\n{report}"))?.trim().parse()?)
}

/// Declares a file, given from this package's folder, as a module.
pub fn module(name: &str, path: &str) -> String {
    format!("#[allow(dead_code)] #[path = {:?}] mod {name};\n", system::in_package(path))
}
