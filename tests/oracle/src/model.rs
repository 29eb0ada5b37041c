//! The oracle's own picture of a grammar.

use std::borrow::Cow;
use std::ops::{Index, IndexMut};

use crate::scan::{Predicate, ScanFunction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub usize);

impl RuleId {
    /// The first rule, `S`, is the only `pub` one.
    pub const START: Self = Self(0);
}

/// How a grammar is written out. It bears on ambiguity, because values are part of a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// No types and no actions.
    Untyped,
    /// Rules give a `String` made by [`crate::action::record`]; token rules only if flagged `typed`.
    Typed,
}

/// What a `char` of a literal, a class or a text stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    /// The setting `bytes`. Each `char` is at most U+00FF, and stands for the byte with its number.
    Bytes,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grammar {
    pub encoding: Encoding,
    pub rules: Vec<Rule>,
    /// One element for each piece.
    pub layout: Vec<Element>,
    /// The pieces of `L1`, `L2` and so on.
    pub named_layouts: Vec<Vec<Element>>,
    pub exclusions: Vec<Exclusion>,
    pub adjacencies: Vec<Adjacency>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    pub name: String,
    /// More than none make it a template.
    pub parameters: usize,
    pub alternatives: Vec<Alternative>,
    pub spacing: Spacing,
    pub munch: Munch,
    pub scan: Option<ScanFunction>,
    pub when: Option<Predicate>,
    /// 0 for the default, and else the number in its name.
    pub layout: Option<usize>,
    pub inline: bool,
    /// Whether it has actions in the typed style even if it is a token rule.
    pub typed: bool,
    /// Whether it has `#[on_skip]`, which calls [`crate::action::skipped`].
    pub is_watched: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spacing {
    #[default]
    Inherited,
    Tight,
    Spaced,
}

/// Which of its matches from one start a rule may take.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Munch {
    #[default]
    Any,
    Longest,
    Word {
        soft: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub elements: Vec<Element>,
    pub precedence: Option<Precedence>,
    pub is_preferred: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    pub associativity: Associativity,
    pub level: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
}

/// `rule # excluded | excluded;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exclusion {
    pub rule: RuleId,
    pub excluded: Vec<Element>,
}

/// `left left -/- right right;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Adjacency {
    /// Rules and literals.
    pub left: Vec<Element>,
    /// Rules and literals, which mean symbols, and other tokens, which mean text.
    pub right: Vec<Element>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element {
    Literal(Literal),
    Class(Class),
    Regular(Box<Element>),
    /// A regular part that is written as a regex.
    Regex(Box<Element>),
    Until(String),
    Recover,
    /// `&x`, or `!x` if it is negated.
    Look(Polarity, Box<Element>),
    End,
    Newline,
    Aligned,
    Block(Box<Element>),
    Rule(RuleId),
    /// A use of a template, with its arguments. [`Grammar::expanded`] has none.
    Instance(RuleId, Vec<Element>),
    /// A parameter of the template that it stands in, by its index.
    Parameter(usize),
    /// Never of length one; the empty one is `()`.
    Sequence(Vec<Element>),
    /// Of two or more.
    Choice(Vec<Element>),
    Repeat(Box<Element>, Repetition),
    Separated {
        item: Box<Element>,
        separator: Box<Element>,
        at_least: AtLeast,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Optional,
    Star,
    Plus,
    /// Both bounds are included.
    Between(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtLeast {
    Zero,
    One,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub text: String,
    pub case: Case,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Exact,
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    /// Sorted and not touching, so that one set has one spelling.
    ranges: Vec<(char, char)>,
    polarity: Polarity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Listed,
    Negated,
}

impl Encoding {
    /// The input that a parser gets for `text`.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        match self {
            Self::Utf8 => text.as_bytes().into(),
            Self::Bytes => text.chars().map(|c| u8::try_from(c).expect("the character is a byte")).collect(),
        }
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes),
            Self::Bytes => bytes.iter().copied().map(char::from).collect(),
        }
    }
}

