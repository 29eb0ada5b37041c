//! The sizes past which a grammar gets an error instead of a long build. docs/limits.md lists them.

/// Groups, regular parts and postfix operators inside one another, in one rule.
pub const NESTING: usize = 64;
/// Brackets inside one another in a text that rustc has not read. Rust's syntax is read by recursion.
pub const BRACKETS: usize = 128;
/// Rules inside one another in one token, or inlined into one alternative.
pub const RULE_DEPTH: usize = 64;
/// The largest count in `a{n}` and `a{m,n}`.
pub const REPETITION: u32 = 1_000;
/// Distinct uses of templates.
pub const TEMPLATE_USES: usize = 2_000;
/// Elements in one alternative or token, once counts, templates and inlined rules are written out.
pub const ELEMENTS: usize = 20_000;
/// The same, counting also groups, operators and what matches no text.
pub const PARTS: usize = 10 * ELEMENTS;
/// States of the automaton of one token.
pub const TOKEN_STATES: usize = 10_000;
/// States of the automaton of all tokens together.
pub const SCANNER_STATES: usize = 50_000;
/// Positions in all rules, once they are split by restrictions.
pub const POSITIONS: usize = 200_000;
/// Parts that one token is split into by what the layout after it is like.
pub const ANSWERS: usize = 64;
/// States of the parser.
pub const PARSER_STATES: usize = 20_000;
/// Unfinished alternatives, begun at different places, that one state can tell apart.
pub const ORIGINS: usize = 32;
/// Of those, how many may be at the same point of the same alternative.
pub const COPIES: usize = 4;
/// The largest `lookahead = k`.
pub const LOOKAHEAD: u8 = 6;
/// The tokens of lookahead that the default construction tries.
pub const DEFAULT_LOOKAHEAD: u8 = 3;
/// Entries that the search for longer lookaheads may visit in one automaton.
pub const PEEK_WORK: usize = 400_000;
/// Steps of construction after which a grammar is first searched for an ambiguous text: this many,
pub const PROBE: usize = 10_000;
/// and this many for each element of its rules.
pub const PROBE_PER_ELEMENT: usize = 25;
/// Steps of all the default's attempts together: this many,
pub const DEFAULT_WORK: usize = 1_000_000;
/// and this many for each element of the grammar.
pub const DEFAULT_WORK_PER_ELEMENT: usize = 5_000;
/// Steps that the attempts after the first share: this many,
pub const FALLBACK_WORK: usize = 80_000;
/// and this many times those of the first attempt,
pub const FALLBACK_FACTOR: usize = 2;
/// or this many times while they only unfuse and inline for the first technique.
pub const MENDING_FACTOR: usize = 8;
/// Steps that each technique still has once those are spent, beyond those of the first attempt.
pub const FALLBACK_RESERVE: usize = 5_000;
/// The positions up to which that holds for every way to carry out restrictions, and after overlaps too.
pub const SMALL_GRAMMAR: usize = 250;
/// Steps of the search for an ambiguous text, before other constructions are tried.
pub const QUICK_SEARCH: usize = 300_000;
/// Steps of that search once they have all failed, and of the search for examples of other conflicts.
pub const FULL_SEARCH: usize = 600_000;
/// Steps of all the constructions that test suggested fixes.
pub const FIX_WORK: usize = 120_000;
/// Changes to the grammar that are tried, over all the errors, to find those worth suggesting.
pub const FIX_TRIALS: usize = 24;
/// Conflicts reported at once.
pub const CONFLICTS: usize = 8;
