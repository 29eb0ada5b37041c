//! Faulty texts, where the fault lies among open readings.

use rcfg::ErrorKind;

use crate::{all_texts, grammar, loaded, refusal};

grammar! {
    #[rcfg(max_depth = 50)]
    grammar G(log: &mut Vec<String>);
    layout = [' '];

    pub Program: Vec<String> = Statement*;
    Statement: String = { Expr ";", recover ";" => "error".to_owned() };
    Expr: String = {
        Name => |name| { log.push(format!("use {name}")); name.to_owned() },
        "(" Expr ++ "," ")" => |items| format!("({})", items.join(" ")),
        "(" Parameter ++ "," ")" "=>" Expr => |names, body| format!("[{}]{body}", names.join(" ")),
        Quoted => String::from,
    };
    Parameter: String = {
        Name (":" Name)? => |name, _| { log.push(format!("bind {name}")); name.to_owned() },
        "(" Parameter ++ "," ")" => |names| format!("({})", names.join(" ")),
    };
    Quoted = <"'" ['a'..='z']* "'">;
    #[word] Name = <['a'..='z']+>;
}

fn parse(text: &str) -> Result<Vec<String>, rcfg::ParseError> {
    G::parse_program(text, &mut Vec::new())
}

#[test]
fn actions_run_once_in_order_and_for_the_true_reading_alone() {
    let mut log = Vec::new();
    assert_eq!(
        G::parse_program("(a, (b, c), d, e) => (f, (g), h, i);", &mut log).unwrap(),
        ["[a (b c) d e](f (g) h i)"]
    );
    assert_eq!(log.join(","), "bind a,bind b,bind c,bind d,bind e,use f,use g,use h,use i");
}

#[test]
fn no_action_runs_for_readings_that_all_fail() {
    let mut log = Vec::new();
    assert!(G::parse_program("x; (a, b, c, d, e, f g);", &mut log).is_err());
    assert_eq!(log, ["use x"]);
}

#[test]
fn an_error_expects_what_any_open_reading_does() {
    assert_eq!(refusal(parse("(a, b, c, d, e f")), r#"1:16: expected ")", "," or ":", found "f""#);
    assert_eq!(refusal(parse("(a, b, c, d, e) f")), r#"1:17: expected ";" or "=>", found "f""#);
    assert_eq!(refusal(parse("(a, b, c, d, e: t);")), r#"1:19: expected "=>", found ";""#);
    assert_eq!(refusal(parse("(a, b, c, d, 'e') => a;")), r#"1:19: expected ";", found "=>""#);
    assert_eq!(
        refusal(parse("(a, b, c, d, 'e")),
        "1:16: expected the rest of Quoted (begun at 1:14), found end of input"
    );
}

#[test]
fn recovery_goes_on_after_the_fault_inside_a_fork() {
    let text = "(a, b, c, d e); (a, b, c, d) => a; ((a), b, c, d) => ; (x, y, z, w);";
    let (tree, errors) = G::parse_program_recovering(text, &mut Vec::new());
    assert_eq!(tree.unwrap(), ["error", "[a b c d]a", "error", "(x y z w)"]);
    assert_eq!(errors.iter().map(|error| error.offset()).collect::<Vec<_>>(), [12, 53]);
}

#[test]
fn compiled_code_recovery_and_saved_tables_agree() {
    let tables = loaded(SOURCE);
    for text in all_texts(&["(a,a,a", "(", ")", ",a", ":a", "=>", ";"], 5) {
        let plain = parse(&text).map_err(|error| error.to_string());
        let (tree, errors) = G::parse_program_recovering(&text, &mut Vec::new());
        assert_eq!(errors.first().map_or_else(|| Ok(tree.unwrap()), |first| Err(first.to_string())), plain, "{text}");
        assert_eq!(tables.parse(&text).map(drop).map_err(|error| error.to_string()), plain.map(drop), "{text}");
    }
}

#[test]
fn max_depth_holds_inside_a_fork() {
    let nested = |depth| format!("{}a{} => a;", "(".repeat(depth), ")".repeat(depth));
    assert!(parse(&nested(49)).is_ok());
    assert!(matches!(parse(&nested(51)).unwrap_err().kind(), ErrorKind::TooDeep { limit: 50 }));
}

mod after_an_empty_symbol {
    rcfg::rcfg! {
        pub grammar G;
        layout = " ";
        pub S: Option<rcfg::Span> = { A C => |_, _| None, B D => |span, _| Some(span) };
        A = "a";
        B: rcfg::Span = { E "a" @span => |_, span| span, E recover @span => |_, span| span };
        E = ();
        C = "b"* "c";
        D = "b"* "d";
    }

    #[test]
    fn what_is_skipped_belongs_to_the_span() {
        assert_eq!(G::parse_s_recovering("aabd").0, Some(Some(rcfg::Span { start: 0, end: 2 })));
    }
}
