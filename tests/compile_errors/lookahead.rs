use rcfg::rcfg;

rcfg! {
    #[rcfg(method = lalr)]
    grammar LambdaOrTuple;
    layout = [' '];
    pub Expr = Name | "(" Expr ++ "," ")" | "(" Pattern ++ "," ")" "=>" Expr;
    Pattern = Name | "_";
    #[longest] Name = <['a'..='z']+>;
}

rcfg! {
    #[rcfg(method = lalr, lookahead = 3)]
    grammar Late;
    layout = [' '];
    pub Length: u32 = { Metres "." "." "." "m", Feet "." "." "." "ft" };
    Metres: u32 = "1" => 100;
    Feet: u32 = "1" => 30;
}

rcfg! {
    #[rcfg(method = lalr)]
    grammar Forced;
    pub List = "[" Items ","? "]";
    Items = "1" | "1" "," Items;
}

rcfg! {
    #[rcfg(method = lr1)]
    grammar Palindromes;
    pub Even = "a" Even "a" | "b" Even "b" | ();
}

rcfg! {
    #[rcfg(method = lalr)]
    grammar ManyBeginnings;
    pub Start = "a" Start "c" | Run;
    Run = "a"{5} "a"* "b" | "d";
}

fn main() {}
