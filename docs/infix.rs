//! A dialect that has no parentheses. Try it with `cargo run --example infix`.
//!
//! ```text
//! def fact[n] = if n < 1 then 1 else n * fact[n - 1];   # square brackets call, and group
//! let x = fact[3] in [x + 1] * 2;
//! ```
//!
//! Its syntax reads each form into the `Datum` that Scheme would have, and writes terms back as infix.

use std::ops::Range;

use kamin_core::syntax::{Piece, Syntax, Term, TermKind};
use kamin_core::{BaseReader, Datum, Dialect, Error, Reader, Result, Span, Token};

pub(crate) const INFIX: Dialect = Dialect::new("infix", |env| {
    kamin_scheme::install(env);
    env.set_syntax(Infix);
})
.with_summary("Arithmetic with no parentheses")
.with_strategies();

const KEYWORDS: [&str; 6] = ["def", "let", "in", "if", "then", "else"];
/// The operators, from those that bind least tightly.
const LEVELS: [&[&str]; 3] = [&["<", "="], &["+", "-"], &["*", "/"]];
/// The parser recurses, so it must refuse to go deeper than the stack allows.
const MAX_DEPTH: usize = 100;

struct Infix;

impl Syntax for Infix {
    fn token(&self, text: &str) -> Option<(Token, Range<usize>)> {
        let start = text.find(|c: char| !c.is_whitespace())?;
        let rest = &text[start..];
        let word = &rest[..rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len())];
        let (token, length) = match rest.chars().next()? {
            '#' => (Token::Comment, rest.find('\n').unwrap_or(rest.len())),
            '[' => (Token::Open, 1),
            ']' => (Token::Close, 1),
            sign if word.is_empty() => (Token::Sign, sign.len_utf8()),
            _ if KEYWORDS.contains(&word) => (Token::Keyword, word.len()),
            _ => (Token::Word, word.len()),
        };
        Some((token, start..start + length))
    }

    fn form_length(&self, text: &str) -> Option<usize> {
        tokens(text).find(|(_, bytes)| &text[bytes.clone()] == ";").map(|(_, bytes)| bytes.end)
    }

    fn read(&self, text: &str, span: Span) -> Result<Datum> {
        let start = span.range().start;
        let place = |it: Range<usize>| Span::new(span.source(), start + it.start..start + it.end);
        let found = tokens(text).map(|(token, bytes)| (token, &text[bytes.clone()], place(bytes)));
        let mut cursor = Cursor(Vec::from_iter(found).into_iter().rev().collect(), span);
        let form = cursor.expression(0, 0)?;
        cursor.expect(";").and(Ok(form))
    }

    fn write<'t>(&self, term: &'t Term) -> Option<Vec<Piece<'t>>> {
        let after = |word, part| [Piece::Text(word), Piece::Part(part), Piece::Gap];
        let mut pieces = match (term.as_form(), term.kind(), term.parts()) {
            (Some(("if", [test, yes, no])), ..) => {
                [after("if ", test), after("then ", yes), after("else ", no)].concat()
            }
            (Some(("let", [bindings, body])), ..) if let [binding] = bindings.parts() => {
                let [name, value] = binding.parts() else { return None };
                [after("let ", name), after("= ", value), after("in ", body)].concat()
            }
            (Some((sign, [left, right])), ..) if let Some(level) = level_of(sign) => {
                let middle = vec![Piece::Gap, sign.into(), " ".into()];
                [grouped(left, level), middle, grouped(right, level + 1)].concat()
            }
            (_, TermKind::Form, [name, rest @ ..]) => [vec![name.into()], bracketed(rest)].concat(),
            (_, TermKind::List { .. }, items) => bracketed(items),
            _ => return None,
        };
        pieces.pop_if(|last| matches!(last, Piece::Gap));
        Some(pieces)
    }
}

fn level_of(sign: &str) -> Option<usize> {
    LEVELS.iter().position(|signs| signs.contains(&sign))
}

