//! Python 3.12, as in the "Full Grammar specification" and "Lexical analysis" of its reference.
//!
//! That grammar is a PEG. Where it leans on the order of alternatives, this one says what the order means: in the
//! arguments of a call, and in `with (a, b):`.

use rcfg::Span;

use super::ast::*;

rcfg::rcfg! {
    // CPython allows 200 brackets and 100 blocks.
    #[rcfg(max_depth = 500)]
    pub grammar Python;

    // Lines

    layout = Blank | Comment;
    layout Logical = Blank | Continuation;
    layout Bracketed = Blank | Continuation | Comment | LineEnd;

    Blank = [' ' | '\t' | '\x0C'];
    Comment = <"#" [^ '\r' | '\n']*>;
    Continuation = <"\\" LineEnd>;
    LineEnd = "\n" | "\r\n";

    #[layout(Logical)]
    pub File: Block<'_> = (@aligned Statement)* => flattened;

    #[layout(Bracketed)] Round(X): X = "(" X ")";
    #[layout(Bracketed)] Square(X): X = "[" X "]";
    #[layout(Bracketed)] Curly(X): X = "{" X "}";

    Commas(X): Vec<X> = X ++ "," ","?;
    /// A list with at least one comma.
    Several(X): Vec<X> = X "," Commas(X)? => |first, rest| before(first, rest.unwrap_or_default());
    /// An item with its comma, which the last one may lack.
    Item(X, Close): X = X ("," | &Close);

    At(X): Node<X> = @span X => Node::new;
    Ex(X): Expr<'_> = @span X => Node::new;

    // Statements

    Statement: Block<'_> = { CompoundStatement => |statement| vec![statement], SimpleStatements };
    SimpleStatements: Block<'_> = At(SimpleStatement) ++ ";" ";"?;
    Block: Block<'_> = { @block(Statement) => flattened, SimpleStatements };

    SimpleStatement: StmtKind<'_> = {
        SingleTarget ":" Expression ("=" Value)?            => StmtKind::AnnAssign,
        (StarTargets "=")+ Value                            => StmtKind::Assign,
        SingleTarget AugAssign Value                        => StmtKind::AugAssign,
        "type" NameTarget TypeParams? "=" Expression        => StmtKind::TypeAlias,
        Value                                               => StmtKind::Expr,
        "return" StarExpressions(Expression)?               => StmtKind::Return,
        "raise" (Expression ("from" Expression)?)?          => StmtKind::Raise,
        "assert" Expression ("," Expression)?               => StmtKind::Assert,
        "del" Commas(DelTarget)                             => StmtKind::Delete,
        "global" Name ++ ","                                => StmtKind::Global,
        "nonlocal" Name ++ ","                              => StmtKind::Nonlocal,
        "pass"                                              => StmtKind::Pass,
        "break"                                             => StmtKind::Break,
        "continue"                                          => StmtKind::Continue,
        "import" At(DottedAsName) ++ ","                    => StmtKind::Import,
        "from" <".">* DottedName "import" ImportFromTargets
            => |dots, module, names| StmtKind::ImportFrom(dots.len(), Some(module), names),
        "from" <".">+ "import" ImportFromTargets => |dots, names| StmtKind::ImportFrom(dots.len(), None, names),
    };
    Value: Expr<'_> = Ex(Yield(Expression)) | StarExpressions(Expression);
    AugAssign: Operator = {
        "+=" => Operator::Add, "-=" => Operator::Sub, "*=" => Operator::Mult, "@=" => Operator::MatMult,
        "/=" => Operator::Div, "//=" => Operator::FloorDiv, "%=" => Operator::Mod, "**=" => Operator::Pow,
        "<<=" => Operator::LShift, ">>=" => Operator::RShift,
        "|=" => Operator::BitOr, "^=" => Operator::BitXor, "&=" => Operator::BitAnd,
    };

    ImportFromTargets: Vec<Node<Alias<'_>>> = {
        Round(Commas(At(ImportFromAsName))),
        At(ImportFromAsName) ++ ",",
        @span "*" => |span| vec![Node::new(span, Alias::All)],
    };
    ImportFromAsName: Alias<'_> = Name ("as" Name)? => Alias::Member;
    DottedAsName: Alias<'_> = DottedName ("as" Name)? => Alias::Module;
    DottedName: Vec<&str> = Name ++ ".";

    // Compound statements

    CompoundStatement: Stmt<'_> = {
        Decorators At(FunctionDef) => |decorators, it| Node::new(it.span, StmtKind::Function(decorators, it.kind)),
        Decorators At(ClassDef)    => |decorators, it| Node::new(it.span, StmtKind::Class(decorators, it.kind)),
        At(ControlStatement),
    };
    Decorators: Vec<Expr<'_>> = ("@" NamedExpression @aligned)*;
    Timing: Timing = { "async" => Timing::Async, () => Timing::Sync };

    ClassDef: Box<Class<'_>> = "class" Name TypeParams? Round(Arguments)? ":" Block
        => |name, type_parameters, arguments, body| Box::new(Class { name, type_parameters, arguments, body });
    FunctionDef: Box<Function<'_>> =
        Timing "def" Name TypeParams? Round(Parameters(Param, StarParam, ")")) ("->" Expression)? ":" Block
        => |timing, name, type_parameters, parameters, returns, body| {
            Box::new(Function { timing, name, type_parameters, parameters, returns, body })
        };

    TypeParams: Vec<Node<TypeParameter<'_>>> = Square(Commas(At(TypeParam)));
    TypeParam: TypeParameter<'_> = {
        Name (":" Expression)? => TypeParameter::TypeVar,
        "*" Name               => TypeParameter::TypeVarTuple,
        "**" Name              => TypeParameter::ParamSpec,
    };

    Parameters(P, Star, Close): Parameters<'_> = {
        NoDefault(P, Close)+ Item(<"/">, Close) NoDefault(P, Close)* WithDefault(P, Close)* StarEtc(P, Star, Close)?
            => |only, _, plain, defaulted, starred| parameters(only, joined(plain, defaulted), starred),
        NoDefault(P, Close)* WithDefault(P, Close)+ Item(<"/">, Close) WithDefault(P, Close)* StarEtc(P, Star, Close)?
            => |plain, defaulted, _, ordinary, starred| parameters(joined(plain, defaulted), ordinary, starred),
        NoDefault(P, Close)* WithDefault(P, Close)* StarEtc(P, Star, Close)?
            => |plain, defaulted, starred| parameters(Vec::new(), joined(plain, defaulted), starred),
    };
    StarEtc(P, Star, Close): StarredParameters<'_> = {
        "*" Item(Star, Close) (NoDefault(P, Close) | WithDefault(P, Close))* ("**" Item(P, Close))?
            => |rest, keyword_only, keywords| StarredParameters { rest: Some(rest), keyword_only, keywords },
        "*" "," (NoDefault(P, Close) | WithDefault(P, Close))+ ("**" Item(P, Close))?
            => |keyword_only, keywords| StarredParameters { rest: None, keyword_only, keywords },
        "**" Item(P, Close) => |keywords| StarredParameters { keywords: Some(keywords), ..Default::default() },
    };
    NoDefault(P, Close): Defaulted<'_> = Item(P, Close) => |parameter| Defaulted(parameter, None);
    WithDefault(P, Close): Defaulted<'_> = P "=" Item(Expression, Close)
        => |parameter, default| Defaulted(parameter, Some(default));
    Param: Node<Parameter<'_>> = @span Name (":" Expression)? => parameter;
    StarParam: Node<Parameter<'_>> = @span Name (":" StarExpression(Expression))? => parameter;
    LambdaParam: Node<Parameter<'_>> = @span Name => |span, name| parameter(span, name, None);

    ControlStatement: StmtKind<'_> = {
        Branch("if") (@aligned Branch("elif"))* Else? => |first, rest, last| StmtKind::If(before(first, rest), last),
        "while" NamedExpression ":" Block Else?       => StmtKind::While,
        Timing "for" StarTargets "in" StarExpressions(Expression) ":" Block Else?
            => |timing, target, iterable, body, otherwise| {
                StmtKind::For(Box::new(For { timing, target, iterable, body, otherwise }))
            },
        Timing "with" WithItems ":" Block => StmtKind::With,
        "try" ":" Block Finally => |body, finally| attempt(body, Handlers::Except(Vec::new()), None, Some(finally)),
        "try" ":" Block Handlers Else? Finally? => attempt,
        "match" Subject ":" @block(Case)        => StmtKind::Match,
    };
    Branch(Keyword): Node<Branch<'_>> = @span Keyword NamedExpression ":" Block
        => |span, test, body| Node::new(span, Branch(test, body));
    Else: Block<'_> = @aligned "else" ":" Block;
    Finally: Block<'_> = @aligned "finally" ":" Block;

    WithItems: Vec<WithItem<'_>> = { #[prefer] Round(Commas(WithItem)), WithItem ++ "," };
    WithItem: WithItem<'_> = Expression ("as" StarTarget)? => WithItem;

    Handlers: Handlers<'_> = {
        (@aligned At(ExceptBlock))+     => Handlers::Except,
        (@aligned At(ExceptStarBlock))+ => Handlers::ExceptStar,
    };
    ExceptBlock: Handler<'_> = "except" (Expression ("as" Name)?)? ":" Block => Handler;
    ExceptStarBlock: Handler<'_> = "except" "*" Expression ("as" Name)? ":" Block
        => |caught, name, body| Handler(Some((caught, name)), body);

    // Patterns

    Subject: Expr<'_> = { @span Several(StarNamedExpression) => tuple, NamedExpression };
    Case: Case<'_> = "case" Patterns ("if" NamedExpression)? ":" Block => Case;
    Patterns: Pattern<'_> = {
        @span Several(MaybeStarPattern) => |span, items| Node::new(span, PatternKind::Sequence(items)),
        Pattern,
    };
    Pattern: Pattern<'_> = {
        @span OrPattern "as" Capture => |span, pattern, name| Node::new(span, PatternKind::As(Box::new(pattern), name)),
        OrPattern,
    };
    OrPattern: Pattern<'_> = {
        @span ClosedPattern ("|" ClosedPattern)+ => |span, first, rest| Node::new(span, PatternKind::Or(before(first, rest))),
        ClosedPattern,
    };
    MaybeStarPattern: Pattern<'_> = { @span "*" Name => |span, name| Node::new(span, PatternKind::Star(name)), Pattern };
    ClosedPattern: Pattern<'_> = At(PrimaryPattern) | Round(Pattern);
    PrimaryPattern: PatternKind<'_> = {
        LiteralValue                      => PatternKind::Value,
        Singleton                         => PatternKind::Singleton,
        Capture                           => PatternKind::Capture,
        "_"                               => PatternKind::Wildcard,
        !"_" Attr                         => PatternKind::Value,
        Square(Commas(MaybeStarPattern)?) => |items| PatternKind::Sequence(items.unwrap_or_default()),
        Round(Several(MaybeStarPattern)?) => |items| PatternKind::Sequence(items.unwrap_or_default()),
        Curly((Item(KeyValuePattern, "}")* ("**" Item(Capture, "}"))?)) => |(items, rest)| PatternKind::Mapping(items, rest),
        !"_" NameOrAttr Round((Item(Pattern, ")")* Item((Name "=" Pattern), ")")*))
            => |class, (positional, keywords)| PatternKind::Class(class, positional, keywords),
    };
    KeyValuePattern: (Expr<'_>, Pattern<'_>) = (LiteralValue | SingletonValue | Attr) ":" Pattern;
    SingletonValue: Expr<'_> = @span Singleton => constant;
    LiteralValue: Expr<'_> = { Signed(Real), Signed(Imaginary), @span Signed(Real) AddOperator Imaginary => binary, Ex(Strings) };
    Signed(X): Expr<'_> = { X, @span "-" X => |span, number| unary(span, UnaryOperator::USub, number) };
    Attr: Expr<'_> = @span NameOrAttr "." Name => |span, value, name| Node::new(span, ExprKind::Attribute(value, name));
    NameOrAttr: Expr<'_> = { Attr, @span Name => |span, name| Node::new(span, ExprKind::Name(name)) };
    Capture = Name;
    Capture # "_";

    // Expressions. `Last` is the kind of expression at the end, since one in an f-string has no `lambda` there.

    Expression: Expr<'_> = {
        Conditional(Expression),
        @span "lambda" Parameters(LambdaParam, LambdaParam, ":") ":" Expression
            => |span, parameters, body| Node::new(span, ExprKind::Lambda(Box::new(parameters), body)),
    };
    Conditional(Last): Expr<'_> = {
        @span Disjunction "if" Disjunction "else" Last
            => |span, value, test, other| Node::new(span, ExprKind::Conditional(value, test, other)),
        Disjunction,
    };
    Yield(Last): ExprKind<'_> = {
        "yield" "from" Last            => ExprKind::YieldFrom,
        "yield" StarExpressions(Last)? => ExprKind::Yield,
    };
    StarExpressions(Last): Expr<'_> = { @span Several(StarExpression(Last)) => tuple, StarExpression(Last) };
    StarExpression(Last): Expr<'_> = Starred(BitwiseOr) | Last;
    StarNamedExpression: Expr<'_> = Starred(BitwiseOr) | NamedExpression;
    Starred(X): Expr<'_> = @span "*" X => |span, value| Node::new(span, ExprKind::Starred(value));
    NamedExpression: Expr<'_> = {
        @span NameTarget ":=" Expression => |span, name, value| Node::new(span, ExprKind::Named(name, value)),
        Expression,
    };

    Disjunction: Expr<'_> = {
        @span Conjunction ("or" Conjunction)+ => |span, first, rest| boolean(span, BooleanOperator::Or, first, rest),
        Conjunction,
    };
    Conjunction: Expr<'_> = {
        @span Inversion ("and" Inversion)+ => |span, first, rest| boolean(span, BooleanOperator::And, first, rest),
        Inversion,
    };
    Inversion: Expr<'_> = { @span "not" Inversion => |span, it| unary(span, UnaryOperator::Not, it), Comparison };
    Comparison: Expr<'_> = {
        @span BitwiseOr (CompareOperator BitwiseOr)+ => |span, left, rest| Node::new(span, ExprKind::Compare(left, rest)),
        BitwiseOr,
    };
    CompareOperator: Comparison = {
        "==" => Comparison::Eq, "!=" => Comparison::NotEq,
        "<" => Comparison::Lt, "<=" => Comparison::LtE, ">" => Comparison::Gt, ">=" => Comparison::GtE,
        "is" => Comparison::Is, "is" "not" => Comparison::IsNot, "in" => Comparison::In, "not" "in" => Comparison::NotIn,
    };

    BitwiseOr: Expr<'_>  = { @span BitwiseOr "|" BitwiseXor  => |s, l, r| binary(s, l, Operator::BitOr, r), BitwiseXor };
    BitwiseXor: Expr<'_> = { @span BitwiseXor "^" BitwiseAnd => |s, l, r| binary(s, l, Operator::BitXor, r), BitwiseAnd };
    BitwiseAnd: Expr<'_> = { @span BitwiseAnd "&" Shift      => |s, l, r| binary(s, l, Operator::BitAnd, r), Shift };
    Shift: Expr<'_>      = { @span Shift ShiftOperator Sum   => binary, Sum };
    Sum: Expr<'_>        = { @span Sum AddOperator Term      => binary, Term };
    Term: Expr<'_>       = { @span Term TermOperator Factor  => binary, Factor };
    Factor: Expr<'_>     = { @span UnaryOperator Factor      => unary, Power };
    Power: Expr<'_>      = { @span AwaitPrimary "**" Factor  => |s, l, r| binary(s, l, Operator::Pow, r), AwaitPrimary };
    ShiftOperator: Operator = { "<<" => Operator::LShift, ">>" => Operator::RShift };
    AddOperator: Operator = { "+" => Operator::Add, "-" => Operator::Sub };
    TermOperator: Operator = {
        "*" => Operator::Mult, "/" => Operator::Div, "//" => Operator::FloorDiv, "%" => Operator::Mod, "@" => Operator::MatMult,
    };
    UnaryOperator: UnaryOperator = { "+" => UnaryOperator::UAdd, "-" => UnaryOperator::USub, "~" => UnaryOperator::Invert };

    AwaitPrimary: Expr<'_> = { @span "await" Primary => |span, value| Node::new(span, ExprKind::Await(value)), Primary };
    Primary: Expr<'_> = {
        @span Primary "." Name         => |span, value, name| Node::new(span, ExprKind::Attribute(value, name)),
        @span Primary Ex(Generator)    => |span, callee, only| call(span, callee, vec![Argument::Positional(only)]),
        @span Primary Round(Arguments) => call,
        @span Primary Square(Slices)   => |span, value, index| Node::new(span, ExprKind::Subscript(value, index)),
        Ex(Atom),
        Real,
        Imaginary,
        Round((Ex(Yield(Expression)) | NamedExpression)),
    };
    Slices: Expr<'_> = {
        Slice,
        @span Starred(Expression)                    => |span, only| tuple(span, vec![only]),
        @span Several((Slice | Starred(Expression))) => tuple,
    };
    Slice: Expr<'_> = {
        @span Expression? ":" Expression? (":" Expression?)?
            => |span, lower, upper, step| Node::new(span, ExprKind::Slice(lower, upper, step.flatten())),
        NamedExpression,
    };
    Atom: ExprKind<'_> = {
        Name                                          => ExprKind::Name,
        Singleton                                     => ExprKind::Constant,
        "..."                                         => ExprKind::Constant(Constant::Ellipsis),
        Strings,
        Generator,
        Round(Several(StarNamedExpression)?)          => |items| ExprKind::Tuple(items.unwrap_or_default()),
        Square(Commas(StarNamedExpression)?)          => |items| ExprKind::List(items.unwrap_or_default()),
        Curly(Commas(StarNamedExpression))            => ExprKind::Set,
        Curly(Commas(DictItem)?)                      => |items| ExprKind::Dict(items.unwrap_or_default()),
        Square((NamedExpression ForIf+))              => |(item, clauses)| ExprKind::ListComp(item, clauses),
        Curly((NamedExpression ForIf+))               => |(item, clauses)| ExprKind::SetComp(item, clauses),
        Curly((Expression ":" Expression ForIf+))     => |(key, value, clauses)| ExprKind::DictComp(key, value, clauses),
    };
    Singleton: Constant<'_> = { "None" => Constant::None, "True" => Constant::True, "False" => Constant::False };
    Generator: ExprKind<'_> = Round((NamedExpression ForIf+)) => |(item, clauses)| ExprKind::Generator(item, clauses);
    ForIf: Comprehension<'_> = Timing "for" StarTargets "in" Disjunction ("if" Disjunction)* => Comprehension;
    DictItem: DictItem<'_> = { "**" BitwiseOr => DictItem::Unpacked, Expression ":" Expression => DictItem::Pair };

    // No plain argument follows a keyword, and no `*` follows a `**`.
    Arguments: Vec<Argument<'_>> =
        Item((Positional | StarredArgument), ")")*
        (Item(Keyword, ")") Item((Keyword | StarredArgument), ")")*)?
        (Item(DoubleStarred, ")") Item((Keyword | DoubleStarred), ")")*)?
        => |mut all, keywords, unpacked| {
            for (first, rest) in [keywords, unpacked].into_iter().flatten() {
                all.push(first);
                all.extend(rest);
            }
            all
        };
    Positional: Argument<'_> = NamedExpression => Argument::Positional;
    StarredArgument: Argument<'_> = Starred(Expression) => Argument::Positional;
    Keyword: Argument<'_> = @span Name "=" Expression => |span, name, value| Argument::Keyword(span, Some(name), value);
    DoubleStarred: Argument<'_> = @span "**" Expression => |span, value| Argument::Keyword(span, None, value);

    // Targets

    StarTargets: Target<'_> = { StarTarget, @span Several(StarTarget) => |span, all| Node::new(span, TargetKind::Tuple(all)) };
    StarTarget: Target<'_> = {
        @span "*" Target => |span, target| Node::new(span, TargetKind::Starred(Box::new(target))),
        Target,
    };
    Target: Target<'_> = SimpleTarget | Round(Target) | At(Unpacking(StarTarget));
    DelTarget: Target<'_> = SimpleTarget | Round(DelTarget) | At(Unpacking(DelTarget));
    SingleTarget: Target<'_> = SimpleTarget | Round(SingleTarget);
    Unpacking(X): TargetKind<'_> = {
        Round(Several(X)?) => |all| TargetKind::Tuple(all.unwrap_or_default()),
        Square(Commas(X)?) => |all| TargetKind::List(all.unwrap_or_default()),
    };
    SimpleTarget: Target<'_> = {
        NameTarget,
        @span Primary "." Name       => |span, value, name| Node::new(span, TargetKind::Attribute(value, name)),
        @span Primary Square(Slices) => |span, value, index| Node::new(span, TargetKind::Subscript(value, index)),
    };
    NameTarget: Target<'_> = @span Name => |span, name| Node::new(span, TargetKind::Name(name));

    // Names and numbers

    #[word(soft("match", "case", "type", "_"))]
    #[label("a name")]
    Name = <[XID_Start | '_'] [XID_Continue]*>;

    Real: Expr<'_> = @span RealNumber => |span, text| constant(span, Constant::Real(text));
    Imaginary: Expr<'_> = @span ImaginaryNumber => |span, text| constant(span, Constant::Imaginary(text));
    #[longest] #[label("a number")]
    RealNumber = <
        ['1'..='9'] ("_"? ['0'..='9'])* | "0" ("_"? "0")* | Float
        | "0b"i ("_"? ['0' | '1'])+ | "0o"i ("_"? ['0'..='7'])+ | "0x"i ("_"? Hex)+
    >;
    #[label("a number")]
    ImaginaryNumber = <(Float | Digits) "j"i>;
    Float = <(Digits? "." Digits | Digits ".") Exponent? | Digits Exponent>;
    Exponent = <"e"i ['+' | '-']? Digits>;
    Digits = <['0'..='9'] ("_"? ['0'..='9'])*>;
    Hex = ['0'..='9' | 'a'..='f' | 'A'..='F'];
    // Only `and`, `else`, `for`, `if`, `in`, `is`, `not` and `or` may touch a number.
    RealNumber ImaginaryNumber -/- <"as" | "from">;

    // Strings

    Strings: ExprKind<'_> = { Literal+ => ExprKind::Strings, Bytes+ => ExprKind::Bytes };
    Literal: Literal<'_> = { At(String) => Literal::Plain, FString };
    #[label("a string")]
    String = <"u"i? Quoted([_], Escape) | "r"i Quoted([_], RawEscape)>;
    #[label("a string")]
    Bytes = <"b"i Quoted([ASCII], ByteEscape) | ("br"i | "rb"i) Quoted([ASCII], ("\\" ([ASCII] | LineEnd)))>;
    Quoted(Character, Escaped) = Short("'", Character, Escaped) | Short("\"", Character, Escaped)
        | Long("'''", Character, Escaped) | Long("\"\"\"", Character, Escaped);
    Short(Quote, Character, Escaped) = <!Triple Quote (!(Quote | "\\" | "\r" | "\n") Character | Escaped)* Quote>;
    Long(Quote, Character, Escaped) = <Quote (!(Quote | "\\") Character | Escaped)* Quote>;
    Triple = "'''" | "\"\"\"";
    RawEscape = <"\\" ([^ '\r'] | LineEnd)>;
    ByteEscape = <"\\" (!"x" [ASCII] | LineEnd | "x" Hex{2})>;
    Escape = <"\\" (
        [^ 'x' | 'u' | 'U' | 'N' | '\r'] | LineEnd | "x" Hex{2} | "u" Hex{4} | "U00" ("0" Hex | "10") Hex{4}
        | "N{" ['A'..='Z' | 'a'..='z' | '0'..='9' | ' ' | '-']+ "}"
    )>;

    #[tight] #[label("a string")]
    FString: Literal<'_> = Formatted("f"i, Escape) | Formatted(("fr"i | "rf"i), RawEscape);
    Formatted(Prefix, Escaped): Literal<'_> = {
        <Prefix !Triple "'"> Body(("'" | "\r" | "\n"), Escaped) "'"    => Literal::Formatted,
        <Prefix !Triple "\""> Body(("\"" | "\r" | "\n"), Escaped) "\"" => Literal::Formatted,
        <Prefix "'''"> Body("'''", Escaped) "'''"                      => Literal::Formatted,
        <Prefix "\"\"\""> Body("\"\"\"", Escaped) "\"\"\""             => Literal::Formatted,
    };
    Body(Stop, Escaped): Vec<Piece<'_>> = Pieces((Middle(Stop, Escaped) | "{{" | "}}"), (!"{{" Field(Stop, Escaped)));
    Pieces(Character, Field): Vec<Piece<'_>> = Text(Character)? (Field Text(Character)?)* => |first, rest| {
        first.into_iter().chain(rest.into_iter().flat_map(|(field, text)| [field].into_iter().chain(text))).collect()
    };
    Text(Character): Piece<'_> = At(Characters(Character)) => Piece::Text;
    #[label("text")]
    Characters(Character) = Character+;
    Field(Stop, Escaped): Piece<'_> = {
        FieldUpTo("}") => |(span, field)| Piece::Field(span, field, None),
        @span FieldUpTo(":") Pieces(Middle(Stop, Escaped), Field(Stop, Escaped)) "}" => |span, (head, field), pieces| {
            Piece::Field(span, field, Some(Node::new(Span { start: head.end - 1, end: span.end - 1 }, pieces)))
        },
    };
    #[layout(Bracketed)]
    FieldUpTo(Close): (Span, Field<'_>) =
        @span "{" (Ex(Yield(FieldExpression)) | StarExpressions(FieldExpression)) <"=">? At(Conversion)? Close
        => |span, value, equals, conversion| {
            let end = conversion.as_ref().map_or(span.end - 1, |conversion| conversion.span.start);
            let shown = equals.map(|_| Span { start: span.start + 1, end });
            (span, Field { value, shown, conversion: conversion.map(|conversion| conversion.kind) })
        };
    FieldExpression: Expr<'_> = Conditional(FieldExpression);
    Conversion = <"!" ['s' | 'r' | 'a']>;
    // A backslash does not escape a brace.
    Middle(Stop, Escaped) = <!Stop [^ '\\' | '{' | '}'] | !("\\{" | "\\}") Escaped | "\\" &['{' | '}']>;
}

