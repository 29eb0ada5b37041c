#![deny(warnings)]

rcfg::rcfg! {
    grammar Spare;
    pub Start = Head "b" | "c";
    Head = "a";
    Head -/- "b";

    Unused = "x";
    List(X) = X*;

    #[allow(unused)] Allowed = "y";
    _Underscored = "z";
}

fn main() {}
