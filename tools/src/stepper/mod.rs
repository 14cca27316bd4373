//! Stepping through one program in several columns, both ways.
//!
//! In each column a `scout` runs ahead. It lists the stops that the `narrator` picks, and logs the
//! `calls`. The `timeline` lines those stops up, a `player` runs to one, and `scene` says what is there.
//! `tools/page/steps.js` draws that, whether it asks for each scene as it goes or is handed a `recording`.

mod calls;
mod narrator;
mod phrases;
mod player;
mod recording;
mod scene;
mod scout;
mod substitution;
mod timeline;
mod waiting;

use kamin_core::observe::ThunkNumber;
use kamin_core::syntax::Language;
use kamin_core::{Datum, Settings, Span};

use self::narrator::Fate;
use self::player::Player;
#[cfg(test)]
pub(crate) use self::recording::Recording;
pub use self::recording::record_page;
use self::scene::ColumnScene;
use self::scout::Scout;
pub(crate) use self::timeline::Position;
use self::timeline::Timeline;
use crate::column::{Column, Heading, Outline};
use crate::edge::for_page;
use crate::host::Host;
use crate::input::Program;
use crate::strategy::Configuration;

/// The most events that are listed for one thunk.
const MAX_EVENTS: usize = 40;

const POSITIONS_AHEAD: usize = 5000;

/// A way to get from one position to another. Those that name a column follow that one, which must exist.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    To(Position),
    /// To the step that a link names. A link counts each check as one step: that of its verdict.
    Linked(usize),
    /// To the first form that is more than a definition.
    Start,
    /// To the next step that is not inside a call or force which starts here.
    Over(usize),
    /// To the end of the call or force that is under way.
    Out(usize),
    NextForm,
    /// To the start of the top-level form that has this byte of the text.
    FormAt(usize),
    /// To where the columns next stop doing the same.
    Parting,
    /// To the next step in the expression that has this byte of the text.
    Expression(usize, usize),
    /// To where the machine has taken this many steps in all.
    MachineStep(usize, u64),
}

/// What a scene has besides its words. Each part takes time to make, and room in a recording.
#[derive(Clone, Copy, Default)]
pub(crate) struct Detail {
    /// The picture, the lines of substitution and the registers.
    pub(crate) figures: bool,
    pub(crate) graph: bool,
    /// Whether the graph draws a forced thunk as a box, and not as its value.
    pub(crate) forced_thunks: bool,
}

for_page!(
    /// What `steps.js` shows at one position.
    pub(crate) struct Scene {
        position: Position,
        is_in_check: bool,
        /// Whether this form or an earlier one has steps inside a library, which are not counted.
        has_hidden_steps: bool,
        /// How many positions have been found so far, and whether those are all.
        known: usize,
        is_complete: bool,
        headings: Vec<Heading>,
        columns: Vec<ColumnScene>,
    }

    pub(crate) struct ThunkEvent {
        what: Fate,
        position: Position,
    }
);

pub(crate) struct Stepper {
    host: Host,
    program: Program,
    configurations: Vec<Configuration>,
    settings: Settings,
    timeline: Timeline,
    players: Vec<Player>,
    headings: Vec<Heading>,
}

impl Stepper {
    /// A column has at most `max_stops` in each row, of which the last is always its result.
    pub(crate) fn new(
        host: &Host,
        program: &Program,
        configurations: &[Configuration],
        mut settings: Settings,
        max_stops: usize,
    ) -> Self {
        let host = &host.clone().for_page();
        // A stop keeps its step in 32 bits.
        settings.max_steps =
            Some(settings.max_steps.unwrap_or(u64::MAX).min(u64::from(u32::MAX / 2)));
        let column = |configuration| Column::new(host, configuration, settings).running(program);
        let scouted: Vec<Column> = configurations.iter().map(column).collect();
        let rows = Outline::of(&program.text, &scouted).rows;
        Self {
            timeline: Timeline::new(rows, scouted.into_iter().map(Scout::new).collect(), max_stops),
            players: configurations.iter().map(column).map(Player::new).collect(),
            headings: Heading::of_all(configurations, program),
            host: host.clone(),
            program: program.clone(),
            configurations: configurations.to_vec(),
            settings,
        }
    }

    fn last(&mut self) -> Position {
        self.timeline.reach(Position(usize::MAX));
        Position(self.timeline.known().saturating_sub(1))
    }

    /// `position`, or the last one if the program ends first.
    fn or_last(&mut self, position: Position) -> Position {
        if self.timeline.reach(position) { position } else { self.last() }
    }

