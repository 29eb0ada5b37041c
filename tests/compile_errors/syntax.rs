use rcfg::rcfg;

rcfg! {
    grammar Lexical;
    pub Regexes = r"(a" | r"^a" | r"a*?";
    Classes = ['z'..='a'] | ['a'-'z'] | [a-z] | ["ab"] | [^ _] | [Letterish] | ['a' 'b'] | [0x41];
    Literals = b"a" | "a"B | 1;
    Until = until("");
    Backwards = "a"{3,1};
    NoCount = "a"{many};
}

// The notation of other tools.
rcfg! {
    grammar Foreign;
    pub A -> u8 = "a";
    B ::= "b";
    C: "c" | "d";
    D = "a" / "b";
    E = "a" ~ "b";
    F = "a", "b";
    G = ^"a" "b";
    H = name:B;
    I = 'a'..='z';
    J = .;
    K = $("a");
    L = B - "b";
    M: u8 = "a" => 1 | "b" => 2;
    N: u8 = "a" | "b" => 1;
}

rcfg! {
    grammar Statements;
    layout = [' '];
    layout = ['\n'];
    include "no-such-file.rcfg";

    pub NoEnd = "a"
    Next: u8 = { "a" => 1 "b" => 2, "c" => };
    Nothing = ;
    Open = <"a";
    Inner = ("a" @span);
    Twice(X, X) = X;
    pub Template(X) = X;
    recover = "a";
    Next # "a" "b";
    Next -/- "a" | "b";
    Stray "a";
}

rcfg! {
    #[rcfg(fast)]
    #[rcfg(method = glr)]
    #[rcfg(lookahead = 9)]
    #[rcfg(method = lr0, lookahead = 2)]
    grammar Settings;
    grammar Second;

    #[token] pub A = "a";
    #[tight] #[spaced] B = "b";
    C = #[left] C "c" | #[word] "c";
    #[inline] A -/- B;
}

rcfg! {
    pub Nameless = "a";
}

fn main() {}
