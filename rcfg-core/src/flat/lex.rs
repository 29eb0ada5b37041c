//! Cuts tokens as Lex does, for a grammar with `conflicts = yacc`: the longest of all, whatever the parser expects.
//!
//! With the tokens `-` and `--`, the first gets the condition that no `-` follows. A text then has one sequence of
//! tokens, which is what Yacc's automaton presumes.

use super::{Flat, ItemId, Passed, Provenance, Text, Token};
use crate::support::{IdSet, IdVec, Interner, Map, ids};
use crate::tokens::{Lexeme, Lexicon, Pattern, ScanId, TokenReader, TooLarge};

ids! { PatternId }

pub fn cut_longest(flat: &mut Flat, reader: &mut TokenReader<'_>) -> Result<(), TooLarge> {
    // The tokens inside a recursive piece of layout are no rivals of those outside.
    flat.longest_starts = reader.grammar.starts().count();
    let starts = &flat.starts[..flat.longest_starts];
    let outer_token = |item: ItemId| {
        let is_in_tree = matches!(flat.form_of(flat.items[item].production).origin, Provenance::Alternative(_));
        let token = flat.token_before(item).filter(|_| is_in_tree || starts.contains(&flat.left_of(item)))?;
        if let Text::Pattern(pattern) = token.text { Some((item, token, pattern)) } else { None }
    };
    let tokens: Vec<(ItemId, Token, Pattern)> = flat.items.ids().filter_map(outer_token).collect();
    let mut patterns: Interner<PatternId, Pattern> = Interner::default();
    let all = tokens.iter().map(|token| token.2).chain(flat.pieces.iter().map(|piece| piece.pattern));
    all.for_each(|pattern| _ = patterns.intern(pattern));

    let lexicon = Lexicon::of(&mut reader.automata, patterns.all().values().as_slice(), &[])?;
    let any_letter = IdVec::filled(lexicon.lexeme_count, lexicon.states[ScanId::START].next.ids().collect());
    let mut owners: IdVec<Lexeme, IdSet<PatternId>> = IdVec::filled(lexicon.lexeme_count, IdSet::default());
    for (id, lexemes) in patterns.all().ids().zip(&lexicon.lexemes_of) {
        lexemes.iter().for_each(|lexeme| _ = owners[lexeme].insert(id));
    }
    let mut rivals: IdVec<PatternId, IdSet<PatternId>> = patterns.all().map(|_| IdSet::default());
    for (_, lexeme, longer) in lexicon.early_endings(&any_letter) {
        let longer = longer.iter().fold(IdSet::default(), |all, lexeme| all.union(&owners[lexeme]));
        owners[lexeme].iter().for_each(|id| _ = rivals[id].add_all(&longer));
    }

    let mut longest: Map<Pattern, Pattern> = Map::default();
    for (id, rivals) in rivals.iter().filter(|(_, rivals)| !rivals.is_empty()) {
        let rival = reader.automata.any_of(rivals.iter().map(|rival| patterns[rival]))?;
        longest.insert(patterns[id], reader.longest(patterns[id], rival, reader.grammar.place).map_err(|_| TooLarge)?);
    }
    for (item, token, pattern) in tokens {
        if let (Some(&pattern), Some((passed, _))) = (longest.get(&pattern), &mut flat.items[item].passed) {
            *passed = Passed::Token(flat.tokens.intern(Token { text: Text::Pattern(pattern), ..token }));
        }
    }
    flat.pieces.iter_mut().for_each(|piece| piece.pattern = *longest.get(&piece.pattern).unwrap_or(&piece.pattern));
    Ok(())
}
