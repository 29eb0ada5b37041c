// Shell words made of adjacent bare and quoted parts, with blanks between words. `#[longest]` on `Word` is rcfg's own suggestion.
rcfg::rcfg! {
    grammar Shell;

    layout = [' ' | '\t'];

    pub Command: Vec<String> = Word+;

    #[tight]
    #[longest]
    Word: String = Part+ => |parts| parts.concat();
    Part: &str = {
        Bare,
        "'" <[^ '\'']*> "'",
        '"' <[^ '"']*> '"',
    };

    #[longest]
    Bare = <[^ ' ' | '\t' | '\'' | '"']+>;
}

#[test]
fn adjacent_parts_are_one_word() {
    assert_eq!(Shell::parse_command("cp old' copy'.txt \"it's\"-new").unwrap(), ["cp", "old copy.txt", "it's-new"]);
    assert_eq!(Shell::parse_command("'a''b'").unwrap(), ["ab"]);
}

#[test]
fn blanks_part_words() {
    assert_eq!(Shell::parse_command("  say 'a' 'b'\tc ").unwrap(), ["say", "a", "b", "c"]);
    assert_eq!(Shell::parse_command("say '' x").unwrap(), ["say", "", "x"]);
}

#[test]
fn a_quote_must_close() {
    assert!(Shell::parse_command("say a'b").is_err());
}
