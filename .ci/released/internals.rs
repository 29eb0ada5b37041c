//! Stands in for `rcfg_core` in the release's tests/cases.
//!
//! Those tests ask which grammars compile and what their parsers accept, but they ask it of hidden items, which are
//! free to change. Here the same items answer through the public `load::Parser`.

pub mod compile {
    use std::path::Path;

    use rcfg_core::load;

    pub struct Compiled {
        pub parser: Option<Parser>,
        pub diagnostics: Vec<String>,
    }

    pub struct Parser {
        pub program: Program,
    }

    pub struct Program(load::Parser);

    pub struct Packed;

    pub fn compile(grammar: String, _folder: &Path) -> Compiled {
        match load::Parser::from_grammar(&grammar) {
            Ok(parser) => Compiled { parser: Some(Parser { program: Program(parser) }), diagnostics: Vec::new() },
            Err(error) => Compiled { parser: None, diagnostics: error.messages().to_vec() },
        }
    }

    impl Program {
        pub fn pack(&self) -> Packed {
            Packed
        }

        pub fn parse(&self, _: &Packed, start: usize, input: &[u8]) -> Result<load::Tree<'_>, load::Error> {
            self.0.starts().nth(start).expect("the grammar has that many `pub` rules").parse(input)
        }
    }
}
