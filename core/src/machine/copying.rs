//! Passing by value, which gives the function a copy of its argument.
//!
//! The copy has a new pair or cell for each in the original, with the same sharing and cycles. A
//! thunk that has not been forced is not copied.

use rustc_hash::FxHashMap;

use super::{Machine, Pending, Receiver, Work};
use crate::heap::Half;
use crate::{Pass, Result, Value};

/// A copy of so few parts may pass the memory limit. The next collection will notice.
const FEW_COPIES: usize = 1000;

impl Machine {
    /// If `val` is on its way to a parameter that is passed by value, replaces it with a copy. This may
    /// collect garbage.
    #[inline]
    pub(super) fn copy_if_passed_by_value(&mut self) -> Result<()> {
        let takes_copy = |frame: Pending| {
            matches!(frame.work, Work::Operand { .. })
                && self.pass_of(Receiver::Function(frame.held), frame.awaiting) == Pass::Value
        };
        // Until there is a cell, nothing could tell a copy from its original.
        if !self.heap.has_cells() || !self.stack.top(&self.heap).is_some_and(takes_copy) {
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
            if self.bytes() > self.memory_limit() && copier.copies.len() > FEW_COPIES {
                return Ok(false);
            }
            if let Some(content) = self.heap.cell(copy) {
                let content = copier.shallow_copy(self, content);
                self.heap.set_cell(copy, content);
            } else {
                for half in [Half::Head, Half::Tail] {
                    let part = copier.shallow_copy(self, self.heap.half(copy, half));
                    self.heap.set_half(copy, half, part);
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
            _ => return original,
        };
        self.copies.insert(original, copy);
        self.unfinished.push(copy);
        copy
    }
}
