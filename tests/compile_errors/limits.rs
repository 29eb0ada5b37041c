use rcfg::rcfg;

rcfg! {
    grammar LargeToken;
    pub Word = r"[ab]*a[ab]{30}";
}

rcfg! {
    grammar LargeScanner;
    pub Word = (r"(a{101})*b" | r"(a{103})*c" | r"(a{107})*d") "!";
}

rcfg! {
    grammar LargeParser;
    pub Word = ['a' | 'b']* 'a' ['a' | 'b']{30};
}

rcfg! {
    grammar LargeAlternative;
    pub Cube = ("a"{1000}){1000};
}

rcfg! {
    grammar WideRange;
    pub Run = "a"{0,900};
}

rcfg! {
    grammar Written;
    pub Count = "a"{1001};
    Regex = r"a{1001}";
    Deep = ((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
        "a"
    ))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))));
    Start = Grow("a");
    Grow(X) = X | Grow((X X));
}

fn main() {}
