//! `#[rcfg::grammar]`.

use std::collections::HashMap;

use rcfg::ErrorKind;

#[rcfg::grammar(pub Calc)]
mod calc {
    #![allow(clippy::missing_const_for_fn)]

    rules! {
        layout = [' '];
        Number = <['0'..='9']+>;
        Expr = "(" Expr ")";
    }

    #[rule(#[left(1)] pub Expr = Expr "+" Expr)]
    #[rule(#[left(1)] Expr = Expr "plus" Expr | Expr "and" Expr)]
    pub fn add(left: i64, right: i64) -> i64 {
        left + right
    }

    #[rule(#[right(2)] Expr = Expr "^" Expr)]
    fn power(base: i64, exponent: i64) -> i64 {
        (0..exponent).map(|_| base).product()
    }

    #[rule(Expr = "dozen")]
    fn dozen() -> i64 {
        12
    }

    #[try_rule(Expr = Number)]
    fn number(text: &str) -> Result<i64, std::num::ParseIntError> {
        text.parse()
    }
}

#[test]
fn functions_and_rules_add_alternatives_to_one_rule() {
    assert_eq!(calc::Calc::parse_expr("1 + 2"), Ok(3));
    assert_eq!(calc::Calc::parse_expr("1 plus 2 ^ 3 ^ 2 and dozen"), Ok(525));
    assert_eq!(calc::Calc::parse_expr("(1 + 2) ^ 2"), Ok(9));
}

#[test]
fn actions_stay_ordinary_functions() {
    assert_eq!(calc::add(2, 3), 5);
}

#[test]
fn a_try_rule_ends_the_parse() {
    let error = calc::Calc::parse_expr("1 + 99999999999999999999").unwrap_err();
    assert_eq!(error.to_string(), "1:5: number too large to fit in target type");
}

#[rcfg::grammar(pub Lookup<'env, T>(names: &'env HashMap<&str, T>, log: &mut Vec<String>, count: usize) where T: Copy, error = Unknown)]
mod lookup {
    use std::collections::HashMap;

    #[derive(Debug, PartialEq)]
    pub struct Unknown(pub String);

    rules! {
        layout = [' '];
        #[longest] Name = <['a'..='z']+>;
        pub All: Vec<(usize, &'env T)> = List(Numbered);
    }

    #[try_rule(Value = Name)]
    fn value<'env, T>(log: &mut Vec<String>, name: &str, names: &'env HashMap<&str, T>) -> Result<&'env T, Unknown> {
        log.push(name.to_owned());
        names.get(name).ok_or_else(|| Unknown(name.to_owned()))
    }

    #[rule(Numbered: (usize, &'env T) = Value)]
    fn numbered<V>(value: V, count: &mut usize) -> (usize, V) {
        *count += 1;
        (*count, value)
    }

    #[rule(List(X) = X ** ",")]
    fn reversed<X>(mut items: Vec<X>) -> Vec<X> {
        items.reverse();
        items
    }
}

#[test]
fn functions_take_the_parameters_that_they_name() {
    let (names, mut log) = (HashMap::from([("a", 1.5), ("b", 2.5)]), Vec::new());
    let all = lookup::Lookup::parse_all("a, b", &names, &mut log, 10).unwrap();
    assert_eq!(all, [(12, &2.5), (11, &1.5)]);
    assert_eq!(log, ["a", "b"]);
    let error = lookup::Lookup::parse_all("a, c", &names, &mut log, 0).unwrap_err();
    assert_eq!(error.kind(), &ErrorKind::Action(lookup::Unknown("c".to_owned())));
}

#[rcfg::grammar(pub Pairs, crate = ::rcfg)]
#[rcfg(bytes)]
mod pairs {
    #[derive(Debug, PartialEq)]
    pub struct Pair<'text>(pub &'text [u8], pub &'text [u8], pub rcfg::Span);

    #[rule(#[tight] pub Pair = Word "=" Word @span)]
    #[rule(#[tight] Pair = Word b"\xFF" Word @span)]
    fn pair<'a>(key: &'a [u8], value: &'a [u8], span: rcfg::Span) -> Pair<'a> {
        Pair(key, value, span)
    }

