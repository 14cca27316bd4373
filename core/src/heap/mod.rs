//! The heap: one vector of words, which are handed out in order.
//!
//! ```text
//! pair      [head, tail]
//! closure   [procedure, environment]
//! thunk     [number, state and expression; environment or value]
//! frame     [procedure and length, parent, variables…]
//! box       [kind and length, fields…]
//! ```
//!
//! A *box* is any other object, such as a cell, a float or a vector. Where a word is really two numbers, they are
//! packed to look like one integer. So every word is a valid [`Value`], and the collector can scan the
//! heap without knowing these layouts.

mod address_set;
mod collector;
mod float;
mod frame;
mod identity;
pub(crate) mod integer;
mod object;
mod thunk;
pub(crate) mod value;
mod verifier;

use std::rc::Rc;

use crate::expr::ProcedureId;
pub(crate) use address_set::AddressSet;
pub(crate) use collector::{Collection, Roots};
pub use frame::Env;
pub(crate) use frame::FrameShape;
pub use integer::MAX_INTEGER_BITS;
pub use object::Object;
pub(crate) use object::write_object;
pub(crate) use thunk::{Thunk, ThunkState};
pub use value::Value;
use value::{Address, Tag};

/// Where a program's lists, functions, frames and objects live.
pub struct Heap {
    words: Vec<Value>,
    /// The first free word. What the words from here up hold means nothing.
    top: usize,
    /// Objects below this are *old*: they have survived a collection. The rest are *young*.
    young_start: Address,
    /// A collection is due once this many words are in use.
    due_at: usize,
    /// The *remembered set*: the old words that have been made to point to young objects.
    remembered: Vec<Address>,
    objects: object::Objects,
    identities: identity::Identities,
    /// Room for the collector to copy into.
    spare: Vec<Value>,
    /// Whether anything has been made that passing by value must copy.
    has_cells: bool,
    thunks_made: u32,
    pub(crate) collections: u64,
}

/// What a box holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BoxKind {
    Cell,
    Object,
    Float,
    Continuation,
    SavedFrame,
}

impl Heap {
    pub(crate) fn new() -> Self {
        Self {
            words: Vec::new(),
            top: 0,
            young_start: Address(0),
            due_at: collector::NURSERY_WORDS,
            remembered: Vec::new(),
            objects: object::Objects::default(),
            identities: identity::Identities::default(),
            spare: Vec::new(),
            has_cells: false,
            thunks_made: 0,
            collections: 0,
        }
    }

    /// A heap with the same objects at the same addresses.
    pub(crate) fn duplicate(&self) -> Self {
        let (words, remembered) = (self.words[..self.top].to_vec(), self.remembered.clone());
        let (objects, identities) = (self.objects.clone(), self.identities.clone());
        Self { words, remembered, objects, identities, spare: Vec::new(), ..*self }
    }

    /// Takes `length` words, all of which the caller must set.
    #[inline(always)]
    fn allocate_words(&mut self, tag: Tag, length: usize) -> (Value, &mut [Value]) {
        let (start, end) = (self.top, self.top + length);
        self.top = end;
        if end > self.words.len() {
            self.grow();
        }
        (Value::tagged(tag, start), &mut self.words[start..end])
    }

    #[inline(always)]
    fn allocate(&mut self, tag: Tag, [first, second]: [Value; 2]) -> Value {
        let (pointer, words) = self.allocate_words(tag, 2);
        (words[0], words[1]) = (first, second);
        pointer
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        const WORDS_AT_A_TIME: usize = 2048;
        self.words.resize(self.top + WORDS_AT_A_TIME, Value::NIL);
    }

    /// Makes room for many `bytes` at once. Left to itself the vector would double, and waste far more.
    pub(crate) fn reserve(&mut self, bytes: usize) {
        let wanted = self.top + bytes / size_of::<Value>();
        if wanted > self.words.capacity() {
            self.words.reserve_exact(wanted + collector::NURSERY_WORDS - self.words.len());
        }
    }

