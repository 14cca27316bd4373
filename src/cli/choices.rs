//! Parsers for the flags that take one of a few words, which shells then complete.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command};
use kamin_core::{Dialect, Pass, Scope};
use kamin_tools::course;
use kamin_tools::strategy::{Configuration, parse_dialect, parse_pass, parse_scope};

use crate::DIALECTS;
use crate::disk::host;

/// Parses one of `choices`: each is a name, its help and its value.
pub(super) fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, &'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|&(name, help, _)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|chosen| {
        let choice = choices.iter().find(|(name, ..)| *name == chosen);
        choice.map(|&(.., value)| value).ok_or("there is no such choice")
    })
}

/// A parser with errors of its own, which may accept more words than it offers.
#[derive(Clone)]
pub(super) struct Offering<T> {
    parse: fn(&str) -> Result<T, String>,
    words: fn() -> Vec<String>,
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Offering<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        self.parse.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new((self.words)().into_iter().map(PossibleValue::new)))
    }
}

pub(super) const PASS: Offering<Pass> =
    Offering { parse: parse_pass, words: || Pass::ALL.iter().map(Pass::to_string).collect() };

pub(super) const SCOPE: Offering<Scope> =
    Offering { parse: parse_scope, words: || Scope::ALL.iter().map(Scope::to_string).collect() };

pub(super) const DIALECT: Offering<Dialect> = Offering {
    parse: |name| parse_dialect(&host(), name),
    words: || DIALECTS.iter().map(|dialect| dialect.name.to_owned()).collect(),
};

pub(super) const COLUMN: Offering<Configuration> =
    Offering { parse: parse_column, words: DIALECT.words };

pub(super) const EXERCISE: Offering<String> = Offering {
    parse: |name| Ok(name.to_owned()),
    words: || {
        course::exercises(&host()).iter().flatten().map(|exercise| exercise.name.clone()).collect()
    },
};

pub(super) fn parse_column(text: &str) -> Result<Configuration, String> {
    Configuration::parse(&host(), text)
}
