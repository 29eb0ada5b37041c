//! The scanners of the states: skip blanks, dispatch on one byte, and call a tail for the rest of the token.
//!
//! A scanner tells apart only what its state does something about. A state that reduces on all but a few
//! tokens looks for those few, mostly by their first byte, and leaves the token for a later state.

use proc_macro2::TokenStream;
use quote::quote;

use super::tails::{Tail, Tails, skip};
use super::{any_of, grouped, name, number};
use crate::program::SetId;
use crate::strategy::Parser;
use crate::support::{IdSet, IdVec, Interner, ids};
use crate::tokens::{Letter, Lexeme, ScanId};

ids! {
    ScannerId,
    /// Which arm of a state a token takes. 0 is for every token that has none of its own.
    Outcome,
}

/// What a state wants of its scanner. The pairs are for no layout before the token, and for some.
pub(super) struct Outcomes {
    pub(super) phases: [SetId; 2],
    pub(super) special: [Vec<(Lexeme, Outcome)>; 2],
    /// The outcomes after which the token is not scanned again.
    pub(super) settled: IdSet<Outcome>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Phase {
    special: Vec<(Lexeme, Outcome)>,
    layout: IdSet<Lexeme>,
    /// Those two, and the other valid lexemes that could be longer than one of them.
    needed: IdSet<Lexeme>,
    /// The lexemes that are not valid here, and could be longer than the true token.
    misleading: IdSet<Lexeme>,
    rescans: bool,
}

pub(super) struct Scans<'a> {
    parser: &'a Parser,
    tails: Tails<'a>,
    scanners: Interner<ScannerId, [Phase; 2]>,
}

impl<'a> Scans<'a> {
    pub(super) fn new(parser: &'a Parser) -> Self {
        Self { parser, tails: Tails::new(parser), scanners: Interner::default() }
    }

    pub(super) fn scan(&mut self, Outcomes { phases, special, settled }: Outcomes) -> ScannerId {
        let (program, terminals) = (&self.parser.program, &self.parser.lowered.terminals);
        let layout = terminals.layout.intersection(&program.sets[phases[1]]);
        let rescans =
            !settled.contains(Outcome(0)) || special.iter().flatten().any(|&(_, outcome)| !settled.contains(outcome));
        let [bare, spaced] = special;
        let phase = |special: Vec<(Lexeme, Outcome)>, valid: &IdSet<Lexeme>| {
            let own = layout.union(&special.iter().map(|entry| entry.0).collect());
            let [longer, rivals] = self.tails.longer_than(&own);
            Phase {
                special,
                layout: layout.clone(),
                needed: own.union(&longer.intersection(valid)),
                misleading: rivals.difference(valid),
                rescans,
            }
        };
        let bare = phase(bare, &program.sets[phases[0]]);
        let spaced = if terminals.layout.is_empty() { bare.clone() } else { phase(spaced, &program.sets[phases[1]]) };
        self.scanners.intern([bare, spaced])
    }

    /// The scanners and their tails. The sets that they scan for slowly are added to `sets`.
    pub(super) fn functions(mut self, sets: &mut Interner<SetId, IdSet<Lexeme>>) -> TokenStream {
        let scanners = std::mem::take(&mut self.scanners).into_all();
        scanners.values().flatten().for_each(|phase| self.tails.announce(&phase.needed, &phase.misleading));
        let mut functions = TokenStream::new();
        for (id, [bare, spaced]) in scanners.iter() {
            let first = (bare != spaced).then(|| {
                let code = self.step(bare, &[], sets);
                quote!(if at == self.values.end { #code })
            });
            let blanks = self.blanks(spaced);
            let skip = (!blanks.is_empty()).then(|| skip(&blanks, quote!(skip_blanks)));
            let (function, rest) = (name("scan", id.0), self.step(spaced, &blanks, sets));
            functions.extend(quote! {
                #[inline]
                fn #function(&mut self, mut at: usize) -> (u32, usize, usize) {
                    let bytes = self.bytes;
                    #first
                    loop { #skip #rest }
                }
            });
        }
        functions.extend(self.tails.functions());
        functions
    }

    /// The bytes that are a whole piece of layout, whatever follows.
    fn blanks(&mut self, phase: &Phase) -> Vec<u32> {
        let terminals = &self.parser.lowered.terminals;
        let is_blank = |tail: Option<Tail>| matches!(tail, Some(Tail::Ends(lexeme)) if phase.layout.contains(lexeme) && !terminals.openers.contains_key(&lexeme));
        let letters: IdSet<_> = self
            .parser
            .alphabet
            .letters()
            .filter(|&letter| is_blank(self.tails.after(letter, &phase.needed, &phase.misleading)))
            .collect();
        self.tails.bytes().filter(|&(_, letter)| letters.contains(letter)).map(|(byte, _)| byte).collect()
    }

    /// Reads one lexeme at `at`. It returns the outcome of a token, or moves `at` past a piece of layout.
    fn step(&mut self, phase: &Phase, blanks: &[u32], sets: &mut Interner<SetId, IdSet<Lexeme>>) -> TokenStream {
        let terminals = &self.parser.lowered.terminals;
        let start = &terminals.lexicon.states[ScanId::START];
        let tails: IdVec<Letter, _> =
            start.next.ids().map(|letter| self.tails.after(letter, &phase.needed, &phase.misleading)).collect();
        let is_risky = |tail: &Option<Tail>| matches!(*tail, Some(Tail::Node(node)) if self.tails.is_unbounded(node) && (phase.rescans || self.tails.backs_up(node)));
        let is_careful = tails.values().any(is_risky);
        let call = |tail: &Option<Tail>, after: TokenStream| match *tail {
            None => quote!(return (0, at, at)),
            Some(Tail::Ends(lexeme)) => {
                let lexeme = number(lexeme.0);
                quote!((#lexeme, #after))
            }
            Some(Tail::Node(node)) => {
                let function = name("tail", node.0);
                quote!(self.#function(#after))
            }
        };
        let at_end = number(phase.special.iter().find(|entry| entry.0 == Lexeme::END).map_or(0, |entry| entry.1.0));
        let mut found = self.tails.dispatch(&tails, blanks, &None, quote!(return (#at_end, at, at)), call);
        if is_careful {
            let set = number(sets.intern(phase.needed.clone()).0);
            found = quote!(if self.has_scanned(at) { self.scan_again(#set, at) } else { let found = #found; self.scanned(found) });
        }
        let tokens = grouped(
            phase.special.iter().filter(|entry| entry.0 != Lexeme::END).map(|&(lexeme, outcome)| (lexeme.0, outcome)),
        );
        let tokens = tokens.into_iter().map(|(outcome, lexemes)| {
            let (lexemes, outcome) = (any_of(lexemes), number(outcome.0));
            quote!(#lexemes => return (#outcome, at, end),)
        });
        let pieces = grouped(phase.layout.iter().map(|lexeme| (lexeme.0, terminals.openers.contains_key(&lexeme)))).into_iter().map(|(opens, lexemes)| {
            let lexemes = any_of(lexemes);
            // A piece that cannot be finished stays where it is, and no later state gets past it either.
            if opens { quote!(#lexemes => match self.piece(lexeme, at, end) { __rcfg::Some(end) => at = end, __rcfg::None => return (0, at, at) },) } else { quote!(#lexemes => at = end,) }
        });
        quote! {
            let (lexeme, end): (u32, usize) = #found;
            match lexeme { #(#tokens)* #(#pieces)* _ => return (0, at, end) }
        }
    }
}
