//! Writes the columns that only a grammar's services read. [`Column`] says what each holds.

use std::collections::BTreeSet;

use super::{Action, Kinds, NameId, Program, RowId, ShiftId};
use crate::automaton::{Analysis, Construction, ItemSource, StateId, Transition};
use crate::flat::{
    EdgeStep, FormId, ItemId, LabelId, NonterminalId, Passed, Provenance, RECORD_END, Text, WrittenTokenId,
};
use crate::grammar::{Case, Expr, Facts, Grammar, Kind, Service, Unit};
use crate::runtime::{Column, Making, Offer, Passes, Shaping, kind};
use crate::support::{Id, IdVec, Map};
use crate::tokens::{Lexeme, ScanId, Verdict};

type Columns = Vec<(Column, Vec<u32>)>;

/// The cost of an item that cannot be finished.
const NEVER: u32 = u32::MAX;

pub(super) struct Tabulated<'t, 'a> {
    pub(super) grammar: &'t Grammar,
    pub(super) facts: &'t Facts,
    pub(super) analysis: &'t Analysis<'a>,
    pub(super) built: &'t Construction,
    /// For each transition of each state, its shift.
    pub(super) shifts: IdVec<StateId, Vec<Action>>,
    /// For each reduction, the label of the way out of its production.
    pub(super) exit_labels: Vec<LabelId>,
}

impl Tabulated<'_, '_> {
    pub(super) fn add_services(&self, program: &mut Program) {
        let (grammar, mut columns) = (self.grammar, Columns::new());
        if grammar.serves(Service::Tree) || grammar.watched_pieces().next().is_some() {
            columns.push((Column::Blanks, blanks(program)));
        }
        if grammar.serves(Service::Records) {
            columns.extend(self.records(program));
        }
        if grammar.serves(Service::Complete) {
            columns.extend(self.offers(program));
        }
        if grammar.serves(Service::Tree) || grammar.serves(Service::Complete) {
            columns.extend(self.exits(program));
        }
        if grammar.serves(Service::Tree) {
            columns.extend(self.tree(program));
        }
        program.services = columns;
    }

    /// One transition for each shift. Any others have the same items and brackets.
    fn transitions(&self, program: &Program) -> IdVec<ShiftId, &Transition> {
        let mut all = program.shifts.all().map(|_| None);
        for (id, state) in self.built.automaton.states.iter() {
            for (transition, &action) in state.transitions.iter().zip(&self.shifts[id]) {
                if let Action::Shift(shift) = action {
                    all[shift].get_or_insert(transition);
                }
            }
        }
        all.map(|transition| transition.expect("each shift was made of a transition"))
    }

    fn items(&self, state: StateId) -> impl Iterator<Item = ItemId> {
        self.built.automaton.states[state].slots.iter().map(|slot| self.built.graph.nodes[slot.node].item)
    }

    fn records(&self, program: &Program) -> Columns {
        let (flat, terminals) = (self.analysis.flat, self.analysis.terminals);
        let ends = program.reductions.all().map(|reduction| {
            terminals.nonterminal(reduction.symbol).is_some_and(|own| flat.nonterminals[own].name == RECORD_END)
        });
        let sure = self.built.automaton.states.iter().map(|(id, state)| {
            let row = &program.rows[RowId(id.0)];
            let mut on_atoms = row.actions.iter().take_while(|entry| terminals.atoms.contains(entry.0));
            // Any other empty production begins at the next token.
            let default =
                row.default_reduction(state, terminals).filter(|&it| program.reductions[it].slot.is_some() || ends[it]);
            let is_only = |&only: &_| state.guarded.is_empty() && on_atoms.all(|entry| entry.1 == Action::Reduce(only));
            default.filter(is_only).map_or(0, |reduction| reduction.0 + 1)
        });
        vec![
            (Column::SureReductions, sure.collect()),
            (Column::RecordEnds, ends.values().map(|&it| it.into()).collect()),
        ]
    }

