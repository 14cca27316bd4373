//! `kamin step`: every scene of a short run, in a page that needs no interpreter.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use kamin_core::Settings;
use serde_json::Value;

use super::{Detail, Move, Position, Stepper, ThunkEvent};
use crate::edge::{for_page, to_value};
use crate::host::Host;
use crate::input::Program;
use crate::strategy::Configuration;
use crate::text::{markup, plural};

/// The room that each step may take on average. It keeps a page of 2,000 steps under 5 MB.
const BYTES_PER_STEP: usize = 2_200;
/// The most of a program that a page holds.
const MAX_TEXT_BYTES: usize = 100_000;
/// No check has more than `check-within`.
const MOST_OPERANDS: usize = 3;

for_page!(
    /// What `recorded.js` reads.
    pub(crate) struct Recording {
        source: String,
        notice: Option<String>,
        start: Position,
        /// For each position, the number of its scene in the pool.
        scenes: Vec<usize>,
        moves: Vec<Destinations>,
        /// For each column, the events of each thunk by its number.
        histories: Vec<BTreeMap<u32, Vec<ThunkEvent>>>,
        #[cfg_attr(test, ts(type = "unknown[]"))]
        pool: Vec<Value>,
    }
);

/// Where Over and Out lead in each column, and then the next form and the next parting. Names would take room.
type Destinations =
    (Vec<Option<Position>>, Vec<Option<Position>>, Option<Position>, Option<Position>);

/// Values that scenes refer to by number, since most scenes repeat most of the one before.
#[derive(Default)]
struct Pool {
    numbers: HashMap<String, usize>,
    items: Vec<Value>,
    bytes: usize,
}

impl Pool {
    /// The number of `value`, in which each part is replaced by its own number.
    fn add(&mut self, value: Value) -> usize {
        let item: Value = match value {
            Value::Array(parts) => parts.into_iter().map(|part| self.add(part)).collect(),
            Value::Object(fields) => Value::Object(
                fields.into_iter().map(|(key, part)| (key, self.add(part).into())).collect(),
            ),
            atom => atom,
        };
        *self.numbers.entry(item.to_string()).or_insert_with_key(|json| {
            // Each `~` is written as six characters: see `page`.
            self.bytes += json.len() + 5 * json.matches('~').count() + 1;
            self.items.push(item);
            self.items.len() - 1
        })
    }
}

/// A page that plays at most `limit` steps of each column, and a notice if that cuts the run.
pub fn record_page(
    host: &Host,
    program: &Program,
    configurations: &[Configuration],
    settings: Settings,
    limit: usize,
) -> (String, Option<String>) {
    let open = |max_stops| {
        let mut stepper = Stepper::new(host, program, configurations, settings, max_stops);
        let all_forms = stepper.timeline.rows.len();
        // Each form needs a first step and a last, and so does each of a check's operands.
        let mut needed = 0;
        stepper.timeline.rows.retain(|row| {
            needed += if row.is_check { 2 * MOST_OPERANDS } else { 2 };
            needed <= limit
        });
        stepper.timeline.rows.retain(|row| row.bytes.end <= MAX_TEXT_BYTES);
        stepper.last();
        (stepper, all_forms)
    };
    let (whole, all_forms) = open(limit + 1);
    let (columns, rows) = (configurations.len(), &whole.timeline.rows);
    let forms = rows.iter().filter(|row| !row.is_sequel).count();
    let length = |row| {
        (0..columns).map(|column| whole.timeline.survey(column, row).stops.len()).max().unwrap_or(0)
    };
    let allowed = steps_per_form((0..rows.len()).map(length).collect(), limit);
    let mut stepper = if allowed == usize::MAX { whole } else { open(allowed).0 };
    let notice = (allowed != usize::MAX || forms < all_forms).then(|| {
        format!(
            "This run is cut at {limit} steps a column, with {forms} of {}.",
            plural(all_forms, "form")
        )
    });

    let text = &program.text[..program.text.floor_char_boundary(MAX_TEXT_BYTES)];
    let recording = record(&mut stepper, limit.max(2000) * BYTES_PER_STEP, text, notice.clone());
    (page(&program.name, &to_value(recording)), notice)
}

fn record(
    stepper: &mut Stepper,
    max_bytes: usize,
    source: &str,
    notice: Option<String>,
) -> Recording {
    let (columns, positions) = (stepper.players.len(), stepper.timeline.known());
    let (mut pool, mut scenes, mut moves) = (Pool::default(), Vec::new(), Vec::new());
    for position in (0..positions).map(Position) {
        // What is left must last for the steps that are left, without their pictures and traces.
        let needed = pool.bytes + (positions - position.0) * columns * BYTES_PER_STEP / 8;
        let (has_room, has_plenty) = (needed <= max_bytes, needed <= max_bytes / 2);
        let detail = Detail { figures: has_room, graph: has_plenty, forced_thunks: false };
        let scene = stepper.scene(position, detail);
        scenes.push(pool.add(to_value(scene)));
        let mut to = |how| stepper.destination(position, how);
        let [over, out] = [Move::Over, Move::Out]
            .map(|how| (0..columns).map(|column| to(how(column))).collect::<Vec<_>>());
        moves.push((over, out, to(Move::NextForm), to(Move::Parting)));
    }
    let histories = |column| {
        let numbers = |row| {
            stepper
                .timeline
                .survey(column, row)
                .thunks
                .iter()
                .map(|&(number, ..)| number)
                .collect::<Vec<_>>()
        };
        let numbers: BTreeSet<_> = (0..stepper.timeline.rows_begun()).flat_map(numbers).collect();
        numbers.into_iter().map(|number| (number.0, stepper.history(column, number))).collect()
    };
    let histories = (0..columns).map(histories).collect();
    let start = stepper.destination(Position(0), Move::Start).unwrap_or_default();
    Recording {
        source: source.to_owned(),
        notice,
        start,
        scenes,
        moves,
        histories,
        pool: pool.items,
    }
}

/// The most steps to record of any one form, so that they come to at most `limit`. Short forms are
/// recorded whole, and one that diverges does not use up the steps of those after it.
fn steps_per_form(mut lengths: Vec<usize>, mut limit: usize) -> usize {
    lengths.sort_unstable();
    for (done, &length) in lengths.iter().enumerate() {
        let share = limit / (lengths.len() - done);
        if length > share {
            return share;
        }
        limit -= length;
    }
    usize::MAX
}

fn page(title: &str, data: &Value) -> String {
    // With no `<` in it, nothing in the data can end its script element or open a comment. The diagrams
    // have a great many, so each is written as one character, `~`, which `recorded.js` changes back.
    let data = data.to_string().replace('~', "\\u007e").replace('<', "~");
    // The modules become one, and so import nothing.
    let modules = [
        include_str!("../../page/dom.js"),
        include_str!("../../page/terms.js"),
        include_str!("../../page/source.js"),
        include_str!("../../page/poster.js"),
        include_str!("../../page/column.js"),
        include_str!("../../page/steps.js"),
        include_str!("../../page/recorded.js"),
    ];
    let lines = modules.iter().flat_map(|module| module.split_inclusive('\n'));
    format!(
        include_str!("../../page/recorded.html"),
        title = markup(title),
        style = include_str!("../../page/steps.css"),
        data = data,
        script = lines.filter(|line| !line.starts_with("import ")).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::steps_per_form;

    #[test]
    fn only_the_longest_forms_are_cut() {
        assert_eq!(steps_per_form(vec![5, 1500, 5], 2000), usize::MAX);
        assert_eq!(steps_per_form(vec![10, 9000, 90, 5000], 2000), 950);
    }
}
