//! Yacc's and Bison's grammars in rcfg's notation, with the same language and trees.
//!
//! Bison's automaton is built first, from a copy in which each token is one character. If it has no conflict, the rules
//! are an ordinary grammar. If marks and restrictions are proved to settle its conflicts alike, the grammar gets those.
//! Otherwise it gets `conflicts = yacc`. Whichever it is, it has been compiled before it is written.

mod marks;
mod model;
mod read;
mod same;
mod spelling;
mod tokens;
mod write;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use rcfg_core::automaton::Settlement;
use rcfg_core::compile::{Compiled, OnRefusal, compile_parsed};
use rcfg_core::diagnostic::Remark;
use rcfg_core::grammar::{ConflictCounts, Method, Settings};
use rcfg_core::strategy::open_conflicts;
use rcfg_core::support::Id;
use rcfg_core::syntax::{self, lexing::tokenize};

use self::marks::Marks;
use self::model::{END, ERROR, Expectation, Feature, Tables, Yacc, named};
use self::spelling::Spelling;
use self::write::{Purpose, Style, write};
use super::Draft;
use crate::source::SourceFault;

pub(super) fn draft(text: &str) -> Result<Draft, SourceFault> {
    let mut yacc = read::read(text)?;
    let ranges = HashMap::<_, _>::from_iter(yacc.rules.iter().map(|rule| (rule.name.clone(), rule.range.clone())));
    let useless = yacc.drop_useless()?;
    if let (Some(name), Tables::Canonical) = (useless.first(), yacc.directives.tables) {
        let message = format!(
            "this cannot be carried over: some of `{name}` is in no tree, and with `canonical-lr` Bison 3.8 then builds \
             wrong tables; remove it, or use `ielr`"
        );
        return Err(SourceFault::new(ranges.get(name).cloned().unwrap_or_default(), message));
    }
    let bisons = bisons_automaton(&mut yacc)?;
    check_end(&yacc, settlements(&bisons))?;
    let open = open_conflicts(settlements(&bisons));
    check_expectations(&yacc, open)?;
    let forks = yacc.directives.is_glr && open != ConflictCounts::default();
    let ordinary = match forks {
        true => yacc.levels.is_empty().then(|| ordinary(&yacc, &Marks::default())).flatten(),
        false => proved_marks(&yacc, &bisons).and_then(|marks| ordinary(&yacc, &marks)),
    };
    let mut draft = match ordinary {
        Some(draft) => draft,
        None => settled(&yacc, if forks { Style::Forked } else { Style::Settled })?,
    };
    draft.notes.extend(notes(&yacc, &useless));
    Ok(draft)
}

fn compiled(draft: &Draft, on_refusal: OnRefusal, adjust: impl FnOnce(&mut Settings)) -> Compiled {
    let text = format!("#[rcfg({})] grammar Imported;\n{}", draft.settings.join(", "), draft.body);
    let mut parsed = syntax::parse(tokenize(&text).unwrap_or_default(), Path::new(""));
    adjust(&mut parsed.grammar.settings);
    compile_parsed(parsed, on_refusal)
}

fn settlements(compiled: &Compiled) -> &[Settlement] {
    compiled.parser.as_ref().map_or(&[], |parser| &parser.construction.automaton.settlements)
}

/// Gives `draft` the setting, and compiles it with any number of conflicts.
fn with_yaccs_rule(yacc: &Yacc, draft: &mut Draft) -> Result<Compiled, SourceFault> {
    draft.settings.insert(0, "conflicts = yacc".to_owned());
    draft.settings.extend((yacc.directives.tables != Tables::Lalr).then(|| "method = lr1".to_owned()));
    let compiled = compiled(draft, OnRefusal::Explain, |settings| settings.expected = None);
    let Some(error) = compiled.diagnostics.iter().find(|it| it.is_error()) else { return Ok(compiled) };
    let rules = compiled.grammar.rules.values().zip(&yacc.rules);
    let at_fault = rules.take_while(|(rule, _)| rule.place <= error.place).last();
    let causes = error.remarks.iter().filter_map(|it| if let Remark::Note(note) = it { Some(note) } else { None });
    let message = causes.fold(format!("this cannot be carried over: {}", error.message), |all, note| all + "; " + note);
    Err(SourceFault::new(at_fault.map_or(0..0, |(_, rule)| rule.range.clone()), message))
}

