//! What `tools/page/steps.js` shows of a column that has been brought to a stop.

use std::cell::RefCell;

use kamin_core::observe::{Pending, View};
use kamin_core::{Env, Value, shorten};

use super::Detail;
use super::calls::{CallId, Calls, Kind};
use super::phrases::{Words, code};
use super::player::{CALLS_SHOWN, Player};
use super::scout::Survey;
use super::substitution::TermLine;
use super::timeline::{Spot, Timeline};
use super::waiting::{self, PENDING_LISTED, PENDING_READ};
use crate::diagnostic::Diagnostic;
use crate::diagram::picture::{self, Call, Mark, Subject, Title};
use crate::diagram::{graph, notation};
use crate::edge::{TextRange, for_page};
use crate::help::defined_name;

const MOST_IN_HAND: usize = 6;
const MAX_BOXES: usize = 48;
const VALUE_CHARS: usize = 90;

for_page!(
    pub(super) struct ColumnScene {
        state: ColumnState,
        sentence: String,
        focus: Option<TextRange>,
        form: TextRange,
        pending: Vec<String>,
        /// There are none if substitution cannot show the program.
        terms: Option<Vec<TermLine>>,
        output: String,
        machine: Vec<String>,
        /// Pieces of SVG whose text has been escaped, as are those of the graph.
        diagram: Vec<String>,
        graph: Option<Vec<String>>,
    }

    enum ColumnState {
        Running,
        Waiting,
        Done,
        Failed,
    }
);

impl Player {
    pub(super) fn scene(
        &mut self,
        timeline: &Timeline,
        column: usize,
        spot: Spot,
        detail: Detail,
    ) -> ColumnScene {
        let survey = timeline.survey(column, spot.row);
        // Checks run last, so what one does cannot spoil the rows before it.
        let is_substitutable = (0..timeline.rows_begun())
            .filter(|&row| row <= spot.row || !timeline.rows[row].is_check)
            .all(|row| !timeline.survey(column, row).has_obstacle);
        let terms =
            (detail.figures && is_substitutable && self.can_substitute()).then(|| self.terms());

        let subject = self.subject(&survey, spot);
        let (view, sources) =
            (self.column.session.interpreter.view(), &self.column.session.sources);
        let picture = detail.figures.then(|| picture::draw(view, &subject));
        let graph = detail
            .graph
            .then(|| graph::draw(view, &whole_of(view, &subject, detail), &mut self.places));

        let state = match self.outcome.as_ref().map(|outcome| outcome.result.is_ok()) {
            Some(true) => ColumnState::Done,
            Some(false) => ColumnState::Failed,
            None if spot.is_waiting => ColumnState::Waiting,
            None => ColumnState::Running,
        };
        let (focus, form) =
            (spot.stop.focus, self.column.span(timeline.rows[spot.row].bytes.clone()));
        let failure = self.outcome.as_ref().and_then(|outcome| outcome.result.as_ref().err()?.span);
        let focus = failure.unwrap_or(focus);
        ColumnScene {
            state,
            sentence: self.sentence(spot),
            focus: (focus.source() == form.source()).then(|| sources.utf16_range(focus)),
            form: sources.utf16_range(form),
            pending: waiting::list(view, sources),
            terms,
            output: self.output(),
            machine: if detail.figures {
                self.account.borrow().machine.clone()
            } else {
                Vec::new()
            },
            diagram: picture.unwrap_or_default(),
            graph,
        }
    }

    fn result(&self) -> Option<Value> {
        self.column.session.interpreter.value(self.outcome.as_ref()?.handle.as_ref()?).ok()
    }

    /// The name that the form has defined, once it has ended.
    fn defined(&self, spot: Spot) -> Option<&str> {
        self.outcome.as_ref().filter(|outcome| outcome.is_definition && outcome.result.is_ok())?;
        let sources = &self.column.session.sources;
        defined_name(&sources.language, sources.text(spot.stop.focus))
    }

