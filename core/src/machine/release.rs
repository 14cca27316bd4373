//! Thunks that run for long, and thunks that are stopped before they have their values.
//!
//! A thunk keeps its environment while it is being forced, so that after an error it can start
//! again. But suppose that it walks down a long lazy list: its environment would keep the whole list
//! alive. So the collector takes the environment away from such a thunk, which is then *released*.
//!
//! A released thunk cannot start again. If it is stopped, it is *suspended* instead: the work that
//! was left is moved into it, and the next force goes on from there. GHC's thunks do the same.

use super::{Machine, Mode, Pending, Work};
use crate::heap::{AddressSet, Half, ThunkState};
use crate::{Env, Error, Result, Value};

/// A thunk may keep an environment that leads to fewer words than this.
pub(super) const MUCH_WORDS: usize = 4096;

/// What suspended work does first: the machine's mode, as a number that the heap can hold.
#[derive(Clone, Copy)]
enum Restart {
    Eval,
    Return,
    Apply,
    Force,
}

impl Restart {
    const ALL: [Self; 4] = [Self::Eval, Self::Return, Self::Apply, Self::Force];
}

impl Machine {
    /// Looks at the outermost `depth` frames of the stack. It finds the outermost thunk there that keeps
    /// `much` words alive, and releases that one and every thunk inside it.
    pub(super) fn release_thunks(&mut self, depth: usize, much: usize) {
        let frames = self.stack.iter(&self.heap).skip(self.stack.depth().saturating_sub(depth));
        let updates = frames.filter(|frame| frame.is_update(&self.heap));
        // Each frame's own thunk and its list of tail thunks, with the outermost last.
        let mut thunks: Vec<_> = updates.map(|frame| (frame.held, frame.tail_thunks())).collect();
        let mut seen = AddressSet::default();
        while thunks.last().is_some_and(|&entry| !self.keeps_alive(entry, much, &mut seen)) {
            thunks.pop();
        }
        for (thunk, tail_thunks) in thunks {
            self.release(thunk, tail_thunks);
        }
    }

    /// Each tail thunk is made to point to `thunk`, so the frame's list of them can be cut short.
    fn release(&mut self, thunk: Value, tail_thunks: Value) {
        let mut unvisited = tail_thunks;
        while let Some((other, rest)) = self.heap.pair(unvisited) {
            // After a jump back into its frame, a thunk can be in its own list.
            if other != thunk && self.heap.is_in_state(other, ThunkState::Forcing) {
                self.heap.set_thunk(other, ThunkState::Indirection, thunk);
            }
            unvisited = rest;
        }
        if tail_thunks.is_pair() {
            self.heap.set_half(tail_thunks, Half::Tail, Value::NIL);
        }
        if !self.heap.is_in_state(thunk, ThunkState::Indirection) {
            self.heap.set_thunk(thunk, ThunkState::Released, Value::NIL);
        }
        self.accounts.has_released = true;
    }

    /// Whether the environments of these thunks lead to `much` words that have not been `seen`.
    fn keeps_alive(
        &self,
        (own, tails): (Value, Value),
        much: usize,
        seen: &mut AddressSet,
    ) -> bool {
        let heap = &self.heap;
        let thunks = [own].into_iter().chain(heap.items(tails)).take(much);
        let mut unvisited: Vec<_> = thunks.filter_map(|it| Some(heap.thunk(it)?.content)).collect();
        let mut words = unvisited.len();
        while let Some(value) = unvisited.pop().filter(|_| words < much) {
            // Any other thunk that is being forced has a frame too, and is judged there.
            if value.is_pointer()
                && !heap.is_in_state(value, ThunkState::Forcing)
                && seen.insert(value)
            {
                let parts = heap.object_words(value);
                let outside_bytes = heap.any_object(value).map_or(0, |object| object.bytes());
                words += parts.len() + outside_bytes / size_of::<Value>();
                unvisited.extend(parts.iter().take(much));
            }
        }
        words >= much
    }

