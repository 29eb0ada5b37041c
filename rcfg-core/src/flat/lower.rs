//! Turns rules into nonterminals and productions, starting from the `pub` rules.

use super::positions::Positions;
use super::spelling::Unscanned;
use super::{
    Cue, EdgeStep, ExclusionPlan, Flat, Form, Gap, Judgement, Keep, Leaf, Nonterminal, NonterminalId, Opening, Passed,
    Plan, Provenance, RECORD_END, Shape, Text, Token, WrittenToken, WrittenTokenId,
};
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{
    AlternativeRef, Count, Ends, Expr, Extent, Facts, Fusing, Grammar, Inlining, Kind, Rank, RuleId, Service, Spacing,
    Type, Yields,
};
use crate::limits;
use crate::support::{Id, IdSet, Map};
use crate::tokens::{Ban, Borders, Condition, Mode, Pattern, TokenReader};

/// Where an expression stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Surroundings {
    pub(super) reading: Mode,
    /// The rules around it that span just the same text and limit or name it, outermost first.
    pub(super) same_span: Vec<RuleId>,
}

impl Surroundings {
    pub(super) fn of(reading: Mode) -> Self {
        Self { reading, same_span: Vec::new() }
    }
}

pub(super) struct Lowering<'r, 'a> {
    pub(super) reader: &'r mut TokenReader<'a>,
    pub(super) grammar: &'a Grammar,
    pub(super) facts: &'a Facts,
    pub(super) plan: &'r Plan,
    pub(super) flat: Flat,
    pub(super) sources: Map<(String, Vec<String>), WrittenTokenId>,
    /// The nonterminals of tokens that the scanner cannot read whole.
    pub(super) spelled: Map<(WrittenTokenId, Option<Pattern>), NonterminalId>,
    /// Their productions, which wait so that each form's leaves stay together.
    pub(super) unspelled: Vec<(NonterminalId, WrittenTokenId, Unscanned)>,
    /// The parts that each pattern falls into by its borders.
    pub(super) variants: Map<Pattern, Vec<(Borders, Pattern)>>,
    instances: Map<(RuleId, Surroundings), NonterminalId>,
    undefined: Vec<(NonterminalId, RuleId, Surroundings)>,
    /// The first leaf of the form being made.
    first_leaf: usize,
    /// How many expressions have been written out for it.
    parts: usize,
    inline_depth: usize,
    /// The rules that can be an operand of the alternative being written out.
    operands: IdSet<RuleId>,
    /// The elements of the rules with `#[records]`.
    records: Vec<&'a Expr>,
}

pub fn lower(reader: &mut TokenReader<'_>, plan: &Plan) -> Result<Flat, Vec<Diagnostic>> {
    let (grammar, facts) = (reader.grammar, reader.facts);
    let (lines, first_look) = (reader.lines_layout(), Ban::new(reader.bans.count()));
    let layouts = grammar.layouts().count() + usize::from(lines.is_some());
    let ambiguity = grammar.settings.ambiguity;
    let mut flat = Flat { soft_bans: reader.bans.soft(), ambiguity, layouts, lines, first_look, ..Flat::default() };
    flat.labels.intern(Vec::new());
    flat.look_sets.intern(IdSet::default());
    let pieces = reader.pieces().map_err(|error| vec![error])?;
    let mut lowering = Lowering {
        reader,
        grammar,
        facts,
        plan,
        flat,
        sources: Map::default(),
        spelled: Map::default(),
        unspelled: Vec::new(),
        variants: Map::default(),
        instances: Map::default(),
        undefined: Vec::new(),
        first_leaf: 0,
        parts: 0,
        inline_depth: 0,
        operands: IdSet::default(),
        records: grammar.starts().filter_map(|rule| grammar.record_of(rule)).collect(),
    };
    let mut errors = Vec::from_iter(lowering.note_whens().err());
    for rule in grammar.starts() {
        let whole = Expr { kind: Kind::Rule(rule), place: grammar.rules[rule].place };
        errors.extend(lowering.start(&whole, Mode::Spaced, Text::End).err());
        if grammar.rules[rule].attributes.services.iter().any(|it| it.0 == Service::Prefix) {
            lowering.flat.open_ended.extend(lowering.flat.starts.last().copied());
        }
    }
    errors.extend(pieces.iter().filter_map(|piece| lowering.piece(piece).err()));
    let mut defined = 0;
    loop {
        if let Some((nonterminal, source, token)) = lowering.unspelled.pop() {
            errors.extend(lowering.define_token(nonterminal, source, token).err());
        } else if let Some((nonterminal, rule, context)) = lowering.undefined.get(defined).cloned() {
            errors.extend(lowering.define(nonterminal, rule, &context).err());
            defined += 1;
        } else {
            break;
        }
    }
    lowering.note_excluded_words();
    lowering.settle_values();
    errors.sort_by_key(|error| error.place);
    errors.dedup();
    if errors.is_empty() { Ok(lowering.flat) } else { Err(errors) }
}

