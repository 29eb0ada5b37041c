//! The grammars that several modules use.

use rcfg::rcfg;

/// `$$'it's'$$` ends with as many `$` as it begins with.
fn rest_of_raw(opener: &str, rest: &str) -> Option<usize> {
    let closer = format!("'{}", "$".repeat(opener.len() - 1));
    Some(rest.find(&closer)? + closer.len())
}

rcfg! {
    #[rcfg(max_depth = 50)]
    pub grammar Script;
    include "tests/applications/included/script.rcfg";
}

rcfg! {
    /// The same, run from tables.
    #[rcfg(max_depth = 50, max_code = 0)]
    pub grammar Tabled;
    include "tests/applications/included/script.rcfg";
}

/// Pieces from which to put together texts for [`Script`], most of them faulty.
pub const PIECES: &[&str] = &[
    "let",
    "print",
    "a",
    "é",
    "1",
    "=",
    ";",
    "+",
    "*",
    "(",
    ")",
    "[",
    "]",
    ",",
    "{",
    "}",
    " ",
    " ",
    "\n",
    "\r\n",
    "#",
    "/*",
    "*/",
    "\"",
    "$'",
    "'$",
    "\0",
    "💥",
    "let a = 1;",
    "print f[a, 2];",
    "{ print 1; }",
];

/// The same texts on every run, each of up to 24 pieces.
pub fn garbage(pieces: &[&str], count: usize) -> Vec<String> {
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    (0..count).map(|_| (0..below(25)).map(|_| pieces[below(pieces.len())]).collect()).collect()
}

rcfg! {
    /// Only the end of a statement tells a type from a comparison.
    pub grammar Forking;
    layout = [' '];

    #[records] #[complete] #[tree]
    pub Program: Vec<String> = Stmt+;
    #[prefix]
    pub Stmt: String = {
        Type Name ";" => |of, name| format!("{name}: {of}"),
        Expr End,
    };
    #[inline] End: () = ";" | ".";
    Type: String = { Name => String::from, Name "<" Type ">" => |name, of| format!("{name} of {of}") };
    #[prefix]
    pub Expr: String = { #[left(1)] Expr "<" Expr => |l, r| format!("({l}<{r})"), Name => String::from };
    #[word] Name = <['a'..='z']+>;
}

rcfg! {
    pub grammar Blocks;
    layout = [' ' | '\t'] | Comment;
    Comment = <"#" [^ '\r' | '\n']*>;

    #[records] #[prefix] #[complete] #[tree]
    pub File: Vec<String> = Line*;
    Line: String = @aligned Stmt;
    Stmt: String = {
        Name                       => String::from,
        "if" Name ":" @block(Stmt) => |test, body| format!("{test}({})", body.join(" ")),
    };
    #[word] Name = <['a'..='z']+>;
}

rcfg! {
    pub grammar Typed<S: AsRef<str>>(types: &[S], log: &mut Vec<String>);
    layout = [' '];

    #[records] #[prefix] #[complete] #[tree]
    pub Program: Vec<&str> = Stmt*;
    Stmt: &str = {
        TypeName "*" Variable ";" => |_, name| { log.push(name.to_owned()); "declaration" },
        Variable "*" Variable "!" => |_, _| "product",
    };
    #[when(|text| types.iter().any(|name| name.as_ref() == text))]
    TypeName = Name;
    Variable = Name;
    Variable # TypeName;
    #[word] Name = <['a'..='z']+>;
}

rcfg! {
    #[rcfg(ambiguity = run_time)]
    pub grammar Unproved;

    #[records] #[tree] #[complete]
    pub Sums: Vec<i32> = Sum ** ";";
    #[prefix]
    pub Sum: i32 = { Sum "-" Sum => |l, r| l - r, <['0'..='9']> =>? str::parse };
}

rcfg! {
    #[rcfg(conflicts = yacc, expect = 1)]
    pub grammar Ported;
    layout = [' '];

    #[prefix] #[complete] #[tree]
    pub Stmt: String = {
        "?" Stmt          => |yes| format!("({yes})"),
        "?" Stmt ":" Stmt => |yes, no| format!("({yes}|{no})"),
        "x"               => "x".to_owned(),
    };
}

#[derive(Debug, PartialEq)]
pub struct Zero;

impl std::fmt::Display for Zero {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a zero")
    }
}

/// Frames of bytes. Its parameters are copied, borrowed again, and lent.
#[rcfg::grammar(pub Wire<T: From<u8>, const BASE: u8>(scale: &u8, count: &mut usize, label: String), bytes, error = Zero)]
pub mod wire {
    use super::Zero;

    rules! {
        layout = Padding;
        #[on_skip(|bytes, _| *count += 100 * bytes.len())]
        Padding = <[0xFE]+>;

        #[records] #[prefix] #[complete] #[tree]
        pub Frames: Vec<(String, Vec<T>)> = Frame*;
    }

    #[rule(Frame = b"\xFF" Byte* "end")]
    fn frame<T>(bytes: Vec<T>, count: &mut usize, label: &mut String) -> (String, Vec<T>) {
        *count += 1;
        label.push('+');
        (label.clone(), bytes)
    }

    #[try_rule(Byte = <[0..=9]>)]
    fn byte<T: From<u8>, const BASE: u8>(byte: &[u8], scale: &u8) -> Result<T, Zero> {
        if byte == [0] { Err(Zero) } else { Ok(T::from(BASE + scale * byte[0])) }
    }
}
