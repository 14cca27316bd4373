//! Finds a function that is called while a call of that very function is still going on, however it was reached.
//!
//! The machine's stack cannot show this: a tail call leaves no frame, and a lazy call comes after its caller has
//! returned. So each call is logged with its caller. Two closures of one `lambda` are different functions, which
//! is why a composition of compositions is not recursion.

use kamin_core::observe::{Event, Shape, View};
use kamin_core::{Span, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many callers are searched for the same function.
const MAX_CALLERS: usize = 1000;
/// How many parts of a call's arguments are searched for functions.
const MAX_PARTS: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    Possible,
    Established,
}

#[derive(Clone, Copy)]
struct CallIndex(usize);

#[derive(Clone)]
struct Call {
    function: Value,
    args: Vec<Value>,
    caller: Option<CallIndex>,
}

/// The call whose work is being done while the machine's stack is at least this deep.
#[derive(Clone, Copy)]
struct Running {
    depth: usize,
    call: Option<CallIndex>,
}

/// The calls of the student's functions. A collection moves every value, so the log starts afresh after each.
#[derive(Clone, Default)]
pub(super) struct Calls {
    collections: u64,
    log: Vec<Call>,
    running: Vec<Running>,
    /// The functions that have made a call.
    callers: FxHashSet<Value>,
    /// The call that each thunk was made by.
    thunks: FxHashMap<Value, CallIndex>,
    /// Whether a thunk by name has given a function. It keeps no trace of that, so arguments may hide functions.
    has_hidden_functions: bool,
    /// The text of each function that was running at a collection, and how deep the stack is while it runs.
    forgotten: FxHashMap<Span, usize>,
    /// The same for those that are running now, the deepest last.
    texts: Vec<(Span, usize)>,
}

impl Calls {
    /// Follows which call is running.
    pub(super) fn observe(&mut self, event: Event, view: View<'_>) {
        if view.collections() != self.collections {
            let mut forgotten = std::mem::take(&mut self.forgotten);
            for &(text, depth) in &self.texts {
                forgotten.entry(text).or_insert(depth);
            }
            *self = Self { collections: view.collections(), forgotten, ..Self::default() };
        }
        match event {
            Event::Start | Event::Jump => self.end_from(0),
            Event::Restore => self.end_from(view.depth()),
            Event::Delay(thunk) => self.thunks.extend(self.current().map(|call| (thunk, call))),
            Event::Force(thunk) => self.run(view, self.thunks.get(&thunk).copied()),
            Event::Forced(thunk) if view.forced(thunk) == thunk => {
                self.has_hidden_functions |=
                    view.val().is_some_and(|value| view.is_function(value));
            }
            _ => {}
        }
    }

    /// Logs a call of the student's `function`, whose body is `text`. Gives whether that may be recursion.
    pub(super) fn enter(
        &mut self,
        view: View<'_>,
        (function, text): (Value, Span),
        args: &[Value],
        is_students: impl Fn(Span) -> bool,
    ) -> Option<Certainty> {
        let caller = self.current();
        self.callers.extend(caller.map(|caller| self.log[caller.0].function));
        let found = self
            .callers
            .contains(&function)
            .then(|| self.search(view, function, args, is_students));
        self.log.push(Call { function, args: args.to_vec(), caller });
        self.run(view, Some(CallIndex(self.log.len() - 1)));
        self.texts.push((text, view.depth()));
        found.flatten().or(self.forgotten.contains_key(&text).then_some(Certainty::Possible))
    }

    /// A `map` inside the function that is given to `map` is not recursion: `map` only calls what it was handed.
    fn search(
        &self,
        view: View<'_>,
        function: Value,
        args: &[Value],
        is_students: impl Fn(Span) -> bool,
    ) -> Option<Certainty> {
        let mut callers = std::iter::successors(self.current(), |call| self.log[call.0].caller)
            .map(|call| &self.log[call.0]);
        let mut between = Vec::new();
        let earlier = loop {
            match callers.next()? {
                call if call.function == function => break call,
                _ if between.len() == MAX_CALLERS => return Some(Certainty::Possible),
                call => between.push(call.function),
            }
        };
        let (handed, is_all) = functions_in(view, &earlier.args);
        let is_known = !self.has_hidden_functions;
        if is_known && is_all && (handed.is_empty() || handed == functions_in(view, args).0) {
            return Some(Certainty::Established);
        }
        // The calls of anyone else's functions are not logged, so any of those may be in between.
        let has_called_back = |handed: &Value| {
            between.contains(handed) || view.body_of(*handed).is_some_and(|body| !is_students(body))
        };
        if handed.iter().any(has_called_back) {
            return None;
        }
        let is_direct = is_known && between.is_empty() && !handed.contains(&function);
        Some(if is_direct { Certainty::Established } else { Certainty::Possible })
    }

    fn current(&self) -> Option<CallIndex> {
        self.running.last()?.call
    }

    fn run(&mut self, view: View<'_>, call: Option<CallIndex>) {
        self.running.pop_if(|running| running.depth == view.depth());
        self.running.push(Running { depth: view.depth(), call });
    }

    /// Ends the calls that ran at `depth` or deeper.
    fn end_from(&mut self, depth: usize) {
        while self.running.pop_if(|running| running.depth >= depth).is_some() {}
        while self.texts.pop_if(|(_, own)| *own >= depth).is_some() {}
        if !self.forgotten.is_empty() {
            self.forgotten.retain(|_, own| *own < depth);
        }
    }
}

/// The functions among `values` and in their parts, and whether all parts have been searched. A thunk that
/// has not been forced has given no function to call.
fn functions_in(view: View<'_>, values: &[Value]) -> (Vec<Value>, bool) {
    let (mut parts, mut functions) = (values.to_vec(), Vec::new());
    for index in 0..MAX_PARTS {
        let Some(&part) = parts.get(index) else { return (functions, true) };
        let part = view.forced(view.place(part).map_or(part, |(held, _)| held));
        if view.is_function(part) {
            functions.push(part);
            continue;
        }
        match view.shape(part) {
            Shape::Pair(head, tail) => parts.extend([head, tail]),
            Shape::Cell(content) => parts.push(content),
            Shape::Object(fields) => parts.extend(fields.iter().take(MAX_PARTS)),
            _ => {}
        }
    }
    (functions, false)
}
