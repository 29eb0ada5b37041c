//! Reading, decoding and writing files.

use std::borrow::Cow;
use std::fs;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8};
use rcfg_core::syntax::lexing::with_line_feeds;
use serde_json::{Value, json};

use crate::escape;
use crate::options::Destination;
use crate::output::{CommandError, Output};

/// A line and a column, both from 1, and a count of bytes.
#[derive(Clone, Copy)]
pub struct FilePosition {
    pub line: usize,
    pub column: usize,
    pub offset: usize,
}

impl FilePosition {
    pub fn after(text: &str) -> Self {
        let column = 1 + text.rsplit('\n').next().unwrap_or_default().chars().count();
        Self { line: text.split('\n').count(), column, offset: text.len() }
    }

    pub fn as_json(self) -> Value {
        json!({ "line": self.line, "column": self.column, "offset": self.offset })
    }
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name_of(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn read(path: &Path) -> Result<Vec<u8>, CommandError> {
    let mut bytes = Vec::new();
    let outcome = if is_standard(path) {
        io::stdin().read_to_end(&mut bytes)
    } else {
        fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    outcome.map(|_| bytes).map_err(|error| CommandError::unusable(format!("cannot read {}: {error}", name_of(path))))
}

/// The text of a grammar or of tables, with LF as its line end.
pub fn read_text(path: &Path) -> Result<String, CommandError> {
    text_of(path, &read(path)?, UTF_8)
}

/// The same for a file of another tool, whose comments may be in an older encoding.
pub fn read_old_text(path: &Path) -> Result<String, CommandError> {
    let bytes = read(path)?;
    text_of(path, &bytes, if str::from_utf8(&bytes).is_ok() { UTF_8 } else { encoding_rs::WINDOWS_1252 })
}

fn text_of(path: &Path, bytes: &[u8], unmarked: &'static Encoding) -> Result<String, CommandError> {
    let fail = |(at, cause): (FilePosition, String)| {
        CommandError::unusable(format!("{}:{}:{}: {cause}; save the file as UTF-8", name_of(path), at.line, at.column))
    };
    let text = decode(bytes, unmarked).map_err(fail)?;
    if let Some(null) = text.find('\0') {
        let cause = "a null character, as in UTF-16 without a byte-order mark".to_owned();
        return Err(fail((FilePosition::after(&text[..null]), cause)));
    }
    Ok(with_line_feeds(&text))
}

/// Decodes by the byte-order mark, which is dropped, or else as `unmarked`.
pub fn decode<'b>(bytes: &'b [u8], unmarked: &'static Encoding) -> Result<Cow<'b, str>, (FilePosition, String)> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err((FilePosition::after(""), "the file is UTF-32".to_owned()));
    }
    let body = &bytes[mark..];
    encoding.decode_without_bom_handling_and_without_replacement(body).ok_or_else(|| {
        let mut valid = String::with_capacity(4 * body.len() + 16);
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let bad = match decoder.decode_to_string_without_replacement(body, &mut valid, true) {
            (DecoderResult::Malformed(len, after), read) => read - usize::from(len + after),
            _ => 0,
        };
        (FilePosition::after(&valid), format!("the byte 0x{:02X} is not valid {}", body[bad], encoding.name()))
    })
}

impl Destination {
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !is_standard(path))
    }

    /// Writes what was made from the file `origin`.
    pub fn write(&self, text: &str, origin: &Path, out: &mut Output) -> Result<(), CommandError> {
        let Some(path) = self.file() else {
            write!(out, "{text}");
            return Ok(());
        };
        if origin.canonicalize().is_ok_and(|origin| path.canonicalize().is_ok_and(|real| origin == real)) {
            return Err(unwritable(path, "it is the file that is being read"));
        }
        overwrite(path, text.as_bytes())
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> CommandError {
    CommandError::unusable(format!("cannot write {}: {cause}", path.display()))
}

/// A link stays, and its target changes.
pub fn overwrite(path: &Path, bytes: &[u8]) -> Result<(), CommandError> {
    let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    replace(&real, bytes).map_err(|error| unwritable(path, error.kind()))
}

/// A reader sees the old file or the new one, and a failure leaves the old one.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        let mut device = fs::File::create(path)?;
        let escaped = device.is_terminal().then(|| escape::lines(&String::from_utf8_lossy(bytes)).into_owned());
        return device.write_all(escaped.as_ref().map_or(bytes, String::as_bytes));
    }
    let create = |path: &Path| fs::File::create_new(path);
    let mut new = tempfile::Builder::new().prefix(".rcfg").make_in(path.parent().unwrap_or(Path::new(".")), create)?;
    new.write_all(bytes)?;
    old.map(|old| new.as_file().set_permissions(old.permissions())).transpose()?;
    new.as_file().sync_all()?;
    new.persist(path).map(drop).map_err(|failure| failure.error)
}
