//! Turns the regular elements and rules of a grammar into patterns, with their restrictions.

use super::subsets::{self, Ambiguous, NodeId, PatternNode};
use super::{Accept, Alphabet, Automata, BanIndex, Borders, Condition, Pattern, TooLarge, phrases};
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{Count, Expr, ExprKey, Extent, Facts, Grammar, Kind, Literal, RuleId, Spacing};
use crate::limits;
use crate::support::{IdSet, IdVec, Map};

/// Where an element stands, which decides the restrictions on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Right of `#`, where none hold.
    Unrestricted,
    /// In a regular part or in layout, where those on rules hold.
    Inside,
    /// In a `#[tight]` rule, where those on literals hold too.
    Tight,
    /// Anywhere else, where a literal can also be a keyword.
    Spaced,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Literal(Literal, Mode),
    Written(ExprKey, Mode),
    /// A rule without its own exclusions and restrictions.
    Base(RuleId, Mode),
    Rule(RuleId, Mode),
    Excluded(RuleId),
    /// A text on the right of `-/-`.
    Forbidden(ExprKey),
}

type Read = Result<(Pattern, Ambiguous), Diagnostic>;

pub struct TokenReader<'a> {
    pub grammar: &'a Grammar,
    pub facts: &'a Facts,
    pub bans: BanIndex<'a>,
    pub automata: Automata,
    known: Map<Key, (Pattern, Ambiguous)>,
    /// The patterns being made, outermost first.
    open: Vec<Key>,
    /// For each [`Key::Forbidden`] among those that has been met again, the state that stands in for its pattern.
    promises: Map<Key, Pattern>,
    /// Each `#[word]` rule with its keywords.
    keywords: Vec<(RuleId, Vec<&'a Literal>)>,
    /// Whether some look asks about a literal.
    looks_for_literals: bool,
}

impl<'a> TokenReader<'a> {
    pub fn new(grammar: &'a Grammar, facts: &'a Facts) -> Result<Self, Diagnostic> {
        let (bans, automata) = (BanIndex::new(grammar, facts), Automata::new(Alphabet::of(grammar)));
        let (known, open, promises, keywords) = Default::default();
        let names_literal = |expr: &Expr| expr.is_look() && expr.any(&|inner| matches!(inner.kind, Kind::Literal(_)));
        let looks_for_literals = grammar.rules.values().any(|rule| rule.any(&names_literal));
        let mut reader = Self { grammar, facts, bans, automata, known, open, promises, keywords, looks_for_literals };
        for (id, _) in grammar.rules.iter().filter(|(_, rule)| matches!(rule.attributes.extent, Extent::Word { .. })) {
            let word = reader.base(id, Mode::Unrestricted)?;
            let mut keywords = facts.spaced_literals(grammar);
            keywords.retain(|literal| reader.matches_some_spelling(word, literal));
            reader.keywords.push((id, keywords));
        }
        Ok(reader)
    }

    pub fn has_keywords(&self) -> bool {
        self.keywords.iter().any(|(_, keywords)| self.looks_for_literals || !keywords.is_empty())
    }

    pub fn makes_keywords(&self, rule: RuleId) -> bool {
        self.keywords.iter().any(|(own, keywords)| *own == rule && !keywords.is_empty())
    }

    /// How the right part of `rule` is read when a use of it is read as `around`.
    pub fn within(&self, rule: RuleId, around: Mode) -> Mode {
        let attributes = &self.grammar.rules[rule].attributes;
        match (around, attributes.spacing, &attributes.extent) {
            (Mode::Unrestricted | Mode::Inside, ..) => around,
            (_, Spacing::Tight, _) | (_, _, Extent::Word { .. }) => Mode::Tight,
            _ if attributes.opens_gaps() => Mode::Spaced,
            _ => around,
        }
    }

    pub fn pattern(&mut self, expr: &Expr, reading: Mode) -> Result<Pattern, Diagnostic> {
        Ok(self.read(expr, reading)?.0)
    }

