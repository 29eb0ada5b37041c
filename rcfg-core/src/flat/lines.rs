//! Lowers looks, blocks and `#[when]`.
//!
//! A look is a ban on the next atom, so it costs no state. A block is its lines between two tokens without text.

use super::lower::{Lowering, Surroundings};
use super::{EdgeStep, Keep, Look, LookSetId, Passed, Shape, Text, Token, WhenId, WrittenToken};
use crate::diagnostic::{Diagnostic, Place};
use crate::grammar::{Expr, Kind, RuleId};
use crate::runtime::BlockEdge;
use crate::support::{Id, IdSet};
use crate::tokens::{Mode, Sight};

impl Lowering<'_, '_> {
    pub(super) fn look(&mut self, look: &Expr, reading: Mode) -> Result<Shape, Diagnostic> {
        let (sight, shunned) = (self.reader.sight(look, reading)?, self.reader.shunned_by(look));
        let raise = (!shunned.is_empty()).then_some(Shape::Step(EdgeStep::Raise(shunned)));
        Ok(Shape::Sequence(raise.into_iter().chain([self.wanting(sight, reading)]).collect()))
    }

    fn wanting(&mut self, sight: Sight, reading: Mode) -> Shape {
        if sight == Sight::ANYTHING {
            return Shape::Sequence(Vec::new());
        }
        let look = self.flat.looks.intern(Look::Text(sight));
        self.flat.looks_into_gaps = true;
        Shape::Step(if reading == Mode::Spaced || !self.facts.has_layout {
            EdgeStep::Raise(IdSet::of(self.flat.ban_of(look)))
        } else {
            EdgeStep::Look(look)
        })
    }

    /// The sides of a choice. Those that are only looks give one tree, so they become one look.
    pub(super) fn choice(&mut self, sides: &[Expr], context: &Surroundings, keep: Keep) -> Result<Shape, Diagnostic> {
        let (mut shapes, mut any) = (Vec::new(), None);
        for side in sides {
            match self.only_looks(side, context.reading)?.filter(|_| side.any(&Expr::is_look)) {
                Some(own) => any = Some(own.joined(any.unwrap_or(own), |a, b| self.reader.automata.or(a, b))),
                None => shapes.push(self.shape(side, context, keep)?),
            }
        }
        shapes.extend(any.map(|sight| self.wanting(sight, context.reading)));
        Ok(Shape::Choice(shapes))
    }

    /// What `expr` wants of the text, if that is all it does.
    fn only_looks(&mut self, expr: &Expr, reading: Mode) -> Result<Option<Sight>, Diagnostic> {
        let (parts, mut whole) = match &expr.kind {
            Kind::Sequence(parts) => (parts, Sight::ANYTHING),
            Kind::Choice(parts) => (parts, Sight::NOTHING),
            _ if expr.is_look() && self.reader.shunned_by(expr).is_empty() => {
                return self.reader.sight(expr, reading).map(Some);
            }
            _ => return Ok(None),
        };
        for part in parts {
            let Some(own) = self.only_looks(part, reading)? else { return Ok(None) };
            let automata = &mut self.reader.automata;
            whole = whole.joined(own, |a, b| match expr.kind {
                Kind::Choice(_) => automata.or(a, b),
                _ => automata.and(a, b),
            });
        }
        Ok(Some(whole))
    }

    pub(super) fn block(&mut self, body: &Expr, context: &Surroundings, keep: Keep) -> Result<Shape, Diagnostic> {
        let open = self.block_edge(BlockEdge::Open, body.place);
        let mut line = Shape::Sequence(vec![Shape::Step(EdgeStep::Align), self.shape(body, context, keep)?]);
        if keep == Keep::Value {
            line = Shape::Element(Box::new(line));
        }
        let mut lines = Shape::Loop { body: Box::new(line), separator: None };
        if keep == Keep::Value {
            lines = Shape::Collect(Box::new(lines));
        }
        Ok(Shape::Sequence(vec![open, lines, self.block_edge(BlockEdge::Close, body.place)]))
    }

    fn block_edge(&mut self, edge: BlockEdge, place: Place) -> Shape {
        let (shown, names) = match edge {
            BlockEdge::Open => ("@block(", vec!["an indented block".to_owned()]),
            BlockEdge::Close => ("end of block", Vec::new()),
        };
        let (sources, key) = (&mut self.flat.sources, (shown.to_owned(), names.clone()));
        let written = || sources.push(WrittenToken { shown: shown.to_owned(), place, rule: None, names, scan: None });
        let token = Token::new(Text::Block(edge), *self.sources.entry(key).or_insert_with(written));
        let token = self.flat.tokens.intern(token);
        self.leaf(Passed::Token(token), None, place)
    }

    pub(super) fn note_whens(&mut self) -> Result<(), Diagnostic> {
        for rule in self.grammar.whens() {
            let (texts, rule) = (self.reader.base(rule, Mode::Unrestricted)?, &self.grammar.rules[rule]);
            self.flat.whens.push((rule.name.clone(), rule.attributes.when.unwrap_or_default().0, texts));
        }
        Ok(())
    }

    /// What the closures must say of a token that is all of `rules`.
    pub(super) fn answers(&mut self, rules: impl Iterator<Item = RuleId>) -> LookSetId {
        let (grammar, mut looks) = (self.grammar, IdSet::default());
        for rule in rules {
            for (index, when) in grammar.whens().enumerate() {
                let is_excluded = grammar.excluded_from(rule).any(|side| side.rule() == Some(when));
                let wanted = [(when == rule, Look::Accepted as fn(_) -> _), (is_excluded, Look::Declined)];
                let wanted = wanted.into_iter().filter(|(applies, _)| *applies);
                looks.extend(wanted.map(|(_, look)| self.flat.looks.intern(look(WhenId::new(index)))));
            }
        }
        self.flat.look_sets.intern(looks)
    }
}
