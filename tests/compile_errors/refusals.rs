// What the construction cannot carry out exactly. docs/limits.md lists these.

use rcfg::rcfg;

rcfg! {
    grammar WhichLayout;
    layout = [' ' | '\n'];
    pub Start = Pair "b";
    Pair = "a" "a";
    Pair -/- ['\n'];
}

rcfg! {
    grammar LayoutInExclusion;
    layout = [' '];
    pub Name = <['a'..='z']+>;
    Name # Pair;
    Pair = "a" "b";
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
    Name -/- <Name>;
}

rcfg! {
    grammar EmptyToken;
    layout = [' '];
    pub Start = "x" Run "y";
    #[longest] Run = <"a"*>;
}

rcfg! {
    grammar RestrictedPiece;
    layout = [' '] | Mark;
    Mark = "#";
    Mark -/- "a";
    pub Start = "a";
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
    grammar RestrictedScan;
    #[scan(rest)] pub Raw = "r";
    Raw -/- ['a'];
}

fn rest(_: &str, rest: &str) -> Option<usize> {
    Some(rest.len())
}

fn main() {}
