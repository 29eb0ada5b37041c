//! `rcfg diagram`.

use std::fmt::Write;

use railroad::svg::encode_minimal;
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};
use rcfg_core::grammar::{
    Alternative, Associativity, Count, Expr, Extent, Grammar, Inlining, Kind, Polarity, Role, Rule, RuleId, Spacing,
};
use rcfg_core::support::{IdSet, IdVec};

use crate::output::{CommandError, Output, Status, counted};
use crate::{options, source};

/// A sequence that is wider than this many pixels goes on in the next line.
const WIDTH: i64 = 860;

type DiagramPart = Box<dyn Node>;

/// The way in which a stretch of track is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum DiagramFlow {
    Rightward,
    /// The way back of a loop.
    Leftward,
}

struct Page<'g> {
    grammar: &'g Grammar,
    users: IdVec<RuleId, IdSet<RuleId>>,
}

pub fn run(options: &options::Diagram, out: &mut Output) -> Result<Status, CommandError> {
    let source = source::compile(&options.target.path, &options.target.selection)?;
    // A picture helps most while a grammar still has conflicts.
    let grammar = source.compiled.is_well_formed.then_some(&source.compiled.grammar).ok_or(CommandError::TOLD)?;
    let mut users = grammar.rules.map(|_| IdSet::default());
    for (id, rule) in grammar.rules.iter() {
        rule.walk(&mut |expr| expr.rule().into_iter().for_each(|used| _ = users[used].insert(id)));
    }
    options.destination.write(&Page { grammar, users }.html(), &options.target.path, out)?;
    source.parser().map(|_| Status::Fine)
}

