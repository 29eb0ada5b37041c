//! Works out the [`RecoveryGuide`] of a grammar: which tokens recovery skips whole, and how it finds their ends.

use std::collections::{BTreeMap, BTreeSet};

use super::{Program, RowId};
use crate::automaton::{Analysis, Automaton, Order, State, StateId};
use crate::flat::{Flat, ItemId, NonterminalId, Provenance, Symbol, Text};
use crate::grammar::{Grammar, Outcome, Spacing};
use crate::runtime::RecoveryGuide;
use crate::support::{Id, IdSet};
use crate::tokens::Lexeme;

/// The lists that a [`RecoveryGuide`] borrows.
#[derive(Clone, Default)]
pub struct GuideLists {
    skipped: Vec<u8>,
    scanned: Vec<[u32; 2]>,
    compounds: Vec<[u32; 3]>,
    defaults: Vec<Option<u32>>,
    guarded: Vec<[u32; 2]>,
}

impl GuideLists {
    /// A lexeme in `after_blank` can begin with a blank. Such a token matches nearly anything, and to skip it would
    /// swallow the token to go on at.
    pub(super) fn of(
        grammar: &Grammar,
        analysis: &Analysis<'_>,
        automaton: &Automaton,
        program: &Program,
        after_blank: &IdSet<Lexeme>,
    ) -> Self {
        let (flat, terminals) = (analysis.flat, analysis.terminals);
        let words = program.sets[program.words].difference(after_blank);
        let mut skipped = vec![0; program.set_bytes()];
        words.union(&terminals.layout).iter().for_each(|lexeme| skipped[lexeme.index() / 8] |= 1 << (lexeme.0 % 8));

        let mut scanned = BTreeSet::new();
        for item in flat.items.ids() {
            let Some(function) = flat.token_before(item).and_then(|token| flat.sources[token.source].scan) else {
                continue;
            };
            scanned.extend(terminals.reads[item].iter().map(|atom| [terminals.lexeme(atom).0, function.0]));
        }
        let mut alternatives = grammar.rules.values().flat_map(|rule| &rule.alternatives);
        let can_fail = alternatives.any(|one| one.action.is_some_and(|action| action.outcome == Outcome::Result));
        let default =
            |(id, state): (StateId, &State)| Some(program.rows[RowId(id.0)].default_reduction(state, terminals)?.0);
        let guarding = automaton.states.iter().filter(|_| can_fail && !terminals.aspects.is_plain());
        Self {
            guarded: guarding.flat_map(|(id, state)| state.guarded.iter().map(move |atom| [id.0, atom.0])).collect(),
            skipped,
            scanned: scanned.into_iter().collect(),
            compounds: compounds(grammar, analysis, automaton, program, &words, after_blank),
            defaults: if can_fail { automaton.states.iter().map(default).collect() } else { Vec::new() },
        }
    }

    pub fn guide(&self) -> RecoveryGuide<'_> {
        let Self { skipped, scanned, compounds, defaults, guarded } = self;
        RecoveryGuide { skipped, scanned, compounds, defaults, guarded }
    }
}

/// For each token that is a nonterminal, and each word that can begin it, one state to parse it from.
fn compounds(
    grammar: &Grammar,
    analysis: &Analysis<'_>,
    automaton: &Automaton,
    program: &Program,
    words: &IdSet<Lexeme>,
    after_blank: &IdSet<Lexeme>,
) -> Vec<[u32; 3]> {
    let (flat, terminals) = (analysis.flat, analysis.terminals);
    let mut found = BTreeMap::new();
    for token in flat.nonterminals.ids().filter(|&id| is_compound(grammar, flat, id)) {
        let may_pass = |item| flat.callee(item).is_some_and(|callee| analysis.nullable.contains(callee));
        let mut first = IdSet::<Symbol>::default();
        reachable(flat, token, |_| true, may_pass).iter().for_each(|item| _ = first.add_all(&terminals.reads[item]));
        first.keep_only(&terminals.atoms);
        if first.iter().any(|atom| after_blank.contains(terminals.lexeme(atom))) {
            continue;
        }
        let symbol = terminals.symbol(token);
        for (id, state) in automaton.states.iter() {
            if state.transition_on(symbol).is_some_and(|goto| goto.order == Order::Canonical) {
                let row = &program.rows[RowId(id.0)];
                for atom in
                    first.iter().filter(|&atom| words.contains(terminals.lexeme(atom)) && row.action(atom).is_some())
                {
                    found.entry((symbol, terminals.lexeme(atom))).or_insert([atom.0, id.0, symbol.0]);
                }
            }
        }
    }
    found.into_values().collect()
}

fn is_compound(grammar: &Grammar, flat: &Flat, id: NonterminalId) -> bool {
    let origin = |id: NonterminalId| flat.nonterminals[id].productions.first().map(|&first| flat.form_of(first).origin);
    let rule =
        |id| if let Some(Provenance::Alternative(at)) = origin(id) { Some(&grammar.rules[at.rule]) } else { None };
    // A rule that is only ever the whole text is not met inside one.
    let is_used = || {
        let is_inner = |item: ItemId| flat.form_of(flat.items[item].production).origin != Provenance::Start;
        flat.items.ids().any(|item| flat.callee(item) == Some(id) && is_inner(item))
    };
    // Recovery goes on inside a tight rule that holds `recover`, so to it that rule is no token.
    let recovers = || {
        let is_tight = |callee| rule(callee).is_none_or(|rule| !rule.attributes.opens_gaps());
        let is_recover = |item| flat.token_before(item).is_some_and(|token| token.text == Text::Recover);
        reachable(flat, id, is_tight, |_| true).iter().any(is_recover)
    };
    matches!(origin(id), Some(Provenance::Token(_)))
        || rule(id).is_some_and(|rule| rule.attributes.spacing == Spacing::Tight) && is_used() && !recovers()
}

/// The items that `from` leads to, going into the nonterminals that it `enters` and on from the items that it `passes`.
fn reachable(
    flat: &Flat,
    from: NonterminalId,
    enters: impl Fn(NonterminalId) -> bool,
    passes: impl Fn(ItemId) -> bool,
) -> IdSet<ItemId> {
    let starts = |id: NonterminalId| flat.nonterminals[id].productions.iter().map(|&one| flat.productions[one].start);
    let (mut found, mut pending) = (IdSet::default(), Vec::from_iter(starts(from)));
    while let Some(item) = pending.pop() {
        if found.insert(item) {
            pending.extend(flat.callee(item).filter(|&callee| enters(callee)).into_iter().flat_map(starts));
            if flat.items[item].passed.is_none() || passes(item) {
                pending.extend(flat.items[item].edges.iter().map(|edge| edge.to));
            }
        }
    }
    found
}