/// `term`, in brackets if it binds less tightly than `level`.
fn grouped(term: &Term, level: usize) -> Vec<Piece<'_>> {
    let name = term.as_form().map_or("", |(name, _)| name);
    let is_loose = KEYWORDS.contains(&name) || level_of(name).is_some_and(|own| own < level);
    if is_loose { bracketed(std::slice::from_ref(term)) } else { vec![term.into()] }
}

fn bracketed(terms: &[Term]) -> Vec<Piece<'_>> {
    let items = terms.iter().flat_map(|term| [",".into(), Piece::Gap, term.into()]).skip(2);
    ["[".into()].into_iter().chain(items).chain(["]".into()]).collect()
}

/// The tokens of `text`, apart from comments.
fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let next =
        |at: usize| Infix.token(&text[at..]).map(|it| (it.0, at + it.1.start..at + it.1.end));
    let all = std::iter::successors(next(0), move |(_, bytes)| next(bytes.end));
    all.filter(|(token, _)| *token != Token::Comment)
}

/// The tokens of a form that are still to be read, last first, and the place of the latest that was.
struct Cursor<'t>(Vec<(Token, &'t str, Span)>, Span);

impl Cursor<'_> {
    fn here(&self) -> Span {
        self.0.last().map_or(self.1, |&(.., span)| span)
    }

    fn takes(&mut self, word: &str) -> bool {
        self.0.pop_if(|(_, next, _)| *next == word).inspect(|it| self.1 = it.2).is_some()
    }

    fn expect(&mut self, word: &str) -> Result<&mut Self> {
        let error = Error::message(format!("expected `{word}`")).at(self.here());
        if self.takes(word) { Ok(self) } else { Err(error) }
    }

    /// A list of `items`, for the text from `first` to here.
    fn list(&self, first: Span, items: impl IntoIterator<Item = Datum>) -> Datum {
        Datum::list(items, Span::new(first.source(), first.range().start..self.1.range().end))
    }

    /// An expression whose operators bind at least as tightly as those of `level`.
    fn expression(&mut self, level: usize, depth: usize) -> Result<Datum> {
        let (first, Some(signs)) = (self.here(), LEVELS.get(level)) else {
            return self.operand(depth + 1);
        };
        let mut left = self.expression(level + 1, depth)?;
        while let Some(sign) = signs.iter().find(|sign| self.takes(sign)) {
            let items = [Datum::symbol(sign, self.1), left, self.expression(level + 1, depth)?];
            left = self.list(first, items);
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Datum> {
        let after = |this: &mut Self, word| this.expect(word)?.expression(0, depth);
        let (first, next) = (self.here(), self.0.last().copied());
        let keyword = |name| Datum::symbol(name, first);
        let items = match next {
            _ if depth > MAX_DEPTH => return Err(Error::message("nested too deeply").at(first)),
            Some((_, "[", _)) => {
                return after(self, "[").and_then(|it| self.expect("]").and(Ok(it)));
            }
            Some((_, "if", _)) => {
                vec![keyword("if"), after(self, "if")?, after(self, "then")?, after(self, "else")?]
            }
            Some((_, "def", _)) => {
                vec![keyword("define"), self.expect("def")?.operand(depth + 1)?, after(self, "=")?]
            }
            Some((_, "let", _)) => {
                let binding = [self.expect("let")?.operand(depth + 1)?, after(self, "=")?];
                let bindings = self.list(first, [self.list(first, binding)]);
                vec![keyword("let"), bindings, after(self, "in")?]
            }
            Some((Token::Word, word, _)) => {
                let mut items = vec![self.expect(word).and(BaseReader.atom(word, first))?];
                while self.takes(if items.len() == 1 { "[" } else { "," }) {
                    items.push(self.expression(0, depth)?);
                }
                if items.len() == 1 {
                    return Ok(items.remove(0));
                }
                self.expect("]").and(Ok(items))?
            }
            _ => return Err(Error::message("expected a number or a name").at(first)),
        };
        Ok(self.list(first, items))
    }
}

fn main() -> std::process::ExitCode {
    kamin::dialect_main(INFIX)
}
