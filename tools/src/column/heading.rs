//! Columns headed in words, each with a line that defines it.

use std::ops::Range;

use kamin_core::syntax::Language;
use kamin_core::{Interpreter, Pass, Scope, Settings, Span, Strategy};

use super::Place;
use crate::edge::for_page;
use crate::input::{Program, Sources};
use crate::strategy::Configuration;
use crate::text::{listed, plural};

/// With more places than this, a heading only counts them.
const PLACES_NAMED: usize = 2;

for_page!(
    #[derive(Clone)]
    pub(crate) struct Heading {
        pub(crate) title: String,
        /// A sentence, with code between backquotes.
        pub(crate) definition: String,
    }
);

impl Heading {
    fn new(title: &str, definition: &str) -> Self {
        Self { title: title.to_owned(), definition: definition.to_owned() }
    }

    pub(crate) fn of_pass(pass: Pass) -> Self {
        let (title, definition) = match pass {
            Pass::Value => {
                ("By value", "Evaluates each operand before the call, and passes a copy.")
            }
            Pass::Reference => {
                ("By reference", "Passes the caller's variable itself, and not its value.")
            }
            Pass::Name => ("By name", "Puts an operand off, and evaluates it at every use."),
            Pass::Need => ("By need", "Puts an operand off, and evaluates it at most once."),
            Pass::Text => {
                ("By text", "Evaluates an operand at every use, as if it were written there.")
            }
            Pass::ValueResult => {
                ("By value-result", "Copies a variable in at the call, and back at the return.")
            }
            _ => ("Eager", "Evaluates each operand once, before the call."),
        };
        Self::new(title, definition)
    }

    pub(crate) fn of_scope(scope: Scope) -> Self {
        match scope {
            Scope::Dynamic => Self::new("Dynamic scope", "A function sees its callers' variables."),
            _ => Self::new("Static scope", "A function sees the variables around its text."),
        }
    }

    /// A heading for each of `columns`. Each says what sets it apart from the others.
    pub(crate) fn of_all(columns: &[Configuration], program: &Program) -> Vec<Self> {
        let choosers = || columns.iter().filter(|column| column.dialect.has_strategies);
        let varies = |aspect: fn(&Configuration) -> String| {
            choosers().any(|one| choosers().any(|other| aspect(one) != aspect(other)))
        };
        let has_dialects = varies(|column| column.dialect.name.to_owned());
        let has_scopes = varies(|column| column.scope.to_string());
        let has_passes = varies(|column| column.pass.to_string());
        let mut experiments = 0;
        let heading = |column: &Configuration| {
            let language = Self::new(column.dialect.title, &format!("{}.", column.dialect.summary));
            let usual = if column.dialect.has_strategies {
                let names_scope = has_scopes || column.scope != Scope::Static;
                let names_pass = has_passes || !names_scope || column.pass != Pass::Eager;
                let parts = [
                    has_dialects.then(|| Self::new(&language.title, "")),
                    names_pass.then(|| Self::of_pass(column.pass)),
                    names_scope.then(|| Self::of_scope(column.scope)),
                ];
                parts.into_iter().flatten().reduce(Self::and).unwrap_or(language)
            } else {
                language
            };
            if column.places.is_empty() {
                return usual;
            }
            experiments += 1;
            let number = if experiments > 1 { format!(" {experiments}") } else { String::new() };
            let definition = format!("{}, but {}.", usual.title, changes(column, program));
            Self { title: format!("What if{number}"), definition }
        };
        columns.iter().map(heading).collect()
    }

    fn and(self, more: Self) -> Self {
        let definition = format!("{} {}", self.definition, more.definition).trim().to_owned();
        Self { title: format!("{}, {}", self.title, more.title.to_lowercase()), definition }
    }
}

/// Such as "`(tick)` on line 5 is passed by name".
fn changes(Configuration { dialect, places, .. }: &Configuration, program: &Program) -> String {
    let interpreter = Interpreter::new(*dialect, Settings::default(), std::io::sink());
    let mut sources = Sources::new(interpreter.environment());
    let source = sources.add(program);
    let change = |place: &Place| {
        let start = sources.find(source, place.file.as_deref(), place.line, place.column);
        let bytes = start
            .and_then(|it| expression_from(&sources.language, &program.text, it.range().start));
        let subject = match bytes {
            Some(bytes) => {
                format!("`{}` on line {}", sources.quote(Span::new(source, bytes)), place.line)
            }
            None => format!("a place in {}", place.file.as_deref().unwrap_or("the program")),
        };
        match place.strategy {
            Strategy::Pass(Pass::Eager) => format!("{subject} is evaluated at once"),
            Strategy::Pass(pass) => format!("{subject} is passed by {pass}"),
            Strategy::Scope(scope) => format!("{subject} has {scope} scope"),
        }
    };
    let mut changes: Vec<String> = places.iter().take(PLACES_NAMED).map(change).collect();
    let others = places.len() - changes.len();
    changes.extend(
        (others > 0).then(|| format!("there is a change at {}", plural(others, "more place"))),
    );
    listed(&changes)
}

/// The bytes of the longest expression in `text` that starts at the byte `start`.
fn expression_from(language: &Language, text: &str, start: usize) -> Option<Range<usize>> {
    let form = language.forms(text).find(|form| form.span().range().contains(&start))?;
    let places = form.parts().map(|part| part.span().range());
    places.filter(|place| place.start == start).max_by_key(|place| place.end)
}
