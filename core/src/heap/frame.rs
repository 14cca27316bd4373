//! Frames: the local part of the environment. Each call makes one.

use super::Heap;
use crate::expr::{ProcedureId, Slot};
use crate::heap::value::{Tag, Value};

/// A frame of variables with the frames around it, or else the global environment.
///
/// Like a [`Value`], it is good only until the next machine step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Env(pub(crate) Value);

impl Env {
    /// The environment of top-level forms.
    pub const GLOBAL: Env = Env(Value::NIL);
}

const PARENT: usize = 1;
const FIRST_SLOT: usize = 2;

/// The first word of a frame, which says what function made it and how many words it has.
#[derive(Clone, Copy)]
pub(crate) struct FrameShape(Value);

impl FrameShape {
    pub(crate) fn new(procedure: ProcedureId, slots: usize) -> Self {
        Self(Value::packed(procedure.0, (FIRST_SLOT + slots) as u32))
    }

    pub(crate) fn procedure(self) -> ProcedureId {
        ProcedureId(self.0.unpacked().0)
    }
}

/// Few functions define local names, so this is kept out of the code for every call.
#[inline(never)]
fn unset(slots: &mut [Value]) {
    slots.fill(Value::UNSET);
}

impl Heap {
    /// A frame whose first slots hold `args`. The rest are unset.
    #[inline(always)]
    pub(crate) fn new_frame(&mut self, shape: FrameShape, parent: Env, args: &[Value]) -> Env {
        let length = shape.0.unpacked().1 as usize;
        let (frame, words) = self.allocate_words(Tag::Frame, length);
        let (fixed, locals) = words.split_at_mut(FIRST_SLOT + args.len());
        (fixed[0], fixed[PARENT]) = (shape.0, parent.0);
        for (slot, &argument) in fixed[FIRST_SLOT..].iter_mut().zip(args) {
            *slot = argument;
        }
        if !locals.is_empty() {
            unset(locals);
        }
        Env(frame)
    }

    #[inline]
    pub(crate) fn frame_procedure(&self, frame: Env) -> ProcedureId {
        ProcedureId(self.word(frame.0, 0).unpacked().0)
    }

    /// The environment that the frame's function was written in.
    #[inline]
    pub(crate) fn parent(&self, frame: Env) -> Env {
        Env(self.word(frame.0, PARENT))
    }

    /// The frame that is `hops` parents up.
    #[inline]
    pub(crate) fn ancestor(&self, frame: Env, hops: u32) -> Env {
        (0..hops).fold(frame, |frame, _| self.parent(frame))
    }

    #[inline]
    pub(crate) fn slot(&self, frame: Env, slot: Slot) -> Value {
        self.word(frame.0, FIRST_SLOT + slot.index())
    }

    #[inline]
    pub(crate) fn set_slot(&mut self, frame: Env, slot: Slot, value: Value) {
        self.set_word(frame.0, FIRST_SLOT + slot.index(), value);
    }
}
