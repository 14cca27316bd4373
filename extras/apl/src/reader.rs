//! Reads `'(1 2 3)` as a vector.

use std::rc::Rc;

use kamin_core::{BaseReader, Datum, DatumKind, Error, Reader, Result, Span, abbreviate};

use crate::array::{Array, Shape};

pub(crate) struct VectorReader;

impl Reader for VectorReader {
    fn is_prefix(&self, mark: char) -> bool {
        mark == '\''
    }

    fn prefixed(&self, _: char, datum: Datum, span: Span) -> Result<Datum> {
        let misplaced = |found: &Datum| {
            Error::message(format!(
                "expected a vector of numbers such as '(1 2 3), found `{}`",
                abbreviate(found)
            ))
            .at(found.span())
        };
        let number = |item: &Datum| {
            if let DatumKind::Integer(n) = *item.kind() { Ok(n) } else { Err(misplaced(item)) }
        };
        let elements: Vec<i64> = datum
            .as_list()
            .ok_or_else(|| misplaced(&datum))?
            .iter()
            .map(number)
            .collect::<Result<_>>()?;
        Ok(Datum::new(
            DatumKind::Object(Rc::new(Array { shape: Shape::Vector(elements.len()), elements })),
            span,
        ))
    }

    fn atom(&self, word: &str, span: Span) -> Result<Datum> {
        let datum = BaseReader.atom(word, span)?;
        if matches!(datum.kind(), DatumKind::Object(_)) {
            return Err(Error::message("overflow: this number does not fit in 64 bits"));
        }
        Ok(datum)
    }
}
