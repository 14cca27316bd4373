//! Scheme's full syntax: strings, characters, dotted pairs, vectors, quasiquotation and block comments.

use std::ops::Range;
use std::rc::Rc;

use kamin_core::{
    Datum, DatumKind, Error, Heap, Reader, Result, Span, Token, Value, abbreviate, is_space,
};

use crate::number::Number;
use crate::text::{Text, character_name, named_character};
use crate::vector::new_vector;

/// `#(a b)` is read as a list with this name in front.
pub(crate) const VECTOR: &str = "vector#";
pub(crate) const DOT: &str = ".";

/// The state inside a string. Any other but 0 is the depth of block comments.
const IN_STRING: u32 = u32::MAX;

pub(crate) struct SchemeReader;

/// The length of what is left of a string, whose end resets `state`.
fn rest_of_string(text: &str, state: &mut u32) -> usize {
    let mut is_escaped = false;
    let is_end = |&(_, mark): &(usize, char)| {
        let is_end = !is_escaped && mark == '"';
        is_escaped = !is_escaped && mark == '\\';
        is_end
    };
    let end = text.char_indices().find(is_end).map(|(at, _)| at + 1);
    *state = if end.is_some() { 0 } else { IN_STRING };
    end.unwrap_or(text.len())
}

fn rest_of_comment(text: &str, depth: &mut u32) -> usize {
    let mut at = 0;
    while at < text.len() {
        (*depth, at) = match &text.as_bytes()[at..] {
            [b'#', b'|', ..] => ((*depth + 1).min(IN_STRING - 1), at + 2),
            [b'|', b'#', ..] => (*depth - 1, at + 2),
            _ => (*depth, at + 1),
        };
        if *depth == 0 {
            break;
        }
    }
    at
}

impl Reader for SchemeReader {
    fn token(&self, text: &str, state: &mut u32) -> Option<(Token, Range<usize>)> {
        let start = text.find(|mark| *state != 0 || !is_space(mark))?;
        let rest = &text[start..];
        let until = |from: usize, ends: fn(char) -> bool| {
            rest[from..].find(ends).map_or(rest.len(), |length| from + length)
        };
        let ends_word = |mark| is_space(mark) || "()[]\";'`,".contains(mark);
        let (token, length) = match (*state, rest.as_bytes()) {
            (IN_STRING, _) => (Token::Text, rest_of_string(rest, state)),
            (1.., _) | (_, [b'#', b'|', ..]) => (Token::Comment, rest_of_comment(rest, state)),
            (_, [b'"', ..]) => (Token::Text, 1 + rest_of_string(&rest[1..], state)),
            _ if rest.starts_with(';') || rest.starts_with("#lang ") => {
                (Token::Comment, until(0, |mark| mark == '\n' || mark == '\r'))
            }
            (_, [b'(' | b'[', ..]) => (Token::Open, 1),
            (_, [b')' | b']', ..]) => (Token::Close, 1),
            (_, [b'#', b'(', ..]) => (Token::Open, 2),
            (_, [b',', b'@', ..]) => (Token::Prefix, 2),
            (_, [b'\'' | b'`' | b',', ..]) => (Token::Prefix, 1),
            (_, [b'#', b'\\', first, ..]) if !first.is_ascii_alphanumeric() => {
                (Token::Text, rest.ceil_char_boundary(3))
            }
            _ => (Token::Word, until(0, ends_word)),
        };
        Some((token, start..start + length))
    }

    fn list(&self, open: char, mut items: Vec<Datum>, close: char, span: Span) -> Result<Datum> {
        if (open == '[') != (close == ']') {
            return Err(Error::message(format!(
                "this `{close}` does not match the bracket that it closes"
            )));
        }
        if let Some(dot) = items.iter().position(|item| item.as_symbol() == Some(DOT)) {
            if open == '#' || dot == 0 || dot + 2 != items.len() {
                return Err(misplaced_dot(&items[dot]));
            }
            if let Some(tail) =
                items[dot + 1].as_list().filter(|_| !is_vector(&items[dot + 1])).map(<[_]>::to_vec)
            {
                items.splice(dot.., tail);
            }
        }
        Ok(Datum::list(
            (open == '#').then(|| Datum::symbol(VECTOR, span)).into_iter().chain(items),
            span,
        ))
    }

    fn is_literal(&self, name: &str) -> bool {
        name.starts_with('#')
    }

    /// This is how a word processor's quote marks are found.
    fn is_prefix(&self, mark: char) -> bool {
        mark == '\''
    }

    fn prefixed(&self, mark: char, datum: Datum, span: Span) -> Result<Datum> {
        if datum.as_symbol() == Some(DOT) {
            return Err(misplaced_dot(&datum));
        }
        let name = match mark {
            '`' => "quasiquote",
            ',' => "unquote",
            '@' => "unquote-splicing",
            _ => return Ok(Datum::quote(datum, span)),
        };
        let start = span.range().start;
        Ok(Datum::list(
            [Datum::symbol(name, Span::new(span.source(), start..start + 1)), datum],
            span,
        ))
    }

    fn atom(&self, word: &str, span: Span) -> Result<Datum> {
        let unreadable = || Error::message(format!("`{}` cannot be read", abbreviate(word)));
        if let Some(quoted) = word.strip_prefix('"') {
            return Ok(Datum::new(
                DatumKind::Object(Rc::new(Text::unescaped(&quoted[..quoted.len() - 1]))),
                span,
            ));
        }
        if let Some(name) = word.strip_prefix("#\\") {
            return Ok(Datum::symbol(
                &character_name(named_character(name).ok_or_else(unreadable)?),
                span,
            ));
        }
        let word = word.to_lowercase();
        match (Number::parse(&word, 10)?, word.as_str()) {
            (Some(number), _) => Ok(number.into_datum(span)),
            (_, "#t" | "#true") => Ok(Datum::symbol("#t", span)),
            (_, "#f" | "#false") => Ok(Datum::symbol("#f", span)),
            (_, name) if name.starts_with('#') && name != crate::UNSPECIFIED => Err(unreadable()),
            (_, name) => Ok(Datum::symbol(name, span)),
        }
    }
}

fn misplaced_dot(dot: &Datum) -> Error {
    Error::message("a `.` must stand just before the last item of a list").at(dot.span())
}

pub(crate) fn is_vector(datum: &Datum) -> bool {
    matches!(datum.as_form(), Some((VECTOR, _)))
}

/// The items before a dot, and the one after it.
pub(crate) fn split_dotted(items: &[Datum]) -> (&[Datum], Option<&Datum>) {
    match items {
        [before @ .., dot, tail] if dot.as_symbol() == Some(DOT) => (before, Some(tail)),
        _ => (items, None),
    }
}

/// The value of a quoted list, dotted list or vector.
pub(crate) fn make_list(heap: &mut Heap, items: &[Datum], values: &[Value]) -> Value {
    match split_dotted(items) {
        (before, Some(_)) => values[..before.len()]
            .iter()
            .rfold(values[items.len() - 1], |tail, &head| heap.cons(head, tail)),
        ([first, ..], _) if first.as_symbol() == Some(VECTOR) => new_vector(heap, &values[1..]),
        _ => heap.list(values),
    }
}
