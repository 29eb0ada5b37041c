//! Derives many short texts that pass one kind of place in a grammar, to see what a change there would do to them.
//!
//! A text is made around a *junction*: the item in whose production what ends at the place meets what begins there. Each
//! choice is the cheapest one, or else a dearer one picked at random, for as long as the text has slack left.

use super::language::Ending;
use super::samples::{Samples, TOO_LONG, Word};
use crate::flat::{ItemId, NonterminalId, Symbol};
use crate::support::{IdSet, IdVec, Set};
use crate::tokens::Letter;

/// The most choices for one text. Cycles of empty rules cost nothing, so slack alone does not end them.
const CHOICES: usize = 1_000;
/// How many letters longer than it must be a text may get. Each round over the junctions takes the next of these.
const SLACKS: [usize; 8] = [0, 0, 2, 2, 4, 4, 6, 10];

/// The places between two tokens where one of `after` has just been reached, and one of `next` follows.
pub(super) struct Focus {
    pub(super) after: IdSet<ItemId>,
    pub(super) next: IdSet<Symbol>,
}

/// A text, with the index of its start.
pub(super) type Sentence = (usize, Vec<Letter>);

type Costs = IdVec<ItemId, usize>;

pub(super) struct Deriver<'a> {
    samples: &'a Samples<'a>,
    /// The items with an edge to each one.
    before: IdVec<ItemId, Vec<ItemId>>,
    /// For each nonterminal: the items at its start, at its end, and after its uses.
    starts: IdVec<NonterminalId, Vec<ItemId>>,
    exits: IdVec<NonterminalId, Vec<ItemId>>,
    uses: IdVec<NonterminalId, Vec<ItemId>>,
    /// The cost from its production's start to each item, and that of the text around each nonterminal.
    heads: Costs,
    around: IdVec<NonterminalId, usize>,
}

/// Lowers each cost to what `cost` makes of the others, until none changes.
fn settled(order: &[ItemId], cost: impl Fn(ItemId, &Costs) -> usize) -> Costs {
    let (mut costs, mut improved) = (IdVec::filled(order.len(), TOO_LONG), true);
    while std::mem::take(&mut improved) {
        for &item in order {
            let own = cost(item, &costs);
            if own < costs[item] {
                (costs[item], improved) = (own, true);
            }
        }
    }
    costs
}

fn least(items: &[ItemId], costs: &Costs) -> usize {
    items.iter().map(|&item| costs[item]).min().unwrap_or(TOO_LONG)
}

