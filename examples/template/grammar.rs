//! A small template language, in the attribute form. Strings hold expressions, which hold strings:
//!
//! ```text
//! {# A greeting. #}
//! {% for user in team.members %}
//!   {% if user.name %}{{ "Hello, ${user.name | join(" ${separator} ")}!" }}{% else %}Hello!{% end %}
//! {% end %}
//! ```

// Only brackets make the tree deeper, so `max_depth` also bounds the recursion of whatever walks or drops it.
#[rcfg::grammar(pub TemplateParser, max_depth = 256)]
pub mod template {
    #[derive(Debug, PartialEq)]
    pub enum Node<'a> {
        Text(&'a str),
        Comment(&'a str),
        Output(Expr<'a>),
        If { condition: Expr<'a>, then: Vec<Node<'a>>, otherwise: Vec<Node<'a>> },
        For { name: &'a str, items: Expr<'a>, body: Vec<Node<'a>> },
    }

    #[derive(Debug, PartialEq)]
    pub struct Expr<'a> {
        pub value: Value<'a>,
        pub filters: Vec<Filter<'a>>,
    }

    #[derive(Debug, PartialEq)]
    pub enum Value<'a> {
        Path(Vec<&'a str>),
        Number(u64),
        String(Vec<Piece<'a>>),
    }

    #[derive(Debug, PartialEq)]
    pub struct Filter<'a> {
        pub name: &'a str,
        pub arguments: Vec<Expr<'a>>,
    }

    #[derive(Debug, PartialEq)]
    pub enum Piece<'a> {
        Plain(&'a str),
        Escaped(char),
        Inserted(Expr<'a>),
    }

    rules! {
        layout = [' ' | '\t' | '\r' | '\n'];

        // Blanks are text, except inside the `#[spaced]` rules.
        #[tight(ends)]
        pub Template: Vec<Node<'input>> = Node*;

        #[spaced] If: Expr<'input> = "if" Expr;
        #[spaced] For: (&'input str, Expr<'input>) = "for" Name "in" Expr;
        #[spaced] Else: () = "else";
        #[spaced] End: () = "end";

        #[tight]
        String: Vec<Piece<'input>> = '"' Piece* '"';

        #[word]
        #[label("a name")]
        Name = <[XID_Start | '_'] [XID_Continue]*>;

        Brace = '{';
        Brace -/- ['{' | '%' | '#'];
        Dollar = '$';
        Dollar -/- ['{'];

        #[longest]
        #[label("text")]
        Text = <([^ '{'] | Brace)+>;

        #[longest]
        #[label("the text of a string")]
        Plain = <([^ '"' | '\\' | '$'] | Dollar)+>;
    }

    #[rule(Node = Text)]
    fn text(text: &str) -> Node<'_> {
        Node::Text(text)
    }

    #[rule(Node = Comment)]
    fn comment(text: &str) -> Node<'_> {
        Node::Comment(text)
    }

    #[rule(#[label("a comment")] Comment = <"{#" until("#}")>)]
    fn inside_comment(whole: &str) -> &str {
        &whole[2..whole.len() - 2]
    }

    #[rule(Node = "{{" Expr "}}")]
    fn output(expr: Expr<'_>) -> Node<'_> {
        Node::Output(expr)
    }

    #[rule(Node = "{%" If "%}" Node* ("{%" Else "%}" Node*)? "{%" End "%}")]
    fn branch<'a>(condition: Expr<'a>, then: Vec<Node<'a>>, otherwise: Option<Vec<Node<'a>>>) -> Node<'a> {
        Node::If { condition, then, otherwise: otherwise.unwrap_or_default() }
    }

    #[rule(Node = "{%" For "%}" Node* "{%" End "%}")]
    fn repeat<'a>((name, items): (&'a str, Expr<'a>), body: Vec<Node<'a>>) -> Node<'a> {
        Node::For { name, items, body }
    }

    #[rule(#[spaced] Expr = Value ("|" Filter)*)]
    fn pipeline<'a>(value: Value<'a>, filters: Vec<Filter<'a>>) -> Expr<'a> {
        Expr { value, filters }
    }

    #[rule(Filter = Name ("(" Expr ** "," ")")?)]
    fn filter<'a>(name: &'a str, arguments: Option<Vec<Expr<'a>>>) -> Filter<'a> {
        Filter { name, arguments: arguments.unwrap_or_default() }
    }

    #[rule(Value = Name ++ ".")]
    fn path(names: Vec<&str>) -> Value<'_> {
        Value::Path(names)
    }

    #[rule(Value = Number)]
    fn number<'a>(number: u64) -> Value<'a> {
        Value::Number(number)
    }

    #[try_rule(#[label("a number")] Number = <['0'..='9']+>)]
    fn digits(digits: &str) -> Result<u64, std::num::ParseIntError> {
        digits.parse()
    }

    #[rule(Value = String)]
    fn string(pieces: Vec<Piece<'_>>) -> Value<'_> {
        Value::String(pieces)
    }

    #[rule(Piece = Plain)]
    fn plain(text: &str) -> Piece<'_> {
        Piece::Plain(text)
    }

    #[rule(Piece = '\\' ['"' | '\\' | '$' | 'n'])]
    fn escaped<'a>(letter: char) -> Piece<'a> {
        Piece::Escaped(if letter == 'n' { '\n' } else { letter })
    }

    #[rule(Piece = "${" Expr "}")]
    fn inserted(expr: Expr<'_>) -> Piece<'_> {
        Piece::Inserted(expr)
    }
}
