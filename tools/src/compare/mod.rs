//! One program under several strategies, and why they differ.
//!
//! A cause is found by experiment. The `script` lets a fresh column run the program again, a `witness`
//! watches such a run, and the `search` changes the strategy at some places until it has the fewest that
//! matter. The `inquiry` directs those, and `why` puts the result into words.

mod bases;
mod ending;
mod explainer;
mod inquiry;
mod json;
mod narrowing;
mod operands;
mod script;
mod search;
mod table;
mod testimony;
mod verdict;
mod watcher;
mod why;
mod witness;

use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use kamin_core::{BaseReader, Environment, Parser, Settings, SourceId, Span};

use self::ending::Ending;
use self::explainer::{Explainer, Paragraph};
use self::inquiry::{Lack, Question};
use self::script::{ColumnIndex, Entry, Script};
use self::search::Cost;
pub use self::table::Table;
use self::verdict::Verdict;
use crate::column::{Column, Outcome, Outline, Row};
use crate::diagnostic::Diagnostic;
use crate::help::defined_name;
use crate::host::Host;
use crate::input::Program;
use crate::session::Stop;
use crate::strategy::Configuration;
use crate::text::{on_one_line, size};

/// One form, in every column.
pub struct Comparison {
    /// The name of the program.
    home: String,
    pub(crate) span: Span,
    pub(crate) source: String,
    /// The same on one line, and the name that it would define if it were a definition.
    pub(crate) line: String,
    pub(crate) name: Option<String>,
    pub(crate) verdict: Verdict,
    pub(crate) outcomes: Vec<Outcome>,
    endings: Vec<Ending>,
    operands: Vec<operands::Site>,
    /// What is still to be explained.
    questions: Vec<Question>,
    lacks: Vec<Lack>,
    /// The answers, for people and as data.
    pub(crate) explanation: Vec<Paragraph>,
    causes: Vec<json::Proof>,
    /// Each column that costs far more than another with the same result, and what it costs more of.
    excesses: Vec<(ColumnIndex, Cost)>,
}

/// What comparing a program gives, a piece at a time.
pub enum Finding {
    /// A slip in the program's text.
    Warning(Diagnostic),
    /// The next row.
    Row(Comparison),
}

