//! `rcfg diagram`.

use crate::{Folder, assert_has, example};

#[test]
fn every_link_has_a_target_and_nothing_is_fetched() {
    let page = Folder::with(&[("json.rs", &example("json/grammar.rs"))]).run("diagram json.rs").ok();
    let links: Vec<&str> = page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(links.contains(&"#rule-Member"));
    links.iter().for_each(|link| assert_has(&page, &[&format!("id=\"{}\"", link.strip_prefix('#').unwrap())]));
    assert_eq!(page.matches("<svg").count(), page.matches("<section").count());
    assert!(["src=", "url(", "@import", "<script"].iter().all(|fetch| !page.contains(fetch)));
}

#[test]
fn text_from_the_grammar_is_escaped() {
    let grammar = r#"grammar G;
        /// A <script>doc</script> with `<code>` & more.
        #[label("<img>")]
        pub S = "</svg><script>" Name "&lt;";
        Name = <['a'..='z']+>;
        Name # <"x" "<b>"?>;
        Name "&lt;" -/- <"<i>">;"#;
    let folder = Folder::with(&[("g.rcfg", grammar), ("g.soap", "SOAP 1\nS = <b>\"x\n<b>\"x = <i>\n")]);
    let page = folder.run("diagram g.rcfg").ok();
    assert_has(
        &page,
        &["A &lt;script&gt;doc", "<code>&lt;code&gt;</code>", "Excludes", "Not followed by", "may not be followed by"],
    );
    for page in [page, folder.run("diagram g.soap").ok()] {
        assert!(["<script", "<img", "<b>", "<i>"].iter().all(|tag| !page.contains(tag)), "{page}");
    }
    assert_has(&folder.run("states g.rcfg --format dot").ok(), &[r#"\"&amp;lt;\""#]);
}

#[test]
fn a_grammar_with_conflicts_is_still_drawn() {
    let folder = Folder::with(&[("g.rcfg", "grammar G; pub S = S S | 'a';"), ("broken.rcfg", "grammar G; pub S = T;")]);
    folder.run("diagram g.rcfg -o g.html").fails(1, "g.rcfg:1:");
    assert_has(&folder.read("g.html"), &["id=\"rule-S\""]);
    folder.run("diagram broken.rcfg -o broken.html").fails(1, "`T`");
    assert!(!folder.path("broken.html").exists());
}

#[test]
fn a_separator_is_drawn_in_the_order_of_the_way_back() {
    let grammar = "grammar G; pub S = ('a' 'b') ++ ('c' 'd' ++ ('e' 'f') 'g');";
    let page = Folder::with(&[("g.rcfg", grammar)]).run("diagram g.rcfg").ok();
    let x = |letter: char| -> i32 {
        let before = &page[..page.find(&format!("{letter}&quot;</text>")).unwrap()];
        before.rsplit(" x=\"").next().unwrap().split('"').next().unwrap().parse().unwrap()
    };
    assert!(x('a') < x('b') && x('g') < x('d') && x('d') < x('c') && x('e') < x('f'));
}

#[test]
fn layout_is_among_the_users_of_a_rule() {
    let grammar = "grammar G; layout = Note; Note = '#' 'n'*; pub S = 'a';";
    let page = Folder::with(&[("g.rcfg", grammar)]).run("diagram g.rcfg").ok();
    assert_eq!(page.matches("href=\"#layout\"").count(), 1);
}

#[test]
fn looks_and_blocks_are_drawn() {
    let grammar = "grammar G; layout = ' '; pub S = (@aligned 'a' @block('b') !'c' &'d' @newline 'd')* 'e' @end;";
    let page = Folder::with(&[("g.rcfg", grammar)]).run("diagram g.rcfg").ok();
    assert_has(&page, &[">aligned<", "indented", "not before", "only before", "after a line break", "end of input"]);
}
