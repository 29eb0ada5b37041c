//! Lua to a tree, on the libraries and scripts of nmap.

#[path = "../../../examples/lua/ast.rs"]
#[allow(dead_code, reason = "the benchmark builds the tree and reads little of it")]
mod ast;
#[path = "../../../examples/lua/grammar.rs"]
mod grammar;
#[cfg(feature = "peers")]
mod peers;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use grammar::LuaParser;

use crate::race::{self, Entrant, time_each};
use crate::system::{self, Result};
use crate::{Settings, table};

const EXTENSIONS: [&str; 2] = ["lua", "nse"];

struct Parser {
    name: &'static str,
    /// The trees differ, so they are compared by how many statements stand at the top. `None` is a refusal.
    statements: fn(&str) -> Option<usize>,
    /// Parses each text and drops its tree off the clock.
    time: fn(&[String]) -> Option<Duration>,
}

const PARSERS: &[Parser] = &[
    Parser { name: "rcfg", statements, time: |texts| time_each(texts, |text| LuaParser::parse_chunk(text).ok()) },
    #[cfg(feature = "peers")]
    peers::FULL_MOON,
    #[cfg(feature = "peers")]
    peers::TREE_SITTER,
];

fn statements(text: &str) -> Option<usize> {
    let block = LuaParser::parse_chunk(text).ok()?;
    Some(block.stats.iter().filter(|stat| !matches!(stat, ast::Stat::Empty)).count() + block.returns.iter().len())
}

fn entrants(texts: &[String]) -> Vec<Entrant<'_>> {
    let entrant = |parser: &'static Parser| {
        Entrant::self_timed(parser.name, || Ok((parser.time)(texts).ok_or("a Lua parser refused the input")?))
    };
    PARSERS.iter().map(entrant).collect()
}

/// `luac -p` on one file that holds each text as a function: given several files, version 5.4.4 crashes.
fn luac(name: &'static str, root: &Path, texts: &[String]) -> Result<Entrant<'static>> {
    let (program, file) = (root.join("usr/bin/luac5.4"), system::in_package(&format!("target/{}.lua", texts.len())));
    std::fs::write(&file, texts.iter().map(|text| format!("_ = function(...) {text}\nend\n")).collect::<String>())?;
    Ok(Entrant::self_timed(name, move || system::time(Command::new(&program).arg("-p").arg(&file))))
}

pub fn measure(settings: &Settings) -> Result {
    let root = system::debian(&["nmap-common", "lua5.4"])?;
    let (mut texts, mut left_out) = (Vec::new(), Vec::new());
    for path in system::files(&root.join("usr/share/nmap"), &EXTENSIONS)? {
        let text = system::read(&path)?;
        let expected = statements(&text).ok_or_else(|| format!("{}: rcfg refused it", path.display()))?;
        let counts: Vec<_> = PARSERS.iter().map(|parser| (parser.name, (parser.statements)(&text))).collect();
        if let Some((name, _)) = counts.iter().find(|(_, count)| count.is_none()) {
            left_out.push(format!("{} ({name})", path.file_name().unwrap_or_default().display()));
        } else if counts.iter().any(|&(_, count)| count != Some(expected)) {
            return Err(format!("{}: the counts of statements differ: {counts:?}", path.display()).into());
        } else {
            texts.push(text);
        }
    }

    let mut entrants = entrants(&texts);
    entrants.extend([luac("luac5.4 -p", &root, &texts)?, luac("luac's start", &root, &[])?]);
    let mut times = race::race(&entrants, settings.effort)?;
    // Starting the process is no part of parsing.
    let start = times.remove(PARSERS.len() + 1);
    times[PARSERS.len()] -= start;

    let bytes = texts.iter().map(String::len).sum();
    let title = format!("Lua to a tree: {} files, {} bytes", texts.len(), table::grouped(bytes));
    race::print_speeds(&title, bytes, &entrants, &times);
    if !left_out.is_empty() {
        println!("\nLeft out, because a peer refuses them: {}.", left_out.join(", "));
    }
    Ok(())
}

pub fn repeat(parser: &str, path: &Path, times: usize) -> Result {
    let texts = system::files(path, &EXTENSIONS)?.iter().map(|file| system::read(file)).collect::<Result<Vec<_>>>()?;
    race::repeat(&entrants(&texts), parser, times)
}
