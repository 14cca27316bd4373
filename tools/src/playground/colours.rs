//! How the editor colours a program, by its dialect's own tokens.

use kamin_core::{DatumKind, Environment, Token};

use crate::edge::{TextRange, for_page};

/// A longer word is not read to see whether it is a number, since this is done at each key.
const LONGEST_NUMBER: usize = 60;

for_page!(
    pub(super) struct Colours {
        tokens: Vec<Coloured>,
        has_parentheses: bool,
    }

    struct Coloured {
        range: TextRange,
        colour: Option<Colour>,
    }

    enum Colour {
        Comment,
        Atom,
        Number,
        Keyword,
        Bracket,
    }
);

pub(super) fn of(env: &Environment, text: &str) -> Colours {
    let (language, mut tokens) = (env.language(), Vec::new());
    let (mut bytes_done, mut units_done, mut is_operator) = (0, 0, false);
    for (token, bytes) in language.tokens(text) {
        let (gap, word) = (&text[bytes_done..bytes.start], &text[bytes.clone()]);
        let start = units_done + gap.encode_utf16().count();
        (bytes_done, units_done) = (bytes.end, start + word.encode_utf16().count());
        let colour = match token {
            Token::Comment => Some(Colour::Comment),
            Token::Open | Token::Close => Some(Colour::Bracket),
            Token::Text | Token::Prefix => Some(Colour::Atom),
            Token::Keyword => Some(Colour::Keyword),
            Token::Word if is_operator && is_special(env, word) => Some(Colour::Keyword),
            Token::Word if word.len() <= LONGEST_NUMBER => colour_of_constant(env, word),
            _ => None,
        };
        is_operator = token == Token::Open && language.has_parentheses();
        tokens.push(Coloured { range: TextRange(start, units_done), colour });
    }
    Colours { tokens, has_parentheses: language.has_parentheses() }
}

fn is_special(env: &Environment, name: &str) -> bool {
    env.builtin_named(name).is_some_and(|builtin| !builtin.is_strict())
}

fn colour_of_constant(env: &Environment, word: &str) -> Option<Colour> {
    match env.language().forms(word).next()?.kind() {
        DatumKind::Integer(_) | DatumKind::Object(_) => Some(Colour::Number),
        DatumKind::Quote(_) => Some(Colour::Atom),
        DatumKind::Symbol(name) if env.is_literal(name) => Some(Colour::Atom),
        _ => None,
    }
}
