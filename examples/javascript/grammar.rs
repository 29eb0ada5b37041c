//! ECMAScript 2022 with the syntax of its Annex B, under the names that the rules have in ECMA-262.
//!
//! A parameter such as `[+Yield]` is a template's argument: its keyword where it is on, and `Off` where it is not. The
//! specification's cover grammars are replaced by what they cover.

use rcfg::Span;

use super::ast::*;

rcfg::rcfg! {
    // Blocks and brackets are dropped recursively.
    #[rcfg(max_depth = 500)]
    pub grammar JavaScript;

    Off: () = [_];
    Off # [_];
    At(X): Node<X> = @span X => Node::new;
    Ex(X): Expr<'_> = @span X => Node::new;
    St(X): Stmt<'_> = @span X => Node::new;
    Commas(X): Vec<X> = (X ++ "," ","?)? => Option::unwrap_or_default;
    /// A list in which only a `Last` has no comma after it.
    Ending(X, Last): Vec<X> = (X ",")* (X | Last)? => joined;

    // 16: scripts and modules

    pub Script: Vec<Stmt<'_>> = HtmlCloseComment? StatementList(Off, Off, Off) => |_, statements| statements;
    pub Module: Vec<Stmt<'_>> = (St((ImportDeclaration | ExportDeclaration)) | StatementListItem(Off, "await", Off))*;

    ImportDeclaration: StmtKind<'_> = "import" (ImportClause "from")? StringLiteral Semicolon
        => |names, module| StmtKind::Import(names.unwrap_or_default(), module);
    ImportClause: Vec<Node<Import<'_>>> = {
        At(ImportedDefaultBinding) ("," OtherImports)? => |default, others| joined(vec![default], others.into_iter().flatten()),
        OtherImports,
    };
    OtherImports: Vec<Node<Import<'_>>> = {
        @span "*" "as" ImportedBinding => |span, name| vec![Node::new(span, Import::Namespace(name))],
        "{" Commas(At(ImportSpecifier)) "}",
    };
    ImportedDefaultBinding: Import<'_> = ImportedBinding => Import::Default;
    ImportSpecifier: Import<'_> = (ModuleExportName "as")? ImportedBinding => Import::Named;
    ImportedBinding: Name<'_> = Identifier(Off, "await");
    ModuleExportName: Key<'_> = { Named(IdentifierName) => Key::Name, StringLiteral => Key::Literal };

    ExportDeclaration: StmtKind<'_> = {
        "export" "*" ("as" ModuleExportName)? "from" StringLiteral Semicolon   => StmtKind::ExportAll,
        "export" NamedExports "from" StringLiteral Semicolon                   => |names, module| StmtKind::ExportNames(names, Some(module)),
        "export" NamedExports !"from" Semicolon                                => |names| StmtKind::ExportNames(names, None),
        "export" St((VariableStatement(Off, "await") | Declaration(Off, "await"))) => StmtKind::Export,
        "export" "default" St(Definition(ImportedBinding?, Off, "await")) => StmtKind::ExportDefault,
        "export" "default" !("function" | AsyncFunction | "class") AssignmentExpression("in", Off, "await") Semicolon
            => StmtKind::ExportValue,
    };
    NamedExports: Vec<Node<Export<'_>>> = "{" Commas(At(ExportSpecifier)) "}";
    ExportSpecifier: Export<'_> = ModuleExportName ("as" ModuleExportName)? => Export;

    // 12.9: automatic semicolons
    //
    // None is inserted before a token that the grammar allows. So wherever a token could go on with an expression or
    // else begin a statement or a class element, a `!` after the expression says that it goes on.

    Semicolon: () = ";" | !";" (@newline | &"}" | @end);

    // 14: statements and declarations

    StatementList(Yield, Await, Return): Vec<Stmt<'_>> = StatementListItem(Yield, Await, Return)*;
    StatementListItem(Yield, Await, Return): Stmt<'_> = !LetBinding Statement(Yield, Await, Return) | St(Declaration(Yield, Await));
    Block(Yield, Await, Return): Vec<Stmt<'_>> = "{" StatementList(Yield, Await, Return) "}";
    Statement(Yield, Await, Return): Stmt<'_> = St(StatementKind(Yield, Await, Return));
    StatementKind(Yield, Await, Return): StmtKind<'_> = {
        Block(Yield, Await, Return) => StmtKind::Block,
        VariableStatement(Yield, Await),
        ";" => StmtKind::Empty,
        !("{" | "function" | AsyncFunction | "class" | LetBracket) Expression("in", Yield, Await) Semicolon => StmtKind::Expression,
        "if" Condition(Yield, Await) Item(Yield, Await, Return) "else" Item(Yield, Await, Return)
            => |test, yes, no| StmtKind::If(test, yes, Some(no)),
        "if" Condition(Yield, Await) Item(Yield, Await, Return) !"else"          => |test, yes| StmtKind::If(test, yes, None),
        "do" Statement(Yield, Await, Return) "while" Condition(Yield, Await) (";" | !";") => StmtKind::DoWhile,
        "while" Condition(Yield, Await) Statement(Yield, Await, Return)          => StmtKind::While,
        "for" "(" ForStart(Yield, Await)? ";" Expression("in", Yield, Await)? ";" Expression("in", Yield, Await)? ")"
            Statement(Yield, Await, Return) => StmtKind::For,
        "for" "(" ForInHead(Yield, Await) "in" Expression("in", Yield, Await) ")" Statement(Yield, Await, Return)
            => StmtKind::ForIn,
        "for" "(" !AsyncOf ForOfHead(Yield, Await) "of" AssignmentExpression("in", Yield, Await) ")" Statement(Yield, Await, Return)
            => |head, values, body| StmtKind::ForOf(Timing::Sync, head, values, body),
        "for" Await "(" ForOfHead(Yield, Await) "of" AssignmentExpression("in", Yield, Await) ")" Statement(Yield, Await, Return)
            => |head, values, body| StmtKind::ForOf(Timing::Async, head, values, body),
        "switch" Condition(Yield, Await) "{" CaseBlock(Yield, Await, Return) "}" => StmtKind::Switch,
        "continue" (!@newline Identifier(Yield, Await))? Semicolon               => StmtKind::Continue,
        "break" (!@newline Identifier(Yield, Await))? Semicolon                  => StmtKind::Break,
        Return (!@newline Expression("in", Yield, Await))? Semicolon             => StmtKind::Return,
        "with" Condition(Yield, Await) Statement(Yield, Await, Return)           => StmtKind::With,
        Identifier(Yield, Await) ":" Item(Yield, Await, Return)                  => StmtKind::Labelled,
        "throw" !@newline Expression("in", Yield, Await) Semicolon               => StmtKind::Throw,
        "try" At(Block(Yield, Await, Return)) At(Catch(Yield, Await, Return)) ("finally" At(Block(Yield, Await, Return)))?
            => |body, catch, finally| StmtKind::Try(body, Some(Box::new(catch)), finally),
        "try" At(Block(Yield, Await, Return)) "finally" At(Block(Yield, Await, Return))
            => |body, finally| StmtKind::Try(body, None, Some(finally)),
        "debugger" Semicolon => StmtKind::Debugger,
    };
    Condition(Yield, Await): Expr<'_> = "(" Expression("in", Yield, Await) ")";
    /// What may follow an `if` or a label.
    Item(Yield, Await, Return): Stmt<'_> = {
        Statement(Yield, Await, Return),
        @span "function" Identifier(Yield, Await) At(Code(Off, Off))
            => |span, name, code| Node::new(span, StmtKind::Function(function(FunctionKind::Plain, Some(name), code))),
    };
    CaseBlock(Yield, Await, Return): Vec<Node<Case<'_>>> =
        At(CaseClause(Yield, Await, Return))* (At(DefaultClause(Yield, Await, Return)) At(CaseClause(Yield, Await, Return))*)?
        => |before, rest| joined(before, rest.into_iter().flat_map(|(default, after)| joined(vec![default], after)));
    CaseClause(Yield, Await, Return): Case<'_> = "case" Expression("in", Yield, Await) ":" StatementList(Yield, Await, Return)
        => |test, body| Case(Some(test), body);
    DefaultClause(Yield, Await, Return): Case<'_> = "default" ":" StatementList(Yield, Await, Return) => |body| Case(None, body);
    Catch(Yield, Await, Return): Catch<'_> = "catch" ("(" Binding(Yield, Await) ")")? At(Block(Yield, Await, Return)) => Catch;

    ForStart(Yield, Await): Head<'_, Expr<'_>> = {
        At((Var(Off, Yield, Await) | Lexical(Off, Yield, Await))) => Head::Declared,
        !LetBracket Expression(Off, Yield, Await)                 => Head::Plain,
    };
    ForInHead(Yield, Await): Head<'_, Pattern<'_>> = {
        At(ForDeclaration(Yield, Await))            => Head::Declared,
        !LetBracket AssignmentTarget(Yield, Await)  => Head::Plain,
        @span "var" At((BindingIdentifier(Yield, Await) Initializer(Off, Yield, Await))) => |span, only| {
            let declarator = Node::new(only.span, Declarator(only.kind.0, Some(only.kind.1)));
            Head::Declared(Node::new(span, Variables("var", vec![declarator])))
        },
    };
    ForOfHead(Yield, Await): Head<'_, Pattern<'_>> = {
        At(ForDeclaration(Yield, Await))      => Head::Declared,
        !"let" AssignmentTarget(Yield, Await) => Head::Plain,
    };
    ForDeclaration(Yield, Await): Variables<'_> = (VarKeyword | LetOrConst) Binding(Yield, Await)
        => |keyword, binding| Variables(keyword, vec![Node::new(binding.span, Declarator(binding, None))]);

    Declaration(Yield, Await): StmtKind<'_> = {
        Definition(Present(Identifier(Yield, Await)), Yield, Await),
        Lexical("in", Yield, Await) Semicolon => StmtKind::Variables,
    };
    Definition(Title, Yield, Await): StmtKind<'_> = {
        Function(Title, Title, Title, Title) => StmtKind::Function,
        Class(Title, Yield, Await)           => StmtKind::Class,
    };
    Present(X): Option<X> = X => Some;
    VariableStatement(Yield, Await): StmtKind<'_> = Var("in", Yield, Await) Semicolon => StmtKind::Variables;
    Var(In, Yield, Await): Variables<'_> = VarKeyword At(Declarator(In, Yield, Await)) ++ "," => Variables;
    Lexical(In, Yield, Await): Variables<'_> = LetOrConst At(Declarator(In, Yield, Await)) ++ "," => Variables;
    VarKeyword: &'static str = "var" => "var";
    LetOrConst: &'static str = { "let" => "let", "const" => "const" };
    Declarator(In, Yield, Await): Declarator<'_> = {
        BindingIdentifier(Yield, Await) Initializer(In, Yield, Await)? => Declarator,
        BindingPattern(Yield, Await) Initializer(In, Yield, Await)     => |pattern, value| Declarator(pattern, Some(value)),
    };
    Initializer(In, Yield, Await): Expr<'_> = "=" AssignmentExpression(In, Yield, Await);

    // 13.15.5 and 14.3.3: patterns, of which `Leaf` is a part and `Plain` a part that is no pattern

    Binding(Yield, Await): Pattern<'_> = BindingIdentifier(Yield, Await) | BindingPattern(Yield, Await);
    BindingPattern(Yield, Await): Pattern<'_> = At(Pattern(Binding(Yield, Await), BindingIdentifier(Yield, Await), Yield, Await));
    BindingIdentifier(Yield, Await): Pattern<'_> = @span !(Yield | Await) Unreserved
        => |span, name| Node::new(span, PatternKind::Name(name));
    AssignmentTarget(Yield, Await): Pattern<'_> = PlaceTarget(Yield, Await) | AssignmentPattern(Yield, Await);
    AssignmentPattern(Yield, Await): Pattern<'_> = At(Pattern(AssignmentTarget(Yield, Await), PlaceTarget(Yield, Await), Yield, Await));
    PlaceTarget(Yield, Await): Pattern<'_> = Place(Yield, Await) => |place| Node::new(place.span, PatternKind::Place(place.kind));

    Pattern(Leaf, Plain, Yield, Await): PatternKind<'_> = {
        "[" (Element(Leaf, Yield, Await)? ",")* (Element(Leaf, Yield, Await) | Rest(Leaf))? "]"
            => |all, last| PatternKind::Array(joined(all, last.map(Some))),
        "{" Ending(At(PatternProperty(Leaf, Yield, Await)), Rest(Plain)) "}" => PatternKind::Object,
    };
    PatternProperty(Leaf, Yield, Await): PatternKind<'_> = {
        Element(BindingIdentifier(Yield, Await), Yield, Await)     => |value| PatternKind::Property(None, Box::new(value)),
        PropertyName(Yield, Await) ":" Element(Leaf, Yield, Await) => |key, value| PatternKind::Property(Some(key), Box::new(value)),
    };
    Element(Leaf, Yield, Await): Pattern<'_> = {
        @span Leaf Initializer("in", Yield, Await) => |span, leaf, value| Node::new(span, PatternKind::Defaulted(Box::new(leaf), value)),
        Leaf,
    };
    Rest(Leaf): Pattern<'_> = @span "..." Leaf => |span, leaf| Node::new(span, PatternKind::Rest(Box::new(leaf)));

    // 15: functions and classes

    /// Each kind of function has its own rule for the name.
    Function(Plain, Generator, Async, AsyncGenerator): Box<Function<'_>> = {
        "function" Plain At(Code(Off, Off))             => |name, code| function(FunctionKind::Plain, name, code),
        "function" "*" Generator At(Code("yield", Off)) => |name, code| function(FunctionKind::Generator, name, code),
        "async" !@newline "function" Async At(Code(Off, "await")) => |name, code| function(FunctionKind::Async, name, code),
        "async" !@newline "function" "*" AsyncGenerator At(Code("yield", "await"))
            => |name, code| function(FunctionKind::AsyncGenerator, name, code),
    };
    FunctionExpression: Box<Function<'_>> =
        Function(Identifier(Off, Off)?, Identifier("yield", Off)?, Identifier(Off, "await")?, Identifier("yield", "await")?);
    Code(Yield, Await): Code<'_> = FormalParameters(Yield, Await) FunctionBody(Yield, Await) => Code;
    FormalParameters(Yield, Await): Vec<Pattern<'_>> =
        "(" Ending(Element(Binding(Yield, Await), Yield, Await), Rest(Binding(Yield, Await))) ")";
    FunctionBody(Yield, Await): Block<'_> = At(Block(Yield, Await, "return"));

    ArrowParameters(Yield, Await): Vec<Pattern<'_>> = { BindingIdentifier(Yield, Await) => |only| vec![only], FormalParameters(Yield, Await) };
    ConciseBody(In, Await): ArrowBody<'_> = {
        !"{" AssignmentExpression(In, Off, Await) => ArrowBody::Value,
        FunctionBody(Off, Await)                  => ArrowBody::Block,
    };

    MethodDefinition(Key): Method<'_> = {
        Key At(Code(Off, Off))                               => |key, code| Method(FunctionKind::Plain, key, code),
        "*" Key At(Code("yield", Off))                       => |key, code| Method(FunctionKind::Generator, key, code),
        "async" !@newline Key At(Code(Off, "await"))         => |key, code| Method(FunctionKind::Async, key, code),
        "async" !@newline "*" Key At(Code("yield", "await")) => |key, code| Method(FunctionKind::AsyncGenerator, key, code),
        "get" Key At(GetterCode)                             => |key, code| Method(FunctionKind::Getter, key, code),
        "set" Key At(SetterCode)                             => |key, code| Method(FunctionKind::Setter, key, code),
    };
    GetterCode: Code<'_> = "(" ")" FunctionBody(Off, Off) => |body| Code(Vec::new(), body);
    SetterCode: Code<'_> = "(" Element(Binding(Off, Off), Off, Off) ")" FunctionBody(Off, Off) => |only, body| Code(vec![only], body);

    Class(Title, Yield, Await): Box<Class<'_>> =
        "class" Title ("extends" LeftHandSideExpression(Yield, Await))? At(ClassBody(ClassElementName(Yield, Await)))
        => |name, parent, body| Box::new(Class(name, parent, body));
    ClassBody(Key): Vec<Node<Element<'_>>> = "{" ";"* (At(ClassElement(Key)) ";"*)* "}";
    // A field without a value cannot end at a line break if its name can be a modifier of what follows.
    ClassElement(Key): Element<'_> = {
        MethodDefinition(Key)                  => |method| Element::Method(Owner::Instance, method),
        "static" MethodDefinition(Key)         => |method| Element::Method(Owner::Class, method),
        Field(Key, "static") Semicolon         => |(key, value)| Element::Field(Owner::Instance, key, value),
        "static" Field(Key, Off) Semicolon     => |(key, value)| Element::Field(Owner::Class, key, value),
        "static" Block(Off, "await", Off)      => Element::StaticBlock,
    };
    Field(Key, Static): (Key<'_>, Option<Expr<'_>>) = {
        Key Initializer("in", Off, Off)         => |key, value| (key, Some(value)),
        !("get" | "set" | Static) Key           => |key| (key, None),
        &("get" | "set") Key &(";" | "}" | "*") => |key| (key, None),
        &Static Key &(";" | "}")                => |key| (key, None),
    };
    ClassElementName(Yield, Await): Key<'_> = { PropertyName(Yield, Await), Named(PrivateIdentifier) => Key::Private };

    // 13: expressions

    Expression(In, Yield, Await): Expr<'_> = {
        @span AssignmentExpression(In, Yield, Await) ("," AssignmentExpression(In, Yield, Await))+
            => |span, first, rest| Node::new(span, ExprKind::Sequence(joined(vec![first], rest))),
        AssignmentExpression(In, Yield, Await),
    };
    AssignmentExpression(In, Yield, Await): Expr<'_> = ShortCircuitExpression(In, Yield, Await) | Ex(Assignment(In, Yield, Await));
    Assignment(In, Yield, Await): ExprKind<'_> = {
        ShortCircuitExpression(In, Yield, Await) "?" AssignmentExpression("in", Yield, Await) ":" AssignmentExpression(In, Yield, Await)
            => ExprKind::Conditional,
        Yield (!@newline AssignmentExpression(In, Yield, Await))? => ExprKind::Yield,
        Yield !@newline "*" AssignmentExpression(In, Yield, Await) => ExprKind::YieldAll,
        ArrowParameters(Yield, Await) !@newline "=>" ConciseBody(In, Off)
            => |parameters, body| ExprKind::Arrow(Timing::Sync, parameters, body),
        // The parameters are read as the arguments of a call would be. An `await` among them is an early error.
        "async" !@newline ArrowParameters(Yield, Await) !@newline "=>" ConciseBody(In, "await")
            => |parameters, body| ExprKind::Arrow(Timing::Async, parameters, body),
        PlaceTarget(Yield, Await) AssignmentOperator AssignmentExpression(In, Yield, Await) => ExprKind::Assign,
        AssignmentPattern(Yield, Await) <"="> AssignmentExpression(In, Yield, Await)        => ExprKind::Assign,
    };
    AssignmentOperator = <("*" | "/" | "%" | "+" | "-" | "<<" | ">>" | ">>>" | "&" | "^" | "|" | "**" | "&&" | "||" | "??")? "=">;

    ShortCircuitExpression(In, Yield, Await): Expr<'_> = LogicalOr(In, Yield, Await) | Coalesce(In, Yield, Await);
    Coalesce(In, Yield, Await): Expr<'_> =
        @span (Coalesce(In, Yield, Await) | BitwiseOr(In, Yield, Await)) <"??"> BitwiseOr(In, Yield, Await) => binary;
    Left(Operator, Operand): Expr<'_> = { @span Left(Operator, Operand) Operator Operand => binary, Operand };
    LogicalOr(In, Yield, Await): Expr<'_> = Left(<"||">, Left(<"&&">, BitwiseOr(In, Yield, Await)));
    BitwiseOr(In, Yield, Await): Expr<'_> = Left(<"|">, Left(<"^">, Left(<"&">, Equality(In, Yield, Await))));
    Equality(In, Yield, Await): Expr<'_> =
        Left(<"==" | "!=" | "===" | "!==">, (Relational(In, Yield, Await) !(In | "instanceof")));
    Relational(In, Yield, Await): Expr<'_> = {
        @span Relational(In, Yield, Await) RelationalOperator(In) Shift(Yield, Await) => binary,
        @span Named(PrivateIdentifier) In Shift(Yield, Await) => |span, name, object| Node::new(span, ExprKind::PrivateIn(name, object)),
        Shift(Yield, Await),
    };
    RelationalOperator(In) = <"<" !("<" | "!--")> | ">" | "<=" | ">=" | "instanceof" | In;
    Shift(Yield, Await): Expr<'_> = Left(<"<<" | ">>" | ">>>">, (Additive(Yield, Await) !Sign));
    Additive(Yield, Await): Expr<'_> = Left(Sign, (Multiplicative(Yield, Await) !("*" | "/")));
    Multiplicative(Yield, Await): Expr<'_> = Left(<"*" | "/" !("/" | "*") | "%">, Exponentiation(Yield, Await));
    Exponentiation(Yield, Await): Expr<'_> = {
        @span UpdateExpression(Yield, Await) <"**"> Exponentiation(Yield, Await) => binary,
        UnaryExpression(Yield, Await),
    };
    UnaryExpression(Yield, Await): Expr<'_> = {
        @span UnaryOperator UnaryExpression(Yield, Await) => |span, operator, operand| Node::new(span, ExprKind::Unary(operator, operand)),
        @span Await UnaryExpression(Yield, Await)         => |span, operand| Node::new(span, ExprKind::Await(operand)),
        UpdateExpression(Yield, Await),
    };
    UpdateExpression(Yield, Await): Expr<'_> = {
        @span Place(Yield, Await) !@newline Step  => |span, place, step| Node::new(span, ExprKind::Postfix(place, step)),
        @span Step Place(Yield, Await) !Opener    => |span, step, place| Node::new(span, ExprKind::Prefix(step, place)),
        LeftHandSideExpression(Yield, Await) !Opener,
    };
    UnaryOperator = "delete" | "void" | "typeof" | Sign | "~" | "!";
    Sign = <"+" !"+" | "-" !"-">;
    "?." -/- ['0'..='9'];
    Step = "++" | "--";
    Opener = "(" | "[" | "`";

    /// What can be assigned to, and is no pattern.
    Place(Yield, Await): Expr<'_> = {
        IdentifierReference(Yield, Await),
        @span (MemberExpression(Yield, Await) | CallExpression(Yield, Await)) Member(Yield, Await) => suffixed,
        SuperProperty(Yield, Await),
        "(" Place(Yield, Await) ")",
    };
    LeftHandSideExpression(Yield, Await): Expr<'_> = {
        NewExpression(Yield, Await),
        CallExpression(Yield, Await),
        @span OptionalChain(Yield, Await) => |span, chain| Node::new(span, ExprKind::Chain(chain)),
    };
    NewExpression(Yield, Await): Expr<'_> = {
        @span "new" NewExpression(Yield, Await) => |span, class| Node::new(span, ExprKind::New(class, None)),
        MemberExpression(Yield, Await),
    };
    OptionalChain(Yield, Await): Expr<'_> = {
        @span (MemberExpression(Yield, Await) | CallExpression(Yield, Await) | OptionalChain(Yield, Await))
            "?." (Call(Yield, Await) | Index(Yield, Await) | MemberName)
            => |span, object, suffix| Node::new(span, ExprKind::Optional(object, suffix)),
        @span OptionalChain(Yield, Await) (Call(Yield, Await) | Member(Yield, Await)) => suffixed,
    };
    CallExpression(Yield, Await): Expr<'_> = {
        @span (MemberExpression(Yield, Await) | Super) Call(Yield, Await)                                 => suffixed,
        @span CallExpression(Yield, Await) (Call(Yield, Await) | Member(Yield, Await) | Tag(Yield, Await)) => suffixed,
        @span "import" "(" AssignmentExpression("in", Yield, Await) ")" => |span, module| Node::new(span, ExprKind::Import(module)),
    };
    MemberExpression(Yield, Await): Expr<'_> = {
        @span MemberExpression(Yield, Await) (Member(Yield, Await) | Tag(Yield, Await)) => suffixed,
        @span "new" MemberExpression(Yield, Await) Arguments(Yield, Await)
            => |span, class, arguments| Node::new(span, ExprKind::New(class, Some(arguments))),
        SuperProperty(Yield, Await),
        Ex(PrimaryExpression(Yield, Await)),
        IdentifierReference(Yield, Await),
        "(" Expression("in", Yield, Await) ")",
    };
    SuperProperty(Yield, Await): Expr<'_> = @span Super !<"." Gap "#"> Member(Yield, Await) => suffixed;
    Super: Expr<'_> = @span "super" => |span| Node::new(span, ExprKind::Super);
    Member(Yield, Await): Suffix<'_> = "." MemberName | Index(Yield, Await);
    MemberName: Suffix<'_> = {
        Named(IdentifierName)    => |name| Suffix::Member(Key::Name(name)),
        Named(PrivateIdentifier) => |name| Suffix::Member(Key::Private(name)),
    };
    Index(Yield, Await): Suffix<'_> = "[" Expression("in", Yield, Await) "]" => |index| Suffix::Member(Key::Computed(index));
    Call(Yield, Await): Suffix<'_> = Arguments(Yield, Await) => Suffix::Call;
    Tag(Yield, Await): Suffix<'_> = Ex(TemplateLiteral(Yield, Await)) => Suffix::Tag;
    Arguments(Yield, Await): Vec<Expr<'_>> = "(" Commas(Argument(Yield, Await)) ")";
    Argument(Yield, Await): Expr<'_> = {
        @span "..." AssignmentExpression("in", Yield, Await) => |span, values| Node::new(span, ExprKind::Spread(values)),
        AssignmentExpression("in", Yield, Await),
    };

    PrimaryExpression(Yield, Await): ExprKind<'_> = {
        "this" => ExprKind::This,
        Literal => ExprKind::Literal,
        "[" (Argument(Yield, Await)? ",")* Argument(Yield, Await)? "]" => |all, last| ExprKind::Array(joined(all, last.map(Some))),
        "{" Commas(At(PropertyDefinition(Yield, Await))) "}"           => ExprKind::Object,
        FunctionExpression                                             => ExprKind::Function,
        Class(Identifier(Yield, Await)?, Yield, Await)                 => ExprKind::Class,
        TemplateLiteral(Yield, Await),
        @span "new" "." "target"  => |span| meta(span, "new", "target"),
        @span "import" "." "meta" => |span| meta(span, "import", "meta"),
    };
    PropertyDefinition(Yield, Await): Property<'_> = {
        Identifier(Yield, Await)                                                => Property::Shorthand,
        PropertyName(Yield, Await) ":" AssignmentExpression("in", Yield, Await) => Property::Value,
        MethodDefinition(PropertyName(Yield, Await))                            => Property::Method,
        "..." AssignmentExpression("in", Yield, Await)                          => Property::Spread,
    };
    PropertyName(Yield, Await): Key<'_> = {
        Named(IdentifierName)                            => Key::Name,
        (StringLiteral | LiteralOf(Number))              => Key::Literal,
        "[" AssignmentExpression("in", Yield, Await) "]" => Key::Computed,
    };

    #[tight]
    TemplateLiteral(Yield, Await): ExprKind<'_> = "`" At(TemplateText) (Substitution(Yield, Await) At(TemplateText))* "`"
        => |first, rest| ExprKind::Template(Template(first, rest));
    #[layout(default)]
    Substitution(Yield, Await): Expr<'_> = "${" Expression("in", Yield, Await) "}";
    TemplateText = <([^ '`' | '\\' | '$'] | "$" !"{" | "\\" [_])*>;

    IdentifierReference(Yield, Await): Expr<'_> = @span !(Yield | Await) Unreserved
        => |span, name| Node::new(span, ExprKind::Name(name));
    Identifier(Yield, Await): Name<'_> = @span !(Yield | Await) Unreserved => Name;
    Named(X): Name<'_> = @span X => Name;
    StringLiteral: Expr<'_> = LiteralOf(String);
    LiteralOf(X): Expr<'_> = @span X => |span, text| Node::new(span, ExprKind::Literal(text));

    // What the restrictions on lookahead name

    AsyncFunction = <"async" (WhiteSpace | OneLineComment)+ "function" !IdentifierPart>;
    AsyncOf = <"async" Layout+ "of" !IdentifierPart>;
    LetBracket = <"let" Gap "[">;
    LetBinding = <"let" (Layout+ Unreserved | Gap "{")>;
    Gap = <Layout*>;

    // 12: the lexical grammar

    layout = WhiteSpace | OneLineComment | LineComment | LineBreak;
    Layout = WhiteSpace | OneLineComment | LineComment | LineBreak;
    WhiteSpace = ['\t' | '\x0B' | '\x0C' | '\u{FEFF}' | Zs];
    LineTerminator = ['\n' | '\r' | '\u{2028}' | '\u{2029}'];
    RestOfLine = <(!LineTerminator [_])* (&LineTerminator | @end)>;
    LineComment = <("//" | "<!--") RestOfLine>;
    OneLineComment = <"/*" (!("*/" | LineTerminator) [_])* "*/">;
    LineBreak = <(LineTerminator | "/*" (!"*/" [_])* LineTerminator until("*/")) ((WhiteSpace | OneLineComment)* HtmlCloseComment)?>;
    HtmlCloseComment = <"-->" RestOfLine>;

    #[word(soft("as", "async", "await", "from", "get", "let", "meta", "of", "set", "static", "target", "yield"))]
    #[label("a name")]
    Unreserved = <IdentifierStart IdentifierPart*>;
    Unreserved # "enum";
    #[longest] #[label("a name")]
    IdentifierName = <IdentifierStart IdentifierPart*>;
    #[label("a private name")]
    PrivateIdentifier = <"#" IdentifierName>;
    IdentifierStart = [ID_Start | '$' | '_'] | <"\\" UnicodeEscape>;
    IdentifierPart = [ID_Continue | '$' | '\u{200C}' | '\u{200D}'] | <"\\" UnicodeEscape>;
    UnicodeEscape = <"u" (Hex{4} | "{" "0"* (Hex{1,5} | "10" Hex{4}) "}")>;
    Hex = ['0'..='9' | 'a'..='f' | 'A'..='F'];

    Literal = "null" | "true" | "false" | Number | String | RegularExpression;

    #[longest] #[label("a number")]
    Number = <
        (DecimalInteger ("." Digits(['0'..='9'])?)? | "." Digits(['0'..='9'])) ("e"i ['+' | '-']? Digits(['0'..='9']))?
        | ("0b"i Digits(['0' | '1']) | "0o"i Digits(['0'..='7']) | "0x"i Digits(Hex)) "n"?
        | ("0" | NonZero) "n"
        | "0" ['0'..='7']+
    >;
    DecimalInteger = <"0" | NonZero | "0" ['0'..='9']* ['8' | '9'] ['0'..='9']*>;
    NonZero = <['1'..='9'] ("_"? ['0'..='9'])*>;
    Digits(Digit) = <Digit ("_"? Digit)*>;
    Number -/- [ID_Start | '$' | '_' | '\\' | '0'..='9'];

    #[label("a string")]
    String = <"\"" ([^ '"' | '\\' | '\n' | '\r'] | Escape)* "\"" | "'" ([^ '\'' | '\\' | '\n' | '\r'] | Escape)* "'">;
    Escape = <"\\" ([^ 'x' | 'u'] | "\r\n" | "x" Hex{2} | UnicodeEscape)>;

    #[longest] #[label("a regular expression")]
    RegularExpression = <
        "/" !"*" (PatternCharacter(['/' | '[']) | "[" PatternCharacter([']'])* "]")+ "/" [ID_Continue | '$' | '\u{200C}' | '\u{200D}']*
    >;
    PatternCharacter(Special) = <!(Special | "\\" | LineTerminator) [_] | "\\" !LineTerminator [_]>;
}

fn joined<T>(mut first: Vec<T>, rest: impl IntoIterator<Item = T>) -> Vec<T> {
    first.extend(rest);
    first
}

fn function<'a>(kind: FunctionKind, name: Option<Name<'a>>, code: Node<Code<'a>>) -> Box<Function<'a>> {
    Box::new(Function(kind, name, code))
}

fn binary<'a>(span: Span, left: Expr<'a>, operator: &'a str, right: Expr<'a>) -> Expr<'a> {
    Node::new(span, ExprKind::Binary(left, operator, right))
}

fn suffixed<'a>(span: Span, object: Expr<'a>, suffix: Suffix<'a>) -> Expr<'a> {
    Node::new(span, ExprKind::Suffixed(object, suffix))
}

fn meta(Span { start, end }: Span, first: &'static str, last: &'static str) -> ExprKind<'static> {
    ExprKind::Meta(
        Name(Span { start, end: start + first.len() }, first),
        Name(Span { start: end - last.len(), end }, last),
    )
}
