//! The explicit-control machine, after section 5.4 of SICP.
//!
//! It has registers and a stack of its own, and never recurses on Rust's. This file has those, and the main
//! loop. Read `step` next, which asks the `policy` how each operand is passed and where each variable is.
//! `passing`, `thunks` and `scope` carry out its answers. `references`, `copying` and `applying` do so for the
//! rarer strategies. The other files analyse the program, report errors, and keep a run within its limits.

mod accounts;
mod analysis;
mod applying;
mod continuation;
mod copying;
mod errors;
mod events;
mod host;
mod memory;
mod output;
mod passing;
mod policy;
mod program;
mod reclaim;
mod references;
mod release;
mod schedule;
mod scope;
mod stack;
mod step;
mod tail_thunks;
mod thunks;

use std::io::Write;

use self::accounts::Accounts;
use self::host::Host;
use self::policy::Policy;
use self::schedule::Schedule;
use crate::observe::Event;
use crate::{Env, Environment, ErrorKind, Expr, Heap, Result, Settings, Value};
pub(crate) use applying::{Passing, pass_values};
pub(crate) use passing::Receiver;
pub(crate) use program::Program;
pub(crate) use references::Place;
pub(crate) use scope::Location;
pub(crate) use stack::{Height, Pending, Stack, Work};

/// What the next step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Evaluate `exp` in `env`.
    Eval,
    /// Start the call `exp`, whose operator has the value `val`.
    Operate,
    /// Apply the function `val` to this many values from the stack.
    Apply(usize),
    /// Hand `val` to the work on top of the stack.
    Return,
    /// Force the thunk `val`. This is rare: `release.rs` uses it to take up work that an error stopped.
    Force,
}

impl Mode {
    /// How many of the values on top of the stack are arguments that belong to no frame.
    pub(crate) fn argument_count(self) -> usize {
        if let Self::Apply(count) = self { count } else { 0 }
    }
}

/// How far the current evaluation has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// Nothing is being evaluated.
    AtRest,
    /// The registers are set for its first step.
    Ready,
    UnderWay,
}

pub(crate) struct Machine {
    // The registers.
    pub(crate) mode: Mode,
    /// The expression that is being evaluated.
    pub(crate) exp: Expr,
    /// Where its variables are.
    pub(crate) env: Env,
    /// The last value that was computed.
    pub(crate) val: Value,
    /// The work that waits for values. Its top frame is SICP's `continue` register.
    pub(crate) stack: Stack,
    /// The arguments of the function that is being applied. The vector is reused from call to call.
    pub(crate) args: Vec<Value>,
    /// The arguments that go with a [`Step::Call`](crate::Step::Call).
    pub(crate) tail_args: Vec<Value>,
    pub(crate) progress: Progress,

    // The parts.
    pub(crate) heap: Heap,
    pub(crate) program: Program,
    pub(crate) policy: Policy,
    pub(crate) accounts: Accounts,
    pub(crate) host: Host,
}

impl Machine {
    pub(crate) fn new(top: Environment, settings: Settings, output: Box<dyn Write>) -> Self {
        let policy = Policy::new(&top);
        Self::of(Heap::new(), Program::new(top), policy, Host::new(output), settings)
    }

    /// A machine at rest with a copy of all that this one has defined, which prints nowhere.
    pub(crate) fn duplicate(&self, settings: Settings) -> Self {
        let (heap, host) = (self.heap.duplicate(), self.host.duplicate());
        let copy = Self::of(heap, self.program.clone(), self.policy.clone(), host, settings);
        Self { exp: self.exp, accounts: self.accounts.for_next_form(), ..copy }
    }

    fn of(heap: Heap, program: Program, policy: Policy, host: Host, settings: Settings) -> Self {
        let mut machine = Self {
            mode: Mode::Return,
            exp: Expr(0),
            env: Env::GLOBAL,
            val: Value::NIL,
            stack: Stack::new(),
            args: Vec::new(),
            tail_args: Vec::new(),
            progress: Progress::AtRest,
            heap,
            program,
            policy,
            accounts: Accounts::default(),
            host,
        };
        machine.configure(settings);
        machine
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        self.policy.configure(settings, &mut self.program);
        self.host.schedule = Schedule::of(&settings);
        if self.host.schedule.is_some() {
            self.heap.collect_within(0);
        }
    }

    /// Runs until the form has its value, or until it has taken `pause_at` steps, which gives `None`.
    ///
    /// `skip` is how the optimiser comes in. Before each step it may move the machine on to any later
    /// state that the steps would have reached.
    pub(crate) fn run(
        &mut self,
        skip: impl FnMut(&mut Self) -> Result<()>,
        pause_at: Option<u64>,
    ) -> Result<Option<Value>> {
        let error = match self.run_steps(skip, pause_at.unwrap_or(u64::MAX)) {
            Ok(None) => return Ok(None),
            Ok(value) => {
                self.come_to_rest(false);
                return Ok(value);
            }
            Err(error) => self.trace_back(error),
        };
        self.notify(Event::Fail);
        self.come_to_rest(matches!(error.kind(), ErrorKind::MemoryLimit(_)));
        if error.is_cutoff() {
            // A runaway form leaves much garbage. If too much is live, the next form will be told.
            let _ = self.collect(true);
        }
        Err(error)
    }

    /// Drops whatever work is pending.
    pub(crate) fn come_to_rest(&mut self, is_memory_full: bool) {
        self.abandon_thunks_above(0, is_memory_full);
        self.accounts.has_released = false;
        self.host.observer_error = None;
        self.stack = Stack::new();
        (self.progress, self.mode) = (Progress::AtRest, Mode::Return);
        (self.env, self.val) = (Env::GLOBAL, Value::NIL);
    }

    fn run_steps(
        &mut self,
        mut skip: impl FnMut(&mut Self) -> Result<()>,
        pause_at: u64,
    ) -> Result<Option<Value>> {
        if self.progress != Progress::UnderWay {
            self.progress = Progress::UnderWay;
            self.check_room_for_names()?;
            self.notify_between_steps(Event::Start)?;
        }
        loop {
            skip(self)?;
            // A collection waits until after a pause, so that the values which an observer was shown
            // during the last step have not moved.
            if self.is_collection_due()
                && (self.accounts.stats.steps < pause_at || self.has_result())
            {
                self.collect(false)?;
            }
            self.check_depth(self.stack.depth())?;
            if self.has_result() {
                return self.notify_between_steps(Event::Finish).map(|()| Some(self.val));
            }
            if self.accounts.stats.steps >= pause_at {
                return Ok(None);
            }
            self.spend(1)?;
            self.notify_between_steps(Event::Step)?;
            self.step()?;
        }
    }

    /// A value that no work is waiting for is the value of the form.
    #[inline]
    fn has_result(&self) -> bool {
        self.mode == Mode::Return && self.stack.depth() == 0
    }

    #[inline]
    pub(crate) fn is_true(&self, value: Value) -> bool {
        match self.program.top.custom_truth {
            None => value != self.program.top.no,
            Some(test) => test(&self.heap, value),
        }
    }

    #[inline]
    pub(crate) fn truth(&self, holds: bool) -> Value {
        if holds { self.program.top.yes } else { self.program.top.no }
    }
}
