//! A copying collector (Cheney's algorithm) with two generations.
//!
//! A collection copies the objects that are reachable into a spare vector, and then puts the copies in
//! place of the originals. Most objects die young, so a *minor* collection does this only for those
//! made since the last collection, in the *nursery*. A *full* collection does it for the whole heap.
//! `machine::memory` chooses between the two.

use std::mem;

use super::{Heap, object};
use crate::heap::value::{Address, Tag, Value};

/// Words allocated between collections, while little is live: few enough to stay in the cache.
pub(super) const NURSERY_WORDS: usize = 32 * 1024;
const NURSERY_PER_LIVE_WORD: usize = 8;
const MAX_NURSERY_WORDS: usize = 16 * NURSERY_WORDS;

/// While the old objects take less than this, every collection is a full one. That costs no more, and
/// it frees an old thunk that is dead, which would otherwise keep a whole lazy list alive.
const SMALL_HEAP_BYTES: usize = 32 * 1024;

/// Whatever points into the heap from outside.
pub(crate) trait Roots {
    /// Passes each pointer to [`Collection::keep`]. Unless the collection is full, those that were
    /// passed last time and have not changed may be left out.
    fn visit(&mut self, collection: &mut Collection<'_>);
}

/// A collection in progress.
pub(crate) struct Collection<'a> {
    /// The heap, and the copies so far.
    from: &'a mut [Value],
    to: Vec<Value>,
    /// Objects below this stay where they are. The copies will go from here up.
    boundary: Address,
    roots_visited: usize,
}

impl Collection<'_> {
    pub(crate) fn is_full(&self) -> bool {
        self.boundary == Address(0)
    }

    /// Keeps what `root` points to, and points `root` at its new place.
    #[inline]
    pub(crate) fn keep(&mut self, root: &mut Value) {
        self.roots_visited += 1;
        *root = self.copy(*root);
    }

    /// Copies the object that `value` points to, and gives a pointer to its new place. The original's
    /// first word becomes a *forwarding address*, so that it is copied only once.
    #[inline(always)]
    fn copy(&mut self, value: Value) -> Value {
        if !value.is_pointer() || value.address() < self.boundary {
            return value;
        }
        let start = value.address().0;
        let first = self.from[start];
        if let Some(address) = first.as_forward() {
            return value.moved_to(address);
        }
        let address = Address(self.boundary.0 + self.to.len());
        if value.is(Tag::Frame) || value.is(Tag::Boxed) {
            let (_, length) = first.unpacked();
            self.to.extend_from_slice(&self.from[start..start + length as usize]);
        } else {
            self.to.extend_from_slice(&[first, self.from[start + 1]]);
        }
        self.from[start] = Value::forward(address);
        value.moved_to(address)
    }

    /// Copies everything that the copies point to.
    fn scan(&mut self) {
        let mut index = 0;
        while let Some(&word) = self.to.get(index) {
            self.to[index] = self.copy(word);
            index += 1;
        }
    }

    /// Drops the Rust data of each [`Object`](super::Object) that was not copied, and renumbers the rest.
    fn sweep(&mut self, objects: &mut object::Objects) {
        let first = if self.is_full() { 0 } else { objects.old };
        for object::Entry { owner, object } in objects.entries.split_off(first) {
            let Some(address) = self.from[owner.address().0].as_forward() else {
                objects.bytes -= object::footprint(&*object);
                continue;
            };
            self.to[address.0 - self.boundary.0 + object::KEY] =
                objects.next_key(object.is_vector());
            objects.entries.push(object::Entry { owner: owner.moved_to(address), object });
        }
        objects.old = objects.entries.len();
    }
}

impl Heap {
    #[inline]
    pub(crate) fn is_collection_due(&self) -> bool {
        self.top >= self.due_at
    }

    pub(crate) fn bytes(&self) -> usize {
        self.top * size_of::<Value>() + self.objects.bytes + self.identities.bytes()
    }

    pub(crate) fn is_small(&self) -> bool {
        self.young_start.0 * size_of::<Value>() < SMALL_HEAP_BYTES
    }

    /// Makes a collection due after at most `bytes` more are allocated.
    pub(crate) fn collect_within(&mut self, bytes: usize) {
        self.due_at = self.due_at.min(self.top + bytes.div_ceil(size_of::<Value>()));
    }

    /// Collects the young objects, or all of them. Gives `None` if the system has no more memory.
    pub(crate) fn collect(&mut self, roots: &mut impl Roots, is_full: bool) -> Option<()> {
        let boundary = if is_full { Address(0) } else { self.young_start };
        let mut to = mem::take(&mut self.spare);
        to.try_reserve_exact(self.top - boundary.0).ok()?;
        let mut collection = Collection { from: &mut self.words, to, boundary, roots_visited: 0 };
        roots.visit(&mut collection);
        // A word that was young, then not, then young again is listed twice. It must be updated only
        // once: the second time, its new address would be mistaken for an old one.
        self.remembered.sort_unstable();
        self.remembered.dedup();
        for address in self.remembered.drain(..).filter(|&address| address < boundary) {
            collection.from[address.0] = collection.copy(collection.from[address.0]);
        }
        collection.scan();
        collection.sweep(&mut self.objects);
        self.identities.follow(collection.is_full(), |object| {
            Some(object.moved_to(collection.from[object.address().0].as_forward()?))
        });

        let Collection { to: mut survivors, roots_visited, .. } = collection;
        self.top = boundary.0 + survivors.len();
        // A large heap is not copied back: the copies simply become the heap.
        if boundary == Address(0) && survivors.len() > MAX_NURSERY_WORDS {
            self.words = survivors;
        } else {
            self.words[boundary.0..self.top].copy_from_slice(&survivors);
            survivors.clear();
            survivors.shrink_to(2 * MAX_NURSERY_WORDS);
            self.spare = survivors;
        }
        self.young_start = Address(self.top);
        self.collections += 1;
        // The more a collection has to do, the longer the next one waits.
        let nursery = (NURSERY_PER_LIVE_WORD * self.top).clamp(NURSERY_WORDS, MAX_NURSERY_WORDS);
        self.due_at = self.top + nursery.max(roots_visited);
        self.make_room()
    }

    /// Fits the vector to the next nursery. Left to itself it would double, which wastes too much.
    fn make_room(&mut self) -> Option<()> {
        let wanted = self.due_at + NURSERY_WORDS;
        if self.words.capacity() > 2 * (wanted + MAX_NURSERY_WORDS) {
            self.words.truncate(wanted);
            self.words.shrink_to_fit();
        } else if self.words.capacity() < wanted {
            self.words.try_reserve_exact(wanted + wanted / 8 - self.words.len()).ok()?;
        }
        Some(())
    }
}
