//! The texts to try a grammar on.

use std::collections::BTreeSet;

use super::rng::Rng;
use crate::model::{AtLeast, Element, Grammar, Polarity, RuleId};
use crate::scan::ScanFunction;

const MOST_SHORT_TEXTS: usize = 400;
const MOST_SHORT_CHARS: usize = 6;
const DERIVATIONS: usize = 40;
const MOST_DERIVED_CHARS: usize = 10;
/// How many elements one derivation may expand.
const FUEL: usize = 120;

/// All short texts over the grammar's characters, longer random derivations, and those with one
/// character damaged. They come shortest first and without repeats.
pub fn texts(grammar: &Grammar, seed: u64) -> Vec<String> {
    let grammar = &*grammar.expanded();
    let alphabet = alphabet(grammar);
    let mut texts = short_texts(&alphabet);
    let mut rng = Rng::new(seed);
    for _ in 0..DERIVATIONS {
        if let Some(text) = derive(grammar, &mut rng, &alphabet, RuleId::START) {
            texts.extend((0..2).map(|_| damage(&text, &mut rng, &alphabet)));
            texts.push(text);
        }
    }
    texts.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    texts.dedup();
    texts
}

pub(super) fn alphabet(grammar: &Grammar) -> Vec<char> {
    let mut chars = BTreeSet::new();
    let mut open_ended = false;
    for element in grammar.elements().flat_map(Element::descendants) {
        match element {
            Element::Literal(literal) => chars.extend(literal.spellings().concat().chars()),
            Element::Class(class) => {
                chars.extend(class.ranges().iter().flat_map(|&(low, high)| (low..=high).take(3).chain([high])));
                open_ended |= class.polarity() == Polarity::Negated;
            }
            Element::Until(closer) => {
                chars.extend(closer.chars());
                open_ended = true;
            }
            _ => {}
        }
    }
    if grammar.indents() {
        chars.extend([' ', '\n']);
    }
    // A character that the grammar does not name, where that leaves the texts long enough.
    if chars.len() < if open_ended { 4 } else { 2 } {
        chars.extend(['é', 'z'].into_iter().find(|c| !chars.contains(c)));
    }
    chars.into_iter().collect()
}

fn short_texts(alphabet: &[char]) -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut longest = 0..1;
    for _ in 0..MOST_SHORT_CHARS {
        if texts.len() + longest.len() * alphabet.len() > MOST_SHORT_TEXTS {
            break;
        }
        for index in longest.clone() {
            for c in alphabet {
                texts.push(format!("{}{c}", texts[index]));
            }
        }
        longest = longest.end..texts.len();
    }
    texts
}

fn damage(text: &str, rng: &mut Rng, alphabet: &[char]) -> String {
    let mut chars: Vec<_> = text.chars().collect();
    let place = rng.between(0, chars.len());
    match rng.below(3) {
        0 if place < chars.len() => drop(chars.remove(place)),
        1 if place < chars.len() => chars[place] = rng.pick(alphabet),
        _ => chars.insert(place, rng.pick(alphabet)),
    }
    chars.into_iter().collect()
}

/// A random text of the rule, or `None` if it grew too long. Restrictions are ignored and layout is put
/// between any tokens, since the near misses make good tests too.
pub(super) fn derive(grammar: &Grammar, rng: &mut Rng, alphabet: &[char], rule: RuleId) -> Option<String> {
    let layout_chance = if grammar.pieces().next().is_none() { 0 } else { rng.pick(&[10, 40, 90]) };
    let most = if grammar.indents() { 2 * MOST_DERIVED_CHARS } else { MOST_DERIVED_CHARS };
    let (text, indentation) = Default::default();
    let mut deriver =
        Deriver { grammar, rng, alphabet, text, most, layout: 0, indentation, is_at_line: false, fuel: FUEL };
    deriver.element(&Element::Rule(rule), layout_chance)?;
    deriver.gap(layout_chance / 4)?;
    (deriver.text.len() <= most).then(|| deriver.text.into_iter().collect())
}

struct Deriver<'d> {
    grammar: &'d Grammar,
    rng: &'d mut Rng,
    alphabet: &'d [char],
    text: Vec<char>,
    /// The most characters in it.
    most: usize,
    layout: usize,
    indentation: Vec<char>,
    /// Whether the next token is to begin a line.
    is_at_line: bool,
    fuel: usize,
}

