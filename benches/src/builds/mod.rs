//! What rcfg costs at build time.

mod large;
pub mod mistakes;
mod scratch;

use std::process::Command;

use scratch::{RCFG, Scratch, expansion_time, module};

use crate::system::{self, Result};
use crate::{Settings, table};

/// The least of a few measurements. Each is told its number.
fn best(settings: &Settings, measure: impl Fn(usize) -> Result<f64>) -> Result<String> {
    let mut rounds = 0..settings.effort.least_rounds.min(3);
    let least = rounds.try_fold(f64::INFINITY, |least, round| measure(round).map(|time| time.min(least)))?;
    Ok(format!("{least:.2}"))
}

pub fn expansion(settings: &Settings) -> Result {
    let example = |name| ["ast", "grammar"].map(|file| module(file, &format!("../examples/{name}/{file}.rs"))).concat();
    let row = |name: &str, modules: String| -> Result<_> {
        Ok(vec![name.to_owned(), best(settings, |_| expansion_time(&format!("{modules}fn main() {{}}")))?])
    };
    let rows = [
        row("rcfg, the `json` example", module("grammar", "../examples/json/grammar.rs"))?,
        row("rcfg, the `lua` example", example("lua"))?,
        row("rcfg, the `pascal` example", example("pascal"))?,
        row("rcfg, Pascal without actions", module("grammar", "src/pascal/grammar.rs"))?,
        #[cfg(feature = "peers")]
        vec!["LALRPOP, Pascal without actions".to_owned(), best(settings, |_| lalrpop_time())?],
    ];
    table::print("Generating a parser, with the generator unoptimised", &["Grammar", "Seconds"], &rows);
    Ok(())
}

/// This package's build script is LALRPOP as Cargo builds it for anyone.
#[cfg(feature = "peers")]
fn lalrpop_time() -> Result<f64> {
    let mut script = Command::new(env!("BUILD_SCRIPT"));
    script.arg(system::in_package("src/pascal/lalrpop.lalrpop")).env("OUT_DIR", system::in_package("target/scratch"));
    Ok(system::time(&mut script)?.as_secs_f64())
}

pub fn cold(_: &Settings) -> Result {
    let main = module("grammar", "../examples/json/grammar.rs")
        + r#"fn main() { grammar::JsonParser::parse_value("[]").unwrap(); }"#;
    let mut rcfg = Scratch::new("cold-rcfg", &[RCFG], &main)?;

    let main = r#"
        #[derive(pest_derive::Parser)]
        #[grammar = "json.pest"]
        struct Json;
        fn main() { <Json as pest::Parser<_>>::parse(Rule::document, "[]").unwrap(); }"#;
    let mut pest = Scratch::new("cold-pest", &[r#"pest = "2""#, r#"pest_derive = "2""#], main)?;
    pest.write("src/json.pest", include_str!("../json/json.pest"))?;

    for scratch in [&mut rcfg, &mut pest] {
        scratch.target = scratch.folder.join("target");
    }
    // Cargo compiles a path dependency incrementally, and one from a registry or from git never.
    let builds = [("rcfg", &rcfg, "0"), ("pest", &pest, "0"), ("rcfg as a path dependency", &rcfg, "1")];
    let mut rows = Vec::new();
    for (name, scratch, incremental) in builds {
        system::run(&mut scratch.cargo(&["clean"]))?;
        let before = system::processor_time_of_children()?;
        let elapsed = system::time(scratch.cargo(&["build"]).env("CARGO_INCREMENTAL", incremental))?.as_secs_f64();
        let processor = system::processor_time_of_children()? - before;
        rows.push(vec![name.to_owned(), format!("{processor:.1}"), format!("{elapsed:.1}")]);
    }
    let header = ["Library", "Processor seconds", "Elapsed seconds"];
    table::print("A cold debug build of a crate with the JSON grammar", &header, &rows);
    Ok(())
}

pub fn rebuild(settings: &Settings) -> Result {
    const ALTERNATIVE: &str = "=> Stat::Break,";
    let example = |file: &str| system::read(&system::in_package("../examples").join(file));
    // The copy stands one folder down, as the example does, so that its paths to common/ hold.
    let scratch =
        Scratch::new("lua", &[RCFG, "encoding_rs = \"0.8\"", "[[bin]]\nname = \"lua\"\npath = \"lua/main.rs\""], "")?;
    for folder in ["lua", "common"] {
        for entry in system::in_package("../examples").join(folder).read_dir()? {
            let file = format!("{folder}/{}", entry?.file_name().display());
            scratch.write(&file, &example(&file)?)?;
        }
    }
    let grammar = example("lua/grammar.rs")?;
    let (before, after) = grammar.split_once(ALTERNATIVE).ok_or("the Lua grammar has no `break` to add to")?;
    let mut rows = Vec::new();
    for (name, profile) in [("Debug", "dev"), ("Release", "release")] {
        scratch.write("lua/grammar.rs", &grammar)?;
        scratch.build(profile)?;
        let time = best(settings, |round| {
            let added: String = (0..=round).map(|nth| format!(r#" "leave{nth}" {ALTERNATIVE}"#)).collect();
            scratch.write("lua/grammar.rs", &format!("{before}{ALTERNATIVE}{added}{after}"))?;
            scratch.build(profile)
        })?;
        rows.push(vec![name.to_owned(), time]);
    }
    table::print("Rebuilding the `lua` example after adding a statement to its grammar", &["Build", "Seconds"], &rows);
    Ok(())
}

pub fn scale(settings: &Settings) -> Result {
    let header = ["Rules", "Keywords", "Expansion", "Debug build", "Release build"];
    table::print("Generated grammars: seconds", &header, &[]);
    for rules in [100, 300, 1000] {
        let program = large::program(rules);
        let mut row = vec![table::grouped(rules), table::grouped(rules / 2)];
        row.push(best(settings, |_| expansion_time(&program))?);
        let scratch = Scratch::new("large", &[RCFG], &program)?;
        for (profile, folder) in [("dev", "debug"), ("release", "release")] {
            row.push(format!("{:.1}", scratch.build_afresh(profile)?));
            system::run(&mut Command::new(scratch.target.join(folder).join("large")))?;
        }
        // Row by row, since the last is long in coming.
        table::print_row(&row);
    }
    Ok(())
}
