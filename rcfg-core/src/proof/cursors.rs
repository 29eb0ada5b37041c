//! Reading an atom letter by letter, in every way that the lexicon allows: layout first, and then a token.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::flat::{AspectId, Flat, Symbol, Terminals, Text};
use crate::runtime::clue;
use crate::support::{IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{GuardId, Letter, Lexeme, ScanId, Verdict};

ids! {
    /// The conditions that tokens which have ended put on the rest of the text.
    Owed,
}

impl Owed {
    pub(super) const NOTHING: Self = Self(0);
}

/// How far an atom has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cursor {
    /// In a lexeme, after layout that has given these clues. Those about indentation are left open.
    Scanning(ScanId, u32),
    /// In text that the scanner does not read: the rest of this token.
    InToken(Symbol),
    /// The same for a piece of layout, which leaves these clues.
    InPiece(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ended {
    No(Cursor),
    Token(Symbol),
}

/// One way to read a letter.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub(super) then: Ended,
    /// The lexeme that ends with the letter, and whether it is taken for layout.
    pub(super) ends: Option<(Lexeme, bool)>,
    /// What that lexeme needs of the text after it.
    pub(super) owes: Owed,
}

/// What each class of letters leads to.
type ByLetters<T> = Rc<Vec<(IdSet<Letter>, T)>>;

pub(super) struct Cursors<'c> {
    terminals: &'c Terminals,
    tokens: IdSet<Lexeme>,
    /// The lexemes that open a `#[scan]` token.
    scanned: IdSet<Lexeme>,
    /// For the clues that layout can give, the aspects of the token after it.
    gaps: Vec<(u32, IdSet<AspectId>)>,
    /// Each guard must come to its lexeme. The lists are sorted.
    debts: Interner<Owed, Vec<(GuardId, Lexeme)>>,
    strides: Map<Cursor, ByLetters<Stride>>,
    paid: Map<Owed, ByLetters<Owed>>,
    reach: Map<(Owed, Cursor), Rc<IdSet<Symbol>>>,
}

impl Cursor {
    pub(super) const START: Self = Self::Scanning(ScanId::START, 0);

    pub(super) fn is_after_layout(self) -> bool {
        matches!(self, Self::Scanning(ScanId::START, 1..))
    }
}

fn by_letters<T: PartialEq>(pairs: impl Iterator<Item = (Letter, T)>) -> Vec<(IdSet<Letter>, T)> {
    let mut classes: Vec<(IdSet<Letter>, T)> = Vec::new();
    for (letter, value) in pairs {
        match classes.iter_mut().rfind(|class| class.1 == value) {
            Some(class) => _ = class.0.insert(letter),
            None => classes.push((IdSet::of(letter), value)),
        }
    }
    classes
}

impl<'c> Cursors<'c> {
    pub(super) fn new(flat: &Flat, terminals: &'c Terminals) -> Self {
        let (mut tokens, mut scanned) = (IdSet::default(), IdSet::default());
        for item in flat.items.ids() {
            let Some(token) = flat.token_before(item).filter(|it| matches!(it.text, Text::Pattern(_))) else {
                continue;
            };
            let lexemes = terminals.reads[item].iter().map(|atom| terminals.lexeme(atom)).collect();
            tokens.add_all(&lexemes);
            if flat.sources[token.source].scan.is_some() {
                scanned.add_all(&lexemes);
            }
        }
        let (strides, paid, reach) = Default::default();
        let aspects = &terminals.aspects;
        let of_layout = |clues: u32| clues & !(clue::POSITION | clue::FIRST | aspects.answers());
        let all: BTreeSet<u32> = aspects.all.values().flat_map(|it| &it.clues).map(|&it| of_layout(it)).collect();
        let gaps = all.into_iter().map(|gap| (gap, aspects.matching(|clues| of_layout(clues) == gap))).collect();
        Self { terminals, tokens, scanned, gaps, debts: Interner::starting_with(Vec::new()), strides, paid, reach }
    }

