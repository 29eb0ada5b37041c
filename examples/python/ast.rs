//! The tree of a Python module. Its nodes are those of CPython's `ast`, but that targets have a type of their own, and
//! strings keep their pieces as written.

#![allow(dead_code, reason = "the example reads only part of the tree")]

use rcfg::Span;

use crate::chain::{Chain, Link};
pub use crate::outline::Node;

pub type Stmt<'a> = Node<StmtKind<'a>>;
pub type Block<'a> = Vec<Stmt<'a>>;
pub type Expr<'a> = Node<Link<ExprKind<'a>>>;
pub type Target<'a> = Node<TargetKind<'a>>;
pub type Pattern<'a> = Node<PatternKind<'a>>;

pub enum StmtKind<'a> {
    Function(Vec<Expr<'a>>, Box<Function<'a>>),
    Class(Vec<Expr<'a>>, Box<Class<'a>>),
    /// The `if` and each `elif`, then the `else`.
    If(Vec<Node<Branch<'a>>>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>, Option<Block<'a>>),
    For(Box<For<'a>>),
    With(Timing, Vec<WithItem<'a>>, Block<'a>),
    Try(Box<Try<'a>>),
    Match(Expr<'a>, Vec<Case<'a>>),
    Assign(Vec<Target<'a>>, Expr<'a>),
    AugAssign(Target<'a>, Operator, Expr<'a>),
    AnnAssign(Target<'a>, Expr<'a>, Option<Expr<'a>>),
    TypeAlias(Target<'a>, Option<Vec<Node<TypeParameter<'a>>>>, Expr<'a>),
    Expr(Expr<'a>),
    Return(Option<Expr<'a>>),
    Raise(Option<(Expr<'a>, Option<Expr<'a>>)>),
    Assert(Expr<'a>, Option<Expr<'a>>),
    Delete(Vec<Target<'a>>),
    Import(Vec<Node<Alias<'a>>>),
    /// The number of dots, the module, and what is taken from it.
    ImportFrom(usize, Option<Vec<&'a str>>, Vec<Node<Alias<'a>>>),
    Global(Vec<&'a str>),
    Nonlocal(Vec<&'a str>),
    Pass,
    Break,
    Continue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    Sync,
    Async,
}

pub struct Function<'a> {
    pub timing: Timing,
    pub name: &'a str,
    pub type_parameters: Option<Vec<Node<TypeParameter<'a>>>>,
    pub parameters: Parameters<'a>,
    pub returns: Option<Expr<'a>>,
    pub body: Block<'a>,
}

pub struct Class<'a> {
    pub name: &'a str,
    pub type_parameters: Option<Vec<Node<TypeParameter<'a>>>>,
    pub arguments: Option<Vec<Argument<'a>>>,
    pub body: Block<'a>,
}

pub enum TypeParameter<'a> {
    TypeVar(&'a str, Option<Expr<'a>>),
    TypeVarTuple(&'a str),
    ParamSpec(&'a str),
}

pub struct Parameters<'a> {
    pub positional_only: Vec<Defaulted<'a>>,
    pub ordinary: Vec<Defaulted<'a>>,
    pub starred: StarredParameters<'a>,
}

/// The parameters from `*` or `**` on.
#[derive(Default)]
pub struct StarredParameters<'a> {
    pub rest: Option<Node<Parameter<'a>>>,
    pub keyword_only: Vec<Defaulted<'a>>,
    pub keywords: Option<Node<Parameter<'a>>>,
}

/// A name and its annotation.
pub struct Parameter<'a>(pub &'a str, pub Option<Expr<'a>>);
/// A parameter and its default.
pub struct Defaulted<'a>(pub Node<Parameter<'a>>, pub Option<Expr<'a>>);

/// A condition, and what it guards.
pub struct Branch<'a>(pub Expr<'a>, pub Block<'a>);

pub struct For<'a> {
    pub timing: Timing,
    pub target: Target<'a>,
    pub iterable: Expr<'a>,
    pub body: Block<'a>,
    pub otherwise: Option<Block<'a>>,
}

pub struct WithItem<'a>(pub Expr<'a>, pub Option<Target<'a>>);

pub struct Try<'a> {
    pub body: Block<'a>,
    pub handlers: Handlers<'a>,
    pub otherwise: Option<Block<'a>>,
    pub finally: Option<Block<'a>>,
}

pub enum Handlers<'a> {
    Except(Vec<Node<Handler<'a>>>),
    ExceptStar(Vec<Node<Handler<'a>>>),
}

/// The type that is caught, with the name that it gets, and the body.
pub struct Handler<'a>(pub Option<(Expr<'a>, Option<&'a str>)>, pub Block<'a>);

pub enum Alias<'a> {
    Module(Vec<&'a str>, Option<&'a str>),
    Member(&'a str, Option<&'a str>),
    All,
}

/// A pattern, its guard and its body.
pub struct Case<'a>(pub Pattern<'a>, pub Option<Expr<'a>>, pub Block<'a>);

pub enum PatternKind<'a> {
    Value(Expr<'a>),
    Singleton(Constant<'a>),
    Sequence(Vec<Pattern<'a>>),
    Mapping(Vec<(Expr<'a>, Pattern<'a>)>, Option<&'a str>),
    Class(Expr<'a>, Vec<Pattern<'a>>, Vec<(&'a str, Pattern<'a>)>),
    Star(&'a str),
    Wildcard,
    Capture(&'a str),
    As(Box<Pattern<'a>>, &'a str),
    Or(Vec<Pattern<'a>>),
}

pub enum TargetKind<'a> {
    Name(&'a str),
    Attribute(Expr<'a>, &'a str),
    Subscript(Expr<'a>, Expr<'a>),
    Starred(Box<Target<'a>>),
    Tuple(Vec<Target<'a>>),
    List(Vec<Target<'a>>),
}

pub enum ExprKind<'a> {
    Named(Target<'a>, Expr<'a>),
    Lambda(Box<Parameters<'a>>, Expr<'a>),
    /// In the order of the text: the value, the condition, and the other value.
    Conditional(Expr<'a>, Expr<'a>, Expr<'a>),
    Boolean(BooleanOperator, Vec<Expr<'a>>),
    Compare(Expr<'a>, Vec<(Comparison, Expr<'a>)>),
    Binary(Expr<'a>, Operator, Expr<'a>),
    Unary(UnaryOperator, Expr<'a>),
    Await(Expr<'a>),
    Yield(Option<Expr<'a>>),
    YieldFrom(Expr<'a>),
    Call(Expr<'a>, Vec<Argument<'a>>),
    Attribute(Expr<'a>, &'a str),
    Subscript(Expr<'a>, Expr<'a>),
    Slice(Option<Expr<'a>>, Option<Expr<'a>>, Option<Expr<'a>>),
    Starred(Expr<'a>),
    Name(&'a str),
    Constant(Constant<'a>),
    Strings(Vec<Literal<'a>>),
    Bytes(Vec<&'a str>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<DictItem<'a>>),
    Generator(Expr<'a>, Vec<Comprehension<'a>>),
    ListComp(Expr<'a>, Vec<Comprehension<'a>>),
    SetComp(Expr<'a>, Vec<Comprehension<'a>>),
    DictComp(Expr<'a>, Expr<'a>, Vec<Comprehension<'a>>),
}

impl Chain for ExprKind<'_> {
    const LEAF: Self = Self::Name("");

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Self::Binary(_, Operator::Pow, next)
            | Self::Binary(next, ..)
            | Self::Lambda(_, next)
            | Self::Conditional(.., next)
            | Self::Unary(_, next)
            | Self::Call(next, _)
            | Self::Attribute(next, _)
            | Self::Subscript(next, _) => Some(&mut next.kind),
            _ => None,
        }
    }
}

pub enum Constant<'a> {
    None,
    True,
    False,
    Ellipsis,
    Real(&'a str),
    Imaginary(&'a str),
}

/// One of the strings that stand side by side.
pub enum Literal<'a> {
    /// With its prefix and quotes.
    Plain(Node<&'a str>),
    /// Its prefix with the opening quote, and its pieces.
    Formatted(&'a str, Vec<Piece<'a>>),
}

pub enum Piece<'a> {
    Text(Node<&'a str>),
    /// A field, and its format from the colon up to the closing brace.
    Field(Span, Field<'a>, Option<Node<Vec<Piece<'a>>>>),
}

pub struct Field<'a> {
    pub value: Expr<'a>,
    /// The text that `{value=}` shows before the value.
    pub shown: Option<Span>,
    pub conversion: Option<&'a str>,
}

pub enum Argument<'a> {
    Positional(Expr<'a>),
    /// With no name, it is `**value`.
    Keyword(Span, Option<&'a str>, Expr<'a>),
}

pub enum DictItem<'a> {
    Pair(Expr<'a>, Expr<'a>),
    Unpacked(Expr<'a>),
}

/// `for target in iterable`, and the conditions after it.
pub struct Comprehension<'a>(pub Timing, pub Target<'a>, pub Expr<'a>, pub Vec<Expr<'a>>);

#[derive(Clone, Copy, Debug)]
pub enum BooleanOperator {
    And,
    Or,
}

#[derive(Clone, Copy, Debug)]
pub enum UnaryOperator {
    Not,
    Invert,
    UAdd,
    USub,
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Sub,
    Mult,
    MatMult,
    Div,
    FloorDiv,
    Mod,
    Pow,
    LShift,
    RShift,
    BitOr,
    BitXor,
    BitAnd,
}

#[derive(Clone, Copy, Debug)]
pub enum Comparison {
    Eq,
    NotEq,
    Lt,
    LtE,
    Gt,
    GtE,
    Is,
    IsNot,
    In,
    NotIn,
}
