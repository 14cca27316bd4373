//! Splits a program into the rows that several columns run together.

use std::ops::Range;

use kamin_core::{Parsed, Parser};

use crate::session::Check;

/// One top-level form of a program, or several if the columns' readers split it differently.
pub(crate) struct Row {
    pub(crate) bytes: Range<usize>,
    is_check: bool,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// The forms, in the order that they run: checks come last.
    pub(crate) rows: Vec<Row>,
    pub(crate) has_quit: bool,
    pub(crate) first_stray: Option<Range<usize>>,
}

impl Outline {
    /// A row ends only where every one of `parsers` has come to the end of a form.
    pub(crate) fn of(text: &str, parsers: impl IntoIterator<Item = Parser>) -> Self {
        let mut outline = Self::default();
        for parser in parsers {
            outline.read(text, parser);
            outline.rows.sort_by_key(|row| row.bytes.start);
            outline.rows.dedup_by(|next, row| {
                let overlaps = next.bytes.start < row.bytes.end;
                if overlaps {
                    row.bytes.end = row.bytes.end.max(next.bytes.end);
                }
                overlaps
            });
        }
        outline.rows.sort_by_key(|row| row.is_check);
        outline
    }

    fn read(&mut self, text: &str, parser: Parser) {
        for (parsed, bytes) in parser.read_all(text) {
            match parsed {
                Parsed::Form(form) if form.as_symbol() == Some("quit") => {
                    self.has_quit = true;
                    return;
                }
                Parsed::Form(form) => {
                    self.rows.push(Row { bytes, is_check: Check::recognise(&form).is_some() })
                }
                Parsed::Error(_) => self.rows.push(Row { bytes, is_check: false }),
                Parsed::Stray(_) => {
                    self.first_stray.get_or_insert(bytes);
                }
            }
        }
    }
}
