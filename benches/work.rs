//! `cargo bench --bench work`: the calls of built-ins that take the longest for each step that they count.
//! So it shows how well a limit on steps bounds time. `tests/suite/paying.rs` makes the same calls.

#[path = "../tests/suite/support/large_operands.rs"]
mod large_operands;

use std::time::Instant;

use large_operands::Bench;

const SIZES: [usize; 3] = [300, 5000, 100_000];
/// A loop takes about this many steps to come round to a call again.
const STEPS_AROUND: u64 = 10;
const SHOWN: usize = 25;

fn main() {
    let mut worst: Vec<(u128, String)> = Vec::new();
    for (&dialect, size) in kamin::DIALECTS.iter().flat_map(|it| SIZES.map(|size| (it, size))) {
        let mut bench = Bench::new(dialect, size);
        for name in bench.builtins() {
            let rates = bench.trials(&name).into_iter().filter_map(|trial| {
                let mut rate = || {
                    let start = Instant::now();
                    bench.interpreter.eval(&trial.form).ok()?;
                    let steps = bench.interpreter.stats().steps + STEPS_AROUND;
                    Some(start.elapsed().as_nanos() / u128::from(steps))
                };
                // A collection, or another process, may have slowed the first.
                let first = rate()?;
                let least = if first < 100 { first } else { first.min(rate()?).min(rate()?) };
                Some((least, format!("{} in {}, with N = {size}", trial.text, dialect.name)))
            });
            worst.extend(rates.max());
            if name.ends_with('!') {
                bench.start_afresh();
            }
        }
    }
    worst.sort_unstable_by(|one, other| other.cmp(one));
    for (nanoseconds, call) in worst.iter().take(SHOWN) {
        println!("{nanoseconds:6} ns a step: {call}");
    }
}
