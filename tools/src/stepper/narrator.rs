//! Picks out the steps that a student would name, and says each in a plain sentence.

use kamin_core::observe::{Binding, Event, Next, Shape, ThunkNumber, View};
use kamin_core::{Datum, DatumKind, Env, Span, Template, Value, abbreviate, shorten};

use crate::text::listed;

const CODE_CHARS: usize = 40;
const MOST_NAMED: usize = 6;

/// What happens to a thunk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Made,
    Forced,
    Reused,
}

/// A step worth stopping after.
#[derive(Default)]
pub(super) struct Note {
    /// The code that it concerns.
    pub(super) focus: Span,
    /// Empty if the narrator is quiet.
    pub(super) sentences: Vec<String>,
    /// The call that it has made.
    pub(super) call: Option<Span>,
    pub(super) thunks: Vec<(ThunkNumber, Fate)>,
}

/// What a step has set out to do, where only its result says what to make of it.
enum Intent {
    Enclose(Datum),
    Bind(Span),
    Apply(Span, String),
    Decide(Span, String),
}

#[derive(Default)]
pub(super) struct Narrator {
    /// A quiet one finds the same steps, and makes no sentences.
    is_quiet: bool,
    note: Option<Note>,
    intent: Option<Intent>,
    /// Whether the step has been accounted for, so that its intent need not be.
    is_told: bool,
    /// The expression that the step started from.
    site: Span,
    /// The depth of the stack at each call or force that has not given its value.
    open: Vec<usize>,
}

fn code(datum: &Datum) -> String {
    format!("`{}`", shorten(datum, CODE_CHARS))
}

fn template(datum: &Datum) -> Option<&Template> {
    if let DatumKind::Lambda(template) = datum.kind() { Some(template) } else { None }
}

fn thunk_name(view: View<'_>, thunk: Value) -> String {
    view.thunk_number(thunk).map_or("a thunk".to_owned(), |number| format!("thunk #{}", number.0))
}

fn describe(view: View<'_>, value: Value) -> String {
    match view.shape(value) {
        Shape::Thunk { value: None, .. } if view.thunk_number(value).is_some() => {
            thunk_name(view, value)
        }
        Shape::Thunk { value: None, expr, .. } => format!("the caller's {}", code(expr)),
        Shape::Closure { params, .. } => {
            format!("a function of `({})`", shorten(params.join(" "), CODE_CHARS))
        }
        _ => format!("`{}`", view.show(value, CODE_CHARS)),
    }
}

fn bindings(view: View<'_>) -> String {
    let frame = view.frame(view.env());
    let parameters = frame.bindings.iter().take(frame.arity.min(MOST_NAMED));
    let binding = |&(name, value): &_| format!("{} is {}", quoted(name), describe(view, value));
    listed(&parameters.map(binding).collect::<Vec<_>>())
}

fn quoted(name: &str) -> String {
    format!("`{}`", abbreviate(name))
}

fn function_of(view: View<'_>, frame: Env) -> String {
    quoted(view.frame(frame).function.unwrap_or_default())
}

/// Where a variable lives, if that is not the current frame.
fn home(view: View<'_>, frame: Env) -> String {
    match view.env() {
        Env::GLOBAL => String::new(),
        _ if frame == Env::GLOBAL => " in the global frame".to_owned(),
        current if view.frame(current).id == frame => String::new(),
        _ => format!(" in the frame of {}", function_of(view, frame)),
    }
}

impl Narrator {
    pub(super) fn quiet() -> Self {
        Self { is_quiet: true, ..Self::default() }
    }

    /// A narrator that joins in at a stop. That is enough to tell of the steps up to the next.
    pub(super) fn within(innermost_call: Option<u32>) -> Self {
        Self {
            open: innermost_call.into_iter().map(|depth| depth as usize).collect(),
            ..Self::default()
        }
    }

    /// The depth of the stack at the innermost call or force that is under way.
    pub(super) fn innermost_call(&self) -> Option<u32> {
        self.open.last().map(|&depth| depth as u32)
    }

    /// How many calls and forces are under way.
    pub(super) fn level(&self) -> usize {
        self.open.len()
    }