    /// The words of the object that `pointer` points to.
    pub(crate) fn object_words(&self, pointer: Value) -> &[Value] {
        let has_header = pointer.is(Tag::Frame) || pointer.is(Tag::Boxed);
        let length = if has_header { self.word(pointer, 0).unpacked().1 as usize } else { 2 };
        &self.words[pointer.address().0..][..length]
    }

    /// The items of a list. It stops at a tail that is a thunk.
    pub(crate) fn items(&self, list: Value) -> impl Iterator<Item = Value> {
        std::iter::successors(self.pair(list), |&(_, rest)| self.pair(rest)).map(|(item, _)| item)
    }

    /// The first `N` items of a list, for a built-in that has kept so many.
    pub(crate) fn first_items<const N: usize>(&self, list: Value) -> [Value; N] {
        let mut items = self.items(list);
        [(); N].map(|()| items.next().unwrap_or(Value::NIL))
    }

    /// Every word that is in use.
    pub(crate) fn words(&self) -> impl ExactSizeIterator<Item = Value> {
        self.words[..self.top].iter().copied()
    }

    #[inline]
    fn word(&self, pointer: Value, offset: usize) -> Value {
        self.words[pointer.address().0 + offset]
    }

    /// The *write barrier*: every assignment in the heap goes through here. A minor collection does not
    /// scan old objects, so it must be told when one of them comes to point to a young one.
    #[inline]
    fn set_word(&mut self, pointer: Value, offset: usize, value: Value) {
        let address = Address(pointer.address().0 + offset);
        let previous = std::mem::replace(&mut self.words[address.0], value);
        if value.as_small().is_none() && address < self.young_start {
            self.remember(address, previous, value);
        }
    }

    #[inline(never)]
    fn remember(&mut self, address: Address, previous: Value, value: Value) {
        // If the word pointed to a young object before, it has been remembered already.
        if self.is_young(value) && !self.is_young(previous) {
            self.remembered.push(address);
            // The set takes memory too, so it brings the next collection closer.
            self.due_at = self.due_at.saturating_sub(1);
        }
    }

    #[inline]
    fn is_young(&self, value: Value) -> bool {
        value.is_pointer() && value.address() >= self.young_start
    }

    /// A new pair.
    #[inline]
    pub fn cons(&mut self, head: Value, tail: Value) -> Value {
        self.allocate(Tag::Pair, [head, tail])
    }

    /// A new list of `items`.
    pub fn list(&mut self, items: &[Value]) -> Value {
        items.iter().rfold(Value::NIL, |tail, &head| self.cons(head, tail))
    }

    /// The head and tail, if `value` is a pair. Those of a lazy pair are thunks: see
    /// [`Step::Force`](crate::Step::Force).
    #[inline]
    pub fn pair(&self, value: Value) -> Option<(Value, Value)> {
        value.is_pair().then(|| (self.word(value, 0), self.word(value, 1)))
    }

    #[inline]
    pub(crate) fn half(&self, pair: Value, half: Half) -> Value {
        self.word(pair, half as usize)
    }

    /// Replaces the head and the tail of a pair. Gives `None` if `pair` is not one.
    pub fn set_pair(&mut self, pair: Value, head: Value, tail: Value) -> Option<()> {
        pair.is_pair().then(|| {
            self.set_half(pair, Half::Head, head);
            self.set_half(pair, Half::Tail, tail);
        })
    }

    pub(crate) fn set_half(&mut self, pair: Value, half: Half, value: Value) {
        self.set_word(pair, half as usize, value);
    }

    #[inline]
    pub(crate) fn new_closure(&mut self, procedure: ProcedureId, env: Env) -> Value {
        self.allocate(Tag::Closure, [Value::packed(procedure.0, 0), env.0])
    }

    #[inline]
    pub(crate) fn closure(&self, value: Value) -> Option<(ProcedureId, Env)> {
        let (procedure, _) = value.is_closure().then(|| self.word(value, 0).unpacked())?;
        Some((ProcedureId(procedure), Env(self.word(value, 1))))
    }

    /// A new cell: a value that can be assigned to.
    pub fn new_cell(&mut self, content: Value) -> Value {
        self.has_cells = true;
        self.new_box(BoxKind::Cell, &[content], &[])
    }

