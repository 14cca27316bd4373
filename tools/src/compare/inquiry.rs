//! Decides what there is to explain in a row, and has the search find the causes.

use std::collections::HashSet;

use kamin_core::{Interpreter, Pass, Settings, Span, Strategy, Token};

use super::ending::{End, Ending};
use super::narrowing::Search;
use super::operands::sources_with;
use super::script::{Budget, ColumnIndex, Halt, Script};
use super::search::{Cause, Change, Cost, Goal};
use super::testimony::{Testimony, since};
use super::witness::Witness;
use crate::column::{Column, Outcome};
use crate::session::gauge::SMALLEST_PILE;

/// Columns that agree are explained if one takes this many times the steps or the memory of another.
const A_LOT: u64 = 3;
/// Less than this is not worth explaining, however it compares, unless it is a pile of thunks.
const FEW_STEPS: u64 = 100;
const FEW_BYTES: u64 = 2048;
/// After this many rows, the places that the last row has reached are searched before all the others.
const FEW_ROWS: usize = 24;
/// How many likely causes of each kind are tried before the search proper.
const GUESSES: usize = 2;

/// A name that one column's language does not have, or does not allow where the program has used it.
#[derive(Clone, Copy)]
pub(super) struct Lack {
    pub(super) column: ColumnIndex,
    pub(super) name: Span,
    pub(super) is_absent: bool,
}

/// Something in a row that calls for an explanation.
pub(super) enum Question {
    /// Why the first group of columns has another result than the second.
    Differs(Vec<ColumnIndex>, Vec<ColumnIndex>),
    /// Why the first column costs so much more than the second, and what cost would close most of the gap.
    Costs(ColumnIndex, ColumnIndex, Cost),
}

pub(super) enum Answer {
    Found(Cause),
    /// The first column does not give the second's result, even when it follows that at every place.
    Hopeless(ColumnIndex, ColumnIndex),
    NotFound,
}

/// The questions that a row raises, and the columns that are left out of them because they lack a name.
/// Columns with one result form a group.
pub(super) fn questions(
    script: &Script,
    columns: &[Column],
    outcomes: &[Outcome],
    endings: &[Ending],
) -> (Vec<Question>, Vec<Lack>) {
    let (mut groups, mut lacks) = (Vec::<Vec<ColumnIndex>>::new(), Vec::new());
    let is_unanimous = endings.iter().all(|ending| ending.is_like(&endings[0]));
    for (column, ending) in (0..).map(ColumnIndex).zip(endings) {
        let lack =
            (!is_unanimous).then(|| lack(script, columns, column, &outcomes[column.0])).flatten();
        match (lack, groups.iter_mut().find(|group| endings[group[0].0].is_like(ending))) {
            (Some(lack), _) => lacks.push(lack),
            (None, Some(group)) => group.push(column),
            (None, None) => groups.push(vec![column]),
        }
    }
    let questions: Vec<Question> = match &groups[..] {
        [only] if endings[only[0].0].is_value() => costs(only, outcomes),
        [first, others @ ..] => {
            others.iter().map(|other| Question::Differs(first.clone(), other.clone())).collect()
        }
        [] => Vec::new(),
    };
    (questions, lacks)
}

/// A column lacks a name if it failed on that name, if a fresh interpreter of its dialect fails on it too,
/// and if another column's dialect has it.
fn lack(
    script: &Script,
    columns: &[Column],
    column: ColumnIndex,
    outcome: &Outcome,
) -> Option<Lack> {
    let session = &columns[column.0].session;
    let name = outcome.result.as_ref().err().filter(|error| !error.is_cutoff)?.span?;
    let word = session.sources.text(name);
    let is_word = session.sources.language.tokens(word).all(|(token, _)| token == Token::Word);
    let has_it = |dialect: &str| script.host.dialects_with(word).any(|other| other.name == dialect);
    let mut others = columns
        .iter()
        .map(|other| other.session.dialect.name)
        .filter(|&it| it != session.dialect.name);
    let fails = || {
        Interpreter::new(session.dialect, Settings::default(), std::io::sink())
            .eval_text(word)
            .is_err()
    };
    (is_word && others.any(has_it) && fails()).then(|| Lack {
        column,
        name,
        is_absent: !has_it(session.dialect.name),
    })
}

