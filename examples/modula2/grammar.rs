//! Modula-2, as in Wirth's "Programming in Modula-2" (PIM): the fourth edition, and the second's export lists and
//! variants without a colon, which libraries still use.

use super::ast::*;

rcfg::rcfg! {
    // Statements and brackets are dropped recursively.
    #[rcfg(max_depth = 500)]
    pub grammar Modula2Parser;

    layout = [' ' | '\t'..='\r'] | Comment;

    // Modules

    pub CompilationUnit: Unit<'input> = {
        DefinitionModule "."               => Unit::Definition,
        "IMPLEMENTATION" ProgramModule "." => Unit::Implementation,
        ProgramModule "."                  => Unit::Program,
    };
    DefinitionModule: Module<'input> = "DEFINITION" "MODULE" Ident ";" Import* Export? Definition* End
        =>? |name, imports, export, declarations, end| {
            module(name, None, imports, export, Block { declarations, body: Vec::new() }, end)
        };
    ProgramModule: Module<'input> = "MODULE" Ident Priority? ";" Import* Block End
        =>? |name, priority, imports, block, end| module(name, priority, imports, None, block, end);
    ModuleDeclaration: Module<'input> = "MODULE" Ident Priority? ";" Import* Export? Block End =>? module;
    Priority: Expr<'input> = "[" Expression "]";
    Import: Import<'input> = ("FROM" Ident)? "IMPORT" IdentList ";" => |from, names| Import { from, names };
    Export: Export<'input> = "EXPORT" Has("QUALIFIED") IdentList ";" => |qualified, names| Export { qualified, names };
    End: &'input str = "END" Ident;

    // Declarations

    Definition: Declaration<'input> = {
        Constants,
        "TYPE" (Ident ("=" Type)? ";")* => Declaration::Types,
        Variables,
        ProcedureHeading ";"            => |heading| Declaration::Procedure(heading, None),
    };
    Block: Block<'input> = Declaration* ("BEGIN" StatementSequence)?
        => |declarations, body| Block { declarations, body: body.unwrap_or_default() };
    Declaration: Declaration<'input> = {
        Constants,
        "TYPE" TypeDeclaration*            => Declaration::Types,
        Variables,
        ProcedureHeading ";" Block End ";" =>? procedure,
        ModuleDeclaration ";"              => |module| Declaration::Module(Box::new(module)),
    };
    Constants: Declaration<'input> = "CONST" (Ident "=" Expression ";")* => Declaration::Constants;
    Variables: Declaration<'input> = "VAR" (IdentList ":" Type ";")* => Declaration::Variables;
    TypeDeclaration: (&'input str, Option<Type<'input>>) = Ident "=" Type ";" => |name, of| (name, Some(of));

    ProcedureHeading: Heading<'input> = "PROCEDURE" Ident ("(" FPSection ** ";" ")" (":" Qualident)?)?
        => |name, formals| {
            let (parameters, result) = formals.unwrap_or_default();
            Heading { name, parameters, result }
        };
    FPSection: (Vec<&'input str>, Formal<'input>) = Has("VAR") IdentList ":" Has(("ARRAY" "OF")) Qualident
        => |is_var, names, is_open_array, name| (names, Formal { is_var, is_open_array, name });

    // Types

    Type: Type<'input> = {
        SimpleType                          => Type::Simple,
        "ARRAY" SimpleType ++ "," "OF" Type => |indices, element| Type::Array(indices, element.into()),
        "RECORD" FieldListSequence "END"    => Type::Record,
        "SET" "OF" SimpleType               => Type::Set,
        "POINTER" "TO" Type                 => |target| Type::Pointer(target.into()),
        "PROCEDURE"                         => Type::Procedure(Vec::new(), None),
        "PROCEDURE" "(" FormalType ** "," ")" (":" Qualident)? => Type::Procedure,
    };
    SimpleType: SimpleType<'input> = {
        Qualident         => SimpleType::Named,
        "(" IdentList ")" => SimpleType::Enumeration,
        Qualident? "[" Expression ".." Expression "]"
            => |base, low, high| SimpleType::Subrange { base, low: low.into(), high: high.into() },
    };
    FormalType: Formal<'input> = Has("VAR") Has(("ARRAY" "OF")) Qualident
        => |is_var, is_open_array, name| Formal { is_var, is_open_array, name };
    FieldListSequence: Vec<Fields<'input>> = FieldList? ++ ";" => present;
    FieldList: Fields<'input> = {
        IdentList ":" Type => Fields::Fixed,
        "CASE" (Ident? ":")? Qualident "OF" Cases(FieldListSequence) "END"
            => |tag, tag_type, cases| Fields::Variant { tag: tag.flatten(), tag_type, cases },
    };
    Cases(Body): Cases<'input, Body> = (Range ++ "," ":" Body)? ++ "|" ("ELSE" Body)?
        => |arms, otherwise| Cases { arms: present(arms), otherwise };
    Range: Range<'input> = Expression (".." Expression)? => |first, last| Range { first, last };

    // Statements

    StatementSequence: Vec<Statement<'input>> = Statement? ++ ";" => present;
    Statement: Statement<'input> = {
        Designator ":=" Expression   => Statement::Assign,
        Designator ActualParameters? => |name, arguments| Statement::Call(name, arguments.unwrap_or_default()),
        "IF" (Expression "THEN" StatementSequence) ++ "ELSIF" ("ELSE" StatementSequence)? "END" => Statement::If,
        "CASE" Expression "OF" Cases(StatementSequence) "END" => Statement::Case,
        "WHILE" Expression "DO" StatementSequence "END"       => Statement::While,
        "REPEAT" StatementSequence "UNTIL" Expression         => Statement::Repeat,
        "LOOP" StatementSequence "END"                        => Statement::Loop,
        "FOR" Ident ":=" Expression "TO" Expression ("BY" Expression)? "DO" StatementSequence "END"
            => |name, from, to, by, body| Statement::For(Box::new(Count { name, from, to, by }), body),
        "WITH" Designator "DO" StatementSequence "END"        => Statement::With,
        "EXIT"                                                => Statement::Exit,
        "RETURN" Expression?                                  => Statement::Return,
    };

    // Expressions

    Expression: Expr<'input> = { SimpleExpression, SimpleExpression Relation SimpleExpression => Expr::binary };
    SimpleExpression: Expr<'input> = { Term, Sign Term => Expr::unary, SimpleExpression AddOperator Term => Expr::binary };
    Term: Expr<'input> = { Factor, Term MulOperator Factor => Expr::binary };
    Factor: Expr<'input> = {
        Integer                         => Expr::Integer,
        Real                            => Expr::Real,
        String                          => |text| Expr::String(&text[1..text.len() - 1]),
        Qualident? "{" Range ** "," "}" => Expr::Set,
        Designator                      => Expr::Designator,
        Designator ActualParameters     => Expr::Call,
        "(" Expression ")",
        ("NOT" | "~") Factor            => |operand| Expr::unary(Operator::Not, operand),
    };
    ActualParameters: Vec<Expr<'input>> = "(" Expression ** "," ")";
    Relation: Operator = {
        "="        => Operator::Equal,
        ("#" | "<>") => Operator::Unequal,
        "<"        => Operator::Less,
        "<="       => Operator::LessOrEqual,
        ">"        => Operator::Greater,
        ">="       => Operator::GreaterOrEqual,
        "IN"       => Operator::In,
    };
    Sign: Operator = { "+" => Operator::Plus, "-" => Operator::Minus };
    AddOperator: Operator = { Sign, "OR" => Operator::Or };
    MulOperator: Operator = {
        "*"         => Operator::Times,
        "/"         => Operator::Slash,
        "DIV"       => Operator::Div,
        "MOD"       => Operator::Mod,
        ("AND" | "&") => Operator::And,
    };

    Designator: Designator<'input> = Qualident Selector* => |name, selectors| Designator { name, selectors };
    Selector: Selector<'input> = {
        "." Ident                 => Selector::Field,
        "[" Expression ++ "," "]" => Selector::Index,
        "^"                       => Selector::Dereference,
    };
    Qualident: Qualident<'input> = Ident ++ ".";
    // The report leaves it to the declarations whether `a.b` is qualified or selects a field. Here it is qualified.
    Qualident -/- ".";
    IdentList: Vec<&'input str> = Ident ++ ",";
    Has(Words): bool = { Words => true, () => false };

    // Vocabulary

    #[word]
    #[label("a name")]
    Ident = r"[A-Za-z][A-Za-z0-9]*";

    #[longest]
    #[label("a number")]
    Integer = <Digit+ | ['0'..='7']+ ['B' | 'C'] | Digit ['0'..='9' | 'A'..='F']* "H">;
    #[longest]
    #[label("a number")]
    Real = <Digit+ "." Digit* ("E" ['+' | '-']? Digit+)?>;
    Digit = ['0'..='9'];
    // `1..2` is a range.
    Real -/- ['.'];

    #[label("a string")]
    String = <'"' [^ '"' | '\n' | '\r']* '"'> | <"'" [^ '\'' | '\n' | '\r']* "'">;

    #[label("a comment")]
    Comment = "(*" (Comment | CommentChar)* "*)";
    CommentChar = [^ '(' | '*'] | Parenthesis | Star;
    Parenthesis = "(";
    Star = "*";
    Parenthesis -/- ['*'];
    Star -/- [')'];
}

/// Leaves out the empty statements, field lists or cases.
fn present<T>(items: Vec<Option<T>>) -> Vec<T> {
    items.into_iter().flatten().collect()
}

fn module<'a>(
    name: &'a str,
    priority: Option<Expr<'a>>,
    imports: Vec<Import<'a>>,
    export: Option<Export<'a>>,
    block: Block<'a>,
    end: &str,
) -> Result<Module<'a>, String> {
    check_end("module", name, end).map(|()| Module { name, priority, imports, export, block })
}

fn procedure<'a>(heading: Heading<'a>, block: Block<'a>, end: &str) -> Result<Declaration<'a>, String> {
    check_end("procedure", heading.name, end).map(|()| Declaration::Procedure(heading, Some(block)))
}

fn check_end(kind: &str, name: &str, end: &str) -> Result<(), String> {
    if name == end { Ok(()) } else { Err(format!("the {kind} {name} ends with \"END {end}\"")) }
}
