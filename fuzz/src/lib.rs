//! What the targets share. docs/fuzzing.md says how to run them.

pub mod words;

use rcfg_core::load::{Error, Parser, Start, Tree};

/// How many texts an input may bring, and how many more are grown from error messages.
const TEXTS: usize = 12;

/// An input is a file, and then some texts to parse, each after a null byte.
pub fn file_and_texts(input: &[u8]) -> Option<(&str, Vec<Vec<u8>>)> {
    let mut parts = input.split(|&byte| byte == 0);
    let file = str::from_utf8(parts.next()?).ok()?;
    Some((file, parts.take(TEXTS).map(<[u8]>::to_vec).collect()))
}

/// Texts that get far into the grammar: each is the one before with a literal that the parser expected.
pub fn grown_texts(start: Start<'_>, mut choice: usize) -> Vec<Vec<u8>> {
    let longer = |text: &Vec<u8>| {
        let Err(Error::Refused(error)) = start.parse(text) else { return None };
        let literals = error.expected().iter().filter_map(|name| name.strip_prefix('"')?.strip_suffix('"'));
        let literals: Vec<&str> = literals.chain(["a", "1", " "]).collect();
        choice = choice.wrapping_mul(31).wrapping_add(7) % 1009;
        Some([text.get(..error.offset())?, literals[choice % literals.len()].as_bytes()].concat())
    };
    std::iter::successors(Some(Vec::new()), longer).take(TEXTS).collect()
}

/// All that a parse shows its caller.
pub fn outcome(parsed: Result<Tree<'_>, Error>) -> Result<String, String> {
    parsed.map(|tree| format!("{tree:?} {:?}", tree.right_parse())).map_err(|error| error.to_string())
}

/// The parser that `parser`'s own tables give.
pub fn reloaded(parser: &Parser) -> Parser {
    let tables = parser.to_tables();
    Parser::from_tables(&tables).unwrap_or_else(|error| panic!("{error}\n{tables}"))
}
