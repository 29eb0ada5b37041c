//! `#[tree]` on valid texts.

use rcfg::{Kind, Node, Text, Tree, Visit, rcfg};

use crate::languages::wire::{Wire, WireKind};
use crate::languages::{Blocks, Forking, Ported, Script, ScriptKind, Tabled, Typed};

/// A node without its layout. A missing leaf is in `<>`, and a deleted one after `!`.
pub fn shape<K: Kind>(node: Node<'_, '_, K>) -> String {
    let kind = format!("{:?}", node.kind());
    if !node.is_leaf() {
        format!("{kind}({})", Vec::from_iter(node.children().filter(|it| !it.is_layout()).map(shape)).join(" "))
    } else if node.is_missing() {
        format!("<{kind}>")
    } else if node.is_error() {
        format!("!{}", node.text())
    } else if kind == "Token" {
        node.text().to_owned()
    } else {
        format!("{kind}:{}", node.text())
    }
}

/// The root has the whole text, and the children of each node fill it.
#[track_caller]
pub fn assert_lossless<K: Kind, T: Text + std::fmt::Debug + ?Sized>(tree: &Tree<'_, K, T>, len: usize) {
    assert_eq!(tree.root().span().range(), 0..len, "{tree:#?}");
    for node in tree.root().descendants().filter(|node| !node.is_leaf()) {
        let mut end = node.span().start;
        for child in node.children() {
            assert_eq!((child.span().start, child.parent()), (end, Some(node)), "{tree:#?}");
            end = child.span().end;
        }
        assert_eq!(end, node.span().end, "{tree:#?}");
    }
    for leaf in tree.root().leaves() {
        assert!(leaf.span().range().all(|offset| tree.node_at(offset) == leaf), "{tree:#?}");
    }
}

#[track_caller]
fn valid<K: Kind>(tree: Tree<'_, K>) -> String {
    assert_eq!(tree.errors(), []);
    assert_lossless(&tree, tree.root().text().len());
    shape(tree.root())
}

#[test]
fn layout_belongs_to_the_lowest_node_that_holds_both_its_neighbours() {
    let text = " print 1 /* /* */ */+é; # c\n";
    let expected = r##"Program 0..29
  Blank 0..1 " "
  Stmt 1..24
    Token 1..6 "print"
    Blank 6..7 " "
    Expr 7..23
      Number 7..8 "1"
      Blank 8..9 " "
      Nested 9..20 "/* /* */ */"
      Token 20..21 "+"
      Name 21..23 "é"
    Token 23..24 ";"
  Blank 24..25 " "
  Comment 25..28 "# c"
  Blank 28..29 "\n"
"##;
    assert_eq!(format!("{:#?}", Script::parse_program_tree(text)), expected);
    assert_eq!(format!("{:#?}", Tabled::parse_program_tree(text)), expected);
}

#[test]
fn precedence_templates_and_scanned_tokens() {
    let (text, expected) = (
        "1 + f[\"a\", $'b'$] * (2)",
        "Expr(Number:1 + Expr(Call(Name:f List([ Quoted:\"a\" , Raw:$'b'$ ])) * Expr(( Number:2 ))))",
    );
    assert_eq!(valid(Script::parse_expr_tree(text)), expected);
    assert_eq!(valid(Tabled::parse_expr_tree(text)), expected);
}

#[test]
fn the_root_is_always_the_pub_rule() {
    assert_eq!(valid(Script::parse_expr_tree("a")), "Expr(Name:a)");
    assert_eq!(valid(Script::parse_expr_tree(" (a) ")), "Expr(( Name:a ))");
    assert_eq!(valid(Script::parse_program_tree(" # a")), "Program()");
    let empty = Script::parse_program_tree("");
    let root = empty.root();
    assert_eq!((root.kind(), root.is_leaf(), root.is_missing()), (ScriptKind::Program, false, false));
    assert_eq!((empty.node_at(0), root.leaves().count(), root.parent()), (root, 0, None));
}

#[test]
fn no_action_runs() {
    assert_eq!(valid(Script::parse_expr_tree("300")), "Expr(Number:300)");
}

