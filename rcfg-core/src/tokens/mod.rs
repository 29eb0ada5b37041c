//! Tokens as finite automata.
//!
//! A [`Pattern`] is a deterministic automaton over *letters*, the classes of characters that the grammar
//! never tells apart. It accepts under a [`Condition`] on the text that follows, which is how `#[longest]`,
//! keywords and text restrictions stay exact; exclusion is difference. The [`Lexicon`] runs all the tokens
//! together and splits their texts into disjoint *lexemes*.

mod alphabet;
mod bans;
mod condition;
mod lexicon;
mod looks;
mod pattern;
mod phrases;
mod pieces;
mod reader;
mod subsets;

pub use alphabet::{Alphabet, Letter};
pub use bans::{Ban, BanIndex, Borders, Sign};
pub use condition::Condition;
pub use lexicon::{Guard, GuardId, Lexeme, Lexicon, ScanId, ScanState, Verdict};
pub use looks::Sight;
pub use pattern::{Accept, Automata, Pattern, TooLarge};
pub use pieces::{PieceKind, WrittenPiece};
pub use reader::{Mode, TokenReader, hidden_piece};
