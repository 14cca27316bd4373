//! Says why the columns of a row differ, in a sentence or two for a second-year student.

use std::collections::HashSet;

use kamin_core::observe::Tally;
use kamin_core::{Pass, Scope, Span};
use serde_json::json;

use super::Verdict;
use super::witness::{Home, Read, Testimony};
use crate::column::{Column, Outcome};
use crate::diagnostic::Diagnostic;
use crate::input::Sources;
use crate::text::{grouped, listed, on_one_line, size, times};

/// Columns that agree are explained if one takes this many times the steps or memory of another.
const A_LOT: u64 = 3;
const FEW_STEPS: u64 = 100;
const FEW_THUNKS: usize = 100;

/// An operand that the columns began to evaluate a different number of times.
struct Operand {
    span: Span,
    tallies: Vec<Tally>,
}

impl Operand {
    fn spread(&self) -> u32 {
        let counts = || self.tallies.iter().map(|tally| tally.count);
        counts().max().unwrap_or(0) - counts().min().unwrap_or(0)
    }
}

/// What is known of one row.
pub(super) struct Evidence<'a> {
    columns: &'a [Column],
    outcomes: &'a [Outcome],
    /// The name of the program, which places leave out.
    home: &'a str,
    /// In the order of the text.
    operands: Vec<Operand>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(columns: &'a [Column], outcomes: &'a [Outcome], home: &'a str) -> Self {
        let tallies = outcomes.iter().flat_map(|outcome| outcome.tallies.iter());
        let spans: HashSet<Span> =
            tallies.filter(|(_, tally)| tally.is_operand).map(|(span, _)| span).collect();
        let operand = |span| Operand {
            span,
            tallies: outcomes.iter().map(|outcome| outcome.tallies.at(span)).collect(),
        };
        let mut operands: Vec<Operand> =
            spans.into_iter().map(operand).filter(|operand| operand.spread() > 0).collect();
        operands.sort_by_key(|operand| (operand.span.source().0, operand.span.range().start));
        Self { columns, outcomes, home, operands }
    }

    /// The sources of a column that has seen `span`.
    fn sources(&self, span: Span) -> &Sources {
        let all = || self.columns.iter().map(|column| &column.session.sources);
        all()
            .find(|sources| !sources.text(span).is_empty())
            .unwrap_or(&self.columns[0].session.sources)
    }

    fn place(&self, span: Span) -> String {
        self.sources(span).place(span, self.home)
    }

    fn subject(&self, span: Span) -> String {
        format!("{} at {}", self.sources(span).quote(span), self.place(span))
    }

    /// The program's own operands, as `--json` lists them.
    pub(super) fn to_json(&self) -> Vec<serde_json::Value> {
        let entry = |operand: &Operand| {
            let sources = Some(self.sources(operand.span))
                .filter(|sources| !sources.is_in_library(operand.span))?;
            let (place, text) = (sources.excerpt(operand.span)?, sources.text(operand.span));
            let counts: Vec<u32> = operand.tallies.iter().map(|tally| tally.count).collect();
            Some(json!({
                "source": on_one_line(text), "file": place.file, "line": place.line,
                "column": place.column, "evaluations": counts,
            }))
        };
        self.operands.iter().filter_map(entry).collect()
    }

    pub(super) fn sentences(&self, verdict: Verdict, testimonies: &[&Testimony]) -> Vec<String> {
        let steps = || self.outcomes.iter().map(|outcome| outcome.work.steps);
        let (least, most) = (steps().min().unwrap_or(0), steps().max().unwrap_or(0));
        let sentences = match verdict {
            Verdict::Interrupted => [None, None],
            Verdict::Same if most < FEW_STEPS.max(least.saturating_mul(A_LOT)) => {
                [None, self.pile_up()]
            }
            Verdict::Same | Verdict::Lazier => [self.most_different(), self.pile_up()],
            Verdict::Differs => match (self.failure(), self.variable(testimonies)) {
                (Some(failure), _) => [Some(failure), None],
                (None, None) => [
                    self.pile_up()
                        .or_else(|| self.printing())
                        .or_else(|| self.most_different())
                        .or_else(|| self.order_of_printing()),
                    None,
                ],
                (None, variable) if self.outcomes.iter().any(|outcome| outcome.result.is_err()) => {
                    [variable, None]
                }
                (None, variable) => [self.printing().or_else(|| self.most_different()), variable],
            },
        };
        sentences.into_iter().flatten().collect()
    }

    /// The names of the columns, gathered by what `say` gives for each.
    fn grouped_by(&self, say: impl Fn(usize) -> Option<String>) -> Vec<(String, String)> {
        let mut groups: Vec<(Vec<&str>, String)> = Vec::new();
        for (column, said) in self
            .columns
            .iter()
            .enumerate()
            .filter_map(|(index, column)| Some((column, say(index)?)))
        {
            match groups.iter_mut().find(|(_, other)| *other == said) {
                Some((names, _)) => names.push(&column.name),
                None => groups.push((vec![&column.name], said)),
            }
        }
        groups.into_iter().map(|(names, said)| (listed(&names), said)).collect()
    }

    fn about(&self, subject: String, say: impl Fn(usize) -> Option<String>) -> String {
        let clauses: Vec<String> = self
            .grouped_by(say)
            .into_iter()
            .map(|(names, said)| format!("{names} {said}."))
            .collect();
        format!("{subject}: {}", clauses.join(" "))
    }

    /// How a column came to evaluate `operand` as often as it did.
    fn manner(&self, operand: &Operand, index: usize) -> String {
        let (count, column, outcome) =
            (operand.tallies[index].count, &self.columns[index], &self.outcomes[index]);
        let is_repeated_elsewhere =
            self.columns.iter().zip(&operand.tallies).any(|(other, tally)| {
                matches!(other.pass(), Pass::Name | Pass::Text) && tally.count > count
            });
        let is_most = operand.tallies.iter().all(|tally| tally.count <= count);
        match (count, operand.tallies[index].was_delayed, column.pass()) {
            (0, ..) if outcome.result.is_err() => "stopped before it".to_owned(),
            (0, ..) if column.has_evaluated(operand.span) => {
                "did not evaluate it in this form, but had in an earlier one".to_owned()
            }
            (0, ..) if outcome.preview.is_some() || outcome.is_definition => {
                "has not needed it yet".to_owned()
            }
            (0, ..) if outcome.work.thunks_made > 0 => "never needed it".to_owned(),
            (0, ..) => "never came to it".to_owned(),
            (_, false, _) => format!("evaluated it {}, before it was needed", times(count)),
            (_, true, Pass::Name | Pass::Text) => {
                format!("evaluated it {}, afresh at each use", times(count))
            }
            (_, true, _) if is_most => format!("evaluated it {}, when it was needed", times(count)),
            (_, true, _) if is_repeated_elsewhere => {
                format!("evaluated it {}, and kept the value", times(count))
            }
            (_, true, _) => format!("needed it only {}", times(count)),
        }
    }

    fn counts(&self, operand: &Operand) -> String {
        self.about(self.subject(operand.span), |index| Some(self.manner(operand, index)))
    }

    /// The outermost operand that a failing column was inside, and that one which did not fail has spared.
    fn failure(&self) -> Option<String> {
        let depth = |operand: &Operand| {
            let columns = || operand.tallies.iter().zip(self.outcomes);
            let failed = columns()
                .map(|(tally, _)| tally)
                .find(|tally| tally.failed_at_depth > 0 && !tally.was_delayed)?;
            let is_spared = columns().any(|(tally, outcome)| {
                tally.count < failed.count
                    && tally.failed_at_depth == 0
                    && (outcome.work.thunks_made > 0)
            });
            is_spared.then_some(failed.failed_at_depth)
        };
        let (_, operand) = self
            .operands
            .iter()
            .filter_map(|operand| Some((depth(operand)?, operand)))
            .min_by_key(|&(depth, _)| depth)?;
        Some(self.about(self.subject(operand.span), |index| {
            let (tally, error) =
                (operand.tallies[index], self.outcomes[index].result.as_ref().err());
            let when = if tally.was_delayed { "when it was needed" } else { "before the call" };
            Some(match error.filter(|_| tally.failed_at_depth > 0) {
                Some(Diagnostic { is_cutoff: true, .. }) if tally.count > 2 => {
                    let again = times(tally.count);
                    format!(
                        "evaluated it {when}, which led to the same again, {again}, \
                     until a limit stopped it"
                    )
                }
                Some(Diagnostic { is_cutoff: true, .. }) => {
                    format!("evaluated it {when}, and was still at it when a limit was reached")
                }
                Some(_) => format!("evaluated it {when}, and failed there"),
                None => self.manner(operand, index),
            })
        }))
    }

    /// Of the operands that printed, the one whose counts differ most.
    fn printing(&self) -> Option<String> {
        let printed = self
            .operands
            .iter()
            .filter(|operand| operand.tallies.iter().any(|tally| tally.has_printed));
        let differs = self.outcomes.iter().any(|outcome| outcome.output != self.outcomes[0].output);
        let operand = printed.filter(|_| differs).max_by_key(|operand| operand.spread())?;
        Some(format!("{} It prints each time.", self.counts(operand)))
    }

    /// The program's own operands come before a library's, and of equals the first, which is outermost.
    fn most_different(&self) -> Option<String> {
        let weight = |operand: &&Operand| {
            (!self.sources(operand.span).is_in_library(operand.span), operand.spread())
        };
        self.operands.iter().rev().max_by_key(weight).map(|operand| self.counts(operand))
    }

    fn order_of_printing(&self) -> Option<String> {
        let sorted = |outcome: &'a Outcome| {
            let mut lines: Vec<&str> = outcome.output.lines().collect();
            lines.sort_unstable();
            lines
        };
        let first = self.outcomes.first()?;
        let is_reordered = self.outcomes.iter().all(|outcome| sorted(outcome) == sorted(first))
            && self.outcomes.iter().any(|outcome| outcome.output != first.output);
        is_reordered.then(|| {
            "The same things are printed in another order: an operand that is put off is \
                              evaluated when it is needed, and not at the call."
                .to_owned()
        })
    }

    fn pile_up(&self) -> Option<String> {
        let least = self.outcomes.iter().map(|outcome| outcome.peak_bytes).min()?;
        let pile = |outcome: &Outcome| {
            outcome.pile.filter(|&(_, count)| {
                count > FEW_THUNKS && outcome.peak_bytes as u64 > least as u64 * A_LOT
            })
        };
        let (span, _) = self.outcomes.iter().find_map(pile)?;
        let sentence = self.about(self.subject(span), |index| {
            let outcome = &self.outcomes[index];
            Some(match pile(outcome) {
                Some((_, count)) => format!(
                    "put it off again and again, so that at least {} of its \
                     thunks were waiting at once, in {}",
                    grouped(count),
                    size(outcome.peak_bytes)
                ),
                None => "let none pile up".to_owned(),
            })
        });
        Some(sentence + " `seq` can force each one in time.")
    }

    /// The first read of a variable, at one place, that has another value for a reason that can be named.
    fn variable(&self, testimonies: &[&Testimony]) -> Option<String> {
        let read = |index: usize, span: Span, turn: usize| {
            testimonies[index].reads.get(&span)?.get(turn)?.as_ref()
        };
        let candidates =
            testimonies.iter().flat_map(|testimony| &testimony.reads).flat_map(|(&span, reads)| {
                reads
                    .iter()
                    .enumerate()
                    .filter_map(move |(turn, read)| Some((span, turn, read.as_ref()?)))
            });
        let differs = |&(span, turn, one): &(Span, usize, &Read)| {
            (0..testimonies.len())
                .filter_map(|index| read(index, span, turn))
                .any(|other| is_telling(one, other))
        };
        let (span, turn, first) = candidates
            .filter(differs)
            .min_by_key(|&(span, _, read)| (read.order, span.range().start))?;
        let subject = format!("`{}` at {}", first.name, self.place(span));
        let reads = || (0..testimonies.len()).filter_map(|index| read(index, span, turn));
        if reads().any(|read| read.is_built_in) && reads().any(|read| read.value.is_none()) {
            let has = |read: &Read| {
                if read.value.is_some() {
                    "has it"
                } else {
                    "lacks it, so this is no test of evaluation"
                }
            };
            let sentence =
                self.about(subject, |index| Some(has(read(index, span, turn)?).to_owned()));
            let lazy = self.columns.iter().find(|column| column.session.dialect.has_strategies);
            return Some(
                sentence
                    + &lazy
                        .map(|column| {
                            format!(
                                " For laziness that keeps it, try the column {}:need.",
                                column.session.dialect.name
                            )
                        })
                        .unwrap_or_default(),
            );
        }
        Some(self.about(subject, |index| Some(self.finding(index, read(index, span, turn)?))))
    }

    /// Where a column looks for a variable, as words before "found", if the columns differ in that.
    fn rule(&self, index: usize) -> &'static str {
        let rule =
            |column: &Column| match (column.session.interpreter.settings().scope, column.pass()) {
                (Scope::Dynamic, _) => "looked among the callers, and ",
                (_, Pass::Text) => "looked where the parameter was used, and ",
                _ => "looked where it was written, and ",
            };
        let own = rule(&self.columns[index]);
        if self.columns.iter().all(|column| rule(column) == own) { "" } else { own }
    }

    fn finding(&self, index: usize, read: &Read) -> String {
        let Some(value) = &read.value else { return "found no such variable".to_owned() };
        let found = match &read.home {
            Home::Global => format!("the global {value}"),
            Home::Call(function) => format!("the {value} in the frame of {function}"),
            Home::Block(kind, Some(function)) => format!("the {value} of a `{kind}` in {function}"),
            Home::Block(kind, None) => format!("the {value} of a `{kind}`"),
        };
        let history = match (&read.change, read.cell_change) {
            (_, Some(at)) if self.columns[index].pass() == Pass::Value => {
                format!(", since {} changed only a copy", self.subject(at))
            }
            (None, Some(at)) => format!(", after {}", self.subject(at)),
            (Some(change), _) if change.is_definition => {
                format!(", as defined at {}", self.place(change.at))
            }
            (Some(change), _) => {
                let is_direct = self.sources(change.at).text(change.at).split_whitespace().nth(1)
                    == Some(&read.name);
                let through = if is_direct { "" } else { " through a parameter that stood for it" };
                format!(", assigned by {}{through}", self.subject(change.at))
            }
            (None, None) => String::new(),
        };
        format!("{}found {found}{history}", self.rule(index))
    }
}

/// Whether two reads at one place differ because of scope or assignment, and not merely of order.
fn is_telling(one: &Read, other: &Read) -> bool {
    let is_complete = |read: &Read| read.value.as_ref().is_none_or(|value| !value.contains("..."));
    let was_changed = |read: &Read| read.change.is_some() || read.cell_change.is_some();
    let is_elsewhere = one.home != other.home || one.value.is_some() != other.value.is_some();
    match one.value == other.value {
        true => is_elsewhere && one.value.as_deref() == Some("<closure>"),
        false => {
            is_elsewhere
                || (is_complete(one)
                    && is_complete(other)
                    && (was_changed(one) || was_changed(other)))
        }
    }
}
