//! The form `(problem name option...)`.

use std::path::PathBuf;

use kamin_core::{Datum, Settings, abbreviate};

use crate::session::Session;
use crate::strategy::Configuration;

/// In `forbid` and `require`, this word stands for any function that calls itself.
pub(super) const RECURSION: &str = "recursion";

const OPTIONS: &str = "(points N), (defines name...), (file NAME), (forbid name...), (require name...), \
                       (with COLUMN), (max-steps N), (max-depth N), (max-memory MIB) and (hidden)";
const MAX_POINTS: f64 = 1e6;

/// What holds for a group of checks.
#[derive(Clone, Default)]
pub(super) struct Problem {
    pub(super) name: String,
    /// Without these, each check is worth 1.
    pub(super) points: Option<f64>,
    /// The names that must be the student's own, though the language may have them.
    pub(super) defines: Vec<String>,
    /// The one file to grade it from.
    pub(super) file: Option<PathBuf>,
    pub(super) forbidden: Vec<String>,
    pub(super) required: Vec<String>,
    pub(super) column: Option<Configuration>,
    pub(super) max_steps: Option<u64>,
    max_depth: Option<usize>,
    max_memory_mib: Option<usize>,
    pub(super) is_hidden: bool,
}

impl Problem {
    /// The problem that has the checks which are in no other.
    pub(super) fn unnamed() -> Self {
        Self { name: "checks".to_owned(), ..Self::default() }
    }

    pub(super) fn parse(session: &Session, operands: &[Datum]) -> Result<Self, String> {
        let (name, options) =
            operands
                .split_first()
                .filter(|(name, _)| name.as_list().is_none())
                .ok_or("a problem needs a name: write it as (problem name option...)")?;
        // A name such as 2.10 is read as a number, which would print as 2.1.
        let written = session.sources.text(name.span());
        let is_numeral = written.starts_with(|mark: char| mark.is_ascii_digit());
        let name = if is_numeral && name.as_symbol().is_none() {
            written.to_owned()
        } else {
            name.to_string()
        };
        let mut problem = Self { name, points: Some(1.0), ..Self::default() };
        for option in options {
            if let Some(("with", [column])) = option.as_form() {
                problem.column = Some(Configuration::parse(&session.host, &column.to_string())?);
            } else if let (Some(("file", _)), Ok(path)) =
                (option.as_form(), session.written_path(option))
            {
                problem.file = Some(path);
            } else if problem.apply(option).is_none() {
                return Err(format!(
                    "`{}` is not an option of a problem: those are {OPTIONS}",
                    abbreviate(option)
                ));
            }
        }
        Ok(problem)
    }

    fn apply(&mut self, option: &Datum) -> Option<()> {
        let count =
            |number: &Datum| number.to_string().parse::<usize>().ok().filter(|&count| count > 0);
        let names = |names: &[Datum]| {
            names.iter().map(|name| name.as_symbol().map(str::to_owned)).collect::<Option<Vec<_>>>()
        };
        match option.as_form()? {
            ("points", [number]) => {
                let points = number.to_string().parse().ok()?;
                self.points = Some((0.0..=MAX_POINTS).contains(&points).then_some(points)?);
            }
            ("defines", words @ [_, ..]) => self.defines.extend(names(words)?),
            ("forbid", words @ [_, ..]) => self.forbidden.extend(names(words)?),
            ("require", words @ [_, ..]) => self.required.extend(names(words)?),
            ("max-steps", [number]) => self.max_steps = Some(count(number)? as u64),
            ("max-depth", [number]) => self.max_depth = Some(count(number)?),
            ("max-memory", [number]) => self.max_memory_mib = Some(count(number)?),
            ("hidden", []) => self.is_hidden = true,
            _ => return None,
        }
        Some(())
    }

    pub(super) fn without_rules(&self) -> Self {
        Self { forbidden: Vec::new(), required: Vec::new(), ..self.clone() }
    }

    /// `settings`, with the limits for this problem's checks.
    pub(super) fn limit(&self, mut settings: Settings) -> Settings {
        settings.max_steps = self.max_steps.or(settings.max_steps);
        settings.max_depth = self.max_depth.unwrap_or(settings.max_depth);
        settings.max_memory_mib = self.max_memory_mib.unwrap_or(settings.max_memory_mib);
        settings
    }
}
