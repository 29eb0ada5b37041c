//! The lines that describe the parser's moves.

use std::ops::Range;

use super::{TablesReader, form_of};
use crate::automaton::Order;
use crate::flat::Symbol;
use crate::grammar::{CodeId, Rank};
use crate::load::words::{Words, number};
use crate::load::{BLOCK_EDGES, RANKS, RECURSIONS, TablesError};
use crate::program::{Action, Bracket, Link, NameId, NodeLabel, Reduction, Row, SetId, Shift};
use crate::runtime::Restack;
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};

ids! { PartId }

type Texts = Interner<NameId, String>;

impl TablesReader<'_> {
    pub(super) fn shift(&self, words: &mut Words<'_>, texts: &mut Texts) -> Result<Shift, TablesError> {
        words.require("to")?;
        let (target, order) = (words.id(self.total("state"))?, order(words));
        let (scan, mut names, mut links) = (words.accept("scan").then_some(CodeId(0)), Vec::new(), Vec::new());
        let block_edge = BLOCK_EDGES.iter().find(|(word, _)| self.needs.aspects && words.accept(word)).map(|it| it.1);
        if words.accept("expects") {
            while words.at_text() {
                names.push(texts.intern(words.text()?));
            }
        }
        while !words.is_done() || links.is_empty() {
            let from = source(words, "new")?;
            let flags = RECURSIONS.iter().filter(|(word, _)| self.needs.depth && words.accept(word));
            let (recursion, brackets) = (flags.map(|(_, flag)| flag).sum(), brackets(words, texts)?);
            links.push(Link { from, leaf: Default::default(), brackets, token: label(words, texts)?, recursion });
        }
        Ok(Shift { target, restack: Restack { pop: 0, copy: 0 }, opens: false, order, scan, block_edge, names, links })
    }

    pub(super) fn reduction(
        &self,
        words: &mut Words<'_>,
        texts: &mut Texts,
        rules: &Map<usize, usize>,
    ) -> Result<Reduction, TablesError> {
        words.require("to")?;
        if !words.peek().starts_with('n') {
            return Err(words.expected("a nonterminal, such as `n1`"));
        }
        let (symbol, order) = (self.symbol(words)?, order(words));
        let rank =
            RANKS.iter().find(|(word, _)| self.needs.forks && words.accept(word)).map_or(Rank::Unranked, |it| it.1);
        let rule = words.accept("rule").then(|| words.word("the number of a rule", |word| rules.get(&number(word)?)));
        let form = form_of(rule.transpose()?.copied());
        let (slot, brackets) = (source(words, "empty")?, brackets(words, texts)?);
        Ok(Reduction { symbol, slot, frames: 0, order, rank, form, brackets, label: required_label(words, texts)? })
    }

    fn symbol(&self, words: &mut Words<'_>) -> Result<Symbol, TablesError> {
        let (lexemes, aspects) = (self.total("lexeme"), self.aspect_count());
        let read = |word: &str| match word.split_once('.') {
            Some((lexeme, aspect)) if self.needs.aspects => {
                Some((tagged(lexeme, "t")?, number(aspect).filter(|&it| it < aspects)?))
            }
            _ => tagged(word, if self.needs.aspects { "n" } else { "tgn" }).map(|own| (own, usize::from(own.0 == 'g'))),
        };
        let examples = if self.needs.aspects {
            "a symbol, such as `t3.0` or `n1`"
        } else {
            "a symbol, such as `t3`, `g3` or `n1`"
        };
        match words.word(examples, read)? {
            (('n', index), _) => words
                .within::<Symbol>(index, self.total("nonterminal"))
                .map(|_| Symbol::new(aspects * lexemes.1 + index)),
            ((_, index), aspect) => {
                words.within::<Symbol>(index, lexemes).map(|_| Symbol::new(aspects * index + aspect))
            }
        }
    }

    fn action(&self, word: &str, words: &Words<'_>) -> Result<Action, TablesError> {
        match tagged(word, if self.needs.forks { "srpf" } else { "srp" }) {
            Some(('s', index)) => words.within(index, self.total("shift")).map(Action::Shift),
            Some(('r', index)) => words.within(index, self.total("reduce")).map(Action::Reduce),
            Some(('f', index)) => words.within(index, self.total("fork")).map(Action::Fork),
            Some((_, index)) => words.within(index, self.total("state")).map(Action::Peek),
            None => {
                Err(words.fault("an action is a shift such as `s1`, a reduction such as `r1`, or a peek such as `p1`"))
            }
        }
    }

    pub(super) fn fork(&self, words: &mut Words<'_>) -> Result<Vec<Action>, TablesError> {
        let mut moves = Vec::new();
        while !words.is_done() {
            let is_move = |word| tagged(word, "sr").map(|_| word);
            let word = words.word("a shift such as `s1`, or a reduction such as `r1`", is_move)?;
            moves.push(self.action(word, words)?);
        }
        Ok(moves)
    }

    /// Each state with its line.
    pub(super) fn states(
        &mut self,
        sets: &IdVec<SetId, SetId>,
        layout: SetId,
    ) -> Result<Vec<(Row, usize)>, TablesError> {
        let mut taken = IdSet::default();
        let columns = self.numbered("column", |reader, words| {
            let mut symbols = Vec::new();
            while !words.is_done() || symbols.is_empty() {
                let word = words.peek();
                let symbol = reader.symbol(words)?;
                if !taken.insert(symbol) {
                    return Err(words.fault(format!("`{word}` has a column already")));
                }
                symbols.push(symbol);
            }
            Ok(symbols)
        })?;
        // Nothing is unpacked until all of it is known to be allowed.
        let mut symbols_before = vec![0];
        columns.iter().for_each(|column| symbols_before.push(symbols_before[symbols_before.len() - 1] + column.len()));
        let parts: IdVec<PartId, PackedRow> = From::from(self.numbered("row", |reader, words| {
            let mut part = PackedRow { entries: Vec::new(), cells: 0, line: words.line };
            while !words.is_done() {
                let (keys, action) = words.entry("an entry such as `3=s5` or `3-6=r5`", reader.total("column"))?;
                let cells = symbols_before[keys.end] - symbols_before[keys.start];
                part.entries.push((keys, reader.action(action, words)?));
                reader.allowance.take(cells, words.line)?;
                part.cells += cells;
            }
            Ok(part)
        })?);
        let states = self.numbered("state", |reader, words| {
            words.require("scans")?;
            let phases = [sets[words.id(reader.total("set"))?], sets[words.id(reader.total("set"))?]];
            let mut skips = layout;
            if reader.needs.aspects {
                words.require("skips")?;
                skips = sets[words.id(reader.total("set"))?];
            }
            let (nests, measures) = (words.accept("nests"), reader.needs.depth && words.accept("measures"));
            let doubtful = (reader.needs.forks && words.accept("doubts")).then(|| words.id(reader.total("set")));
            let doubtful = doubtful.transpose()?.map(|set| sets[set]);
            let fork =
                (reader.needs.forks && words.accept("for")).then(|| words.id(reader.total("fork"))).transpose()?;
            let row = Row {
                phases,
                skips,
                actions: Vec::new(),
                origins: 0,
                nests,
                measures,
                resumable: false,
                doubtful,
                fork,
            };
            words.require("rows")?;
            let mut own: Vec<PartId> = Vec::new();
            while !words.is_done() {
                let part = words.id(reader.total("row"))?;
                reader.allowance.take(parts[part].cells, words.line)?;
                own.push(part);
            }
            Ok((row, own, words.line))
        })?;
        let parts: IdVec<PartId, _> = parts.values().map(|part| part.unpack(&columns)).collect::<Result<_, _>>()?;
        let unpack = |(row, own, line): (Row, Vec<PartId>, usize)| {
            let actions = own.iter().flat_map(|&part| &parts[part]).copied().collect();
            Ok((Row { actions: in_order(actions, line)?, ..row }, line))
        };
        states.into_iter().map(unpack).collect()
    }
}