/// Compares the costliest of `group` with the cheapest: in memory, and in steps.
fn costs(group: &[ColumnIndex], outcomes: &[Outcome]) -> Vec<Question> {
    let gap = |amount: fn(&Outcome) -> u64, floor: u64, cost: fn(u64) -> Cost| {
        let of = |column: &ColumnIndex| amount(&outcomes[column.0]);
        let (costly, cheap) =
            (group.iter().copied().rev().max_by_key(of)?, group.iter().copied().min_by_key(of)?);
        let (most, least) = (of(&costly), of(&cheap));
        // A row of a few steps has only inherited its memory from earlier ones.
        let is_wide = most >= floor.max(least.saturating_mul(A_LOT))
            && outcomes[costly.0].work.steps >= FEW_STEPS;
        is_wide.then(|| Question::Costs(costly, cheap, cost(least + (most - least) / 4)))
    };
    let fullest =
        group.iter().rev().map(|column| &outcomes[column.0]).max_by_key(|it| it.peak_bytes);
    let has_pile = fullest.and_then(|it| it.pile).is_some_and(|(_, count)| count >= SMALLEST_PILE);
    let few_bytes = if has_pile { 0 } else { FEW_BYTES };
    let memory = gap(|outcome| outcome.peak_bytes as u64, few_bytes, Cost::Bytes);
    let steps = gap(|outcome| outcome.work.steps, FEW_STEPS, Cost::Steps);
    steps.into_iter().chain(memory).collect()
}

/// The search for the causes of one row.
pub(super) struct Inquiry<'a> {
    pub(super) script: &'a Script,
    pub(super) columns: &'a [Column],
    pub(super) outcomes: &'a [Outcome],
    pub(super) endings: &'a [Ending],
    pub(super) witnesses: &'a mut [Option<Witness>],
    /// The causes of earlier rows.
    pub(super) known: &'a [(Cause, Span)],
    pub(super) budget: &'a mut Budget,
}

impl<'a> Inquiry<'a> {
    /// Finds why two groups differ, from one column of each. Two of one dialect are tried first.
    pub(super) fn difference(
        &mut self,
        first: &[ColumnIndex],
        other: &[ColumnIndex],
    ) -> Result<Answer, Halt> {
        let dialect = |column: ColumnIndex| self.columns[column.0].session.dialect.name;
        let mut pairs =
            first.iter().flat_map(|&one| other.iter().map(move |&another| (one, another)));
        let (one, another) = pairs
            .find(|&(one, another)| dialect(one) == dialect(another))
            .unwrap_or((first[0], other[0]));
        let goal =
            |from, to: ColumnIndex| Goal { from, to, ending: &self.endings[to.0], most_cost: None };
        let mut goals = [goal(one, another), goal(another, one)];
        // Among equal causes the first wins. A value is better than an error, and that than a limit.
        goals.sort_by_key(|goal| (!goal.ending.is_value(), goal.ending.is_limit()));
        self.answer(goals.into())
    }

    /// Finds the places that bring the cost of `costly` down to `most`.
    pub(super) fn cost(
        &mut self,
        costly: ColumnIndex,
        cheap: ColumnIndex,
        most: Cost,
    ) -> Result<Answer, Halt> {
        self.answer(vec![Goal {
            from: costly,
            to: cheap,
            ending: &self.endings[cheap.0],
            most_cost: Some(most),
        }])
    }

    fn answer(&mut self, goals: Vec<Goal<'a>>) -> Result<Answer, Halt> {
        let (mut searches, mut otherwise) = (Vec::new(), Ok(Answer::NotFound));
        for goal in goals {
            let (from, to, is_limit) = (goal.from, goal.to, goal.ending.is_limit());
            let search = match self.narrowed(goal) {
                // What has been found in the other direction is still a cause.
                Err(Halt::OutOfBudget) => {
                    otherwise = Err(Halt::OutOfBudget);
                    break;
                }
                search => search?,
            };
            if search.is_hopeless() && !is_limit && matches!(otherwise, Ok(Answer::NotFound)) {
                otherwise = Ok(Answer::Hopeless(from, to));
            }
            let is_unbeatable = search.cause().is_some_and(|cause| cause.rank() == (1, 0));
            searches.push(search);
            if is_unbeatable && !is_limit {
                break;
            }
        }
        Search::try_smaller_sets(&mut searches, self.budget)?;
        searches.sort_by_key(|search| search.cause().map(|cause| cause.rank()));
        for search in &searches {
            match search.confirmed_cause(self.budget) {
                Ok(Some(cause)) => return Ok(Answer::Found(cause)),
                Ok(None) => {}
                Err(Halt::OutOfBudget) => otherwise = Err(Halt::OutOfBudget),
                Err(halt) => return Err(halt),
            }
        }
        otherwise
    }