    #[rule(#[label("a word")] Word = <['a'..='z' | '_']+ | "?">)]
    fn word(text: &[u8]) -> &[u8] {
        text.strip_prefix(b"_").unwrap_or(text)
    }

    #[rule(pub Nothing = "-")]
    fn nothing() {}
}

#[test]
fn a_return_type_may_borrow_from_the_input() {
    assert_eq!(pairs::Pairs::parse_pair(b"_a\xFF?"), Ok(pairs::Pair(b"a", b"?", (0..4).into())));
    assert_eq!(pairs::Pairs::parse_pair(b"a=").unwrap_err().to_string(), "1:3: expected a word, found end of input");
    assert_eq!(pairs::Pairs::parse_nothing(b"-"), Ok(()));
}

macro_rules! counter {
    ($module:ident, $visibility:vis $name:ident, $word:literal, $number:ty) => {
        #[rcfg::grammar($visibility $name(step: $number))]
        mod $module {
            #[rule(pub Count = ())]
            fn none() -> $number {
                0
            }

            #[rule(Count = Count $word)]
            fn more(count: $number, step: $number) -> $number {
                count + step
            }
        }
    };
}

#[test]
fn it_works_from_a_macro_in_a_function_body() {
    counter!(sheep, pub Sheep, "baa", u8);
    assert_eq!(sheep::Sheep::parse_count("baabaabaa", 2), Ok(6));
}

#[rcfg::grammar(pub Marked)]
mod marked {
    rules! {
        #[left(1)] pub Expr = Expr "+" Expr => |l, r| l + r;
        #[left(2)] Expr = { Expr "*" Expr => |l, r| l * r, #[right(4)] Expr "^" Expr => i32::pow_of };
    }

    trait Power {
        fn pow_of(self, exponent: Self) -> Self;
    }

    impl Power for i32 {
        fn pow_of(self, exponent: Self) -> Self {
            self.pow(exponent.unsigned_abs())
        }
    }

    #[rule(#[right(3)] Expr = Expr "-" Expr)]
    fn subtract(left: i32, right: i32) -> i32 {
        left - right
    }

    #[rule(Expr = ['0'..='9'])]
    fn digit(digit: char) -> i32 {
        digit as i32 - '0' as i32
    }
}

#[test]
fn each_statement_keeps_its_own_mark() {
    let values = ["1+2*3", "2*3+1", "2*9-4-1", "2*2^1^3"].map(|text| marked::Marked::parse_expr(text).unwrap());
    assert_eq!(values, [7, 7, 12, 4]);
}

#[rcfg::grammar(pub Fits<T: std::str::FromStr, const LONGEST: usize>(mut names: &[char]))]
mod fits {
    #[rule(pub Number = <['0'..='9']+>)]
    fn number<'a, const LONGEST: usize, Text: AsRef<str> + 'a, T: std::str::FromStr>(digits: Text) -> bool {
        digits.as_ref().len() <= LONGEST && digits.as_ref().parse::<T>().is_ok()
    }

    #[rule(Reversed(T) = T*)]
    fn reversed<T>(items: Vec<T>) -> Vec<T> {
        items.into_iter().rev().collect()
    }

    #[rule(Name = "n")]
    fn name(r#names: &mut &[char]) -> char {
        *names.split_off_first().unwrap()
    }

    rules! { pub Names: Vec<char> = Reversed(Name); }
}

#[test]
fn a_function_gets_the_generics_of_the_call() {
    assert_eq!(fits::Fits::parse_number::<u8, 3>("300", &[]), Ok(false));
    assert_eq!(fits::Fits::parse_number::<u16, 3>("300", &[]), Ok(true));
    assert_eq!(fits::Fits::parse_number::<u16, 2>("300", &[]), Ok(false));
    assert_eq!(fits::Fits::parse_names::<u8, 0>("nn", &['a', 'b']), Ok(vec!['b', 'a']));
}
