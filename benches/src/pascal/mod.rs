//! Recognising Pascal, beside flex and Bison: the comparison that Salomon's thesis makes.

mod grammar;
mod program;

#[cfg(feature = "peers")]
lalrpop_util::lalrpop_mod!(
    #[allow(clippy::type_complexity)]
    lalrpop,
    "/pascal/lalrpop.rs"
);

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use grammar::Pascal;

use crate::race::{self, Entrant};
use crate::system::{self, Result};
use crate::{Settings, table};

const PROGRAM_BYTES: usize = 4_000_000;
const DAMAGED_PROGRAMS: u64 = 300;

/// The flex and Bison parser, which is a program of its own.
struct Yacc {
    folder: PathBuf,
}

impl Yacc {
    fn build() -> Result<Self> {
        let root = system::debian(&["flex", "bison", "m4"])?;
        let (folder, source) = (system::in_package("target/pascal"), system::in_package("src/pascal"));
        std::fs::create_dir_all(&folder)?;
        let tool = |program: PathBuf, options: &[&str], file| {
            let mut command = Command::new(program);
            command.env("M4", root.join("usr/bin/m4")).env("BISON_PKGDATADIR", root.join("usr/share/bison"));
            system::run(command.current_dir(&folder).args(options).arg(source.join(file)))
        };
        tool(root.join("usr/bin/bison"), &["-d"], "pascal.y")?;
        tool(root.join("usr/bin/flex"), &["-Cf"], "pascal.l")?;
        tool("cc".into(), &["-O2", "-flto", "-o", "recognise", "pascal.tab.c", "lex.yy.c"], "main.c")?;
        Ok(Self { folder })
    }

    /// `None` is a refusal.
    fn time(&self, file: &Path) -> Result<Option<Duration>> {
        Ok(match system::stdout(Command::new(self.folder.join("recognise")).arg(file))?.as_str() {
            "refused" => None,
            nanoseconds => Some(Duration::from_nanos(nanoseconds.parse()?)),
        })
    }
}

/// Shows that the parsers take one language, by their verdicts on small programs with a byte taken out or changed.
/// LALRPOP's is here only because the `expansion` section times the making of it.
fn check_agreement(yacc: &Yacc) -> Result {
    let file = yacc.folder.join("damaged.pas");
    for seed in 0..DAMAGED_PROGRAMS {
        let (mut text, mut random) = (program::generate(200, seed), fastrand::Rng::with_seed(seed));
        let at = random.usize(..text.len());
        text.replace_range(at..=at, ["", "", " ", ";", "1", "e", ".", "(", "'", "*"][random.usize(..10)]);
        std::fs::write(&file, &text)?;
        let verdicts = [
            Pascal::parse_program(&text).is_ok(),
            yacc.time(&file)?.is_some(),
            #[cfg(feature = "peers")]
            lalrpop::ProgramParser::new().parse(&text).is_ok(),
        ];
        if verdicts.contains(&!verdicts[0]) {
            return Err(format!("{}: the verdicts of rcfg, Bison and LALRPOP are {verdicts:?}", file.display()).into());
        }
    }
    Ok(())
}

fn entrants<'a>(yacc: &'a Yacc, file: &'a Path, text: &'a str) -> [Entrant<'a>; 2] {
    [
        Entrant::new("rcfg", || Pascal::parse_program(text).ok()),
        Entrant::self_timed("flex+bison", || Ok(yacc.time(file)?.ok_or("flex+bison refused the input")?)),
    ]
}

pub fn measure(settings: &Settings) -> Result {
    let yacc = Yacc::build()?;
    check_agreement(&yacc)?;
    let (file, text) = (yacc.folder.join("generated.pas"), program::generate(PROGRAM_BYTES, 0));
    std::fs::write(&file, &text)?;
    let entrants = entrants(&yacc, &file, &text);
    let title = format!("Recognising Pascal: {} bytes", table::grouped(text.len()));
    race::print_speeds(&title, text.len(), &entrants, &race::race(&entrants, settings.effort)?);
    Ok(())
}

pub fn repeat(parser: &str, file: &Path, times: usize) -> Result {
    race::repeat(&entrants(&Yacc::build()?, file, &system::read(file)?), parser, times)
}
