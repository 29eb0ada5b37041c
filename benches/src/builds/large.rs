//! Generated grammars of any size: a language of commands, each with a keyword, some holding blocks of others.

use std::collections::BTreeSet;

use fastrand::Rng;

const PRELUDE: &str = r##"
#[allow(dead_code)]
enum Node<'a> {
    Name(&'a str),
    Number(&'a str),
    Binary(char, Box<Node<'a>>, Box<Node<'a>>),
    Command(usize, &'a str, Vec<Node<'a>>),
}

rcfg::rcfg! {
    grammar Large;

    layout = [' ' | '\n'] | "#" [^ '\n']*;

    pub Script: Vec<Node<'input>> = Command*;
    Expr: Node<'input> = {
        #[left(1)] Expr "+" Expr => |l, r| Node::Binary('+', l.into(), r.into()),
        #[left(2)] Expr "*" Expr => |l, r| Node::Binary('*', l.into(), r.into()),
        "(" Expr ")",
        Name => Node::Name,
        Number => Node::Number,
    };
    #[word]
    Name = r"[a-z_][a-z0-9_]*";
    Number = r"[0-9]+";
"##;

/// Those of the prelude, and `Command`.
const FIXED_RULES: usize = 5;

/// A program with so many rules and half as many keywords, which fails unless it parses a use of each keyword.
pub fn program(rules: usize) -> String {
    let mut random = Rng::with_seed(0);
    let mut keywords = BTreeSet::new();
    while keywords.len() < rules / 2 {
        keywords.insert((0..random.usize(3..10)).map(|_| random.lowercase()).collect::<String>());
    }
    let (commands, bodies) = (keywords.len(), rules - keywords.len() - FIXED_RULES);

    let all: Vec<_> = (0..commands).map(|command| format!("Command{command}")).collect();
    let mut grammar = format!("    Command: Node<'input> = {};\n", all.join(" | "));
    for (command, keyword) in keywords.iter().enumerate() {
        let (body, action) = (command % bodies, format!("|name, body| Node::Command({command}, name, body)"));
        grammar += &format!("    Command{command}: Node<'input> = {keyword:?} Name Body{body} => {action};\n");
    }
    for body in 0..bodies {
        let inner = random.choose_multiple(all.iter().map(String::as_str), 3).join(" | ");
        let forms = format!(r#""=" Expr ++ "," ";" | "{{" ({inner})* "}}""#);
        grammar += &format!("    Body{body}: Vec<Node<'input>> = {forms};\n");
    }

    let script: String = keywords.iter().map(|word| format!("{word} x = 1 + y * 2, z; {word} x {{}}\n")).collect();
    let check = format!("assert_eq!(Large::parse_script({script:?}).unwrap().len(), {});", 2 * commands);
    format!("{PRELUDE}{grammar}}}\n\nfn main() {{\n    {check}\n}}\n")
}
