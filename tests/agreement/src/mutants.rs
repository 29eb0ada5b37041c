//! The example grammars, each time with one restriction, attribute or precedence mark taken out.

use std::path::Path;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use rcfg_core::compile::compile;
use rcfg_core::diagnostic::Diagnostic;

/// The examples whose grammars take seconds to build.
pub const LARGE_EXAMPLES: [&str; 4] = ["c", "java", "javascript", "python"];

/// The name and the first grammar of each example that calls `rcfg!`, with what it includes written out.
pub fn examples() -> Vec<(String, TokenStream)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries = std::fs::read_dir(root.join("examples"))
        .expect("the examples are there")
        .map(|entry| entry.expect("it is readable").path());
    let mut found: Vec<_> = entries
        .filter_map(|path| {
            let file = if path.is_dir() { path.join("grammar.rs") } else { path.clone() };
            let tokens: Vec<TokenTree> =
                std::fs::read_to_string(file).ok()?.parse::<TokenStream>().ok()?.into_iter().collect();
            let body = tokens.windows(3).find_map(|call| match call {
                [TokenTree::Ident(name), bang, TokenTree::Group(body)] if name == "rcfg" && is(bang, '!') => {
                    Some(body.stream())
                }
                _ => None,
            })?;
            Some((path.file_stem()?.to_string_lossy().into_owned(), with_includes(body, &root)))
        })
        .collect();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found
}

fn with_includes(grammar: TokenStream, folder: &Path) -> TokenStream {
    let tokens: Vec<TokenTree> = grammar.into_iter().collect();
    let written_out = |statement: &[TokenTree]| match statement {
        [TokenTree::Ident(word), TokenTree::Literal(name), _] if word == "include" => {
            let text = std::fs::read_to_string(folder.join(name.to_string().trim_matches('"')));
            text.expect("the file is there").parse().expect("it is made of Rust tokens")
        }
        _ => statement.iter().cloned().collect::<TokenStream>(),
    };
    tokens.split_inclusive(|token| is(token, ';')).flat_map(written_out).collect()
}

pub struct Mutant {
    pub grammar: TokenStream,
    /// What was taken out, and from where.
    pub removed: String,
    /// The rules and literals that it was about. For a precedence, the alternative.
    pub subjects: Vec<String>,
}

impl Mutant {
    /// Whether the first of `errors` names what the removed part was about.
    pub fn is_explained_by(&self, errors: &[Diagnostic]) -> bool {
        let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let Some(error) = errors.first().map(|error| words(&error.to_string())) else { return false };
        self.subjects.iter().any(|subject| match subject.strip_prefix('#') {
            Some(_) => error.contains(&subject.replace(' ', "")),
            // By itself, in a suggested restriction, or in a suggested precedence.
            None => {
                [format!("`{subject}`"), format!("`{subject} -/- ")].iter().any(|named| error.contains(named))
                    || error.ends_with(&format!(")] {}", words(subject)))
            }
        })
    }

    pub fn errors(&self) -> Vec<Diagnostic> {
        errors(self.grammar.clone())
    }
}

pub fn errors(grammar: TokenStream) -> Vec<Diagnostic> {
    compile(grammar, Path::new(".")).diagnostics.into_iter().filter(Diagnostic::is_error).collect()
}

fn is(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn joined(tokens: &[TokenTree]) -> String {
    tokens.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

/// The name of the attribute that `tokens` begin with.
fn attribute(tokens: &[TokenTree]) -> Option<String> {
    match tokens {
        [hash, TokenTree::Group(group), ..] if is(hash, '#') && group.delimiter() == Delimiter::Bracket => {
            group.stream().into_iter().next().map(|name| name.to_string())
        }
        _ => None,
    }
}

/// Its tokens after any attributes and `pub`.
fn head(mut statement: &[TokenTree]) -> &[TokenTree] {
    while attribute(statement).is_some() {
        statement = &statement[2..];
    }
    &statement[usize::from(statement[0].to_string() == "pub")..]
}

/// `tokens` without each of their attributes in turn, with that attribute and what comes after it.
fn without_attributes(tokens: &[TokenTree]) -> impl Iterator<Item = (Vec<TokenTree>, String, &[TokenTree])> {
    let places = (0..tokens.len()).filter(|&at| attribute(&tokens[at..]).is_some_and(|name| name != "doc"));
    places.map(|at| ([&tokens[..at], &tokens[at + 2..]].concat(), format!("#{}", tokens[at + 1]), head(&tokens[at..])))
}

pub fn mutants(grammar: &TokenStream) -> Vec<Mutant> {
    let tokens: Vec<TokenTree> = grammar.clone().into_iter().collect();
    let statements: Vec<&[TokenTree]> = tokens.split_inclusive(|token| is(token, ';')).collect();
    let mut mutants = Vec::new();
    for (index, &statement) in statements.iter().enumerate() {
        let mut add = |changed: &[TokenTree], removed, subjects| {
            let parts =
                statements[..index].iter().copied().chain([changed]).chain(statements[index + 1..].iter().copied());
            mutants.push(Mutant { grammar: parts.flatten().cloned().collect(), removed, subjects });
        };
        let own = head(statement);
        let first_sign = own.iter().position(|token| matches!(token, TokenTree::Punct(_))).unwrap_or(0);
        if is(&own[first_sign], '-') || is(&own[first_sign], '#') {
            add(&[], joined(own), own[..first_sign].iter().map(ToString::to_string).collect());
            continue;
        }
        for (changed, attribute, _) in without_attributes(statement) {
            // A setting is about no rule, so the error must name the setting.
            let subject = if own[0].to_string() == "grammar" { attribute.clone() } else { own[0].to_string() };
            add(&changed, format!("{attribute} of {}", own[0]), vec![subject]);
        }
        if let [before @ .., equals, TokenTree::Group(braces), end] = statement
            && is(equals, '=')
            && braces.delimiter() == Delimiter::Brace
        {
            let inside: Vec<TokenTree> = braces.stream().into_iter().collect();
            for (changed, attribute, after) in without_attributes(&inside) {
                let length = after.iter().position(|token| is(token, '=') || is(token, ',')).unwrap_or(after.len());
                let braces = Group::new(Delimiter::Brace, changed.into_iter().collect()).into();
                let alternative = joined(&after[..length]);
                add(
                    &[before, &[equals.clone(), braces, end.clone()]].concat(),
                    format!("{attribute} of {alternative}"),
                    vec![alternative],
                );
            }
        }
    }
    mutants
}