    fn sentence(&self, spot: Spot) -> String {
        let (session, told) =
            (&self.column.session, self.account.borrow().note.sentences.join(" "));
        let Some(outcome) = &self.outcome else {
            return match spot.index {
                0 if self.column.check.is_some() => {
                    format!(
                        "Next, the check evaluates `{}`.",
                        session.sources.quote(spot.stop.focus)
                    )
                }
                0 => format!("Next, `{}` is evaluated.", session.sources.quote(spot.stop.focus)),
                _ => told,
            };
        };
        let is_announced = outcome.handle.as_ref().is_some_and(|it| it.announcement().is_some());
        let has_named =
            self.account.borrow().note.marks.iter().any(|it| matches!(it, Mark::Variable(..)));
        let verdict = self.column.verdict.as_ref();
        let (told, ending) = match (&outcome.result, self.result()) {
            (Err(Diagnostic { mismatch: Some([expected, found]), .. }), _) if verdict.is_some() => {
                (
                    &*told,
                    format!(
                        "The check fails. Expected: {}. Found: {}.",
                        code(expected),
                        code(found)
                    ),
                )
            }
            (Err(error), _) if verdict.is_some() => {
                ("", format!("It stops with an error: {}. The check fails.", error.cause()))
            }
            (Ok(_), _) if let Some(error) = verdict.and_then(|it| it.wanted_error.as_ref()) => {
                ("", format!("It stops with an error: {error}."))
            }
            (Err(error), _) => ("", format!("It stops with an error: {}.", error.message)),
            (Ok(_), _) if outcome.is_definition && has_named => (&*told, String::new()),
            (Ok(_), _) if outcome.is_definition => {
                ("", format!("{} is now defined.", code(self.defined(spot).unwrap_or_default())))
            }
            (Ok(text), _) if text.is_empty() && self.column.check.is_some() => {
                (&*told, "The check goes on.".to_owned())
            }
            (Ok(text), _) if text.is_empty() => (&*told, "That is all.".to_owned()),
            (Ok(_), Some(value)) if !is_announced => {
                let words = Words { view: session.interpreter.view(), named: &RefCell::default() };
                (&*told, format!("The result is {}.", words.describe(value)))
            }
            (Ok(text), _) => (&*told, format!("The result is `{}`.", shorten(text, VALUE_CHARS))),
        };
        let skipped = if spot.follows_cut { "The rest of its steps are left out." } else { "" };
        let passes =
            if verdict.is_some() && outcome.result.is_ok() { "The check passes." } else { "" };
        let parts = [skipped, told, &ending, passes].into_iter().filter(|part| !part.is_empty());
        parts.collect::<Vec<_>>().join(" ")
    }

    /// The lines of substitution.
    fn terms(&mut self) -> Vec<TermLine> {
        let interpreter = &mut self.column.session.interpreter;
        let Some(outcome) = &self.outcome else { return self.rewrites.lines(interpreter, None) };
        match outcome.handle.as_ref().filter(|_| !outcome.is_definition) {
            Some(result) => self.rewrites.lines(interpreter, Some(result)),
            None if outcome.result.is_err() || self.column.verdict.is_some() => {
                self.rewrites.earlier_lines()
            }
            None => Vec::new(),
        }
    }

    fn subject(&self, survey: &Survey, spot: Spot) -> Subject {
        let (view, account) = (self.column.session.interpreter.view(), self.account.borrow());
        let (calls, note) = (&survey.calls, &account.note);
        let is_fresh = note.collections == view.collections();
        let mut subject = Subject::default();
        subject.marks.extend(note.marks.iter().filter(|_| is_fresh));
        let defined = self.defined(spot).and_then(|name| view.symbol(name));
        subject.marks.extend(defined.map(|name| Mark::Variable(Env::GLOBAL, name)));

        let innermost = calls.innermost(spot.stop.step.into()).filter(|_| !spot.follows_cut);
        let pending: Vec<Pending<'_>> = view.pending().take(PENDING_READ).collect();
        // The frames of the machine's stack from this depth up belong to calls that have been dealt with.
        let (mut ceiling, mut ready) = (view.depth(), waiting::ready_call(view));
        let shows_ready_call = ready.is_some();
        let mut waiting_above = |floor: usize| {
            let frames =
                view.depth() - ceiling..view.depth().saturating_sub(floor).min(pending.len());
            ceiling = ceiling.min(floor);
            ready.take().or_else(|| {
                waiting::remark(view, &self.column.session.sources, pending.get(frames)?)
            })
        };
        let mut block = None;
        for id in calls.outwards(innermost) {
            let call = calls.get(id);
            if subject.calls.len() == CALLS_SHOWN {
                subject.calls_left_out = call.level as usize;
                break;
            } else if call.is_block() {
                block = block.or(Some(id));
            } else {
                let waiting = waiting_above(call.depth as usize);
                subject.calls.push(Call { waiting, ..self.call(calls, id, block.take()) });
            }
        }
        if subject.calls_left_out == 0 {
            subject.calls.extend(block.map(|block| self.call(calls, block, Some(block))));
            subject.waiting = waiting_above(0);
        }
        subject.calls.reverse();

        let has_begun_one = innermost.is_some_and(|id| u64::from(calls.get(id).step) == note.step);
        let ended =
            calls.ended_in(note.step).zip(note.value).filter(|_| is_fresh && !has_begun_one);
        subject.calls.extend(
            ended.map(|(id, value)| Call { result: Some(value), ..self.call(calls, id, None) }),
        );
        self.add_values(&mut subject, ended.map(|(_, value)| value), shows_ready_call);
        subject
    }

