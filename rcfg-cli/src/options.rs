//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum};
use encoding_rs::Encoding;
use rcfg_core::grammar::Method;
use rcfg_core::limits;

use crate::source::CfgOption;

/// Try, inspect and draw a grammar without compiling anything.
///
/// A GRAMMAR is a .rs file with `rcfg!` calls or `#[rcfg::grammar]` modules, a .rcfg file with the body of such a
/// call, or a .soap file. The exit status is 0, or 1 for a faulty grammar or a refused input, or 2 for misuse or
/// a file that cannot be read.
#[derive(Parser)]
#[command(name = "rcfg", version)]
pub enum Command {
    /// Report a grammar's faults, or its class and size
    Check(Check),
    /// Parse files, without running actions
    #[command(
        override_usage = "rcfg parse [OPTIONS] <GRAMMAR> <INPUT>...\n       rcfg parse [OPTIONS] --tables <FILE> <INPUT>..."
    )]
    Parse(Parse),
    /// List the parser's states, conflicts and statistics
    States(StatesOptions),
    /// Write the parser's tables
    Tables(TablesOptions),
    /// Draw the rules as one page of railroad diagrams
    Diagram(Diagram),
    /// Translate a SOAP, Yacc or Bison grammar
    Import(Import),
}

/// How to construct the parser. Each option overrides the grammar's own setting.
#[derive(Args)]
pub struct ConstructionOptions {
    /// Force one construction
    #[arg(long, value_parser = methods())]
    pub method: Option<Method>,
    /// The most tokens to look ahead
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(1..=i64::from(limits::LOOKAHEAD)))]
    pub lookahead: Option<u8>,
    /// Make characters the terminals
    #[arg(long)]
    pub no_fuse: bool,
}

fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.map(Method::name))
        .try_map(|name| Method::named(&name).ok_or("no such method"))
}

/// Which grammar of a file to take, and what to make of it.
#[derive(Args)]
pub struct Selection {
    /// The grammar to take from a file that has several
    #[arg(long = "grammar", value_name = "NAME")]
    pub name: Option<String>,
    /// Set an option for `#[cfg]`, as for rustc: NAME or 'NAME="VALUE"'
    #[arg(long, value_name = "SPEC")]
    pub cfg: Vec<CfgOption>,
    #[command(flatten)]
    pub construction: ConstructionOptions,
    /// Leave out the `#` rules
    #[arg(long)]
    pub ignore_exclusions: bool,
    /// Leave out the `-/-` rules
    #[arg(long)]
    pub ignore_restrictions: bool,
    /// With nslr, keep reductions on nonterminals that can never be the lookahead
    #[arg(long)]
    pub no_prune: bool,
}

#[derive(Args)]
pub struct TargetOptions {
    /// A .rs, .rcfg or .soap file
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Destination {
    /// The file to write, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub target: TargetOptions,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Change the file wherever an error has just one fix, and print each change
    #[arg(long)]
    pub fix: bool,
}

#[derive(Args)]
pub struct Parse {
    /// The grammar, unless --tables is given, and then the inputs; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Run what `rcfg tables` wrote, instead of a grammar
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["name", "cfg", "method", "lookahead", "no_fuse", "ignore_exclusions", "ignore_restrictions"])]
    pub tables: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    /// The `pub` rule that each input must match [default: the first]
    #[arg(long, value_name = "RULE")]
    pub start: Option<String>,
    /// Match the longest beginning of each input, and say where it ends
    #[arg(long)]
    pub prefix: bool,
    /// Go on after errors, and give each with its repair
    #[arg(long, conflicts_with_all = ["tables", "prefix", "trace", "right_parse"])]
    pub repair: bool,
    /// Show the concrete tree
    #[arg(long)]
    pub tree: bool,
    /// Show each move, with both stacks and the counts
    #[arg(long)]
    pub trace: bool,
    /// Show the numbers of the rules, children first
    #[arg(long)]
    pub right_parse: bool,
    /// The encoding of inputs that have no byte-order mark
    #[arg(long, value_name = "LABEL", default_value = "utf-8", value_parser = encoding)]
    pub encoding: &'static Encoding,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("expected a label such as utf-8, utf-16le or latin1")
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ListingFormat {
    Text,
    Json,
    /// Graphviz
    #[value(alias = "graphviz")]
    Dot,
}

#[derive(Args)]
pub struct StatesOptions {
    #[command(flatten)]
    pub target: TargetOptions,
    #[command(flatten)]
    pub destination: Destination,
    /// List kernel items only
    #[arg(long)]
    pub kernel: bool,
    #[arg(long, value_enum, default_value = "text")]
    pub format: ListingFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TablesFormat {
    /// What `rcfg parse --tables` runs
    #[value(alias = "text")]
    Rcfg,
    /// SOAP's .tbl
    #[value(alias = "tbl")]
    Soap,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Compression {
    None,
    Rows,
    Columns,
    Both,
}

#[derive(Args)]
pub struct TablesOptions {
    #[command(flatten)]
    pub target: TargetOptions,
    #[command(flatten)]
    pub destination: Destination,
    #[arg(long, value_enum, default_value = "rcfg")]
    pub format: TablesFormat,
    /// What to merge in SOAP's format [default: both]
    #[arg(long, value_enum)]
    pub compress: Option<Compression>,
}

#[derive(Args)]
pub struct Diagram {
    #[command(flatten)]
    pub target: TargetOptions,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Import {
    /// A SOAP, Yacc or Bison grammar
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// The name to give the grammar [default: from the file's]
    #[arg(long = "grammar", value_name = "NAME")]
    pub name: Option<String>,
    #[command(flatten)]
    pub construction: ConstructionOptions,
    #[command(flatten)]
    pub destination: Destination,
}
