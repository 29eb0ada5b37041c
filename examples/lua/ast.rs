//! The tree of a Lua chunk. Names, numerals and strings are borrowed from the text as written.

#[path = "../common/chain.rs"]
mod chain;

use chain::{Chain, Link};
use rcfg::Span;

#[derive(Debug, PartialEq)]
pub struct Block<'a> {
    pub stats: Vec<Stat<'a>>,
    pub returns: Option<Vec<Exp<'a>>>,
}

#[derive(Debug, PartialEq)]
pub enum Stat<'a> {
    Empty,
    Assign(Vec<Var<'a>>, Vec<Exp<'a>>),
    Call(Call<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Exp<'a>, Block<'a>),
    Repeat(Block<'a>, Exp<'a>),
    /// The `if` and each `elseif`, then the `else`.
    If(Vec<(Exp<'a>, Block<'a>)>, Option<Block<'a>>),
    For(Box<Loop<'a>>, Block<'a>),
    Function(FuncName<'a>, Box<FuncBody<'a>>),
    LocalFunction(&'a str, Box<FuncBody<'a>>),
    Local(Vec<(&'a str, Option<Attrib>)>, Vec<Exp<'a>>),
    /// What recovery skipped.
    Error(Span),
}

/// What stands between `for` and `do`.
#[derive(Debug, PartialEq)]
pub enum Loop<'a> {
    Numeric { name: &'a str, start: Exp<'a>, limit: Exp<'a>, step: Option<Exp<'a>> },
    Generic { names: Vec<&'a str>, values: Vec<Exp<'a>> },
    Error(Span),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Attrib {
    Const,
    Close,
}

#[derive(Debug, PartialEq)]
pub struct FuncName<'a> {
    pub path: Vec<&'a str>,
    pub method: Option<&'a str>,
}

#[derive(Debug, PartialEq)]
pub struct FuncBody<'a> {
    pub params: Params<'a>,
    pub block: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Params<'a> {
    Fixed(Vec<&'a str>),
    /// The names before `...`.
    Variadic(Vec<&'a str>),
    Error(Span),
}

#[derive(Debug, PartialEq)]
pub enum Exp<'a> {
    Nil,
    Bool(bool),
    Numeral(&'a str),
    /// With its quotes or long brackets, and its escapes.
    String(&'a str),
    Vararg,
    Function(Box<FuncBody<'a>>),
    Var(Var<'a>),
    Call(Call<'a>),
    /// Brackets matter in Lua: they cut several values down to one.
    Paren(Link<Exp<'a>>),
    Table(Vec<Field<'a>>),
    Binary(BinOp, Link<Exp<'a>>, Link<Exp<'a>>),
    Unary(UnOp, Link<Exp<'a>>),
    Error(Span),
}

#[derive(Debug, PartialEq)]
pub enum Var<'a> {
    Name(&'a str),
    Index(Link<Exp<'a>>, Link<Exp<'a>>),
    Field(Link<Exp<'a>>, &'a str),
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Link<Exp<'a>>,
    pub method: Option<&'a str>,
    pub args: Vec<Exp<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Keyed(Link<Exp<'a>>, Exp<'a>),
    Named(&'a str, Exp<'a>),
    Positional(Exp<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinOp {
    Or,
    And,
    Lt,
    Gt,
    Le,
    Ge,
    Ne,
    Eq,
    BitOr,
    BitXor,
    BitAnd,
    Shl,
    Shr,
    Concat,
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnOp {
    Not,
    Len,
    Neg,
    BitNot,
}

impl BinOp {
    pub fn of<'a>(self, left: Exp<'a>, right: Exp<'a>) -> Exp<'a> {
        Exp::Binary(self, left.into(), right.into())
    }
}

impl UnOp {
    pub fn of(self, operand: Exp<'_>) -> Exp<'_> {
        Exp::Unary(self, operand.into())
    }
}

/// A chain runs on the side to which an operator associates. The other operand binds tighter or is in brackets.
impl Chain for Exp<'_> {
    const LEAF: Self = Exp::Nil;

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Exp::Binary(BinOp::Concat | BinOp::Pow, _, right) => Some(right),
            Exp::Binary(_, left, _) => Some(left),
            Exp::Unary(_, operand) => Some(operand),
            Exp::Var(Var::Index(table, _) | Var::Field(table, _)) => Some(table),
            Exp::Call(call) => Some(&mut call.callee),
            _ => None,
        }
    }
}
