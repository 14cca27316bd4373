//! Picks out the steps that a student would name, and says each in a plain sentence.
//!
//! A link to the playground knows a step by its number. So the words may change, but which steps are
//! picked must not. A library's function is one step, unless the insides of libraries are shown.

mod thunks;

use std::cell::RefCell;

use kamin_core::observe::{Binding, Event, Next, Shape, ThunkNumber, View};
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Datum, DatumKind, Env, Role, Scope, Span, Template, Value};

pub(super) use self::thunks::Fate;
use super::calls::{Calls, Kind};
use super::phrases::{MOST_NAMED, Words, callee, capitalised, code, is_made_up, named, variable};
use crate::diagram::picture::Mark;
use crate::input::Sources;

/// How far down the stack to look for an expression of the program's own.
const FRAMES_SEARCHED: usize = 16;

/// A step worth stopping after.
#[derive(Default)]
pub(super) struct Note {
    /// The code that it concerns.
    pub(super) focus: Span,
    /// The number of the step when it began. A built-in that does much work counts as more.
    pub(super) step: u64,
    /// This and `marks` are empty if the narrator is quiet.
    pub(super) sentences: Vec<String>,
    /// What they speak of.
    pub(super) marks: Vec<Mark>,
    /// The value that the step was handing on.
    pub(super) value: Option<Value>,
    /// How many collections there had been. After another, `marks` and `value` mean nothing.
    pub(super) collections: u64,
    /// The call that it has made.
    pub(super) call: Option<Span>,
    pub(super) thunks: Vec<(ThunkNumber, Fate)>,
}

/// What a step has set out to do, where only its result says what to make of it.
enum Intent {
    Enclose,
    Bind,
    /// A special form, which may make a pair of thunks.
    Operate,
    /// A built-in, and its call with values for operands.
    Apply(Value, String),
    /// A call that a derived form has made up, as one part of its work.
    Prepare,
    /// A special form, and what it has been given.
    Decide(Span, String),
    /// Some of a library function's work, which is done once a value comes back to this depth of the stack.
    Library(Span, usize),
}

#[derive(Default)]
pub(super) struct Narrator {
    /// The program's text. Without it the narrator is quiet: it finds the same steps, and makes no sentences.
    sources: Option<Sources>,
    note: Option<Note>,
    intent: Option<Intent>,
    /// Whether the step has been accounted for, so that its intent need not be.
    is_told: bool,
    /// The expression that the step started from.
    site: Span,
    /// The start of the note for this step, should there be one.
    blank: Note,
    /// Whether the step is part of a library's work, and if so the program's call that it is for.
    is_in_library: bool,
    library_call: Option<Span>,
    /// The program's own expression that the step is nearest to.
    nearest_shown: Option<Span>,
    /// The thunks that its sentences name, and those that its intent would.
    named: RefCell<Vec<Value>>,
    named_by_intent: Vec<Value>,
}

fn template(datum: &Datum) -> Option<&Template> {
    if let DatumKind::Lambda(template) = datum.kind() { Some(template) } else { None }
}

impl Narrator {
    /// A narrator that makes sentences. It can join in at any stop.
    pub(super) fn aloud(sources: Sources) -> Self {
        Self { sources: Some(sources), ..Self::default() }
    }

    fn is_quiet(&self) -> bool {
        self.sources.is_none()
    }

    /// The text at `span` as the student wrote it, whatever it has been rewritten to.
    fn written(&self, span: Span) -> String {
        self.sources.as_ref().map(|sources| code(sources.quote(span))).unwrap_or_default()
    }

    /// The first word of that text, such as `if`.
    fn keyword(&self, span: Span) -> String {
        self.sources.as_ref().map(|sources| code(sources.keyword(span))).unwrap_or_default()
    }

    fn say(&mut self, focus: Span, sentence: impl FnOnce(&Self) -> String) -> &mut Note {
        let has_room = self.note.as_ref().is_none_or(|note| note.sentences.len() < MOST_NAMED);
        let sentence = (has_room && !self.is_quiet()).then(|| sentence(self));
        let note = self.note.get_or_insert_default();
        note.focus = focus;
        note.sentences.extend(sentence);
        note
    }

