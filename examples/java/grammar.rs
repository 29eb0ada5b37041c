//! Java 17, as in chapters 3 and 19 of the Java Language Specification, under the names that its rules have there.
//!
//! The specification's grammar is ambiguous, and leaves the choice to its prose or to the meaning of names. This one
//! departs from it in these places:
//!
//! - Names of packages, modules, types and variables look alike, so all are a `Name`. Likewise classes, interfaces
//!   and type variables are all a `ClassType`.
//! - Three restrictions, under "Ambiguities", choose the reading that javac does.
//! - `new int[] {1}[0]` is an array access, as for javac and in later editions.

use super::ast::*;

rcfg::rcfg! {
    // Blocks and brackets are dropped recursively.
    #[rcfg(max_depth = 500)]
    pub grammar Java;

    // Chapter 7: packages and modules

    // A file may end in a Control-Z.
    pub CompilationUnit: CompilationUnit<'_> = (OrdinaryCompilationUnit | ModularCompilationUnit) "\u{1A}"?;
    OrdinaryCompilationUnit: CompilationUnit<'_> = PackageDeclaration? ImportDeclaration* TopLevelDeclaration*
        => |package, imports, types| CompilationUnit::Ordinary { package, imports, types };
    ModularCompilationUnit: CompilationUnit<'_> = ImportDeclaration* ModuleDeclaration
        => |imports, module| CompilationUnit::Modular { imports, module };
    PackageDeclaration: Package<'_> = Annotation* "package" Name ";"
        => |annotations, name| Package { annotations, name };
    ImportDeclaration: Import<'_> = {
        "import" TypeName ";"                  => |name| Import { is_static: false, name, is_on_demand: false },
        "import" Name "." "*" ";"              => |name| Import { is_static: false, name, is_on_demand: true },
        "import" "static" TypeName "." "*" ";" => |name| Import { is_static: true, name, is_on_demand: true },
        "import" "static" TypeName "." Identifier ";"
            => |name, member| Import { is_static: true, name: pushed(name, member), is_on_demand: false },
    };
    TopLevelDeclaration: Member<'_> = {
        (ClassDeclaration | InterfaceDeclaration) => Member::Type,
        ";"                                       => Member::Empty,
    };

    ModuleDeclaration: Module<'_> = Annotation* Open? "module" Name "{" ModuleDirective* "}"
        => |annotations, open, name, directives| Module { annotations, is_open: open.is_some(), name, directives };
    Open = "open";
    ModuleDirective: Directive<'_> = {
        "requires" (Transitive | Static)* Name ";"     => Directive::Requires,
        "exports" Name ("to" Name ++ ",")? ";"         => Directive::Exports,
        "opens" Name ("to" Name ++ ",")? ";"           => Directive::Opens,
        "uses" TypeName ";"                            => Directive::Uses,
        "provides" TypeName "with" TypeName ++ "," ";" => Directive::Provides,
    };

    // Chapter 6: names

    Name: Name<'_> = Identifier ++ ".";
    TypeName: Name<'_> = (Name ".")? TypeIdentifier => |outer, name| pushed(outer.unwrap_or_default(), name);
    ExpressionName: Expr<'_> = Name => Expr::Name;

    // Chapter 4: types

    PrimitiveType: Type<'_> = Annotation* PrimitiveName => Type::Primitive;
    PrimitiveName: Primitive = {
        "boolean" => Primitive::Boolean,
        "byte"    => Primitive::Byte,
        "short"   => Primitive::Short,
        "int"     => Primitive::Int,
        "long"    => Primitive::Long,
        "char"    => Primitive::Char,
        "float"   => Primitive::Float,
        "double"  => Primitive::Double,
    };
    ReferenceType: Type<'_> = { ClassType => Type::Class, ArrayType };
    ClassType: ClassType<'_> = Annotation* UnannClassType => annotated;
    ArrayType: Type<'_> = {
        PrimitiveType Dims => array,
        ClassType Dims     => |class, dims| array(Type::Class(class), dims),
    };
    Dims: Dims<'_> = (Annotation* "[" "]")+;

    // After modifiers a type cannot begin with an annotation, which would be one of them.
    UnannType: Type<'_> = {
        UnannElementType,
        UnannElementType Dims => array,
    };
    UnannElementType: Type<'_> = { UnannPrimitiveType, UnannClassType => Type::Class };
    UnannPrimitiveType: Type<'_> = PrimitiveName => |name| Type::Primitive(Vec::new(), name);
    UnannClassType: ClassType<'_> = {
        RawClassType,
        (PackageOrClassType "." Annotation*)? TypeIdentifier TypeArguments
            => |outer, name, arguments| inner(outer, name, Some(arguments)),
    };
    RawClassType: ClassType<'_> = (PackageOrClassType "." Annotation*)? TypeIdentifier
        => |outer, name| inner(outer, name, None);
    PackageOrClassType: ClassType<'_> = (PackageOrClassType "." Annotation*)? Identifier TypeArguments? => inner;

    TypeParameters: Vec<TypeParameter<'_>> = "<" TypeParameter ++ "," ">";
    TypeParameter: TypeParameter<'_> = Annotation* TypeIdentifier ("extends" ClassType ++ "&")?
        => |annotations, name, bounds| TypeParameter { annotations, name, bounds: bounds.unwrap_or_default() };
    TypeArguments: Vec<TypeArgument<'_>> = "<" TypeArgument ++ "," ">";
    TypeArgument: TypeArgument<'_> = {
        ReferenceType                           => TypeArgument::Exact,
        Annotation* "?"                         => TypeArgument::Any,
        Annotation* "?" "extends" ReferenceType => TypeArgument::Extends,
        Annotation* "?" "super" ReferenceType   => TypeArgument::Super,
    };

    // Chapter 8: classes

    ClassDeclaration: Box<TypeDeclaration<'_>> = NormalClassDeclaration | EnumDeclaration | RecordDeclaration;
    NormalClassDeclaration: Box<TypeDeclaration<'_>> =
        ClassModifier* "class" TypeIdentifier TypeParameters? ("extends" ClassType)? ClassImplements? Permits? ClassBody
        => |modifiers, name, parameters, extends, interfaces, permits, members| {
            declaration(modifiers, TypeKind::Class { extends }, name, parameters, interfaces, permits, members)
        };
    ClassModifier: Modifier<'_> =
        Annotated | Public | Protected | Private | Abstract | Static | Final | Sealed | NonSealed | Strictfp;
    ClassImplements: Vec<ClassType<'_>> = "implements" ClassType ++ ",";
    Permits: Vec<Name<'_>> = "permits" TypeName ++ ",";
    ClassBody: Vec<Member<'_>> = "{" ClassBodyDeclaration* "}";
    ClassBodyDeclaration: Member<'_> = {
        ClassMemberDeclaration,
        Block                  => Member::Initializer,
        "static" Block         => Member::StaticInitializer,
        ConstructorDeclaration => |constructor| Member::Constructor(constructor.into()),
    };
    ClassMemberDeclaration: Member<'_> = {
        FieldDeclaration                          => Member::Field,
        MethodDeclaration                         => |method| Member::Method(method.into()),
        (ClassDeclaration | InterfaceDeclaration) => Member::Type,
        ";"                                       => Member::Empty,
    };

    FieldDeclaration: Variables<'_> = FieldModifier* UnannType VariableDeclarator ++ "," ";" => variables;
    FieldModifier: Modifier<'_> = Annotated | Public | Protected | Private | Static | Final | Transient | Volatile;
    VariableDeclarator: Declarator<'_> = VariableDeclaratorId ("=" VariableInitializer)?
        => |(name, dims), value| Declarator { name, dims, value };
    VariableDeclaratorId: (&str, Dims<'_>) = Identifier Dims? => |name, dims| (name, dims.unwrap_or_default());
    VariableInitializer: Initializer<'_> = { Expression => Initializer::Expr, ArrayInitializer => Initializer::Array };

    MethodDeclaration: Method<'_> = MethodModifier* MethodHeader MethodBody
        => |modifiers, header, body| Method { modifiers, header, body };
    MethodModifier: Modifier<'_> =
        Annotated | Public | Protected | Private | Abstract | Static | Final | Synchronized | Native | Strictfp;
    MethodHeader: MethodHeader<'_> = (TypeParameters Annotation*)? Result Identifier Formals Dims? Throws?
        => |generics, result, name, formals, dims, throws| {
            let (generics, annotations) = generics.unwrap_or_default();
            let (dims, throws) = (dims.unwrap_or_default(), throws.unwrap_or_default());
            MethodHeader { generics, annotations, result, name, formals, dims, throws }
        };
    Result: Type<'_> = { UnannType, "void" => Type::Void };
    Formals: Formals<'_> = {
        "(" FormalParameter ** "," ")" => |parameters| Formals { receiver: None, parameters },
        "(" ReceiverParameter ("," FormalParameter)* ")"
            => |receiver, parameters| Formals { receiver: Some(receiver.into()), parameters },
    };
    ReceiverParameter: Receiver<'_> = Annotation* UnannType (Identifier ".")? "this"
        => |annotations, of, outer| Receiver { annotations, of, outer };
    FormalParameter: Parameter<'_> = {
        VariableModifier* UnannType VariableDeclaratorId => parameter,
        VariableArityParameter,
    };
    VariableArityParameter: Parameter<'_> = VariableModifier* UnannType Annotation* "..." Identifier => variadic;
    VariableModifier: Modifier<'_> = Annotated | Final;
    Throws: Vec<ClassType<'_>> = "throws" ClassType ++ ",";
    MethodBody: Option<Block<'_>> = { Block => Some, ";" => None };

    ConstructorDeclaration: Constructor<'_> =
        ConstructorModifier* TypeParameters? TypeIdentifier Formals Throws? ConstructorBody
        => |modifiers, generics, name, formals, throws, body| {
            let (generics, throws) = (generics.unwrap_or_default(), throws.unwrap_or_default());
            Constructor { modifiers, generics, name, formals: Some(formals), throws, body }
        };
    ConstructorModifier: Modifier<'_> = Annotated | Public | Protected | Private;
    ConstructorBody: ConstructorBody<'_> = "{" ExplicitConstructorInvocation? BlockStatement* "}"
        => |invocation, statements| ConstructorBody { invocation, statements };
    ExplicitConstructorInvocation: Invocation<'_> = {
        TypeArguments? "this" Arguments ";"
            => |generics, arguments| Invocation { outer: None, generics, is_super: false, arguments },
        ((ExpressionName | Primary) ".")? TypeArguments? "super" Arguments ";"
            => |outer, generics, arguments| Invocation { outer, generics, is_super: true, arguments },
    };

    EnumDeclaration: Box<TypeDeclaration<'_>> = ClassModifier* "enum" TypeIdentifier ClassImplements? EnumBody
        => |modifiers, name, interfaces, (constants, members)| {
            declaration(modifiers, TypeKind::Enum(constants), name, None, interfaces, None, members)
        };
    EnumBody: (Vec<EnumConstant<'_>>, Vec<Member<'_>>) = "{" EnumConstant ** "," ","? (";" ClassBodyDeclaration*)? "}"
        => |constants, members| (constants, members.unwrap_or_default());
    EnumConstant: EnumConstant<'_> = Annotation* Identifier Arguments? ClassBody?
        => |annotations, name, arguments, body| {
            EnumConstant { annotations, name, arguments: arguments.unwrap_or_default(), body }
        };

    RecordDeclaration: Box<TypeDeclaration<'_>> =
        ClassModifier* "record" TypeIdentifier TypeParameters? RecordHeader ClassImplements? RecordBody
        => |modifiers, name, parameters, components, interfaces, members| {
            declaration(modifiers, TypeKind::Record(components), name, parameters, interfaces, None, members)
        };
    RecordHeader: Vec<Parameter<'_>> = "(" RecordComponent ** "," ")";
    RecordComponent: Parameter<'_> = {
        Annotated* UnannType Identifier                   => simple,
        Annotated* UnannType Annotation* "..." Identifier => variadic,
    };
    RecordBody: Vec<Member<'_>> = "{" (ClassBodyDeclaration | CompactConstructorDeclaration)* "}";
    CompactConstructorDeclaration: Member<'_> = ConstructorModifier* TypeIdentifier ConstructorBody
        => |modifiers, name, body| {
            let (generics, throws) = (Vec::new(), Vec::new());
            Member::Constructor(Box::new(Constructor { modifiers, generics, name, formals: None, throws, body }))
        };

    // Chapter 9: interfaces

    InterfaceDeclaration: Box<TypeDeclaration<'_>> = NormalInterfaceDeclaration | AnnotationInterfaceDeclaration;
    NormalInterfaceDeclaration: Box<TypeDeclaration<'_>> =
        InterfaceModifier* "interface" TypeIdentifier TypeParameters? InterfaceExtends? Permits? InterfaceBody
        => |modifiers, name, parameters, interfaces, permits, members| {
            declaration(modifiers, TypeKind::Interface, name, parameters, interfaces, permits, members)
        };
    InterfaceModifier: Modifier<'_> =
        Annotated | Public | Protected | Private | Abstract | Static | Sealed | NonSealed | Strictfp;
    InterfaceExtends: Vec<ClassType<'_>> = "extends" ClassType ++ ",";
    InterfaceBody: Vec<Member<'_>> = "{" InterfaceMemberDeclaration* "}";
    InterfaceMemberDeclaration: Member<'_> = {
        ConstantDeclaration                       => Member::Field,
        InterfaceMethodDeclaration                => |method| Member::Method(method.into()),
        (ClassDeclaration | InterfaceDeclaration) => Member::Type,
        ";"                                       => Member::Empty,
    };
    ConstantDeclaration: Variables<'_> = ConstantModifier* UnannType VariableDeclarator ++ "," ";" => variables;
    ConstantModifier: Modifier<'_> = Annotated | Public | Static | Final;
    InterfaceMethodDeclaration: Method<'_> = InterfaceMethodModifier* MethodHeader MethodBody
        => |modifiers, header, body| Method { modifiers, header, body };
    InterfaceMethodModifier: Modifier<'_> = Annotated | Public | Private | Abstract | Default | Static | Strictfp;

    AnnotationInterfaceDeclaration: Box<TypeDeclaration<'_>> =
        InterfaceModifier* "@" "interface" TypeIdentifier "{" AnnotationInterfaceMemberDeclaration* "}"
        => |modifiers, name, members| {
            declaration(modifiers, TypeKind::AnnotationInterface, name, None, None, None, members)
        };
    AnnotationInterfaceMemberDeclaration: Member<'_> = {
        AnnotationInterfaceElementDeclaration     => |element| Member::Element(element.into()),
        ConstantDeclaration                       => Member::Field,
        (ClassDeclaration | InterfaceDeclaration) => Member::Type,
        ";"                                       => Member::Empty,
    };
    AnnotationInterfaceElementDeclaration: Element<'_> =
        AnnotationInterfaceElementModifier* UnannType Identifier "(" ")" Dims? ("default" ElementValue)? ";"
        => |modifiers, of, name, dims, default| {
            Element { modifiers, of, name, dims: dims.unwrap_or_default(), default }
        };
    AnnotationInterfaceElementModifier: Modifier<'_> = Annotated | Public | Abstract;

    Annotation: Annotation<'_> = {
        "@" TypeName "(" ElementValuePair ** "," ")" => |name, elements| Annotation { name, elements },
        "@" TypeName                                 => |name| Annotation { name, elements: Vec::new() },
        "@" TypeName "(" ElementValue ")" => |name, value| Annotation { name, elements: vec![("value", value)] },
    };
    ElementValuePair: (&str, ElementValue<'_>) = Identifier "=" ElementValue;
    ElementValue: ElementValue<'_> = {
        ConditionalExpression            => ElementValue::Expr,
        "{" ElementValue ** "," ","? "}" => ElementValue::Array,
        Annotation                       => ElementValue::Annotation,
    };

    Annotated: Modifier<'_>    = Annotation     => Modifier::Annotation;
    Abstract: Modifier<'_>     = "abstract"     => Modifier::Abstract;
    Default: Modifier<'_>      = "default"      => Modifier::Default;
    Final: Modifier<'_>        = "final"        => Modifier::Final;
    Native: Modifier<'_>       = "native"       => Modifier::Native;
    NonSealed: Modifier<'_>    = "non-sealed"   => Modifier::NonSealed;
    Private: Modifier<'_>      = "private"      => Modifier::Private;
    Protected: Modifier<'_>    = "protected"    => Modifier::Protected;
    Public: Modifier<'_>       = "public"       => Modifier::Public;
    Sealed: Modifier<'_>       = "sealed"       => Modifier::Sealed;
    Static: Modifier<'_>       = "static"       => Modifier::Static;
    Strictfp: Modifier<'_>     = "strictfp"     => Modifier::Strictfp;
    Synchronized: Modifier<'_> = "synchronized" => Modifier::Synchronized;
    Transient: Modifier<'_>    = "transient"    => Modifier::Transient;
    Transitive: Modifier<'_>   = "transitive"   => Modifier::Transitive;
    Volatile: Modifier<'_>     = "volatile"     => Modifier::Volatile;

    // Chapter 10: arrays

    ArrayInitializer: Vec<Initializer<'_>> = "{" VariableInitializer ** "," ","? "}";

    // Chapter 14: blocks, statements and patterns

    Block: Block<'_> = "{" BlockStatement* "}";
    BlockStatement: Statement<'_> = {
        (ClassDeclaration | NormalInterfaceDeclaration) => Statement::Type,
        LocalVariableDeclaration ";",
        Statement,
    };
    LocalVariableDeclaration: Statement<'_> = VariableModifier* LocalVariableType VariableDeclarator ++ ","
        => |modifiers, of, declarators| Statement::Variables(variables(modifiers, of, declarators).into());
    LocalVariableType: Type<'_> = { UnannType, "var" => Type::Inferred };

    Statement: Statement<'_> = {
        StatementWithoutTrailingSubstatement,
        LabeledStatement(Statement),
        IfThenStatement,
        IfThenElseStatement(Statement),
        WhileStatement(Statement),
        ForStatement(Statement),
    };
    StatementNoShortIf: Statement<'_> = {
        StatementWithoutTrailingSubstatement,
        LabeledStatement(StatementNoShortIf),
        IfThenElseStatement(StatementNoShortIf),
        WhileStatement(StatementNoShortIf),
        ForStatement(StatementNoShortIf),
    };
    StatementWithoutTrailingSubstatement: Statement<'_> = {
        Block                                         => Statement::Block,
        ";"                                           => Statement::Empty,
        StatementExpression ";",
        "assert" Expression (":" Expression)? ";"     => |test, detail| Statement::Assert(test, detail.map(Box::new)),
        Switch                                        => Statement::Switch,
        "do" Statement "while" "(" Expression ")" ";" => |body, test| Statement::Do(body.into(), test),
        "break" Identifier? ";"                       => Statement::Break,
        "continue" Identifier? ";"                    => Statement::Continue,
        "return" Expression? ";"                      => Statement::Return,
        "synchronized" "(" Expression ")" Block       => Statement::Synchronized,
        ThrowStatement,
        TryStatement                                  => |whole| Statement::Try(whole.into()),
        "yield" Expression ";"                        => Statement::Yield,
    };
    StatementExpression: Statement<'_> = (
        Assignment | PreIncrementExpression | PreDecrementExpression | PostIncrementExpression
            | PostDecrementExpression | MethodInvocation | ClassInstanceCreationExpression
    ) => Statement::Expr;
    ThrowStatement: Statement<'_> = "throw" Expression ";" => Statement::Throw;

    LabeledStatement(Last): Statement<'_> = Identifier ":" Last => |label, body| Statement::Labeled(label, body.into());
    IfThenStatement: Statement<'_> = "if" "(" Expression ")" Statement
        => |test, yes| Statement::If(test, yes.into(), None);
    IfThenElseStatement(Last): Statement<'_> = "if" "(" Expression ")" StatementNoShortIf "else" Last
        => |test, yes, no| Statement::If(test, yes.into(), Some(no.into()));
    WhileStatement(Last): Statement<'_> = "while" "(" Expression ")" Last
        => |test, body| Statement::While(test, body.into());
    ForStatement(Last): Statement<'_> = "for" "(" (BasicFor | EnhancedFor) ")" Last
        => |head, body| Statement::For(head.into(), body.into());
    BasicFor: Loop<'_> = ForInit? ";" Expression? ";" StatementExpression ** ","
        => |init, condition, update| Loop::Basic { init: init.unwrap_or_default(), condition, update };
    ForInit: Vec<Statement<'_>> = { StatementExpression ++ ",", LocalVariableDeclaration => |only| vec![only] };
    EnhancedFor: Loop<'_> = VariableModifier* LocalVariableType VariableDeclaratorId ":" Expression
        => |modifiers, of, id, values| Loop::Enhanced(parameter(modifiers, of, id), values);

    // A statement or an expression.
    Switch: Box<Switch<'_>> = "switch" "(" Expression ")" SwitchBlock
        => |selector, cases| Box::new(Switch { selector, cases });
    SwitchBlock: Cases<'_> = {
        "{" SwitchRule+ "}"                                   => Cases::Rules,
        "{" SwitchBlockStatementGroup* (SwitchLabel ":")* "}" => Cases::Groups,
    };
    SwitchRule: (Label<'_>, Statement<'_>) = {
        SwitchLabel "->" Expression ";" => |label, value| (label, Statement::Expr(value)),
        SwitchLabel "->" Block          => |label, block| (label, Statement::Block(block)),
        SwitchLabel "->" ThrowStatement,
    };
    SwitchBlockStatementGroup: (Vec<Label<'_>>, Block<'_>) = (SwitchLabel ":")+ BlockStatement+;
    SwitchLabel: Label<'_> = { "case" ConditionalExpression ++ "," => Label::Case, "default" => Label::Default };

    TryStatement: Try<'_> = {
        "try" Block CatchClause+ => |body, catches| Try { resources: Vec::new(), body, catches, finally: None },
        "try" Block CatchClause* Finally
            => |body, catches, last| Try { resources: Vec::new(), body, catches, finally: Some(last) },
        "try" "(" Resource ++ ";" ";"? ")" Block CatchClause* Finally?
            => |resources, body, catches, finally| Try { resources, body, catches, finally },
    };
    CatchClause: Catch<'_> = "catch" "(" VariableModifier* CatchType VariableDeclaratorId ")" Block
        => |modifiers, types, (name, dims), body| Catch { modifiers, types, name, dims, body };
    CatchType: Vec<ClassType<'_>> = UnannClassType ("|" ClassType)*
        => |first, others| std::iter::once(first).chain(others).collect();
    Finally: Block<'_> = "finally" Block;
    Resource: Resource<'_> = {
        VariableModifier* LocalVariableType Identifier "=" Expression
            => |modifiers, of, name, value| Resource::Declared(simple(modifiers, of, name), value),
        (ExpressionName | FieldAccess) => Resource::Existing,
    };

    Pattern: Parameter<'_> = VariableModifier* UnannType Identifier => simple;

    // Chapter 15: expressions

    Primary: Expr<'_> = PrimaryNoNewArray | ArrayCreationWithoutInitializer | ArrayCreationWithInitializer;
    PrimaryNoNewArray: Expr<'_> = {
        Literal                => Expr::Literal,
        ClassLiteral           => |of| Expr::Class(of.into()),
        (TypeName ".")? "this" => Expr::This,
        "(" Expression ")"     => |inside| Expr::Parenthesized(inside.into()),
        ClassInstanceCreationExpression,
        FieldAccess,
        ArrayAccess,
        MethodInvocation,
        MethodReference,
    };
    ClassLiteral: Type<'_> = {
        TypeName EmptyDim* "." "class"           => |name, dims| array(named(name), dims),
        UnannPrimitiveType EmptyDim* "." "class" => array,
        "void" "." "class"                       => Type::Void,
    };
    EmptyDim: Vec<Annotation<'_>> = "[" "]" => Vec::new();
    Super: Expr<'_> = (TypeName ".")? "super" => Expr::Super;

    ClassInstanceCreationExpression: Expr<'_> = ((ExpressionName | Primary) ".")? UnqualifiedCreation
        => |outer, creation| Expr::New(outer.map(Into::into), creation.into());
    UnqualifiedCreation: Creation<'_> = "new" TypeArguments? ClassTypeToInstantiate Arguments ClassBody?
        => |generics, class, arguments, body| Creation { generics, class, arguments, body };
    ClassTypeToInstantiate: ClassType<'_> = (Annotation* Identifier) ++ "." TypeArgumentsOrDiamond? => instantiated;
    TypeArgumentsOrDiamond: Vec<TypeArgument<'_>> = { TypeArguments, "<" ">" => Vec::new() };
    Arguments: Vec<Expr<'_>> = "(" Expression ** "," ")";

    ArrayCreationWithoutInitializer: Expr<'_> = "new" ElementType DimExpr+ Dims? => |element, lengths, dims| {
        Expr::NewArray(Box::new(ArrayCreation { element, lengths, dims: dims.unwrap_or_default(), values: None }))
    };
    ArrayCreationWithInitializer: Expr<'_> = "new" ElementType Dims ArrayInitializer => |element, dims, values| {
        Expr::NewArray(Box::new(ArrayCreation { element, lengths: Vec::new(), dims, values: Some(values) }))
    };
    ElementType: Type<'_> = { PrimitiveType, ClassType => Type::Class };
    DimExpr: (Vec<Annotation<'_>>, Expr<'_>) = Annotation* "[" Expression "]";

    FieldAccess: Expr<'_> = (Primary | Super) "." Identifier => |target, name| Expr::Field(target.into(), name);
    ArrayAccess: Expr<'_> = (ExpressionName | PrimaryNoNewArray | ArrayCreationWithInitializer) "[" Expression "]"
        => |target, index| Expr::Index(target.into(), index.into());
    MethodInvocation: Expr<'_> = {
        UnqualifiedMethodIdentifier Arguments
            => |name, arguments| Expr::Call(None, Box::new(Call { generics: None, name, arguments })),
        (ExpressionName | Primary | Super) "." TypeArguments? Identifier Arguments
            => |target, generics, name, arguments| {
                Expr::Call(Some(target.into()), Box::new(Call { generics, name, arguments }))
            },
    };
    MethodReference: Expr<'_> = {
        (ReferredType | NameOfNoType | Primary | Super) "::" TypeArguments? Identifier => reference,
        ReferredType "::" TypeArguments? "new" => |class, generics| reference(class, generics, "new"),
    };
    // These two share the names between them.
    ReferredType: Expr<'_> = ReferenceType => |of| Expr::Type(of.into());
    NameOfNoType: Expr<'_> = (Name ".")? NoTypeIdentifier
        => |outer, name| Expr::Name(pushed(outer.unwrap_or_default(), name));

    Expression: Expr<'_> = LambdaExpression | AssignmentExpression;
    LambdaExpression: Expr<'_> = LambdaParameters "->" LambdaBody
        => |parameters, body| Expr::Lambda(parameters.into(), body);
    LambdaParameters: Vec<Parameter<'_>> = {
        "(" LambdaParameter ** "," ")",
        "(" InferredParameter ++ "," ")",
        InferredParameter => |only| vec![only],
    };
    LambdaParameter: Parameter<'_> = {
        VariableModifier* LocalVariableType VariableDeclaratorId => parameter,
        VariableArityParameter,
    };
    InferredParameter: Parameter<'_> = Identifier => |name| simple(Vec::new(), Type::Inferred, name);
    LambdaBody: LambdaBody<'_> = { ExpressionBody, Block => LambdaBody::Block };
    ExpressionBody: LambdaBody<'_> = Expression => |value| LambdaBody::Expr(value.into());

    AssignmentExpression: Expr<'_> = ConditionalExpression | Assignment;
    Assignment: Expr<'_> = LeftHandSide AssignmentOperator Expression
        => |place, operator, value| Expr::Assign(place.into(), operator, value.into());
    LeftHandSide: Expr<'_> = ExpressionName | FieldAccess | ArrayAccess;
    AssignmentOperator: Option<BinaryOp> = {
        "="    => None,
        "*="   => Some(BinaryOp::Multiply),
        "/="   => Some(BinaryOp::Divide),
        "%="   => Some(BinaryOp::Remainder),
        "+="   => Some(BinaryOp::Add),
        "-="   => Some(BinaryOp::Subtract),
        "<<="  => Some(BinaryOp::ShiftLeft),
        ">>="  => Some(BinaryOp::ShiftRight),
        ">>>=" => Some(BinaryOp::UnsignedShiftRight),
        "&="   => Some(BinaryOp::BitAnd),
        "^="   => Some(BinaryOp::BitXor),
        "|="   => Some(BinaryOp::BitOr),
    };

    ConditionalExpression: Expr<'_> = {
        ConditionalOrExpression,
        ConditionalOrExpression "?" Expression ":" (ConditionalExpression | LambdaExpression)
            => |test, yes, no| Expr::Conditional(test.into(), yes.into(), no.into()),
    };
    ConditionalOrExpression: Expr<'_> = {
        ConditionalAndExpression,
        ConditionalOrExpression "||" ConditionalAndExpression => |l, r| binary(l, BinaryOp::Or, r),
    };
    ConditionalAndExpression: Expr<'_> = {
        InclusiveOrExpression,
        ConditionalAndExpression "&&" InclusiveOrExpression => |l, r| binary(l, BinaryOp::And, r),
    };
    InclusiveOrExpression: Expr<'_> = {
        ExclusiveOrExpression,
        InclusiveOrExpression "|" ExclusiveOrExpression => |l, r| binary(l, BinaryOp::BitOr, r),
    };
    ExclusiveOrExpression: Expr<'_> = {
        AndExpression,
        ExclusiveOrExpression "^" AndExpression => |l, r| binary(l, BinaryOp::BitXor, r),
    };
    AndExpression: Expr<'_> = {
        EqualityExpression,
        AndExpression "&" EqualityExpression => |l, r| binary(l, BinaryOp::BitAnd, r),
    };
    EqualityExpression: Expr<'_> = {
        RelationalExpression,
        EqualityExpression "==" RelationalExpression => |l, r| binary(l, BinaryOp::Equal, r),
        EqualityExpression "!=" RelationalExpression => |l, r| binary(l, BinaryOp::NotEqual, r),
    };
    RelationalExpression: Expr<'_> = {
        ShiftExpression,
        RelationalExpression "<" ShiftExpression        => |l, r| binary(l, BinaryOp::Less, r),
        RelationalExpression ">" ShiftExpression        => |l, r| binary(l, BinaryOp::Greater, r),
        RelationalExpression "<=" ShiftExpression       => |l, r| binary(l, BinaryOp::LessOrEqual, r),
        RelationalExpression ">=" ShiftExpression       => |l, r| binary(l, BinaryOp::GreaterOrEqual, r),
        RelationalExpression "instanceof" ReferenceType => |value, of| Expr::InstanceOf(value.into(), of.into()),
        RelationalExpression "instanceof" Pattern       => |value, pattern| Expr::Matches(value.into(), pattern.into()),
    };
    ShiftExpression: Expr<'_> = {
        AdditiveExpression,
        ShiftExpression "<<" AdditiveExpression  => |l, r| binary(l, BinaryOp::ShiftLeft, r),
        ShiftExpression ">>" AdditiveExpression  => |l, r| binary(l, BinaryOp::ShiftRight, r),
        ShiftExpression ">>>" AdditiveExpression => |l, r| binary(l, BinaryOp::UnsignedShiftRight, r),
    };
    AdditiveExpression: Expr<'_> = {
        MultiplicativeExpression,
        AdditiveExpression "+" MultiplicativeExpression => |l, r| binary(l, BinaryOp::Add, r),
        AdditiveExpression "-" MultiplicativeExpression => |l, r| binary(l, BinaryOp::Subtract, r),
    };
    MultiplicativeExpression: Expr<'_> = {
        UnaryExpression,
        MultiplicativeExpression "*" UnaryExpression => |l, r| binary(l, BinaryOp::Multiply, r),
        MultiplicativeExpression "/" UnaryExpression => |l, r| binary(l, BinaryOp::Divide, r),
        MultiplicativeExpression "%" UnaryExpression => |l, r| binary(l, BinaryOp::Remainder, r),
    };

    UnaryExpression: Expr<'_> = {
        PreIncrementExpression,
        PreDecrementExpression,
        "+" UnaryExpression => |operand| Expr::Unary(UnaryOp::Plus, operand.into()),
        "-" UnaryExpression => |operand| Expr::Unary(UnaryOp::Minus, operand.into()),
        UnaryExpressionNotPlusMinus,
    };
    PreIncrementExpression: Expr<'_> = "++" UnaryExpression => |place| Expr::Unary(UnaryOp::PreIncrement, place.into());
    PreDecrementExpression: Expr<'_> = "--" UnaryExpression => |place| Expr::Unary(UnaryOp::PreDecrement, place.into());
    UnaryExpressionNotPlusMinus: Expr<'_> = {
        PostfixExpression,
        "~" UnaryExpression => |operand| Expr::Unary(UnaryOp::Complement, operand.into()),
        "!" UnaryExpression => |operand| Expr::Unary(UnaryOp::Not, operand.into()),
        CastExpression,
        Switch              => Expr::Switch,
    };
    PostfixExpression: Expr<'_> = Primary | ExpressionName | PostIncrementExpression | PostDecrementExpression;
    PostIncrementExpression: Expr<'_> = PostfixExpression "++"
        => |place| Expr::Unary(UnaryOp::PostIncrement, place.into());
    PostDecrementExpression: Expr<'_> = PostfixExpression "--"
        => |place| Expr::Unary(UnaryOp::PostDecrement, place.into());
    CastExpression: Expr<'_> = {
        "(" PrimitiveType ")" UnaryExpression => |to, operand| Expr::Cast(Box::new((to, Vec::new())), operand.into()),
        "(" ReferenceType ("&" ClassType)* ")" (UnaryExpressionNotPlusMinus | LambdaExpression)
            => |to, bounds, operand| Expr::Cast(Box::new((to, bounds)), operand.into()),
    };

    // Ambiguities

    // In `(T) x -> a + b`, the body is `a + b`.
    ExpressionBody -/- "?" "||" "&&" "|" "^" "&" "==" "!=" "<" ">" "<=" ">=" "instanceof"
        "<<" ">>" ">>>" "+" "-" "*" "/" "%";
    // In `case (T) a -> b -> c;`, the label ends at the first arrow.
    LambdaExpression -/- "->";
    // In `x instanceof T < a > b`, the `<` opens type arguments.
    RawClassType -/- "<";

    // Chapter 3: tokens. Unicode escapes have been translated already.

    layout = [' ' | '\t' | '\x0C' | '\r' | '\n'] | "/*" until("*/") | "//" [^ '\r' | '\n']*;

    // Tokens are as long as they can be. These are the places where shorter ones would make sense too.
    "+" -/- ['+'];
    "-" -/- ['-'];
    "/" -/- ['/' | '*'];
    "non-sealed" -/- <JavaLetterOrDigit>;

    #[label("a name")]
    #[word(soft(
        "exports", "module", "open", "opens", "permits", "provides", "record", "requires", "sealed", "to", "transitive",
        "uses", "var", "with", "yield"
    ))]
    Identifier = <JavaLetter JavaLetterOrDigit*>;
    Identifier # "const" | "goto" | "_";
    JavaLetter = r"[\p{L}\p{Nl}\p{Sc}\p{Pc}]";
    JavaLetterOrDigit = JavaLetter | r"[\p{Nd}\p{Mn}\p{Mc}\p{Cf}\x00-\x08\x0E-\x1B\x7F-\x9F]";

    #[label("a name")]
    TypeIdentifier = Identifier;
    TypeIdentifier # NoTypeIdentifier;
    NoTypeIdentifier = "permits" | "record" | "sealed" | "var" | "yield";
    #[label("a name")]
    UnqualifiedMethodIdentifier = Identifier;
    UnqualifiedMethodIdentifier # "yield";

    Literal: Literal<'_> = {
        Number           => Literal::Number,
        "true"           => Literal::Boolean(true),
        "false"          => Literal::Boolean(false),
        CharacterLiteral => Literal::Character,
        StringLiteral    => Literal::String,
        TextBlock        => Literal::TextBlock,
        "null"           => Literal::Null,
    };

    #[label("a number")]
    #[longest]
    Number = <IntegerLiteral | DecimalFloatingPointLiteral | HexadecimalFloatingPointLiteral>;
    IntegerLiteral = (DecimalNumeral | HexNumeral | OctalNumeral | BinaryNumeral) ['l' | 'L']?;
    DecimalNumeral = r"0|[1-9]([0-9_]*[0-9])?";
    HexNumeral     = "0x"i HexDigits;
    OctalNumeral   = r"0[0-7_]*[0-7]";
    BinaryNumeral  = r"0[bB][01]([01_]*[01])?";
    DecimalFloatingPointLiteral = {
        (Digits "." Digits? | "." Digits) ExponentPart? FloatTypeSuffix?,
        Digits (ExponentPart FloatTypeSuffix? | FloatTypeSuffix),
    };
    HexadecimalFloatingPointLiteral =
        (HexNumeral "."? | "0x"i HexDigits? "." HexDigits) BinaryExponent FloatTypeSuffix?;
    ExponentPart    = r"[eE][+-]?" Digits;
    BinaryExponent  = r"[pP][+-]?" Digits;
    FloatTypeSuffix = r"[fFdD]";
    Digits          = r"[0-9]([0-9_]*[0-9])?";
    HexDigits       = r"[0-9a-fA-F]([0-9a-fA-F_]*[0-9a-fA-F])?";

    // A `char` has 16 bits.
    #[label("a character")]
    CharacterLiteral = <"'" ([^ '\'' | '\\' | '\r' | '\n' | '\u{10000}'..='\u{10FFFF}'] | EscapeSequence) "'">;
    #[label("a string")]
    StringLiteral = <'"' ([^ '"' | '\\' | '\r' | '\n'] | EscapeSequence)* '"'>;
    #[label("a text block")]
    TextBlock = <"\"\"\"" [' ' | '\t' | '\x0C']* ['\r' | '\n'] ('"'{0,2} TextBlockCharacter)* "\"\"\"">;
    TextBlockCharacter = [^ '"' | '\\'] | EscapeSequence | '\\' ['\r' | '\n'];
    EscapeSequence = r#"\\([bstnfr"'\\]|[0-7]{1,2}|[0-3][0-7]{2})"#;
}

