//! Splits text into tokens. No token spans two lines, so input can be read a line at a time.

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
}

/// The tokens of `text`, each with its byte range.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    // The patterns cover every character, so the lexer has no errors to give.
    Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Word), range))
}

/// The character that a word processor replaced with `typeset`.
pub(crate) fn as_typed(typeset: char) -> char {
    match typeset {
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2212}' => '-',
        other => other,
    }
}
