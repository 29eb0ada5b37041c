//! Writes tables as text. docs/tables.md describes the format.

use std::fmt::{self, Display, Formatter};

use super::words::Quoted;
use super::{AMBIGUITIES, BLOCK_EDGES, FORMAT, Needs, Parser, RANKS, RECURSIONS};
use crate::automaton::Order;
use crate::flat::Symbol;
use crate::grammar::{CharSet, Unit};
use crate::program::{Action, Bracket, ForkId, NodeLabel, Opener, Program, RowId, SetId};
use crate::support::{Id, IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Letter, Lexeme, ScanId, Verdict};

ids! {
    /// The symbols on which every state does the same.
    ColumnId,
    /// The actions of a state on atoms, or on nonterminals.
    PartId,
}

pub(super) struct Writer<'p> {
    parser: &'p Parser,
    program: &'p Program,
    needs: Needs,
    sets: Interner<SetId, IdSet<Lexeme>>,
    reach: IdVec<ScanId, SetId>,
    columns: IdVec<ColumnId, Vec<Symbol>>,
    parts: Interner<PartId, Vec<(ColumnId, Action)>>,
    parts_of: IdVec<RowId, Vec<PartId>>,
    /// The shifts and reductions as they are written, which leaves out what the reader works out.
    moves: [Interner<PartId, String>; 2],
    forks: Interner<ForkId, Vec<Action>>,
    /// The fork that each peek stands for.
    fork_of: IdVec<RowId, Option<ForkId>>,
}

impl<'p> Writer<'p> {
    pub(super) fn new(parser: &'p Parser) -> Self {
        let program = &parser.program;
        let mut sets = program.sets.clone();
        let reach = program.lexicon.states.map(|state| sets.intern(state.reach.clone()));
        let of_aspects = program.aspects.all.values().map(|aspect| &aspect.pieces);
        for set in of_aspects.chain(program.aspects.whens.values().map(|when| &when.lexemes)) {
            if !program.aspects.is_plain() {
                sets.intern(set.clone());
            }
        }
        let (columns, parts, parts_of, moves, forks, fork_of) = Default::default();
        let needs = Needs {
            depth: program.measures(),
            forks: program.forking.is_some(),
            gaps: program.looks_into_gaps,
            aspects: !program.aspects.is_plain(),
            prefix: parser.names.has_prefix,
        };
        let mut writer = Self { parser, program, needs, sets, reach, columns, parts, parts_of, moves, forks, fork_of };
        let mut written: Map<Action, Action> = Map::default();
        let symbols = program.aspects.atom_count() + parser.names.nonterminals.len();
        let mut cells: IdVec<Symbol, Vec<(RowId, Action)>> = IdVec::filled(symbols, Vec::new());
        for (id, row) in program.rows.iter() {
            for &(symbol, action) in &row.actions {
                cells[symbol].push((id, *written.entry(action).or_insert_with(|| writer.written(action))));
            }
        }
        writer.fork_of = program.rows.map(|row| row.fork.map(|fork| writer.written_fork(fork)));
        writer.merge(cells);
        writer
    }

    fn written(&mut self, action: Action) -> Action {
        match action {
            Action::Shift(id) => Action::Shift(Id::new(self.moves[0].intern(self.shift(id)).index())),
            Action::Reduce(id) => Action::Reduce(Id::new(self.moves[1].intern(self.reduction(id)).index())),
            Action::Peek(_) => action,
            Action::Fork(id) => Action::Fork(self.written_fork(id)),
        }
    }

    fn written_fork(&mut self, id: ForkId) -> ForkId {
        let moves = self.program.forks[id].iter().map(|&action| self.written(action)).collect();
        self.forks.intern(moves)
    }

    fn merge(&mut self, cells: IdVec<Symbol, Vec<(RowId, Action)>>) {
        let mut distinct: Interner<ColumnId, &[(RowId, Action)]> = Interner::default();
        let mut rows = self.program.rows.map(|_| [Vec::new(), Vec::new()]);
        for (symbol, cells) in cells.iter().filter(|(_, cells)| !cells.is_empty()) {
            let column = distinct.intern(cells);
            if column == self.columns.next_id() {
                self.columns.push(Vec::new());
                let part = usize::from(symbol.index() >= self.program.aspects.atom_count());
                cells.iter().for_each(|&(row, action)| rows[row][part].push((column, action)));
            }
            self.columns[column].push(symbol);
        }
        self.parts_of = rows.map(|parts| {
            parts.iter().filter(|part| !part.is_empty()).map(|part| self.parts.intern(part.clone())).collect()
        });
    }

    fn symbol(&self, symbol: Symbol) -> String {
        let aspects = &self.program.aspects;
        match symbol.index().checked_sub(self.program.aspects.atom_count()) {
            Some(nonterminal) => format!("n{nonterminal}"),
            None if self.needs.aspects => format!("t{}.{}", aspects.lexeme(symbol).0, aspects.aspect(symbol).0),
            None => format!("{}{}", if aspects.is_spaced(symbol) { 'g' } else { 't' }, aspects.lexeme(symbol).0),
        }
    }

