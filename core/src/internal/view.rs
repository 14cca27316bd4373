//! More questions that a tool can ask of a [`View`].

use crate::expr::Tally;
use crate::heap::ThunkState;
use crate::machine::{Machine, Mode, Program};
use crate::observe::printer::Manner;
use crate::observe::{Binding, Shape, ThunkNumber, View};
use crate::syntax::{Term, TermKind};
use crate::{Env, Span, Value};

/// A value as it was at one moment, with what its promises held.
#[derive(Clone)]
pub struct Snapshot {
    /// The start of it. A cycle is followed round until there is no more room.
    pub term: Term,
    /// Whether that leaves anything out.
    pub is_cut: bool,
    /// Whether any part of the value is inside itself.
    pub is_cyclic: bool,
    /// If it is cut, a hash of all that it prints as, unless that is vast or has a thunk in it.
    pub hash: Option<u64>,
}

impl From<Term> for Snapshot {
    fn from(term: Term) -> Self {
        Self { term, is_cut: false, is_cyclic: false, hash: None }
    }
}

#[doc(hidden)]
impl<'a> View<'a> {
    /// The operator's value, when the next step starts a call. It is quicker to ask than [`next`](Self::next).
    pub fn operator(self) -> Option<Value> {
        (self.machine.mode == Mode::Operate).then_some(self.machine.val)
    }

    /// Whether the next step is part of a library's work, which is not to be shown.
    pub fn is_in_library(self) -> bool {
        let Machine { mode, exp, stack, heap, .. } = self.machine;
        let site = match mode {
            Mode::Return => stack.top(heap).map(|frame| frame.site),
            _ => Some(*exp).filter(|&exp| self.code().contains(exp)),
        };
        site.is_some_and(|site| self.is_hidden(self.code().span(site)))
    }

    /// Whether `value` is a function or a thunk whose code is a library's, and is not to be shown.
    pub fn has_hidden_code(self, value: Value) -> bool {
        matches!(self.shape(value), Shape::Thunk { expr: code, .. } | Shape::Closure { body: code, .. }
            if self.is_hidden(code.span()))
    }

    /// What `value` is now, for comparing with a value of another interpreter.
    pub fn snapshot(self, value: Value, chars: usize) -> Snapshot {
        const MOST_BYTES_HASHED: usize = 32 << 20;
        const CHARS_UNROLLED: usize = 2_000;
        let mut term = self.machine.term_of(value, chars, Manner::WHOLE);
        let is_cyclic = term.has(&TermKind::Cycle);
        let is_cut = is_cyclic || !self.language().fits(&term, chars);
        if is_cyclic {
            let unrolled = Manner { unrolls_cycles: true, ..Manner::WHOLE };
            let length = self.language().write(&term, chars).len();
            term = self.machine.term_of(value, chars.min(CHARS_UNROLLED + 2 * length), unrolled);
        }
        let hash = is_cut.then(|| self.machine.fingerprint(value, MOST_BYTES_HASHED)).flatten();
        Snapshot { term, is_cut, is_cyclic, hash }
    }

    /// Whether a name for `value` says all that its value would: it is a function, or a truth value.
    pub fn is_self_describing(self, value: Value) -> bool {
        let Machine { heap, program: Program { top, .. }, .. } = self.machine;
        heap.is_function(value)
            || (value.as_small().is_none() && [top.yes, top.no].contains(&value))
    }

    /// The name of a function, if it has one.
    pub fn function_name(self, function: Value) -> Option<&'a str> {
        match self.machine.heap.closure(function) {
            Some((id, _)) => Some(self.name(self.code().procedure(id).name?)),
            None => Some(self.builtin(function)?.name()),
        }
    }

    /// The built-in, or the function from a library, that was first called `name`.
    pub fn original(self, name: &str) -> Option<Value> {
        self.top().original(name)
    }

    /// What `name` means at the top level now.
    pub fn global(self, name: &str) -> Option<Value> {
        self.top().meaning(self.top().find(name)?)
    }

    /// `value`, or what it has become if it is a thunk that has been forced.
    pub fn forced(self, value: Value) -> Value {
        self.machine.heap.value_or_thunk(value)
    }

    /// Whether `value` can be called.
    pub fn is_function(self, value: Value) -> bool {
        self.machine.heap.is_function(value)
    }

    /// Where the body of a user's function is written. A function that only binds names has none.
    pub fn body_of(self, function: Value) -> Option<Span> {
        let Machine { heap, program: Program { code, .. }, .. } = self.machine;
        let procedure = code.procedure(heap.closure(function)?.0);
        (!procedure.is_block).then(|| code.span(procedure.body))
    }

    /// Whether a variable is a function's parameter, and not a name that was defined or bound by a `let`.
    pub fn is_parameter(self, binding: Binding) -> bool {
        let procedure =
            (binding.frame != Env::GLOBAL).then(|| self.machine.procedure_of(binding.frame));
        procedure.is_some_and(|procedure| {
            !procedure.is_block
                && procedure.slot(binding.name).is_some_and(|slot| slot.index() < procedure.arity)
        })
    }

    /// Whether `value` is a thunk by need whose evaluation has begun, and not ended.
    pub fn is_being_forced(self, value: Value) -> bool {
        let heap = &self.machine.heap;
        [ThunkState::Forcing, ThunkState::Released]
            .into_iter()
            .any(|state| heap.is_in_state(heap.follow_indirections(value), state))
    }

    /// The number of `value`, if it is a thunk. One that only stands for a variable has none.
    pub fn thunk_number(self, value: Value) -> Option<ThunkNumber> {
        let heap = &self.machine.heap;
        heap.thunk(value)
            .filter(|thunk| !thunk.state.is_reference())
            .map(|_| ThunkNumber(heap.thunk_number(value)))
    }

    /// The tally of each expression that the current or last form has begun to evaluate. A place comes
    /// more than once if it was passed by text.
    pub fn tallies(self) -> impl Iterator<Item = (Span, Tally)> {
        let code = self.code();
        let freed = code.freed_tallies.iter().map(|(&span, &tally)| (span, tally));
        code.evaluated.iter().filter_map(|&expr| code.node(expr).tally()).chain(freed)
    }
}
