//! What work on large numbers counts as, in steps. A function that does such work takes a [`Meter`], and pays
//! before it starts. So the limit on steps is a limit on time too.

use kamin_core::{BigInt, Call, Result};

/// Work that costs no more than this is free, so that small numbers take one step as anything else does.
const FREE_STEPS: u64 = 16;

/// Whoever counts the steps.
pub(crate) trait Meter {
    fn spend(&mut self, steps: u64) -> Result<()>;

    /// For multiplying or dividing numbers of these sizes in bits.
    fn pay_for_product(&mut self, m: u64, n: u64) -> Result<()> {
        self.pay((m / 64 + 1).saturating_mul(n / 64 + 1) / 64)
    }

    /// For the greatest common divisor of two numbers of one size, which takes off a bit at a time.
    fn pay_for_gcd(&mut self, n: &BigInt) -> Result<()> {
        self.pay(n.bits() * (n.bits() / 64 + 16) / 128)
    }

    /// For turning so many bits into digits, or back.
    fn pay_for_digits(&mut self, bits: u64) -> Result<()> {
        self.pay(bits / 32).and_then(|()| self.pay_for_product(bits, bits))
    }

    fn pay(&mut self, steps: u64) -> Result<()> {
        self.spend(steps.saturating_sub(FREE_STEPS))
    }
}

impl Meter for Call<'_> {
    fn spend(&mut self, steps: u64) -> Result<()> {
        Call::spend(self, steps)
    }
}

/// For the reader, which runs before there are any steps to count.
pub(crate) struct Unmetered;

impl Meter for Unmetered {
    fn spend(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
}