impl<'a> Deriver<'a> {
    pub(super) fn new(samples: &'a Samples<'a>) -> Self {
        let flat = samples.language.flat;
        let mut before: IdVec<ItemId, Vec<ItemId>> = flat.items.map(|_| Vec::new());
        let [mut starts, mut exits, mut uses] = [(); 3].map(|()| flat.nonterminals.map(|_| Vec::new()));
        for (id, item) in flat.items.iter() {
            item.edges.iter().for_each(|edge| before[edge.to].push(id));
            starts[flat.left_of(id)].extend(item.passed.is_none().then_some(id));
            exits[flat.left_of(id)].extend((!item.exits.is_empty()).then_some(id));
            flat.callee(id).into_iter().for_each(|callee| uses[callee].push(id));
        }
        let order = Vec::from_iter(flat.items.ids());
        let heads = settled(&order, |item, heads| match flat.items[item].passed {
            Some(_) => least(&before[item], heads) + samples.step(item),
            None => 0,
        });
        let mut own = Self { samples, before, starts, exits, uses, heads, around: flat.nonterminals.map(|_| TOO_LONG) };
        (0..flat.starts.len()).filter(|&it| samples.is_public(it)).for_each(|it| own.around[flat.starts[it]] = 0);
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for id in flat.nonterminals.ids() {
                let cost = own.uses[id].iter().map(|&item| own.around_use(item)).min().unwrap_or(TOO_LONG);
                if cost < own.around[id] {
                    (own.around[id], improved) = (cost, true);
                }
            }
        }
        own
    }

    /// The cost of the whole text but for the symbol before `item`.
    fn around_use(&self, item: ItemId) -> usize {
        let outer = self.around[self.samples.language.flat.left_of(item)];
        least(&self.before[item], &self.heads) + self.samples.rest_cost(item) + outer
    }

    /// Whether a place can lie on both sides of the symbol before `item`.
    fn can_be_passed(&self, item: ItemId) -> bool {
        let flat = self.samples.language.flat;
        flat.block_edge(item).is_some() || flat.callee(item).is_some() && self.samples.step(item) == 0
    }

    /// The ways to come to `item` with the place at the very end, with their costs.
    fn endings(&self, focus: &Focus, ends: &Costs, item: ItemId) -> [(usize, Way); 3] {
        let (flat, before) = (self.samples.language.flat, &self.before[item]);
        let inside = flat.callee(item).map(|callee| least(before, &self.heads) + least(&self.exits[callee], ends));
        [
            (if focus.after.contains(item) { self.heads[item] } else { TOO_LONG }, Way::Here),
            (inside.unwrap_or(TOO_LONG), Way::Inside),
            (if self.can_be_passed(item) { least(before, ends) } else { TOO_LONG }, Way::Beyond),
        ]
    }

    /// The ways to go over the symbol before `to`, and on to the end, with the place at the very start.
    fn beginnings(&self, focus: &Focus, begins: &Costs, to: ItemId) -> [(usize, Way); 2] {
        let (samples, language) = (self.samples, self.samples.language);
        let (reads, rest) = (&language.terminals.reads[to], samples.rest_cost(to));
        let own = match language.flat.callee(to) {
            Some(callee) => (least(&self.starts[callee], begins) + rest, Way::Inside),
            None if self.can_be_passed(to) || !reads.intersects(&focus.next) => (TOO_LONG, Way::Here),
            None => (samples.step(to) + rest, Way::Here),
        };
        [own, (if self.can_be_passed(to) { begins[to] } else { TOO_LONG }, Way::Beyond)]
    }

    /// Up to `count` different texts. Every junction gets its shortest ones first, with blanks, with nothing
    /// and with line breaks between the tokens.
    pub(super) fn sentences(&self, focus: &Focus, count: usize) -> Vec<Sentence> {
        let flat = self.samples.language.flat;
        let order = Vec::from_iter(flat.items.ids().rev());
        let ends = settled(&order, |item, ends| self.endings(focus, ends, item).into_iter().fold(TOO_LONG, lower));
        let begins = settled(&order, |item, begins| {
            flat.items[item].edges.iter().flat_map(|edge| self.beginnings(focus, begins, edge.to)).fold(TOO_LONG, lower)
        });
        let cost = |item: ItemId| ends[item] + begins[item] + self.around[flat.left_of(item)];
        let mut junctions = Vec::from_iter(flat.items.ids().filter(|&item| cost(item) < TOO_LONG));
        junctions.sort_by_key(|&item| cost(item));
        let mut walk = Walk { deriver: self, focus, ends: &ends, begins: &begins, state: 1, slack: 0, choices: 0 };
        let (mut found, mut seen) = (Vec::new(), Set::default());
        for attempt in (0..8 * count).take_while(|_| !junctions.is_empty()) {
            let (round, junction) = (attempt / junctions.len(), junctions[attempt % junctions.len()]);
            (walk.slack, walk.choices) = (SLACKS[round % SLACKS.len()], CHOICES);
            let Some((start, words)) = walk.text(junction) else { continue };
            for gap in 0..3 {
                let spellings = &self.samples.spellings;
                // Turns are for a gap and for a spelling by turns.
                let mut turns = [gap, 0].into_iter().cycle();
                let turn = || if round == 0 || gap == 0 { turns.next().unwrap_or(0) } else { walk.below(12) };
                let tail = spellings.spell_with(&words, spellings.end(0, Ending::Closed), turn);
                let sentence = tail.and_then(|tail| Some((start, spellings.whole(tail)?)));
                found.extend(sentence.filter(|sentence| seen.insert(sentence.clone())));
            }
            if found.len() >= count {
                break;
            }
        }
        found
    }
}

/// Where the place is, seen from one symbol.
#[derive(Clone, Copy)]
enum Way {
    Here,
    Inside,
    /// On the other side of it, since it matches no text.
    Beyond,
}

fn lower<T>(least: usize, (cost, _): (usize, T)) -> usize {
    least.min(cost)
}

/// The making of one text. Each method gives `None` once the choices have run out.
struct Walk<'w> {
    deriver: &'w Deriver<'w>,
    focus: &'w Focus,
    ends: &'w Costs,
    begins: &'w Costs,
    /// Of a xorshift generator, so that a grammar always gets the same texts.
    state: u64,
    slack: usize,
    choices: usize,
}

