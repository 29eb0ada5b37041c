//! Writes a batch of random grammars as real `rcfg!` calls, for tests/compiled.rs.
//!
//! `RCFG_BATCH=COUNT,FIRST_SEED` chooses another batch.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rcfg_core::compile::compile;
use rcfg_oracle::model::Style;
use rcfg_oracle::{print, random};

/// The settings that the grammars take in turn. Without inlining or long lookahead, more of them need
/// noncanonical states.
const SETTINGS: [Option<&str>; 5] =
    [None, Some("method = nlalr"), None, Some("fuse = false"), Some("method = nslr, fuse = false")];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=RCFG_BATCH");
    let batch = std::env::var("RCFG_BATCH").unwrap_or_else(|_| "120,0".to_owned());
    let (count, first) = batch.split_once(',').ok_or("RCFG_BATCH is COUNT,FIRST_SEED")?;
    let (count, first): (usize, u64) = (count.parse()?, first.parse()?);

    let (mut modules, mut table) = (String::new(), Vec::new());
    for seed in first.. {
        if table.len() == count {
            break;
        }
        let source = print::print(&random::grammar(seed), Style::Typed, SETTINGS[seed as usize % SETTINGS.len()]);
        let Some(parser) = compile(source.parse()?, Path::new(".")).parser else { continue };
        // Every other place is kept for the rarer ways of parsing.
        let automaton = &parser.construction.automaton;
        if table.len() % 2 == 0
            && automaton.pending.is_empty()
            && automaton.peeks.is_empty()
            && parser.plan.unfused.is_empty()
        {
            continue;
        }
        writeln!(
            modules,
            "mod seed{seed} {{ use super::record; rcfg::rcfg! {{ {source} }} pub const PARSE: super::Parse = |text| G::parse_s(text); }}"
        )?;
        table.push(format!("({seed}, {source:?}, seed{seed}::PARSE)"));
    }
    let path = PathBuf::from(std::env::var("OUT_DIR")?).join("batch.rs");
    Ok(std::fs::write(path, format!("{modules}pub const BATCH: &[(u64, &str, Parse)] = &[{}];", table.join(", ")))?)
}
