//! Lua 5.4, in the order and with the names of section 9 of its reference manual.

use rcfg::Span;

use super::ast::BinOp::*;
use super::ast::UnOp::*;
use super::ast::*;

rcfg::rcfg! {
    // Lua itself stops at 200 levels.
    #[rcfg(max_depth = 500)]
    pub grammar LuaParser;

    layout = Space | ShortComment | LongComment;

    pub Chunk: Block<'input> = FirstLine? Block;
    Block: Block<'input> = Stat* RetStat? => |stats, returns| Block { stats, returns };

    Stat: Stat<'input> = {
        ";"                                => Stat::Empty,
        Var ++ "," "=" ExpList             => Stat::Assign,
        // The manual's one ambiguity (section 3.3.1): in `a = b (f)(x)` the bracket goes on with `b`, and begins nothing.
        FunctionCall !"(" => Stat::Call,
        "::" Name "::"                     => Stat::Label,
        "break"                            => Stat::Break,
        "goto" Name                        => Stat::Goto,
        "do" Block "end"                   => Stat::Do,
        "while" Exp "do" Block "end"       => Stat::While,
        "repeat" Block "until" Exp         => Stat::Repeat,
        "if" (Exp "then" Block) ++ "elseif" ("else" Block)? "end" => Stat::If,
        "for" Loop "do" Block "end"        => |head, block| Stat::For(Box::new(head), block),
        "function" FuncName FuncBody       => Stat::Function,
        "local" "function" Name FuncBody   => Stat::LocalFunction,
        "local" (Name Attrib?) ++ "," ("=" ExpList)? => |names, values| Stat::Local(names, values.unwrap_or_default()),
        recover @span                      => Stat::Error,
    };
    Loop: Loop<'input> = {
        Name "=" Exp "," Exp ("," Exp)? => |name, start, limit, step| Loop::Numeric { name, start, limit, step },
        Name ++ "," "in" ExpList        => |names, values| Loop::Generic { names, values },
        recover @span                   => Loop::Error,
    };
    Attrib: Attrib = { "<" "const" ">" => Attrib::Const, "<" "close" ">" => Attrib::Close };
    RetStat: Vec<Exp<'input>> = "return" Exp ** "," ";"?;
    FuncName: FuncName<'input> = Name ++ "." (":" Name)? => |path, method| FuncName { path, method };

    Var: Var<'input> = {
        Name                  => Var::Name,
        PrefixExp "[" Exp "]" => |table, key| Var::Index(table.into(), key.into()),
        PrefixExp "." Name    => |table, name| Var::Field(table.into(), name),
    };

    ExpList: Vec<Exp<'input>> = Exp ++ ",";
    Exp: Exp<'input> = {
        "nil"               => Exp::Nil,
        "false"             => Exp::Bool(false),
        "true"              => Exp::Bool(true),
        Numeral             => Exp::Numeral,
        LiteralString       => Exp::String,
        "..."               => Exp::Vararg,
        "function" FuncBody => Exp::Function,
        PrefixExp !"(",
        TableConstructor,
        #[left(1)]   Exp "or" Exp  => |l, r| Or.of(l, r),
        #[left(2)]   Exp "and" Exp => |l, r| And.of(l, r),
        #[left(3)]   Exp "<" Exp   => |l, r| Lt.of(l, r),
        #[left(3)]   Exp ">" Exp   => |l, r| Gt.of(l, r),
        #[left(3)]   Exp "<=" Exp  => |l, r| Le.of(l, r),
        #[left(3)]   Exp ">=" Exp  => |l, r| Ge.of(l, r),
        #[left(3)]   Exp "~=" Exp  => |l, r| Ne.of(l, r),
        #[left(3)]   Exp "==" Exp  => |l, r| Eq.of(l, r),
        #[left(4)]   Exp "|" Exp   => |l, r| BitOr.of(l, r),
        #[left(5)]   Exp "~" Exp   => |l, r| BitXor.of(l, r),
        #[left(6)]   Exp "&" Exp   => |l, r| BitAnd.of(l, r),
        #[left(7)]   Exp "<<" Exp  => |l, r| Shl.of(l, r),
        #[left(7)]   Exp ">>" Exp  => |l, r| Shr.of(l, r),
        #[right(8)]  Exp ".." Exp  => |l, r| Concat.of(l, r),
        #[left(9)]   Exp "+" Exp   => |l, r| Add.of(l, r),
        #[left(9)]   Exp "-" Exp   => |l, r| Sub.of(l, r),
        #[left(10)]  Exp "*" Exp   => |l, r| Mul.of(l, r),
        #[left(10)]  Exp "/" Exp   => |l, r| Div.of(l, r),
        #[left(10)]  Exp "//" Exp  => |l, r| FloorDiv.of(l, r),
        #[left(10)]  Exp "%" Exp   => |l, r| Mod.of(l, r),
        #[right(11)] "not" Exp     => |e| Not.of(e),
        #[right(11)] "#" Exp       => |e| Len.of(e),
        #[right(11)] "-" Exp       => |e| Neg.of(e),
        #[right(11)] "~" Exp       => |e| BitNot.of(e),
        #[right(12)] Exp "^" Exp   => |l, r| Pow.of(l, r),
        recover @span       => Exp::Error,
    };
    PrefixExp: Exp<'input> = {
        Var          => Exp::Var,
        FunctionCall => Exp::Call,
        "(" Exp ")"  => |inner| Exp::Paren(inner.into()),
    };
    FunctionCall: Call<'input> =
        PrefixExp (":" Name)? Args => |callee, method, args| Call { callee: callee.into(), method, args };
    Args: Vec<Exp<'input>> = {
        "(" Exp ** "," ")",
        TableConstructor => |table| vec![table],
        LiteralString    => |text| vec![Exp::String(text)],
    };

    FuncBody: Box<FuncBody<'input>> = "(" ParList ")" Block "end" => |params, block| Box::new(FuncBody { params, block });
    ParList: Params<'input> = {
        Name ** ","       => Params::Fixed,
        (Name ",")* "..." => Params::Variadic,
        recover @span     => Params::Error,
    };

    TableConstructor: Exp<'input> =
        "{" (Field ++ FieldSep FieldSep?)? "}" => |fields| Exp::Table(fields.unwrap_or_default());
    Field: Field<'input> = {
        "[" Exp "]" "=" Exp => |key, value| Field::Keyed(key.into(), value),
        Name "=" Exp        => Field::Named,
        Exp                 => Field::Positional,
    };
    FieldSep: () = "," | ";";

    // Lexical conventions (section 3.1).

    #[word(soft("const", "close"))]
    #[label("a name")]
    Name = r"[A-Za-z_][A-Za-z0-9_]*";

    #[label("a number")]
    Numeral = <Mantissa(Digit) ("e"i Exponent)? | "0x"i Mantissa(HexDigit) ("p"i Exponent)?>;
    Mantissa(D) = <D+ ("." D*)? | "." D+>;
    Exponent = <['+' | '-']? Digit+>;
    Digit = ['0'..='9'];
    HexDigit = ['0'..='9' | 'a'..='f' | 'A'..='F'];
    Numeral -/- ['0'..='9' | 'a'..='z' | 'A'..='Z' | '_' | '.'];

    #[label("a string")]
    LiteralString = ShortString | LongString;
    ShortString = <'"' ([^ '"' | '\\' | '\n' | '\r'] | Escape)* '"'>
                | <"'" ([^ '\'' | '\\' | '\n' | '\r'] | Escape)* "'">;
    Escape = <'\\' (
        ['a' | 'b' | 'f' | 'n' | 'r' | 't' | 'v' | '\\' | '"' | '\'']
        | "\n" | "\r" | "\r\n" | "\n\r"
        | "z" Space*
        | "x" HexDigit{2}
        | Digit{1,2} !Digit | r"[01][0-9][0-9]|2[0-4][0-9]|25[0-5]"
        | "u{" "0"* (HexDigit{1,7} | ['1'..='7'] HexDigit{7}) "}"
    )>;
    #[scan(close_long_bracket)]
    LongString = <"[" "="* "[">;

    Space = [' ' | '\t'..='\r'];
    ShortComment = <"--" [^ '\n' | '\r']*>;
    ShortComment # <"--[" "="* "[" [_]*>;
    #[scan(close_long_bracket)]
    LongComment = <"--[" "="* "[">;

    #[longest]
    #[label("a \"#!\" line")]
    HashLine = <"#" [^ '\n']*>;
    FirstLine: () = HashLine @span =>? at_very_start;

    // A symbol is never the beginning of a longer one.
    "-" -/- ['-'];
    "[" -/- ['[' | '='];
    "." ".." -/- ['.'];
    ">" -/- ['='];
}

/// The length of `rest` up to and including the closing bracket of the same level as `opener`.
fn close_long_bracket(opener: &str, rest: &str) -> Option<usize> {
    let level = opener.bytes().filter(|&byte| byte == b'=').count();
    rest.match_indices(']').find_map(|(at, _)| {
        let signs = rest[at + 1..].bytes().take_while(|&byte| byte == b'=').count();
        (signs == level && rest[at + 1 + signs..].starts_with(']')).then_some(at + signs + 2)
    })
}

fn at_very_start(_line: &str, span: Span) -> Result<(), &'static str> {
    if span.start == 0 { Ok(()) } else { Err("a line that begins with \"#\" must be the very first") }
}
