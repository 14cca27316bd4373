//! Ramsey's syntax: two kinds of bracket, and integers of 32 bits.

use std::ops::Range;

use kamin_core::{Datum, DatumKind, Error, Reader, Result, Span, Token, abbreviate, is_space};

/// Reads `( )` and `[ ]`, integers with a sign, and names.
#[derive(Clone, Copy, Debug)]
pub struct BracketReader;

impl Reader for BracketReader {
    fn token(&self, text: &str, _: &mut u32) -> Option<(Token, Range<usize>)> {
        let start = text.find(|mark| !is_space(mark))?;
        let rest = &text[start..];
        let (token, length) = match rest.chars().next()? {
            '(' | '[' | '{' => (Token::Open, Some(1)),
            ')' | ']' | '}' => (Token::Close, Some(1)),
            ';' => (Token::Comment, rest.find(['\n', '\r'])),
            _ => (Token::Word, rest.find(|mark| is_space(mark) || "()[]{};".contains(mark))),
        };
        Some((token, start..start + length.unwrap_or(rest.len())))
    }

    fn list(&self, open: char, items: Vec<Datum>, close: char, span: Span) -> Result<Datum> {
        match (open, close) {
            ('(', ')') | ('[', ']') => Ok(Datum::list(items, span)),
            ('{', _) | (_, '}') => {
                Err(Error::message("curly brackets are not part of this language"))
            }
            _ => Err(Error::message(format!(
                "this `{close}` does not match the `{open}` that it closes"
            ))),
        }
    }

    fn atom(&self, word: &str, span: Span) -> Result<Datum> {
        let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Datum::symbol(word, span));
        }
        let n: i32 = word
            .parse()
            .map_err(|_| Error::message(format!("{} does not fit in 32 bits", abbreviate(word))))?;
        Ok(Datum::new(DatumKind::Integer(n.into()), span))
    }
}
