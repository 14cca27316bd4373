//! Lines the columns up. They move together, a stop at a time, and one that comes to a call which they
//! all make, or to the end of the form, waits there for the others.

use std::cell::{Ref, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use kamin_core::Span;

use super::scout::{Scout, Stop, Survey};
use crate::column::Row;

/// How many calls ahead to look for the nearest one that the columns share.
const CALLS_AHEAD: usize = 64;

/// A step of the stepper, counted from 0 over the whole program.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Position(pub(crate) usize);

/// A stretch that starts with every column at a call that they share, or at the start of a row.
struct Stretch {
    start: Position,
    row: usize,
    /// The index of each column's first stop.
    firsts: Vec<usize>,
}

/// Where one column is at some position.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) row: usize,
    pub(super) index: usize,
    pub(super) stop: Stop,
    pub(super) is_waiting: bool,
    /// Whether this is the row's result.
    pub(super) is_last: bool,
    /// Whether it is that result, and the steps that led up to it were left out and not watched.
    pub(super) follows_cut: bool,
}

pub(super) struct Timeline {
    pub(super) rows: Vec<Row>,
    scouts: Vec<Scout>,
    stretches: Vec<Stretch>,
    /// The most stops that a column may have in one row.
    max_stops: usize,
}

impl Timeline {
    pub(super) fn new(rows: Vec<Row>, scouts: Vec<Scout>, max_stops: usize) -> Self {
        Self { rows, scouts, stretches: Vec::new(), max_stops }
    }

