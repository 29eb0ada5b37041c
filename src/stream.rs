//! The input of a rule with `#[records]`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use rcfg_core::runtime::{Language, Outlook, ParseError, Record, Records};

const USUAL_LIMIT: usize = 16 << 20;

/// A text that comes in chunks, for the function that `#[records]` gives a rule. It keeps only the latest records.
///
/// ```
/// rcfg::rcfg! {
///     grammar Log;
///
///     #[records]
///     pub Lines: Vec<&str> = Line*;
///     Line: &str = <[^ '\n']*> "\n";
/// }
///
/// let mut stream = rcfg::Stream::new();
/// stream.push("one\ntw");
/// assert_eq!(Log::parse_lines_record(&mut stream), Ok(Some("one")));
/// assert_eq!(Log::parse_lines_record(&mut stream), Ok(None));
/// stream.push("o\n");
/// assert_eq!(Log::parse_lines_record(&mut stream), Ok(Some("two")));
///
/// stream.push("three");
/// stream.finish();
/// assert_eq!(Log::parse_lines_record(&mut stream).unwrap_err().line(), 3);
/// ```
pub struct Stream<S = Pushed> {
    records: Records,
    source: S,
    #[cfg(feature = "std")]
    error: Option<std::io::Error>,
}

/// The source of a [`Stream`] whose owner [pushes](Stream::push) the chunks.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pushed;

#[cfg(feature = "std")]
type ReadError = std::io::Error;
#[cfg(not(feature = "std"))]
type ReadError = core::convert::Infallible;

/// Where a [`Stream`] gets its bytes: [`Pushed`], or with the feature `std` any `io::Read`.
pub trait Source: sealed::Fill {}

impl<S: sealed::Fill> Source for S {}

mod sealed {
    pub trait Fill {
        /// Adds some bytes and says how many, unless they have to be pushed.
        fn fill(&mut self, bytes: &mut super::Vec<u8>) -> Option<Result<usize, super::ReadError>>;
    }
}

impl sealed::Fill for Pushed {
    fn fill(&mut self, _: &mut Vec<u8>) -> Option<Result<usize, ReadError>> {
        None
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> sealed::Fill for R {
    fn fill(&mut self, bytes: &mut Vec<u8>) -> Option<Result<usize, ReadError>> {
        let mut chunk = [0; 1 << 14];
        loop {
            match self.read(&mut chunk) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                outcome => return Some(outcome.inspect(|&len| bytes.extend_from_slice(&chunk[..len]))),
            }
        }
    }
}

impl Stream {
    /// A stream that has no bytes until they are pushed.
    pub fn new() -> Self {
        Self::from_source(Pushed)
    }

    /// Adds a chunk, which may end anywhere, inside a character too. Take the records before you push the next one.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) {
        if !self.records.is_finished {
            self.records.incoming.extend_from_slice(chunk.as_ref());
        }
    }

    /// Says that the text has ended. That may complete a last record, or show an error.
    pub fn finish(&mut self) {
        self.records.is_finished = true;
    }
}

impl Default for Stream {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Stream<R> {
    /// A stream that reads as it needs to. The reader needs no buffer of its own. This takes the feature `std`.
    pub fn reading(reader: R) -> Self {
        Self::from_source(reader)
    }

    /// The reader's own error, after one of the kind [`Read`](crate::ErrorKind::Read).
    pub fn take_io_error(&mut self) -> Option<std::io::Error> {
        self.error.take()
    }
}

impl<S: Source> Stream<S> {
    fn from_source(source: S) -> Self {
        Self {
            records: Records::new(USUAL_LIMIT),
            source,
            #[cfg(feature = "std")]
            error: None,
        }
    }

    /// Sets the most bytes of one record, with the layout before it and the text that tells that it has ended. The
    /// default is 16 MiB. A longer one is an error of the kind [`TooLong`](crate::ErrorKind::TooLong).
    #[must_use]
    pub fn with_limit(mut self, bytes: usize) -> Self {
        self.records.limit = bytes;
        self
    }

    #[doc(hidden)]
    pub fn next_record<E>(&mut self, language: Language<'_>) -> Result<Option<(Record<'_>, Outlook)>, ParseError<E>> {
        loop {
            match self.records.advance(language)? {
                Outlook::Wanting => match self.source.fill(&mut self.records.incoming) {
                    None => return Ok(None),
                    Some(Ok(len)) => self.records.is_finished = len == 0,
                    Some(Err(error)) => return Err(self.fail(language, error)),
                },
                Outlook::Ended => return Ok(None),
                outlook => return Ok(self.records.record().map(|record| (record, outlook))),
            }
        }
    }

    fn fail<E>(&mut self, language: Language<'_>, error: ReadError) -> ParseError<E> {
        let cause: String = alloc::format!("{error}");
        #[cfg(feature = "std")]
        self.error.replace(error);
        self.records.read_error(language, cause)
    }
}

impl<S> fmt::Debug for Stream<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("limit", &self.records.limit).finish_non_exhaustive()
    }
}
