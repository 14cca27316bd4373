//! One program under several strategies.

mod table;
mod verdict;
mod why;
mod witness;

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use kamin_core::{BaseReader, Environment, Parser, Settings, SourceId};
use serde_json::json;

pub use self::table::Table;
use self::verdict::Verdict;
use self::why::Evidence;
use self::witness::{Testimony, Witness};
use crate::column::{Column, Outcome, Outline, Row};
use crate::diagnostic::Diagnostic;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Stop, counts};
use crate::strategy::Configuration;
use crate::text::size;

/// One form, in every column.
pub struct Comparison {
    /// The name of the program.
    home: String,
    pub(crate) source: String,
    pub(crate) verdict: Verdict,
    pub(crate) outcomes: Vec<Outcome>,
    /// Why the columns differ, for people, and as data.
    pub(crate) explanation: Vec<String>,
    operands: Vec<serde_json::Value>,
}

/// What comparing a program gives, a piece at a time.
pub enum Finding {
    /// A slip in the program's text.
    Warning(Diagnostic),
    /// The next row.
    Row(Comparison),
}

/// An interpreter for each column. They keep their definitions from one program to the next.
pub struct Comparer {
    pub(crate) columns: Vec<Column>,
    testimonies: Vec<Rc<RefCell<Testimony>>>,
}

impl Comparer {
    /// Fresh interpreters.
    pub fn new(host: &Host, configurations: &[Configuration], settings: Settings) -> Self {
        let column = |configuration| Column::new(host, configuration, settings);
        let testimonies = configurations.iter().map(|_| Rc::default()).collect();
        Self { columns: configurations.iter().map(column).collect(), testimonies }
    }

    /// The heading of each column.
    pub fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    /// A parser of the first column's language.
    pub fn parser(&self) -> Parser {
        self.columns
            .first()
            .map_or_else(|| Parser::new(Rc::new(BaseReader), SourceId::default()), Column::parser)
    }

    /// The names that are bound in each column.
    pub fn environments(&self) -> impl Iterator<Item = &Environment> {
        self.columns.iter().map(|column| column.session.interpreter.environment())
    }

    /// Shares a flag that stops every column while it is raised.
    pub fn set_interrupt(&mut self, flag: &Arc<AtomicBool>) {
        for column in &mut self.columns {
            column.session.interpreter.set_interrupt(flag.clone());
        }
    }

    /// Sets how many cells of each value are forced.
    pub fn set_force(&mut self, cells: u32) {
        for column in &mut self.columns {
            let mut settings = column.session.interpreter.settings();
            settings.force = cells;
            column.session.interpreter.configure(settings);
        }
    }

    /// Runs each form in every column, and hands on what that shows.
    pub fn compare(
        &mut self,
        program: &Program,
        mut found: impl FnMut(Finding) -> io::Result<()>,
    ) -> Result<(), Stop> {
        let Outline { rows, has_quit, first_stray } = self.open(program);
        if let (Some(stray), Some(column)) = (first_stray, self.columns.first()) {
            found(Finding::Warning(Diagnostic::stray(
                column.span(stray),
                &column.session.sources,
            )))?;
        }
        for row in &rows {
            let comparison = self.compare_row(program, row);
            for warning in comparison.outcomes.iter().take(1).flat_map(|outcome| &outcome.warnings)
            {
                found(Finding::Warning(warning.clone()))?;
            }
            let verdict = comparison.verdict;
            found(Finding::Row(comparison))?;
            if verdict == Verdict::Interrupted {
                return Err(Stop::Interrupted);
            }
        }
        if has_quit { Err(Stop::Quit) } else { Ok(()) }
    }

    pub(crate) fn open(&mut self, program: &Program) -> Outline {
        self.columns.iter_mut().for_each(|column| column.open(program));
        Outline::of(&program.text, &self.columns)
    }

    pub(crate) fn compare_row(&mut self, program: &Program, row: &Row) -> Comparison {
        let run = |(column, testimony): (&mut Column, _)| {
            column.session.start_counting();
            column.session.interpreter.set_observer(Some(Box::new(Witness::new(testimony))));
            let outcome = column.run(row);
            Outcome { preview: column.preview(&outcome), ..outcome }
        };
        let outcomes: Vec<_> = self.columns.iter_mut().zip(&self.testimonies).map(run).collect();
        let verdict = Verdict::of(&self.columns, &outcomes);
        let testimonies: Vec<_> =
            self.testimonies.iter().map(|testimony| testimony.borrow()).collect();
        let testimonies: Vec<&Testimony> =
            testimonies.iter().map(|testimony| &**testimony).collect();
        let evidence = Evidence::new(&self.columns, &outcomes, &program.name);
        let (explanation, operands) =
            (evidence.sentences(verdict, &testimonies), evidence.to_json());
        Comparison {
            home: program.name.clone(),
            source: program.text[row.bytes.clone()].to_owned(),
            verdict,
            outcomes,
            explanation,
            operands,
        }
    }
}

impl Comparison {
    /// Whether it only gives something a name, and the columns have nothing to show for that.
    pub(crate) fn is_plain_definition(&self) -> bool {
        let is_plain = |outcome: &Outcome| {
            outcome.is_definition && outcome.result.is_ok() && outcome.output.is_empty()
        };
        self.verdict == Verdict::Same
            && self.explanation.is_empty()
            && self.outcomes.iter().all(is_plain)
    }

    /// The lines of counts, each with a label and a cell for each column.
    pub(crate) fn work(&self) -> Vec<(&'static str, Vec<String>)> {
        let line =
            |label, cell: fn(&Outcome) -> String| (label, self.outcomes.iter().map(cell).collect());
        let mut lines = vec![
            line("calls", |outcome| outcome.work.calls.to_string()),
            line("steps", |outcome| outcome.work.steps.to_string()),
        ];
        let has_thunks = |Outcome { work, .. }: &Outcome| work.thunks_made + work.thunks_forced > 0;
        if self.outcomes.iter().any(has_thunks) {
            lines.push(line("thunks", |outcome| outcome.work.thunks_made.to_string()));
            lines.push(line("forced", |outcome| outcome.work.thunks_forced.to_string()));
        }
        lines.extend([
            line("depth", |outcome| outcome.work.max_depth.to_string()),
            line("memory", |outcome| size(outcome.peak_bytes)),
        ]);
        lines
    }

    /// The row as `--json` gives it.
    pub fn to_json(&self) -> serde_json::Value {
        let result = |outcome: &Outcome| {
            let result = outcome.text();
            let mut object =
                json!({ "value": result.ok(), "error": result.err(), "output": outcome.output });
            for (key, count) in counts(outcome.work) {
                object[key] = count.into();
            }
            let error = outcome.result.as_ref().err();
            object["peak_bytes"] = outcome.peak_bytes.into();
            object["place"] =
                error.and_then(|error| Some(error.place.as_ref()?.to_string())).into();
            object["help"] = error.and_then(|error| error.help.clone()).into();
            object["forced_value"] = outcome.preview.clone().into();
            object
        };
        let results: Vec<_> = self.outcomes.iter().map(result).collect();
        json!({
            "source": self.source,
            "verdict": self.verdict.name(),
            "results": results,
            "why": self.operands,
            "explanation": self.explanation,
        })
    }
}
