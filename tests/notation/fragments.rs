//! Grammars that a `macro_rules!` writes, with its fragments in every position.

use rcfg::rcfg;

#[test]
fn a_unit_type_has_no_value() {
    macro_rules! pair {
        ($unit:ty) => {
            rcfg! {
                grammar Pairs;
                pub Pair: (char, char) = ['a'..='z'] Comma Dot? ['a'..='z'];
                Comma: $unit = ",";
                Dot: ($unit) = ".";
            }
        };
    }
    pair!(());
    assert_eq!(Pairs::parse_pair("a,b"), Ok(('a', 'b')));
}

#[test]
fn an_expression_stays_whole_in_an_action() {
    macro_rules! scaled {
        ($list:ty, $sum:expr, $negative:literal, $statement:stmt) => {
            rcfg! {
                grammar Scaled;
                pub Outside: i32 = "a" => $sum * 2;
                pub Each: $list = {
                    "a" => vec![$sum * 2],
                    "b" => { $statement Vec::from([$sum * 2]) },
                    <"c"> => |_| Vec::from([$sum * 2]),
                    "d" => [$negative.pow(2)].into(),
                    "e" =>? { $statement if $sum * 2 == 6 { return Ok(Vec::from([$sum * 2])); } Err("misread") },
                };
                pub Array: [u8; $sum * 2] = "a" => [0; 6];
            }
        };
    }
    scaled!(Vec<i32>, 1 + 2, -3i32, let _unused = 0);
    assert_eq!(Scaled::parse_outside("a"), Ok(6));
    assert_eq!(["a", "b", "c", "d", "e"].map(|text| Scaled::parse_each(text).unwrap()[0]), [6, 6, 6, 9, 6]);
    assert_eq!(Scaled::parse_array("a"), Ok([0; 6]));
}

#[test]
fn types_and_paths_stay_whole() {
    #[derive(Debug, PartialEq)]
    struct Wrapper<T>(T);
    #[derive(Debug, PartialEq)]
    struct Width<const N: usize>;
    macro_rules! typed {
        ($object:ty, $constructor:path, $width:expr, $borrowed:ty) => {
            rcfg! {
                grammar Typed(shown: &$object, count: $borrowed);
                pub Shown: String = "s" => { *count += 1; shown.to_string() };
                pub Wrapped: $constructor = { ['a'] => $constructor, "b" => $constructor('c') };
                pub Wide: Width<$width> = "w" => Width;
            }
        };
    }
    typed!(dyn ToString + Send, Wrapper<char>, 1 + 2, &mut u8);
    let mut count = 0;
    assert_eq!(Typed::parse_shown("s", &5, &mut count).unwrap(), "5");
    assert_eq!(["a", "b"].map(|text| Typed::parse_wrapped(text, &5, &mut count).unwrap().0), ['a', 'c']);
    assert_eq!(Typed::parse_wide("w", &5, &mut count), Ok(Width::<3>));
    assert_eq!(count, 1);
}

#[test]
fn elements_names_and_marks_may_be_fragments() {
    macro_rules! elements {
        ($choice:expr, $template:path, $first:literal, $range:pat, $count:expr, $blank:expr, $setting:meta, $mark:meta,
         $public:vis, $private:vis, $file:literal) => {
            rcfg! {
                #[rcfg($setting)]
                $public grammar Elements;
                layout = $blank;
                $public Choice = $choice "c";
                $public Digits = $template(<[$first | $range]{$count}>) <"." until($first)>;
                #[$mark] $private $template(X) = X X;
                #[doc = $file] $private Other = "o";
                $public Both = Other Other;
            }
        };
    }
    elements!("a" | "b", Twice, 'x', '0'..='9', 2, " " | "_", max_depth = 9, tight, pub(crate), , "A letter.");
    assert!(Elements::parse_choice("a _c").is_ok() && Elements::parse_choice("a").is_err());
    assert!(Elements::parse_digits("1x23 ..x").is_ok() && Elements::parse_digits("1x 23.x").is_err());
    assert!(Elements::parse_both("o o").is_ok());
}

#[test]
fn the_attribute_form_takes_them_too() {
    macro_rules! module {
        ($unit:ty, $result:ty, $sum:expr, $rule:meta, $function:item) => {
            #[rcfg::grammar(pub Module)]
            mod module {
                const SIX: u8 = $sum * 2;
                rules! { pub Number = "r" => $sum * 2; }

                #[rule(Comma = ",")]
                fn comma() -> $unit {}

                #[$rule]
                fn digit(digit: &str) -> $result {
                    digit.parse::<u8>().map(|digit| digit + $sum * 2 + SIX)
                }

                $function
            }
        };
    }
    module!((), Result<u8, std::num::ParseIntError>, 1 + 2, try_rule(Number = <['0'..='9']> Comma), #[rule(Number = "f")] fn five() -> u8 { 5 });
    assert_eq!(["r", "1,", "f"].map(|text| module::Module::parse_number(text).unwrap()), [6, 13, 5]);
}

#[test]
fn included_actions_see_the_parameters_wherever_each_was_written() {
    macro_rules! offsets {
        ($name:ident, $base:ident, $file:literal) => {
            rcfg! {
                grammar $name(scale: usize, $base: &usize);
                include $file;
            }
        };
    }
    offsets!(Offsets, base, "tests/notation/included/offsets.rcfg");
    assert_eq!(Offsets::parse_length("abc", 2, &10), Ok(16));
    assert_eq!(Offsets::parse_shown("abc", 2, &10).unwrap(), "abc2");
}