/// Of two reductions the one written first wins. A Yacc file can give a rule its alternatives in several places and rcfg
/// cannot, so the rules are moved until each pair in conflict is in Bison's order.
fn bisons_automaton(yacc: &mut Yacc) -> Result<Compiled, SourceFault> {
    let mut before: HashSet<(String, String)> = HashSet::new();
    loop {
        let compiled = with_yaccs_rule(yacc, &mut write(yacc, Style::Settled, Purpose::Proof))?;
        let mut is_in_order = true;
        for settlement in settlements(&compiled) {
            let rivals = settlement.rivals.iter().filter_map(|at| Some((yacc.rules.get(at.rule.index())?, at.index)));
            let mut rivals = Vec::from_iter(rivals.map(|(rule, index)| (rule.alternatives[index].number, &rule.name)));
            is_in_order &= rivals.is_sorted();
            rivals.sort_unstable();
            let pairs = rivals.windows(2).filter(|pair| pair[0].1 != pair[1].1);
            before.extend(pairs.map(|pair| (pair[0].1.clone(), pair[1].1.clone())));
        }
        if is_in_order {
            return Ok(compiled);
        }
        let mut left = std::mem::take(&mut yacc.rules);
        while let Some(first) = left.first() {
            let waiting = before.iter().filter(|pair| left.iter().any(|rule| rule.name == pair.0));
            let waiting: HashSet<&String> = waiting.map(|pair| &pair.1).collect();
            let Some(next) = left.iter().position(|rule| !waiting.contains(&rule.name)) else {
                let message = format!(
                    "this cannot be carried over: where reductions conflict, some alternatives of `{}` win over those of \
                     another rule and some lose, and rcfg keeps a rule's alternatives together",
                    first.name
                );
                return Err(SourceFault::new(first.range.clone(), message));
            };
            yacc.rules.push(left.remove(next));
        }
    }
}

/// Bison shifts the end of the input where a rule has it, and `@end` only looks at it.
fn check_end(yacc: &Yacc, settlements: &[Settlement]) -> Result<(), SourceFault> {
    let spelling = Spelling::for_proofs(yacc);
    let Some(conflict) = settlements.iter().find(|it| it.token == spelling.of(&named(END))) else { return Ok(()) };
    let range = yacc.rules.get(conflict.rivals[0].rule.index()).map_or(0..0, |rule| rule.range.clone());
    let message = "this cannot be carried over: the grammar names the end of the input, and has a conflict on it here";
    Err(SourceFault::new(range, message))
}

/// Bison makes no parser if these are wrong. Tables other than its plain LALR(1) ones have counts of their own.
fn check_expectations(yacc: &Yacc, found: ConflictCounts) -> Result<(), SourceFault> {
    let directives = &yacc.directives;
    let of_reductions = directives.reduce_reduce.as_ref().filter(|_| directives.is_glr);
    let (Some(first), Tables::Lalr, false) =
        (directives.shift_reduce.as_ref().or(of_reductions), directives.tables, directives.counts_unreachable_states)
    else {
        return Ok(());
    };
    let count = |expectation: Option<&Expectation>| expectation.map_or(0, |it| it.count);
    let expected = (count(directives.shift_reduce.as_ref()), count(of_reductions));
    if expected == (found.shift_reduce, found.reduce_reduce) {
        return Ok(());
    }
    let message = format!(
        "the grammar has {} shift/reduce and {} reduce/reduce conflicts, where {} and {} are expected",
        found.shift_reduce, found.reduce_reduce, expected.0, expected.1
    );
    Err(SourceFault::new(first.range.clone(), message))
}

