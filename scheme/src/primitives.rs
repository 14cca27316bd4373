//! Scheme's small built-ins.

use kamin_core::library::{self, Arithmetic};
use kamin_core::{
    Builtin, Call, Datum, Error, Function, Result, Role, Shortcut, Step, Value, shorten,
};

/// `primop?` and `closure?`
pub(crate) fn function_predicates() -> [Builtin; 2] {
    [
        Builtin::primitive("(primop? x)", "True for a built-in.", |call, args| {
            Ok(call.truth(args[0].is_builtin()))
        }),
        Builtin::primitive(
            "(closure? x)",
            "True for a function that is not built in.",
            |call, args| Ok(call.truth(call.heap().is_function(args[0]) && !args[0].is_builtin())),
        ),
    ]
}

/// `quote not list mod <= >= error call/cc`
pub(crate) fn additions() -> [Builtin; 8] {
    [
        Builtin::derived(
            "(quote datum)",
            "The datum itself, unevaluated: the same as 'datum.",
            |form| Ok(Datum::quote(form.operands()[0].clone(), form.span())),
        ),
        library::not(Value::NIL),
        Builtin::primitive("(list item...)", "The list of the items.", |call, args| {
            Ok(call.heap_mut().list(args))
        })
        .with_role(Role::Constructs),
        Arithmetic::Remainder.builtin(),
        Arithmetic::AtMost.builtin(),
        Arithmetic::AtLeast.builtin(),
        Builtin::primitive(
            "(error cause more...)",
            "Abandons the form, with the values as its message.",
            |call, args| {
                let words: Vec<String> =
                    args.iter().take(MESSAGE_CHARS).map(|&value| call.describe(value)).collect();
                Err(Error::message(shorten(words.join(" "), MESSAGE_CHARS)))
            },
        ),
        Builtin::new(
            "(call/cc function)",
            "Calls the function with the rest of the computation, as a function.",
            CallCc,
        )
        .with_labels(&["ev-application"])
        .with_role(Role::Captures)
        .with_shortcut(Shortcut::strict_on_stack()),
    ]
}

const MESSAGE_CHARS: usize = 200;

struct CallCc;

impl Function for CallCc {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let continuation = call.continuation();
        Ok(call.tail_call(args[0], [continuation]))
    }
}
