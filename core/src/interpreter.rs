//! The interpreter as an embedding program sees it.

use std::cell::Cell;
use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::library::{Margin, equal_within};
use crate::machine::{Machine, Progress};
use crate::observe::{Observer, View};
use crate::shortcut::Shortcuts;
use crate::{
    BuiltinId, Datum, Dialect, Env, Environment, Error, ErrorKind, Parsed, Parser, Result,
    Settings, SourceId, Span, Stats, Step, TailCall, Value, abbreviate,
};

/// A value that the embedding program holds. The collector keeps it alive and up to date.
#[derive(Clone, Debug)]
pub struct Handle {
    pub(crate) value: Rc<Cell<Value>>,
    owner: Rc<()>,
    pub(crate) span: Span,
    announcement: Option<String>,
}

impl Handle {
    /// If the form was a definition, what to show in place of its value.
    pub fn announcement(&self) -> Option<&str> {
        self.announcement.as_deref()
    }
}

/// One dialect, with its own definitions and heap. Any number can run side by side.
pub struct Interpreter {
    pub(crate) machine: Machine,
    shortcuts: Shortcuts,
    identity: Rc<()>,
    /// The built-in that compares values for the embedding program, and the margin that it allows.
    structural_equal: BuiltinId,
    pub(crate) margin: Margin,
}

impl Interpreter {
    /// A fresh interpreter. What its programs print goes to `output`.
    pub fn new(dialect: Dialect, settings: Settings, output: impl Write + 'static) -> Self {
        let mut top = Environment::new(dialect, settings.strict);
        let margin = Margin::default();
        let structural_equal = top.register_unnamed(equal_within(margin.clone()));
        let machine = Machine::new(top, settings, Box::new(output));
        let (shortcuts, identity) = Default::default();
        let mut interpreter = Self { machine, shortcuts, identity, structural_equal, margin };
        for library in interpreter.machine.program.top.libraries.clone() {
            if library.is_predefined && dialect.loads_libraries {
                // A dialect's own tests will show if its library is broken.
                let _ = interpreter.load_library(library.name);
            }
        }
        interpreter.machine.program.top.added_bytes = 0;
        interpreter
    }

    /// A parser with the dialect's reader, for the text that the caller knows as `source`.
    pub fn parser(&self, source: SourceId) -> Parser {
        self.environment().language().parser(source).within(self.settings().max_memory_mib)
    }

    /// Evaluates one top-level form. An error abandons the form, and keeps every definition.
    pub fn eval(&mut self, form: &Datum) -> Result<Handle> {
        self.start(form);
        self.finish()
    }

    /// Makes ready to evaluate a top-level form, and takes no step yet. Until the form has ended,
    /// anything else that evaluates or forces abandons it, as an error would.
    pub fn start(&mut self, form: &Datum) {
        let machine = &mut self.machine;
        machine.come_to_rest(false);
        machine.forget_tallies();
        machine.program.root = machine.program.code.add_new(form.clone(), None);
        machine.go_eval(machine.program.root, Env::GLOBAL);
        (machine.accounts, machine.host.announcement) = (machine.accounts.for_next_form(), None);
        machine.progress = Progress::Ready;
    }

    /// Takes up to `steps` more steps of the form that was [started](Self::start).
    /// Gives `None` if it has not ended: [`view`](Self::view) then shows where it is.
    ///
    /// A built-in is not paused within, so one that counts as many steps may go past the number.
    pub fn advance(&mut self, steps: u64) -> Result<Option<Handle>> {
        self.go_on(Some(self.machine.accounts.stats.steps.saturating_add(steps)))
    }

    /// Runs the form that was [started](Self::start) to its end.
    pub fn finish(&mut self) -> Result<Handle> {
        self.go_on(None)?.ok_or_else(|| ErrorKind::StepLimit(u64::MAX).into())
    }

    fn go_on(&mut self, pause_at: Option<u64>) -> Result<Option<Handle>> {
        if self.machine.progress == Progress::AtRest {
            return Err(Error::message("no form has been started"));
        }
        let span = self.machine.program.code.span(self.machine.program.root);
        let Self { machine, shortcuts, .. } = self;
        let may_skip = shortcuts.prepare(machine, pause_at);
        let skip =
            |machine: &mut Machine| if may_skip { shortcuts.advance(machine) } else { Ok(()) };
        let value = machine.run(skip, pause_at)?;
        Ok(value.map(|value| self.handle(value, span)))
    }

    /// Evaluates the forms of `text` up to the first error, and gives the value of the last.
    pub fn eval_text(&mut self, text: &str) -> Result<Handle> {
        self.eval_source(SourceId::default(), text)
    }

    fn eval_source(&mut self, source: SourceId, text: &str) -> Result<Handle> {
        let mut last = None;
        for (parsed, _) in self.parser(source).read_all(text) {
            match parsed {
                Parsed::Form(form) => last = Some(self.eval(&form)?),
                Parsed::Error(error) => return Err(error),
                Parsed::Stray(_) => {}
            }
        }
        last.ok_or_else(|| Error::message("expected a form, found none"))
    }

    pub(crate) fn handle(&mut self, value: Value, span: Span) -> Handle {
        let rules = self.machine.program.top.rules;
        if rules.hides_unspecified && value == rules.unspecified {
            self.machine.host.announcement.get_or_insert_default();
        }
        Handle { announcement: self.machine.host.announcement.take(), ..self.root(value, span) }
    }

    pub(crate) fn root(&mut self, value: Value, span: Span) -> Handle {
        let (value, handles) = (Rc::new(Cell::new(value)), &mut self.machine.host.handles);
        if handles.len() == handles.capacity() {
            handles.retain(|handle| handle.strong_count() > 0);
            handles.reserve(handles.len());
        }
        handles.push(Rc::downgrade(&value));
        Handle { value, owner: self.identity.clone(), span, announcement: None }
    }