    /// Pops the stack down to `depth`, after an error or for a jump. Each thunk that was being forced
    /// there is left so that it can be forced again, if there is room to keep its work.
    pub(super) fn abandon_thunks_above(&mut self, depth: usize, is_memory_full: bool) {
        let stack_bytes = self.stack.bytes() + self.stack.captured_bytes();
        let has_room = !is_memory_full && stack_bytes <= self.memory_limit() / 8;
        let suspends = self.accounts.has_released && has_room;
        let (mut restart, count) = match self.mode {
            Mode::Eval | Mode::Operate => (Restart::Eval, 0),
            Mode::Return => (Restart::Return, 0),
            Mode::Force => (Restart::Force, 0),
            Mode::Apply(count) => (Restart::Apply, count),
        };
        // `work` is what the next thunk down has left to do, as a chain of saved frames with the
        // outermost first. The registers are saved as if they were one more frame, at its end.
        let (mut work, mut values) = (Value::NIL, Vec::new());
        if suspends {
            self.stack.pop_values(count, &mut values);
            self.stack.drop_unclaimed_values();
            let Self { exp, env, val, .. } = *self;
            let registers =
                Pending { work: Work::Operator, site: exp, awaiting: exp, env, held: val };
            work = registers.save_in(&mut self.heap, &values, Value::NIL);
        }
        while self.stack.depth() > depth
            && let Some(frame) = self.stack.pop(&self.heap)
        {
            if frame.is_update(&self.heap) {
                let suspended = suspends.then(|| self.heap.cons(Value::from(restart as i32), work));
                self.stop_forcing(frame, suspended);
                // The thunk outside this one will have to force it again, before anything else.
                (restart, work) = (Restart::Force, Value::NIL);
            }
            if suspends {
                self.stack.pop_values(frame.work.value_count(), &mut values);
                let env = if frame.work == Work::Thunk { Env::GLOBAL } else { frame.env };
                work = Pending { env, ..frame }.save_in(&mut self.heap, &values, work);
            }
        }
    }

    /// A continuation has put back the frames above `depth`, so their thunks are being forced again.
    pub(super) fn resume_thunks_above(&mut self, depth: usize) {
        let frames = self.stack.iter(&self.heap).take(self.stack.depth() - depth);
        let updates = frames.filter(|frame| frame.is_update(&self.heap));
        for thunk in updates.flat_map(|frame| frame.thunks(&self.heap)).collect::<Vec<_>>() {
            match self.heap.thunk(thunk).map(|thunk| thunk.state) {
                Some(ThunkState::Delayed) => self.heap.set_thunk_state(thunk, ThunkState::Forcing),
                Some(ThunkState::Suspended | ThunkState::Lost) => {
                    self.heap.set_thunk(thunk, ThunkState::Released, Value::NIL);
                }
                _ => {}
            }
        }
    }

    /// A thunk that has its environment can start again. A released one needs its `suspended` work.
    fn stop_forcing(&mut self, frame: Pending, suspended: Option<Value>) {
        let heap = &mut self.heap;
        for thunk in frame.thunks(heap).collect::<Vec<_>>() {
            if heap.is_in_state(thunk, ThunkState::Forcing) {
                heap.set_thunk_state(thunk, ThunkState::Delayed);
            } else if heap.is_in_state(thunk, ThunkState::Released) {
                let state =
                    if suspended.is_some() { ThunkState::Suspended } else { ThunkState::Lost };
                heap.set_thunk(thunk, state, suspended.unwrap_or(Value::NIL));
            }
        }
    }

    /// Forces a thunk that was released and then stopped, by putting its work back on the stack.
    #[cold]
    pub(super) fn resume_suspended(&mut self, thunk: Value) -> Result<()> {
        let suspended = self.heap.thunk(thunk).filter(|thunk| thunk.state == ThunkState::Suspended);
        let Some((expr, (restart, mut link))) =
            suspended.and_then(|thunk| Some((thunk.expr, self.heap.pair(thunk.content)?)))
        else {
            let cause = "this delayed expression cannot be forced again: it ran long, and was stopped \
                         with too much work left to keep";
            return Err(Error::message(cause).with_help("evaluate its definition again"));
        };
        self.heap.set_thunk(thunk, ThunkState::Released, Value::NIL);
        self.accounts.has_released = true;
        self.evaluate_afresh(thunk, expr, Env::GLOBAL);
        while let Some((frame, values, next)) = Pending::saved_in(&self.heap, link) {
            values.iter().for_each(|&value| self.stack.push_value(value));
            if next == Value::NIL {
                (self.exp, self.env, self.val) = (frame.site, frame.env, frame.held);
                self.mode = match Restart::ALL[restart.as_small().unwrap_or_default() as usize] {
                    Restart::Eval => Mode::Eval,
                    Restart::Return => Mode::Return,
                    Restart::Apply => Mode::Apply(values.len()),
                    Restart::Force => Mode::Force,
                };
            } else {
                self.stack.push(frame);
            }
            link = next;
        }
        Ok(())
    }
}
