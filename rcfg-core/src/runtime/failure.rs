//! Works out where a text fails, and what could have stood there.
//!
//! A parser that succeeds keeps no record for this. After a failure the text is read again by the tables,
//! without actions, up to a few tokens before the place; from there probes try every token.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;

use super::error::Cause;
use super::locator::Locator;
use super::machine::Checks;
use super::probe::{Probe, Prober, Way};
use super::scanner::{ScannedToken, Sought};
use super::{
    Column, END, ErrorKind, Input, Machine, Memo, ParseError, RECOVER, STOP, Scanned, Scanner, Setting, Span, Stop,
    Tables, fork, found,
};

/// How many places are looked at. Lookahead bounds the real ones; the rest are LALR's false trails.
const PLACES: usize = 64;
/// How far past a token the text that has spoilt it is looked for. Many errors may lie before one long comment.
const SPOILER_DISTANCE: usize = 256;
/// The fewest tokens between two copies of the parser. It is more than any lookahead.
const COPY_INTERVAL: usize = 64;

/// The error of a text that does not parse from the state `start`.
#[cold]
pub fn diagnose<E>(input: Input<'_>, start: u32) -> ParseError<E> {
    let scanner = &mut Scanner { input, memo: &mut Memo::default() };
    let mut machine = Machine::new(start, Vec::new(), 0);
    // Two copies, each with its count of tokens, so that one lies well before the error.
    let (mut shifted, mut earlier, mut later) = (0usize, (0, machine.clone()), (0, machine.clone()));
    let stop = machine.run(scanner, &mut Checks::new(input.tables, start), |machine, _| {
        shifted += 1;
        if shifted - later.0 >= COPY_INTERVAL.max(machine.frames.len() + machine.forks.len()) {
            earlier = core::mem::replace(&mut later, (shifted, machine.clone()));
        }
        false
    });
    let Err(stop) = stop else {
        return ParseError::new(&mut Locator::new(input), Span::default(), ErrorKind::Scan, Cause::Other, Vec::new());
    };
    if let Some(error) = machine.forks.error(input) {
        return error;
    }
    machine = earlier.1;
    *scanner.memo = Memo::lasting();
    let mut safe = (shifted - earlier.0).saturating_sub(input.tables.setting(Setting::Lookahead) as usize + 1);
    if safe > 0 && matches!(stop, Stop::Syntax | Stop::Layout(_)) {
        let _same_as_before = machine.run(scanner, &mut (), |_, _| {
            safe -= 1;
            safe == 0
        });
    }
    explain(scanner, &mut Prober::default(), machine.probe(), stop, &mut Locator::new(input))
}

/// The error for an action that failed at `span`.
#[cold]
pub fn action_error<E>(input: Input<'_>, span: Span, error: E) -> ParseError<E> {
    ParseError::new(&mut Locator::new(input), span, ErrorKind::Action(error), Cause::Other, Vec::new())
}

pub(super) fn too_deep<E>(input: Input<'_>, locator: &mut Locator<'_>, span: Span) -> ParseError<E> {
    let limit = input.tables.setting(Setting::MaxDepth) as usize;
    ParseError::new(locator, span, ErrorKind::TooDeep { limit }, Cause::Other, Vec::new())
}

/// What can be read at one place between tokens.
pub(super) struct Juncture {
    /// Where the token starts, after any layout.
    pub(super) start: usize,
    /// The lexemes that can be read there, with their names, once for each way to read them.
    names: Vec<(u32, Vec<String>)>,
    scanned: Scanned,
}

impl Juncture {
    /// The longest token that can be read here, where the last one has ended at `end`.
    pub(super) fn token(&self, end: usize) -> Option<ScannedToken> {
        let (lexeme, token_end) = self.scanned.found?;
        Some(ScannedToken {
            atom: 2 * lexeme + u32::from(self.start != end),
            span: Span { start: self.start, end: token_end },
        })
    }
}

