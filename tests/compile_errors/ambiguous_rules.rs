use rcfg::rcfg;

// Ten operators are one cause.
rcfg! {
    grammar Operators;
    layout = [' '];
    pub E = E "+" E | E "-" E | E "*" E | E "/" E | E "^" E
        | E "<" E | E "==" E | E "&&" E | E "||" E | "-" E
        | "(" E ")" | <['0'..='9']+>;
}

rcfg! {
    grammar OneMarkMissing;
    layout = [' '];
    pub E = {
        #[left(1)] E "+" E,
        E "-" E,
        #[left(2)] E "*" E,
        "1",
    };
}

rcfg! {
    grammar MiddleOperand;
    layout = [' '];
    pub E = #[left(1)] E "and" E | #[nonassoc(2)] E "between" E "and" E | "1";
}

rcfg! {
    grammar DanglingElse;
    layout = [' '];
    pub Stmt = "if" Name "then" Stmt ("else" Stmt)? | Name;
    #[word] Name = <['a'..='z']+>;
}

rcfg! {
    grammar DanglingElseByRule;
    layout = [' '];
    pub Stmt = IfThen | "if" Name "then" Stmt "else" Stmt | Name;
    IfThen = "if" Name "then" Stmt;
    #[word] Name = <['a'..='z']+>;
}

rcfg! {
    grammar ListOfLists;
    layout = [' '];
    pub Block = "{" Group+ "}";
    Group = "x"+;
}

rcfg! {
    grammar Twins;
    pub Pair = Left | Right;
    Left = "x" "y";
    Right = "x" "y";
}

rcfg! {
    grammar Cycle;
    pub Term = Group | "x";
    Group = "("? Term;
}

rcfg! {
    grammar SharedRun;
    pub Start = "a"* Tail "c";
    Tail = "a"* "b";
}

rcfg! {
    grammar EmptyItems;
    pub List = Item*;
    Item = "x"?;
}

rcfg! {
    grammar TwoValues;
    pub Counts: (usize, usize) = X* X* => |a, b| (a.len(), b.len());
    X = "x";
}

rcfg! {
    grammar RepeatedOption;
    pub Count: usize = (X?)* => |all| all.len();
    X = "x";
}

// No valid text passes `recover`, so these two have no example.
rcfg! {
    grammar EmptyLoopInRecovery;
    pub Start = "x" recover Item*;
    Item = "a"?;
}

rcfg! {
    grammar CycleInRecovery;
    pub Start = "x" recover Item;
    Item = Item | "a";
}

fn main() {}
