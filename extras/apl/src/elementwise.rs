//! Arithmetic on each element, and the reductions that fold with it.

use kamin_core::library::Arithmetic;
use kamin_core::{Builtin, Call, Error, ErrorKind, Result, Shortcut, Value};

use crate::array::{Array, Shape};

/// `+ - * / max or and = < >`
pub(crate) fn operations() -> [Builtin; 10] {
    let on_scalars = Shortcut::arithmetic;
    [
        elementwise("(+ a b)", "Sums, element by element.", add)
            .with_shortcut(on_scalars(Arithmetic::Add)),
        elementwise("(- a b)", "Differences, element by element.", subtract)
            .with_shortcut(on_scalars(Arithmetic::Subtract)),
        elementwise("(* a b)", "Products, element by element.", multiply)
            .with_shortcut(on_scalars(Arithmetic::Multiply)),
        elementwise("(/ a b)", "Quotients, element by element.", divide)
            .with_shortcut(on_scalars(Arithmetic::Divide)),
        elementwise("(max a b)", "The larger of each two elements.", max),
        elementwise("(or a b)", "1 where either element is 1.", or),
        elementwise("(and a b)", "1 where both elements are 1.", and),
        elementwise("(= a b)", "1 where the elements are equal.", |m, n| Ok((m == n).into()))
            .with_shortcut(on_scalars(Arithmetic::Equal)),
        elementwise("(< a b)", "1 where a's element is less.", |m, n| Ok((m < n).into()))
            .with_shortcut(on_scalars(Arithmetic::Less)),
        elementwise("(> a b)", "1 where a's element is greater.", |m, n| Ok((m > n).into()))
            .with_shortcut(on_scalars(Arithmetic::Greater)),
    ]
}

/// `+/ -/ */ // max/ or/ and/`
pub(crate) fn reductions() -> [Builtin; 7] {
    [
        reduction("(+/ a)", "The sum of each row.", add),
        reduction("(-/ a)", "Each row folded from the right with -.", subtract),
        reduction("(*/ a)", "The product of each row.", multiply),
        reduction("(// a)", "Each row folded from the right with /.", divide),
        reduction("(max/ a)", "The largest of each row.", max),
        reduction("(or/ a)", "Each row folded with or.", or),
        reduction("(and/ a)", "Each row folded with and.", and),
    ]
}

fn overflow() -> Error {
    Error::message("overflow: the result does not fit in 64 bits")
}

fn add(m: i64, n: i64) -> Result<i64> {
    m.checked_add(n).ok_or_else(overflow)
}

fn subtract(m: i64, n: i64) -> Result<i64> {
    m.checked_sub(n).ok_or_else(overflow)
}

fn multiply(m: i64, n: i64) -> Result<i64> {
    m.checked_mul(n).ok_or_else(overflow)
}

fn divide(m: i64, n: i64) -> Result<i64> {
    m.checked_div(n)
        .ok_or_else(|| if n == 0 { ErrorKind::DivisionByZero.into() } else { overflow() })
}

fn max(m: i64, n: i64) -> Result<i64> {
    Ok(m.max(n))
}

fn or(m: i64, n: i64) -> Result<i64> {
    Ok((m == 1 || n == 1).into())
}

fn and(m: i64, n: i64) -> Result<i64> {
    Ok((m == 1 && n == 1).into())
}

fn elementwise(
    usage: &'static str,
    help: &'static str,
    operation: impl Fn(i64, i64) -> Result<i64> + 'static,
) -> Builtin {
    Builtin::primitive(usage, help, move |call, args| {
        let (left, right) = (Array::argument(call, args[0])?, Array::argument(call, args[1])?);
        let shape = common_shape(call, left.shape, right.shape)?;
        let pairs = left.elements.iter().cycle().zip(right.elements.iter().cycle());
        Array::build(call, shape, pairs.map(|(&m, &n)| operation(m, n)))?.into_value(call, 0)
    })
}

/// An operand of one element is extended to the shape of the other.
fn common_shape(call: &Call<'_>, left: Shape, right: Shape) -> Result<Shape> {
    if right == Shape::Scalar || left == right {
        Ok(left)
    } else if left.size() == 1 {
        Ok(right)
    } else if right.size() == 1 {
        Ok(left)
    } else {
        Err(Error::message(format!(
            "`{}` expected operands of the same shape, found {left} and {right}",
            call.name()
        )))
    }
}

fn reduction(
    usage: &'static str,
    help: &'static str,
    operation: impl Fn(i64, i64) -> Result<i64> + 'static,
) -> Builtin {
    Builtin::primitive(usage, help, move |call, args| -> Result<Value> {
        let array = Array::argument(call, args[0])?;
        let shape = if let Shape::Matrix { rows, .. } = array.shape {
            Shape::Vector(rows)
        } else {
            Shape::Scalar
        };
        let fold = |row: &[i64]| {
            let (&last, rest) = row.split_last().unwrap_or((&0, &[]));
            rest.iter().try_rfold(last, |result, &element| operation(element, result))
        };
        let (result, work) =
            (Array::build(call, shape, array.rows().map(fold))?, array.elements.len());
        result.into_value(call, work)
    })
}
