//! When to collect garbage, and what counts against the memory limit.
//!
//! The process must stay under three times the limit, plus a constant. A program can pass the limit by
//! an eighth before a collection notices, and a full collection needs room for one copy of it all.
//!
//! A program that is over the limit fails, but what it has defined stays. The user must still be able
//! to look at that data and to let it go, so later forms get a little *headroom* above the limit.

use std::cell::Cell;
use std::rc::Weak;

use super::release::MUCH_WORDS;
use super::schedule::Plan;
use super::{Machine, Program, Stack};
use crate::expr::Code;
use crate::heap::{Collection, Roots};
use crate::reader::FREE_CODE_BYTES;
use crate::{Datum, Environment, Error, ErrorKind, Expr, Result, Value};

/// Less new code than this is not worth looking through.
const LITTLE_CODE_BYTES: usize = 256 << 10;
/// The most that analysing or rewriting a list takes for each of its items.
const BYTES_PER_ITEM: usize = 256;
/// The headroom, which all the forms that follow a failure share.
const HEADROOM_BYTES: usize = 2 << 20;

impl Machine {
    pub(crate) fn memory_limit(&self) -> usize {
        self.policy.settings.max_memory_mib.saturating_mul(1 << 20)
    }

    #[cold]
    pub(crate) fn out_of_memory(&self) -> Error {
        ErrorKind::MemoryLimit(self.policy.settings.max_memory_mib).into()
    }

    /// All that counts against the limit, with whatever garbage has not been collected.
    pub(crate) fn bytes(&self) -> usize {
        self.heap.bytes() + self.stack.bytes() + self.code_bytes()
    }

    fn code_bytes(&self) -> usize {
        let Code { kept_bytes, added_bytes, .. } = self.program.code;
        (kept_bytes + added_bytes + self.program.top.bytes + self.accounts.stored_bytes)
            .saturating_sub(FREE_CODE_BYTES)
    }

    /// How much the next form may allocate when memory is full: half of the headroom that is left.
    fn headroom(&self) -> usize {
        self.ceiling().saturating_sub(self.accounts.live_bytes) / 2
    }

    /// The most that is ever kept: the limit, what can pass it unnoticed, and the headroom.
    fn ceiling(&self) -> usize {
        let limit = self.memory_limit();
        let unnoticed = limit / 8 + self.most_between_collections().min(2 * HEADROOM_BYTES);
        limit.saturating_add(unnoticed + HEADROOM_BYTES)
    }

    /// One step, such as an `append`, can allocate far past the limit. To collect would then need room
    /// for a copy of it all. So this first measures what is live, without copying anything.
    fn is_too_much_to_copy(&mut self) -> bool {
        if self.heap.bytes() <= self.ceiling() {
            return false;
        }
        self.release_thunks(usize::MAX, MUCH_WORDS);
        self.heap.bytes_reachable_from(self.roots()) > self.ceiling()
    }

    fn most_between_collections(&self) -> usize {
        self.memory_limit() / 2
    }

    /// Most dialects never give names back. So once the headroom is used up, a form with a new name is refused.
    pub(super) fn check_room_for_names(&mut self) -> Result<()> {
        let is_new = |name| self.program.top.find(name).is_none();
        let names =
            || self.program.code.datum(self.program.root).parts().filter_map(Datum::as_symbol);
        if self.headroom() < LITTLE_CODE_BYTES && names().any(is_new) {
            self.collect(true)?;
        }
        Ok(())
    }

    /// Call it before `expr` is analysed or rewritten. It fails if that alone would pass the limit.
    pub(crate) fn make_room_for_code(&mut self, expr: Expr) -> Result<()> {
        let items = self.program.code.datum(expr).as_list().map_or(0, <[Datum]>::len);
        if (items * BYTES_PER_ITEM).saturating_sub(FREE_CODE_BYTES) > self.memory_limit() {
            return Err(self.out_of_memory());
        }
        if self.is_reclaiming_due() {
            self.heap.collect_within(0);
        }
        Ok(())
    }

    /// Freeing unused code and names takes a full collection, whose cost grows with what is live. So it waits
    /// until about as much new code has been added.
    fn is_reclaiming_due(&self) -> bool {
        let live = self.accounts.live_bytes + self.program.code.kept_bytes;
        self.program.code.added_bytes + self.program.top.added_bytes
            > live.min(self.memory_limit() / 8).max(LITTLE_CODE_BYTES)
    }

    /// Counts `bytes` that a dialect will keep for good.
    pub(crate) fn store(&mut self, bytes: usize) -> Result<()> {
        let stored = self.accounts.stored_bytes + bytes;
        if (stored + self.program.top.bytes).saturating_sub(FREE_CODE_BYTES) > self.memory_limit() {
            return Err(self.out_of_memory());
        }
        self.accounts.stored_bytes = stored;
        Ok(())
    }

    #[inline]
    pub(crate) fn is_collection_due(&self) -> bool {
        self.heap.is_collection_due() || self.stack.is_check_due()
    }

