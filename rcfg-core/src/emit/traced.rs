//! Builds the values of a handle by the path that it took through its right part.
//!
//! The path is read back from the trail as one leaf for each symbol. The code then has the shape of the
//! right part, and at each fork goes where the next leaf lies. That is the only way, because a right part
//! with two ways between the same leaves is refused.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::builders::{Code, Variables};
use super::machine::Emitter;
use super::recipe::Use;
use super::{any_of, grouped};
use crate::flat::{LeafId, Shape};

/// The variables that the shape being walked can see.
#[derive(Clone)]
struct Scope {
    list: Option<Ident>,
    span: TokenStream,
}

fn is_next(shape: &Shape) -> TokenStream {
    if shape.leaves().is_empty() {
        return quote!(false);
    }
    let leaves = any_of(shape.leaves());
    quote!(__rcfg::matches!(path.leaf(), #leaves))
}

impl Emitter<'_> {
    pub(super) fn traced(&self, shape: &Shape, variables: &mut Variables) -> Code {
        let by_stack =
            grouped(shape.leaves().filter_map(|leaf| Some((leaf, self.stacks.carriage.of_leaves[LeafId(leaf)]?))));
        let drains = by_stack.into_iter().map(|(stack, leaves)| {
            let (field, leaves) = (stack.field(), any_of(leaves));
            quote!(let mut #field = self.#field.drain(path.count(|leaf| __rcfg::matches!(leaf, #leaves)));)
        });
        let statements = quote! {
            let mut path = __rcfg::Path::new(&__RCFG_TABLES, self.trail.since(marks.trail), slot, marks.before);
            #(#drains)*
        };
        let scope = Scope { list: None, span: quote!(span) };
        let parts = if let Shape::Sequence(parts) = shape { parts.as_slice() } else { std::slice::from_ref(shape) };
        Code { statements, values: Vec::new() }.then(self.walk_all(parts, &scope, variables))
    }

    fn walk_all(&self, parts: &[Shape], scope: &Scope, variables: &mut Variables) -> Code {
        parts.iter().fold(Code::default(), |code, part| code.then(self.walk(part, scope, variables)))
    }

    fn walk(&self, shape: &Shape, scope: &Scope, variables: &mut Variables) -> Code {
        let mut block = |inner: &Shape| self.walk(inner, scope, variables).into_block();
        let expression = match shape {
            Shape::Step(_) => return Code::default(),
            Shape::Span => return Code::of(self.in_whole(&scope.span)),
            Shape::Sequence(parts) => return self.walk_all(parts, scope, variables).grouped(),
            Shape::Leaf(leaf) => {
                let (field, usage) =
                    self.cook().take(*leaf).map_or((None, Use::Dropped), |(stack, usage)| (Some(stack.field()), usage));
                let (entry, value) = (field.iter(), self.convert(quote!(entry), usage).values);
                quote!({ path.pass(); #(let entry = #entry.take();)* #(#value)* })
            }
            Shape::Choice(parts) => {
                let last = parts.iter().position(Shape::is_skippable).unwrap_or(parts.len() - 1);
                let others = parts.iter().enumerate().filter(|&(index, _)| index != last);
                let (tests, blocks): (Vec<_>, Vec<_>) = others.map(|(_, part)| (is_next(part), block(part))).unzip();
                let otherwise = block(&parts[last]);
                quote!(#(if #tests #blocks else)* #otherwise)
            }
            Shape::Optional(inner) => {
                let (test, inner) = (is_next(inner), block(inner));
                if shape.has_value(self.flat) {
                    quote!(if #test { __rcfg::Some(#inner) } else { __rcfg::None })
                } else {
                    quote!(if #test #inner)
                }
            }
            Shape::Loop { body, separator } => {
                let mut again = Vec::from_iter(separator.as_deref().map(is_next));
                again.extend(separator.as_deref().is_none_or(Shape::is_skippable).then(|| is_next(body)));
                let (body, separator) = (block(body), separator.as_deref().map(block));
                quote!(loop { #body if !(#(#again)||*) { break; } #separator })
            }
            Shape::Collect(inner) => {
                let list = variables.fresh();
                let inner =
                    self.walk(inner, &Scope { list: Some(list.clone()), ..scope.clone() }, variables).statements;
                quote!({ let mut #list = __rcfg::Vec::new(); #inner #list })
            }
            Shape::Element(inner) => {
                let (list, element) = (&scope.list, block(inner));
                quote!({ let element = #element; #list.push(element); })
            }
            Shape::Node { alternative, body, keep } => {
                let (from, span) = (variables.fresh(), variables.fresh());
                let span_tokens = quote!(#span);
                let Code { statements, values } =
                    self.walk_all(body, &Scope { list: None, span: span_tokens.clone() }, variables);
                let statements = quote!(let #from = path.passed(); #statements let #span = path.span_since(#from););
                return self.inlined(*alternative, Code { statements, values }, *keep, &span_tokens, variables);
            }
        };
        if shape.has_value(self.flat) {
            variables.bind(expression)
        } else {
            Code { statements: quote!(#expression;), values: Vec::new() }
        }
    }
}
