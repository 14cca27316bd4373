//! Splits text into tokens. A dialect's reader may have other tokens.

use std::ops::Range;

use logos::Logos;

/// A piece of source text. White space, which includes invisible characters, gives no token.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{1a}\u{200b}\u{2060}\u{feff}]+")]
#[non_exhaustive]
pub enum Token {
    /// `(`
    #[token("(")]
    Open,
    /// `)`
    #[token(")")]
    Close,
    /// From `;` to the end of the line.
    #[regex(r";[^\n\r]*", allow_greedy = true)]
    Comment,
    /// A number or a name, with any quote marks before it.
    #[regex(r"[^\s\u{1a}\u{200b}\u{2060}\u{feff}();]+")]
    Word,
    /// A word that is taken just as it is, such as a string. Only a [`Reader`](super::Reader) finds these.
    Text,
    /// A mark that applies to the next datum, and is known by its last character. Likewise.
    Prefix,
    /// A reserved word. Only a [`Syntax`](crate::syntax::Syntax) finds these.
    Keyword,
    /// An operator, or punctuation. Likewise.
    Sign,
}

/// The tokens of `text`, each with its byte range.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    // The patterns cover every character, so the lexer has no errors to give.
    Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Word), range))
}

/// Whether `character` is white space, or as invisible.
pub fn is_space(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{1a}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// The character that a word processor replaced with `typeset`.
pub(crate) fn as_typed(typeset: char) -> char {
    match typeset {
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2212}' => '-',
        other => other,
    }
}
