//! Makes one production of the alternatives of a rule such as `unreserved = ABORT | ACTION | ...`.
//!
//! Bison has a state for each of them, and a transition to it from wherever a name can stand: in PostgreSQL's grammar,
//! nine transitions in ten. With one production, the states that hold nothing else become one, and their lookaheads
//! merge. That changes no move unless it gives a conflict, and then the rule is left as it was written.

use crate::automaton::{Automaton, Ranking};
use crate::flat::{Flat, ItemId, LookSetId, NonterminalId, Passed, ProductionId, Token, WrittenToken};
use crate::grammar::{Facts, Grammar, RuleId};
use crate::strategy::Lowered;
use crate::support::IdSet;

pub(super) struct Keywords {
    lists: Vec<List>,
}

struct List {
    rule: RuleId,
    left: NonterminalId,
    /// Each production with its one token. The first will read them all.
    members: Vec<(ProductionId, ItemId, Token)>,
}

impl Keywords {
    pub(super) fn of(
        grammar: &Grammar,
        facts: &Facts,
        Lowered { flat, terminals }: &Lowered,
        ranking: &Ranking,
    ) -> Self {
        let list = |left: NonterminalId| {
            let productions = &flat.nonterminals[left].productions;
            let rule =
                Some(ranking.productions.get(productions.first()?)?.0.rule).filter(|&it| facts.token.contains(it))?;
            let (mut members, mut taken, mut value) = (Vec::new(), IdSet::default(), None);
            for &production in productions {
                let ((at, level), last) = (ranking.productions[&production], flat.items_of(production).last()?);
                let (alternative, Some((Passed::Token(token), leaf))) =
                    (grammar.alternative(at), flat.items[last].passed)
                else {
                    continue;
                };
                let (token, own) = (flat.tokens[token], &flat.leaves[leaf].value);
                if (level, alternative.action, alternative.preference) == (None, None, None)
                    && alternative.body.parts().len() == 1
                    && is_plain(flat, token)
                    && *value.get_or_insert(own) == own
                    && !taken.intersects(&terminals.reads[last])
                {
                    taken.add_all(&terminals.reads[last]);
                    members.push((production, last, token));
                }
            }
            (members.len() > 1).then_some(List { rule, left, members })
        };
        Self { lists: flat.nonterminals.ids().filter_map(list).collect() }
    }

    pub(super) fn gathered(&self, grammar: &Grammar, written: &Lowered) -> Lowered {
        let Lowered { mut flat, mut terminals } = written.clone();
        for List { rule, left, members } in &self.lists {
            let (_, item, token) = members[0];
            let mut names = Vec::new();
            for &(_, own, token) in members {
                terminals.reads[item].add_all(&written.terminals.reads[own]);
                names.extend_from_slice(&flat.sources[token.source].names);
            }
            names.dedup();
            let dropped: IdSet<ProductionId> = members[1..].iter().map(|member| member.0).collect();
            flat.nonterminals[*left].productions.retain(|&production| !dropped.contains(production));
            let (shown, place) = (grammar.rules[*rule].name.clone(), grammar.rules[*rule].place);
            let source = flat.sources.push(WrittenToken { shown, place, rule: Some(*rule), names, scan: None });
            if let Some((passed, _)) = &mut flat.items[item].passed {
                *passed = Passed::Token(flat.tokens.intern(Token { source, ..token }));
            }
        }
        Lowered { flat, terminals }
    }

    /// Gives up the lists whose production is in a conflict, and says whether there are any.
    pub(super) fn part_contested(&mut self, automaton: &Automaton) -> bool {
        let mut contested = IdSet::default();
        for state in automaton.conflicts.iter().map(|conflict| &automaton.states[conflict.state]) {
            let rivals = state.reductions.iter().filter(|reduction| reduction.lookahead.intersects(&state.contested));
            contested.extend(rivals.map(|reduction| reduction.production));
        }
        self.lists.extract_if(.., |list| contested.contains(list.members[0].0)).count() > 0
    }
}

fn is_plain(flat: &Flat, token: Token) -> bool {
    flat.sources[token.source].scan.is_none() && token.looks == LookSetId(0)
}
