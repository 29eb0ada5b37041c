//! The tree of a Modula-2 compilation unit. Names, numbers and strings are borrowed from the text as written.

#[path = "../common/chain.rs"]
mod chain;

use chain::{Chain, Link};

#[derive(Debug, PartialEq)]
pub enum Unit<'a> {
    Definition(Module<'a>),
    Implementation(Module<'a>),
    Program(Module<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Module<'a> {
    pub name: &'a str,
    pub priority: Option<Expr<'a>>,
    pub imports: Vec<Import<'a>>,
    pub export: Option<Export<'a>>,
    pub block: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Import<'a> {
    pub from: Option<&'a str>,
    pub names: Vec<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct Export<'a> {
    pub qualified: bool,
    pub names: Vec<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub body: Vec<Statement<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Declaration<'a> {
    Constants(Vec<(&'a str, Expr<'a>)>),
    /// In a definition module a type may be opaque, and have only its name.
    Types(Vec<(&'a str, Option<Type<'a>>)>),
    Variables(Vec<(Vec<&'a str>, Type<'a>)>),
    /// In a definition module a procedure has no block.
    Procedure(Heading<'a>, Option<Block<'a>>),
    Module(Box<Module<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct Heading<'a> {
    pub name: &'a str,
    pub parameters: Vec<(Vec<&'a str>, Formal<'a>)>,
    pub result: Option<Qualident<'a>>,
}

/// The type of a formal parameter, and how it is passed.
#[derive(Debug, PartialEq)]
pub struct Formal<'a> {
    pub is_var: bool,
    pub is_open_array: bool,
    pub name: Qualident<'a>,
}

/// Names joined by dots. Only the declarations can tell which are modules and which are fields.
pub type Qualident<'a> = Vec<&'a str>;

#[derive(Debug, PartialEq)]
pub enum Type<'a> {
    Simple(SimpleType<'a>),
    Array(Vec<SimpleType<'a>>, Link<Type<'a>>),
    Record(Vec<Fields<'a>>),
    Set(SimpleType<'a>),
    Pointer(Link<Type<'a>>),
    Procedure(Vec<Formal<'a>>, Option<Qualident<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum SimpleType<'a> {
    Named(Qualident<'a>),
    Enumeration(Vec<&'a str>),
    Subrange { base: Option<Qualident<'a>>, low: Link<Expr<'a>>, high: Link<Expr<'a>> },
}

#[derive(Debug, PartialEq)]
pub enum Fields<'a> {
    Fixed(Vec<&'a str>, Type<'a>),
    Variant { tag: Option<&'a str>, tag_type: Qualident<'a>, cases: Cases<'a, Vec<Fields<'a>>> },
}

/// The arms of a `CASE`, in a record or in a statement.
#[derive(Debug, PartialEq)]
pub struct Cases<'a, T> {
    pub arms: Vec<(Vec<Range<'a>>, T)>,
    pub otherwise: Option<T>,
}

/// A case label or an element of a set: `first` or `first..last`.
#[derive(Debug, PartialEq)]
pub struct Range<'a> {
    pub first: Expr<'a>,
    pub last: Option<Expr<'a>>,
}

/// Empty statements are left out.
#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Assign(Designator<'a>, Expr<'a>),
    Call(Designator<'a>, Vec<Expr<'a>>),
    /// The `IF` and each `ELSIF`, then the `ELSE`.
    If(Vec<(Expr<'a>, Vec<Statement<'a>>)>, Option<Vec<Statement<'a>>>),
    Case(Expr<'a>, Cases<'a, Vec<Statement<'a>>>),
    While(Expr<'a>, Vec<Statement<'a>>),
    Repeat(Vec<Statement<'a>>, Expr<'a>),
    Loop(Vec<Statement<'a>>),
    For(Box<Count<'a>>, Vec<Statement<'a>>),
    With(Designator<'a>, Vec<Statement<'a>>),
    Exit,
    Return(Option<Expr<'a>>),
}

/// What stands between `FOR` and `DO`.
#[derive(Debug, PartialEq)]
pub struct Count<'a> {
    pub name: &'a str,
    pub from: Expr<'a>,
    pub to: Expr<'a>,
    pub by: Option<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Designator<'a> {
    pub name: Qualident<'a>,
    pub selectors: Vec<Selector<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Selector<'a> {
    Field(&'a str),
    Index(Vec<Expr<'a>>),
    Dereference,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    /// With its `B`, `C` or `H`.
    Integer(&'a str),
    Real(&'a str),
    /// Without its quotes.
    String(&'a str),
    Set(Option<Qualident<'a>>, Vec<Range<'a>>),
    Designator(Designator<'a>),
    Call(Designator<'a>, Vec<Expr<'a>>),
    Unary(Operator, Link<Expr<'a>>),
    Binary(Link<Expr<'a>>, Operator, Link<Expr<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    Plus,
    Minus,
    Or,
    Times,
    Slash,
    Div,
    Mod,
    And,
    Not,
}

impl Expr<'_> {
    pub fn unary(operator: Operator, operand: Self) -> Self {
        Self::Unary(operator, operand.into())
    }

    pub fn binary(left: Self, operator: Operator, right: Self) -> Self {
        Self::Binary(left.into(), operator, right.into())
    }
}

impl Chain for Expr<'_> {
    const LEAF: Self = Expr::Integer("0");

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Expr::Unary(_, operand) | Expr::Binary(operand, _, _) => Some(operand),
            _ => None,
        }
    }
}

impl Chain for Type<'_> {
    const LEAF: Self = Type::Record(Vec::new());

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Type::Array(_, target) | Type::Pointer(target) => Some(target),
            _ => None,
        }
    }
}
