//! One method for each form, which takes the values of a handle off the stacks and runs the action.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::machine::Emitter;
use super::recipe::{Container, Recipe, Use};
use super::stacks::{StackId, Stacks};
use super::types::Types;
use super::{actions, name, number};
use crate::flat::{Flat, Form, FormId, Keep, Provenance, Shape};
use crate::grammar::{AlternativeRef, Grammar, Service, Type, Unit, Yields};
use crate::support::{IdVec, Map};

/// Statements, and the values that they leave in variables.
#[derive(Default)]
pub(super) struct Code {
    pub(super) statements: TokenStream,
    pub(super) values: Vec<TokenStream>,
}

impl Code {
    pub(super) fn of(value: TokenStream) -> Self {
        Self { statements: TokenStream::new(), values: vec![value] }
    }

    pub(super) fn then(mut self, next: Self) -> Self {
        self.statements.extend(next.statements);
        self.values.extend(next.values);
        self
    }

    /// With several values made one tuple.
    pub(super) fn grouped(mut self) -> Self {
        if self.values.len() > 1 {
            let values = &self.values;
            self.values = vec![quote!((#(#values),*))];
        }
        self
    }

    pub(super) fn into_block(self) -> TokenStream {
        let Self { statements, values } = self.grouped();
        quote!({ #statements #(#values)* })
    }
}

/// Hands out names for variables.
#[derive(Default)]
pub(super) struct Variables(usize);

impl Variables {
    pub(super) fn fresh(&mut self) -> Ident {
        self.0 += 1;
        name("v", self.0)
    }

    /// Evaluates `expression` now.
    pub(super) fn bind(&mut self, expression: TokenStream) -> Code {
        let variable = self.fresh();
        Code { statements: quote!(let #variable = #expression;), values: vec![quote!(#variable)] }
    }
}

/// For each form, the first whose method would be the same. Large grammars have thousands with no action.
pub(super) fn first_alike(grammar: &Grammar, flat: &Flat, stacks: &Stacks, types: &Types<'_>) -> IdVec<FormId, FormId> {
    let mut first = Map::default();
    let alike = |(id, form): (FormId, &Form)| {
        let (Some(recipe), false) = (&stacks.recipes[id], form.origin == Provenance::Start) else { return id };
        let function = match form.origin {
            Provenance::Alternative(at) if actions::has_function(grammar, at) => Some(types.owner_of_function(at)),
            _ => None,
        };
        *first.entry((recipe, function, form.value.clone(), &stacks.tallies[id])).or_insert(id)
    };
    flat.forms.iter().map(alike).collect()
}

impl Emitter<'_> {
    /// Whether the form's method returns an `Option`, which is `None` once an action has failed.
    pub(super) fn can_fail(&self, form: FormId) -> bool {
        let form = &self.flat.forms[form];
        let fails = |at| actions::is_fallible(self.grammar, at);
        matches!(form.origin, Provenance::Alternative(at) if fails(at))
            || form.shape.any(&|shape| matches!(shape, Shape::Node { alternative, .. } if fails(*alternative)))
    }

    /// A call of the form's method on `values`. It needs `start`, and `marks` unless the form is fixed.
    pub(super) fn build_call(
        &self,
        form: FormId,
        values: &TokenStream,
        slot: Option<usize>,
        last: Option<TokenStream>,
    ) -> TokenStream {
        let method = name("build", self.builders[form].0);
        if !self.stacks.is_fixed(form) {
            let slot = number(slot.unwrap_or(0));
            return quote!(#values.#method(start, marks, #slot));
        }
        match (self.stacks.last_take(form).map(StackId::field), last) {
            (None, _) => quote!(#values.#method(start)),
            (Some(_), Some(last)) => quote!(#values.#method(start, #last)),
            (Some(field), None) => quote!({ let last = #values.#field.pop(); #values.#method(start, last) }),
        }
    }

    pub(super) fn builder(&self, id: FormId) -> TokenStream {
        let form = &self.flat.forms[id];
        let mut variables = Variables::default();
        let Code { statements, values } = match &self.stacks.recipes[id] {
            Some(recipe) => self.follow(id, recipe, &mut variables),
            None => self.traced(&form.shape, &mut variables),
        };
        let (value, result) = match form.origin {
            Provenance::Start => (quote!((#(#values)*)), self.start_type(&form.shape)),
            Provenance::Alternative(at) if actions::has_function(self.grammar, at) => {
                (actions::call(self.grammar, self.types, at, &values, &quote!(span)), form.value.clone())
            }
            _ if form.value.is_some() => (self.text(&quote!(span)), form.value.clone()),
            _ => (quote!(()), None),
        };
        let value = if result.is_some() { value } else { quote!({ let _ = #value; }) };
        let result = result.map_or_else(|| quote!(()), |result| self.types.tokens(&result));
        let (value, result) = if self.can_fail(id) {
            (quote!(__rcfg::Some(#value)), quote!(__rcfg::Option<#result>))
        } else {
            (value, result)
        };
        let parameters = match self.stacks.last_take(id) {
            _ if !self.stacks.is_fixed(id) => quote!(marks: __rcfg::Marks, slot: u32),
            Some(stack) => {
                let last = &self.stacks.carriage.types[stack];
                quote!(last: #last)
            }
            None => TokenStream::new(),
        };
        let method = name("build", id.0);
        let inline = &self.flow.inline;
        quote! {
            #inline
            fn #method(&mut self, start: usize, #parameters) -> #result {
                let (input, span) = (self.input, __rcfg::Span::between(start, self.end));
                #statements
                #value
            }
        }
    }

    fn start_type(&self, shape: &Shape) -> Option<Type> {
        shape.leaves().find_map(|leaf| self.flat.leaves[crate::flat::LeafId(leaf)].value.clone())
    }

    /// `span` as the user sees it. The moves of a record count from its start.
    pub(super) fn in_whole(&self, span: &TokenStream) -> TokenStream {
        if self.grammar.serves(Service::Records) { quote!(#span.moved(self.offset)) } else { span.clone() }
    }

    pub(super) fn text(&self, span: &TokenStream) -> TokenStream {
        match self.grammar.settings.unit {
            Unit::Char => quote!(__rcfg::text(input, #span)),
            Unit::Byte => quote!(&input[#span]),
        }
    }

    /// An entry of a stack, as its use wants it.
    pub(super) fn convert(&self, entry: TokenStream, usage: Use) -> Code {
        match (usage, self.grammar.settings.unit) {
            (Use::Dropped, _) => Code::default(),
            (Use::AsItIs, _) => Code::of(entry),
            (Use::Text, _) => Code::of(self.text(&entry)),
            (Use::Character, Unit::Char) => Code::of(quote!(__rcfg::character(input, #entry))),
            (Use::Character, Unit::Byte) => Code::of(quote!(input[#entry.start])),
        }
    }

    /// The value of an inlined alternative, given those of its parts.
    pub(super) fn inlined(
        &self,
        at: AlternativeRef,
        body: Code,
        keep: Keep,
        span: &TokenStream,
        variables: &mut Variables,
    ) -> Code {
        let Code { statements, values } = body;
        let mut own = match (keep, &self.grammar.rules[at.rule].yields, self.grammar.alternative(at).action) {
            (Keep::Nothing, _, None) => Code::default(),
            (_, Yields::Text, _) => Code::of(self.text(span)),
            _ => variables.bind(actions::call(self.grammar, self.types, at, &values, span)),
        };
        own.values.retain(|_| keep == Keep::Value);
        Code { statements, values: Vec::new() }.then(own)
    }

    /// Pops the recipe's ingredients, last first, and then puts them together.
    fn follow(&self, form: FormId, recipe: &Recipe, variables: &mut Variables) -> Code {
        let mut statements = TokenStream::new();
        if let Some(body) = recipe.counted() {
            let tally = &self.stacks.tallies[form];
            let tallied =
                |recipe: &Recipe| number(recipe.takes().into_iter().filter(|&stack| tally.contains(stack)).count());
            let (height, fixed, each) = (Stacks::height(tally, &quote!(self)), tallied(recipe), tallied(body));
            statements.extend(quote!(let count = (#height - marks.values - #fixed) / #each;));
        }
        let mut taken = Vec::new();
        for ingredient in recipe.ingredients().into_iter().rev() {
            let expression = match ingredient {
                Recipe::Take(..) if taken.is_empty() && self.stacks.is_fixed(form) => quote!(last),
                Recipe::Counted(container, body) => self.counted(*container, body, variables),
                _ => {
                    let fields = ingredient.takes().into_iter().map(StackId::field);
                    quote!(#(self.#fields.pop())*)
                }
            };
            let code = variables.bind(expression);
            statements.extend(code.statements);
            taken.extend(code.values);
        }
        let Recipe::Group(parts) = recipe else { return Code::default() };
        parts.iter().fold(Code { statements, values: Vec::new() }, |code, part| {
            code.then(self.assemble(part, &mut taken, variables))
        })
    }

    /// `taken` holds the ingredients, the first on top.
    fn assemble(&self, recipe: &Recipe, taken: &mut Vec<TokenStream>, variables: &mut Variables) -> Code {
        let mut all = |parts: &[Recipe]| {
            parts.iter().fold(Code::default(), |code, part| code.then(self.assemble(part, taken, variables)))
        };
        match recipe {
            Recipe::Group(parts) => all(parts).grouped(),
            Recipe::Call(at, parts, keep) => {
                let body = all(parts);
                self.inlined(*at, body, *keep, &quote!(span), variables)
            }
            Recipe::Span => Code::of(self.in_whole(&quote!(span))),
            Recipe::Take(_, usage) => self.convert(taken.pop().unwrap_or_default(), *usage),
            Recipe::Counted(..) => Code::of(taken.pop().unwrap_or_default()),
        }
    }

    fn counted(&self, container: Container, body: &Recipe, variables: &mut Variables) -> TokenStream {
        if let (Container::List, Recipe::Take(stack, Use::AsItIs)) = (container, body) {
            let field = stack.field();
            return quote!(self.#field.split_off(count));
        }
        let takes = body.takes();
        let drains = super::grouped(takes.iter().map(|&stack| ((), stack))).into_iter().map(|(stack, uses)| {
            let (field, each) = (stack.field(), number(uses.len()));
            quote!(let mut #field = self.#field.drain(count * #each);)
        });
        let mut turn = Code::default();
        for field in takes.iter().map(|stack| stack.field()) {
            turn = turn.then(variables.bind(quote!(#field.take())));
        }
        let mut taken: Vec<_> = turn.values.drain(..).rev().collect();
        let turn = turn.then(self.assemble(body, &mut taken, variables)).into_block();
        match container {
            Container::List => quote!({ #(#drains)* __rcfg::list(count, || #turn) }),
            Container::Option => quote!(if count == 0 { __rcfg::None } else { #(#drains)* __rcfg::Some(#turn) }),
        }
    }
}
