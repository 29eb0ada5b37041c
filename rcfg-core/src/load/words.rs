//! The words of one line of tables.

use std::fmt;

use super::TablesError;
use crate::support::{Id, one_line};

pub(super) struct Words<'t> {
    pub(super) line: usize,
    rest: &'t str,
}

/// How many things of one kind the tables have, and the word that begins their lines.
#[derive(Clone, Copy)]
pub(super) struct Total(pub(super) &'static str, pub(super) usize);

impl<'t> Words<'t> {
    pub(super) fn new(line: usize, text: &'t str) -> Self {
        Self { line, rest: text.trim() }
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> TablesError {
        TablesError::at(self.line, message)
    }

    pub(super) fn expected(&self, what: &str) -> TablesError {
        match self.peek() {
            "" => self.fault(format!("expected {what}, found the end of the line")),
            word => {
                let shown: String = word.chars().take(32).flat_map(char::escape_debug).collect();
                self.fault(format!("expected {what}, found `{shown}`"))
            }
        }
    }

    /// The next word, which is empty at the end of the line and before a comment.
    pub(super) fn peek(&self) -> &'t str {
        self.rest.split_whitespace().next().filter(|word| !word.starts_with('#')).unwrap_or_default()
    }

    pub(super) fn is_done(&self) -> bool {
        self.peek().is_empty()
    }

    fn skip(&mut self, len: usize) {
        self.rest = self.rest[len..].trim_start();
    }

    pub(super) fn accept(&mut self, word: &str) -> bool {
        let found = self.peek() == word;
        if found {
            self.skip(word.len());
        }
        found
    }

    pub(super) fn require(&mut self, word: &str) -> Result<(), TablesError> {
        if self.accept(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Takes the next word, if `read` can make something of it.
    pub(super) fn word<T>(&mut self, what: &str, read: impl FnOnce(&'t str) -> Option<T>) -> Result<T, TablesError> {
        let word = self.peek();
        let value = read(word).ok_or_else(|| self.expected(what))?;
        self.skip(word.len());
        Ok(value)
    }

    pub(super) fn number(&mut self) -> Result<usize, TablesError> {
        self.word("a number", number)
    }

    pub(super) fn id<I: Id>(&mut self, total: Total) -> Result<I, TablesError> {
        let number = self.word(&format!("the number of a {}", total.0), number)?;
        self.within(number, total)
    }

    pub(super) fn within<I: Id>(&self, number: usize, Total(kind, count): Total) -> Result<I, TablesError> {
        let missing = || self.fault(format!("there is no {kind} {number}: the tables have {count}, numbered from 0"));
        (number < count).then(|| I::new(number)).ok_or_else(missing)
    }

    /// Reads `first-last=value`, where `-last` may be left out.
    pub(super) fn entry(&mut self, what: &str, keys: Total) -> Result<(std::ops::Range<usize>, &'t str), TablesError> {
        let ((first, last), value) = self.word(what, |word| {
            let (key, value) = word.split_once('=')?;
            Some((range(key)?, value))
        })?;
        self.within::<crate::flat::Symbol>(last, keys)?;
        Ok((first..last + 1, value))
    }

    pub(super) fn at_text(&self) -> bool {
        self.rest.starts_with('\'')
    }

    pub(super) fn text(&mut self) -> Result<String, TablesError> {
        let inside = self.rest.strip_prefix('\'').ok_or_else(|| self.expected("a text in single quotes"))?;
        let (mut text, mut characters) = (String::new(), inside.chars());
        loop {
            match characters.next() {
                Some('\'') if characters.as_str().starts_with('\'') => text.extend(characters.next()),
                Some('\'') => break,
                Some(character) if character.is_control() => return Err(self.fault("a text has a control character")),
                Some(character) => text.push(character),
                None => return Err(self.fault("a text has no closing quote")),
            }
        }
        self.rest = characters.as_str().trim_start();
        Ok(text)
    }
}

pub(super) fn number(word: &str) -> Option<usize> {
    word.parse::<u32>().ok().map(|number| number as usize)
}

/// Reads `first-last` or one number.
pub(super) fn range(word: &str) -> Option<(usize, usize)> {
    let (first, last) = word.split_once('-').unwrap_or((word, word));
    Some((number(first)?, number(last)?)).filter(|(first, last)| first <= last)
}

/// Writes what [`Words::text`] reads. Texts are only shown, so a control character can stay escaped.
pub(super) struct Quoted<'t>(pub(super) &'t str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}'", one_line(self.0).replace('\'', "''"))
    }
}
