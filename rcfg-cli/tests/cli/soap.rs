//! SOAP's format, its listing and its tables.

use serde_json::{Value, json};

use crate::{EXPRESSION, Folder, WORDS, assert_has};

const SAMPLE: &str = "words.soap --method nslr --no-fuse";

fn sample() -> Folder {
    Folder::with(&[("words.soap", WORDS)])
}

#[test]
fn the_sample_has_the_figures_of_the_thesis() {
    let summary = sample().run(&format!("check {SAMPLE} --format json")).json();
    assert_eq!(
        [&summary["class"], &summary["states"], &summary["noncanonical_states"]],
        [&json!("NSLR(1)"), &json!(29), &json!(4)]
    );
    let listing = sample().run(&format!("states {SAMPLE} --format json")).json();
    let statistics = &listing["statistics"];
    assert_eq!([&statistics["states"], &statistics["inconsistencies"]], [29, 4]);
    let keys = ["columns", "actions", "shifts", "nonterminal_reductions", "terminal_reductions"];
    let sizes: Vec<_> =
        (0..3).map(|stage| keys.map(|key| statistics["tables"][stage][key].as_u64().unwrap())).collect();
    assert_eq!(sizes, [[19, 216, 44, 16, 156], [19, 179, 42, 14, 123], [17, 177, 40, 14, 123]]);
    let items = ["kernel_items", "closure_items", "expanded_items"]
        .map(|key| format!("{:.6}", statistics[key]["average"].as_f64().unwrap()));
    assert_eq!(items, ["1.344828", "2.931034", "3.068966"]);
    let resolved = |how: &str| -> Vec<&Value> {
        let states = listing["states"].as_array().unwrap().iter();
        states.filter(|state| state["conflicts"][0]["resolution"] == how).map(|state| &state["number"]).collect()
    };
    assert_eq!(resolved("expansion"), [9, 10, 21, 22]);
    assert_eq!(resolved("exclusion"), [27, 28]);
}

