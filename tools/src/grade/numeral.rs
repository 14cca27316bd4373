//! Numbers as a spreadsheet writes them in any country, where `1,000` may be one or a thousand.

use unicode_normalization::UnicodeNormalization;

use super::sheet::plain;

/// Besides the point and the comma, these may stand between groups of digits.
const SPACERS: [char; 3] = [' ', '\'', '’'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

/// The digits of a cell, with its points and commas.
pub(super) struct Numeral(String);

impl Numeral {
    /// Gives `None` if the cell is not a number.
    pub(super) fn of(cell: &str) -> Option<Self> {
        // This makes wide digits and narrow spaces into the usual ones.
        let text = plain(cell).nfkc().collect::<String>().replace(SPACERS, "");
        let is_number = text.replace(['.', ','], "").parse().is_ok_and(f64::is_finite);
        is_number.then_some(Self(text))
    }

    /// Its value, unless that depends on the file's decimal mark and that is not known.
    pub(super) fn value(&self, in_file: Option<DecimalMark>) -> Option<f64> {
        let text = match self.decimal_mark().or(in_file) {
            Some(DecimalMark::Point) => self.0.replace(',', ""),
            Some(DecimalMark::Comma) => self.0.replace('.', "").replace(',', "."),
            None if self.0.contains(['.', ',']) => return None,
            None => self.0.clone(),
        };
        text.parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// The decimal mark of whoever wrote it, if it shows that. `7,5` and `1.000.000` do, and `1,000` does not.
    fn decimal_mark(&self) -> Option<DecimalMark> {
        let (before, rest) = self.0.split_at(self.0.rfind(['.', ','])?);
        let (mark, after) = rest.split_at(1);
        let (last, other) = match mark {
            "." => (DecimalMark::Point, DecimalMark::Comma),
            _ => (DecimalMark::Comma, DecimalMark::Point),
        };
        let before = before.trim_start_matches(['-', '+']);
        let may_be_thousands = after.parse::<u16>().is_ok()
            && after.len() == 3
            && (1..=3).contains(&before.len())
            && !before.starts_with('0');
        if before.contains(mark) { Some(other) } else { (!may_be_thousands).then_some(last) }
    }
}

impl DecimalMark {
    /// The mark that some of `cells` show, if none shows the other.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a String>) -> Option<Self> {
        let mut marks = cells.filter_map(|cell| Numeral::of(cell)?.decimal_mark());
        marks.next().filter(|&first| marks.all(|mark| mark == first))
    }
}