    /// The pattern of a token that a look asks about. A literal ends a word there as a keyword does, even if no rule
    /// reads it.
    pub(super) fn looked_for(&mut self, token: &Expr, reading: Mode) -> Result<Pattern, Diagnostic> {
        let mut pattern = self.pattern(token, reading)?;
        let (Kind::Literal(literal), Mode::Spaced) = (&token.kind, reading) else { return Ok(pattern) };
        for word in Vec::from_iter(self.keywords.iter().map(|entry| entry.0)) {
            let unrestricted = self.base(word, Mode::Unrestricted)?;
            if self.matches_some_spelling(unrestricted, literal) {
                let rival = self.base(word, Mode::Tight)?;
                pattern = self.longest(pattern, rival, token.place)?;
            }
        }
        Ok(pattern)
    }

    /// The pattern of a rule, unless a text might have two trees inside it.
    pub fn unambiguous(&mut self, rule: RuleId, reading: Mode) -> Result<Option<Pattern>, Diagnostic> {
        let (pattern, ambiguous) = self.rule(rule, reading)?;
        Ok((ambiguous == Ambiguous::No).then_some(pattern))
    }

    /// The pattern of a rule's alternatives, without what is said of the rule itself.
    pub fn base(&mut self, rule: RuleId, reading: Mode) -> Result<Pattern, Diagnostic> {
        Ok(self.read_base(rule, reading)?.0)
    }

    /// Whether anything limits the texts of `rule`, or the text after it.
    pub fn is_constrained(&self, rule: RuleId) -> bool {
        self.grammar.rules[rule].attributes.extent != Extent::Any || self.limits_text(rule)
    }

    /// Whether a match of `rule` depends on the text after it.
    pub fn looks_ahead(&self, rule: RuleId) -> bool {
        self.grammar.rules[rule].attributes.extent != Extent::Any || !self.forbidden_texts(&Kind::Rule(rule)).is_empty()
    }

    /// Whether an exclusion or a restriction limits it.
    pub fn limits_text(&self, rule: RuleId) -> bool {
        self.grammar.excluded_from(rule).next().is_some() || !self.forbidden_texts(&Kind::Rule(rule)).is_empty()
    }

    /// Applies the exclusions, `#[longest]` and text restrictions of `rule` to a pattern for the same span.
    pub fn constrain(&mut self, mut pattern: Pattern, rule: RuleId, reading: Mode) -> Result<Pattern, Diagnostic> {
        if !self.is_constrained(rule) {
            return Ok(pattern);
        }
        let place = self.grammar.rules[rule].place;
        let excluded = self.excluded(rule)?;
        if excluded != Pattern::NEVER {
            if self.automata.opens_a_piece(pattern, excluded).map_err(too_large(place))? {
                return Err(hidden_piece(place));
            }
            let kept = self.automata.judged(pattern, excluded, |automata, accept, at| {
                let escapes = automata.escapes(at);
                Some(Accept { condition: automata.and(accept.condition, escapes), ..accept })
            });
            pattern = kept.map_err(too_large(place))?;
        }
        if self.grammar.rules[rule].attributes.extent != Extent::Any {
            let base = self.base(rule, reading)?;
            pattern = self.longest(pattern, base, place)?;
        }
        if self.grammar.rules[rule].attributes.scan.is_some() {
            // This is only its opener. Lowering restricts the text after the whole token.
            return Ok(pattern);
        }
        let follows = self.may_follow(&Kind::Rule(rule))?;
        self.wrap(pattern, follows, &Borders::default(), place)
    }

    /// `pattern`, where `rival` matches no longer text from the same start.
    pub fn longest(&mut self, pattern: Pattern, rival: Pattern, place: Place) -> Result<Pattern, Diagnostic> {
        let judge = |automata: &mut Automata, accept: Accept, at| {
            let longer = automata.goes_on(at);
            let ends = automata.not(longer);
            Some(Accept { condition: automata.and(accept.condition, ends), ..accept })
        };
        self.automata.judged(pattern, rival, judge).map_err(too_large(place))
    }

