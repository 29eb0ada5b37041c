use rcfg::rcfg;

rcfg! {
    grammar Keyword;
    layout = [' '];
    pub Value = "true" | Name;
    Name = <['a'..='z']+>;
}

rcfg! {
    grammar Numbers;
    layout = [' '];
    pub List = Number+;
    Number = <['0'..='9']+>;
}

rcfg! {
    grammar Unnamed;
    layout = [' '];
    pub List = r"[0-9]+"+;
}

rcfg! {
    grammar SameText;
    pub Number = Int | Float;
    Int = <['0'..='9']+>;
    Float = <['0'..='9']+ ("." ['0'..='9']+)?>;
}

rcfg! {
    grammar MinusOrComment;
    layout = [' ' | '\n'] | Comment;
    Comment = <"--" [^ '\n']*>;
    pub E = "-" E | "1";
}

rcfg! {
    grammar LineBreak;
    layout = [' ' | '\n'];
    pub Lines = ("x" "\n")*;
}

rcfg! {
    grammar GreedyString;
    pub Strings = Text+;
    Text = <"'" [_]* "'">;
}

rcfg! {
    grammar RestOfLine;
    layout = [' ' | '\t'];
    pub Setting = "key" "=" Value?;
    Value = <[^ '\n']+>;
}

rcfg! {
    grammar Continuation;
    layout = [' '] | "\\\n";
    pub Lines = ("=" Value? "\n")*;
    #[longest] Value = <[^ ' ' | '\n'] [^ '\n']*>;
}

// These have no text with two trees.
rcfg! {
    grammar TokenInComment;
    layout = [' '] | Comment;
    Comment = "(*" (Comment | Plain)* "*)";
    Plain = [^ '(' | '*'] | Bracket | Star;
    Bracket = "(";
    Star = "*";
    Star -/- [')'];
    pub X = "x";
}

rcfg! {
    grammar TwoComments;
    layout = ['\n'] | Line | Block;
    Line = <"#" [^ '\n']*>;
    #[scan(end_of_block)] Block = "#[";
    pub X = "x";
}

fn end_of_block(_: &str, rest: &str) -> Option<usize> {
    rest.find(']').map(|at| at + 1)
}

fn main() {}
