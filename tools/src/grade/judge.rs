//! Grades one submission, in an interpreter of its own.
//!
//! The grade comes from the session's verdicts and never from what was printed. The checks are
//! trusted code, so a submission cannot change what their built-ins mean.

use std::path::Path;

use kamin_core::{Dialect, Settings, shorten};

use crate::capture::Capture;
use crate::diagnostic::Diagnostic;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Checking, Session, Verdict};

const MAX_OUTPUT_BYTES: usize = 1 << 20;
const KEPT_OUTPUT_CHARS: usize = 400;
/// A whole submission may take this many times the steps of one form.
const FORMS_OF_STEPS: u64 = 5;

/// How submissions are to be run.
pub struct Rubric<'a> {
    /// Where submissions are read from.
    pub host: &'a Host,
    /// Their language.
    pub dialect: Dialect,
    /// Their strategy and limits.
    pub settings: Settings,
    /// Whether they start with `(use prelude)`.
    pub has_prelude: bool,
    /// Without these, a submission's own checks count.
    pub checks: Option<&'a Program>,
}

/// How one submission did.
#[derive(Default)]
pub struct Grade {
    pub(crate) name: String,
    /// What went wrong outside any check.
    pub(crate) errors: Vec<Diagnostic>,
    /// Slips that cost nothing.
    pub warnings: Vec<Diagnostic>,
    /// How each check came out.
    pub verdicts: Vec<Verdict>,
    /// The start of what was printed.
    pub output: String,
}

impl Grade {
    /// The grade of a submission that cannot be run.
    pub fn unrun(path: &Path, why: &str) -> Self {
        Self {
            name: path.display().to_string(),
            errors: vec![Diagnostic::error(why)],
            ..Self::default()
        }
    }

    /// How many checks it passed.
    pub fn passed(&self) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.failure.is_none()).count()
    }

    /// Every error, and then every failed check.
    pub fn problems(&self) -> impl Iterator<Item = &Diagnostic> {
        self.errors
            .iter()
            .chain(self.verdicts.iter().filter_map(|verdict| verdict.failure.as_ref()))
    }

    /// Whether it had no error, and failed no check.
    pub fn is_perfect(&self) -> bool {
        self.problems().next().is_none()
    }
}

impl Rubric<'_> {
    /// A file that cannot be read is graded as an empty one, so its row counts the same checks.
    pub fn grade_file(&self, path: &Path) -> Grade {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let files = &*self.host.files;
        let fence = files.real_path(folder).unwrap_or_else(|| folder.to_owned());
        let program = match files.real_path(path) {
            Some(real) if !real.starts_with(&fence) || !files.is_file(&real) => {
                Err("it is not a plain file in its own folder".to_owned())
            }
            _ => Program::from_file(files, path).map_err(|error| error.to_string()),
        };
        let empty = Program::from_text(&path.display().to_string(), "");
        let mut grade = self.grade(program.as_ref().unwrap_or(&empty), &fence);
        grade.errors.splice(..0, program.err().map(Diagnostic::error));
        grade
    }

    /// `fence` is the folder that the submission may load from.
    pub(crate) fn grade(&self, submission: &Program, fence: &Path) -> Grade {
        let output = Capture::new(MAX_OUTPUT_BYTES);
        let mut session =
            Session::in_memory(self.host.clone(), self.dialect, self.settings, &output);
        session.fence = Some(fence.to_owned());
        session.steps_left =
            self.settings.max_steps.map(|steps| steps.saturating_mul(FORMS_OF_STEPS));
        if self.checks.is_some() {
            session.checking = Checking::Ignored;
        }
        if self.has_prelude {
            let _ = session.use_prelude();
        }
        // However the submission stops, that is among its diagnostics, and the checks still run.
        let _ = session.run_program(submission);
        let mut printed = output.take();
        if let Some(checks) = self.checks {
            (session.checking, session.fence, session.steps_left) = (Checking::Silent, None, None);
            let unit = session.open(checks);
            session.interpreter.trust(unit.source);
            let _ = session.run_program_as(unit, checks.path.as_deref());
        }
        printed += &output.take();
        let (warnings, errors) =
            session.take_diagnostics().into_iter().partition(|diagnostic| diagnostic.is_warning);
        Grade {
            name: submission.name.clone(),
            errors,
            warnings,
            verdicts: session.verdicts,
            output: shorten(printed, KEPT_OUTPUT_CHARS),
        }
    }
}
