#[path = "../../../examples/pascal/ast.rs"]
mod ast;
mod depth;
mod errors;
#[path = "../../../examples/pascal/grammar.rs"]
mod grammar;
mod tree;
