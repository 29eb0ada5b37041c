//! The text of a source file: its encoding, which a coding line may name, and its line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::common::{Encodings, decode};

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The text of a file, or where and why it has none. A lone carriage return becomes a line feed.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let text = match declared(bytes.strip_prefix(UTF_8_MARK).unwrap_or(bytes)) {
        Some((line, name)) => decode_as(&name, bytes).map_err(|fault| fault.unwrap_or_else(|| unknown(line, &name)))?,
        None => decode(bytes, Encodings::Utf8)?,
    };
    if let Some((before, _)) = text.split_once('\0') {
        let column = 1 + before.chars().rev().take_while(|&character| character != '\n').count();
        return Err(format!("{}:{column}: a source file cannot hold a null character", before.split('\n').count()));
    }
    if text.split('\r').skip(1).all(|rest| rest.starts_with('\n')) {
        return Ok(text);
    }
    Ok(text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n").into())
}

fn unknown(line: usize, name: &str) -> String {
    format!("{line}:1: the encoding {name} is not known; save the file as UTF-8")
}

/// The error is `None` if the encoding is not known.
fn decode_as<'b>(name: &str, bytes: &'b [u8]) -> Result<Cow<'b, str>, Option<String>> {
    let is = |known: &str| name.strip_prefix(known).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'));
    let encoding = Encoding::for_label_no_replacement(name.as_bytes())
        .or_else(|| Encoding::for_label_no_replacement(name.replace('-', "_").as_bytes()));
    if is("utf-8") || encoding == Some(UTF_8) {
        return Ok(decode(bytes, Encodings::Utf8)?);
    } else if bytes.starts_with(UTF_8_MARK) {
        return Err(Some(format!("1:1: this file has the byte-order mark of UTF-8, but declares {name}")));
    }
    // The web's labels for these two mean windows-1252.
    let text = if ["latin-1", "latin1", "iso-8859-1", "iso8859-1", "iso-latin-1"].into_iter().any(is) {
        Some(encoding_rs::mem::decode_latin1(bytes))
    } else if is("ascii") || is("us-ascii") {
        str::from_utf8(bytes).ok().filter(|text| text.is_ascii()).map(Cow::from)
    } else {
        encoding.ok_or(None)?.decode_without_bom_handling_and_without_replacement(bytes)
    };
    text.ok_or_else(|| Some(format!("1:1: this file declares {name}, but holds bytes that are not of that encoding")))
}

/// The line that declares an encoding, and its name in lower case with hyphens. Only a comment may stand before it.
fn declared(bytes: &[u8]) -> Option<(usize, String)> {
    let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = bytes.split(|&byte| byte == line_end).take(2).map(|line| String::from_utf8_lossy(line.trim_ascii()));
    (1..).zip(lines.take_while(|line| line.is_empty() || line.starts_with('#'))).find_map(|(number, line)| {
        line.split("coding").skip(1).find_map(|rest| {
            let rest = rest.strip_prefix([':', '='])?.trim_start_matches([' ', '\t']);
            let name = rest.split(|it: char| !it.is_ascii_alphanumeric() && !"-_.".contains(it)).next()?;
            (!name.is_empty()).then(|| (number, name.to_ascii_lowercase().replace('_', "-")))
        })
    })
}
