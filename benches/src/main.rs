//! Measures rcfg beside other parsers, and prints Markdown tables. docs/performance.md gives the method.

#![allow(clippy::duplicate_mod, reason = "two examples each include the module for chains")]

mod builds;
mod calc;
mod heap;
#[cfg(feature = "languages")]
mod java;
#[cfg(any(feature = "languages", feature = "trees"))]
mod jdk;
mod json;
mod linear;
#[cfg(feature = "languages")]
mod lua;
#[cfg(feature = "languages")]
mod pascal;
mod race;
mod system;
mod table;
#[cfg(feature = "trees")]
mod trees;

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use race::Effort;
use system::Result;

const USAGE: &str = "\
usage: rcfg-benches [--check] CORPORA [SECTION...]
       rcfg-benches --repeat SECTION PARSER FILE TIMES

CORPORA is the folder that holds json-bench/ and json-test-suite/.
With --check, outputs are compared and each parser runs once.
--repeat runs one parser on one file, for a profiler.";

/// Without these, glibc gives memory back between runs, and the page faults move timings by a third.
const TUNABLES: &str = "glibc.malloc.trim_threshold=4000000000:glibc.malloc.mmap_max=0";

pub struct Settings {
    pub corpora: PathBuf,
    pub effort: Effort,
}

struct Section {
    name: &'static str,
    measure: fn(&Settings) -> Result,
    repeat: Option<Repeat>,
}

/// Runs the named parser on a file so many times.
type Repeat = fn(&str, &Path, usize) -> Result;

const SECTIONS: &[Section] = &[
    Section { name: "json", measure: json::measure, repeat: Some(json::repeat) },
    Section { name: "calc", measure: calc::measure, repeat: Some(calc::repeat) },
    #[cfg(feature = "languages")]
    Section { name: "lua", measure: lua::measure, repeat: Some(lua::repeat) },
    #[cfg(feature = "languages")]
    Section { name: "pascal", measure: pascal::measure, repeat: Some(pascal::repeat) },
    #[cfg(feature = "languages")]
    Section { name: "java", measure: java::measure, repeat: Some(java::repeat) },
    #[cfg(feature = "trees")]
    Section { name: "trees", measure: trees::measure, repeat: Some(trees::repeat) },
    #[cfg(feature = "trees")]
    Section { name: "repairs", measure: trees::repairs::measure, repeat: None },
    Section { name: "linear", measure: linear::measure, repeat: None },
    Section { name: "expansion", measure: builds::expansion, repeat: None },
    Section { name: "cold", measure: builds::cold, repeat: None },
    Section { name: "rebuild", measure: builds::rebuild, repeat: None },
    Section { name: "scale", measure: builds::scale, repeat: None },
    Section { name: "mistakes", measure: builds::mistakes::measure, repeat: None },
];

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--repeat", name, parser, file, times] => repeat(name, parser, Path::new(file), times),
        ["--check", corpora, ref names @ ..] => measure(corpora, names, Effort::ONCE),
        [corpora, ref names @ ..] if !corpora.starts_with('-') => measure(corpora, names, Effort::FULL),
        _ => Err(USAGE.into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn section(name: &str) -> Result<&'static Section> {
    let names: Vec<_> = SECTIONS.iter().map(|section| section.name).collect();
    let section = SECTIONS.iter().find(|section| section.name == name);
    Ok(section.ok_or_else(|| format!("no section {name:?} in this build; choose from {names:?}"))?)
}

fn measure(corpora: &str, names: &[&str], effort: Effort) -> Result {
    if std::env::var_os("GLIBC_TUNABLES").is_none() {
        let mut again = Command::new(std::env::current_exe()?);
        return Err(again.args(std::env::args_os().skip(1)).env("GLIBC_TUNABLES", TUNABLES).exec().into());
    }
    let chosen: Vec<_> = match names {
        [] => SECTIONS.iter().collect(),
        _ => names.iter().map(|name| section(name)).collect::<Result<_>>()?,
    };
    let settings = Settings { corpora: corpora.into(), effort };
    println!("{}", system::describe_machine()?);
    chosen.iter().try_for_each(|section| (section.measure)(&settings))
}

fn repeat(name: &str, parser: &str, file: &Path, times: &str) -> Result {
    let times = times.parse::<std::num::NonZero<_>>().map_err(|error| format!("TIMES is {times:?}: {error}"))?;
    let repeat = section(name)?.repeat.ok_or_else(|| format!("the section {name:?} reads no files"))?;
    repeat(parser, file, times.get())
}
