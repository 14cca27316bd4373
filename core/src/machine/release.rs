//! Safety for space: a thunk that is being forced must not hold all that it has passed.
//!
//! A thunk keeps its environment at first, so that after an error it can start afresh. If it runs
//! long and that environment leads to much, the collector *releases* it. Should it then be stopped,
//! it is *suspended*: it keeps the work that was left, and goes on from there, as GHC's thunks do.

use super::{Machine, Mode, Pending, Work};
use crate::heap::{AddressSet, Half, ThunkState};
use crate::{Env, Error, Result, Value};

/// An environment that leads to fewer words than this is no burden.
pub(super) const MUCH_WORDS: usize = 4096;

/// What suspended work does first.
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
    /// Among the outermost `depth` frames, releases the first thunk that is a burden, and the rest.
    pub(super) fn release_thunks(&mut self, depth: usize, much: usize) {
        let frames = self.stack.iter(&self.heap).skip(self.stack.depth().saturating_sub(depth));
        let updates = frames.filter(|frame| frame.is_update(&self.heap));
        let mut thunks: Vec<(Value, Value)> =
            updates.map(|frame| (frame.held, frame.env.0)).collect();
        let mut seen = AddressSet::default();
        while thunks
            .pop_if(|&mut (thunk, followers)| !self.is_burden(thunk, followers, much, &mut seen))
            .is_some()
        {}
        for (thunk, followers) in thunks {
            let mut rest = followers;
            while let Some((follower, later)) = self.heap.pair(rest) {
                // After a jump into its frame, a thunk can be its own follower.
                if follower != thunk && self.heap.is_in_state(follower, ThunkState::Forcing) {
                    self.heap.set_thunk(follower, ThunkState::Indirection, thunk);
                }
                rest = later;
            }
            if followers.is_pair() {
                self.heap.set_half(followers, Half::Tail, Value::NIL);
            }
            if !self.heap.is_in_state(thunk, ThunkState::Indirection) {
                self.heap.set_thunk(thunk, ThunkState::Released, Value::NIL);
            }
            self.has_released = true;
        }
    }

    fn is_burden(
        &self,
        thunk: Value,
        followers: Value,
        much: usize,
        seen: &mut AddressSet,
    ) -> bool {
        let thunks = [thunk].into_iter().chain(self.heap.items(followers)).take(much);
        let mut unvisited: Vec<Value> =
            thunks.filter_map(|thunk| self.heap.thunk(thunk)).map(|thunk| thunk.content).collect();
        let mut words = unvisited.len();
        while let Some(value) = unvisited.pop().filter(|_| words < much) {
            // Another thunk that is being forced is judged by itself.
            if value.is_pointer()
                && !self.heap.is_in_state(value, ThunkState::Forcing)
                && seen.insert(value)
            {
                let parts = self.heap.object_words(value);
                words += parts.len()
                    + self
                        .heap
                        .any_object(value)
                        .map_or(0, |object| object.bytes() / size_of::<Value>());
                unvisited.extend(parts.iter().take(much));
            }
        }
        words >= much
    }

    /// Pops the stack down to `depth`. Each thunk that was being forced there can be forced again.
    pub(super) fn abandon_thunks_above(&mut self, depth: usize, is_memory_full: bool) {
        let has_room = !is_memory_full
            && self.stack.bytes() + self.stack.captured_bytes() <= self.memory_limit() / 8;
        let suspends = self.has_released && has_room;
        let (mut restart, count) = match self.mode {
            Mode::Eval | Mode::Operate => (Restart::Eval, 0),
            Mode::Return => (Restart::Return, 0),
            Mode::Force => (Restart::Force, 0),
            Mode::Apply(count) => (Restart::Apply, count),
        };
        // The work is a chain of saved frames, outermost first. Its last link has the registers.
        let (mut work, mut values) = (Value::NIL, Vec::new());
        if suspends {
            self.stack.pop_values(count, &mut values);
            self.stack.drop_unclaimed_values();
            let Self { exp, env, val, .. } = *self;
            work = Pending { work: Work::Operator, site: exp, awaiting: exp, env, held: val }
                .save_in(&mut self.heap, &values, Value::NIL);
        }
        while self.stack.depth() > depth
            && let Some(frame) = self.stack.pop(&self.heap)
        {
            if frame.is_update(&self.heap) {
                let suspended = suspends.then(|| self.heap.cons(Value::from(restart as i32), work));
                self.stop_forcing(frame, suspended);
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
        let thunks: Vec<Value> = frames
            .filter(|frame| frame.is_update(&self.heap))
            .flat_map(|frame| frame.thunks(&self.heap))
            .collect();
        for thunk in thunks {
            match self.heap.thunk(thunk).map(|thunk| thunk.state) {
                Some(ThunkState::Delayed) => self.heap.set_thunk_state(thunk, ThunkState::Forcing),
                Some(ThunkState::Suspended | ThunkState::Lost) => {
                    self.heap.set_thunk(thunk, ThunkState::Released, Value::NIL);
                }
                _ => {}
            }
        }
    }

    fn stop_forcing(&mut self, frame: Pending, suspended: Option<Value>) {
        for thunk in frame.thunks(&self.heap).collect::<Vec<_>>() {
            match (self.heap.thunk(thunk).map(|thunk| thunk.state), suspended) {
                (Some(ThunkState::Forcing), _) => {
                    self.heap.set_thunk_state(thunk, ThunkState::Delayed)
                }
                (Some(ThunkState::Released), Some(work)) => {
                    self.heap.set_thunk(thunk, ThunkState::Suspended, work)
                }
                (Some(ThunkState::Released), None) => {
                    self.heap.set_thunk_state(thunk, ThunkState::Lost)
                }
                _ => {}
            }
        }
    }

    /// Forces a thunk that was released and then stopped.
    #[cold]
    pub(super) fn resume_suspended(&mut self, thunk: Value) -> Result<()> {
        let suspended = self.heap.thunk(thunk).filter(|thunk| thunk.state == ThunkState::Suspended);
        let Some((expr, (restart, mut link))) =
            suspended.and_then(|thunk| Some((thunk.expr, self.heap.pair(thunk.content)?)))
        else {
            return Err(Error::message("this delayed expression cannot be forced again: it ran long, and was stopped with too much work left to keep")
                .with_help("evaluate its definition again"));
        };
        self.heap.set_thunk(thunk, ThunkState::Released, Value::NIL);
        self.has_released = true;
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
