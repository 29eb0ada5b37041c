//! Gathers the alternatives of each rule, from functions and from `rules!`, as statements that the reader joins.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Attribute, Ident, Token, Visibility};

use super::functions::{self, Function};
use crate::grammar::Outcome;
use crate::support::Set;
use crate::syntax::conditions::Conditions;

/// `#[attribute] pub Name(X): Type = body`
struct Definition {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    parameters: Vec<Ident>,
    written: Option<syn::Type>,
    body: Vec<TokenTree>,
}

/// What one statement of `rules!`, or one attribute of a function, adds to a rule.
struct Contribution {
    definition: Definition,
    /// The precedence marks before it, which hold for its own alternatives only.
    marks: Vec<Attribute>,
    /// As they would stand in braces, each followed by a comma.
    alternatives: TokenStream,
    /// The type that its function gives, if it has one.
    returned: Option<syn::Result<TokenStream>>,
}

/// The statements of a module in order, each with its `;`, and the parts that they and its functions define.
#[derive(Default)]
pub(super) struct Definitions(Vec<(TokenStream, Option<Contribution>)>);

fn is(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

impl Definition {
    fn take_marks(&mut self) -> Vec<Attribute> {
        let is_mark = |attribute: &Attribute| {
            ["left", "right", "nonassoc", "prefer", "prec"].iter().any(|name| attribute.path().is_ident(name))
        };
        self.attributes.extract_if(.., |attribute| is_mark(attribute)).collect()
    }
}

fn definition(input: ParseStream<'_>) -> syn::Result<Definition> {
    let expected = |_| input.error("expected a rule's name, `=` and what it matches: `#[rule(Sum = Sum \"+\" Term)]`");
    let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
    let name = input.call(Ident::parse_any).map_err(expected)?;
    let mut parameters = Vec::new();
    if input.peek(syn::token::Paren) {
        let inside;
        syn::parenthesized!(inside in input);
        parameters.extend(inside.parse_terminated(Ident::parse_any, Token![,])?);
    }
    let written = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
    input.parse::<Token![=]>().map_err(expected)?;
    let body = input.parse::<TokenStream>()?.into_iter().collect();
    Ok(Definition { attributes, visibility, name, parameters, written, body })
}

impl Definitions {
    pub(super) fn add_statements(
        &mut self,
        tokens: TokenStream,
        conditions: &mut Conditions,
        errors: &mut Vec<syn::Error>,
    ) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for statement in tokens.split_inclusive(|token| is(token, ';')) {
            let Some((last, before)) = statement.split_last() else { continue };
            let inside = if is(last, ';') { before } else { statement };
            if !is(last, ';') {
                errors.push(syn::Error::new(last.span(), "expected `;` after this"));
            }
            let configured = conditions.statement(inside, false).map_err(|error| errors.push(error));
            let Ok(Some(inside)) = configured else { continue };
            let part = definition.parse2(quote!(#(#inside)*)).ok().map(|mut definition| {
                let mut list = match definition.body.as_slice() {
                    [TokenTree::Group(list)] if list.delimiter() == Delimiter::Brace => Vec::from_iter(list.stream()),
                    body => body.to_vec(),
                };
                list.pop_if(|token| is(token, ','));
                let marks = definition.take_marks();
                Contribution {
                    definition,
                    marks,
                    alternatives: quote_spanned!(last.span()=> #(#list)*,),
                    returned: None,
                }
            });
            self.0.push((quote_spanned!(last.span()=> #(#inside)*;), part));
        }
    }

    pub(super) fn add_function(
        &mut self,
        attribute: &Attribute,
        function: &Function<'_>,
        conditions: &mut Conditions,
    ) -> syn::Result<()> {
        let outcome = functions::outcome(attribute).unwrap_or(Outcome::Value);
        let mut definition = attribute.parse_args_with(definition)?;
        let Some(attributes) = conditions.apply(definition.attributes)? else { return Ok(()) };
        definition.attributes = attributes;
        if definition.name == "layout" {
            return Err(syn::Error::new(definition.name.span(), "layout has no action; define it in `rules! { ... }`"));
        }
        let marks = definition.take_marks();
        let (span, closure) = (attribute.bracket_token.span.close(), function.closure(&definition.parameters));
        let arrow = if outcome == Outcome::Result { quote_spanned!(span=> =>?) } else { quote_spanned!(span=> =>) };
        definition.body.pop_if(|token| is(token, ';'));
        let sequences = sequences(&definition.body)?;
        let alternatives = sequences.iter().map(|sequence| quote!(#(#sequence)* #arrow #closure,)).collect();
        let returned = Some(function.rule_type(outcome, &definition.parameters));
        self.0.push((TokenStream::new(), Some(Contribution { definition, marks, alternatives, returned })));
        Ok(())
    }

    /// The names of the rules that a function adds to.
    pub(super) fn with_functions(&self) -> Set<String> {
        let parts = self.0.iter().filter_map(|(_, part)| part.as_ref()).filter(|part| part.returned.is_some());
        parts.map(|part| part.definition.name.unraw().to_string()).collect()
    }

    /// The statements of the macro form, and the names of the rules whose type could not be found.
    pub(super) fn into_statements(self, errors: &mut Vec<syn::Error>) -> (TokenStream, Vec<String>) {
        let (mut statements, mut untyped) = (TokenStream::new(), Vec::new());
        for (statement, part) in &self.0 {
            let name = part.as_ref().map(|part| part.definition.name.unraw());
            let all = self.0.iter().filter_map(|(_, part)| part.as_ref());
            let parts: Vec<&Contribution> = all.filter(|other| Some(other.definition.name.unraw()) == name).collect();
            match part {
                Some(part) if parts.iter().any(|part| part.returned.is_some()) => {
                    if std::ptr::eq(part, parts[0]) {
                        errors.extend(parts.iter().filter_map(|other| agree(part, other).err()));
                        let written = no_stray_result(&parts)
                            .and_then(|()| rule_type(&parts))
                            .map_err(|error| errors.push(error))
                            .ok();
                        untyped.extend(name.filter(|_| written.is_none()).map(|name| name.to_string()));
                        statements.extend(merged(&parts, written));
                    }
                }
                _ => statements.extend(statement.clone()),
            }
        }
        (statements, untyped)
    }
}

/// Splits what a function's rule matches at each `|` that is outside `< >`.
fn sequences(body: &[TokenTree]) -> syn::Result<Vec<&[TokenTree]>> {
    let is_list =
        |token: &&TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    if let Some(token) = body.first().filter(is_list).or(body.iter().find(|token| is(token, ',') || is(token, ';'))) {
        let message = "part alternatives with `|`, or give the function one `#[rule]` for each";
        return Err(syn::Error::new(token.span(), message));
    }
    if let Some(pair) = body.windows(2).find(|pair| is(&pair[0], '=') && is(&pair[1], '>')) {
        return Err(syn::Error::new(pair[0].span(), "this rule takes no `=>`: the function below is its action"));
    }
    let is_stray =
        |token: &&TokenTree| matches!(token, TokenTree::Punct(punct) if !"?*+<>|@!&".contains(punct.as_char()));
    if let Some(token) = body.iter().find(is_stray) {
        return Err(syn::Error::new(token.span(), format!("unexpected `{token}`; a literal stands in quotes")));
    }
    let mut depth = 0;
    let is_bar = |token: &TokenTree| {
        depth += i32::from(is(token, '<')) - i32::from(is(token, '>'));
        depth == 0 && is(token, '|')
    };
    Ok(body.split(is_bar).collect())
}

fn agree(first: &Contribution, other: &Contribution) -> syn::Result<()> {
    let Definition { name, parameters, .. } = &first.definition;
    if other.definition.parameters == *parameters {
        return Ok(());
    }
    let list = parameters.iter().map(Ident::to_string).collect::<Vec<_>>().join(", ");
    let head = if list.is_empty() { name.to_string() } else { format!("{name}({list})") };
    Err(syn::Error::new(
        other.definition.name.span(),
        format!("this rule was begun as `{head}`; write it the same way here"),
    ))
}

/// Refuses a `#[rule]` that gives `Result<T, E>` where another part gives `T`. rustc would suggest `expect`.
fn no_stray_result(parts: &[&Contribution]) -> syn::Result<()> {
    let returned = parts.iter().filter_map(|part| syn::parse2::<syn::Type>(part.returned.clone()?.ok()?).ok());
    let types: Vec<_> = returned.chain(parts.iter().filter_map(|part| part.definition.written.clone())).collect();
    let spelling = |written: &syn::Type| written.to_token_stream().to_string();
    let is_stray = |whole: &&syn::Type| {
        functions::success_type(whole).is_some_and(|value| types.iter().any(|other| spelling(other) == spelling(value)))
    };
    match types.iter().find(is_stray) {
        Some(stray) => {
            Err(syn::Error::new(stray.span(), "a function that can fail takes `#[try_rule]`, not `#[rule]`"))
        }
        None => Ok(()),
    }
}

/// The type written in any part, or else that of the first function which gives one.
fn rule_type(parts: &[&Contribution]) -> syn::Result<TokenStream> {
    let mut written = parts.iter().filter_map(|part| part.definition.written.as_ref().map(ToTokens::to_token_stream));
    if let Some(first) = written.next() {
        return match written.find(|other| other.to_string() != first.to_string()) {
            Some(other) => Err(syn::Error::new(other.span(), "this rule already has another type")),
            None => Ok(first),
        };
    }
    let returned = parts.iter().filter_map(|part| part.returned.clone());
    returned.reduce(|first, next| first.or_else(|error| next.or(Err(error)))).unwrap_or_else(|| Ok(quote!(())))
}

/// A statement for each of `parts`. The first has the attributes of all, and is `pub` if any of them is.
fn merged(parts: &[&Contribution], written: Option<TokenStream>) -> TokenStream {
    let definitions = || parts.iter().map(|part| &part.definition);
    let mut seen = Set::default();
    let attributes = definitions()
        .flat_map(|definition| &definition.attributes)
        .filter(|attribute| attribute.path().is_ident("doc") || seen.insert(attribute.to_token_stream().to_string()));
    let visibility = definitions().map(|definition| &definition.visibility).min_by_key(|own| match own {
        Visibility::Public(_) => 0,
        Visibility::Inherited => 2,
        _ => 1,
    });
    let Definition { name, parameters, .. } = &parts[0].definition;
    let parameters = (!parameters.is_empty()).then(|| quote!((#(#parameters),*)));
    let span = Span::call_site().located_at(name.span());
    let written = written.map(|written| quote_spanned!(span=> : #written));
    let statement = |Contribution { marks, alternatives, .. }: &Contribution, head: TokenStream| quote_spanned!(span=> #(#marks)* #head #name #parameters #written = { #alternatives };);
    let first = statement(parts[0], quote!(#(#attributes)* #visibility));
    let others = parts[1..].iter().map(|part| statement(part, TokenStream::new()));
    quote!(#first #(#others)*)
}
