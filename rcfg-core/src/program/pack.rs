//! Packs a [`Program`] into the bytes that [`Tables`](crate::runtime::Tables) reads.

use super::{Action, NodeLabel, Opener, Program, SetId};
use crate::automaton::Order;
use crate::flat::{FormId, Symbol};
use crate::grammar::{AmbiguityCheck, Rank, Unit};
use crate::runtime::{self, BlockEdge, Column, flag};
use crate::support::{Id, IdSet, Interner, Map};
use crate::tokens::{Lexeme, ScanId, Verdict};

impl Action {
    pub fn encode(self) -> u32 {
        match self {
            Self::Shift(id) => runtime::PackedAction::Shift(id.0),
            Self::Reduce(id) => runtime::PackedAction::Reduce(id.0),
            Self::Peek(row) => runtime::PackedAction::Peek(row.0),
            Self::Fork(id) => runtime::PackedAction::Fork(id.0),
        }
        .encode()
    }
}

impl Verdict {
    pub fn encode(self) -> u32 {
        match self {
            Self::Nothing => 0,
            Self::Is(lexeme) => 2 * lexeme.0 + 1,
            Self::Ask(guard) => 2 * guard.0 + 2,
        }
    }
}

fn flags<const N: usize>(flags: [(bool, u32); N]) -> u32 {
    flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum()
}

/// Each run of symbols with one action: its first, its last, and the action. None runs from atoms into nonterminals.
fn ranges(mut actions: &[(Symbol, Action)], atom_count: u32) -> Vec<[u32; 3]> {
    let mut ranges = Vec::new();
    while let [(Symbol(first), action), ..] = *actions {
        let mut last = first;
        while let [_, (Symbol(next), own), ..] = *actions
            && next == last + 1
            && next != atom_count
            && own == action
        {
            (last, actions) = (next, &actions[1..]);
        }
        ranges.push([first, last, action.encode()]);
        actions = &actions[1..];
    }
    ranges
}

/// The action with the most entries, if it has more than `least`.
fn commonest(entries: &[[u32; 3]], least: usize) -> Option<u32> {
    let mut actions = Vec::from_iter(entries.iter().map(|entry| entry[2]));
    actions.sort_unstable();
    actions.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).filter(|run| run.len() > least).map(|run| run[0])
}

struct Columns([Vec<u32>; Column::COUNT]);

impl Columns {
    fn add(&mut self, column: Column, numbers: impl IntoIterator<Item = u32>) {
        self.0[column as usize].extend(numbers);
    }

    fn len(&self, column: Column) -> u32 {
        self.0[column as usize].len() as u32
    }

    fn into_bytes(self) -> Vec<u8> {
        let (mut header, mut body) = (Vec::new(), Vec::new());
        for (column, numbers) in self.0.iter().enumerate() {
            let width = match numbers.iter().max() {
                _ if Column::WIDE.contains(&column) => 4,
                None | Some(..=0xFF) => 1,
                Some(..=0xFFFF) => 2,
                Some(_) => 4,
            };
            header.extend(((9 * Column::COUNT + body.len()) as u32).to_le_bytes());
            header.extend((numbers.len() as u32).to_le_bytes());
            header.push(width as u8);
            numbers.iter().for_each(|number| body.extend_from_slice(&number.to_le_bytes()[..width]));
        }
        [header, body].concat()
    }
}

impl Program {
    pub fn pack(&self) -> Vec<u8> {
        self.pack_with([])
    }

    /// With the columns that only generated code reads.
    pub(crate) fn pack_with<const N: usize>(&self, more: [(Column, Vec<u32>); N]) -> Vec<u8> {
        let mut columns = Columns(std::array::from_fn(|_| Vec::new()));
        more.into_iter()
            .chain(self.services.iter().cloned())
            .for_each(|(column, numbers)| columns.add(column, numbers));
        self.pack_actions(&mut columns);
        self.pack_scanner(&mut columns);
        self.pack_parser(&mut columns);
        self.pack_forks(&mut columns);
        for name in self.names.all().values() {
            columns.add(Column::NameStarts, [columns.len(Column::NameText)]);
            columns.add(Column::NameText, name.bytes().map(u32::from));
        }
        columns.add(Column::NameStarts, [columns.len(Column::NameText)]);
        columns.into_bytes()
    }

