//! Writes a batch of random grammars as real calls of the macros, for tests/compiled.rs.
//!
//! `RCFG_BATCH=COUNT,FIRST_SEED` chooses another batch.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rcfg_core::compile::compile;
use rcfg_oracle::model::{Encoding, Grammar, Style};
use rcfg_oracle::print::{self, Form};
use rcfg_oracle::random::{self, Construct};
use rcfg_oracle::yacc::YaccGrammar;

/// The settings that the grammars take in turn. Without forks or long lookahead, more of them need noncanonical states.
const SETTINGS: [Option<&str>; 7] = [
    None,
    None,
    Some("ambiguity = run_time, max_fork_work = 32"),
    Some("method = nlalr"),
    None,
    Some("fuse = false"),
    Some("method = nslr, fuse = false"),
];

/// They also take these in turn: all states are code, all that can be are tables, or some of each.
const CODE: [Option<&str>; 3] = [None, Some("max_code = 0"), Some("max_code = 12")];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=RCFG_BATCH");
    println!("cargo::rerun-if-env-changed=RCFG_THOROUGH");
    let usual = if std::env::var_os("RCFG_THOROUGH").is_some() { "120,0" } else { "40,0" };
    let batch = std::env::var("RCFG_BATCH").unwrap_or_else(|_| usual.to_owned());
    let (count, first) = batch.split_once(',').ok_or("RCFG_BATCH is COUNT,FIRST_SEED")?;
    let (count, first): (usize, u64) = (count.parse()?, first.parse()?);

    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    write_nests(count.div_ceil(4), first, &folder)?;
    write_yacc(count.div_ceil(6), first, &folder)?;
    write_served(count.div_ceil(5), first, &folder)?;
    write_watched(count.div_ceil(8), first, &folder)?;
    let (mut modules, mut table) = (String::new(), Vec::new());
    for seed in first.. {
        if table.len() == count {
            break;
        }
        let settings = [SETTINGS[seed as usize % SETTINGS.len()], CODE[seed as usize % CODE.len()]];
        let settings = Vec::from_iter(settings.into_iter().flatten()).join(", ");
        let (grammar, settings) = (random::rewritten(seed), Some(settings.as_str()).filter(|it| !it.is_empty()));
        let source = print::print(&grammar, Style::Typed, settings);
        let Some(parser) = compile(source.parse()?, Path::new(".")).parser else { continue };
        // Every other place is kept for the rarer ways of parsing.
        let automaton = &parser.construction.automaton;
        if table.len() % 2 == 0
            && automaton.pending.is_empty()
            && parser.program.forking.is_none()
            && automaton.peeks.is_empty()
            && parser.plan.unfused.is_empty()
        {
            continue;
        }
        let written = Form::of(seed).write(&grammar, Style::Typed, settings, seed, &folder.join(seed.to_string()));
        written.save_files()?;
        let input = input_for(&grammar);
        let recovering = if Construct::Recover.is_in(&grammar) {
            format!("Some(|text| G::parse_s_recovering({input}))")
        } else {
            "None".to_owned()
        };
        let fields =
            format!("seed: {seed}, source: {source:?}, parse: |text| G::parse_s({input}), recovering: {recovering}");
        let items = written.items();
        writeln!(
            modules,
            "mod seed{seed} {{ use super::*;\n{items}pub const MEMBER: Member = Member {{ {fields} }}; }}"
        )?;
        table.push(format!("seed{seed}::MEMBER"));
    }
    let batch = format!("{modules}pub const BATCH: &[Member] = &[{}];", table.join(", "));
    Ok(std::fs::write(folder.join("batch.rs"), batch)?)
}

/// The argument of a parse function, made of the bytes `text`.
fn input_for(grammar: &Grammar) -> &'static str {
    if grammar.encoding == Encoding::Bytes { "text" } else { "str::from_utf8(text).unwrap()" }
}

fn write_batch(file: &Path, member_type: &str, members: impl Iterator<Item = String>) -> std::io::Result<()> {
    std::fs::write(file, format!("pub const BATCH: &[{member_type}] = &[{}];", Vec::from_iter(members).join(", ")))
}

/// Writes grammars whose states cannot tell how deep a text nests, for tests/depth.rs.
fn write_nests(count: usize, first: u64, folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let mut members = Vec::new();
    for seed in first.. {
        if members.len() == count {
            break;
        }
        let limit = seed % 4;
        let source = print::print(&random::nests(seed).0, Style::Untyped, Some(&format!("max_depth = {limit}")));
        if compile(source.parse()?, Path::new(".")).parser.is_some_and(|parser| parser.program.measures()) {
            let parse = format!("|text| {{ rcfg::rcfg! {{ {source} }} G::parse_s(text).map(drop) }}");
            members.push(format!("({seed}, {limit}, {parse})"));
        }
    }
    Ok(std::fs::write(
        folder.join("nests.rs"),
        format!("pub const NESTS: &[(u64, usize, Parse)] = &[{}];", members.join(", ")),
    )?)
}

/// Writes grammars with `#[prefix]` and `#[tree]`, for tests/services.rs.
fn write_served(count: usize, first: u64, folder: &Path) -> std::io::Result<()> {
    let member = |seed: u64| {
        let grammar = random::rewritten(seed);
        let source = print::print(&grammar, Style::Typed, CODE[seed as usize % CODE.len()]);
        let source = source.replacen("pub ", "#[prefix] #[tree] pub ", 1);
        compile(source.parse().ok()?, Path::new(".")).parser?;
        let input = input_for(&grammar);
        let prefix = format!("G::parse_s_prefix({input}).map(|(value, rest)| (value, rest.len()))");
        let run = format!("|text| {{ rcfg::rcfg! {{ {source} }} ({prefix}, outline(&G::parse_s_tree({input}))) }}");
        Some(format!("({seed}, {source:?}, {run})"))
    };
    write_batch(&folder.join("served.rs"), "(u64, &str, Run)", (first..).filter_map(member).take(count))
}

/// Writes grammars with `#[on_skip]` on each piece of layout, for tests/skips.rs.
fn write_watched(count: usize, first: u64, folder: &Path) -> std::io::Result<()> {
    let member = |seed: u64| {
        let grammar = Some(random::rewritten(seed)).filter(|it| it.pieces().count() > 1)?.with_watched_pieces();
        let settings = if seed.is_multiple_of(2) { CODE[seed as usize % 3] } else { SETTINGS[seed as usize % 7] };
        let source = print::print(&grammar, Style::Untyped, settings);
        compile(source.parse().ok()?, Path::new(".")).parser?;
        let input = input_for(&grammar);
        Some(format!("({seed}, {source:?}, |text| {{ rcfg::rcfg! {{ {source} }} G::parse_s({input}).is_ok() }})"))
    };
    write_batch(&folder.join("watched.rs"), "(u64, &str, Accepts)", (first..).filter_map(member).take(count))
}

/// Writes grammars with `conflicts = yacc`, for tests/yacc.rs.
fn write_yacc(count: usize, first: u64, folder: &Path) -> std::io::Result<()> {
    let member = |seed: u64| {
        let source = YaccGrammar::random(seed).source(Style::Typed, CODE[seed as usize % CODE.len()].unwrap_or(""));
        compile(source.parse().ok()?, Path::new(".")).parser?;
        Some(format!("({seed}, |text| {{ rcfg::rcfg! {{ {source} }} G::parse_r0(text) }})"))
    };
    write_batch(&folder.join("yacc.rs"), "(u64, Parse)", (first..).filter_map(member).take(count))
}