#[test]
fn moving_about() {
    let tree = Script::parse_program_tree("{ print a * 2; }");
    let star = tree.node_at(10);
    assert_eq!((star.kind(), star.text(), star.alternative()), (ScriptKind::Token, "*", None));
    let ancestors = Vec::from_iter(star.ancestors().skip(1).map(|it| (it.kind(), it.alternative().unwrap())));
    assert_eq!(
        ancestors,
        [(ScriptKind::Expr, 1), (ScriptKind::Stmt, 1), (ScriptKind::Stmt, 2), (ScriptKind::Program, 0)]
    );

    let (first, last) = (tree.node_at(8), tree.node_at(12));
    assert!(star.next_sibling().unwrap().is_layout());
    assert_eq!(star.next_sibling().unwrap().next_sibling(), Some(last));
    assert_eq!(star.previous_sibling().unwrap().previous_sibling(), Some(first));
    assert_eq!((first.previous_sibling(), last.next_sibling(), tree.root().next_sibling()), (None, None, None));
    assert_eq!(star.parent().unwrap().children().next_back(), Some(last));
    assert_eq!((tree.node_at(16), tree.node_at(usize::MAX)), (tree.root(), tree.root()));
    assert_ne!(Script::parse_program_tree("").root(), Script::parse_program_tree("").root());
}

#[test]
fn a_cursor_stays_in_its_node_and_can_skip_children() {
    let tree = Script::parse_program_tree("print(1);print(2);");
    let (mut cursor, mut steps) = (tree.root().children().next().unwrap().walk(), Vec::new());
    while let Some(visit) = cursor.next() {
        match visit {
            Visit::Enter(node) if node.kind() == ScriptKind::Expr => cursor.skip_children(),
            Visit::Enter(_) => {}
            Visit::Leave(node) => steps.push(node.text()),
        }
    }
    assert_eq!(steps, ["print", "(1)", ";", "print(1);"]);
}

#[test]
fn a_deep_tree_is_walked_shown_and_dropped_on_a_small_stack() {
    let text = "1+".repeat(20_000) + "1";
    let tree = Script::parse_expr_tree(&text);
    let work = move || (tree.node_at(0).ancestors().count(), tree.root().leaves().count(), format!("{tree:#?}").len());
    let (depth, leaves, shown) = std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    });
    assert_eq!((depth, leaves), (20_001, 40_001));
    assert!(shown < 200 * 60_001, "{shown}");
}

#[test]
fn forks_and_inlined_rules() {
    let expected = "Program(Stmt(Type(Name:a < Name:b >) Name:c ;) Stmt(Expr(Name:a < Name:b) End:.))";
    assert_eq!(valid(Forking::parse_program_tree("a<b> c; a<b.")), expected);
    assert_eq!(valid(Ported::parse_stmt_tree("??x:x")), "Stmt(? Stmt(? Stmt(x) : Stmt(x)))");
}

#[test]
fn blocks() {
    let tree = Blocks::parse_file_tree("if a: # b\r\n  c\n\n  d\ne\n");
    let layout = String::from_iter(tree.root().leaves().filter(|it| it.is_layout()).map(Node::text));
    assert_eq!(layout, "  # b\r\n  \n\n  \n\n");
    assert_eq!((format!("{:?}", tree.node_at(6)), tree.node_at(6).text()), ("Comment 6..9".into(), "# b"));
    assert_eq!(valid(tree), "File(Line(Stmt(if Name:a : Name:c Name:d)) Line(Name:e))");
}

#[test]
fn with_when_it_takes_the_parameters() {
    let mut log = Vec::new();
    let expected = "Program(Stmt(TypeName:t * Variable:a ;) Stmt(Variable:a * Variable:b !))";
    assert_eq!(valid(Typed::parse_program_tree("t * a; a * b!", &["t"], &mut log)), expected);
    assert!(log.is_empty());
}

#[test]
fn bytes_in_the_attribute_form() {
    let tree: Tree<'_, WireKind, [u8]> = Wire::parse_frames_tree(b"\xFF\xFE\xFE\x00end");
    let leaves = Vec::from_iter(tree.root().leaves().map(|it| (it.kind(), it.text())));
    let (token, padding) = (WireKind::Token, WireKind::Padding);
    assert_eq!(leaves, [(token, &b"\xFF"[..]), (padding, b"\xFE\xFE"), (WireKind::Byte, b"\x00"), (token, b"end")]);
}