    pub(super) fn terminals(&self) -> &'c Terminals {
        self.terminals
    }

    /// The places before a token, or before more layout.
    pub(super) fn starts(&self) -> Vec<Cursor> {
        self.gaps.iter().map(|gap| Cursor::Scanning(ScanId::START, gap.0)).collect()
    }

    /// Each of `lexemes` after layout whose clues pass `test`.
    fn atoms(&self, lexemes: &IdSet<Lexeme>, test: impl Fn(u32) -> bool) -> IdSet<Symbol> {
        let gaps = self.gaps.iter().filter(|gap| test(gap.0));
        self.terminals.aspects.atoms(lexemes, &gaps.fold(IdSet::default(), |all, gap| all.union(&gap.1)))
    }

    /// The atoms that `cursor` can be if the input ends here.
    pub(super) fn ends_of_input(&self, cursor: Cursor) -> IdSet<Symbol> {
        let Cursor::Scanning(ScanId::START, gap) = cursor else { return IdSet::default() };
        self.atoms(&IdSet::of(Lexeme::END), |own| own == gap)
    }

    /// The clues that there can be once `lexeme` has come as a piece, after layout with the clues `gap`.
    fn after_piece(&self, gap: u32, lexeme: Lexeme) -> impl Iterator<Item = u32> + use<'c> {
        let aspects = &self.terminals.aspects;
        let lines = [0, clue::NEWLINE].into_iter().zip(&aspects.breaks).filter(move |it| it.1.contains(lexeme));
        lines.map(move |it| gap | clue::SPACED | aspects.outside[lexeme] | it.0)
    }

    /// What each lexeme can need of the text after its token.
    pub(super) fn owed_by_lexemes(&mut self) -> IdVec<Lexeme, Vec<Owed>> {
        let lexicon = &self.terminals.lexicon;
        let mut all: IdVec<Lexeme, Vec<Owed>> = IdVec::filled(lexicon.lexeme_count, Vec::new());
        for state in lexicon.states.values() {
            for lexeme in lexicon.outcomes(state.verdict).difference(&self.scanned).iter() {
                let owed = self.owes(state.verdict, lexeme);
                let is_new = !all[lexeme].contains(&owed);
                all[lexeme].extend(is_new.then_some(owed));
            }
        }
        all
    }

    /// The atoms that `cursor` can still become, by one letter or more or by the end of the input.
    pub(super) fn reach(&mut self, cursor: Cursor) -> Rc<IdSet<Symbol>> {
        if let Some(known) = self.reach.get(&(Owed::NOTHING, cursor)) {
            return Rc::clone(known);
        }
        let states = &self.terminals.lexicon.states;
        let mut atoms = self.ends_of_input(cursor);
        let gaps: BTreeSet<u32> = match cursor {
            Cursor::InToken(token) => {
                atoms.insert(token);
                BTreeSet::new()
            }
            Cursor::InPiece(gap) => BTreeSet::from([gap]),
            Cursor::Scanning(scan, gap) => {
                let targets: IdSet<ScanId> = states[scan].next.values().copied().collect();
                let lexemes = targets.iter().fold(IdSet::default(), |all, next| all.union(&states[next].reach));
                atoms.add_all(&self.atoms(&lexemes.intersection(&self.tokens), |own| own == gap));
                lexemes.iter().flat_map(|it| self.after_piece(gap, it)).collect()
            }
        };
        if !gaps.is_empty() {
            let any = self.tokens.union(&IdSet::of(Lexeme::END));
            atoms.add_all(&self.atoms(&any, |own| gaps.iter().any(|gap| own & gap == *gap)));
        }
        Rc::clone(self.reach.entry((Owed::NOTHING, cursor)).or_insert(Rc::new(atoms)))
    }

    pub(super) fn holds_at_end(&self, owed: Owed) -> bool {
        self.debts[owed].iter().all(|&(guard, lexeme)| self.terminals.lexicon.guards[guard].at_end == Some(lexeme))
    }

    /// The atoms that `cursor` can become without breaking `owed` at once.
    pub(super) fn reach_owing(&mut self, owed: Owed, cursor: Cursor) -> Rc<IdSet<Symbol>> {
        if let Some(known) = self.reach.get(&(owed, cursor)) {
            return Rc::clone(known);
        } else if owed == Owed::NOTHING {
            return self.reach(cursor);
        }
        let mut atoms = if self.holds_at_end(owed) { self.ends_of_input(cursor) } else { IdSet::default() };
        for (_, stride, _) in self.steps(owed, cursor, None, &mut 0) {
            match stride.then {
                Ended::No(next) => _ = atoms.add_all(&self.reach(next)),
                Ended::Token(atom) => _ = atoms.insert(atom),
            }
        }
        Rc::clone(self.reach.entry((owed, cursor)).or_insert(Rc::new(atoms)))
    }

    /// The ways in which one or two cursors can read the same letter, each with what is then owed.
    pub(super) fn steps(
        &mut self,
        owed: Owed,
        own: Cursor,
        other: Option<Cursor>,
        work: &mut usize,
    ) -> Vec<(Owed, Stride, Option<Stride>)> {
        let (paid, own, other) = (self.paid(owed), self.strides(own), other.map(|other| self.strides(other)));
        let mut steps = Vec::new();
        for (letters, left) in paid.iter() {
            for (own_letters, own) in own.iter().filter(|own| own.0.intersects(letters)) {
                let Some(owed) = self.both(*left, own.owes) else { continue };
                let Some(other) = &other else {
                    steps.push((owed, *own, None));
                    continue;
                };
                let letters = own_letters.intersection(letters);
                *work += other.len() / 16;
                for (_, other) in other.iter().filter(|other| other.0.intersects(&letters)) {
                    steps.extend(self.both(owed, other.owes).map(|owed| (owed, *own, Some(*other))));
                }
            }
        }
        *work += 1 + steps.len() / 4;
        steps
    }

    fn owes(&mut self, verdict: Verdict, lexeme: Lexeme) -> Owed {
        if let Verdict::Ask(guard) = verdict { self.debts.intern(vec![(guard, lexeme)]) } else { Owed::NOTHING }
    }

    /// `a` and `b` together, unless they contradict each other.
    fn both(&mut self, a: Owed, b: Owed) -> Option<Owed> {
        if a == Owed::NOTHING || b == Owed::NOTHING || a == b {
            return Some(a.max(b));
        }
        self.debt([self.debts[a].as_slice(), &self.debts[b]].concat())
    }

    fn debt(&mut self, mut conditions: Vec<(GuardId, Lexeme)>) -> Option<Owed> {
        conditions.sort_unstable();
        conditions.dedup();
        conditions.windows(2).all(|pair| pair[0].0 != pair[1].0).then(|| self.debts.intern(conditions))
    }

    /// What is left of `owed` after each letter that it allows.
    fn paid(&mut self, owed: Owed) -> ByLetters<Owed> {
        if let Some(known) = self.paid.get(&owed) {
            return Rc::clone(known);
        }
        let (lexicon, conditions) = (&self.terminals.lexicon, self.debts[owed].clone());
        let after = |letter: Letter| {
            let mut left = Vec::new();
            for &(guard, lexeme) in &conditions {
                match lexicon.guards[guard].next[letter] {
                    verdict if !lexicon.may_be(verdict, lexeme) => return None,
                    Verdict::Ask(next) => left.push((next, lexeme)),
                    _ => {}
                }
            }
            Some((letter, self.debt(left)?))
        };
        let classes = by_letters(lexicon.states[ScanId::START].next.ids().filter_map(after));
        Rc::clone(self.paid.entry(owed).or_insert(Rc::new(classes)))
    }

    fn strides(&mut self, cursor: Cursor) -> ByLetters<Stride> {
        if let Some(known) = self.strides.get(&cursor) {
            return Rc::clone(known);
        }
        let terminals = self.terminals;
        let lexicon = &terminals.lexicon;
        let plain = |then| Stride { then, ends: None, owes: Owed::NOTHING };
        let any = || lexicon.states[ScanId::START].next.ids().collect::<IdSet<Letter>>();
        let unread = |ended| [(any(), plain(Ended::No(cursor))), (any(), plain(ended))];
        let mut strides = Vec::new();
        match cursor {
            Cursor::InToken(atom) => strides.extend(unread(Ended::Token(atom))),
            Cursor::InPiece(gap) => strides.extend(unread(Ended::No(Cursor::Scanning(ScanId::START, gap)))),
            Cursor::Scanning(scan, gap) => {
                let targets = lexicon.states[scan].next.iter().filter(|(_, next)| **next != ScanId::DEAD);
                for (letters, next) in by_letters(targets.map(|(letter, &next)| (letter, next))) {
                    if !self.reach(Cursor::Scanning(next, gap)).is_empty() {
                        strides.push((letters.clone(), plain(Ended::No(Cursor::Scanning(next, gap)))));
                    }
                    let verdict = lexicon.states[next].verdict;
                    for lexeme in lexicon.outcomes(verdict).iter() {
                        let (owes, mut ways) = (self.owes(verdict, lexeme), Vec::new());
                        for atom in self.atoms(&IdSet::of(lexeme), |own| own == gap).iter() {
                            ways.push((self.tokens.contains(lexeme), Ended::Token(atom), false));
                            ways.push((self.scanned.contains(lexeme), Ended::No(Cursor::InToken(atom)), false));
                        }
                        for longer in self.after_piece(gap, lexeme) {
                            let is_piece = self.gaps.iter().any(|it| it.0 == longer);
                            ways.push((is_piece, Ended::No(Cursor::Scanning(ScanId::START, longer)), true));
                            let opens = is_piece && terminals.openers.contains_key(&lexeme);
                            ways.push((opens, Ended::No(Cursor::InPiece(longer)), true));
                        }
                        for (_, then, is_layout) in ways.into_iter().filter(|way| way.0) {
                            strides.push((letters.clone(), Stride { then, ends: Some((lexeme, is_layout)), owes }));
                        }
                    }
                }
            }
        }
        Rc::clone(self.strides.entry(cursor).or_insert(Rc::new(strides)))
    }
}
