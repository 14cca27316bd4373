//! A set of heap objects that takes about a bit a word, for walks over large values.

use rustc_hash::FxHashMap;

use crate::Value;

/// Each entry has 64 bits, for 64 neighbouring places in the heap. The collector moves objects, so a
/// set is good only until the next collection.
#[derive(Default)]
pub(crate) struct AddressSet(FxHashMap<usize, u64>);

fn page_and_bit(pointer: Value) -> (usize, u64) {
    // No object is shorter than two words.
    let index = pointer.address().0 / 2;
    (index / 64, 1 << (index % 64))
}

impl AddressSet {
    /// Gives false if `pointer` was there already.
    pub(crate) fn insert(&mut self, pointer: Value) -> bool {
        let (page, bit) = page_and_bit(pointer);
        let bits = self.0.entry(page).or_default();
        let is_new = *bits & bit == 0;
        *bits |= bit;
        is_new
    }

    pub(crate) fn remove(&mut self, pointer: Value) {
        let (page, bit) = page_and_bit(pointer);
        self.0.entry(page).and_modify(|bits| *bits &= !bit);
    }

    pub(crate) fn contains(&self, value: Value) -> bool {
        let (page, bit) = page_and_bit(value);
        value.is_pointer() && self.0.get(&page).is_some_and(|bits| bits & bit != 0)
    }
}
