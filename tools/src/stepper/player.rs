//! Shows one column at one stop. To go back it runs the program again, since that gives the same.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, Pending, View};
use kamin_core::{Datum, Pass, Result, Scope, Span, Value, shorten};
use serde_json::json;

use super::Detail;
use super::narrator::Narrator;
use super::timeline::{Spot, Timeline};
use crate::column::{Column, Outcome};
use crate::diagram::graph::{self as diagram, Places, Subject};
use crate::input::Sources;
use crate::text::{on_one_line, plural, printable};
use crate::trace::{registers, show_argument, show_thunk};

const MAX_PENDING: usize = 8;
const MAX_BOXES: usize = 48;
const LINE_CHARS: usize = 90;
const TERM_CHARS: usize = 600;
const OUTPUT_BYTES: usize = 2000;
const MACHINE_LINES: usize = 12;
/// After a longer jump than this, boxes are laid out afresh.
const NEARBY_STOPS: usize = 30;

/// The narrator, with the lines of a machine trace.
#[derive(Default)]
struct Account {
    narrator: Narrator,
    sentences: Vec<String>,
    machine: Vec<String>,
}

impl Account {
    fn conclude(&mut self, view: View<'_>) {
        self.sentences = self.narrator.conclude(view).unwrap_or_default().sentences;
    }
}

struct Listener(Rc<RefCell<Account>>);

impl Observer for Listener {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        let account = &mut *self.0.borrow_mut();
        if let Event::Step | Event::Finish = event {
            account.conclude(view);
        }
        if event == Event::Step && account.machine.len() < MACHINE_LINES {
            account.machine.push(printable(&registers(view)));
        }
        account.narrator.hear(event, view);
        Ok(())
    }
}

pub(super) struct Player {
    column: Column,
    /// The row that is under way or has just ended, and the index of the stop.
    at: Option<(usize, usize)>,
    outcome: Option<Outcome>,
    earlier_output: String,
    account: Rc<RefCell<Account>>,
    places: Places,
}

impl Player {
    pub(super) fn new(column: Column) -> Self {
        let (at, outcome, earlier_output, account, places) = Default::default();
        Self { column, at, outcome, earlier_output, account, places }
    }

    pub(super) fn is_past(&self, spot: Spot) -> bool {
        self.at > Some((spot.row, spot.index))
    }

    /// Takes over from a player that has gone past `spot`.
    pub(super) fn succeed(&mut self, past: Self, spot: Spot) {
        if past.is_near(spot) {
            self.places = past.places;
        }
    }

    fn is_near(&self, spot: Spot) -> bool {
        self.at.is_none_or(|(row, index)| {
            if row == spot.row {
                index.abs_diff(spot.index) <= NEARBY_STOPS
            } else {
                row.abs_diff(spot.row) == 1
            }
        })
    }

    fn advance_to(&mut self, step: u64) {
        if self.outcome.is_none() {
            let taken = self.column.session.interpreter.stats().steps;
            self.outcome = self.column.advance(step.saturating_sub(taken));
        }
    }

    /// Runs forward to `spot`, and listens to the steps since the stop before it.
    pub(super) fn go_to(&mut self, timeline: &Timeline, column: usize, spot: Spot) {
        if self.at == Some((spot.row, spot.index)) {
            return;
        }
        if !self.is_near(spot) {
            self.places = Places::default();
        }
        self.column.session.interpreter.set_observer(None);
        for row in self.at.map_or(0, |(row, _)| row + 1)..=spot.row {
            if row > 0 {
                self.advance_to(u64::MAX);
            }
            self.earlier_output = last_bytes(&self.output()).to_owned();
            self.outcome = self.column.start(&timeline.rows[row]);
        }
        let survey = timeline.survey(column, spot.row);
        let before = spot.index.checked_sub(1).map(|index| survey.stops[index]);
        self.account.take();
        if !(survey.is_cut && spot.is_last) {
            self.advance_to(before.map_or(0, |stop| stop.step.into()));
            self.account.borrow_mut().narrator =
                Narrator::within(before.and_then(|stop| stop.innermost_call));
            let listener = Box::new(Listener(self.account.clone()));
            self.column.session.interpreter.set_observer(Some(listener));
        }
        self.advance_to(if spot.is_last { u64::MAX } else { spot.stop.step.into() });
        if self.outcome.is_none() {
            self.account.borrow_mut().conclude(self.column.session.interpreter.view());
        }
        self.at = Some((spot.row, spot.index));
    }

    fn output(&self) -> String {
        let current = self
            .outcome
            .as_ref()
            .map_or_else(|| self.column.output.peek(), |outcome| outcome.output.clone());
        self.earlier_output.clone() + last_bytes(&current)
    }

    fn sentence(&self, spot: Spot, is_cut: bool) -> String {
        let told = self.account.borrow().sentences.join(" ");
        let skipped = if is_cut { "The rest of its steps are left out. " } else { "" };
        match self.outcome.as_ref().map(|outcome| (outcome.text(), outcome.is_definition)) {
            Some((Err(error), _)) => format!("{skipped}Error: {error}"),
            Some((Ok(_), true)) if !told.is_empty() => told,
            Some((Ok(""), _)) => "The form is done.".to_owned(),
            Some((Ok(value), _)) => {
                format!("{skipped}{told} The form's value is `{}`.", shorten(value, LINE_CHARS))
                    .trim_start()
                    .to_owned()
            }
            None if spot.index == 0 => format!(
                "The next form is `{}`.",
                self.column.session.sources.quote(spot.stop.focus)
            ),
            None => told,
        }
    }

