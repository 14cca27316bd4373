//! What can go wrong, and where it did.

use std::{fmt, io};

use crate::{MAX_FORM_ITEMS, MAX_INTEGER_BITS, MAX_NESTING, Span};

/// The result of reading or evaluating.
pub type Result<T> = std::result::Result<T, Error>;

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source ended inside a list.
    #[error("this form is never closed: expected {missing} more `)`, found the end of the input")]
    Unclosed {
        /// How many parentheses are open.
        missing: usize,
    },
    /// See [`MAX_NESTING`].
    #[error("this form is nested more than {MAX_NESTING} deep")]
    NestedTooDeeply,
    /// See [`MAX_FORM_ITEMS`].
    #[error("this form is too large: it has more than {MAX_FORM_ITEMS} items")]
    FormTooLarge,
    /// See [`MAX_INTEGER_BITS`].
    #[error("this integer is too large: the limit is {MAX_INTEGER_BITS} bits")]
    IntegerTooLarge,
    /// A name has no value.
    #[error("unknown {} `{}`", if *.is_operator { "function" } else { "variable" }, abbreviate(.name))]
    Unbound {
        /// The name.
        name: String,
        /// Whether it stood first in a call.
        is_operator: bool,
        /// The local variables that were in scope.
        locals: Vec<String>,
    },
    /// A call has too many or too few operands.
    #[error("`{}` expected {expected}, found {found}", abbreviate(.function))]
    Arity {
        /// The function's name.
        function: String,
        /// Such as "2 operands".
        expected: String,
        /// How many there were.
        found: usize,
    },
    /// A built-in got the wrong kind of value or syntax.
    #[error("`{}` expected {expected}, found {found}", abbreviate(.function))]
    Mismatch {
        /// The built-in's name.
        function: String,
        /// Such as "a number".
        expected: String,
        /// What it got, abbreviated.
        found: String,
    },
    /// An operator's value is not a function.
    #[error("expected a function to call, found {found}")]
    NotAFunction {
        /// The value, abbreviated.
        found: String,
    },
    /// The divisor was 0.
    #[error("division by zero")]
    DivisionByZero,
    /// Forcing a thunk led to forcing it again.
    #[error("this delayed expression needs its own value")]
    CircularThunk,
    /// See [`Settings::max_steps`](crate::Settings::max_steps).
    #[error("no result after {0} steps")]
    StepLimit(u64),
    /// See [`Settings::max_depth`](crate::Settings::max_depth).
    #[error("recursion is more than {0} frames deep")]
    DepthLimit(usize),
    /// See [`Settings::max_memory_mib`](crate::Settings::max_memory_mib).
    #[error("out of memory: the limit is {0} MiB")]
    MemoryLimit(usize),
    /// The [interrupt flag](crate::Interpreter::set_interrupt) was raised.
    #[error("interrupted")]
    Interrupted,
    /// The program has kept reading after the end of its input.
    #[error("the input has ended, and the program keeps reading")]
    InputEnded,
    /// The writer for the program's output failed.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// Anything else.
    #[error("{0}")]
    Other(String),
}

/// One link in the chain of work that led to an error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// A function was running.
    Call {
        /// Its name, or `None` for the top level.
        function: Option<String>,
        /// The expression that it was waiting for.
        at: Span,
        /// How many times in a row this link occurs.
        times: usize,
    },
    /// A thunk was being forced.
    Thunk {
        /// The expression that was put off.
        delayed: Span,
        /// The expression that needed its value.
        forced: Span,
    },
    /// This many links are left out.
    Omitted(usize),
}

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    span: Option<Span>,
    help: Option<String>,
    chain: Vec<Link>,
}

/// A failure, with its place and the calls that led to it. Boxed, so a `Result` fits in registers.
#[derive(Debug, thiserror::Error)]
#[error("{}", .0.kind)]
pub struct Error(Box<Details>);

impl Error {
    /// An error that says `text`.
    pub fn message(text: impl Into<String>) -> Self {
        ErrorKind::Other(text.into()).into()
    }

    /// The error for a call of `function` that has `found` operands and not `expected`.
    pub fn arity(function: &str, expected: usize, found: usize) -> Self {
        Self::wrong_count(function, "", expected, found)
    }

    #[cold]
    pub(crate) fn wrong_count(
        function: &str,
        at_least: &str,
        required: usize,
        found: usize,
    ) -> Self {
        let expected =
            format!("{at_least}{required} operand{}", if required == 1 { "" } else { "s" });
        ErrorKind::Arity { function: function.to_owned(), expected, found }.into()
    }

    /// Gives the error a place, unless it has one. Otherwise the machine uses the current call.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Adds advice on what to write instead.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn with_chain(mut self, chain: Vec<Link>) -> Self {
        self.0.chain = chain;
        self
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The place.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// Advice on what to write instead.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The calls and thunks in progress, innermost first. A tail call has left no trace.
    pub fn chain(&self) -> &[Link] {
        &self.0.chain
    }

    /// Whether the form was stopped from outside, by a limit, an interrupt or its output, rather
    /// than by a fault of its own.
    pub fn is_cutoff(&self) -> bool {
        use ErrorKind::{DepthLimit, InputEnded, Interrupted, MemoryLimit, Output, StepLimit};
        matches!(
            self.kind(),
            StepLimit(_) | DepthLimit(_) | MemoryLimit(_) | Interrupted | InputEnded | Output(_)
        )
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Details { kind, span: None, help: None, chain: Vec::new() }))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        ErrorKind::Output(error).into()
    }
}

/// How much of a name, value or expression goes into a message.
pub(crate) const BRIEF: usize = 60;

/// `item` as text short enough for a message.
pub fn abbreviate(item: impl fmt::Display) -> String {
    shorten(item, BRIEF)
}

/// The first `chars` characters of `item`, and `…` if there are more. Formatting stops there too.
pub fn shorten(item: impl fmt::Display, chars: usize) -> String {
    struct Limited(String, usize);

    impl fmt::Write for Limited {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for character in text.chars() {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                self.0.push(character);
            }
            Ok(())
        }
    }

    let mut limited = Limited(String::new(), chars);
    if fmt::write(&mut limited, format_args!("{item}")).is_err() {
        limited.0.push('…');
    }
    limited.0
}
