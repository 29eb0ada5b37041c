//! However a text is cut into chunks, a stream gives the moves and the error of the whole text.

use rcfg_core::ParseError;
use rcfg_core::compile::Compiled;
use rcfg_core::runtime::{Abort, Builder, Marks, Outlook, Records, Span, diagnose, interpret};
use rcfg_oracle::enumerate::Verdict;
use rcfg_oracle::model::Grammar;

use crate::construct;
use crate::interpreter::Interpreter;

/// Each reduction, and each symbol with text, counted from `offset`.
#[derive(Default)]
struct Moves {
    all: Vec<(Option<u32>, Span)>,
    offset: usize,
}

impl Builder for Moves {
    fn shift(&mut self, _: u32, span: Span) -> Marks {
        self.all.extend((!span.is_empty()).then(|| (None, span.moved(self.offset))));
        Marks::default()
    }

    fn reduce(&mut self, reduction: u32, _: Option<Marks>, span: Span) -> Result<(), Abort> {
        self.all.push((Some(reduction), Span::between(span.start, span.end).moved(self.offset)));
        Ok(())
    }
}

type Streamed = (Vec<Vec<(Option<u32>, Span)>>, Option<ParseError>);

fn streamed(parser: &Interpreter<'_>, bytes: &[u8], chunk: usize, limit: usize) -> Streamed {
    let (mut stream, mut chunks, mut records) = (Records::new(limit), bytes.chunks(chunk), Vec::new());
    parser.with_language(|language| {
        loop {
            match stream.advance(language) {
                Ok(Outlook::Wanting) => match chunks.next() {
                    Some(chunk) => stream.incoming.extend(chunk),
                    None => assert!(!std::mem::replace(&mut stream.is_finished, true), "it wants more after the end"),
                },
                Ok(Outlook::Record) => {
                    let mut record = stream.record().expect("there is a record");
                    let mut moves = Moves { offset: record.offset, ..Moves::default() };
                    record.play(&mut moves).expect("no action fails");
                    records.push(moves.all);
                }
                outcome => return (records, outcome.err()),
            }
        }
    })
}

/// Makes a list of the grammar's `pub` rule, and returns how many records were compared.
pub(super) fn compare(
    source: &str,
    grammar: &Grammar,
    texts: &[(String, Verdict)],
    seed: u64,
) -> Result<usize, String> {
    let (list, separator) = if seed % 4 == 1 { ("S*", "") } else { ("S ** \"é\"", "é") };
    let [plain, served] = ["", "#[records]"].map(|attribute| {
        construct(&format!("{}{attribute} pub All: Vec<&str> = {list};", source.replacen("pub ", "", 1)))
    });
    let (Compiled { parser: Some(plain), source: code, .. }, Some(served)) = (plain, served.parser) else {
        return Ok(0);
    };
    let (plain, parser) = (Interpreter::new(&plain.program, &code), Interpreter::new(&served.program, &code));
    let (mut count, valid) = (0, texts.iter().filter(|it| it.1 != Verdict::Rejected).count());
    for (index, (last, _)) in texts.iter().enumerate().step_by(3) {
        let earlier = texts[..valid].iter().cycle().skip(index).take(index % 7).map(|it| &it.0);
        let parts = Vec::from_iter(earlier.chain([last]).map(|text| grammar.encoding.encode(text)));
        let bytes = parts.join(separator.as_bytes());
        let context = |detail: String| format!("as `{list}`, \"{}\" {detail}", bytes.escape_ascii());
        let (parsed, mut whole) = (plain.parse(&bytes), Moves::default());
        if parser.parse(&bytes).ok() != parsed.as_ref().ok().cloned() {
            return Err(context(format!("gives {:?} with #[records], and {parsed:?} without", parser.parse(&bytes))));
        }
        let error =
            parser.with_input(&bytes, |input| interpret(input, 0, &mut whole).err().map(|_| diagnose(input, 0)));
        let at_once = streamed(&parser, &bytes, usize::MAX, usize::MAX);
        // What is left of a valid text is the reduction of the list, and its shift.
        let is_same = error.is_some()
            || whole.all.starts_with(&at_once.0.concat()) && whole.all.len() <= at_once.0.concat().len() + 2;
        // Only the whole text can tell of a token that was begun in a record long gone.
        let is_unfinished =
            at_once.1.is_some() && error.as_ref().is_some_and(|it| it.to_string().contains("(begun at"));
        if !is_same || at_once.1 != error && !is_unfinished {
            return Err(context(format!(
                "streams as {:?}, but is {:?}, and {at_once:?} is not {:?}",
                at_once.1.as_ref().map(ToString::to_string),
                error.map(|it| it.to_string()),
                whole.all
            )));
        }
        for (chunk, limit) in [(1, usize::MAX), (2 + index % 4, usize::MAX), (1, 6), (3, 6)] {
            let (chunked, at_once) =
                (streamed(&parser, &bytes, chunk, limit), streamed(&parser, &bytes, usize::MAX, limit));
            if chunked != at_once {
                return Err(context(format!("in chunks of {chunk} gives {chunked:?}, and at once {at_once:?}")));
            }
        }
        count += at_once.0.len();
    }
    Ok(count)
}
