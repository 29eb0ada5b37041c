//! What a grammar can give beside the value of a whole text: a prefix, records from a stream, completion, and a
//! lossless tree with repairs. A grammar that asks for any of these has canonical tables, with the columns of forks.

mod completion;
mod gaps;
mod prefix;
mod records;
mod repair;
mod text;
mod tree;

pub use completion::{Expected, Offer, Suggestion, complete};
pub use gaps::GapCutter;
pub use prefix::{follow_prefix, parse_prefix};
pub use records::{Outlook, Record, Records};
pub use repair::shortest_ending;
pub use text::{AnyText, Language, Text};
pub use tree::{Entry, Grow, LosslessBuilder, Making, Passes, RawTree, Shaping, grow_by_tables, kind, tree};
