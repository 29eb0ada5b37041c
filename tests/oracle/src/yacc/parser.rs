//! The textbook's LALR(1) parser: sets of LR(1) items, merged where they differ only in lookahead. Conflicts are settled
//! as Bison's manual says.

use std::collections::{BTreeMap, BTreeSet};

use super::{Production, Rule, Symbol, Token, YaccGrammar};

/// `None` is the end of the input.
type Lookahead = Option<Token>;

/// A production, or `None` for the start, and the place of its dot.
type Core = (Option<usize>, usize);
type Items = BTreeSet<(Core, Lookahead)>;

#[derive(Clone, Copy)]
enum Move {
    Shift(usize),
    Reduce(usize),
    Accept,
}

#[derive(Default)]
struct State {
    moves: BTreeMap<Lookahead, Move>,
    gotos: BTreeMap<Rule, usize>,
}

pub struct YaccParser<'g> {
    grammar: &'g YaccGrammar,
    states: BTreeMap<usize, State>,
    /// The shift/reduce and the reduce/reduce conflicts that no level settles, in the states that can be reached.
    pub open_conflicts: [usize; 2],
}

impl<'g> YaccParser<'g> {
    pub fn of(grammar: &'g YaccGrammar) -> Self {
        let mut parser = Self { grammar, states: BTreeMap::new(), open_conflicts: [0, 0] };
        let mut sets = vec![(parser.closure(Items::from([((None, 0), None)])), BTreeMap::new())];
        let mut pending = vec![0];
        while let Some(from) = pending.pop() {
            let mut kernels: BTreeMap<Symbol, Items> = BTreeMap::new();
            for &((production, dot), lookahead) in &sets[from].0 {
                if let Some(&next) = parser.right(production).get(dot) {
                    kernels.entry(next).or_default().insert(((production, dot + 1), lookahead));
                }
            }
            for (symbol, kernel) in kernels {
                let (items, cores) =
                    (parser.closure(kernel), |set: &Items| BTreeSet::from_iter(set.iter().map(|it| it.0)));
                let to = sets.iter().position(|known| cores(&known.0) == cores(&items)).unwrap_or(sets.len());
                sets.extend((to == sets.len()).then(Default::default));
                pending.extend((!items.is_subset(&sets[to].0)).then_some(to));
                sets[to].0.extend(items);
                sets[from].1.insert(symbol, to);
            }
        }
        let mut pending = vec![0];
        while let Some(id) = pending.pop() {
            if !parser.states.contains_key(&id) {
                let state = parser.settled(&sets[id].0, &sets[id].1);
                pending.extend(state.gotos.values());
                pending.extend(
                    state.moves.values().filter_map(|it| if let Move::Shift(to) = it { Some(to) } else { None }),
                );
                parser.states.insert(id, state);
            }
        }
        parser
    }

    /// The numbers of the productions in the order of their reductions, from 1.
    pub fn parse(&self, sentence: &[Token]) -> Option<Vec<usize>> {
        let (mut stack, mut rest, mut reduced) = (vec![0], sentence, Vec::new());
        // More reductions than this are a loop.
        while reduced.len() < 10_000 {
            match *self.states[stack.last()?].moves.get(&rest.first().copied())? {
                Move::Accept => return Some(reduced),
                Move::Shift(to) => {
                    stack.push(to);
                    rest = &rest[1..];
                }
                Move::Reduce(index) => {
                    let Production { left, right, .. } = &self.grammar.productions[index];
                    stack.truncate(stack.len() - right.len());
                    stack.push(self.states[stack.last()?].gotos[left]);
                    reduced.push(index + 1);
                }
            }
        }
        None
    }

