//! `#[tree]` on faulty texts.

use rcfg::{ErrorKind, Kind, ParseError, Tree};
use rcfg_core::runtime::steps_of;

use crate::all_texts;
use crate::languages::wire::Wire;
use crate::languages::{Blocks, Forking, PIECES, Ported, Script, ScriptKind, Tabled, Typed, Unproved, garbage};
use crate::tree::{assert_lossless, shape};

fn patched(text: &[u8], errors: &[ParseError]) -> Vec<u8> {
    let mut text = text.to_vec();
    for edit in errors.iter().flat_map(ParseError::repair).rev() {
        text.splice(edit.span().range(), edit.bytes().iter().copied());
    }
    text
}

/// The text with its repairs made.
#[track_caller]
fn mended<K: Kind>(text: &str, tree: &Tree<'_, K>) -> String {
    assert_lossless(tree, text.len());
    assert!(tree.errors().is_sorted_by_key(ParseError::offset), "{text:?}");
    String::from_utf8(patched(text.as_bytes(), tree.errors())).unwrap()
}

fn messages<K: Kind>(tree: &Tree<'_, K>) -> Vec<String> {
    tree.errors().iter().map(ToString::to_string).collect()
}

#[test]
fn a_missing_token_is_an_empty_leaf() {
    let tree = Script::parse_program_tree("print 1\nlet a = 2;");
    assert_eq!(messages(&tree), [r#"1:8: syntax error: insert ";""#]);
    assert_eq!(shape(tree.root()), "Program(Stmt(print Number:1 <Token>) Stmt(let Name:a = Number:2 ;))");
    let [error] = tree.errors() else { panic!() };
    let [edit] = error.repair() else { panic!() };
    assert_eq!((edit.span().range(), &*edit.text()), (7..7, ";"));
    assert!(matches!(error.kind(), ErrorKind::Syntax) && !error.is_incomplete());
}

#[test]
fn a_missing_name_has_its_shortest_spelling() {
    let tree = Script::parse_program_tree("let = 2;");
    assert_eq!(messages(&tree), ["1:4: syntax error: insert Name"]);
    assert_eq!(shape(tree.root()), "Program(Stmt(let <Name> = Number:2 ;))");
    assert_eq!(mended("let = 2;", &tree), "let x = 2;");
}

#[test]
fn deleted_text_is_an_error_leaf() {
    let tree = Script::parse_program_tree("let a 💥 = 2;");
    assert_eq!(messages(&tree), [r#"1:7: syntax error: delete "💥""#]);
    assert_eq!(shape(tree.root()), "Program(Stmt(let Name:a !💥 = Number:2 ;))");
    assert_eq!((tree.node_at(7).kind(), tree.errors()[0].span().range()), (ScriptKind::Error, 6..10));
}

#[test]
fn a_replaced_token_is_both() {
    let tree = Script::parse_program_tree("let a , 2;");
    assert_eq!(messages(&tree), [r#"1:7: syntax error: replace "," with "=""#]);
    let leaves = Vec::from_iter(tree.root().leaves().filter(|it| it.is_error() || it.is_missing()).map(|it| it.text()));
    assert_eq!((leaves.len(), leaves.concat()), (2, ",".into()));
}

#[test]
fn each_fault_gets_one_error_and_spares_its_neighbours() {
    let tree = Script::parse_program_tree("let a 1;\nprint 2;\nprint f[(3];\nprint 4;\n?");
    assert_eq!(Vec::from_iter(tree.errors().iter().map(ParseError::line)), [1, 3, 5], "{:?}", messages(&tree));
    let statements = tree.root().descendants().filter(|it| it.kind() == ScriptKind::Stmt).map(|it| it.text());
    assert_eq!(Vec::from_iter(statements), ["let a 1;", "print 2;", "print f[(3];", "print 4;"]);
}

#[test]
fn what_is_open_at_the_end_is_closed() {
    let text = "{ { print f[(1";
    let tree = Script::parse_program_tree(text);
    assert_eq!(mended(text, &tree), "{ { print f[(1)];}}");
    assert_eq!(messages(&tree), [r#"1:15: syntax error: insert ")", "]", ";", "}", "}""#]);
    assert!(tree.errors()[0].is_incomplete());
}

#[test]
fn an_open_string_comment_or_scanned_token_spares_what_comes_before() {
    for text in ["print 1; print \"a", "print 1; /* /* */ a", "print 1; print $$'a"] {
        let tree = Script::parse_program_tree(text);
        assert!(Script::parse_program(&mended(text, &tree)).is_ok(), "{text:?}: {:?}", messages(&tree));
        assert_eq!(tree.node_at(0).parent().unwrap().text(), "print 1;");
        assert_eq!(tree.errors().len(), 1, "{text:?}: {:?}", messages(&tree));
    }
}

#[test]
fn an_empty_text_gets_the_shortest_match() {
    let tree = Ported::parse_stmt_tree("");
    assert_eq!((shape(tree.root()), mended("", &tree)), ("Stmt(<Token>)".into(), "x".into()));
}

#[test]
fn only_the_errors_of_a_tree_have_a_repair() {
    assert_eq!(Script::parse_program("print 1").unwrap_err().repair(), []);
    assert_eq!(Script::parse_program_recovering("print ?;").1[0].repair(), []);
}

#[test]
fn after_too_deep_a_text_the_rest_is_one_leaf() {
    let text = format!("let a 1; print 2; print {}1{};", "(".repeat(60), ")".repeat(60));
    let tree = Script::parse_program_tree(&text);
    assert_lossless(&tree, text.len());
    let [first, last] = tree.errors() else { panic!("{:?}", messages(&tree)) };
    assert!(matches!(last.kind(), ErrorKind::TooDeep { limit: 50 }));
    assert_eq!((first.repair().len(), last.repair().len(), last.offset()), (1, 0, 74));
    let rest = tree.root().leaves().last().unwrap();
    assert!(rest.is_error() && rest.text().ends_with(&text[76..]), "{rest:?}");
    assert_eq!(tree.node_at(9).parent().unwrap().text(), "print 2;");
}

#[test]
fn an_ambiguous_text_is_not_repaired() {
    let tree = Unproved::parse_sums_tree("1;9-3-1");
    assert_lossless(&tree, 7);
    assert_eq!(tree.errors(), [Unproved::parse_sums("1;9-3-1").unwrap_err()]);
}

#[test]
fn any_garbage_is_repaired() {
    for text in garbage(PIECES, 150) {
        let tree = Script::parse_program_tree(&text);
        assert_eq!(tree.errors().is_empty(), Script::parse_program(&text).is_ok(), "{text:?}");
        assert_eq!(Script::parse_program_tree(&mended(&text, &tree)).errors(), [], "{text:?}");
        assert_eq!(format!("{:#?}", Tabled::parse_program_tree(&text)), format!("{tree:#?}"));
    }
}

#[test]
fn forks() {
    let tree = Forking::parse_program_tree("a<b<c>> d e f;");
    assert_eq!(messages(&tree), [r#"1:10: syntax error: insert ";""#]);
    for text in all_texts(&["a ", "a<", ">", ";"], 4) {
        assert!(Forking::parse_program(&mended(&text, &Forking::parse_program_tree(&text))).is_ok(), "{text:?}");
    }
}

#[test]
fn blocks() {
    let tree = Blocks::parse_file_tree("if a\n  b\nc\n");
    assert_eq!(shape(tree.root()), "File(Line(Stmt(if Name:a <Token> Name:b)) Line(Name:c))");
    for text in all_texts(&["if a:", "b ", "\n", "\n ", "\n\t", "?"], 4) {
        let tree = Blocks::parse_file_tree(&text);
        assert!(Blocks::parse_file(&mended(&text, &tree)).is_ok(), "{text:?}: {:?}", messages(&tree));
    }
}

#[test]
fn when() {
    for text in all_texts(&["t ", "a ", "*", ";"], 4) {
        let tree = Typed::parse_program_tree(&text, &["t"], &mut Vec::new());
        let mended = mended(&text, &tree);
        assert!(Typed::parse_program(&mended, &["t"], &mut Vec::new()).is_ok(), "{text:?}: {:?}", messages(&tree));
    }
}

#[test]
fn bytes() {
    let text = b"\xFF\x01end\x02\x03\x04end";
    let tree = Wire::parse_frames_tree(text);
    assert_lossless(&tree, text.len());
    assert_eq!(patched(text, tree.errors()), b"\xFF\x01end\xFF\x02\x03\x04end");
}

#[test]
fn time_is_linear() {
    for piece in ["print 1 ", ") ? ", "let a = [ ; "] {
        let [small, large] = [300, 3_000]
            .map(|n| piece.repeat(n))
            .map(|text| steps_of(|| assert!(!Script::parse_program_tree(&text).errors().is_empty())));
        assert!(0 < large && large < 15 * small, "{piece:?}: {small} steps, then {large}");
    }
}