    fn label(&self, label: NodeLabel) -> String {
        let name = |name| Quoted(&self.program.names[name]);
        match label {
            NodeLabel::Rule { name: id, alternative } => format!("node {} {alternative}", name(id)),
            NodeLabel::TokenRule(id) => format!("leaf {}", name(id)),
            NodeLabel::Token(id) => format!("token {}", name(id)),
        }
    }

    fn brackets(&self, brackets: &[Bracket]) -> String {
        let bracket = |bracket: &Bracket| match *bracket {
            Bracket::Open(label) => format!(" open {}", self.label(label)),
            Bracket::Close => " close".to_owned(),
        };
        brackets.iter().map(bracket).collect()
    }

    fn shift(&self, id: crate::program::ShiftId) -> String {
        let shift = &self.program.shifts[id];
        let mut text = format!("to {}{}", shift.target.0, flag(shift.order == Order::Ahead, " ahead"));
        text += flag(shift.scan.is_some(), " scan");
        text.extend(BLOCK_EDGES.iter().filter(|it| shift.block_edge == Some(it.1)).map(|(word, _)| format!(" {word}")));
        text += flag(!shift.names.is_empty(), " expects");
        text.extend(shift.names.iter().map(|&name| format!(" {}", Quoted(&self.program.names[name]))));
        for link in &shift.links {
            text += &link.from.map_or(" new".to_owned(), |slot| format!(" from {slot}"));
            let flags = RECURSIONS.iter().filter(|(_, flag)| self.needs.depth && link.recursion & flag != 0);
            text.extend(flags.map(|(word, _)| format!(" {word}")));
            text += &self.brackets(&link.brackets);
            text.extend(link.token.map(|label| format!(" {}", self.label(label))));
        }
        text
    }

    fn reduction(&self, id: crate::program::ReductionId) -> String {
        let (reduction, names) = (&self.program.reductions[id], &self.parser.names);
        let mut text =
            format!("to {}{}", self.symbol(reduction.symbol), flag(reduction.order == Order::Ahead, " ahead"));
        let ranks = RANKS.iter().filter(|(_, rank)| self.needs.forks && reduction.rank == *rank);
        text.extend(ranks.map(|(word, _)| format!(" {word}")));
        text.extend(names.rule_of[reduction.form].map(|rule| format!(" rule {}", names.rules[rule].number)));
        text += &reduction.slot.map_or(" empty".to_owned(), |slot| format!(" from {slot}"));
        format!("{text}{} {}", self.brackets(&reduction.brackets), self.label(reduction.label))
    }

    fn names(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names = &self.parser.names;
        writeln!(f, "\n# The grammar")?;
        numbered(f, "start", self.program.starts.iter().map(|name| Quoted(name)))?;
        numbered(f, "lexeme", names.lexemes.values().map(|name| Quoted(name)))?;
        numbered(f, "nonterminal", names.nonterminals.values().map(|name| Quoted(name)))?;
        names.rules.iter().try_for_each(|rule| {
            writeln!(f, "rule {} {} {} {}", rule.number, Quoted(&rule.name), rule.alternative, Quoted(&rule.right_part))
        })
    }

    fn scanner(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Program { lexicon, letter_runs, .. } = self.program;
        writeln!(f, "\n# The scanner")?;
        let mut letters: IdVec<Letter, Vec<String>> = lexicon.states[ScanId::START].next.map(|_| Vec::new());
        let end = CharSet::all(self.program.unit).ranges().last().map_or(0, |range| range.1 + 1);
        for (&(first, letter), next) in letter_runs.iter().zip(letter_runs.iter().skip(1).map(|run| run.0).chain([end]))
        {
            letters[letter].push(span(first as usize, next as usize - 1));
        }
        numbered(f, "letter", letters.values().map(|runs| runs.join(" ")))?;
        let members = |set: &IdSet<Lexeme>| set.iter().map(|lexeme| lexeme.0.to_string()).collect::<Vec<_>>().join(" ");
        numbered(f, "set", self.sets.all().values().map(members))?;
        let states = lexicon.states.iter().map(|(id, state)| {
            let moves = state.next.iter().filter(|(_, next)| **next != ScanId::DEAD);
            let moves = entries(moves.map(|(letter, next)| (letter.index(), next.0.to_string())));
            format!("{} reach {}{moves}", verdict(state.verdict), self.reach[id].0)
        });
        numbered(f, "scan", states)?;
        let guards = lexicon.guards.values().map(|guard| {
            let moves = guard.next.iter().filter(|(_, next)| **next != Verdict::Nothing);
            verdict(guard.at_end.map_or(Verdict::Nothing, Verdict::Is))
                + &entries(moves.map(|(letter, &next)| (letter.index(), verdict(next))))
        });
        numbered(f, "guard", guards)?;
        let Program { layout, excluded, words, .. } = self.program;
        writeln!(f, "layout {}\nexcluded {}\nwords {}", layout.0, excluded.0, words.0)?;
        self.program.openers.iter().try_for_each(|(lexeme, opener)| match opener {
            Opener::Scan(_) => writeln!(f, "opener {} scan", lexeme.0),
            Opener::Parse(start) => writeln!(f, "opener {} state {}", lexeme.0, start.0),
        })
    }