    pub(super) fn survey(&self, column: usize, row: usize) -> Ref<'_, Survey> {
        self.scouts[column].surveys[row].borrow()
    }

    /// The same, to keep.
    pub(super) fn shared_survey(&self, column: usize, row: usize) -> Rc<RefCell<Survey>> {
        self.scouts[column].surveys[row].clone()
    }

    /// How many rows have been begun.
    pub(super) fn rows_begun(&self) -> usize {
        self.stretches.last().map_or(0, |stretch| stretch.row + 1)
    }

    /// How many positions are known so far.
    pub(super) fn known(&self) -> usize {
        let Some(last) = self.stretches.last() else { return 0 };
        let lengths = last.firsts.iter().enumerate().map(|(column, first)| {
            let survey = self.survey(column, last.row);
            (survey.stops.len() - first, survey.is_complete)
        });
        let unfinished = lengths
            .clone()
            .filter(|&(_, is_complete)| !is_complete)
            .map(|(length, _)| length)
            .min();
        last.start.0 + unfinished.or(lengths.map(|(length, _)| length).max()).unwrap_or(0)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.rows_begun() == self.rows.len()
            && !self.scouts.iter().any(Scout::is_checking)
            && self
                .scouts
                .iter()
                .all(|scout| scout.surveys.last().is_none_or(|survey| survey.borrow().is_complete))
    }

    /// Looks further ahead. Gives false at the end of the program.
    pub(super) fn extend(&mut self) -> bool {
        if self.scouts.iter_mut().map(Scout::go_on).filter(|&has_moved| has_moved).count() > 0 {
            return true;
        }
        let (row, mut start) = (self.rows_begun(), self.known());
        if self.scouts.iter().any(Scout::is_checking) {
            self.rows.insert(row, Row { is_sequel: true, ..self.rows[row - 1].clone() });
        }
        let Some(next) = self.rows.get(row) else { return false };
        self.scouts.iter_mut().for_each(|scout| scout.begin(next, self.max_stops));
        let mut before = vec![0; self.scouts.len()];
        for firsts in [before.clone()].into_iter().chain(self.shared_calls(row)) {
            start +=
                firsts.iter().zip(&before).map(|(first, before)| first - before).max().unwrap_or(0);
            before.clone_from(&firsts);
            self.stretches.push(Stretch { start: Position(start), row, firsts });
        }
        true
    }

    /// The stops of the calls that every column makes from the same place, in order. Of those that
    /// could come next, it takes the one that passes over the fewest others.
    fn shared_calls(&self, row: usize) -> Vec<Vec<usize>> {
        let surveys: Vec<_> =
            (0..self.scouts.len()).map(|column| self.survey(column, row)).collect();
        let by_site = |survey: &Ref<'_, Survey>| {
            let mut turns = HashMap::<Span, Vec<usize>>::new();
            survey
                .call_sites
                .iter()
                .enumerate()
                .for_each(|(turn, &(site, _))| turns.entry(site).or_default().push(turn));
            turns
        };
        let (sites, mut next): (Vec<_>, _) =
            (surveys.iter().map(by_site).collect(), vec![0; surveys.len()]);
        let shared = || {
            let next_at = |site: &Span| -> Option<Vec<usize>> {
                let after = |(sites, &next): (&HashMap<Span, Vec<usize>>, &usize)| {
                    let turns = sites.get(site)?;
                    turns.get(turns.partition_point(|&turn| turn < next)).copied()
                };
                sites.iter().zip(&next).map(after).collect()
            };
            let candidates = surveys
                .iter()
                .zip(&next)
                .flat_map(|(survey, &next)| survey.call_sites.iter().skip(next).take(CALLS_AHEAD));
            let turns = candidates
                .filter_map(|(site, _)| next_at(site))
                .min_by_key(|turns| turns.iter().sum::<usize>())?;
            next = turns.iter().map(|turn| turn + 1).collect();
            Some(
                surveys.iter().zip(turns).map(|(survey, turn)| survey.call_sites[turn].1).collect(),
            )
        };
        if surveys.len() < 2 { Vec::new() } else { std::iter::from_fn(shared).collect() }
    }

    /// Looks far enough ahead to know `position`. Gives false if the program ends first.
    pub(super) fn reach(&mut self, position: Position) -> bool {
        while position.0 >= self.known() {
            if !self.extend() {
                return false;
            }
        }
        true
    }

    /// Where `column` is at a position that has been reached.
    pub(super) fn spot(&self, position: Position, column: usize) -> Spot {
        let at = self.stretches.partition_point(|stretch| stretch.start <= position) - 1;
        let (Stretch { start, row, firsts }, survey) =
            (&self.stretches[at], self.survey(column, self.stretches[at].row));
        let next = self.stretches.get(at + 1).filter(|next| next.row == *row);
        let last = next.map_or(survey.stops.len(), |next| next.firsts[column]) - 1;
        let wanted = firsts[column] + position.0 - start.0;
        let index = wanted.min(last);
        let is_last = survey.is_complete && index + 1 == survey.stops.len();
        Spot {
            row: *row,
            index,
            stop: survey.stops[index],
            is_waiting: wanted > last,
            is_last,
            follows_cut: is_last && survey.is_cut,
        }
    }

    /// The position at which `column` comes to one of its stops.
    pub(super) fn position(&self, column: usize, row: usize, index: usize) -> Position {
        let at = self
            .stretches
            .partition_point(|stretch| (stretch.row, stretch.firsts[column]) <= (row, index))
            - 1;
        Position(self.stretches[at].start.0 + index - self.stretches[at].firsts[column])
    }

    /// Looks far enough ahead to know where the first form starts that is in row `from` or later, and
    /// passes `test`.
    pub(super) fn start_of_form(
        &mut self,
        from: usize,
        test: impl Fn(&Row) -> bool,
    ) -> Option<Position> {
        let mut row = from;
        loop {
            while self.rows_begun() <= row && self.extend() {}
            if self.rows.get(row).map(|it| !it.is_sequel && test(it))? {
                return Some(self.position(0, row, 0));
            }
            row += 1;
        }
    }

    /// The first position after `from` that passes `test`.
    pub(super) fn search(
        &mut self,
        from: Position,
        test: impl Fn(&Self, Position) -> bool,
    ) -> Option<Position> {
        let mut position = from.0 + 1;
        while self.reach(Position(position)) {
            let known = self.known();
            if let Some(found) =
                (position..known).map(Position).find(|&position| test(self, position))
            {
                return Some(found);
            }
            position = known;
        }
        None
    }

    /// Whether two columns that did the same at the position before do different things at this one.
    pub(super) fn parts_at(&self, position: Position) -> bool {
        let agree =
            |position, a, b| self.spot(position, a).stop.gist == self.spot(position, b).stop.gist;
        let mut pairs = (0..self.scouts.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.any(|(a, b)| agree(Position(position.0 - 1), a, b) && !agree(position, a, b))
    }
}