impl Walk<'_> {
    fn below(&mut self, limit: usize) -> usize {
        self.state ^= self.state << 13;
        self.state ^= self.state >> 7;
        self.state ^= self.state << 17;
        (self.state >> 24) as usize % limit
    }

    fn pick<T>(&mut self, options: impl IntoIterator<Item = (usize, T)>) -> Option<T> {
        self.choices = self.choices.checked_sub(1)?;
        let mut options = Vec::from_iter(options.into_iter().filter(|option| option.0 < TOO_LONG));
        let best = options.iter().map(|option| option.0).min()?;
        // Otherwise the first choices would take all the slack.
        let slack = self.below(2) * self.slack;
        options.retain(|option| option.0 <= best + slack);
        let (cost, chosen) = options.swap_remove(self.below(options.len()));
        self.slack -= cost - best;
        Some(chosen)
    }

    fn among(&mut self, items: &[ItemId], cost: impl Fn(ItemId) -> usize) -> Option<ItemId> {
        self.pick(items.iter().map(|&item| (cost(item), item)))
    }

    fn text(&mut self, junction: ItemId) -> Option<(usize, Vec<Word>)> {
        let (deriver, flat) = (self.deriver, self.deriver.samples.language.flat);
        let (mut words, mut own) =
            ([self.ending(junction)?, self.beginning(junction)?].concat(), flat.left_of(junction));
        loop {
            if let Some(start) = flat.starts.iter().position(|&start| start == own) {
                return Some((start, words));
            }
            let item = self.among(&deriver.uses[own], |item| deriver.around_use(item))?;
            (words, own) = ([self.head_before(item)?, words, self.rest(item)?].concat(), flat.left_of(item));
        }
    }

    /// Some words of the symbol before `item`, which begin with one of `atoms` if it is a token.
    fn symbol(&mut self, item: ItemId, atoms: &IdSet<Symbol>) -> Option<Vec<Word>> {
        let (samples, terminals) = (self.deriver.samples, self.deriver.samples.language.terminals);
        if let Some(callee) = samples.language.flat.callee(item) {
            let start = self.among(&self.deriver.starts[callee], |start| samples.rest_cost(start))?;
            return self.rest(start);
        } else if samples.language.flat.block_edge(item).is_some() {
            return Some(samples.words_to(item, atoms));
        }
        let atoms = terminals.reads[item].intersection(atoms);
        let lexemes: IdSet<_> = atoms.iter().map(|atom| terminals.lexeme(atom)).collect();
        let lexeme = self.pick(lexemes.iter().map(|lexeme| (samples.spellings.lengths[lexeme], lexeme)))?;
        Some(vec![Word::Token(atoms.intersection(&terminals.aspects.atoms_of(lexeme)))])
    }

    fn any_symbol(&mut self, item: ItemId) -> Option<Vec<Word>> {
        self.symbol(item, &self.deriver.samples.language.terminals.atoms)
    }

    fn rest(&mut self, mut item: ItemId) -> Option<Vec<Word>> {
        let (samples, mut words) = (self.deriver.samples, Vec::new());
        loop {
            let own = &samples.language.flat.items[item];
            let onward =
                own.edges.iter().map(|edge| (samples.step(edge.to) + samples.rest_cost(edge.to), Some(edge.to)));
            let Some(next) = self.pick(onward.chain(own.exits.first().map(|_| (0, None))))? else { return Some(words) };
            words.extend(self.any_symbol(next)?);
            item = next;
        }
    }

    fn head(&mut self, item: ItemId) -> Option<Vec<Word>> {
        if self.deriver.before[item].is_empty() {
            return Some(Vec::new());
        }
        Some([self.head_before(item)?, self.any_symbol(item)?].concat())
    }

    /// The same without the symbol before `item`.
    fn head_before(&mut self, item: ItemId) -> Option<Vec<Word>> {
        let deriver = self.deriver;
        let before = self.among(&deriver.before[item], |before| deriver.heads[before])?;
        self.head(before)
    }

    /// The edge of a block, or nothing.
    fn passed(&self, item: ItemId) -> Vec<Word> {
        Vec::from_iter(self.deriver.samples.language.flat.block_edge(item).map(Word::Edge))
    }

    fn ending(&mut self, item: ItemId) -> Option<Vec<Word>> {
        let (deriver, ends) = (self.deriver, self.ends);
        match self.pick(deriver.endings(self.focus, ends, item))? {
            Way::Here => self.head(item),
            Way::Inside => {
                let exit =
                    self.among(&deriver.exits[deriver.samples.language.flat.callee(item)?], |exit| ends[exit])?;
                Some([self.head_before(item)?, self.ending(exit)?].concat())
            }
            Way::Beyond => {
                let before = self.among(&deriver.before[item], |before| ends[before])?;
                Some([self.ending(before)?, self.passed(item)].concat())
            }
        }
    }

    fn beginning(&mut self, item: ItemId) -> Option<Vec<Word>> {
        let (deriver, focus, begins) = (self.deriver, self.focus, self.begins);
        let flat = deriver.samples.language.flat;
        let ways = |to: ItemId| deriver.beginnings(focus, begins, to).map(|(cost, way)| (cost, (to, way)));
        match self.pick(flat.items[item].edges.iter().flat_map(|edge| ways(edge.to)))? {
            (to, Way::Here) => Some([self.symbol(to, &focus.next)?, self.rest(to)?].concat()),
            (to, Way::Inside) => {
                let start = self.among(&deriver.starts[flat.callee(to)?], |start| begins[start])?;
                Some([self.beginning(start)?, self.rest(to)?].concat())
            }
            (to, Way::Beyond) => Some([self.passed(to), self.beginning(to)?].concat()),
        }
    }
}