impl Deriver<'_> {
    fn gap(&mut self, layout_chance: usize) -> Option<()> {
        let pieces =
            self.layout.checked_sub(1).map_or(&self.grammar.layout, |index| &self.grammar.named_layouts[index]);
        if !std::mem::take(&mut self.is_at_line) && !pieces.is_empty() && self.rng.percent(layout_chance) {
            let index = self.rng.below(pieces.len());
            self.element(&pieces[index], 0)?;
        }
        Some(())
    }

    fn new_line(&mut self) {
        if !self.text.is_empty() {
            self.text.extend(self.rng.pick(&["\n", "\n", "\n", "\n", "\n", "\n", "\r\n", "\n \n"]).chars());
        }
        self.text.extend(&self.indentation);
        self.is_at_line = true;
    }

    fn noise(&mut self, least: usize, most: usize) {
        self.text.extend((0..self.rng.between(least, most)).map(|_| self.rng.pick(self.alphabet)));
    }

    /// Adds what the function is likely to take after the opener that began at `start`.
    fn after_opener(&mut self, function: ScanFunction, start: usize) {
        let opener: Vec<char> = self.text[start..].iter().copied().skip_while(|&c| c == ' ').collect();
        match function {
            ScanFunction::ToOpener => {
                self.noise(0, 2);
                self.text.extend(opener);
            }
            ScanFunction::OneByte => self.noise(1, 1),
            ScanFunction::Echoes => self.text.extend(opener.last().into_iter().cycle().take(self.rng.below(3))),
        }
    }

    fn element(&mut self, element: &Element, layout_chance: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| self.text.len() <= self.most)?;
        if matches!(
            element,
            Element::Literal(_) | Element::Class(_) | Element::Until(_) | Element::Regular(_) | Element::Regex(_)
        ) {
            self.gap(if self.text.is_empty() { layout_chance / 4 } else { layout_chance })?;
        }
        match element {
            Element::Literal(literal) => self.text.extend(self.rng.pick(&literal.spellings()).chars()),
            Element::Class(class) => {
                let members: Vec<_> = self.alphabet.iter().copied().filter(|&c| class.contains(c)).collect();
                self.text.push(if members.is_empty() { 'é' } else { self.rng.pick(&members) });
            }
            Element::Until(closer) => {
                self.noise(0, 2);
                self.text.extend(closer.chars());
            }
            Element::Recover => self.noise(0, 3),
            Element::Look(..) | Element::End => {}
            Element::Newline => self.text.push('\n'),
            Element::Aligned => self.new_line(),
            Element::Block(line) => {
                let outer = self.indentation.len();
                self.indentation.extend(self.rng.pick(&[" ", " ", " ", "  ", "\t"]).chars());
                for _ in 0..self.rng.between(1, 2) {
                    self.new_line();
                    self.element(line, layout_chance)?;
                }
                self.indentation.truncate(outer);
            }
            Element::Instance(..) | Element::Parameter(_) => unreachable!("templates are expanded first"),
            Element::Regular(inner) | Element::Regex(inner) => self.element(inner, 0)?,
            Element::Rule(id) => {
                let alternatives = &self.grammar[*id].alternatives;
                let index = self.rng.below(alternatives.len().max(1));
                let (start, outer) = (self.text.len(), self.layout);
                self.layout = self.grammar[*id].layout.unwrap_or(outer);
                alternatives.get(index)?.elements.iter().try_for_each(|it| self.element(it, layout_chance))?;
                self.layout = outer;
                if let Some(function) = self.grammar[*id].scan {
                    self.after_opener(function, start);
                }
            }
            Element::Sequence(parts) => parts.iter().try_for_each(|it| self.element(it, layout_chance))?,
            Element::Choice(branches) => {
                let index = self.rng.below(branches.len());
                self.element(&branches[index], layout_chance)?;
            }
            Element::Repeat(item, repetition) => {
                let (least, most) = repetition.bounds();
                (0..self.rng.between(least, most.unwrap_or(3))).try_for_each(|_| self.element(item, layout_chance))?;
            }
            Element::Separated { item, separator, at_least } => {
                for index in 0..self.rng.between(usize::from(*at_least == AtLeast::One), 3) {
                    if index > 0 {
                        self.element(separator, layout_chance)?;
                    }
                    self.element(item, layout_chance)?;
                }
            }
        }
        Some(())
    }
}
