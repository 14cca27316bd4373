//! The `Reader`, and the rest of the way from text to a [`Datum`]: the lexer and the parser.

mod datum;
mod lexer;
mod parser;
mod span;
mod template;

use std::ops::Range;

pub use self::datum::{Datum, DatumKind};
pub use self::lexer::{Token, is_space, tokens};
pub(crate) use self::parser::FREE_CODE_BYTES;
pub use self::parser::{MAX_FORM_ITEMS, MAX_NESTING, Parsed, Parser};
pub use self::span::{SourceId, Span};
pub use self::template::Template;
use crate::Result;
use crate::heap::integer;

/// Says what words and prefix marks mean. The [`Parser`] does the lists.
///
/// The default methods read integers and symbols.
pub trait Reader {
    /// The first token of `text`, which is whole lines, and its bytes. `state` starts at 0. For a token
    /// that runs on into the next line, leave any other number there, and go on from that next time.
    fn token(&self, text: &str, _state: &mut u32) -> Option<(Token, Range<usize>)> {
        tokens(text).next()
    }

    /// What `items` mean between tokens that start with `open` and `close`.
    fn list(&self, _open: char, items: Vec<Datum>, _close: char, span: Span) -> Result<Datum> {
        Ok(Datum::list(items, span))
    }

    /// Whether the symbol `name` is a constant that stands for itself, as `#t` might.
    fn is_literal(&self, _name: &str) -> bool {
        false
    }

    /// Whether `mark`, at the start of a word, applies to the datum after it, as `'` does.
    fn is_prefix(&self, _mark: char) -> bool {
        false
    }

    /// Whether the prefix `mark` makes the datum after it a comment, as Scheme's `#;` does.
    #[doc(hidden)]
    fn is_comment_prefix(&self, _mark: char) -> bool {
        false
    }

    /// What `mark` followed by `datum` means. `span` covers both. By default, a quotation.
    fn prefixed(&self, _mark: char, datum: Datum, span: Span) -> Result<Datum> {
        Ok(Datum::quote(datum, span))
    }

    /// What a word means.
    fn atom(&self, word: &str, span: Span) -> Result<Datum> {
        let digits = word.strip_prefix('-').unwrap_or(word);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            integer::parse(word, span)
        } else {
            Ok(Datum::symbol(word, span))
        }
    }
}

/// Reads integers, symbols and lists.
#[derive(Clone, Copy, Debug)]
pub struct BaseReader;

impl Reader for BaseReader {}

/// Adds `'datum` and `` `datum `` to the [`BaseReader`].
#[derive(Clone, Copy, Debug)]
pub struct QuotingReader;

impl Reader for QuotingReader {
    fn is_prefix(&self, mark: char) -> bool {
        matches!(mark, '\'' | '`')
    }
}
