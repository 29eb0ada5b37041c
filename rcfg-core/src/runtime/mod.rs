//! What runs when a text is parsed: the table interpreter, and the errors it makes. It needs only `alloc`.
//!
//! A generated parser is code, and comes here for what is rare: lookahead of several tokens, noncanonical
//! lookahead, forks, recovery, and working out what an error is.

mod applications;
mod at;
mod clues;
mod cold_states;
mod depth;
mod error;
mod failure;
mod fork;
mod found;
mod frames;
mod keywords;
mod locator;
mod log;
mod loops;
mod machine;
mod memo;
#[cfg(feature = "miette")]
mod miette;
mod misfit;
mod observe;
mod probe;
mod recover;
mod recovered;
#[cfg(feature = "render")]
mod render;
mod scanner;
mod skip;
mod span;
mod steps;
mod tables;

pub use applications::*;
pub use at::{ActionError, At, at};
pub use clues::{Answers, BlockEdge, GapClues, Indentation, LINE_BREAKS, WHEN, clue};
pub use cold_states::{Upcoming, cold};
pub use depth::{measures_too_deep, recursion};
pub use error::{BoxedError, Edit, ErrorKind, ParseError};
pub use failure::{action_error, diagnose};
pub use fork::{Forks, Standing};
pub use frames::{Frame, Frames, Marks, Restack, copy_origins, depth};
pub use keywords::Keywords;
pub use log::{Abort, Builder, Log};
pub use machine::{Machine, Stop, catch_up, decide, interpret};
pub use memo::Memo;
pub use observe::{NextMove, Recorder};
pub use recover::RecoveryGuide;
pub use recovered::{FailedReduction, Recovered, first_error, interpret_recovering};
pub use scanner::{Input, Scanned, Scanner};
pub use span::Span;
#[cfg(feature = "count-steps")]
pub use steps::steps_of;
pub use tables::{Column, PackedAction, Passage, Setting, Tables, flag};

/// The lexeme at the end of the input.
pub const END: u32 = 0;
/// The lexeme of `recover`, which no text is.
pub const RECOVER: u32 = 1;
/// The lexeme after a layout piece that has its own parser, whatever the text there.
pub const STOP: u32 = 2;