    fn pack_scanner(&self, columns: &mut Columns) {
        let lexicon = &self.lexicon;
        let set_bytes = self.set_bytes();
        let letters = lexicon.states[ScanId::START].next.len() as u32;
        let (is_bytes, atoms) = (u32::from(self.unit == Unit::Byte), self.aspects.atom_count() as u32);
        let nonterminals = self.reductions.all().values().map(|reduction| reduction.symbol.0 + 1 - atoms);
        columns.add(
            Column::Settings,
            [
                is_bytes,
                self.max_depth,
                self.lookahead.into(),
                letters,
                set_bytes as u32,
                atoms,
                self.layout.0,
                self.excluded.0,
                self.words.0,
                nonterminals.max().unwrap_or(0),
            ],
        );
        columns.add(
            Column::LowLetters,
            (0..256).map(|unit| self.letter_runs[self.letter_runs.partition_point(|run| run.0 <= unit) - 1].1.0),
        );
        columns.add(Column::LetterRuns, self.letter_runs.iter().flat_map(|&(first, letter)| [first, letter.0]));
        let mut sets = self.sets.clone();
        let full = sets.intern((0..lexicon.lexeme_count).map(Id::new).collect());
        columns.add(Column::Settings, self.fork_settings().into_iter().chain([full.0, self.looks_into_gaps.into()]));
        self.pack_aspects(columns, &mut sets);
        for state in lexicon.states.values() {
            columns.add(Column::ScanNext, state.next.values().map(|next| next.0));
            columns.add(Column::ScanStates, [state.verdict.encode(), sets.intern(state.reach.clone()).0]);
        }
        self.pack_guards(columns);
        for set in sets.all().values() {
            let mut bytes = vec![0; set_bytes];
            set.iter().for_each(|lexeme| bytes[lexeme.index() / 8] |= 1 << (lexeme.index() % 8));
            columns.add(Column::Sets, bytes);
        }
        let mut openers = vec![0; lexicon.lexeme_count];
        for &(lexeme, opener) in &self.openers {
            openers[lexeme.index()] = match opener {
                Opener::Scan(function) => 2 * function.0 + 1,
                Opener::Parse(start) => 2 * start.0 + 2,
            };
        }
        columns.add(Column::Openers, openers);
    }

    fn pack_guards(&self, columns: &mut Columns) {
        let mut shapes = Map::default();
        for guard in self.lexicon.guards.values() {
            let mut verdicts = Vec::new();
            let all = guard.next.values().copied().chain([guard.at_end.map_or(Verdict::Nothing, Verdict::Is)]);
            let shape = Vec::from_iter(all.map(|verdict| {
                verdicts.extend((!verdicts.contains(&verdict)).then_some(verdict));
                verdicts.iter().take_while(|&&known| known != verdict).count() as u32
            }));
            let shape = *shapes.entry(shape).or_insert_with_key(|shape: &Vec<u32>| {
                columns.add(Column::GuardShapes, shape.iter().copied());
                columns.len(Column::GuardShapes) - shape.len() as u32
            });
            columns.add(Column::Guards, [shape, columns.len(Column::GuardVerdicts)]);
            columns.add(Column::GuardVerdicts, verdicts.into_iter().map(Verdict::encode));
        }
    }

    fn pack_aspects(&self, columns: &mut Columns, sets: &mut Interner<SetId, IdSet<Lexeme>>) {
        let aspects = &self.aspects;
        columns.add(Column::Settings, [aspects.all.len() as u32, aspects.gathered]);
        if aspects.is_plain() {
            return;
        }
        columns.add(Column::Clues, aspects.by_clues().iter().map(|aspect| aspect.map_or(0, |id| id.0 + 1)));
        for aspect in aspects.all.values() {
            columns.add(Column::Aspects, [aspect.is_spaced().into(), sets.intern(aspect.pieces.clone()).0]);
        }
        columns.add(Column::Outside, aspects.outside.values().copied());
        for when in aspects.whens.values() {
            columns.add(Column::Whens, [when.clue, sets.intern(when.lexemes.clone()).0]);
        }
        columns.add(Column::Skips, self.rows.values().map(|row| row.skips.0));
    }

    fn fork_settings(&self) -> [u32; 2] {
        let Some(forking) = self.forking else { return [0, 0] };
        let is_ranked =
            self.reductions.all().values().any(|reduction| matches!(reduction.rank, Rank::Yielding | Rank::Preferred));
        [
            forking.max_work,
            flags([(is_ranked, flag::RANKED), (forking.ambiguity == AmbiguityCheck::RunTime, flag::UNPROVED)]),
        ]
    }

