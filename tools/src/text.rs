//! Keeps users' text as text, wherever it is shown.

use std::borrow::Cow;

use kamin_core::Token;
use kamin_core::syntax::Language;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// `text` on one line, with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    let harmless = |character: char| match character {
        '\t' | '\n' | '\u{2028}' | '\u{2029}' => ' ',
        '\0'..='\u{1f}' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{fffd}'),
        '\u{7f}'..='\u{9f}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{fffe}'
        | '\u{ffff}' => '\u{fffd}',
        _ => character,
    };
    text.chars().map(harmless).collect()
}

/// `text` on one line, safe between tags or in an attribute of HTML, SVG or XML.
pub(crate) fn markup(text: &str) -> String {
    let entity = |character: char| match character {
        '&' => Cow::Borrowed("&amp;"),
        '<' => Cow::Borrowed("&lt;"),
        '>' => Cow::Borrowed("&gt;"),
        '"' => Cow::Borrowed("&quot;"),
        _ => Cow::Owned(character.to_string()),
    };
    printable(text).chars().map(entity).collect()
}

/// `text` in at most `columns` of a terminal, ending in `…` if it was cut.
pub fn fit(text: &str, columns: usize) -> String {
    let text = printable(text);
    if text.width() <= columns {
        return text;
    }
    let mut start = wrap(&text, columns.saturating_sub(1)).next().unwrap_or_default().to_owned();
    start.push('…');
    start
}

/// `text` followed by enough spaces to fill `columns`.
pub fn pad(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(text.width())))
}

/// `text` in pieces of at most `columns`, broken at a space if there is one near the end.
pub fn wrap(mut text: &str, columns: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut width = 0;
        let overflows = |&(offset, character): &(usize, char)| {
            // A presentation selector has no width of its own, but can widen what it follows.
            width += if character == '\u{fe0f}' { 1 } else { character.width().unwrap_or(0) };
            width > columns && offset > 0
        };
        let end = text.char_indices().find(overflows).map(|(offset, _)| offset);
        let end = end.map_or(text.len(), |end| {
            text[..end].rfind(' ').filter(|&space| space > end * 2 / 3).unwrap_or(end)
        });
        let (piece, rest) = text.split_at(end);
        text = rest.strip_prefix(' ').unwrap_or(rest);
        Some(piece).filter(|piece| !piece.is_empty())
    })
}

/// `text` in `style`, if there is to be colour.
pub(crate) fn paint(text: &str, style: anstyle::Style, colour: bool) -> String {
    if colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
}

/// Such as "1 step" or "2 steps".
pub(crate) fn plural(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Such as "1,234,567".
pub(crate) fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Such as "never", "once" or "1,000 times".
pub(crate) fn times(count: u32) -> String {
    match count {
        0 => "never".to_owned(),
        1 => "once".to_owned(),
        2 => "twice".to_owned(),
        _ => format!("{} times", grouped(count)),
    }
}

/// Such as "96 B" or "5.3 MiB".
pub(crate) fn size(bytes: usize) -> String {
    let (amount, unit) = match bytes {
        0..1000 => return format!("{bytes} B"),
        1000..1_023_000 => (bytes as f64 / 1024.0, "KiB"),
        _ => (bytes as f64 / 1024.0 / 1024.0, "MiB"),
    };
    format!("{amount:.*} {unit}", usize::from(amount < 100.0))
}

/// Such as "a, b and c".
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// The same for the first few of any number of items, such as "a, b, c, d, e and 7 more".
pub(crate) fn some_of(items: &[impl AsRef<str>]) -> String {
    const MOST: usize = 5;
    let mut shown: Vec<String> =
        items.iter().take(MOST).map(|item| item.as_ref().to_owned()).collect();
    shown.extend((items.len() > MOST).then(|| format!("{} more", items.len() - MOST)));
    listed(&shown)
}

/// `source` without its comments and line breaks.
pub(crate) fn on_one_line(language: &Language, source: &str) -> String {
    let (mut line, mut previous_end) = (String::new(), 0);
    for (token, range) in language.tokens(source).filter(|(token, _)| *token != Token::Comment) {
        if range.start > previous_end && token != Token::Close && !line.ends_with('(') {
            line.push(' ');
        }
        previous_end = range.end;
        line += &source[range];
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_tags_stay_text() {
        assert_eq!(printable("\u{1b}[31m\u{9b}\n"), "␛[31m\u{fffd} ");
        assert_eq!(markup("</b>&\"\u{1}"), "&lt;/b&gt;&amp;&quot;␁");
    }

    #[test]
    fn wide_characters_count_twice() {
        assert_eq!(fit("日本語です", 6), "日本…");
        assert_eq!(pad("日本", 6), "日本  ");
        assert_eq!(
            wrap("one two three four", 9).collect::<Vec<_>>(),
            ["one two", "three fou", "r"]
        );
    }
}
