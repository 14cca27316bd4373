//! Brings one column to one stop. To go back it runs the program again, since that gives the same.
//!
//! On the way it pauses at each call that will still be under way there, and holds on to its frame.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, View};
use kamin_core::{Datum, Handle, Pass, Result, Scope};
use rustc_hash::FxHashMap;

use super::calls::CallId;
use super::narrator::{Narrator, Note};
use super::scout::Survey;
use super::substitution::Rewrites;
use super::timeline::{Spot, Timeline};
use crate::column::{Column, Outcome};
use crate::diagram::graph::Places;
use crate::text::printable;
use crate::trace::registers;

/// How many of the innermost calls are shown.
pub(super) const CALLS_SHOWN: usize = 12;
/// More are held, so that the program need not be run again for each one that returns.
const CALLS_HELD: usize = 60;
/// Substitution is followed over this many stops, or this many steps if those are fewer.
const STOPS_REWRITTEN: usize = 24;
const STEPS_REWRITTEN: u64 = 300;
const OUTPUT_BYTES: usize = 2000;
const MACHINE_LINES: usize = 12;
/// After a longer jump than this, the boxes of the graph are laid out afresh.
const NEARBY_STOPS: usize = 30;

/// The narrator's last note, with the lines of a machine trace.
#[derive(Default)]
pub(super) struct Account {
    narrator: Narrator,
    pub(super) note: Note,
    pub(super) machine: Vec<String>,
}

impl Account {
    fn conclude(&mut self, view: View<'_>) {
        self.note = self.narrator.conclude(view).unwrap_or_default();
    }
}

struct Listener {
    account: Rc<RefCell<Account>>,
    survey: Rc<RefCell<Survey>>,
}

impl Observer for Listener {
    fn observe(&mut self, event: Event, view: View<'_>) -> Result<()> {
        let account = &mut *self.account.borrow_mut();
        if let Event::Step | Event::Finish = event {
            account.conclude(view);
        }
        if event == Event::Step && account.machine.len() < MACHINE_LINES {
            account.machine.push(printable(&registers(view)));
        }
        account.narrator.hear(event, view, &self.survey.borrow().calls);
        Ok(())
    }
}

/// What a call started with.
pub(super) struct Held {
    pub(super) env: Handle,
    pub(super) expr: Option<Datum>,
}

pub(super) struct Player {
    pub(super) column: Column,
    /// The row that is under way or has just ended, and the index of the stop.
    at: Option<(usize, usize)>,
    pub(super) outcome: Option<Outcome>,
    earlier_output: String,
    pub(super) account: Rc<RefCell<Account>>,
    pub(super) held: FxHashMap<CallId, Held>,
    /// A row in which it must hold nothing, since that would fill the memory.
    pub(super) crowded_row: Option<usize>,
    pub(super) rewrites: Rewrites,
    pub(super) places: Places,
}

/// The calls to hold at `spot`, the innermost first. Those of the step before count too, since a call
/// that has just returned is still shown.
fn calls_at(survey: &Survey, spot: Spot, most: usize) -> Vec<CallId> {
    let (calls, step) = (&survey.calls, u64::from(spot.stop.step));
    if spot.follows_cut {
        return Vec::new();
    }
    let before = spot.index.checked_sub(1).map_or(0, |index| survey.stops[index].step.into());
    let chain = |step| {
        let level = calls.level(step) as usize;
        let ids = calls.outwards(calls.innermost(step)).take(4 * most);
        ids.take_while(move |&id| calls.get(id).level as usize + most > level)
    };
    chain(step).chain(chain(before)).collect()
}

impl Player {
    pub(super) fn new(column: Column) -> Self {
        let (at, outcome, earlier_output, account, held, crowded_row, rewrites, places) =
            Default::default();
        Self { column, at, outcome, earlier_output, account, held, crowded_row, rewrites, places }
    }

    /// Whether it has passed `spot`, or passed a call that is shown there without holding it.
    pub(super) fn has_missed(&self, survey: &Survey, spot: Spot) -> bool {
        let is_lost = |id: CallId| {
            u64::from(survey.calls.get(id).step) <= self.steps()
                && !self.held.contains_key(&id)
                && self.crowded_row != Some(spot.row)
        };
        match self.at {
            Some((row, index)) if row == spot.row => {
                index > spot.index || calls_at(survey, spot, CALLS_SHOWN).into_iter().any(is_lost)
            }
            at => at > Some((spot.row, spot.index)),
        }
    }

