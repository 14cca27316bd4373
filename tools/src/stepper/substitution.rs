//! The last few lines that substitution would have written, each with the part that is rewritten next.

use std::collections::VecDeque;

use kamin_core::{Handle, Interpreter, Term, Unreadable};

use crate::edge::{TextRange, for_page};
use crate::reduce::is_rewrite;

const TERM_CHARS: usize = 600;
const MOST_LINES: usize = 7;

type Line = Result<Term, Unreadable>;

for_page!(
    pub(super) struct TermLine {
        /// It has none if it is too long.
        text: Option<String>,
        redex: Option<TextRange>,
    }
);

#[derive(Default)]
pub(super) struct Rewrites {
    /// Each with the step after which it was the state.
    lines: VecDeque<(u64, Line)>,
}

impl Rewrites {
    /// Call it before a step.
    pub(super) fn note(&mut self, interpreter: &mut Interpreter) {
        if is_rewrite(interpreter.view()) {
            self.lines.push_back((interpreter.stats().steps, interpreter.read_back(TERM_CHARS)));
        }
    }

    pub(super) fn forget_before(&mut self, step: u64) {
        self.lines.retain(|&(other, _)| other >= step);
    }

    /// The earlier lines, and last the present state, or the `result` if the form has one.
    pub(super) fn lines(
        &self,
        interpreter: &mut Interpreter,
        result: Option<&Handle>,
    ) -> Vec<TermLine> {
        let present = match result {
            Some(handle) => interpreter.read_back_value(handle, TERM_CHARS),
            None => interpreter.read_back(TERM_CHARS),
        };
        let present = present.map(|mut term| {
            term.redex = term.redex.filter(|_| result.is_none() && is_rewrite(interpreter.view()));
            term
        });
        self.lines_up_to(Some(&present))
    }

    /// The lines that have led to an error.
    pub(super) fn earlier_lines(&self) -> Vec<TermLine> {
        self.lines_up_to(None)
    }

    fn lines_up_to(&self, last: Option<&Line>) -> Vec<TermLine> {
        let newest_first = last.into_iter().chain(self.lines.iter().rev().map(|(_, line)| line));
        let mut lines: Vec<TermLine> = newest_first.filter_map(written).collect();
        lines.dedup_by(|earlier, later| earlier.text == later.text);
        lines.truncate(MOST_LINES);
        lines.reverse();
        lines
    }
}

/// A state that the language cannot write gets no line. One that is too long gets a line with no text.
fn written(line: &Line) -> Option<TermLine> {
    let Ok(Term { text, redex, .. }) = line else {
        return (*line == Err(Unreadable::TooLong)).then_some(TermLine { text: None, redex: None });
    };
    let units = |byte: usize| text[..byte].encode_utf16().count();
    let redex = redex.as_ref().map(|it| TextRange(units(it.start), units(it.end)));
    Some(TermLine { text: Some(text.clone()), redex })
}
