//! Splits a program into the rows that several columns run together.

use std::ops::Range;

use super::Column;
use crate::session::TopForm;

/// One top-level form of a program, or several if the columns' readers split it differently.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) bytes: Range<usize>,
    pub(crate) is_check: bool,
    /// Whether it goes on with the check of the row before. The stepper gives each operand a row.
    pub(crate) is_sequel: bool,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// The forms, in the order that they run: checks come last.
    pub(crate) rows: Vec<Row>,
    pub(crate) has_quit: bool,
    pub(crate) first_stray: Option<Range<usize>>,
}

impl Outline {
    /// A row ends only where the reader of every column has come to the end of a form.
    pub(crate) fn of(text: &str, columns: &[Column]) -> Self {
        let mut outline = Self::default();
        for column in columns {
            outline.read(text, column);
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

    fn read(&mut self, text: &str, column: &Column) {
        for (parsed, bytes) in column.parser().read_all(text) {
            match column.session.classify(parsed) {
                TopForm::Quit => return self.has_quit = true,
                TopForm::Stray(_) => self.first_stray = self.first_stray.take().or(Some(bytes)),
                form => self.rows.push(Row {
                    bytes,
                    is_check: matches!(form, TopForm::Check(_)),
                    is_sequel: false,
                }),
            }
        }
    }
}
