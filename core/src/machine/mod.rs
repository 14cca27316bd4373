//! The explicit-control machine, after section 5.4 of SICP.
//!
//! It has registers and a stack of its own, and never recurses on Rust's. This file has its state
//! and its main loop. Read `step` next, and then `passing`, `thunks` and `scope`: those four are the
//! meaning of the languages. The other files keep a run within its limits.

mod analysis;
mod applying;
mod continuation;
mod copying;
mod errors;
mod imposed;
mod limits;
mod memory;
mod passing;
mod reclaim;
mod references;
mod release;
mod schedule;
mod scope;
mod stack;
mod step;
mod tail_thunks;
mod thunks;

use std::cell::Cell;
use std::io::Write;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use self::schedule::Schedule;
use crate::expr::Code;
use crate::observe::{Event, Observer};
use crate::{
    BuiltinId, Env, Environment, Error, ErrorKind, Expr, Heap, Parser, Pass, Result, Scope,
    Settings, Stats, Value,
};
pub(crate) use applying::{Passing, pass_values};
pub(crate) use passing::Receiver;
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

type Lines = Box<dyn FnMut() -> Option<String>>;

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

    // The program.
    pub(crate) heap: Heap,
    pub(crate) code: Code,
    /// The top level: the built-ins and the global variables.
    pub(crate) top: Environment,
    /// The top-level form that is being evaluated.
    pub(crate) root: Expr,
    pub(crate) progress: Progress,
    pub(crate) settings: Settings,
    imposed: imposed::Imposed,
    /// The arguments of the function that is being applied. The vector is reused from call to call.
    pub(crate) args: Vec<Value>,
    /// The arguments that go with a [`Step::Call`](crate::Step::Call).
    pub(crate) tail_args: Vec<Value>,

    // What has happened so far.
    pub(crate) stats: Stats,
    account: memory::Account,
    /// Whether a variable may hold a thunk.
    pub(crate) has_thunks_in_frames: bool,
    /// Whether a pair or a vector may hold one.
    pub(crate) has_thunks_in_data: bool,
    /// Whether any strategy has been in use but the usual ones: eager or by need, with static scope.
    /// Until then the optimiser can run.
    pub(crate) has_rare_strategies: bool,
    /// Whether anything may be passed by value or by value-result. Until then no call has anything to copy.
    has_copying: bool,
    /// Whether a function may assign to its caller's variables, through a parameter or by dynamic scope.
    has_distant_assignments: bool,
    /// Whether a thunk on the stack may have let go of its environment: see `release`.
    has_released: bool,
    /// How many times the program has printed.
    pub(crate) prints: u32,
    /// How often the current form has forced a promise from within itself, and read at the end of its input.
    pub(crate) reentries: u32,
    pub(crate) reads_at_end: u32,
    /// A program's clock counts steps. Once it has been read, this is its reading when the form began.
    pub(crate) clock: Option<u64>,
    /// Whether a built-in has changed something that this machine shares with its duplicates.
    pub(crate) has_changed_shared_state: Rc<Cell<bool>>,

    // The links to the Rust program that runs the machine.
    /// The values that it holds, which the collector must keep.
    pub(crate) handles: Vec<Weak<Cell<Value>>>,
    /// The built-in that forces a lazy list for it.
    pub(crate) force_cells: BuiltinId,
    /// What to show in place of the form's value, such as the name that it has defined.
    pub(crate) announcement: Option<String>,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) observer: Option<Box<dyn Observer>>,
    /// An error that the observer has raised. It stops the evaluation when the step is over.
    pub(crate) observer_error: Option<Error>,
    /// In a test, this says when to collect garbage.
    pub(crate) schedule: Option<Schedule>,
    pub(crate) input: Option<(Parser, Lines)>,
    pub(crate) output: Box<dyn Write>,
    pub(crate) has_unflushed_output: bool,
}