fn cued(before: Cue, parts: Vec<Shape>, after: Cue) -> Vec<Shape> {
    let step = |cue| [Shape::Step(EdgeStep::Cue(cue))];
    step(before).into_iter().chain(parts).chain(step(after)).collect()
}

impl Lowering<'_, '_> {
    pub(super) fn nonterminal(&mut self, name: String, place: Place, value: Option<Type>) -> NonterminalId {
        self.flat.nonterminals.push(Nonterminal { name, place, label: None, value, productions: Vec::new() })
    }

    pub(super) fn leaf(&mut self, symbol: Passed, value: Option<Type>, place: Place) -> Shape {
        Shape::Leaf(self.flat.leaves.push(Leaf { symbol, value, place }))
    }

    /// Adds a production with the shape that `make` gives.
    pub(super) fn production(
        &mut self,
        left: NonterminalId,
        origin: Provenance,
        place: Place,
        make: impl FnOnce(&mut Self) -> Result<Shape, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let is_announced =
            matches!(origin, Provenance::Alternative(at) | Provenance::Hidden(at) if self.plan.announced.contains(&at));
        let announcement = is_announced
            .then(|| self.marker(format!("start of {}", self.flat.nonterminals[left].name), place))
            .transpose()?;
        (self.first_leaf, self.parts) = (self.flat.leaves.len(), 0);
        let mut shape = make(self)?;
        // The parts of the sequence are the action's arguments, so it must stay the outermost.
        if let (Some(announcement), Shape::Sequence(parts)) = (announcement, &mut shape) {
            parts.insert(0, announcement);
        }
        let rank = if let Provenance::Alternative(at) | Provenance::Hidden(at) = origin {
            self.grammar.rank(at)
        } else {
            Rank::Unranked
        };
        let form = self.flat.forms.push(Form { origin, shape, value: None, place, rank });
        let positions =
            Positions::of(&self.flat, &self.flat.forms[form].shape).map_err(|fault| fault.at(&self.flat, form))?;
        positions.ranked(&self.reader.bans).add_to(&mut self.flat, left, form);
        Ok(())
    }

    /// A symbol of its own that matches the empty text. As a token with no name, it is no part of any tree.
    fn marker(&mut self, name: String, place: Place) -> Result<Shape, Diagnostic> {
        let (symbol, outer) = (self.nonterminal(name, place, None), (self.first_leaf, self.parts));
        let source = self.flat.sources.push(WrittenToken {
            shown: String::new(),
            place,
            rule: None,
            names: Vec::new(),
            scan: None,
        });
        self.production(symbol, Provenance::Token(source), place, |_| Ok(Shape::Sequence(Vec::new())))?;
        (self.first_leaf, self.parts) = outer;
        Ok(self.leaf(Passed::Nonterminal(symbol), None, place))
    }

    /// Adds `Start = whole end`.
    pub(super) fn start(&mut self, whole: &Expr, reading: Mode, end: Text) -> Result<(), Diagnostic> {
        let start = self.nonterminal(format!("{}'", self.grammar.show(whole)), whole.place, None);
        self.flat.starts.push(start);
        let keep = if end == Text::End { Keep::Value } else { Keep::Nothing };
        self.production(start, Provenance::Start, whole.place, |this| {
            let is_tight = end == Text::Stop
                || whole.rule().is_some_and(|rule| this.grammar.rules[rule].attributes.ends == Ends::Tight);
            let before = this.layout(if is_tight { Gap::Never } else { Gap::Maybe });
            let context = Surroundings::of(if is_tight && reading == Mode::Spaced { Mode::Tight } else { reading });
            let inner = match whole.rule() {
                Some(rule) => this.use_of(rule, whole, &context, keep, Inlining::IfNeeded)?,
                None => this.shape(whole, &context, keep)?,
            };
            let source = this.source("end of input".to_owned(), whole.place, None, &context)?;
            let token = this.flat.tokens.intern(Token::new(end, source));
            Ok(Shape::Sequence(vec![before, inner, this.leaf(Passed::Token(token), None, whole.place)]))
        })
    }

