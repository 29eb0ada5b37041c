//! `#[on_skip]`.

use rcfg::{Span, Stream, rcfg};

use crate::records::read;

fn rest_of_note(_: &str, rest: &str) -> Option<usize> {
    Some(rest.find('`')? + 1)
}

fn note(log: &mut Vec<String>, text: &str, span: Span) {
    log.push(format!("{text}@{}", span.start));
}

macro_rules! noting {
    ($name:ident, $($setting:tt)*) => {
        rcfg! {
            #[rcfg($($setting)*)]
            grammar $name(log: &mut Vec<String>);

            layout = [' ' | '\n'] | Line | Nested | Scanned;
            layout Inner = [' '] | Line | Dots;
            #[on_skip(|text, span| note(log, text, span))] Line = <"#" [^ '\n']* "\n">;
            #[on_skip(|text, span| note(log, text, span))] Nested = "{" (Nested | [^ '{' | '}'])* "}";
            #[on_skip(|text, span| note(log, text, span))] #[scan(rest_of_note)] Scanned = "`";
            #[on_skip(|text, span| note(log, text, span))] Dots = <"_"+>;

            #[records] #[prefix]
            pub List: () = Item*;
            Item: () = { Type Name ";" => |_| (), Value ";", Group, recover ";" };
            Type: () = { Name => |name| log.push(format!("type {name}")), Name "<" Type ">" => |_| () };
            Value: () = { Name => |name| log.push(format!("value {name}")), Value "<" Name => |_| () };
            #[layout(Inner)] Group: () = "(" ")";
            #[word] Name = <['a'..='z']+>;
        }
    };
}

noting!(Noted, max_depth = 9);
noting!(Tabled, max_code = 0);

#[track_caller]
fn log_of(text: &str) -> Vec<String> {
    let [mut log, mut tabled, mut recovering] = [const { Vec::new() }; 3];
    Noted::parse_list(text, &mut log).unwrap();
    Tabled::parse_list(text, &mut tabled).unwrap();
    assert_eq!(Noted::parse_list_recovering(text, &mut recovering).1, []);
    assert_eq!((&tabled, &recovering), (&log, &log));
    for size in [1, 5, 100] {
        let mut streamed = Vec::new();
        let next = |stream: &mut Stream| Noted::parse_list_record(stream, &mut streamed);
        assert_eq!(read(Stream::new(), text.as_bytes().chunks(size), next).1, None);
        assert_eq!(streamed, log, "in chunks of {size}");
    }
    log
}

#[test]
fn each_piece_is_told_once_from_one_end_to_the_other() {
    assert_eq!(log_of("#a\n{b{c}} x;`{é`#d\n "), ["#a\n@0", "{b{c}}@3", "value x", "`{é`@12", "#d\n@17"]);
    assert_eq!(log_of("{}{}"), ["{}@0", "{}@2"]);
    assert_eq!(log_of(""), [""; 0]);
}

#[test]
fn a_piece_comes_after_the_actions_of_what_ends_before_it() {
    assert_eq!(log_of("{1} a {2} ; {3} b;"), ["{1}@0", "value a", "{2}@6", "{3}@12", "value b"]);
}

#[test]
fn a_fork_tells_nothing_twice() {
    assert_eq!(log_of("a{1}<b{2}<c{3}>>d;"), ["{1}@1", "{2}@6", "type c", "{3}@11"]);
    assert_eq!(log_of("a{1}<b{2}<c{3};"), ["value a", "{1}@1", "{2}@6", "{3}@11"]);
}

#[test]
fn named_layouts() {
    assert_eq!(log_of("(__ #a\n_){b}"), ["__@1", "#a\n@4", "_@7", "{b}@9"]);
}

#[test]
fn a_prefix_leaves_the_layout_after_it() {
    let mut log = Vec::new();
    assert_eq!(Noted::parse_list_prefix("{1} () {2} a {3} ?", &mut log), Ok(((), " {2} a {3} ?")));
    assert_eq!(log, ["{1}@0"]);
}

#[test]
fn recovery_tells_of_the_layout_outside_what_it_skips() {
    let mut log = Vec::new();
    let (list, errors) = Noted::parse_list_recovering("{1} ? {2} ? {3} ; {4} a; {5}", &mut log);
    assert_eq!((list, errors.len()), (Some(()), 1));
    assert_eq!(log, ["{1}@0", "{3}@12", "{4}@18", "value a", "{5}@25"]);
}

#[test]
fn between_the_lines_of_blocks_with_the_input_s_lifetime() {
    rcfg! {
        grammar Outline(comments: &mut Vec<&'input str>);
        layout = [' '] | Comment;
        #[on_skip(|text, _| comments.push(text))] Comment = <"#" [^ '\n']*>;
        pub Topics: () = (@aligned Topic)*;
        Topic: () = "t" @block(Topic)?;
    }
    let mut comments = Vec::new();
    Outline::parse_topics("#1\nt #2\n#3\n  t\n    #4\n\n  t#5\n #6\nt\n#7", &mut comments).unwrap();
    assert_eq!(comments, ["#1", "#2", "#3", "#4", "#5", "#6", "#7"]);
}

#[test]
fn a_gap_is_cut_into_the_longest_pieces_that_fill_it() {
    rcfg! {
        grammar Overlapping<F: FnMut(&str)>(mut tell: F);
        layout = Short | Long | Tail;
        #[on_skip(|text, _| tell(text))] Short = "-";
        #[on_skip(|text, _| tell(text))] Long = "-=";
        #[on_skip(|text, _| tell(text))] Tail = "=>";
        pub Pair = "a" "b";
        #[tight(ends)] pub Tight = "-" "=" "-";
    }
    let mut pieces = Vec::new();
    Overlapping::parse_pair("a-=-b-=>", |text| pieces.push(text.to_owned())).unwrap();
    Overlapping::parse_tight("-=-", |text| pieces.push(text.to_owned())).unwrap();
    assert_eq!(pieces, ["-=", "-", "-", "=>"]);
}
