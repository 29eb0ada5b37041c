//! Seeded grammars over a tiny alphabet, and the texts to try them on.

mod builder;
mod constructs;
mod declarations;
mod elements;
mod gaps;
mod lines;
mod nests;
mod phrases;
mod rng;
mod texts;

use self::builder::Builder;
pub use self::constructs::{Construct, rewritten};
pub use self::nests::nests;
use self::phrases::Palette;
pub(crate) use self::rng::Rng;
pub use self::texts::texts;
use crate::check::check;
use crate::model::Grammar;

/// What a grammar is made to exercise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// BNF with empty rules.
    Plain,
    /// BNF that tends to need more than LALR(1).
    Lookahead,
    /// Regular right parts.
    Regular,
    /// Long and overlapping tokens.
    Tokens,
    Layout,
    Exclusion,
    Adjacency,
    Longest,
    Word,
    Precedence,
    Mixed,
}

impl Profile {
    pub const ALL: [Self; 11] = [
        Self::Plain,
        Self::Lookahead,
        Self::Regular,
        Self::Tokens,
        Self::Layout,
        Self::Exclusion,
        Self::Adjacency,
        Self::Longest,
        Self::Word,
        Self::Precedence,
        Self::Mixed,
    ];

    pub fn of(seed: u64) -> Self {
        Self::ALL[(seed % Self::ALL.len() as u64) as usize]
    }
}

/// A grammar of the seed's profile that passes [`check`]. It may be ambiguous.
pub fn grammar(seed: u64) -> Grammar {
    let mut rng = Rng::new(seed);
    loop {
        let grammar = draft(&mut rng, Profile::of(seed));
        if check(&grammar).is_ok() {
            return grammar;
        }
    }
}

fn draft(rng: &mut Rng, profile: Profile) -> Grammar {
    let mut builder = Builder::new(rng);
    match profile {
        Profile::Plain => builder.phrases(Palette::PLAIN),
        Profile::Lookahead => builder.far_decision(),
        Profile::Regular => builder.phrases(Palette::REGULAR),
        Profile::Tokens | Profile::Longest | Profile::Word => builder.phrases(Palette::LEXICAL),
        Profile::Precedence => builder.operators(),
        Profile::Layout | Profile::Exclusion | Profile::Adjacency | Profile::Mixed => match builder.rng.below(12) {
            0..3 => builder.phrases(Palette::PLAIN),
            3 => builder.far_decision(),
            4..6 => builder.phrases(Palette::REGULAR),
            6..8 if profile == Profile::Mixed => builder.operators(),
            _ => builder.phrases(Palette::LEXICAL),
        },
    }
    let layout_chance = match profile {
        Profile::Plain | Profile::Lookahead | Profile::Regular | Profile::Tokens => 0,
        Profile::Exclusion | Profile::Precedence => 25,
        Profile::Adjacency | Profile::Longest | Profile::Mixed => 50,
        Profile::Word => 85,
        Profile::Layout => 100,
    };
    let wants = |rng: &mut Rng, own, chance| profile == own || profile == Profile::Mixed && rng.percent(chance);
    if wants(builder.rng, Profile::Word, 25) {
        builder.word();
    }
    if builder.rng.percent(layout_chance) {
        builder.layout();
        if wants(builder.rng, Profile::Layout, 50) || builder.rng.percent(25) {
            builder.spacing();
        }
    }
    if wants(builder.rng, Profile::Longest, 40) {
        builder.longest();
    }
    if wants(builder.rng, Profile::Exclusion, 40) {
        builder.exclusions();
    }
    if wants(builder.rng, Profile::Adjacency, 50) {
        builder.adjacencies();
    }
    builder.finish(if matches!(profile, Profile::Plain | Profile::Lookahead) { 0 } else { 8 })
}
