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

rcfg::rcfg! {
    grammar IdleMarks;
    pub Expr = #[left(1)] Expr "+" Expr | #[left(2)] "(" Expr ")" | Call | Whole | Quiet;
    Call = #[left(3)] "f" "!";
    #[left(4)] Whole = Expr "*" Expr | "1";
    #[allow(unused)] Quiet = #[left(5)] "2";
}

rcfg::rcfg! {
    grammar AlreadyGrouped;
    pub Expr = Sum | "1";
    Sum = #[left(1)] Expr "+" Expr;
    Sum -/- "+";
}

rcfg::rcfg! {
    grammar RestrictedPiece;
    layout = [' '] | Mark;
    Mark = "#";
    Mark -/- "a";
    pub Start = "a";
}

fn main() {}
