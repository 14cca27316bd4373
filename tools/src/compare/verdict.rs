//! Whether the columns agree.

use std::collections::HashSet;

use kamin_core::Value;
use kamin_core::observe::{Shape, View};

use crate::column::{Column, Outcome};

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Same,
    /// The values agree as far as they have been computed.
    Lazier,
    Differs,
    /// The user stopped it, so nothing can be said.
    Interrupted,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Lazier => "lazier",
            Self::Differs => "differs",
            Self::Interrupted => "interrupted",
        }
    }

    /// Every two are compared, since two columns can each agree with a lazier third.
    pub(super) fn of(columns: &[Column], outcomes: &[Outcome]) -> Self {
        if outcomes.iter().any(|outcome| outcome.is_interrupted) {
            return Self::Interrupted;
        }
        let results: Vec<_> = columns.iter().zip(outcomes).collect();
        let pairs = results
            .iter()
            .enumerate()
            .flat_map(|(index, left)| results[..index].iter().map(move |right| (left, right)));
        pairs.map(|(&left, &right)| Self::between(left, right)).max().unwrap_or(Self::Same)
    }

    fn between(left: (&Column, &Outcome), right: (&Column, &Outcome)) -> Self {
        match (value_of(left), value_of(right)) {
            _ if left.1.output != right.1.output => Self::Differs,
            (Some(left), Some(right)) => Self::between_values(left, right),
            _ if left.1.text() == right.1.text() => Self::Same,
            _ => Self::Differs,
        }
    }

    fn between_values(
        (left_view, left): (View<'_>, Value),
        (right_view, right): (View<'_>, Value),
    ) -> Self {
        let (mut verdict, mut unvisited, mut visited) =
            (Self::Same, vec![(left, right)], HashSet::new());
        while let Some((left, right)) = unvisited.pop() {
            if !visited.insert((left, right)) {
                continue;
            }
            match (left_view.shape(left), right_view.shape(right)) {
                (Shape::Thunk { value: Some(left), .. }, _) => unvisited.push((left, right)),
                (_, Shape::Thunk { value: Some(right), .. }) => unvisited.push((left, right)),
                (Shape::Thunk { .. }, Shape::Thunk { .. }) => {}
                (Shape::Thunk { .. }, _) | (_, Shape::Thunk { .. }) => verdict = Self::Lazier,
                (Shape::Pair(left_head, left_tail), Shape::Pair(right_head, right_tail)) => {
                    unvisited.extend([(left_tail, right_tail), (left_head, right_head)]);
                }
                (Shape::Cell(left), Shape::Cell(right)) => unvisited.push((left, right)),
                (Shape::Pair(..) | Shape::Cell(_), _) | (_, Shape::Pair(..) | Shape::Cell(_)) => {
                    return Self::Differs;
                }
                _ if left_view.show(left, ATOM_CHARS) == right_view.show(right, ATOM_CHARS) => {}
                _ => return Self::Differs,
            }
        }
        verdict
    }
}

/// Enough for the largest integer.
const ATOM_CHARS: usize = 1_000_000;

fn value_of<'a>((column, outcome): (&'a Column, &Outcome)) -> Option<(View<'a>, Value)> {
    let interpreter = &column.session.interpreter;
    Some((interpreter.view(), interpreter.value(outcome.handle.as_ref()?).ok()?))
}