impl Grammar {
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
    }

    /// The first rule marked `#[word]`.
    pub fn word_rule(&self) -> Option<RuleId> {
        self.rule_ids().find(|&id| matches!(self[id].munch, Munch::Word { .. }))
    }

    /// The pieces of all layouts.
    pub fn pieces(&self) -> impl Iterator<Item = &Element> {
        self.layout.iter().chain(self.named_layouts.iter().flatten())
    }

    /// The same grammar with each piece of layout as a rule that has `#[on_skip]`.
    pub fn with_watched_pieces(mut self) -> Self {
        for piece in self.layout.iter_mut().chain(self.named_layouts.iter_mut().flatten()) {
            if !matches!(piece, Element::Rule(_)) {
                let id = RuleId(self.rules.len());
                let alternatives = vec![Alternative::new(vec![std::mem::replace(piece, Element::Rule(id)).regular()])];
                self.rules.push(Rule { name: format!("Piece{}", id.0), alternatives, ..Rule::default() });
            }
            if let Element::Rule(id) = piece {
                self.rules[id.0].is_watched = true;
            }
        }
        self
    }

    /// Whether it has `@aligned` or `@block`.
    pub fn indents(&self) -> bool {
        self.elements().flat_map(Element::descendants).any(|it| matches!(it, Element::Aligned | Element::Block(_)))
    }

    pub fn has_layout(&self) -> bool {
        self.pieces().next().is_some() || self.indents()
    }

    /// The elements of layout and restrictions that are part of no other element.
    pub fn declared_elements(&self) -> impl Iterator<Item = &Element> {
        let excluded = self.exclusions.iter().flat_map(|it| &it.excluded);
        let adjacent = self.adjacencies.iter().flat_map(|it| it.left.iter().chain(&it.right));
        self.pieces().chain(excluded).chain(adjacent)
    }

    /// Every element that is part of no other.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.rules.iter().flat_map(Rule::elements).chain(self.declared_elements())
    }

    /// The same elements as [`Self::elements`], in the same order.
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        let alternatives = self.rules.iter_mut().flat_map(|it| &mut it.alternatives);
        let excluded = self.exclusions.iter_mut().flat_map(|it| &mut it.excluded);
        let adjacent = self.adjacencies.iter_mut().flat_map(|it| it.left.iter_mut().chain(&mut it.right));
        let pieces = self.layout.iter_mut().chain(self.named_layouts.iter_mut().flatten());
        alternatives.flat_map(|it| &mut it.elements).chain(pieces).chain(excluded).chain(adjacent)
    }

    /// Lets `change` at every element, at any depth, and at its parts before itself.
    pub(crate) fn rewrite(&mut self, mut change: impl FnMut(&mut Element)) {
        self.elements_mut().for_each(|element| element.rewrite(&mut change));
    }

    /// Replaces every mention of a rule, leaving the list of rules as it is.
    pub(crate) fn renumber(&mut self, new_id: impl Fn(RuleId) -> RuleId) {
        self.rewrite(|element| {
            if let Element::Rule(id) | Element::Instance(id, _) = element {
                *id = new_id(*id);
            }
        });
        for exclusion in &mut self.exclusions {
            exclusion.rule = new_id(exclusion.rule);
        }
    }
}

impl Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }
}

impl IndexMut<RuleId> for Grammar {
    fn index_mut(&mut self, id: RuleId) -> &mut Rule {
        &mut self.rules[id.0]
    }
}

impl Rule {
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.alternatives.iter().flat_map(|it| &it.elements)
    }

    /// Whether layout may stand inside it although its user is tight.
    pub fn opens_gaps(&self) -> bool {
        self.spacing == Spacing::Spaced || self.spacing == Spacing::Inherited && self.layout.is_some()
    }

    pub fn has_preference(&self) -> bool {
        self.alternatives.iter().any(|it| it.is_preferred)
    }

    pub fn has_precedence(&self) -> bool {
        self.alternatives.iter().any(|it| it.precedence.is_some())
    }
}

impl Alternative {
    /// A lone `()` is stored as no elements, since both print alike.
    pub fn new(mut elements: Vec<Element>) -> Self {
        if elements == [Element::NOTHING] {
            elements.clear();
        }
        Self { elements, precedence: None, is_preferred: false }
    }
}

impl Element {
    pub const NOTHING: Self = Self::Sequence(Vec::new());

    pub fn literal(text: impl Into<String>) -> Self {
        Self::Literal(Literal { text: text.into(), case: Case::Exact })
    }

