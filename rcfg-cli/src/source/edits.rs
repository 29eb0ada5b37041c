//! Turns the edits of a suggestion, which go by places of the grammar, into changes to its file's text.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use rcfg_core::diagnostic::{Anchor, Diagnostic, Edit, Place};

use super::Places;
use super::conditions;
use super::rust::{Lines, is};

/// A stretch of a file's text, and what is to stand there.
pub struct Change {
    pub range: Range<usize>,
    pub text: String,
}

/// A suggestion whose changes all lie in the diagnostic's file. They are in order, and do not overlap.
pub struct Fix<'d> {
    pub message: &'d str,
    pub changes: Vec<Change>,
}

impl Places {
    pub fn fixes<'d>(&self, diagnostic: &'d Diagnostic) -> Vec<Fix<'d>> {
        let file = self.ranges[diagnostic.place].0;
        let text = &self.files[file].text;
        let Some(tokens) = (!diagnostic.fixes.is_empty()).then(|| text.parse::<TokenStream>().ok()).flatten() else {
            return Vec::new();
        };
        let editor = Editor { text, lines: Lines::of(text), tokens };
        let range_of = |place: Place| Some(&self.ranges[place]).filter(|it| it.0 == file).map(|it| it.1.clone());
        let conditions_at = |place: Place| {
            range_of(place)
                .map(|range| conditions::around(&editor.levels(range.start), text, &editor.lines))
                .unwrap_or_default()
        };
        // A new statement must be there just when what it names is, and whenever what names it is.
        let guard = |edits: &[Edit]| {
            let uses = edits.iter().filter(|edit| edit.anchor != Anchor::NewStatement);
            let rivals = diagnostic.marks.iter().map(|mark| mark.place).chain(edits.iter().map(|edit| edit.place));
            conditions::in_all(uses.map(|edit| conditions_at(edit.place)))
                .unwrap_or_else(|| conditions::in_any(rivals.map(conditions_at)))
        };
        let fixes = diagnostic.fixes.iter().filter_map(|suggestion| {
            let guard = guard(&suggestion.edits);
            let change = |edit: &Edit| editor.change(edit, range_of(edit.place)?, &guard);
            let mut changes: Vec<Change> = suggestion.edits.iter().map(change).collect::<Option<_>>()?;
            changes.sort_by_key(|change| (change.range.start, change.range.end));
            // The copies of a template ask for the same change.
            changes.dedup_by(|a, b| a.range == b.range && a.text == b.text);
            Some(Fix { message: &suggestion.message, changes })
        });
        fixes.collect()
    }
}

struct Editor<'t> {
    text: &'t str,
    lines: Lines,
    tokens: TokenStream,
}

/// Some tokens side by side, and which of them holds a place.
pub(super) struct Level {
    pub(super) tokens: Vec<TokenTree>,
    pub(super) index: usize,
}

impl Editor<'_> {
    fn range(&self, token: &TokenTree) -> Range<usize> {
        self.lines.range(token.span(), token.span())
    }

    /// From the whole file inwards, down to the token at `offset`.
    fn levels(&self, offset: usize) -> Vec<Level> {
        let (mut levels, mut tokens) = (Vec::new(), Vec::from_iter(self.tokens.clone()));
        while let Some(index) = tokens.iter().rposition(|token| self.range(token).contains(&offset)) {
            let inner = match &tokens[index] {
                TokenTree::Group(group) => Vec::from_iter(group.stream()),
                _ => Vec::new(),
            };
            levels.push(Level { tokens: std::mem::replace(&mut tokens, inner), index });
        }
        levels
    }

    /// `guard` is the attributes for a new statement.
    fn change(&self, Edit { anchor, text, .. }: &Edit, range: Range<usize>, guard: &str) -> Option<Change> {
        let at = |offset: usize, text: String| Some(Change { range: offset..offset, text });
        let levels = self.levels(range.start);
        if conditions::is_in_cfg_attr(&levels) {
            return None;
        }
        // In the attribute form: the items of the module, and the inside of a function's `#[rule(...)]`.
        let function = levels.windows(3).rfind(|levels| {
            let [_, Level { tokens, index: 1 }, _] = levels else { return false };
            (is(&tokens[0], "rule") || is(&tokens[0], "try_rule")) && tokens.len() == 2
        });
        match (anchor, function) {
            (Anchor::Before, _) => at(range.start, text.clone()),
            (Anchor::After, _) => at(range.end, text.clone()),
            (Anchor::Instead, _) => Some(Change { range, text: text.clone() }),
            (Anchor::OnAlternative, None) => at(range.start, format!("{text} ")),
            // There a mark can only stand before the whole, and so for all that `|` parts.
            (Anchor::OnAlternative, Some([.., rule])) if rule.tokens.iter().any(|token| is(token, "|")) => None,
            (Anchor::OnAlternative | Anchor::OnRule, Some(around)) => {
                at(self.range(&around[2].tokens[0]).start, format!("{text} "))
            }
            (Anchor::OnRule, None) => {
                let Level { tokens, index } = levels.last()?;
                let visibility = (index.saturating_sub(2)..*index).rfind(|&before| is(&tokens[before], "pub"));
                at(self.range(&tokens[visibility.unwrap_or(*index)]).start, format!("{text} "))
            }
            (Anchor::NewStatement, Some(around)) => {
                let is_body =
                    |token: &TokenTree| matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
                self.after(&around[0], is_body, &format!("rules! {{ {guard}{text} }}"))
            }
            (Anchor::NewStatement, None) => levels
                .iter()
                .rev()
                .find_map(|level| self.after(level, |token| is(token, ";"), &format!("{guard}{text}"))),
        }
    }

    /// Puts `line` after the next token that `is_end`, indented as the statement or item that this ends.
    fn after(
        &self,
        Level { tokens, index }: &Level,
        is_end: impl Fn(&TokenTree) -> bool,
        line: &str,
    ) -> Option<Change> {
        let mut end = self.range(tokens[*index..].iter().find(|token| is_end(token))?).end;
        let first =
            tokens[..*index].iter().rposition(|token| is_end(token) || is(token, ";")).map_or(0, |last| last + 1);
        let own = self.text[..self.range(&tokens[first]).start].rsplit('\n').next().unwrap_or_default();
        let indentation = &own[..own.len() - own.trim_start().len()];
        // A comment on the same line stays with what it is about.
        let rest = self.text[end..].split('\n').next().unwrap_or_default();
        end += if rest.trim_start().starts_with("//") { rest.len() } else { 0 };
        Some(Change { range: end..end, text: format!("\n{indentation}{line}") })
    }
}
