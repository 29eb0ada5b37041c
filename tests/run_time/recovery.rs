//! `recover`.

use rcfg::rcfg;

use crate::{all_texts, refusal};

rcfg! {
    #[rcfg(max_depth = 100)]
    grammar G;
    layout = [' ' | '\n'] | "#" [^ '\n']*;

    pub Block: String = Statement* => |statements| statements.join(" ");
    Statement: String = {
        Name "=" Value ";" => |name, value| format!("{name}={value}"),
        "{" Block "}"      => |block| format!("{{{block}}}"),
        recover ";" @span  => |span| format!("?{:?}", span.range()),
    };
    Value: String = {
        <['0'..='9']+>      =>? |digits| digits.parse().map(|number: u8| number.to_string()),
        <'"' [^ '"']* '"'>  => String::from,
        "(" Value ")"       => |value| format!("({value})"),
        "(" recover ")"     => "(?)".into(),
    };
    #[word] Name = <['a'..='z']+>;
}

fn recovered(text: &str) -> (Option<String>, Vec<usize>) {
    let (tree, errors) = G::parse_block_recovering(text);
    (tree, errors.iter().map(rcfg::ParseError::offset).collect())
}

#[test]
fn three_faults_give_three_errors_and_the_rest() {
    let (tree, errors) = G::parse_block_recovering("a = 1;\nb 2;\nc = 3;\nd = ;\n{ e = 5 5; f = 6; }");
    assert_eq!(tree.unwrap(), "a=1 ?7..11 c=3 ?19..24 {?27..35 f=6}");
    let messages: Vec<_> = errors.iter().map(ToString::to_string).collect();
    assert_eq!(messages[0], r#"2:3: expected "=", found "2""#);
    assert!(messages[1].starts_with(r#"4:5: expected "(", "#));
    assert_eq!(messages[2..], [r#"5:9: expected ";", found "5""#]);
}

#[test]
fn the_nearest_alternative_resumes() {
    assert_eq!(recovered("a = ((1 1)); b = 2;"), (Some("a=((?)) b=2".into()), vec![8]));
    assert_eq!(recovered("a = (1) 1; b = 2;"), (Some("?0..10 b=2".into()), vec![8]));
}

#[test]
fn an_outer_alternative_resumes_if_the_nearest_cannot() {
    assert_eq!(recovered("a = (1 1; b = 2;"), (Some("?0..9 b=2".into()), vec![7]));
}

#[test]
fn skipping_passes_whole_tokens_and_comments() {
    assert_eq!(recovered("a ! \";\" # ;\n é; b = 2;"), (Some("?0..16 b=2".into()), vec![2]));
}

#[test]
fn with_nowhere_to_resume_there_is_no_tree() {
    assert_eq!(recovered("a = 1; b 2"), (None, vec![9]));
}

#[test]
fn a_failed_action_or_too_deep_a_text_ends_the_parse() {
    assert_eq!(recovered("a b; c = 256; d = 1;"), (None, vec![2, 9]));
    assert_eq!(recovered(&"{".repeat(200)), (None, vec![100]));
}

#[test]
fn the_plain_function_ignores_recover() {
    assert_eq!(refusal(G::parse_block("a = 1; ;")), r#"1:8: expected "{", Name or end of input, found ";""#);
    assert!(G::parse_block("a = ();").is_err());
}

#[test]
fn it_ends_on_any_input_and_agrees_with_the_plain_function() {
    for text in all_texts(&["a=", "1", ";", "(", ")", "{", "}", "\"", "é"], 4) {
        let (tree, errors) = G::parse_block_recovering(&text);
        match G::parse_block(&text) {
            Ok(plain) => assert_eq!((tree, errors), (Some(plain), vec![]), "{text}"),
            Err(first) => {
                assert_eq!(errors.first(), Some(&first), "{text}");
                assert!(errors.is_sorted_by(|a, b| a.offset() < b.offset()), "{text}");
            }
        }
    }
}

#[test]
fn many_faults_are_each_reported() {
    for statement in ["a;", ";", "a=(1 1);"] {
        assert_eq!(recovered(&statement.repeat(3_000)).1.len(), 3_000, "{statement}");
    }
}
