//! Tables that were edited or damaged.

use rcfg_core::load::{Error, Parser, Start, Tree};

use crate::{EXPRESSION, Folder};

/// It has guards, a layout parser, longer and noncanonical lookahead, an inlined rule and an empty one.
const VARIED: &str = r#"grammar G;
    layout = " " | Note;
    Note = "{" (Note | "n")* "}";
    pub S = "[" Xs ","? "]" | A "a" | B "b" | "if" Name Tail;
    Xs = "1" | "1" "," Xs;
    A = C A | C; B = D B | D; C = "(" ")"; D = "(" ")";
    #[inline] Tail = Empty ";" | "." S;
    Empty = ();
    #[word] Name = <['i' | 'f']+>;"#;

const TEXTS: [&str; 7] = ["[1, 1,]", "()(){n{}}()b", "if fi.if i;", "[1,,", "()()", "if if;", "{{n}"];

fn edited(from: &str, to: &str) -> Folder {
    let tables = Parser::from_grammar(EXPRESSION).unwrap().to_tables();
    assert!(tables.contains(from), "{tables}");
    Folder::with(&[("t", &tables.replacen(from, to, 1))])
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    let cases = [
        ("rcfg-tables 1", "rcfg-tables 2", "rcfg-tables", "version 2"),
        ("shift 1 to 4", "shift 1 to 99", "shift 1 ", "there is no state 99"),
        ("shift 1 to 4", "shift 1 too 4", "shift 1 ", "expected `to`, found `too`"),
        ("\nstate 3 ", "\n# state 3 ", "state 4 ", "expected state 3, found `4`"),
        ("letter 1 40", "letter 1 39-40", "letter 1 ", "the character 39 has two letters"),
        ("column 1 t3", "column 1 t0", "column 1 ", "`t0` has a column already"),
        ("rule 5 from 0", "rule 5 from 7", "state 4 ", "an item that the state does not have"),
        ("\nend\n", "\n", "state 12 ", "cut short"),
        ("reduce 1 to n2", "reduce 1 to n3", "state 3 ", "keeps reducing"),
    ];
    for (from, to, culprit, message) in cases {
        let folder = edited(from, to);
        let line = 1 + folder.read("t").lines().position(|line| line.starts_with(culprit)).unwrap();
        let outcome = folder.feed("parse --tables t -", "a+a");
        assert!((outcome.out.clone() + &outcome.err).contains(&format!("t:{line}: ")), "{outcome:?}");
        outcome.fails(1, message);
    }
}

#[test]
fn a_sound_edit_changes_the_language() {
    let folder = edited("letter 0 0-39 44-96 98-1114111", "letter 0 0-39 44-96 99-1114111");
    folder.write("t", folder.read("t").replace("letter 5 97", "letter 5 97-98 # b too"));
    folder.feed("parse --tables t -", "a+b").ok();
}

#[test]
fn a_loop_that_only_another_token_meets_ends_too() {
    let tables = Parser::from_grammar(EXPRESSION).unwrap().to_tables().replace("reduce 1 to n2", "reduce 1 to n3");
    let parser = Parser::from_tables(&tables).unwrap();
    assert!(matches!(parser.parse("a?"), Err(Error::Tables(error)) if error.message().contains("do not end")));
}

#[test]
fn endless_empty_reductions_are_stopped() {
    let tables = Parser::from_grammar("grammar G; pub S = (E 'a')*; E = ();").unwrap().to_tables();
    let looping = tables.lines().map(|line| match line.split(' ').take(2).collect::<Vec<_>>()[..] {
        ["shift", number] => format!("shift {number} to 1 new\n"),
        ["state", "1"] => {
            tables.lines().find(|line| line.starts_with("state 0")).unwrap().replace("state 0", "state 1") + "\n"
        }
        _ => format!("{line}\n"),
    });
    let parser = Parser::from_tables(&looping.collect::<String>()).unwrap();
    assert!(matches!(parser.parse("a"), Err(Error::Tables(error)) if error.message().contains("keeps reducing")));
}

#[test]
fn no_edit_gives_a_panic_or_an_endless_loop() {
    let tables = Parser::from_grammar(VARIED).unwrap().to_tables();
    assert!(
        ["\nguard 0", "\nopener ", "=p", " ahead", " open ", " empty"].iter().all(|part| tables.contains(part)),
        "{tables}"
    );
    let parser = Parser::from_tables(&tables).unwrap();
    assert_eq!(TEXTS.map(|text| parser.parse(text).is_ok()), [true, true, true, false, false, false, false]);
    try_edits(&tables, |start, text| start.parse(text));
}

#[test]
fn no_edit_gives_a_prefix_a_panic_or_an_endless_loop() {
    let grammar = VARIED.replace("pub S =", r#"#[prefix] pub S = ":" @block("1") |"#);
    let grammar = format!("#[rcfg(max_fork_work = 4)] {}", grammar.replace(r#"" " | Note"#, r#"[' ' | '\n'] | Note"#));
    let tables = Parser::from_grammar(&grammar).unwrap().to_tables();
    assert!(["=p", "\nfork ", " opens-block"].iter().all(|part| tables.contains(part)), "{tables}");
    try_edits(&tables, |start, text| {
        _ = start.parse_prefix(":\n 1\n 1\n?");
        let (tree, end) = start.trace_prefix(text, |step| _ = step.stack().count())?;
        assert!(text.is_char_boundary(end));
        Ok(tree)
    });
}

/// `RCFG_EDITS` sets how many are tried.
fn try_edits(tables: &str, parse: impl for<'p> Fn(Start<'p>, &str) -> Result<Tree<'p>, Error>) {
    let lines: Vec<Vec<&str>> = tables.lines().map(|line| line.split(' ').collect()).collect();
    let (edits, mut loaded) = (std::env::var("RCFG_EDITS").map_or(600, |count| count.parse().unwrap()), 0);
    for seed in 0..edits {
        let (mut rng, mut changed) = (fastrand::Rng::with_seed(seed), lines.clone());
        for _ in 0..1 + rng.usize(..2) {
            // A word from a line of the same kind is the likeliest to get past the reader.
            let line = rng.usize(..lines.len());
            let alike: Vec<&Vec<&str>> = lines.iter().filter(|other| other[0] == lines[line][0]).collect();
            let (other, at) =
                (alike[rng.usize(..alike.len())], rng.usize(..changed[line].len()).max(2).min(changed[line].len() - 1));
            match rng.usize(..8) {
                0 if at > 0 => _ = changed[line].remove(at),
                1 => changed[line].insert(at, other[rng.usize(..other.len())]),
                2..=4 => changed[line] = [&changed[line][..at], &other[at.min(other.len())..]].concat(),
                _ => changed[line][at] = other[at.min(other.len() - 1)],
            }
            changed[line].extend((at == 0).then_some(""));
        }
        match Parser::from_tables(&changed.iter().map(|words| words.join(" ") + "\n").collect::<String>()) {
            Err(error) => assert!(error.line().is_some_and(|line| (1..=lines.len()).contains(&line)), "{error}"),
            Ok(parser) => {
                loaded += 1;
                let trees = TEXTS.iter().filter_map(|text| Some((text, parse(parser.starts().next()?, text).ok()?)));
                trees.for_each(|(text, tree)| {
                    assert!(tree.walk().all(|(_, node)| text.get(node.span().range()).is_some()))
                });
            }
        }
    }
    assert!(loaded > edits / 4, "only {loaded} edits got past the reader");
}
