//! Conditions on the rest of the input.
//!
//! A condition is a Boolean function of questions of one form: does some non-empty beginning of the rest
//! match from this state of a pattern? Decision diagrams give each function one form, so reading letter
//! after letter meets finitely many conditions, and they can be part of an automaton's state.

use super::{Automata, Letter, Pattern};
use crate::limits;
use crate::support::{IdSet, Interner, Map, ids};

ids! { Condition }

impl Condition {
    pub const NEVER: Self = Self(0);
    pub const ALWAYS: Self = Self(1);

    #[inline(always)]
    pub fn is_decided(self) -> bool {
        self.0 <= 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Branch {
    question: Pattern,
    no: Condition,
    yes: Condition,
}

#[derive(Clone)]
pub(super) struct Diagrams {
    branches: Interner<Condition, Branch>,
    choices: Map<[Condition; 3], Condition>,
    derivatives: Map<(Condition, Letter), Condition>,
}

impl Default for Diagrams {
    fn default() -> Self {
        let mut branches = Interner::default();
        for constant in [Condition::NEVER, Condition::ALWAYS] {
            // Their question sorts after every real one.
            branches.intern(Branch { question: Pattern(u32::MAX), no: constant, yes: constant });
        }
        Self { branches, choices: Map::default(), derivatives: Map::default() }
    }
}

impl Diagrams {
    pub(super) fn size(&self) -> usize {
        self.branches.len()
    }

    /// If `test` then `yes` else `no`.
    fn choose(&mut self, test: Condition, yes: Condition, no: Condition) -> Condition {
        if test.is_decided() || yes == no {
            return if test == Condition::ALWAYS { yes } else { no };
        }
        if (yes, no) == (Condition::ALWAYS, Condition::NEVER) {
            return test;
        }
        let operands = [test, yes, no];
        if let Some(&known) = self.choices.get(&operands) {
            return known;
        }
        let branches = operands.map(|operand| self.branches[operand]);
        let question = branches[0].question.min(branches[1].question).min(branches[2].question);
        let mut given = |answer: fn(Branch) -> Condition| {
            let [test, yes, no] =
                [0, 1, 2].map(|at| if branches[at].question == question { answer(branches[at]) } else { operands[at] });
            self.choose(test, yes, no)
        };
        let (no, yes) = (given(|branch| branch.no), given(|branch| branch.yes));
        let chosen = if no == yes { no } else { self.branches.intern(Branch { question, no, yes }) };
        self.choices.insert(operands, chosen);
        chosen
    }
}

impl Automata {
    pub fn and(&mut self, a: Condition, b: Condition) -> Condition {
        self.diagrams.choose(a, b, Condition::NEVER)
    }

    pub fn or(&mut self, a: Condition, b: Condition) -> Condition {
        self.diagrams.choose(a, Condition::ALWAYS, b)
    }

    pub fn not(&mut self, condition: Condition) -> Condition {
        self.diagrams.choose(condition, Condition::NEVER, Condition::ALWAYS)
    }

    /// That a non-empty beginning of the rest matches from `state`.
    pub fn goes_on(&mut self, state: Pattern) -> Condition {
        if !self.has_successor(state) && !self.promised.contains(state) {
            return Condition::NEVER;
        }
        self.diagrams.branches.intern(Branch { question: state, no: Condition::NEVER, yes: Condition::ALWAYS })
    }

    /// That some beginning of the rest matches from `state`.
    pub fn begins(&mut self, state: Pattern) -> Condition {
        let mut condition = self.goes_on(state);
        for index in 0..self.accepts(state).len() {
            condition = self.or(condition, self.accepts(state)[index].condition);
        }
        condition
    }

    /// What is left of `condition` once the rest is known to begin with `letter`.
    pub fn after(&mut self, condition: Condition, letter: Letter) -> Condition {
        if condition.is_decided() {
            return condition;
        }
        if let Some(&known) = self.diagrams.derivatives.get(&(condition, letter)) {
            return known;
        }
        let Branch { question, no, yes } = self.diagrams.branches[condition];
        if self.promised.contains(question) {
            self.broken.insert(question);
        }
        let test = self.begins(self.next(question, letter));
        let (yes, no) = (self.after(yes, letter), self.after(no, letter));
        let derived = self.diagrams.choose(test, yes, no);
        self.diagrams.derivatives.insert((condition, letter), derived);
        derived
    }

    /// Whether some text meets `condition`. It errs towards yes if that takes too long to find out.
    pub fn can_hold(&mut self, condition: Condition) -> bool {
        let (mut pending, mut seen) = (vec![condition], IdSet::of(condition));
        while let Some(condition) = pending.pop() {
            if self.holds_at_end(condition) || self.diagrams.size() > limits::SCANNER_STATES {
                return true;
            }
            for letter in self.alphabet.letters() {
                pending.extend(Some(self.after(condition, letter)).filter(|&next| seen.insert(next)));
            }
        }
        false
    }

    /// Whether `condition` holds at the end of the input.
    pub fn holds_at_end(&self, mut condition: Condition) -> bool {
        while !condition.is_decided() {
            condition = self.diagrams.branches[condition].no;
        }
        condition == Condition::ALWAYS
    }
}
