//! Grammars that are made of Rust tokens.

use std::ops::Range;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};
use rcfg_core::syntax::lexing::{HIDDEN_LINE_END, hidden_line_end, nests_too_deep, why_no_token};
use rcfg_core::syntax::{Configuration, Parsed};

use super::{File, Found, Places, SourceFault};
use crate::files;

/// A file that is the body of an `rcfg!` call.
pub fn body(file: &File, path: &Path, configuration: &Configuration) -> Result<Found, SourceFault> {
    if let Some(offset) = hidden_line_end(&file.text) {
        return Err(SourceFault::new(offset..offset + 1, HIDDEN_LINE_END));
    }
    Ok(located(configuration.parse(tokens(file)?, &include_folder(path)), file))
}

/// Every `rcfg!` call and `#[rcfg::grammar]` module of a Rust file, at any depth.
pub fn calls(file: &File, path: &Path, configuration: &Configuration) -> Result<Vec<Found>, SourceFault> {
    let mut found = Vec::new();
    search(tokens(file)?, &include_folder(path), configuration, &mut found);
    Ok(found.into_iter().map(|parsed| located(parsed, file)).collect())
}

fn tokens(file: &File) -> Result<TokenStream, SourceFault> {
    let range = |span: Span| Lines::of(&file.text).range(span, span);
    let tokens: TokenStream = file.text.parse().map_err(|error: proc_macro2::LexError| {
        let range = range(error.span());
        SourceFault::new(range.clone(), why_no_token(&file.text[range.start..]))
    })?;
    match nests_too_deep(&tokens) {
        Some(span) => Err(SourceFault::new(range(span), "the brackets here are nested too deep")),
        None => Ok(tokens),
    }
}

/// The macro looks beside the crate's Cargo.toml. A file that is in no crate looks beside itself.
fn include_folder(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_default();
    let mut folders = path.ancestors().skip(1);
    let own = folders.clone().next();
    folders.find(|folder| folder.join("Cargo.toml").is_file()).or(own).unwrap_or(Path::new(".")).to_owned()
}

fn search(tokens: TokenStream, folder: &Path, configuration: &Configuration, found: &mut Vec<Parsed>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut rest = tokens.as_slice();
    while let [first, after @ ..] = rest {
        rest = match rest {
            [name, bang, TokenTree::Group(body), after @ ..] if is(name, "rcfg") && is(bang, "!") => {
                found.push(configuration.parse(body.stream(), folder));
                after
            }
            // A grammar in there is not whole until the macro is used.
            [name, bang, _, _, after @ ..] if is(name, "macro_rules") && is(bang, "!") => after,
            _ => match (module(rest), first) {
                (Some((arguments, item, after)), _) => {
                    found.push(configuration.parse_module(arguments, item, folder).0);
                    after
                }
                (None, TokenTree::Group(group)) => {
                    search(group.stream(), folder, configuration, found);
                    after
                }
                (None, _) => after,
            },
        };
    }
}

pub(super) fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

/// The arguments and the item of a `#[rcfg::grammar(...)]` at the start of `tokens`, and what follows.
fn module(tokens: &[TokenTree]) -> Option<(TokenStream, TokenStream, &[TokenTree])> {
    let [hash, TokenTree::Group(attribute), rest @ ..] = tokens else { return None };
    let inside: Vec<TokenTree> = is(hash, "#").then(|| attribute.stream().into_iter().collect())?;
    let [path @ .., TokenTree::Group(arguments)] = inside.as_slice() else { return None };
    let path: String = path.iter().map(ToString::to_string).collect();
    let is_body = |token: &TokenTree| matches!(token, TokenTree::Group(body) if body.delimiter() == Delimiter::Brace);
    let (item, after) = rest.split_at(rest.iter().position(|token| is_body(token) || is(token, ";"))? + 1);
    let is_ours = path.trim_start_matches(':') == "rcfg::grammar"
        || path == "grammar" && item.iter().any(|token| is(token, "mod"));
    is_ours.then(|| (arguments.stream(), item.iter().cloned().collect(), after))
}

fn located(parsed: Parsed, file: &File) -> Found {
    let included =
        parsed.source.includes.iter().map(|it| File::new(&it.path, files::read_text(&it.path).unwrap_or_default()));
    let files: Vec<File> = [file.clone()].into_iter().chain(included).collect();
    let lines: Vec<Lines> = files.iter().map(|file| Lines::of(&file.text)).collect();
    let ranges = parsed.source.places.map(|place| {
        let file = place.include.map_or(0, |include| include + 1);
        (file, lines[file].range(place.first, place.last))
    });
    Found { parsed, places: Places { files, ranges }, soap: None }
}

/// The offset of each character, and the index of each line's first one.
pub(super) struct Lines {
    characters: Vec<usize>,
    starts: Vec<usize>,
}

impl Lines {
    pub(super) fn of(text: &str) -> Self {
        let ends = text.chars().enumerate().filter(|&(_, character)| character == '\n');
        Self {
            characters: text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect(),
            starts: [0].into_iter().chain(ends.map(|(index, _)| index + 1)).collect(),
        }
    }

    fn offset(&self, at: LineColumn) -> usize {
        let index = self.starts.get(at.line.saturating_sub(1)).map_or(usize::MAX, |start| start + at.column);
        self.characters[index.min(self.characters.len() - 1)]
    }

    pub(super) fn range(&self, first: Span, last: Span) -> Range<usize> {
        let start = self.offset(first.start());
        start..self.offset(last.end()).max(start)
    }
}
