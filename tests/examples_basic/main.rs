//! The `calc`, `json` and `pascal` examples: the values that they build, and what their users see.

mod calc;
mod files;
mod json;
mod pascal_depth;
mod pascal_errors;
mod pascal_tree;
mod run;

#[path = "../../examples/json/grammar.rs"]
mod json_grammar;

#[path = "../../examples/pascal"]
mod pascal {
    pub mod ast;
    pub mod grammar;
}
