//! Arithmetic in 32 bits, and printing.

use kamin_core::library::{self, Arithmetic};
use kamin_core::{Builtin, Call, Error, ErrorKind, Parts, Result, Shortcut, Value};

/// How `/` rounds, which also gives `mod` its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// As in Impcore.
    TowardZero,
    /// As in uScheme.
    Down,
}

impl Rounding {
    fn divide(self, m: i64, n: i64) -> Result<i64> {
        let quotient = m.checked_div(n).ok_or(ErrorKind::DivisionByZero)?;
        Ok(quotient - i64::from(self == Self::Down && m % n != 0 && (m < 0) != (n < 0)))
    }
}

fn narrow(n: i64) -> Result<i32> {
    i32::try_from(n)
        .map_err(|_| Error::message("Arithmetic overflow").with_help("integers here have 32 bits"))
}

/// `+ - * / mod < > <= >=`
pub fn arithmetic(rounding: Rounding) -> impl Iterator<Item = Builtin> {
    use Arithmetic::{Add, AtLeast, AtMost, Divide, Greater, Less, Multiply, Remainder, Subtract};
    let checked = move |operation: Arithmetic| {
        let usual = operation.builtin();
        let help = match (operation, rounding) {
            (Divide, Rounding::Down) => "The quotient of two numbers, rounded down.",
            (Remainder, Rounding::Down) => "What `/` leaves over, which has the sign of n.",
            _ => usual.help(),
        };
        let compute = move |call: &mut Call<'_>, args: &[Value]| {
            let (m, n) = (call.integer(args[0])?, call.integer(args[1])?);
            let result = match operation {
                Add => m + n,
                Subtract => m - n,
                Multiply => m * n,
                Divide => rounding.divide(m, n)?,
                _ => m - i64::from(narrow(n * i64::from(narrow(rounding.divide(m, n)?)?))?),
            };
            narrow(result).map(Value::from)
        };
        Builtin::primitive(usual.usage(), help, compute)
            .with_shortcut(Shortcut::short_arithmetic(operation))
    };
    [Add, Subtract, Multiply, Divide, Remainder]
        .map(checked)
        .into_iter()
        .chain([Less, Greater, AtMost, AtLeast].map(Arithmetic::builtin))
}

/// `println print printu`
pub fn printers() -> [Builtin; 3] {
    [
        Builtin::primitive(
            "(println x)",
            "Prints a value and a newline, and gives the value.",
            |call, args| {
                call.write(args[0], false).and_then(|()| call.write_text("\n")).map(|()| args[0])
            },
        )
        .forcing(Parts::ALL),
        Builtin::primitive(
            "(print x)",
            "Prints a value and no newline, and gives the value.",
            |call, args| call.write(args[0], false).map(|()| args[0]),
        )
        .forcing(Parts::ALL),
        Builtin::primitive(
            "(printu code)",
            "Prints the character that has this code point, and gives the code.",
            |call, args| {
                let character = u32::try_from(call.integer(args[0])?).ok().and_then(char::from_u32);
                let character =
                    character.ok_or_else(|| call.mismatch("a Unicode code point", args[0]))?;
                call.write_text(&character.to_string()).map(|()| args[0])
            },
        ),
    ]
}

/// `and or not != negated`
pub(crate) fn logic() -> [Builtin; 5] {
    [
        Builtin::primitive(
            "(and a b)",
            "b if a is true, and otherwise a. Both are evaluated.",
            |call, args| Ok(args[usize::from(call.is_true(args[0]))]),
        ),
        Builtin::primitive(
            "(or a b)",
            "a if it is true, and otherwise b. Both are evaluated.",
            |call, args| Ok(args[usize::from(!call.is_true(args[0]))]),
        ),
        library::not(0.into()),
        Builtin::primitive("(!= m n)", "True if two numbers differ.", |call, args| {
            Ok(call.truth(args[0] != args[1]))
        }),
        Builtin::primitive("(negated n)", "0 less n.", |call, args| {
            narrow(-call.integer(args[0])?).map(Value::from)
        }),
    ]
}
