//! Works out where a text fails, and what could have stood there.
//!
//! A parser that succeeds keeps no record for this. After a failure the text is read again by the tables,
//! without actions, up to a few tokens before the place; from there probes try every token.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use super::error::Cause;
use super::locator::Locator;
use super::machine::Checks;
use super::misfit::Line;
use super::probe::{Probe, Prober, Way};
use super::scanner::{Outset, ScannedToken, Sought};
use super::tables::is_guard;
use super::{
    At, BlockEdge, Column, END, ErrorKind, Frame, Input, Machine, Memo, ParseError, RECOVER, STOP, Scanned, Scanner,
    Setting, Span, Stop, Tables, clue, fork, found,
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
    diagnose_from(scanner, Machine::new(start, Vec::new(), 0), start, &mut Locator::new(input))
}

/// The same, where `machine` has read a part of the text already.
pub(super) fn diagnose_from<E>(
    scanner: &mut Scanner<'_>,
    mut machine: Machine<Vec<Frame>>,
    start: u32,
    locator: &mut Locator<'_>,
) -> ParseError<E> {
    let input = scanner.input;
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
        return ParseError::new(locator, Span::default(), ErrorKind::Scan, Cause::Other, Vec::new());
    };
    if let Some(error) = machine.forks.located_error(input, locator) {
        return error;
    }
    machine = earlier.1;
    scanner.memo.make_lasting();
    let mut safe = (shifted - earlier.0).saturating_sub(input.tables.setting(Setting::Lookahead) as usize + 1);
    if safe > 0 && matches!(stop, Stop::Syntax | Stop::Layout(_)) {
        let _same_as_before = machine.run(scanner, &mut (), |_, _| {
            safe -= 1;
            safe == 0
        });
    }
    explain(scanner, &mut Prober::default(), machine.probe(), stop, locator)
}

/// The error for an action of the alternative at `span`.
#[cold]
pub fn action_error<E>(input: Input<'_>, span: Span, error: At<E>) -> ParseError<E> {
    located_action_error(input, &mut Locator::new(input), span, error)
}

pub(super) fn located_action_error<E>(
    input: Input<'_>,
    locator: &mut Locator<'_>,
    span: Span,
    At { span: chosen, error }: At<E>,
) -> ParseError<E> {
    // The user's span may be anything, and must still be safe to slice the input by.
    let Span { start, end } = chosen.unwrap_or(span);
    let span = Span::between(input.boundary_before(start), input.boundary_before(end));
    ParseError::new(locator, span, ErrorKind::Action(error), Cause::Other, Vec::new())
}

pub(super) fn too_deep<E>(input: Input<'_>, locator: &mut Locator<'_>, span: Span) -> ParseError<E> {
    let limit = input.tables.setting(Setting::MaxDepth) as usize;
    ParseError::new(locator, span, ErrorKind::TooDeep { limit }, Cause::Other, Vec::new())
}

/// What can be read at one place between tokens.
pub(super) struct Juncture {
    /// Where the token starts, after any layout.
    pub(super) start: usize,
    /// The lexemes that can be read there, once for each way to read them.
    wanted: Vec<(u32, Wanted)>,
    scanned: Scanned,
    /// The longest token that can be read there. A block edge does not read its token and so may be a false trail: the
    /// longest that needs none comes too.
    pub(super) tokens: Vec<ScannedToken>,
    /// The aspects that a token there can have, perhaps after more layout on the same line.
    near: Vec<u32>,
    line: Option<Line>,
}

/// Something for the list of what was expected. Hundreds of keywords can share one, so names are looked up last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wanted {
    Shift(u32),
    LineEnd,
}

/// The names of those lexemes at `places` that pass `test`.
fn names<'p>(
    tables: &Tables<'_>,
    places: impl IntoIterator<Item = &'p Juncture>,
    test: impl Fn(u32) -> bool,
) -> Vec<String> {
    let all = places.into_iter().flat_map(|place| &place.wanted).filter(|(lexeme, _)| test(*lexeme));
    let mut names = Vec::new();
    for wanted in BTreeSet::from_iter(all.map(|(_, wanted)| *wanted)) {
        match wanted {
            Wanted::Shift(shift) => names.extend(tables.names(shift).map(ToOwned::to_owned)),
            Wanted::LineEnd => names.push("a line end".to_owned()),
        }
    }
    names
}