    fn tell(&mut self, focus: Span, sentence: impl FnOnce(&Self) -> String) -> &mut Note {
        self.is_told = true;
        self.say(focus, sentence)
    }

    fn mark(&mut self, mark: Mark) {
        if !self.is_quiet() {
            self.blank.marks.push(mark);
        }
    }

    fn words<'a>(&'a self, view: View<'a>) -> Words<'a> {
        Words { view, named: &self.named }
    }

    /// Whether an event in a library's step may have to do with the program's own code.
    fn concerns_program(event: Event, view: View<'_>) -> bool {
        match event {
            Event::Step | Event::Jump | Event::Call => true,
            Event::Delay(thunk)
            | Event::Force(thunk)
            | Event::Forced(thunk)
            | Event::Reuse(thunk) => !view.has_hidden_code(thunk),
            _ => false,
        }
    }

    /// `calls` must have heard of the event already.
    pub(super) fn hear(&mut self, event: Event, view: View<'_>, calls: &Calls) {
        match event {
            _ if self.is_in_library && !Self::concerns_program(event, view) => {}
            Event::Call if view.is_in_library() => {}
            Event::Step => self.begin_step(view, calls),
            Event::Read(binding) => self.read(view, binding),
            Event::Assign(Binding { name, frame, value: Some(value), at, .. }) => {
                self.mark(Mark::Variable(frame, name));
                let variable = || variable(view, view.name(name), frame);
                self.tell(at, |this| {
                    format!("{} is set to {}.", variable(), this.words(view).describe(value))
                });
            }
            Event::AssignElement(reference, value) | Event::ReadElement(reference, value) => {
                self.mark(Mark::Thunk(reference));
                let verb = if matches!(event, Event::ReadElement(..)) { "is" } else { "is set to" };
                self.tell(self.site, |this| {
                    let [element, value] =
                        [reference, value].map(|it| this.words(view).describe(it));
                    format!("{} {verb} {value}.", capitalised(&element))
                });
            }
            Event::Define(Binding { name, frame, value: Some(value), at, .. }) => {
                self.mark(Mark::Variable(frame, name));
                let variable = || capitalised(&named(view.name(name)));
                self.tell(at, |this| match this.note.is_some() {
                    true => format!("{} is defined as that.", variable()),
                    false => {
                        format!("{} is defined as {}.", variable(), this.words(view).meaning(value))
                    }
                });
            }
            Event::Call => {
                self.mark(Mark::Call);
                self.tell(self.site, |this| this.call(view, calls)).call = Some(self.site);
            }
            Event::Jump => {
                self.tell(self.site, |_| {
                    "A continuation is called, so the work that it saved takes the place of what was waiting."
                        .to_owned()
                });
            }
            Event::Delay(thunk)
            | Event::Force(thunk)
            | Event::Forced(thunk)
            | Event::Reuse(thunk) => self.thunk(event, view, thunk),
            _ => {}
        }
    }

    fn call(&self, view: View<'_>, calls: &Calls) -> String {
        let Some(call) = calls.innermost(self.blank.step).map(|id| calls.get(id)) else {
            return String::new();
        };
        let function = callee(calls, call.kind);
        let called = match self.library_call {
            Some(site) => format!("During {}, {function} is called", self.written(site)),
            None => format!("{} is called", capitalised(&function)),
        };
        match (self.words(view).parameters().as_str(), call.replaced) {
            ("", 0) => format!("{called}."),
            (parameters, 0) => format!("{called}. In its new frame, {parameters}."),
            ("", _) => format!("{called}, in place of a call that had nothing left to do."),
            (parameters, _) => {
                format!(
                    "{called}, in place of a call that had nothing left to do. Now {parameters}."
                )
            }
        }
    }

