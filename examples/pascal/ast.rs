//! The tree of a Pascal program. It borrows names and numbers from the text, as they are written.

#![allow(dead_code, reason = "the example builds the tree, and leaves reading it to you")]

use std::fmt;
use std::ops::Deref;

pub type Identifier<'a> = &'a str;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u16);

#[derive(Debug)]
pub struct Program<'a> {
    pub name: Identifier<'a>,
    pub parameters: Vec<Identifier<'a>>,
    pub block: Block<'a>,
}

#[derive(Debug)]
pub struct Block<'a> {
    pub labels: Vec<Label>,
    pub constants: Vec<(Identifier<'a>, Constant<'a>)>,
    pub types: Vec<(Identifier<'a>, Type<'a>)>,
    pub variables: Vec<Declaration<'a>>,
    pub routines: Vec<Routine<'a>>,
    pub statements: Vec<Statement<'a>>,
}

/// Variables, or fields of a record.
#[derive(Debug)]
pub struct Declaration<'a> {
    pub names: Vec<Identifier<'a>>,
    pub of: Type<'a>,
}

#[derive(Debug)]
pub enum Constant<'a> {
    Number(Option<Sign>, Number<'a>),
    Named(Option<Sign>, Identifier<'a>),
    String(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

/// Kept as text, since the standard leaves the range of numbers to each compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number<'a> {
    Integer(&'a str),
    Real(&'a str),
}

#[derive(Debug)]
pub enum Type<'a> {
    Named(Identifier<'a>),
    Enumerated(Vec<Identifier<'a>>),
    Subrange(Constant<'a>, Constant<'a>),
    Packed(Child<Self>),
    Array { indices: Vec<Self>, of: Child<Self> },
    Record(Fields<'a>),
    Set(Child<Self>),
    File(Child<Self>),
    Pointer(Identifier<'a>),
}

#[derive(Debug, Default)]
pub struct Fields<'a> {
    pub fixed: Vec<Declaration<'a>>,
    pub variant: Option<VariantPart<'a>>,
}

#[derive(Debug)]
pub struct VariantPart<'a> {
    pub tag_field: Option<Identifier<'a>>,
    pub tag_type: Identifier<'a>,
    pub variants: Vec<(Vec<Constant<'a>>, Fields<'a>)>,
}

/// A procedure or a function.
#[derive(Debug)]
pub struct Routine<'a> {
    pub heading: Heading<'a>,
    pub body: Body<'a>,
}

#[derive(Debug)]
pub enum Heading<'a> {
    Procedure(Identifier<'a>, Vec<Parameter<'a>>),
    /// With the type of its result.
    Function(Identifier<'a>, Vec<Parameter<'a>>, Identifier<'a>),
    /// A function whose heading came earlier, with a directive.
    FunctionIdentification(Identifier<'a>),
}

#[derive(Debug)]
pub enum Body<'a> {
    Block(Block<'a>),
    /// `forward`, or one of a compiler's own.
    Directive(Identifier<'a>),
}

#[derive(Debug)]
pub enum Parameter<'a> {
    Value(Vec<Identifier<'a>>, ParameterType<'a>),
    Variable(Vec<Identifier<'a>>, ParameterType<'a>),
    Routine(Heading<'a>),
}

#[derive(Debug)]
pub enum ParameterType<'a> {
    Named(Identifier<'a>),
    PackedArray(Bounds<'a>, Identifier<'a>),
    Array(Vec<Bounds<'a>>, Child<Self>),
}

/// One index of a conformant array: `low..high: of`.
#[derive(Debug)]
pub struct Bounds<'a> {
    pub low: Identifier<'a>,
    pub high: Identifier<'a>,
    pub of: Identifier<'a>,
}

#[derive(Debug)]
pub enum Statement<'a> {
    Empty,
    Labelled(Label, Child<Self>),
    Assignment(Variable<'a>, Expression<'a>),
    Call(Identifier<'a>, Vec<Argument<'a>>),
    Goto(Label),
    Compound(Vec<Self>),
    If(Expression<'a>, Child<Self>, Option<Child<Self>>),
    Case(Expression<'a>, Vec<(Vec<Constant<'a>>, Self)>),
    Repeat(Vec<Self>, Expression<'a>),
    While(Expression<'a>, Child<Self>),
    For(Identifier<'a>, Expression<'a>, Direction, Expression<'a>, Child<Self>),
    With(Vec<Variable<'a>>, Child<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

#[derive(Debug)]
pub struct Argument<'a> {
    pub value: Expression<'a>,
    /// The total width and the fraction digits, which `write` and `writeln` take.
    pub format: Option<Box<(Expression<'a>, Option<Expression<'a>>)>>,
}

#[derive(Debug)]
pub enum Expression<'a> {
    Nil,
    Number(Number<'a>),
    String(String),
    /// A bare name may also be a constant, a bound or a function: only its declaration tells.
    Variable(Variable<'a>),
    Call(Identifier<'a>, Vec<Self>),
    /// Each member is one value, or the two ends of a range.
    Set(Vec<(Self, Option<Self>)>),
    /// Kept, since `(x)` cannot be passed as a variable and `x` can.
    Parenthesised(Child<Self>),
    Not(Child<Self>),
    Signed(Sign, Child<Self>),
    Binary(Child<Self>, Operator, Child<Self>),
}

#[derive(Debug)]
pub struct Variable<'a> {
    pub name: Identifier<'a>,
    pub selectors: Vec<Selector<'a>>,
}

#[derive(Debug)]
pub enum Selector<'a> {
    Index(Vec<Expression<'a>>),
    Field(Identifier<'a>),
    /// What a pointer points to, or the buffer of a file.
    Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Times,
    Slash,
    Div,
    Mod,
    And,
    Plus,
    Minus,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
}

/// A `Box` whose drop does not recurse.
///
/// The parser's `max_depth` bounds whatever stands between brackets, but not a chain such as `a + a + ...` or
/// `else if ...`. Dropping a million links held in plain boxes would overflow the stack.
pub struct Child<T: Parent>(Option<Box<T>>);

/// A node that can hold a [`Child`] of its own type.
pub trait Parent: Sized {
    fn children(&mut self) -> [Option<&mut Child<Self>>; 2];
}

impl<T: Parent> Drop for Child<T> {
    fn drop(&mut self) {
        let (mut next, mut later) = (self.0.take(), Vec::new());
        while let Some(mut node) = next {
            let [first, second] = node.children().map(|child| child?.0.take());
            later.extend(second);
            next = first.or_else(|| later.pop());
        }
    }
}

impl<T: Parent> From<T> for Child<T> {
    fn from(node: T) -> Self {
        Self(Some(Box::new(node)))
    }
}

impl<T: Parent> Deref for Child<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("a child is empty only while it is dropped")
    }
}

impl<T: Parent + fmt::Debug> fmt::Debug for Child<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl Parent for Type<'_> {
    fn children(&mut self) -> [Option<&mut Child<Self>>; 2] {
        match self {
            Self::Packed(of) | Self::Array { of, .. } | Self::Set(of) | Self::File(of) => [Some(of), None],
            _ => [None, None],
        }
    }
}

impl Parent for ParameterType<'_> {
    fn children(&mut self) -> [Option<&mut Child<Self>>; 2] {
        match self {
            Self::Array(_, of) => [Some(of), None],
            _ => [None, None],
        }
    }
}

impl Parent for Statement<'_> {
    fn children(&mut self) -> [Option<&mut Child<Self>>; 2] {
        match self {
            Self::If(_, then, otherwise) => [Some(then), otherwise.as_mut()],
            Self::Labelled(_, body) | Self::While(_, body) | Self::For(.., body) | Self::With(_, body) => {
                [Some(body), None]
            }
            _ => [None, None],
        }
    }
}

impl Parent for Expression<'_> {
    fn children(&mut self) -> [Option<&mut Child<Self>>; 2] {
        match self {
            Self::Binary(left, _, right) => [Some(right), Some(left)],
            Self::Parenthesised(inner) | Self::Not(inner) | Self::Signed(_, inner) => [Some(inner), None],
            _ => [None, None],
        }
    }
}