    /// What `steps.js` shows of one column.
    pub(super) fn scene(
        &mut self,
        timeline: &Timeline,
        column: usize,
        spot: Spot,
        detail: Detail,
    ) -> serde_json::Value {
        let settings = self.column.session.interpreter.settings();
        let has_pictures = detail != Detail::Words;
        let has_substitution = has_pictures
            && self.column.session.places.is_empty()
            && settings.scope == Scope::Static
            && matches!(settings.pass, Pass::Eager | Pass::Name | Pass::Need)
            && (0..timeline.rows_begun()).all(|row| !timeline.survey(column, row).has_obstacle);
        let term = has_substitution.then(|| self.term());

        let (interpreter, sources) =
            (&self.column.session.interpreter, &self.column.session.sources);
        let view = interpreter.view();
        let pending: Vec<Pending<'_>> = view.pending().take(MAX_PENDING).collect();
        let more = Some(view.depth() - pending.len()).filter(|&more| more > 0);
        let work = pending
            .iter()
            .map(|frame| describe(view, sources, frame))
            .chain(more.map(|more| format!("… and {}", plural(more, "more frame"))));

        let handle = self.outcome.as_ref().and_then(|outcome| outcome.handle.as_ref());
        let result = handle.and_then(|handle| interpreter.value(handle).ok());
        let arguments = view.application().into_iter().flat_map(|(_, arguments)| arguments);
        let operands = pending.iter().flat_map(|frame| frame.values).chain(arguments);
        let held = operands.take(MAX_PENDING).map(|&value| ("operands", value));
        let value = if self.outcome.is_some() { result } else { view.val() };
        let values: Vec<(&str, Value)> =
            value.map(|value| ("value", value)).into_iter().chain(held).collect();
        let frames =
            [view.env()].into_iter().chain(pending.iter().map(|frame| frame.env)).collect();
        let subject = Subject {
            frames,
            values,
            shows_forced_thunks: detail == Detail::ForcedThunks,
            max_boxes: MAX_BOXES,
        };

        let state = match self.outcome.as_ref().map(|outcome| outcome.result.is_ok()) {
            Some(true) => "done",
            Some(false) => "failed",
            None if spot.is_waiting => "waiting",
            None => "running",
        };
        let (focus, form) =
            (spot.stop.focus, self.column.span(timeline.rows[spot.row].bytes.clone()));
        json!({
            "name": self.column.name,
            "state": state,
            "machineStep": spot.stop.step,
            "sentence": self.sentence(spot, timeline.survey(column, spot.row).is_cut),
            "focus": (focus.source() == form.source()).then(|| sources.utf16_range(focus)),
            "form": sources.utf16_range(form),
            "pending": work.collect::<Vec<_>>(),
            "term": term,
            "output": last_bytes(&self.output()),
            "machine": if has_pictures { json!(self.account.borrow().machine) } else { json!([]) },
            "diagram": if has_pictures { diagram::draw(view, &subject, &mut self.places) } else { Vec::new() },
        })
    }

    /// The state as an expression, or nothing if it cannot be written.
    fn term(&mut self) -> String {
        let interpreter = &mut self.column.session.interpreter;
        let term = match &self.outcome {
            None => interpreter.read_back(TERM_CHARS).ok(),
            Some(Outcome { is_definition: true, .. }) => None,
            Some(outcome) => outcome
                .handle
                .as_ref()
                .and_then(|handle| interpreter.read_back_value(handle, TERM_CHARS).ok()),
        };
        term.map(|term| term.text).unwrap_or_default()
    }
}

fn last_bytes(text: &str) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(OUTPUT_BYTES))..]
}

/// The waiting expression, with what is known of its operands, and a hole for the part that it waits for.
fn describe(view: View<'_>, sources: &Sources, frame: &Pending<'_>) -> String {
    if let Some(thunk) = frame.thunk {
        return format!("□ is the value of {}", show_thunk(view, thunk));
    }
    let (items, hole) = (frame.site.as_list().unwrap_or_default(), frame.awaiting.span());
    let operands = items.iter().skip(1).zip(frame.values);
    let known = operands.map(|(item, &value)| (item.span(), show_argument(view, value)));
    let filled: Vec<(Span, String)> = known.chain([(hole, "□".to_owned())]).collect();
    let at = items.iter().position(|item| item.span() == hole);
    let text = match at.filter(|_| items[0].as_symbol().is_some()) {
        Some(at) => {
            let filling = |item: &Datum| filled.iter().find(|(span, _)| *span == item.span());
            let word = |(index, item): (usize, &Datum)| match filling(item) {
                Some((_, text)) => text.clone(),
                None if index < at && item.as_list().is_some() => "…".to_owned(),
                None => shorten(item, LINE_CHARS / 3),
            };
            let words: Vec<String> = items.iter().take(LINE_CHARS).enumerate().map(word).collect();
            format!("({})", words.join(" "))
        }
        // A form that has been rewritten is shown as it was written.
        None => patched(sources, frame.site.span(), &filled)
            .unwrap_or_else(|| format!("□ is needed by {}", sources.quote(frame.site.span()))),
    };
    shorten(text, LINE_CHARS)
}

/// The text of `whole` with some parts replaced, unless they do not lie in order inside it.
fn patched(sources: &Sources, whole: Span, parts: &[(Span, String)]) -> Option<String> {
    let (text, start) = (sources.text(whole), whole.range().start);
    let (mut patched, mut done) = (String::new(), 0);
    for (span, replacement) in parts.iter().filter(|(span, _)| span.source() == whole.source()) {
        let from = span.range().start.checked_sub(start).filter(|_| *span != whole)?;
        patched.extend([text.get(done..from)?, replacement]);
        done = from + span.range().len();
    }
    Some(on_one_line(&(patched + text.get(done..)?)))
}
