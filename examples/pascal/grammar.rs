//! The syntax of Pascal, by the clauses of ISO 7185:1990 and mostly under its names.
//!
//! Where the standard tells names apart by their declarations (`type-identifier`, `field-identifier`), all are
//! `Identifier` here.

use super::ast::*;

rcfg::rcfg! {
    // Dropping the tree recurses once for each level of nesting. This many fit a thread's stack in a debug build.
    #[rcfg(max_depth = 1024)]
    pub grammar Pascal;

    // 6.10 Programs

    pub Program: Program<'input> = "program"i Identifier ("(" IdentifierList ")")? ";" Block "."
        => |name, parameters, block| Program { name, parameters: parameters.unwrap_or_default(), block };

    // 6.1 Lexical tokens

    Letter = ['a'..='z' | 'A'..='Z'];
    Digit = ['0'..='9'];

    #[word]
    #[label("an identifier")]
    Identifier = <Letter (Letter | Digit)*>;

    // A number needs a separator before a word, so `1to` is an error.
    UnsignedInteger UnsignedReal LabelDigits -/- ['a'..='z' | 'A'..='Z' | '0'..='9'];

    UnsignedNumber: Number<'input> = { UnsignedInteger => Number::Integer, UnsignedReal => Number::Real };
    #[label("a number")]
    UnsignedInteger = <Digit+>;
    #[label("a number")]
    UnsignedReal = <Digit+ ("." Digit+ ScaleFactor? | ScaleFactor)>;
    ScaleFactor = <"e"i ("+" | "-")? Digit+>;
    Sign: Sign = { "+" => Sign::Plus, "-" => Sign::Minus };

    Label: Label = LabelDigits =>? label;
    #[label("a label")]
    LabelDigits = <Digit+>;

    #[label("a string")]
    CharacterString: String = <"'" ("''" | [^ '\'' | '\n' | '\r'])+ "'"> => unquote;

    // Either closer ends either kind of comment.
    layout = [' ' | '\t' | '\n' | '\r' | '\x0C'] | Comment;
    #[label("a comment")]
    Comment = <("{" | "(*") ([^ '}' | '*'] | "*" !")")* ("}" | "*)")>;

    LeftBracket: () = "[" | "(.";
    RightBracket: () = "]" | ".)";
    Arrow: () = "^" | "@";

    // 6.2 Blocks

    Block: Block<'input> =
        ("label"i Label ++ "," ";")?
        ("const"i (Identifier "=" Constant ";")+)?
        ("type"i (Identifier "=" TypeDenoter ";")+)?
        ("var"i (Declaration ";")+)?
        (RoutineDeclaration ";")*
        CompoundStatement
        => |labels, constants, types, variables, routines, statements| Block {
            labels: labels.unwrap_or_default(),
            constants: constants.unwrap_or_default(),
            types: types.unwrap_or_default(),
            variables: variables.unwrap_or_default(),
            routines,
            statements,
        };
    Declaration: Declaration<'input> = IdentifierList ":" TypeDenoter => |names, of| Declaration { names, of };
    IdentifierList: Vec<&'input str> = Identifier ++ ",";

    // 6.3 Constants

    Constant: Constant<'input> = {
        Sign? UnsignedNumber => Constant::Number,
        Sign? Identifier     => Constant::Named,
        CharacterString      => Constant::String,
    };

    // 6.4 Types

    TypeDenoter: Type<'input> = {
        OrdinalType,
        UnpackedStructuredType,
        "packed"i UnpackedStructuredType => |of| Type::Packed(of.into()),
        Arrow Identifier                 => Type::Pointer,
    };
    OrdinalType: Type<'input> = {
        Identifier             => Type::Named,
        "(" IdentifierList ")" => Type::Enumerated,
        Constant ".." Constant => Type::Subrange,
    };
    UnpackedStructuredType: Type<'input> = {
        "array"i LeftBracket OrdinalType ++ "," RightBracket "of"i TypeDenoter
                                   => |indices, of| Type::Array { indices, of: of.into() },
        "record"i FieldList "end"i => Type::Record,
        "set"i "of"i OrdinalType   => |of| Type::Set(of.into()),
        "file"i "of"i TypeDenoter  => |of| Type::File(of.into()),
    };

    FieldList: Fields<'input> = {
        ()                                         => Fields::default(),
        Declaration ++ ";" (";" VariantPart)? ";"? => |fixed, variant| Fields { fixed, variant },
        VariantPart ";"?                           => |variant| Fields { fixed: Vec::new(), variant: Some(variant) },
    };
    VariantPart: VariantPart<'input> = "case"i (Identifier ":")? Identifier "of"i Variant ++ ";"
        => |tag_field, tag_type, variants| VariantPart { tag_field, tag_type, variants };
    Variant: (Vec<Constant<'input>>, Fields<'input>) = Constant ++ "," ":" "(" FieldList ")";

    // 6.5 Variables

    VariableAccess: Variable<'input> = Identifier Selector* => |name, selectors| Variable { name, selectors };
    Selector: Selector<'input> = {
        LeftBracket Expression ++ "," RightBracket => Selector::Index,
        "." Identifier                             => Selector::Field,
        Arrow                                      => Selector::Target,
    };

    // 6.6 Procedures and functions

    RoutineDeclaration: Routine<'input> = {
        Heading ";" Block      => |heading, block| Routine { heading, body: Body::Block(block) },
        Heading ";" Identifier => |heading, directive| Routine { heading, body: Body::Directive(directive) },
        "function"i Identifier ";" Block
            => |name, block| Routine { heading: Heading::FunctionIdentification(name), body: Body::Block(block) },
    };
    Heading: Heading<'input> = {
        "procedure"i Identifier FormalParameterList               => Heading::Procedure,
        "function"i Identifier FormalParameterList ":" Identifier => Heading::Function,
    };
    FormalParameterList: Vec<Parameter<'input>> = { () => Vec::new(), "(" FormalParameterSection ++ ";" ")" };
    FormalParameterSection: Parameter<'input> = {
        IdentifierList ":" ParameterType        => Parameter::Value,
        "var"i IdentifierList ":" ParameterType => Parameter::Variable,
        Heading                                 => Parameter::Routine,
    };
    ParameterType: ParameterType<'input> = {
        Identifier => ParameterType::Named,
        "packed"i "array"i LeftBracket IndexTypeSpecification RightBracket "of"i Identifier
            => ParameterType::PackedArray,
        "array"i LeftBracket IndexTypeSpecification ++ ";" RightBracket "of"i ParameterType
            => |indices, of| ParameterType::Array(indices, of.into()),
    };
    IndexTypeSpecification: Bounds<'input> =
        Identifier ".." Identifier ":" Identifier => |low, high, of| Bounds { low, high, of };

    // 6.7 Expressions

    pub Expression: Expression<'input> = SimpleExpression (RelationalOperator SimpleExpression)? => from_left;
    SimpleExpression: Expression<'input> =
        Sign? Term (AddingOperator Term)* => |sign, first, rest| from_left(signed(sign, first), rest);
    Term: Expression<'input> = Factor (MultiplyingOperator Factor)* => from_left;
    Factor: Expression<'input> = {
        VariableAccess                                   => Expression::Variable,
        UnsignedNumber                                   => Expression::Number,
        CharacterString                                  => Expression::String,
        "nil"i                                           => Expression::Nil,
        Identifier "(" Expression ++ "," ")"             => Expression::Call,
        LeftBracket MemberDesignator ** "," RightBracket => Expression::Set,
        "(" Expression ")"                               => |inner| Expression::Parenthesised(inner.into()),
        "not"i Factor                                    => |inner| Expression::Not(inner.into()),
    };
    MemberDesignator: (Expression<'input>, Option<Expression<'input>>) = Expression (".." Expression)?;

    MultiplyingOperator: Operator = {
        "*"    => Operator::Times,
        "/"    => Operator::Slash,
        "div"i => Operator::Div,
        "mod"i => Operator::Mod,
        "and"i => Operator::And,
    };
    AddingOperator: Operator = { "+" => Operator::Plus, "-" => Operator::Minus, "or"i => Operator::Or };
    RelationalOperator: Operator = {
        "="   => Operator::Equal,
        "<>"  => Operator::NotEqual,
        "<"   => Operator::Less,
        "<="  => Operator::LessOrEqual,
        ">"   => Operator::Greater,
        ">="  => Operator::GreaterOrEqual,
        "in"i => Operator::In,
    };

    // 6.8 Statements

    Statement: Statement<'input> = {
        UnlabelledStatement,
        Label ":" UnlabelledStatement => |label, body| Statement::Labelled(label, body.into()),
    };
    UnlabelledStatement: Statement<'input> = {
        ()                             => Statement::Empty,
        VariableAccess ":=" Expression => Statement::Assignment,
        Identifier ("(" Argument ++ "," ")")?
                                       => |name, arguments| Statement::Call(name, arguments.unwrap_or_default()),
        "goto"i Label                  => Statement::Goto,
        CompoundStatement              => Statement::Compound,
        // An if-statement without an else-part is never followed by `else`, so an `else` joins the nearest `if`.
        "if"i Expression "then"i Statement !"else"i => |condition, then| Statement::If(condition, then.into(), None),
        "if"i Expression "then"i Statement "else"i Statement
            => |condition, then, otherwise| Statement::If(condition, then.into(), Some(otherwise.into())),
        "case"i Expression "of"i (Constant ++ "," ":" Statement) ++ ";" ";"? "end"i => Statement::Case,
        "repeat"i Statement ++ ";" "until"i Expression => Statement::Repeat,
        "while"i Expression "do"i Statement => |condition, body| Statement::While(condition, body.into()),
        "for"i Identifier ":=" Expression Direction Expression "do"i Statement
            => |control, first, direction, last, body| Statement::For(control, first, direction, last, body.into()),
        "with"i VariableAccess ++ "," "do"i Statement => |records, body| Statement::With(records, body.into()),
    };
    CompoundStatement: Vec<Statement<'input>> = "begin"i Statement ++ ";" "end"i;
    Direction: Direction = { "to"i => Direction::Up, "downto"i => Direction::Down };

    // 6.9 Input and output. `write` is no word-symbol, so only its declaration tells it from other procedures.

    Argument: Argument<'input> = Expression (":" Expression (":" Expression)?)?
        => |value, format| Argument { value, format: format.map(Box::new) };
}

fn label(digits: &str) -> Result<Label, &'static str> {
    digits.parse().ok().filter(|&value| value <= 9999).map(Label).ok_or("a label must be at most 9999")
}

fn unquote(text: &str) -> String {
    text[1..text.len() - 1].replace("''", "'")
}

fn signed(sign: Option<Sign>, term: Expression<'_>) -> Expression<'_> {
    match sign {
        Some(sign) => Expression::Signed(sign, term.into()),
        None => term,
    }
}

/// Operators of one rank group from the left.
fn from_left<'a>(first: Expression<'a>, rest: impl IntoIterator<Item = (Operator, Expression<'a>)>) -> Expression<'a> {
    rest.into_iter().fold(first, |left, (operator, right)| Expression::Binary(left.into(), operator, right.into()))
}
