//! Whether two values agree. This is the one meaning of "the same" for the table, the groups and the search.

use kamin_core::observe::Snapshot;
use kamin_core::syntax::{Term, TermKind};

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Same,
    /// The values agree as far as they have been computed.
    Lazier,
    /// No difference was seen, but a limit has kept some of the results from being seen.
    Unknown,
    Differs,
    /// The user stopped it, so nothing can be said.
    Interrupted,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Lazier => "lazier",
            Self::Unknown => "unknown",
            Self::Differs => "differs",
            Self::Interrupted => "interrupted",
        }
    }

    /// Where the terms are too short to tell, the hashes of the whole values may.
    pub(super) fn of_values(left: &Snapshot, right: &Snapshot) -> Self {
        match (Self::of_terms(&left.term, &right.term), left.hash.zip(right.hash)) {
            (Self::Differs, _) => Self::Differs,
            (_, Some((one, other))) if one == other => Self::Same,
            // One endless value can be tied into a cycle in several ways, which print differently.
            (_, Some(_)) if !left.is_cyclic && !right.is_cyclic => Self::Differs,
            (Self::Same, _) if left.is_cut && right.is_cut => Self::Unknown,
            (verdict, _) => verdict,
        }
    }

    fn of_terms(left: &Term, right: &Term) -> Self {
        let (mut gravest, mut unvisited) = (Self::Same, vec![(Some(left), Some(right))]);
        // `None` is the end of a list.
        while let Some((left, right)) = unvisited.pop().filter(|_| gravest < Self::Differs) {
            let verdict = match (left.map(Term::kind), right.map(Term::kind)) {
                (Some(TermKind::Thunk), Some(TermKind::Thunk)) => Self::Same,
                (Some(TermKind::Thunk), _) | (_, Some(TermKind::Thunk)) => Self::Lazier,
                (Some(TermKind::Cut), _) | (_, Some(TermKind::Cut)) => Self::Unknown,
                (Some(TermKind::List { .. }), Some(TermKind::List { .. })) => Self::Same,
                (one, other) if one == other => Self::Same,
                _ => Self::Differs,
            };
            gravest = gravest.max(verdict);
            let Some((left, right)) = left.zip(right).filter(|_| verdict == Self::Same) else {
                continue;
            };
            let ((left_items, left_end), (right_items, right_end)) = (items(left), items(right));
            unvisited.extend(left_items.iter().map(Some).zip(right_items.iter().map(Some)));
            let shorter_end =
                if left_items.len() < right_items.len() { left_end } else { right_end };
            match shorter_end.map(Term::kind) {
                _ if left_items.len() == right_items.len() => unvisited.push((left_end, right_end)),
                Some(TermKind::Thunk) => gravest = gravest.max(Self::Lazier),
                Some(TermKind::Cut) => gravest = gravest.max(Self::Unknown),
                _ => return Self::Differs,
            }
        }
        gravest
    }
}

/// The items of a list or a group, and what stands for the rest of it, unless it ends there.
fn items(term: &Term) -> (&[Term], Option<&Term>) {
    let Some((last, others)) = term.parts().split_last() else { return (&[], None) };
    match (term.kind(), last.kind()) {
        (TermKind::List { is_dotted: true }, _)
        | (_, TermKind::Cut)
        | (&TermKind::STREAM, TermKind::Thunk) => (others, Some(last)),
        _ => (term.parts(), None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(items: &[&str], end: Option<TermKind>) -> Term {
        let kind = TermKind::List { is_dotted: end == Some(TermKind::Thunk) };
        Term::new(kind, items.iter().map(|&item| Term::atom(item)).chain(end.map(Term::from)))
    }

    #[test]
    fn terms_agree_as_far_as_both_are_known() {
        let whole = list(&["1", "2"], None);
        let cases = [
            (list(&["1", "2"], None), Verdict::Same),
            (list(&["1"], Some(TermKind::Thunk)), Verdict::Lazier),
            (list(&["1", "2"], Some(TermKind::Thunk)), Verdict::Lazier),
            (TermKind::Thunk.into(), Verdict::Lazier),
            (list(&["1"], Some(TermKind::Cut)), Verdict::Unknown),
            (list(&["2"], Some(TermKind::Cut)), Verdict::Differs),
            (list(&["1", "2", "3"], Some(TermKind::Thunk)), Verdict::Differs),
            (list(&["1"], None), Verdict::Differs),
            (list(&["1", "..."], None), Verdict::Differs),
            (Term::atom("(1 2)"), Verdict::Differs),
        ];
        for (other, verdict) in cases {
            assert_eq!(Verdict::of_terms(&whole, &other), verdict, "{other:?}");
            assert_eq!(Verdict::of_terms(&other, &whole), verdict, "{other:?}");
        }
    }
}
