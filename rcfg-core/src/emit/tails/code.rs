//! Writes tails and words as functions.
//!
//! A tail function holds one node, those it forms loops with, and those that only these lead to. It returns the
//! longest lexeme and its end, or `NO_LEXEME` and the place where it gave up.

use std::hash::Hash;

use proc_macro2::TokenStream;
use quote::quote;

use super::words::{Family, FamilyId};
use super::{GIVE_UP, NodeId, Tail, TailStep, Tails};
use crate::emit::{any_of, grouped, name, number, ranges};
use crate::support::{Components, Id, IdVec, Interner};
use crate::tokens::{Letter, Verdict};

/// How many nodes deep code nests before a new function begins.
const NESTING: usize = 12;

/// Moves `at` past a run of `bytes`, sixteen at a time if they are a few ranges.
pub(in crate::emit) fn skip(bytes: &[u32]) -> TokenStream {
    const VECTOR_RANGES: usize = 5;
    let cost = |ranges: &[(u32, u32)]| ranges.iter().map(|range| if range.0 == range.1 { 1 } else { 2 }).sum::<usize>();
    let (inside, outside) =
        (ranges(bytes.iter().copied()), ranges((0..=0xFF).filter(|byte| bytes.binary_search(byte).is_err())));
    let (is_inside, shorter) = if cost(&inside) <= cost(&outside) { (true, inside) } else { (false, outside) };
    if shorter.len() > VECTOR_RANGES {
        let bytes = any_of(bytes.iter().copied());
        return quote!(while let __rcfg::Some(#bytes) = bytes.get(at) { at += 1; });
    }
    let (firsts, lasts): (Vec<_>, Vec<_>) = shorter.iter().map(|&(first, last)| (number(first), number(last))).unzip();
    quote!(at = __rcfg::skip_run(bytes, at, #is_inside, [#((#firsts, #lasts)),*]);)
}

impl Tails<'_> {
    /// A `match` on the character at `at`, which is none of `skipped`. `code` gets the place after it.
    pub(in crate::emit) fn dispatch<T: Clone + Eq + Hash>(
        &self,
        by_letter: &IdVec<Letter, T>,
        skipped: &[u32],
        otherwise: &T,
        at_end: TokenStream,
        mut code: impl FnMut(&T, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let mut arms = TokenStream::new();
        let low = self
            .bytes()
            .filter(|&(byte, letter)| by_letter[letter] != *otherwise && skipped.binary_search(&byte).is_err());
        for (value, bytes) in grouped(low.map(|(byte, letter)| (byte, &by_letter[letter]))) {
            let (bytes, code) = (any_of(bytes), code(value, quote!(at + 1)));
            arms.extend(quote!(__rcfg::Some(#bytes) => #code,));
        }
        let fallback = code(otherwise, quote!(at));
        match grouped(self.wide.iter().map(|&letter| (letter.0, &by_letter[letter]))).as_slice() {
            _ if skipped.contains(&0xFF) => {}
            [] => {}
            [(only, _)] if *only == otherwise => {}
            [(only, _)] => {
                let code = code(only, quote!(at + lead.leading_ones() as usize));
                arms.extend(quote!(__rcfg::Some(lead @ 0x80..) => #code,));
            }
            groups => {
                let inner = groups.iter().filter(|group| group.0 != otherwise).map(|(value, letters)| {
                    let (letters, code) = (any_of(letters.iter().copied()), code(value, quote!(at + width)));
                    quote!((#letters, width) => #code,)
                });
                arms.extend(quote!(__rcfg::Some(0x80..) => match __RCFG_TABLES.letter_at(bytes, at) { #(#inner)* _ => #fallback },));
            }
        }
        quote!(match bytes.get(at) { #arms __rcfg::None => #at_end, _ => #fallback })
    }

    /// The function that reads the word at `start`, whose first character ends at `at`.
    fn word(&mut self, id: FamilyId) -> TokenStream {
        let Family { sink, run, table, .. } = &self.families[id];
        let (sink, table) = (*sink, table.clone());
        let wide: Vec<u32> = self.wide.iter().filter(|&&letter| run.contains(letter)).map(|letter| letter.0).collect();
        let takes_all = wide.len() == self.wide.len();
        let low = self.bytes().filter(|&(_, letter)| run.contains(letter)).map(|(byte, _)| byte);
        let skip = skip(&Vec::from_iter(low.chain((self.low.len() as u32..=0xFF).filter(|_| takes_all))));
        // No keyword has a wide character, so after one the sink's own tail finishes the name.
        let rest = (!takes_all && !wide.is_empty()).then(|| self.entry(sink, self.lexicon.states[sink].reach.clone()));
        let rest = rest.and_then(|tail| if let Tail::Node(node) = tail { Some(name("tail", node.0)) } else { None });
        let (function, rest, wide) = (name("word", id.0), rest.iter(), any_of(wide));
        quote! {
            #[inline]
            fn #function(&mut self, start: usize, mut at: usize) -> (u32, usize) {
                const KEYWORDS: __rcfg::Keywords<'static> = #table;
                let bytes = self.bytes;
                #skip
                #(if let __rcfg::Some(0x80..) = bytes.get(at) {
                    if let (#wide, _) = __RCFG_TABLES.letter_at(bytes, at) { return self.#rest(at); }
                })*
                (KEYWORDS.find(&bytes[start..], at - start), at)
            }
        }
    }

    pub(in crate::emit) fn functions(mut self, inline: &TokenStream) -> TokenStream {
        let mut functions: TokenStream = self.used.clone().iter().map(|id| self.word(id)).collect();
        let edges = self.nodes.map(|node| node.targets.clone());
        let mut uses: IdVec<NodeId, usize> =
            self.nodes.ids().map(|node| 2 * usize::from(self.entries.contains(node))).collect();
        edges.values().flatten().for_each(|&target| uses[target] += 1);
        let mut writer = TailWriter {
            tails: &self,
            inline,
            components: Components::of(&edges),
            uses,
            wanted: Interner::default(),
            root: NodeId(0),
            labels: Vec::new(),
        };
        self.entries.iter().for_each(|node| _ = writer.wanted.intern(node));
        let mut done = 0;
        while done < writer.wanted.len() {
            functions.extend(writer.function(writer.wanted[NodeId::new(done)]));
            done += 1;
        }
        functions
    }
}

struct TailWriter<'w, 'a> {
    tails: &'w Tails<'a>,
    /// The attribute of the tails that scanners call.
    inline: &'w TokenStream,
    components: Components<NodeId>,
    uses: IdVec<NodeId, usize>,
    /// The nodes that need a function, in the order found.
    wanted: Interner<NodeId, NodeId>,
    /// The node of the function being written, and the nodes in it that are jumped to.
    root: NodeId,
    labels: Vec<NodeId>,
}

impl TailWriter<'_, '_> {
    fn function(&mut self, root: NodeId) -> TokenStream {
        (self.root, self.labels) = (root, vec![root]);
        let mut blocks = Vec::new();
        while let Some(&node) = self.labels.get(blocks.len()) {
            blocks.push(self.block(node, 0));
        }
        let (function, labels) = (name("tail", root.0), (1..blocks.len()).map(number));
        let first = blocks.remove(0);
        let body =
            if blocks.is_empty() { first } else { quote!(match label { #(#labels => { #blocks })* _ => { #first } }) };
        let inline = if self.tails.entries.contains(root) && !self.tails.is_large(root) {
            self.inline.clone()
        } else {
            quote!(#[inline])
        };
        quote! {
            #inline
            fn #function(&mut self, mut at: usize) -> (u32, usize) {
                let (bytes, mut best, mut label) = (self.bytes, __rcfg::NOTHING_YET, 0u32);
                loop { #body }
            }
        }
    }

    fn block(&mut self, id: NodeId, depth: usize) -> TokenStream {
        let (tails, node) = (self.tails, &self.tails.nodes[id]);
        let stays =
            |letter: Letter| node.steps[letter] == TailStep { found: Verdict::Nothing, next: Some(Tail::Node(id)) };
        // The input is UTF-8, so if every wide character stays, each of its bytes can.
        let wide = (tails.low.len() as u32..=0xFF).filter(|_| tails.wide.iter().all(|&letter| stays(letter)));
        let run: Vec<u32> =
            tails.bytes().filter(|&(_, letter)| stays(letter)).map(|(byte, _)| byte).chain(wide).collect();
        let skip = (!run.is_empty()).then(|| skip(&run));
        let at_end = TailStep { found: node.at_end.map_or(Verdict::Nothing, Verdict::Is), next: None };
        let ends = node.steps.values().filter(|&&step| step == at_end).count()
            > node.steps.values().filter(|&&step| step == GIVE_UP).count();
        let end_code = self.step(id, at_end, quote!(at), depth);
        let choice =
            tails.dispatch(&node.steps, &run, if ends { &at_end } else { &GIVE_UP }, end_code, |&step, after| {
                self.step(id, step, after, depth)
            });
        let comes_back = node.steps.iter().any(|(letter, step)| {
            step.next == Some(Tail::Node(id))
                && (!stays(letter) || run.last() != Some(&0xFF) && tails.wide.contains(&letter))
        });
        let again = syn::Lifetime::new(&format!("'node{}", id.0), proc_macro2::Span::call_site());
        if comes_back { quote!(#again: loop { #skip #choice break; }) } else { quote!(#skip #choice) }
    }

    fn step(
        &mut self,
        from: NodeId,
        TailStep { found, next }: TailStep,
        after: TokenStream,
        depth: usize,
    ) -> TokenStream {
        let note = match (found, next) {
            (Verdict::Nothing, _) => TokenStream::new(),
            (Verdict::Is(lexeme), None) => {
                let lexeme = number(lexeme.0);
                return quote!(return (#lexeme, at));
            }
            (Verdict::Is(lexeme), _) => {
                let lexeme = number(lexeme.0);
                quote!(best = (#lexeme, at);)
            }
            (Verdict::Ask(_), _) => {
                let (verdict, wanted) =
                    (number(found.encode()), any_of(self.tails.keys[from].1.iter().map(|lexeme| lexeme.0)));
                quote!(if let __rcfg::Some(lexeme @ (#wanted)) = self.judge(#verdict, at) { best = (lexeme, at); })
            }
        };
        let onward = match next {
            None => quote!(return self.or_best((__rcfg::NO_LEXEME, at), best)),
            Some(Tail::Ends(lexeme)) => {
                let lexeme = number(lexeme.0);
                quote!(return (#lexeme, #after))
            }
            Some(Tail::Node(node)) if node == from => {
                let again = syn::Lifetime::new(&format!("'node{}", node.0), proc_macro2::Span::call_site());
                quote!(at = #after; continue #again)
            }
            Some(Tail::Node(node)) if self.uses[node] == 1 && depth < NESTING && node != self.root => {
                let block = self.block(node, depth + 1);
                quote!(at = #after; #block)
            }
            Some(Tail::Node(node)) if self.components.together(node, self.root) => {
                let label = number(self.labels.iter().position(|&known| known == node).unwrap_or(self.labels.len()));
                self.labels.extend((!self.labels.contains(&node)).then_some(node));
                quote!(at = #after; label = #label;)
            }
            Some(Tail::Node(node)) => {
                self.wanted.intern(node);
                let function = name("tail", node.0);
                quote!(let found = self.#function(#after); return self.or_best(found, best))
            }
        };
        if note.is_empty() && next.is_none() { onward } else { quote!({ #note #onward }) }
    }
}
