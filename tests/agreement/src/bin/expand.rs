//! Prints the code that a grammar expands to, and what the construction made of it: `expand FILE`.

use rcfg_agreement::compile_text;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = std::fs::read_to_string(std::env::args().nth(1).ok_or("usage: expand FILE")?)?;
    let started = std::time::Instant::now();
    let compiled = compile_text(&source);
    let built = started.elapsed();
    let code = rcfg_core::emit::emit(&compiled, &"::rcfg".parse()?);
    eprintln!("construction {built:.0?}, emission {:.0?}", started.elapsed() - built);
    compiled.diagnostics.iter().for_each(|diagnostic| eprintln!("{diagnostic}"));
    if let Some(parser) = &compiled.parser {
        let automaton = &parser.construction.automaton;
        let expanded = automaton.states.values().filter(|state| !state.expanded.is_empty()).count();
        let moves: usize = automaton.states.values().map(|it| it.transitions.len() + it.reductions.len()).sum();
        eprintln!(
            "{} states, {moves} moves, {expanded} noncanonical, {} peeks",
            automaton.states.len(),
            automaton.peeks.len()
        );
        eprintln!("{:?}\n{:?}", parser.technique, parser.plan);
    }
    println!("{code}");
    Ok(())
}
