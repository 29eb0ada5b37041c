//! Makes a doc test of every Rust snippet in the manual.

macro_rules! pages {
    ($($name:ident: $file:literal,)*) => {
        $(#[doc = include_str!(concat!("../docs/", $file))] mod $name {})*
    };
}

pages! {
    applications: "applications.md",
    architecture: "architecture.md",
    coming_from: "coming-from.md",
    command: "command.md",
    conflicts: "conflicts.md",
    forks: "forks.md",
    errors: "errors.md",
    language: "language.md",
    recipes: "recipes.md",
    tables: "tables.md",
    tutorial: "tutorial.md",
}