    /// A step that allows or forbids layout before the next token.
    pub(super) fn layout(&self, gap: Gap) -> Shape {
        if self.facts.has_layout { Shape::Step(EdgeStep::Layout(gap)) } else { Shape::Sequence(Vec::new()) }
    }

    /// The step after a token. In a spaced rule the gap is open already, unless `#[layout]` has made the rule spaced.
    pub(super) fn after_token(&self, reading: Mode) -> Option<Shape> {
        let adopts = || self.grammar.rules.values().any(|rule| rule.attributes.layout.is_some());
        if reading == Mode::Spaced { adopts().then(|| self.layout(Gap::Maybe)) } else { Some(self.layout(Gap::Never)) }
    }

    fn define(&mut self, nonterminal: NonterminalId, id: RuleId, context: &Surroundings) -> Result<(), Diagnostic> {
        for (index, alternative) in self.grammar.rules[id].alternatives.iter().enumerate() {
            let at = AlternativeRef { rule: id, index };
            let origin =
                if context.reading == Mode::Inside { Provenance::Hidden(at) } else { Provenance::Alternative(at) };
            self.production(nonterminal, origin, alternative.body.place, |this| {
                Ok(Shape::Sequence(this.body(at, context, Keep::Value)?))
            })?;
        }
        if self.excludes_alongside(id) {
            for side in self.grammar.excluded_from(id) {
                self.production(nonterminal, Provenance::Excluded(id), side.place, |this| {
                    this.shape(side, context, Keep::Nothing)
                })?;
            }
        }
        Ok(())
    }

    fn excludes_alongside(&self, rule: RuleId) -> bool {
        self.plan.exclusion == ExclusionPlan::Alongside
            && !self.facts.single_token.contains(rule)
            && self.grammar.excluded_from(rule).next().is_some()
    }

    /// The parts of an alternative. If `keep` drops its value, an action still needs its arguments.
    fn body(&mut self, at: AlternativeRef, context: &Surroundings, keep: Keep) -> Result<Vec<Shape>, Diagnostic> {
        let alternative = self.grammar.alternative(at);
        let keep = match (context.reading, alternative.action, &self.grammar.rules[at.rule].yields) {
            (Mode::Inside, ..) => Keep::Nothing,
            (_, Some(_), _) => Keep::Value,
            (_, None, Yields::Value(_)) => keep,
            _ => Keep::Nothing,
        };
        let own = self.facts.operators.operands().filter(|operand| operand.of == at).map(|operand| operand.rule);
        let outer = std::mem::replace(&mut self.operands, own.collect());
        let parts: Result<_, _> = alternative.body.parts().iter().map(|part| self.shape(part, context, keep)).collect();
        let is_ranked = !std::mem::replace(&mut self.operands, outer).is_empty();
        if is_ranked { Ok(cued(Cue::Begin(at), parts?, Cue::End)) } else { parts }
    }

