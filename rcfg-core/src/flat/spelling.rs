//! Lowers tokens: to one terminal where the scanner reads them whole, and to a nonterminal otherwise.

use super::lower::{Lowering, Surroundings};
use super::positions::{Position, Positions};
use super::{
    EdgeStep, Form, Gap, Keep, Leaf, LookSetId, NonterminalId, Passed, Provenance, Shape, Spelling, Text, Token,
    WrittenToken, WrittenTokenId,
};
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{Expr, Fusing, Kind, Rank, RuleId, Type};
use crate::support::{IdSet, Map};
use crate::tokens::{Accept, Borders, Condition, Letter, Mode, Pattern};

/// A token that becomes a nonterminal.
pub(super) enum Unscanned {
    /// It can be empty, or is to be read a character at a time.
    Pattern(Pattern),
    /// It is a regular part that uses recursive rules.
    Rules(Expr),
}

impl Lowering<'_, '_> {
    pub(super) fn token(&mut self, expr: &Expr, context: &Surroundings, keep: Keep) -> Result<Shape, Diagnostic> {
        let Kind::Regular(inner, _) = &expr.kind else {
            let pattern = self.reader.pattern(expr, context.reading)?;
            return self.pattern_token(pattern, expr, context, keep);
        };
        if self.facts.is_regular(expr) && !self.looks_across_gap(expr, context) {
            let pattern = self.reader.pattern(expr, context.reading)?;
            return self.pattern_token(pattern, expr, context, keep);
        }
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for &rule in &context.same_span {
            self.watch(rule, context.reading, &mut before, &mut after)?;
        }
        let source = self.source(self.grammar.show(expr), expr.place, None, context)?;
        before.push(self.unscanned(source, Unscanned::Rules(inner.as_ref().clone()), expr, context, keep));
        before.extend(after);
        Ok(Shape::Sequence(before))
    }

    /// Whether a token can begin with an empty match of a rule that looks at the text after it. That text begins
    /// before the layout, where no pattern can look. An empty token with a look is the same, the other way round. The
    /// opener of a `#[scan]` rule has to be a pattern all the same, and so has a token that a closure is asked about.
    pub(super) fn looks_across_gap(&self, token: &Expr, context: &Surroundings) -> bool {
        let looks = |rule: RuleId| self.facts.nullable.contains(rule) && self.reader.looks_ahead(rule);
        let begins_with_one =
            || self.facts.first_rules(self.grammar, token).iter().any(|rule| Some(rule) != token.rule() && looks(rule));
        self.facts.has_layout
            && (self.facts.is_an_empty_look(token) || self.facts.nullable.iter().any(looks) && begins_with_one())
            && self.scanned_rules(token.rule(), context).is_empty()
            && !context.same_span.iter().copied().chain(token.rule()).any(|rule| self.grammar.asks(rule))
    }

    pub(super) fn pattern_token(
        &mut self,
        mut pattern: Pattern,
        expr: &Expr,
        context: &Surroundings,
        keep: Keep,
    ) -> Result<Shape, Diagnostic> {
        let scanned = self.scanned_rules(expr.rule(), context);
        for &rule in context.same_span[scanned.len().saturating_sub(1)..].iter().rev() {
            pattern = self.reader.constrain(pattern, rule, self.reader.within(rule, context.reading))?;
        }
        let source = self.source(self.grammar.show(expr), expr.place, expr.rule(), context)?;
        let answers = self.answers(context.same_span.iter().copied().chain(expr.rule()));
        let empty = self.reader.automata.accepts(pattern);
        let is_unfused = answers == LookSetId(0) && self.is_unfused(source, pattern);
        if !empty.is_empty() && answers != LookSetId(0) {
            return Err(Diagnostic::error(expr.place, "a token that a `#[when]` is asked about may not be empty"));
        }
        if !empty.is_empty() && self.flat.sources[source].scan.is_some() {
            return Err(Diagnostic::error(expr.place, "the opener of a `#[scan]` rule may not match the empty text"));
        }
        if is_unfused
            && keep == Keep::Nothing
            && self.plan.spelling == Spelling::InPlace
            && expr.rule().is_none()
            && let Some(shape) = self.spelled_in_place(pattern, source, expr.place, context.reading)
        {
            return Ok(shape);
        }
        if is_unfused || !self.reader.automata.accepts(pattern).is_empty() {
            return Ok(self.unscanned(source, Unscanned::Pattern(pattern), expr, context, keep));
        }
        let value = self.grammar.value_of(expr).filter(|_| keep == Keep::Value);
        let token = self.scanned(pattern, (source, answers), value, expr.place, context.reading)?;
        let mut follows = Condition::ALWAYS;
        for rule in scanned {
            let own = self.reader.may_follow(&Kind::Rule(rule))?;
            follows = self.reader.automata.and(follows, own);
        }
        Ok(if follows == Condition::ALWAYS {
            token
        } else {
            Shape::Sequence(vec![token, Shape::Step(EdgeStep::Require(follows))])
        })
    }

