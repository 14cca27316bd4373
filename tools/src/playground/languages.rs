//! What a page says of the languages: their forms, and which of them a pasted program is in.

use kamin_core::{Dialect, Interpreter, Pass, Scope, Settings};
use serde_json::{Value, json};

use super::Job;
use crate::column::{Column, Heading, Outline};
use crate::help::library_source;
use crate::host::Host;
use crate::session::Check;
use crate::strategy::Configuration;

/// A program in the wrong language fails early, so a trial need not run any form for long.
const STEPS_FOR_TRYING: u64 = 50_000;
const FORMS_TRIED: usize = 200;

pub(super) fn to_json(dialect: &Dialect) -> Value {
    let choices =
        Scope::ALL.iter().flat_map(|&scope| Pass::ALL.iter().map(move |&pass| (pass, scope)));
    let name = |(pass, scope): (Pass, Scope)| {
        let pass = (pass != Pass::default()).then(|| format!(":{pass}"));
        let scope = (scope != Scope::default()).then(|| format!(":{scope}"));
        format!("{}{}{}", dialect.name, pass.unwrap_or_default(), scope.unwrap_or_default())
    };
    let columns: Vec<String> =
        choices.take(if dialect.has_strategies { usize::MAX } else { 1 }).map(name).collect();
    json!({
        "name": dialect.name, "title": dialect.title, "summary": dialect.summary,
        "extension": dialect.extension, "example": dialect.example, "columns": columns,
    })
}

/// Each way of passing, by its name in a column's.
pub(super) fn passes() -> Vec<Value> {
    let choice = |&pass| {
        let mut choice = Heading::of_pass(pass).to_json();
        choice["name"] = pass.to_string().into();
        choice
    };
    Pass::ALL.iter().map(choice).collect()
}

/// The usage and the help of each built-in and check, and the text of each function of a library.
pub(super) fn forms(dialect: Dialect) -> Value {
    let interpreter = Interpreter::new(dialect, Settings::default(), std::io::sink());
    let env = interpreter.environment();
    let entry = |(usage, help): (&str, &str)| json!({ "usage": usage, "help": help });
    let builtins = env.names().filter_map(|name| env.builtin_named(name));
    let (functions, special): (Vec<_>, Vec<_>) = builtins.partition(|builtin| builtin.is_strict());
    let [functions, special] = [functions, special].map(|builtins| {
        builtins.iter().map(|it| entry((it.usage(), it.help()))).collect::<Value>()
    });
    let names = env.libraries().flat_map(|(_, library)| library.exports.split_whitespace());
    json!({
        "special": special,
        "functions": functions,
        "checks": Check::ALL.map(entry),
        "library": names.filter_map(|name| library_source(&interpreter, name)).collect::<Value>(),
    })
}

/// Runs the program in each of `candidates`. Gives the one in which the fewest forms fail, if that is
/// fewer than in every column of the job.
pub(super) fn offer(host: &Host, job: &Job, candidates: &[Configuration]) -> Value {
    let failures = |configuration: &Configuration| {
        let mut settings = job.settings;
        settings.max_steps = Some(STEPS_FOR_TRYING);
        let mut column = Column::new(host, configuration, settings).running(&job.program);
        let rows = Outline::of(&job.program.text, std::slice::from_ref(&column)).rows;
        let outcomes = rows.iter().take(FORMS_TRIED).map(|row| column.run(row));
        outcomes.filter(|it| it.result.as_ref().is_err_and(|error| !error.is_cutoff)).count()
    };
    let present = job.configurations.iter().map(failures).min().unwrap_or(0);
    let is_other = |it: &&Configuration| {
        job.configurations.iter().all(|own| own.dialect.name != it.dialect.name)
    };
    let tried =
        candidates.iter().filter(is_other).filter(|_| present > 0).map(|it| (failures(it), it));
    let best = tried.min_by_key(|&(count, _)| count).filter(|&(count, _)| count < present);
    best.map(|(count, it)| json!({ "dialect": it.dialect.name, "errorsThere": count, "errorsHere": present })).into()
}