    /// All that `#` and `#[word]` exclude from `rule`.
    pub fn excluded(&mut self, rule: RuleId) -> Result<Pattern, Diagnostic> {
        let place = self.grammar.rules[rule].place;
        let read = self.cached(Key::Excluded(rule), place, |this| {
            let mut sides: Vec<Expr> = this.grammar.excluded_from(rule).cloned().collect();
            // What a closure says is no matter of patterns.
            sides.retain(|side| this.grammar.when_rule(side).is_none());
            sides.iter().try_for_each(|side| this.check_excludable(side))?;
            if let Extent::Word { soft } = &this.grammar.rules[rule].attributes.extent {
                let is_soft = |keyword: &Literal| {
                    soft.iter().any(|word| {
                        Literal::new(word.units.clone(), keyword.case) == *keyword
                            || Literal::new(keyword.units.clone(), word.case) == *word
                    })
                };
                let own = this.keywords.iter().filter(|(word, _)| *word == rule).flat_map(|(_, keywords)| keywords);
                sides.extend(
                    own.filter(|keyword| !is_soft(keyword))
                        .map(|&keyword| Expr { kind: Kind::Literal(keyword.clone()), place }),
                );
            }
            let any = Expr { kind: Kind::Choice(sides), place };
            if this.may_hold_layout(&any) { this.phrase(&any) } else { this.join(&any, Mode::Unrestricted) }
        });
        Ok(read?.0)
    }

    fn check_excludable(&self, side: &Expr) -> Result<(), Diagnostic> {
        if self.may_hold_layout(side) && self.facts.reaches(self.grammar, side, &Expr::is_look) {
            let message =
                format!("`{}` cannot be excluded, because it holds both layout and a look", self.grammar.show(side));
            return Err(Diagnostic::error(side.place, message).help("put it in `< >`, and write its blanks out"));
        } else if self.facts.is_regular(side) {
            return Ok(());
        }
        let message = format!(
            "`{}` cannot be excluded, because it is recursive, is about lines, or uses `#[scan]` or `#[when]`",
            self.grammar.show(side)
        );
        Err(Diagnostic::error(side.place, message).help("write it with `*` and `+`"))
    }

    fn may_hold_layout(&self, expr: &Expr) -> bool {
        let is_spaced = |rule: RuleId| self.grammar.rules[rule].attributes.opens_gaps();
        let mut has_gaps = !self.facts.is_token(expr);
        expr.walk_outside_tokens(&mut |inner| {
            has_gaps |= inner.rule().is_some() && self.facts.rules_in(inner).iter().any(is_spaced);
        });
        has_gaps && self.facts.has_layout
    }

    /// The unrestricted texts of `expr`, with layout wherever a parser would allow it between its tokens.
    fn phrase(&mut self, expr: &Expr) -> Read {
        let pieces = self.pieces()?.iter().map(|piece| self.piece(&piece.expr)).collect::<Result<Vec<_>, _>>()?;
        let (mut wiring, done) = PatternWiring::new(self, Mode::Unrestricted);
        wiring.phrase = vec![Mode::Spaced];
        let start = wiring.wire(expr, done)?;
        let PatternWiring { nodes, openings, .. } = wiring;
        let spaced = phrases::with_layout(&mut self.automata, (&nodes, start), &openings, &pieces);
        spaced
            .and_then(|(nodes, start)| subsets::join(&mut self.automata, &nodes, start))
            .map_err(too_large(expr.place))
    }

