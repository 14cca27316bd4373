//! The rubric for each student. There is one for each language, and mostly only one language.

use std::collections::BTreeMap;

use kamin_core::Dialect;
use kamin_tools::grade::roster::Student;
use kamin_tools::grade::{Grade, Rubric};

use super::Args;
use super::class::Class;
use crate::DIALECTS;
use crate::cli::Fatal;
use crate::disk;
use crate::repl::interrupt_flag;

pub(super) struct Rubrics {
    /// For each language, the rubric or else the slip in the instructor's files.
    by_dialect: BTreeMap<&'static str, Result<Rubric, String>>,
    /// The language of each student, if it is known.
    dialects: Vec<Option<Dialect>>,
    /// Whether the instructor's files have left the language to each student's own files.
    pub(super) go_by_student: bool,
}

impl Rubrics {
    /// An error is a slip of the instructor's.
    pub(super) fn new(args: &Args, class: &Class) -> Result<Self, Fatal> {
        let mut rubrics =
            Self { by_dialect: BTreeMap::new(), dialects: Vec::new(), go_by_student: false };
        // Checks that work in only one of two languages have settled which is meant.
        let allowed = rubrics.prepare(args, class, &class.dialects)?;
        let dialect_of =
            |student: &Student| args.dialect.or_else(|| student.dialect(&class.host, &allowed));
        let dialects: Vec<Option<Dialect>> = class.students.iter().map(dialect_of).collect();
        let in_use: Vec<Dialect> = dialects.iter().flatten().copied().collect();
        rubrics.prepare(args, class, &in_use)?;
        rubrics.by_dialect.retain(|name, _| in_use.iter().any(|dialect| dialect.name == *name));
        if in_use.is_empty() && (args.students.is_some() || args.gradescope) {
            return Err(Fatal::Usage(
                "no file's name tells the dialect: give --dialect".to_owned(),
            ));
        }
        let has_rival = |dialect: &Dialect| {
            DIALECTS
                .iter()
                .any(|other| other.extension == dialect.extension && other.name != dialect.name)
        };
        let go_by_student =
            allowed.len() != 1 && (args.checks.is_some() || in_use.iter().any(has_rival));
        Ok(Self { dialects, go_by_student, ..rubrics })
    }

    /// Makes the rubrics for `dialects`, and gives those in which that works. It must in at least one.
    fn prepare(
        &mut self,
        args: &Args,
        class: &Class,
        dialects: &[Dialect],
    ) -> Result<Vec<Dialect>, Fatal> {
        let (mut working, mut first_slip) = (Vec::new(), None);
        for &dialect in dialects {
            match self
                .by_dialect
                .entry(dialect.name)
                .or_insert_with(|| rubric(args, class, dialect))
            {
                Ok(_) => working.push(dialect),
                Err(slip) => first_slip = first_slip.or(Some(slip.clone())),
            }
        }
        match first_slip {
            Some(slip) if working.is_empty() => Err(Fatal::Usage(slip)),
            _ => Ok(working),
        }
    }

    pub(super) fn have_problems(&self) -> bool {
        self.by_dialect.values().flatten().any(Rubric::has_problems)
    }

    /// What the instructor should know of the checks, each thing once.
    pub(super) fn warnings(&self) -> Vec<String> {
        let mut distinct = Vec::new();
        for warning in self.by_dialect.values().flatten().flat_map(Rubric::warnings) {
            distinct.extend((!distinct.contains(warning)).then(|| warning.clone()));
        }
        distinct
    }

    /// Grades `student`, who is at `index` in the class.
    pub(super) fn grade(&self, index: usize, student: &Student) -> Grade {
        match self.dialects[index].map(|dialect| (dialect.name, &self.by_dialect[dialect.name])) {
            Some((_, Ok(rubric))) => rubric.grade(student),
            Some((name, Err(slip))) => {
                Grade::unrun(student, &format!("it is in {name}, where {slip}"))
            }
            None => {
                Grade::unrun(student, "the file's name does not tell its dialect: give --dialect")
            }
        }
    }
}

fn rubric(args: &Args, class: &Class, dialect: Dialect) -> Result<Rubric, String> {
    let mut settings = args.budget.bounded_settings();
    settings.strict = args.strict;
    if dialect.has_strategies {
        (settings.pass, settings.scope) = (args.pass, args.scope);
    }
    let read = |path| disk::read(path).map_err(|error| error.to_string());
    let mut rubric = Rubric::new(&class.host, dialect, settings);
    (rubric.has_prelude, rubric.interrupt) = (args.prelude, interrupt_flag());
    if let Some(library) = &args.library {
        rubric = rubric.with_library(&read(library)?)?;
    }
    if let Some(checks) = &args.checks {
        rubric = rubric.with_checks(&read(checks)?)?;
    }
    if let Some(name) = &args.problem {
        rubric = rubric.with_only_problem(name)?;
    }
    match &class.solution {
        Some(author) => rubric.with_solution_by(author),
        None => Ok(rubric),
    }
}
