//! One line on a terminal that tells how far a long run has come.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::output::Status;

/// A run that is over by then shows nothing.
const DELAY: Duration = Duration::from_millis(500);
/// The least time between two changes of a line that stays.
const INTERVAL: Duration = Duration::from_millis(100);

/// Where standard output goes, as far as the line is concerned.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Results {
    Terminal,
    File,
    /// Its reader may write to the terminal at any time, so there can be no line.
    Pipe,
}

impl Results {
    fn find() -> Self {
        match io::stdout().is_terminal() {
            true => Self::Terminal,
            false if is_output_a_file() => Self::File,
            false => Self::Pipe,
        }
    }
}

#[cfg(unix)]
fn is_output_a_file() -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::FileTypeExt;

    let metadata = io::stdout().as_fd().try_clone_to_owned().and_then(|own| std::fs::File::from(own).metadata());
    metadata.is_ok_and(|metadata| metadata.is_file() || metadata.file_type().is_char_device())
}

#[cfg(not(unix))]
fn is_output_a_file() -> bool {
    false
}

pub struct Progress {
    results: Results,
    /// When the line may next be written, if ever.
    due: Option<Instant>,
    /// That of the line on the screen, or 0.
    width: usize,
    total: usize,
    done: usize,
    failed: usize,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let results = Results::find();
        let due = (results != Results::Pipe && io::stderr().is_terminal()).then(|| Instant::now() + DELAY);
        Self { results, due, width: 0, total, done: 0, failed: 0 }
    }

    pub fn count(&mut self, status: Status) {
        self.done += 1;
        self.failed += usize::from(status != Status::Fine);
    }

    /// Writes the line if it is time to. It only ever grows, so it covers the one before.
    pub fn show(&mut self) {
        let now = Instant::now();
        if self.due.is_some_and(|due| due <= now) {
            let failed = if self.failed == 0 { String::new() } else { format!(", {} failed", self.failed) };
            let line = format!("parsed {} of {} files{failed}", self.done, self.total);
            _ = io::stderr().write_all(format!("\r{line}").as_bytes());
            (self.width, self.due) = (line.len(), Some(now + INTERVAL));
        }
    }

    pub fn make_way_for_results(&mut self) {
        if self.results == Results::Terminal {
            self.clear();
        }
    }

    /// Blanks do that on any terminal. The line comes back with the next file.
    pub fn clear(&mut self) {
        if self.width > 0 {
            _ = io::stderr().write_all(format!("\r{:1$}\r", "", self.width).as_bytes());
            (self.width, self.due) = (0, Some(Instant::now()));
        }
    }
}
