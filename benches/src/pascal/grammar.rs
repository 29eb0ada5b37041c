//! The syntax of ISO 7185 Pascal, as in the `pascal` example, but building nothing.

rcfg::rcfg! {
    pub grammar Pascal;

    layout = [' ' | '\t' | '\n' | '\r' | '\x0C'] | Comment;
    Comment = <("{" | "(*") ([^ '}' | '*'] | Star)* ("}" | "*)")>;
    Star = "*";
    Star -/- [')'];

    #[word]
    Name = r"[A-Za-z][A-Za-z0-9]*";
    Integer = r"[0-9]+";
    Real = r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)";
    Integer Real -/- ['a'..='z' | 'A'..='Z' | '0'..='9'];
    Text = r"'(''|[^'\n\r])+'";

    Open: () = "[" | "(.";
    Close: () = "]" | ".)";
    Arrow: () = "^" | "@";
    Sign: () = "+" | "-";
    Id: () = Name => |_| ();
    Label: () = Integer => |_| ();
    Number: () = (Integer | Real) => |_| ();
    String: () = Text => |_| ();

    pub Program: () = "program"i Id ("(" Ids ")")? ";" Block ".";
    Block: () =
        ("label"i Label ++ "," ";")?
        ("const"i (Id "=" Constant ";")+)?
        ("type"i (Id "=" Type ";")+)?
        ("var"i (Declaration ";")+)?
        (Routine ";")*
        Compound;
    Declaration: () = Ids ":" Type;
    Ids: () = Id ++ ",";
    Constant: () = Sign? (Number | Id) | String;

    Type: () = Ordinal | "packed"i? Structured | Arrow Id;
    Ordinal: () = Id | "(" Ids ")" | Constant ".." Constant;
    Structured: () = {
        "array"i Open Ordinal ++ "," Close "of"i Type,
        "record"i Fields "end"i,
        "set"i "of"i Ordinal,
        "file"i "of"i Type,
    };
    Fields: () = () | Declaration ++ ";" (";" Variants)? ";"? | Variants ";"?;
    Variants: () = "case"i (Id ":")? Id "of"i (Constant ++ "," ":" "(" Fields ")") ++ ";";

    Routine: () = Heading ";" (Block | Id) | "function"i Id ";" Block;
    Heading: () = "procedure"i Id Parameters? | "function"i Id Parameters? ":" Id;
    Parameters: () = "(" ("var"i? Ids ":" ParameterType | Heading) ++ ";" ")";
    ParameterType: () = {
        Id,
        "packed"i "array"i Open Bounds Close "of"i Id,
        "array"i Open Bounds ++ ";" Close "of"i ParameterType,
    };
    Bounds: () = Id ".." Id ":" Id;

    Variable: () = Id (Open Expression ++ "," Close | "." Id | Arrow)*;
    Expression: () = Simple (("=" | "<>" | "<" | "<=" | ">" | ">=" | "in"i) Simple)?;
    Simple: () = Sign? Term ++ ("+" | "-" | "or"i);
    Term: () = Factor ++ ("*" | "/" | "div"i | "mod"i | "and"i);
    Factor: () = {
        Variable,
        Number,
        String,
        "nil"i,
        Id "(" Expression ++ "," ")",
        Open (Expression (".." Expression)?) ** "," Close,
        "(" Expression ")",
        "not"i Factor,
    };

    Statement: () = (Label ":")? Unlabelled;
    Unlabelled: () = {
        (),
        Variable ":=" Expression,
        Id ("(" Argument ++ "," ")")?,
        "goto"i Label,
        Compound,
        IfThen,
        "if"i Expression "then"i Statement "else"i Statement,
        "case"i Expression "of"i (Constant ++ "," ":" Statement) ++ ";" ";"? "end"i,
        "repeat"i Statement ++ ";" "until"i Expression,
        "while"i Expression "do"i Statement,
        "for"i Id ":=" Expression ("to"i | "downto"i) Expression "do"i Statement,
        "with"i Variable ++ "," "do"i Statement,
    };
    Compound: () = "begin"i Statement ++ ";" "end"i;
    IfThen: () = "if"i Expression "then"i Statement;
    IfThen -/- "else"i;
    Argument: () = Expression (":" Expression (":" Expression)?)?;
}
