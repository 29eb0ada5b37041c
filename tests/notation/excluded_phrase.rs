//! A phrase of two tokens is excluded from a rule of two tokens, whatever layout stands between them.

rcfg::rcfg! {
    grammar G;
    layout = [' '];

    pub Statement: String = {
        Close ";" => String::from("(close)"),
        Command ";",
    };
    Command: String = Name Name => |verb, object| format!("(run {verb} {object})");
    Close: () = "end" "if";
    #[word(soft("end", "if"))]
    Name = <['a'..='z']+>;

    Command # Close;
}

#[test]
fn the_excluded_phrase_has_its_own_meaning() {
    assert_eq!(G::parse_statement("end if;").unwrap(), "(close)");
    assert_eq!(G::parse_statement("end    if ;").unwrap(), "(close)");
}

#[test]
fn any_other_two_words_are_a_command() {
    assert_eq!(G::parse_statement("end it;").unwrap(), "(run end it)");
    assert_eq!(G::parse_statement("end iffy;").unwrap(), "(run end iffy)");
    assert_eq!(G::parse_statement("if end;").unwrap(), "(run if end)");
}

#[test]
fn one_word_or_three_are_refused() {
    assert!(G::parse_statement("endif;").is_err());
    assert!(G::parse_statement("end if a;").is_err());
}
