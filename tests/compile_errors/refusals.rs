// What the construction cannot carry out exactly. docs/limits.md lists these.

use rcfg::rcfg;

rcfg! {
    grammar WhichLayout;
    layout = [' ' | '\n'] | Nested;
    Nested = "(" (Nested | [' ' | '\n'])* ")";
    pub Line = "a" "a";
    Line # <[_]* "\n" [_]*>;
}

rcfg! {
    grammar OpenerInToken;
    layout = Nested;
    Nested = "(" Nested* ")";
    pub Text = <"'" [^ '\'']* "'">;
    Text # Blank;
    Blank = "'" "'";
}

rcfg! {
    grammar PhraseInLayout;
    layout = Comment;
    Comment = <"#" ['a'..='z']*>;
    Comment # Pair;
    Pair = "#" "a";
    pub Start = "!";
}

rcfg! {
    grammar RecursiveExclusion;
    pub Name = <['a'..='z']+>;
    Name # Nested;
    Nested = "a" Nested "b" | "c";
}

rcfg! {
    grammar OwnText;
    pub Names = Name+;
    Name = <['a'..='z']+>;
    Name -/- <Name "(">;
}

rcfg! {
    grammar NoOpener;
    layout = Group;
    Group = Group "x" Group | "(" Group ")" | "w";
    pub Start = "a";
}

rcfg! {
    grammar NoCloser;
    layout = Group;
    Group = "(" Group* ")" "!"?;
    pub Start = "a";
}

rcfg! {
    grammar EmptyOpener;
    #[scan(rest)] pub Raw = <"r"?>;
}

rcfg! {
    grammar ScanInExclusion;
    pub Outer = Raw "!" | "x";
    Outer # "r!";
    #[scan(rest)] Raw = "r";
}

rcfg! {
    grammar ExcludedScan;
    #[scan(rest)] pub Raw = "r";
    Raw # "r";
}

rcfg! {
    grammar RestrictedScan;
    layout = Raw;
    #[scan(rest)] Raw = "r";
    Raw -/- ['a'];
    pub Start = "a";
}

fn rest(_: &str, rest: &str) -> Option<usize> {
    Some(rest.len())
}

fn main() {}
