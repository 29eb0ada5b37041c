//! What traces and listings call a parser's symbols and rules.

use crate::flat::{Flat, FormId, NonterminalId, Provenance, RECORD_END, Symbol, WrittenTokenId};
use crate::grammar::{Case, CharSet, Fusing, Grammar, Literal, Service, Unit};
use crate::strategy::Lowered;
use crate::support::{Id, IdSet, IdVec, Map};
use crate::tokens::{Alphabet, Lexeme, Lexicon, ScanId};

/// Characters for private use, which stand for terminals that have a name and no spelling.
pub const UNSPELLED: std::ops::Range<u32> = 0xF_0000..0xF_FFFE;

#[derive(Clone, Debug, Default)]
pub struct Names {
    pub lexemes: IdVec<Lexeme, String>,
    /// The atoms of each lexeme.
    pub aspects: usize,
    /// The characters of each lexeme that is never longer than one. Tables do not keep these.
    pub characters: IdVec<Lexeme, Option<CharSet>>,
    pub nonterminals: IdVec<NonterminalId, String>,
    /// Every alternative, in the grammar's order.
    pub rules: Vec<NumberedRule>,
    /// The index in `rules` of each form that is an alternative.
    pub rule_of: IdVec<FormId, Option<usize>>,
    /// Whether a rule is marked `#[prefix]`.
    pub has_prefix: bool,
}

#[derive(Clone, Debug)]
pub struct NumberedRule {
    pub number: usize,
    pub name: String,
    pub alternative: usize,
    pub right_part: String,
}

impl Names {
    pub fn of(grammar: &Grammar, lowered: &Lowered, alphabet: &Alphabet) -> Self {
        let mut rules = Vec::new();
        let firsts = grammar.rules.map(|rule| {
            let first = rules.len();
            rules.extend(rule.alternatives.iter().enumerate().map(|(alternative, written)| NumberedRule {
                number: first + alternative + 1,
                name: rule.name.clone(),
                alternative,
                right_part: grammar.show(&written.body),
            }));
            first
        });
        let rule_of = lowered.flat.forms.map(|form| match form.origin {
            Provenance::Alternative(at) | Provenance::Hidden(at) => Some(firsts[at.rule] + at.index),
            _ => None,
        });
        let as_one_word = |name: &str| if name == RECORD_END { "<END-OF-RECORD>" } else { name }.to_owned();
        let nonterminals = told_apart(lowered.flat.nonterminals.map(|nonterminal| as_one_word(&nonterminal.name)));
        let characters = single_characters(&lowered.terminals.lexicon, alphabet);
        Self {
            aspects: lowered.terminals.aspects.all.len(),
            lexemes: told_apart(lexemes(grammar, lowered, &characters)),
            characters,
            nonterminals,
            rules,
            rule_of,
            has_prefix: grammar.serves(Service::Prefix),
        }
    }

    pub fn symbol(&self, symbol: Symbol) -> &str {
        match symbol.index().checked_sub(self.aspects * self.lexemes.len()) {
            Some(nonterminal) => &self.nonterminals[NonterminalId::new(nonterminal)],
            None => &self.lexemes[Lexeme::new(symbol.index() / self.aspects)],
        }
    }
}

/// Restrictions split symbols. The copies of `Name` become `Name/2`, `Name/3` and so on.
fn told_apart<I: Id>(mut names: IdVec<I, String>) -> IdVec<I, String> {
    let mut copies: Map<String, usize> = Map::default();
    for name in names.values_mut() {
        let count = copies.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            *name += &format!("/{count}");
        }
    }
    names
}

fn lexemes(
    grammar: &Grammar,
    Lowered { flat, terminals }: &Lowered,
    characters: &IdVec<Lexeme, Option<CharSet>>,
) -> IdVec<Lexeme, String> {
    let mut sources: IdVec<Lexeme, IdSet<WrittenTokenId>> =
        IdVec::filled(terminals.lexicon.lexeme_count, IdSet::default());
    for item in flat.items.ids() {
        let Some(token) = flat.token_before(item).filter(|_| flat.block_edge(item).is_none()) else { continue };
        terminals.reads[item].iter().for_each(|atom| _ = sources[terminals.lexeme(atom)].insert(token.source));
    }
    for (piece, lexemes) in flat.pieces.iter().zip(&terminals.pieces) {
        lexemes.iter().for_each(|lexeme| _ = sources[lexeme].insert(piece.source));
    }
    let mut breadth = flat.sources.map(|_| 0);
    sources.values().flat_map(IdSet::iter).for_each(|source| breadth[source] += 1);
    let name = |(lexeme, sources): (Lexeme, &IdSet<WrittenTokenId>)| {
        let is_rule = grammar.settings.fusing == Fusing::Tokens
            && sources.iter().all(|source| flat.sources[source].rule.is_some());
        match (lexeme, &characters[lexeme]) {
            (Lexeme::END, _) => "<EOF>".to_owned(),
            (Lexeme::RECOVER, _) => "recover".to_owned(),
            (Lexeme::STOP, _) => "<STOP>".to_owned(),
            (_, Some(set)) if !is_rule && !UNSPELLED.contains(&set.ranges()[0].0) => {
                show_set(set, grammar.settings.unit)
            }
            _ => narrowest(flat, sources, &breadth),
        }
    };
    sources.iter().map(name).collect()
}

/// A lexeme of several tokens goes by the one that has the fewest others, as a keyword does by its literal.
fn narrowest(flat: &Flat, sources: &IdSet<WrittenTokenId>, breadth: &IdVec<WrittenTokenId, usize>) -> String {
    let source = sources.iter().min_by_key(|&source| (breadth[source], !flat.sources[source].shown.starts_with('"')));
    source.map_or("<excluded>", |source| &flat.sources[source].shown).to_owned()
}

fn single_characters(lexicon: &Lexicon, alphabet: &Alphabet) -> IdVec<Lexeme, Option<CharSet>> {
    let (mut ranges, mut longer) = (IdVec::filled(lexicon.lexeme_count, Vec::new()), IdSet::default());
    for (letter, &first) in lexicon.states[ScanId::START].next.iter() {
        let state = &lexicon.states[first];
        for lexeme in lexicon.outcomes(state.verdict).iter() {
            ranges[lexeme].extend_from_slice(alphabet.members(letter).ranges());
        }
        state.next.values().for_each(|&second| _ = longer.add_all(&lexicon.states[second].reach));
    }
    let set = |(lexeme, ranges): (Lexeme, &Vec<(u32, u32)>)| {
        (!ranges.is_empty() && !longer.contains(lexeme)).then(|| CharSet::from_ranges(ranges.iter().copied()))
    };
    ranges.iter().map(set).collect()
}

pub fn show_set(set: &CharSet, unit: Unit) -> String {
    const SHOWN: usize = 4;
    let one = |character| Literal::new(vec![character], Case::Exact).show(unit);
    let range = |&(first, last): &(u32, u32)| {
        if first == last { one(first) } else { format!("{}..={}", one(first), one(last)) }
    };
    match set.ranges() {
        [(first, last)] if first == last => one(*first),
        ranges => {
            let shown: Vec<String> = ranges.iter().take(SHOWN).map(range).collect();
            format!("[{}{}]", shown.join(" | "), if ranges.len() > SHOWN { " | ..." } else { "" })
        }
    }
}
