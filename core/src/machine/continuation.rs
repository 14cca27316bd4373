//! Continuations, which are the stack as a value.
//!
//! Capturing a continuation moves the frames into a linked list in the heap, and they come back one
//! at a time as they are needed. So no frame is copied twice, however often the stack is captured.

use super::{Machine, Mode, Pending, Work};
use crate::heap::BoxKind;
use crate::observe::Event;
use crate::{Env, Expr, Heap, Result, Value};

impl Pending {
    /// Puts the frame and its values in the heap, as a link that leads to `next`.
    pub(super) fn save_in(self, heap: &mut Heap, values: &[Value], next: Value) -> Value {
        let Self { work, site, awaiting, env, held } = self;
        let fixed = [work.pack(), Value::packed(site.0, awaiting.0), env.0, held, next];
        heap.new_box(BoxKind::SavedFrame, &fixed, values)
    }

    /// What [`save_in`](Self::save_in) was given, if it made `link`.
    pub(crate) fn saved_in(heap: &Heap, link: Value) -> Option<(Self, &[Value], Value)> {
        let (&[work, exprs, env, held, next], values) =
            heap.unbox(link, BoxKind::SavedFrame)?.split_first_chunk()?;
        let (work, (site, awaiting)) = (Work::unpack(work), exprs.unpacked());
        let frame = Self { work, site: Expr(site), awaiting: Expr(awaiting), env: Env(env), held };
        Some((frame, values, next))
    }
}

impl Heap {
    /// If `value` is a continuation, the top-level form in which it was captured.
    pub(crate) fn form_of_continuation(&self, value: Value) -> Option<Expr> {
        self.unbox(value, BoxKind::Continuation).map(|fields| Expr(fields[2].unpacked().1))
    }
}

impl Machine {
    /// A continuation has three fields: the chain of frames, its length, and where it was captured.
    /// That is the top-level form, and the step, by which the stepper knows which calls come back with it.
    pub(crate) fn capture_continuation(&mut self) -> Value {
        let frames = self.stack.capture(&mut self.heap);
        let depth = Value::small(self.stack.depth() as i64).unwrap_or(Value::NIL);
        let origin = Value::packed(
            self.accounts.stats.steps.min(i32::MAX as u64) as u32,
            self.program.root.0,
        );
        self.heap.new_box(BoxKind::Continuation, &[frames, depth, origin], &[])
    }

    /// Calls `continuation`: its frames replace the stack, and `value` is returned to them.
    pub(super) fn jump(&mut self, continuation: Value, value: Value) -> Result<()> {
        self.check_jump(continuation)?;
        let Some(&[frames, depth, _]) = self.heap.unbox(continuation, BoxKind::Continuation) else {
            return Ok(());
        };
        let depth = depth.as_small().unwrap_or_default() as usize;
        if self.accounts.has_released {
            // The jump may leave a released thunk, which cannot start again. What that thunk has left
            // to do is this very jump, so the registers are set to make it, and then saved in it.
            let shared = self.stack.depth_shared_with(&self.heap, frames, depth);
            self.stack.push_value(value);
            (self.mode, self.val) = (Mode::Apply(1), continuation);
            self.abandon_thunks_above(shared, false);
            self.stack.reinstate(frames, depth);
            self.resume_thunks_above(shared);
        } else {
            self.stack.reinstate(frames, depth);
        }
        self.go_return(value);
        self.notify(Event::Jump);
        Ok(())
    }
}
