//! Java files with one token dropped, added or changed: how many errors each parser reports, and what is left of the class.

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::{Java, JavaKind, valid_tree};
use crate::system::Result;
use crate::{Settings, heap, jdk, table};

const FILES: usize = 1000;
const STRIDE: usize = 3;
/// In a smaller file the search for a repair takes more memory than the tree.
const LARGE: usize = 100_000;

/// A member of a class.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    kind: u16,
    span: (usize, usize),
    body: (usize, usize),
}

struct Outline {
    errors: usize,
    members: Vec<Member>,
    time: Duration,
}

fn by_rcfg(text: &str) -> Outline {
    use JavaKind::{ClassBody, EnumBody, InterfaceBody, RecordBody};

    let start = Instant::now();
    let (tree, time) = (Java::parse_compilation_unit_tree(text), start.elapsed());
    let bodies = [ClassBody, InterfaceBody, EnumBody, RecordBody];
    let ends = |node: rcfg::Node<'_, '_, JavaKind>| (node.span().start, node.span().end);
    let members = tree.root().descendants().filter(|node| bodies.contains(&node.kind())).flat_map(|body| {
        let members = body.children().filter(|node| !node.is_leaf());
        members.map(move |node| Member { kind: node.kind() as u16, span: ends(node), body: ends(body) })
    });
    Outline { errors: tree.errors().len(), members: members.collect(), time }
}

/// An error is an outermost error node, or a missing one outside those.
fn by_tree_sitter(text: &str) -> Outline {
    let (mut parse, start) = (jdk::tree_sitter(), Instant::now());
    let (tree, time) = (parse(text).expect("nothing cancels it"), start.elapsed());
    let (mut outline, mut pending) =
        (Outline { errors: 0, members: Vec::new(), time }, vec![(tree.root_node(), false)]);
    let ends = |node: tree_sitter::Node<'_>| (node.start_byte(), node.end_byte());
    while let Some((node, is_in_error)) = pending.pop() {
        outline.errors += usize::from(!is_in_error && (node.is_error() || node.is_missing()));
        let is_body = ["class_body", "interface_body", "enum_body_declarations"].contains(&node.kind());
        for child in node.children(&mut node.walk()) {
            if is_body && child.is_named() && !child.is_extra() {
                outline.members.push(Member { kind: child.kind_id(), span: ends(child), body: ends(node) });
            }
            pending.push((child, is_in_error || node.is_error()));
        }
    }
    outline
}

/// A text that is no longer valid, and the stretch of the original that was changed.
struct Damage {
    text: String,
    span: Range<usize>,
}

/// The new token is another of the same file.
fn damage(text: &str, random: &mut fastrand::Rng) -> Option<Damage> {
    let tree = valid_tree(text)?;
    let tokens = Vec::from_iter(tree.root().leaves().filter(|leaf| !leaf.is_layout()));
    let attempt = |_| {
        let (old, new) = (random.choice(&tokens)?.span(), random.choice(&tokens)?.text());
        let (span, new) =
            [(old.range(), ""), (old.start..old.start, new), (old.range(), new)][random.usize(..3)].clone();
        let text = format!("{} {new} {}", &text[..span.start], &text[span.end..]);
        valid_tree(&text).is_none().then_some(Damage { text, span })
    };
    (0..16).find_map(attempt)
}

#[derive(Default)]
struct Score {
    /// The files with no error, with one, and with more.
    files: [usize; 3],
    members: usize,
    kept: usize,
    times: Vec<Duration>,
}

impl Score {
    fn add(&mut self, parse: fn(&str) -> Outline, intact: &str, Damage { text, span }: &Damage) {
        let (before, after) = (parse(intact).members, parse(text));
        self.files[after.errors.min(2)] += 1;
        self.times.push(after.time);
        // The class is the innermost that holds the damage, or else the first.
        let bodies = before.iter().map(|member| member.body);
        let around = bodies.clone().filter(|body| body.0 <= span.start && span.end <= body.1).max().or(bodies.min());
        let others =
            before.iter().filter(|it| Some(it.body) == around && (it.span.1 < span.start || span.end < it.span.0));
        let found = BTreeSet::from_iter(after.members.iter().map(|member| (member.kind, member.span)));
        let moved = |offset: usize| if offset > span.end { offset + text.len() - intact.len() } else { offset };
        for Member { kind, span: (start, end), .. } in others {
            self.members += 1;
            self.kept += usize::from(found.contains(&(*kind, (moved(*start), moved(*end)))));
        }
    }

    fn row(mut self, name: &str) -> Vec<String> {
        self.times.sort_unstable();
        let share = |part: usize, whole: usize| format!("{:.1}%", 100.0 * part as f64 / whole as f64);
        let time = |index: usize| format!("{:.1}", self.times[index].as_secs_f64() * 1e3);
        let ([none, one, more], len) = (self.files.map(|files| share(files, self.times.len())), self.times.len());
        vec![name.to_owned(), one, more, none, share(self.kept, self.members), time(len / 2), time(len - 1)]
    }
}

pub fn measure(_: &Settings) -> Result {
    let (texts, mut random) = (jdk::texts(&jdk::sources()?, STRIDE)?, fastrand::Rng::with_seed(1));
    let (mut ours, mut theirs, mut peak, mut bytes) = (Score::default(), Score::default(), 0, 0);
    let mut small_peak = 0;
    for (intact, damage) in texts.iter().filter_map(|text| Some((text, damage(text, &mut random)?))).take(FILES) {
        ours.add(by_rcfg, intact, &damage);
        theirs.add(by_tree_sitter, intact, &damage);
        let (_, usage) = heap::count(|| Java::parse_compilation_unit_tree(&damage.text));
        if damage.text.len() > LARGE {
            (peak, bytes) = (peak + usage.peak, bytes + damage.text.len());
        } else {
            small_peak = usage.peak.max(small_peak);
        }
    }
    let title = format!("Java with one token dropped, added or changed: {} files", ours.times.len());
    let columns = ["Parser", "One error", "More", "None", "Other members kept", "Median ms", "Longest ms"];
    table::print(&title, &columns, &[ours.row("rcfg"), theirs.row("tree-sitter-java")]);
    let (ratio, megabytes) = (peak as f64 / bytes as f64, small_peak as f64 / 1e6);
    println!(
        "\nAt its peak rcfg holds {ratio:.1} bytes for each byte of a file over 100 kB, and at most {megabytes:.1} MB for a smaller one."
    );
    Ok(())
}