    /// Where a move from `from` leads, or `None` if there is no such place. Past the end is the end.
    pub(crate) fn destination(&mut self, from: Position, how: Move) -> Option<Position> {
        let columns = self.players.len();
        let timeline = &mut self.timeline;
        if !timeline.reach(from) {
            return None;
        }
        let moves = |timeline: &Timeline, position, column: usize| {
            Some(timeline.spot(position, column)).filter(|spot| !spot.is_waiting)
        };
        match how {
            Move::To(position) => Some(self.or_last(position)),
            Move::Linked(step) => Some(self.at_linked_step(step)),
            Move::Start => {
                let is_start = |timeline: &Timeline, position| {
                    (0..columns).any(|column| !timeline.spot(position, column).is_last)
                };
                Some(if is_start(timeline, Position(0)) {
                    Position(0)
                } else {
                    timeline.search(Position(0), is_start).unwrap_or_default()
                })
            }
            Move::Over(column) | Move::Out(column) => {
                let level = timeline.spot(from, column).stop.level
                    + u32::from(matches!(how, Move::Over(_)));
                timeline.search(from, |timeline, position| {
                    moves(timeline, position, column)
                        .is_some_and(|spot| spot.stop.level < level || spot.is_last)
                })
            }
            Move::NextForm => timeline.start_of_form(timeline.spot(from, 0).row + 1, |_| true),
            Move::FormAt(byte) => {
                // Checks run last, so the rows are not in the order of the text.
                let ends = timeline.rows.iter().map(|row| row.bytes.end);
                let end = ends.filter(|&end| end > byte).min()?;
                timeline.start_of_form(0, |row| row.bytes.end == end)
            }
            Move::Parting if columns < 2 => None,
            Move::Parting => timeline.search(from, Timeline::parts_at),
            Move::Expression(column, byte) => {
                let bytes = expression_at(
                    &self.players.get(column)?.column.session.sources.language,
                    &self.program.text,
                    byte,
                )?;
                let is_inside = |focus: Span| {
                    bytes.start <= focus.range().start && focus.range().end <= bytes.end
                };
                let own = timeline.survey(0, 0).stops[0].focus.source();
                timeline.search(from, |timeline, position| {
                    moves(timeline, position, column).is_some_and(|spot| {
                        spot.stop.focus.source() == own && is_inside(spot.stop.focus)
                    })
                })
            }
            Move::MachineStep(column, step) => Some(self.at_machine_step(column, step)),
        }
    }

    fn at_linked_step(&mut self, step: usize) -> Position {
        let position = self.or_last(Position(step));
        let timeline = &mut self.timeline;
        let first_check = timeline.rows.iter().position(|row| row.is_check);
        let Some(row) = first_check.filter(|&row| row <= timeline.spot(position, 0).row) else {
            return position;
        };
        let mut start = timeline.position(0, row, 0);
        for _ in start.0..=step {
            match timeline.start_of_form(timeline.spot(start, 0).row + 1, |_| true) {
                Some(next) => start = next,
                None => return self.last(),
            }
        }
        Position(start.0 - 1)
    }

    fn at_machine_step(&mut self, column: usize, mut step: u64) -> Position {
        let mut row = 0;
        loop {
            if row < self.timeline.rows_begun() {
                let survey = self.timeline.survey(column, row);
                let index = survey.stops.partition_point(|stop| u64::from(stop.step) < step);
                if index < survey.stops.len() {
                    return self.timeline.position(column, row, index);
                }
                if survey.is_complete {
                    step -= survey.stops.last().map_or(0, |stop| u64::from(stop.step));
                    row += 1;
                    continue;
                }
            }
            if !self.timeline.extend() {
                return self.last();
            }
        }
    }

    /// Gives `None` if the program has no forms.
    pub(crate) fn scene(&mut self, position: Position, detail: Detail) -> Option<Scene> {
        if !self.timeline.reach(position) {
            return None;
        }
        // A short program is surveyed whole, so that its length and its thunks' futures are known.
        self.timeline.reach(Position(position.0 + POSITIONS_AHEAD));
        let mut columns = Vec::new();
        for (column, player) in self.players.iter_mut().enumerate() {
            let spot = self.timeline.spot(position, column);
            let restart = |player: &mut Player| {
                let fresh = Column::new(&self.host, &self.configurations[column], self.settings);
                let past = std::mem::replace(player, Player::new(fresh.running(&self.program)));
                player.succeed(past, spot);
            };
            if player.has_missed(&self.timeline.survey(column, spot.row), spot) {
                restart(player);
            }
            player.go_to(&self.timeline, column, spot);
            if player.has_strayed(spot) {
                restart(player);
                player.crowded_row = Some(spot.row);
                player.go_to(&self.timeline, column, spot);
            }
            columns.push(player.scene(&self.timeline, column, spot, detail));
        }
        let (known, is_complete) = (self.timeline.known(), self.timeline.is_complete());
        let row = self.timeline.spot(position, 0).row;
        let hides_steps =
            |column| (0..=row).any(|row| self.timeline.survey(column, row).has_hidden_steps);
        Some(Scene {
            position,
            is_in_check: self.timeline.rows[row].is_check,
            has_hidden_steps: (0..self.players.len()).any(hides_steps),
            known,
            is_complete,
            headings: self.headings.clone(),
            columns,
        })
    }

    /// Where a thunk was made, forced and reused, as far as has been looked ahead.
    pub(crate) fn history(&self, column: usize, number: ThunkNumber) -> Vec<ThunkEvent> {
        let timeline = &self.timeline;
        let mut events = Vec::new();
        for row in 0..timeline.rows_begun() {
            let survey = timeline.survey(column, row);
            let own = survey.thunks.iter().filter(|&&(other, ..)| other == number);
            events.extend(own.take(MAX_EVENTS - events.len()).map(|&(_, what, index)| {
                ThunkEvent { what, position: timeline.position(column, row, index as usize) }
            }));
        }
        events
    }
}

/// The bytes of the innermost list that has `byte` in it, or of the word there if it is in none.
fn expression_at(language: &Language, text: &str, byte: usize) -> Option<std::ops::Range<usize>> {
    let has_byte = |code: &Datum| code.span().range().contains(&byte);
    let form = language.forms(text).find(has_byte)?;
    let lists = form.parts().filter(|part| part.as_list().is_some() && has_byte(part));
    Some(lists.min_by_key(|list| list.span().range().len()).unwrap_or(&form).span().range())
}
