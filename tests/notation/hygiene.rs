//! Generated code among the user's own names, and under strict lints.

#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic, clippy::nursery, rust_2018_idioms, unused_qualifications, unused_results)]

use rcfg::rcfg;

/// Uses as much of the generator as one grammar can, and no name of the prelude.
macro_rules! everything {
    () => {
        const fn one_more(
            _: &::core::primitive::str,
            _: &::core::primitive::str,
        ) -> ::core::option::Option<::core::primitive::usize> {
            ::core::option::Option::Some(1)
        }

        ::rcfg::rcfg! {
            pub grammar Everything(base: i64, calls: &mut i64);
            layout = [' '] | Comment;
            Comment = "{" (Comment | ['a'..='z'])* "}";

            pub Sum: i64 = {
                #[left(1)] Sum "+" Sum      => |left, right| left + right,
                "[" Sum ** "," Name? "]"    => |items, _| items.iter().sum(),
                "(" recover ")"             => 0,
                <['0'..='9']+>              =>? ::core::primitive::str::parse,
                "let" Name ['!'] Raw @span    => |_, _, _, _| { *calls += 1; base },
                A "x" "y",
                B "x" "z",
            };
            A: i64 = "@" => 1;
            B: i64 = "@" => 2;
            #[word] Name = <['a'..='w']+>;
            #[scan(one_more)] Raw = "'";
            _Spare = "spare";
            #[allow(unused)] Unused = "unused";
        }

        ::rcfg::rcfg! {
            pub grammar Lines(limit: &::core::primitive::usize);
            layout = [' '];
            layout Free = [' ' | '\n'];

            pub File = (@aligned Item)*;
            Item = Short @block(Item)? | "(" Round &"!" "!";
            #[layout(Free)] Round = Short !@newline ")";
            #[when(|text| text.len() < *limit)] Short = <['a'..='z']+>;
        }

        #[test]
        fn it_parses() {
            ::core::assert!(Lines::parse_file("a\n b\n(c)!", &2).is_ok());
            let mut count = 0;
            ::core::assert_eq!(
                Everything::parse_sum("[1, 2 a] {{b}} + let a!'x + @xz", 10, &mut count).ok(),
                ::core::option::Option::Some(15)
            );
            ::core::assert_eq!(Everything::parse_sum_recovering("1 + (!)", 10, &mut count).1.len(), 1);
        }
    };
}

mod from_a_macro {
    everything!();
}

#[no_implicit_prelude]
mod with_no_prelude {
    use ::core::iter::Iterator;

    everything!();
}

#[allow(dead_code)]
mod among_rival_names {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct String;
    struct Span;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Into;
    struct Default;
    struct Iterator;
    struct Sized;
    mod core {}
    mod std {}
    mod alloc {}
    mod rcfg {}
    const fn drop() {}

    everything!();
}

#[allow(dead_code, non_upper_case_globals, non_camel_case_types, unused_macros)]
mod among_items_named_like_variables_and_primitives {
    macro_rules! declare {
        ($($constant:ident)*; $($fixed:ident)*; $($unit:ident)*) => {
            $(const $constant: () = ();)* $(static $fixed: () = ();)* $(struct $unit;)*
        };
    }
    declare! {
        start end at state value values input span marks frame found best lexeme outcome next this from v1 v2
        value0 __value0 __result result exits action lender0 function opener parameter0 stack0 stack1 last;
        bytes memo scanner parser buffers error errors step height shift label slot path entry element again;
        u8 u32 u64 usize bool char str R A0 frames trail floor copy row set depth before work scan
    }
    macro_rules! matches {
        () => {};
    }
    macro_rules! include_bytes {
        () => {};
    }
    trait Copy {}
    trait Clone {}
    trait FnOnce {}
    trait Builder {}
    trait Packed {}

    everything!();
}

