//! The machine's stack of pending work.
//!
//! It is two vectors: the frames, and the values that they have gathered, such as a call's first
//! arguments. Its lower part may have been *captured* into the heap: see `continuation`.

use crate::heap::Collection;
use crate::{Env, Expr, Heap, Value};

/// What is left to do with a value when it arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Work {
    /// It is the operator of a call, which can now go on.
    Operator,
    /// It is the next argument of the function `held`, which has `done` arguments so far.
    Operand { done: u32 },
    /// It is not wanted. Go on with the rest of a sequence, which stops at the expression `end`.
    Sequence { end: u32 },
    /// The built-in `held` has asked for it, at this stage. The frame has one value, which that kept.
    Builtin { stage: u32 },
    /// It is the value of the thunk `held`.
    Thunk,
}

impl Work {
    /// How many of the stack's values belong to this frame.
    pub(crate) fn value_count(self) -> usize {
        match self {
            Self::Operand { done } => done as usize,
            Self::Builtin { .. } => 1,
            _ => 0,
        }
    }

    /// The work as one word, which the heap can hold.
    pub(super) fn pack(self) -> Value {
        match self {
            Self::Operator => Value::packed(0, 0),
            Self::Operand { done } => Value::packed(1, done),
            Self::Sequence { end } => Value::packed(2, end),
            Self::Builtin { stage } => Value::packed(3, stage),
            Self::Thunk => Value::packed(4, 0),
        }
    }

    pub(super) fn unpack(word: Value) -> Self {
        match word.unpacked() {
            (0, _) => Self::Operator,
            (1, done) => Self::Operand { done },
            (2, end) => Self::Sequence { end },
            (3, stage) => Self::Builtin { stage },
            _ => Self::Thunk,
        }
    }
}

/// A frame of the stack: the expression `site` is waiting for the value of `awaiting`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pending {
    pub(crate) work: Work,
    pub(crate) site: Expr,
    pub(crate) awaiting: Expr,
    /// The environment of `site`.
    pub(crate) env: Env,
    /// The function or thunk that `work` speaks of.
    pub(crate) held: Value,
}

/// The sizes of the stack's two vectors at some moment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Height {
    frames: usize,
    values: usize,
}

pub(crate) struct Stack {
    frames: Vec<Pending>,
    values: Vec<Value>,
    /// Nothing below this has changed since the last collection, so a minor one need not look there.
    unchanged: Height,
    /// The frames under `frames`, which are in the heap.
    captured: Value,
    captured_depth: usize,
    /// Memory must be counted again when the vectors hold this much.
    check_at: usize,
}

/// A stack can grow with nothing allocated in the heap, so it asks for collections too.
const BYTES_BETWEEN_CHECKS: usize = 2 << 20;