    /// A search that has got as far as a set from which no place can be left out, if there is one.
    fn narrowed(&mut self, goal: Goal<'a>) -> Result<Search<'a>, Halt> {
        if self.script.entries.len() > FEW_ROWS {
            let search = self.narrowed_from(self.script.entries.len() - 1, goal)?;
            if search.cause().is_some() {
                return Ok(search);
            }
        }
        self.narrowed_from(0, goal)
    }

    /// The same among the places that were reached in `first_row` or later.
    fn narrowed_from(&mut self, first_row: usize, goal: Goal<'a>) -> Result<Search<'a>, Halt> {
        let candidates = self.candidates(goal.from, goal.to, first_row)?;
        let script = self.script;
        let mut search = Search::new(
            [goal.from, goal.to],
            candidates,
            Box::new(move |changes, steps, budget| goal.run(script, changes, steps, budget)),
        );
        for likely in self.likely_causes(goal) {
            if search.try_only(&likely, self.budget)? {
                break;
            }
        }
        search.narrow(self.budget)?;
        Ok(search)
    }

    /// What to try first, to save time: the latest causes, and then the place where thunks have piled up, or
    /// the operands of a loop that has reached a limit.
    fn likely_causes(&self, goal: Goal<'_>) -> Vec<Vec<Span>> {
        let is_alike = |cause: &&Cause| (cause.from, cause.to) == (goal.from, goal.to);
        let earlier = self.known.iter().rev().map(|(cause, _)| cause).filter(is_alike);
        let earlier = earlier.map(|cause| cause.changes.iter().map(|it| it.place).collect());
        let suspects = match (goal.most_cost, &goal.ending.result) {
            (Some(Cost::Bytes(_)), _) => {
                Vec::from_iter(self.outcomes[goal.from.0].pile.map(|it| it.0))
            }
            (_, End::Limit { busiest }) => {
                let is_operand =
                    |place: &Span| self.outcomes[goal.to.0].tallies.at(*place).is_operand;
                busiest.iter().copied().filter(is_operand).collect()
            }
            _ => Vec::new(),
        };
        let suspects = suspects.into_iter().take(GUESSES).map(|place| vec![place]);
        earlier.take(GUESSES).chain(suspects).collect()
    }

    /// The places at which `to` was seen to follow a strategy that `from` was not. If `from` followed it at
    /// all of them, it would take just the same course. The program's own come first, and then the earliest.
    fn candidates(
        &mut self,
        from: ColumnIndex,
        to: ColumnIndex,
        first_row: usize,
    ) -> Result<Vec<Change>, Halt> {
        let [from, to] = [from, to].map(|column| {
            // A witness that is halted half way through a row is of no more use.
            let mut witness = match self.witnesses[column.0].take() {
                Some(witness) => witness,
                None => Witness::new(self.script, column, self.budget)?,
            };
            witness.catch_up(self.script, column, self.budget)?;
            Ok(self.witnesses[column.0].insert(witness).testimony.clone())
        });
        let (from, to) = (from?, to?);
        let (from, to) = (from.borrow(), to.borrow());
        let operands =
            passes_to_follow(&from, &to, first_row).filter_map(|(order, place, pass)| {
                let own = from.operands.get(&place).map(|facts| facts.in_all_rows.pass);
                (own != Some(pass)).then_some((order, place, Strategy::Pass(pass)))
            });
        let variables = since(&to.variables, first_row).filter_map(|(&place, facts)| {
            let scope = facts.in_all_rows.disputed.as_ref()?.scope;
            let own = from.variables.get(&place).and_then(|it| it.in_all_rows.first.as_ref());
            (own.map(|it| it.scope) != Some(scope)).then_some((
                facts.order,
                place,
                Strategy::Scope(scope),
            ))
        });
        let change = |(order, place, strategy)| {
            let is_in_library = sources_with(self.columns, place).is_in_library(place);
            (order, Change { place, strategy, is_in_library })
        };
        let mut changes: Vec<(usize, Change)> = operands.chain(variables).map(change).collect();
        changes.sort_by_key(|&(order, change)| {
            (change.is_in_library, order, change.place.range().start)
        });
        Ok(changes.into_iter().map(|(_, change)| change).collect())
    }
}

/// Each operand that `to` has passed, with when it first did and how. SASL's `list` comes to a later item
/// only when that is needed, so an operand that only `from` has passed goes with the others of its call.
fn passes_to_follow<'a>(
    from: &'a Testimony,
    to: &'a Testimony,
    first_row: usize,
) -> impl Iterator<Item = (usize, Span, Pass)> {
    let mut lazy_calls = HashSet::new();
    for (place, facts) in since(&from.operands, first_row) {
        let is_put_off = to.operands.get(place).is_some_and(|it| it.in_all_rows.pass == Pass::Need);
        lazy_calls.extend(facts.in_all_rows.operator.filter(|_| is_put_off));
    }
    let seen = since(&to.operands, first_row)
        .map(|(&place, facts)| (facts.order, place, facts.in_all_rows.pass));
    let unseen =
        since(&from.operands, first_row).filter(|(place, _)| !to.operands.contains_key(place));
    seen.chain(unseen.filter_map(move |(&place, facts)| {
        let is_lazy_call = lazy_calls.contains(&facts.in_all_rows.operator?);
        is_lazy_call.then_some((facts.order, place, Pass::Need))
    }))
}
