//! How characters, strings and symbols are written in a program, and read back.
//!
//! A character is a symbol such as `#\a`. Every symbol is kept under the name that `write` gives it, with
//! bars if it needs them. So `|#\a|` is not a character, and `|.|` is not the dot of a pair.

use std::borrow::Cow;
use std::fmt::Write;

use kamin_core::Result;

use crate::cost::Meter;
use crate::number::Number;

/// A character is written by the first of its names.
const NAMED: [(&str, char); 13] = [
    ("space", ' '),
    ("newline", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("null", '\0'),
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("escape", '\x1b'),
    ("delete", '\x7f'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("altmode", '\x1b'),
    ("rubout", '\x7f'),
];
const ESCAPES: [(char, char); 5] =
    [('n', '\n'), ('t', '\t'), ('r', '\r'), ('a', '\x07'), ('b', '\x08')];

pub(crate) fn character_name(character: char) -> String {
    match NAMED.iter().find(|(_, named)| *named == character) {
        Some((name, _)) => ["#\\", name].concat(),
        None if character.is_control() || character.is_whitespace() => {
            format!("#\\x{:x}", u32::from(character))
        }
        None => ["#\\", character.encode_utf8(&mut [0; 4])].concat(),
    }
}

/// The character that is written as `#\` and `name`.
pub(crate) fn named_character(name: &str) -> Option<char> {
    let named = || {
        NAMED.iter().chain(&[("page", '\x0c')]).find(|(known, _)| known.eq_ignore_ascii_case(name))
    };
    name.parse()
        .ok()
        .or_else(|| Some(named()?.1))
        .or_else(|| from_hex(name.strip_prefix('x').or(name.strip_prefix("U+"))?))
}

fn from_hex(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?)
}

/// What the inside of a string or of bars stands for. An unknown escape is the character itself.
pub(crate) fn unescaped(mut written: &str) -> String {
    /// The longest `x10FFFF;`, with room for zeros in front.
    const MAX_HEX_BYTES: usize = 16;
    let mut text = String::new();
    while let Some((before, escape)) = written.split_once('\\') {
        text += before;
        let mut marks = escape.chars();
        let (mark, after_blanks) = (marks.next(), escape.trim_start_matches([' ', '\t']));
        let hex = escape[..escape.floor_char_boundary(MAX_HEX_BYTES)]
            .strip_prefix('x')
            .and_then(|rest| rest.split_once(';'));
        written = if let Some(next_line) = after_blanks.strip_prefix('\n') {
            next_line.trim_start_matches([' ', '\t'])
        } else if let Some((digits, _)) = hex
            && let Some(character) = from_hex(digits)
        {
            text.push(character);
            &escape[digits.len() + 2..]
        } else {
            text.extend(
                ESCAPES
                    .iter()
                    .find(|(letter, _)| Some(*letter) == mark)
                    .map(|&(_, meant)| meant)
                    .or(mark),
            );
            marks.as_str()
        };
    }
    text + written
}

/// Writes `characters` between two `quote` marks.
pub(crate) fn write_quoted(
    out: &mut impl Write,
    quote: char,
    characters: impl Iterator<Item = char>,
) -> std::fmt::Result {
    out.write_char(quote)?;
    for mark in characters {
        match ESCAPES.iter().find(|(_, meant)| *meant == mark) {
            Some((letter, _)) => write!(out, "\\{letter}")?,
            None if mark == quote || mark == '\\' => write!(out, "\\{mark}")?,
            None if mark.is_control() => write!(out, "\\x{:x};", u32::from(mark))?,
            None => out.write_char(mark)?,
        }
    }
    out.write_char(quote)
}

/// Whether `mark` ends a word, unless it is between bars.
pub(crate) fn is_delimiter(mark: char) -> bool {
    kamin_core::is_space(mark)
        || matches!(mark, '(' | ')' | '[' | ']' | '"' | ';' | '\'' | '`' | ',')
}

/// The name that the symbol with these characters is kept under.
pub(crate) fn symbol_name(text: &str, meter: &mut impl Meter) -> Result<String> {
    let is_plain = !matches!(text, "" | ".")
        && !text.starts_with('#')
        && !text.contains(|mark: char| is_delimiter(mark) || mark == '|' || mark.is_control())
        && folded(text) == text
        && matches!(Number::parse(text, 10, meter), Ok(None));
    // That may have failed for want of steps.
    meter.spend(0)?;
    if is_plain {
        return Ok(text.to_owned());
    }
    let mut name = String::new();
    // Writing to a string cannot fail.
    let _ = write_quoted(&mut name, '|', text.chars());
    Ok(name)
}

/// The characters of the symbol that is kept under `name`.
pub(crate) fn symbol_text(name: &str) -> Cow<'_, str> {
    name.strip_prefix('|')
        .and_then(|rest| rest.strip_suffix('|'))
        .map_or(name.into(), |inside| unescaped(inside).into())
}

/// Unicode's case folding, under which ß is ss, and both small sigmas are one.
pub(crate) fn fold(character: char) -> impl Iterator<Item = char> {
    // Turkish's dotless i has I for its capital, but is not the same letter as i.
    let capitals =
        character.to_lowercase().flat_map(char::to_uppercase).filter(move |_| character != 'ı');
    capitals.flat_map(char::to_lowercase).chain((character == 'ı').then_some(character))
}

pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.chars().flat_map(fold).collect() }
}

/// `changed` if that is one character. A character cannot become two, as ß does in capitals.
pub(crate) fn if_single(character: char, mut changed: impl Iterator<Item = char>) -> char {
    changed.next().filter(|_| changed.next().is_none()).unwrap_or(character)
}
