//! The features `render` and `miette`.

use miette::{GraphicalReportHandler, GraphicalTheme, NamedSource, Report};

rcfg::rcfg! {
    grammar Lists;
    layout = [' ' | '\r' | '\n'];
    pub List: Vec<u8> = "[" Item ** "," "]";
    Item: u8 = { <['0'..='9']+> =>? str::parse, "é" => 0, "(" Item ":" Item ")" =>? |_, _| Err("no pairs") };
}

rcfg::rcfg! {
    #[rcfg(bytes)]
    grammar Line;
    pub Line = <[0x80..=0xFF]*> "!";
}

fn drawn(text: &str) -> String {
    Lists::parse_list(text).unwrap_err().render("list.txt", text)
}

fn render() {
    let lines = [r#"error: expected "," or "]", found "}""#, " --> list.txt:2:3", "  |", "2 |  é}", "  |   ^"];
    assert_eq!(drawn("[1,\n é}\n\n"), lines.join("\n"));
    assert_eq!(drawn("[1,\r\n é}\r\n"), lines.join("\n"));
    assert!(drawn("[1, 256]").ends_with("1 | [1, 256]\n  |     ^^^"));
    assert!(drawn("[1").ends_with("list.txt:1:3\n  |\n1 | [1\n  |   ^"));
    assert!(drawn("[1\n").contains("list.txt:2:1"));
    assert!(drawn("").contains("list.txt:1:1"));
    assert!(drawn("[(1:\n2)]").ends_with("1 |   [(1:\n  |  __^\n2 | | 2)]\n  | |__^"));
    assert!(drawn(&format!("[{}}}", "1, ".repeat(10_000))).len() < 500, "a long line is cut");

    let bytes = |input: &[u8]| Line::parse_line(input).unwrap_err().render("in", input);
    assert!(bytes(b"\xFF\xFE?").ends_with("in:1:3\n  |\n1 | \u{FFFD}\u{FFFD}?\n  |   ^"));
    assert!(bytes(b"\xFF\r\nnext").ends_with("in:1:2\n  |\n1 | \u{FFFD}\n  |  ^"));

    let hostile = "[1 \x1B[2J\u{9B}\u{7F}\r\u{202E}\0";
    let shown = Lists::parse_list(hostile).unwrap_err().render("a\x1B\n\u{9B}", hostile);
    assert!(shown.chars().all(|one| one == '\n' || !one.is_control() && one != '\u{202E}'), "{shown:?}");
    assert!(shown.contains("1 | [1 \u{241B}[2J") && shown.lines().count() == 5, "{shown:?}");

    let error = Lists::parse_list("[1, 2 }").unwrap_err();
    assert!(error.render_styled("in", "[1, 2 }").contains("\x1B["));
    for other in ["", "[", "aéééé"] {
        assert!(error.render("in", other).starts_with("error: expected"));
    }
}

fn miette() {
    let drawn = |text: &'static str| {
        let report = Report::new(Lists::parse_list(text).unwrap_err());
        let report = report.with_source_code(NamedSource::new("list.txt", text));
        let mut drawn = String::new();
        GraphicalReportHandler::new_themed(GraphicalTheme::none()).render_report(&mut drawn, report.as_ref()).unwrap();
        drawn
    };
    assert!(drawn("[1,\n 256]").contains("[list.txt:2:2]\n 1 | [1,\n 2 |  256]\n   :  ^^^\n"));
    assert!(drawn("[1").contains(" 1 | [1\n"));
}

fn main() {
    render();
    miette();
}
