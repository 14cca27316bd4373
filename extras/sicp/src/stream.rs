//! Promises and streams. A promise is an object around a thunk, so that only `force` forces it.

use std::fmt;
use std::rc::Rc;

use kamin_core::{
    Builtin, Call, Datum, Environment, Form, Function, Heap, Object, Parts, Result, Shortcut,
    Spelling, Step, Value, library,
};

#[derive(Debug)]
struct Promise;

impl fmt::Display for Promise {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("#[promise]")
    }
}

impl Object for Promise {
    fn is_promise(&self) -> bool {
        true
    }
}

/// The thunk in a promise.
fn promised(heap: &Heap, value: Value) -> Option<Value> {
    heap.object::<Promise>(value).map(|_| heap.fields(value)[0])
}

pub(crate) fn install(env: &mut Environment) {
    let promise: Rc<dyn Object> = Rc::new(Promise);
    let tail = promise.clone();
    env.add_helpers([
        library::delay().with_usage("(thunk expr)", "Gives a thunk."),
        Builtin::primitive("(promise thunk)", "Wraps a thunk.", move |call, args| {
            Ok(call.heap_mut().new_object(promise.clone(), args))
        }),
        Builtin::primitive(
            "(stream head thunk)",
            "A pair of a value and a promise.",
            move |call, args| {
                let promise = call.heap_mut().new_object(tail.clone(), &args[1..]);
                Ok(call.heap_mut().cons(args[0], promise))
            },
        ),
    ]);
    let notation = env.notation_mut();
    (notation.stream, notation.promise) = ("cons-stream", "delay");
    notation.stand_ins = &[("stream", "cons-stream"), ("promise", "delay")];
    env.add_globals([
        Builtin::derived(
            "(delay expr)",
            "A promise to evaluate the expression, at most once.",
            |form| Ok(form.call("promise", [thunk_of(form, 0)])),
        ),
        Builtin::derived("(cons-stream head tail)", "(cons head (delay tail))", |form| {
            Ok(form.call("stream", [form.operands()[0].clone(), thunk_of(form, 1)]))
        }),
        Builtin::new(
            "(force promise)",
            "The value of a promise. Anything else is given as it is.",
            Force,
        )
        .with_shortcut(Shortcut::strict()),
        Builtin::new("(stream-cdr stream)", "Forces the tail of a stream.", StreamCdr)
            .with_shortcut(Shortcut::strict())
            .forcing(Parts::first(0, 1)),
        Builtin::primitive(
            "(stream-pair? x)",
            "True for a stream that is not empty.",
            |call, args| Ok(call.truth(tail_thunk(call.heap(), args[0]).is_some())),
        )
        .forcing(Parts::first(0, 1)),
    ]);
}

fn thunk_of(form: &Form<'_>, operand: usize) -> Datum {
    form.call("thunk", [form.operands()[operand].clone()])
}

fn tail_thunk(heap: &Heap, stream: Value) -> Option<Value> {
    promised(heap, heap.forced(heap.pair(stream)?.1)?)
}

/// A promise may force itself. The first value that it gets is the one that it keeps.
fn keep_promise(call: &mut Call<'_>, thunk: Value) -> Step {
    call.allow_reentry(thunk);
    Step::Force(thunk)
}

struct Force;

impl Function for Force {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        Ok(promised(call.heap(), args[0])
            .map_or(Step::Value(args[0]), |thunk| keep_promise(call, thunk)))
    }
}

struct StreamCdr;

impl Function for StreamCdr {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        tail_thunk(call.heap(), args[0])
            .map(|thunk| keep_promise(call, thunk))
            .ok_or_else(|| call.mismatch("a stream that is not empty", args[0]))
    }
}

/// A stream as its items so far, in curly brackets.
pub(crate) fn spell(heap: &Heap, value: Value) -> Option<Spelling> {
    let next = |heap: &Heap, stream| {
        tail_thunk(heap, stream).map(|thunk| heap.forced(thunk).unwrap_or(thunk))
    };
    tail_thunk(heap, value).map(|_| Spelling::Stream(next))
}
