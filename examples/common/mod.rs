//! The command line and the reading of files, which the examples share.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use encoding_rs::{DecoderResult, Encoding, UTF_8};

/// The encodings that a language allows. A byte-order mark is always dropped.
#[allow(dead_code, reason = "each example uses one")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encodings {
    Utf8,
    /// UTF-8, and UTF-16 with a byte-order mark.
    Unicode,
    /// Those, and Latin-1 for a file with no mark that is not UTF-8.
    UnicodeOrLatin1,
}

/// Checks each file named on the command line. `check` returns its faults, each as `LINE:COLUMN: message`.
///
/// The exit status is 0, or 1 if a file was refused, or 2 if one could not be read.
#[allow(dead_code, reason = "an example may decode for itself")]
pub fn check_files<F: Display>(encodings: Encodings, check: impl Fn(&str) -> Vec<F>) -> ExitCode {
    check_raw_files(|bytes| match decode(bytes, encodings) {
        Ok(text) => {
            let is_guessed = Encoding::for_bom(bytes).is_none() && text.as_bytes() != bytes;
            check(&text).iter().map(|fault| owning_up(fault.to_string(), is_guessed)).collect()
        }
        Err(fault) => vec![fault],
    })
}

/// If the encoding is a guess, a character that a fault shows may not be the one that was typed.
fn owning_up(fault: String, is_guessed: bool) -> String {
    let shows_guess = is_guessed && (!fault.is_ascii() || fault.contains("U+00"));
    if shows_guess { fault + "; the file is not UTF-8, and was read as Latin-1" } else { fault }
}

/// The same, for a language of bytes.
pub fn check_raw_files<F: Display>(check: impl Fn(&[u8]) -> Vec<F>) -> ExitCode {
    let mut paths = std::env::args_os().skip(1).peekable();
    if paths.peek().is_none() {
        eprintln!("usage: {} FILE...", env!("CARGO_CRATE_NAME"));
        return ExitCode::from(2);
    }
    let (mut status, mut out) = (0, std::io::stdout().lock());
    for path in paths {
        let name = printable(path.display());
        // A reader that has closed the pipe wants no more lines, but the status should still be right.
        match std::fs::read(&path).map(|bytes| (check(&bytes), bytes)) {
            Ok((faults, _)) if faults.is_empty() => _ = writeln!(out, "{name}: ok"),
            Ok((faults, bytes)) => {
                faults.iter().for_each(|fault| _ = writeln!(out, "{name}:{}", printable(fault)));
                // In UTF-16, which has null bytes, 0x0D can be half of a letter.
                if bytes.contains(&b'\r') && !bytes.contains(&b'\n') && !bytes.contains(&0) {
                    eprintln!("{name}: note: its lines end in a lone carriage return, so it counts as one line");
                }
                status = status.max(1);
            }
            Err(error) => {
                eprintln!("{name}: {error}");
                status = 2;
            }
        }
    }
    ExitCode::from(status)
}

/// `text` without the characters that a terminal would obey: controls, and marks that change the direction of text.
fn printable(text: impl Display) -> String {
    let shown = |character: char| match character {
        '\0'..' '
        | '\x7F'..='\u{9F}'
        | '\u{61C}'
        | '\u{200E}'
        | '\u{200F}'
        | '\u{2028}'..='\u{202E}'
        | '\u{2066}'..='\u{2069}' => character.escape_default().to_string(),
        _ => character.to_string(),
    };
    text.to_string().chars().map(shown).collect()
}

/// The text of a file, or where and why it has none.
pub fn decode(bytes: &[u8], encodings: Encodings) -> Result<Cow<'_, str>, String> {
    let marked = Encoding::for_bom(bytes);
    let (encoding, mark) = marked.unwrap_or((UTF_8, 0));
    let body = &bytes[mark..];
    if encoding != UTF_8 && encodings == Encodings::Utf8 {
        return Err(format!("1:1: this file is {}, and the language requires UTF-8", encoding.name()));
    }
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) {
        return Ok(text);
    }
    if marked.is_none() && encodings == Encodings::UnicodeOrLatin1 {
        return Ok(encoding_rs::mem::decode_latin1(body));
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut valid = String::with_capacity(decoder.max_utf8_buffer_length(body.len()).unwrap_or(body.len()));
    let (outcome, read) = decoder.decode_to_string_without_replacement(body, &mut valid, true);
    let bad = match outcome {
        DecoderResult::Malformed(len, after) => read - usize::from(len) - usize::from(after),
        DecoderResult::InputEmpty | DecoderResult::OutputFull => 0,
    };
    let (line, column) = (valid.split('\n').count(), 1 + valid.rsplit('\n').next().unwrap_or("").chars().count());
    Err(format!(
        "{line}:{column}: the byte 0x{:02X} is not valid {}; save the file as UTF-8",
        body[bad],
        encoding.name()
    ))
}
