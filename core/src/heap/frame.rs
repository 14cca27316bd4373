//! Frames: the local part of the environment. Each call makes one.

use super::Heap;
use crate::id::{ProcedureId, Slot};
use crate::value::{Tag, Value};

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

fn header(procedure: ProcedureId, slots: usize) -> Value {
    Value::packed(procedure.0, (FIRST_SLOT + slots) as u32)
}

impl Heap {
    /// A frame of `size` slots. Those after `args` are unset.
    #[inline]
    pub(crate) fn new_frame(
        &mut self,
        procedure: ProcedureId,
        parent: Env,
        args: &[Value],
        size: usize,
    ) -> Env {
        let frame = self.allocate(Tag::Frame, [header(procedure, size), parent.0]);
        self.words.extend_from_slice(args);
        if size > args.len() {
            self.words.resize(frame.address().0 + FIRST_SLOT + size, Value::UNSET);
        }
        Env(frame)
    }

    #[inline]
    pub(crate) fn frame_procedure(&self, frame: Env) -> ProcedureId {
        ProcedureId(self.word(frame.0, 0).unpacked().0)
    }

    pub(crate) fn frame_size(&self, frame: Env) -> usize {
        self.word(frame.0, 0).unpacked().1 as usize - FIRST_SLOT
    }

    /// The environment that the frame's function was written in.
    #[inline]
    pub(crate) fn parent(&self, frame: Env) -> Env {
        Env(self.word(frame.0, PARENT))
    }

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