impl Machine {
    pub(crate) fn new(
        top: Environment,
        force_cells: BuiltinId,
        settings: Settings,
        output: Box<dyn Write>,
    ) -> Self {
        let mut machine = Self {
            has_thunks_in_data: top.has_lazy_pairs(),
            progress: Progress::AtRest,
            mode: Mode::Return,
            exp: Expr(0),
            env: Env::GLOBAL,
            val: Value::NIL,
            stack: Stack::new(),
            heap: Heap::new(),
            code: Code::default(),
            top,
            root: Expr(0),
            force_cells,
            announcement: None,
            handles: Vec::new(),
            args: Vec::new(),
            tail_args: Vec::new(),
            account: memory::Account::default(),
            schedule: None,
            settings,
            imposed: imposed::Imposed::default(),
            stats: Stats::default(),
            has_thunks_in_frames: false,
            has_distant_assignments: false,
            has_released: false,
            has_rare_strategies: false,
            has_copying: false,
            interrupt: Arc::default(),
            observer: None,
            observer_error: None,
            clock: None,
            has_changed_shared_state: Rc::default(),
            input: None,
            output,
            has_unflushed_output: false,
            prints: 0,
            reentries: 0,
            reads_at_end: 0,
        };
        machine.configure(settings);
        machine
    }

    /// A machine at rest with a copy of all that this one has defined, which prints nowhere.
    pub(crate) fn duplicate(&self, settings: Settings) -> Self {
        Self {
            heap: self.heap.duplicate(),
            code: self.code.clone(),
            interrupt: self.interrupt.clone(),
            clock: self.clock.map(|clock| clock.wrapping_add(self.stats.steps)),
            has_changed_shared_state: self.has_changed_shared_state.clone(),
            account: self.account,
            root: self.root,
            exp: self.exp,
            has_thunks_in_frames: self.has_thunks_in_frames,
            has_thunks_in_data: self.has_thunks_in_data,
            has_rare_strategies: self.has_rare_strategies,
            has_copying: self.has_copying,
            has_distant_assignments: self.has_distant_assignments,
            imposed: self.imposed.clone(),
            ..Self::new(self.top.clone(), self.force_cells, settings, Box::new(std::io::sink()))
        }
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        if (settings.pass, settings.scope) != (self.settings.pass, self.settings.scope) {
            // A form may be rewritten otherwise under the new strategy.
            self.code.rewrites.clear();
            self.top.epoch += 1;
        }
        self.expect_passing(settings.pass);
        self.expect_scope(settings.scope);
        self.has_thunks_in_data |= settings.is_wholly_lazy;
        self.settings = settings;
        self.schedule = Schedule::of(&settings);
        if self.schedule.is_some() {
            self.heap.collect_within(0);
        }
    }

    /// Notes that `pass` is in use. Code that was compiled for simpler arguments is then out of date.
    pub(crate) fn expect_passing(&mut self, pass: Pass) {
        if pass != Pass::Eager && !self.has_thunks_in_frames {
            self.has_thunks_in_frames = true;
            self.top.epoch += 1;
        }
        let is_usual = pass == Pass::Eager || (pass == Pass::Need && !self.top.rules.forces_late);
        self.has_rare_strategies |= !is_usual;
        self.expect_declared(pass);
    }

    /// Notes that a parameter names `pass`. The optimiser leaves only that parameter and its calls alone.
    pub(crate) fn expect_declared(&mut self, pass: Pass) {
        self.has_copying |= matches!(pass, Pass::Value | Pass::ValueResult);
        self.has_distant_assignments |= !matches!(pass, Pass::Eager | Pass::Value | Pass::Need);
    }

    fn expect_scope(&mut self, scope: Scope) {
        self.has_rare_strategies |= scope == Scope::Dynamic;
        self.has_distant_assignments |= scope == Scope::Dynamic;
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
        self.has_released = false;
        self.observer_error = None;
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
            if self.is_collection_due() && (self.stats.steps < pause_at || self.has_result()) {
                self.collect(false)?;
            }
            self.check_depth(self.stack.depth())?;
            if self.has_result() {
                return self.notify_between_steps(Event::Finish).map(|()| Some(self.val));
            }
            if self.stats.steps >= pause_at {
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
        match self.top.custom_truth {
            None => value != self.top.no,
            Some(test) => test(&self.heap, value),
        }
    }

    #[inline]
    pub(crate) fn truth(&self, holds: bool) -> Value {
        if holds { self.top.yes } else { self.top.no }
    }
}
