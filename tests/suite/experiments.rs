//! On generated programs, each cause that `kamin compare` gives is checked by running its experiment.
//!
//! `KAMIN_CASES=2000 cargo test --release --test suite experiments` tries more programs.

use std::cell::Cell;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kamin_tools::compare::{Comparer, Finding, Progress};
use kamin_tools::host::{Files, Host, bounded_settings};
use kamin_tools::input::Program;
use kamin_tools::strategy::Configuration;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::support::for_all;
use crate::support::generator::{Features, program, program_in};

pub(crate) struct NoFiles;

impl Files for NoFiles {
    fn open(&self, _: &Path) -> io::Result<Box<dyn io::Read + '_>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn real_path(&self, _: &Path) -> Option<PathBuf> {
        None
    }

    fn is_file(&self, _: &Path) -> bool {
        false
    }
}

/// The rows of `--json`.
fn rows(columns: &[&str], text: &str) -> Vec<Value> {
    let (host, program) = (Host::new(kamin::DIALECTS, NoFiles), Program::from_text("p", text));
    let configure = |name: &&str| Configuration::parse(&host, name).unwrap();
    let (mut settings, mut rows) = (bounded_settings(), Vec::new());
    settings.max_steps = Some(5000);
    let mut comparer =
        Comparer::new(&host, &columns.iter().map(configure).collect::<Vec<_>>(), settings);
    let keep = |finding| {
        if let Finding::Row(row) = finding {
            rows.push(row.to_json());
        }
        Ok(())
    };
    assert!(comparer.compare(&program, keep).is_ok());
    rows
}

/// What must be the same for two results to count as one. Where a limit strikes is chance.
fn essence(result: &Value) -> Value {
    match result["error"].as_str() {
        Some(error) if error.starts_with("no result after") => json!("limit"),
        _ if !result["forced_value"].is_null() => {
            json!([result["forced_value"], result["output"], null])
        }
        Some(error) => json!([error, result["output"], result["place"]]),
        None => json!([result["value"], result["output"], null]),
    }
}

/// Gives how many causes there were.
fn check_causes(columns: [&str; 2], text: &str) -> Result<usize, TestCaseError> {
    let mut count = 0;
    for (index, row) in rows(&columns, text).iter().enumerate() {
        let [one, other] = [0, 1].map(|column| essence(&row["results"][column]));
        let Some(cause) = row["causes"].get(0).filter(|_| one != other) else {
            let is_one_result = row["verdict"] != "differs" || one == other;
            prop_assert!(is_one_result, "no cause in {columns:?}: {row:#}\n{text}");
            continue;
        };
        let goal = if cause["to"] == columns[0] { one } else { other };
        let gives = |column: &str| essence(&rows(&[column], text)[index]["results"][0]);
        let experiment = cause["experiment"].as_str().unwrap();
        let host = Host::new(kamin::DIALECTS, NoFiles);
        let places = Configuration::parse(&host, experiment)
            .unwrap()
            .check_places(&host, &Program::from_text("p", text));
        prop_assert_eq!(places, Ok(()), "{}", text);
        prop_assert_eq!(&gives(experiment), &goal, "{:#}\n{}", row, text);
        let parts: Vec<&str> = experiment.split('+').collect();
        prop_assert_eq!(parts.len(), 1 + cause["sites"].as_array().unwrap().len());
        for left_out in 1..parts.len() {
            let fewer = [&parts[..left_out], &parts[left_out + 1..]].concat().join("+");
            prop_assert_ne!(&gives(&fewer), &goal, "{} is enough: {:#}\n{}", fewer, row, text);
        }
        count += 1;
    }
    Ok(count)
}

fn check_pairs(pairs: &'static [[&'static str; 2]], generate: impl Fn(&[u8]) -> String) {
    let cases = std::env::var("KAMIN_CASES").map_or(60, |cases| cases.parse().unwrap());
    let (inputs, causes) =
        ((select(pairs), prop::collection::vec(any::<u8>(), 40..200)), Cell::new(0));
    for_all(cases, inputs, |(columns, choices)| {
        causes.set(causes.get() + check_causes(columns, &generate(&choices))?);
        Ok(())
    });
    assert!(causes.get() >= 10, "only {} rows had causes", causes.get());
}

#[test]
fn in_scheme() {
    let pairs = &[
        ["scheme", "scheme:need"],
        ["scheme", "scheme:name"],
        ["scheme", "scheme:reference"],
        ["scheme", "scheme:dynamic"],
        ["scheme:name", "scheme:need"],
        ["scheme:name", "scheme:text"],
        ["scheme:reference", "scheme:value-result"],
        ["scheme:need:dynamic", "scheme:value"],
    ];
    check_pairs(pairs, |choices| program(choices, Features::All));
}

#[test]
fn in_sicp() {
    let pairs = &[
        ["sicp", "sicp:need"],
        ["sicp", "sicp:value"],
        ["sicp", "sicp:dynamic"],
        ["sicp:name", "sicp:value-result"],
    ];
    check_pairs(pairs, |choices| program_in("sicp", choices));
}

#[test]
fn between_scheme_and_sasl() {
    let with_errors = |choices: &[u8]| program(choices, Features::Pure).replace(" -3)", " 0)");
    check_pairs(&[["scheme", "sasl"], ["sasl", "scheme:need"]], with_errors);
}

#[test]
fn an_interrupt_ends_the_search_and_the_table_goes_on() {
    let host = Host::new(kamin::DIALECTS, NoFiles);
    let columns = ["scheme", "sasl"].map(|name| Configuration::parse(&host, name).unwrap());
    let (mut comparer, flag) =
        (Comparer::new(&host, &columns, bounded_settings()), Arc::<AtomicBool>::default());
    comparer.set_interrupt(&flag);
    let (program, mut rows) =
        (Program::from_text("p", "((lambda (a) 0) (car 1)) (* 111 3)"), Vec::new());
    let result = comparer.compare_in_stages(&program, |progress| {
        match progress {
            Progress::Results(_) => flag.store(rows.is_empty(), Ordering::Relaxed),
            Progress::Explained(row) => rows.push(row.to_json()),
            _ => {}
        }
        Ok(())
    });
    assert!(result.is_ok());
    assert_eq!(
        rows[0]["explanation"],
        json!(["The search for why scheme differs from sasl was stopped."])
    );
    assert_eq!(rows[1]["results"][0]["value"], "333");
}
