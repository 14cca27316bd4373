//! `kamin step`: records a run of each column, and writes a page that plays them side by side.

mod recorder;

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::Settings;
use serde_json::json;

use self::recorder::{Pool, Recorder, Recording};
use crate::column::Column;
use crate::diagram;
use crate::host::Host;
use crate::input::Program;
use crate::outline::{Outline, Row};
use crate::strategy::Configuration;
use crate::text::{markup, plural};

/// The room that each recorded step may take on average, in all columns together. It keeps a page
/// of 2,000 steps under 5 MB.
const BYTES_PER_STEP: usize = 2_200;
/// The most of a program, and of a column's output, that a page holds.
const MAX_TEXT_BYTES: usize = 100_000;

/// A page that plays at most `limit` steps of each column, and a notice if that cuts the run.
pub fn record_page(
    host: &Host,
    program: &Program,
    configurations: &[Configuration],
    settings: Settings,
    limit: usize,
) -> (String, Option<String>) {
    let parser = |configuration| Column::new(host, configuration, settings).parser();
    let mut rows = Outline::of(&program.text, configurations.iter().map(parser)).rows;
    let all_forms = rows.len();
    rows.truncate(limit / 2);
    rows.retain(|row| row.bytes.end <= MAX_TEXT_BYTES);

    let pool = Rc::new(RefCell::new(Pool::default()));
    let bytes = limit.max(2000) * BYTES_PER_STEP / configurations.len();
    let record = |configuration| {
        record(host, configuration, settings, program, &rows, (limit, bytes), &pool)
    };
    let (columns, cuts): (Vec<_>, Vec<bool>) = configurations.iter().map(record).unzip();
    let is_cut = cuts.contains(&true) || rows.len() < all_forms;
    let notice = is_cut.then(|| {
        format!(
            "This run is cut at {limit} steps a column, with {} of {}.",
            rows.len(),
            plural(all_forms, "form")
        )
    });

    let shown_end = if rows.len() == all_forms && program.text.len() <= MAX_TEXT_BYTES {
        program.text.len()
    } else {
        rows.iter().map(|row| row.bytes.end).max().unwrap_or(0)
    };
    let forms: Vec<_> = rows.iter().map(|row| [row.bytes.start, row.bytes.end]).collect();
    let data = json!({ "source": program.text[..shown_end], "forms": forms, "notice": notice, "columns": columns, "pool": pool.take().into_items() });
    (page(&program.name, &data), notice)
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

/// One column's data, and whether any of its forms was cut. A first run finds their lengths.
fn record(
    host: &Host,
    configuration: &Configuration,
    settings: Settings,
    program: &Program,
    rows: &[Row],
    (limit, bytes): (usize, usize),
    pool: &Rc<RefCell<Pool>>,
) -> (serde_json::Value, bool) {
    let mut column = Column::new(host, configuration, settings);
    let mut unit = column.session.open(program);
    let lengths = rows
        .iter()
        .map(|row| (column.run(&mut unit, row).work.steps as usize).saturating_add(1))
        .collect();
    let allowed = steps_per_form(lengths, limit);

    column = Column::new(host, configuration, settings);
    unit = column.session.open(program);
    let max_pool_bytes = pool.borrow().bytes() + bytes;
    let recording = Rc::new(RefCell::new(Recording::new(
        pool.clone(),
        max_pool_bytes,
        unit.source,
        column.output.clone(),
    )));
    column.session.interpreter.set_observer(Some(Box::new(Recorder(recording.clone()))));
    let (mut forms, mut output, mut is_cut) = (Vec::new(), String::new(), false);
    for row in rows {
        recording.borrow_mut().start_form(allowed - 1, output.len());
        let outcome = column.run(&mut unit, row);
        output.extend(outcome.output.chars().take(MAX_TEXT_BYTES.saturating_sub(output.len()) / 2));
        let interpreter = &column.session.interpreter;
        let value = outcome.handle.as_ref().and_then(|handle| interpreter.value(handle).ok());
        let (steps, skipped) = recording.borrow_mut().finish_form(
            interpreter.view(),
            value,
            outcome.text(),
            output.len(),
        );
        forms.push(json!({ "steps": steps, "skipped": skipped }));
        is_cut |= skipped > 0;
    }
    (json!({ "name": column.name, "output": output, "forms": forms }), is_cut)
}

fn page(title: &str, data: &serde_json::Value) -> String {
    // With no `<` in it, nothing in the data can end its script element or open a comment.
    let data = data.to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        title = markup(title),
        style = [include_str!("page.css"), diagram::STYLE].concat(),
        data = data,
        script = include_str!("page.js")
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