    /// The value of a handle now, for a [`View`]. It is an error if another interpreter made it.
    pub fn value(&self, handle: &Handle) -> Result<Value> {
        let is_ours = Rc::ptr_eq(&handle.owner, &self.identity);
        is_ours
            .then(|| handle.value.get())
            .ok_or_else(|| Error::message("this value belongs to another interpreter"))
    }

    /// Makes ready to apply a built-in within the budget of the last form, with errors placed at `span`.
    pub(crate) fn start_applying(
        &mut self,
        builtin: BuiltinId,
        args: Vec<Value>,
        span: Span,
    ) -> Result<()> {
        let machine = &mut self.machine;
        machine.come_to_rest(false);
        let name = Datum::symbol(machine.program.top.builtin(builtin).name(), span);
        (machine.exp, machine.tail_args) = (machine.program.code.add_new(name, None), args);
        let call = TailCall { function: builtin.into(), is_passed: true };
        machine.follow(Step::Call(call), builtin)?;
        machine.progress = Progress::Ready;
        Ok(())
    }

    /// Forces as many cells of a lazy value as [`Settings::force`] says.
    pub fn force(&mut self, handle: &Handle) -> Result<()> {
        let value = self.value(handle)?;
        if self.machine.policy.settings.force > 0 && value.is_pointer() {
            self.start_forcing(handle, self.machine.policy.settings.force)?;
            self.finish()?;
        }
        Ok(())
    }

    /// Writes a value on a line of the output, after a [`force`](Self::force).
    pub fn print(&mut self, handle: &Handle) -> Result<()> {
        self.force(handle)?;
        self.machine.print(self.value(handle)?).map_err(|error| error.at(handle.span))
    }

    /// A value in at most `chars` characters, and `…` if there are more. Nothing is forced.
    pub fn show(&self, handle: &Handle, chars: usize) -> String {
        self.value(handle)
            .map_or_else(|error| format!("<{error}>"), |value| self.machine.show(value, chars))
    }

    pub(crate) fn duplicate(&self, settings: Settings) -> Self {
        let (machine, margin) = (self.machine.duplicate(settings), self.margin.clone());
        Self { machine, margin, shortcuts: Shortcuts::default(), identity: Rc::default(), ..*self }
    }

    /// The integer, if the value is one that fits in 64 bits.
    pub fn integer(&self, handle: &Handle) -> Option<i64> {
        self.machine.heap.integer(self.value(handle).ok()?)
    }

    /// Whether the dialect counts the value as true.
    pub fn is_true(&self, handle: &Handle) -> bool {
        self.value(handle).is_ok_and(|value| self.machine.is_true(value))
    }

    /// Whether two values have the same structure. Lazy lists are forced up to the first difference.
    pub fn equal(&mut self, left: &Handle, right: &Handle) -> Result<bool> {
        let args = vec![self.value(left)?, self.value(right)?];
        self.start_applying(self.structural_equal, args, left.span)?;
        let answer = self.finish()?;
        Ok(answer.value.get() == self.machine.truth(true))
    }

    /// The names that are bound at the top level.
    pub fn environment(&self) -> &Environment {
        &self.machine.program.top
    }

    /// A look at the heap and the global frame, and at the registers of a form that is paused.
    pub fn view(&self) -> View<'_> {
        View::new(&self.machine)
    }

    /// The work done for the last form, whether or not it failed.
    pub fn stats(&self) -> Stats {
        self.machine.accounts.stats
    }

    /// The settings in force.
    pub fn settings(&self) -> Settings {
        self.machine.policy.settings
    }

    /// Changes the settings for later forms, in functions already defined too.
    pub fn configure(&mut self, settings: Settings) {
        self.machine.configure(Settings { strict: self.settings().strict, ..settings });
    }

    /// Loads one of the dialect's [libraries](Environment::libraries), unwatched and uncounted. A name
    /// that the program has bound keeps its value.
    pub fn load_library(&mut self, name: &str) -> Result<()> {
        let library = self.environment().libraries().find(|(_, library)| library.name == name);
        let (source, &library) = library
            .ok_or_else(|| Error::message(format!("this language has no {}", abbreviate(name))))?;
        if !library.is_sealed || self.machine.program.top.add_namespace(source, true) {
            let (settings, stats, host) = (self.settings(), self.stats(), &mut self.machine.host);
            let watchers = (host.observer.take(), std::mem::take(&mut host.interrupt));
            self.machine.policy.settings =
                Settings { pass: settings.pass, scope: settings.scope, ..Settings::default() };
            let loaded = self.eval_source(source, library.text);
            (self.machine.policy.settings, self.machine.accounts.stats) = (settings, stats);
            (self.machine.host.observer, self.machine.host.interrupt) = watchers;
            loaded?;
        }
        for name in library.exports.split_whitespace() {
            self.machine.program.top.export(name, source);
        }
        Ok(())
    }

    /// Shares a flag that stops any evaluation or printing while it is raised. The caller lowers it.
    pub fn set_interrupt(&mut self, flag: Arc<AtomicBool>) {
        self.machine.host.interrupt = flag;
    }

    /// Gives programs something to [`read`](crate::Call::read): lines, until it gives `None`.
    pub fn set_input(&mut self, lines: impl FnMut() -> Option<String> + 'static) {
        self.machine.host.input = Some((self.parser(SourceId::default()), Box::new(lines)));
    }

    /// Sets or removes the observer.
    pub fn set_observer(&mut self, observer: Option<Box<dyn Observer>>) {
        self.machine.host.observer = observer;
    }
}
