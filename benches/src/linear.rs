//! Time and memory at one size of input and at ten times that, on grammars that make other parsers blow up.

use crate::json::grammar::{Json, JsonParser};
use crate::race::{self, Entrant};
use crate::system::{self, Result};
use crate::{Settings, heap, table};

rcfg::rcfg! {
    /// Salomon's G4.1: only the last character tells what each `c` is. The actions keep the rules from being inlined.
    grammar RightContext;

    pub S: usize = A "a" | B "b";
    A: usize = { C A => |c, a| c + a, C };
    B: usize = { D B => |d, b| d + b, D };
    C: usize = "c" => 1;
    D: usize = "c" => 2;
}

rcfg::rcfg! {
    /// A backtracking parser reads each `T` twice, at every depth.
    #[rcfg(max_depth = 1000000)]
    grammar Backtracking;

    layout = [' '];

    pub E: usize = (T "+")* T => |terms, last| terms.iter().sum::<usize>() + last;
    T: usize = { Id => |_| 1, "(" E ")" => |inner| inner + 1 };
    #[longest]
    Id = <['a'..='z']+>;
}

rcfg::rcfg! {
    /// A longest-match lexer reads to the end of the text for each `a`.
    grammar Rescanning;

    pub S: usize = Item* => |items| items.len();
    Item: u8 = { "a" => 0, <"a"+ "b"> => |_| 1 };
    "a" -/- <"a"* "b">;
}

rcfg::rcfg! {
    /// Stands for a caller that builds nothing, so that all the memory is the parser's.
    grammar Sum;

    pub E: usize = { E "+" "x" => |count| count + 1, "x" => 1 };
}

const SIZES: [usize; 2] = [100_000, 1_000_000];

/// One row. Each text comes with what `measure` must make of its value.
fn row<'a, T>(
    settings: &Settings,
    name: &str,
    texts: &'a [(String, usize); 2],
    parse: impl Fn(&'a str) -> Option<T>,
    measure: impl Fn(&T) -> usize,
) -> Result<Vec<String>> {
    let mut usages = Vec::new();
    for (text, expected) in texts {
        let (value, usage) = heap::count(|| parse(text));
        let found = value.as_ref().map(&measure);
        if found != Some(*expected) {
            return Err(format!("{name}: expected {expected} from {} bytes, found {found:?}", text.len()).into());
        }
        usages.push(usage);
    }
    let entrants = texts.each_ref().map(|(text, _)| Entrant::new("rcfg", || parse(text)));
    let times = race::race(&entrants, settings.effort.shared_by(5))?;
    let pair =
        |figure: &dyn Fn(usize) -> usize| format!("{} → {}", table::grouped(figure(0)), table::grouped(figure(1)));
    Ok(vec![
        name.to_owned(),
        pair(&|size| texts[size].0.len()),
        format!("{:.2} → {:.2}", times[0] * 1e3, times[1] * 1e3),
        format!("{:.1}", times[1] / times[0]),
        pair(&|size| usages[size].peak.div_ceil(1000)),
        pair(&|size| (usages[size].peak - usages[size].held).div_ceil(1000)),
    ])
}

pub fn measure(settings: &Settings) -> Result {
    let counted = |name, text: fn(usize) -> (String, usize), parse: fn(&str) -> Option<usize>| {
        row(settings, name, &SIZES.map(text), parse, |&count| count)
    };
    let copies = |name, item: &str, counts: [usize; 2]| {
        let texts = counts.map(|count| (format!("[{}]", vec![item; count].join(",")), count));
        let length = |value: &Json| if let Json::Array(items) = value { items.len() } else { 0 };
        row(settings, name, &texts, |text| JsonParser::parse_value(text).ok(), length)
    };
    let catalogue = system::read(&settings.corpora.join("json-bench/citm_catalog.json"))?;
    let rows = [
        counted("G4.1, `cc…cb`", |n| ("c".repeat(n - 1) + "b", 2 * (n - 1)), |text| RightContext::parse_s(text).ok())?,
        counted(
            "Backtracking, `((…xy…))`",
            |n| ("(".repeat(n / 2 - 1) + "xy" + &")".repeat(n / 2 - 1), n / 2),
            |text| Backtracking::parse_e(text).ok(),
        )?,
        counted("Rescanning, `aa…a`", |n| ("a".repeat(n), n), |text| Rescanning::parse_s(text).ok())?,
        counted("Left recursion, `x+x+…x`", |n| ("x+".repeat(n / 2) + "x", n / 2 + 1), |text| Sum::parse_e(text).ok())?,
        copies("JSON, copies of citm_catalog.json", &catalogue, [1, 10])?,
        copies("JSON, one list of numbers", "1234", SIZES.map(|n| n / 5))?,
    ];
    let header = ["Grammar and input", "Bytes", "ms", "Growth of time", "Peak heap, kB", "Beyond the result, kB"];
    table::print("Ten times the input", &header, &rows);
    Ok(())
}