    fn call(&self, calls: &Calls, id: CallId, block: Option<CallId>) -> Call {
        let held = |id| self.held.get(&id);
        let env = |id| self.column.session.interpreter.held_env(&held(id)?.env).ok();
        let call = calls.get(id);
        let title = match call.kind {
            Kind::Function(Some(name)) => {
                Title::Function(calls.name(name).to_owned(), call.replaced)
            }
            Kind::Function(None) => Title::Function("a function".to_owned(), call.replaced),
            Kind::Library(site) => Title::Library(self.column.session.sources.quote(site)),
            Kind::Thunk(number) => Title::Thunk(number, held(id).and_then(|it| it.expr.clone())),
            Kind::Block => Title::Function("local names".to_owned(), 0),
        };
        let own = env(id).filter(|_| matches!(call.kind, Kind::Function(_) | Kind::Thunk(_)));
        Call { title, env: own, block: block.and_then(env), waiting: None, result: None }
    }

    /// Adds the values that are on their way somewhere, unless the box of a call shows them already.
    fn add_values(&self, subject: &mut Subject, given: Option<Value>, shows_ready_call: bool) {
        let view = self.column.session.interpreter.view();
        let Some(outcome) = &self.outcome else {
            let is_read = subject.marks.iter().any(|mark| matches!(mark, Mark::Variable(..)));
            let is_told =
                |value| !view.is_in_library() || subject.marks.contains(&Mark::Value(value));
            let value =
                view.val().filter(|&value| Some(value) != given && !is_read && is_told(value));
            subject.in_hand.extend(value.map(|value| ("value", value)));
            let application = view.application().filter(|_| !view.is_in_library());
            let arguments = application.into_iter().flat_map(|(_, arguments)| arguments);
            let is_shown = |&&value: &&Value| {
                shows_ready_call && !value.is_pair() && notation::value(view, value).is_whole
            };
            let arguments = arguments.filter(|value| !is_shown(value));
            subject.in_hand.extend(arguments.take(MOST_IN_HAND).map(|&value| ("operand", value)));
            return;
        };
        let is_shown = !outcome.is_definition && outcome.text() != Ok("");
        if let Some(result) = self.result() {
            // Whatever was under way has given this same value. A call stays only for a variable that is named.
            let is_local =
                |mark: &Mark| matches!(mark, Mark::Variable(frame, _) if *frame != Env::GLOBAL);
            if !subject.marks.iter().any(is_local) && !outcome.is_definition {
                subject.calls.clear();
            }
            subject.calls.iter_mut().for_each(|call| call.result = call.result.or(Some(result)));
            subject.in_hand.extend(is_shown.then_some(("result", result)));
            subject.marks.push(Mark::Value(result));
            let named = RefCell::default();
            Words { view, named: &named }.describe(result);
            subject.marks.extend(named.take().into_iter().filter(|_| is_shown).map(Mark::Thunk));
        }
    }
}

/// What the full graph is of: the same frames and values as the picture.
fn whole_of(view: View<'_>, subject: &Subject, detail: Detail) -> graph::Subject {
    let running = subject.calls.iter().rev().filter(|call| call.result.is_none());
    let mut frames: Vec<Env> = running.flat_map(|call| [call.block, call.env]).flatten().collect();
    frames.retain(|&env| !notation::is_hidden_frame(view, env));
    frames.push(Env::GLOBAL);
    let pending = view.pending().take(PENDING_LISTED);
    let operands =
        pending.filter(|frame| !view.is_hidden(frame.site.span())).flat_map(|frame| frame.values);
    let operands = operands.take(PENDING_LISTED).map(|&value| ("operand", value));
    let given =
        subject.calls.last().and_then(|call| call.result).filter(|_| subject.in_hand.is_empty());
    let values =
        subject.in_hand.iter().copied().chain(given.map(|value| ("value", value))).chain(operands);
    graph::Subject {
        frames,
        values: values.collect(),
        shows_forced_thunks: detail.forced_thunks,
        max_boxes: MAX_BOXES,
    }
}