    fn read(&mut self, view: View<'_>, Binding { name, frame, value, at, .. }: Binding) {
        let Some(value) = value else { return };
        // Nobody would name the looking up of `+` or `nil`.
        let is_local_operand = frame != Env::GLOBAL && at == self.site;
        let is_thunk = matches!(view.shape(value), Shape::Thunk { .. });
        if is_thunk || is_local_operand || !view.is_self_describing(value) {
            self.mark(Mark::Variable(frame, name));
            // A thunk has its own sentence.
            if !is_thunk {
                let variable = || variable(view, view.name(name), frame);
                let is_own_name = view.function_name(value) == Some(view.name(name));
                self.tell(at, |this| {
                    let words = this.words(view);
                    let what =
                        if is_own_name { words.meaning(value) } else { words.describe(value) };
                    format!("{} is {what}.", variable())
                });
            }
        }
    }

    fn begin_step(&mut self, view: View<'_>, calls: &Calls) {
        let Some(exp) = view.exp() else { return };
        (self.site, self.is_told) = (exp.span(), false);
        let (step, value, collections) = (view.steps(), view.val(), view.collections());
        self.blank = Note { step, value, collections, ..Note::default() };
        self.is_in_library = view.is_in_library();
        let library_call = self.is_in_library.then(|| calls.library_call(view)).flatten();
        self.library_call = library_call.map(|(site, _)| site);
        let waiting = view.pending().take(FRAMES_SEARCHED).map(|frame| frame.site.span());
        let mut places = self.library_call.into_iter().chain([self.site]).chain(waiting);
        self.nearest_shown = places.find(|&place| !view.is_hidden(place));
        self.named.take();
        self.intent = match library_call {
            Some((site, depth)) => Some(Intent::Library(site, depth)),
            None if self.is_in_library => None,
            None => self.intent_at(view, exp),
        };
        self.named_by_intent = self.named.take();
        if let Some(ended) = value.and_then(|_| calls.ended_in(step)).map(|id| calls.get(id))
            && let (Kind::Function(_), Some(waiting), Some(value)) =
                (ended.kind, view.pending().next(), value)
        {
            self.say(waiting.awaiting.span(), |this| {
                format!(
                    "{} returns {}.",
                    capitalised(&callee(calls, ended.kind)),
                    this.words(view).answer(value)
                )
            });
        }
    }

    fn intent_at(&self, view: View<'_>, exp: &Datum) -> Option<Intent> {
        match (view.next(), view.application()) {
            (Next::Evaluate, _) if template(exp).is_some_and(|it| !it.is_block()) => {
                Some(Intent::Enclose)
            }
            (Next::Bind, Some((_, [_, ..]))) => Some(Intent::Bind),
            (Next::Apply, Some((function, arguments))) if function.is_builtin() => {
                self.application(view, exp, function, arguments)
            }
            (Next::Decide(_), _) => self.decision(view),
            (Next::Operate(_), _) => Some(Intent::Operate),
            _ => None,
        }
    }

    fn application(
        &self,
        view: View<'_>,
        site: &Datum,
        function: Value,
        arguments: &[Value],
    ) -> Option<Intent> {
        if is_made_up(site) {
            // Of the calls that one form is rewritten to, only the last gives the form's own value.
            let is_inner = view.pending().next().is_some_and(|it| it.site.span() == site.span());
            return Some(if is_inner {
                Intent::Prepare
            } else {
                Intent::Apply(function, self.made_up_call(view, site))
            });
        }
        if self.is_quiet() {
            return Some(Intent::Apply(function, String::new()));
        }
        let operands = arguments.iter().take(MOST_NAMED).map(|&it| self.words(view).operand(it));
        let more = (arguments.len() > MOST_NAMED).then(|| TermKind::Cut.into());
        let call = Term::call(view.builtin(function)?.name(), operands.chain(more));
        Some(Intent::Apply(function, format!("`{}`", view.language().write(&call, usize::MAX))))
    }

    /// The form that `site` was rewritten from. But a definition's own value is not what such a call gives.
    fn made_up_call(&self, view: View<'_>, site: &Datum) -> String {
        let Some(sources) = &self.sources else { return String::new() };
        let keyword = sources.keyword(site.span());
        let builtin = view.original(keyword).and_then(|it| view.builtin(it));
        match builtin.and_then(|builtin| builtin.role()) {
            Some(Role::Defines) => format!("Code that {} has written", code(keyword)),
            _ => self.written(site.span()),
        }
    }

