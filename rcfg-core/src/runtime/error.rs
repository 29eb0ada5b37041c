use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};

use super::Span;
use super::found::Escaping;
use super::locator::{LineAndColumn, Locator};

/// What the errors of `=>?` actions become, unless the grammar sets `error`.
pub type BoxedError = Box<dyn core::error::Error + Send + Sync>;

/// Why and where a text was refused. It displays as `2:7: expected "," or "]", found "}"`.
///
/// `E` is the type that the errors of `=>?` actions are converted to.
#[derive(Clone)]
pub struct ParseError<E = BoxedError>(Box<Details<E>>);

#[derive(Clone)]
struct Details<E> {
    span: Span,
    position: LineAndColumn,
    kind: ErrorKind<E>,
    cause: Cause,
    expected: Vec<String>,
    is_incomplete: bool,
    repair: Vec<Edit>,
}

/// The kinds of [`ParseError`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind<E = BoxedError> {
    /// The text is not in the language.
    Syntax,
    /// The text nests deeper than the grammar's `max_depth`.
    TooDeep {
        /// That setting.
        limit: usize,
    },
    /// A `#[scan]` function found no end for its token, or returned a length that is none.
    Scan,
    /// A `=>?` action returned this error.
    Action(E),
    /// Keeping all the readings of the text open took more steps than the grammar's `max_fork_work` allows.
    TooManyReadings {
        /// That setting.
        limit: usize,
    },
    /// The text has two trees, in a grammar with `ambiguity = run_time`. The error's [span](ParseError::span) is the
    /// stretch in which they differ, and [`ParseError::readings`] shows them.
    Ambiguous,
    /// A record of a stream is longer than the stream's limit, or a text is too long for a tree.
    TooLong {
        /// In bytes.
        limit: usize,
    },
    /// A stream holds bytes that are not UTF-8, and the grammar does not have the setting `bytes`.
    NotUtf8,
    /// A stream's reader has failed. The stream has its error, and can be asked again.
    Read,
}

/// One change of a [repair](ParseError::repair).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub(super) span: Span,
    pub(super) bytes: Vec<u8>,
}

impl Edit {
    /// The bytes of the input that go. It is empty for an insertion.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What takes their place. A token such as a name has its shortest spelling.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes)
    }

    /// The same, for a grammar with the setting `bytes`.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

#[derive(Clone)]
pub(super) enum Cause {
    Found(String),
    /// A token or a piece of layout was begun there, and cannot be finished.
    Unfinished {
        begun: LineAndColumn,
        found: String,
    },
    Readings([String; 2]),
    /// A line is indented as no open block is.
    Misfit,
    /// The same, where a block has a tab and the line a blank, or the other way round.
    MixedBlanks,
    /// The whole message.
    Told(String),
    Other,
}

impl<E> ParseError<E> {
    pub(super) fn new(
        locator: &mut Locator<'_>,
        span: Span,
        kind: ErrorKind<E>,
        cause: Cause,
        mut expected: Vec<String>,
    ) -> Self {
        expected.sort_unstable();
        expected.dedup();
        let is_incomplete = match kind {
            ErrorKind::Syntax => span.start == locator.len(),
            ErrorKind::Scan => matches!(cause, Cause::Found(_)),
            _ => false,
        };
        let (position, span) = (locator.locate(span.start), locator.in_whole(span));
        Self(Box::new(Details { span, position, kind, cause, expected, is_incomplete, repair: Vec::new() }))
    }

    pub(super) fn told(locator: &mut Locator<'_>, span: Span, kind: ErrorKind<E>, message: String) -> Self {
        Self::new(locator, span, kind, Cause::Told(message), Vec::new())
    }

    pub(super) fn incomplete_if(mut self, is_incomplete: bool) -> Self {
        self.0.is_incomplete |= is_incomplete;
        self
    }

    pub(super) fn with_repair(mut self, edits: Vec<Edit>, is_incomplete: bool) -> Self {
        (self.0.repair, self.0.is_incomplete) = (edits, is_incomplete);
        self
    }

    /// The same error at another place, in another text.
    pub(super) fn moved_to(mut self, locator: &mut Locator<'_>, span: Span) -> Self {
        (self.0.span, self.0.position) = (span, locator.locate(span.start));
        self
    }

    /// Where the error is, in bytes from the start of the input.
    pub fn offset(&self) -> usize {
        self.0.span.start
    }

    /// The token or character that was found, or the alternative whose action failed.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line, from 1. A line ends with LF or CRLF.
    pub fn line(&self) -> usize {
        self.0.position.line
    }

