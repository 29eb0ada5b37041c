//! The tree of a script or a module. Literals and names stay as written.

#![allow(dead_code, reason = "the example reads only part of the tree")]

use rcfg::Span;

use crate::chain::{Chain, Link};
pub use crate::outline::Node;

pub type Stmt<'a> = Node<Link<StmtKind<'a>>>;
pub type Expr<'a> = Node<Link<ExprKind<'a>>>;
pub type Pattern<'a> = Node<PatternKind<'a>>;
pub type Block<'a> = Node<Vec<Stmt<'a>>>;

#[derive(Clone, Copy)]
pub struct Name<'a>(pub Span, pub &'a str);

pub enum StmtKind<'a> {
    Block(Vec<Stmt<'a>>),
    Variables(Variables<'a>),
    Function(Box<Function<'a>>),
    Class(Box<Class<'a>>),
    Expression(Expr<'a>),
    If(Expr<'a>, Stmt<'a>, Option<Stmt<'a>>),
    DoWhile(Stmt<'a>, Expr<'a>),
    While(Expr<'a>, Stmt<'a>),
    For(Option<Head<'a, Expr<'a>>>, Option<Expr<'a>>, Option<Expr<'a>>, Stmt<'a>),
    ForIn(Head<'a, Pattern<'a>>, Expr<'a>, Stmt<'a>),
    ForOf(Timing, Head<'a, Pattern<'a>>, Expr<'a>, Stmt<'a>),
    Switch(Expr<'a>, Vec<Node<Case<'a>>>),
    Continue(Option<Name<'a>>),
    Break(Option<Name<'a>>),
    Return(Option<Expr<'a>>),
    With(Expr<'a>, Stmt<'a>),
    Labelled(Name<'a>, Stmt<'a>),
    Throw(Expr<'a>),
    Try(Block<'a>, Option<Box<Node<Catch<'a>>>>, Option<Block<'a>>),
    Debugger,
    Empty,
    Import(Vec<Node<Import<'a>>>, Expr<'a>),
    ExportAll(Option<Key<'a>>, Expr<'a>),
    ExportNames(Vec<Node<Export<'a>>>, Option<Expr<'a>>),
    Export(Stmt<'a>),
    ExportDefault(Stmt<'a>),
    ExportValue(Expr<'a>),
}

impl Chain for StmtKind<'_> {
    const LEAF: Self = Self::Empty;

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Self::If(.., Some(next))
            | Self::If(_, next, None)
            | Self::While(_, next)
            | Self::For(.., next)
            | Self::ForIn(.., next)
            | Self::ForOf(.., next)
            | Self::With(_, next)
            | Self::Labelled(_, next) => Some(&mut next.kind),
            _ => None,
        }
    }
}

/// `var`, `let` or `const`, and what it declares.
pub struct Variables<'a>(pub &'static str, pub Vec<Node<Declarator<'a>>>);
pub struct Declarator<'a>(pub Pattern<'a>, pub Option<Expr<'a>>);

/// What a `for` begins with.
pub enum Head<'a, T> {
    Declared(Node<Variables<'a>>),
    Plain(T),
}

/// With no test, it is the default.
pub struct Case<'a>(pub Option<Expr<'a>>, pub Vec<Stmt<'a>>);
pub struct Catch<'a>(pub Option<Pattern<'a>>, pub Block<'a>);

pub enum Import<'a> {
    Default(Name<'a>),
    Namespace(Name<'a>),
    Named(Option<Key<'a>>, Name<'a>),
}

/// A name, and another that it is exported as.
pub struct Export<'a>(pub Key<'a>, pub Option<Key<'a>>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    Sync,
    Async,
}

#[derive(Clone, Copy, Debug)]
pub enum FunctionKind {
    Plain,
    Generator,
    Async,
    AsyncGenerator,
    Getter,
    Setter,
}

pub struct Function<'a>(pub FunctionKind, pub Option<Name<'a>>, pub Node<Code<'a>>);
pub struct Method<'a>(pub FunctionKind, pub Key<'a>, pub Node<Code<'a>>);
/// Parameters and a body.
pub struct Code<'a>(pub Vec<Pattern<'a>>, pub Block<'a>);

pub enum ArrowBody<'a> {
    Block(Block<'a>),
    Value(Expr<'a>),
}

/// Its name, its parent and its body.
pub struct Class<'a>(pub Option<Name<'a>>, pub Option<Expr<'a>>, pub Node<Vec<Node<Element<'a>>>>);

#[derive(Clone, Copy)]
pub enum Owner {
    Instance,
    Class,
}

pub enum Element<'a> {
    Method(Owner, Method<'a>),
    Field(Owner, Key<'a>, Option<Expr<'a>>),
    StaticBlock(Vec<Stmt<'a>>),
}

pub enum Key<'a> {
    Name(Name<'a>),
    Private(Name<'a>),
    Literal(Expr<'a>),
    Computed(Expr<'a>),
}

pub enum PatternKind<'a> {
    Name(&'a str),
    /// A variable or a member, which an assignment can take.
    Place(Link<ExprKind<'a>>),
    /// `None` is a hole.
    Array(Vec<Option<Pattern<'a>>>),
    Object(Vec<Pattern<'a>>),
    /// With no key, the name in the pattern is that too.
    Property(Option<Key<'a>>, Box<Pattern<'a>>),
    Defaulted(Box<Pattern<'a>>, Expr<'a>),
    Rest(Box<Pattern<'a>>),
}

pub enum ExprKind<'a> {
    This,
    Super,
    Name(&'a str),
    Literal(&'a str),
    /// `None` is a hole.
    Array(Vec<Option<Expr<'a>>>),
    Object(Vec<Node<Property<'a>>>),
    Function(Box<Function<'a>>),
    Class(Box<Class<'a>>),
    Arrow(Timing, Vec<Pattern<'a>>, ArrowBody<'a>),
    Template(Template<'a>),
    /// `new.target` or `import.meta`.
    Meta(Name<'a>, Name<'a>),
    Import(Expr<'a>),
    New(Expr<'a>, Option<Vec<Expr<'a>>>),
    Suffixed(Expr<'a>, Suffix<'a>),
    /// The same after `?.`.
    Optional(Expr<'a>, Suffix<'a>),
    /// As far as a `?.` cuts short.
    Chain(Expr<'a>),
    Spread(Expr<'a>),
    Prefix(&'a str, Expr<'a>),
    Postfix(Expr<'a>, &'a str),
    Unary(&'a str, Expr<'a>),
    Await(Expr<'a>),
    Yield(Option<Expr<'a>>),
    YieldAll(Expr<'a>),
    Binary(Expr<'a>, &'a str, Expr<'a>),
    PrivateIn(Name<'a>, Expr<'a>),
    Conditional(Expr<'a>, Expr<'a>, Expr<'a>),
    Assign(Pattern<'a>, &'a str, Expr<'a>),
    Sequence(Vec<Expr<'a>>),
}

impl Chain for ExprKind<'_> {
    const LEAF: Self = Self::This;

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Self::Binary(_, "**", next)
            | Self::Binary(next, ..)
            | Self::Arrow(.., ArrowBody::Value(next))
            | Self::New(next, _)
            | Self::Suffixed(next, _)
            | Self::Optional(next, _)
            | Self::Unary(_, next)
            | Self::Await(next)
            | Self::Yield(Some(next))
            | Self::YieldAll(next)
            | Self::Conditional(.., next)
            | Self::Assign(.., next) => Some(&mut next.kind),
            _ => None,
        }
    }
}

pub enum Suffix<'a> {
    Member(Key<'a>),
    Call(Vec<Expr<'a>>),
    Tag(Expr<'a>),
}

/// The first text, then each substitution with the text after it.
pub struct Template<'a>(pub Node<&'a str>, pub Vec<(Expr<'a>, Node<&'a str>)>);

pub enum Property<'a> {
    Shorthand(Name<'a>),
    Value(Key<'a>, Expr<'a>),
    Method(Method<'a>),
    Spread(Expr<'a>),
}