    fn forbidden_texts(&self, symbol: &Kind) -> Vec<&'a Expr> {
        let own = self
            .grammar
            .restrictions
            .iter()
            .filter(|restriction| restriction.left.iter().any(|left| left.is_same_symbol(symbol)));
        own.flat_map(|restriction| &restriction.right).filter(|right| !right.is_symbol()).collect()
    }

    /// What the text after a rule or a literal must be like.
    pub fn may_follow(&mut self, symbol: &Kind) -> Result<Condition, Diagnostic> {
        let mut forbidden = Condition::NEVER;
        for text in self.forbidden_texts(symbol) {
            let pattern = self.forbidden_text(text)?;
            let begins = self.automata.begins(pattern);
            forbidden = self.automata.or(forbidden, begins);
        }
        Ok(self.automata.not(forbidden))
    }

    /// In `Id -/- <Id>`, the pattern ends in a condition on itself. That has one meaning, since each step reads on.
    fn forbidden_text(&mut self, text: &Expr) -> Result<Pattern, Diagnostic> {
        let key = Key::Forbidden(ExprKey(text.clone()));
        if self.open.contains(&key) {
            return Ok(*self.promises.entry(key).or_insert_with(|| self.automata.promise()));
        }
        let read = self.cached(key.clone(), text.place, |this| this.read(text, Mode::Inside));
        let Some(promise) = self.promises.remove(&key) else { return Ok(read?.0) };
        if let Ok((pattern, _)) = read
            && self.automata.keep(promise, pattern)
        {
            self.known.insert(key, (promise, Ambiguous::No));
            return Ok(promise);
        }
        // The patterns that rely on the promise are wrong.
        self.known.clear();
        read?;
        let error =
            Diagnostic::error(text.place, "this restriction depends on itself, and goes on after the restricted rule");
        Err(error.help("let the text end with that rule, or write it with a rule that has no restriction"))
    }

    fn matches_some_spelling(&self, pattern: Pattern, literal: &Literal) -> bool {
        let mut states = vec![pattern];
        for set in literal.sets() {
            let letters = self.automata.alphabet.letters_in(&set);
            states = states
                .iter()
                .flat_map(|&state| letters.iter().map(move |letter| self.automata.next(state, letter)))
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        let mut accepts = states.iter().flat_map(|&state| self.automata.accepts(state));
        accepts.any(|accept| self.automata.holds_at_end(accept.condition))
    }

    fn wrap(
        &mut self,
        pattern: Pattern,
        follows: Condition,
        borders: &Borders,
        place: Place,
    ) -> Result<Pattern, Diagnostic> {
        if follows == Condition::ALWAYS && *borders == Borders::default() {
            return Ok(pattern);
        }
        let judge = |automata: &mut Automata, accept: Accept, _| {
            let borders = Borders {
                marks: accept.borders.marks.union(&borders.marks),
                bans: accept.borders.bans.union(&borders.bans),
                sign: None,
            };
            Some(Accept { borders, condition: automata.and(accept.condition, follows) })
        };
        self.automata.judged(pattern, Pattern::NEVER, judge).map_err(too_large(place))
    }

    fn cached(&mut self, key: Key, place: Place, make: impl FnOnce(&mut Self) -> Read) -> Read {
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        // A forbidden text may use the patterns that are waiting for it, and then breaks the circle itself.
        if self.open.iter().rev().take_while(|open| !matches!(open, Key::Forbidden(_))).any(|open| *open == key) {
            let error =
                Diagnostic::error(place, "layout depends here on an exclusion whose right side can hold layout");
            return Err(error.help("put that right side in `< >`"));
        }
        if self.open.len() > 3 * limits::RULE_DEPTH {
            return Err(too_deep(place));
        }
        self.open.push(key);
        let made = make(self);
        if let (Some(key), Ok(made)) = (self.open.pop(), &made) {
            self.known.insert(key, *made);
        }
        made
    }

    fn read(&mut self, expr: &Expr, reading: Mode) -> Read {
        let inside = if reading == Mode::Unrestricted { reading } else { Mode::Inside };
        match &expr.kind {
            Kind::Rule(rule) => self.rule(*rule, reading),
            Kind::Literal(literal) => self.cached(Key::Literal(literal.clone(), reading), expr.place, |this| {
                Ok((this.literal(literal, reading, expr)?, Ambiguous::No))
            }),
            Kind::Class(set, _) => {
                Ok((self.automata.letter(self.automata.alphabet.letters_in(set), Condition::ALWAYS), Ambiguous::No))
            }
            Kind::Until(end) => {
                self.cached(Key::Written(ExprKey(expr.clone()), Mode::Unrestricted), expr.place, |this| {
                    let letters: Vec<_> =
                        end.units.iter().map(|&unit| this.automata.alphabet.letter_of(unit)).collect();
                    Ok((this.automata.until(&letters).map_err(too_large(expr.place))?, Ambiguous::No))
                })
            }
            Kind::Regular(inner, _) => self.cached(Key::Written(ExprKey(expr.clone()), inside), expr.place, |this| {
                Ok((this.join(&Expr { kind: inner.kind.clone(), place: expr.place }, inside)?.0, Ambiguous::No))
            }),
            _ if expr.is_look() => self.cached(Key::Written(ExprKey(expr.clone()), reading), expr.place, |this| {
                Ok((this.look_pattern(expr, reading)?, Ambiguous::No))
            }),
            _ => self.join(expr, reading),
        }
    }

    fn literal(&mut self, literal: &Literal, reading: Mode, expr: &Expr) -> Result<Pattern, Diagnostic> {
        let sets: Vec<_> = literal.sets().map(|set| self.automata.alphabet.letters_in(&set)).collect();
        if matches!(reading, Mode::Unrestricted | Mode::Inside) {
            return Ok(self.automata.chain(&sets, Accept::when(Condition::ALWAYS)));
        }
        let accept = Accept { borders: self.bans.borders(&expr.kind), condition: self.may_follow(&expr.kind)? };
        let mut pattern = self.automata.chain(&sets, accept);
        for index in 0..self.keywords.len() {
            if reading == Mode::Spaced && self.keywords[index].1.contains(&literal) {
                let word = self.base(self.keywords[index].0, Mode::Tight)?;
                pattern = self.longest(pattern, word, expr.place)?;
            }
        }
        Ok(pattern)
    }

    fn rule(&mut self, rule: RuleId, around: Mode) -> Read {
        let (reading, place) = (self.within(rule, around), self.grammar.rules[rule].place);
        if reading == Mode::Unrestricted {
            return self.read_base(rule, reading);
        }
        self.cached(Key::Rule(rule, reading), place, |this| {
            let (base, ambiguous) = this.read_base(rule, reading)?;
            let constrained = this.constrain(base, rule, reading)?;
            let borders = this.bans.borders(&Kind::Rule(rule));
            Ok((this.wrap(constrained, Condition::ALWAYS, &borders, place)?, ambiguous))
        })
    }

    fn read_base(&mut self, id: RuleId, reading: Mode) -> Read {
        self.cached(Key::Base(id, reading), self.grammar.rules[id].place, |this| {
            this.join(&this.right_part(id), reading)
        })
    }

    /// All the alternatives of a regular rule.
    fn right_part(&self, id: RuleId) -> Expr {
        let rule = &self.grammar.rules[id];
        let bodies = rule.alternatives.iter().map(|alternative| alternative.body.clone());
        self.facts.unrolled[id]
            .clone()
            .unwrap_or_else(|| Expr { kind: Kind::Choice(bodies.collect()), place: rule.place })
    }

    fn join(&mut self, expr: &Expr, reading: Mode) -> Read {
        let (mut wiring, done) = PatternWiring::new(self, reading);
        let start = wiring.wire(expr, done)?;
        let PatternWiring { nodes, ambiguous: within, .. } = wiring;
        if let PatternNode::Match(only, then) = nodes[start]
            && then == done
        {
            return Ok((only, within));
        }
        let (pattern, ambiguous) = subsets::join(&mut self.automata, &nodes, start).map_err(too_large(expr.place))?;
        Ok((pattern, ambiguous.max(within)))
    }
}