impl Page<'_> {
    fn html(&self) -> String {
        let (grammar, name) = (self.grammar, encode_minimal(&self.grammar.name));
        let mut html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{name}</title>\n<style>\n{}</style>\n<h1>{name}</h1>\n<nav>{}</nav>\n",
            include_str!("diagram.css"),
            self.links(grammar.rules.ids()),
        );
        for (anchor, title, pieces) in self.layouts().filter(|layout| !layout.2.is_empty()) {
            let pieces = Choice::new(pieces.iter().map(|piece| self.part(piece, DiagramFlow::Rightward)).collect());
            _ = writeln!(
                html,
                "<section id=\"{anchor}\">\n<h2>{title}</h2>\n<p>Any number of these may stand between tokens.</p>"
            );
            html += &(svg(Box::new(pieces)) + "</section>\n");
        }
        grammar.rules.iter().for_each(|(id, rule)| self.rule(id, rule, &mut html));
        let of_literals = grammar.restrictions.iter().map(|restriction| {
            let literals: Vec<Expr> = restriction.left.iter().filter(|left| left.rule().is_none()).cloned().collect();
            (self.elements(&literals), self.elements(&restriction.right))
        });
        let lines: String = of_literals
            .filter(|(left, _)| !left.is_empty())
            .map(|(left, right)| format!("<dt>{left}</dt><dd>may not be followed by {right}</dd>\n"))
            .collect();
        if !lines.is_empty() {
            _ = writeln!(
                html,
                "<section id=\"literals\">\n<h2>Restrictions on literals</h2>\n<dl class=\"wide\">\n{lines}</dl>\n</section>"
            );
        }
        html + "</html>\n"
    }

    /// The anchor, title and pieces of each layout.
    fn layouts(&self) -> impl Iterator<Item = (String, String, &[Expr])> {
        let named = self.grammar.named_layouts.iter().zip(1..).map(|(named, number)| {
            (format!("layout-{number}"), format!("layout {}", encode_minimal(&named.name)), named.pieces.as_slice())
        });
        [("layout".to_owned(), "layout".to_owned(), self.grammar.layout.as_slice())].into_iter().chain(named)
    }

    fn rule(&self, id: RuleId, rule: &Rule, html: &mut String) {
        let tags: String = tags(rule).iter().map(|tag| format!(" <small>{}</small>", encode_minimal(tag))).collect();
        _ = writeln!(html, "<section id=\"{}\">\n<h2>{}{tags}</h2>", self.anchor(id), encode_minimal(&rule.name));
        for paragraph in rule.attributes.doc.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
            _ = writeln!(html, "<p>{}</p>", with_code(paragraph.trim()));
        }
        *html += &svg(Box::new(Choice::new(rule.alternatives.iter().map(|one| self.alternative(one)).collect())));
        let excluded: Vec<Expr> = self.grammar.excluded_from(id).cloned().collect();
        let restrictions =
            self.grammar.restrictions.iter().filter(|one| one.left.iter().any(|left| left.rule() == Some(id)));
        let forbidden: Vec<Expr> = restrictions.flat_map(|restriction| &restriction.right).cloned().collect();
        let mut users = self.links(self.users[id].iter());
        for (anchor, title, pieces) in self.layouts() {
            if pieces.iter().any(|piece| piece.any(&|expr| expr.rule() == Some(id))) {
                _ = write!(users, " <a href=\"#{anchor}\">{title}</a>");
            }
        }
        let facts = [
            ("Excludes", self.elements(&excluded)),
            ("Not followed by", self.elements(&forbidden)),
            ("Used by", users),
        ];
        let facts = facts
            .iter()
            .filter(|fact| !fact.1.is_empty())
            .map(|(term, list)| format!("<dt>{term}</dt><dd>{list}</dd>\n"));
        _ = writeln!(html, "<dl>\n{}</dl>\n</section>", facts.collect::<String>());
    }

    /// Distinct for distinct names, and safe in an attribute and in a URL.
    fn anchor(&self, rule: RuleId) -> String {
        let part = |one: char| {
            if one.is_ascii_alphanumeric() || one == '_' { one.to_string() } else { format!("-{:x}-", u32::from(one)) }
        };
        format!("rule-{}", self.grammar.rules[rule].name.chars().map(part).collect::<String>())
    }

    fn links(&self, rules: impl Iterator<Item = RuleId>) -> String {
        let link =
            |rule| format!("<a href=\"#{}\">{}</a>", self.anchor(rule), encode_minimal(&self.grammar.rules[rule].name));
        rules.map(link).collect::<Vec<_>>().join(" ")
    }

    fn elements(&self, elements: &[Expr]) -> String {
        let element = |expr: &Expr| match expr.rule() {
            Some(rule) => self.links([rule].into_iter()),
            None => format!("<code>{}</code>", encode_minimal(&self.grammar.show(expr))),
        };
        elements.iter().map(element).collect::<Vec<_>>().join(" ")
    }

    fn alternative(&self, alternative: &Alternative) -> DiagramPart {
        let mark = alternative.precedence.map(|precedence| {
            let side = match precedence.associativity {
                Associativity::Left => "left",
                Associativity::Right => "right",
                Associativity::None => "nonassoc",
            };
            comment(format!("{side} {}", precedence.level))
        });
        self.line(alternative.body.parts(), Vec::from_iter(mark), DiagramFlow::Rightward)
    }

    fn line(&self, parts: &[Expr], mut line: Vec<DiagramPart>, flow: DiagramFlow) -> DiagramPart {
        let mut parts: Vec<DiagramPart> =
            parts.iter().filter(|part| !matches!(part.kind, Kind::Span)).map(|part| self.part(part, flow)).collect();
        if flow == DiagramFlow::Leftward {
            parts.reverse();
        }
        let mut lines: Vec<DiagramPart> = Vec::new();
        for part in parts {
            if !line.is_empty() && line.iter().chain([&part]).map(|part| part.width() + 10).sum::<i64>() > WIDTH {
                lines.push(Box::new(Sequence::new(std::mem::take(&mut line))));
            }
            line.push(part);
        }
        let last: DiagramPart = if line.is_empty() { Box::new(Empty) } else { Box::new(Sequence::new(line)) };
        if lines.is_empty() { last } else { Box::new(Stack::new(lines.into_iter().chain([last]).collect())) }
    }

    fn part(&self, expr: &Expr, flow: DiagramFlow) -> DiagramPart {
        match &expr.kind {
            Kind::Rule(rule) => Box::new(Link::new(
                NonTerminal::new(self.grammar.rules[*rule].name.clone()),
                format!("#{}", self.anchor(*rule)),
            )),
            Kind::Regular(inner, None) => {
                Box::new(LabeledBox::new(self.part(inner, flow), comment("token".to_owned())))
            }
            Kind::Sequence(_) | Kind::Span => self.line(expr.parts(), Vec::new(), flow),
            Kind::Choice(parts) => Box::new(Choice::new(parts.iter().map(|part| self.part(part, flow)).collect())),
            Kind::Optional(inner) => Box::new(Optional::new(self.part(inner, flow))),
            Kind::Repeat { body, count, separator } => {
                let back = match (separator, *count) {
                    (Some(separator), _) if flow == DiagramFlow::Rightward => {
                        self.part(separator, DiagramFlow::Leftward)
                    }
                    (Some(separator), _) => self.part(separator, DiagramFlow::Rightward),
                    (None, Count { min: 0 | 1, max: None }) => Box::new(Empty),
                    (None, Count { min, max: None }) => comment(format!("{min} times or more")),
                    (None, Count { min, max: Some(max) }) if min == max => comment(counted(min as usize, "time")),
                    (None, Count { min, max: Some(max) }) => comment(format!("{min} to {max} times")),
                };
                let repeated = Repeat::new(self.part(body, flow), back);
                if count.min == 0 { Box::new(Optional::new(repeated)) } else { Box::new(repeated) }
            }
            Kind::Recover => comment("recover".to_owned()),
            Kind::Look(polarity, target) => {
                let label = if *polarity == Polarity::Present { "only before" } else { "not before" };
                comment(format!("{label} {}", self.grammar.show(target)))
            }
            Kind::End => comment("end of input".to_owned()),
            Kind::Newline => comment("after a line break".to_owned()),
            Kind::Aligned => comment("aligned".to_owned()),
            Kind::Block(line) => {
                let lines = Repeat::new(self.part(line, flow), comment("aligned".to_owned()));
                Box::new(LabeledBox::new(lines, comment("indented block".to_owned())))
            }
            Kind::Literal(_) | Kind::Class(..) | Kind::Regular(..) | Kind::Until(_) => {
                Box::new(Terminal::new(self.grammar.show(expr)))
            }
        }
    }
}

