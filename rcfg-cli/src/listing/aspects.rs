//! What a listing calls the aspect of an atom.

use rcfg_core::flat::{Aspects, Symbol};
use rcfg_core::grammar::Grammar;
use rcfg_core::runtime::clue;

/// What all the clues of the aspect have in common, such as `spaced, aligned`.
pub fn aspect_name(grammar: &Grammar, aspects: &Aspects, atom: Symbol) -> String {
    let clues = &aspects.all[aspects.aspect(atom)].clues;
    let all_have = |mask: u32, value: u32| clues.iter().all(|own| own & mask == value);
    let is_spaced = all_have(clue::SPACED, clue::SPACED);
    let mut words = vec![if is_spaced { "spaced" } else { "joined" }.to_owned()];
    let lines = [
        (clue::NEWLINE, clue::NEWLINE, "new line"),
        (clue::POSITION, clue::SAME, "aligned"),
        (clue::POSITION, clue::DEEPER, "deeper"),
        (clue::POSITION, clue::OUT, "further out"),
    ];
    words.extend(lines.into_iter().filter(|&(mask, value, _)| all_have(mask, value)).map(|line| line.2.to_owned()));
    let layouts = ["default"].into_iter().chain(grammar.named_layouts.iter().map(|named| named.name.as_str()));
    for (name, outside) in layouts.zip((0..).map(|index| clue::OUTSIDE << index)) {
        if outside & !aspects.answers() != 0 && all_have(outside, outside) {
            words.push(format!("not {name}"));
        }
    }
    words.extend(aspects.whens.values().filter(|when| all_have(when.clue, when.clue)).map(|when| when.name.clone()));
    words.join(", ")
}
