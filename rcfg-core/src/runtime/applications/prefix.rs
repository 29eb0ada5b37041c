//! Parses the longest beginning of a text that is a match.
//!
//! The parser first goes as far as it can, without actions. Every other reading has ended by then, so the match is
//! nearly always a few tokens short of there, and a survey of the last stretch finds it. If not, the survey starts
//! over from the beginning. Then the match is read again, with actions.

use alloc::vec::Vec;

use crate::runtime::fork::longest_match;
use crate::runtime::machine::Checks;
use crate::runtime::{
    At, Builder, Forks, Frame, Input, Log, Machine, Memo, ParseError, Recorder, Scanner, Setting, Span, Stop,
    action_error, diagnose,
};

/// The fewest tokens between two copies of the parser, beyond its lookahead.
const COPY_INTERVAL: usize = 4;

/// A copy of the parser, at a time when no fork was open.
#[derive(Clone)]
struct Waypoint {
    machine: Machine<Vec<Frame>>,
    tokens: usize,
    /// The end of the lookahead that has led to it. A shorter match may have gone another way.
    horizon: usize,
}

/// Plays the match to `builder`, and returns the end of its last token. `failure` gets the error of an action from it.
pub fn parse_prefix<E, B: Builder>(
    input: Input<'_>,
    start: u32,
    builder: &mut B,
    failure: impl FnOnce(&mut B) -> Option<(Span, At<E>)>,
) -> Result<usize, ParseError<E>> {
    let mut machine = Machine::new(start, Vec::new(), 0);
    follow_prefix(&mut machine, input, builder, &mut ()).map(|()| machine.end).map_err(|_| match failure(builder) {
        Some((span, error)) => action_error(input, span, error),
        None => machine.forks.error(input).unwrap_or_else(|| diagnose(input, start)),
    })
}

/// Does for the longest match what [`Machine::parse`] does for a whole text.
pub fn follow_prefix(
    machine: &mut Machine<Vec<Frame>>,
    input: Input<'_>,
    builder: &mut impl Builder,
    observer: &mut impl Recorder,
) -> Result<(), Stop> {
    let (tokens, mut route) = find(input, machine)?;
    let (scanner, mut checks) =
        (&mut Scanner { input, memo: &mut Memo::new() }, Checks::new(input.tables, machine.state));
    let mut recorder = ((Log::new(0), &mut checks), observer);
    for _ in 0..tokens {
        machine.run(scanner, &mut recorder, |_, _| true)?;
        recorder.0.0.play(builder, &mut machine.frames)?;
    }
    let tokens = route.take_tokens();
    machine.forks = route;
    for token in tokens {
        machine.read(scanner, &mut recorder, token)?;
        recorder.0.0.play(builder, &mut machine.frames)?;
    }
    Ok(())
}

/// How many tokens the parser can read as usual, and the route of the match from there on.
fn find(input: Input<'_>, parser: &mut Machine<Vec<Frame>>) -> Result<(usize, Forks), Stop> {
    let (scanner, mut machine) = (&mut Scanner { input, memo: &mut Memo::new() }, parser.clone());
    let (first, lookahead) = (
        Waypoint { machine: machine.clone(), tokens: 0, horizon: 0 },
        input.tables.setting(Setting::Lookahead) as usize,
    );
    let (mut tokens, mut earlier, mut later) = (0, first.clone(), first.clone());
    let outcome = machine.run(scanner, &mut Checks::new(input.tables, parser.state), |machine, _| {
        tokens += 1;
        let since = tokens - later.tokens;
        if since == lookahead && later.tokens > 0 {
            later.horizon = machine.end;
        } else if since >= (lookahead + COPY_INTERVAL).max(machine.frames.len())
            && !machine.forks.has_read_past(machine.end)
        {
            machine.forks.forget_route();
            earlier =
                core::mem::replace(&mut later, Waypoint { machine: machine.clone(), tokens, horizon: usize::MAX });
        }
        false
    });
    if let Err(stop @ Stop::Loop(_)) = outcome {
        return Err(stop);
    }
    for from in [Some(&earlier), (earlier.tokens > 0).then_some(&first)].into_iter().flatten() {
        match longest_match(scanner, from.machine.standing()) {
            (route, Ok(Some(length))) if length >= from.horizon => return Ok((from.tokens, route)),
            (failure, Err(stop)) => {
                parser.forks = failure;
                return Err(stop);
            }
            _ => {}
        }
    }
    Err(Stop::Syntax)
}