    fn offers(&self, program: &mut Program) -> Columns {
        let (grammar, flat, mut literals) = (self.grammar, self.analysis.flat, Map::default());
        let mut note = |expr: &Expr| {
            let Kind::Literal(literal) = &expr.kind else { return };
            let text = match grammar.settings.unit {
                Unit::Char => literal.units.iter().map(|&unit| char::from_u32(unit)).collect(),
                Unit::Byte => String::from_utf8(literal.units.iter().map(|&unit| unit as u8).collect()).ok(),
            };
            let offer = if literal.case == Case::Any { Offer::AnyCase } else { Offer::Literal };
            literals.extend(text.map(|text| (grammar.show(expr), (offer, text))));
        };
        grammar.rules.values().for_each(|rule| rule.walk(&mut note));
        let labels = BTreeSet::from_iter(grammar.rules.values().filter_map(|rule| rule.attributes.label.clone()));
        let offer = |name: &String| match literals.get(name) {
            _ if labels.contains(name) => (Offer::Label, name.clone()),
            Some(literal) => literal.clone(),
            None => (Offer::Token, name.clone()),
        };
        let (mut starts, mut offers) = (vec![0], Vec::new());
        for (id, transition) in self.transitions(program).iter() {
            let tokens = self.items(transition.target).filter_map(|item| flat.token_before(item));
            let around =
                program.shifts[id].names.iter().map(|&name| &program.names[name]).filter(|it| labels.contains(*it));
            let own = BTreeSet::from_iter(
                tokens.flat_map(|token| &flat.sources[token.source].names).chain(around).map(offer),
            );
            let number = |(offer, name): (Offer, String)| {
                let NameId(name) = program.names.intern(name);
                4 * name + offer as u32
            };
            offers.extend(own.into_iter().map(number));
            starts.push(offers.len() as u32);
        }
        vec![(Column::OfferStarts, starts), (Column::Offers, offers)]
    }