impl Stack {
    pub(crate) fn new() -> Self {
        Self {
            frames: Vec::new(),
            values: Vec::new(),
            unchanged: Height::default(),
            captured: Value::NIL,
            captured_depth: 0,
            check_at: BYTES_BETWEEN_CHECKS,
        }
    }

    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.frames.len() + self.captured_depth
    }

    #[inline]
    pub(crate) fn push(&mut self, frame: Pending) {
        self.frames.push(frame);
    }

    #[inline]
    pub(crate) fn push_value(&mut self, value: Value) {
        self.values.push(value);
    }

    /// The top frame, unless it is in the heap.
    #[inline]
    pub(crate) fn peek(&self) -> Option<&Pending> {
        self.frames.last()
    }

    /// The top frame. Change only `site` and `awaiting`: the collector would miss a new value.
    #[inline]
    pub(super) fn peek_mut(&mut self) -> Option<&mut Pending> {
        self.frames.last_mut()
    }

    /// The top frame, wherever it is.
    #[inline]
    pub(crate) fn top(&self, heap: &Heap) -> Option<Pending> {
        self.frames.last().copied().or_else(|| Some(Pending::saved_in(heap, self.captured)?.0))
    }

    #[inline]
    pub(crate) fn pop(&mut self, heap: &Heap) -> Option<Pending> {
        let frame = self.frames.pop().or_else(|| self.pop_captured(heap));
        self.unchanged.frames = self.unchanged.frames.min(self.frames.len());
        frame
    }

    #[inline]
    pub(crate) fn pop_value(&mut self) -> Value {
        let value = self.values.pop().unwrap_or(Value::NIL);
        self.unchanged.values = self.unchanged.values.min(self.values.len());
        value
    }

    /// Replaces the contents of `into` with the top `count` values.
    #[inline]
    pub(crate) fn pop_values(&mut self, count: usize, into: &mut Vec<Value>) {
        let start = self.values.len() - count;
        into.clear();
        into.extend(self.values.drain(start..));
        self.unchanged.values = self.unchanged.values.min(start);
    }

    /// The top `count` values.
    pub(crate) fn top_values(&self, count: usize) -> &[Value] {
        &self.values[self.values.len().saturating_sub(count)..]
    }

    pub(crate) fn height(&self) -> Height {
        Height { frames: self.frames.len(), values: self.values.len() }
    }

    /// Drops what has been pushed above `height`.
    pub(super) fn truncate(&mut self, height: Height) {
        self.frames.truncate(height.frames);
        self.values.truncate(height.values);
    }

    /// Looks above `height` for a thunk's frame that lies directly on another, or may do. Takes off
    /// that frame and all above it.
    pub(super) fn take_from_stacked_thunks(&mut self, height: Height) -> Vec<Pending> {
        let is_thunk = |index: usize| self.frames[index].work == Work::Thunk;
        let first = (height.frames..self.frames.len())
            .find(|&index| is_thunk(index) && (index == 0 || is_thunk(index - 1)));
        self.frames.split_off(first.unwrap_or(self.frames.len()))
    }

    /// Drops any values that belong to no frame, as a step that failed may have left.
    pub(super) fn drop_unclaimed_values(&mut self) {
        self.values.truncate(self.frames.iter().map(|frame| frame.work.value_count()).sum());
    }

    /// How many frames have stayed since the last collection, or have been captured.
    pub(super) fn old_depth(&self) -> usize {
        self.captured_depth + self.unchanged.frames
    }

    /// Reverses what is above `height`, for the optimiser, which pushes the innermost frame first.
    #[inline]
    pub(crate) fn reverse_above(&mut self, height: Height) {
        self.frames[height.frames..].reverse();
        self.values[height.values..].reverse();
    }

    /// Every frame, innermost first.
    pub(crate) fn iter<'a>(&'a self, heap: &'a Heap) -> impl Iterator<Item = Pending> + 'a {
        self.frames.iter().rev().copied().chain(self.captured_frames(heap).map(|(frame, _)| frame))
    }

    /// Every frame, outermost first.
    pub(crate) fn iter_from_bottom(&self, heap: &Heap) -> impl Iterator<Item = Pending> {
        let captured: Vec<Pending> = self.iter(heap).skip(self.frames.len()).collect();
        captured.into_iter().rev().chain(self.frames.iter().copied())
    }

    fn captured_frames<'a>(
        &self,
        heap: &'a Heap,
    ) -> impl Iterator<Item = (Pending, &'a [Value])> + use<'a> {
        let first = Pending::saved_in(heap, self.captured);
        let links = std::iter::successors(first, |&(.., below)| Pending::saved_in(heap, below));
        links.map(|(frame, values, _)| (frame, values))
    }

    /// Every frame with its values, innermost first. The top `unclaimed` values belong to none.
    pub(crate) fn iter_with_values<'a>(
        &'a self,
        heap: &'a Heap,
        unclaimed: usize,
    ) -> impl Iterator<Item = (Pending, &'a [Value])> {
        let mut values = &self.values[..self.values.len().saturating_sub(unclaimed)];
        let with_values = move |&frame: &Pending| {
            let own;
            (values, own) = values.split_at(values.len().saturating_sub(frame.work.value_count()));
            (frame, own)
        };
        self.frames.iter().rev().map(with_values).chain(self.captured_frames(heap))
    }

    #[cold]
    fn pop_captured(&mut self, heap: &Heap) -> Option<Pending> {
        let (frame, values, below) = Pending::saved_in(heap, self.captured)?;
        self.values.extend_from_slice(values);
        (self.captured, self.captured_depth) = (below, self.captured_depth - 1);
        Some(frame)
    }

    /// Moves the frames into the heap. Gives the chain of them.
    pub(super) fn capture(&mut self, heap: &mut Heap) -> Value {
        self.captured_depth += self.frames.len();
        heap.reserve(self.bytes() * 3 / 2);
        let mut values = self.values.as_slice();
        for frame in self.frames.drain(..) {
            let own;
            (own, values) = values.split_at(frame.work.value_count());
            self.captured = frame.save_in(heap, own, self.captured);
        }
        self.clear_vectors();
        self.captured
    }

    /// How many of the outermost frames are also in `chain`, which is `depth` captured frames.
    pub(super) fn depth_shared_with(&self, heap: &Heap, chain: Value, depth: usize) -> usize {
        // Walk down whichever chain is the longer, until the two meet.
        let mut chains = [(self.captured_depth, self.captured), (depth, chain)];
        while chains[0] != chains[1] {
            let (depth, link) = &mut chains[usize::from(chains[1].0 > chains[0].0)];
            let Some((.., below)) = Pending::saved_in(heap, *link) else { return 0 };
            (*depth, *link) = (*depth - 1, below);
        }
        chains[0].0
    }

    /// Replaces the whole stack with a chain of `depth` frames that was captured earlier.
    pub(super) fn reinstate(&mut self, captured: Value, depth: usize) {
        self.clear_vectors();
        (self.captured, self.captured_depth) = (captured, depth);
    }

    fn clear_vectors(&mut self) {
        self.frames.clear();
        self.values.clear();
        self.unchanged = Height::default();
    }

    #[inline]
    pub(crate) fn is_check_due(&self) -> bool {
        self.bytes() >= self.check_at
    }

    /// Gives back the room that a deep recursion has left, if that is much more than `spare_bytes`.
    pub(crate) fn trim(&mut self, spare_bytes: usize) {
        fn trim<T>(vector: &mut Vec<T>, spare_bytes: usize) {
            let spare = spare_bytes / size_of::<T>();
            if vector.capacity() - vector.len() > spare {
                vector.shrink_to(vector.len() + spare / 2);
            }
        }
        trim(&mut self.frames, spare_bytes);
        trim(&mut self.values, spare_bytes);
    }

    /// The least that the frames which are in the heap can take.
    pub(crate) fn captured_bytes(&self) -> usize {
        self.captured_depth * size_of::<[Value; 6]>()
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Value> {
        let in_frames = self.frames.iter().flat_map(|frame| [frame.env.0, frame.held]);
        in_frames.chain(self.values.iter().copied()).chain([self.captured])
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.frames.as_slice()) + size_of_val(self.values.as_slice())
    }

    /// Shows the collector every value that may have changed since it last looked.
    pub(crate) fn visit(&mut self, collection: &mut Collection<'_>) {
        let skipped = if collection.is_full() { Height::default() } else { self.unchanged };
        for frame in &mut self.frames[skipped.frames..] {
            collection.keep(&mut frame.env.0);
            collection.keep(&mut frame.held);
        }
        self.values[skipped.values..].iter_mut().for_each(|value| collection.keep(value));
        collection.keep(&mut self.captured);
        self.unchanged = self.height();
        self.check_at = self.bytes() + BYTES_BETWEEN_CHECKS;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_frame_is_four_words() {
        assert_eq!(size_of::<super::Pending>(), 32);
    }
}
