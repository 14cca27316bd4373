//! A CSV file as any spreadsheet saves it, and as Canvas and Moodle take it back.

use encoding_rs::{UTF_8, WINDOWS_1252};

use crate::input::detect_encoding;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many rows may stand above the header, such as a title or Excel's `sep=;`.
const MAX_ROWS_ABOVE: usize = 10;

pub(super) type Row = Vec<String>;

pub(super) struct Sheet {
    pub(super) header: Row,
    /// Each has at least as many cells as the header.
    pub(super) rows: Vec<Row>,
    pub(super) separator: u8,
    /// Whether it was not Unicode, and has been read as Windows-1252.
    pub(super) is_encoding_guessed: bool,
    has_byte_order_mark: bool,
    has_carriage_returns: bool,
}

impl Sheet {
    /// The separator is the one that gives a row which `is_header`. Gives `None` if none does.
    pub(super) fn read(
        bytes: &[u8],
        is_header: impl Fn(&Row) -> bool,
    ) -> Result<Option<Self>, String> {
        let (encoding, mark_length) =
            detect_encoding(bytes).map_err(|_| "it is not text: save it as CSV")?;
        let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
        let is_encoding_guessed = has_errors && encoding == UTF_8 && mark_length == 0;
        let text = if is_encoding_guessed {
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        } else {
            text
        };
        if text.trim().is_empty() {
            return Err("it is empty".to_owned());
        }
        for separator in SEPARATORS {
            let mut format = csv::ReaderBuilder::new();
            let reader = format
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes());
            // Valid text in memory, with rows of any length, has nothing that the reader could refuse.
            let mut rows = reader
                .into_records()
                .flatten()
                .map(|row| row.iter().map(str::to_owned).collect::<Row>());
            let Some(header) = rows.by_ref().take(1 + MAX_ROWS_ABOVE).find(&is_header) else {
                continue;
            };
            let mut rows: Vec<Row> = rows.collect();
            if rows.len().saturating_mul(header.len()) > text.len().saturating_mul(100) {
                return Err("its rows are far shorter than its header".to_owned());
            }
            rows.iter_mut().for_each(|row| row.resize(row.len().max(header.len()), String::new()));
            return Ok(Some(Self {
                header,
                rows,
                separator,
                is_encoding_guessed,
                has_byte_order_mark: encoding == UTF_8 && mark_length > 0,
                has_carriage_returns: text.contains('\r'),
            }));
        }
        Ok(None)
    }

    /// Leaves out each column whose place in `is_kept` does not have true.
    pub(super) fn keep_columns(&mut self, is_kept: &[bool]) {
        for row in [&mut self.header].into_iter().chain(&mut self.rows) {
            let mut is_kept = is_kept.iter();
            row.retain(|_| is_kept.next() == Some(&true));
        }
    }

    /// The header and the rows, in UTF-8, which is the only encoding that Canvas reads.
    pub(super) fn write(&self) -> Result<Vec<u8>, csv::Error> {
        let start = if self.has_byte_order_mark { "\u{feff}" } else { "" };
        let end = if self.has_carriage_returns {
            csv::Terminator::CRLF
        } else {
            csv::Terminator::Any(b'\n')
        };
        let mut format = csv::WriterBuilder::new();
        let mut writer = format
            .delimiter(self.separator)
            .terminator(end)
            .flexible(true)
            .from_writer(Vec::from(start));
        for row in [&self.header].into_iter().chain(&self.rows) {
            writer.write_record(row)?;
        }
        writer.into_inner().map_err(|error| error.into_error().into())
    }
}

/// A cell's text, without the white space or the `="..."` that a spreadsheet may put around it.
pub(super) fn plain(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}
