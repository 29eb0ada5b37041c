//! Prints what the included grammar makes of one text, to show whether a change to it caused a rebuild.

rcfg::rcfg! {
    grammar Included;
    include "answer.rcfg";
}

fn main() -> Result<(), rcfg::ParseError> {
    println!("{}", Included::parse_answer("?")?);
    Ok(())
}