/// The error that the parser `from` runs into, within a few tokens.
pub(super) fn explain<E>(
    scanner: &mut Scanner<'_>,
    prober: &mut Prober,
    from: Probe<'_>,
    stop: Stop,
    locator: &mut Locator<'_>,
) -> ParseError<E> {
    let input = scanner.input;
    let places = match stop {
        Stop::Syntax | Stop::Layout(_) if input.tables.has_forks() => {
            fork::places(scanner, &mut prober.work, from.standing())
        }
        Stop::Syntax | Stop::Layout(_) => explore(scanner, prober, from),
        other => Err(other),
    };
    match places {
        Err(Stop::TooDeep(span)) => too_deep(input, locator, span),
        Err(Stop::Scan(span)) => {
            ParseError::new(locator, span, ErrorKind::Scan, Cause::Found(found::describe(input, span)), Vec::new())
        }
        Err(Stop::Layout(Span { start, end })) => unfinished(input, locator, start, end, Vec::new()),
        places => syntax_error(scanner, locator, &places.unwrap_or_default()),
    }
}

/// The places that probes come to from `from`, by reading the text.
fn explore(scanner: &mut Scanner<'_>, prober: &mut Prober, from: Probe<'_>) -> Result<Vec<Juncture>, Stop> {
    let (input, mut places, mut pending) = (scanner.input, Vec::new(), alloc::vec![from]);
    while let Some(probe) = pending.pop().filter(|_| places.len() < PLACES) {
        let (atoms, here) = (real_atoms(input.tables, probe.state).collect(), Span { start: probe.at, end: probe.at });
        let ways = prober.ways(input.without_scans(), &probe, atoms, here);
        let place = place(scanner, ways.iter().map(|(atom, way)| (*atom, way.shift())), probe.end, probe.at)?;
        if let Some(ScannedToken { atom, span }) = place.token(probe.end) {
            for (_, way) in prober.ways(input, &probe, alloc::vec![atom], span) {
                match way {
                    Way::Shifted(next, _) => pending.push(next),
                    Way::Stopped(stop) => return Err(stop),
                    Way::Accepted(_) | Way::Forked(_) => {}
                }
            }
        }
        places.push(place);
    }
    Ok(places)
}

/// The atoms that a state has a move on, and that a text can hold.
pub(super) fn real_atoms(tables: &Tables<'_>, state: u32) -> impl Iterator<Item = u32> {
    let atoms = tables.entries(state).map(|entry| entry.0).take_while(|&atom| atom < tables.setting(Setting::Atoms));
    atoms.filter(|atom| ![RECOVER, STOP].contains(&(atom / 2)))
}

/// Scans from `at` for just the atoms that can be read there, each given with a shift that reads it. The last token
/// has ended at `end`.
pub(super) fn place(
    scanner: &mut Scanner<'_>,
    ways: impl IntoIterator<Item = (u32, Option<u32>)>,
    end: usize,
    at: usize,
) -> Result<Juncture, Stop> {
    let (tables, mut names) = (scanner.input.tables, Vec::<(u32, Vec<String>)>::new());
    let mut phases = [0, 1].map(|_| alloc::vec![0u8; tables.setting(Setting::SetBytes) as usize]);
    for (atom, shift) in ways {
        phases[atom as usize % 2][atom as usize / 16] |= 1 << (atom / 2 % 8);
        names.push((atom, shift.into_iter().flat_map(|shift| tables.names(shift)).map(ToOwned::to_owned).collect()));
    }
    let layout = tables.set(tables.setting(Setting::LayoutSet));
    let allows_layout = phases[1].iter().any(|&byte| byte != 0);
    for phase in phases.iter_mut().filter(|_| allows_layout) {
        phase.iter_mut().zip(layout.0).for_each(|(byte, pieces)| *byte |= pieces);
    }
    let phases = phases.each_ref().map(|lexemes| Sought::unlisted(scanner.memo, lexemes));
    let (start, scanned) = match scanner.after_layout(phases, end, at) {
        Err(Stop::Syntax) => (at, Scanned::default()),
        outcome => outcome?,
    };
    let gap = u32::from(start != end);
    // With no layout here yet, a token that needs some could still come.
    names.retain(|&(atom, _)| atom % 2 >= gap);
    Ok(Juncture { start, names: names.into_iter().map(|(atom, names)| (atom / 2, names)).collect(), scanned })
}

