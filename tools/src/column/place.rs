//! A strategy for one place in the text: the `+need@2:10` at the end of a column's name.

use std::collections::HashSet;

use kamin_core::{Pass, Span, Strategy, abbreviate};

use super::{Column, Outline};
use crate::host::{Host, bounded_settings};
use crate::input::Program;
use crate::strategy::{Configuration, parse_scope};
use crate::text::printable;

/// Enough steps for most definitions, so that a program's functions are known without running it.
const STEPS_FOR_DEFINING: u64 = 200;

#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// As it was written, after the `@`.
    written: String,
    pub(crate) strategy: Strategy,
    /// `None` stands for the program itself.
    pub(crate) file: Option<String>,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// What users call `strategy`.
pub(crate) fn name_of(strategy: Strategy) -> String {
    match strategy {
        Strategy::Pass(pass) => pass.to_string(),
        Strategy::Scope(scope) => scope.to_string(),
    }
}

impl Place {
    /// Splits a column's name into what comes before the first `+`, and its places.
    pub(super) fn split(name: &str) -> Result<(&str, Vec<Self>), String> {
        let Some((start, mut rest)) = name.split_once('+') else { return Ok((name, Vec::new())) };
        let mut places = Vec::new();
        // A file's name may have a `+` in it, but a place always ends with a digit.
        while let Some((end, _)) =
            rest.match_indices('+').find(|&(end, _)| Self::parse(&rest[..end]).is_ok())
        {
            places.push(Self::parse(&rest[..end])?);
            rest = &rest[end + 1..];
        }
        places.push(Self::parse(rest)?);
        Ok((start, places))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let shown = printable(&abbreviate(text));
        let malformed = || format!("`+{shown}` is not a place: write +STRATEGY@LINE:COLUMN");
        let (name, written) = text.split_once('@').ok_or_else(malformed)?;
        let scope = parse_scope(name).ok().map(Strategy::Scope);
        let strategy = Pass::named(name).map(Strategy::Pass).or(scope);
        let strategy = strategy.ok_or_else(|| format!("`+{shown}` names no pass and no scope"))?;
        let mut parts = written.rsplitn(3, ':');
        let mut number = || parts.next()?.parse().ok().filter(|&number: &usize| number > 0);
        let (column, line) = (number().ok_or_else(malformed)?, number().ok_or_else(malformed)?);
        let file = parts.next().map(str::to_owned);
        Ok(Self { written: written.to_owned(), strategy, file, line, column })
    }
}

impl Configuration {
    /// Fails if the column names a place where `program` has nothing that could follow its strategy.
    pub fn check_places(&self, host: &Host, program: &Program) -> Result<(), String> {
        if self.places.is_empty() {
            return Ok(());
        }
        // A program may give a built-in's name to a function of its own only after it has run for long.
        self.check_places_after(Some(STEPS_FOR_DEFINING), host, program)
            .or_else(|_| self.check_places_after(bounded_settings().max_steps, host, program))
    }

    /// Runs each form for at most `steps`, and then looks for the places.
    fn check_places_after(
        &self,
        steps: Option<u64>,
        host: &Host,
        program: &Program,
    ) -> Result<(), String> {
        let mut settings = bounded_settings();
        settings.max_steps = steps;
        let mut column = Column::new(host, self, settings).running(program);
        column.session.meter.places = Some(Default::default());
        for row in &Outline::of(&program.text, std::slice::from_ref(&column)).rows {
            column.run(row);
        }
        let session = &mut column.session;
        let found = [
            session.meter.places.take().unwrap_or_default(),
            vec![session.interpreter.places(true)],
        ]
        .concat();
        let start = |span: &Span| (span.source(), span.range().start);
        let operands: HashSet<_> = found.iter().flat_map(|it| &it.operands).map(start).collect();
        let variables: HashSet<_> = found.iter().flat_map(|it| &it.variables).map(start).collect();
        for (place, spans) in &session.places {
            let (starts, what) = match place.strategy {
                Strategy::Pass(_) => (
                    &operands,
                    "operand of a function, of `cons` or of `list`, and no local name's initialiser,",
                ),
                Strategy::Scope(_) => (&variables, "variable"),
            };
            if !spans.iter().any(|span| starts.contains(&start(span))) {
                let (name, written) =
                    (printable(&abbreviate(&self.name)), printable(&abbreviate(&place.written)));
                return Err(format!("in the column {name}, no {what} starts at {written}"));
            }
        }
        Ok(())
    }
}
