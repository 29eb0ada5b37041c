//! `#[records]` and `Stream`.

use std::collections::VecDeque;
use std::fmt::{Debug, Display};
use std::io;

use rcfg::{ErrorKind, ParseError, Span, Stream, rcfg};
use rcfg_core::runtime::steps_of;

use crate::languages::wire::Wire;
use crate::languages::{Blocks, Forking, PIECES, Script, Tabled, Typed, Unproved, Zero, garbage};
use crate::{all_texts, refusal};

rcfg! {
    grammar Table;

    #[records] pub Head: Vec<&str> = Title+;
    Title: &str = "[" <[^ ']']*> "]";

    #[records] pub Rows: Vec<(Vec<&str>, Span)> = Row*;
    Row: (Vec<&str>, Span) = Field ++ "," ("\n" | "\r\n") @span;
    Field = <[^ ',' | '\r' | '\n']+>;

    #[records] pub Words: Vec<&str> = Word ++ [' ' | ','];
    Word = <['a'..='z']+>;

    #[records] pub Ticks: () = Tick*;
    Tick: () = ".";

    #[records] pub Pairs: Vec<(char, Option<char>)> = Pair ** Joint;
    Pair: (char, Option<char>) = ['a'..='z'] ['0'..='9']?;
    Joint: (char, Option<char>) = ['+' | '-'] ['0'..='9']?;
}

type Outcome<T, E = rcfg::BoxedError> = (Vec<T>, Option<ParseError<E>>);

/// The records up to the end or the first error.
pub fn read<'c, T, E>(
    mut stream: Stream,
    chunks: impl IntoIterator<Item = &'c [u8]>,
    mut next: impl FnMut(&mut Stream) -> Result<Option<T>, ParseError<E>>,
) -> Outcome<T, E> {
    let mut records = Vec::new();
    for chunk in chunks.into_iter().map(Some).chain([None]) {
        match chunk {
            Some(chunk) => stream.push(chunk),
            None => stream.finish(),
        }
        loop {
            match next(&mut stream) {
                Ok(Some(record)) => records.push(record),
                Ok(None) => break,
                Err(error) => return (records, Some(error)),
            }
        }
    }
    (records, None)
}

/// The same, which must not depend on the size of the chunks.
#[track_caller]
fn limited<T: PartialEq + Debug, E: Debug + Display>(
    limit: usize,
    text: impl AsRef<[u8]>,
    mut next: impl FnMut(&mut Stream) -> Result<Option<T>, ParseError<E>>,
) -> Outcome<T, E> {
    let (text, stream) = (text.as_ref(), || Stream::new().with_limit(limit));
    let whole = read(stream(), [text], &mut next);
    for size in [1, 2, 3, 7] {
        assert_eq!(read(stream(), text.chunks(size), &mut next), whole, "\"{}\" by {size}", text.escape_ascii());
    }
    whole
}

#[track_caller]
fn records<T: PartialEq + Debug, E: Debug + Display>(
    text: impl AsRef<[u8]>,
    next: impl FnMut(&mut Stream) -> Result<Option<T>, ParseError<E>>,
) -> Outcome<T, E> {
    limited(usize::MAX, text, next)
}

/// The stream must give the list or the error of the plain function.
#[track_caller]
fn assert_agrees<T: PartialEq + Debug>(
    text: &str,
    plain: Result<Vec<T>, ParseError>,
    next: impl FnMut(&mut Stream) -> Result<Option<T>, ParseError>,
) {
    let (all, error) = records(text, next);
    assert_eq!(error.map_or(Ok(all), Err), plain, "{text:?}");
}

fn statement(stream: &mut Stream) -> Result<Option<String>, ParseError> {
    Script::parse_program_record(stream)
}

fn row(stream: &mut Stream<impl rcfg::Source>) -> Result<Option<(String, std::ops::Range<usize>)>, ParseError> {
    Ok(Table::parse_rows_record(stream)?.map(|(fields, span)| (fields.join("|"), span.range())))
}

