//! The dependency is called `parsers` here, and nothing is called `rcfg`.

parsers::rcfg! {
    grammar Places;
    pub Place: parsers::Span = "." "x" @span;
}

#[parsers::grammar(pub Tally, crate = parsers)]
mod tally {
    #[rule(pub Marks = <"|"*>)]
    fn count(marks: &str) -> usize {
        marks.len()
    }
}

fn main() -> Result<(), parsers::ParseError> {
    assert_eq!(Places::parse_place(".x")?.range(), 0..2);
    assert_eq!(tally::Tally::parse_marks("|||")?, 3);
    Ok(())
}
