//! From text to data: the lexer, the [`Reader`] a dialect extends, and the parser that drives both.

mod datum;
mod lexer;
mod parser;
mod reader;
mod span;
mod template;

pub use datum::{Datum, DatumKind};
pub use lexer::{Token, is_space, tokens};
pub use parser::{MAX_FORM_ITEMS, MAX_NESTING, Parsed, Parser};
pub use reader::{BaseReader, QuotingReader, Reader};
pub use span::{SourceId, Span};
pub use template::Template;
