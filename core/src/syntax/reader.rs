//! The part of reading that differs between dialects.

use super::{Datum, Span};
use crate::{Result, integer};

/// Says what words and prefix marks mean. The [`Parser`](super::Parser) does the lists.
///
/// The default methods read integers and symbols.
pub trait Reader {
    /// Whether `mark`, at the start of a word, applies to the datum after it, as `'` does.
    fn is_prefix(&self, _mark: char) -> bool {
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
