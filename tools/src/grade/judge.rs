//! Grades one submission, in a fresh interpreter for each problem.
//!
//! The grade comes from the session's verdicts and never from what was printed. The checks are
//! trusted code, so a submission can neither reach their names nor change what their built-ins mean.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use kamin_core::{Dialect, Settings, Span, shorten};

use super::marks::{Grade, Marks};
use super::plan::{Kind, PREAMBLE, Plan, ProblemIndex, setting};
use super::problem::Problem;
use super::roster::Student;
use super::rules::Invigilator;
use crate::column::Place;
use crate::diagnostic::Diagnostic;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Allowance, Capture, Checking, Session};

const KEPT_OUTPUT_CHARS: usize = 400;
/// A submission may take this many times the steps of the model solution.
const TIMES_THE_SOLUTION: u64 = 100;
const LEAST_CHECK_STEPS: u64 = 100_000;
/// Students try things out at the top level, which a model solution does not.
const LEAST_FORM_STEPS: u64 = 1_000_000;

/// How submissions are to be run.
pub struct Rubric {
    host: Host,
    dialect: Dialect,
    settings: Settings,
    /// Whether they start with `(use prelude)`.
    pub has_prelude: bool,
    /// Stops the grading while it is raised. The grade is then worth nothing.
    pub interrupt: Arc<AtomicBool>,
    /// The places in a submission that have strategies of their own.
    pub(crate) places: Vec<Place>,
    /// Without this, a submission's own checks count.
    plan: Option<Plan>,
    library: Option<Program>,
    solution: Option<Grade>,
}

/// A submission that has been read.
struct Work<'a> {
    host: Host,
    programs: &'a [Program],
    /// The folder that it may load from.
    own_folder: &'a Path,
    /// For each column, the forms that have been found to loop.
    runaways: HashMap<String, HashSet<Span>>,
}

impl Rubric {
    /// A rubric under which a submission's own checks count.
    pub fn new(host: &Host, dialect: Dialect, settings: Settings) -> Self {
        let (has_prelude, interrupt, places, plan, library, solution) = Default::default();
        let host = host.clone();
        Self { host, dialect, settings, has_prelude, interrupt, places, plan, library, solution }
    }

    /// Counts these checks instead. An error is a slip in them.
    pub fn with_checks(mut self, checks: &Program) -> Result<Self, String> {
        let mut session = self.session(&self.host, &Problem::unnamed(), &Capture::dropping(0));
        self.plan = Some(
            Plan::read(&mut session, checks)
                .map_err(|slip| format!("the checks cannot be read: {slip}"))?,
        );
        Ok(self)
    }

    /// Runs `library` before each submission. It must have no error.
    pub fn with_library(mut self, library: &Program) -> Result<Self, String> {
        self.library = Some(library.clone());
        let mut session = self.session(&self.host, &Problem::unnamed(), &Capture::dropping(0));
        match session.take_diagnostics().iter().find(|diagnostic| !diagnostic.is_warning) {
            Some(error) => Err(format!("the library has an error: {}", error.summary())),
            None => Ok(self),
        }
    }

    /// Takes the budgets of steps from a model solution, which must get full marks.
    pub fn with_solution(mut self, solution: &Path) -> Result<Self, String> {
        let grade = self.grade(&Student::of_file(&self.host, solution));
        if let Some(mistake) = grade.mistakes().first() {
            return Err(format!(
                "the solution does not get full marks: {}",
                super::report::explain(mistake)
            ));
        }
        self.solution = Some(grade);
        Ok(self)
    }