    /// Whether the frames that it holds have kept so much alive that it has not run as the scout did.
    pub(super) fn has_strayed(&self, spot: Spot) -> bool {
        self.outcome.as_ref().is_some_and(|outcome| {
            let is_cut_off = outcome.result.as_ref().is_err_and(|error| error.is_cutoff);
            is_cut_off && (!spot.is_last || outcome.work.steps != u64::from(spot.stop.step))
        }) && self.crowded_row != Some(spot.row)
    }

    /// Takes over from a player that cannot get to `spot`.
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

    /// Whether the column's strategy is one that substitution can show.
    pub(super) fn can_substitute(&self) -> bool {
        let settings = self.column.session.interpreter.settings();
        self.column.session.places.is_empty()
            && settings.scope == Scope::Static
            && matches!(settings.pass, Pass::Eager | Pass::Name | Pass::Need)
    }

    fn steps(&self) -> u64 {
        self.column.session.interpreter.stats().steps
    }

    fn advance_to(&mut self, step: u64) {
        if self.outcome.is_none() {
            self.outcome = self.column.advance(step.saturating_sub(self.steps()));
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
            self.held.clear();
            if row > 0 {
                self.advance_to(u64::MAX);
            }
            self.earlier_output = self.output();
            self.rewrites = Rewrites::default();
            let has_verdict = timeline.rows[row].is_sequel && self.column.check.is_none();
            match &mut self.outcome {
                // It keeps its verdict in view while the other columns finish the check.
                Some(outcome) if has_verdict => (outcome.output, outcome.work) = Default::default(),
                outcome => *outcome = self.column.start(&timeline.rows[row]),
            }
        }
        self.account.take();
        if !spot.follows_cut {
            self.approach(timeline.shared_survey(column, spot.row), spot);
        }
        if spot.is_last {
            self.advance_to(u64::MAX);
        } else {
            self.account.borrow_mut().conclude(self.column.session.interpreter.view());
        }
        self.at = Some((spot.row, spot.index));
    }

    /// Takes the steps of the current row, up to that of `spot`.
    fn approach(&mut self, shared: Rc<RefCell<Survey>>, spot: Spot) {
        let (survey, goal) = (shared.borrow(), u64::from(spot.stop.step));
        let step_of = |index: usize| u64::from(survey.stops[index].step);
        let listens_from = spot.index.checked_sub(1).map_or(0, step_of);
        let rewrites_from = step_of(spot.index.saturating_sub(STOPS_REWRITTEN))
            .max(goal.saturating_sub(STEPS_REWRITTEN));
        self.rewrites.forget_before(rewrites_from);

        let wanted = if self.crowded_row == Some(spot.row) {
            Vec::new()
        } else {
            calls_at(&survey, spot, CALLS_HELD)
        };
        self.held.retain(|id, _| wanted.contains(id));
        let starts = wanted.iter().map(|&id| (u64::from(survey.calls.get(id).step), id));
        let mut ahead: Vec<(u64, CallId)> =
            starts.filter(|&(step, _)| step > self.steps()).collect();
        ahead.sort_by_key(|&(step, _)| std::cmp::Reverse(step));

        let can_substitute = self.can_substitute();
        let mut listener = Some(Listener { account: self.account.clone(), survey: shared.clone() });
        while self.outcome.is_none() {
            let (now, session) = (self.steps(), &mut self.column.session);
            if let Some(listener) = listener.take_if(|_| now >= listens_from) {
                self.account.borrow_mut().narrator = Narrator::aloud(session.sources.clone());
                session.interpreter.set_observer(Some(Box::new(listener)));
            }
            if now >= goal {
                break;
            }
            if can_substitute && now >= rewrites_from {
                self.rewrites.note(&mut session.interpreter);
            }
            let pauses = [listens_from, rewrites_from.max(now + 1), goal].into_iter();
            let pauses = pauses.chain(ahead.last().map(|&(step, _)| step));
            self.advance_to(pauses.filter(|&step| step > now).min().unwrap_or(goal));
            while let Some((_, id)) = ahead.pop_if(|(step, _)| *step <= self.steps()) {
                self.hold(id);
            }
        }
    }

    fn hold(&mut self, id: CallId) {
        let interpreter = &mut self.column.session.interpreter;
        if self.outcome.is_none() {
            let expr = interpreter.view().exp().cloned();
            self.held.insert(id, Held { env: interpreter.hold_env(), expr });
        }
    }

    /// The end of what the program has printed.
    pub(super) fn output(&self) -> String {
        let current =
            self.outcome.as_ref().map_or_else(|| self.column.output.peek(), |it| it.output.clone());
        last_bytes(&(self.earlier_output.clone() + last_bytes(&current))).to_owned()
    }
}

fn last_bytes(text: &str) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(OUTPUT_BYTES))..]
}
