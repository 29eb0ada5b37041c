//! `filter NAME VALUE` passes on those objects of a stream of JSON Lines whose member `NAME` is `VALUE`.
//!
//! It holds only the latest lines, so the stream may have any length.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

/// A name and a value, as written.
type Member<'a> = (&'a str, &'a str);

rcfg::rcfg! {
    grammar JsonLines;

    // Files that were joined may have a byte-order mark before any line.
    layout = [' ' | '\t' | '\r' | '\u{FEFF}'];

    #[records]
    pub Lines: Vec<Vec<Member<'input>>> = Line ++ "\n";
    Line: Vec<Member<'input>> = ("{" (String ":" Value) ** "," "}")? => Option::unwrap_or_default;

    #[label("a value")]
    Value = "null" | "true" | "false" | Number | String | "[" Value ** "," "]" | "{" (String ":" Value) ** "," "}";
    Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?";
    #[label("a string")]
    String = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

    // By way of UTF-16, because two escapes may be the halves of one character.
    #[tight(ends)]
    pub Unescaped: String = Units* => |units| String::from_utf16_lossy(&units.concat());
    Units: Vec<u16> = {
        [^ '\\']                => |letter| letter.encode_utf16(&mut [0; 2]).to_vec(),
        "\\" ['"' | '\\' | '/'] => |letter| vec![letter as u16],
        "\\b"                   => vec![0x8],
        "\\t"                   => vec![0x9],
        "\\n"                   => vec![0xA],
        "\\f"                   => vec![0xC],
        "\\r"                   => vec![0xD],
        "\\u" r"[0-9a-fA-F]{4}" =>? |digits| u16::from_str_radix(digits, 16).map(|unit| vec![unit]),
    };
}

/// What a string holds, or any other value as written.
fn plain(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(text) if text.contains('\\') => JsonLines::parse_unescaped(text).expect("it was a `String`").into(),
        text => text.unwrap_or(value).into(),
    }
}

fn filter(name: &str, value: &str, output: &mut impl Write) -> io::Result<()> {
    let mut stream = rcfg::Stream::reading(io::stdin().lock());
    while let Some(members) = JsonLines::parse_lines_record(&mut stream).map_err(io::Error::other)? {
        if members.iter().any(|member| plain(member.0) == name && plain(member.1) == value) {
            for (index, (name, value)) in members.iter().enumerate() {
                write!(output, "{}{name}:{value}", if index == 0 { '{' } else { ',' })?;
            }
            writeln!(output, "}}")?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).map(|argument| argument.into_string()).collect();
    let [Ok(name), Ok(value)] = &arguments[..] else {
        eprintln!("usage: filter NAME VALUE < FILE");
        return ExitCode::from(2);
    };
    let mut output = BufWriter::new(io::stdout().lock());
    // The lines before a bad one still go out.
    match filter(name, value, &mut output).and(output.flush()) {
        // A reader such as `head` may leave when it has enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
