//! Java to a tree, on the sources of four modules of the JDK.

#[path = "../../examples/java/ast.rs"]
#[allow(dead_code, reason = "the benchmark builds the tree and reads little of it")]
mod ast;
#[path = "../../examples/java/grammar.rs"]
mod grammar;

use std::path::Path;

use grammar::Java;

use crate::race::{self, Entrant};
use crate::system::Result;
use crate::{Settings, jdk};

fn entrants(texts: &[String]) -> Vec<Entrant<'_>> {
    let refused = "a Java parser refused the input";
    vec![
        Entrant::self_timed("rcfg", move || {
            Ok(race::time_each(texts, |text| Java::parse_compilation_unit(text).ok()).ok_or(refused)?)
        }),
        #[cfg(feature = "peers")]
        Entrant::self_timed("tree-sitter-java", move || Ok(race::time_each(texts, jdk::tree_sitter()).ok_or(refused)?)),
    ]
}

pub fn measure(settings: &Settings) -> Result {
    let texts = jdk::texts(&jdk::sources()?, jdk::STRIDE)?;
    let (entrants, bytes) = (entrants(&texts), texts.iter().map(String::len).sum());
    let title = format!("Java to a tree: {} files, {} bytes", texts.len(), crate::table::grouped(bytes));
    race::print_speeds(&title, bytes, &entrants, &race::race(&entrants, settings.effort)?);
    Ok(())
}

pub fn repeat(parser: &str, path: &Path, times: usize) -> Result {
    race::repeat(&entrants(&jdk::texts(path, jdk::STRIDE)?), parser, times)
}