    pub(super) fn shape(&mut self, expr: &Expr, context: &Surroundings, keep: Keep) -> Result<Shape, Diagnostic> {
        self.parts += 1;
        let elements = self.flat.leaves.len() - self.first_leaf;
        if elements > limits::ELEMENTS || self.parts > limits::PARTS || self.inline_depth > limits::RULE_DEPTH {
            let limits = format!(
                "with counts and inlined rules written out, it may have {} elements, {} rules deep",
                limits::ELEMENTS,
                limits::RULE_DEPTH
            );
            return Err(Diagnostic::error(expr.place, "the alternative that uses this is too large").note(limits));
        }
        let keep = if self.grammar.value_of(expr).is_some() { keep } else { Keep::Nothing };
        Ok(match &expr.kind {
            Kind::Sequence(parts) => {
                Shape::Sequence(parts.iter().map(|part| self.shape(part, context, keep)).collect::<Result<_, _>>()?)
            }
            Kind::Choice(parts) => self.choice(parts, context, keep)?,
            Kind::Optional(inner) => Shape::Optional(Box::new(self.shape(inner, context, keep)?)),
            Kind::Repeat { body, count, separator } => {
                let repeated = self.repeat(body, *count, separator.as_deref(), context, keep)?;
                if keep == Keep::Value { Shape::Collect(Box::new(repeated)) } else { repeated }
            }
            Kind::Span if keep == Keep::Value => Shape::Span,
            Kind::Span => Shape::Sequence(Vec::new()),
            Kind::Recover => {
                let source = self.source("recover".to_owned(), expr.place, None, context)?;
                let token = self.flat.tokens.intern(Token::new(Text::Recover, source));
                let reopens = self.after_token(context.reading).filter(|_| context.reading == Mode::Spaced);
                Shape::Sequence(
                    [self.leaf(Passed::Token(token), None, expr.place)].into_iter().chain(reopens).collect(),
                )
            }
            Kind::Look(..) | Kind::End | Kind::Newline => self.look(expr, context.reading)?,
            Kind::Aligned => Shape::Step(EdgeStep::Align),
            Kind::Block(body) => self.block(body, context, keep)?,
            Kind::Rule(rule) => {
                self.use_of(*rule, expr, context, keep, self.grammar.rules[*rule].attributes.inlining)?
            }
            _ => self.token(expr, context, keep)?,
        })
    }

    fn repeat(
        &mut self,
        body: &Expr,
        count: Count,
        separator: Option<&Expr>,
        context: &Surroundings,
        keep: Keep,
    ) -> Result<Shape, Diagnostic> {
        let copies = count.max.unwrap_or(count.min.max(1));
        let mut elements = Vec::new();
        for _ in 0..copies {
            let mut element = self.shape(body, context, keep)?;
            if self.records.iter().any(|&record| std::ptr::eq(record, body)) {
                element = Shape::Sequence(vec![element, self.marker(RECORD_END.to_owned(), body.place)?]);
            }
            elements.push(if keep == Keep::Value { Shape::Element(Box::new(element)) } else { element });
        }
        if count.max.is_none()
            && let Some(last) = elements.pop()
        {
            let separator = separator.map(|separator| self.shape(separator, context, Keep::Nothing)).transpose()?;
            elements.push(Shape::Loop { body: Box::new(last), separator: separator.map(Box::new) });
        }
        let optional = elements.split_off(count.min as usize);
        if optional.len() > 4 * limits::NESTING {
            let error = Diagnostic::error(
                body.place,
                format!("outside `< >`, the two counts of a range may differ by at most {}", 4 * limits::NESTING),
            );
            return Err(error.help("use `*` or `+`, and check the length in an action"));
        }
        let nest = |rest: Option<Shape>, element| {
            Some(Shape::Optional(Box::new(Shape::Sequence([element].into_iter().chain(rest).collect()))))
        };
        elements.extend(optional.into_iter().rev().fold(None, nest));
        Ok(Shape::Sequence(elements))
    }

    fn use_of(
        &mut self,
        id: RuleId,
        expr: &Expr,
        around: &Surroundings,
        keep: Keep,
        inlining: Inlining,
    ) -> Result<Shape, Diagnostic> {
        let rule = &self.grammar.rules[id];
        let keep = if rule.yields == Yields::Nothing { Keep::Nothing } else { keep };
        if !self.looks_across_gap(expr, around)
            && let Some(pattern) = self.fused(id, around.reading)?
        {
            return self.pattern_token(pattern, expr, around, keep);
        }
        let mut context =
            Surroundings { reading: self.reader.within(id, around.reading), same_span: around.same_span.clone() };
        let Borders { marks, bans, .. } = self.reader.bans.borders(&expr.kind);
        let (mut before, mut after) = (Vec::new(), Vec::new());
        if self.facts.single_token.contains(id) {
            let names_it = around.same_span.is_empty() || rule.attributes.label.is_some();
            if self.reader.is_constrained(id)
                || rule.attributes.scan.is_some()
                || self.grammar.asks(id)
                || names_it && !self.facts.is_recursive(id)
            {
                context.same_span.push(id);
            }
        } else {
            for limited in std::mem::take(&mut context.same_span).into_iter().chain([id]) {
                self.watch(limited, around.reading, &mut before, &mut after)?;
            }
        }
        self.change_layout(id, [around.reading, context.reading], &mut before, &mut after);
        before.extend((!marks.is_empty()).then_some(Shape::Step(EdgeStep::Enter(marks))));
        after.extend((!bans.is_empty()).then_some(Shape::Step(EdgeStep::Raise(bans))));
        if context.reading == Mode::Tight && !self.facts.has_layout && !self.reader.has_keywords() {
            context.reading = Mode::Spaced;
        }

        let inner = if inlining == Inlining::Always && !self.excludes_alongside(id) {
            self.inlined(id, &context, keep)?
        } else {
            let nonterminal = self.instance(id, context);
            self.leaf(Passed::Nonterminal(nonterminal), rule.yields.value().filter(|_| keep == Keep::Value), expr.place)
        };
        let mut parts = before.into_iter().chain([inner]).chain(after).collect();
        if self.operands.contains(id) {
            parts = cued(Cue::BeginOperand(id), parts, Cue::EndOperand);
        }
        Ok(Shape::Sequence(parts))
    }

