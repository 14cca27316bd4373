//! Passing by value, which gives the function a copy of its argument.

use rustc_hash::FxHashMap;

use super::{Machine, Pending, Work};
use crate::heap::Half;
use crate::{Pass, Result, Value};

/// A copy this small is left to the next collection to count.
const FEW_COPIES: usize = 1000;

impl Machine {
    /// For [`Pass::Value`]: gives `val` a new cell for each cell in it. Sharing and cycles carry over
    /// to the copy, and thunks not yet forced are shared with it. This may collect garbage.
    pub(super) fn copy_if_by_value(&mut self) -> Result<()> {
        let takes_copy = |frame: Pending| {
            matches!(frame.work, Work::Operand { .. }) && self.pass_of(frame.held) == Pass::Value
        };
        if self.stack.top(&self.heap).is_some_and(takes_copy) && !self.try_copying()? {
            self.collect(true)?;
            self.try_copying()?.then_some(()).ok_or_else(|| self.out_of_memory())?;
        }
        Ok(())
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
    copies: FxHashMap<Value, Value>,
    /// Copies that still point into the original.
    unfinished: Vec<Value>,
}

impl Copier {
    fn shallow_copy(&mut self, Machine { heap, .. }: &mut Machine, original: Value) -> Value {
        let original = heap.settled(original);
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
