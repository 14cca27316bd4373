//! Scheme's full syntax: strings, characters, dotted pairs, vectors, quasiquotation, bars and comments.

use std::ops::Range;
use std::rc::Rc;

use kamin_core::{
    Datum, DatumKind, Error, Heap, Reader, Result, Span, Token, Value, abbreviate, is_space,
};

use crate::cost::Unmetered;
use crate::number::Number;
use crate::spelling::{
    character_name, folded, is_delimiter, named_character, symbol_name, unescaped,
};
use crate::text::Text;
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

/// How long a part of a name that is between bars may be.
const MAX_BARRED_BYTES: usize = 1000;

/// What is between the bar that `text` starts with and the next, if that is on the same line.
fn between_bars(text: &str) -> Option<&str> {
    let (inside, mut is_escaped) = (text.strip_prefix('|')?, false);
    let is_end = |mark| {
        let is_end = (!is_escaped && mark == '|') || mark == '\n';
        is_escaped = !is_escaped && mark == '\\';
        is_end
    };
    let end = inside[..inside.floor_char_boundary(MAX_BARRED_BYTES)].find(is_end)?;
    inside[end..].starts_with('|').then(|| &inside[..end])
}

/// A bar that has no partner is an ordinary character.
fn length_of_word(text: &str) -> usize {
    let mut length = 0;
    loop {
        let stop = text[length..].find(|mark| is_delimiter(mark) || mark == '|');
        length = stop.map_or(text.len(), |more| length + more);
        if !text[length..].starts_with('|') {
            return length;
        }
        length += between_bars(&text[length..]).map_or(1, |inside| inside.len() + 2);
    }
}

/// The characters of a name that has bars in it. Only those outside the bars lose their case.
fn without_bars(mut word: &str) -> String {
    let mut text = String::new();
    while let Some(bar) = word.find('|') {
        text += &folded(&word[..bar]);
        let inside = between_bars(&word[bar..]);
        text += &inside.map_or("|".to_owned(), unescaped);
        word = &word[bar + inside.map_or(1, |inside| inside.len() + 2)..];
    }
    text + &folded(word)
}

impl Reader for SchemeReader {
    fn token(&self, text: &str, state: &mut u32) -> Option<(Token, Range<usize>)> {
        let start = text.find(|mark| *state != 0 || !is_space(mark))?;
        let rest = &text[start..];
        let until = |from: usize, ends: fn(char) -> bool| {
            rest[from..].find(ends).map_or(rest.len(), |length| from + length)
        };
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
            (_, [b',', b'@', ..] | [b'#', b';', ..]) => (Token::Prefix, 2),
            (_, [b'\'' | b'`' | b',', ..]) => (Token::Prefix, 1),
            (_, [b'#', b'\\', first, ..]) if !first.is_ascii_alphanumeric() => {
                (Token::Text, rest.ceil_char_boundary(3))
            }
            _ => (Token::Word, length_of_word(rest)),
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

    fn is_comment_prefix(&self, mark: char) -> bool {
        mark == ';'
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
                DatumKind::Object(Rc::new(Text::new(&unescaped(&quoted[..quoted.len() - 1])))),
                span,
            ));
        }
        if let Some(name) = word.strip_prefix("#\\") {
            return Ok(Datum::symbol(
                &character_name(named_character(name).ok_or_else(unreadable)?),
                span,
            ));
        }
        if word.contains('|') {
            return Ok(Datum::symbol(&symbol_name(&without_bars(word), &mut Unmetered)?, span));
        }
        let word = folded(word);
        match (Number::parse(&word, 10, &mut Unmetered)?, word.as_str()) {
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