fn pushed<T>(mut list: Vec<T>, last: T) -> Vec<T> {
    list.push(last);
    list
}

/// A class type with one more part. `outer` has the parts before the dot, and the annotations after it.
fn inner<'a>(
    outer: Option<(ClassType<'a>, Vec<Annotation<'a>>)>,
    name: &'a str,
    arguments: Option<Vec<TypeArgument<'a>>>,
) -> ClassType<'a> {
    let (parts, annotations) = outer.unwrap_or_default();
    pushed(parts, TypePart { annotations, name, arguments })
}

fn annotated<'a>(annotations: Vec<Annotation<'a>>, mut class: ClassType<'a>) -> ClassType<'a> {
    class[0].annotations = annotations;
    class
}

fn instantiated<'a>(
    parts: Vec<(Vec<Annotation<'a>>, &'a str)>,
    mut arguments: Option<Vec<TypeArgument<'a>>>,
) -> ClassType<'a> {
    let last = parts.len() - 1;
    let part =
        |(index, (annotations, name))| TypePart { annotations, name, arguments: arguments.take_if(|_| index == last) };
    parts.into_iter().enumerate().map(part).collect()
}

fn named(name: Name<'_>) -> Type<'_> {
    Type::Class(name.into_iter().map(|name| TypePart { annotations: Vec::new(), name, arguments: None }).collect())
}

fn array<'a>(element: Type<'a>, dims: Dims<'a>) -> Type<'a> {
    if dims.is_empty() { element } else { Type::Array(element.into(), dims) }
}

fn declaration<'a>(
    modifiers: Vec<Modifier<'a>>,
    kind: TypeKind<'a>,
    name: &'a str,
    parameters: Option<Vec<TypeParameter<'a>>>,
    interfaces: Option<Vec<ClassType<'a>>>,
    permits: Option<Vec<Name<'a>>>,
    members: Vec<Member<'a>>,
) -> Box<TypeDeclaration<'a>> {
    let (parameters, interfaces) = (parameters.unwrap_or_default(), interfaces.unwrap_or_default());
    let permits = permits.unwrap_or_default();
    Box::new(TypeDeclaration { modifiers, kind, name, parameters, interfaces, permits, members })
}