/// Builds the nondeterministic automaton of an expression, from its end backwards.
struct PatternWiring<'r, 'a> {
    reader: &'r mut TokenReader<'a>,
    reading: Mode,
    nodes: IdVec<NodeId, PatternNode>,
    ambiguous: Ambiguous,
    /// How many expressions have been written out.
    parts: usize,
    /// In a phrase, how it and each rule that is being written out are read, outermost first.
    phrase: Vec<Mode>,
    /// The nodes of a phrase after which layout may stand.
    openings: IdSet<NodeId>,
}

impl<'r, 'a> PatternWiring<'r, 'a> {
    /// Also gives the node to end in.
    fn new(reader: &'r mut TokenReader<'a>, reading: Mode) -> (Self, NodeId) {
        let (mut nodes, phrase, openings): (IdVec<_, _>, _, _) = Default::default();
        let done = nodes.push(PatternNode::Done);
        (Self { reader, reading, nodes, ambiguous: Ambiguous::No, parts: 0, phrase, openings }, done)
    }

    fn wire(&mut self, expr: &Expr, then: NodeId) -> Result<NodeId, Diagnostic> {
        self.parts += 1;
        if self.nodes.len() > limits::ELEMENTS || self.parts > limits::PARTS {
            return Err(too_large(expr.place)(TooLarge));
        }
        let node = match &expr.kind {
            Kind::Span => return Ok(then),
            Kind::Sequence(parts) => return parts.iter().rev().try_fold(then, |then, part| self.wire(part, then)),
            Kind::Choice(parts) if parts.len() == 1 => return self.wire(&parts[0], then),
            Kind::Choice(parts) => {
                PatternNode::Fork(parts.iter().map(|part| self.wire(part, then)).collect::<Result<_, _>>()?)
            }
            Kind::Recover | Kind::Aligned | Kind::Block(_) => PatternNode::Fork(Vec::new()),
            Kind::Optional(inner) => PatternNode::Fork(vec![self.wire(inner, then)?, then]),
            Kind::Repeat { body, count, separator } => self.repeat(body, *count, separator.as_deref(), then)?,
            _ => return self.element(expr, then),
        };
        Ok(self.nodes.push(node))
    }

