//! Decides what lies on which stack. A state cannot know which of its items is the true one, so what it
//! pushes must serve them all.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::name;
use super::recipe::{Cook, Recipe};
use super::types::Types;
use crate::automaton::{Construction, StateId};
use crate::flat::{Flat, FormId, ItemId, Keep, LeafId, Passed, Shape};
use crate::grammar::{Grammar, Type};
use crate::runtime::Passes;
use crate::support::{Id, IdSet, IdVec, Interner, UnionFind, ids};

ids! { StackId }

impl StackId {
    /// The spans of tokens.
    pub(super) const TEXTS: Self = Self(0);

    pub(super) fn field(self) -> Ident {
        name("stack", self.0)
    }
}

/// Which stack holds what each occurrence of a symbol leaves.
pub(super) struct Carriage {
    pub(super) of_leaves: IdVec<LeafId, Option<StackId>>,
    pub(super) types: IdVec<StackId, TokenStream>,
    by_type: crate::support::Map<Type, StackId>,
    by_name: Interner<StackId, String>,
}

pub(super) struct Stacks {
    pub(super) carriage: Carriage,
    /// `None` for a form that is traced.
    pub(super) recipes: IdVec<FormId, Option<Recipe>>,
    /// The stacks whose total height each counted form goes by.
    pub(super) tallies: IdVec<FormId, IdSet<StackId>>,
    /// The forms whose handles can have left passages on the trail.
    pub(super) trailing: IdSet<FormId>,
    pub(super) states: IdVec<StateId, Holding>,
    /// Whether a traced form needs the end of the token before it.
    pub(super) needs_before: bool,
}

/// What entering a state pushes.
pub(super) struct Holding {
    pub(super) stack: Option<StackId>,
    pub(super) trails: bool,
    pub(super) passes: Passes,
    /// The stacks that its newest origin counts on.
    pub(super) tally: IdSet<StackId>,
}

impl Carriage {
    pub(super) fn of_type(&self, value: Option<&Type>) -> Option<StackId> {
        self.by_type.get(value?).copied()
    }

    fn add(&mut self, types: &Types<'_>, value: &Type) -> StackId {
        *self.by_type.entry(value.clone()).or_insert_with(|| {
            let tokens = types.tokens(value);
            let stack = self.by_name.intern(tokens.to_string());
            if stack == self.types.next_id() {
                self.types.push(tokens);
            }
            stack
        })
    }

    fn of(flat: &Flat, kernels: &IdVec<StateId, Vec<ItemId>>, types: &Types<'_>) -> Self {
        let (of_leaves, by_name) = (flat.leaves.map(|_| None), Interner::starting_with(String::new()));
        let mut carriage =
            Self { of_leaves, types: vec![quote!(__rcfg::Span)].into(), by_type: Default::default(), by_name };
        // A token leaves its text if any token that it can be read together with is wanted.
        let mut together = UnionFind::new(flat.leaves.len());
        for kernel in kernels.values() {
            together.join_all(kernel.iter().filter_map(|&item| {
                if let (Passed::Token(_), leaf) = flat.items[item].passed? { Some(leaf) } else { None }
            }));
        }
        let wanted: IdSet<LeafId> =
            flat.leaves.iter().filter(|(_, leaf)| leaf.value.is_some()).map(|(id, _)| together.root(id)).collect();
        for (id, leaf) in flat.leaves.iter() {
            carriage.of_leaves[id] = match leaf.symbol {
                Passed::Token(_) => wanted.contains(together.root(id)).then_some(StackId::TEXTS),
                Passed::Nonterminal(_) => leaf.value.as_ref().map(|value| carriage.add(types, value)),
            };
        }
        for (symbol, leaf) in flat.items.values().filter_map(|item| item.passed) {
            if let Passed::Nonterminal(nonterminal) = symbol {
                carriage.of_leaves[leaf] =
                    flat.nonterminals[nonterminal].value.as_ref().map(|value| carriage.add(types, value));
            }
        }
        carriage
    }
}

