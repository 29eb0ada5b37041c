//! Prints a verdict for each of the statements in a file, which NUL parts. With `sqlparser` it also times both parsers.

rcfg::rcfg! {
    #[rcfg(conflicts = yacc)]
    grammar Sql;

    include "../../../target/postgres/gram.rcfg";
}

fn rest_of_dollar_quote(opener: &str, rest: &str) -> Option<usize> {
    Some(rest.find(opener)? + opener.len())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(std::env::args().nth(1).ok_or("name a file of statements")?)?;
    for statement in text.split('\0') {
        println!(
            "{}",
            Sql::parse_parse_toplevel(statement).map_or_else(|error| error.to_string(), |_| "ok".to_owned())
        );
    }
    #[cfg(feature = "sqlparser")]
    compare_speed(text.split('\0').collect());
    Ok(())
}

#[cfg(feature = "sqlparser")]
fn compare_speed(all: Vec<&str>) {
    use std::hint::black_box;

    let ours = |statement: &str| black_box(Sql::parse_parse_toplevel(statement)).is_ok();
    let dialect = sqlparser::dialect::PostgreSqlDialect {};
    let theirs = |statement: &str| black_box(sqlparser::parser::Parser::parse_sql(&dialect, statement)).is_ok();
    let valid = Vec::from_iter(all.into_iter().filter(|statement| ours(statement)));
    let shared = Vec::from_iter(valid.iter().copied().filter(|statement| theirs(statement)));
    let spoilt = Vec::from_iter(shared.iter().map(|statement| format!("{statement}\n)")));
    let runs: [&dyn Fn() -> bool; 3] = [
        &|| shared.iter().all(|statement| ours(statement)),
        &|| shared.iter().all(|statement| theirs(statement)),
        &|| spoilt.iter().all(|statement| !ours(statement)),
    ];
    let mut best = [f64::MAX; 3];
    for _ in 0..9 {
        for (run, best) in runs.iter().zip(&mut best) {
            let started = std::time::Instant::now();
            assert!(run());
            *best = best.min(started.elapsed().as_secs_f64());
        }
    }
    let megabytes = shared.iter().map(|statement| statement.len()).sum::<usize>() as f64 / 1e6;
    let [ours, theirs, failing] = best.map(|seconds| megabytes / seconds);
    eprintln!("sqlparser takes {} of the {} valid statements ({megabytes:.1} MB)", shared.len(), valid.len());
    eprintln!("rcfg {ours:.1} MB/s, sqlparser {theirs:.1} MB/s; rcfg with an error at each end {failing:.1} MB/s");
}