#[test]
#[allow(non_upper_case_globals, non_camel_case_types)]
fn types_and_actions_may_use_those_items() {
    #[derive(Debug, PartialEq)]
    struct u32(i8);
    const start: u8 = 7;
    const end: usize = 2;
    const input: usize = 1;
    rcfg! {
        grammar state<const at: usize>(given: [u8; input]);
        pub Origin: ([u8; end], [u32; at]) = Ends Others;
        Ends: [u8; end] = "a" => [start, given[0]];
        Others: [u32; at] = "b" => std::array::from_fn(|_| u32(3));
    }
    assert_eq!(state::parse_origin::<1>("ab", [8]), Ok(([7, 8], [u32(3)])));
}

#[test]
fn actions_see_the_users_items_whatever_they_are_called() {
    struct Parser(usize);
    struct Values(usize);
    struct State(usize);
    const TABLES: usize = 1;
    const fn input() -> usize {
        2
    }
    const fn value(text: &str) -> usize {
        text.len()
    }
    rcfg! {
        grammar G;
        pub S: (Parser, Values, State, usize) = A B C D;
        A: Parser = "a" => Parser(TABLES);
        B: Values = "b" => Values(input());
        C: State = <"ccc"> => |input| State(input.len());
        D: usize = <"dddd"> => value;
    }
    let (Parser(a), Values(b), State(c), d) = G::parse_s("abcccdddd").unwrap();
    assert_eq!([a, b, c, d], [1, 2, 3, 4]);
}

#[test]
fn parameters_and_generics_may_have_any_name() {
    rcfg! {
        grammar G<'a, 'b, R: Copy, A0: Copy, T: Copy, E: Copy>(input: &'a R, parser: &'b A0, values: T, error: E);
        pub S: (R, A0, T, E) = <"x"> => |_| (*input, *parser, values, error);
    }
    assert_eq!(G::parse_s("x", &1, &2, 3, 4), Ok((1, 2, 3, 4)));
}

#[test]
fn a_macro_can_pass_in_every_kind_of_fragment() {
    macro_rules! table {
        ($visibility:vis $name:ident<$life:lifetime>($parameter:ident: $shared:ty), $rule:ident: $value:ty,
         $depth:literal, #[$mark:meta] $path:path, $($word:literal => $action:expr),*) => {
            rcfg! {
                #[rcfg(max_depth = $depth)]
                $visibility grammar $name<$life>($parameter: $shared);
                pub $rule: $value = { $($word => $action,)* Other => $path, "(" $rule ")" };
                #[$mark] Other = <['0'..='9']+>;
            }
        };
    }
    table!(G<'a>(offset: &'a usize), Word: usize, 1, #[label("digits")] str::len, "one" => 1, 'x' => || offset + 1);
    assert_eq!(["one", "(x)", "123"].map(|text| G::parse_word(text, &6).unwrap()), [1, 7, 3]);
    assert!(G::parse_word("((x))", &6).is_err());
}

#[rcfg::grammar(pub Strict(step: &u8))]
mod strict {
    #[rule(pub Step = "+")]
    #[allow(clippy::trivially_copy_pass_by_ref)]
    const fn step(step: &u8) -> u8 {
        *step
    }

    #[try_rule(Step = <['0'..='9']+>)]
    fn number(digits: &str) -> Result<u8, std::num::ParseIntError> {
        digits.parse()
    }
}

#[rcfg::grammar(pub Rivals)]
#[allow(dead_code, non_upper_case_globals)]
mod rivals {
    const value0: u8 = 0;
    const input: u8 = 0;

    #[rule(pub Length = <"ab">)]
    const fn start(text: &str) -> usize {
        text.len()
    }
}

#[test]
fn the_items_of_a_grammars_module_may_have_any_name() {
    assert_eq!(rivals::Rivals::parse_length("ab"), Ok(2));
}

#[test]
fn the_attribute_form_is_silent_too_and_a_function_may_share_a_parameters_name() {
    assert_eq!(strict::Strict::parse_step("+", &3), Ok(3));
}