/// The error that the parser `from` runs into, within a few tokens.
pub(super) fn explain<E>(
    scanner: &mut Scanner<'_>,
    prober: &mut Prober,
    from: Probe<'_>,
    stop: Stop,
    locator: &mut Locator<'_>,
) -> ParseError<E> {
    let (input, was_cut_short) = (scanner.input, scanner.memo.has_overshot_to_the_end);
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
        Err(Stop::Layout(Span { start, end })) => {
            // What has opened the piece may also begin a token, and so may what has stopped it.
            let mut meets_end =
                |at| scanner.longest(input.tables.setting(Setting::FullSet), at).reached == input.bytes.len();
            let is_incomplete = was_cut_short || meets_end(start) || meets_end(end);
            unfinished(input, locator, start, end, Vec::new()).incomplete_if(is_incomplete)
        }
        places => {
            let places = places.unwrap_or_default();
            let has_met_end = places.iter().any(|place| place.scanned.reached == input.bytes.len());
            let is_incomplete = has_met_end || was_cut_short || scanner.memo.has_looked_to_the_end;
            syntax_error(scanner, locator, &places).incomplete_if(is_incomplete)
        }
    }
}

/// The places that probes come to from `from`, by reading the text.
fn explore(scanner: &mut Scanner<'_>, prober: &mut Prober, from: Probe<'_>) -> Result<Vec<Juncture>, Stop> {
    let (input, mut places, mut pending) = (scanner.input, Vec::new(), alloc::vec![from]);
    for _ in 0..PLACES {
        let Some(probe) = pending.pop() else { break };
        if pending.is_empty()
            && let Some(next) = past_sound_token(scanner, prober, &probe)
        {
            pending.push(next);
            continue;
        }
        let (atoms, here) = (real_atoms(input.tables, probe.state).collect(), Span { start: probe.at, end: probe.at });
        let ways = prober.ways(input.without_scans(), &probe, atoms, here);
        let place = place(scanner, ways.iter().map(|(atom, way)| (*atom, way.shift())), probe.outset())?;
        let known = pending.len();
        for &ScannedToken { atom, span, .. } in &place.tokens {
            for (_, way) in prober.ways(input, &probe, alloc::vec![atom], span) {
                match way {
                    Way::Shifted(next, _) => pending.push(next),
                    Way::Stopped(stop) => return Err(stop),
                    Way::Accepted(_) | Way::Forked(_) => {}
                }
            }
        }
        // Where a block can end, so can what stands after it come.
        let mut closing = ways.into_iter().filter_map(|(atom, way)| match way {
            Way::Shifted(next, shift) if input.tables.block_edge(shift) == Some(BlockEdge::Close) => {
                place.near.contains(&input.tables.aspect(atom)).then_some(next)
            }
            _ => None,
        });
        if pending.len() == known {
            pending.extend(closing.next());
        }
        places.push(place);
    }
    Ok(places)
}

/// The parser after its next token, if that is valid and no longer one was begun. The error then has nothing to do with
/// this place, which spares trying every other token there.
fn past_sound_token<'a>(scanner: &mut Scanner<'_>, prober: &mut Prober, probe: &Probe<'a>) -> Option<Probe<'a>> {
    let input = Some(scanner.input).filter(|input| input.tables.is_plain())?;
    let (start, scanned) = scanner.after_layout(Sought::of_row(input.tables, probe.state), probe.end, probe.at).ok()?;
    let (lexeme, end) = scanned.found.filter(|&(_, end)| end == scanned.reached)?;
    let token = scanner.token_at(lexeme, Span { start, end }, scanned.outside, probe.outset())?;
    match <[_; 1]>::try_from(prober.ways(input, probe, alloc::vec![token.atom], token.span)) {
        Ok([(_, Way::Shifted(next, _))]) => Some(next),
        _ => None,
    }
}

/// The atoms that a state has a move on, and that a text can hold.
pub(super) fn real_atoms(tables: &Tables<'_>, state: u32) -> impl Iterator<Item = u32> {
    let atoms = tables.entries(state).map(|entry| entry.0).take_while(|&atom| atom < tables.setting(Setting::Atoms));
    atoms.filter(|&atom| ![RECOVER, STOP].contains(&tables.lexeme(atom)))
}

