// Tokens that could be taken for something else, or for nothing.

rcfg::rcfg! {
    grammar Templates;

    pub Call = Apply("a") Word("b");
    Apply(F) = F("b", Missing);
    Word(recover) = "c";
}

rcfg::rcfg! {
    grammar Statements;

    pub Word = "a";

    #[allow(unused)]
    include "Cargo.toml"x;
    pub layout = [' '];
    pub "a" -/- ['b'];
}

rcfg::rcfg! {
    grammar Lists;

    pub List = "a" ";" | recover ";";
    pub ListRecovering = "b";
}

rcfg::rcfg! {
    grammar Names;

    pub Name = <[Letter | Digit]+>;
    pub Other = [^ '_' | Digit] Some("a");
    pub Letter = ['a'..='z'];
    pub Digit = ['0'..='9'];
    Some(L) = [L];
}

rcfg::rcfg! {
    #[rcfg(max_depth = 4k)]
    #[rcfg(method = lalr, method = slr)]
    grammar Repeated<T = u8>;

    #[label("a")] #[label("b")] pub A = "a";
    #[scan(first)] #[scan(second)] pub B = "b";
    #[left(1)] #[left(2)] pub C = C "c" C | "d";
    #[label("d"i)] pub D = "d";
    pub E = "e"{2x};
    pub F = until(r"\n");
    pub G = { #[doc(hidden)] "g" };
}

mod inner {
    rcfg::rcfg! {
        pub grammar Visible;

        pub(self) Hidden = "a";
    }
}

fn main() {
    let _ = inner::Visible::parse_hidden("a");
}