impl Stacks {
    pub(super) fn of(grammar: &Grammar, flat: &Flat, built: &Construction, types: &Types<'_>) -> Self {
        let kernels: IdVec<StateId, Vec<ItemId>> = built
            .automaton
            .states
            .map(|state| state.slots.iter().map(|slot| built.graph.nodes[slot.node].item).collect());
        let form_of = |item: ItemId| flat.productions[flat.items[item].production].form;
        let carriage = Carriage::of(flat, &kernels, types);
        let cook = Cook { grammar, flat, carriage: &carriage };
        let recipes = flat.forms.map(|form| cook.recipe(&form.shape));

        // A frame has one mark, so the counted forms that can share an origin count on the same stacks.
        let counted_on = |form: FormId| recipes[form].as_ref().and_then(Recipe::counted).map(|body| body.takes()[0]);
        let newest = |state: StateId| {
            let slots = &built.automaton.states[state].slots;
            let items = slots
                .iter()
                .zip(&kernels[state])
                .filter(|(slot, _)| Some(slot.origin) == slots.last().map(|last| last.origin));
            items.map(|(_, &item)| form_of(item)).filter(|&form| counted_on(form).is_some()).collect::<Vec<_>>()
        };
        let mut sharing = UnionFind::new(flat.forms.len());
        kernels.ids().for_each(|state| sharing.join_all(newest(state)));
        let mut tallies: IdVec<FormId, IdSet<StackId>> = flat.forms.map(|_| IdSet::default());
        flat.forms.ids().for_each(|form| tallies[sharing.root(form)].extend(counted_on(form)));
        let tallies: IdVec<FormId, _> = flat.forms.ids().map(|form| tallies[sharing.root(form)].clone()).collect();

        let mut trailing = IdSet::default();
        let holding = |(state, kernel): (StateId, &Vec<ItemId>)| {
            let trails = kernel.iter().any(|&item| recipes[form_of(item)].is_none());
            trailing.extend(kernel.iter().filter(|_| trails).map(|&item| form_of(item)));
            let stack = kernel.first().and_then(|&item| carriage.of_leaves[flat.items[item].passed?.1]);
            let passes = match kernel.first().filter(|&&item| flat.token_before(item).is_some()) {
                Some(&item) if flat.block_edge(item).is_some() => Passes::BlockEdge,
                Some(_) => Passes::Token,
                None => Passes::Nonterminal,
            };
            Holding {
                passes,
                stack,
                trails,
                tally: newest(state).first().map(|&form| tallies[form].clone()).unwrap_or_default(),
            }
        };
        let states = kernels.iter().map(holding).collect();
        let may_be_empty = |shape: &Shape| matches!(shape, Shape::Node { alternative, keep, .. } if (*keep == Keep::Value || grammar.alternative(*alternative).action.is_some()) && shape.is_skippable());
        let needs_before = flat.forms.iter().any(|(id, form)| recipes[id].is_none() && form.shape.any(&may_be_empty));
        Self { carriage, recipes, tallies, trailing, states, needs_before }
    }

    /// The total height of `tally`, as seen from `values`.
    pub(super) fn height(tally: &IdSet<StackId>, values: &TokenStream) -> TokenStream {
        let fields = tally.iter().map(StackId::field);
        quote!((0 #(+ #values.#fields.len())*))
    }

    /// The stack whose top a form with no list takes as an argument, so that it need never be pushed.
    pub(super) fn last_take(&self, form: FormId) -> Option<StackId> {
        self.recipes[form].as_ref().filter(|recipe| recipe.counted().is_none())?.takes().pop()
    }

    pub(super) fn is_fixed(&self, form: FormId) -> bool {
        self.recipes[form].as_ref().is_some_and(|recipe| recipe.counted().is_none())
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = StackId> {
        (0..self.carriage.types.len()).map(StackId::new)
    }
}
