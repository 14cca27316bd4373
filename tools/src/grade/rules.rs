//! Watches which functions a student's code uses, for `forbid` and `require`.
//!
//! It watches the checks, and before them the student's definitions. What was used to make a variable
//! counts for each check that reads the variable.

use std::cell::RefCell;
use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use kamin_core::observe::{Binding, Event, Observer, View};
use kamin_core::{Datum, DatumKind, Env, Handle, Interpreter, Role, Span, Symbol, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Certainty;
use super::problem::{Problem, RECURSION};
use super::recursion::{Recursion, Uses};
use crate::diagnostic::Diagnostic;
use crate::input::Sources;

/// A function that a rule names.
struct Subject {
    name: String,
    is_forbidden: bool,
    /// What the name meant before the student's code ran. That may be the handout's function.
    given: Option<Handle>,
    /// The bodies of the student's exact copies of the handout's function.
    copies: Vec<Span>,
}

/// What has been done with one subject.
#[derive(Clone, Copy, Default)]
struct Use {
    /// Where the student's code first got hold of it.
    taken_at: Option<Span>,
    /// The student's code has called it.
    is_called: bool,
    /// Other code has called it, but not by its name: `map` may have been given it, say.
    is_called_as_value: bool,
    /// How often the checks have read it for anything but a call, and so may have handed it in.
    times_handed_in: u32,
}

/// What one check has used, or one definition.
#[derive(Clone, Default)]
pub(super) struct Usage {
    /// One for each subject.
    uses: Vec<Use>,
    recursion: Option<Recursion>,
    functions: Uses,
    /// The variables whose making has been counted in.
    counted: FxHashSet<Symbol>,
}

/// How a global variable of the student's was made.
struct Making {
    uses: Vec<Use>,
    recursion: Option<Recursion>,
}

struct Watch {
    subjects: Vec<Subject>,
    watches_recursion: bool,
    /// The student's sources, and the forms in them that are only copied from the handout.
    tested: Range<u32>,
    handout_forms: Arc<HashSet<String>>,
    copied: Vec<Span>,
    usage: Usage,
    made: FxHashMap<Symbol, Making>,
    /// The definitions that have left work for later, such as the rest of a stream.
    unfinished: Vec<(Span, Symbol)>,
    /// The student's top-level form that is running. There is none once the checks have begun.
    form: Option<Form>,
}

#[derive(Default)]
struct Form {
    span: Span,
    /// The `define` or `set` that makes it a definition, and any `lambda`. No rule is about those.
    keywords: Vec<Span>,
    is_copied: bool,
    has_delayed: bool,
    bound: Option<Binding>,
}

/// Clones share what they have seen.
#[derive(Clone)]
pub(super) struct Invigilator(Rc<RefCell<Watch>>);

impl Invigilator {
    /// Gives `None` if the problem has no rules. The student's sources will start at `first_source`.
    pub(super) fn new(
        problem: &Problem,
        interpreter: &mut Interpreter,
        first_source: u32,
        handout_forms: Arc<HashSet<String>>,
    ) -> Option<Self> {
        let forbidden = problem.forbidden.iter().map(|name| (name, true));
        let subjects: Vec<Subject> = forbidden
            .chain(problem.required.iter().map(|name| (name, false)))
            .map(|(name, is_forbidden)| {
                let given = interpreter.hold_global(name);
                Subject { name: name.clone(), is_forbidden, given, copies: Vec::new() }
            })
            .collect();
        let first_library = interpreter.environment().libraries().map(|(id, _)| id.0).min();
        let watch = Watch {
            watches_recursion: subjects.iter().any(|subject| subject.name == RECURSION),
            usage: Usage::new(subjects.len()),
            subjects,
            tested: first_source..first_library.unwrap_or(u32::MAX),
            handout_forms,
            copied: Vec::new(),
            made: FxHashMap::default(),
            unfinished: Vec::new(),
            form: Some(Form::default()),
        };
        (!watch.subjects.is_empty()).then(|| Self(Rc::new(RefCell::new(watch))))
    }

    /// An observer for one of the student's forms, if that can matter. Watching is slow.
    pub(super) fn for_form(&self, is_definition: bool) -> Option<Box<dyn Observer>> {
        let may_finish_one = !self.0.borrow().unfinished.is_empty();
        (is_definition || may_finish_one).then(|| Box::new(self.clone()) as _)
    }

    /// The student's code has run, from the sources `tested`.
    pub(super) fn begin_checks(&self, tested: Range<u32>) {
        let watch = &mut *self.0.borrow_mut();
        (watch.tested, watch.form, watch.usage) = (tested, None, Usage::new(watch.subjects.len()));
    }

    /// Gives what `check` uses, with what the setting up before it has used.
    pub(super) fn during<T>(&self, check: impl FnOnce() -> T) -> (T, Usage) {
        let setting_up = self.0.borrow().usage.clone();
        let result = check();
        let mut usage = std::mem::replace(&mut self.0.borrow_mut().usage, setting_up);
        usage.settle();
        (result, usage)
    }

    /// The failure of a check that has used something forbidden.
    pub(super) fn breach(&self, usage: &Usage, sources: &Sources) -> Option<Diagnostic> {
        let watch = self.0.borrow();
        let mut forbidden =
            watch.subjects.iter().zip(&usage.uses).filter(|(it, _)| it.is_forbidden);
        let (what, at) = forbidden.find_map(|(subject, used)| match &usage.recursion {
            Some(Recursion { name, at, certainty: Certainty::Established })
                if subject.name == RECURSION =>
            {
                let function =
                    name.as_ref().map_or("a function".to_owned(), |name| format!("`{name}`"));
                Some((format!("recursion, and {function} calls itself"), *at))
            }
            _ => Some((format!("`{}`", subject.name), used.taken_at?)),
        })?;
        let message = format!("this problem must be done without {what}");
        Some(Diagnostic::error(message).failing_check().at(at, sources))
    }

    /// The first thing that is required, and that none of a problem's checks has used.
    pub(super) fn lack(&self, usages: &[Usage]) -> Option<String> {
        let is_lacking = |&(index, subject): &(usize, &Subject)| {
            let is_met = |usage: &Usage| {
                let used = usage.uses[index];
                used.is_called
                    || (used.is_called_as_value && used.taken_at.is_some())
                    || (subject.name == RECURSION && usage.recursion.is_some())
            };
            !subject.is_forbidden && !usages.iter().any(is_met)
        };
        let watch = self.0.borrow();
        watch.subjects.iter().enumerate().find(is_lacking).map(|(_, subject)| subject.name.clone())
    }
}

impl Usage {
    /// Whether there may have been recursion in one of `usages`, though in none it is established.
    pub(super) fn leave_recursion_open(usages: &[Self]) -> bool {
        let found = usages.iter().filter_map(|usage| usage.recursion.as_ref());
        found.map(|found| found.certainty).max() == Some(Certainty::Possible)
    }

    fn new(subjects: usize) -> Self {
        Self { uses: vec![Use::default(); subjects], ..Self::default() }
    }

    /// Works out whether there has been recursion, and forgets what only served for that.
    fn settle(&mut self) {
        let functions = std::mem::take(&mut self.functions);
        Recursion::keep_best(&mut self.recursion, functions.find_recursion());
    }

    fn include(&mut self, making: &Making) {
        for (used, earlier) in self.uses.iter_mut().zip(&making.uses) {
            used.taken_at = used.taken_at.or(earlier.taken_at);
            used.is_called |= earlier.is_called;
            used.is_called_as_value |= earlier.is_called_as_value;
        }
        Recursion::keep_best(&mut self.recursion, making.recursion.clone());
    }
}

impl Subject {
    /// A function that is required may also be the student's own, under that name.
    fn is(&self, view: View<'_>, function: Value) -> bool {
        let body = view.body_of(function);
        self.given.as_ref().is_some_and(|given| view.held(given) == function)
            || view.original(&self.name) == Some(function)
            || body.is_some_and(|body| self.copies.contains(&body))
            || (!self.is_forbidden && body.is_some() && view.global(&self.name) == Some(function))
    }
}

/// Whether `at` is in one of the sources that are `tested`, and in no form that is `copied`.
fn is_own(tested: &Range<u32>, copied: &[Span], at: Span) -> bool {
    tested.contains(&at.source().0) && !copied.iter().any(|&form| form.contains(at))
}

impl Watch {
    fn is_students(&self, at: Span) -> bool {
        is_own(&self.tested, &self.copied, at)
            && !self.form.as_ref().is_some_and(|form| form.keywords.contains(&at))
    }

    fn begin_form(&mut self, view: View<'_>, form: &Datum) {
        let is_keyword = |call: &&Datum| {
            let builtin = call.as_form().and_then(|(name, _)| view.builtin(view.global(name)?));
            let role = builtin.and_then(|builtin| builtin.role());
            matches!(role, Some(Role::Defines | Role::Assigns | Role::Abstracts))
        };
        let calls = [form].into_iter().chain(form.as_list().and_then(<[_]>::last));
        let keywords = calls.take_while(is_keyword).filter_map(|call| call.as_list()?.first());
        let is_copied =
            !self.handout_forms.is_empty() && self.handout_forms.contains(&form.to_string());
        let (span, keywords) = (form.span(), keywords.map(Datum::span).collect());
        self.copied.extend(is_copied.then_some(span));
        self.form = Some(Form { span, keywords, is_copied, ..Form::default() });
        self.usage = Usage::new(self.subjects.len());
    }

    fn end_form(&mut self, view: View<'_>) {
        let Some(form) = self.form.as_ref().filter(|form| !form.keywords.is_empty()) else {
            return;
        };
        let Some(bound) = form.bound else { return };
        let name = view.name(bound.name);
        for subject in self.subjects.iter_mut().filter(|it| form.is_copied && it.name == name) {
            subject.copies.extend(view.global(name).and_then(|function| view.body_of(function)));
        }
        self.unfinished.extend(form.has_delayed.then_some((form.span, bound.name)));
        self.usage.settle();
        let Usage { uses, recursion, .. } = self.usage.clone();
        self.made.insert(bound.name, Making { uses, recursion });
    }

    fn note_read(&mut self, view: View<'_>, read: Binding) {
        let (is_global, is_students) = (read.frame == Env::GLOBAL, self.is_students(read.at));
        let making = self.made.get(&read.name).filter(|_| is_global);
        if let Some(making) = making.filter(|_| self.usage.counted.insert(read.name)) {
            self.usage.include(making);
        }
        if self.watches_recursion && is_students {
            self.usage.functions.note_read(view, read);
        }
        let Some(value) = read.value.filter(|_| is_global) else { return };
        for (subject, used) in self.subjects.iter().zip(&mut self.usage.uses) {
            if !view.is_function(value) {
                // A variable that is required, such as a stream, cannot be called. To read it is enough.
                used.is_called |= is_students && view.name(read.name) == subject.name;
            } else if subject.is(view, value) && is_students {
                used.taken_at.get_or_insert(read.at);
            } else if subject.is(view, value) {
                used.times_handed_in = used.times_handed_in.saturating_add(1);
            }
        }
    }

    /// `is_start` is true at the start of a call, and false once its arguments are ready.
    fn note_call(&mut self, view: View<'_>, operator: &Datum, function: Value, is_start: bool) {
        let (at, is_students) = (operator.span(), self.is_students(operator.span()));
        for (index, subject) in self.subjects.iter().enumerate() {
            let is_its_own_call = || view.body_of(function).is_some_and(|body| body.contains(at));
            if !subject.is(view, function) || is_its_own_call() {
                continue;
            }
            let used = &mut self.usage.uses[index];
            if is_students {
                used.is_called = true;
                used.taken_at = used.taken_at.or(Some(at).filter(|_| used.times_handed_in == 0));
                // Any later form may be the one that finishes making a lazy value.
                for (_, name) in self.unfinished.iter().filter(|&&(form, _)| form.contains(at)) {
                    if let Some(making) = self.made.get_mut(name) {
                        making.uses[index].is_called = true;
                    }
                }
            } else if operator.as_symbol() != Some(&subject.name) {
                used.is_called_as_value = true;
            } else if is_start {
                used.times_handed_in = used.times_handed_in.saturating_sub(1);
            }
        }
    }

    fn note_step(&mut self, view: View<'_>) {
        let (function, args) = match (view.application(), view.operator()) {
            (Some((function, args)), _) => (function, Some(args)),
            (_, Some(function)) => (function, None),
            _ => return,
        };
        if let (true, Some(args), Some(call)) = (self.watches_recursion, args, view.exp()) {
            let is_students = |at: Span| is_own(&self.tested, &self.copied, at);
            self.usage.functions.note_call(view, call, (function, args), is_students);
        }
        let Some(operator) = view.exp().and_then(|call| call.as_list()?.first()) else { return };
        // What a derived form is rewritten into is not the student's doing.
        if matches!(operator.kind(), DatumKind::Builtin(..)) {
            return;
        }
        self.note_call(view, operator, function, args.is_none());
    }
}

impl Observer for Invigilator {
    fn observe(&mut self, event: Event, view: View<'_>) -> kamin_core::Result<()> {
        let watch = &mut *self.0.borrow_mut();
        if watch.watches_recursion {
            watch.usage.functions.calls.observe(event, view);
        }
        match (event, &mut watch.form) {
            (Event::Read(read), _) => watch.note_read(view, read),
            (Event::Step, _) => watch.note_step(view),
            (Event::Start, Some(_)) => {
                view.exp().into_iter().for_each(|form| watch.begin_form(view, form))
            }
            (Event::Finish, Some(_)) => watch.end_form(view),
            (Event::Delay(_), Some(form)) => form.has_delayed = true,
            (Event::Define(bound) | Event::Assign(bound), Some(form))
                if bound.frame == Env::GLOBAL =>
            {
                form.bound = Some(bound);
            }
            _ => {}
        }
        Ok(())
    }
}
