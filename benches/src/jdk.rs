//! The sources of four modules of the JDK.

#[path = "../../examples/java/escapes.rs"]
#[allow(dead_code, reason = "the benchmark reports no errors")]
mod escapes;

use std::path::{Path, PathBuf};
use std::process::Command;

use escapes::Translation;

use crate::system::{self, Result};

const MODULES: [&str; 4] = ["java.base", "jdk.compiler", "java.sql", "java.net.http"];
/// One file in this many is timed, so that a round of the slowest parser takes under a second.
pub const STRIDE: usize = 5;

/// One parser, to be used for every file.
#[cfg(any(feature = "peers", feature = "trees"))]
pub fn tree_sitter() -> impl FnMut(&str) -> Option<tree_sitter::Tree> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).expect("the locked versions fit together");
    move |text| parser.parse(text, None)
}

/// One in `stride` of the files at or under a path, with their Unicode escapes translated.
pub fn texts(path: &Path, stride: usize) -> Result<Vec<String>> {
    let translated = |file: &Path| {
        let text = system::read(file)?;
        Ok(Translation::of(&text).map_err(|_| format!("{}: a broken escape", file.display()))?.text.into_owned())
    };
    let texts = system::files(path, &["java"])?.into_iter().step_by(stride).map(|file| translated(&file));
    // A few valid files have errors by tree-sitter's grammar, and its recovery would be timed too.
    #[cfg(any(feature = "peers", feature = "trees"))]
    let texts = texts.filter(|text: &Result<String>| {
        text.as_ref().map_or(true, |text| tree_sitter()(text).is_some_and(|tree| !tree.root_node().has_error()))
    });
    texts.collect()
}

/// Fetches them unless they are here already, and returns their folder.
pub fn sources() -> Result<PathBuf> {
    let (root, sources) = (system::debian(&["openjdk-17-source", "unzip"])?, system::in_package("target/jdk"));
    let mut unzip = Command::new(root.join("usr/bin/unzip"));
    unzip.arg("-qn").arg(root.join("usr/lib/jvm/openjdk-17/lib/src.zip"));
    system::run(unzip.args(MODULES.map(|module| format!("{module}/*"))).arg("-d").arg(&sources))?;
    Ok(sources)
}
