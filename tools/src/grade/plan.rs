//! An instructor's checks, read once for the whole class. A slip in them is found here, so that it is
//! not put down to every student.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use kamin_core::{Datum, Parsed, Role, abbreviate};

use super::problem::Problem;
use crate::diagnostic::nearest;
use crate::input::Program;
use crate::session::{Check, MAX_LOAD_DEPTH, Session};
use crate::text::{on_one_line, printable};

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
        match plan
            .problems
            .iter()
            .enumerate()
            .skip(1)
            .find(|&(index, _)| plan.checks(ProblemIndex(index)).next().is_none())
        {
            Some((_, problem)) => Err(format!(
                "{}: problem `{}` has no checks",
                checks.name,
                abbreviate(&problem.name)
            )),
            None => Ok(plan),
        }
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
            let form = match parsed {
                Parsed::Form(form) if form.as_symbol() == Some("quit") => break,
                Parsed::Form(form) => form,
                Parsed::Stray(_) => continue,
                Parsed::Error(error) => return Err(placed(error.to_string())),
            };
            if let Some(("problem", operands)) = form.as_form().filter(|_| !self.defines("problem"))
            {
                self.start_problem(session, operands).map_err(placed)?;
            } else if let Some(loaded) =
                loaded_by(session, &form, &program, depth).map_err(placed)?
            {
                self.read_file(session, loaded, depth + 1)?;
            } else {
                let text = &program.text[bytes.clone()];
                let kind = self.kind_of(session, &form).map_err(placed)?;
                let subject =
                    form.as_list().and_then(|items| items.get(1)).filter(|_| kind == Kind::Check);
                let shown = subject.map_or_else(|| abbreviate(on_one_line(text)), abbreviate);
                let mentions =
                    form.parts().filter_map(Datum::as_symbol).map(str::to_owned).collect();
                let item = Item {
                    kind,
                    file,
                    bytes,
                    problem: ProblemIndex(self.problems.len() - 1),
                    mentions,
                    shown,
                };
                if item.kind == Kind::Check { &mut checks } else { &mut self.items }.push(item);
            }
        }
        self.items.extend(checks);
        Ok(())
    }

    fn defines(&self, name: &str) -> bool {
        self.items.iter().any(|item| item.defines() == Some(name))
    }

    fn start_problem(&mut self, session: &Session, operands: &[Datum]) -> Result<(), String> {
        let problem = Problem::parse(&session.host, operands)?;
        let dialect = problem.column.as_ref().map_or(session.dialect, |column| column.dialect);
        let is_built_in = |name: &&String| {
            session.host.dialects_with(name).any(|other| other.name == dialect.name)
                || session
                    .interpreter
                    .environment()
                    .libraries()
                    .any(|(_, library)| library.offers(name))
        };
        if let Some(name) = problem.forbidden.iter().find(|name| !is_built_in(name)) {
            return Err(format!(
                "`{}` cannot be forbidden: it is not built into {}",
                abbreviate(name),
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
        match (Check::recognise(form), form.as_form()) {
            (Some(Ok(_)), _) => return Ok(Kind::Check),
            (Some(Err(error)), _) => {
                return Err(format!("{error}: {}", error.help().unwrap_or_default()));
            }
            (None, Some((name, _))) if !self.defines(name) => {
                let near =
                    nearest(name, ["check-expect", "check-assert", "check-error"].into_iter());
                if name.starts_with("check-") || near.is_some() {
                    return Err(format!(
                        "`{}` is not a check: those are check-expect, check-assert and check-error",
                        abbreviate(name)
                    ));
                }
            }
            _ => {}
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

/// The file that `form` loads, if it loads one, and not one of the dialect's libraries.
fn loaded_by(
    session: &Session,
    form: &Datum,
    from: &Program,
    depth: usize,
) -> Result<Option<Program>, String> {
    if !session.is_load(form) {
        return Ok(None);
    }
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