#[test]
fn the_listing_has_every_part() {
    let parts = [
        "12 ID # kw1\n",
        r#"9 letter = "c"  @ save_char"#,
        r#"K-- (0,3) S' = <BOF> S "\n" . <EOF> --> state 26"#,
        "-C- (15,0) id = . id letter --> state 12",
        r#"--N (7,0) letter = . "a" --> state 21"#,
        r#"++++ Conflict in state 9 on "a", resolved by state expansion"#,
        r#"K-- (10,1) letter = "d" . {letter, "a", "b", "c", "d"}"#,
        "13: TOKEN, ID, white, kw1, kw2, op1, letter, id\n",
        "17: 3 4 5 6\n",
        "4 SLR inconsistencies",
    ];
    assert_has(&sample().run(&format!("states {SAMPLE}")).ok(), &parts);
    assert!(!sample().run(&format!("states {SAMPLE} --kernel")).ok().contains("-C-"));
    let graph = sample().run(&format!("states {SAMPLE} --format dot")).ok();
    assert_has(&graph, &["digraph \"Words\" {", r#"1 -> 14 [label="\"\\n\""];"#]);
}

#[test]
fn pruning_exclusions_and_restrictions_can_be_left_out() {
    let unpruned = sample().run(&format!("states {SAMPLE} --no-prune --format json")).json();
    // The thesis lists 120 deleted lookaheads beside the 16 that are kept.
    assert_eq!(unpruned["statistics"]["tables"][0]["nonterminal_reductions"], 136);
    for option in ["--ignore-exclusions", "--ignore-restrictions"] {
        sample().run(&format!("states {SAMPLE} {option}")).fails(1, ">>>> Conflict in state");
    }
}

/// Runs a `.tbl` file as appendix F.6 describes it, and returns the actions that it calls for.
fn run_tbl(tbl: &str, input: &str) -> Option<Vec<String>> {
    let lines: Vec<&str> = tbl.lines().collect();
    let numbers = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<isize>>();
    let [symbols, rules, states] = numbers(lines[0])[..] else { panic!() };
    let (symbols, rest) = lines[1..].split_at(symbols as usize);
    let (rules, rest) = rest.split_at(rules as usize);
    let (states, rest) = rest.split_at(states as usize);
    let column = |symbol: isize| rest.get(2).map_or(symbol, |map| numbers(map)[symbol as usize]);
    let names =
        input.chars().map(|one| format!("{:?}", one.to_string()).replace(' ', "\\s")).chain(["<EOF>".to_owned()]);
    let mut ahead: Vec<isize> =
        names.map(|name| symbols.iter().position(|line| line[2..] == name).unwrap() as isize).collect();
    ahead.reverse();
    let (mut stack, mut called) = (vec![0], Vec::new());
    while let Some(&symbol) = ahead.last() {
        let row = numbers(states[*stack.last().unwrap() as usize]);
        let action = row[1..].chunks(2).find(|pair| pair[0] == column(symbol))?[1];
        if action > 0 {
            ahead.pop();
            stack.push(action);
        } else {
            let rule = numbers(rules[-action as usize]);
            stack.truncate(stack.len() - rule[1] as usize);
            ahead.push(rule[0]);
            called.push(rest[0].split(' ').nth(1 + numbers(rest[1])[-action as usize] as usize).unwrap().to_owned());
        }
    }
    Some(called.into_iter().filter(|action| action.starts_with("count")).collect())
}

#[test]
fn a_tbl_file_parses_with_every_compression() {
    let folder = sample();
    for (compression, actions) in [("none", 216), ("rows", 179), ("columns", 216), ("both", 177)] {
        let said = folder.run(&format!("tables {SAMPLE} --format soap --compress {compression} -o words.tbl")).ok();
        assert_has(&said, &[&format!("{actions} actions")]);
        let tbl = folder.read("words.tbl");
        assert_eq!(run_tbl(&tbl, "bad bada+cab\n").unwrap(), ["count_kw", "count_id", "count_op", "count_kw"]);
        assert_eq!(run_tbl(&tbl, "bad  a\n"), None);
    }
    folder.feed("parse --tables words.tbl -", "").fails(1, "SOAP's format");
}

#[test]
fn a_tbl_file_takes_any_grammar_that_fits() {
    let folder = Folder::with(&[("g.rcfg", EXPRESSION), ("star.rcfg", "grammar G; pub S = 'a'* 'b';")]);
    let tbl = folder.run("tables g.rcfg --format soap").ok();
    assert!(run_tbl(&tbl, "(a+a)*a").is_some() && run_tbl(&tbl, "a+*a").is_none());
    folder.run("tables star.rcfg --format soap").fails(1, "is not a fixed string of symbols");
}

#[test]
fn the_sample_parses_and_imports() {
    let folder = sample();
    folder.run("import words.soap -o words.rcfg").ok();
    assert_has(&folder.read("words.rcfg"), &["ID white, // @ count_id", "ID # kw1 | kw2;", "white = () | \" \";"]);
    for grammar in [SAMPLE, "words.soap", "words.rcfg"] {
        let tree = folder.feed(&format!("parse {grammar} - --tree"), "bada bad\n").ok();
        assert_has(&tree, &["ID#0 0..4", "TOKEN#1 5..8"]);
        folder.feed(&format!("parse {grammar} -"), "a  b\n").fails(1, "<stdin>:1:3: ");
    }
    assert_eq!(folder.feed(&format!("parse {SAMPLE} - --right-parse"), "cab\n").ok(), "17 19 5 1 0\n<stdin>: ok\n");
}

#[test]
fn markers_may_stand_in_rules_of_their_own_and_terminals_need_no_quotes() {
    let grammar = "soap 1.1 ! old\nS' = bof S eof\nbof = <BOF> \"!\"\neof = <EOF>\nS = a \\= | NUMBER\n";
    let folder = Folder::with(&[("g.soap", grammar)]);
    let outcome = folder.feed("parse g.soap -", "!a=");
    assert_has(&outcome.err, &["no spelling", "NUMBER"]);
    outcome.ok();
    assert_has(&folder.run("states g.soap").ok(), &["T  NUMBER\n"]);
}

#[test]
fn faults_name_their_place() {
    let cases = [
        ("S = \"a\"\n", "g.soap:1:1", "begins with the line `SOAP 1`"),
        ("SOAP 2\n", "g.soap:1:6", "known versions"),
        ("SOAP 1\nS = \"a\n", "g.soap:2:5", "not closed"),
        ("SOAP 1\nS = \"\\q\"\n", "g.soap:2:6", "the escapes are"),
        ("SOAP 1\nS = a\n| b\n", "g.soap:3:1", "begins with a blank"),
        ("SOAP 1\nS = a @ two words\n", "g.soap:2:7", "expected `@ action`"),
        ("SOAP 1\nS = a <EOF> b\n", "g.soap:2:7", "`<EOF>` end it"),
        ("SOAP 1\nS = A\nA = a\nA = b\n", "g.soap:4:1", "a production already"),
        ("SOAP 1\nS = A\nA = a\nA -/- Typo\n", "g.soap:4:7", "in no production"),
        ("SOAP 1\nS = A\nA = A a\n", "g.soap:3:1", "matches no text"),
    ];
    for (grammar, place, message) in cases {
        let outcome = Folder::with(&[("g.soap", grammar)]).run("check g.soap");
        assert_has(&outcome.err, &[place]);
        outcome.fails(1, message);
    }
}
