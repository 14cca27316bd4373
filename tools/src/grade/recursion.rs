//! Finds recursion in what a student's code does as it runs. There are three ways to recurse.
//!
//! 1. By name. Each call of a function by the name that it was defined under is an arrow, from the place of the
//!    call to the function's text. Recursion is a cycle of arrows. It need not be a cycle of calls: a function may
//!    return a `lambda` that calls it later.
//! 2. By giving a function to itself, as the Y combinator does.
//! 3. Through anything else that leads back to the function, such as an element that was assigned. See `calls`.

use kamin_core::observe::{Binding, Shape, View};
use kamin_core::{Datum, Env, Span, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Calls, Certainty};

/// A function that calls itself, or may, and a place where it does.
#[derive(Clone)]
pub(super) struct Recursion {
    pub(super) name: Option<String>,
    pub(super) at: Span,
    pub(super) certainty: Certainty,
}

impl Recursion {
    /// Keeps the more certain of two, or else the earlier.
    pub(super) fn keep_best(best: &mut Option<Self>, other: Option<Self>) {
        let certainty = |found: &Option<Self>| found.as_ref().map(|found| found.certainty);
        if certainty(&other) > certainty(best) {
            *best = other;
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Uses {
    /// From a place to the text of a function.
    arrows: FxHashSet<(Span, Span)>,
    names: FxHashMap<Span, Option<String>>,
    /// The places at which a function has been read by its own name, each with its text.
    own_names: FxHashSet<(Span, Span)>,
    /// The places at which a parameter has been read.
    parameters: FxHashSet<Span>,
    pub(super) calls: Calls,
    found: Option<Recursion>,
}

impl Uses {
    /// The student's code has read a variable. That is a function's own name if the function was made in the
    /// variable's frame. Otherwise it only holds a function from elsewhere, as in `(let ((k h)) ...)`.
    pub(super) fn note_read(&mut self, view: View<'_>, read: Binding) {
        let Some(function) = read.value.map(|value| view.forced(value)) else { return };
        if view.is_parameter(read) {
            self.parameters.insert(read.at);
        }
        if let Some(body) = view.body_of(function)
            && !self.own_names.contains(&(read.at, body))
            && matches!(view.shape(function), Shape::Closure { env, .. } if env == read.frame)
        {
            self.own_names.insert((read.at, body));
        }
    }

    /// Anyone's code is calling `function`, in the expression `call`.
    pub(super) fn note_call(
        &mut self,
        view: View<'_>,
        call: &Datum,
        (function, args): (Value, &[Value]),
        is_students: impl Fn(Span) -> bool,
    ) {
        let at = call.as_list().and_then(<[_]>::first).unwrap_or(call).span();
        // The loop that a `do` is rewritten into has the span of the whole form, and so has its call.
        let Some(body) = view.body_of(function).filter(|&body| body != at && is_students(body))
        else {
            return;
        };
        let name = view.function_name(function);
        if self.own_names.contains(&(at, body)) {
            self.add(at, body, name);
        }
        if self.found.as_ref().is_some_and(|found| found.certainty == Certainty::Established) {
            return;
        }
        let by_calls = self.calls.enter(view, (function, body), args, &is_students);
        // A top-level function that is called from its own text has somehow got hold of itself.
        let is_in_itself = body.contains(at)
            && !self.parameters.contains(&at)
            && matches!(view.shape(function), Shape::Closure { env: Env::GLOBAL, .. });
        let certainty = by_calls
            .max(self.self_application(view, call, function, args))
            .max(is_in_itself.then_some(Certainty::Possible));
        let at = if is_students(at) { at } else { body };
        let found =
            certainty.map(|certainty| Recursion { name: name.map(str::to_owned), at, certainty });
        Recursion::keep_best(&mut self.found, found);
    }

    /// `(twice twice)` gives a function to itself too. It is recursion only if that function does the same again.
    fn self_application(
        &self,
        view: View<'_>,
        call: &Datum,
        function: Value,
        args: &[Value],
    ) -> Option<Certainty> {
        let at = call.as_list()?.first()?.span();
        let hands_on_operator = |call: &Datum| {
            call.as_form().is_some_and(|(name, operands)| {
                operands.iter().any(|it| it.as_symbol() == Some(name))
            })
        };
        if !hands_on_operator(call) && !args.iter().any(|&arg| view.forced(arg) == function) {
            return None;
        }
        let Shape::Closure { body, .. } = view.shape(function) else { return None };
        if self.parameters.contains(&at)
            && hands_on_operator(call)
            && body.parts().any(hands_on_operator)
        {
            return Some(Certainty::Established);
        }
        body.span().contains(at).then_some(Certainty::Possible)
    }

    fn add(&mut self, from: Span, to: Span, name: Option<&str>) {
        if self.arrows.insert((from, to)) {
            self.names.entry(to).or_insert_with(|| name.map(str::to_owned));
        }
    }

    /// Searches depth first, until an arrow leads to a function that is on the path.
    pub(super) fn find_recursion(&self) -> Option<Recursion> {
        let mut arrows: Vec<(Span, Span)> = self.arrows.iter().copied().collect();
        arrows.sort_by_key(|&(from, to)| (position(from), position(to)));
        // What a derived form is rewritten into has the span of the whole form, and is not inside it.
        let arrows_from = |text: Span| {
            let before = |offset| {
                arrows.partition_point(|&(from, _)| position(from) < (text.source().0, offset, 0))
            };
            let inside = &arrows[before(text.range().start)..before(text.range().end)];
            inside.iter().filter(move |&&(from, _)| from != text && text.contains(from))
        };
        let mut is_on_path = FxHashMap::default();
        for &(_, start) in &arrows {
            if is_on_path.contains_key(&start) {
                continue;
            }
            is_on_path.insert(start, true);
            let mut path = vec![(start, arrows_from(start))];
            while let Some((function, untried)) = path.last_mut() {
                let Some(&(at, next)) = untried.next() else {
                    is_on_path.insert(*function, false);
                    path.pop();
                    continue;
                };
                match is_on_path.get(&next) {
                    Some(true) => {
                        return Some(Recursion {
                            name: self.names[&next].clone(),
                            at,
                            certainty: Certainty::Established,
                        });
                    }
                    Some(false) => {}
                    None => {
                        is_on_path.insert(next, true);
                        path.push((next, arrows_from(next)));
                    }
                }
            }
        }
        self.found.clone()
    }
}

fn position(span: Span) -> (u32, usize, usize) {
    (span.source().0, span.range().start, span.range().end)
}
