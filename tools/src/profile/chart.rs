//! A profile as text.

use kamin_core::observe::Amount;

use super::{KINDS, Profile, Run};
use crate::text::{grouped, printable, size, wrap};

const HEIGHT: usize = 8;
const AXIS_WIDTH: usize = 10;
/// One for each of [`KINDS`].
const SHADES: [char; 4] = ['█', '▓', '▒', '░'];

impl Profile {
    /// A chart of each column, all to one scale, with what holds its memory.
    pub fn to_text(&self, width: usize) -> String {
        let width = width.clamp(3 * AXIS_WIDTH, 8 * AXIS_WIDTH);
        let mut text = String::new();
        for run in &self.runs {
            text += &format!("{}\n{}", run.name, run.chart(width - AXIS_WIDTH, self.most_bytes()));
            for sentence in run.sentences(self.audience) {
                text.extend(
                    wrap(&printable(&sentence.plain()), width - 2)
                        .map(|line| format!("  {line}\n")),
                );
            }
            text.push('\n');
        }
        let legend: Vec<String> =
            SHADES.iter().zip(KINDS).map(|(shade, (kind, _))| format!("{shade} {kind}")).collect();
        text + &legend.join("  ") + "\n"
    }
}

impl Run {
    /// The largest sample in each of `width` equal stretches of the run, or else the one before.
    fn stretches(&self, width: usize) -> Vec<Amount> {
        let (mut samples, mut last) = (self.samples.iter().peekable(), Amount::default());
        let stretch = |index: usize| {
            let end = (u128::from(self.steps) * index as u128 / width as u128) as u64;
            let within = std::iter::from_fn(|| samples.next_if(|sample| sample.step <= end));
            let amounts: Vec<Amount> = within.map(|sample| sample.amount).collect();
            let before = last;
            last = amounts.last().copied().unwrap_or(before);
            amounts.into_iter().max_by_key(|amount| amount.bytes()).unwrap_or(before)
        };
        (1..=width).map(stretch).collect()
    }

    fn chart(&self, width: usize, top: usize) -> String {
        let (stretches, mut text) = (self.stretches(width), String::new());
        for row in (0..HEIGHT).rev() {
            let level = top / (2 * HEIGHT) * (2 * row + 1);
            let line: String = stretches.iter().map(|&amount| shade_at(level, amount)).collect();
            if !line.trim().is_empty() {
                let label = if text.is_empty() {
                    size(self.peak.census.total.bytes())
                } else {
                    String::new()
                };
                text += &format!("{label:>8} │{}\n", line.trim_end());
            }
        }
        let steps = format!(" {} steps", grouped(self.steps));
        text + &format!("{:>8} └{steps:─>width$}\n", 0)
    }
}

/// The kind of memory that is `level` bytes up, when the kinds are stacked.
fn shade_at(level: usize, amount: Amount) -> char {
    let mut tops = KINDS.iter().scan(0, |below, (_, bytes)| {
        *below += bytes(amount);
        Some(*below)
    });
    tops.position(|top| top > level).map_or(' ', |kind| SHADES[kind])
}
