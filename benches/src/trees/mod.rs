//! Java to a lossless tree, beside tree-sitter.

#[path = "../../../examples/java/ast.rs"]
#[allow(dead_code, reason = "only the actions use it, and a tree runs none")]
mod ast;
#[allow(dead_code, reason = "the same")]
mod grammar {
    include!(concat!(env!("OUT_DIR"), "/java_with_tree.rs"));
}
pub mod repairs;

use std::path::Path;

use grammar::{Java, JavaKind};

use crate::race::{self, Entrant};
use crate::system::Result;
use crate::{Settings, heap, jdk, table};

fn valid_tree(text: &str) -> Option<rcfg::Tree<'_, JavaKind>> {
    Some(Java::parse_compilation_unit_tree(text)).filter(|tree| tree.errors().is_empty())
}

fn entrants(texts: &[String]) -> Vec<Entrant<'_>> {
    let refused = "a Java parser refused the input";
    vec![
        Entrant::self_timed("rcfg", move || Ok(race::time_each(texts, valid_tree).ok_or(refused)?)),
        Entrant::self_timed("tree-sitter-java", move || Ok(race::time_each(texts, jdk::tree_sitter()).ok_or(refused)?)),
    ]
}

pub fn measure(settings: &Settings) -> Result {
    let texts = jdk::texts(&jdk::sources()?, jdk::STRIDE)?;
    let (entrants, bytes, mut peak) = (entrants(&texts), texts.iter().map(String::len).sum(), 0);
    for text in &texts {
        let (tree, usage) = heap::count(|| valid_tree(text));
        if tree.map(|tree| String::from_iter(tree.root().leaves().map(|leaf| leaf.text()))).as_ref() != Some(text) {
            return Err("the leaves of a tree do not spell its text".into());
        }
        peak += usage.peak;
    }
    let title = format!("Java to a lossless tree: {} files, {} bytes", texts.len(), table::grouped(bytes));
    race::print_speeds(&title, bytes, &entrants, &race::race(&entrants, settings.effort)?);
    println!("\nAt its peak rcfg holds {:.1} bytes for each byte of text.", peak as f64 / bytes as f64);
    Ok(())
}

pub fn repeat(parser: &str, path: &Path, times: usize) -> Result {
    race::repeat(&entrants(&jdk::texts(path, jdk::STRIDE)?), parser, times)
}