    /// The steps around a use of `id`, from the reading of its user to its own.
    fn change_layout(&self, id: RuleId, readings: [Mode; 2], before: &mut Vec<Shape>, after: &mut Vec<Shape>) {
        let is_spaced = self.grammar.rules[id].attributes.spacing == Spacing::Spaced;
        let opens_sides = readings == [Mode::Tight, Mode::Spaced] && is_spaced;
        before.extend(opens_sides.then(|| self.layout(Gap::Maybe)));
        if let Some(layout) = self.grammar.layout_of(id).filter(|_| readings[0] != Mode::Inside) {
            let is_plain = readings[0] == Mode::Spaced && !self.facts.nullable.contains(id);
            before.push(Shape::Step(EdgeStep::Adopt(layout, if is_plain { Opening::Plain } else { Opening::Guarded })));
            let gap = if readings[0] == Mode::Spaced || opens_sides { Gap::Maybe } else { Gap::Never };
            after.push(Shape::Step(EdgeStep::Abandon(gap)));
        } else if readings == [Mode::Spaced, Mode::Tight] {
            after.push(self.layout(Gap::Maybe));
        }
    }

    fn inlined(&mut self, rule: RuleId, context: &Surroundings, keep: Keep) -> Result<Shape, Diagnostic> {
        self.inline_depth += 1;
        let nodes = (0..self.grammar.rules[rule].alternatives.len()).map(|index| {
            let alternative = AlternativeRef { rule, index };
            let body = self.body(alternative, context, keep)?;
            Ok(if context.reading == Mode::Inside {
                Shape::Sequence(body)
            } else {
                Shape::Node { alternative, body, keep }
            })
        });
        let nodes = nodes.collect::<Result<_, _>>();
        self.inline_depth -= 1;
        nodes.map(Shape::Choice)
    }

    fn instance(&mut self, id: RuleId, mut context: Surroundings) -> NonterminalId {
        // A name alone is no reason for a second copy of the rule, whose reductions would compete.
        let limits = |rule: RuleId| {
            self.reader.is_constrained(rule)
                || self.grammar.rules[rule].attributes.scan.is_some()
                || self.grammar.asks(rule)
        };
        context.same_span.retain(|&rule| rule == id || limits(rule));
        if self.facts.single_token.contains(id) && !context.same_span.contains(&id) {
            context.same_span.push(id);
        }
        let mut seen = IdSet::default();
        context.same_span.retain(|&rule| seen.insert(rule));
        let key = (id, context);
        if let Some(&known) = self.instances.get(&key) {
            return known;
        }
        let rule = &self.grammar.rules[id];
        let value = rule.yields.value().filter(|_| key.1.reading != Mode::Inside);
        let nonterminal = self.nonterminal(rule.name.clone(), rule.place, value);
        self.flat.nonterminals[nonterminal].label = rule.attributes.label.clone();
        self.undefined.push((nonterminal, id, key.1.clone()));
        self.instances.insert(key, nonterminal);
        nonterminal
    }

