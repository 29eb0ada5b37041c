#[path = "../../examples/http/grammar.rs"]
mod grammar;

use grammar::{Field, Http, Request, RequestLine, Target};

use crate::support::{all_texts, refusal};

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
        ("OPTIONS host:80", Target::Absolute { scheme: b"host", rest: b"80" }),
    ] {
        let text = format!("{start} HTTP/1.0\r\n\r\n");
        assert_eq!(Http::parse_request(text.as_bytes()).unwrap().line.target, target);
    }
}

/// Whether a request may begin with this method and target.
fn is_taken(start: &str) -> bool {
    Http::parse_request(format!("{start} HTTP/1.1\r\n\r\n").as_bytes()).is_ok()
}

/// `good` and `bad` have blanks between their texts, each of which takes the place of the `$` in `frame`.
#[track_caller]
fn assert_judged(frame: &str, good: &str, bad: &str) {
    let all = good.split(' ').chain(bad.split(' '));
    let taken: Vec<&str> = all.filter(|text| is_taken(&frame.replace('$', text))).collect();
    assert_eq!(taken.join(" "), good, "{frame}");
}

#[test]
fn an_absolute_target_is_an_absolute_uri() {
    assert_judged(
        "GET $",
        "http://u@[::1]:80/p?q urn:a:b a: a:/ a:?q a:/b//c file:///p http://h: http://u:p:q@h?/? http://@h//",
        "http://[ http://h/a[0] http://h/?a] http://h:port/ http://a@b@c/ http://h:1:2 http://[::1]x a:[::1] \
         http://h/#f http://h/%2 http://%zz/ 1a:b http://u[@h",
    );
}

#[test]
fn a_host_in_brackets_is_an_ipv6_address_or_names_its_version() {
    for frame in ["CONNECT [$]:80", "GET http://[$]/"] {
        assert_judged(
            frame,
            ":: aBcD::1 ::255.249.199.0 v1.a VfF.a:b!",
            ". 1.2.3.4 1::2::3 12345:: g:: ::256.0.0.1 ::01.2.3.4 ::1.2.3 ::1%25eth0 v.a v1. v1.%41 vg.a",
        );
    }
}

#[test]
fn ipv6_addresses_are_those_of_the_standard_library() {
    let mut valid = 0;
    for groups in all_texts(&["1:", ":"], 9) {
        for address in ["", "1", "1.2.3.4"].map(|last| format!("{groups}{last}")) {
            let is_valid = address.parse::<std::net::Ipv6Addr>().is_ok();
            assert_eq!(is_taken(&format!("CONNECT [{address}]:80")), is_valid, "{address}");
            valid += usize::from(is_valid);
        }
    }
    // With `::`, up to seven groups or up to five and an IPv4 address, in each order; and the two full forms.
    assert_eq!(valid, 36 + 21 + 2);
}

#[test]
fn only_options_takes_an_asterisk() {
    assert_judged("$ *", "OPTIONS", "GET CONNECT options OPTION OPTIONSS");
    assert_judged("OPTIONS $", "* /p http://h", "** *?q");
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
