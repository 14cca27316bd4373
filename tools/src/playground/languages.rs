//! What a page says of the languages: their forms, and which of them a pasted program is in.

use kamin_core::{Dialect, Interpreter, Pass, Settings};

use super::Work;
use crate::column::{Column, Heading, Outline};
use crate::edge::for_page;
use crate::help::library_source;
use crate::host::Host;
use crate::session::Check;
use crate::strategy::Configuration;

/// A program in the wrong language fails early, so a trial need not run any form for long.
const STEPS_FOR_TRYING: u64 = 50_000;
const FORMS_TRIED: usize = 200;

for_page!(
    pub(super) struct Language {
        name: &'static str,
        title: &'static str,
        summary: &'static str,
        extension: &'static str,
        example: &'static str,
        has_strategies: bool,
    }

    /// A way of passing, with the name that it has in a column's.
    pub(super) struct Passing {
        name: String,
        #[serde(flatten)]
        heading: Heading,
    }

    pub(super) struct Forms {
        special: Vec<Form>,
        functions: Vec<Form>,
        checks: Vec<Form>,
        library: Vec<String>,
    }

    struct Form {
        usage: String,
        help: String,
    }

    pub(super) struct Offer {
        dialect: &'static str,
        errors_here: usize,
        errors_there: usize,
    }
);

pub(super) fn describe(dialect: &Dialect) -> Language {
    let &Dialect { name, title, summary, extension, example, has_strategies, .. } = dialect;
    Language { name, title, summary, extension, example, has_strategies }
}

pub(super) fn passes() -> Vec<Passing> {
    let passing =
        |&pass: &Pass| Passing { name: pass.to_string(), heading: Heading::of_pass(pass) };
    Pass::ALL.iter().map(passing).collect()
}

/// The usage and the help of each built-in and check, and the text of each function of a library.
pub(super) fn forms(dialect: Dialect) -> Forms {
    let interpreter = Interpreter::new(dialect, Settings::default(), std::io::sink());
    let env = interpreter.environment();
    let entry = |(usage, help): (&str, &str)| Form {
        usage: env.language().usage(usage),
        help: help.into(),
    };
    let builtins = env.names().filter_map(|name| env.builtin_named(name));
    let (functions, special): (Vec<_>, Vec<_>) = builtins.partition(|builtin| builtin.is_strict());
    let [functions, special] = [functions, special]
        .map(|builtins| builtins.iter().map(|it| entry((it.usage(), it.help()))).collect());
    let names = env.libraries().flat_map(|(_, library)| library.exports.split_whitespace());
    let library = names.filter_map(|name| library_source(&interpreter, name)).collect();
    Forms { special, functions, checks: Check::ALL.map(entry).into(), library }
}

/// Runs the program in each of `candidates`. Gives the one in which the fewest forms fail, if that is
/// fewer than in every column of the job.
pub(super) fn offer(host: &Host, job: &Work, candidates: &[Configuration]) -> Option<Offer> {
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
    best.map(|(errors_there, it)| Offer {
        dialect: it.dialect.name,
        errors_here: present,
        errors_there,
    })
}
