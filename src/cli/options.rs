//! Flags that several commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use kamin_core::{Pass, Settings};
use kamin_tools::diagnostic::Diagnostic;
use kamin_tools::host::bounded_settings;
use kamin_tools::input::Program;
use kamin_tools::strategy::Configuration;

use super::choices::{COLUMN, parse_column};
use super::{Fatal, language};
use crate::DIALECTS;
use crate::console::Console;
use crate::disk::{self, host};

fn positive<T: TryFrom<u64> + Clone + Send + Sync>() -> RangedU64ValueParser<T> {
    RangedU64ValueParser::new().range(1..)
}

// The limits on each top-level form. Each command has its own defaults.
#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Stop a form after N machine steps
    #[arg(long, value_name = "N", help_heading = "Limits", value_parser = positive::<u64>())]
    max_steps: Option<u64>,
    /// Stop a form that is more than N frames deep
    #[arg(long, value_name = "N", help_heading = "Limits", value_parser = positive::<usize>())]
    max_depth: Option<usize>,
    /// Stop a form when live data passes this many mebibytes
    #[arg(long, value_name = "MIB", help_heading = "Limits", value_parser = positive::<usize>())]
    max_memory: Option<usize>,
}

impl Budget {
    /// Settings with no limit on steps unless one was given.
    pub(crate) fn settings(self) -> Settings {
        self.over(Settings::default())
    }

    /// Settings for a tool that runs programs unattended, and so must always get to the end.
    pub(crate) fn bounded_settings(self) -> Settings {
        self.over(bounded_settings())
    }

    fn over(self, mut settings: Settings) -> Settings {
        settings.max_steps = self.max_steps.or(settings.max_steps);
        settings.max_depth = self.max_depth.unwrap_or(settings.max_depth);
        settings.max_memory_mib = self.max_memory.unwrap_or(settings.max_memory_mib);
        settings
    }
}

// One program, from a file or from the command line.
#[derive(Args, Debug)]
pub(crate) struct ProgramArgs {
    /// The program, or - for standard input
    file: Option<PathBuf>,
    /// Take the program from TEXT, or add TEXT to the end of the file
    #[arg(short, long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    eval: Vec<String>,
    /// Start with (use prelude), in scheme and sasl
    #[arg(long)]
    pub(super) prelude: bool,
    /// Show what happens inside the functions of libraries too
    #[arg(long)]
    pub(super) insides: bool,
}

impl ProgramArgs {
    pub(crate) fn read(&self) -> Result<Option<Program>, Fatal> {
        let text = (!self.eval.is_empty()).then(|| self.eval.join("\n"));
        Ok(match (self.file.as_deref().map(disk::read_argument).transpose()?, text) {
            (Some(file), Some(text)) => Some(file.followed_by("-e", &text)),
            (file, text) => file.or_else(|| Some(Program::from_text("-e", &text?))),
        })
    }

    /// `columns`, each starting as this program is to, after a warning if none is the language that it is in.
    /// If there are none, they are an eager one and a lazy one.
    pub(super) fn prepare(
        &self,
        mut columns: Vec<Configuration>,
        program: Option<&Program>,
        console: &Console,
    ) -> Result<Vec<Configuration>, Fatal> {
        if columns.is_empty() {
            let own = program.map(|program| {
                language::instead_of_scheme(program, self.prelude, "--with", console)
            });
            let names = match own.transpose()?.flatten() {
                Some(own) => [own.name.to_owned(), format!("{}:need", own.name)],
                None => ["scheme", "sasl"].map(str::to_owned),
            };
            columns = parse_columns(&names)?;
        }
        let dialects: Vec<&str> = columns.iter().map(|column| column.dialect.name).collect();
        self.mismatch(&dialects, "--with").map_or(Ok(()), |warning| console.report(&warning))?;
        Ok(columns.into_iter().map(|column| column.with_prelude(self.prelude)).collect())
    }

    /// A warning, if the file's name says that it is written in none of `dialects`.
    pub(crate) fn mismatch(&self, dialects: &[&str], flag: &str) -> Option<Diagnostic> {
        let path = self.file.as_deref()?;
        let written = host().dialect_of(path).filter(|written| {
            !DIALECTS
                .iter()
                .any(|run| run.extension == written.extension && dialects.contains(&run.name))
        })?;
        let (written, run) = (written.name, dialects[0]);
        let sign = if host().dialects_named_by(path).count() > 1 {
            "the file may be"
        } else {
            "the file's name says"
        };
        Some(Diagnostic::warning(format!(
            "{sign} {written}, but it is being run as {run}: to change that, give {flag} {written}"
        )))
    }

    /// The program, which if none is named must be piped in.
    pub(crate) fn require(&self) -> Result<Program, Fatal> {
        use std::io::IsTerminal;
        match self.read()? {
            Some(program) => Ok(program),
            None if std::io::stdin().is_terminal() => {
                Err(Fatal::Usage("expected a program: give a FILE, or -e TEXT".to_owned()))
            }
            None => Ok(disk::read_argument("-".as_ref())?),
        }
    }
}

// The columns that one program is run in.
#[derive(Args, Debug)]
pub(super) struct ColumnArgs {
    /// The columns, each dialect[:pass][:scope], with +STRATEGY@LINE:COLUMN for one place [default: scheme,sasl, or
    /// the file's own language if it is plainly in another]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = COLUMN)]
    #[arg(hide_possible_values = true)]
    with: Vec<Configuration>,
    /// Scheme under every --pass, and sasl
    #[arg(long, conflicts_with = "with")]
    all: bool,
    /// Force up to N cells of each lazy value
    #[arg(long, value_name = "N", default_value_t = 0)]
    force: u32,
}

impl ColumnArgs {
    /// The columns and their settings, after a warning if none is the language that `program` is in.
    pub(super) fn choose(
        &self,
        args: &ProgramArgs,
        program: Option<&Program>,
        budget: Budget,
        console: &Console,
    ) -> Result<(Vec<Configuration>, Settings), Fatal> {
        // Scripts know these columns by their positions, so a new one goes at the end.
        let mut every: Vec<String> =
            Pass::ALL.iter().map(|pass| format!("scheme:{pass}")).collect();
        every.insert(Pass::ALL.len() - 1, "sasl".to_owned());
        let columns = if self.all { parse_columns(&every)? } else { self.with.clone() };
        let mut settings = budget.bounded_settings();
        (settings.force, settings.shows_libraries) = (self.force, args.insides);
        Ok((args.prepare(columns, program, console)?, settings))
    }
}

fn parse_columns(names: &[String]) -> Result<Vec<Configuration>, Fatal> {
    names.iter().map(|name| parse_column(name)).collect::<Result<_, _>>().map_err(Fatal::Usage)
}

/// Fails if a column has a strategy for a place that `program` does not have.
pub(super) fn check_places(
    columns: &[Configuration],
    program: Option<&Program>,
) -> Result<(), Fatal> {
    let check = |column: &Configuration| match program {
        Some(program) => column.check_places(&host(), program),
        None if column.has_places() => {
            Err("a column with a place needs a program: give a FILE, or -e TEXT".to_owned())
        }
        None => Ok(()),
    };
    columns.iter().try_for_each(check).map_err(Fatal::Usage)
}
