//! Which atoms can follow an atom, as far as the place where it is read shows.
//!
//! A parser reduces before it reads, so the state that reads is not known in advance. But it lies in the same *region*:
//! the states that reductions connect. The characters of a string, where anything may follow anything, are a region
//! apart from the tokens around them.

use crate::automaton::{Analysis, Automaton, Hops, StateId};
use crate::flat::{NonterminalId, Symbol};
use crate::support::{Id, IdSet, IdVec, Map, ids};

ids! {
    /// At first each state is one, and so is each nonterminal.
    Region,
}

pub(super) struct Regions {
    states: usize,
    /// For each region, one that it has been joined to, or itself.
    joined: IdVec<Region, Region>,
    within: Map<(Region, Symbol), IdSet<Symbol>>,
    anywhere: IdVec<Symbol, IdSet<Symbol>>,
}

impl Regions {
    pub(super) fn new(analysis: &Analysis<'_>, automaton: &Automaton, hops: &Hops) -> Self {
        let (terminals, states) = (analysis.terminals, automaton.states.len());
        let joined = (0..states + analysis.flat.nonterminals.len()).map(Region::new).collect();
        let anywhere = IdVec::filled(terminals.atoms.len(), IdSet::default());
        let mut regions = Self { states, joined, within: Map::default(), anywhere };
        for (id, unwindings) in hops.reductions.iter() {
            unwindings.iter().for_each(|it| regions.join(regions.of_state(id), regions.after(it.left)));
        }
        for hop in hops.all.values() {
            match hop.symbols.first().and_then(|symbol| terminals.nonterminal(symbol)) {
                Some(passed) => regions.join(regions.of_state(hop.target), regions.after(passed)),
                None if hop.block.is_some() => regions.join(regions.of_state(hop.target), regions.of_state(hop.source)),
                None => {}
            }
        }
        for (id, state) in automaton.states.iter() {
            let next = state.valid().difference(&terminals.only_first);
            let mut read: Map<Region, IdSet<Symbol>> = Map::default();
            for hop in hops.into[id].iter().map(|&hop| &hops.all[hop]).filter(|hop| hop.block.is_none()) {
                read.entry(regions.of_state(hop.source)).or_default().add_all(&hop.symbols);
            }
            for (region, atoms) in read {
                for atom in atoms.intersection(&terminals.atoms).iter() {
                    regions.within.entry((region, atom)).or_default().add_all(&next);
                    regions.anywhere[atom].add_all(&next);
                }
            }
        }
        regions
    }

    pub(super) fn of_state(&self, state: StateId) -> Region {
        self.whole(Region::new(state.index()))
    }

    /// That of the states which a reduction to `nonterminal` leads to.
    pub(super) fn after(&self, nonterminal: NonterminalId) -> Region {
        self.whole(Region::new(self.states + nonterminal.index()))
    }

    /// With no region, `atom` may be read anywhere.
    pub(super) fn follows(&self, region: Option<Region>, atom: Symbol) -> Option<&IdSet<Symbol>> {
        region.map_or(Some(&self.anywhere[atom]), |region| self.within.get(&(region, atom)))
    }

    fn whole(&self, mut part: Region) -> Region {
        while self.joined[part] != part {
            part = self.joined[part];
        }
        part
    }

    fn join(&mut self, a: Region, b: Region) {
        self.joined[a.max(b)] = a.min(b);
    }
}