fn variables<'a>(modifiers: Vec<Modifier<'a>>, of: Type<'a>, declarators: Vec<Declarator<'a>>) -> Variables<'a> {
    Variables { modifiers, of, declarators }
}

fn parameter<'a>(modifiers: Vec<Modifier<'a>>, of: Type<'a>, (name, dims): (&'a str, Dims<'a>)) -> Parameter<'a> {
    Parameter { modifiers, of, ellipsis: None, name, dims }
}

fn simple<'a>(modifiers: Vec<Modifier<'a>>, of: Type<'a>, name: &'a str) -> Parameter<'a> {
    parameter(modifiers, of, (name, Vec::new()))
}

fn variadic<'a>(
    modifiers: Vec<Modifier<'a>>,
    of: Type<'a>,
    marks: Vec<Annotation<'a>>,
    name: &'a str,
) -> Parameter<'a> {
    Parameter { ellipsis: Some(marks), ..simple(modifiers, of, name) }
}

fn reference<'a>(target: Expr<'a>, generics: Option<Vec<TypeArgument<'a>>>, name: &'a str) -> Expr<'a> {
    Expr::Reference(target.into(), generics.map(Into::into), name)
}

fn binary<'a>(left: Expr<'a>, operator: BinaryOp, right: Expr<'a>) -> Expr<'a> {
    Expr::Binary(left.into(), operator, right.into())
}