    fn say(&mut self, focus: Span, sentence: impl FnOnce() -> String) -> &mut Note {
        let note = self.note.get_or_insert_default();
        note.focus = focus;
        note.sentences.extend((!self.is_quiet && note.sentences.len() < MOST_NAMED).then(sentence));
        note
    }

    fn tell(&mut self, focus: Span, sentence: impl FnOnce() -> String) -> &mut Note {
        self.is_told = true;
        self.say(focus, sentence)
    }

    /// A tail call takes the place of what was open at its depth.
    fn enter(&mut self, depth: usize) {
        while self.open.pop_if(|open| *open >= depth).is_some() {}
        self.open.push(depth);
    }

    pub(super) fn hear(&mut self, event: Event, view: View<'_>) {
        match event {
            Event::Step => self.begin_step(view),
            Event::Read(binding) => self.read(view, binding),
            Event::Assign(Binding { name, frame, value: Some(value), at, .. }) => {
                let variable = || quoted(view.name(name)) + &home(view, frame);
                self.tell(at, || format!("{} is set to {}.", variable(), describe(view, value)));
            }
            Event::AssignElement(reference, value) | Event::ReadElement(reference, value) => {
                let verb = if matches!(event, Event::ReadElement(..)) { "is" } else { "is set to" };
                let element = || describe(view, reference).replacen("the", "The", 1);
                self.tell(self.site, || format!("{} {verb} {}.", element(), describe(view, value)));
            }
            Event::Define(Binding { name, value: Some(value), at, .. }) => {
                let variable = || quoted(view.name(name));
                self.tell(at, || {
                    format!("{} is defined as {}.", variable(), describe(view, value))
                });
            }
            Event::Call => {
                self.enter(view.depth());
                let sentence = || match (function_of(view, view.env()), bindings(view).as_str()) {
                    (name, "") => format!("{name} is called."),
                    (name, bindings) => {
                        format!("{name} is called, in a new frame where {bindings}.")
                    }
                };
                self.tell(self.site, sentence).call = Some(self.site);
            }
            Event::Jump => {
                self.open.retain(|&open| open <= view.depth());
                self.tell(self.site, || {
                    "A continuation is called, so its pending work replaces ours.".to_owned()
                });
            }
            Event::Delay(thunk)
            | Event::Force(thunk)
            | Event::Forced(thunk)
            | Event::Reuse(thunk) => self.thunk(event, view, thunk),
            _ => {}
        }
    }

    fn read(&mut self, view: View<'_>, Binding { name, frame, value, at, .. }: Binding) {
        // Nobody would name the looking up of `+` or `nil`, and a thunk has its own sentence.
        let is_local_operand = frame != Env::GLOBAL && at == self.site;
        let is_plain = |&value: &Value| {
            !matches!(view.shape(value), Shape::Thunk { .. })
                && (is_local_operand || !view.is_self_describing(value))
        };
        if let Some(value) = value.filter(is_plain) {
            let variable = || quoted(view.name(name)) + &home(view, frame);
            self.tell(at, || format!("{} is {}.", variable(), describe(view, value)));
        }
    }

    fn thunk(&mut self, event: Event, view: View<'_>, thunk: Value) {
        let Shape::Thunk { expr, value: kept, .. } = view.shape(thunk) else { return };
        let name = || thunk_name(view, thunk);
        let demand = |site: Option<&Datum>| match site {
            Some(site) if site.as_symbol().is_some() => format!("{} is needed", code(site)),
            site => format!("{} needs a part of its operand", site.map(code).unwrap_or_default()),
        };
        let result = || view.val().map(|value| describe(view, value)).unwrap_or_default();
        let sentence = || match event {
            Event::Delay(_) => format!("{} is put off, as {}.", code(expr), name()),
            Event::Force(_) => {
                let demand = demand(view.pending().next().map(|frame| frame.site));
                format!("{demand}, so {}, {}, is forced.", name(), code(expr))
            }
            Event::Reuse(_) => format!(
                "{}, and {} has its value already: {}.",
                demand(view.exp()),
                name(),
                result()
            ),
            _ if kept.is_some() => {
                format!("The value of {} is {}, which it keeps.", name(), result())
            }
            _ => format!("The value of {} is {}, this time. Nothing is kept.", name(), result()),
        };
        let (focus, fate) = match event {
            Event::Delay(_) => (expr.span(), Some(Fate::Made)),
            Event::Force(_) => (expr.span(), Some(Fate::Forced)),
            Event::Reuse(_) => (self.site, Some(Fate::Reused)),
            _ => (expr.span(), None),
        };
        if fate == Some(Fate::Forced) {
            self.enter(view.depth());
        }
        // A step that makes a thunk may be doing something else too, which is still to be told.
        self.is_told |= fate != Some(Fate::Made);
        self.say(focus, sentence).thunks.extend(view.thunk_number(thunk).zip(fate));
    }

