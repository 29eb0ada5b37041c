#[path = "../../examples/modula2/ast.rs"]
mod ast;
#[path = "../../examples/modula2/grammar.rs"]
mod grammar;

use ast::{Declaration, Designator, Expr, Range, Selector, Statement, Unit};
use grammar::Modula2Parser;

use crate::extremes::{LONG, damaged, deepest, on_small_stack};
use crate::leaks::succeeds;

const SAMPLE: &str = r#"IMPLEMENTATION MODULE M [2]; FROM A IMPORT b, c; IMPORT D; (* é (* nested *) *)
CONST k = -1.5E+3; TYPE P = POINTER TO ARRAY [0..9], (x, y) OF SET OF D.T[1..2]; F = PROCEDURE (VAR ARRAY OF T): T;
VAR r: RECORD a, b: T; CASE t: T OF 1, 2..3: c: T | ELSE END; CASE :T OF END END;
MODULE L; EXPORT QUALIFIED p; PROCEDURE p(VAR a: ARRAY OF T; b: T): D.T; BEGIN RETURN ~b END p; END L;
BEGIN IF a # 'x' THEN p ELSIF a IN S{1..2} THEN EXIT ELSE ; END; CASE a OF | 0FFH: r^.a[1, 2] := f(7C) END;
FOR i := 1 TO 9 BY 2 DO WITH r DO LOOP REPEAT WHILE a DO END UNTIL b END END END END M."#;

fn error(text: &str) -> Option<String> {
    Modula2Parser::parse_compilation_unit(text).err().map(|error| error.to_string())
}

fn program(expression: &str) -> String {
    format!("MODULE M; BEGIN RETURN {expression} END M.")
}

fn returned(program: &str) -> Expr<'_> {
    let Unit::Program(mut module) = Modula2Parser::parse_compilation_unit(program).unwrap() else { panic!() };
    let Some(Statement::Return(Some(expression))) = module.block.body.pop() else { panic!() };
    expression
}

#[track_caller]
fn assert_same(left: &str, right: &str) {
    assert_eq!(returned(&program(left)), returned(&program(right)));
}

#[test]
fn operators_bind_as_in_the_report() {
    assert_same("-a * b + c - d <> NOT e & f OR g", "(((-(a * b)) + c) - d) # (((~e) AND f) OR g)");
    assert!(error(&program("a < b < c")).is_some());
    assert!(error(&program("a * -b")).is_some());
}

#[test]
fn comments_nest() {
    for comment in ["(**)", "(***)", "(* a (* b *) c *)", "(*(**)*)", "(* ( * ) ' \n ((*)*)**)"] {
        assert_same(&format!("{comment}1{comment}*{comment}(2)"), "1 * 2");
    }
    for comment in ["(*)", "(* (* *)", "(* *) *)"] {
        assert!(error(&program(&format!("1 {comment}"))).is_some(), "{comment}");
    }
    assert_eq!(returned(&program("'(*'")), Expr::String("(*"));
}

#[test]
fn numbers_and_ranges() {
    for integer in ["19", "17B", "17C", "0BCH"] {
        assert_eq!(returned(&program(integer)), Expr::Integer(integer));
    }
    for real in ["1.", "1.5", "1.E-3"] {
        assert_eq!(returned(&program(real)), Expr::Real(real));
    }
    for bad in ["18B", "0FF", "1E3", ".5"] {
        assert!(error(&program(bad)).is_some(), "{bad}");
    }
    let range = Range { first: Expr::Integer("1"), last: Some(Expr::Integer("2")) };
    assert_eq!(returned(&program("A.B{1..2}")), Expr::Set(Some(vec!["A", "B"]), vec![range]));
}

#[test]
fn leading_dots_qualify_and_later_ones_select() {
    let selectors = vec![Selector::Dereference, Selector::Field("ENDS")];
    assert_eq!(returned(&program("a.end^.ENDS")), Expr::Designator(Designator { name: vec!["a", "end"], selectors }));
}

#[test]
fn only_a_definition_module_has_opaque_types() {
    let unit = Modula2Parser::parse_compilation_unit("DEFINITION MODULE M; TYPE T; END M.").unwrap();
    let Unit::Definition(module) = unit else { panic!("{unit:?}") };
    assert_eq!(module.block.declarations, [Declaration::Types(vec![("T", None)])]);
    assert_eq!(error("MODULE M; TYPE T; END M.").unwrap(), r#"1:17: expected "=", found ";""#);
}

#[test]
fn the_name_after_end_must_match() {
    assert_eq!(error("MODULE M; END N.").unwrap(), r#"1:1: the module M ends with "END N""#);
    assert_eq!(error("MODULE M;\nPROCEDURE p; END q; END M.").unwrap(), r#"2:1: the procedure p ends with "END q""#);
}

#[test]
fn nothing_leaks() {
    assert_eq!(error(SAMPLE), None);
    damaged(SAMPLE).for_each(|text| _ = succeeds(|| Modula2Parser::parse_compilation_unit(&text)));
}

#[test]
fn chains_of_any_length() {
    on_small_stack(|| {
        let expressions = ["a+", "a*", "NOT ", "a.", "a^."].map(|link| program(&(link.repeat(LONG) + "a")));
        let types =
            ["POINTER TO ", "ARRAY T OF "].map(|link| format!("MODULE M; VAR v: {}T; END M.", link.repeat(LONG)));
        for text in expressions.iter().chain(&types) {
            let stray = text.replace("END", ")");
            assert!(succeeds(|| Modula2Parser::parse_compilation_unit(text)));
            assert!(!succeeds(|| Modula2Parser::parse_compilation_unit(&stray)));
        }
    });
}

#[test]
fn nesting_ends_in_an_error() {
    for (open, close) in [("a = a + a * ~(", ")"), ("a = a + a * a[", "]"), ("{", "}")] {
        assert!(deepest(open, "1", close, |text| error(&program(text))) >= 100, "{open}");
    }
    let module = |before, after| move |text: &str| error(&format!("MODULE M; {before}{text}{after} END M."));
    assert!(deepest("CASE a OF 1: ", "", " END", module("BEGIN ", "")) >= 100);
    assert!(deepest("POINTER TO RECORD CASE :T OF 1: a: ", "T", " END END", module("VAR v: ", ";")) >= 100);
    assert!(deepest("PROCEDURE p; ", "", "END p;", module("", "")) >= 100);
    assert!(deepest("(*", "", "*)", module("", "")) >= 100);
}
