//! Java to a tree, on the sources of four modules of the JDK.

#[path = "../../examples/java/ast.rs"]
#[allow(dead_code, reason = "the benchmark builds the tree and reads little of it")]
mod ast;
#[path = "../../examples/java/escapes.rs"]
#[allow(dead_code, reason = "the benchmark reports no errors")]
mod escapes;
#[path = "../../examples/java/grammar.rs"]
mod grammar;

use std::path::Path;
use std::process::Command;

use escapes::Translation;
use grammar::Java;

use crate::Settings;
use crate::race::{self, Entrant};
use crate::system::{self, Result};

const MODULES: [&str; 4] = ["java.base", "jdk.compiler", "java.sql", "java.net.http"];
/// One file in this many is parsed, so that a round of the slowest parser takes under a second.
const STRIDE: usize = 5;

/// One parser, to be used for every file.
#[cfg(feature = "peers")]
fn tree_sitter() -> impl FnMut(&str) -> Option<tree_sitter::Tree> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).expect("the locked versions fit together");
    move |text| parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}

fn entrants(texts: &[String]) -> Vec<Entrant<'_>> {
    let refused = "a Java parser refused the input";
    vec![
        Entrant::self_timed("rcfg", move || {
            Ok(race::time_each(texts, |text| Java::parse_compilation_unit(text).ok()).ok_or(refused)?)
        }),
        #[cfg(feature = "peers")]
        Entrant::self_timed("tree-sitter-java", move || Ok(race::time_each(texts, tree_sitter()).ok_or(refused)?)),
    ]
}

/// The files at or under a path, with their Unicode escapes translated.
fn texts(path: &Path) -> Result<Vec<String>> {
    let translated = |file: &Path| {
        let text = system::read(file)?;
        Ok(Translation::of(&text).map_err(|_| format!("{}: a broken escape", file.display()))?.text.into_owned())
    };
    let texts = system::files(path, &["java"])?.into_iter().step_by(STRIDE).map(|file| translated(&file));
    // A few valid files have errors by tree-sitter's grammar, and its recovery would be timed too.
    #[cfg(feature = "peers")]
    let texts = texts.filter(|text: &Result<String>| text.as_ref().map_or(true, |text| tree_sitter()(text).is_some()));
    texts.collect()
}

pub fn measure(settings: &Settings) -> Result {
    let (root, sources) = (system::debian(&["openjdk-17-source", "unzip"])?, system::in_package("target/jdk"));
    let mut unzip = Command::new(root.join("usr/bin/unzip"));
    unzip.arg("-qn").arg(root.join("usr/lib/jvm/openjdk-17/lib/src.zip"));
    system::run(unzip.args(MODULES.map(|module| format!("{module}/*"))).arg("-d").arg(&sources))?;

    let texts = texts(&sources)?;
    let (entrants, bytes) = (entrants(&texts), texts.iter().map(String::len).sum());
    let title = format!("Java to a tree: {} files, {} bytes", texts.len(), crate::table::grouped(bytes));
    race::print_speeds(&title, bytes, &entrants, &race::race(&entrants, settings.effort)?);
    Ok(())
}

pub fn repeat(parser: &str, path: &Path, times: usize) -> Result {
    race::repeat(&entrants(&texts(path)?), parser, times)
}