    /// The steps that carry out what is said of `rule`, around a use that is more than one token.
    pub(super) fn watch(
        &mut self,
        rule: RuleId,
        around: Mode,
        before: &mut Vec<Shape>,
        after: &mut Vec<Shape>,
    ) -> Result<(), Diagnostic> {
        let attributes = &self.grammar.rules[rule].attributes;
        if attributes.scan.is_some() {
            let error =
                Diagnostic::error(self.grammar.rules[rule].place, "the opener of a `#[scan]` rule must be one token");
            return Err(error.help("put its right part in `< >`"));
        } else if self.grammar.asks(rule) {
            let error =
                Diagnostic::error(self.grammar.rules[rule].place, "a `#[when]` can only be asked about one token");
            return Err(error.help("put this rule's right part in `< >`"));
        }
        let mut watches = Vec::new();
        if !self.excludes_alongside(rule) || matches!(attributes.extent, Extent::Word { .. }) {
            watches.push((self.reader.excluded(rule)?, Judgement::Excluded));
        }
        if attributes.extent != Extent::Any {
            watches.push((self.reader.base(rule, self.reader.within(rule, around))?, Judgement::Longest));
        }
        for (pattern, judgement) in watches.into_iter().filter(|watch| watch.0 != Pattern::NEVER) {
            before.push(Shape::Step(EdgeStep::Watch(pattern)));
            after.insert(0, Shape::Step(EdgeStep::Judge(judgement)));
        }
        let follows = self.reader.may_follow(&Kind::Rule(rule))?;
        after.extend((follows != Condition::ALWAYS).then_some(Shape::Step(EdgeStep::Require(follows))));
        Ok(())
    }

    /// The pattern of a token rule that the scanner can read whole, because nothing inside it matters.
    fn fused(&mut self, id: RuleId, reading: Mode) -> Result<Option<Pattern>, Diagnostic> {
        let rule = &self.grammar.rules[id];
        let inside = || self.facts.below[id].iter().chain([id]).map(|rule| &self.grammar.rules[rule]);
        let is_plain = || {
            self.facts.token.contains(id)
                && !matches!(rule.yields, Yields::Value(_))
                && inside().all(|rule| !rule.has_action() && !rule.attributes.opens_gaps())
        };
        let is_regular = rule.alternatives.iter().all(|alternative| self.facts.is_regular(&alternative.body));
        let is_wanted =
            self.grammar.settings.fusing == Fusing::Tokens || rule.attributes.scan.is_some() || self.grammar.asks(id);
        // To Yacc a rule that is a choice of tokens is a nonterminal, whose reductions can be in conflict.
        if !is_wanted || !is_regular || self.facts.yacc.nonterminals.contains(id) && reading == Mode::Spaced {
            Ok(None)
        } else if reading == Mode::Inside {
            self.reader.pattern(&Expr { kind: Kind::Rule(id), place: rule.place }, reading).map(Some)
        } else if is_plain() {
            self.reader.unambiguous(id, reading)
        } else {
            Ok(None)
        }
    }

    fn note_excluded_words(&mut self) {
        let words = self.facts.in_tree.intersection(&self.facts.token).intersection(&self.facts.regular);
        for rule in words.iter().filter(|_| self.grammar.settings.fusing == Fusing::Tokens) {
            // Any fault of these has been reported where the rule is used.
            let Ok(excluded @ Pattern(1..)) = self.reader.excluded(rule) else { continue };
            let Ok(base) = self.reader.base(rule, Mode::Unrestricted) else { continue };
            let automata = &mut self.reader.automata;
            if let Ok(both) =
                automata.judged(excluded, base, |automata, accept, at| automata.accepts(at).first().map(|_| accept))
            {
                self.flat.excluded.push(automata.non_empty(both));
            }
        }
    }

    /// A nonterminal whose value nothing takes leaves none.
    fn settle_values(&mut self) {
        let flat = &mut self.flat;
        let mut wanted = IdSet::default();
        for leaf in flat.leaves.values().filter(|leaf| leaf.value.is_some()) {
            if let Passed::Nonterminal(nonterminal) = leaf.symbol {
                wanted.insert(nonterminal);
            }
        }
        for id in flat.nonterminals.ids().filter(|&id| !wanted.contains(id)) {
            flat.nonterminals[id].value = None;
        }
        for production in flat.productions.values() {
            flat.forms[production.form].value = flat.nonterminals[production.left].value.clone();
        }
    }
}
