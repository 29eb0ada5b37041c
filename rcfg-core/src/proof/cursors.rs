//! Reading an atom letter by letter, in every way that the lexicon allows: layout first, and then a token.

use std::rc::Rc;

use crate::flat::{Flat, Symbol, Terminals, Text};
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
    /// In a lexeme with no layout before it.
    Bare(ScanId),
    Spaced(ScanId),
    /// In text that the scanner does not read: the rest of this token, or else of a piece of layout.
    Unread(Option<Symbol>),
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
    /// Each guard must come to its lexeme. The lists are sorted.
    debts: Interner<Owed, Vec<(GuardId, Lexeme)>>,
    strides: Map<Cursor, ByLetters<Stride>>,
    paid: Map<Owed, ByLetters<Owed>>,
    reach: Map<Cursor, Rc<IdSet<Symbol>>>,
}

impl Cursor {
    pub(super) const START: Self = Self::Bare(ScanId::START);
    pub(super) const AFTER_LAYOUT: Self = Self::Spaced(ScanId::START);

    /// The atom that it is if the input ends here.
    pub(super) fn end_of_input(self) -> Option<Symbol> {
        match self {
            Self::START => Some(Symbol::bare(Lexeme::END)),
            Self::AFTER_LAYOUT => Some(Symbol::spaced(Lexeme::END)),
            _ => None,
        }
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
            let lexemes = terminals.reads[item].iter().map(Symbol::lexeme).collect();
            tokens.add_all(&lexemes);
            if flat.sources[token.source].scan.is_some() {
                scanned.add_all(&lexemes);
            }
        }
        let (strides, paid, reach) = Default::default();
        Self { terminals, tokens, scanned, debts: Interner::starting_with(Vec::new()), strides, paid, reach }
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
        if let Some(known) = self.reach.get(&cursor) {
            return Rc::clone(known);
        }
        let states = &self.terminals.lexicon.states;
        let mut atoms: IdSet<Symbol> = cursor.end_of_input().into_iter().collect();
        let allows_layout = match cursor {
            Cursor::Unread(token) => {
                atoms.extend(token);
                token.is_none()
            }
            Cursor::Bare(scan) | Cursor::Spaced(scan) => {
                let targets: IdSet<ScanId> = states[scan].next.values().copied().collect();
                let lexemes = targets.iter().fold(IdSet::default(), |all, next| all.union(&states[next].reach));
                let atom = if cursor == Cursor::Bare(scan) { Symbol::bare } else { Symbol::spaced };
                atoms.extend(lexemes.intersection(&self.tokens).iter().map(atom));
                lexemes.intersects(&self.terminals.layout)
            }
        };
        if allows_layout {
            atoms.extend(self.tokens.iter().chain([Lexeme::END]).map(Symbol::spaced));
        }
        Rc::clone(self.reach.entry(cursor).or_insert(Rc::new(atoms)))
    }

    pub(super) fn holds_at_end(&self, owed: Owed) -> bool {
        self.debts[owed].iter().all(|&(guard, lexeme)| self.terminals.lexicon.guards[guard].at_end == Some(lexeme))
    }

    /// Whether some text takes `cursor` further without breaking `owed` at once.
    pub(super) fn can_go_on(&mut self, owed: Owed, cursor: Cursor) -> bool {
        let (paid, strides) = (self.paid(owed), self.strides(cursor));
        cursor.end_of_input().is_some() || paid.iter().any(|a| strides.iter().any(|b| a.0.intersects(&b.0)))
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
        let mut strides = Vec::new();
        match cursor {
            Cursor::Unread(token) => {
                let any: IdSet<Letter> = lexicon.states[ScanId::START].next.ids().collect();
                let ended = token.map_or(Ended::No(Cursor::AFTER_LAYOUT), Ended::Token);
                strides.extend([(any.clone(), plain(Ended::No(cursor))), (any, plain(ended))]);
            }
            Cursor::Bare(scan) | Cursor::Spaced(scan) => {
                let is_bare = cursor == Cursor::Bare(scan);
                let targets = lexicon.states[scan].next.iter().filter(|(_, next)| **next != ScanId::DEAD);
                for (letters, next) in by_letters(targets.map(|(letter, &next)| (letter, next))) {
                    let within = if is_bare { Cursor::Bare(next) } else { Cursor::Spaced(next) };
                    if !self.reach(within).is_empty() {
                        strides.push((letters.clone(), plain(Ended::No(within))));
                    }
                    let verdict = lexicon.states[next].verdict;
                    for lexeme in lexicon.outcomes(verdict).iter() {
                        let atom = if is_bare { Symbol::bare(lexeme) } else { Symbol::spaced(lexeme) };
                        let ways = [
                            (self.tokens.contains(lexeme), Ended::Token(atom), false),
                            (self.scanned.contains(lexeme), Ended::No(Cursor::Unread(Some(atom))), false),
                            (terminals.layout.contains(lexeme), Ended::No(Cursor::AFTER_LAYOUT), true),
                            (terminals.openers.contains_key(&lexeme), Ended::No(Cursor::Unread(None)), true),
                        ];
                        let owes = self.owes(verdict, lexeme);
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
