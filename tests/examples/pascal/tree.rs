//! The trees that the Pascal example builds.

use super::ast::*;
use super::grammar::Pascal;

const TOUR: &str = include_str!("../../../examples/pascal/samples/tour.pas");

/// An expression with its grouping written out.
fn grouped(expression: &Expression<'_>) -> String {
    match expression {
        Expression::Binary(left, operator, right) => format!("({} {operator:?} {})", grouped(left), grouped(right)),
        Expression::Signed(sign, term) => format!("({sign:?} {})", grouped(term)),
        Expression::Not(factor) => format!("(Not {})", grouped(factor)),
        Expression::Parenthesised(inner) => format!("[{}]", grouped(inner)),
        Expression::Variable(Variable { name, selectors }) if selectors.is_empty() => (*name).to_owned(),
        other => format!("{other:?}"),
    }
}

/// A statement with its nesting written out.
fn nested(statement: &Statement<'_>) -> String {
    match statement {
        Statement::If(_, then, None) => format!("if({})", nested(then)),
        Statement::If(_, then, Some(otherwise)) => format!("if({}, {})", nested(then), nested(otherwise)),
        Statement::While(_, body) => format!("while({})", nested(body)),
        Statement::Compound(body) => format!("[{}]", Vec::from_iter(body.iter().map(nested)).join("; ")),
        Statement::Call(name, _) => (*name).to_owned(),
        other => format!("{other:?}"),
    }
}

fn expression(text: &str) -> String {
    grouped(&Pascal::parse_expression(text).unwrap())
}

fn statement(text: &str) -> String {
    nested(&Pascal::parse_program(&format!("program p; begin {text} end.")).unwrap().block.statements[0])
}

#[test]
fn operators_have_four_ranks() {
    assert_eq!(expression("a - b - c"), "((a Minus b) Minus c)");
    assert_eq!(expression("-a * b + c"), "((Minus (a Times b)) Plus c)");
    assert_eq!(expression("not a AND b Or c <= d"), "((((Not a) And b) Or c) LessOrEqual d)");
    assert_eq!(expression("a / (b div c) mod d <> e"), "(((a Slash [(b Div c)]) Mod d) NotEqual e)");
}

#[test]
fn else_joins_the_nearest_if() {
    assert_eq!(statement("if a then if b then c else d"), "if(if(c, d))");
    assert_eq!(statement("if a then if b then c else d else e"), "if(if(c, d), e)");
    assert_eq!(statement("if a then while b do if c then d else e"), "if(while(if(d, e)))");
    assert_eq!(statement("if a then begin if b then c end else d"), "if([if(c)], d)");
    assert_eq!(statement("if a then if b then else"), "if(if(Empty, Empty))");
}

#[test]
fn a_word_is_read_whole() {
    assert_eq!(statement("BEGINWORKEND"), "BEGINWORKEND");
    assert_eq!(statement("BEGIN WORK END"), "[WORK]");
    assert_eq!(statement("begin{}work(**)end"), "[work]");
    assert_eq!(statement("if a then elsewhere"), "if(elsewhere)");
    assert_eq!(expression("nota"), "nota");
    assert_eq!(expression("nil2"), "nil2");
}

#[test]
fn dots_are_told_apart() {
    let range = r#"Set([(Number(Integer("1")), Some(Number(Integer("2"))))])"#;
    assert_eq!(["[1..2]", "(.1..2.)", "(.1 .. 2]"].map(expression), [range; 3]);
    assert_eq!(expression("(.1.5.)"), r#"Set([(Number(Real("1.5")), None)])"#);
    assert_eq!(expression("[a..b]"), expression("[a .. b]"));
    assert_eq!(expression("a(.b.c.)@.d"), expression("a[b.c]^.d"));
    assert_eq!(expression("a^.d"), r#"Variable(Variable { name: "a", selectors: [Target, Field("d")] })"#);
}

#[test]
fn strings_lose_their_quotes_and_comments_end_at_either_closer() {
    assert_eq!(expression("'it''s {'"), r#"String("it's {")"#);
    assert_eq!(expression("''''"), r#"String("'")"#);
    assert_eq!(expression("a { ' *) + (* { } b (*)**) {}"), "(a Plus b)");
}

#[test]
fn declarations_land_in_their_parts() {
    let Program { name, parameters, block } = Pascal::parse_program(TOUR).unwrap();
    assert_eq!((name, parameters), ("Tour", vec!["input", "output"]));
    assert_eq!(block.labels, [Label(0), Label(9999)]);
    assert!(matches!(block.constants[1], ("low", Constant::Named(Some(Sign::Minus), "size"))));
    assert!(matches!(block.constants[4], ("huge", Constant::Number(None, Number::Real("6.02e+23")))));
    assert_eq!(block.variables[0].names, ["i", "j"]);

    let Some(("node", Type::Record(Fields { fixed, variant: Some(part) }))) = block.types.last() else {
        panic!("{:?}", block.types);
    };
    assert_eq!((fixed[0].names.len(), part.tag_field, part.tag_type), (2, Some("kind"), "colour"));
    assert!(matches!(&part.variants[1].1.variant, Some(VariantPart { tag_field: None, tag_type: "Boolean", .. })));

    let [declared, _, defined, _, apply] = &block.routines[..] else { panic!("{:?}", block.routines) };
    assert!(matches!(declared.heading, Heading::Function("Even", _, "Boolean")));
    assert!(matches!(declared.body, Body::Directive("forward")));
    assert!(matches!(defined, Routine { heading: Heading::FunctionIdentification("Even"), body: Body::Block(_) }));
    let Heading::Procedure("Apply", parameters) = &apply.heading else { panic!("{apply:?}") };
    assert!(matches!(
        &parameters[..],
        [
            Parameter::Routine(Heading::Function("test", ..)),
            Parameter::Routine(Heading::Procedure("act", _)),
            Parameter::Variable(_, ParameterType::Array(indices, _)),
            Parameter::Value(_, ParameterType::PackedArray(Bounds { low: "first", high: "final", .. }, "char")),
        ] if indices.len() == 2
    ));
}
