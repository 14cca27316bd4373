//! A call that a built-in makes, as `apply` does. It has arguments already, and no operands.
//!
//! Each parameter's strategy still holds. One that needs a value gets it, though the argument is a thunk
//! out of a lazy list, and one by value gets a copy.

use super::{Machine, Receiver};
use crate::{Builtin, Call, Function, Heap, Pass, Result, Stage, Step, TailCall, Value};

/// The stages, which say what is to become of the argument that is awaited.
const TO_BE_FORCED: u32 = 0;
pub(super) const TO_BE_COPIED: u32 = 1;

/// How far the passing has got. The stage keeps it as a list in the heap.
pub(crate) struct Passing {
    pub(crate) function: Value,
    /// The list of the arguments that are ready, last first, and its length.
    pub(crate) ready: Value,
    count: usize,
    /// The list of those after the one that is awaited.
    pub(crate) later: Value,
}

impl Passing {
    fn add(&mut self, argument: Value, heap: &mut Heap) {
        (self.ready, self.count) = (heap.cons(argument, self.ready), self.count + 1);
    }

    fn keep(&self, heap: &mut Heap) -> Value {
        heap.list(&[self.function, self.ready, Value::packed(0, self.count as u32), self.later])
    }

    pub(crate) fn kept_in(heap: &Heap, kept: Value) -> Self {
        let [function, ready, count, later] = heap.first_items(kept);
        Self { function, ready, count: count.unpacked().1 as usize, later }
    }
}

impl Machine {
    /// Whether the arguments in `tail_args` can go to `function` as they are, whatever its strategies.
    #[inline]
    pub(crate) fn are_tail_args_plain(&self, function: Value) -> bool {
        let has_thunks = || self.tail_args.iter().any(|&it| self.heap.thunk(it).is_some());
        !(self.policy.has_copying && function.is_closure()
            || self.policy.has_thunks_in_data && has_thunks())
    }

    /// Sets out to pass them one by one.
    pub(super) fn pass_tail_args(&mut self, function: Value) -> Step {
        let later = self.heap.list(&self.tail_args);
        self.pass_on(Passing { function, ready: Value::NIL, count: 0, later })
    }

    /// Goes through the later arguments as far as one that must be waited for, or else to the call.
    fn pass_on(&mut self, mut passing: Passing) -> Step {
        while let Some((argument, later)) = self.heap.pair(passing.later) {
            passing.later = later;
            let argument = self.heap.value_or_thunk(argument);
            let pass = self
                .policy
                .pass_to(self.callee(Receiver::Parameter(passing.function, passing.count)));
            let is_ready = match self.heap.thunk(argument) {
                Some(thunk) => thunk.state.is_by_need() && matches!(pass, Pass::Need | Pass::Name),
                None => pass != Pass::Value,
            };
            if !is_ready {
                let stage = if pass == Pass::Value { TO_BE_COPIED } else { TO_BE_FORCED };
                let kept = passing.keep(&mut self.heap);
                return Step::ForceThen(argument, Stage::keeping(stage, kept));
            }
            passing.add(argument, &mut self.heap);
        }
        self.tail_args.clear();
        self.tail_args.extend(self.heap.items(passing.ready));
        self.tail_args.reverse();
        Step::Call(TailCall { function: passing.function, is_passed: true })
    }
}

/// What waits for such an argument. No program can name it.
pub(crate) fn pass_values() -> Builtin {
    Builtin::new("(pass-values)", "Passes arguments as the parameters say.", PassValues)
        .with_labels(&["ev-appl-accumulate-arg"])
}

struct PassValues;

impl Function for PassValues {
    fn resume(&self, call: &mut Call<'_>, stage: Stage, argument: Value) -> Result<Step> {
        let mut passing = Passing::kept_in(call.heap(), stage.kept);
        passing.add(argument, call.heap_mut());
        Ok(call.machine.pass_on(passing))
    }
}
