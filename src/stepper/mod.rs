//! `kamin step`: records a run of each column, and writes a page that plays them side by side.

mod recorder;

use std::cell::RefCell;
use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

use kamin_core::Settings;
use serde_json::json;

use self::recorder::{Pool, Recorder, Recording};
use crate::cli::{Budget, Fatal, ProgramArgs, Status};
use crate::column::{Column, Outline, Row};
use crate::console::Console;
use crate::input::Program;
use crate::strategy::{Configuration, dialect_of};
use crate::text::{markup, plural};
use crate::{diagram, output};

/// The room that each recorded step may take on average, in all columns together. It keeps a page
/// of 2,000 steps under 5 MB.
const BYTES_PER_STEP: usize = 2_200;
/// The most of a program, and of a column's output, that a page holds.
const MAX_TEXT_BYTES: usize = 100_000;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  kamin step program.sch --with scheme,scheme:name -o steps.html"
)]
pub(crate) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The columns, each dialect[:pass][:scope] [default: scheme,sasl, or the dialect of another kind of file]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = Configuration::parse)]
    with: Vec<Configuration>,
    /// Where to write the page
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    /// Record at most N steps of each column
    #[arg(long, value_name = "N", default_value_t = 2000, value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    steps: u32,
    #[command(flatten)]
    budget: Budget,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> Result<Status, Fatal> {
    let program = args.program.require()?;
    if program
        .path
        .as_ref()
        .and_then(|path| path.canonicalize().ok())
        .is_some_and(|path| args.output.canonicalize().is_ok_and(|output| output == path))
    {
        return Err(Fatal::Usage(
            "the page would overwrite the program: give -o another file".to_owned(),
        ));
    }
    let configurations =
        if args.with.is_empty() { default_columns(&program)? } else { args.with.clone() };
    let mut rows = Outline::of(&program.text).rows;
    let (all_forms, limit) = (rows.len(), args.steps as usize);
    rows.truncate(limit / 2);
    rows.retain(|row| row.bytes.end <= MAX_TEXT_BYTES);

    let pool = Rc::new(RefCell::new(Pool::default()));
    let (settings, bytes) =
        (args.budget.bounded_settings(), limit.max(2000) * BYTES_PER_STEP / configurations.len());
    let record =
        |configuration| record(configuration, settings, &program, &rows, (limit, bytes), &pool);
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
    output::save(&args.output, &page(&program.name, &data)).map_err(Fatal::Usage)?;
    if let Some(notice) = notice {
        writeln!(console.errors(), "{notice} --steps N records more.")?;
    }
    Ok(Status::Passed)
}

fn default_columns(program: &Program) -> Result<Vec<Configuration>, Fatal> {
    let names = match program.path.as_deref().and_then(dialect_of).map(|dialect| dialect.name) {
        None | Some("scheme" | "sasl") => vec!["scheme", "sasl"],
        Some(other) => vec![other],
    };
    names.into_iter().map(Configuration::parse).collect::<Result<_, _>>().map_err(Fatal::Usage)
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
    configuration: &Configuration,
    settings: Settings,
    program: &Program,
    rows: &[Row],
    (limit, bytes): (usize, usize),
    pool: &Rc<RefCell<Pool>>,
) -> (serde_json::Value, bool) {
    let mut column = Column::new(configuration, settings);
    let mut unit = column.session.open_whole(program);
    let lengths = rows
        .iter()
        .map(|row| (column.run(&mut unit, program, row).work.steps as usize).saturating_add(1))
        .collect();
    let allowed = steps_per_form(lengths, limit);

    column = Column::new(configuration, settings);
    unit = column.session.open_whole(program);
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
        let outcome = column.run(&mut unit, program, row);
        output.extend(outcome.output.chars().take(MAX_TEXT_BYTES.saturating_sub(output.len()) / 2));
        let interpreter = &column.session.interpreter;
        let value = outcome.handle.as_ref().and_then(|handle| interpreter.value(handle).ok());
        let (steps, skipped) = recording.borrow_mut().finish_form(
            interpreter.view(),
            value,
            &outcome.result,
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
