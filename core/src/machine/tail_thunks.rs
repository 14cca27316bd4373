//! Thunks that are forced in the tail position of another thunk.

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

    /// The thunks that were forced in the tail position of `held`, and so will get its value. The
    /// frame needs no environment, and has the list of them there.
    pub(crate) fn followers(self, heap: &Heap) -> impl Iterator<Item = Value> {
        heap.items(if self.work == Work::Thunk { self.env.0 } else { Value::NIL })
    }
}

impl Machine {
    /// Pushes the frame of a thunk by need. In another's tail position it shares that one's frame
    /// instead, as a tail call would, and this gives false.
    pub(super) fn push_update(&mut self, frame: Pending) -> bool {
        let Some(outer) = self.stack.top(&self.heap).filter(|outer| outer.is_update(&self.heap))
        else {
            self.stack.push(frame);
            return true;
        };
        match (self.stack.peek_mut(), self.heap.pair(outer.env.0)) {
            // The frame stays where it is, so the collector can tell how long it has been there.
            (Some(top), Some((_, later))) => {
                let later = self.heap.cons(frame.held, later);
                self.heap.set_half(outer.env.0, Half::Tail, later);
                (top.site, top.awaiting) = (frame.site, frame.awaiting);
            }
            _ => {
                self.stack.pop(&self.heap);
                let followers = Env(self.heap.cons(frame.held, outer.env.0));
                self.stack.push(Pending { env: followers, held: outer.held, ..frame });
            }
        }
        false
    }

    /// Makes the frames above `height` share as they would have, had the machine pushed them.
    pub(crate) fn share_updates_above(&mut self, height: Height) {
        for frame in self.stack.take_from_stacked_thunks(height) {
            if frame.work == Work::Thunk {
                self.push_update(frame);
            } else {
                self.stack.push(frame);
            }
        }
    }

    pub(super) fn is_being_forced(&self, thunk: Value) -> bool {
        let mut frames = self.stack.iter(&self.heap).filter(|frame| frame.work == Work::Thunk);
        frames.any(|frame| {
            frame.held == thunk || frame.followers(&self.heap).any(|other| other == thunk)
        })
    }
}
