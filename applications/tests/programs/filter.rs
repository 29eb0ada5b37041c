use std::io::{BufRead, BufReader, BufWriter, ErrorKind, Write};
use std::thread;

use crate::{run, spawn};

const FILTER: &str = env!("CARGO_BIN_EXE_filter");
const ERRORS: &[&str] = &["level", "error"];
const LOG: &str = include_str!("../../samples/log.jsonl");

/// Every seventh line is an error.
fn line(index: usize) -> String {
    let (level, words) = (if index.is_multiple_of(7) { "error" } else { "info" }, "naïve ☾ words ".repeat(index % 20));
    format!(r#"{{"id":{index},"level":"{level}","message":"{words}\n","more":{{"level":"error","at":[1.5,null]}}}}"#)
}

/// `FILTER_MEGABYTES` sets the amount.
#[test]
#[cfg(target_os = "linux")]
fn a_long_stream_takes_little_memory() {
    let megabytes: usize = std::env::var("FILTER_MEGABYTES").map_or(60, |amount| amount.parse().unwrap());
    let mut child = spawn(FILTER, ERRORS);
    let (mut input, status) = (BufWriter::new(child.stdin.take().unwrap()), format!("/proc/{}/status", child.id()));
    let writer = thread::spawn(move || {
        let (mut lines, mut bytes) = (0, 0);
        while bytes < megabytes * 1_000_000 {
            let line = line(lines) + "\n";
            input.write_all(line.as_bytes()).unwrap();
            (lines, bytes) = (lines + 1, bytes + line.len());
        }
        input.flush().unwrap();
        // The filter has read all but a pipeful, and lives until its input is closed.
        (lines, std::fs::read_to_string(status).unwrap())
    });
    let mut passed = 0;
    for output in BufReader::new(child.stdout.take().unwrap()).lines() {
        assert_eq!(output.unwrap(), line(7 * passed));
        passed += 1;
    }
    let (lines, status) = writer.join().unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(passed, lines.div_ceil(7));

    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")).unwrap();
    let peak = 1024 * peak.trim().parse::<usize>().unwrap();
    println!("{megabytes} MB in {lines} lines: at most {peak} bytes resident");
    assert!(peak < 20_000_000, "{peak} bytes");
}

#[test]
fn a_bad_line_deep_in_the_stream_has_its_place() {
    let good: String = (0..7000).map(|index| line(index) + "\n").collect();
    let (code, output, errors) = run(FILTER, ERRORS, good + "{\"é☾\": [1, 2}\n" + &line(0));
    assert_eq!((code, &*errors), (1, "7001:13: expected \",\" or \"]\", found \"}\"\n"));
    assert_eq!(output, (0..1000).map(|index| line(7 * index) + "\n").collect::<String>());
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = spawn(FILTER, ERRORS);
    let mut input = child.stdin.take().unwrap();
    let writer = thread::spawn(move || (0..100_000).try_for_each(|index| writeln!(input, "{}", line(index))));
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), line(0));

    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    assert_eq!(writer.join().unwrap().unwrap_err().kind(), ErrorKind::BrokenPipe);
}

#[test]
fn the_way_of_saving_does_not_matter() {
    let expected: String = LOG.split_inclusive('\n').skip(1).step_by(2).collect();
    let marked = format!("\u{FEFF}{LOG}");
    for text in [LOG, LOG.trim_end(), &marked, &LOG.replace('\n', "\r\n"), &LOG.replace('\n', " \n\n")] {
        assert_eq!(run(FILTER, ERRORS, text), (0, expected.clone(), String::new()), "{text:?}");
    }
}

#[test]
fn strings_are_compared_without_their_escapes() {
    let escaped = "{\"\\u0061\":\"\\u00e9\\t\\ud83c\\udf19\\/\"}\n";
    assert_eq!(run(FILTER, &["a", "é\t🌙/"], format!("{escaped}{{\"a\":\"é\"}}\n")).1, escaped);
    assert_eq!(run(FILTER, &["n", "1"], "{ \"n\": 10 }\n{ \"n\": 1 }").1, "{\"n\":1}\n");
}

#[test]
fn what_is_not_json_lines_is_refused() {
    for (text, place) in [(&b"{} {}\n"[..], "1:4: "), (b"{\n}\n", "1:2: "), (b"{}\n{\"a\":", "2:6: ")] {
        let (code, _, errors) = run(FILTER, ERRORS, text);
        assert!(code == 1 && errors.starts_with(place), "{errors}");
    }
    assert_eq!(run(FILTER, ERRORS, b"{\"caf\xE9\":1}\n").2, "1:6: the byte 0xE9 is not valid UTF-8 here\n");
    assert_eq!(run(FILTER, &["level"], ""), (2, String::new(), "usage: filter NAME VALUE < FILE\n".to_owned()));
}
