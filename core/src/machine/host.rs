//! The machine's links to the Rust program that runs it.

use std::cell::Cell;
use std::io::{self, Write};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::schedule::Schedule;
use crate::observe::Observer;
use crate::{Error, Parser, Result, Value};

type Lines = Box<dyn FnMut() -> Option<String>>;

pub(crate) struct Host {
    /// The values that it holds, which the collector must keep.
    pub(crate) handles: Vec<Weak<Cell<Value>>>,
    /// What to show in place of the form's value, such as the name that it has defined.
    pub(crate) announcement: Option<String>,
    pub(crate) interrupt: Arc<AtomicBool>,
    /// Whether a built-in has changed something that this machine shares with its duplicates.
    pub(crate) has_changed_shared_state: Rc<Cell<bool>>,
    pub(crate) observer: Option<Box<dyn Observer>>,
    /// An error that the observer has raised. It stops the evaluation when the step is over.
    pub(crate) observer_error: Option<Error>,
    /// In a test, this says when to collect garbage.
    pub(crate) schedule: Option<Schedule>,
    pub(crate) input: Option<(Parser, Lines)>,
    pub(crate) output: Box<dyn Write>,
    pub(crate) has_unflushed_output: bool,
}

impl Host {
    pub(super) fn new(output: Box<dyn Write>) -> Self {
        Self {
            handles: Vec::new(),
            announcement: None,
            interrupt: Arc::default(),
            has_changed_shared_state: Rc::default(),
            observer: None,
            observer_error: None,
            schedule: None,
            input: None,
            output,
            has_unflushed_output: false,
        }
    }

    /// For a copy of the machine, which prints nowhere and is stopped when this one would be.
    pub(super) fn duplicate(&self) -> Self {
        Self {
            interrupt: self.interrupt.clone(),
            has_changed_shared_state: self.has_changed_shared_state.clone(),
            ..Self::new(Box::new(io::sink()))
        }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        if std::mem::take(&mut self.has_unflushed_output) {
            self.output.flush()?;
        }
        Ok(())
    }
}
