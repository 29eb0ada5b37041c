//! SOAP's parse-table file (appendix F.6).

use std::fmt::Write;

use crate::listing::View;
use crate::table::{Cell, Table};

/// The file, or why the format cannot hold this parser.
pub fn write(view: &View<'_>, table: &Table) -> Result<String, String> {
    let grammar = view.grammar;
    if grammar.pieces().next().is_some() {
        return Err("it has layout".to_owned());
    } else if view.flat.starts.len() > 1 {
        return Err("it has more than one `pub` rule".to_owned());
    }
    let mut text = format!("{} {} {}\n", view.columns.len(), view.rules.len(), table.rows.len());
    for column in &view.columns {
        _ = writeln!(text, "{} {}", u8::from(column.is_nonterminal), column.name.replace(' ', "\\s"));
    }
    for rule in &view.rules {
        let right = rule.right.as_ref().ok_or_else(|| format!("`{}` is not a fixed string of symbols", rule.text))?;
        _ = writeln!(text, "{} {}{}", rule.left, right.len(), spaced(right));
    }
    for row in &table.rows {
        _ = write!(text, "{}", row.len());
        for (column, cell) in row {
            _ = match cell {
                Cell::Shift(state) => write!(text, " {column} {state}"),
                Cell::Reduce(rule) => write!(text, " {column} -{rule}"),
                Cell::Peek(_) | Cell::Fork(_) => return Err("it looks more than one token ahead".to_owned()),
            };
        }
        text.push('\n');
    }
    let mut actions = vec!["Default"];
    let numbers = view.rules.iter().map(|rule| {
        let action = rule.action.as_deref().unwrap_or("Default");
        actions.iter().position(|&known| known == action).unwrap_or_else(|| {
            actions.push(action);
            actions.len() - 1
        })
    });
    let numbers = spaced(&numbers.collect::<Vec<_>>());
    _ = writeln!(text, "{} {}\n{}", actions.len(), actions.join(" "), numbers.trim_start());
    if let Some(map) = &table.column_map {
        _ = writeln!(text, "{}", spaced(map).trim_start());
    }
    Ok(text)
}

fn spaced(numbers: &[usize]) -> String {
    numbers.iter().map(|number| format!(" {number}")).collect()
}
