//! Operations that select and rearrange.

use kamin_core::{Builtin, Call, Error, Result, Value};

use crate::array::{Array, Shape};

/// `compress shape ravel restruct cat indx trans []`
pub(crate) fn operations() -> [Builtin; 8] {
    [
        Builtin::primitive(
            "(compress mask a)",
            "The elements of a vector, or rows of a matrix, where the mask is 1.",
            |call, args| {
                let work = Array::argument(call, args[0])?.elements.len();
                compress(call, args)?.into_value(call, work)
            },
        ),
        operation("(shape a)", "The vector of a's dimensions.", shape),
        operation("(ravel a)", "All of a's elements, as a vector.", join),
        operation(
            "(restruct shape a)",
            "An array of that shape, filled from a's elements over and over.",
            restruct,
        ),
        operation("(cat a b)", "The elements of a and then of b, as a vector.", join),
        operation("(indx n)", "The vector of 1 to n.", indices),
        operation("(trans a)", "A matrix with its rows made columns.", transpose),
        Builtin::primitive(
            "([] a indices)",
            "The elements of a vector, or rows of a matrix, at the indices, from 1.",
            |call, args| {
                let array = subscript(call, args)?;
                // Rows may have no elements, and each index is read all the same.
                let work = if array.elements.is_empty() { item_count(&array) } else { 0 };
                array.into_value(call, work)
            },
        ),
    ]
}

fn operation(
    usage: &'static str,
    help: &'static str,
    compute: fn(&Call<'_>, &[Value]) -> Result<Array>,
) -> Builtin {
    Builtin::primitive(usage, help, move |call, args| compute(call, args)?.into_value(call, 0))
}

/// How many items can be picked from an array: the rows of a matrix, or else the elements.
fn item_count(array: &Array) -> usize {
    if let Shape::Matrix { rows, .. } = array.shape { rows } else { array.elements.len() }
}

/// The `count` items of `array` at `positions`, from 0.
fn pick(
    call: &Call<'_>,
    array: &Array,
    count: usize,
    positions: impl Iterator<Item = usize>,
) -> Result<Array> {
    let (shape, width) = match array.shape {
        Shape::Matrix { columns, .. } => (Shape::Matrix { rows: count, columns }, columns),
        _ => (Shape::Vector(count), 1),
    };
    Array::build(
        call,
        shape,
        positions
            .flat_map(|position| &array.elements[position * width..][..width])
            .copied()
            .map(Ok),
    )
}

fn compress(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    let (mask, array) = (Array::argument(call, args[0])?, Array::argument(call, args[1])?);
    if mask.elements.len() != item_count(&array) {
        let (expected, shape, found) = (item_count(&array), array.shape, mask.shape);
        return Err(Error::message(format!(
            "`compress` expected a mask of {expected} to fit the shape of {shape}, found {found}"
        )));
    }
    let chosen = mask
        .elements
        .iter()
        .enumerate()
        .filter(|&(_, &bit)| bit == 1)
        .map(|(position, _)| position);
    pick(call, &array, chosen.clone().count(), chosen)
}

fn subscript(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    let (array, indices) = (Array::argument(call, args[0])?, Array::argument(call, args[1])?);
    if array.shape == Shape::Scalar {
        return Err(call.mismatch("a vector or a matrix", args[0]));
    }
    if matches!(indices.shape, Shape::Matrix { .. }) {
        return Err(call.mismatch("an index or a vector of them", args[1]));
    }
    let count = item_count(&array);
    if let Some(index) =
        indices.elements.iter().find(|&&index| !(1..=count as i64).contains(&index))
    {
        return Err(Error::message(format!(
            "index out of range: `[]` expected 1 to {count}, found {index}"
        )));
    }
    pick(
        call,
        &array,
        indices.elements.len(),
        indices.elements.iter().map(|&index| index as usize - 1),
    )
}

fn shape(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    let elements = match Array::argument(call, args[0])?.shape {
        Shape::Scalar => Vec::new(),
        Shape::Vector(length) => vec![length as i64],
        Shape::Matrix { rows, columns } => vec![rows as i64, columns as i64],
    };
    Ok(Array { shape: Shape::Vector(elements.len()), elements })
}

fn join(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    let arrays =
        args.iter().map(|&argument| Array::argument(call, argument)).collect::<Result<Vec<_>>>()?;
    let length = arrays.iter().map(|array| array.elements.len()).sum();
    Array::build(
        call,
        Shape::Vector(length),
        arrays.iter().flat_map(|array| &array.elements).copied().map(Ok),
    )
}

/// The sizes in `value`, if it has at most two and none is negative.
fn sizes(call: &Call<'_>, value: Value) -> Result<Option<Vec<usize>>> {
    let array = Array::argument(call, value)?;
    Ok((array.elements.len() <= 2)
        .then(|| array.elements.iter().map(|&size| usize::try_from(size).ok()).collect())
        .flatten())
}

fn restruct(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    let shape = match sizes(call, args[0])?.as_deref() {
        Some(&[]) => Shape::Scalar,
        Some(&[length]) => Shape::Vector(length),
        Some(&[rows, columns]) => Shape::Matrix { rows, columns },
        _ => return Err(call.mismatch("a shape of at most two sizes, none negative", args[0])),
    };
    let array = Array::argument(call, args[1])?;
    if array.elements.is_empty() {
        return Err(call.mismatch("some elements to fill the shape with", args[1]));
    }
    Array::build(call, shape, array.elements.iter().cycle().copied().map(Ok))
}

fn indices(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    match sizes(call, args[0])?.as_deref() {
        Some(&[length]) => Array::build(call, Shape::Vector(length), (1..).map(Ok)),
        _ => Err(call.mismatch("one number that is not negative", args[0])),
    }
}

/// As in the book, an empty matrix keeps its shape.
fn transpose(call: &Call<'_>, args: &[Value]) -> Result<Array> {
    let array = Array::argument(call, args[0])?;
    let (Shape::Matrix { rows, columns }, false) = (array.shape, array.elements.is_empty()) else {
        return Array::build(call, array.shape, array.elements.iter().copied().map(Ok));
    };
    let by_columns =
        (0..columns).flat_map(|column| array.elements[column..].iter().step_by(columns));
    Array::build(call, Shape::Matrix { rows: columns, columns: rows }, by_columns.copied().map(Ok))
}
