//! How much memory is live, and of what kinds. This only looks: nothing is collected or moved.

use rustc_hash::FxHashMap;

use super::holders::Holder;
use crate::heap::value::Tag;
use crate::heap::{BoxKind, Thunk, ThunkState};
use crate::machine::{Machine, Pending, Program, Work};
use crate::observe::View;
use crate::{Expr, Heap, Span, Symbol, Value};

/// How many holders and origins a census names.
pub(super) const MOST_NAMED: usize = 8;

/// An amount of live memory, by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amount {
    /// The bytes of pending work.
    pub stack: usize,
    /// The bytes of the frames of variables.
    pub frames: usize,
    /// The bytes of lists, functions, other data, and thunks that have their values.
    pub data: usize,
    /// The bytes of the thunks that have none.
    pub unforced: usize,
    /// How many pairs there are.
    pub pairs: usize,
    /// How many thunks have no value.
    pub thunks: usize,
}

impl Amount {
    /// All of the bytes.
    pub fn bytes(self) -> usize {
        self.stack + self.frames + self.data + self.unforced
    }

    pub(super) fn less(self, other: Self) -> Self {
        Self {
            stack: self.stack.saturating_sub(other.stack),
            frames: self.frames.saturating_sub(other.frames),
            data: self.data.saturating_sub(other.data),
            unforced: self.unforced.saturating_sub(other.unforced),
            pairs: self.pairs.saturating_sub(other.pairs),
            thunks: self.thunks.saturating_sub(other.thunks),
        }
    }

    pub(super) fn add_stack_frame(&mut self, frame: Pending) {
        self.stack += size_of::<Pending>() + frame.work.value_count() * size_of::<Value>();
    }

    /// Counts the object that `pointer` points to. Gives the words by which it keeps others alive.
    #[inline]
    pub(super) fn add_object<'a>(&mut self, heap: &'a Heap, pointer: Value) -> &'a [Value] {
        let words = heap.object_words(pointer);
        let bytes = size_of_val(words) + heap.any_object(pointer).map_or(0, |it| it.bytes());
        self.pairs += usize::from(pointer.is_pair());
        match unforced(heap, pointer) {
            Some(thunk) => {
                self.unforced += bytes;
                self.thunks += 1;
                if thunk.state == ThunkState::Forcing {
                    return &[];
                }
            }
            None if pointer.is(Tag::Frame) => self.frames += bytes,
            None if heap.unbox(pointer, BoxKind::SavedFrame).is_some() => self.stack += bytes,
            None => self.data += bytes,
        }
        words
    }
}

/// The thunk that `value` is, if it stands for work that has not been done.
fn unforced(heap: &Heap, value: Value) -> Option<Thunk> {
    let is_done = |state| matches!(state, ThunkState::Forced | ThunkState::Indirection);
    heap.thunk(value).filter(|thunk| !is_done(thunk.state) && !thunk.state.is_reference())
}

/// The live memory at one moment. A thunk that is being forced is not taken to hold its environment,
/// which the collector takes from it if that matters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Census {
    /// All of it.
    pub total: Amount,
    /// The variables that hold the most, the largest first.
    pub holders: Vec<Holder>,
    /// Where the thunks with no value were made, the most first.
    pub thunk_origins: Vec<(Span, usize)>,
}

/// The objects that a walk has come to: a bit for every two words of the heap.
#[derive(Clone)]
pub(super) struct Marks(Vec<u64>);

impl Marks {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(vec![0; heap.words().len() / 128 + 1])
    }

    /// Marks `value`. Gives whether it is an object that had no mark.
    #[inline]
    pub(super) fn is_new(&mut self, value: Value) -> bool {
        value.is_pointer() && {
            let index = value.address().0 / 2;
            let (bits, bit) = (&mut self.0[index / 64], 1 << (index % 64));
            let was_marked = *bits & bit != 0;
            *bits |= bit;
            !was_marked
        }
    }
}

impl Machine {
    /// Each global that holds an object, and whether it is the program's rather than a library's.
    pub(super) fn globals_with_objects(&self) -> impl Iterator<Item = (Symbol, Value, bool)> {
        let tables = [&self.program.top.globals, &self.program.top.functions];
        let entries = tables.into_iter().flat_map(|table| table.iter().enumerate());
        entries.filter(|(_, value)| value.is_pointer()).map(|(index, &value)| {
            let name = Symbol::from_index(index);
            (name, value, self.program.top.is_programs(name))
        })
    }
}

struct Counter<'a> {
    heap: &'a Heap,
    marks: Marks,
    unvisited: Vec<Value>,
    total: Amount,
    origins: FxHashMap<Expr, usize>,
}

impl Counter<'_> {
    /// Counts what `root` leads to that has not been counted.
    fn reach(&mut self, root: Value) {
        let mut next = Some(root);
        while let Some(value) = next.take().or_else(|| self.unvisited.pop()) {
            if self.marks.is_new(value) {
                let words = self.total.add_object(self.heap, value);
                self.unvisited.extend(words.iter().rev().filter(|word| word.is_pointer()));
                if let Some(thunk) = unforced(self.heap, value) {
                    *self.origins.entry(thunk.expr).or_default() += 1;
                }
            }
        }
    }
}

#[doc(hidden)]
impl View<'_> {
    /// A census with its holders, for which all that is live is walked about a dozen times.
    pub fn census(self) -> Census {
        Census { holders: self.holders(), ..self.census_without_holders() }
    }

    /// Walks all that is live once, which takes about as long as a full collection.
    pub fn census_without_holders(self) -> Census {
        let Machine { heap, stack, mode, val, env, program: Program { code, .. }, .. } =
            self.machine;
        let (unvisited, total, origins) = Default::default();
        let mut counter = Counter { heap, marks: Marks::new(heap), unvisited, total, origins };
        for (_, value, is_programs) in self.machine.globals_with_objects() {
            let before = counter.total;
            counter.reach(value);
            if !is_programs {
                counter.total = before;
            }
        }
        for (frame, values) in stack.iter_with_values(heap, mode.argument_count()) {
            counter.total.add_stack_frame(frame);
            let env = if frame.work == Work::Thunk { Value::NIL } else { frame.env.0 };
            values.iter().chain([&frame.held, &env]).for_each(|&value| counter.reach(value));
        }
        let arguments = stack.top_values(mode.argument_count());
        arguments.iter().chain([val, &env.0]).for_each(|&value| counter.reach(value));

        let origins = most_frequent(counter.origins);
        let thunk_origins = origins.map(|(expr, count)| (code.span(expr), count)).collect();
        Census { total: counter.total, holders: Vec::new(), thunk_origins }
    }
}

/// The few keys with the highest counts, the highest first.
pub(super) fn most_frequent<Key: Ord + Copy>(
    counts: FxHashMap<Key, usize>,
) -> impl Iterator<Item = (Key, usize)> {
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(key, count)| (std::cmp::Reverse(count), key));
    counts.into_iter().take(MOST_NAMED)
}
