//! A calculator that asks for another line while an entry is unfinished, and completes words on Tab.

use std::collections::BTreeMap;

use rcfg::Expected;
use rustyline::error::ReadlineError;
use rustyline::{CompletionType, Config, Context, Editor};

type Variables = BTreeMap<String, f64>;

rcfg::rcfg! {
    // An entry is parsed again with each line, so the actions change nothing.
    grammar Calc(variables: &Variables);

    layout = [' ' | '\t' | '\r' | '\n'] | "/*" until("*/");

    #[complete]
    pub Entry: Option<(Option<&str>, f64)> = (("let" Name "=")? Expr)?;

    Expr: f64 = {
        #[left(1)]  Expr "+" Expr => |l, r| l + r,
        #[left(1)]  Expr "-" Expr => |l, r| l - r,
        #[left(2)]  Expr "*" Expr => |l, r| l * r,
        #[left(2)]  Expr "/" Expr => |l, r| l / r,
        #[right(3)] "-" Expr      => |e| -e,
        "round" "(" Expr ")"      => f64::round,
        "sqrt" "(" Expr ")"       => f64::sqrt,
        "(" Expr ")",
        Number                    =>? str::parse,
        Variable                  =>? |name| variables.get(name).copied().ok_or_else(|| format!("`{name}` has no value")),
    };

    // Two rules for one token, so that completion tells the use of a name from its declaration.
    #[word] Name = <[XID_Start] [XID_Continue]*>;
    Variable = Name;
    Number = <['0'..='9']+ ("." ['0'..='9']+)?>;
}

#[derive(Default)]
struct Session {
    variables: Variables,
    /// The lines of the entry so far.
    entry: String,
}

impl Session {
    fn take_line(&mut self, line: &str) {
        self.entry += line;
        match Calc::parse_entry(&self.entry, &self.variables) {
            Err(error) if error.is_incomplete() => return self.entry.push('\n'),
            Err(error) => eprintln!("{error}"),
            Ok(None) => {}
            Ok(Some((None, value))) => println!("{value}"),
            Ok(Some((Some(name), value))) => {
                println!("{name} = {value}");
                self.variables.insert(name.to_owned(), value);
            }
        }
        self.entry.clear();
    }
}

impl rustyline::completion::Completer for Session {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        let text = self.entry.clone() + &line[..cursor];
        let suggestions = Calc::complete_entry(&text, text.len());
        // A word that has been begun comes first, and rustyline replaces one stretch for all candidates.
        let begun = suggestions.first().map_or("", |first| &text[first.span.range()]);
        let mut words = Vec::new();
        for suggestion in suggestions.into_iter().filter(|it| it.span.len() == begun.len()) {
            match suggestion.expected {
                Expected::Literal { text, .. } => words.push(text),
                Expected::Token(rule) if rule == "Variable" => {
                    words.extend(self.variables.keys().filter(|name| name.starts_with(begun)).cloned());
                }
                _ => {}
            }
        }
        Ok((cursor.saturating_sub(begun.len()), words))
    }
}

impl rustyline::hint::Hinter for Session {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Session {}
impl rustyline::validate::Validator for Session {}
impl rustyline::Helper for Session {}

fn main() -> rustyline::Result<()> {
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut editor = Editor::<Session, rustyline::history::DefaultHistory>::with_config(config)?;
    editor.set_helper(Some(Session::default()));
    let mut prompt = ">> ";
    loop {
        let line = editor.readline(prompt);
        let session = editor.helper_mut().expect("it was set above");
        match line {
            Ok(line) => session.take_line(&line),
            Err(ReadlineError::Interrupted) => session.entry.clear(),
            Err(ReadlineError::Eof) => {
                if let Err(error) = Calc::parse_entry(session.entry.trim_end(), &session.variables) {
                    eprintln!("{error}");
                }
                return Ok(());
            }
            Err(error) => return Err(error),
        }
        prompt = if session.entry.is_empty() { ">> " } else { ".. " };
    }
}
