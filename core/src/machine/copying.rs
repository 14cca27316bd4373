//! Passing by value, which gives the function a copy of its argument.
//!
//! The copy has a new pair, cell or vector for each in the original, with the same sharing and cycles. A
//! thunk that has not been forced is not copied.

use rustc_hash::FxHashMap;

use super::Machine;
use crate::heap::Half;
use crate::{Result, Value};

/// A copy of so few parts may pass the memory limit. The next collection will notice.
const FEW_COPIES: usize = 1000;

impl Machine {
    /// Replaces `val` with a copy. This may collect garbage.
    pub(super) fn copy_argument(&mut self) -> Result<()> {
        // Until something can be changed, nothing could tell a copy from its original.
        if !self.heap.has_cells() && !self.program.top.rules.has_mutable_pairs {
            return Ok(());
        }
        if self.try_copying()? {
            return Ok(());
        }
        self.collect(true)?;
        if self.try_copying()? { Ok(()) } else { Err(self.out_of_memory()) }
    }

    /// Gives false if the copy does not fit.
    fn try_copying(&mut self) -> Result<bool> {
        let mut copier = Copier::default();
        let result = copier.shallow_copy(self, self.val);
        while let Some(copy) = copier.unfinished.pop() {
            self.spend(1)?;
            let fields = self.heap.fields(copy).len();
            if self.bytes() > self.memory_limit() && copier.copies.len() + fields > FEW_COPIES {
                return Ok(false);
            }
            if let Some(content) = self.heap.cell(copy) {
                let content = copier.shallow_copy(self, content);
                self.heap.set_cell(copy, content);
            }
            for half in [Half::Head, Half::Tail].into_iter().filter(|_| copy.is_pair()) {
                let part = copier.shallow_copy(self, self.heap.half(copy, half));
                self.heap.set_half(copy, half, part);
            }
            for index in 0..fields {
                let field = copier.shallow_copy(self, self.heap.fields(copy)[index]);
                self.heap.set_field(copy, index, field);
                self.spend(1)?;
                if index > FEW_COPIES && self.bytes() > self.memory_limit() {
                    return Ok(false);
                }
            }
        }
        self.val = result;
        Ok(true)
    }
}

#[derive(Default)]
struct Copier {
    /// The copy of each part that has been met.
    copies: FxHashMap<Value, Value>,
    /// Copies that still point into the original.
    unfinished: Vec<Value>,
}

impl Copier {
    fn shallow_copy(&mut self, Machine { heap, .. }: &mut Machine, original: Value) -> Value {
        let original = heap.value_or_thunk(original);
        if let Some(&copy) = self.copies.get(&original) {
            return copy;
        }
        let copy = match (heap.pair(original), heap.cell(original)) {
            (Some((head, tail)), _) => heap.cons(head, tail),
            (_, Some(content)) => heap.new_cell(content),
            _ if let Some(copy) = heap.copy_object(original) => copy,
            _ => return original,
        };
        self.copies.insert(original, copy);
        self.unfinished.push(copy);
        copy
    }
}
