//! Makes the automaton of a right part, with one item for each leaf (Glushkov's construction).

use super::{Edge, EdgeStep, Flat, FormId, Item, ItemId, LabelId, LeafId, NonterminalId, Passed, Production, Shape};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::support::Id;

pub(super) type Label = Vec<EdgeStep>;

/// A right part's automaton before it is numbered into the grammar. Position 0 is the start.
pub(super) struct Positions(pub(super) Vec<Position>);

#[derive(Clone, Default)]
pub(super) struct Position {
    pub(super) passed: Option<(Passed, LeafId)>,
    pub(super) edges: Vec<(usize, Label)>,
    pub(super) exits: Vec<Label>,
}

/// How a shape can be entered, left, and passed without a symbol.
#[derive(Default)]
struct Boundary {
    first: Vec<(usize, Label)>,
    last: Vec<(usize, Label)>,
    empty: Vec<Label>,
}

pub(super) enum ShapeFault {
    /// Two ways between the same symbols give different values or trees.
    Ambiguous,
    TooLarge,
}

impl ShapeFault {
    pub(super) fn at(self, flat: &Flat, form: FormId) -> Diagnostic {
        let place = flat.forms[form].place;
        match self {
            Self::TooLarge => Diagnostic::error(place, "this alternative is too large")
                .note(format!("with its counts and inlined rules written out, it may have {} elements", limits::ELEMENTS)),
            Self::Ambiguous => Diagnostic::error(place, "this alternative is ambiguous: it can give two different values for one text")
                .note("something in it that can be empty is repeated, optional or one of several such choices, or a list stands directly in a list")
                .help("let only one part match the empty text: `X*` rather than `(X?)*`, `(X*)?` or `(X+)*`"),
        }
    }
}

struct Wiring<'a> {
    flat: &'a Flat,
    positions: Vec<Position>,
    turns: u32,
    edges: usize,
    /// The steps in all the labels made so far. Parts that can be empty put theirs on every edge across them.
    steps: usize,
}

impl Positions {
    pub(super) fn of(flat: &Flat, shape: &Shape) -> Result<Self, ShapeFault> {
        let mut wiring = Wiring { flat, positions: vec![Position::default()], turns: 0, edges: 0, steps: 0 };
        let ends = wiring.ends(shape)?;
        wiring.connect(&[(0, Vec::new())], &ends.first)?;
        wiring.positions[0].exits = ends.empty;
        for (position, label) in ends.last {
            wiring.positions[position].exits.push(label);
        }
        for position in &mut wiring.positions {
            position.edges.sort_by_key(|edge| edge.0);
            position.edges.dedup();
            position.exits.dedup();
            // Values are rebuilt from the positions alone, so those must tell the way.
            if position.exits.len() > 1 || position.edges.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                return Err(ShapeFault::Ambiguous);
            }
        }
        Ok(Self(wiring.positions))
    }

    /// Positions that lead nowhere are dropped later, by [`specialise`](super::specialise).
    pub(super) fn add_to(self, flat: &mut Flat, left: NonterminalId, form: FormId) {
        let start = flat.items.next_id();
        let production =
            flat.productions.push(Production { left, start, end: ItemId::new(start.index() + self.0.len()), form });
        flat.nonterminals[left].productions.push(production);
        for Position { passed, edges, exits } in self.0 {
            let mut intern = |label: Label| if label.is_empty() { LabelId::EMPTY } else { flat.labels.intern(label) };
            let edges = edges
                .into_iter()
                .map(|(to, label)| Edge { to: ItemId::new(start.index() + to), label: intern(label) })
                .collect();
            let exits = exits.into_iter().map(intern).collect();
            flat.items.push(Item { production, passed, edges, exits });
        }
    }
}

impl Boundary {
    fn step(label: Label) -> Self {
        Self { empty: vec![label], ..Self::default() }
    }

    fn between(mut self, before: EdgeStep, after: Option<EdgeStep>) -> Self {
        self.first
            .iter_mut()
            .map(|first| &mut first.1)
            .chain(&mut self.empty)
            .for_each(|label| label.insert(0, before.clone()));
        self.last
            .iter_mut()
            .map(|last| &mut last.1)
            .chain(&mut self.empty)
            .for_each(|label| label.extend(after.clone()));
        self
    }

    fn or(mut self, other: Self) -> Result<Self, ShapeFault> {
        self.first.extend(other.first);
        self.last.extend(other.last);
        self.empty.extend(other.empty);
        self.empty.dedup();
        if self.empty.len() > 1 { Err(ShapeFault::Ambiguous) } else { Ok(self) }
    }
}

