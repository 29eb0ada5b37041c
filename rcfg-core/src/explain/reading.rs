//! One tree of an example text, and how to draw it beside another.

use std::ops::Range;

use crate::diagnostic::Place;
use crate::flat::{Flat, WrittenTokenId};
use crate::grammar::{AlternativeRef, Grammar, RuleId, Unit};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Event {
    Open(AlternativeRef),
    Close,
    Token(WrittenTokenId, usize, usize),
}

/// The parts of a tree, each before those inside it. Its tokens and layout cover the text.
#[derive(Clone)]
pub(super) struct Reading {
    pub(super) parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) struct Part {
    pub(super) what: What,
    pub(super) span: Range<usize>,
    pub(super) parent: Option<usize>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum What {
    Rule(AlternativeRef),
    Token(ShownToken),
    Layout,
}

/// A token as the user wrote it.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct ShownToken {
    pub(super) shown: String,
    pub(super) rule: Option<RuleId>,
    pub(super) place: Place,
}

impl ShownToken {
    pub(super) fn of(flat: &Flat, source: WrittenTokenId) -> Self {
        let source = &flat.sources[source];
        Self { shown: source.shown.clone(), rule: source.rule, place: source.place }
    }
}

impl Part {
    pub(super) fn alternative(&self) -> Option<AlternativeRef> {
        if let What::Rule(at) = self.what { Some(at) } else { None }
    }

    /// The rule that it is a node or a token of.
    pub(super) fn rule(&self) -> Option<RuleId> {
        match &self.what {
            What::Rule(at) => Some(at.rule),
            What::Token(token) => token.rule,
            What::Layout => None,
        }
    }

    /// Whether both are the same rule or token over the same text, by whichever alternative.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.span == other.span
            && match (&self.what, &other.what) {
                (What::Rule(a), What::Rule(b)) => a.rule == b.rule,
                (What::Token(a), What::Token(b)) => a.shown == b.shown,
                (a, b) => a == b,
            }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.is_like(other) && self.alternative() == other.alternative()
    }
}

impl Reading {
    pub(super) fn new(flat: &Flat, events: &[Event], length: usize) -> Self {
        let (mut parts, mut open, mut at): (Vec<Part>, Vec<usize>, _) = (Vec::new(), Vec::new(), 0);
        for (&event, start) in events.iter().zip(first_letters(events)) {
            let parent = open.last().copied();
            if let Some(start) = start.filter(|&start| start > at) {
                parts.push(Part { what: What::Layout, span: at..start, parent });
                at = start;
            }
            match event {
                Event::Open(alternative) => {
                    open.push(parts.len());
                    parts.push(Part { what: What::Rule(alternative), span: at..at, parent });
                }
                Event::Close => open.pop().into_iter().for_each(|node| parts[node].span.end = at),
                Event::Token(source, _, end) => {
                    parts.push(Part { what: What::Token(ShownToken::of(flat, source)), span: at..end.max(at), parent });
                    at = end.max(at);
                }
            }
        }
        parts.extend((at < length).then_some(Part { what: What::Layout, span: at..length, parent: None }));
        Self { parts }
    }

    /// Its tokens and runs of layout that are not empty, from left to right.
    pub(super) fn leaves(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.alternative().is_none() && !part.span.is_empty())
    }

    pub(super) fn ancestors(&self, part: &Part) -> impl Iterator<Item = &Part> {
        let parent = |part: &Part| part.parent.map(|parent| &self.parts[parent]);
        std::iter::successors(parent(part), move |&part| parent(part))
    }

    /// The parts that `other` does not have as often.
    pub(super) fn apart_from<'r>(&'r self, other: &'r Self) -> impl Iterator<Item = &'r Part> {
        let count = |parts: &[Part], part: &Part| parts.iter().filter(|known| known.is_same(part)).count();
        self.parts.iter().filter(move |part| count(&self.parts, part) > count(&other.parts, part))
    }

    /// The first part whose rule begins there only in this reading.
    pub(super) fn first_to_begin<'r>(&'r self, other: &'r Self) -> Option<&'r Part> {
        self.apart_from(other).find(|part| {
            let is_alike = |it: &Part| it.span.start == part.span.start && it.rule() == part.rule();
            part.rule().is_some() && !part.span.is_empty() && !other.parts.iter().any(is_alike)
        })
    }

    /// The text, with the name of each of `named` before its part: `Sum«1 + 1» + 1`.
    pub(super) fn draw(&self, grammar: &Grammar, text: &[u32], named: impl Fn(&Part) -> bool) -> String {
        let (mut drawn, mut at, mut open): (_, _, Vec<usize>) = (String::new(), 0, Vec::new());
        let mut copy = |drawn: &mut String, to: usize| {
            let to = to.max(at);
            *drawn += &escaped(grammar.settings.unit, &text[at..to]);
            at = to;
        };
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| named(part)) {
            let is_inside = |outer: usize| self.ancestors(part).any(|it| std::ptr::eq(it, &self.parts[outer]));
            while let Some(outer) = open.pop_if(|outer| !is_inside(*outer)) {
                copy(&mut drawn, self.parts[outer].span.end);
                drawn.push('»');
            }
            copy(&mut drawn, part.span.start);
            if drawn.ends_with(|last: char| !matches!(last, ' ' | '«')) {
                drawn.push(' ');
            }
            // A literal in quotes is its own name.
            if let What::Token(ShownToken { shown, rule: None, .. }) = &part.what
                && shown.starts_with('"')
            {
                copy(&mut String::new(), part.span.end);
                drawn += shown;
                continue;
            }
            drawn += match &part.what {
                What::Rule(at) => &grammar.rules[at.rule].name,
                What::Token(token) => &token.shown,
                What::Layout => "layout",
            };
            drawn.push('«');
            open.push(index);
        }
        for outer in open.into_iter().rev() {
            copy(&mut drawn, self.parts[outer].span.end);
            drawn.push('»');
        }
        copy(&mut drawn, text.len());
        if drawn.is_empty() { "nothing".to_owned() } else { drawn }
    }
}

/// Where the text of each node or token begins, unless it is empty.
fn first_letters(events: &[Event]) -> Vec<Option<usize>> {
    let (mut starts, mut waiting) = (vec![None; events.len()], Vec::new());
    for (index, event) in events.iter().enumerate() {
        match *event {
            Event::Open(_) => waiting.push(index),
            Event::Close => _ = waiting.pop(),
            Event::Token(_, start, end) if start < end => {
                waiting.drain(..).chain([index]).for_each(|index| starts[index] = Some(start));
            }
            Event::Token(..) => {}
        }
    }
    starts
}

/// A text on one line, with nothing invisible in it.
pub(super) fn escaped(unit: Unit, text: &[u32]) -> String {
    let one = |&code: &u32| match char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER) {
        '\\' => "\\\\".to_owned(),
        plain @ ' '..='~' => plain.to_string(),
        _ if unit == Unit::Byte => (code as u8).escape_ascii().to_string(),
        other => other.escape_debug().to_string(),
    };
    text.iter().map(one).collect()
}

pub(super) fn quoted(unit: Unit, text: &[u32]) -> String {
    if text.is_empty() { "the empty text".to_owned() } else { format!("`{}`", escaped(unit, text)) }
}