/// The same, for a caller that shows a row's results while their causes are being looked for.
#[non_exhaustive]
pub enum Progress<'a> {
    /// A slip in the program's text.
    Warning(&'a Diagnostic),
    /// The next row, with no explanation yet.
    Results(&'a Comparison),
    /// That row again, whole.
    Explained(Box<Comparison>),
}

/// An interpreter for each column. They keep their definitions from one program to the next.
pub struct Comparer {
    pub(crate) columns: Vec<Column>,
    explainer: Explainer,
    /// The programs that have been opened since the last row.
    opened: Vec<Program>,
}

impl Comparer {
    /// Fresh interpreters.
    pub fn new(host: &Host, configurations: &[Configuration], settings: Settings) -> Self {
        let columns =
            configurations.iter().map(|column| Column::new(host, column, settings)).collect();
        let (host, configurations) = (host.clone(), configurations.to_vec());
        let script = Script {
            host,
            configurations,
            settings,
            interrupt: Arc::default(),
            entries: Vec::new(),
            bases: bases::Bases::default(),
        };
        Self { columns, explainer: Explainer::new(script), opened: Vec::new() }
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

    /// Shares a flag that stops every column while it is raised. If it is raised during the search for a
    /// cause, that ends for the rest of the program, and the flag is lowered.
    pub fn set_interrupt(&mut self, flag: &Arc<AtomicBool>) {
        self.explainer.script.interrupt = flag.clone();
        for column in &mut self.columns {
            column.session.interpreter.set_interrupt(flag.clone());
        }
    }

    /// Sets how many cells of each value are forced.
    pub fn set_force(&mut self, cells: u32) {
        self.explainer.script.settings.force = cells;
        for column in &mut self.columns {
            column.configure(|settings| settings.force = cells);
        }
    }

    /// Runs each form in every column, and hands on what that shows.
    pub fn compare(
        &mut self,
        program: &Program,
        mut found: impl FnMut(Finding) -> io::Result<()>,
    ) -> Result<(), Stop> {
        self.compare_in_stages(program, |progress| match progress {
            Progress::Results(_) => Ok(()),
            Progress::Warning(warning) => found(Finding::Warning(warning.clone())),
            Progress::Explained(row) => found(Finding::Row(*row)),
        })
    }

    /// The same, but each row's results are handed on before the search for their causes too.
    pub fn compare_in_stages(
        &mut self,
        program: &Program,
        mut report: impl FnMut(Progress<'_>) -> io::Result<()>,
    ) -> Result<(), Stop> {
        let Outline { rows, has_quit, first_stray } = self.open(program);
        if let (Some(stray), Some(column)) = (first_stray, self.columns.first()) {
            let warning = Diagnostic::stray(column.span(stray), &column.session.sources);
            report(Progress::Warning(&warning))?;
        }
        for row in &rows {
            let mut comparison = self.run_row(program, row);
            for warning in comparison.outcomes.iter().take(1).flat_map(|outcome| &outcome.warnings)
            {
                report(Progress::Warning(warning))?;
            }
            report(Progress::Results(&comparison))?;
            self.explain(&mut comparison);
            let verdict = comparison.verdict;
            report(Progress::Explained(Box::new(comparison)))?;
            if verdict == Verdict::Interrupted {
                return Err(Stop::Interrupted);
            }
        }
        if has_quit { Err(Stop::Quit) } else { Ok(()) }
    }

    pub(crate) fn open(&mut self, program: &Program) -> Outline {
        self.columns.iter_mut().for_each(|column| column.open(program));
        self.opened.push(program.clone());
        self.explainer.start_program();
        Outline::of(&program.text, &self.columns)
    }

    pub(crate) fn run_row(&mut self, program: &Program, row: &Row) -> Comparison {
        let run = |column: &mut Column| {
            column.session.start_counting();
            column.run(row)
        };
        let mut outcomes: Vec<Outcome> = self.columns.iter_mut().map(run).collect();
        let (endings, previews): (Vec<_>, Vec<_>) =
            self.columns.iter().zip(&outcomes).map(|(column, it)| Ending::of(column, it)).unzip();
        let verdict = match outcomes.iter().any(|outcome| outcome.is_interrupted) {
            true => Verdict::Interrupted,
            false => Ending::verdict_on_all(&endings),
        };
        // What a promise holds is shown only if nothing else would show the difference.
        let differs_when_forced = verdict == Verdict::Differs && Ending::look_alike(&endings);
        for ((outcome, preview), column) in outcomes.iter_mut().zip(previews).zip(&self.columns) {
            outcome.preview =
                preview.filter(|_| differs_when_forced || column.has_lazy_pair(outcome));
        }
        let Explainer { script, records, .. } = &mut self.explainer;
        records.iter_mut().zip(&outcomes).for_each(|(record, outcome)| record.add(outcome));
        let steps = |(outcome, ending): (&Outcome, &Ending)| {
            (!ending.is_limit()).then_some(outcome.work.steps)
        };
        let span = self.columns.first().map(|it| it.span(row.bytes.clone())).unwrap_or_default();
        script.entries.push(Entry {
            span,
            programs: std::mem::take(&mut self.opened),
            row: row.clone(),
            differs_when_forced,
            cells_forced: script.settings.force,
            steps: outcomes.iter().zip(&endings).map(steps).collect(),
        });
        let (questions, lacks) = match verdict {
            Verdict::Interrupted => Default::default(),
            _ => inquiry::questions(script, &self.columns, &outcomes, &endings),
        };
        let (language, source) = (self.parser().language(), &program.text[row.bytes.clone()]);
        Comparison {
            home: program.name.clone(),
            span,
            source: source.to_owned(),
            line: on_one_line(&language, source),
            name: defined_name(&language, source).map(str::to_owned),
            verdict,
            operands: operands::with_different_counts(&self.columns, &outcomes),
            questions,
            lacks,
            outcomes,
            endings,
            explanation: Vec::new(),
            excesses: Vec::new(),
            causes: Vec::new(),
        }
    }

    /// Looks for the causes of the row that was run last.
    pub(crate) fn explain(&mut self, row: &mut Comparison) {
        self.explainer.explain(&self.columns, row);
    }
}

impl Comparison {
    /// Whether it only gives something a name, and the columns have nothing to show for that.
    pub(crate) fn is_plain_definition(&self) -> bool {
        let is_plain = |outcome: &Outcome| {
            outcome.is_definition && outcome.result.is_ok() && outcome.output.is_empty()
        };
        self.verdict == Verdict::Same
            && self.questions.is_empty()
            && self.explanation.is_empty()
            && self.outcomes.iter().all(is_plain)
    }

    /// The index of each column that costs far too much, and whether that is `memory` or `work`.
    pub(crate) fn excesses(&self) -> impl Iterator<Item = (usize, &'static str)> {
        let kind = |cost| if matches!(cost, Cost::Bytes(_)) { "memory" } else { "work" };
        self.excesses.iter().map(move |&(column, cost)| (column.0, kind(cost)))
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
}
