//! Operations on integers.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::function::Meaning;
use crate::{Builtin, Call, ErrorKind, Result, Shortcut, Value};

/// `+ - * / = < >`
pub fn arithmetic() -> [Builtin; 7] {
    use Arithmetic::{Add, Divide, Greater, Less, Multiply, Subtract};
    [
        Add.builtin(),
        Subtract.builtin(),
        Multiply.builtin(),
        Divide.builtin(),
        equal(),
        Less.builtin(),
        Greater.builtin(),
    ]
}

/// `=`, which compares atoms of any kind.
fn equal() -> Builtin {
    let help = "True for equal numbers, equal symbols and two empty lists, and for nothing else.";
    Builtin::primitive("(= a b)", help, |call, args| {
        let (a, b) = (args[0], args[1]);
        if call.heap().is_integer(a) && call.heap().is_integer(b) {
            return Arithmetic::Equal.apply(call, a, b);
        }
        Ok(call.truth(a == b && (a == Value::NIL || a.as_symbol().is_some())))
    })
    .with_shortcut(Shortcut(Meaning::Same))
}

/// An operation on two exact integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `mod`
    Remainder,
    /// `=`
    Equal,
    /// `<`
    Less,
    /// `>`
    Greater,
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
}

/// The result of an [`Arithmetic`] operation.
enum Outcome<T> {
    Number(T),
    Truth(bool),
}

impl Arithmetic {
    /// The operation as a built-in, under its usual name.
    pub fn builtin(self) -> Builtin {
        let (usage, help) = match self {
            Self::Add => ("(+ m n)", "The sum of two numbers."),
            Self::Subtract => ("(- m n)", "The difference of two numbers."),
            Self::Multiply => ("(* m n)", "The product of two numbers."),
            Self::Divide => ("(/ m n)", "The quotient of two numbers, truncated toward zero."),
            Self::Remainder => ("(mod m n)", "What `/` leaves over, which has the sign of m."),
            Self::Equal => ("(= m n)", "True if two numbers are equal."),
            Self::Less => ("(< m n)", "True if m is less than n."),
            Self::Greater => ("(> m n)", "True if m is greater than n."),
            Self::AtMost => ("(<= m n)", "True if m is at most n."),
            Self::AtLeast => ("(>= m n)", "True if m is at least n."),
        };
        Builtin::primitive(usage, help, move |call, args| self.apply(call, args[0], args[1]))
            .with_shortcut(Shortcut::arithmetic(self))
    }

    /// Does the operation. It is an error if `m` or `n` is not a number.
    pub fn apply(self, call: &mut Call<'_>, m: Value, n: Value) -> Result<Value> {
        match m.as_small().zip(n.as_small()).and_then(|(m, n)| self.on_words(m, n)) {
            Some(Outcome::Number(result)) => return Ok(call.heap_mut().new_integer(result)),
            Some(Outcome::Truth(holds)) => return Ok(call.truth(holds)),
            None => {}
        }
        let number =
            |value| call.heap().big_integer(value).ok_or_else(|| call.mismatch("a number", value));
        let (m, n) = (number(m)?, number(n)?);
        let (outcome, cost) = (self.on_big(&m, &n)?, self.cost(&m, &n));
        call.spend(cost)?;
        match outcome {
            Outcome::Number(result) => call.heap_mut().new_big_integer(result),
            Outcome::Truth(holds) => Ok(call.truth(holds)),
        }
    }

    /// Gives `None` on overflow or a zero divisor.
    fn on_words(self, m: i64, n: i64) -> Option<Outcome<i64>> {
        Some(match self {
            Self::Add => Outcome::Number(m.checked_add(n)?),
            Self::Subtract => Outcome::Number(m.checked_sub(n)?),
            Self::Multiply => Outcome::Number(m.checked_mul(n)?),
            Self::Divide => Outcome::Number(m.checked_div(n)?),
            Self::Remainder => Outcome::Number(m.checked_rem(n)?),
            _ => Outcome::Truth(self.compare(&m, &n)),
        })
    }

    fn on_big(self, m: &BigInt, n: &BigInt) -> Result<Outcome<BigInt>> {
        Ok(match self {
            Self::Divide | Self::Remainder if n.is_zero() => {
                return Err(ErrorKind::DivisionByZero.into());
            }
            Self::Add => Outcome::Number(m + n),
            Self::Subtract => Outcome::Number(m - n),
            Self::Multiply => Outcome::Number(m * n),
            Self::Divide => Outcome::Number(m / n),
            Self::Remainder => Outcome::Number(m % n),
            _ => Outcome::Truth(self.compare(m, n)),
        })
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Equal | Self::Less | Self::Greater | Self::AtMost | Self::AtLeast)
    }

    pub(crate) fn compare<T: PartialOrd>(self, m: &T, n: &T) -> bool {
        match self {
            Self::Less => m < n,
            Self::Greater => m > n,
            Self::AtMost => m <= n,
            Self::AtLeast => m >= n,
            _ => m == n,
        }
    }

    /// The work in machine steps, so that a step limit also limits time when numbers are huge.
    fn cost(self, m: &BigInt, n: &BigInt) -> u64 {
        let (m, n) = (m.bits() / 64, n.bits() / 64);
        let word_products =
            if matches!(self, Self::Multiply | Self::Divide | Self::Remainder) { m * n } else { 0 };
        (m + n) / 8 + word_products / 64
    }
}