fn proved_marks(yacc: &Yacc, bisons: &Compiled) -> Option<Marks> {
    let marks = marks::guess(yacc, settlements(bisons))?;
    let is_proved = settlements(bisons).is_empty() || {
        let copy = write(yacc, Style::Marked(&marks), Purpose::Proof);
        same::are_same(bisons, &compiled(&copy, OnRefusal::SayNothing, |it| it.method = Some(Method::Lalr)))
    };
    is_proved.then_some(marks)
}

/// The grammar without the setting, if rcfg has nothing to say against it.
fn ordinary(yacc: &Yacc, marks: &Marks) -> Option<Draft> {
    let mut draft = write(yacc, Style::Marked(marks), Purpose::User);
    if !marks.restrictions.is_empty() {
        draft.notes.push("an alternative that yields to a shift has a rule of its own, named `..._short`.".to_owned());
    }
    let compiled = compiled(&draft, OnRefusal::SayNothing, |_| {});
    (compiled.parser.is_some() && compiled.diagnostics.is_empty()).then_some(draft)
}

fn settled(yacc: &Yacc, style: Style<'_>) -> Result<Draft, SourceFault> {
    let mut draft = write(yacc, style, Purpose::User);
    draft
        .notes
        .push("with `conflicts = yacc` the language is that of Bison's parser, not of the rules alone.".to_owned());
    if let Style::Forked = style {
        check_glr(yacc)?;
        draft.settings.push("ambiguity = run_time".to_owned());
        if yacc.alternatives().any(|alternative| alternative.rank.is_some()) {
            draft
                .notes
                .push("`%dprec` became `#[prefer]`, which also wins over alternatives that had none.".to_owned());
        }
    }
    let open = open_conflicts(settlements(&with_yaccs_rule(yacc, &mut draft)?));
    let counts = [("expect", open.shift_reduce), ("expect_rr", open.reduce_reduce)];
    draft.settings.extend(counts.iter().filter(|it| it.1 > 0).map(|(name, count)| format!("{name} = {count}")));
    Ok(draft)
}

fn check_glr(yacc: &Yacc) -> Result<(), SourceFault> {
    if let Some(range) = yacc.alternatives().find_map(|alternative| alternative.merger.clone()) {
        return Err(SourceFault::new(range, "`%merge` cannot be carried over: a text has one tree"));
    }
    let has_three =
        |rule: &&model::YaccRule| BTreeSet::from_iter(rule.alternatives.iter().filter_map(|it| it.rank)).len() > 2;
    yacc.rules.iter().find(has_three).map_or(Ok(()), |rule| {
        Err(SourceFault::new(
            rule.range.clone(),
            "these `%dprec` cannot be carried over: `#[prefer]` has only two ranks",
        ))
    })
}

fn notes(yacc: &Yacc, useless: &[String]) -> Vec<String> {
    let of_features = yacc.features.iter().map(|feature| match feature {
        Feature::Action => "actions and types were dropped, with any error that an action raises.",
        Feature::MidRuleAction => "an action in the middle of a rule became an empty rule, named `..._action1`.",
        Feature::Predicate => "a semantic predicate was dropped, so it refuses nothing.",
    });
    let of_tokens = [
        (ERROR, "`error` became `recover`, which only the `_recovering` parse functions use."),
        (END, "the token for the end of the input became `@end`."),
    ];
    let of_tokens = of_tokens.into_iter().filter(|note| yacc.symbols().any(|it| *it == named(note.0))).map(|it| it.1);
    let of_useless =
        (!useless.is_empty()).then(|| format!("what is in no tree was dropped from: {}.", useless.join(", ")));
    of_features.chain(of_tokens).map(str::to_owned).chain(of_useless).collect()
}
