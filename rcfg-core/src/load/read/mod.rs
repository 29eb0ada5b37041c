//! Reads the lines of tables, and checks each on its own: its form, and that what it names is there.

mod aspects;
mod moves;
mod scanner;

use super::allowance::Allowance;
use super::names::{Names, NumberedRule};
use super::words::{Total, Words};
use super::{AMBIGUITIES, FORMAT, Needs, TablesError};
use crate::grammar::Unit;
use crate::limits;
use crate::program::{Action, ForkId, Forking, Program, Reduction, ReductionId, RowId, Shift, ShiftId};
use crate::support::{Id, IdVec, Interner, Map};
use crate::tokens::Lexeme;

const KINDS: [&str; 27] = [
    FORMAT,
    "input",
    "max-depth",
    "max-fork-work",
    "ambiguity",
    "start",
    "lexeme",
    "nonterminal",
    "rule",
    "letter",
    "set",
    "scan",
    "guard",
    "layout",
    "excluded",
    "words",
    "opener",
    "clues",
    "aspect",
    "piece",
    "when",
    "shift",
    "reduce",
    "fork",
    "column",
    "row",
    "state",
];

/// Tables whose rows still name the shifts and reductions of the file, which lack what depends on the state.
pub(super) struct Unlinked {
    pub(super) program: Program,
    pub(super) names: Names,
    pub(super) shifts: IdVec<ShiftId, (Shift, usize)>,
    pub(super) reductions: IdVec<ReductionId, (Reduction, usize)>,
    pub(super) forks: IdVec<ForkId, Vec<Action>>,
    pub(super) lines: IdVec<RowId, usize>,
    pub(super) allowance: Allowance,
}

/// The lines by kind, each after its first word.
struct TablesReader<'t> {
    lines: Map<&'static str, Vec<Words<'t>>>,
    totals: Map<&'static str, usize>,
    last_line: usize,
    needs: Needs,
    allowance: Allowance,
}

pub(super) fn read(text: &str) -> Result<Unlinked, TablesError> {
    let mut reader = TablesReader::new(text)?;
    let unit = reader.only("input", |words| {
        words.word("`text` or `bytes`", |word| match word {
            "text" => Some(Unit::Char),
            "bytes" => Some(Unit::Byte),
            _ => None,
        })
    })?;
    let names = reader.names()?;
    reader.allow_scanner()?;
    let (sets, set_ids) = reader.sets()?;
    let mut set = |kind| {
        let total = reader.total("set");
        reader.only(kind, |words| Ok(set_ids[words.id(total)?]))
    };
    let (layout, excluded, words) = (set("layout")?, set("excluded")?, set("words")?);
    let mut program = Program {
        services: Vec::new(),
        unit,
        layout,
        excluded,
        words,
        aspects: reader.aspects(&sets[layout], |id| sets[set_ids[id]].clone())?,
        max_depth: reader.only("max-depth", Words::number)? as u32,
        lookahead: 1,
        starts: reader.numbered("start", |_, words| words.text())?,
        letter_runs: reader.letters(unit)?,
        lexicon: reader.lexicon(|id| sets[set_ids[id]].clone())?,
        looks_into_gaps: reader.needs.gaps,
        openers: reader.openers()?,
        sets,
        rows: IdVec::default(),
        shifts: Interner::default(),
        reductions: Interner::default(),
        names: Interner::default(),
        forks: Interner::default(),
        forking: reader.forking()?,
        recovery: Default::default(),
    };
    let shifts =
        reader.numbered("shift", |reader, words| Ok((reader.shift(words, &mut program.names)?, words.line)))?;
    let rules = names.rules.iter().enumerate().map(|(index, rule)| (rule.number, index)).collect();
    let reductions = reader
        .numbered("reduce", |reader, words| Ok((reader.reduction(words, &mut program.names, &rules)?, words.line)))?;
    let forks = reader.numbered("fork", |reader, words| reader.fork(words))?;
    let (rows, lines): (Vec<_>, Vec<_>) = reader.states(&set_ids, layout)?.into_iter().unzip();
    program.rows = rows.into();
    Ok(Unlinked {
        program,
        names,
        shifts: shifts.into(),
        reductions: reductions.into(),
        forks: forks.into(),
        lines: lines.into(),
        allowance: reader.allowance,
    })
}

impl<'t> TablesReader<'t> {
    fn new(text: &'t str) -> Result<Self, TablesError> {
        let all = text.strip_prefix('\u{FEFF}').unwrap_or(text).lines().zip(1..);
        let mut all = all.map(|(text, line)| Words::new(line, text)).filter(|words| !words.is_done());
        let mut first = all.next().unwrap_or(Words::new(1, ""));
        let needs = header(&mut first)?;
        finish(&first)?;
        if needs.prefix && !needs.forks {
            return Err(first.fault("tables that need `prefix` need `forks` too"));
        }
        let (mut lines, mut last_line): (Map<_, Vec<_>>, _) = (Map::default(), first.line);
        loop {
            let cut_short = || TablesError::at(last_line, "the tables are cut short: their last line should be `end`");
            let mut words = all.next().ok_or_else(cut_short)?;
            last_line = words.line;
            if words.accept("end") {
                finish(&words)?;
                break;
            }
            let kind =
                words.word("a kind of line, such as `state`", |word| KINDS[1..].iter().find(|kind| **kind == word))?;
            lines.entry(*kind).or_default().push(words);
        }
        if let Some(extra) = all.next() {
            return Err(extra.fault("nothing may follow `end`"));
        }
        let totals = lines.iter().map(|(&kind, lines)| (kind, lines.len())).collect();
        let reader = Self { lines, totals, last_line, needs, allowance: Allowance::for_file(text.len()) };
        reader.check_numbering()?;
        Ok(reader)
    }