fn joined(a: &Label, b: &Label) -> Label {
    [a.as_slice(), b].concat()
}

fn steps_in(ends: &[(usize, Label)]) -> usize {
    ends.iter().map(|end| end.1.len()).sum()
}

impl Wiring<'_> {
    fn turn(&mut self) -> EdgeStep {
        self.turns += 1;
        EdgeStep::Turn(self.turns)
    }

    fn connect(&mut self, from: &[(usize, Label)], to: &[(usize, Label)]) -> Result<(), ShapeFault> {
        self.edges += from.len() * to.len();
        self.steps += steps_in(from) * to.len() + steps_in(to) * from.len();
        if self.edges > 25 * limits::ELEMENTS || self.steps > 25 * limits::PARTS {
            return Err(ShapeFault::TooLarge);
        }
        for (source, leaving) in from {
            self.positions[*source]
                .edges
                .extend(to.iter().map(|(target, entering)| (*target, joined(leaving, entering))));
        }
        Ok(())
    }

    /// The ends of `a b`, whose inner edges are made elsewhere.
    fn around(a: &Boundary, b: &Boundary) -> Boundary {
        let mut ends = Boundary { first: a.first.clone(), last: b.last.clone(), empty: Vec::new() };
        for skipped in &a.empty {
            ends.first.extend(b.first.iter().map(|(position, label)| (*position, joined(skipped, label))));
            ends.empty.extend(b.empty.iter().map(|label| joined(skipped, label)));
        }
        for skipped in &b.empty {
            ends.last.extend(a.last.iter().map(|(position, label)| (*position, joined(label, skipped))));
        }
        ends
    }

    fn sequence(&mut self, parts: &[Shape]) -> Result<Boundary, ShapeFault> {
        let mut ends = Boundary::step(Vec::new());
        for part in parts {
            let next = self.ends(part)?;
            self.connect(&ends.last, &next.first)?;
            ends = Self::around(&ends, &next);
            self.steps += steps_in(&ends.first) + steps_in(&ends.last) + ends.empty.iter().map(Vec::len).sum::<usize>();
        }
        Ok(ends)
    }

    fn branch(&mut self, ends: Boundary, of: &Shape) -> Boundary {
        if of.has_value(self.flat) { ends.between(self.turn(), None) } else { ends }
    }

    fn ends(&mut self, shape: &Shape) -> Result<Boundary, ShapeFault> {
        match shape {
            Shape::Leaf(leaf) => {
                let only = vec![(self.positions.len(), Vec::new())];
                self.positions
                    .push(Position { passed: Some((self.flat.leaves[*leaf].symbol, *leaf)), ..Position::default() });
                Ok(Boundary { first: only.clone(), last: only, empty: Vec::new() })
            }
            Shape::Step(step) => Ok(Boundary::step(vec![step.clone()])),
            Shape::Span => Ok(Boundary::step(Vec::new())),
            Shape::Sequence(parts) => self.sequence(parts),
            Shape::Choice(parts) => parts.iter().try_fold(Boundary::default(), |ends, part| {
                let next = self.ends(part)?;
                ends.or(self.branch(next, part))
            }),
            Shape::Optional(inner) => {
                let ends = self.ends(inner)?;
                self.branch(ends, inner).or(Boundary::step(Vec::new()))
            }
            Shape::Collect(inner) => self.ends(inner),
            Shape::Element(inner) => Ok(self.ends(inner)?.between(self.turn(), Some(self.turn()))),
            Shape::Node { alternative, body, .. } => {
                Ok(self.sequence(body)?.between(EdgeStep::Open(*alternative), Some(EdgeStep::Close)))
            }
            Shape::Loop { body, separator } => self.repeated(body, separator.as_deref()),
        }
    }

    /// `body (separator body)*`, with one copy of the body.
    fn repeated(&mut self, body: &Shape, separator: Option<&Shape>) -> Result<Boundary, ShapeFault> {
        let body = self.ends(body)?;
        let separator = separator.map_or(Ok(Boundary::step(Vec::new())), |separator| self.ends(separator))?;
        let again = Self::around(&separator, &body);
        if again.empty.iter().any(|label| !label.is_empty()) {
            return Err(ShapeFault::Ambiguous);
        }
        self.connect(&separator.last, &body.first)?;
        self.connect(&again.last, &again.first)?;
        let mut ends = Boundary { first: body.first, last: again.last, empty: body.empty };
        for skipped in &ends.empty {
            ends.first.extend(again.first.iter().map(|(position, label)| (*position, joined(skipped, label))));
        }
        Ok(ends)
    }
}