#[test]
fn chunks_may_end_inside_tokens_comments_and_characters() {
    let text = "let é = $$'💥'$'$$; /* ü /* */ */ { print f[1, \"€\"]; } # end";
    let expected = (vec!["é=$$'💥'$'$$".to_owned(), "{print f[1 \"€\"]}".to_owned()], None);
    assert_eq!(records(text, statement), expected);
    assert_eq!(records(text, Tabled::parse_program_record), expected);
}

#[test]
fn a_record_comes_as_soon_as_the_text_decides_it() {
    let mut stream = Stream::new();
    assert_eq!(statement(&mut stream), Ok(None));
    stream.push("print 1");
    assert_eq!(statement(&mut stream), Ok(None));
    stream.push(";");
    assert_eq!(statement(&mut stream), Ok(Some("print 1".into())));

    let mut stream = Stream::default();
    stream.push("one tw");
    assert_eq!(Table::parse_words_record(&mut stream), Ok(Some("one")));
    assert_eq!(Table::parse_words_record(&mut stream), Ok(None));
    stream.push("o");
    stream.finish();
    stream.push("late");
    assert_eq!(Table::parse_words_record(&mut stream), Ok(Some("two")));
    assert_eq!(Table::parse_words_record(&mut stream), Ok(None));
    assert_eq!(Table::parse_words_record(&mut stream), Ok(None));
}

#[test]
fn lists_of_every_form() {
    for text in all_texts(&["a", "b1", "+", "-2"], 4) {
        assert_agrees(&text, Table::parse_pairs(&text), Table::parse_pairs_record);
    }
    for text in all_texts(&["a", " ", ","], 4) {
        let plain = Table::parse_words(&text).map(|words| words.into_iter().map(String::from).collect());
        assert_agrees(&text, plain, |stream| Ok(Table::parse_words_record(stream)?.map(String::from)));
    }
    assert_eq!(records("...", Table::parse_ticks_record), (vec![(); 3], None));
}

#[test]
fn spans_and_errors_count_from_the_start_of_the_stream() {
    let text = "é,b\r\n".repeat(1_000) + "é,,";
    let (rows, error) = records(&text, row);
    assert_eq!((rows.len(), &rows[999]), (1_000, &("é|b".to_owned(), 5_994..6_000)));
    let error = error.unwrap();
    assert_eq!((error.offset(), error.to_string()), (6_003, r#"1001:3: expected Field, found ",""#.into()));

    let (_, error) = records("print é; ".repeat(100) + "print 300;", statement);
    assert_eq!(error.map(|it| (it.span().range(), it.line(), it.column())), Some((1_006..1_009, 1, 907)));
}

#[test]
fn an_error_ends_the_stream() {
    for fault in [&b"print ?;"[..], b"print 300;", b"\xFF", &[b' '; 100]] {
        let mut stream = Stream::new().with_limit(50);
        stream.push([b"print 1;", fault, b"print 2;"].concat());
        assert_eq!(statement(&mut stream), Ok(Some("print 1".into())));
        assert!(statement(&mut stream).is_err());
        stream.push("print 3;");
        stream.finish();
        assert_eq!(statement(&mut stream), Ok(None));
    }
}

#[test]
fn a_stream_that_ends_too_soon_is_incomplete() {
    for text in ["print 1; print", "print 1; /* /* */", "print 1; print $'a", "print 1; print \"a"] {
        let (all, error) = records(text, statement);
        assert_eq!((all, &error), (vec!["print 1".to_owned()], &Script::parse_program(text).err()));
        assert!(error.unwrap().is_incomplete(), "{text:?}");
    }
}

#[test]
fn garbage_gets_the_error_of_the_plain_function() {
    for text in garbage(PIECES, 600) {
        assert_agrees(&text, Script::parse_program(&text), statement);
    }
}

#[test]
fn bytes_that_are_not_utf8() {
    for (text, offset, byte) in [(&b"a\nb\xFFc\n"[..], 3, "FF"), (b"a\n\xC3", 2, "C3"), (b"a\n\xED\xA0\x80\n", 2, "ED")]
    {
        let (rows, error) = records(text, row);
        let error = error.unwrap();
        assert_eq!((rows, error.offset(), error.line()), (vec![("a".into(), 0..2)], offset, 2));
        assert!(matches!(error.kind(), ErrorKind::NotUtf8));
        assert_eq!(error.message().to_string(), format!("the byte 0x{byte} is not valid UTF-8 here"));
    }
    assert!(matches!(records(b"a\n,b\xFF", row).1.unwrap().kind(), ErrorKind::Syntax), "the first fault counts");
}

#[test]
fn the_limit_is_for_each_record() {
    assert_eq!(limited(4, "abc\n".repeat(100), row).0.len(), 100);
    let (rows, error) = limited(4, "abc\nabcd\n", row);
    let error = error.unwrap();
    assert_eq!(rows.len(), 1);
    assert!(matches!(error.kind(), ErrorKind::TooLong { limit: 4 }));
    assert_eq!(error.to_string(), "2:1: this record does not end within 4 bytes, which is the stream's limit");
    assert!(matches!(limited(4, "abcé\n", row).1.unwrap().kind(), ErrorKind::TooLong { .. }));
    assert!(matches!(limited(0, "a\n", row).1.unwrap().kind(), ErrorKind::TooLong { limit: 0 }));
    assert_eq!(limited(0, "", row), (vec![], None));
}

#[test]
fn a_record_without_end_meets_the_default_limit() {
    let error = row(&mut Stream::reading(io::repeat(b'a'))).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooLong { limit: 16_777_216 }));
}