    /// A token or a rule.
    fn element(&mut self, expr: &Expr, then: NodeId) -> Result<NodeId, Diagnostic> {
        let then = self.opening(then);
        let (Some(rule), Some(&around)) = (expr.rule(), self.phrase.last()) else { return self.whole(expr, then) };
        if !self.reader.may_hold_layout(expr) {
            return self.whole(expr, then);
        } else if self.phrase.len() > limits::RULE_DEPTH {
            return Err(too_deep(expr.place));
        }
        self.phrase.push(self.reader.within(rule, around));
        let start = self.wire(&self.reader.right_part(rule), then)?;
        let start = self.opening(start);
        self.phrase.pop();
        Ok(start)
    }

    fn whole(&mut self, expr: &Expr, then: NodeId) -> Result<NodeId, Diagnostic> {
        let (pattern, ambiguous) = self.reader.read(expr, self.reading)?;
        self.ambiguous = self.ambiguous.max(ambiguous);
        Ok(self.nodes.push(PatternNode::Match(pattern, then)))
    }

    /// Allows layout before `then`, if this is a part of a phrase that is not tight.
    fn opening(&mut self, then: NodeId) -> NodeId {
        if self.phrase.last() != Some(&Mode::Spaced) {
            return then;
        }
        let opening = self.nodes.push(PatternNode::Fork(vec![then]));
        self.openings.insert(opening);
        opening
    }

    fn repeat(
        &mut self,
        body: &Expr,
        count: Count,
        separator: Option<&Expr>,
        then: NodeId,
    ) -> Result<PatternNode, Diagnostic> {
        let mut start = then;
        let mut required = count.min;
        if let Some(max) = count.max {
            for _ in count.min..max {
                let once = self.wire(body, start)?;
                start = self.nodes.push(PatternNode::Fork(vec![once, then]));
            }
        } else {
            let fork = self.nodes.push(PatternNode::Fork(Vec::new()));
            start = self.wire(body, fork)?;
            let again = separator.map_or(Ok(start), |separator| self.wire(separator, start))?;
            self.nodes[fork] = PatternNode::Fork(vec![again, then]);
            if required == 0 {
                return Ok(PatternNode::Fork(vec![start, then]));
            }
            required -= 1;
        }
        for _ in 0..required {
            start = self.wire(body, start)?;
        }
        Ok(PatternNode::Fork(vec![start]))
    }
}

pub fn hidden_piece(place: Place) -> Diagnostic {
    Diagnostic::error(place, "an excluded phrase may here take the text of a token for layout that has no pattern")
        .note("where the phrase allows layout, a token can hold the opener of a piece that is recursive or has a `#[scan]` function")
        .help("put the phrase in `< >` and write its blanks out, or keep that opener out of the token")
}

fn too_deep(place: Place) -> Diagnostic {
    Diagnostic::error(place, format!("rules nest more than {} deep in one token here", limits::RULE_DEPTH))
}

pub(super) fn too_large(place: Place) -> impl Fn(TooLarge) -> Diagnostic {
    move |TooLarge| {
        let limits = format!(
            "a token may have {} elements and an automaton of {} states",
            limits::ELEMENTS,
            limits::TOKEN_STATES
        );
        Diagnostic::error(place, "this token is too large").note(limits).help(
            "a repetition followed by a long count of the same characters doubles the automaton with each; check such lengths in an action",
        )
    }
}