    /// The rules of a token that also span what a `#[scan]` function takes: those around its rule, and then that.
    fn scanned_rules(&self, rule: Option<RuleId>, context: &Surroundings) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = context.same_span.iter().copied().chain(rule).collect();
        let scanning = rules.iter().position(|&rule| self.grammar.rules[rule].attributes.scan.is_some());
        rules.truncate(scanning.map_or(0, |index| index + 1));
        rules
    }

    fn is_unfused(&self, source: WrittenTokenId, pattern: Pattern) -> bool {
        let (source, automata) = (&self.flat.sources[source], &self.reader.automata);
        let asked = self.grammar.settings.fusing == Fusing::Characters || self.plan.unfused.contains(&source.shown);
        asked
            && source.scan.is_none()
            && automata.successors(pattern).iter().any(|(_, next)| automata.has_successor(*next))
    }

    /// A leaf for each pair of borders that the non-empty `pattern` can have.
    fn scanned(
        &mut self,
        pattern: Pattern,
        (source, looks): (WrittenTokenId, LookSetId),
        value: Option<Type>,
        place: Place,
        reading: Mode,
    ) -> Result<Shape, Diagnostic> {
        let mut variants = Vec::new();
        if !self.variants.contains_key(&pattern) {
            let own = self.variants(pattern, place)?;
            self.variants.insert(pattern, own);
        }
        for (borders, pattern) in self.variants[&pattern].clone() {
            let token = self.flat.tokens.intern(Token { looks, ..Token::new(Text::Pattern(pattern), source) });
            let mut parts = vec![self.leaf(Passed::Token(token), value.clone(), place)];
            parts.extend(self.after_token(reading));
            variants.push(bordered(borders, parts));
        }
        if variants.is_empty() {
            // A leaf that nothing matches keeps the types of the values in step.
            let token = self.flat.tokens.intern(Token::new(Text::Pattern(Pattern::NEVER), source));
            return Ok(self.leaf(Passed::Token(token), value, place));
        }
        Ok(if variants.len() == 1 { variants.remove(0) } else { Shape::Choice(variants) })
    }

    fn variants(&mut self, pattern: Pattern, place: Place) -> Result<Vec<(Borders, Pattern)>, Diagnostic> {
        let automata = &mut self.reader.automata;
        let mut all: Vec<Borders> = Vec::new();
        for state in automata.states_from(pattern) {
            all.extend(automata.accepts(state).iter().map(|accept| accept.borders.clone()));
        }
        all.sort();
        all.dedup();
        if let [only] = all.as_slice() {
            return Ok(vec![(only.clone(), pattern)]);
        }
        let variant = |borders: Borders| {
            let only =
                automata.judged(pattern, Pattern::NEVER, |_, accept, _| (accept.borders == borders).then_some(accept));
            Ok((borders, only.map_err(|_| Diagnostic::error(place, "this token is too large"))?))
        };
        all.into_iter().map(variant).collect()
    }

    fn letter_token(&mut self, letters: IdSet<Letter>, follows: Condition, source: WrittenTokenId) -> Passed {
        let pattern = self.reader.automata.letter(letters, follows);
        Passed::Token(self.flat.tokens.intern(Token::new(Text::Pattern(pattern), source)))
    }

    /// The characters of a fixed text, as leaves of the production that uses it.
    fn spelled_in_place(
        &mut self,
        pattern: Pattern,
        source: WrittenTokenId,
        place: Place,
        reading: Mode,
    ) -> Option<Shape> {
        let (mut sets, mut state) = (Vec::new(), pattern);
        while self.reader.automata.accepts(state).is_empty() {
            let [(letters, next)] = self.reader.automata.successors(state).try_into().ok()?;
            sets.push(letters);
            state = next;
        }
        let ([accept], false) = (self.reader.automata.accepts(state), self.reader.automata.has_successor(state)) else {
            return None;
        };
        let Accept { borders, condition } = accept.clone();
        let mut parts = Vec::new();
        let count = sets.len();
        for (index, letters) in sets.into_iter().enumerate() {
            let is_last = index + 1 == count;
            let symbol = self.letter_token(letters, if is_last { condition } else { Condition::ALWAYS }, source);
            parts.push(self.leaf(symbol, None, place));
            parts.push(self.layout(if is_last && reading == Mode::Spaced { Gap::Maybe } else { Gap::Never }));
        }
        Some(bordered(borders, parts))
    }

    fn unscanned(
        &mut self,
        source: WrittenTokenId,
        token: Unscanned,
        expr: &Expr,
        context: &Surroundings,
        keep: Keep,
    ) -> Shape {
        let key = (source, if let Unscanned::Pattern(pattern) = token { Some(pattern) } else { None });
        let nonterminal = self.spelled.get(&key).copied().unwrap_or_else(|| {
            let nonterminal = self.nonterminal(self.flat.sources[source].shown.clone(), expr.place, Some(Type::Text));
            self.spelled.insert(key, nonterminal);
            self.unspelled.push((nonterminal, source, token));
            nonterminal
        });
        let mut parts =
            vec![self.leaf(Passed::Nonterminal(nonterminal), (keep == Keep::Value).then_some(Type::Text), expr.place)];
        parts.extend((context.reading == Mode::Spaced).then(|| self.layout(Gap::Maybe)));
        Shape::Sequence(parts)
    }

    pub(super) fn define_token(
        &mut self,
        left: NonterminalId,
        source: WrittenTokenId,
        token: Unscanned,
    ) -> Result<(), Diagnostic> {
        let (origin, place) = (Provenance::Token(source), self.flat.sources[source].place);
        let pattern = match token {
            Unscanned::Pattern(pattern) => pattern,
            Unscanned::Rules(inner) => {
                return self.production(left, origin, place, |this| {
                    this.shape(&inner, &Surroundings::of(Mode::Inside), Keep::Nothing)
                });
            }
        };
        for Accept { borders, condition } in self.reader.automata.accepts(pattern).to_vec() {
            let require = (condition != Condition::ALWAYS).then_some(Shape::Step(EdgeStep::Require(condition)));
            self.production(left, origin, place, |_| Ok(bordered(borders, require.into_iter().collect())))?;
        }
        let pattern = self.reader.automata.non_empty(pattern);
        if !self.is_unfused(source, pattern) {
            return self.production(left, origin, place, |this| {
                this.scanned(pattern, (source, LookSetId(0)), None, place, Mode::Inside)
            });
        }
        for (borders, pattern) in self.variants(pattern, place)? {
            self.spell(left, source, pattern, &borders);
        }
        Ok(())
    }

    /// Adds a production whose right part is the pattern's own automaton.
    fn spell(&mut self, left: NonterminalId, source: WrittenTokenId, pattern: Pattern, borders: &Borders) {
        let place = self.flat.sources[source].place;
        let any = self.letter_token(self.reader.automata.first_letters(pattern), Condition::ALWAYS, source);
        let leaf = self.flat.leaves.push(Leaf { symbol: any, value: None, place });
        let shape = Shape::Loop { body: Box::new(Shape::Leaf(leaf)), separator: None };
        let form = self.flat.forms.push(Form {
            origin: Provenance::Token(source),
            shape,
            value: None,
            place,
            rank: Rank::Unranked,
        });
        let tight = Vec::from_iter(self.facts.has_layout.then_some(EdgeStep::Layout(Gap::Never)));
        let enter = Vec::from_iter((!borders.marks.is_empty()).then(|| EdgeStep::Enter(borders.marks.clone())));
        let exit: Vec<EdgeStep> = tight
            .iter()
            .cloned()
            .chain((!borders.bans.is_empty()).then(|| EdgeStep::Raise(borders.bans.clone())))
            .collect();

        // A position is a letter just read, and the state to go on from; a last letter has none.
        let mut known: Map<(Passed, Option<Pattern>), usize> = Map::default();
        let mut positions = vec![Position::default()];
        let mut pending = vec![(0, pattern)];
        while let Some((from, state)) = pending.pop() {
            for (letters, next) in self.reader.automata.successors(state) {
                let ends = self.reader.automata.accepts(next).first().map(|accept| (accept.condition, None));
                let goes_on = self.reader.automata.has_successor(next).then_some((Condition::ALWAYS, Some(next)));
                for (follows, onward) in ends.into_iter().chain(goes_on) {
                    let symbol = self.letter_token(letters.clone(), follows, source);
                    let to = *known.entry((symbol, onward)).or_insert_with(|| {
                        pending.extend(onward.map(|state| (positions.len(), state)));
                        let exits = Vec::from_iter(onward.is_none().then(|| exit.clone()));
                        positions.push(Position { passed: Some((symbol, leaf)), edges: Vec::new(), exits });
                        positions.len() - 1
                    });
                    positions[from].edges.push((to, if from == 0 { enter.clone() } else { tight.clone() }));
                }
            }
        }
        Positions(positions).add_to(&mut self.flat, left, form);
    }

    pub(super) fn source(
        &mut self,
        shown: String,
        place: Place,
        rule: Option<RuleId>,
        context: &Surroundings,
    ) -> Result<WrittenTokenId, Diagnostic> {
        let rules: Vec<RuleId> = context.same_span.iter().copied().chain(rule).collect();
        let attributes = |rule: RuleId| &self.grammar.rules[rule].attributes;
        let scanned = self.scanned_rules(rule, context);
        let scanning = scanned.last().copied();
        if let Some(limited) = scanned.iter().find(|&&rule| self.grammar.excluded_from(rule).next().is_some()) {
            let error = Diagnostic::error(
                self.grammar.rules[*limited].place,
                "nothing can be excluded from a `#[scan]` token, because the grammar does not know its text",
            );
            return Err(error.help("check it in the scan function"));
        }
        let names = if let Some(label) = rules.iter().find_map(|&rule| attributes(rule).label.clone()) {
            vec![label]
        } else if rule.is_none() && shown.starts_with('"') {
            vec![shown.clone()]
        } else {
            let literals = rule.and_then(|rule| self.literals_of(rule));
            literals.unwrap_or_else(|| {
                vec![rules.first().map_or(shown.clone(), |&rule| self.grammar.rules[rule].name.clone())]
            })
        };
        let scan = scanning.and_then(|rule| attributes(rule).scan);
        let key = (
            shown.clone(),
            names.iter().cloned().chain(scanning.map(|rule| self.grammar.rules[rule].name.clone())).collect(),
        );
        let sources = &mut self.flat.sources;
        Ok(*self.sources.entry(key).or_insert_with(|| sources.push(WrittenToken { shown, place, rule, names, scan })))
    }

    /// The literals of a rule that is only a choice of them: they tell a reader more than its name.
    fn literals_of(&self, rule: RuleId) -> Option<Vec<String>> {
        let literal =
            |body: &Expr| matches!(body.bare().kind, Kind::Literal(_)).then(|| self.grammar.show(body.bare()));
        self.grammar.rules[rule].alternatives.iter().map(|alternative| literal(&alternative.body)).collect()
    }
}

fn bordered(Borders { marks, bans, .. }: Borders, mut parts: Vec<Shape>) -> Shape {
    if !marks.is_empty() {
        parts.insert(0, Shape::Step(EdgeStep::Enter(marks)));
    }
    if !bans.is_empty() {
        parts.push(Shape::Step(EdgeStep::Raise(bans)));
    }
    Shape::Sequence(parts)
}
