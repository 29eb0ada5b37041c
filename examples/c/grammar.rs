//! C11 after preprocessing, as in Annex A of the standard, with the GNU extensions that system headers hold.
//!
//! Three rules of its prose are grammar here: which type specifiers go together (6.7.2), that a typedef name in
//! a parameter's brackets is a type (6.7.6.3), and that `_Atomic (` begins a type (6.7.2.4).

use super::scopes::{Declarator, Derivation, Kind, Mark, Scopes};

rcfg::rcfg! {
    pub grammar C(scopes: &mut Scopes<'input>);

    Square(X) = ("[" | "<:") X ("]" | ":>");
    Curly(X) = ("{" | "<%") X ("}" | "%>");
    /// `X` without its value.
    Skip(X): () = X => |_| ();

    // 6.2.1: scopes

    #[when(|name| scopes.is_typedef(name))]
    #[label("a type")]
    TypedefName = Identifier;
    #[label("a name")]
    Variable = Identifier;
    Variable # TypedefName;

    Here: Mark = () => scopes.mark();
    Scoped(X): () = Here X => |mark, _| _ = scopes.close(mark);

    // 6.9: external definitions

    pub TranslationUnit = (FunctionDefinition | Declaration | ";")*;
    FunctionDefinition: () = FunctionHead Declaration* CompoundStatement => |mark, _, _| _ = scopes.close(mark);
    FunctionHead: Mark = DeclarationSpecifiers Declarator(Identifier, Identifier) => |_, function| scopes.define(function);

    // 6.7: declarations

    Declaration = (DeclarationSpecifiers | Declarators ("=" Initializer)?) ";" | StaticAssert;
    /// A name is in scope from the end of its declarator.
    Declarators: Kind = {
        DeclarationSpecifiers Declarator(Identifier, Identifier)          => |kind, it| scopes.declare(kind, it),
        Declarators ("=" Initializer)? "," Declarator(Identifier, Identifier) => |kind, _, it| scopes.declare(kind, it),
    };
    StaticAssert = "_Static_assert" "(" ConditionalExpression "," StringLiteral+ ")" ";";

    DeclarationSpecifiers: Kind = {
        DeclarationSpecifier* Skip(LoneType) DeclarationSpecifier*     => Kind::of,
        DeclarationSpecifier* BasicType (BasicType | DeclarationSpecifier)* => |before, _, after| Kind::of(before, after),
    };
    DeclarationSpecifier: Kind = {
        "typedef"                                                                  => Kind::Typedef,
        ("extern" | "static" | "_Thread_local" | "__thread" | "auto" | "register") => Kind::Variable,
        ("inline" | "__inline" | "__inline__" | "_Noreturn")                       => Kind::Variable,
        Qualifier                                                                  => |_| Kind::Variable,
    };
    SpecifierQualifierList = Qualifier* (LoneType Qualifier* | BasicType (BasicType | Qualifier)*);
    Qualifier = TypeQualifier | "_Alignas" "(" (TypeName | ConditionalExpression) ")";
    TypeQualifier = "const" | "restrict" | "volatile" | "_Atomic" !"("
        | "__const" | "__restrict" | "__restrict__" | "__volatile__";
    /// The type specifiers that go with others of their kind.
    BasicType: Kind = (
        "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned" | "_Complex"
        | "__signed__" | "__int128" | "_Float16" | "_Float32" | "_Float32x" | "_Float64" | "_Float64x" | "_Float128"
    ) => Kind::Variable;
    LoneType = "void" | "_Bool" | "_Atomic" "(" TypeName ")" | StructOrUnion | Enum | TypedefName
        | "__builtin_va_list" | "__int128_t" | "__uint128_t" | ("__typeof__" | "__typeof") "(" (TypeName | Expression) ")";

    StructOrUnion = ("struct" | "union") (Identifier | Identifier? Curly(StructDeclaration*));
    StructDeclaration = SpecifierQualifierList StructDeclarator ** "," ";" | StaticAssert;
    StructDeclarator = Declarator(Identifier, Identifier) | Declarator(Identifier, Identifier)? ":" ConditionalExpression;
    Enum = "enum" (Identifier | Identifier? Curly((Enumerator ++ "," ","?)));
    Enumerator: () = Identifier ("=" ConditionalExpression)? => |name, _| scopes.add(Kind::Enumerator, name);

    /// `Name` is what it may begin with, and `Inner` the same after a bracket.
    Declarator(Name, Inner): Declarator<'_> = {
        Pointer DirectDeclarator(Identifier, Inner) => |_, inner| inner.derived(Derivation::Other),
        DirectDeclarator(Name, Inner),
    };
    DirectDeclarator(Name, Inner): Declarator<'_> = {
        Name                                           => Declarator::new,
        Open Declarator(Inner, Inner) ")"              => |_, inner| inner,
        DirectDeclarator(Name, Inner) Dimension        => |inner, _| inner.derived(Derivation::Other),
        DirectDeclarator(Name, Inner) Parameters       => Declarator::derived,
        DirectDeclarator(Name, Inner) Open Variable ++ "," ")" => |inner, _, _| inner.derived(Derivation::Function(Vec::new())),
    };
    Open: Mark = "(" => scopes.mark();
    Pointer = ("*" TypeQualifier*)+;
    Dimension = Square((
        TypeQualifier* (AssignmentExpression | "*")? | ("static" TypeQualifier* | TypeQualifier+ "static") AssignmentExpression
    ));
    Parameters: Derivation<'_> = Open (Parameter ++ "," ("," "...")?)? ")" => |mark| Derivation::Function(scopes.close(mark));
    Parameter: () = {
        DeclarationSpecifiers Declarator(Identifier, Variable) => |_, it| _ = scopes.declare(Kind::Parameter, it),
        DeclarationSpecifiers AbstractDeclarator?              => |_, _| (),
    };
    TypeName = SpecifierQualifierList AbstractDeclarator?;
    AbstractDeclarator = Pointer | Pointer? DirectAbstractDeclarator;
    DirectAbstractDeclarator = Open AbstractDeclarator ")" | DirectAbstractDeclarator? (Dimension | Parameters);

    Initializer = AssignmentExpression | InitializerList;
    InitializerList = Curly((((Designator+ "=")? Initializer) ++ "," ","?)?);
    Designator = Square(ConditionalExpression) | "." Identifier;

    // 6.8: statements

    Statement = (Identifier | "case" ConditionalExpression | "default") ":" Statement
        | Scoped((CompoundStatement | ControlStatement))
        | (Expression? | "goto" (Identifier | "*" Expression) | "continue" | "break" | "return" Expression?) ";";
    CompoundStatement = Curly((Declaration | Statement)*);
    ControlStatement = "if" "(" Expression ")" Scoped(Statement) ("else" Scoped(Statement) | !"else")
        | ("switch" | "while") "(" Expression ")" Scoped(Statement)
        | "do" Scoped(Statement) "while" "(" Expression ")" ";"
        | "for" "(" (Expression? ";" | Declaration) Expression? ";" Expression? ")" Scoped(Statement);

    // 6.5: expressions

    Expression = AssignmentExpression ++ ",";
    AssignmentExpression = ConditionalExpression | UnaryExpression AssignmentOperator AssignmentExpression;
    AssignmentOperator = <("*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "&" | "^" | "|")? "=">;
    ConditionalExpression = LogicalOrExpression ("?" Expression? ":" ConditionalExpression)?;
    LogicalOrExpression = LogicalAndExpression ++ "||";
    LogicalAndExpression = InclusiveOrExpression ++ "&&";
    InclusiveOrExpression = ExclusiveOrExpression ++ "|";
    ExclusiveOrExpression = AndExpression ++ "^";
    AndExpression = EqualityExpression ++ "&";
    EqualityExpression = RelationalExpression ++ ("==" | "!=");
    RelationalExpression = ShiftExpression ++ ("<" | ">" | "<=" | ">=");
    ShiftExpression = AdditiveExpression ++ ("<<" | ">>");
    AdditiveExpression = MultiplicativeExpression ++ ("+" | "-");
    MultiplicativeExpression = CastExpression ++ ("*" | "/" | "%");
    CastExpression = UnaryExpression | "(" TypeName ")" CastExpression;
    UnaryExpression = PostfixExpression
        | ("++" | "--" | "sizeof" | "__alignof__") UnaryExpression
        | ("&" | "*" | "+" | "-" | "~" | "!") CastExpression
        | ("sizeof" | "_Alignof" | "__alignof__") "(" TypeName ")"
        | "&&" Identifier;
    PostfixExpression = (PrimaryExpression | "(" TypeName ")" InitializerList)
        (Square(Expression) | "(" AssignmentExpression ** "," ")" | ("." | "->") Identifier | "++" | "--")*;
    PrimaryExpression = Variable | Number | CharacterConstant | StringLiteral+ | "(" Expression ")"
        | "_Generic" "(" AssignmentExpression ("," (TypeName | "default") ":" AssignmentExpression)+ ")"
        | "(" Scoped(CompoundStatement) ")"
        | "__builtin_va_arg" "(" AssignmentExpression "," TypeName ")"
        | "__builtin_offsetof" "(" TypeName "," Identifier Designator* ")"
        | "__builtin_types_compatible_p" "(" TypeName "," TypeName ")";

    // 6.4: lexical elements

    "+" -/- ['+'];
    "-" -/- ['-'];
    "&" -/- ['&'];
    "/" -/- ['/' | '*'];

    #[word] #[label("a name")]
    Identifier = <([XID_Start | '_' | '$'] | UniversalName) ([XID_Continue | '$'] | UniversalName)*>;
    Identifier # "_Imaginary" | "__extension__" | AnnotationKeyword;
    UniversalName = <"\\u" Hex{4} | "\\U" Hex{8}>;
    Digit = ['0'..='9'];
    Hex = ['0'..='9' | 'a'..='f' | 'A'..='F'];

    #[label("a number")]
    Number = <Integer | Floating>;
    Number -/- [XID_Continue | '$' | '.'];
    Integer = <(['1'..='9'] Digit* | "0" ['0'..='7']* | "0x"i Hex+) ("u"i Long? | Long "u"i?)?>;
    Long = "l"i | "ll" | "LL";
    Floating = <(
        (Digit* "." Digit+ | Digit+ ".") Exponent("e"i)? | Digit+ Exponent("e"i) | "0x"i (Hex* "." Hex+ | Hex+ "."?) Exponent("p"i)
    ) ("f"i | "l"i | "f"i Digit+ "x"?)?>;
    Exponent(Letter) = <Letter ['+' | '-']? Digit+>;
    #[label("a character")]
    CharacterConstant = <['L' | 'u' | 'U']? "'" ([^ '\'' | '\\' | '\n'] | Escape)+ "'">;
    #[label("a string")]
    StringLiteral = <("u8" | ['L' | 'u' | 'U'])? Quoted>;
    Quoted = <"\"" ([^ '"' | '\\' | '\n'] | Escape)* "\"">;
    Escape = <"\\" ([^ 'x' | 'u' | 'U' | '\n'] | "x" Hex) | UniversalName>;

    // A line with `#` is the preprocessor's mark of a place, or a pragma.
    layout = Blank | "/*" until("*/") | ("//" | "#") [^ '\n' | '\r']* | <"__extension__" ![XID_Continue | '$' | '\\']> | Annotation;
    Blank = [' ' | '\t' | '\n' | '\r' | '\x0B' | '\x0C'];
    Annotation = <AnnotationKeyword (Blank+ ("volatile" | "__volatile__"))? Blank* "("> Balanced* ")";
    AnnotationKeyword = "__attribute__" | "__attribute" | "__asm__" | "__asm";
    Balanced = [^ '(' | ')' | '"'] | Quoted | "(" Balanced* ")";
}
