//! The Rust types of rules, templates and parameters.

use rcfg::rcfg;

#[test]
fn a_lifetime_after_a_closure_type_is_named() {
    use std::ops::Fn as Callable;
    rcfg! {
        grammar Adders(measure: Box<dyn Fn(&str) -> usize + '_>, tell: &mut (dyn FnMut(&str) + '_), trim: impl Fn(&str) -> &str);

        pub Adder: Box<dyn Fn(usize) -> usize + '_> = Word => |word| Box::new(move |n| n + word.len());
        pub Length: usize = Word => |word| { tell(word); measure(trim(word)) };
        pub Picker: (Box<dyn Callable(&str) -> Option<&str> + Send + '_>, &str) = Word => |word| (Box::new(move |text| text.strip_prefix(word)), word);
        Word = <['a'..='z']+>;
    }
    let mut told = String::new();
    let adder = Adders::parse_adder("abc", Box::new(str::len), &mut |_| (), str::trim);
    assert_eq!(adder.unwrap()(1), 4);
    assert_eq!(Adders::parse_length("abc", Box::new(str::len), &mut |word| told += word, |word| &word[1..]), Ok(2));
    assert_eq!(told, "abc");
    let (picker, _) = Adders::parse_picker("ab", Box::new(str::len), &mut |_| (), str::trim).unwrap();
    assert_eq!(picker("abc"), Some("c"));
}

#[test]
fn an_ampersand_in_a_constant_is_no_reference() {
    #[derive(Debug, PartialEq)]
    struct Width<const N: usize>;
    rcfg! {
        grammar Masks(given: [u8; 3 & 6]);
        pub Mask: ([u8; 3 & 6], Width<{ 1 & 3 }>, &(u8, &str)) = "m" => (given, Width, &(1, "a"));
    }
    assert_eq!(Masks::parse_mask("m", [1, 2]), Ok(([1, 2], Width, &(1, "a"))));
}

#[test]
fn the_error_type_may_borrow_from_the_input() {
    rcfg! {
        #[rcfg(error = &str)]
        grammar Refusing;
        pub Word: () = <['a'..='z']+> =>? Err;
    }
    let text = String::from("no");
    assert_eq!(Refusing::parse_word(&text).unwrap_err().kind(), &rcfg::ErrorKind::Action("no"));
}

#[test]
fn a_mut_reference_parameter_keeps_what_is_assigned_to_it() {
    rcfg! {
        grammar Deal(mut cards: &[u8]);
        pub Hand: Vec<u8> = Card*;
        Card: u8 = "c" => { let top = cards[0]; cards = &cards[1..]; top };
    }
    assert_eq!(Deal::parse_hand("cc", &[5, 6, 7]), Ok(vec![5, 6]));
}

#[test]
fn a_templates_parameter_is_replaced_only_where_it_is_a_type() {
    const X: usize = 2;
    rcfg! {
        grammar Streams;

        pub Word: String = Stream(['a'..='z']) => |letters| letters.collect();
        pub Letters: Vec<char> = List(['a'..='z']);
        pub Letter: char = Identity(['a'..='z']) => |same| same('z');
        pub Twice: [char; 2] = Doubled(['a'..='z']);
        pub Maybe: Option<char> = Optional(['a'..='z']);
        pub Bytes: [u8; 4] = Sized(['a'..='z']);
        pub Copied: char = Bounded(['a'..='z']) => |letter| *letter.as_ref().as_ref();

        Stream(Item): Box<dyn Iterator<Item = Item>> = Item ** "," => |items| Box::new(items.into_iter());
        List(r#type): Vec<r#type> = r#type ** ",";
        Identity(X): fn(value: X) -> X = X => |_| std::convert::identity;
        Doubled(X): [X; X] = X => |letter| [letter; X];
        Optional(Option): Option<Option> = Option?;
        Sized(X): [u8; size_of::<X>() + X::MIN as usize] = X => |letter| u32::from(letter).to_le_bytes();
        Bounded(Send): Box<dyn AsRef<Send> + Send> = Send => |letter| Box::new(Box::new(letter));
    }
    assert_eq!(Streams::parse_word("a,b").unwrap(), "ab");
    assert_eq!(Streams::parse_letters("a,b"), Ok(vec!['a', 'b']));
    assert_eq!(Streams::parse_letter("a"), Ok('z'));
    assert_eq!(Streams::parse_twice("a"), Ok(['a', 'a']));
    assert_eq!(Streams::parse_maybe("a"), Ok(Some('a')));
    assert_eq!(Streams::parse_bytes("a"), Ok([97, 0, 0, 0]));
    assert_eq!(Streams::parse_copied("a"), Ok('a'));
}

#[test]
fn a_closure_knows_its_rules_type_as_a_function_would() {
    use std::fmt::Display;
    rcfg! {
        grammar Boxes;
        pub Shown: Box<dyn Display> = {
            "a" <"!">? => |mark| if mark.is_some() { Box::new(1) } else { Box::new('a') },
            "b" <"!">? =>? |mark| if mark.is_some() { Ok::<_, &str>(Box::new(2)) } else { Ok(Box::new('b')) },
            ['c']      => |letter| -> Box<char> { Box::new(letter) },
            ['d']      => Box::new,
        };
    }
    let shown = ["a!", "a", "b!", "b", "c", "d"].map(|text| Boxes::parse_shown(text).unwrap().to_string());
    assert_eq!(shown, ["1", "a", "2", "b", "c", "d"]);
}
