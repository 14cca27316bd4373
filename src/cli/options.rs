//! Flags that several commands share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use kamin_core::Settings;
use kamin_tools::diagnostic::Diagnostic;
use kamin_tools::host::bounded_settings;
use kamin_tools::input::Program;
use kamin_tools::strategy::Configuration;

use super::Fatal;
use crate::disk::{self, host};

// The limits on each top-level form. Each command has its own defaults.
#[derive(Args, Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// Stop a form after N machine steps
    #[arg(long, value_name = "N", help_heading = "Limits", value_parser = RangedU64ValueParser::<u64>::new().range(1..))]
    max_steps: Option<u64>,
    /// Stop a form that is more than N frames deep
    #[arg(long, value_name = "N", help_heading = "Limits", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    max_depth: Option<usize>,
    /// Stop a form when live data passes this many mebibytes
    #[arg(long, value_name = "MIB", help_heading = "Limits", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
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
}

impl ProgramArgs {
    pub(crate) fn read(&self) -> Result<Option<Program>, Fatal> {
        let text = (!self.eval.is_empty()).then(|| self.eval.join("\n"));
        Ok(match (self.file.as_deref().map(disk::read_argument).transpose()?, text) {
            (Some(file), Some(text)) => Some(file.followed_by("-e", &text)),
            (file, text) => file.or_else(|| Some(Program::from_text("-e", &text?))),
        })
    }

    /// `columns`, each starting as this program is to.
    pub(super) fn prepare(&self, columns: Vec<Configuration>) -> Vec<Configuration> {
        columns.into_iter().map(|column| column.with_prelude(self.prelude)).collect()
    }

    /// A warning, if the file's name says that it is written in none of `dialects`.
    pub(crate) fn mismatch(&self, dialects: &[&str]) -> Option<Diagnostic> {
        let written = host()
            .dialect_of(self.file.as_deref()?)
            .filter(|written| !dialects.contains(&written.name))?;
        Some(Diagnostic::warning(format!(
            "the file's name says {}, but it is being run as {}",
            written.name, dialects[0]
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
