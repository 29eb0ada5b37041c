//! full_moon and tree-sitter. Both keep comments and positions, which the example's tree does not.

use full_moon::LuaVersion;
use full_moon::ast::Ast;
use tree_sitter::Tree;

use super::{Parser, time_each};

pub(super) const FULL_MOON: Parser = Parser {
    name: "full_moon",
    statements: |text| {
        let ast = full_moon(text)?;
        Some(ast.nodes().stmts().count() + ast.nodes().last_stmt().iter().len())
    },
    time: |texts| time_each(texts, full_moon),
};

fn full_moon(text: &str) -> Option<Ast> {
    full_moon::parse_fallible(text, LuaVersion::lua54()).into_result().ok()
}

pub(super) const TREE_SITTER: Parser = Parser {
    name: "tree-sitter-lua",
    statements: |text| {
        let tree = tree_sitter()(text)?;
        let is_statement = |kind| !matches!(kind, "comment" | "empty_statement" | "hash_bang_line");
        Some(tree.root_node().named_children(&mut tree.walk()).filter(|node| is_statement(node.kind())).count())
    },
    time: |texts| time_each(texts, tree_sitter()),
};

/// One parser, to be used for every file.
fn tree_sitter() -> impl FnMut(&str) -> Option<Tree> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the locked versions fit together");
    move |text| parser.parse(text, None).filter(|tree| !tree.root_node().has_error())
}