    fn begin_step(&mut self, view: View<'_>) {
        let Some(exp) = view.exp() else { return };
        (self.site, self.is_told) = (exp.span(), false);
        let is_quiet = self.is_quiet;
        let words = |words: &dyn Fn() -> String| if is_quiet { String::new() } else { words() };
        let next = view.next();
        let is_leaving =
            view.val().is_some() && self.open.last().is_some_and(|&open| open >= view.depth());
        let waiting = (is_leaving || matches!(next, Next::Decide(_)))
            .then(|| view.pending().next())
            .flatten();
        if is_leaving {
            self.open.retain(|&open| open < view.depth());
            if let Some((frame, value)) =
                waiting.as_ref().filter(|frame| frame.thunk.is_none()).zip(view.val())
            {
                self.say(frame.awaiting.span(), || {
                    format!("{} returns {}.", code(frame.awaiting), describe(view, value))
                });
            }
        }
        self.intent = match (next, view.application()) {
            (Next::Evaluate, _) if template(exp).is_some_and(|it| !it.is_block()) => {
                Some(Intent::Enclose(exp.clone()))
            }
            (Next::Bind, Some((_, [_, ..]))) => Some(Intent::Bind(self.site)),
            (Next::Apply, Some((function, arguments)))
                if let Some(builtin) = view.builtin(function) =>
            {
                let shown = |&value| format!(" {}", view.show(value, CODE_CHARS / 2));
                let arguments = || arguments.iter().take(MOST_NAMED).map(shown).collect::<String>();
                Some(Intent::Apply(
                    self.site,
                    words(&|| format!("`({}{})`", builtin.name(), arguments())),
                ))
            }
            (Next::Decide(function), _)
                if let (Some(frame), Some(builtin), Some(value)) =
                    (waiting, view.builtin(function), view.val()) =>
            {
                let got = words(&|| format!("`{}` gets {}", builtin.name(), describe(view, value)));
                Some(Intent::Decide(frame.site.span(), got))
            }
            _ => None,
        };
    }

    /// Call it between steps. Gives what the last one is worth stopping for, if anything.
    pub(super) fn conclude(&mut self, view: View<'_>) -> Option<Note> {
        let result = || view.val().map(|value| describe(view, value)).unwrap_or_default();
        match self.intent.take().filter(|_| !self.is_told) {
            Some(Intent::Enclose(text)) => {
                self.say(text.span(), || {
                    format!("{} becomes a closure, which remembers the current frame.", code(&text))
                });
            }
            Some(Intent::Bind(site)) => {
                self.say(site, || format!("A new frame is made, where {}.", bindings(view)));
            }
            Some(Intent::Apply(site, call)) if view.val().is_some() => {
                self.say(site, || format!("{call} gives {}.", result()));
            }
            Some(Intent::Decide(site, got)) if view.val().is_some() => {
                self.say(site, || format!("{got}, and gives {}.", result()));
            }
            Some(Intent::Decide(_, got)) if view.application().is_none() => {
                if let Some(next) =
                    view.exp().filter(|next| !template(next).is_some_and(Template::is_block))
                {
                    self.say(next.span(), || format!("{got}, and so goes on to {}.", code(next)));
                }
            }
            _ => {}
        }
        self.note.take()
    }
}
