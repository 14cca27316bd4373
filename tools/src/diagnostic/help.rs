//! Help on the names that a dialect's libraries offer.

use kamin_core::syntax::Language;
use kamin_core::{Env, Interpreter, Parsed, Token};

/// The definition of `name` in a library, after the comment above it, unless the program has its own.
pub fn library_source(interpreter: &Interpreter, name: &str) -> Option<String> {
    let env = interpreter.environment();
    let is_own = interpreter.view().frame(Env::GLOBAL).bindings.iter().any(|&(own, _)| own == name);
    let (source, library) = env.libraries().find(|(_, library)| library.offers(name) && !is_own)?;
    let (_, bytes) =
        interpreter.parser(source).read_all(library.text).find(|(parsed, bytes)| {
            matches!(parsed, Parsed::Form(_))
                && defined_name(env.language(), &library.text[bytes.clone()]) == Some(name)
        })?;
    let comment =
        library.text[..bytes.start].lines().rev().take_while(|line| line.starts_with(';'));
    let start = bytes.start - comment.map(|line| line.len() + 1).sum::<usize>();
    let how = if env.is_bound(name) {
        String::new()
    } else {
        format!("; To have it, write (use {}).\n", library.name)
    };
    Some(format!("{}\n{how}", library.text.get(start..bytes.end)?))
}

/// The name in the text of a definition: its first word that is no keyword. In parentheses, a keyword is a
/// word like any other.
pub(crate) fn defined_name<'t>(language: &Language, definition: &'t str) -> Option<&'t str> {
    let mut words = language.tokens(definition).filter(|(token, _)| *token == Token::Word);
    words.nth(language.has_parentheses().into()).map(|(_, range)| &definition[range])
}
