//! The grammars of the papers that rcfg is built on, with the papers' own figures. See `docs/papers.md`.

mod classes;
mod pascal;
mod salomon;
mod sassa_nakata;
mod soap;
mod support;
mod textbook;

#[path = "../../examples/pascal"]
mod example {
    pub mod ast;
    pub mod grammar;
}
