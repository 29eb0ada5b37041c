//! The sample run of Salomon's generator SOAP, in section F.8 of the thesis.
//!
//! SOAP's start rule is `S' = <BOF> S "\n" <EOF>`, and its first state is the one after `<BOF>`. Ours is
//! `Line <EOF>`, with `Line = S "\n"`, which adds one state, one shift (of `Line`) and one reduction (to it).

use rcfg_core::flat::{Adjacency, ExclusionPlan};
use rcfg_core::program::Action;

use crate::support::{THESIS, build, grammar, symbol};

grammar!(#[rcfg(method = nslr, fuse = false)] {
    pub Line: Vec<&'input str> = S "\n";
    S: Vec<&'input str> = { TOKEN => |token| vec![token], S TOKEN => |before, token| [before, vec![token]].concat() };
    TOKEN: &'input str = { ID White, Kw1 White => "kw1", Kw2 White => "kw2", Op1 White => "op1" };
    Letter = "a" | "b" | "c" | "d";
    ID = Id;
    Id = Letter | Id Letter;
    Kw1: () = "bad";
    Kw2: () = "cab";
    Op1: () = "+";
    White: () = () | " ";

    ID Kw1 Kw2 -/- ID Kw1 Kw2;
    ID # Kw1 | Kw2;
});

#[test]
fn keywords_are_told_from_names() {
    let tokens = ["kw1", "ba", "bada", "op1", "kw2", "op1", "cabbad", "dab"];
    assert_eq!(Generated::parse_line("bad ba bada+cab + cabbad dab\n"), Ok(tokens.to_vec()));
    assert!(Generated::parse_line("bad  cab\n").is_err());
}

#[test]
fn the_automaton_has_the_figures_of_the_listing() {
    let parser = build(THESIS, RULES);
    assert_eq!((parser.plan.adjacency, parser.plan.exclusion), (Adjacency::Pruned, ExclusionPlan::Alongside));
    let states = &parser.construction.automaton.states;
    assert_eq!(states.len(), 29 + 1);

    // The listing's states 9, 10, 21 and 22.
    let inconsistent = states.values().flat_map(|state| state.contested.iter());
    let letter = |text| symbol(&parser, text);
    assert_eq!(Vec::from_iter(inconsistent), ["a", "a", "d", "b"].map(letter));
    assert_eq!(states.values().filter(|state| !state.contested.is_empty()).count(), 4);

    // SOAP counts the cells of its table, and a goto is a shift.
    let (mut shifts, mut on_terminals, mut on_nonterminals) = (0, 0, 0);
    for &(symbol, action) in parser.program.rows.values().flat_map(|row| &row.actions) {
        match action {
            Action::Shift(_) => shifts += 1,
            Action::Reduce(_) if parser.lowered.terminals.atoms.contains(symbol) => on_terminals += 1,
            Action::Reduce(_) => on_nonterminals += 1,
            Action::Peek(_) | Action::Fork(_) => panic!("NSLR(1) looks at one symbol"),
        }
    }
    assert_eq!((shifts, on_terminals, on_nonterminals), (44 + 1, 156 + 1, 16));
}