    /// Collects garbage, and fails if too much is live. Call it only between steps, when every live
    /// value is in a register, on the stack or in a table. It tries the cheapest means first.
    #[cold]
    pub(super) fn collect(&mut self, force_full: bool) -> Result<()> {
        let limit = self.memory_limit();
        if self.stack.captured_bytes() > limit || (!force_full && self.is_too_much_to_copy()) {
            return Err(self.out_of_memory());
        }
        self.stack.trim(limit / 8);
        let (is_small, old_depth) = (self.heap.is_small(), self.stack.old_depth());
        let plan = match &mut self.host.schedule {
            Some(schedule) => schedule.next_plan(is_small),
            None => Plan { is_full: is_small, ..Plan::default() },
        };
        if !force_full && !plan.is_full && !self.is_reclaiming_due() {
            self.collect_heap(false)?;
            if !self.is_full_collection_due() {
                return self.host.flush();
            }
        }
        if plan.releases_thunks {
            self.release_thunks(usize::MAX, 0);
        } else if !is_small && self.host.schedule.is_none() {
            self.release_thunks(old_depth, MUCH_WORDS);
        }
        self.collect_heap(true)?;
        if plan.reclaims_code || self.is_reclaiming_due() || self.bytes() > limit {
            self.reclaim_code();
        }
        if self.bytes() > limit {
            // The last resort. It also frees the constants of the code that has just been freed.
            self.release_thunks(usize::MAX, MUCH_WORDS);
            self.collect_heap(true)?;
        }
        self.accounts.live_bytes = self.bytes();
        if self.bytes() > limit {
            self.heap.collect_within(self.headroom().max(1));
            return Err(self.out_of_memory());
        }
        self.host.flush()
    }

    /// A full collection waits until the old objects have doubled, which keeps its total cost in
    /// proportion to what is allocated. Near the limit it waits only for an eighth more.
    fn is_full_collection_due(&self) -> bool {
        let limit = self.memory_limit();
        let live = self.accounts.live_bytes.min(limit);
        let near_limit = limit.max(live.saturating_add(live / 8));
        self.bytes() > live.saturating_mul(2).min(near_limit)
    }

    fn collect_heap(&mut self, is_full: bool) -> Result<()> {
        if self.host.schedule.as_ref().is_some_and(|schedule| schedule.verifies()) {
            self.copy_and_verify(is_full)?;
        } else {
            self.copy_live_objects(is_full)?;
        }
        self.heap.collect_within(self.most_between_collections());
        if let Some(schedule) = &mut self.host.schedule {
            let words = schedule.next_gap(self.heap.words().len());
            self.heap.collect_within(words * size_of::<Value>());
        }
        Ok(())
    }

    fn copy_and_verify(&mut self, is_full: bool) -> Result<()> {
        let damaged = |damage| Error::message(format!("the heap is damaged: {damage}"));
        let snapshot = |machine: &Self| {
            let roots = machine.roots().chain(machine.program.code.constants());
            machine.heap.snapshot(roots).map_err(damaged)
        };
        self.heap.check_remembered_set().map_err(damaged)?;
        let before = snapshot(self)?;
        self.copy_live_objects(is_full)?;
        if snapshot(self)? != before {
            return Err(damaged("a collection has changed what is reachable"));
        }
        Ok(())
    }

    fn copy_live_objects(&mut self, is_full: bool) -> Result<()> {
        let Self { heap, env, val, stack, host, program: Program { code, top, .. }, .. } = self;
        let handles = &host.handles;
        let mut roots = MachineRoots { registers: [&mut env.0, val], stack, code, top, handles };
        heap.collect(&mut roots, is_full).ok_or_else(|| self.out_of_memory())
    }

    /// The *roots*: what points into the heap from outside it. The code's constants are left out.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Value> {
        let handles = self.host.handles.iter().filter_map(Weak::upgrade).map(|handle| handle.get());
        let globals = self.program.top.globals.iter().chain(&self.program.top.functions).copied();
        globals.chain(handles).chain(self.stack.roots()).chain([self.env.0, self.val])
    }
}

/// The same roots, and the constants, borrowed so that the collector can update them.
struct MachineRoots<'a> {
    registers: [&'a mut Value; 2],
    stack: &'a mut Stack,
    code: &'a mut Code,
    top: &'a mut Environment,
    handles: &'a [Weak<Cell<Value>>],
}

impl Roots for MachineRoots<'_> {
    fn visit(&mut self, collection: &mut Collection<'_>) {
        self.registers.iter_mut().for_each(|register| collection.keep(register));
        self.stack.visit(collection);
        self.code.visit_constants(collection);
        let Environment { globals, functions, .. } = self.top;
        globals.iter_mut().chain(functions).for_each(|value| collection.keep(value));
        for handle in self.handles.iter().filter_map(Weak::upgrade) {
            let mut value = handle.get();
            collection.keep(&mut value);
            handle.set(value);
        }
    }
}
