//! An instructor's checks, read once for the whole class. A slip in them is found here, so that it is
//! not put down to every student.

use std::collections::HashSet;
use std::ops::Range;

use kamin_core::{Datum, Role, abbreviate};

use super::contents::{Definition, mentions};
use super::problem::{Problem, RECURSION};
use crate::diagnostic::nearest;
use crate::input::Program;
use crate::session::{Check, MAX_LOAD_DEPTH, Session, TopForm};
use crate::text::{listed, on_one_line, printable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FileIndex(pub(super) usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ProblemIndex(pub(super) usize);

/// The problem that has whatever comes before the first `problem` form.
pub(super) const PREAMBLE: ProblemIndex = ProblemIndex(0);

#[derive(PartialEq, Eq)]
pub(super) enum Kind {
    Check,
    Definition(Definition),
    /// `(use prelude)`, or the like.
    Library,
    Other,
}

/// One top-level form.
pub(super) struct Item {
    pub(super) kind: Kind,
    pub(super) file: FileIndex,
    pub(super) bytes: Range<usize>,
    pub(super) problem: ProblemIndex,
    pub(super) mentions: HashSet<String>,
    /// What it evaluates, as a failure shows it.
    pub(super) shown: String,
    /// For a check, the name of the function that it calls.
    pub(super) operator: Option<String>,
}

impl Item {
    pub(super) fn defines(&self) -> Option<&str> {
        match &self.kind {
            Kind::Definition(definition) => Some(definition.name()),
            _ => None,
        }
    }

    pub(super) fn is_variable(&self) -> bool {
        matches!(self.kind, Kind::Definition(Definition::Variable(_)))
    }
}

pub(super) struct Plan {
    /// The checks file, and those that it loads.
    pub(super) files: Vec<Program>,
    pub(super) problems: Vec<Problem>,
    /// In the order that they run: a file's checks come at its end.
    pub(super) items: Vec<Item>,
}

impl Plan {
    /// `session` knows the dialect and has run the handout. It runs nothing more.
    pub(super) fn read(session: &mut Session, checks: &Program) -> Result<Self, String> {
        let mut plan =
            Self { files: Vec::new(), problems: vec![Problem::unnamed()], items: Vec::new() };
        plan.read_file(session, checks.clone(), 0)?;
        for (index, problem) in (0..).map(ProblemIndex).zip(&plan.problems).skip(1) {
            let slip =
                |fault| format!("{}: problem `{}` {fault}", checks.name, abbreviate(&problem.name));
            if plan.checks(index).next().is_none() {
                return Err(slip("has no checks".to_owned()));
            }
            let mut helpers =
                plan.items.iter().filter(|item| item.problem == index).filter_map(Item::defines);
            if let Some(name) =
                helpers.find(|&name| problem.defines.iter().any(|answer| answer == name))
            {
                return Err(slip(format!("defines its own answer, `{}`", abbreviate(name))));
            }
        }
        Ok(plan)
    }

    fn read_file(
        &mut self,
        session: &mut Session,
        program: Program,
        depth: usize,
    ) -> Result<(), String> {
        let (file, mut checks) = (FileIndex(self.files.len()), Vec::new());
        self.files.push(program.clone());
        let source = session.open(&program).source;
        for (parsed, bytes) in session.interpreter.parser(source).read_all(&program.text) {
            let placed = |slip: String| {
                let line = program.text[..bytes.start].matches('\n').count() + 1;
                format!("{}:{line}: {slip}", printable(&program.name))
            };
            match TopForm::given(parsed, |name| self.defines(name)) {
                TopForm::Quit => break,
                TopForm::Stray(_) => {}
                TopForm::Unreadable(error) => return Err(placed(error.to_string())),
                TopForm::Load(form) => {
                    match loaded_by(session, &form, &program, depth).map_err(placed)? {
                        Some(loaded) => self.read_file(session, loaded, depth + 1)?,
                        None => {
                            self.items.push(self.item(session, &form, Kind::Library, file, bytes))
                        }
                    }
                }
                TopForm::Check(form) => match Check::read(&form) {
                    Ok(_) => checks.push(self.item(session, &form, Kind::Check, file, bytes)),
                    Err(error) => {
                        return Err(placed(format!(
                            "{error}: {}",
                            error.help().unwrap_or_default()
                        )));
                    }
                },
                TopForm::Expression(form) => match form.as_form() {
                    Some(("problem", operands)) if !self.defines("problem") => {
                        self.start_problem(session, operands).map_err(placed)?
                    }
                    _ => {
                        let kind = self.kind_of(session, &form).map_err(placed)?;
                        self.items.push(self.item(session, &form, kind, file, bytes));
                    }
                },
            }
        }
        self.items.extend(checks);
        Ok(())
    }

    fn item(
        &self,
        session: &Session,
        form: &Datum,
        kind: Kind,
        file: FileIndex,
        bytes: Range<usize>,
    ) -> Item {
        let (shown, operator) = match form.as_list() {
            Some([_, subject, ..]) if kind == Kind::Check => {
                (abbreviate(subject), subject.as_form().map(|(name, _)| name.to_owned()))
            }
            _ => (
                abbreviate(on_one_line(
                    &session.sources.language,
                    &self.files[file.0].text[bytes.clone()],
                )),
                None,
            ),
        };
        let problem = ProblemIndex(self.problems.len() - 1);
        Item { kind, file, bytes, problem, mentions: mentions(session, form), shown, operator }
    }

    fn defines(&self, name: &str) -> bool {
        self.items.iter().any(|item| item.defines() == Some(name))
    }

    fn start_problem(&mut self, session: &Session, operands: &[Datum]) -> Result<(), String> {
        let problem = Problem::parse(session, operands)?;
        let dialect = problem.column.as_ref().map_or(session.dialect, |column| column.dialect);
        let env = session.interpreter.environment();
        let is_given = |name: &&String| {
            *name == RECURSION
                || env.is_bound(name)
                || env.libraries().any(|(_, library)| library.offers(name))
                || session.host.dialects_with(name).any(|other| other.name == dialect.name)
        };
        if let Some(name) = problem.forbidden.iter().find(|name| !is_given(name)) {
            let (name, dialect) = (abbreviate(name), dialect.name);
            return Err(format!(
                "`{name}` cannot be forbidden: it is not built into {dialect}, nor in a library"
            ));
        }
        if let Some(name) = problem.defines.iter().find(|name| env.is_reserved(name)) {
            let (name, dialect) = (abbreviate(name), dialect.name);
            return Err(format!(
                "`{name}` cannot be an answer: {dialect} lets no program define it. If it is not in the book, \
                 --strict frees it"
            ));
        }
        let mut rules = problem.forbidden.iter().chain(&problem.required);
        let has_functions = env
            .names()
            .filter_map(|name| env.builtin_named(name)?.role())
            .any(|role| matches!(role, Role::Defines | Role::Abstracts));
        if rules.any(|name| name == RECURSION) && !has_functions {
            return Err(format!(
                "recursion cannot be watched in {}, which has no functions",
                dialect.name
            ));
        }
        if self.problems[1..].iter().any(|other| other.name == problem.name) {
            return Err(format!("there is a problem `{}` already", abbreviate(&problem.name)));
        }
        self.problems.push(problem);
        Ok(())
    }

    fn kind_of(&self, session: &Session, form: &Datum) -> Result<Kind, String> {
        if let Some((name, _)) = form.as_form().filter(|(name, _)| !self.defines(name))
            && (name.starts_with("check-") || nearest(name, Check::names().into_iter()).is_some())
        {
            return Err(format!(
                "`{}` is not a check: those are {}",
                abbreviate(name),
                listed(&Check::names())
            ));
        }
        Ok(Definition::of(session, form).map_or(Kind::Other, Kind::Definition))
    }

    pub(super) fn checks(&self, problem: ProblemIndex) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(move |item| item.kind == Kind::Check && item.problem == problem)
    }
}

/// The file that `form` loads, unless that is one of the dialect's libraries.
fn loaded_by(
    session: &Session,
    form: &Datum,
    from: &Program,
    depth: usize,
) -> Result<Option<Program>, String> {
    let name = session.written_path(form).map_err(|error| error.to_string())?;
    let path = session.path_loaded(&name, from.path.as_deref());
    if !session.host.files.is_file(&path) && name.to_str().is_some_and(|name| session.offers(name))
    {
        return Ok(None);
    }
    if depth >= MAX_LOAD_DEPTH {
        return Err("the loads form a cycle".to_owned());
    }
    Program::from_file(&*session.host.files, &path).map(Some).map_err(|error| error.to_string())
}
