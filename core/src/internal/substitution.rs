//! A paused form or a value, as the substitution model would show it. `read_back` does the work.

use super::Unreadable;
use crate::syntax::{Term, TermKind, Written};
use crate::{Handle, Interpreter};

type Readable<T> = Result<T, Unreadable>;

#[doc(hidden)]
impl Interpreter {
    /// The state of a paused form as a term of at most `max_chars`, with values in place of local
    /// variables. That is faithful under static scope, for a program that assigns nothing. With `value`
    /// it is that value instead, and a paused form is abandoned.
    ///
    /// If a library has called the program, the term is only that call, and the flag is true.
    pub fn state(&mut self, value: Option<&Handle>, max_chars: usize) -> Readable<(Term, bool)> {
        let Some(handle) = value else { return self.machine.read_back(max_chars) };
        self.machine.come_to_rest(false);
        self.machine.val = self.value(handle).map_err(|_| Unreadable::NoNotation)?;
        let state = self.machine.read_back(max_chars);
        self.machine.come_to_rest(false);
        state
    }

    /// The [`state`](Self::state) on one line, if it is whole and hides nothing.
    pub fn read_back(&mut self, max_chars: usize) -> Readable<Written> {
        self.state(None, max_chars).and_then(|state| self.if_whole(state))
    }

    /// The same for a value.
    pub fn read_back_value(&mut self, handle: &Handle, max_chars: usize) -> Readable<Written> {
        self.state(Some(handle), max_chars).and_then(|state| self.if_whole(state))
    }

    fn if_whole(&self, (term, is_part): (Term, bool)) -> Readable<Written> {
        if is_part || term.has(&TermKind::Cut) {
            return Err(Unreadable::NoNotation);
        }
        Ok(self.view().language().lay_out(&term, usize::MAX, usize::MAX))
    }
}