fn syntax_error<E>(scanner: &mut Scanner<'_>, locator: &mut Locator<'_>, places: &[Juncture]) -> ParseError<E> {
    let (input, tables) = (scanner.input, scanner.input.tables);
    let furthest = places.iter().map(|place| place.start).max().unwrap_or(0);
    let words = places.iter().filter(|place| begins_excluded_word(scanner, place, furthest));
    let start = words.map(|place| place.start).min().unwrap_or(furthest);
    let word = scanner.longest(tables.setting(Setting::WordSet), start).found.map(|found| found.1);
    let layout = tables.set(tables.setting(Setting::LayoutSet));
    let begun = places.iter().filter(|place| place.start <= start).max_by_key(|place| place.scanned.reached);
    if let Some(Juncture { start: begin, names, scanned }) =
        begun.filter(|place| place.scanned.reached > word.unwrap_or(start))
    {
        let within = tables.set(tables.get(Column::ScanStates, 2 * scanned.state as usize + 1));
        let expected: Vec<String> =
            names.iter().filter(|(lexeme, _)| within.contains(*lexeme)).flat_map(|(_, names)| names.clone()).collect();
        // One character is too little to say that a comment has begun.
        if !expected.is_empty() || within.intersects(layout) && scanned.reached > begin + 1 {
            return unfinished(input, locator, *begin, scanned.reached, expected);
        }
    }
    if let Some(spoiler) = places.iter().filter_map(|place| spoiler(scanner, place)).max().filter(|&at| at > start) {
        let span = found::extent(input, spoiler, None);
        return ParseError::new(
            locator,
            span,
            ErrorKind::Syntax,
            Cause::Found(found::describe(input, span)),
            Vec::new(),
        );
    }
    let here = places.iter().filter(|place| place.start == start).flat_map(|place| &place.names);
    let expected = here
        .filter(|(lexeme, _)| *lexeme != END || start < input.bytes.len())
        .flat_map(|(_, names)| names.clone())
        .collect();
    let span = found::extent(input, start, word);
    ParseError::new(locator, span, ErrorKind::Syntax, Cause::Found(found::describe(input, span)), expected)
}

/// Where the fault is, if the longest token at `place` has failed only by the text after it.
fn spoiler(scanner: &mut Scanner<'_>, place: &Juncture) -> Option<usize> {
    let (Input { tables, bytes, .. }, Scanned { found, reached, state }) = (scanner.input, place.scanned);
    let (mut verdict, letters) = (tables.get(Column::ScanStates, 2 * state as usize), tables.setting(Setting::Letters));
    let is_guard = |verdict: u32| verdict != 0 && verdict.is_multiple_of(2);
    if tables.setting(Setting::Gaps) == 0
        || !is_guard(verdict)
        || found.is_some_and(|(_, end)| end == reached)
        || scanner.longest(tables.setting(Setting::WordSet), place.start).found.is_some_and(|(_, end)| end > reached)
    {
        return None;
    }
    let mut at = reached;
    while at < bytes.len() && at - reached < SPOILER_DISTANCE {
        let (letter, len) = tables.letter_at(bytes, at);
        verdict = tables.get(Column::Guards, ((verdict / 2 - 1) * (letters + 1) + letter) as usize);
        if !is_guard(verdict) {
            break;
        }
        at += len;
    }
    Some(at)
}

/// Whether the text up to `fault` was read as a name only because the whole word at `place` is excluded. That word is
/// one token, and the error is at its start.
fn begins_excluded_word(scanner: &mut Scanner<'_>, place: &Juncture, fault: usize) -> bool {
    let (tables, Juncture { start, names, scanned }) = (scanner.input.tables, place);
    let Some((read, _)) = scanned.found.filter(|&(_, end)| end == fault) else { return false };
    let excluded = scanner.longest(tables.setting(Setting::ExcludedSet), *start).found;
    // The set has the words of all rules. One counts here only if the token that was read could span it.
    let within = tables.set(tables.get(Column::ScanStates, 2 * scanned.state as usize + 1));
    let goes_on = |name| names.iter().any(|(lexeme, names)| within.contains(*lexeme) && names.contains(name));
    excluded.is_some_and(|(_, end)| fault < end && end <= scanned.reached)
        && names.iter().filter(|(lexeme, _)| *lexeme == read).flat_map(|(_, names)| names).all(goes_on)
}

fn unfinished<E>(
    input: Input<'_>,
    locator: &mut Locator<'_>,
    begin: usize,
    offending: usize,
    expected: Vec<String>,
) -> ParseError<E> {
    let span = found::extent(input, offending, None);
    let cause = Cause::Unfinished { begun: locator.locate(begin), found: found::describe(input, span) };
    ParseError::new(locator, span, ErrorKind::Syntax, cause, expected)
}
