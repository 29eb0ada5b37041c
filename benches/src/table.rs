//! Markdown tables.

/// Prints a table whose first column is text and whose others are figures.
pub fn print(title: &str, header: &[impl AsRef<str>], rows: &[Vec<String>]) {
    let header: Vec<_> = header.iter().map(AsRef::as_ref).collect();
    println!("\n### {title}\n");
    println!("| {} |", header.join(" | "));
    println!("|---|{}", "--:|".repeat(header.len() - 1));
    rows.iter().for_each(|row| print_row(row));
}

pub fn print_row(row: &[String]) {
    println!("| {} |", row.join(" | "));
}

/// A whole number, with commas between thousands.
pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
