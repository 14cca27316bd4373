//! Shows two values where they differ.

use kamin_core::syntax::TermKind;
use kamin_core::{Handle, Interpreter, shorten};

/// How far into a value the difference is looked for.
const SEARCHED_CHARS: usize = 20_000;
/// How much is shown before the difference, and from it on.
const CHARS_BEFORE: usize = 100;
const CHARS_AFTER: usize = 100;
/// How many more cells of a lazy list are forced than the comparison needed.
const CELLS_AFTER: u32 = 4;

/// The texts of two values that have been compared.
pub(super) fn show_both(interpreter: &Interpreter, values: [&Handle; 2]) -> [String; 2] {
    around_difference(values.map(|value| {
        let term = interpreter.value(value).map(|it| interpreter.view().term(it, SEARCHED_CHARS));
        let lazy = term.ok().filter(|term| term.has(&TermKind::Thunk));
        let cells =
            lazy.map(|term| term.inside().filter(|it| it.parts().is_empty()).count() as u32);
        let further =
            cells.and_then(|it| interpreter.preview(value, it + CELLS_AFTER, SEARCHED_CHARS));
        further.map_or_else(|| interpreter.show(value, SEARCHED_CHARS), |(text, _)| text)
    }))
}

/// The parts of two texts around the first place where they differ.
pub(super) fn around_difference([left, right]: [String; 2]) -> [String; 2] {
    let same = left.chars().zip(right.chars()).take_while(|(a, b)| a == b).count();
    let skipped = same.saturating_sub(CHARS_BEFORE);
    [left, right].map(|text| {
        let rest: String = text.chars().skip(skipped).collect();
        let start = if skipped > 0 { "…" } else { "" };
        format!("{start}{}", shorten(rest, same - skipped + CHARS_AFTER))
    })
}
