//! Thunks that are forced in the tail position of another thunk.
//!
//! A thunk by need pushes an *update frame*, which will store its value. If the last thing that it
//! does is to force another, both have the same value. So they share one frame, and a loop of such
//! thunks takes no more stack than a loop of tail calls. An update frame needs no environment, so
//! its `env` holds the list of these *tail thunks*.

use super::{Height, Machine, Pending, Work};
use crate::heap::Half;
use crate::{Env, Heap, Value};

impl Pending {
    /// Whether this frame waits to store a value in a thunk.
    #[inline]
    pub(crate) fn is_update(&self, heap: &Heap) -> bool {
        self.work == Work::Thunk
            && heap.thunk(self.held).is_some_and(|thunk| thunk.state.awaits_value())
    }

    /// The list of its tail thunks.
    #[inline]
    pub(super) fn tail_thunks(self) -> Value {
        if self.work == Work::Thunk { self.env.0 } else { Value::NIL }
    }

    /// Every thunk that the frame is waiting for: the tail thunks, and then its own.
    pub(crate) fn thunks(self, heap: &Heap) -> impl Iterator<Item = Value> {
        heap.items(self.tail_thunks()).chain((self.work == Work::Thunk).then_some(self.held))
    }
}

impl Machine {
    /// Pushes an update frame, and gives true. If one is on top already, shares that instead.
    pub(super) fn push_or_share_update(&mut self, frame: Pending) -> bool {
        let Some(outer) = self.stack.top(&self.heap).filter(|outer| outer.is_update(&self.heap))
        else {
            self.stack.push(frame);
            return true;
        };
        let tail_thunks = outer.tail_thunks();
        match (self.stack.peek_mut(), self.heap.pair(tail_thunks)) {
            // The thunk goes second in the list. The frame then need not be popped, which would make
            // it look new: `release` is after the frames that have been there for long.
            (Some(top), Some((_, rest))) => {
                let rest = self.heap.cons(frame.held, rest);
                self.heap.set_half(tail_thunks, Half::Tail, rest);
                (top.site, top.awaiting) = (frame.site, frame.awaiting);
            }
            _ => {
                self.stack.pop(&self.heap);
                let env = Env(self.heap.cons(frame.held, tail_thunks));
                self.stack.push(Pending { env, held: outer.held, ..frame });
            }
        }
        false
    }

    /// Shares the update frames above `height`, which were pushed without a thought of sharing.
    pub(crate) fn share_updates_above(&mut self, height: Height) {
        for frame in self.stack.take_from_stacked_thunks(height) {
            if frame.work == Work::Thunk {
                self.push_or_share_update(frame);
            } else {
                self.stack.push(frame);
            }
        }
    }

    pub(super) fn is_being_forced(&self, thunk: Value) -> bool {
        let mut thunks = self.stack.iter(&self.heap).flat_map(|frame| frame.thunks(&self.heap));
        thunks.any(|other| other == thunk)
    }
}