/// Scans for just the atoms that can be read at a place, each given with a shift that reads it.
pub(super) fn place(
    scanner: &mut Scanner<'_>,
    ways: impl IntoIterator<Item = (u32, Option<u32>)>,
    from: Outset<'_>,
) -> Result<Juncture, Stop> {
    let (tables, ways) = (scanner.input.tables, Vec::from_iter(ways));
    let [mut bare, mut spaced, mut pieces] =
        [0; 3].map(|_| alloc::vec![0u8; tables.setting(Setting::SetBytes) as usize]);
    let add = |set: &mut [u8], more: &[u8]| set.iter_mut().zip(more).for_each(|(byte, more)| *byte |= more);
    let insert = |set: &mut [u8], lexeme: u32| set[lexeme as usize / 8] |= 1 << (lexeme % 8);
    for &(atom, _) in &ways {
        let (lexeme, before) = (tables.lexeme(atom), tables.pieces_before(tables.aspect(atom)));
        insert(if before.is_some() { &mut spaced } else { &mut bare }, lexeme);
        before.into_iter().for_each(|set| add(&mut pieces, tables.set(set).0));
    }
    [&mut bare, &mut spaced].into_iter().for_each(|tokens| add(tokens, &pieces));
    let sought = [&bare, &spaced, &pieces].map(|lexemes| Sought::unlisted(scanner.memo, lexemes));
    let (start, mut scanned) = match scanner.after_layout(sought, from.end, from.at) {
        Err(Stop::Syntax) => (from.at, Scanned::default()),
        outcome => outcome?,
    };

    // With no layout here yet, a token that needs some could still come.
    let (clues, of_lines) =
        (scanner.gap_clues(start, scanned.outside, from), clue::NEWLINE | clue::POSITION | clue::FIRST);
    let near = aspects_with(tables, |more| more & clues == clues && more & of_lines == clues & of_lines);
    let later =
        aspects_with(tables, |more| clues & of_lines == 0 && more & clues == clues && more & clue::NEWLINE != 0);
    let [mut fitting, mut read] = [0; 2].map(|_| alloc::vec![0u8; bare.len()]);
    for &(atom, shift) in ways.iter().filter(|way| near.contains(&tables.aspect(way.0))) {
        insert(&mut fitting, tables.lexeme(atom));
        if shift.is_none_or(|shift| tables.block_edge(shift).is_none()) {
            insert(&mut read, tables.lexeme(atom));
        }
    }
    // The longest token may be one that cannot stand after this gap, and hide a shorter one that can.
    let mut among = |lexemes: &[u8], scanned: Scanned| match (scanned.found, Sought::unlisted(scanner.memo, lexemes)) {
        (Some((lexeme, _)), sought) if !sought.lexemes.contains(lexeme) => {
            Scanned { outside: scanned.outside, ..scanner.longest_of(sought, start) }
        }
        _ => scanned,
    };
    scanned = among(&fitting, scanned);
    let found = scanned.found.into_iter().chain(among(&read, scanned).found.filter(|&it| Some(it) != scanned.found));
    let tokens = found.filter_map(|(lexeme, end)| scanner.token_at(lexeme, Span { start, end }, scanned.outside, from));
    let tokens = tokens.collect();
    let (mut wanted, mut is_open) = (Vec::new(), false);
    for (atom, shift) in ways {
        let (aspect, edge) = (tables.aspect(atom), shift.and_then(|shift| tables.block_edge(shift)));
        is_open |= near.contains(&aspect) && edge != Some(BlockEdge::Close) && tables.lexeme(atom) != END;
        if near.contains(&aspect) || edge == Some(BlockEdge::Open) {
            wanted.extend(shift.map(|shift| (tables.lexeme(atom), Wanted::Shift(shift))));
        } else if later.contains(&aspect) {
            wanted.push((STOP, Wanted::LineEnd));
        }
    }
    let line = (clues & clue::POSITION != 0)
        .then(|| Line::new(Span { start: from.end, end: start }, from.indentation, is_open));
    Ok(Juncture { start, wanted, scanned, tokens, near, line })
}

/// The aspects of the clues that pass `test`.
fn aspects_with(tables: &Tables<'_>, test: impl Fn(u32) -> bool) -> Vec<u32> {
    let gathered = tables.setting(Setting::Gathered);
    let all = (0..=gathered).filter(|&clues| clues & !gathered == 0 && test(clues));
    let mut aspects: Vec<u32> = all.filter_map(|clues| tables.aspect_of(clues)).collect();
    aspects.sort_unstable();
    aspects.dedup();
    aspects
}

