//! `#[when]`.

use rcfg_core::load::Parser;

use crate::refusal;

rcfg::rcfg! {
    grammar Typed(types: &mut Vec<&'input str>);

    layout = [' '];

    pub Program: Vec<&'static str> = Stmt*;
    Stmt: &'static str = {
        "type" Name ";"           => |name| { types.push(name); "type" },
        "forget" ";"              => { types.clear(); "forget" },
        TypeName "*" Name ";"     => |_, _| "declaration",
        Variable "*" Variable ";" => |_, _| "product",
    };
    #[when(|text| types.contains(&text))]
    TypeName = Name;
    Variable = Name;
    Variable # TypeName;
    #[word] Name = <['a'..='z']+>;
}

#[test]
fn the_closure_sees_what_the_statement_before_has_done() {
    let kinds = Typed::parse_program("a * b; type a; a * b; forget; a * b;", &mut Vec::new());
    assert_eq!(kinds.unwrap(), ["product", "type", "declaration", "forget", "product"]);
}

#[test]
fn an_error_report_keeps_the_answers_and_runs_no_action_again() {
    let mut types = Vec::new();
    let text = "type a; a * a; forget; type b; a * b;";
    assert_eq!(refusal(Typed::parse_program(text, &mut types)), r#"1:36: expected Variable, found "b""#);
    assert_eq!(types, ["b"]);
}

#[test]
fn it_is_refused_where_the_answer_decides_whether_an_action_runs() {
    let source = r#"
        grammar G(types: &mut Vec<String>);
        layout = " ";
        pub S: () = { Declare TypeName => |_| (), Skip Variable => |_| () };
        Declare: () = "a" => types.clear();
        Skip: () = "a";
        #[when(|text| types.is_empty())] TypeName = Name;
        Variable = Name;
        Variable # TypeName;
        #[word] Name = <['a'..='z']+>;"#;
    let errors = Parser::from_grammar(source).unwrap_err().to_string();
    assert!(errors.contains("the closure of `TypeName` might not see `types`"), "{errors}");
}

#[test]
fn two_answers_of_the_closure_are_not_two_readings() {
    let source = r#"
        grammar G;
        pub S = TypeName | Variable | "1" "2" | "12";
        #[when(|text| text.len() > 1)] TypeName = Name;
        Variable = Name;
        Variable # TypeName;
        Name = <['a'..='z']+>;"#;
    let errors = Parser::from_grammar(source).unwrap_err().to_string();
    assert!(errors.contains("`12`") && !errors.contains("Variable«"), "{errors}");
}
