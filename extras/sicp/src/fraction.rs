//! Sums and products of fractions, after section 4.5.1 of Knuth's *Seminumerical Algorithms*.
//!
//! A greatest common divisor of two large numbers is slow. So these take it of the smallest parts
//! that will do, and never of a whole result.

use kamin_core::{BigInt, Result};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::cost::Meter;
use crate::number::Exact;

pub(crate) fn gcd(m: &BigInt, n: &BigInt, meter: &mut impl Meter) -> Result<BigInt> {
    let (larger, smaller) = if m.bits() < n.bits() { (n, m) } else { (m, n) };
    meter.pay_for_gcd(smaller)?;
    // The library takes off one bit at a time. One division first makes the two about the same size.
    Ok(if smaller.is_zero() { larger.abs() } else { (larger % smaller).gcd(smaller) })
}

/// `top` over `bottom`, which is positive, in lowest terms.
pub(crate) fn reduced(top: BigInt, bottom: BigInt, meter: &mut impl Meter) -> Result<Exact> {
    let common = gcd(&top, &bottom, meter)?;
    Ok(Exact::new_raw(top / &common, bottom / common))
}

pub(crate) fn sum(m: &Exact, n: &Exact, meter: &mut impl Meter) -> Result<Exact> {
    let shared = gcd(m.denom(), n.denom(), meter)?;
    let (m_rest, n_rest) = (m.denom() / &shared, n.denom() / &shared);
    let top = m.numer() * n_rest + n.numer() * &m_rest;
    let common = gcd(&top, &shared, meter)?;
    Ok(Exact::new_raw(top / &common, m_rest * (n.denom() / common)))
}

pub(crate) fn product(m: &Exact, n: &Exact, meter: &mut impl Meter) -> Result<Exact> {
    let (first, second) = (gcd(m.numer(), n.denom(), meter)?, gcd(n.numer(), m.denom(), meter)?);
    Ok(Exact::new_raw(
        (m.numer() / &first) * (n.numer() / &second),
        (m.denom() / second) * (n.denom() / first),
    ))
}
