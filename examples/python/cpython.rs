//! The nodes that CPython's `ast` gives a position, in its order and under its names.

use rcfg::Span;

use crate::ast::*;
use crate::outline::{Children, Entry, Listed, none, of};

impl<'t> Children<'t> {
    fn blocks(self, blocks: impl IntoIterator<Item = &'t Block<'t>>) -> Self {
        self.and(blocks.into_iter().flatten())
    }

    fn arguments(self, all: &'t [Argument<'t>]) -> Self {
        let (mut positional, mut keywords) = (self, Vec::new());
        for argument in all {
            match argument {
                Argument::Positional(value) => positional = positional.and([value]),
                Argument::Keyword(span, _, value) => keywords.push(of([value]).under("keyword", *span)),
            }
        }
        positional.with(keywords)
    }

    fn parameters(self, Parameters { positional_only, ordinary, starred }: &'t Parameters<'t>) -> Self {
        let (positional, keyword_only) = (positional_only.iter().chain(ordinary), starred.keyword_only.iter());
        let entry = |it: &'t Node<Parameter<'t>>| of(&it.kind.1).under("arg", it.span);
        self.with(positional.clone().map(|it| &it.0).chain(&starred.rest).map(entry))
            .with(keyword_only.clone().map(|it| entry(&it.0)))
            .and(keyword_only.flat_map(|it| &it.1))
            .with(starred.keywords.iter().map(entry))
            .and(positional.flat_map(|it| &it.1))
    }

    fn type_parameters(self, all: &'t Option<Vec<Node<TypeParameter<'t>>>>) -> Self {
        self.with(all.iter().flatten().map(|it| match &it.kind {
            TypeParameter::TypeVar(_, bound) => of(bound).under("TypeVar", it.span),
            TypeParameter::TypeVarTuple(_) => none().under("TypeVarTuple", it.span),
            TypeParameter::ParamSpec(_) => none().under("ParamSpec", it.span),
        }))
    }

    fn clauses(self, all: &'t [Comprehension<'t>]) -> Self {
        all.iter().fold(self, |children, it| children.and([&it.1]).and([&it.2]).and(&it.3))
    }
}

impl Listed for Stmt<'_> {
    fn entry(&self) -> Entry<'_> {
        let timed = |timing, name| if timing == Timing::Async { format!("Async{name}") } else { String::from(name) };
        let aliases = |all: &[Node<Alias<'_>>]| none().with(all.iter().map(|it| none().under("alias", it.span)));
        let (name, children): (&str, _) = match &self.kind {
            StmtKind::Function(decorators, it) => (
                &timed(it.timing, "FunctionDef"),
                (none().parameters(&it.parameters).and(&it.body).and(decorators).and(&it.returns))
                    .type_parameters(&it.type_parameters),
            ),
            StmtKind::Class(decorators, it) => (
                "ClassDef",
                (none().arguments(it.arguments.as_deref().unwrap_or_default()).and(&it.body).and(decorators))
                    .type_parameters(&it.type_parameters),
            ),
            StmtKind::If(all, otherwise) => return branches(all, otherwise, self.span.end),
            StmtKind::While(test, body, otherwise) => ("While", of([test]).and(body).blocks(otherwise)),
            StmtKind::For(it) => {
                (&timed(it.timing, "For"), of([&it.target]).and([&it.iterable]).and(&it.body).blocks(&it.otherwise))
            }
            StmtKind::With(timing, items, body) => (
                &timed(*timing, "With"),
                items.iter().fold(none(), |children, it| children.and([&it.0]).and(&it.1)).and(body),
            ),
            StmtKind::Try(it) => {
                let (name, handlers) = match &it.handlers {
                    Handlers::Except(all) => ("Try", all),
                    Handlers::ExceptStar(all) => ("TryStar", all),
                };
                let handlers = handlers.iter().map(|Node { span, kind: Handler(caught, body) }| {
                    of(caught.iter().map(|it| &it.0)).and(body).under("ExceptHandler", *span)
                });
                (name, of(&it.body).with(handlers).blocks(&it.otherwise).blocks(&it.finally))
            }
            StmtKind::Match(subject, cases) => {
                ("Match", cases.iter().fold(of([subject]), |children, it| children.and([&it.0]).and(&it.1).and(&it.2)))
            }
            StmtKind::Assign(targets, value) => ("Assign", of(targets).and([value])),
            StmtKind::AugAssign(target, operator, value) => {
                (&format!("AugAssign.{operator:?}"), of([target]).and([value]))
            }
            StmtKind::AnnAssign(target, annotation, value) => ("AnnAssign", of([target]).and([annotation]).and(value)),
            StmtKind::TypeAlias(name, parameters, value) => {
                ("TypeAlias", of([name]).type_parameters(parameters).and([value]))
            }
            StmtKind::Expr(value) => ("Expr", of([value])),
            StmtKind::Return(value) => ("Return", of(value)),
            StmtKind::Raise(None) => ("Raise", none()),
            StmtKind::Raise(Some((raised, cause))) => ("Raise", of([raised]).and(cause)),
            StmtKind::Assert(test, message) => ("Assert", of([test]).and(message)),
            StmtKind::Delete(targets) => ("Delete", of(targets)),
            StmtKind::Import(names) => ("Import", aliases(names)),
            StmtKind::ImportFrom(level, _, names) => (&format!("ImportFrom.{level}"), aliases(names)),
            StmtKind::Global(_) => ("Global", none()),
            StmtKind::Nonlocal(_) => ("Nonlocal", none()),
            StmtKind::Pass => ("Pass", none()),
            StmtKind::Break => ("Break", none()),
            StmtKind::Continue => ("Continue", none()),
        };
        children.under(name, self.span)
    }
}

