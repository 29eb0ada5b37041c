use rcfg::rcfg;

// All of these come in one pass.
rcfg! {
    grammar Many;
    layout = [' ']*;

    pub Start = Numbr Missing EOF Endless Word Loop List Number("a", "b");
    Number = <['0'..='9']+>;
    Number = "0";
    Endless = "(" Endless ")";
    Word = ['a'..='z']+;
    Loop = Loop "!"? | "x";
    List(X) = X ** ",";

    Untyped = "one" => 1;
    NoValue: u8 = "two";
    Mixed: () = (Number | "none") => |_| ();

    "else" -/- "x";
    ['a'] -/- "x";
    Word -/- <"x"?> ("x" "x");
    "x" # "y";
}

rcfg! {
    grammar Attributes;
    layout = [' '];

    #[word] pub Pair = "a" "b";
    #[longest] Nested = <"(" Nested? ")">;
    #[inline] Group = "(" Group? ")";
    Plain = Sum | Minus | "c"; #[left(1)] Sum = Plain "+" Plain; #[right(1)] Minus = Plain "-" Plain;
    Mixed = #[left(1)] Mixed "+" Mixed | #[right(1)] Mixed "-" Mixed | "1";
    Empty = #[left(1)] Empty Empty | () | "e";
    pub JsonValue = "x";
    pub JSONValue = "y";
}

rcfg! {
    grammar NoStart;
    Rule = "x";
}

rcfg! {
    grammar AllExcluded;
    pub Letter = "a";
    Letter # "a";
}

fn main() {}
