//! A library that has `alloc` and no `std`. If anything linked `std`, its panic handler would clash with this one.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

use alloc::string::String;
use alloc::vec::Vec;

rcfg::rcfg! {
    pub grammar Numbers;

    layout = [' '] | Comment;
    Comment = "(*" (Comment | ['a'..='z'])* "*)";

    #[prefix] #[records] #[complete] #[tree]
    pub List: Vec<Option<u32>> = Item*;
    Item: Option<u32> = {
        <['0'..='9']+> ";" =>? |digits| digits.parse().map(Some),
        recover ";"        => None,
    };
}

pub fn report(text: &str) -> Vec<String> {
    Numbers::parse_list_recovering(text).1.iter().map(|error| error.render("input", text)).collect()
}

pub fn first(chunk: &[u8]) -> Option<u32> {
    let mut stream = rcfg::Stream::new();
    stream.push(chunk);
    Numbers::parse_list_record(&mut stream).ok()??
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