    /// The fewest tokens from each item to the end of its production.
    fn lacking(&self) -> IdVec<ItemId, u32> {
        let (flat, terminals) = (self.analysis.flat, self.analysis.terminals);
        let mut lacking = flat.items.map(|item| if item.exits.is_empty() { NEVER } else { 0 });
        let mut shortest: IdVec<NonterminalId, u32> = flat.nonterminals.map(|_| NEVER);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (id, item) in flat.items.iter().rev() {
                let cost = |to: ItemId| match flat.items[to].passed {
                    Some((Passed::Nonterminal(callee), _)) => shortest[callee],
                    _ => match flat.token_before(to).map(|token| token.text) {
                        Some(Text::Pattern(_)) if !terminals.reads[to].is_empty() => 1,
                        Some(Text::End | Text::Block(_)) => 0,
                        _ => NEVER,
                    },
                };
                let least = item
                    .edges
                    .iter()
                    .map(|edge| cost(edge.to).saturating_add(lacking[edge.to]))
                    .fold(lacking[id], u32::min);
                has_changed |= std::mem::replace(&mut lacking[id], least) > least;
                if item.passed.is_none() && least < shortest[flat.left_of(id)] {
                    (shortest[flat.left_of(id)], has_changed) = (least, true);
                }
            }
        }
        lacking
    }

    fn exits(&self, program: &Program) -> Columns {
        let (flat, lacking) = (self.analysis.flat, self.lacking());
        let (mut starts, mut exits) = (vec![0], Vec::new());
        for (id, state) in self.built.automaton.states.iter() {
            let of_slots = state.slots.iter().zip(self.items(id)).map(|(slot, item)| match flat.left_of(item) {
                left if flat.starts.contains(&left) => [0, 0, lacking[item]],
                left => [
                    (state.origins() - usize::from(slot.origin)) as u32,
                    self.analysis.terminals.symbol(left).0,
                    lacking[item],
                ],
            });
            let whole =
                flat.starts[..program.starts.len()].get(id.index()).map(|&start| &flat.nonterminals[start].productions);
            let of_start = whole.into_iter().flatten().map(|&it| [0, 0, lacking[flat.productions[it].start]]);
            let mut own = Vec::from_iter(of_slots.chain(of_start).filter(|exit| exit[2] != NEVER));
            own.sort_unstable();
            own.dedup_by_key(|exit| (exit[0], exit[1]));
            exits.extend(own.as_flattened());
            starts.push(exits.len() as u32 / 3);
        }
        vec![(Column::ExitStarts, starts), (Column::Exits, exits)]
    }

    fn tree(&self, program: &Program) -> Columns {
        let (grammar, facts, flat, kinds) =
            (self.grammar, self.facts, self.analysis.flat, Kinds::of(self.grammar, self.facts));
        let of_source =
            |source: WrittenTokenId| flat.sources[source].rule.map_or(kind::TOKEN, |rule| kinds.of_rule(rule));
        let (mut lists, mut known) = (vec![0], Map::default());
        let mut brackets = |label: LabelId| {
            let code = |step: &EdgeStep| match *step {
                EdgeStep::Open(at) => Some(kinds.making(grammar, facts, at).encode() + 2),
                EdgeStep::Close => Some(1),
                _ => None,
            };
            let list = Vec::from_iter(flat.labels[label].iter().filter_map(code));
            *known.entry(list).or_insert_with_key(|list: &Vec<u32>| {
                let start = if list.is_empty() { 0 } else { lists.len() as u32 };
                lists.extend(list.iter().chain(&[0]));
                start
            })
        };
        let (mut shifts, mut links) = (Vec::new(), Vec::new());
        for (id, transition) in self.transitions(program).iter() {
            let (items, first) = (Vec::from_iter(self.items(transition.target)), links.len() / 2);
            for arrival in transition.arrivals.iter() {
                if first + arrival.slot == links.len() / 2 {
                    let from = if let ItemSource::Slot(slot) = arrival.from { slot as u32 + 1 } else { 0 };
                    let token =
                        flat.token_before(items[arrival.slot]).map(|token| u32::from(of_source(token.source)) + 1);
                    links.extend([token.unwrap_or(0) << 16 | from, brackets(arrival.label)]);
                }
            }
            let passes = match flat.token_before(items[0]) {
                _ if program.shifts[id].block_edge.is_some() => Passes::BlockEdge,
                Some(_) => Passes::Token,
                None => Passes::Nonterminal,
            };
            shifts.extend([first as u32, passes as u32]);
        }
        let making = |form: FormId| match flat.forms[form].origin {
            Provenance::Alternative(at) => kinds.making(grammar, facts, at),
            Provenance::Token(source) => Making { kind: of_source(source), alternative: 0, shaping: Shaping::Leaf },
            _ => Making { kind: kind::TOKEN, alternative: 0, shaping: Shaping::Leaf },
        };
        let reductions = program.reductions.all().values().zip(&self.exit_labels).flat_map(|(reduction, &label)| {
            [reduction.slot.map_or(0, |slot| slot as u32 + 1), making(reduction.form).encode(), brackets(label)]
        });
        let reductions = reductions.collect();
        let of_piece = |lexeme: Lexeme| {
            let pieces =
                flat.pieces.iter().zip(&self.analysis.terminals.pieces).filter(|(_, own)| own.contains(lexeme));
            pieces.filter_map(|(piece, _)| flat.sources[piece.source].rule).map(|rule| kinds.of_rule(rule)).next()
        };
        let of_pieces =
            (0..program.lexicon.lexeme_count).map(|lexeme| of_piece(Lexeme::new(lexeme)).unwrap_or(kind::LAYOUT));
        let of_starts = Vec::from_iter(grammar.starts()).into_iter().rev().map(|rule| kinds.of_rule(rule));
        vec![
            (Column::TreeKinds, of_pieces.chain(of_starts).map(u32::from).collect()),
            (Column::TreeShifts, shifts),
            (Column::TreeLinks, links),
            (Column::TreeReductions, reductions),
            (Column::TreeBrackets, lists),
        ]
    }
}

fn blanks(program: &Program) -> Vec<u32> {
    let (states, layout) = (&program.lexicon.states, &program.sets[program.layout]);
    let blank = |unit: u32| {
        let letter = program.letter_runs[program.letter_runs.partition_point(|run| run.0 <= unit) - 1].1;
        let state = &states[states[ScanId::START].next[letter]];
        let Verdict::Is(lexeme) = state.verdict else { return None };
        let is_whole = state.next.values().all(|&next| !states[next].reach.intersects(layout))
            && program.openers.iter().all(|opener| opener.0 != lexeme);
        (layout.contains(lexeme) && is_whole).then_some(lexeme.0 + 1)
    };
    (0..0x80).map(|unit| blank(unit).unwrap_or(0)).collect()
}
