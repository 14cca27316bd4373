//! When to collect garbage, and what counts against the memory limit.
//!
//! The process must stay under three times the limit, plus a constant. What is counted may pass the
//! limit by an eighth before that is noticed, and a full collection copies it once.

use std::cell::Cell;
use std::rc::Weak;

use super::release::MUCH_WORDS;
use super::schedule::Plan;
use super::{Machine, Stack};
use crate::expr::Code;
use crate::heap::{Collection, Roots};
use crate::{Datum, Environment, Error, ErrorKind, Expr, Result, Value};

/// This much code is not counted, so that a small limit is a limit on a program's data.
pub(crate) const FREE_CODE_BYTES: usize = 4 << 20;
/// Less new code than this is not worth looking through.
const LITTLE_CODE_BYTES: usize = 256 << 10;
/// The most that analysing or rewriting a list takes for each of its items.
const BYTES_PER_ITEM: usize = 256;
/// How far past the limit the forms that follow a failure may go, between them.
const OVERDRAFT_BYTES: usize = 2 << 20;

#[derive(Default)]
pub(super) struct Account {
    /// What was counted after the last full collection.
    live_bytes: usize,
    /// What a dialect keeps in tables of its own.
    stored_bytes: usize,
}

impl Machine {
    pub(crate) fn memory_limit(&self) -> usize {
        self.settings.max_memory_mib.saturating_mul(1 << 20)
    }

    #[cold]
    pub(crate) fn out_of_memory(&self) -> Error {
        ErrorKind::MemoryLimit(self.settings.max_memory_mib).into()
    }

    /// All that counts against the limit, with whatever garbage has not been collected.
    pub(crate) fn bytes(&self) -> usize {
        self.heap.bytes() + self.stack.bytes() + self.code_bytes()
    }

    fn code_bytes(&self) -> usize {
        let Code { kept_bytes, added_bytes, .. } = self.code;
        (kept_bytes + added_bytes + self.top.bytes + self.account.stored_bytes)
            .saturating_sub(FREE_CODE_BYTES)
    }

    /// How much more may be allocated by a program that is over the limit, so that it can still look
    /// at its data and let it go.
    fn overdraft(&self) -> usize {
        self.ceiling().saturating_sub(self.account.live_bytes) / 2
    }

    /// The most that is ever kept: the limit, what can pass it unnoticed, and the overdraft.
    fn ceiling(&self) -> usize {
        let limit = self.memory_limit();
        let unnoticed = limit / 8 + self.most_between_collections().min(2 * OVERDRAFT_BYTES);
        limit.saturating_add(unnoticed + OVERDRAFT_BYTES)
    }

    /// One step, such as an `append`, can allocate far past the limit. To copy all of that would
    /// break the bound on the process, so it is measured where it lies.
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

    /// With the overdraft spent, a form may not bring new names, which could never be collected.
    pub(super) fn check_room_for_names(&mut self) -> Result<()> {
        let is_new = |name| self.top.find(name).is_none();
        if self.overdraft() < LITTLE_CODE_BYTES
            && self.code.datum(self.root).parts().filter_map(Datum::as_symbol).any(is_new)
        {
            self.collect(true)?;
        }
        Ok(())
    }

    /// Comes before `expr` is analysed or rewritten.
    pub(crate) fn make_room_for_code(&mut self, expr: Expr) -> Result<()> {
        let items = self.code.datum(expr).as_list().map_or(0, <[Datum]>::len);
        if (items * BYTES_PER_ITEM).saturating_sub(FREE_CODE_BYTES) > self.memory_limit() {
            return Err(self.out_of_memory());
        }
        if self.is_reclaiming_due() {
            self.heap.allow(0);
        }
        Ok(())
    }

    /// It takes a full collection, so the more is live, the more new code must pay for it.
    fn is_reclaiming_due(&self) -> bool {
        let live = self.account.live_bytes + self.code.kept_bytes;
        self.code.added_bytes > live.min(self.memory_limit() / 8).max(LITTLE_CODE_BYTES)
    }

