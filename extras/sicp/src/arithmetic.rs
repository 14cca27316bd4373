//! The procedures on numbers. A result is exact if it can be, and if the operands were.

use std::cmp::Ordering;

use kamin_core::library::Arithmetic;
use kamin_core::{
    BigInt, Builtin, Call, Error, ErrorKind, Function, Result, Shortcut, Step, Value,
};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::cost::Meter;
use crate::number::Number::{self, Inexact};
use crate::number::{Exact, check_reducible, round_to_even};
use crate::{fraction, powers};

pub(crate) fn builtins() -> impl Iterator<Item = Builtin> {
    operators().into_iter().chain(on_integers()).chain(on_one_number()).chain(others())
}

fn operators() -> [Builtin; 9] {
    use Arithmetic::{Add, AtLeast, AtMost, Divide, Equal, Greater, Less, Multiply, Subtract};
    let compare = |usage, help, operation, holds: fn(Ordering) -> bool| {
        let compute = move |call: &mut Call<'_>, args: &[Value]| {
            if let [only] = *args {
                Number::argument(call, only)?;
            }
            let in_order = args.windows(2).try_fold(true, |so_far, two| {
                Ok::<_, Error>(order(call, two[0], two[1])?.is_some_and(holds) && so_far)
            })?;
            Ok(call.truth(in_order))
        };
        Builtin::primitive(usage, help, compute).with_shortcut(Shortcut::real_arithmetic(operation))
    };
    [
        Builtin::primitive("(+ n...)", "The sum.", |call, args| fold(call, Add, 0, args))
            .with_shortcut(Shortcut::real_arithmetic(Add)),
        Builtin::primitive("(* n...)", "The product.", |call, args| fold(call, Multiply, 1, args))
            .with_shortcut(Shortcut::real_arithmetic(Multiply)),
        Builtin::primitive(
            "(- m n...)",
            "m less the others, or else its negation.",
            |call, args| match (args.len(), call.heap().float(args[0])) {
                // This differs from 0 less x, where x is a zero.
                (1, Some(x)) => Ok(call.heap_mut().new_float(-x)),
                _ => fold(call, Subtract, 0, args),
            },
        )
        .with_shortcut(Shortcut::real_arithmetic(Subtract)),
        Builtin::primitive(
            "(/ m n...)",
            "m divided by the others, or else its reciprocal.",
            |call, args| fold(call, Divide, 1, args),
        )
        .with_shortcut(Shortcut::real_arithmetic(Divide)),
        compare("(= m n...)", "True if the numbers are equal.", Equal, Ordering::is_eq),
        compare("(< m n...)", "True if the numbers increase.", Less, Ordering::is_lt),
        compare("(> m n...)", "True if the numbers decrease.", Greater, Ordering::is_gt),
        compare("(<= m n...)", "True if the numbers never decrease.", AtMost, Ordering::is_le),
        compare("(>= m n...)", "True if the numbers never increase.", AtLeast, Ordering::is_ge),
    ]
}

fn fold(call: &mut Call<'_>, operation: Arithmetic, unit: i32, args: &[Value]) -> Result<Value> {
    let (first, rest) = if args.len() > 1 { (args[0], &args[1..]) } else { (unit.into(), args) };
    rest.iter().try_fold(first, |m, &n| {
        if let Some((x, y)) = call.heap().float(m).zip(call.heap().float(n)) {
            return Ok(call.heap_mut().new_float(operate(operation, x, y)));
        }
        let small = call.heap().integer(m).zip(call.heap().integer(n));
        let is_whole = operation != Arithmetic::Divide
            || small.is_some_and(|(m, n)| m.checked_rem(n) == Some(0));
        if is_whole && call.heap().is_integer(m) && call.heap().is_integer(n) {
            return operation.apply(call, m, n);
        }
        let (m, n) = (Number::argument(call, m)?, Number::argument(call, n)?);
        combine(call, operation, m, n)?.into_value(call)
    })
}