    fn pack_forks(&self, columns: &mut Columns) {
        let Some(forking) = self.forking else { return };
        let (reductions, is_unproved) = (self.reductions.all(), forking.ambiguity == AmbiguityCheck::RunTime);
        for row in self.rows.values() {
            columns.add(Column::Doubts, [row.doubtful.map_or(0, |set| set.0 + 1), row.fork.map_or(0, |fork| fork.0)]);
        }
        for moves in self.forks.all().values() {
            columns.add(Column::Forks, [columns.len(Column::ForkMoves)]);
            columns.add(Column::ForkMoves, moves.iter().map(|action| action.encode()));
        }
        columns.add(Column::Forks, [columns.len(Column::ForkMoves)]);
        for shift in self.shifts.all().values() {
            let carried = self.rows[shift.target].origins - usize::from(shift.opens);
            columns.add(Column::Hops, [2 * shift.target.0 + u32::from(shift.opens), shift.restack.kept(carried)]);
        }
        let mut forms: Vec<_> = reductions.values().map(|reduction| (reduction.symbol, reduction.form)).collect();
        forms.sort_unstable();
        forms.dedup();
        for reduction in reductions.values().filter(|_| is_unproved) {
            let (name, alternative) = match reduction.label {
                NodeLabel::Rule { name, alternative } => (name, alternative),
                // These labels have no number, but alternatives are lowered in order.
                NodeLabel::TokenRule(name) | NodeLabel::Token(name) => {
                    let before = |form| forms.partition_point(|&known| known < (reduction.symbol, form));
                    (name, before(reduction.form) - before(FormId(0)))
                }
            };
            columns.add(Column::ReductionNames, [name.0, alternative as u32]);
        }
    }

    /// A row of a large grammar has one action on hundreds of scattered keywords, and much in common with other rows.
    fn pack_actions(&self, columns: &mut Columns) {
        /// What an entry takes, with numbers of the usual width.
        const ENTRY_BYTES: usize = 6;

        let atom_count = self.aspects.atom_count() as u32;
        let (mut lists, mut sets) = (Map::default(), Map::default());
        for row in self.rows.values() {
            let mut entries = ranges(&row.actions, atom_count);
            let gotos = entries.split_off(entries.partition_point(|entry| entry[0] < atom_count));
            let (mut bulk, bytes) = ([0, 0], atom_count.div_ceil(8) as usize);
            if let Some(action) = commonest(&entries, bytes / ENTRY_BYTES + 1) {
                let mut set = vec![0; bytes];
                for [first, last, _] in entries.extract_if(.., |entry| entry[2] == action) {
                    (first..last + 1).for_each(|atom| set[atom as usize / 8] |= 1 << (atom % 8));
                }
                let offset = sets.entry(set).or_insert_with_key(|set: &Vec<u32>| {
                    columns.add(Column::AtomSets, set.iter().copied());
                    columns.len(Column::AtomSets) - bytes as u32
                });
                bulk = [*offset + 1, action];
            }
            columns.add(Column::Bulks, bulk);
            for list in [entries, gotos] {
                let bounds = *lists.entry(list).or_insert_with_key(|list: &Vec<[u32; 3]>| {
                    let start = columns.len(Column::Entries) / 3;
                    columns.add(Column::Entries, list.as_flattened().iter().copied());
                    [start, start + list.len() as u32]
                });
                columns.add(Column::Lists, bounds);
            }
        }
    }

    fn pack_parser(&self, columns: &mut Columns) {
        for row in self.rows.values() {
            let flags =
                flags([(row.nests, flag::NESTS), (row.measures, flag::MEASURES), (row.resumable, flag::RESUMABLE)]);
            columns.add(Column::Rows, [row.phases[0].0, row.phases[1].0, row.origins as u32, flags]);
        }
        for shift in self.shifts.all().values() {
            let flags = flags([
                (shift.opens, flag::OPENS),
                (shift.order == Order::Ahead, flag::AHEAD),
                (shift.block_edge == Some(BlockEdge::Open), flag::OPENS_BLOCK),
                (shift.block_edge == Some(BlockEdge::Close), flag::CLOSES_BLOCK),
            ]);
            let (scan, names, links) = (
                shift.scan.map_or(0, |function| function.0 + 1),
                columns.len(Column::ShiftNames),
                columns.len(Column::Links) / 2,
            );
            columns.add(
                Column::Shifts,
                [shift.target.0, shift.restack.pop, shift.restack.copy, flags, scan, names, links],
            );
            columns.add(Column::ShiftNames, shift.names.iter().map(|name| name.0));
            columns.add(
                Column::Links,
                shift.links.iter().flat_map(|link| [link.from.map_or(0, |slot| slot as u32 + 1), link.leaf.0]),
            );
        }
        if self.measures() {
            let links = self.shifts.all().values().flat_map(|shift| &shift.links);
            columns.add(Column::Recursions, links.map(|link| link.recursion));
        }
        columns.add(Column::Shifts, [0, 0, 0, 0, 0, columns.len(Column::ShiftNames)]);
        for reduction in self.reductions.all().values() {
            columns.add(
                Column::Reductions,
                [
                    reduction.symbol.0,
                    reduction.frames as u32,
                    flags([
                        (reduction.order == Order::Ahead, flag::AHEAD),
                        (matches!(reduction.rank, Rank::Yielding | Rank::Preferred), flag::RANKED),
                        (reduction.rank == Rank::Preferred, flag::PREFERRED),
                        (reduction.rank == Rank::Hidden, flag::HIDDEN),
                    ]),
                    reduction.slot.map_or(0, |slot| slot as u32 + 1),
                ],
            );
        }
    }
}
