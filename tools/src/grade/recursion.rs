//! Finds recursion, from the functions that a student's code uses as it runs.
//!
//! The stack cannot show it: a tail call leaves no frame, and a lazy call comes after its caller has
//! returned. So each use of a function is an arrow, from the place of the use to the function's text.
//! Recursion is a cycle of arrows.
//!
//! A call of a parameter is no arrow, since whoever passed the function has used it. So a `map` inside
//! the function that is given to `map` is not recursion. The one way to recurse through parameters alone
//! is to give a function to itself, and that is looked for apart.

use kamin_core::observe::{Binding, View};
use kamin_core::{Datum, Span, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// A function that calls itself, and a place where it does.
#[derive(Clone)]
pub(super) struct Recursion {
    pub(super) name: Option<String>,
    pub(super) at: Span,
}

#[derive(Clone, Default)]
pub(super) struct Uses {
    /// From a place to the text of a function.
    arrows: FxHashSet<(Span, Span)>,
    names: FxHashMap<Span, Option<String>>,
    /// The places at which a parameter has been read.
    parameters: FxHashSet<Span>,
    self_application: Option<Recursion>,
}

impl Uses {
    /// The student's code has read a variable. If that is a global, `definition` is the form that made it.
    pub(super) fn note_read(&mut self, view: View<'_>, read: Binding, definition: Option<Span>) {
        let Some(value) = read.value else { return };
        if view.is_parameter(read) {
            self.parameters.insert(read.at);
        } else if let Some(body) = view.body_of(view.forced(value)) {
            // The definition is more than the body in `(define f (memoize (lambda ...)))`.
            for text in definition.into_iter().chain([body]) {
                self.add(read.at, text, Some(view.name(read.name)));
            }
        }
    }

    /// The student's code is calling `function`.
    pub(super) fn note_call(
        &mut self,
        view: View<'_>,
        operator: &Datum,
        function: Value,
        args: &[Value],
    ) {
        let Some(body) = view.body_of(function) else { return };
        let name = view.function_name(function);
        // In `((f a) b)`, it is `f` that counts.
        let innermost =
            std::iter::successors(Some(operator), |call| call.as_list()?.first()).last();
        if !innermost.is_some_and(|word| self.parameters.contains(&word.span())) {
            self.add(operator.span(), body, name);
        } else if operator.as_symbol().is_some()
            && args.iter().any(|&arg| view.forced(arg) == function)
        {
            let found = || Recursion { name: name.map(str::to_owned), at: operator.span() };
            self.self_application.get_or_insert_with(found);
        }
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
            inside.iter().filter(move |&&(from, _)| from != text && is_inside(from, text))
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
                    Some(true) => return Some(Recursion { name: self.names[&next].clone(), at }),
                    Some(false) => {}
                    None => {
                        is_on_path.insert(next, true);
                        path.push((next, arrows_from(next)));
                    }
                }
            }
        }
        self.self_application.clone()
    }
}

fn position(span: Span) -> (u32, usize, usize) {
    (span.source().0, span.range().start, span.range().end)
}

pub(super) fn is_inside(inner: Span, outer: Span) -> bool {
    inner.source() == outer.source()
        && outer.range().start <= inner.range().start
        && inner.range().end <= outer.range().end
}
