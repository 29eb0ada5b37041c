//! The tree of a Java compilation unit. Names and literals are borrowed from the text as written.

#[path = "../common/chain.rs"]
mod chain;

use chain::{Chain, Link};

/// A name and those that qualify it. Only the declarations in scope can tell packages, types and variables apart.
pub type Name<'a> = Vec<&'a str>;

#[derive(Debug, PartialEq)]
pub enum CompilationUnit<'a> {
    Ordinary { package: Option<Package<'a>>, imports: Vec<Import<'a>>, types: Vec<Member<'a>> },
    Modular { imports: Vec<Import<'a>>, module: Module<'a> },
}

#[derive(Debug, PartialEq)]
pub struct Package<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: Name<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Import<'a> {
    pub is_static: bool,
    pub name: Name<'a>,
    /// Whether it ends in `.*`.
    pub is_on_demand: bool,
}

#[derive(Debug, PartialEq)]
pub struct Module<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub is_open: bool,
    pub name: Name<'a>,
    pub directives: Vec<Directive<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Directive<'a> {
    Requires(Vec<Modifier<'a>>, Name<'a>),
    /// A package, and the modules after `to`.
    Exports(Name<'a>, Option<Vec<Name<'a>>>),
    Opens(Name<'a>, Option<Vec<Name<'a>>>),
    Uses(Name<'a>),
    Provides(Name<'a>, Vec<Name<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Modifier<'a> {
    Annotation(Annotation<'a>),
    Abstract,
    Default,
    Final,
    Native,
    NonSealed,
    Private,
    Protected,
    Public,
    Sealed,
    Static,
    Strictfp,
    Synchronized,
    Transient,
    Transitive,
    Volatile,
}

#[derive(Debug, PartialEq)]
pub struct Annotation<'a> {
    pub name: Name<'a>,
    /// A single element has the name `value`.
    pub elements: Vec<(&'a str, ElementValue<'a>)>,
}

#[derive(Debug, PartialEq)]
pub enum ElementValue<'a> {
    Expr(Expr<'a>),
    Array(Vec<ElementValue<'a>>),
    Annotation(Annotation<'a>),
}

// Types

#[derive(Debug, PartialEq)]
pub enum Type<'a> {
    Primitive(Vec<Annotation<'a>>, Primitive),
    /// A class, an interface or a type variable.
    Class(ClassType<'a>),
    Array(Box<Type<'a>>, Dims<'a>),
    /// Only as a result, and before `.class`.
    Void,
    /// `var`, or none at all for a parameter of a lambda.
    Inferred,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Boolean,
    Byte,
    Char,
    Double,
    Float,
    Int,
    Long,
    Short,
}

/// The parts between the dots. There is at least one.
pub type ClassType<'a> = Vec<TypePart<'a>>;

#[derive(Debug, PartialEq)]
pub struct TypePart<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: &'a str,
    /// Empty for the diamond, `<>`.
    pub arguments: Option<Vec<TypeArgument<'a>>>,
}

/// The annotations of each `[]`.
pub type Dims<'a> = Vec<Vec<Annotation<'a>>>;

#[derive(Debug, PartialEq)]
pub enum TypeArgument<'a> {
    Exact(Type<'a>),
    Any(Vec<Annotation<'a>>),
    Extends(Vec<Annotation<'a>>, Type<'a>),
    Super(Vec<Annotation<'a>>, Type<'a>),
}

#[derive(Debug, PartialEq)]
pub struct TypeParameter<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: &'a str,
    pub bounds: Vec<ClassType<'a>>,
}

// Declarations

#[derive(Debug, PartialEq)]
pub struct TypeDeclaration<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub kind: TypeKind<'a>,
    pub name: &'a str,
    pub parameters: Vec<TypeParameter<'a>>,
    /// What a class implements, or an interface extends.
    pub interfaces: Vec<ClassType<'a>>,
    pub permits: Vec<Name<'a>>,
    pub members: Vec<Member<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum TypeKind<'a> {
    Class { extends: Option<ClassType<'a>> },
    Enum(Vec<EnumConstant<'a>>),
    Record(Vec<Parameter<'a>>),
    Interface,
    AnnotationInterface,
}

#[derive(Debug, PartialEq)]
pub struct EnumConstant<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub name: &'a str,
    pub arguments: Vec<Expr<'a>>,
    pub body: Option<Vec<Member<'a>>>,
}

#[derive(Debug, PartialEq)]
pub enum Member<'a> {
    Type(Box<TypeDeclaration<'a>>),
    Field(Variables<'a>),
    Method(Box<Method<'a>>),
    Constructor(Box<Constructor<'a>>),
    /// Of an annotation interface.
    Element(Box<Element<'a>>),
    Initializer(Block<'a>),
    StaticInitializer(Block<'a>),
    /// A lone `;`.
    Empty,
}

#[derive(Debug, PartialEq)]
pub struct Variables<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub of: Type<'a>,
    pub declarators: Vec<Declarator<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Declarator<'a> {
    pub name: &'a str,
    pub dims: Dims<'a>,
    pub value: Option<Initializer<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Initializer<'a> {
    Expr(Expr<'a>),
    Array(Vec<Initializer<'a>>),
}

#[derive(Debug, PartialEq)]
pub struct Method<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub header: MethodHeader<'a>,
    pub body: Option<Block<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct MethodHeader<'a> {
    pub generics: Vec<TypeParameter<'a>>,
    /// Those between the type parameters and the result.
    pub annotations: Vec<Annotation<'a>>,
    pub result: Type<'a>,
    pub name: &'a str,
    pub formals: Formals<'a>,
    pub dims: Dims<'a>,
    pub throws: Vec<ClassType<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Constructor<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub generics: Vec<TypeParameter<'a>>,
    pub name: &'a str,
    /// The compact constructor of a record has none.
    pub formals: Option<Formals<'a>>,
    pub throws: Vec<ClassType<'a>>,
    pub body: ConstructorBody<'a>,
}

#[derive(Debug, PartialEq)]
pub struct ConstructorBody<'a> {
    pub invocation: Option<Invocation<'a>>,
    pub statements: Block<'a>,
}

/// `this(...)`, `super(...)` or `outer.super(...)`.
#[derive(Debug, PartialEq)]
pub struct Invocation<'a> {
    pub outer: Option<Expr<'a>>,
    pub generics: Option<Vec<TypeArgument<'a>>>,
    pub is_super: bool,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Element<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub of: Type<'a>,
    pub name: &'a str,
    pub dims: Dims<'a>,
    pub default: Option<ElementValue<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Formals<'a> {
    pub receiver: Option<Box<Receiver<'a>>>,
    pub parameters: Vec<Parameter<'a>>,
}

/// `Type this` or `Type Outer.this`.
#[derive(Debug, PartialEq)]
pub struct Receiver<'a> {
    pub annotations: Vec<Annotation<'a>>,
    pub of: Type<'a>,
    pub outer: Option<&'a str>,
}

/// Also a component of a record, and the variable of a pattern or of an enhanced `for`.
#[derive(Debug, PartialEq)]
pub struct Parameter<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub of: Type<'a>,
    /// The annotations before its `...`, if it has one.
    pub ellipsis: Option<Vec<Annotation<'a>>>,
    pub name: &'a str,
    pub dims: Dims<'a>,
}

// Statements

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Type(Box<TypeDeclaration<'a>>),
    Variables(Box<Variables<'a>>),
    Block(Block<'a>),
    Empty,
    Labeled(&'a str, Link<Statement<'a>>),
    Expr(Expr<'a>),
    If(Expr<'a>, Link<Statement<'a>>, Option<Link<Statement<'a>>>),
    Assert(Expr<'a>, Option<Box<Expr<'a>>>),
    Switch(Box<Switch<'a>>),
    While(Expr<'a>, Link<Statement<'a>>),
    Do(Box<Statement<'a>>, Expr<'a>),
    For(Box<Loop<'a>>, Link<Statement<'a>>),
    Break(Option<&'a str>),
    Yield(Expr<'a>),
    Continue(Option<&'a str>),
    Return(Option<Expr<'a>>),
    Throw(Expr<'a>),
    Synchronized(Expr<'a>, Block<'a>),
    Try(Box<Try<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Loop<'a> {
    Basic { init: Vec<Statement<'a>>, condition: Option<Expr<'a>>, update: Vec<Statement<'a>> },
    Enhanced(Parameter<'a>, Expr<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Switch<'a> {
    pub selector: Expr<'a>,
    pub cases: Cases<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Cases<'a> {
    /// With `->`. Each statement is an expression, a block or a `throw`.
    Rules(Vec<(Label<'a>, Statement<'a>)>),
    /// With `:`. The labels at the end have no statements.
    Groups(Vec<(Vec<Label<'a>>, Block<'a>)>, Vec<Label<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Label<'a> {
    Case(Vec<Expr<'a>>),
    Default,
}

#[derive(Debug, PartialEq)]
pub struct Try<'a> {
    pub resources: Vec<Resource<'a>>,
    pub body: Block<'a>,
    pub catches: Vec<Catch<'a>>,
    pub finally: Option<Block<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Resource<'a> {
    Declared(Parameter<'a>, Expr<'a>),
    Existing(Expr<'a>),
}

#[derive(Debug, PartialEq)]
pub struct Catch<'a> {
    pub modifiers: Vec<Modifier<'a>>,
    pub types: Vec<ClassType<'a>>,
    pub name: &'a str,
    pub dims: Dims<'a>,
    pub body: Block<'a>,
}

// Expressions

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Literal(Literal<'a>),
    Name(Name<'a>),
    Class(Box<Type<'a>>),
    /// With the type that qualifies it, if any.
    This(Option<Name<'a>>),
    /// The same. It stands only before `.` or `::`.
    Super(Option<Name<'a>>),
    /// Only before `::`. A plain name there may yet turn out to be a variable.
    Type(Box<Type<'a>>),
    Parenthesized(Box<Expr<'a>>),
    /// With the outer instance, if any.
    New(Option<Link<Expr<'a>>>, Box<Creation<'a>>),
    NewArray(Box<ArrayCreation<'a>>),
    Field(Link<Expr<'a>>, &'a str),
    Index(Link<Expr<'a>>, Box<Expr<'a>>),
    Call(Option<Link<Expr<'a>>>, Box<Call<'a>>),
    /// The name is `new` for a constructor.
    Reference(Link<Expr<'a>>, Option<Box<[TypeArgument<'a>]>>, &'a str),
    Unary(UnaryOp, Link<Expr<'a>>),
    /// To a type and its additional bounds.
    Cast(Box<(Type<'a>, Vec<ClassType<'a>>)>, Link<Expr<'a>>),
    Binary(Link<Expr<'a>>, BinaryOp, Link<Expr<'a>>),
    InstanceOf(Link<Expr<'a>>, Box<Type<'a>>),
    Matches(Link<Expr<'a>>, Box<Parameter<'a>>),
    Conditional(Box<Expr<'a>>, Box<Expr<'a>>, Link<Expr<'a>>),
    /// With the operator before the `=`, if any.
    Assign(Box<Expr<'a>>, Option<BinaryOp>, Link<Expr<'a>>),
    Lambda(Box<[Parameter<'a>]>, LambdaBody<'a>),
    Switch(Box<Switch<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal<'a> {
    Number(&'a str),
    Boolean(bool),
    Character(&'a str),
    String(&'a str),
    TextBlock(&'a str),
    Null,
}

#[derive(Debug, PartialEq)]
pub struct Creation<'a> {
    pub generics: Option<Vec<TypeArgument<'a>>>,
    pub class: ClassType<'a>,
    pub arguments: Vec<Expr<'a>>,
    pub body: Option<Vec<Member<'a>>>,
}

#[derive(Debug, PartialEq)]
pub struct ArrayCreation<'a> {
    pub element: Type<'a>,
    pub lengths: Vec<(Vec<Annotation<'a>>, Expr<'a>)>,
    pub dims: Dims<'a>,
    pub values: Option<Vec<Initializer<'a>>>,
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub generics: Option<Vec<TypeArgument<'a>>>,
    pub name: &'a str,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum LambdaBody<'a> {
    Expr(Link<Expr<'a>>),
    Block(Block<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UnaryOp {
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
    Plus,
    Minus,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryOp {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    UnsignedShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Chain for Statement<'_> {
    const LEAF: Self = Statement::Empty;

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Self::If(_, _, Some(last)) | Self::If(_, last, None) => Some(last),
            Self::Labeled(_, body) | Self::While(_, body) | Self::For(_, body) => Some(body),
            _ => None,
        }
    }
}

/// A chain runs on the side to which an operator associates. The other operand binds tighter or is in brackets,
/// unless it ends in a lambda, whose body may be any expression again.
impl Chain for Expr<'_> {
    const LEAF: Self = Expr::Literal(Literal::Null);

    fn next(&mut self) -> Option<&mut Link<Self>> {
        match self {
            Self::Binary(left, _, right) => Some(if right.ends_in_lambda() { right } else { left }),
            Self::New(first, _) | Self::Call(first, _) => first.as_mut(),
            Self::Field(first, _) | Self::Index(first, _) | Self::Reference(first, ..) => Some(first),
            Self::InstanceOf(first, _) | Self::Matches(first, _) => Some(first),
            Self::Unary(_, operand) | Self::Cast(_, operand) => Some(operand),
            Self::Conditional(.., last) | Self::Assign(.., last) | Self::Lambda(_, LambdaBody::Expr(last)) => {
                Some(last)
            }
            _ => None,
        }
    }
}

impl Expr<'_> {
    /// Whether this operand ends in a lambda that has no braces.
    fn ends_in_lambda(&self) -> bool {
        let mut last = self;
        while let Self::Binary(.., next) | Self::Unary(_, next) | Self::Cast(_, next) = last {
            last = next;
        }
        matches!(last, Self::Lambda(_, LambdaBody::Expr(_)))
    }
}
