//! compare's rows for a page, with what to mark in the editor.

use std::collections::{BTreeMap, BTreeSet};

use kamin_core::Span;
use kamin_core::observe::Places;

use super::Work;
use crate::audience::Audience;
use crate::column::{Column, Heading, Outcome};
use crate::compare::{Comparer, Comparison};
use crate::diagnostic::Diagnostic;
use crate::edge::{TextRange, for_page};
use crate::host::Host;
use crate::sentence::{Sentence, sentence};
use crate::session::Tallies;
use crate::text::times;

/// A page can lay out this many rows, and an editor mark this many expressions.
const MAX_ROWS: usize = 2000;
const MAX_EXPRESSIONS: usize = 20_000;

for_page!(
    pub(super) struct Results {
        rows: Vec<Row>,
        forms_left_out: usize,
        marks: Vec<Mark>,
        expressions: Vec<Expression>,
        operands: Vec<TextRange>,
    }

    struct Row {
        source: String,
        start: usize,
        /// The name that it defines, if there is nothing else to show.
        defines: Option<String>,
        verdict: &'static str,
        excesses: Vec<Excess>,
        cells: Vec<Cell>,
        work: Vec<(&'static str, Vec<String>)>,
        reasons: Vec<Reason>,
    }

    /// A column that takes far more of something than another does.
    struct Excess {
        column: usize,
        of: &'static str,
    }

    struct Cell {
        value: Option<String>,
        error: Option<Sentence>,
        /// What a check expected, and what it found.
        mismatch: Option<[String; 2]>,
        help: Option<String>,
        holds: Option<String>,
        printed: String,
    }

    struct Reason {
        pieces: Sentence,
        experiment: Option<String>,
    }

    struct Mark {
        range: TextRange,
        is_warning: bool,
        message: String,
        help: Option<String>,
    }

    struct Expression {
        range: TextRange,
        counts: Vec<String>,
        is_dimmed: bool,
    }
);

pub(super) fn of(host: &Host, Work { program, configurations, settings }: &Work) -> Results {
    let mut comparer = Comparer::new(host, configurations, *settings);
    let outline = comparer.open(program);
    let source = comparer.columns[0].span(0..0).source();
    let titles: Vec<String> =
        Heading::of_all(configurations, program).into_iter().map(|it| it.title).collect();
    let (mut rows, mut slips, mut places) = (Vec::new(), Vec::new(), Vec::new());
    let mut totals: Vec<Tallies> = titles.iter().map(|_| Tallies::default()).collect();
    for row in outline.rows.iter().take(MAX_ROWS) {
        let mut comparison = comparer.run_row(program, row);
        comparer.explain(&mut comparison);
        places.push(comparer.columns[0].session.interpreter.places(false));
        for ((outcome, total), name) in comparison.outcomes.iter().zip(&mut totals).zip(&titles) {
            total.add(outcome.tallies.iter());
            let own = outcome.result.as_ref().err().into_iter().chain(&outcome.warnings);
            slips.extend(own.map(|slip| (slip.clone(), name)));
        }
        rows.push(row_of(&comparison, &comparer.columns, &program.name));
    }
    places.push(comparer.columns[0].session.interpreter.places(true));

    let sources = &comparer.columns[0].session.sources;
    let stray =
        outline.first_stray.map(|bytes| Diagnostic::stray(Span::new(source, bytes), sources));
    slips.extend(stray.map(|stray| (stray, &titles[0])));
    // Each distinct slip, with the columns that have it.
    let mut marks = BTreeMap::<_, BTreeSet<&str>>::new();
    for (slip, name) in &slips {
        if let Some(span) = slip.span.filter(|span| span.source() == source) {
            let key = (sources.utf16_range(span), slip.is_warning, &slip.message, &slip.help);
            marks.entry(key).or_default().insert(name);
        }
    }
    let marks = marks.into_iter().map(|((range, is_warning, message, help), columns)| {
        let is_common = is_warning || titles.iter().all(|it| columns.contains(it.as_str()));
        let whose =
            if is_common { String::new() } else { Vec::from_iter(columns).join(", ") + ": " };
        Mark { range, is_warning, message: whose + message, help: help.clone() }
    });
    let expression = |span: Span| {
        let counts = totals.iter().map(|total| total.at(span).count);
        let say = |(count, name)| format!("{name}: {}", times(count));
        let is_dimmed = counts.clone().min() == Some(0);
        let counts = counts.zip(&titles).map(say).collect();
        Expression { range: sources.utf16_range(span), counts, is_dimmed }
    };
    let in_order = |kind: fn(&Places) -> &Vec<Span>| {
        let mut spans: Vec<Span> =
            places.iter().flat_map(kind).copied().filter(|it| it.source() == source).collect();
        spans.sort_by_key(|span| (span.range().start, span.range().end));
        spans.dedup();
        spans.into_iter().take(MAX_EXPRESSIONS)
    };
    Results {
        rows,
        forms_left_out: outline.rows.len().saturating_sub(MAX_ROWS),
        marks: marks.collect(),
        expressions: in_order(|it| &it.expressions).map(expression).collect(),
        operands: in_order(|it| &it.operands).map(|span| sources.utf16_range(span)).collect(),
    }
}

fn row_of(comparison: &Comparison, columns: &[Column], home: &str) -> Row {
    let cell = |(outcome, column): (&Outcome, &Column)| {
        let error = outcome.result.as_ref().err();
        let place = error.and_then(|error| error.span);
        let place = place.map(|span| {
            sentence![", at ", Audience::Page.place(&column.session.sources, span, home)]
        });
        Cell {
            value: outcome.text().ok().map(str::to_owned),
            error: error.map(|error| sentence![&*error.message, place]),
            mismatch: error.and_then(|error| error.mismatch.clone()),
            help: error.and_then(|error| error.help.clone()),
            holds: outcome.preview_text(),
            printed: outcome.output.clone(),
        }
    };
    let paragraphs = comparison.explanation.iter();
    let reasons =
        paragraphs.map(|it| Reason { pieces: it.text.clone(), experiment: it.experiment.clone() });
    let defines = comparison.name.as_deref().filter(|_| comparison.is_plain_definition());
    Row {
        source: comparison.line.clone(),
        start: columns[0].session.sources.utf16_range(comparison.span).0,
        defines: defines.map(str::to_owned),
        verdict: comparison.verdict.name(),
        excesses: comparison.excesses().map(|(column, of)| Excess { column, of }).collect(),
        cells: comparison.outcomes.iter().zip(columns).map(cell).collect(),
        work: comparison.work(),
        reasons: reasons.collect(),
    }
}
