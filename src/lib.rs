#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs, unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[allow(missing_docs)]
mod generated;
mod guess;
#[cfg(doctest)]
mod manual;
#[allow(unsafe_code, missing_docs)]
mod raw;
#[cfg(feature = "rowan")]
mod rowan;
mod stream;
mod tree;

pub use rcfg_core::runtime::{At, BoxedError, Edit, ErrorKind, Expected, ParseError, Span, Suggestion, Text, at};
pub use stream::{Pushed, Source, Stream};
pub use tree::{Cursor, Kind, Node, Tree, Visit};

#[cfg(feature = "rowan")]
pub use self::rowan::Rowan;

/// Turns an inline grammar into a typed parser.
///
/// ```
/// rcfg::rcfg! {
///     grammar Sum;
///
///     layout = [' '];
///
///     pub Total: u32 = Number ++ "+" => |terms| terms.iter().sum();
///     Number: u32 = <['0'..='9']+> =>? str::parse;
/// }
///
/// assert_eq!(Sum::parse_total("1 + 2 + 39"), Ok(42));
/// assert_eq!(Sum::parse_total("1 + + 2").unwrap_err().to_string(), r#"1:5: expected Number, found "+""#);
/// ```
///
/// `VIS grammar Name;` declares a unit struct, and each `pub` rule `SomeRule` gives it a function
/// `parse_some_rule`. The language is described in `docs/language.md`.
#[macro_export]
macro_rules! rcfg {
    ($($grammar:tt)*) => {
        $crate::__private::expand! { $crate $($grammar)* }
    };
}

/// The same grammar as [`rcfg!`] takes, as a module whose functions are the actions.
///
/// ```
/// #[rcfg::grammar(pub Calc)]
/// mod calc {
///     rules! {
///         layout = [' '];
///         Number = <['0'..='9']+>;
///     }
///
///     #[rule(#[left(1)] pub Expr = Expr "+" Expr)]
///     fn add(left: i64, right: i64) -> i64 {
///         left + right
///     }
///
///     #[try_rule(Expr = Number)]
///     fn number(text: &str) -> Result<i64, std::num::ParseIntError> {
///         text.parse()
///     }
/// }
///
/// assert_eq!(calc::Calc::parse_expr("1 + 2"), Ok(3));
/// ```
///
/// The arguments are the header, then any settings: `#[rcfg::grammar(pub Calc<T>(env: &mut T), error = MyError)]`.
/// If the dependency is renamed, add `crate = its_name`.
pub use rcfg_macros::grammar;

/// What generated code uses. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::clone::Clone;
    pub use core::convert::Into;
    pub use core::marker::{Copy, PhantomData};
    pub use core::ops::FnOnce;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::*;
    pub use core::result::Result::{self, Err, Ok};
    pub use core::{include_bytes, matches};

    pub use rcfg_core::runtime::*;
    pub use rcfg_macros::expand;

    pub use crate::generated::*;
    pub use crate::guess::*;
    pub use crate::raw::*;
    pub use crate::stream::{Source, Stream};
}
