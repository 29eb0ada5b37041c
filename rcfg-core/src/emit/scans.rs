//! The scanners of the states: skip blanks, dispatch on one byte, and call a tail for the rest of the token.
//!
//! A scanner tells apart only what its state does something about. A state that reduces on all but a few
//! tokens looks for those few, mostly by their first byte, and leaves the token for a later state.

use proc_macro2::TokenStream;
use quote::quote;

use super::tails::{Opening, Tail, Tails, skip};
use super::{any_of, grouped, name, number};
use crate::program::SetId;
use crate::strategy::ProvedParser;
use crate::support::{IdSet, IdVec, Interner, ids};
use crate::tokens::{Letter, Lexeme, ScanId};

ids! {
    ScannerId,
    BlanksId,
    /// Which arm of a state a token takes. 0 is for every token that has none of its own.
    Outcome,
}

/// What a state wants of its scanner. The pairs are for no layout before the token, and for some.
pub(super) struct Outcomes {
    pub(super) phases: [SetId; 2],
    pub(super) skips: SetId,
    pub(super) special: [Vec<(Lexeme, Outcome)>; 2],
    /// The outcomes after which the token is not scanned again.
    pub(super) settled: Vec<Outcome>,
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

/// What a scanner does with a lexeme that matters to its state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fate {
    Token(Outcome),
    /// A whole piece of layout, with the clues that it gives.
    Piece(u32),
    /// The beginning of one.
    Opener(u32),
}

pub(super) struct Scans<'a> {
    parser: &'a ProvedParser,
    tails: Tails<'a>,
    scanners: Interner<ScannerId, [Phase; 2]>,
}

impl<'a> Scans<'a> {
    pub(super) fn new(parser: &'a ProvedParser) -> Self {
        Self { parser, tails: Tails::new(parser), scanners: Interner::default() }
    }