    fn decision(&self, view: View<'_>) -> Option<Intent> {
        let (frame, value) = (view.pending().next()?, view.val()?);
        let (site, keyword) = (frame.site.span(), self.keyword(frame.site.span()));
        let start = match (self.is_quiet(), view.awaits_test()) {
            (true, _) => String::new(),
            (_, true) => format!("The test is {}, so {keyword}", view.is_true(value)),
            (_, false) => format!("{keyword} gets {}, and", self.words(view).describe(value)),
        };
        Some(Intent::Decide(site, start))
    }

    /// Call it between steps. Gives what the last one is worth stopping for, if anything.
    pub(super) fn conclude(&mut self, view: View<'_>) -> Option<Note> {
        let is_untold = |intent: &Intent| !self.is_told || matches!(intent, Intent::Library(..));
        let intent = self.intent.take().filter(is_untold);
        if intent.is_some() {
            self.named.get_mut().append(&mut self.named_by_intent);
        }
        match (intent, view.val()) {
            (Some(Intent::Library(site, depth)), Some(value)) if view.depth() <= depth => {
                self.mark(Mark::Value(value));
                self.say(site, |this| {
                    format!("{} gives {}.", this.written(site), this.words(view).answer(value))
                });
            }
            (Some(Intent::Enclose), Some(closure)) => {
                self.mark(Mark::Value(closure));
                let remembers = view.env() != Env::GLOBAL && view.scope() == Scope::Static;
                let more =
                    if remembers { ", which remembers the frame that it was made in" } else { "" };
                self.say(self.site, |this| {
                    format!("{} makes a function{more}.", this.written(this.site))
                });
            }
            (Some(Intent::Operate), Some(pair))
                if pair.is_pair()
                    && let Some(note) = &self.note =>
            {
                self.say(note.focus, |_| {
                    "The two make a list: its first item, and its rest.".to_owned()
                });
            }
            (Some(Intent::Bind), _) => {
                let frame = view.frame(view.env());
                self.mark(Mark::Call);
                self.say(self.site, |this| {
                    format!(
                        "{} makes a frame, where {}.",
                        this.keyword(view.origin(frame.id)),
                        this.words(view).parameters()
                    )
                });
            }
            (Some(Intent::Apply(function, call)), Some(value)) => {
                self.mark(Mark::Value(value));
                self.say(self.site, |this| {
                    format!("{call} {}.", this.words(view).outcome(function, value))
                });
            }
            (Some(Intent::Prepare), Some(value)) => {
                self.mark(Mark::Value(value));
                let part = |this: &Self| {
                    format!(
                        "Part way through, {} has {}.",
                        this.keyword(this.site),
                        this.words(view).answer(value)
                    )
                };
                self.say(self.site, part);
            }
            (Some(Intent::Decide(site, start)), Some(value)) => {
                self.mark(Mark::Value(value));
                self.say(site, |this| format!("{start} gives {}.", this.words(view).answer(value)));
            }
            (Some(Intent::Decide(site, start)), None) if view.application().is_none() => {
                let is_block = |next: &Datum| template(next).is_some_and(Template::is_block);
                if let Some(next) = view.exp().filter(|next| !is_block(next)) {
                    self.say(next.span(), |this| match next.span() == site {
                        true => format!("{start} goes on."),
                        false => format!("{start} goes on to {}.", this.written(next.span())),
                    });
                }
            }
            _ => {}
        }
        let Note { focus, sentences, call, thunks, .. } = self.note.take()?;
        self.blank.marks.extend(self.named.take().into_iter().map(Mark::Thunk));
        let focus = self.nearest_shown.filter(|_| view.is_hidden(focus)).unwrap_or(focus);
        Some(Note { focus, sentences, call, thunks, ..std::mem::take(&mut self.blank) })
    }
}
