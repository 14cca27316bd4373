//! Numbers by which a hash table can know an object. Its address will not do, since the collector moves it.

use std::mem;

use rustc_hash::FxHashMap;

use super::Heap;
use crate::Value;

/// About what one entry takes.
const ENTRY_BYTES: usize = 40;

/// The number of each object that has been asked for one. It keeps no object alive.
#[derive(Clone, Default)]
pub(super) struct Identities {
    /// The old objects are apart, so that a minor collection need not look at them.
    old: FxHashMap<Value, u64>,
    young: FxHashMap<Value, u64>,
    given: u64,
}

impl Identities {
    pub(super) fn bytes(&self) -> usize {
        (self.old.len() + self.young.len()) * ENTRY_BYTES
    }

    /// Brings them up to date after a collection. `moved` gives an object's new place, unless it is dead.
    pub(super) fn follow(&mut self, is_full: bool, moved: impl Fn(Value) -> Option<Value>) {
        let old = if is_full { mem::take(&mut self.old) } else { FxHashMap::default() };
        let all = old.into_iter().chain(mem::take(&mut self.young));
        self.old.extend(all.filter_map(|(object, number)| Some((moved(object)?, number))));
    }
}

#[doc(hidden)]
impl Heap {
    /// A number that `value` keeps for as long as it lives, and that is the same on every run. Gives
    /// `None` for a value that is not in the heap.
    pub fn identity(&mut self, value: Value) -> Option<u64> {
        let is_young = value.is_pointer().then(|| self.is_young(value))?;
        let Identities { old, young, given } = &mut self.identities;
        let table = if is_young { young } else { old };
        Some(*table.entry(value).or_insert_with(|| {
            *given += 1;
            *given
        }))
    }
}