#[test]
fn depth_is_limited_in_each_record() {
    let nested = |depth| format!("{}{}", "{".repeat(depth), "}".repeat(depth));
    let text = nested(50).repeat(3) + &nested(52);
    let (all, error) = records(&text, statement);
    assert_eq!((all.len(), &error), (3, &Script::parse_program(&text).err()));
    assert!(matches!(error.unwrap().kind(), ErrorKind::TooDeep { limit: 50 }));
}

#[test]
fn another_rule_starts_after_the_last_record() {
    let mut stream = Stream::new();
    stream.push("[é\n]a,b\n[c]\n, ");
    assert_eq!(Table::parse_head_record(&mut stream), Ok(Some("é\n")));
    assert_eq!(row(&mut stream), Ok(Some(("a|b".into(), 5..9))));
    assert_eq!(Table::parse_head_record(&mut stream), Ok(Some("c")));
    let error = statement(&mut stream).unwrap_err();
    assert_eq!((error.offset(), error.line(), error.column()), (13, 4, 1));
}

#[test]
fn forks() {
    let text = "a<b<c>> d; a<b<c; e f;";
    let (all, error) = records(text, Forking::parse_program_record);
    assert_eq!((all.join(", "), error), ("d: a of b of c, ((a<b)<c), f: e".into(), None));
    for text in all_texts(&["a ", "a<", ">", ";"], 5) {
        assert_agrees(&text, Forking::parse_program(&text), Forking::parse_program_record);
    }
    let (all, error) = records("9-3;9-3-1;2", Unproved::parse_sums_record);
    assert_eq!((all, error), (vec![6], Unproved::parse_sums("9-3;9-3-1;2").err()));
}

#[test]
fn blocks() {
    let (all, error) = records("if a:\r\n  b # c\n\n  if d:\n\t\n   e\nf\n", Blocks::parse_file_record);
    assert_eq!((all, error), (vec!["a(b d(e))".into(), "f".into()], None));
    for text in all_texts(&["if a:", "b", "\n", "\n ", "#"], 5) {
        assert_agrees(&text, Blocks::parse_file(&text), Blocks::parse_file_record);
    }
}