    /// The column, from 1, in characters (in bytes, if the grammar reads bytes).
    pub fn column(&self) -> usize {
        self.0.position.column
    }

    /// What could have stood there, sorted: literals in quotes, and the names or labels of token rules.
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// Two readings of an [ambiguous](ErrorKind::Ambiguous) stretch, with brackets around the nodes that only one of
    /// them has: `Sum[1+2]+3` and `1+Sum[2+3]`. They are equal if the trees differ only in which part of an alternative
    /// has matched a token.
    pub fn readings(&self) -> Option<[&str; 2]> {
        if let Cause::Readings([first, second]) = &self.0.cause { Some([first, second]) } else { None }
    }

    /// Whether more text could mend it: the input has ended too soon, perhaps inside a token or a comment. A REPL
    /// then asks for another line.
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// For an error of a `Tree`, the changes that get the parser past it, in the order of the text. It is empty if
    /// none were found, and for all other errors.
    pub fn repair(&self) -> &[Edit] {
        &self.0.repair
    }

    /// What kind of error it is.
    pub fn kind(&self) -> &ErrorKind<E> {
        &self.0.kind
    }

    /// The same, by value, to get at the error of an action.
    pub fn into_kind(self) -> ErrorKind<E> {
        self.0.kind
    }

    /// The message without its line and column. It is one line, with any control character escaped.
    pub fn message(&self) -> impl fmt::Display
    where
        E: fmt::Display,
    {
        &*self.0
    }
}

impl<E: fmt::Display> fmt::Display for Details<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An action's error may quote the input, and a label may hold anything.
        let (is_alternate, mut f) = (f.alternate(), Escaping(f));
        let list = match self.expected.split_last() {
            None => "a comment or other layout".to_string(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => others.join(", ") + " or " + last,
        };
        match (&self.kind, &self.cause) {
            (ErrorKind::Action(error), _) if is_alternate => write!(f, "{error:#}"),
            (ErrorKind::Action(error), _) => write!(f, "{error}"),
            (_, Cause::Told(message)) => f.write_str(message),
            (ErrorKind::TooDeep { limit }, _) => {
                write!(f, "nested more than {limit} deep, which is the grammar's `max_depth`")
            }
            (ErrorKind::TooManyReadings { limit }, _) => write!(
                f,
                "too many readings are open: they take over {limit} steps a byte, which is the grammar's `max_fork_work`"
            ),
            (_, Cause::Readings([first, second])) if first == second => {
                write!(f, "ambiguous: in `{first}`, two parts of one alternative match the same text")
            }
            (_, Cause::Readings([first, second])) => write!(f, "ambiguous: this can be `{first}` or `{second}`"),
            (ErrorKind::Scan, Cause::Found(opener)) => write!(f, "the token that begins with {opener} is not closed"),
            (_, Cause::Unfinished { begun: LineAndColumn { line, column }, found }) => {
                write!(f, "expected the rest of {list} (begun at {line}:{column}), found {found}")
            }
            (_, Cause::Misfit) => f.write_str("the indentation of this line fits no open block"),
            (_, Cause::MixedBlanks) => f.write_str(
                "the indentation of this line fits no open block, because tabs and blanks are mixed",
            ),
            (_, Cause::Found(found)) if !self.expected.is_empty() => write!(f, "expected {list}, found {found}"),
            (_, Cause::Found(found)) => write!(f, "unexpected {found}"),
            (_, Cause::Other) => f.write_str("the text was refused, and then accepted: a `#[scan]` function must always give the same answer, or else this is a bug in rcfg"),
        }
    }
}

impl<E: fmt::Display> fmt::Display for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.0)
    }
}

impl<E: fmt::Debug> fmt::Debug for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ParseError");
        fields.field("line", &self.line()).field("column", &self.column()).field("span", &self.span().range());
        fields.field("kind", self.kind()).field("expected", &self.expected());
        if let Cause::Found(found) | Cause::Unfinished { found, .. } = &self.0.cause {
            fields.field("found", &format_args!("{found}"));
        }
        fields.finish()
    }
}

/// Two errors are equal if they have the same span and message, so results can be compared in tests.
impl<E: fmt::Display> PartialEq for ParseError<E> {
    fn eq(&self, other: &Self) -> bool {
        self.span() == other.span() && self.to_string() == other.to_string()
    }
}

impl<E: fmt::Display> Eq for ParseError<E> {}

impl<E: fmt::Debug + fmt::Display> core::error::Error for ParseError<E> {}
