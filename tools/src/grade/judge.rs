//! The `Rubric`: all that the instructor has given, and the way in to grading a student.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use kamin_core::{Dialect, Settings, abbreviate};

use super::blank::Scripts;
use super::choice::Marker;
use super::contents::Contents;
use super::marks::Grade;
use super::plan::{PREAMBLE, Plan, ProblemIndex};
use super::problem::Problem;
use super::roster::Student;
use super::work::Work;
use crate::column::Place;
use crate::host::Host;
use crate::input::Program;
use crate::session::{Capture, Checking, Session};
use crate::text::listed;

/// How submissions are to be run.
pub struct Rubric {
    pub(super) host: Host,
    pub(super) dialect: Dialect,
    settings: Settings,
    /// Whether they start with `(use prelude)`.
    pub has_prelude: bool,
    /// Stops the grading while it is raised. The grade is then worth nothing.
    pub interrupt: Arc<AtomicBool>,
    /// The places in a submission that have strategies of their own.
    pub(crate) places: Vec<Place>,
    /// Without this, a submission's own checks count.
    pub(super) plan: Option<Plan>,
    only_problem: Option<ProblemIndex>,
    /// These are made when they are first needed, by when the handout is known.
    scripts: OnceLock<Scripts>,
    library: Option<Program>,
    /// The text of each definition in the library.
    pub(super) handout_forms: Arc<HashSet<String>>,
    pub(super) solution: Option<Grade>,
}

impl Rubric {
    /// A rubric under which a submission's own checks count.
    pub fn new(host: &Host, dialect: Dialect, settings: Settings) -> Self {
        Self {
            host: host.clone(),
            dialect,
            settings,
            has_prelude: false,
            interrupt: Arc::default(),
            places: Vec::new(),
            plan: None,
            only_problem: None,
            scripts: OnceLock::new(),
            library: None,
            handout_forms: Arc::default(),
            solution: None,
        }
    }

    /// Counts these checks instead. An error is a slip in them. To forbid a function of the library's,
    /// give that first.
    pub fn with_checks(self, checks: &Program) -> Result<Self, String> {
        let plan = Plan::read(&mut self.quiet_session(&Problem::unnamed()), checks)
            .map_err(|slip| format!("the checks cannot be read: {slip}"))?;
        Ok(Self { plan: Some(plan), only_problem: None, scripts: OnceLock::new(), ..self })
    }

    /// Runs `library` before each submission. It must have no error.
    pub fn with_library(mut self, library: &Program) -> Result<Self, String> {
        let mut forms = HashSet::new();
        Contents::of(&mut self.reader(), library, |form| {
            forms.insert(form.to_string());
        });
        self.library = None;
        let mut session = self.quiet_session(&Problem::unnamed());
        let _ = session.run_program(library);
        let diagnostics = session.take_diagnostics();
        (self.library, self.handout_forms) = (Some(library.clone()), Arc::new(forms));
        match diagnostics.iter().find(|diagnostic| !diagnostic.is_warning) {
            Some(error) => Err(format!("the library has an error: {}", error.summary())),
            None => Ok(Self { scripts: OnceLock::new(), ..self }),
        }
    }

    /// Grades only the problem `name`. It comes after the checks, and before the solution.
    #[doc(hidden)]
    pub fn with_only_problem(self, name: &str) -> Result<Self, String> {
        let plan = self.plan.as_ref().ok_or("there are no checks to choose from")?;
        let problems: Vec<_> =
            self.graded_problems(plan).map(|index| (index, &plan.problems[index.0].name)).collect();
        let exact = problems.iter().find(|(_, other)| *other == name);
        // A dialect's reader may have changed the case of a name, or kept its quote marks.
        let alike = || {
            problems
                .iter()
                .find(|(_, other)| other.trim_matches('"').to_lowercase() == name.to_lowercase())
        };
        let Some(&(index, _)) = exact.or_else(alike) else {
            let names: Vec<&String> = problems.iter().map(|&(_, name)| name).collect();
            return Err(format!(
                "there is no problem `{}`: the checks have {}",
                abbreviate(name),
                listed(&names)
            ));
        };
        Ok(Self { only_problem: Some(index), scripts: OnceLock::new(), ..self })
    }

    /// Tests the checks on a model solution, which must get full marks.
    pub fn with_solution(self, solution: &Path) -> Result<Self, String> {
        let solution = Student::of_file(&self.host, solution);
        self.with_solution_by(&solution)
    }

