//! The names of dialects and strategies, as users type them.

use std::fmt::Display;

use kamin_core::{Dialect, Pass, Scope, Settings, Strategy, abbreviate};

use super::Place;
use crate::host::Host;
use crate::text::printable;

fn choose<T: Copy>(
    kind: &str,
    name: &str,
    choices: &[T],
    name_of: impl Fn(T) -> String,
) -> Result<T, String> {
    choices.iter().copied().find(|&choice| name_of(choice) == name).ok_or_else(|| {
        let names = names(choices.iter().copied().map(name_of));
        let name = printable(&abbreviate(name));
        format!("unknown {kind} `{name}`: the choices are {names}")
    })
}

/// The way of passing that is called `name`.
pub fn parse_pass(name: &str) -> Result<Pass, String> {
    Pass::named(name)
        .map_or_else(|| choose("strategy", name, Pass::ALL, |pass| pass.to_string()), Ok)
}

/// The scope rule that is called `name`.
pub fn parse_scope(name: &str) -> Result<Scope, String> {
    choose("scope", name, Scope::ALL, |scope| scope.to_string())
}

/// The dialect that is called `name`.
pub fn parse_dialect(host: &Host, name: &str) -> Result<Dialect, String> {
    choose("dialect", name, host.dialects, |dialect| dialect.name.to_owned())
}

/// One way to run a program: `dialect[:pass][:scope]`, and then any number of `+strategy@line:column`.
#[derive(Clone, Debug)]
pub struct Configuration {
    pub(crate) name: String,
    /// Its language.
    pub dialect: Dialect,
    pub(crate) pass: Pass,
    pub(crate) scope: Scope,
    pub(crate) has_prelude: bool,
    pub(crate) places: Vec<Place>,
}

impl Configuration {
    /// Reads a column's name. An error lists the choices.
    pub fn parse(host: &Host, text: &str) -> Result<Self, String> {
        Self::parse_parts(host, text.trim()).map_err(|error| {
            let dialects = names(host.dialects.iter().map(|dialect| dialect.name));
            let (passes, scopes) = (names(Pass::ALL), names(Scope::ALL));
            format!(
                "{error}\n\nA column is dialect[:pass][:scope][+STRATEGY@LINE:COLUMN]...\n  \
                 dialect: {dialects}\n  pass:    {passes}\n  scope:   {scopes}"
            )
        })
    }

    fn parse_parts(host: &Host, name: &str) -> Result<Self, String> {
        let (start, places) = Place::split(name)?;
        let mut parts = start.split(':');
        let dialect = parse_dialect(host, parts.next().unwrap_or_default())
            .map_err(|_| "no such dialect".to_owned())?;
        let (mut pass, mut scope) = (None, None);
        for part in parts {
            match (parse_pass(part), parse_scope(part)) {
                _ if !dialect.has_strategies => {
                    return Err(format!("{} has no choice of pass or scope", dialect.name));
                }
                (Ok(choice), _) if pass.is_none() => pass = Some(choice),
                (_, Ok(choice)) if scope.is_none() => scope = Some(choice),
                _ => {
                    let part = printable(&abbreviate(part));
                    return Err(format!("`{part}` is not a pass or a scope, or is one too many"));
                }
            }
        }
        Ok(Self {
            name: name.to_owned(),
            dialect,
            pass: pass.unwrap_or_default(),
            scope: scope.unwrap_or_default(),
            has_prelude: false,
            places,
        })
    }

    /// Says whether the column starts with `(use prelude)`, if its dialect has one.
    pub fn with_prelude(self, has_prelude: bool) -> Self {
        Self { has_prelude, ..self }
    }

    /// Whether it has a strategy for some one place, and so belongs with a particular program.
    pub fn has_places(&self) -> bool {
        !self.places.is_empty()
    }

    /// Whether it follows `strategy` everywhere, or at some place.
    pub(crate) fn uses(&self, strategy: Strategy) -> bool {
        let places = self.places.iter().map(|place| place.strategy);
        places
            .chain([Strategy::Pass(self.pass), Strategy::Scope(self.scope)])
            .any(|it| it == strategy)
    }

    pub(crate) fn apply_to(&self, mut settings: Settings) -> Settings {
        (settings.pass, settings.scope) = (self.pass, self.scope);
        settings
    }
}

fn names(choices: impl IntoIterator<Item = impl Display>) -> String {
    choices.into_iter().map(|choice| choice.to_string()).collect::<Vec<_>>().join(", ")
}
