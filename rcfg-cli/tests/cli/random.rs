//! On random grammars, pruned tables that were written and read again do what the generator's own interpreter does.

use std::path::Path;

use rcfg_core::compile::compile;
use rcfg_core::load::{Node, NodeKind, Parser};
use rcfg_oracle::model::Style;
use rcfg_oracle::{print, random};

use crate::Folder;

const SETTINGS: [Option<&str>; 3] = [None, Some("method = nslr, fuse = false"), Some("fuse = false")];

/// As the interpreter's trees are displayed.
fn canonical(node: Node<'_>) -> String {
    let NodeKind::Rule { alternative } = node.kind() else {
        return format!("{}@{:?}", node.name(), node.span().range());
    };
    let children: Vec<String> =
        node.children().filter(|child| child.kind() != NodeKind::Token).map(canonical).collect();
    format!("{}#{alternative}@{:?}({})", node.name(), node.span().range(), children.join(" "))
}

/// `RCFG_GRAMMARS` sets how many are tried.
#[test]
fn loaded_tables_agree_with_the_interpreter() {
    let (folder, mut trees) = (Folder::with(&[]), 0);
    let grammars = std::env::var("RCFG_GRAMMARS").map_or(45, |count| count.parse().unwrap());
    for seed in 0..grammars {
        let grammar = random::grammar(seed);
        let source = print::print(&grammar, Style::Untyped, SETTINGS[seed as usize % 3]);
        folder.write("g.rcfg", &source);
        let (built, listing) = (compile(source.parse().unwrap(), Path::new(".")).parser, folder.run("states g.rcfg"));
        assert_eq!(listing.status, i32::from(built.is_none()), "{source}\n{}", listing.err);
        let Some(program) = built.map(|parser| parser.program) else { continue };
        let loaded =
            Parser::from_tables(&folder.run("tables g.rcfg").ok()).unwrap_or_else(|error| panic!("{source}\n{error}"));
        let packed = program.pack();
        for text in random::texts(&grammar, seed) {
            let expected = program
                .parse(&packed, 0, text.as_bytes())
                .map(|tree| tree.to_string())
                .map_err(|error| error.to_string());
            let found = loaded.parse(&text).map(|tree| canonical(tree.root())).map_err(|error| error.to_string());
            assert_eq!(found, expected, "{text:?} by {source}");
            trees += u64::from(found.is_ok());
        }
    }
    assert!(trees > grammars, "only {trees} texts were accepted");
}