fn before<T>(first: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, first);
    rest
}

fn joined<T>(mut first: Vec<T>, rest: Vec<T>) -> Vec<T> {
    first.extend(rest);
    first
}

fn flattened(lines: Vec<Block<'_>>) -> Block<'_> {
    lines.into_iter().flatten().collect()
}

fn parameter<'a>(span: Span, name: &'a str, annotation: Option<Expr<'a>>) -> Node<Parameter<'a>> {
    Node::new(span, Parameter(name, annotation))
}

fn parameters<'a>(
    positional_only: Vec<Defaulted<'a>>,
    ordinary: Vec<Defaulted<'a>>,
    starred: Option<StarredParameters<'a>>,
) -> Parameters<'a> {
    Parameters { positional_only, ordinary, starred: starred.unwrap_or_default() }
}

fn attempt<'a>(
    body: Block<'a>,
    handlers: Handlers<'a>,
    otherwise: Option<Block<'a>>,
    finally: Option<Block<'a>>,
) -> StmtKind<'a> {
    StmtKind::Try(Box::new(Try { body, handlers, otherwise, finally }))
}

fn constant(span: Span, value: Constant<'_>) -> Expr<'_> {
    Node::new(span, ExprKind::Constant(value))
}

fn tuple(span: Span, items: Vec<Expr<'_>>) -> Expr<'_> {
    Node::new(span, ExprKind::Tuple(items))
}

fn call<'a>(span: Span, callee: Expr<'a>, arguments: Vec<Argument<'a>>) -> Expr<'a> {
    Node::new(span, ExprKind::Call(callee, arguments))
}

fn unary(span: Span, operator: UnaryOperator, operand: Expr<'_>) -> Expr<'_> {
    Node::new(span, ExprKind::Unary(operator, operand))
}

fn binary<'a>(span: Span, left: Expr<'a>, operator: Operator, right: Expr<'a>) -> Expr<'a> {
    Node::new(span, ExprKind::Binary(left, operator, right))
}

fn boolean<'a>(span: Span, operator: BooleanOperator, first: Expr<'a>, rest: Vec<Expr<'a>>) -> Expr<'a> {
    Node::new(span, ExprKind::Boolean(operator, before(first, rest)))
}
