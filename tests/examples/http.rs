#[path = "../../examples/http/grammar.rs"]
mod grammar;

use grammar::{Field, Http, Request, RequestLine, Target};

use crate::support::refusal;

#[test]
fn a_head_is_read_and_the_body_left() {
    let text = b"\r\nPOST /a%20b/?q=1?/ HTTP/1.1\r\nHost:x\r\nNote: \t caf\xE9  au lait \r\nEmpty:  \n\r\n\0\xFF\r\n";
    let target = Target::Origin { path: b"/a%20b/", query: Some(b"q=1?/") };
    let fields = vec![
        Field { name: b"Host", value: b"x" },
        Field { name: b"Note", value: b"caf\xE9  au lait" },
        Field { name: b"Empty", value: b"" },
    ];
    let line = RequestLine { method: b"POST", target, version: (1, 1) };
    assert_eq!(Http::parse_request(text), Ok(Request { line, fields, rest: b"\0\xFF\r\n" }));
}

#[test]
fn the_method_decides_how_a_target_is_read() {
    for (start, target) in [
        ("CONNECT host:80", Target::Authority { host: b"host", port: 80 }),
        ("CONNECT [::1]:443", Target::Authority { host: b"[::1]", port: 443 }),
        ("CONNECTS host:80", Target::Absolute { scheme: b"host", rest: b"80" }),
        ("GET http://h/p?q", Target::Absolute { scheme: b"http", rest: b"//h/p?q" }),
        ("GET /?", Target::Origin { path: b"/", query: Some(b"") }),
        ("OPTIONS *", Target::Asterisk),
    ] {
        let text = format!("{start} HTTP/1.0\r\n\r\n");
        assert_eq!(Http::parse_request(text.as_bytes()).unwrap().line.target, target);
    }
}

#[test]
fn faults_are_named() {
    let fault = |text: &[u8]| refusal(Http::parse_request(text));
    assert_eq!(fault(b"GET / HTTP/1.1\r\nHost : x\r\n\r\n"), r#"2:5: expected ":", found " ""#);
    assert_eq!(
        fault(b"GET / HTTP/1.1\r\nA: b\r\n c\r\n\r\n"),
        r#"3:1: expected a field name or a line end, found " ""#
    );
    assert_eq!(fault(b"GET / HTTP/1.1\r\n"), "2:1: expected a field name or a line end, found end of input");
    assert_eq!(fault(b"CONNECT h:65536 HTTP/1.1\r\n\r\n"), "1:11: a port is at most 65535");
    assert!(fault(b"CONNECT / HTTP/1.1\r\n\r\n").starts_with("1:9: expected a host"));
}

#[test]
fn long_heads_are_flat() {
    let text = format!("GET / HTTP/1.1\n{}A: b{}\n\n", "A: b\n".repeat(50_000), " ".repeat(200_000));
    assert_eq!(Http::parse_request(text.as_bytes()).unwrap().fields.len(), 50_001);
}
