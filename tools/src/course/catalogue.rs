//! The exercises, in the order that they are meant to be done.

use super::exercise::Exercise;
use crate::host::Host;
use crate::input::Program;

/// Each file's folder in `course/`, its name, and its text.
macro_rules! embed {
    ($($part:literal: $($file:literal)+;)+) => {
        &[$($(($part, $file, include_str!(concat!("../../course/", $part, "/", $file))),)+)+]
    };
}

/// A handout may name an exercise by its number, so a new one goes at the end.
const FILES: &[(&str, &str, &str)] = embed! {
    "basic": "square.ch1" "clamp.ch1" "sum-to.ch1" "digits.ch1"
        "power.ch1" "tail-calls.ch1" "stairs.ch1";
    "scheme": "tally.sch" "interleave.sch" "mirror.sch" "map-keep.sch"
        "fold.sch" "repeated.sch" "account.sch" "memo.sch"
        "cps.sch" "escape.sch" "evaluator.sch";
    "sasl": "own-if.ssl" "streams.ssl" "running-sum.ssl" "sieve.ssl"
        "knot.ssl" "hamming.ssl" "church.ssl" "space-leak.ssl";
    "strategies": "predict-count.sch" "predict-scope.sch" "predict-alias.sch" "tell-lazy.sch"
        "tell-copy.sch" "tell-text.sch" "jensen.sch";
    "beliefs": "two-names.sch" "too-early.sch" "parameter.sch" "snapshot.sch" "callers.sch"
        "sharing.sch" "shallow-seq.ssl" "lazy-cons.ssl";
    "leaks": "lazy-pair.ssl" "held-head.ssl";
    "lisp": "runs.lsp" "substitute.lsp";
    "apl": "above.apl" "times-table.apl";
    "clu": "interval.clu" "pile.clu";
    "smalltalk": "shapes.smt" "capped.smt";
    "prolog": "routes.pro" "first-only.pro";
    "passing": "copy-back.sch" "one-lazy.sch";
};

/// Every built-in exercise.
pub fn exercises(host: &Host) -> Result<Vec<Exercise>, String> {
    FILES
        .iter()
        .map(|&(part, file, text)| Exercise::parse(host, part, &Program::from_text(file, text)))
        .collect()
}