/// A `row` line: ranges of columns, each with its action.
struct PackedRow {
    entries: Vec<(Range<usize>, Action)>,
    cells: usize,
    line: usize,
}

impl PackedRow {
    fn unpack(&self, columns: &[Vec<Symbol>]) -> Result<Vec<(Symbol, Action)>, TablesError> {
        let mut actions = Vec::with_capacity(self.cells);
        for (keys, action) in &self.entries {
            actions.extend(columns[keys.clone()].iter().flatten().map(|&symbol| (symbol, *action)));
        }
        in_order(actions, self.line)
    }
}

fn in_order(mut actions: Vec<(Symbol, Action)>, line: usize) -> Result<Vec<(Symbol, Action)>, TablesError> {
    actions.sort_by_key(|entry| entry.0);
    let is_repeated = actions.windows(2).any(|pair| pair[0].0 == pair[1].0);
    if is_repeated { Err(TablesError::at(line, "one column has two actions")) } else { Ok(actions) }
}

/// Reads one of the letters `tags` with a number after it.
fn tagged(word: &str, tags: &str) -> Option<(char, usize)> {
    let tag = word.chars().next().filter(|&tag| tags.contains(tag))?;
    Some((tag, number(&word[1..])?))
}

fn order(words: &mut Words<'_>) -> Order {
    if words.accept("ahead") { Order::Ahead } else { Order::Canonical }
}

/// Reads `from item`, or the word for there being no item before.
fn source(words: &mut Words<'_>, nothing: &str) -> Result<Option<usize>, TablesError> {
    if words.accept("from") {
        words.number().map(Some)
    } else if words.accept(nothing) {
        Ok(None)
    } else {
        Err(words.expected(&format!("`from` or `{nothing}`")))
    }
}

fn brackets(words: &mut Words<'_>, texts: &mut Texts) -> Result<Vec<Bracket>, TablesError> {
    let mut brackets = Vec::new();
    loop {
        if words.accept("open") {
            brackets.push(Bracket::Open(required_label(words, texts)?));
        } else if words.accept("close") {
            brackets.push(Bracket::Close);
        } else {
            return Ok(brackets);
        }
    }
}

fn label(words: &mut Words<'_>, texts: &mut Texts) -> Result<Option<NodeLabel>, TablesError> {
    Ok(if words.accept("node") {
        Some(NodeLabel::Rule { name: texts.intern(words.text()?), alternative: words.number()? })
    } else if words.accept("leaf") {
        Some(NodeLabel::TokenRule(texts.intern(words.text()?)))
    } else if words.accept("token") {
        Some(NodeLabel::Token(texts.intern(words.text()?)))
    } else {
        None
    })
}

fn required_label(words: &mut Words<'_>, texts: &mut Texts) -> Result<NodeLabel, TablesError> {
    label(words, texts)?.ok_or_else(|| words.expected("`node`, `leaf` or `token`"))
}