    fn right(&self, production: Option<usize>) -> &'g [Symbol] {
        production.map_or(&[Symbol::Rule(Rule(0))], |index| &self.grammar.productions[index].right)
    }

    fn closure(&self, mut items: Items) -> Items {
        let (firsts, mut pending) = (self.firsts(), Vec::from_iter(items.clone()));
        while let Some(((production, dot), lookahead)) = pending.pop() {
            let [Symbol::Rule(rule), after @ ..] = &self.right(production)[dot..] else { continue };
            for (index, _) in self.grammar.productions.iter().enumerate().filter(|(_, it)| it.left == *rule) {
                for first in first_of(after, &firsts) {
                    let item = ((Some(index), 0), first.or(lookahead));
                    pending.extend(items.insert(item).then_some(item));
                }
            }
        }
        items
    }

    /// The tokens that each rule can begin with, and `None` if it can be empty.
    fn firsts(&self) -> BTreeSet<(Rule, Lookahead)> {
        let (mut firsts, mut known) = (BTreeSet::new(), usize::MAX);
        while std::mem::replace(&mut known, firsts.len()) != firsts.len() {
            for Production { left, right, .. } in &self.grammar.productions {
                firsts.extend(first_of(right, &firsts).into_iter().map(|first| (*left, first)));
            }
        }
        firsts
    }

    fn level(&self, token: Token) -> Option<(usize, &'static str)> {
        let height = self.grammar.levels.iter().position(|level| level.1.contains(&token))?;
        Some((height, self.grammar.levels[height].0))
    }

    fn settled(&mut self, items: &Items, targets: &BTreeMap<Symbol, usize>) -> State {
        let mut state = State::default();
        for (&symbol, &to) in targets {
            match symbol {
                Symbol::Token(token) => _ = state.moves.insert(Some(token), Move::Shift(to)),
                Symbol::Rule(rule) => _ = state.gotos.insert(rule, to),
            }
        }
        state.moves.extend(items.contains(&((None, 1), None)).then_some((None, Move::Accept)));
        let mut reductions: BTreeMap<Lookahead, Vec<usize>> = BTreeMap::new();
        for &((production, dot), lookahead) in items {
            reductions.entry(lookahead).or_default().extend(production.filter(|_| dot == self.right(production).len()));
        }
        for (lookahead, rivals) in reductions {
            let (mut shift, mut left, mut is_error) = (state.moves.remove(&lookahead), Vec::new(), false);
            for index in rivals {
                let Production { right, ranked_as, .. } = &self.grammar.productions[index];
                let last =
                    right.iter().rev().find_map(|it| if let Symbol::Token(token) = it { Some(*token) } else { None });
                let [own, next] = [ranked_as.or(last), lookahead].map(|token| self.level(token?));
                match (shift, own, next) {
                    (Some(_), Some(own), Some(next)) if own.0 < next.0 || own == (next.0, "right") => {}
                    (Some(_), Some(own), Some(next)) if own == (next.0, "nonassoc") => (shift, is_error) = (None, true),
                    (Some(_), Some(own), Some(next)) if own.0 > next.0 || own.1 == "left" => {
                        shift = None;
                        left.push(index);
                    }
                    _ => left.push(index),
                }
            }
            self.open_conflicts[0] += usize::from(shift.is_some() && !left.is_empty());
            self.open_conflicts[1] += left.len().saturating_sub(1);
            let winner = shift.or(left.first().filter(|_| !is_error).map(|&index| Move::Reduce(index)));
            state.moves.extend(winner.map(|winner| (lookahead, winner)));
        }
        state
    }
}

fn first_of(symbols: &[Symbol], firsts: &BTreeSet<(Rule, Lookahead)>) -> Vec<Lookahead> {
    match symbols {
        [] => vec![None],
        [Symbol::Token(token), ..] => vec![Some(*token)],
        [Symbol::Rule(rule), after @ ..] => {
            let own = firsts.iter().filter(|first| first.0 == *rule);
            own.flat_map(|first| if first.1.is_some() { vec![first.1] } else { first_of(after, firsts) }).collect()
        }
    }
}
