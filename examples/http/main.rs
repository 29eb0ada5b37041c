//! Checks the head of the HTTP request in each file: `cargo run --example http -- FILE...`.

#[path = "../common/mod.rs"]
#[allow(dead_code, reason = "bytes need no decoding")]
mod common;
mod grammar;

use std::process::ExitCode;

use grammar::Http;

fn main() -> ExitCode {
    common::check_raw_files(|bytes| match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, _)) => {
            vec![format!("1:1: this file has a {} byte-order mark, and a request is plain bytes", encoding.name())]
        }
        None => Vec::from_iter(Http::parse_request(bytes).err().map(|error| error.to_string())),
    })
}
