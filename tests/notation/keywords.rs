//! Keywords are looked up in a hash table where that is exact, and read letter by letter where it is not.

use rcfg::rcfg;

/// Checks `kind` on each keyword, and on every word that differs from one by a letter, at the end of the input and
/// well before it. `expected` says which keyword a word is, counting from 1, or 0 for a name.
fn check(keywords: &[&str], others: &str, kind: impl Fn(&str) -> Option<usize>, expected: impl Fn(&str) -> usize) {
    let mut words: Vec<String> = keywords.iter().flat_map(|word| [word.to_string(), word.to_uppercase()]).collect();
    for keyword in keywords {
        for (at, letter) in keyword.char_indices().chain([(keyword.len(), 'x')]).skip(1) {
            let (before, after) = keyword.split_at(at);
            let rest = after.get(letter.len_utf8()..).unwrap_or_default();
            words.push(before.to_owned());
            for other in others.chars().chain([letter.to_ascii_uppercase()]) {
                words.extend([format!("{before}{other}{rest}"), format!("{before}{other}{after}")]);
            }
        }
    }
    for word in &words {
        for blanks in [0, 1, 20] {
            assert_eq!(kind(&format!("{word}{}", " ".repeat(blanks))), Some(expected(word)), "{word:?}");
        }
    }
}

fn position(keywords: &[&str], is_it: impl Fn(&str) -> bool) -> usize {
    keywords.iter().position(|keyword| is_it(keyword)).map_or(0, |index| index + 1)
}

#[test]
fn of_any_length_among_unicode_names() {
    rcfg! {
        grammar Words;
        layout = [' '];
        pub Kind: usize = {
            Name => |_| 0, "do" => 1, "done" => 2, "function" => 3, "functions" => 4, "sixteen_letters_" => 5,
            "with_seventeen_17" => 6, "größe" => 7,
        };
        #[word] Name = <[XID_Start] [XID_Continue]*>;
    }
    let keywords = ["do", "done", "function", "functions", "sixteen_letters_", "with_seventeen_17", "größe"];
    check(&keywords, "x_1éö", |text| Words::parse_kind(text).ok(), |word| position(&keywords, |it| it == word));
    assert_eq!(Words::parse_kind("do→").unwrap_err().offset(), 2);
}

#[test]
fn in_any_case() {
    rcfg! {
        grammar Words;
        layout = [' '];
        pub Kind: usize = { Name => |_| 0, "of"i => 1, "end_if"i => 2, "implementation"i => 3 };
        #[word] Name = <['a'..='z' | 'A'..='Z'] [^ ' ' | '\0']*>;
    }
    let keywords = ["of", "end_if", "implementation"];
    let expected = |word: &str| position(&keywords, |it| it.eq_ignore_ascii_case(word));
    // The delete character differs from the underscore as a small letter does from a capital.
    check(&keywords, "x\u{7F}é", |text| Words::parse_kind(text).ok(), expected);
}

#[test]
fn some_in_any_case_and_beside_other_tokens_that_begin_with_a_letter() {
    rcfg! {
        grammar Words;
        layout = [' '];
        pub Kind: usize = { Name => |_| 0, "by"i => 1, "select"i => 2, "null" => 3, "rot" => 4, Raw => |_| 5 };
        #[word] Name = r"[A-Za-z][A-Za-z0-9]*";
        Raw = r"r'[a-z]*'";
    }
    let keywords = ["by", "select", "null", "rot"];
    let is_spelling = |keyword: &str, word: &str| {
        keyword == word || keywords[..2].contains(&keyword) && keyword.eq_ignore_ascii_case(word)
    };
    check(&keywords, "x0", |text| Words::parse_kind(text).ok(), |word| position(&keywords, |it| is_spelling(it, word)));
    assert_eq!(Words::parse_kind("r'ot'"), Ok(5));
}

#[test]
fn the_soft_keywords_of_several_attributes_add_up() {
    rcfg::rcfg! {
        grammar Soft;
        #[word(soft("a"))] #[word(soft("b"))] pub Name = <['a'..='z']+>;
        pub Keyword = "a" | "b" | "c";
    }
    assert_eq!(["a", "b", "c"].map(|text| Soft::parse_name(text).is_ok()), [true, true, false]);
}
