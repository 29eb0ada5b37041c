//! Writes the Rust that a grammar expands to.
//!
//! Each state becomes a function, and so does each goto and each scanner. They call one another where that
//! cannot recurse, and otherwise return the next state to a loop. Values live on one stack for each Rust type.
//! A broken grammar still gets its struct, its parse functions and its actions, so that the code around it
//! goes on compiling.

mod actions;
mod aspects;
mod builders;
mod cold;
mod flow;
mod forks;
mod frames;
mod guide;
mod heat;
mod hygiene;
mod interface;
mod lossless;
mod machine;
mod peeks;
mod recipe;
mod replay;
mod returns;
mod scans;
mod services;
mod skips;
mod stacks;
mod states;
mod tails;
mod traced;
mod types;
mod user_types;
mod whens;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::compile::Compiled;
use types::Types;

/// The items for a grammar. `runtime` is the path of the `rcfg` crate. Diagnostics are left to the caller.
pub fn emit(compiled: &Compiled, runtime: &TokenStream) -> TokenStream {
    let Some(header) = &compiled.source.header else { return TokenStream::new() };
    let types = Types::new(compiled, header, runtime);
    let actions = actions::actions(compiled, &types);
    let machine = compiled.parser.as_ref().map(|parser| machine::machine(compiled, parser, &types));
    let (declaration, functions) = interface::interface(compiled, header, &types);
    // Reading the files here makes Cargo rebuild when they change.
    let includes = compiled.source.includes.iter().filter_map(|include| include.path.to_str());
    let items = hygiene::protect(quote! {
        #(const _: &[u8] = __rcfg::include_bytes!(#includes);)*
        #actions
        #[allow(unused, deprecated, unreachable_code, unreachable_patterns, single_use_lifetimes, unused_lifetimes, unused_qualifications, unused_results)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        const _: () = {
            #machine
            #functions
        };
    });
    let (conditions, kinds) = (header.conditions(), lossless::kinds(compiled, header, runtime));
    quote! {
        #declaration
        #kinds
        #conditions
        const _: () = {
            #[allow(unused_imports)]
            use #runtime::__private as __rcfg;
            #items
        };
    }
}

/// A generated name with a number in it.
fn name(prefix: &str, number: impl std::fmt::Display) -> Ident {
    Ident::new(&format!("{prefix}{number}"), Span::call_site())
}

/// A number whose type is left to inference.
fn number(value: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

/// A pattern for ascending numbers.
fn any_of(values: impl IntoIterator<Item = u32>) -> TokenStream {
    let arms = ranges(values).into_iter().map(|(first, last)| {
        let (start, end) = (number(first), number(last));
        if first == last { quote!(#start) } else { quote!(#start..=#end) }
    });
    quote!(#(#arms)|*)
}

fn ranges(values: impl IntoIterator<Item = u32>) -> Vec<(u32, u32)> {
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    for value in values {
        match ranges.last_mut() {
            Some(range) if range.1 + 1 == value => range.1 = value,
            _ => ranges.push((value, value)),
        }
    }
    ranges
}

/// The keys of `pairs` with the same value, in the order in which the values first occur.
fn grouped<K, V: Clone + Eq + std::hash::Hash>(pairs: impl IntoIterator<Item = (K, V)>) -> Vec<(V, Vec<K>)> {
    let mut groups: Vec<(V, Vec<K>)> = Vec::new();
    let mut known = crate::support::Map::default();
    for (key, value) in pairs {
        let index = match groups.last() {
            Some(last) if last.0 == value => groups.len() - 1,
            _ => *known.entry(value.clone()).or_insert(groups.len()),
        };
        if index == groups.len() {
            groups.push((value, Vec::new()));
        }
        groups[index].1.push(key);
    }
    groups
}