    pub(super) fn scan(&mut self, Outcomes { phases, skips, special, settled }: Outcomes) -> ScannerId {
        let (program, terminals) = (&self.parser.program, &self.parser.lowered.terminals);
        let layout = program.sets[skips].intersection(&program.sets[phases[1]]);
        let rescans =
            !settled.contains(&Outcome(0)) || special.iter().flatten().any(|(_, outcome)| !settled.contains(outcome));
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

    /// A scanner that skips all layout, and whose outcome for each other one of `lexemes` is that lexeme + 1.
    pub(super) fn for_all(&mut self, lexemes: &IdSet<Lexeme>) -> ScannerId {
        let layout = self.parser.lowered.terminals.layout.clone();
        let special = lexemes.difference(&layout).iter().map(|lexeme| (lexeme, Outcome(lexeme.0 + 1))).collect();
        let phase =
            Phase { special, needed: lexemes.union(&layout), layout, misleading: IdSet::default(), rescans: true };
        self.scanners.intern([phase.clone(), phase])
    }

    /// The scanners, which take the place to scan and the end of the token before it, and their tails. The sets that they scan for slowly are added to `sets`.
    pub(super) fn functions(mut self, sets: &mut Interner<SetId, IdSet<Lexeme>>, inline: &TokenStream) -> TokenStream {
        let scanners = std::mem::take(&mut self.scanners).into_all();
        scanners.values().flatten().for_each(|phase| self.tails.announce(&phase.needed, &phase.misleading));
        let (mut functions, mut runs) = (TokenStream::new(), Interner::<BlanksId, Vec<u32>>::default());
        for (id, [bare, spaced]) in scanners.iter() {
            let first = (bare != spaced).then(|| {
                let code = self.step(bare, &[], sets);
                quote!(if at == last { #code })
            });
            let blanks = self.blanks(spaced);
            let skip = blanks.last().map(|&highest| {
                let (function, space) = (name("blanks", runs.intern(blanks.clone()).0), blanks.contains(&' '.into()));
                let highest = number(highest);
                quote!(at = __rcfg::skip_blanks(bytes, at, #highest, #space, Self::#function);)
            });
            let (function, rest) = (name("scan", id.0), self.step(spaced, &blanks, sets));
            functions.extend(quote! {
                #inline
                fn #function(&mut self, mut at: usize, last: usize) -> (u32, usize, usize) {
                    let bytes = self.bytes;
                    #first
                    loop { #skip #rest }
                }
            });
        }
        for (id, blanks) in runs.all().iter() {
            let (function, skip) = (name("blanks", id.0), skip(blanks));
            functions.extend(quote!(#[inline(never)] fn #function(bytes: &[u8], mut at: usize) -> usize { #skip at }));
        }
        functions.extend(self.tails.functions(inline));
        functions
    }

    /// The bytes that are a whole piece of layout, whatever follows.
    fn blanks(&mut self, phase: &Phase) -> Vec<u32> {
        let pieces: IdSet<Lexeme> =
            phase.layout.iter().filter(|&it| self.fate(phase, it) == Some(Fate::Piece(0))).collect();
        let is_piece = |lexeme| pieces.contains(lexeme);
        let is_blank =
            |opening: Option<Opening>| matches!(opening, Some(Opening::Tail(Tail::Ends(lexeme))) if is_piece(lexeme));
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
        let lexicon = &self.parser.lowered.terminals.lexicon;
        let start = &lexicon.states[ScanId::START];
        let openings: IdVec<Letter, _> =
            start.next.ids().map(|letter| self.tails.after(letter, &phase.needed, &phase.misleading)).collect();
        let mut call = |opening: &Option<Opening>, after: TokenStream| {
            let (mut found, is_risky) = match *opening {
                None => return quote!(return (0, at, at)),
                Some(Opening::Tail(Tail::Ends(lexeme))) => {
                    let (action, lexeme) = (self.action(phase, lexeme), number(lexeme.0));
                    return quote!({ let (lexeme, end): (u32, usize) = (#lexeme, #after); #action });
                }
                Some(Opening::Tail(Tail::Node(node))) => {
                    let function = name("tail", node.0);
                    let is_risky = self.tails.is_unbounded(node) && (phase.rescans || self.tails.backs_up(node));
                    (quote!(self.#function(#after)), is_risky)
                }
                Some(Opening::Word(family)) => {
                    let function = name("word", family.0);
                    (quote!(self.#function(at, #after)), phase.rescans)
                }
            };
            if is_risky {
                let set = number(sets.intern(phase.needed.clone()).0);
                found = quote!(if self.has_scanned(at) { self.scan_again(#set, at) } else { let found = #found; self.scanned(found) });
            }
            // Each opening sorts its own few lexemes, which takes a comparison where all of them would take a jump table.
            let mut possible = IdSet::default();
            for (letter, _) in openings.iter().filter(|&(_, own)| own == opening) {
                possible.add_all(&lexicon.states[start.next[letter]].reach);
            }
            possible.keep_only(&phase.needed);
            let fates = possible.iter().filter_map(|lexeme| Some((lexeme, self.fate(phase, lexeme)?)));
            // `None` stands for all whose outcome follows from their number.
            let fates = fates.map(|(it, fate)| (it, Some(fate).filter(|&fate| fate != Fate::Token(Outcome(it.0 + 1)))));
            let arms = grouped(fates).into_iter().map(|(fate, lexemes)| {
                let is_numbered = fate.is_none() && lexemes.len() > 1;
                let action =
                    if is_numbered { quote!(return (lexeme + 1, at, end)) } else { self.action(phase, lexemes[0]) };
                let lexemes = any_of(lexemes.iter().map(|lexeme| lexeme.0));
                quote!(#lexemes => #action,)
            });
            quote!({ let (lexeme, end) = #found; match lexeme { #(#arms)* _ => return (0, at, end) } })
        };
        let at_end = self.action(phase, Lexeme::END);
        self.tails.dispatch(&openings, blanks, &None, quote!({ let end = at; #at_end }), &mut call)
    }

    fn fate(&self, phase: &Phase, lexeme: Lexeme) -> Option<Fate> {
        let outside = self.parser.program.aspects.outside[lexeme];
        match phase.special.binary_search_by_key(&lexeme, |entry| entry.0) {
            Ok(index) => Some(Fate::Token(phase.special[index].1)),
            Err(_) if !phase.layout.contains(lexeme) => None,
            Err(_) if self.parser.lowered.terminals.openers.contains_key(&lexeme) => Some(Fate::Opener(outside)),
            Err(_) => Some(Fate::Piece(outside)),
        }
    }

    /// What to do once `lexeme` has been read from `at` to `end`.
    fn action(&self, phase: &Phase, lexeme: Lexeme) -> TokenStream {
        let pass = |outside: u32| {
            let clues = number(outside);
            if outside == 0 { quote!(at = end) } else { quote!({ self.gap.outside |= #clues; at = end }) }
        };
        match self.fate(phase, lexeme) {
            None => quote!(return (0, at, end)),
            Some(Fate::Token(outcome)) => {
                let outcome = number(outcome.0);
                quote!(return (#outcome, at, end))
            }
            Some(Fate::Piece(outside)) => pass(outside),
            // A piece that cannot be finished stays where it is, and no later state gets past it either.
            Some(Fate::Opener(outside)) => {
                let pass = pass(outside);
                quote!(match self.piece(lexeme, at, end) {
                    __rcfg::Some(end) => #pass,
                    __rcfg::None => return (0, at, at),
                })
            }
        }
    }
}