fn combine(call: &mut Call<'_>, operation: Arithmetic, m: Number, n: Number) -> Result<Number> {
    call.pay_for_product(m.bits(), n.bits())?;
    Ok(match (operation, &m, &n) {
        (Arithmetic::Divide, Number::Exact(_), _) if n.is_exact_zero() => {
            return Err(ErrorKind::DivisionByZero.into());
        }
        (Arithmetic::Multiply, ..) if m.is_exact_zero() || n.is_exact_zero() => Number::whole(0),
        (Arithmetic::Divide, ..) if m.is_exact_zero() => m,
        (Arithmetic::Add, ..) if m.is_exact_zero() => n,
        (Arithmetic::Add, ..) if n.is_exact_zero() => m,
        (Arithmetic::Divide, Number::Exact(m), Number::Exact(n))
            if m.is_integer() && n.is_integer() && m.numer().is_multiple_of(n.numer()) =>
        {
            Number::whole(m.numer() / n.numer())
        }
        (_, Number::Exact(m), Number::Exact(n)) => {
            [m.numer(), m.denom(), n.numer(), n.denom()]
                .into_iter()
                .try_for_each(check_reducible)?;
            Number::Exact(match operation {
                Arithmetic::Add => fraction::sum(m, n, call)?,
                Arithmetic::Subtract => fraction::sum(m, &-n, call)?,
                Arithmetic::Multiply => fraction::product(m, n, call)?,
                _ => fraction::product(m, &n.recip(), call)?,
            })
        }
        _ => Inexact(operate(operation, m.float(), n.float())),
    })
}

fn operate(operation: Arithmetic, m: f64, n: f64) -> f64 {
    match operation {
        Arithmetic::Add => m + n,
        Arithmetic::Subtract => m - n,
        Arithmetic::Multiply => m * n,
        _ => m / n,
    }
}

fn order(call: &mut Call<'_>, m: Value, n: Value) -> Result<Option<Ordering>> {
    if let Some((m, n)) = call.heap().integer(m).zip(call.heap().integer(n)) {
        return Ok(Some(m.cmp(&n)));
    }
    let are_integers = call.heap().is_integer(m) && call.heap().is_integer(n);
    let (m, n) = (Number::argument(call, m)?, Number::argument(call, n)?);
    // Fractions are compared by multiplying across.
    call.pay_for_product(m.bits(), if are_integers { 0 } else { n.bits() })?;
    Ok(m.order(&n))
}

