use rcfg_applications::Script;

use crate::{ORBIT, run};

const FORMATTER: &str = env!("CARGO_BIN_EXE_formatter");

fn format(text: &str) -> String {
    let (code, output, errors) = run(FORMATTER, &[], text);
    assert_eq!((code, &*errors), (0, ""), "{text}");
    output
}

/// The tokens and the comments.
fn words(text: &str) -> Vec<String> {
    let tree = Script::parse_file_tree(text);
    tree.root().leaves().map(|leaf| leaf.text().trim().to_owned()).filter(|word| !word.is_empty()).collect()
}

#[test]
fn it_lays_out_code_and_keeps_comments_in_place() {
    let messy = "\n\nfn  f ( a,b/* two */ ){// first  \n\n\nlet c=-a- -b;\n\n\n\n\
        /* own line */\nif(c<1){}else{return f (c,// why\n1);}\n\n}// last";
    let neat = "\
fn f(a, b /* two */) { // first

    let c = -a - -b;

    /* own line */
    if (c < 1) {} else {
        return f(c, // why
            1);
    }
} // last
";
    assert_eq!(format(messy), neat);
    assert_eq!(format(neat), neat);
    assert_eq!(format(" \n"), "");
    assert_eq!(format("// alone"), "// alone\n");
}

#[test]
fn the_way_of_saving_does_not_matter() {
    let marked = format!("\u{FEFF}{ORBIT}");
    for text in [ORBIT, ORBIT.trim_end(), &marked, &ORBIT.replace('\n', "\r\n"), &ORBIT.replace('\n', "\r")] {
        assert_eq!(format(text), ORBIT);
    }
}

#[test]
fn a_comment_in_any_gap_is_kept_and_a_second_run_changes_nothing() {
    let tokens: Vec<_> = "fn f ( a , b ) { if - a / 2 { } else { return f ( ) ; } } x = ( 1 ) ;".split(' ').collect();
    for comment in ["/* c */", "// c\n", "\n\n/* c\n d */\n\n", "\n// c\n\n/* d */ /* e */"] {
        for gap in 0..=tokens.len() {
            let text = format!("{} {comment} {}", tokens[..gap].join(" "), tokens[gap..].join(" "));
            let once = format(&text);
            assert_eq!(words(&once), words(&text), "{text}");
            assert_eq!(format(&once), once, "{text}");
        }
    }
}

#[test]
fn faulty_text_is_not_formatted() {
    let errors = "1:10: syntax error: insert \";\"\n".to_owned();
    assert_eq!(run(FORMATTER, &[], "let a = 1 let b = 2;"), (1, String::new(), errors));
}
