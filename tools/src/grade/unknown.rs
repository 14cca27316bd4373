//! Traces a failed check to the unknown name that caused it.

use std::collections::HashMap;

use kamin_core::{Parsed, Span};

use crate::session::{Session, Verdict};

/// A name that had no value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Unknown {
    pub(super) name: String,
    /// Whether the student's code used it, rather than the instructor's.
    pub(super) is_in_submission: bool,
}

/// The unknown name behind each of `verdicts` that has one. If `(define f (compose g h))` has failed, a check
/// finds `f` unknown, but the cause is `compose`.
pub(super) fn causes(session: &Session, verdicts: &[Verdict]) -> Vec<Unknown> {
    let unknown = |name: &String, at: Span| Unknown {
        name: name.clone(),
        is_in_submission: session
            .sandbox
            .tested
            .as_ref()
            .is_some_and(|own| own.contains(&at.source().0)),
    };
    let mut undefined = HashMap::<String, Unknown>::new();
    for (span, name) in session.sandbox.stopped_forms.iter().flatten() {
        if let Some(Parsed::Form(form)) = session.reread(*span).next()
            && let Some(defined) = session.name_bound_by(&form)
        {
            let cause = undefined.get(name).cloned().unwrap_or_else(|| unknown(name, *span));
            undefined.insert(defined.to_owned(), cause);
        }
    }
    let cause = |verdict: &Verdict| {
        let failure = verdict.failure.as_ref()?;
        let name = failure.unknown_name.as_ref()?;
        undefined.get(name).cloned().or_else(|| Some(unknown(name, failure.span?)))
    };
    verdicts.iter().filter_map(cause).collect()
}
