//! The explicit-control machine, after section 5.4 of SICP.
//!
//! It has registers and a stack of its own, and never recurses on Rust's. This file has its state
//! and its main loop; `step` says what each step does.

mod continuation;
mod copying;
mod errors;
mod limits;
mod memory;
mod passing;
mod release;
mod schedule;
mod scope;
mod stack;
mod step;
mod tail_thunks;
mod thunks;

use std::cell::Cell;
use std::io::Write;
use std::rc::Weak;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use self::schedule::Schedule;
use crate::expr::Code;
use crate::observe::{Event, Observer};
use crate::{
    BuiltinId, Env, Environment, Error, ErrorKind, Expr, Heap, Parser, Pass, Result, Scope,
    Settings, Stats, Value,
};
pub(crate) use memory::FREE_CODE_BYTES;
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
    /// Force the thunk `val`, for which suspended work was waiting.
    Force,
}

/// How far the current evaluation has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// There is none.
    AtRest,
    /// The registers are set for its first step.
    Ready,
    UnderWay,
}

type Lines = Box<dyn FnMut() -> Option<String>>;

pub(crate) struct Machine {
    pub(crate) progress: Progress,
    pub(crate) mode: Mode,
    pub(crate) exp: Expr,
    pub(crate) env: Env,
    pub(crate) val: Value,
    /// Its top frame is SICP's `continue` register.
    pub(crate) stack: Stack,

    pub(crate) heap: Heap,
    pub(crate) code: Code,
    pub(crate) top: Environment,
    /// The top-level form: the one place where a command may stand.
    pub(crate) root: Expr,
    /// The built-in that forces a value for the embedding program.
    pub(crate) force_cells: BuiltinId,
    pub(crate) announcement: Option<String>,
    /// The values that the embedding program holds.
    pub(crate) handles: Vec<Weak<Cell<Value>>>,
    /// Spare room for a built-in's arguments.
    pub(crate) args: Vec<Value>,
    /// The arguments that go with a [`Step::Call`](crate::Step::Call).
    pub(crate) tail_args: Vec<Value>,

    account: memory::Account,
    /// In a test, this says when to collect.
    pub(crate) schedule: Option<Schedule>,
    pub(crate) settings: Settings,
    pub(crate) stats: Stats,
    pub(crate) has_thunks_in_frames: bool,
    /// Some thunk on the stack may have let go of its environment.
    has_released: bool,
    /// A thunk or continuation may then hold an environment that is not a plain frame.
    pub(crate) has_used_dynamic_scope: bool,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) observer: Option<Box<dyn Observer>>,
    /// An error of the observer, which stops the evaluation when the step is over.
    pub(crate) objection: Option<Error>,
    /// Once a program has asked the time, what to add to this form's steps to tell it.
    pub(crate) clock: Option<u64>,
    pub(crate) input: Option<(Parser, Lines)>,
    pub(crate) output: Box<dyn Write>,
    pub(crate) has_unflushed_output: bool,
    /// How often it has been written to.
    pub(crate) prints: u32,
}

impl Machine {
    pub(crate) fn new(
        top: Environment,
        force_cells: BuiltinId,
        settings: Settings,
        output: Box<dyn Write>,
    ) -> Self {
        let mut machine = Self {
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
            stats: Stats::default(),
            has_thunks_in_frames: false,
            has_released: false,
            has_used_dynamic_scope: false,
            interrupt: Arc::default(),
            observer: None,
            objection: None,
            clock: None,
            input: None,
            output,
            has_unflushed_output: false,
            prints: 0,
        };
        machine.configure(settings);
        machine
    }

    /// A machine at rest with a copy of all that this one has defined, which prints nowhere.
    pub(crate) fn duplicate(&self, settings: Settings) -> Self {
        let Self { root, exp, has_thunks_in_frames, has_used_dynamic_scope, .. } = *self;
        Self {
            heap: self.heap.duplicate(),
            code: self.code.clone(),
            interrupt: self.interrupt.clone(),
            root,
            exp,
            has_thunks_in_frames,
            has_used_dynamic_scope,
            ..Self::new(self.top.clone(), self.force_cells, settings, Box::new(std::io::sink()))
        }
    }

    pub(crate) fn configure(&mut self, settings: Settings) {
        if (settings.pass, settings.scope) != (self.settings.pass, self.settings.scope) {
            self.code.rewrites.clear();
            self.top.epoch += 1;
        }
        if settings.pass != Pass::Eager {
            self.expect_thunks_in_frames();
        }
        self.has_used_dynamic_scope |= settings.scope == Scope::Dynamic;
        self.settings = settings;
        self.schedule = Schedule::of(&settings);
        if self.schedule.is_some() {
            self.heap.allow(0);
        }
    }

    pub(crate) fn expect_thunks_in_frames(&mut self) {
        self.top.epoch += u64::from(!self.has_thunks_in_frames);
        self.has_thunks_in_frames = true;
    }

    /// Runs from the current registers until the stack is empty, which leaves the machine at rest,
    /// or until the form has taken `pause_at` steps, which gives `None`. Before each step, `skip` may
    /// move the machine on to any later state that it would have come to.
    pub(crate) fn run(
        &mut self,
        skip: impl FnMut(&mut Self) -> Result<()>,
        pause_at: Option<u64>,
    ) -> Result<Option<Value>> {
        let result = self.run_steps(skip, pause_at).map_err(|error| {
            let error = self.trace_back(error);
            self.tally_failure();
            self.notify(Event::Fail);
            error
        });
        match &result {
            Ok(None) => {}
            Err(error) => self.come_to_rest(matches!(error.kind(), ErrorKind::MemoryLimit(_))),
            Ok(Some(_)) => self.come_to_rest(false),
        }
        if result.as_ref().is_err_and(Error::is_cutoff) {
            // A runaway form leaves much garbage. If what is live is too much, the next form hears.
            let _ = self.collect(true);
        }
        result
    }

    /// Drops whatever work is pending.
    pub(crate) fn come_to_rest(&mut self, is_memory_full: bool) {
        self.abandon_thunks_above(0, is_memory_full);
        self.has_released = false;
        self.objection = None;
        self.stack = Stack::new();
        (self.progress, self.mode) = (Progress::AtRest, Mode::Return);
        (self.env, self.val) = (Env::GLOBAL, Value::NIL);
    }

    fn run_steps(
        &mut self,
        mut skip: impl FnMut(&mut Self) -> Result<()>,
        pause_at: Option<u64>,
    ) -> Result<Option<Value>> {
        let pause_at = pause_at.unwrap_or(u64::MAX);
        if std::mem::replace(&mut self.progress, Progress::UnderWay) != Progress::UnderWay {
            self.admit_form()?;
            self.consult(Event::Start)?;
        }
        loop {
            skip(self)?;
            if self.is_collection_due() {
                self.collect(false)?;
            }
            self.check_depth(self.stack.depth())?;
            if self.mode == Mode::Return && self.stack.depth() == 0 {
                return self.consult(Event::Finish).map(|()| Some(self.val));
            }
            if self.stats.steps >= pause_at {
                return Ok(None);
            }
            self.spend(1)?;
            self.consult(Event::Step)?;
            self.step()?;
        }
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
