//! `rcfg tables`.

use rcfg_core::load;

use crate::listing::View;
use crate::options::{Compression, TablesFormat, TablesOptions};
use crate::output::{CommandError, Output, Status, counted};
use crate::table::Table;
use crate::{escape, soap, source};

pub fn run(options: &TablesOptions, out: &mut Output) -> Result<Status, CommandError> {
    if options.compress.is_some() && options.format != TablesFormat::Soap {
        return Err(CommandError::unusable("--compress goes with --format soap".to_owned()));
    }
    let source = source::compile(&options.target.path, &options.target.selection)?;
    let parser = source.parser()?;
    let (lowered, built) = (&parser.lowered, &parser.construction);
    let (text, summary) = match options.format {
        TablesFormat::Rcfg => {
            let text = load::Parser::new(parser.program.clone(), source.names(lowered, &parser.alphabet)).to_tables();
            let count = |kind| counted(text.lines().filter(|line| line.split(' ').next() == Some(kind)).count(), kind);
            let summary = ["state", "row", "column"].map(count).join(", ");
            (text, summary)
        }
        TablesFormat::Soap => {
            let view = View::new(&source, lowered, built, &parser.alphabet);
            let (mut table, compression) =
                (Table::new(&view, &parser.pruned), options.compress.unwrap_or(Compression::Both));
            if let Compression::Rows | Compression::Both = compression {
                table.merge_rows(&view);
            }
            if let Compression::Columns | Compression::Both = compression {
                table.merge_columns(&view);
            }
            let unfit = |cause| {
                CommandError::faulty(format!("SOAP's format cannot hold the grammar `{}`: {cause}", view.grammar.name))
            };
            (soap::tbl::write(&view, &table).map_err(unfit)?, table.size(&view).to_string())
        }
    };
    options.destination.write(&text, &options.target.path, out)?;
    if let Some(path) = options.destination.file().filter(|path| path.is_file()) {
        writeln!(out, "{}: {summary}", escape::one_line(&path.to_string_lossy()));
    }
    Ok(Status::Fine)
}
