//! Which of the program's calls a library is working for, as an observer follows a run.

use kamin_core::Span;

/// The calls that have not returned, the innermost last. Each has the depth of the stack where it began.
#[derive(Default)]
pub(crate) struct LibraryCalls(Vec<(usize, Span)>);

impl LibraryCalls {
    pub(crate) fn enter(&mut self, depth: usize, call: Span) {
        // What began at this same depth has nothing left to do.
        self.0.pop_if(|(other, _)| *other == depth);
        self.0.push((depth, call));
    }

    /// Ends the calls that began at `depth`, or deeper.
    pub(crate) fn leave(&mut self, depth: usize) {
        while self.0.pop_if(|(start, _)| *start >= depth).is_some() {}
    }

    pub(crate) fn innermost(&self) -> Option<Span> {
        self.0.last().map(|&(_, call)| call)
    }

    pub(crate) fn contains(&self, call: Span) -> bool {
        self.0.iter().any(|&(_, open)| open == call)
    }
}