    /// A lost line shows best where the numbers skip, so this comes before any reference is looked up.
    fn check_numbering(&self) -> Result<(), TablesError> {
        let numbered = [
            "start",
            "lexeme",
            "nonterminal",
            "letter",
            "set",
            "scan",
            "guard",
            "aspect",
            "when",
            "shift",
            "reduce",
            "fork",
            "column",
            "row",
            "state",
        ];
        for kind in numbered {
            for (index, words) in self.lines.get(kind).into_iter().flatten().enumerate() {
                if words.peek() != index.to_string() {
                    return Err(words.expected(&format!("{kind} {index}")));
                }
            }
        }
        let starts = self.total("start").1.max(1);
        for (kind, least) in [("start", 1), ("lexeme", Lexeme::SPECIAL), ("letter", 1), ("scan", 2), ("state", starts)]
        {
            if self.total(kind).1 < least {
                return Err(TablesError::at(
                    self.last_line,
                    format!("the line `{kind} {}` is missing", self.total(kind).1),
                ));
            }
        }
        Ok(())
    }

    fn total(&self, kind: &'static str) -> Total {
        Total(kind, self.totals.get(kind).copied().unwrap_or(0))
    }

    fn each<T>(
        &mut self,
        kind: &str,
        mut read: impl FnMut(&mut Self, &mut Words<'t>) -> Result<T, TablesError>,
    ) -> Result<Vec<T>, TablesError> {
        let lines = self.lines.remove(kind).unwrap_or_default();
        lines
            .into_iter()
            .map(|mut words| read(self, &mut words).and_then(|value| finish(&words).map(|()| value)))
            .collect()
    }

    fn numbered<T>(
        &mut self,
        kind: &str,
        mut read: impl FnMut(&mut Self, &mut Words<'t>) -> Result<T, TablesError>,
    ) -> Result<Vec<T>, TablesError> {
        self.each(kind, |reader, words| words.number().and_then(|_| read(reader, words)))
    }

    fn only<T>(
        &mut self,
        kind: &str,
        read: impl Fn(&mut Words<'t>) -> Result<T, TablesError>,
    ) -> Result<T, TablesError> {
        if let Some(second) = self.lines.get(kind).and_then(|lines| lines.get(1)) {
            return Err(second.fault(format!("this is the second `{kind}` line")));
        }
        let value = self.each(kind, |_, words| read(words))?.pop();
        value.ok_or_else(|| TablesError::at(self.last_line, format!("the line `{kind}` is missing")))
    }

    fn forking(&mut self) -> Result<Option<Forking>, TablesError> {
        if !self.needs.forks {
            let stray =
                ["max-fork-work", "ambiguity", "fork"].into_iter().find_map(|kind| self.lines.get(kind)?.first());
            return stray.map_or(Ok(None), |words| {
                Err(words.fault("the first line does not say that these tables need forks"))
            });
        }
        let allowed = format!("a number from 1 to {}", limits::FORK_WORK);
        let in_range = |word: &str| word.parse().ok().filter(|steps| (1..=limits::FORK_WORK).contains(steps));
        let named = |word: &str| AMBIGUITIES.iter().find(|known| known.0 == word).map(|known| known.1);
        Ok(Some(Forking {
            max_work: self.only("max-fork-work", |words| words.word(&allowed, in_range))?,
            ambiguity: self.only("ambiguity", |words| words.word("`refused` or `run-time`", named))?,
        }))
    }

    fn names(&mut self) -> Result<Names, TablesError> {
        let mut previous = None;
        let rules = self.each("rule", |_, words| {
            let number = words.number()?;
            if previous.replace(number) >= Some(number) {
                return Err(words.fault("the numbers of the rules must rise"));
            }
            Ok(NumberedRule { number, name: words.text()?, alternative: words.number()?, right_part: words.text()? })
        })?;
        Ok(Names {
            lexemes: self.numbered("lexeme", |_, words| words.text())?.into(),
            aspects: self.aspect_count(),
            characters: IdVec::default(),
            nonterminals: self.numbered("nonterminal", |_, words| words.text())?.into(),
            rule_of: [None].into_iter().chain((0..rules.len()).map(Some)).collect(),
            rules,
            has_prefix: self.needs.prefix,
        })
    }
}

fn header(words: &mut Words<'_>) -> Result<Needs, TablesError> {
    if !words.accept(FORMAT) {
        return Err(words.fault(format!("these are not rcfg's tables, which begin with `{FORMAT}` and a version")));
    }
    match words.number()? {
        1 => Ok(Needs::default()),
        2 if words.accept("needs") => Ok(Needs {
            depth: words.accept("depth"),
            forks: words.accept("forks"),
            gaps: words.accept("gaps"),
            aspects: words.accept("aspects"),
            prefix: words.accept("prefix"),
        }),
        2 => Err(words.fault(format!("tables of version 2 say what they need, as in `{FORMAT} 2 needs depth`"))),
        version => Err(words.fault(format!("these tables have version {version}, and this rcfg reads 1 and 2"))),
    }
}

/// The form that [`Reader::names`] gives the rule with this index.
fn form_of(rule: Option<usize>) -> crate::flat::FormId {
    Id::new(rule.map_or(0, |rule| rule + 1))
}

fn finish(words: &Words<'_>) -> Result<(), TablesError> {
    if words.is_done() { Ok(()) } else { Err(words.expected("the end of the line")) }
}