/// A procedure on two integers, which may be written as floats.
fn on_two(
    call: &mut Call<'_>,
    m: Value,
    n: Value,
    compute: fn(&BigInt, &BigInt, &mut Call<'_>) -> Result<BigInt>,
) -> Result<Value> {
    let mut integer = |value| {
        let number = Number::argument(call, value)?;
        let whole = number
            .exact()
            .filter(Exact::is_integer)
            .ok_or_else(|| call.mismatch("an integer", value))?;
        Ok::<_, Error>((whole.into_raw().0, number.is_exact()))
    };
    let ((m, is_m_exact), (n, is_n_exact)) = (integer(m)?, integer(n)?);
    call.pay_for_product(m.bits(), n.bits())?;
    let result = Number::whole(compute(&m, &n, call)?);
    if is_m_exact && is_n_exact { result } else { Inexact(result.float()) }.into_value(call)
}

fn on_integers() -> [Builtin; 5] {
    fn divisor(n: &BigInt) -> Result<&BigInt> {
        Some(n).filter(|n| !n.is_zero()).ok_or_else(|| ErrorKind::DivisionByZero.into())
    }
    let binary = |usage, help, compute| {
        Builtin::primitive(usage, help, move |call, args| on_two(call, args[0], args[1], compute))
    };
    let any = |usage, help, unit: i32, compute| {
        Builtin::primitive(usage, help, move |call, args| {
            args.iter().try_fold(unit.into(), |m, &n| on_two(call, m, n, compute))
        })
    };
    [
        binary("(quotient m n)", "The quotient, truncated toward zero.", |m, n, _| {
            Ok(m / divisor(n)?)
        })
        .with_shortcut(Shortcut::arithmetic(Arithmetic::Divide)),
        binary("(remainder m n)", "The remainder, with the sign of m.", |m, n, _| {
            Ok(m % divisor(n)?)
        })
        .with_shortcut(Shortcut::arithmetic(Arithmetic::Remainder)),
        binary("(modulo m n)", "The remainder, with the sign of n.", |m, n, _| {
            Ok(m.mod_floor(divisor(n)?))
        })
        .with_shortcut(Shortcut::short_arithmetic(Arithmetic::Remainder)),
        any("(gcd n...)", "The greatest common divisor.", 0, |m, n, call| {
            check_reducible(m).and(check_reducible(n))?;
            fraction::gcd(m, n, call)
        }),
        any("(lcm n...)", "The least common multiple.", 1, |m, n, call| {
            check_reducible(m).and(check_reducible(n))?;
            let common = fraction::gcd(m, n, call)?;
            Ok(if common.is_zero() { common } else { (m / common * n).abs() })
        }),
    ]
}

/// A procedure on one number, which has no real value where `compute` gives `None`.
fn unary(
    usage: &'static str,
    help: &'static str,
    compute: impl Fn(Number) -> Option<Number> + 'static,
) -> Builtin {
    Builtin::primitive(usage, help, move |call, args| {
        let is_nan = |number: &Number| matches!(number, Inexact(x) if x.is_nan());
        let operand = Number::argument(call, args[0])?;
        // Rounding a fraction is a division.
        if let Number::Exact(n) = &operand {
            call.pay_for_product(
                n.numer().bits().saturating_sub(n.denom().bits()),
                n.denom().bits(),
            )?;
        }
        let may_be_nan = is_nan(&operand);
        let result = compute(operand).filter(|result| may_be_nan || !is_nan(result));
        result
            .ok_or_else(|| call.mismatch("a number that gives a real result", args[0]))?
            .into_value(call)
    })
}

fn on_one_number() -> [Builtin; 16] {
    let rounding = |usage, help, exact: fn(&Exact) -> Exact, inexact: fn(f64) -> f64| {
        unary(usage, help, move |n| {
            Some(if let Number::Exact(n) = &n {
                Number::Exact(exact(n))
            } else {
                Inexact(inexact(n.float()))
            })
        })
    };
    // Each of these has one exact operand whose result is exact.
    let real = |usage, help, compute: fn(f64) -> f64, special: i32| {
        unary(usage, help, move |n| {
            Some(if n.is_exact() && n == Number::whole(special) {
                Number::whole(compute(special.into()) as i32)
            } else {
                Inexact(compute(n.float()))
            })
        })
    };
    let part = |usage, help, pick: fn(&Exact) -> &BigInt| {
        unary(usage, help, move |n| {
            Some(Number::whole(pick(&n.exact()?).clone()))
                .map(|part| if n.is_exact() { part } else { Inexact(part.float()) })
        })
    };
    [
        rounding("(floor x)", "The nearest integer that is not larger.", Exact::floor, f64::floor),
        rounding("(ceiling x)", "The nearest integer that is not smaller.", Exact::ceil, f64::ceil),
        rounding("(truncate x)", "The nearest integer toward zero.", Exact::trunc, f64::trunc),
        rounding(
            "(round x)",
            "The nearest integer, and the even one of two.",
            round_to_even,
            f64::round_ties_even,
        ),
        real("(exp x)", "e to the power x.", f64::exp, 0),
        unary("(log x)", "The natural logarithm.", |n| Some(powers::logarithm(&n))),
        real("(sin x)", "The sine.", f64::sin, 0),
        real("(cos x)", "The cosine.", f64::cos, 0),
        real("(tan x)", "The tangent.", f64::tan, 0),
        real("(asin x)", "The inverse of the sine.", f64::asin, 0),
        real("(acos x)", "The inverse of the cosine.", f64::acos, 1),
        part("(numerator x)", "The numerator, in lowest terms.", Exact::numer),
        part("(denominator x)", "The denominator, in lowest terms.", Exact::denom),
        Builtin::primitive("(sqrt x)", "The square root.", |call, args| {
            let operand = Number::argument(call, args[0])?;
            if operand.order(&Number::whole(0)) == Some(Ordering::Less) {
                return Err(call.mismatch("a number that gives a real result", args[0]));
            }
            powers::square_root(&operand, call)?.into_value(call)
        }),
        Builtin::primitive("(exact->inexact x)", "The nearest float.", |call, args| {
            let x = match call.heap().integer(args[0]) {
                Some(n) => n as f64,
                None => Number::argument(call, args[0])?.float(),
            };
            Ok(call.heap_mut().new_float(x))
        }),
        unary("(inexact->exact x)", "The equal integer or fraction.", |n| {
            n.exact().map(Number::Exact)
        }),
    ]
}

fn others() -> [Builtin; 9] {
    // `holds` is asked about a float or a fraction, and `of_integers` answers for the rest.
    let kind = |usage, help, of_integers: bool, holds: fn(&Number) -> bool| {
        Builtin::primitive(usage, help, move |call, args| {
            let is_integer = call.heap().is_integer(args[0]);
            let float = call.heap().float(args[0]).map(Inexact);
            let number = float.as_ref().or(call.heap().object(args[0]));
            Ok(call.truth(if is_integer { of_integers } else { number.is_some_and(holds) }))
        })
    };
    [
        kind("(number? x)", "True for a number.", true, |_| true),
        kind(
            "(rational? x)",
            "True for a finite number.",
            true,
            |n| !matches!(n, Inexact(x) if !x.is_finite()),
        ),
        kind(
            "(integer? x)",
            "True for a whole number, exact or not.",
            true,
            |n| matches!(n, Inexact(x) if x.fract() == 0.0),
        ),
        kind("(exact? x)", "True for an integer or a fraction.", true, Number::is_exact),
        kind("(inexact? x)", "True for a float.", false, |n| !n.is_exact()),
        Builtin::primitive("(expt base exponent)", "The base to that power.", |call, args| {
            let (base, exponent) =
                (Number::argument(call, args[0])?, Number::argument(call, args[1])?);
            let result = powers::power(&base, &exponent, call)?;
            if matches!(result, Inexact(x) if x.is_nan()) && base.order(&exponent).is_some() {
                return Err(call.mismatch("a number that gives a real result", args[0]));
            }
            result.into_value(call)
        }),
        Builtin::primitive(
            "(atan y [x])",
            "The angle of the point (x, y), where x is 1 unless given.",
            |call, args| {
                let (y, x) = (
                    Number::argument(call, args[0])?,
                    Number::argument(call, args.get(1).copied().unwrap_or(1.into()))?,
                );
                if y.is_exact_zero() && x.is_exact() && x.float() >= 0.0 {
                    y
                } else {
                    Inexact(y.float().atan2(x.float()))
                }
                .into_value(call)
            },
        ),
        Builtin::primitive(
            "(random limit)",
            "A number from 0 to just under the limit. Each run gives the same ones.",
            |call, args| {
                match Number::argument(call, args[0])? {
                    Inexact(limit) if limit > 0.0 => Inexact(
                        (next_random(call.random_seed()) >> 11) as f64 / (1_u64 << 53) as f64
                            * limit,
                    ),
                    Number::Exact(limit) if limit.is_integer() && limit.is_positive() => {
                        let bytes: Vec<u8> = (0..limit.numer().bits() / 64 + 2)
                            .flat_map(|_| next_random(call.random_seed()).to_le_bytes())
                            .collect();
                        Number::whole(BigInt::from_signed_bytes_le(&bytes).mod_floor(limit.numer()))
                    }
                    _ => return Err(call.mismatch("a positive integer or float", args[0])),
                }
                .into_value(call)
            },
        ),
        Builtin::new(
            "(runtime)",
            "The steps that have been taken since it was first called.",
            Runtime,
        ),
    ]
}

/// SplitMix64, after Steele, Lea and Flood.
fn next_random(seed: &mut u64) -> u64 {
    *seed = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
    mixed
        .into_iter()
        .fold(*seed, |bits, (shift, factor)| (bits ^ (bits >> shift)).wrapping_mul(factor))
}

/// It has no shortcut, since it must see every step.
struct Runtime;

impl Function for Runtime {
    fn apply_with_args(&self, call: &mut Call<'_>, _: &[Value]) -> Result<Step> {
        Number::whole(call.clock()).into_value(call).map(Step::Value)
    }
}
