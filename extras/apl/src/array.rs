//! Arrays. A scalar is an ordinary integer; a vector or a matrix is one flat object.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use kamin_core::{Call, Heap, Object, Result, Value};

/// How many elements of work count as one step of the machine.
const ELEMENTS_PER_STEP: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Scalar,
    Vector(usize),
    Matrix { rows: usize, columns: usize },
}

impl Shape {
    /// The number of rows and of columns. A vector is one row.
    pub(crate) fn grid(self) -> (usize, usize) {
        match self {
            Self::Scalar => (1, 1),
            Self::Vector(length) => (1, length),
            Self::Matrix { rows, columns } => (rows, columns),
        }
    }

    /// The number of elements, which saturates if it is more than any memory could hold.
    pub(crate) fn size(self) -> usize {
        let (rows, columns) = self.grid();
        rows.saturating_mul(columns)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar => write!(out, "a scalar"),
            Self::Vector(length) => write!(out, "a vector of {length}"),
            Self::Matrix { rows, columns } => write!(out, "a {rows} by {columns} matrix"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub(crate) shape: Shape,
    /// Row by row.
    pub(crate) elements: Vec<i64>,
}

impl Array {
    /// The array in `value`, which may be a scalar.
    fn in_value(heap: &Heap, value: Value) -> Option<Cow<'_, Self>> {
        let scalar = || {
            Some(Cow::Owned(Self { shape: Shape::Scalar, elements: vec![heap.integer(value)?] }))
        };
        heap.object(value).map(Cow::Borrowed).or_else(scalar)
    }

    pub(crate) fn argument<'a>(call: &'a Call<'_>, value: Value) -> Result<Cow<'a, Self>> {
        Self::in_value(call.heap(), value).ok_or_else(|| call.mismatch("numbers", value))
    }

    /// An array of the first elements that `elements` gives, unless it would pass the memory limit.
    pub(crate) fn build(
        call: &Call<'_>,
        shape: Shape,
        elements: impl Iterator<Item = Result<i64>>,
    ) -> Result<Self> {
        let mut array = Self { shape, elements: call.vector_within_limit(shape.size())? };
        for element in elements.take(shape.size()) {
            array.elements.push(element?);
        }
        Ok(array)
    }

    /// The value for this array, after paying for having read `work` elements and written these.
    pub(crate) fn into_value(self, call: &mut Call<'_>, work: usize) -> Result<Value> {
        call.spend(((work + self.elements.len()) / ELEMENTS_PER_STEP) as u64)?;
        Ok(match (self.shape, self.elements.as_slice()) {
            (Shape::Scalar, &[n]) => call.heap_mut().new_integer(n),
            _ => call.heap_mut().new_object(Rc::new(self), &[]),
        })
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[i64]> {
        let (rows, columns) = self.shape.grid();
        (0..rows).map(move |row| &self.elements[row * columns..][..columns])
    }
}

impl Object for Array {
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.elements.as_slice())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// On one line, for messages: `'(1 2 3)`, or `'(1 2 | 3 4)` for a matrix.
impl fmt::Display for Array {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("'(")?;
        for (index, row) in self.rows().enumerate() {
            out.write_str(if index == 0 { "" } else { " | " })?;
            for (index, element) in row.iter().enumerate() {
                write!(out, "{}{element}", if index == 0 { "" } else { " " })?;
            }
        }
        out.write_str(")")
    }
}

pub(crate) fn print_rows(
    heap: &Heap,
    value: Value,
    out: &mut fmt::Formatter<'_>,
) -> Option<fmt::Result> {
    let print_row = |row: &[i64]| {
        row.iter().try_for_each(|element| write!(out, "{element:6} ")).and_then(|()| writeln!(out))
    };
    Some(Array::in_value(heap, value)?.rows().try_for_each(print_row))
}

/// True means that the first element is 1.
pub(crate) fn is_true(heap: &Heap, value: Value) -> bool {
    heap.integer(value).or_else(|| heap.object::<Array>(value)?.elements.first().copied())
        == Some(1)
}
