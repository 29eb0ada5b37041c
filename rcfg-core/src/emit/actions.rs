//! One function for each alternative that makes a typed value. Only here is the user's code written, once,
//! with the types around it spelled out, so that rustc's errors point at it.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::hygiene::{protect, verbatim};
use super::returns::map_returned;
use super::types::{Parameter, Passing, Types, split};
use super::{name, number};
use crate::compile::Compiled;
use crate::grammar::{ActionCode, AlternativeRef, Grammar, Outcome, Role, RuleId, Yields};
use crate::support::Id;
use crate::syntax::tokens::{any_token, is_sign, is_word};

fn function_name(at: AlternativeRef) -> Ident {
    name("__rcfg_action_", format_args!("{}_{}", at.rule.index(), at.index))
}

/// Whether the alternative has such a function.
pub(super) fn has_function(grammar: &Grammar, at: AlternativeRef) -> bool {
    let yields = &grammar.rules[at.rule].yields;
    matches!(yields, Yields::Value(_)) || *yields == Yields::Nothing && grammar.alternative(at).action.is_some()
}

pub(super) fn is_fallible(grammar: &Grammar, at: AlternativeRef) -> bool {
    grammar.alternative(at).action.is_some_and(|action| action.outcome == Outcome::Result)
}

/// A call from a method of the value stacks. If it fails, it notes the error at `span` and returns `None`.
pub(super) fn call(
    grammar: &Grammar,
    types: &Types<'_>,
    at: AlternativeRef,
    arguments: &[TokenStream],
    span: &TokenStream,
) -> TokenStream {
    let (function, turbofish) = (function_name(types.owner_of_function(at)), types.turbofish());
    let parameters = (0..types.parameters.len()).map(|index| passed(types, &quote!(self), index));
    let call = quote!(#function #turbofish(#(#arguments,)* #(#parameters),*));
    if !is_fallible(grammar, at) {
        return call;
    }
    quote! {
        match #call {
            __rcfg::Ok(value) => value,
            __rcfg::Err(error) => {
                __rcfg::fail(&mut self.failure, #span, error);
                return __rcfg::None;
            }
        }
    }
}

/// A parameter, which `holder` stores, as the function of an action or of a `#[when]` takes it.
pub(super) fn passed(types: &Types<'_>, holder: &TokenStream, index: usize) -> TokenStream {
    let field = name("parameter", index);
    match types.parameters[index].passing {
        Passing::Copied => quote!(#holder.#field),
        Passing::Reborrowed => quote!(&mut *#holder.#field),
        Passing::Lent => quote!(&mut #holder.#field),
    }
}

pub(super) fn actions(compiled: &Compiled, types: &Types<'_>) -> TokenStream {
    let grammar = &compiled.grammar;
    let mut items = scan_functions(compiled, types);
    items.extend([super::whens::functions(compiled, types), super::skips::functions(compiled, types)]);
    for (rule, own) in grammar.rules.iter() {
        for (index, alternative) in own.alternatives.iter().enumerate() {
            let at = AlternativeRef { rule, index };
            // An alternative with an error of its own, or with a rule of unknown type, would only add more.
            let mut is_known = !compiled.misfits.contains(&alternative.body.place);
            let has_type =
                |used: RuleId| grammar.rules[used].role != Role::Broken || grammar.rules[used].yields != Yields::Text;
            alternative.body.walk(&mut |expr| is_known &= expr.rule().is_none_or(has_type));
            is_known &= alternative.action.is_none_or(|action| !compiled.source.unfinished.contains(&action.code));
            if has_function(grammar, at) && is_known && types.owner_of_function(at) == at {
                items.extend(function(compiled, types, at));
            }
        }
    }
    items
}

fn function(compiled: &Compiled, types: &Types<'_>, at: AlternativeRef) -> TokenStream {
    let (grammar, source) = (&compiled.grammar, &compiled.source);
    let alternative = grammar.alternative(at);
    let place = alternative.action.map_or(alternative.body.place, |action| action.place);
    // Errors point at the user's tokens, while lints know the code for a macro's.
    let span = Span::mixed_site().located_at(source.places[place].first);
    let arguments: Vec<TokenStream> =
        grammar.arguments(&alternative.body).iter().map(|argument| types.tokens(argument)).collect();
    let values: Vec<Ident> = (0..arguments.len()).map(|index| Ident::new(&format!("value{index}"), span)).collect();
    let (result, error) = (types.result(&grammar.rules[at.rule].yields), &types.error);

    let body = match alternative.action {
        None if values.len() == 1 => quote!(#(#values)*),
        None => quote_spanned!(span=> (#(#values),*)),
        Some(ActionCode { code, outcome, arity, .. }) => {
            let action = ActionBody { code: &source.code[code], result: &result, error, span };
            // A closure that is still being typed has no arity, and an editor needs the same code around it.
            let first = action.code.clone().into_iter().next();
            let is_closure = arity.is_some() || is_sign(first.as_ref(), '|') || is_word(first.as_ref(), "move");
            match outcome {
                _ if is_closure && !declares_result(action.code) => action.call(&values, outcome, Returns::Rules),
                _ if is_closure || !values.is_empty() => action.call(&values, outcome, Returns::Own),
                Outcome::Value => action.expression(),
                Outcome::Result => action.fallible_expression(),
            }
        }
    };
    let returned = if is_fallible(grammar, at) { quote!(__rcfg::Result<#result, __rcfg::At<#error>>) } else { result };

    let (parameters, body) = with_parameters(types, 0..types.parameters.len(), body, span);
    let (function, (generics, _, bounds)) = (function_name(at), split(&types.generics));
    quote! {
        #[inline]
        #[allow(dead_code, unused_braces, unused_lifetimes, single_use_lifetimes)]
        #[allow(clippy::extra_unused_lifetimes, clippy::extra_unused_type_parameters, clippy::elidable_lifetime_names, clippy::needless_lifetimes)]
        #[allow(clippy::too_many_arguments, clippy::type_complexity, clippy::unused_unit, clippy::let_unit_value, clippy::let_and_return)]
        #[allow(clippy::needless_pass_by_value, clippy::unnecessary_wraps, clippy::used_underscore_binding, clippy::used_underscore_items, clippy::ptr_arg)]
        fn #function #generics(#(#values: #arguments,)* #(#parameters),*) -> #returned #bounds {
            #body
        }
    }
}

/// How a function takes some of the grammar's parameters, and its `body` with those in scope.
pub(super) fn with_parameters(
    types: &Types<'_>,
    indices: impl Iterator<Item = usize>,
    mut body: TokenStream,
    span: Span,
) -> (Vec<TokenStream>, TokenStream) {
    let mut parameters = Vec::new();
    for index in indices {
        let Parameter { name: own, received, passing, .. } = &types.parameters[index];
        if *passing != Passing::Lent {
            parameters.push(quote!(#[allow(unused_variables)] #own: #received));
            continue;
        }
        let lender = Ident::new(&format!("lender{index}"), span);
        body = quote_spanned! {span=> {
            #[allow(unused_mut)]
            let mut #own = __rcfg::borrow(#lender);
            let result = #body;
            *#lender = __rcfg::Some(#own);
            result
        }};
        parameters.push(quote!(#lender: &mut __rcfg::Option<#received>));
    }
    (parameters, body)
}

/// Whose type a called action returns.
#[derive(Clone, Copy)]
enum Returns {
    /// The rule's, which rustc then knows inside a closure, as in a function's body.
    Rules,
    /// Its own, which may still coerce to the rule's.
    Own,
}

/// Whether a closure has `-> Type`.
fn declares_result(closure: &TokenStream) -> bool {
    match &Vec::from_iter(closure.clone())[..] {
        [TokenTree::Group(parenthesised)] => declares_result(&parenthesised.stream()),
        tokens => tokens.windows(2).any(|pair| is_sign(pair.first(), '-') && is_sign(pair.last(), '>')),
    }
}

/// The body of an action's function, and what it is written from.
#[derive(Clone, Copy)]
struct ActionBody<'a> {
    code: &'a TokenStream,
    /// The rule's type.
    result: &'a TokenStream,
    /// The grammar's error type.
    error: &'a TokenStream,
    span: Span,
}

impl ActionBody<'_> {
    /// A closure or a path, called with `values`.
    fn call(&self, values: &[Ident], outcome: Outcome, returns: Returns) -> TokenStream {
        let (Self { result, span, .. }, error) = (*self, self.usual_error());
        let code = verbatim(self.code);
        let generics: Vec<Ident> = (0..values.len()).map(|index| name("A", index)).collect();
        let (returned, value) = match outcome {
            Outcome::Value => (result.clone(), quote_spanned!(span=> result)),
            Outcome::Result => {
                let guess = self.leaves_early().then(
                    || quote_spanned!(span=> __rcfg::Guess::<#error, #error>::NEW.for_error_of(&result).settle();),
                );
                let converted = self.placed();
                (quote!(__rcfg::Result<#result, _>), quote!(#guess #converted))
            }
        };
        let turbofish = match returns {
            Returns::Rules => {
                let inferred = values.iter().map(|_| quote!(_));
                Some(quote!(::<#(#inferred,)* #returned>))
            }
            Returns::Own => None,
        };
        // The arguments come first, so that rustc knows their types when it reaches a closure.
        quote_spanned! {span=> {
            #[inline(always)]
            #[allow(clippy::inline_always, clippy::too_many_arguments)]
            fn __rcfg_call<#(#generics,)* R>(#(#values: #generics,)* action: impl __rcfg::FnOnce(#(#generics),*) -> R) -> R {
                action(#(#values),*)
            }
            let result: #returned = __rcfg_call #turbofish(#(#values,)* #code);
            #value
        }}
    }

    /// An expression. It becomes a closure, so that `return` and `?` leave the action and skip nothing after it.
    fn expression(&self) -> TokenStream {
        let (result, code) = (self.result, verbatim(self.code));
        quote_spanned!(self.span=> __rcfg::evaluate(|| -> #result { (#code) }))
    }

    /// The same after `=>?`, where each way out may have an error of another type. All are converted to the error
    /// of the closure. That is an `At` if it can be. Otherwise it is the grammar's, unless a `return` that a macro
    /// hides has given it another.
    fn fallible_expression(&self) -> TokenStream {
        let (Self { result, span, error: own, .. }, placed) = (*self, self.placed());
        let guess = self
            .leaves_early()
            .then(|| quote_spanned!(span=> __rcfg::Guess::<#own, #own>::NEW.for_error_of(&result).settle();));
        let (error, converted) = if self.names_a_place() || self.shows_every_exit() {
            (quote!(__rcfg::At<#own>), self.placed())
        } else {
            (own.clone(), quote_spanned!(span=> __rcfg::Result::map_err(result, __rcfg::Into::into)))
        };
        let exit = |value: TokenStream| {
            let value = verbatim(value);
            quote_spanned! {span=> {
                let result: __rcfg::Result<#result, _> = #value;
                #[allow(unreachable_code)]
                { exits.settle(); #guess #converted }
            }}
        };
        let body = exit(map_returned(self.code.clone(), &|value| protect(exit(value))));
        quote_spanned! {span=> {
            let exits = __rcfg::Guess::<_, #error>::NEW;
            let result = exits.evaluate(|| -> __rcfg::Result<#result, _> #body);
            #placed
        }}
    }

    fn placed(&self) -> TokenStream {
        quote_spanned!(self.span=> __rcfg::Result::map_err(result, __rcfg::ActionError::placed))
    }

    /// What `?` converts to, if nothing else says.
    fn usual_error(&self) -> TokenStream {
        let error = self.error;
        if self.names_a_place() { quote!(__rcfg::At<#error>) } else { error.clone() }
    }

    fn names_a_place(&self) -> bool {
        self.code.to_string().replace(char::is_whitespace, "").contains("rcfg::at(")
    }

    /// Whether no `?` and no macro can leave the code, with an error that is converted in another way.
    fn shows_every_exit(&self) -> bool {
        const STAYING: [&str; 3] = ["format", "matches", "vec"];

        fn may_leave(code: TokenStream) -> bool {
            let tokens = Vec::from_iter(code);
            let calls_macro = |three: &[TokenTree]| {
                let [TokenTree::Ident(name), sign, TokenTree::Group(inside)] = three else { return false };
                let returns = || any_token(inside.stream(), &|token| is_word(Some(token), "return"));
                is_sign(Some(sign), '!') && (STAYING.iter().all(|known| name != known) || returns())
            };
            tokens.windows(3).any(calls_macro)
                || tokens.iter().any(|token| match token {
                    TokenTree::Group(group) => may_leave(group.stream()),
                    other => is_sign(Some(other), '?'),
                })
        }
        !may_leave(self.code.clone())
    }

    /// Whether the code holds `?` or `return`. Only then is its error guessed, since a guess comes before rustc's
    /// own defaults, and so would be wrong for `u8::try_from(300)`.
    fn leaves_early(&self) -> bool {
        any_token(self.code.clone(), &|token| is_sign(Some(token), '?') || is_word(Some(token), "return"))
    }
}

fn scan_functions(compiled: &Compiled, types: &Types<'_>) -> TokenStream {
    let mut functions: Vec<_> = compiled.grammar.rules.values().filter_map(|rule| rule.attributes.scan).collect();
    functions.sort_unstable();
    functions.dedup();
    let unsized_text = types.unsized_text();
    let arms = functions.iter().map(|&code| {
        let (index, path) = (number(code.0), verbatim(&compiled.source.code[code]));
        quote!(#index => __rcfg::scan::<#unsized_text>(input, opener, #path),)
    });
    let text = types.text();
    quote! {
        #[allow(dead_code, clippy::all, clippy::pedantic, clippy::nursery)]
        fn __rcfg_scan<'input>(input: #text, function: u32, opener: __rcfg::Span) -> __rcfg::Option<usize> {
            match function {
                #(#arms)*
                _ => __rcfg::None,
            }
        }
    }
}