    /// The same for a solution that may be several files.
    #[doc(hidden)]
    pub fn with_solution_by(self, author: &Student) -> Result<Self, String> {
        let grade = self.grade(author);
        if let Some(mistake) = grade.mistakes().first() {
            let mistake = super::report::explain(mistake);
            return Err(format!("the solution does not get full marks: {mistake}"));
        }
        Ok(Self { solution: Some(grade), ..self })
    }

    /// Whether its checks have problems, and so points.
    pub fn has_problems(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.problems.len() > 1)
    }

    /// What the instructor should know of the checks, such as that an empty file passes one.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[String] {
        &self.scripts().warnings
    }

    /// Work that is missing or cannot be read is graded as empty, so that its row has the same checks.
    pub fn grade(&self, student: &Student) -> Grade {
        let work = Work::read(self, student);
        let files =
            work.graded.iter().filter_map(|&file| work[file].program.path.clone()).collect();
        Grade { student: student.clone(), files, ..self.grade_work(&work) }
    }

    /// Grades work that is in no file.
    pub(crate) fn grade_text(&self, program: &Program) -> Grade {
        self.grade_work(&Work::of_text(self, program))
    }

    fn grade_work(&self, work: &Work) -> Grade {
        let mut marker = Marker::new(self, work);
        match self.plan {
            None => marker.mark_own_checks(),
            Some(_) => self.scripts().all.iter().for_each(|script| marker.mark(script)),
        }
        let mut grade = Grade { dialect: Some(self.dialect.name), ..marker.finish() };
        // When one problem is graded, a slip in the answer to another must not fail it.
        if self.only_problem.is_some() && grade.passed() == grade.total() {
            let errors = std::mem::take(&mut grade.errors).into_iter();
            grade.warnings.extend(errors.map(|mut error| {
                error.is_warning = true;
                error
            }));
        }
        grade
    }

    fn scripts(&self) -> &Scripts {
        self.scripts.get_or_init(|| {
            self.plan.as_ref().map(|plan| Scripts::new(self, plan)).unwrap_or_default()
        })
    }

    /// What comes before the first problem is one too, if it has checks or there is no other.
    pub(super) fn graded_problems(&self, plan: &Plan) -> impl Iterator<Item = ProblemIndex> {
        let has_preamble = plan.problems.len() == 1 || plan.checks(PREAMBLE).next().is_some();
        let all = (usize::from(!has_preamble)..plan.problems.len()).map(ProblemIndex);
        all.filter(|&index| self.only_problem.is_none_or(|only| only == index))
    }

    /// The files that problems are to be graded from.
    pub(super) fn named_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.problems().filter_map(|problem| problem.file.as_ref())
    }

    /// Whether anything is graded that names no file.
    pub(super) fn needs_whole_program(&self) -> bool {
        self.plan.is_none() || self.problems().any(|problem| problem.file.is_none())
    }

    fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.plan
            .iter()
            .flat_map(|plan| self.graded_problems(plan).map(|index| &plan.problems[index.0]))
    }

    /// Whether `program` is an unchanged copy of the library, or of a file of checks.
    pub(super) fn has_handed_out(&self, program: &Program) -> bool {
        let checks = self.plan.iter().flat_map(|plan| &plan.files);
        self.library.iter().chain(checks).any(|own| program.is_copy_of(own))
    }

    /// A session that is only to read programs.
    pub(super) fn reader(&self) -> Session {
        let dialect = self.dialect.for_reading();
        Session::in_memory(self.host.clone(), dialect, self.settings, &Capture::dropping(0))
    }

    pub(super) fn quiet_session(&self, problem: &Problem) -> Session {
        self.session(&self.host, problem, &Capture::dropping(0))
    }

    /// A session in the problem's column, which has run the prelude and the library.
    pub(super) fn session(&self, host: &Host, problem: &Problem, output: &Capture) -> Session {
        let (mut dialect, settings) =
            problem.column.as_ref().map_or((self.dialect, self.settings), |column| {
                (column.dialect, column.apply_to(self.settings))
            });
        if self.plan.is_some() {
            dialect = dialect.with_sealed_libraries();
        }
        let mut session = Session::in_memory(self.host.clone(), dialect, settings, output);
        session.interpreter.set_interrupt(self.interrupt.clone());
        session.checking = Checking::Ignored;
        // However a program stops, that is among its diagnostics.
        if self.has_prelude {
            let _ = session.use_prelude();
        }
        if let Some(library) = &self.library {
            // The library has been tried once, and had no error.
            session.sandbox.is_unread = true;
            let _ = session.run_program(library);
            (session.sandbox.handout, session.sandbox.is_unread) = (Some(library.clone()), false);
        }
        session.interpreter.predefine_libraries();
        session.host = host.clone();
        session.impose(problem.column.as_ref().map_or(&self.places, |column| &column.places));
        session
    }
}