fn syntax_error<E>(scanner: &mut Scanner<'_>, locator: &mut Locator<'_>, places: &[Juncture]) -> ParseError<E> {
    let (input, tables) = (scanner.input, scanner.input.tables);
    let furthest = places.iter().map(|place| place.start).max().unwrap_or(0);
    let words = places.iter().filter(|place| begins_excluded_word(scanner, place, furthest));
    let start = words.map(|place| place.start).min().unwrap_or(furthest);
    // A closure judges a token whole, so the fault is all of it.
    let judged = places.iter().filter(|place| place.start == start).filter_map(|place| place.scanned.found);
    let judged = judged.filter(|&(lexeme, _)| tables.whens().any(|(_, lexemes)| lexemes.contains(lexeme)));
    let judged = judged.map(|(_, end)| end).max();
    let word = judged.max(scanner.longest(tables.setting(Setting::WordSet), start).found.map(|found| found.1));
    let lines = places.iter().filter(|place| place.start == start && start < input.bytes.len());
    if let Some(cause) = Line::misfit(input.bytes, &Vec::from_iter(lines.filter_map(|place| place.line.as_ref()))) {
        return ParseError::new(locator, found::extent(input, start, word), ErrorKind::Syntax, cause, Vec::new());
    }
    let layout = tables.set(tables.setting(Setting::LayoutSet));
    let begun = places.iter().filter(|place| place.start <= start).max_by_key(|place| place.scanned.reached);
    if let Some(place @ Juncture { start: begin, scanned, .. }) =
        begun.filter(|place| place.scanned.reached > word.unwrap_or(start))
    {
        let within = tables.within_reach(scanned.state);
        let expected = names(tables, [place], |lexeme| within.contains(lexeme));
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
    let here = places.iter().filter(|place| place.start == start);
    let expected = names(tables, here, |lexeme| lexeme != END || start < input.bytes.len());
    let mut span = found::extent(input, start, word);
    span.end = span.end.max(judged.unwrap_or(0));
    ParseError::new(locator, span, ErrorKind::Syntax, Cause::Found(found::describe(input, span)), expected)
}

/// Where the fault is, if the longest token at `place` has failed only by the text after it.
fn spoiler(scanner: &mut Scanner<'_>, place: &Juncture) -> Option<usize> {
    let (Input { tables, bytes, .. }, Scanned { found, reached, state, .. }) = (scanner.input, place.scanned);
    let mut verdict = tables.get(Column::ScanStates, 2 * state as usize);
    if tables.setting(Setting::Gaps) == 0 || !is_guard(verdict) || found.is_some_and(|(_, end)| end == reached) {
        return None;
    }
    // The fault is the whole word if the token is only its beginning, or is a keyword where a name was wanted.
    let excluded = tables.set(tables.setting(Setting::ExcludedSet));
    let is_some_token = scanner.judge(verdict, reached).is_some_and(|lexeme| !excluded.contains(lexeme));
    let mut ends_at = |set| scanner.longest(tables.setting(set), place.start).found.map(|(_, end)| end);
    if ends_at(Setting::WordSet) > Some(reached) && !is_some_token
        || ends_at(Setting::ExcludedSet) == Some(reached) && !can_be_wanted(tables, verdict, place)
    {
        return None;
    }
    let mut at = reached;
    while at < bytes.len() && at - reached < SPOILER_DISTANCE {
        let (letter, len) = tables.letter_at(bytes, at);
        verdict = tables.guard(verdict, letter);
        if !is_guard(verdict) {
            break;
        }
        at += len;
    }
    Some(at)
}

/// Whether some text after it would make a token with this verdict one that `place` can read.
fn can_be_wanted(tables: &Tables<'_>, verdict: u32, place: &Juncture) -> bool {
    tables.outcomes(verdict).any(|lexeme| place.wanted.iter().any(|wanted| wanted.0 == lexeme))
}

/// Whether the text up to `fault` was read as a name only because the whole word at `place` is excluded. That word is
/// one token, and the error is at its start.
fn begins_excluded_word(scanner: &mut Scanner<'_>, place: &Juncture, fault: usize) -> bool {
    let (tables, Juncture { start, scanned, .. }) = (scanner.input.tables, place);
    let Some((read, _)) = scanned.found.filter(|&(_, end)| end == fault) else { return false };
    let excluded = scanner.longest(tables.setting(Setting::ExcludedSet), *start).found;
    // The set has the words of all rules. One counts here only if the token that was read could span it.
    let within = tables.within_reach(scanned.state);
    excluded.is_some_and(|(_, end)| fault < end && end <= scanned.reached) && {
        let going_on = names(tables, [place], |lexeme| within.contains(lexeme));
        names(tables, [place], |lexeme| lexeme == read).iter().all(|name| going_on.contains(name))
    }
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
