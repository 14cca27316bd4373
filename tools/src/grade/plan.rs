//! An instructor's checks, read once for the whole class. A slip in them is found here, so that it is
//! not put down to every student.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use kamin_core::{Datum, Role, abbreviate};

use super::problem::Problem;
use crate::diagnostic::nearest;
use crate::input::Program;
use crate::session::{Check, MAX_LOAD_DEPTH, Session, TopForm};
use crate::text::{listed, on_one_line, printable};

/// The most forms that a failure lists as having set it up.
const MAX_SETTING_FORMS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FileIndex(pub(super) usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ProblemIndex(pub(super) usize);

/// The problem that has whatever comes before the first `problem` form.
pub(super) const PREAMBLE: ProblemIndex = ProblemIndex(0);

#[derive(PartialEq, Eq)]
pub(super) enum Kind {
    Check,
    Function(String),
    Variable(String),
    Other,
}

/// One top-level form.
pub(super) struct Item {
    pub(super) kind: Kind,
    pub(super) file: FileIndex,
    pub(super) bytes: Range<usize>,
    pub(super) problem: ProblemIndex,
    mentions: HashSet<String>,
    /// What it evaluates, as a failure shows it.
    shown: String,
}

impl Item {
    pub(super) fn defines(&self) -> Option<&str> {
        match &self.kind {
            Kind::Function(name) | Kind::Variable(name) => Some(name),
            Kind::Check | Kind::Other => None,
        }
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
    /// `session` knows the dialect, and runs nothing.
    pub(super) fn read(session: &mut Session, checks: &Program) -> Result<Self, String> {
        let mut plan =
            Self { files: Vec::new(), problems: vec![Problem::unnamed()], items: Vec::new() };
        plan.read_file(session, checks.clone(), 0)?;
        for (index, problem) in (0..).map(ProblemIndex).zip(&plan.problems).skip(1) {
            if plan.checks(index).next().is_none() {
                let name = abbreviate(&problem.name);
                return Err(format!("{}: problem `{name}` has no checks", checks.name));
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
            match session.classify(parsed) {
                TopForm::Quit => break,
                TopForm::Stray(_) => {}
                TopForm::Unreadable(error) => return Err(placed(error.to_string())),
                TopForm::Load(form) => {
                    match loaded_by(session, &form, &program, depth).map_err(placed)? {
                        Some(loaded) => self.read_file(session, loaded, depth + 1)?,
                        None => self.items.push(self.item(&form, Kind::Other, file, bytes)),
                    }
                }
                TopForm::Check(form) => match Check::read(&form) {
                    Ok(_) => checks.push(self.item(&form, Kind::Check, file, bytes)),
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
                        self.items.push(self.item(&form, kind, file, bytes));
                    }
                },
            }
        }
        self.items.extend(checks);
        Ok(())
    }

    fn item(&self, form: &Datum, kind: Kind, file: FileIndex, bytes: Range<usize>) -> Item {
        let shown = match form.as_list() {
            Some([_, subject, ..]) if kind == Kind::Check => abbreviate(subject),
            _ => abbreviate(on_one_line(&self.files[file.0].text[bytes.clone()])),
        };
        let mentions = form.parts().filter_map(Datum::as_symbol).map(str::to_owned).collect();
        Item { kind, file, bytes, problem: ProblemIndex(self.problems.len() - 1), mentions, shown }
    }

    fn defines(&self, name: &str) -> bool {
        self.items.iter().any(|item| item.defines() == Some(name))
    }

    fn start_problem(&mut self, session: &Session, operands: &[Datum]) -> Result<(), String> {
        let problem = Problem::parse(&session.host, operands)?;
        let dialect = problem.column.as_ref().map_or(session.dialect, |column| column.dialect);
        let env = session.interpreter.environment();
        let is_built_in = |name: &&String| {
            session.host.dialects_with(name).any(|other| other.name == dialect.name)
                || env.libraries().any(|(_, library)| library.offers(name))
        };
        if let Some(name) = problem.forbidden.iter().find(|name| !is_built_in(name)) {
            let (name, dialect) = (abbreviate(name), dialect.name);
            return Err(format!("`{name}` cannot be forbidden: it is not built into {dialect}"));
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
        let name = form.parts().filter_map(Datum::as_symbol).nth(1).unwrap_or_default().to_owned();
        Ok(match (session.role(form), form.as_list()) {
            (Some(Role::Defines | Role::Assigns), Some([_, target, value]))
                if target.as_symbol().is_some() && session.role(value) != Some(Role::Abstracts) =>
            {
                Kind::Variable(name)
            }
            (Some(Role::Defines | Role::Assigns), _) => Kind::Function(name),
            _ => Kind::Other,
        })
    }

    pub(super) fn checks(&self, problem: ProblemIndex) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(move |item| item.kind == Kind::Check && item.problem == problem)
    }

    /// What runs for a problem: its own forms, those before the first problem, and any definitions
    /// that these need from other problems.
    pub(super) fn script(&self, problem: ProblemIndex) -> Vec<&Item> {
        let is_own = |item: &Item| {
            item.problem == problem || (item.problem == PREAMBLE && item.kind != Kind::Check)
        };
        let own = || self.items.iter().filter(|item| is_own(item));
        let defined: HashSet<&str> = own().filter_map(Item::defines).collect();
        let (mut needed, mut unseen) = (HashSet::new(), own().collect::<Vec<_>>());
        while let Some(item) = unseen.pop() {
            for name in item.mentions.iter().filter(|name| !defined.contains(name.as_str())) {
                if needed.insert(name.as_str()) {
                    unseen.extend(self.items.iter().filter(|other| other.defines() == Some(name)));
                }
            }
        }
        self.items
            .iter()
            .filter(|item| is_own(item) || item.defines().is_some_and(|name| needed.contains(name)))
            .collect()
    }
}

/// The last few of the forms `before` a check that have to do with the same variables.
pub(super) fn setting<'a>(before: &[&'a Item], check: &Item) -> Vec<&'a str> {
    let variables: Vec<&str> = before
        .iter()
        .filter(|item| matches!(item.kind, Kind::Variable(_)))
        .filter_map(|item| item.defines())
        .filter(|&name| check.mentions.contains(name))
        .collect();
    let is_related = |item: &&&Item| {
        !matches!(item.kind, Kind::Function(_))
            && variables.iter().any(|&name| item.mentions.contains(name))
    };
    let related: Vec<&str> =
        before.iter().filter(is_related).map(|item| item.shown.as_str()).collect();
    related[related.len().saturating_sub(MAX_SETTING_FORMS)..].to_vec()
}

/// The file that `form` loads, unless that is one of the dialect's libraries.
fn loaded_by(
    session: &Session,
    form: &Datum,
    from: &Program,
    depth: usize,
) -> Result<Option<Program>, String> {
    let name = session.written_path(form).map_err(|error| error.to_string())?;
    let path = from.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(&name);
    if !session.host.files.is_file(&path) && name.to_str().is_some_and(|name| session.offers(name))
    {
        return Ok(None);
    }
    if depth >= MAX_LOAD_DEPTH {
        return Err("the loads form a cycle".to_owned());
    }
    Program::from_file(&*session.host.files, &path).map(Some).map_err(|error| error.to_string())
}
