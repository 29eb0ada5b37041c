//! A failing parse and recovery take linear time. tests/agreement/tests/linear.rs tries random grammars.

use rcfg::rcfg;
use rcfg_core::runtime::steps_of;

/// Compares the interpreter's steps on the texts for 500 and for 5,000.
#[track_caller]
fn assert_linear(text: impl Fn(usize) -> String, parse: impl Fn(&str)) {
    let [small, large] = [500, 5_000].map(|n| steps_of(|| parse(&text(n))));
    assert!(0 < large && large < 13 * small, "{small} steps, then {large} for ten times as much of {:?}", text(3));
}

#[test]
fn an_error_after_many_pieces_of_layout_that_fall_back() {
    rcfg! {
        grammar Gaps;
        layout = r"#(#*!)?";
        pub Pair = "a" "b";
    }
    assert_linear(|n| format!("a{}b", "#".repeat(n)), |text| assert!(Gaps::parse_pair(text).is_ok()));
    assert_linear(|n| format!("a{}c", "#".repeat(n)), |text| assert!(Gaps::parse_pair(text).is_err()));
}

#[test]
fn many_tokens_that_never_close() {
    rcfg! {
        grammar Tags;
        pub List = Item*;
        Item = <"[" [^ ']']* "]"> ";" | "t" Tight ";" | recover ";";
        #[tight] Tight: () = "(" [^ ')']* ")" => |_| ();
    }
    for piece in ["[;", "\n[;", "(;"] {
        assert_linear(|n| piece.repeat(n), |text| assert!(Tags::parse_list_recovering(text).0.is_some()));
    }
}

#[test]
fn many_errors_inside_one_long_token() {
    rcfg! {
        grammar Paths;
        pub List = Item*;
        Item = "cd" Path "\n" | recover "/";
        Path = <['/' | 'a'..='z']+>;
    }
    let path = |n| "/".repeat(n) + &"a".repeat(20 * n);
    assert_linear(path, |text| assert!(Paths::parse_list_recovering(text).1.len() > 1));
}

#[test]
fn many_errors_on_a_deep_stack() {
    rcfg! {
        grammar Chain;
        pub List: () = () | Item List;
        Item: () = "x" ";" | "{" List "}" | recover ";";
    }
    assert_linear(
        |n| "};".repeat(n),
        |text| {
            let errors = Chain::parse_list_recovering(text).1;
            assert_eq!(errors.len(), text.len() / 2);
            assert!(errors.iter().all(|error| error.expected() == [r#""x""#, r#""{""#, "end of input"]));
        },
    );
}

#[test]
fn many_trials_that_come_to_one_long_gap() {
    rcfg! {
        grammar Far;
        layout = "~";
        pub List = Item*;
        Item = <[' ' | '<'] [^ '>']* ">"> "k" | recover;
    }
    let text = |n| format!("?{}>{}?", "<".repeat(n), "~".repeat(n));
    assert_linear(text, |text| assert!(Far::parse_list_recovering(text).0.is_some()));
}

#[test]
fn many_trials_that_open_a_nested_comment() {
    rcfg! {
        #[rcfg(max_depth = 100_000)]
        grammar Nested;
        layout = Comment;
        Comment = "(" (Comment | [^ '(' | ')'])* ")";
        pub List = Item*;
        Item = "q" "k" | "k" "q(" | recover;
    }
    assert_linear(|n| format!("?{}", "q(".repeat(n)), |text| assert!(Nested::parse_list_recovering(text).0.is_some()));
}

mod services {
    use rcfg::{Stream, rcfg};

    use super::assert_linear;

    rcfg! {
        #[rcfg(max_depth = 100_000)]
        grammar Items;
        layout = r"#(#*!)?" | Comment;
        Comment = "<" (Comment | [^ '<' | '>'])* ">";
        #[records] #[tree] #[complete]
        pub File: Vec<&str> = Item*;
        #[prefix]
        pub Item = Chain ";" | Head ":" | "{" Item* "}";
        Head = Chain "^" "b" | "(" Head ")";
        #[prefix]
        pub Chain = Atom | Atom "^" Chain;
        Atom = "a" | "(" Chain ")" | <"[" [^ ']']* "]">;
    }

    const TEXTS: [fn(usize) -> String; 8] = [
        |n| "a^a;".repeat(n),
        |n| format!("({}", "a^".repeat(n)),
        |n| format!("{}a^b{}:", "(".repeat(n), ")".repeat(n)),
        |n| format!("[{}];", "x".repeat(10 * n)),
        |n| format!("a{};", "#".repeat(n)),
        |n| "[a;".repeat(n),
        |n| "<a;".repeat(n),
        |n| format!("{}a", "a^?".repeat(n)),
    ];

    #[test]
    fn a_prefix() {
        for text in TEXTS {
            assert_linear(text, |text| drop((Items::parse_item_prefix(text), Items::parse_chain_prefix(text))));
        }
    }

    #[test]
    fn a_stream_that_comes_a_byte_at_a_time() {
        for text in TEXTS {
            // An attempt that stalls is at first made again for every byte.
            assert_linear(
                |n| text(4 * n),
                |text| {
                    let mut stream = Stream::new();
                    for byte in text.bytes() {
                        stream.push([byte]);
                        while let Ok(Some(_)) = Items::parse_file_record(&mut stream) {}
                    }
                    stream.finish();
                    while let Ok(Some(_)) = Items::parse_file_record(&mut stream) {}
                },
            );
        }
    }

    #[test]
    fn repairs_and_completion() {
        for text in TEXTS {
            assert_linear(|n| text(n) + "?", |text| assert_eq!(Items::parse_file_tree(text).root().text(), text));
            assert_linear(text, |text| drop(Items::complete_file(text, text.len())));
        }
    }
}