/// CPython makes an `elif` an `if` in the `else` of the one before.
fn branches<'t>(all: &'t [Node<Branch<'t>>], otherwise: &'t Option<Block<'t>>, end: usize) -> Entry<'t> {
    let entry = |later: Option<Entry<'t>>, Node { span, kind: Branch(test, body) }: &'t Node<Branch<'t>>| {
        let last = otherwise.iter().filter(|_| later.is_none());
        Some(of([test]).and(body).blocks(last).with(later).under("If", Span { start: span.start, end }))
    };
    all.iter().rfold(None, entry).expect("an `if` has a branch")
}

impl Listed for Target<'_> {
    fn entry(&self) -> Entry<'_> {
        let (name, children) = match &self.kind {
            TargetKind::Name(_) => ("Name", none()),
            TargetKind::Attribute(value, _) => ("Attribute", of([value])),
            TargetKind::Subscript(value, index) => ("Subscript", of([value, index])),
            TargetKind::Starred(inner) => ("Starred", of([&**inner])),
            TargetKind::Tuple(all) => ("Tuple", of(all)),
            TargetKind::List(all) => ("List", of(all)),
        };
        children.under(format!("{name}.target"), self.span)
    }
}

impl Listed for Pattern<'_> {
    fn entry(&self) -> Entry<'_> {
        let (name, children) = match &self.kind {
            PatternKind::Value(value) => ("MatchValue", of([value])),
            PatternKind::Singleton(_) => ("MatchSingleton", none()),
            PatternKind::Sequence(all) => ("MatchSequence", of(all)),
            PatternKind::Mapping(all, _) => {
                ("MatchMapping", of(all.iter().map(|it| &it.0)).and(all.iter().map(|it| &it.1)))
            }
            PatternKind::Class(class, positional, keywords) => {
                ("MatchClass", of([class]).and(positional).and(keywords.iter().map(|it| &it.1)))
            }
            PatternKind::Star(_) => ("MatchStar", none()),
            PatternKind::Wildcard | PatternKind::Capture(_) => ("MatchAs", none()),
            PatternKind::As(inner, _) => ("MatchAs", of([&**inner])),
            PatternKind::Or(all) => ("MatchOr", of(all)),
        };
        children.under(name, self.span)
    }
}

