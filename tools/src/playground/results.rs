//! compare's rows for a page, with what to mark in the editor.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use kamin_core::Span;
use serde_json::{Value, json};

use super::Job;
use crate::column::Outcome;
use crate::compare::{Comparer, Comparison};
use crate::diagnostic::Diagnostic;
use crate::help::defined_name;
use crate::host::Host;
use crate::session::Tallies;
use crate::text::{on_one_line, times};

/// A page can lay out this many rows, and an editor mark this many expressions.
const MAX_ROWS: usize = 2000;
const MAX_EXPRESSIONS: usize = 20_000;

pub(super) fn of(host: &Host, Job { program, configurations, settings }: &Job) -> Value {
    let mut comparer = Comparer::new(host, configurations, *settings);
    let outline = comparer.open(program);
    let (source, names) = (comparer.columns[0].span(0..0).source(), comparer.names());
    let (mut rows, mut slips, mut expressions) = (Vec::new(), Vec::new(), HashSet::new());
    let mut totals: Vec<Tallies> = names.iter().map(|_| Tallies::default()).collect();
    for row in outline.rows.iter().take(MAX_ROWS) {
        let mut comparison = comparer.run_row(program, row);
        comparer.explain(&mut comparison);
        expressions.extend(comparer.columns[0].session.interpreter.expressions_of_form());
        for ((outcome, total), name) in comparison.outcomes.iter().zip(&mut totals).zip(&names) {
            total.add(outcome.tallies.iter());
            let own = outcome.result.as_ref().err().into_iter().chain(&outcome.warnings);
            slips.extend(own.map(|slip| (slip.clone(), name)));
        }
        rows.push(row_of(&comparison, &program.name));
    }
    expressions.extend(comparer.columns[0].session.interpreter.expressions_of_functions());

    let sources = &comparer.columns[0].session.sources;
    let stray =
        outline.first_stray.map(|bytes| Diagnostic::stray(Span::new(source, bytes), sources));
    slips.extend(stray.map(|stray| (stray, &names[0])));
    // Each distinct slip, with the columns that have it.
    let mut marks = BTreeMap::<_, BTreeSet<&str>>::new();
    for (slip, name) in &slips {
        if let Some(span) = slip.span.filter(|span| span.source() == source) {
            let key = (sources.utf16_range(span), slip.is_warning, &slip.message, &slip.help);
            marks.entry(key).or_default().insert(name);
        }
    }
    let marks = marks.into_iter().map(|((range, is_warning, message, help), columns)| {
        let is_common = is_warning || columns.len() == names.len();
        let whose =
            if is_common { String::new() } else { Vec::from_iter(columns).join(", ") + ": " };
        json!({ "range": range, "isWarning": is_warning, "message": whose + message, "help": help })
    });
    let expression = |span: Span| {
        let counts = totals.iter().map(|total| total.at(span).count);
        let say = |(count, name)| format!("{name}: {}", times(count));
        let said: Vec<String> = counts.clone().zip(&names).map(say).collect();
        json!({ "range": sources.utf16_range(span), "counts": said, "isDimmed": counts.min() == Some(0) })
    };
    let mut expressions: Vec<Span> =
        expressions.into_iter().filter(|span| span.source() == source).collect();
    expressions.sort_by_key(|span| (span.range().start, span.range().end));
    json!({
        "columns": names,
        "rows": rows,
        "formsLeftOut": outline.rows.len().saturating_sub(MAX_ROWS),
        "marks": marks.collect::<Value>(),
        "expressions": expressions.into_iter().take(MAX_EXPRESSIONS).map(expression).collect::<Value>(),
    })
}

fn row_of(comparison: &Comparison, home: &str) -> Value {
    let cell = |outcome: &Outcome| {
        let error = outcome.result.as_ref().err();
        let place = error
            .and_then(|error| error.place.as_ref())
            .map(|place| format!(", at {}", place.seen_from(home)));
        json!({
            "value": outcome.text().ok(),
            "error": error.map(|error| error.message.clone() + &place.unwrap_or_default()),
            "help": error.and_then(|error| error.help.as_ref()),
            "holds": outcome.preview_text(),
            "printed": outcome.output,
        })
    };
    json!({
        "source": on_one_line(&comparison.source),
        "defines": defined_name(&comparison.source).filter(|_| comparison.is_plain_definition()),
        "verdict": comparison.verdict.name(),
        "cells": comparison.outcomes.iter().map(cell).collect::<Value>(),
        "work": comparison.work(),
        "why": comparison.sentences(),
    })
}