fn comment(text: String) -> DiagramPart {
    Box::new(Comment::new(text))
}

fn svg(part: DiagramPart) -> String {
    let mut diagram =
        Diagram::new(Sequence::<DiagramPart>::new(vec![Box::new(SimpleStart), part, Box::new(SimpleEnd)]));
    let width = diagram.width();
    diagram.attr("width".to_owned()).or_insert(width.to_string());
    // Blanks in a literal must show, so a line end after a tag would too.
    format!("<figure>{}</figure>\n", diagram.to_string().replace(">\n", ">"))
}

fn tags(rule: &Rule) -> Vec<String> {
    let attributes = &rule.attributes;
    let marks = [
        (rule.role == Role::Start, "pub"),
        (attributes.spacing == Spacing::Tight, "tight"),
        (attributes.spacing == Spacing::Spaced, "spaced"),
        (attributes.extent == Extent::Longest, "longest"),
        (matches!(attributes.extent, Extent::Word { .. }), "word"),
        (attributes.scan.is_some(), "scan"),
        (attributes.when.is_some(), "when"),
        (attributes.on_skip.is_some(), "on_skip"),
        (attributes.inlining == Inlining::Always, "inline"),
    ];
    let layout = attributes.layout.as_ref().map(|(name, _)| format!("layout {name}"));
    marks
        .iter()
        .filter(|mark| mark.0)
        .map(|mark| mark.1.to_owned())
        .chain(attributes.services.iter().map(|(service, _)| service.name().to_owned()))
        .chain(layout)
        .chain(attributes.label.clone())
        .collect()
}

/// Of a doc comment's Markdown, only code in backticks is shown as such.
fn with_code(text: &str) -> String {
    let parts = text.split('`').map(encode_minimal).enumerate();
    if text.matches('`').count() % 2 == 1 {
        return encode_minimal(text).into_owned();
    }
    parts
        .map(
            |(index, part)| {
                if index % 2 == 1 && !part.is_empty() { format!("<code>{part}</code>") } else { part.into_owned() }
            },
        )
        .collect()
}