impl Listed for Expr<'_> {
    fn entry(&self) -> Entry<'_> {
        let (name, children): (&str, _) = match &*self.kind {
            ExprKind::Named(name, value) => ("NamedExpr", of([name]).and([value])),
            ExprKind::Lambda(parameters, body) => ("Lambda", none().parameters(parameters).and([body])),
            ExprKind::Conditional(value, test, other) => ("IfExp", of([test, value, other])),
            ExprKind::Boolean(operator, all) => (&format!("BoolOp.{operator:?}"), of(all)),
            ExprKind::Compare(left, rest) => (
                &rest.iter().fold(String::from("Compare"), |name, it| format!("{name}.{:?}", it.0)),
                of([left]).and(rest.iter().map(|it| &it.1)),
            ),
            ExprKind::Binary(left, operator, right) => (&format!("BinOp.{operator:?}"), of([left, right])),
            ExprKind::Unary(operator, operand) => (&format!("UnaryOp.{operator:?}"), of([operand])),
            ExprKind::Await(value) => ("Await", of([value])),
            ExprKind::Yield(value) => ("Yield", of(value)),
            ExprKind::YieldFrom(value) => ("YieldFrom", of([value])),
            ExprKind::Call(callee, arguments) => ("Call", of([callee]).arguments(arguments)),
            ExprKind::Attribute(value, _) => ("Attribute", of([value])),
            ExprKind::Subscript(value, index) => ("Subscript", of([value, index])),
            ExprKind::Slice(lower, upper, step) => ("Slice", of(lower).and(upper).and(step)),
            ExprKind::Starred(value) => ("Starred", of([value])),
            ExprKind::Name(_) => ("Name", none()),
            ExprKind::Strings(all) if all.iter().any(|it| matches!(it, Literal::Formatted(..))) => {
                ("JoinedStr", Joined::of(all))
            }
            ExprKind::Constant(_) | ExprKind::Strings(_) | ExprKind::Bytes(_) => ("Constant", none()),
            ExprKind::Tuple(all) => ("Tuple", of(all)),
            ExprKind::List(all) => ("List", of(all)),
            ExprKind::Set(all) => ("Set", of(all)),
            ExprKind::Dict(all) => {
                let keys = all.iter().filter_map(|it| if let DictItem::Pair(key, _) = it { Some(key) } else { None });
                let values = all.iter().map(|(DictItem::Pair(_, value) | DictItem::Unpacked(value))| value);
                ("Dict", of(keys).and(values))
            }
            ExprKind::Generator(item, clauses) => ("GeneratorExp", of([item]).clauses(clauses)),
            ExprKind::ListComp(item, clauses) => ("ListComp", of([item]).clauses(clauses)),
            ExprKind::SetComp(item, clauses) => ("SetComp", of([item]).clauses(clauses)),
            ExprKind::DictComp(key, value, clauses) => ("DictComp", of([key, value]).clauses(clauses)),
        };
        children.under(name, self.span)
    }
}

/// The values of a `JoinedStr`. CPython makes one constant of the texts between two fields, or none if they are empty.
#[derive(Default)]
struct Joined<'t> {
    values: Children<'t>,
    text: Option<Span>,
    has_characters: bool,
}

impl<'t> Joined<'t> {
    fn of(literals: &'t [Literal<'t>]) -> Children<'t> {
        let mut joined = Self::default();
        for literal in literals {
            match literal {
                Literal::Plain(Node { span, kind: written }) => {
                    let quoted = written.trim_start_matches(char::is_alphabetic);
                    let quotes = if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { 3 } else { 1 };
                    joined.add_text(*span, !is_empty(written, &quoted[quotes..quoted.len() - quotes]));
                }
                Literal::Formatted(opener, pieces) => joined.add_pieces(opener, pieces),
            }
        }
        joined.finish()
    }

    fn add_pieces(&mut self, opener: &str, pieces: &'t [Piece<'t>]) {
        for piece in pieces {
            match piece {
                Piece::Text(text) if is_empty(opener, text.kind) => {}
                Piece::Text(text) => self.add_text(text.span, true),
                Piece::Field(span, field, format) => {
                    field.shown.into_iter().for_each(|shown| self.add_text(shown, true));
                    let format = format.iter().map(|format| {
                        let mut inner = Self::default();
                        inner.add_pieces(opener, &format.kind);
                        inner.finish().under("JoinedStr", format.span)
                    });
                    let value = of([&field.value]).with(format).under("FormattedValue", *span);
                    self.values = std::mem::take(self).finish().with([value]);
                }
            }
        }
    }

    fn add_text(&mut self, span: Span, has_characters: bool) {
        self.text.get_or_insert(span).end = span.end;
        self.has_characters |= has_characters;
    }

    fn finish(self) -> Children<'t> {
        self.values.with(self.text.filter(|_| self.has_characters).map(|span| none().under("Constant", span)))
    }
}

/// Whether `text`, in a string that begins as `opener` does, stands for no character.
fn is_empty(opener: &str, text: &str) -> bool {
    let is_raw = opener.chars().take_while(|letter| letter.is_alphabetic()).any(|letter| "rR".contains(letter));
    text.is_empty() || !is_raw && text.split_inclusive('\n').all(|line| matches!(line, "\\\n" | "\\\r\n"))
}
