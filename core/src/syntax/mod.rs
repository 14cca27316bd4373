//! How a language is read and written. Every view of a program shows it through this.
//!
//! ```text
//! code, values, pending work  --read back-->  Term  --the dialect's Syntax-->  text
//! ```
//!
//! Parentheses are the usual syntax, and a [`Reader`] extends them. A language that is written in
//! another way has a [`Syntax`].

mod layout;
mod parentheses;
mod term;

use std::ops::Range;
use std::rc::Rc;

pub use self::layout::{Piece, Written};
pub(crate) use self::term::Builder;
pub use self::term::{Term, TermKind};
use crate::error::BRIEF;
use crate::{BaseReader, Datum, Parsed, Parser, Reader, Result, SourceId, Span, Token};

/// A way to read and write programs that is not in parentheses.
pub trait Syntax {
    /// The first token of `text`, and its bytes. Editors colour a program by these.
    fn token(&self, text: &str) -> Option<(Token, Range<usize>)>;

    /// The length of the top-level form that `text` starts with. Gives `None` if later lines may go on with it.
    fn form_length(&self, text: &str) -> Option<usize>;

    /// What one form means. Its `text` is at `span`, and the datum's parts should have their own places in that.
    fn read(&self, text: &str, span: Span) -> Result<Datum>;

    /// The pieces of the outermost level of `term`. With `None` it is written in the usual way, which suits
    /// any term that has no parts.
    fn write<'t>(&self, term: &'t Term) -> Option<Vec<Piece<'t>>>;
}

/// A dialect's way of reading and writing: its [`Syntax`], or else parentheses with its [`Reader`].
#[derive(Clone)]
pub struct Language {
    pub(crate) reader: Rc<dyn Reader>,
    pub(crate) syntax: Option<Rc<dyn Syntax>>,
}

impl Default for Language {
    fn default() -> Self {
        Self { reader: Rc::new(BaseReader), syntax: None }
    }
}

impl Language {
    /// Whether it is written in parentheses.
    pub fn has_parentheses(&self) -> bool {
        self.syntax.is_none()
    }

    /// A parser at the start of `source`.
    pub fn parser(&self, source: SourceId) -> Parser {
        Parser::of(self.clone(), source)
    }

    /// The forms of `text` that can be read.
    pub fn forms(&self, text: &str) -> impl Iterator<Item = Datum> {
        let parsed = self.parser(SourceId::default()).read_all(text);
        parsed.filter_map(|(it, _)| if let Parsed::Form(form) = it { Some(form) } else { None })
    }

    /// The tokens of `text`, each with its bytes.
    pub fn tokens(&self, text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
        let (mut done, mut state) = (0, 0);
        std::iter::from_fn(move || {
            let (start, rest) = (done, &text[done..]);
            let (token, bytes) = match &self.syntax {
                Some(syntax) => syntax.token(rest),
                None => self.reader.token(rest, &mut state),
            }
            .filter(|(_, bytes)| bytes.end > 0)?;
            done += bytes.end;
            Some((token, start + bytes.start..done))
        })
    }

    /// `term` on one line, in at most `chars` characters and `…` if there are more.
    pub fn write(&self, term: &Term, chars: usize) -> String {
        self.lay_out(term, chars, usize::MAX).text
    }

    /// The same for code.
    pub fn write_code(&self, code: &Datum, chars: usize) -> String {
        self.write(&Term::of_code(code, chars, |_| None), chars)
    }

    /// `code`, short enough for a message.
    pub fn describe(&self, code: &Datum) -> String {
        self.write_code(code, BRIEF)
    }

    /// A built-in's [usage](crate::Builtin::usage) line, as a program would be written.
    pub fn usage(&self, line: &str) -> String {
        if self.has_parentheses() {
            return line.to_owned();
        }
        let call = Self::default().forms(line).next();
        call.map_or_else(|| line.to_owned(), |call| self.write_code(&call, usize::MAX))
    }
}