    /// Whether its checks have problems, and so points.
    pub fn has_problems(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.problems.len() > 1)
    }

    /// Work that is missing or cannot be read is graded as empty, so that its row has the same checks.
    pub fn grade(&self, student: &Student) -> Grade {
        let (host, programs, errors) = student.read(&self.host);
        let mut grade = self.grade_work(host, &programs, &student.own_folder);
        if programs.is_empty() {
            for verdict in grade.marks.iter_mut().flat_map(|marks| &mut marks.verdicts) {
                verdict.failure = Some(Diagnostic::error("check failed: there is nothing to run"));
            }
        }
        grade.errors.splice(..0, errors.into_iter().map(Diagnostic::error));
        Grade { student: student.clone(), ..grade }
    }

    /// Grades work that is in no file.
    pub(crate) fn grade_text(&self, program: &Program) -> Grade {
        self.grade_work(self.host.clone(), std::slice::from_ref(program), Path::new(""))
    }

    fn grade_work(&self, host: Host, programs: &[Program], own_folder: &Path) -> Grade {
        let mut work = Work { host, programs, own_folder, runaways: HashMap::new() };
        let mut grade = Grade::default();
        let Some(plan) = &self.plan else {
            let problem = Problem::unnamed();
            let (session, _) = self.run_submission(&mut work, &problem, &mut grade);
            grade.marks.push(Marks {
                name: problem.name,
                verdicts: session.verdicts,
                ..Marks::default()
            });
            return grade;
        };
        for (index, problem) in (0..).map(ProblemIndex).zip(&plan.problems) {
            if index != PREAMBLE || plan.problems.len() == 1 || plan.checks(index).next().is_some()
            {
                let (mut session, output) = self.run_submission(&mut work, problem, &mut grade);
                let model = self
                    .solution
                    .as_ref()
                    .and_then(|solution| solution.marks.get(grade.marks.len()));
                let marks = run_problem(&mut session, plan, index, model);
                grade
                    .marks
                    .push(Marks { output: shorten(output.take(), KEPT_OUTPUT_CHARS), ..marks });
            }
        }
        grade
    }

    /// A session in the problem's column, which has run the prelude and the library.
    fn session(&self, host: &Host, problem: &Problem, output: &Capture) -> Session {
        let (dialect, settings) =
            problem.column.as_ref().map_or((self.dialect, self.settings), |column| {
                (column.dialect, column.apply_to(self.settings))
            });
        let mut session = Session::in_memory(self.host.clone(), dialect, settings, output);
        session.interpreter.set_interrupt(self.interrupt.clone());
        session.checking = Checking::Ignored;
        // However a program stops, that is among its diagnostics.
        if self.has_prelude {
            let _ = session.use_prelude();
        }
        if let Some(library) = &self.library {
            let _ = session.run_program(library);
            session.sandbox.handout =
                library.path.as_deref().and_then(Path::file_name).map(PathBuf::from);
        }
        session.host = host.clone();
        session.impose(problem.column.as_ref().map_or(&self.places, |column| &column.places));
        session
    }

    fn run_submission(
        &self,
        work: &mut Work<'_>,
        problem: &Problem,
        grade: &mut Grade,
    ) -> (Session, Capture) {
        let output = Capture::dropping(4 * KEPT_OUTPUT_CHARS + 1);
        let mut session = self.session(&work.host, problem, &output);
        let (settings, first_source) = (session.interpreter.settings(), session.sources.count());
        let column = problem.column.as_ref().map(|column| column.name.clone());
        let runaways = work.runaways.entry(column.unwrap_or_default()).or_default();
        let form_steps = self.solution.as_ref().map_or(u64::MAX, |solution| {
            LEAST_FORM_STEPS.max(solution.steps.saturating_mul(TIMES_THE_SOLUTION))
        });
        session.sandbox.allowance = settings
            .max_steps
            .map(|steps| Allowance::new(steps.min(form_steps), std::mem::take(runaways)));
        session.sandbox.folder = Some(work.own_folder.to_owned());
        if self.plan.is_none() {
            session.checking = Checking::Silent;
        }
        for program in work.programs {
            let _ = session.run_program(program);
        }
        *runaways = session
            .sandbox
            .allowance
            .take()
            .map(|allowance| allowance.runaways)
            .unwrap_or_default();
        session.interpreter.configure(settings);
        session.sandbox.tested = Some(first_source..session.sources.count());

        let (warnings, errors): (Vec<_>, _) =
            session.take_diagnostics().into_iter().partition(|diagnostic| diagnostic.is_warning);
        let printed = shorten(output.take(), KEPT_OUTPUT_CHARS);
        if grade.marks.is_empty() {
            (grade.warnings, grade.output) = (warnings, printed);
        }
        // A loop that is known is cut sooner, which is no new error.
        let is_first_run = grade.marks.is_empty();
        grade.add_errors(errors.into_iter().filter(|error| !error.is_cutoff || is_first_run));
        grade.steps = grade.steps.max(session.meter.work.steps);
        (session, output)
    }
}

/// Runs a problem's part of the checks in a session that has run the submission.
fn run_problem(
    session: &mut Session,
    plan: &Plan,
    index: ProblemIndex,
    model: Option<&Marks>,
) -> Marks {
    let (problem, script) = (&plan.problems[index.0], plan.script(index));
    let mut units: Vec<_> = plan.files.iter().map(|file| session.open(file)).collect();
    units.iter().for_each(|unit| session.interpreter.trust(unit.source));
    plan.items
        .iter()
        .filter_map(|item| item.defines())
        .for_each(|name| session.interpreter.keep_private(name));
    let usage = Rc::default();
    if !problem.forbidden.is_empty() || !problem.required.is_empty() {
        let tested = session.sandbox.tested.clone().unwrap_or_default();
        session.interpreter.set_observer(Some(Box::new(Invigilator {
            problem: problem.clone(),
            tested,
            usage: Rc::clone(&usage),
        })));
    }

    let (limits, mut verdicts) = (problem.limit(session.interpreter.settings()), Vec::new());
    let budget = |steps: Option<u64>| {
        let mut settings = limits;
        if let Some(steps) = steps.filter(|_| problem.max_steps.is_none()) {
            let steps = LEAST_CHECK_STEPS.max(steps.saturating_mul(TIMES_THE_SOLUTION));
            settings.max_steps = limits.max_steps.map(|limit| limit.min(steps));
        }
        settings
    };
    let mut setup_steps = 0;
    for (done, item) in script.iter().enumerate() {
        let unit = &mut units[item.file.0];
        let span = Span::new(unit.source, item.bytes.clone());
        if item.kind != Kind::Check {
            session.interpreter.configure(budget(model.map(|model| model.setup_steps)));
            let _ = session.reread(span).try_for_each(|parsed| session.run_parsed(unit, parsed));
            setup_steps = setup_steps.max(session.interpreter.stats().steps);
            continue;
        }
        session.interpreter.configure(budget(
            model.and_then(|model| Some(model.verdicts.get(verdicts.len())?.steps)),
        ));
        // What the setting up has used counts for every check, and what a check uses for that alone.
        let usage_before = usage.borrow().clone();
        let Ok(Some(mut verdict)) = session.verdict_on(span) else { continue };
        let breach = usage.replace(usage_before).breach(problem, &session.sources);
        if let Some(failure) = &mut verdict.failure {
            failure.notes.extend(
                setting(&script[..done], item).iter().map(|form| format!("   after: {form}")),
            );
        }
        verdict.failure = verdict.failure.or(breach);
        verdicts.push(verdict);
    }
    let mut errors = session.take_diagnostics();
    errors.retain(|diagnostic| !diagnostic.is_warning);
    let Problem { name, points, is_hidden, .. } = problem.clone();
    Marks {
        name,
        points,
        is_hidden,
        errors,
        verdicts,
        setup_steps,
        output: String::new(),
        ..Marks::default()
    }
}