#[test]
fn kinds_are_numbered() {
    assert_eq!(ScriptKind::ALL[..3], [ScriptKind::Token, ScriptKind::Layout, ScriptKind::Error]);
    assert!(ScriptKind::ALL.iter().enumerate().all(|(index, kind)| usize::from(kind.number()) == index));
}

#[test]
fn rules_may_have_any_name() {
    rcfg! {
        grammar r#Names;
        layout = [' '];
        #[tree] pub Root = Token Error Layout Self Self_ r#type ALL number Empty "!";
        Token = "a"; Error = "b"; Layout = "c"; Self = "d"; Self_ = "e"; r#type = "f"; ALL = "g"; number = "h";
        Empty = "x"? "y"?;
    }
    use NamesKind as K;
    let tree = Names::parse_root_tree("abcdefgh!");
    let kinds = Vec::from_iter(tree.root().children().map(Node::kind));
    assert_eq!(kinds[..8], [K::Token, K::Error, K::Layout, K::Self__, K::Self_, K::r#type, K::ALL, K::number]);
    let tree = Names::parse_root_tree("abcdefgh !");
    assert_eq!(Vec::from_iter(tree.root().children().skip(8).map(Node::kind)), [K::Layout_, K::Token_]);
    assert_eq!(Names::parse_root_tree("abcdefgh!?").node_at(9).kind(), K::Error_);
    assert!(!tree.node_at(1).is_error() && !tree.node_at(2).is_layout());
}

#[test]
fn tight_and_spaced_rules_and_named_layouts() {
    rcfg! {
        grammar Texts;
        layout = [' '];
        layout Free = [' ' | '\n'] | Note;
        Note = <"#" [^ '\n']*>;
        #[tree] pub Items = (Pair | Text | Group)*;
        #[tight] Pair = Letter "=" Letter;
        #[tight] Text = "'" (Letter | Hole)* "'";
        #[spaced] Hole = "{" Letter "}";
        #[layout(Free)] Group = "(" Pair ")";
        Letter = ['a'..='z'];
    }
    let tree = Texts::parse_items_tree("a=b 'c{ d }' (#e\nf=g)");
    assert_eq!((tree.node_at(14).kind(), tree.node_at(14).text()), (TextsKind::Note, "#e"));
    assert_eq!(valid(tree), "Items(Pair:a=b Text(' Letter:c Hole({ Letter:d }) ') Group(( Pair:f=g )))");
}

#[test]
fn the_names_around_a_grammar_do_not_matter() {
    #![allow(dead_code, non_upper_case_globals, non_camel_case_types)]
    use ::rcfg as renamed;
    macro_rules! declare {
        ($name:ident, $($service:meta),*) => {
            renamed::rcfg! {
                grammar $name(cursor: u8, stream: &mut u8, language: String, piece: u8, span: u8);
                layout = Gap;
                #[on_skip(|_, _| *stream += piece + span)] Gap = " ";
                $(#[$service])* pub List: Vec<u8> = Item*;
                Item: u8 = Known => |_| cursor;
                Known = "a";
            }
        };
    }
    struct Tree;
    struct Stream;
    struct usize;
    const record: () = ();
    const outlook: () = ();
    const text: () = ();
    const tree: () = ();
    const scan: () = ();
    const gap: () = ();
    const end: () = ();
    declare!(Hidden, records, prefix, complete, tree);

    let mut sum = 0;
    assert_eq!(Hidden::parse_list_prefix("a a?", 7, &mut sum, String::new(), 1, 2), Ok((vec![7, 7], "?")));
    assert_eq!((sum, Hidden::complete_list("", 0).len()), (3, 1));
    assert_eq!(Hidden::parse_list_tree("a").root().kind(), HiddenKind::List);
}

#[test]
fn to_rowan() {
    let text = "print 1 /* a */ + 2 💥; { print 3";
    let tree = Script::parse_program_tree(text);
    let root = tree.to_rowan();
    assert_eq!(root.to_string(), text);
    let theirs = root.descendants_with_tokens().map(|it| (it.kind(), it.text_range().into()));
    let ours = tree.root().descendants().map(|it| (it.kind(), it.span().range()));
    assert_eq!(Vec::from_iter(theirs), Vec::from_iter(ours));
}