    pub fn sequence(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::Sequence(parts) }
    }

    pub fn choice(mut branches: Vec<Self>) -> Self {
        if branches.len() == 1 { branches.remove(0) } else { Self::Choice(branches) }
    }

    pub fn regular(self) -> Self {
        Self::Regular(Box::new(self))
    }

    pub fn repeat(self, repetition: Repetition) -> Self {
        Self::Repeat(Box::new(self), repetition)
    }

    pub fn separated(self, separator: Self, at_least: AtLeast) -> Self {
        Self::Separated { item: Box::new(self), separator: Box::new(separator), at_least }
    }

    pub fn is_look(&self) -> bool {
        matches!(self, Self::Look(..) | Self::End | Self::Newline)
    }

    /// The branches of a choice at any depth, or the element alone.
    pub fn sides(&self) -> Vec<&Self> {
        if let Self::Choice(branches) = self { branches.iter().flat_map(Self::sides).collect() } else { vec![self] }
    }

    /// The elements directly inside this one.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Literal(_) | Self::Class(_) | Self::Until(_) | Self::Recover | Self::Rule(_) | Self::Parameter(_) => {
                Vec::new()
            }
            Self::End | Self::Newline | Self::Aligned => Vec::new(),
            Self::Regular(inner) | Self::Regex(inner) | Self::Repeat(inner, _) => vec![inner],
            Self::Look(_, inner) | Self::Block(inner) => vec![inner],
            Self::Sequence(parts) | Self::Choice(parts) | Self::Instance(_, parts) => parts.iter().collect(),
            Self::Separated { item, separator, .. } => vec![item, separator],
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Literal(_) | Self::Class(_) | Self::Until(_) | Self::Recover | Self::Rule(_) | Self::Parameter(_) => {
                Vec::new()
            }
            Self::End | Self::Newline | Self::Aligned => Vec::new(),
            Self::Regular(inner) | Self::Regex(inner) | Self::Repeat(inner, _) => vec![inner],
            Self::Look(_, inner) | Self::Block(inner) => vec![inner],
            Self::Sequence(parts) | Self::Choice(parts) | Self::Instance(_, parts) => parts.iter_mut().collect(),
            Self::Separated { item, separator, .. } => vec![item, separator],
        }
    }

    pub(crate) fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        self.parts_mut().into_iter().for_each(|part| part.rewrite(change));
        change(self);
    }

    /// This element and all those inside it, at any depth.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let element = pending.pop()?;
            pending.extend(element.parts().into_iter().rev());
            Some(element)
        })
    }
}

impl Repetition {
    /// The least count, and the greatest if there is one.
    pub fn bounds(self) -> (usize, Option<usize>) {
        match self {
            Self::Optional => (0, Some(1)),
            Self::Star => (0, None),
            Self::Plus => (1, None),
            Self::Between(least, most) => (least, Some(most)),
        }
    }
}

impl Literal {
    pub fn matches(&self, text: &str) -> bool {
        match self.case {
            Case::Exact => self.text == text,
            Case::Any => self.text.eq_ignore_ascii_case(text),
        }
    }

    /// Every text it matches.
    pub fn spellings(&self) -> Vec<String> {
        self.text.chars().fold(vec![String::new()], |prefixes, c| {
            let forms = match self.case {
                Case::Any if c.is_ascii_alphabetic() => {
                    vec![c.to_ascii_lowercase(), c.to_ascii_uppercase()]
                }
                _ => vec![c],
            };
            prefixes.iter().flat_map(|prefix| forms.iter().map(move |c| format!("{prefix}{c}"))).collect()
        })
    }
}

impl Class {
    /// `[_]` is the negation of no ranges.
    pub fn new(mut given: Vec<(char, char)>, polarity: Polarity) -> Self {
        given.sort_unstable();
        let mut ranges: Vec<(char, char)> = Vec::new();
        for (low, high) in given {
            match ranges.last_mut() {
                Some(last) if low as u32 <= last.1 as u32 + 1 => last.1 = last.1.max(high),
                _ => ranges.push((low, high)),
            }
        }
        Self { ranges, polarity }
    }

    pub fn of(chars: impl IntoIterator<Item = char>, polarity: Polarity) -> Self {
        Self::new(chars.into_iter().map(|c| (c, c)).collect(), polarity)
    }

    pub fn ranges(&self) -> &[(char, char)] {
        &self.ranges
    }

    pub fn polarity(&self) -> Polarity {
        self.polarity
    }

    pub fn contains(&self, c: char) -> bool {
        let listed = self.ranges.iter().any(|&(low, high)| (low..=high).contains(&c));
        listed == (self.polarity == Polarity::Listed)
    }
}