    fn aspects(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (aspects, set) = (&self.program.aspects, |set| self.sets.find(set).unwrap_or_default().0);
        writeln!(f, "\n# The aspects\nclues {}", aspects.gathered)?;
        let clues = |clues: &[u32]| clues.iter().map(|value| format!(" {value}")).collect::<String>();
        numbered(
            f,
            "aspect",
            aspects.all.values().map(|it| format!("pieces {} of{}", set(&it.pieces), clues(&it.clues))),
        )?;
        let mut outside = aspects.outside.iter().filter(|(_, clues)| **clues != 0);
        outside.try_for_each(|(lexeme, clues)| writeln!(f, "piece {} gives {clues}", lexeme.0))?;
        let whens = aspects.whens.values();
        numbered(
            f,
            "when",
            whens.map(|it| format!("{} about {} gives {}", Quoted(&it.name), set(&it.lexemes), it.clue)),
        )
    }

    fn automaton(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n# The parser")?;
        numbered(f, "shift", self.moves[0].all().values())?;
        numbered(f, "reduce", self.moves[1].all().values())?;
        let moves = |moves: &Vec<Action>| moves.iter().map(|&one| action(one)).collect::<Vec<_>>().join(" ");
        numbered(f, "fork", self.forks.all().values().map(moves))?;
        let column =
            |symbols: &Vec<Symbol>| symbols.iter().map(|&symbol| self.symbol(symbol)).collect::<Vec<_>>().join(" ");
        numbered(f, "column", self.columns.values().map(column))?;
        let cell = |&(column, one): &(ColumnId, Action)| (column.index(), action(one));
        numbered(
            f,
            "row",
            self.parts.all().values().map(|part| entries(part.iter().map(cell)).trim_start().to_owned()),
        )?;
        let states = self.program.rows.iter().map(|(id, row)| {
            let parts: String = self.parts_of[id].iter().map(|part| format!(" {}", part.0)).collect();
            let (nests, measures) = (flag(row.nests, " nests"), flag(row.measures, " measures"));
            let doubts = row.doubtful.map(|set| format!(" doubts {}", set.0)).unwrap_or_default();
            let fork = self.fork_of[id].map(|fork| format!(" for {}", fork.0)).unwrap_or_default();
            let skips = if self.needs.aspects { format!(" skips {}", row.skips.0) } else { String::new() };
            format!("scans {} {}{skips}{nests}{measures}{doubts}{fork} rows{parts}", row.phases[0].0, row.phases[1].0)
        });
        numbered(f, "state", states)
    }
}

impl Display for Writer<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.needs == Needs::default() {
            writeln!(f, "{FORMAT} 1")?;
        } else {
            writeln!(
                f,
                "{FORMAT} 2 needs{}{}{}{}{}",
                flag(self.needs.depth, " depth"),
                flag(self.needs.forks, " forks"),
                flag(self.needs.gaps, " gaps"),
                flag(self.needs.aspects, " aspects"),
                flag(self.needs.prefix, " prefix")
            )?;
        }
        writeln!(f, "input {}", if self.program.unit == Unit::Byte { "bytes" } else { "text" })?;
        writeln!(f, "max-depth {}", self.program.max_depth)?;
        if let Some(forking) = self.program.forking {
            writeln!(f, "max-fork-work {}", forking.max_work)?;
            let mut words = AMBIGUITIES.iter().filter(|(_, ambiguity)| *ambiguity == forking.ambiguity);
            words.try_for_each(|(word, _)| writeln!(f, "ambiguity {word}"))?;
        }
        self.names(f)?;
        self.scanner(f)?;
        if self.needs.aspects {
            self.aspects(f)?;
        }
        self.automaton(f)?;
        writeln!(f, "end")
    }
}

fn numbered(f: &mut Formatter<'_>, kind: &str, lines: impl Iterator<Item = impl Display>) -> fmt::Result {
    lines.enumerate().try_for_each(|(index, line)| writeln!(f, "{}", format!("{kind} {index} {line}").trim_end()))
}

fn action(action: Action) -> String {
    match action {
        Action::Shift(id) => format!("s{}", id.0),
        Action::Reduce(id) => format!("r{}", id.0),
        Action::Peek(row) => format!("p{}", row.0),
        Action::Fork(id) => format!("f{}", id.0),
    }
}

fn flag(is_set: bool, word: &str) -> &str {
    if is_set { word } else { "" }
}

fn span(first: usize, last: usize) -> String {
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

/// Neighbouring keys with one value share an entry.
fn entries(cells: impl Iterator<Item = (usize, String)>) -> String {
    let cells: Vec<_> = cells.collect();
    let runs = cells.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1);
    runs.map(|run| format!(" {}={}", span(run[0].0, run[run.len() - 1].0), run[0].1)).collect()
}

fn verdict(verdict: Verdict) -> String {
    match verdict {
        Verdict::Nothing => "none".to_owned(),
        Verdict::Is(lexeme) => format!("t{}", lexeme.0),
        Verdict::Ask(guard) => format!("?{}", guard.0),
    }
}
