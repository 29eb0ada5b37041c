//! Makes sure that a `#[when]` closure sees the parameters as all earlier actions have left them.
//!
//! An action runs when its alternative is reduced, which is with the next token in sight. That does no harm as long as
//! the reduction does not depend on what a closure says of this token, since generated code asks only where it must.

use super::ProvedParser;
use crate::automaton::{Automaton, Order, StateId};
use crate::diagnostic::Diagnostic;
use crate::flat::{Aspects, Provenance, Symbol, When};
use crate::grammar::{AlternativeRef, Grammar, Inlining};
use crate::program::{Action, RowId};
use crate::support::{Id, Set};
use crate::syntax::Source;

/// Where the interpreter gets the answers from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answering {
    /// Only generated code asks, in step with the actions. It records the answers for an error report.
    Recorded,
    /// No action can change them, so anyone may ask at any time.
    Direct,
}

/// Lets a reduction on one answer be made on the other too, if that would only be an error.
pub(super) fn spare_questions(aspects: &Aspects, automaton: &mut Automaton) {
    for when in aspects.whens.values() {
        for state in automaton.states.values_mut().filter(|state| state.default.is_some()) {
            let taken = state.valid().union(&state.guarded);
            for reduction in state.reductions.iter_mut().filter(|reduction| reduction.order == Order::Canonical) {
                let own = reduction.lookahead.difference(&state.contested);
                let own = own.iter().take_while(|atom| atom.index() < aspects.atom_count());
                let others = own.filter_map(|atom| aspects.with_other_answer(atom, when));
                reduction.lookahead.extend(others.filter(|&other| !taken.contains(other)));
            }
        }
    }
}

pub fn answering(grammar: &Grammar, source: &Source, parser: &ProvedParser) -> Result<Answering, Diagnostic> {
    let mut answering = Answering::Recorded;
    let checks = parser.program.aspects.whens.values().zip(grammar.whens()).map(|(when, rule)| {
        let place = grammar.rules[rule].attributes.when.unwrap_or_default().1;
        (Check { grammar, source, parser, when, seen: source.parameters_in(when.code) }, place)
    });
    let checks = Vec::from_iter(checks);
    for (check, _) in &checks {
        let Some(reason) = check.obstacle() else { continue };
        if let Some((Check { when, seen, .. }, place)) = checks.iter().find(|(check, _)| !check.is_constant()) {
            let names = Vec::from_iter(seen.iter().map(|&index| format!("`{}`", source.parameter_name(index))));
            let message = format!(
                "the closure of `{}` might not see {} as earlier actions leave it",
                when.name,
                names.join(" and ")
            );
            return Err(Diagnostic::error(*place, message)
                .note(reason)
                .help("that does no harm if the closure uses only shared references that no action names"));
        }
        answering = Answering::Direct;
    }
    Ok(answering)
}

struct Check<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    parser: &'a ProvedParser,
    when: &'a When,
    /// The parameters that the closure names.
    seen: Vec<usize>,
}

impl Check<'_> {
    fn alternatives(&self) -> impl Iterator<Item = AlternativeRef> {
        let of_rule = |(rule, own): (_, &crate::grammar::Rule)| {
            (0..own.alternatives.len()).map(move |index| AlternativeRef { rule, index })
        };
        self.grammar.rules.iter().flat_map(of_rule)
    }

    fn may_change(&self, at: AlternativeRef) -> bool {
        let named = self.grammar.alternative(at).action.map(|action| self.source.parameters_in(action.code));
        named.is_some_and(|named| named.iter().any(|index| self.seen.contains(index)))
    }

    fn is_constant(&self) -> bool {
        self.seen.iter().all(|&index| self.source.is_shared(index))
            && !self.alternatives().any(|at| self.may_change(at))
            && self.meddling_piece().is_none()
    }

    /// A rule whose `#[on_skip]` may change the answer.
    fn meddling_piece(&self) -> Option<&str> {
        let names_one = |(code, _)| self.source.parameters_in(code).iter().any(|index| self.seen.contains(index));
        self.grammar.rules.values().find(|rule| rule.attributes.on_skip.is_some_and(names_one)).map(|it| &*it.name)
    }

    /// Why the closure cannot be asked in step with the actions, if there is a reason.
    fn obstacle(&self) -> Option<String> {
        let (grammar, program, automaton) = (self.grammar, &self.parser.program, &self.parser.construction.automaton);
        let name = |at: AlternativeRef| &grammar.rules[at.rule].name;
        let mut inlined =
            self.alternatives().filter(|at| grammar.rules[at.rule].attributes.inlining == Inlining::Always);
        if let Some((service, ..)) = grammar.services().next() {
            return Some(format!("the grammar has `#[{}]`, which reads text before any action runs", service.name()));
        } else if let Some(piece) = self.meddling_piece() {
            return Some(format!("the `#[on_skip]` of `{piece}` runs only once the token after it has been read"));
        } else if grammar.recovers() {
            return Some("the grammar has `recover`, and a recovering parse runs its actions at the end".to_owned());
        } else if program.forking.is_some() || !automaton.pending.is_empty() {
            return Some("the grammar has choices that only later text decides, and the parser reads that text before it runs any action".to_owned());
        } else if let Some(at) = inlined.find(|&at| self.may_change(at)) {
            return Some(format!("`{}` is `#[inline]`, so its action runs late", name(at)));
        }
        let mut asking = program.rows.ids().flat_map(|row| self.asked_in(row).map(move |atom| (row, atom)));
        let mut seen = Set::default();
        asking.find_map(|(row, atom)| match row.index() < automaton.states.len() {
            true => self.pending(row, atom, &mut seen).map(|at| {
                format!("only its answer tells whether `{}` ends before the token, and that has an action", name(at))
            }),
            false => Some("the parser has to look at the token before it has read the one before that".to_owned()),
        })
    }

    /// The atoms on which a row does something else than with the other answer.
    fn asked_in(&self, row: RowId) -> impl Iterator<Item = Symbol> {
        let (aspects, row) = (&self.parser.program.aspects, &self.parser.program.rows[row]);
        let differs = move |&&(atom, action): &&(Symbol, Action)| {
            aspects.with_other_answer(atom, self.when).is_some_and(|other| row.action(other) != Some(action))
        };
        row.actions.iter().take_while(|entry| entry.0.index() < aspects.atom_count()).filter(differs).map(|it| it.0)
    }

    /// An alternative that may be reduced from `row` on, before `atom`, and whose action may change the answer.
    fn pending(&self, row: RowId, atom: Symbol, seen: &mut Set<(RowId, Symbol)>) -> Option<AlternativeRef> {
        let (program, states) = (&self.parser.program, &self.parser.construction.automaton.states);
        let mut rows = vec![row];
        while let Some(row) = rows.pop() {
            let moves = match program.rows[row].action(atom).filter(|_| seen.insert((row, atom))) {
                Some(Action::Peek(peek)) => program.choices(peek),
                action => Vec::from_iter(action),
            };
            for action in moves {
                let Action::Reduce(id) = action else { continue };
                let reduction = &program.reductions[id];
                match self.parser.lowered.flat.forms[reduction.form].origin {
                    Provenance::Alternative(at) if self.may_change(at) => return Some(at),
                    _ => {}
                }
                let gotos = states.values().filter_map(|state| state.transition_on(reduction.symbol));
                rows.extend(gotos.map(|goto| goto.target).map(|StateId(state)| RowId(state)));
            }
        }
        None
    }
}
