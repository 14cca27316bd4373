//! What a program's text defines, loads and mentions. Nothing is run.

use std::collections::HashSet;
use std::path::PathBuf;

use kamin_core::{Datum, DatumKind, Role};

use crate::input::Program;
use crate::session::{Session, TopForm};

/// What a top-level form binds.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Definition {
    Function(String),
    Variable(String),
}

impl Definition {
    pub(super) fn of(session: &Session, form: &Datum) -> Option<Self> {
        let name = session.name_bound_by(form)?.to_owned();
        Some(match form.as_list()? {
            [_, target, value]
                if target.as_symbol().is_some() && session.role(value) != Some(Role::Abstracts) =>
            {
                Self::Variable(name)
            }
            _ => Self::Function(name),
        })
    }

    pub(super) fn name(&self) -> &str {
        let (Self::Function(name) | Self::Variable(name)) = self;
        name
    }
}

#[derive(Default)]
pub(super) struct Contents {
    /// The paths that it loads, as they are written.
    pub(super) loads: Vec<PathBuf>,
    pub(super) definitions: Vec<Definition>,
    /// Whether it has anything but comments.
    pub(super) has_forms: bool,
}

impl Contents {
    /// `session` knows the dialect. `each_definition` is shown the forms that bind a name.
    pub(super) fn of(
        session: &mut Session,
        program: &Program,
        mut each_definition: impl FnMut(&Datum),
    ) -> Self {
        let (source, mut contents) = (session.open(program).source, Self::default());
        for (parsed, _) in session.interpreter.parser(source).read_all(&program.text) {
            contents.has_forms = true;
            match session.classify(parsed) {
                TopForm::Quit => break,
                TopForm::Load(form) => contents.loads.extend(session.written_path(&form)),
                TopForm::Expression(form)
                    if let Some(definition) = Definition::of(session, &form) =>
                {
                    each_definition(&form);
                    contents.definitions.push(definition);
                }
                _ => {}
            }
        }
        contents
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.definitions.iter().any(|definition| definition.name() == name)
    }
}

/// The names that `form` may look up among the globals. A name that is quoted, or is a parameter
/// wherever it stands, is none of them.
pub(super) fn mentions(session: &Session, form: &Datum) -> HashSet<String> {
    let (mut names, mut unvisited) = (HashSet::new(), vec![Some(form)]);
    // The parameters of each list that is being visited. A `None` above marks where that list ends.
    let mut scopes: Vec<Vec<&str>> = Vec::new();
    while let Some(next) = unvisited.pop() {
        match next.map(|part| (part, part.kind())) {
            None => drop(scopes.pop()),
            Some((part, DatumKind::List(items))) => {
                if let Some(parameters) = parameters(session, part) {
                    scopes.push(parameters);
                    unvisited.push(None);
                }
                unvisited.extend(items.iter().map(Some));
            }
            Some((part, _)) => {
                let is_free = |name: &&str| !scopes.iter().any(|scope| scope.contains(name));
                names.extend(part.as_symbol().filter(is_free).map(str::to_owned));
            }
        }
    }
    names
}

/// The names in the header of a `lambda`, or of a function's definition.
fn parameters<'d>(session: &Session, form: &'d Datum) -> Option<Vec<&'d str>> {
    let (_, before_body) = form.as_list()?.split_last()?;
    let header = before_body.iter().take(3).find_map(Datum::as_list)?;
    let is_function = matches!(session.role(form), Some(Role::Abstracts | Role::Defines));
    is_function.then(|| header.iter().filter_map(Datum::as_symbol).collect())
}
