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
/// Named layouts in one grammar.
pub const LAYOUTS: usize = 6;
/// Rules with `#[when]` in one grammar.
pub const WHENS: usize = 4;
/// States of the parser.
pub const PARSER_STATES: usize = 20_000;
/// States of a parser that is all code, unless it sets `max_code`.
pub const STATES_AS_CODE: usize = 4_000;
/// The default of `max_code` for a larger one.
pub const CODE: usize = 4_000;
/// Unfinished alternatives, begun at different places, that one state can tell apart.
pub const ORIGINS: usize = 32;
/// Of those, how many may be at the same point of the same alternative.
pub const COPIES: usize = 4;
/// The largest `lookahead = k`.
pub const LOOKAHEAD: u8 = 6;
/// The tokens of lookahead that the default construction tries.
pub const DEFAULT_LOOKAHEAD: u8 = 3;
/// Steps of the search for longer lookaheads in one automaton.
pub const PEEK_WORK: usize = 200_000;
/// The peeks that may stand before the forks of one state. All states together may have that many more than one each.
pub const FORK_PEEKS: usize = 100;
/// The largest `max_fork_work`.
pub const FORK_WORK: u32 = 1_000_000;
/// More pairs of overlapping lexemes than this are likely to be a mistake, such as a missing `#[word]`.
pub const LIKELY_OVERLAPS: usize = 100;
/// Steps of the search for an ambiguous text, before other constructions are tried.
pub const QUICK_SEARCH: usize = 300_000;
/// Steps of that search once they have all failed, and of the search for examples of other conflicts.
pub const FULL_SEARCH: usize = 600_000;
/// Steps of all the constructions that test suggested fixes.
pub const FIX_WORK: usize = 120_000;
/// The most items of a grammar that is built again to see whether `#[prefer]` can be proved.
pub const REBUILT_ITEMS: usize = 500;
/// Steps of making an ambiguous text shorter.
pub const SHRINKING: usize = 60_000;
/// Conflicts that are looked into at once.
pub const CONFLICTS: usize = 8;
/// Errors that are reported for them.
pub const ERRORS: usize = 3;

/// How many changes are tried on a grammar with this many items, over all the errors, to find those worth suggesting.
pub fn fix_trials(items: usize) -> usize {
    (12_000 / items.max(1)).clamp(3, 24)
}

/// The steps of the search for a text that one of them would lose. A large grammar's texts are few and to the point, and its
/// editor has waited already.
pub fn vetting(items: usize) -> usize {
    (50_000_000 / items.max(1)).clamp(60_000, 500_000)
}

/// The steps of all constructions for a grammar with this many elements, unless it sets `max_work`. A few lines can
/// stand for a huge automaton, nearly always by mistake.
pub fn default_work(elements: usize) -> usize {
    2_000_000 + 10_000 * elements
}

/// The same for a named method.
pub const METHOD_WORK: usize = 20_000_000;

/// The steps that what is only worth a try may take, after `spent` on what had to be done.
pub fn allowance(spent: usize) -> usize {
    400_000 + 8 * spent
}

/// How many states a parser that forks anyway may grow to, so that it forks less often.
pub fn states_to_spare_forks(states: usize) -> usize {
    PARSER_STATES.min(500 + states + states / 2)
}

/// The different `cfg` predicates of a grammar. Each takes one more expansion, and rustc stops at 128.
pub const PREDICATES: usize = 100;