    /// Counts `bytes` that a dialect will keep for good.
    pub(crate) fn store(&mut self, bytes: usize) -> Result<()> {
        let stored = self.account.stored_bytes + bytes;
        if (stored + self.top.bytes).saturating_sub(FREE_CODE_BYTES) > self.memory_limit() {
            return Err(self.out_of_memory());
        }
        self.account.stored_bytes = stored;
        Ok(())
    }

    #[inline]
    pub(crate) fn is_collection_due(&self) -> bool {
        self.heap.is_collection_due() || self.stack.is_check_due()
    }

    /// Between steps every live value is in a register, on the stack or in a table.
    #[cold]
    pub(super) fn collect(&mut self, force_full: bool) -> Result<()> {
        let limit = self.memory_limit();
        if self.stack.captured_bytes() > limit || (!force_full && self.is_too_much_to_copy()) {
            return Err(self.out_of_memory());
        }
        self.stack.trim(limit / 8);
        let (is_small, settled) = (self.heap.is_small(), self.stack.settled_depth());
        let plan = match &mut self.schedule {
            Some(schedule) => schedule.next_plan(is_small),
            None => Plan { is_full: is_small, ..Plan::default() },
        };
        if !force_full && !plan.is_full && !self.is_reclaiming_due() {
            self.collect_heap(false)?;
            // A full collection waits until the survivors have doubled, so that the total cost is in
            // proportion to what is allocated. Near the limit it waits for an eighth more.
            let live = self.account.live_bytes.min(limit);
            if self.bytes() <= live.saturating_mul(2).min(limit.max(live.saturating_add(live / 8)))
            {
                return self.flush();
            }
        }
        if plan.releases_thunks {
            self.release_thunks(usize::MAX, 0);
        } else if !is_small && self.schedule.is_none() {
            self.release_thunks(settled, MUCH_WORDS);
        }
        self.collect_heap(true)?;
        if plan.reclaims_code || self.is_reclaiming_due() || self.bytes() > limit {
            self.reclaim_code();
        }
        if self.bytes() > limit {
            // The last resort. The constants of dead code have only now become garbage, too.
            self.release_thunks(usize::MAX, MUCH_WORDS);
            self.collect_heap(true)?;
        }
        self.account.live_bytes = self.bytes();
        if self.bytes() > limit {
            self.heap.allow(self.overdraft().max(1));
            return Err(self.out_of_memory());
        }
        self.flush()
    }

    fn collect_heap(&mut self, is_full: bool) -> Result<()> {
        if self.schedule.as_ref().is_some_and(|schedule| schedule.verifies()) {
            self.copy_and_verify(is_full)?;
        } else {
            self.copy_live_objects(is_full)?;
        }
        self.heap.allow(self.most_between_collections());
        if let Some(schedule) = &mut self.schedule {
            let words = schedule.next_gap(self.heap.words().len());
            self.heap.allow(words * size_of::<Value>());
        }
        Ok(())
    }

    fn copy_and_verify(&mut self, is_full: bool) -> Result<()> {
        let damaged = |damage| Error::message(format!("the heap is damaged: {damage}"));
        let snapshot = |machine: &Self| {
            machine.heap.snapshot(machine.roots().chain(machine.code.constants())).map_err(damaged)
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
        let Self { heap, env, val, stack, code, top, handles, .. } = self;
        let mut roots = MachineRoots { registers: [&mut env.0, val], stack, code, top, handles };
        heap.collect(&mut roots, is_full).ok_or_else(|| self.out_of_memory())
    }

    /// What points into the heap from outside, apart from constants.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Value> {
        let handles = self.handles.iter().filter_map(Weak::upgrade).map(|handle| handle.get());
        let globals = self.top.globals.iter().chain(&self.top.functions).copied();
        globals.chain(handles).chain(self.stack.roots()).chain([self.env.0, self.val])
    }
}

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
        self.top
            .globals
            .iter_mut()
            .chain(&mut self.top.functions)
            .for_each(|value| collection.keep(value));
        for handle in self.handles.iter().filter_map(Weak::upgrade) {
            let mut value = handle.get();
            collection.keep(&mut value);
            handle.set(value);
        }
    }
}