    /// The content, if `value` is a cell.
    pub fn cell(&self, value: Value) -> Option<Value> {
        self.unbox(value, BoxKind::Cell).map(|fields| fields[0])
    }

    /// Replaces the content of a cell. Gives `None` if `cell` is not one.
    pub fn set_cell(&mut self, cell: Value, content: Value) -> Option<()> {
        self.cell(cell).map(|_| self.set_word(cell, 1, content))
    }

    pub(crate) fn has_cells(&self) -> bool {
        self.has_cells
    }

    /// A box whose fields are `fixed` and then `rest`.
    pub(crate) fn new_box(&mut self, kind: BoxKind, fixed: &[Value], rest: &[Value]) -> Value {
        let length = 1 + fixed.len() + rest.len();
        let (pointer, words) = self.allocate_words(Tag::Boxed, length);
        words[0] = Value::packed(kind as u32, length as u32);
        let (first, second) = words[1..].split_at_mut(fixed.len());
        first.copy_from_slice(fixed);
        second.copy_from_slice(rest);
        pointer
    }

    /// The fields, if `value` is a box of this kind.
    #[inline]
    pub(crate) fn unbox(&self, value: Value, kind: BoxKind) -> Option<&[Value]> {
        let (found, length) = value.is(Tag::Boxed).then(|| self.word(value, 0).unpacked())?;
        let start = value.address().0;
        (found == kind as u32).then(|| &self.words[start + 1..start + length as usize])
    }

    /// Whether `value` can be the operator of a call.
    #[inline]
    pub fn is_function(&self, value: Value) -> bool {
        value.is_closure()
            || value.is_builtin()
            || self.unbox(value, BoxKind::Continuation).is_some()
    }

    /// A value for `object`, with `fields` that the collector traces.
    pub fn new_object(&mut self, object: Rc<dyn Object>, fields: &[Value]) -> Value {
        let key = self.objects.next_key(object.is_vector());
        let pointer = self.new_box(BoxKind::Object, &[key], fields);
        self.count_outside(object::footprint(&*object));
        self.objects.add(pointer, object);
        pointer
    }

    /// The same, with `length` fields that all hold `item`. Gives `None` if the system has no room.
    pub(crate) fn new_filled_object(
        &mut self,
        object: Rc<dyn Object>,
        length: usize,
        item: Value,
    ) -> Option<Value> {
        let whole_length = u32::try_from(length).ok()?.checked_add(2)?;
        let wanted = self.top + length + collector::NURSERY_WORDS;
        self.words.try_reserve(wanted.saturating_sub(self.words.len())).ok()?;
        // The fields come straight after the object, which is then made longer to take them in.
        let pointer = self.new_object(object, &[]);
        self.allocate_words(Tag::Boxed, length).1.fill(item);
        self.words[pointer.address().0] = Value::packed(BoxKind::Object as u32, whole_length);
        Some(pointer)
    }

    /// Brings the next collection closer, for `bytes` that have been allocated outside the heap.
    #[inline]
    pub(crate) fn count_outside(&mut self, bytes: usize) {
        self.due_at = self.due_at.saturating_sub(bytes / size_of::<Value>());
    }

    /// The size of all that `roots` lead to. Unlike a collection, this needs little memory itself.
    pub(crate) fn bytes_reachable_from(&self, roots: impl Iterator<Item = Value>) -> usize {
        let (mut seen, mut bytes) = (AddressSet::default(), 0);
        let mut is_new = |value: &Value| value.is_pointer() && seen.insert(*value);
        let mut unvisited: Vec<Value> = roots.filter(&mut is_new).collect();
        while let Some(value) = unvisited.pop() {
            let words = self.object_words(value);
            bytes += size_of_val(words) + self.any_object(value).map_or(0, object::footprint);
            unvisited.extend(words.iter().copied().filter(&mut is_new));
        }
        bytes
    }
}

/// One side of a pair.
#[derive(Clone, Copy)]
pub(crate) enum Half {
    Head,
    Tail,
}
