//! Tables need not be trusted, so loading them takes work in proportion to the file, or ends in an error.

#[path = "../support/allocation.rs"]
mod allocation;

use allocation::allocated_by;
use rcfg_core::load::Parser;

/// The lines `line(0)` to `line(n - 1)`, or the words of one.
fn each(n: usize, line: impl Fn(usize) -> String) -> String {
    (0..n).map(line).collect()
}

/// Tables with `tokens` lexemes after the special ones, a column for each, and a scanner that finds none.
fn file(tokens: usize, body: &str) -> String {
    let lexemes = each(tokens + 3, |lexeme| format!("lexeme {lexeme} 'a'\n"));
    let columns = each(tokens, |column| format!("column {column} t{}\n", column + 3));
    format!(
        "rcfg-tables 1\ninput bytes\nmax-depth 9\n{lexemes}{columns}nonterminal 0 'N'\nletter 0 0-255\nset 0\n\
         scan 0 none reach 0\nscan 1 none reach 0\nlayout 0\nexcluded 0\nwords 0\n{body}end\n"
    )
}

/// `n` start states with the first row, and a state after them with none.
fn starts(n: usize) -> String {
    each(n, |state| format!("start {state} 'S'\nstate {state} scans 0 0 rows 0\n"))
        + &format!("state {n} scans 0 0 rows\n")
}

/// Loads small tables and ten times larger ones, parses a text with them, and returns how the larger ones loaded.
fn in_proportion(tables: impl Fn(usize) -> String) -> Result<(), String> {
    Parser::from_tables(&tables(2)).unwrap();
    let [(small, _), (large, outcome)] = [500, 5_000].map(tables).map(|text| {
        let load = || Parser::from_tables(&text).map(|parser| assert!(parser.parse("a").is_err()));
        allocated_by(|| load().map_err(|error| error.to_string()))
    });
    assert!(large < 25 * small, "{small} bytes, then {large}");
    outcome
}

#[test]
fn many_states_share_one_long_shift() {
    for (before, part, after) in [("", " new", ""), (" expects", " 'a'", " new"), (" new", " close", "")] {
        let shift = |n: usize| format!("shift 0 to {n}{before}{}{after}\n", part.repeat(n));
        assert_eq!(in_proportion(|n| file(1, &format!("row 0 0=s0\n{}{}", shift(n), starts(n)))), Ok(()));
    }
}

#[test]
fn many_states_share_one_long_reduction() {
    let reduction = |n| format!("reduce 0 to n0 empty{} node 'N' 0\n", " close".repeat(n));
    assert_eq!(in_proportion(|n| file(1, &format!("row 0 0=r0\n{}{}", reduction(n), starts(n)))), Ok(()));
}

#[test]
fn many_short_shifts_leave_one_state_of_many_items() {
    let tables = |n| {
        let shifts = each(n, |shift| format!("shift {} to 2 from {shift}\n", shift + 1));
        let row = each(n, |column| format!(" {column}=s{}", column + 1));
        let states = "start 0 'S'\nstate 0 scans 0 0 rows 0\nstate 1 scans 0 0 rows 1\nstate 2 scans 0 0 rows\n";
        file(n, &format!("{states}shift 0 to 1{}\n{shifts}row 0 0=s0\nrow 1{row}\n", " new".repeat(n)))
    };
    assert_eq!(in_proportion(tables), Ok(()));
}

#[test]
fn one_state_has_many_items_and_many_peeks() {
    let tables = |n| {
        let peeks = each(n, |peek| format!("state {} scans 0 0 rows\n", peek + 2));
        let row = each(n, |column| format!(" {column}=p{}", column + 2));
        let states = "start 0 'S'\nstate 0 scans 0 0 rows 0\nstate 1 scans 0 0 rows 1\n";
        file(n, &format!("{states}{peeks}shift 0 to 1{}\nrow 0 0=s0\nrow 1{row}\n", " new".repeat(10 * n)))
    };
    assert_eq!(in_proportion(tables), Ok(()));
}

#[test]
fn many_lexemes_open_layout() {
    let openers = |n| each(n, |lexeme| format!("opener {} scan\n", lexeme + 3));
    assert_eq!(in_proportion(|n| file(n, &format!("row 0\n{}{}", starts(1), openers(n)))), Ok(()));
}

#[test]
fn many_tokens_are_expected_by_many_names() {
    let tables = |n: usize| {
        let names = each(n, |name| format!(" 'name {name}'"));
        file(n, &format!("shift 0 to 1 expects{names} new\nrow 0 0-{}=s0\n{}", n - 1, starts(1)))
    };
    assert_eq!(in_proportion(tables), Ok(()));
}

#[test]
fn too_many_cells_for_the_file_are_an_error() {
    let shared_row = |n: usize| file(n, &format!("shift 0 to {n} new\nrow 0 0-{}=s0\n{}", n - 1, starts(n)));
    let wide_rows = |n: usize| {
        let rows = each(n, |row| format!("row {row} 0-{}=s0\n", n - 1));
        file(n, &format!("shift 0 to 1 new\n{rows}{}", starts(1)))
    };
    let wide_scanner = |n: usize| {
        let letters = each(n, |letter| format!("letter {letter} {letter}\n")) + &format!("letter {n} {n}-1114111\n");
        let scans = each(n, |scan| format!("scan {} none reach 0\n", scan + 2));
        let tables = file(0, &format!("{scans}row 0\n{}", starts(1)));
        tables.replace("input bytes", "input text").replace("letter 0 0-255\n", &letters)
    };
    for outcome in [in_proportion(shared_row), in_proportion(wide_rows), in_proportion(wide_scanner)] {
        assert!(outcome.unwrap_err().ends_with("cells, which is the most for a file of this size"));
    }
}

/// Each keyword's state reduces on every keyword, which makes the most cells for a line that a grammar can.
#[test]
fn the_tables_of_many_keywords_load() {
    let keywords = each(600, |keyword| format!(" | \"k{keyword:03}\""));
    let grammar = format!("grammar G; layout = ' '; pub S = K*; K = \"k\" \"!\"{keywords};");
    let parser = Parser::from_tables(&Parser::from_grammar(&grammar).unwrap().to_tables()).unwrap();
    assert_eq!(parser.parse("k007 k599").unwrap().root().children().len(), 2);
}
