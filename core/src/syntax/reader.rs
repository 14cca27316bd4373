//! The part of reading that differs between dialects.

use std::ops::Range;

use super::{Datum, Span, Token, tokens};
use crate::{Result, integer};

/// Says what words and prefix marks mean. The [`Parser`](super::Parser) does the lists.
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
