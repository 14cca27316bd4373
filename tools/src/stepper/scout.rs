//! Runs ahead in one column, and lists the steps to stop at. It never goes back.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, ThunkNumber, View};
use kamin_core::{Result, Span};

use super::calls::Calls;
use super::narrator::{Fate, Narrator};
use crate::column::{Column, Outcome, Row};
use crate::reduce::obstacle;

/// Columns are lined up and told apart within this many steps of each form.
pub(super) const HORIZON: u64 = 100_000;
/// A definition that takes no more steps than this is one stop.
const BRIEF_DEFINITION: u64 = 12;

/// The state after a step that a student would name.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// How many of the machine's steps the form has taken.
    pub(super) step: u32,
    /// How many calls and forces are under way.
    pub(super) level: u32,
    pub(super) focus: Span,
    /// The same in two columns that are doing the same. It is 0 past the horizon.
    pub(super) gist: u32,
}

impl Stop {
    /// A stop at one end of a form, where no call is under way.
    fn outside_calls(step: u64, form: Span, gist: u32) -> Self {
        Self { step: step as u32, level: 0, focus: form, gist }
    }
}

/// What is known of one row.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) stops: Vec<Stop>,
    pub(super) calls: Calls,
    /// The places of the calls before the horizon, each with the index of its stop.
    pub(super) call_sites: Vec<(Span, usize)>,
    /// What happens to thunks, each with the index of its stop.
    pub(super) thunks: Vec<(ThunkNumber, Fate, u32)>,
    /// Whether it does something that substitution cannot show.
    pub(super) has_obstacle: bool,
    /// Whether it would have more stops if the insides of libraries were shown.
    pub(super) has_hidden_steps: bool,
    /// Whether `stops` has its last, which is the row's result.
    pub(super) is_complete: bool,
    /// Whether stops before that last have been left out.
    pub(super) is_cut: bool,
}

impl Survey {
    fn finish(&mut self, form: Span, outcome: &Outcome) {
        self.stops.push(Stop::outside_calls(outcome.work.steps, form, gist(outcome.text())));
        self.is_complete = true;
    }
}

struct Recorder {
    survey: Rc<RefCell<Survey>>,
    narrator: Narrator,
    form: Span,
    max_stops: usize,
}

fn gist(what: impl Hash) -> u32 {
    let mut hasher = DefaultHasher::new();
    what.hash(&mut hasher);
    hasher.finish() as u32
}

impl Observer for Recorder {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        let survey = &mut *self.survey.borrow_mut();
        if let Event::Step | Event::Finish = event {
            let step = view.steps() - u64::from(event == Event::Step);
            survey.has_obstacle = survey.has_obstacle || obstacle(view, self.form).is_some();
            survey.has_hidden_steps |= event == Event::Step && view.is_in_library();
            // The step that ends a form is told with its result.
            if let Some(note) = self.narrator.conclude(view).filter(|_| event == Event::Step) {
                let index = survey.stops.len();
                survey.is_cut = index + 1 >= self.max_stops;
                if survey.is_cut {
                    return Ok(());
                }
                let value = || {
                    view.val().filter(|value| !value.is_pair()).map(|value| view.show(value, 20))
                };
                let gist = if step < HORIZON {
                    gist((note.focus.range(), note.thunks.len(), value()))
                } else {
                    0
                };
                survey.stops.push(Stop {
                    step: step as u32,
                    level: survey.calls.level(step),
                    focus: note.focus,
                    gist,
                });
                survey
                    .call_sites
                    .extend(note.call.filter(|_| step < HORIZON).map(|site| (site, index)));
                survey
                    .thunks
                    .extend(note.thunks.iter().map(|&(number, fate)| (number, fate, index as u32)));
            }
        }
        survey.calls.hear(event, view);
        self.narrator.hear(event, view, &survey.calls);
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.survey.borrow().is_cut
    }
}

pub(super) struct Scout {
    column: Column,
    /// One for each row that has been begun.
    pub(super) surveys: Vec<Rc<RefCell<Survey>>>,
}

impl Scout {
    pub(super) fn new(column: Column) -> Self {
        Self { column, surveys: Vec::new() }
    }

    /// Whether it has begun a check that has no verdict yet.
    pub(super) fn is_checking(&self) -> bool {
        self.column.check.is_some()
    }

    /// Begins the next row, and goes as far as the horizon. The last must be complete.
    pub(super) fn begin(&mut self, row: &Row, max_stops: usize) {
        let (survey, form) =
            (Rc::<RefCell<Survey>>::default(), self.column.span(row.bytes.clone()));
        self.surveys.push(survey.clone());
        self.column.session.interpreter.set_observer(None);
        if let Some(outcome) = self.column.start(row) {
            return survey.borrow_mut().finish(form, &outcome);
        }
        let form = self.column.check.as_ref().map_or(form, |open| open.operand().span());
        survey.borrow_mut().stops.push(Stop::outside_calls(0, form, 0));
        let recorder = Recorder { survey, narrator: Narrator::default(), form, max_stops };
        self.column.session.interpreter.set_observer(Some(Box::new(recorder)));
        self.go_on();
    }

    /// Surveys some more of the current row. Gives false if it was complete already.
    pub(super) fn go_on(&mut self) -> bool {
        let Some(survey) = self.surveys.last().filter(|survey| !survey.borrow().is_complete) else {
            return false;
        };
        if let Some(outcome) = self.column.advance(HORIZON) {
            let survey = &mut *survey.borrow_mut();
            let focus = survey.stops[0].focus;
            if outcome.is_definition
                && outcome.result.is_ok()
                && outcome.work.steps <= BRIEF_DEFINITION
                && survey.call_sites.is_empty()
            {
                survey.stops.clear();
                survey.thunks.iter_mut().for_each(|(.., stop)| *stop = 0);
            }
            survey.finish(focus, &outcome);
        }
        true
    }
}