#[test]
fn when_may_change_between_records() {
    let (mut stream, mut log) = (Stream::new(), Vec::new());
    stream.push("t * a! t * b; t * c;");
    assert_eq!(Typed::parse_program_record(&mut stream, &["u"], &mut log), Ok(Some("product")));
    assert_eq!(Typed::parse_program_record(&mut stream, &["t"], &mut log), Ok(Some("declaration")));
    let message = refusal(Typed::parse_program_record(&mut stream, &["u"], &mut log));
    assert_eq!((&message[..], log), (r#"1:20: expected "!", found ";""#, vec!["b".to_owned()]));
}

#[test]
fn bytes_generics_and_parameters() {
    let mut count = 0;
    let (frames, error) = read(Stream::new(), b"\xFF\x01\x02end\xFE\xFE\xFFend\xFF\x00end".chunks(1), |stream| {
        Wire::parse_frames_record::<i64, 3>(stream, &10, &mut count, "f".into())
    });
    assert_eq!((frames, count), (vec![("f+".into(), vec![13, 23]), ("f+".into(), vec![])], 202));
    assert_eq!(error.map(|it| (it.offset(), it.into_kind())), Some((13, ErrorKind::Action(Zero))));
}

/// A reader that gives these answers, and then the end.
struct Scripted(VecDeque<io::Result<&'static [u8]>>);

impl io::Read for Scripted {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        io::Write::write(&mut buffer, self.0.pop_front().unwrap_or(Ok(b""))?)
    }
}

#[test]
fn a_reader_that_fails_can_be_asked_again() {
    let (interrupted, busy) =
        (io::ErrorKind::Interrupted.into(), io::Error::new(io::ErrorKind::WouldBlock, "not\nyet"));
    let answers = [Ok(&b"a"[..]), Err(interrupted), Ok(b"\nb\xC3"), Err(busy), Ok(b"\xA9\n")];
    let mut stream = Stream::reading(Scripted(answers.into()));
    assert_eq!(row(&mut stream), Ok(Some(("a".into(), 0..2))));
    assert!(stream.take_io_error().is_none());

    let error = row(&mut stream).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Read) && !error.is_incomplete());
    assert_eq!(error.to_string(), r"2:2: the stream cannot be read: not\nyet");
    assert_eq!(stream.take_io_error().map(|it| it.kind()), Some(io::ErrorKind::WouldBlock));
    assert_eq!(row(&mut stream), Ok(Some(("bé".into(), 2..6))));
    assert_eq!(row(&mut stream), Ok(None));
}

#[test]
fn a_reader_is_not_asked_for_more_than_the_record_needs() {
    let mut reader = Scripted([Ok(&b"a\n"[..]), Ok(b"b\n")].into());
    assert_eq!(row(&mut Stream::reading(&mut reader as &mut dyn io::Read)), Ok(Some(("a".into(), 0..2))));
    assert_eq!(reader.0.len(), 1);
}

#[test]
fn a_stream_can_move_to_another_thread() {
    let mut stream = Stream::new();
    stream.push("a\nb");
    assert_eq!(row(&mut stream), Ok(Some(("a".into(), 0..2))));
    stream.push("\n");
    assert_eq!(std::thread::spawn(move || row(&mut stream)).join().unwrap(), Ok(Some(("b".into(), 2..4))));
}

#[test]
fn time_is_linear_a_byte_at_a_time() {
    let texts: [fn(usize) -> String; 5] = [
        |n| "print 1;".repeat(n / 8),
        |n| format!("print \"{}\";", "a".repeat(n)),
        |n| format!("print 1{};", "+1".repeat(n / 2)),
        |n| format!("print{}1;", " #\n".repeat(n / 3)),
        |n| format!("/*{}*/ print 1;", "/**/".repeat(n / 4)),
    ];
    for text in texts {
        let [small, large] = [4_000, 40_000]
            .map(text)
            .map(|text| steps_of(|| assert_eq!(read(Stream::new(), text.as_bytes().chunks(1), statement).1, None)));
        assert!(0 < large && large < 15 * small, "{:?}: {small} steps, then {large}", text(8));
    }
}
