//! Lists, and the predicates on kinds of value.

use crate::heap::Half;
use crate::shortcut::Equivalent;
use crate::{
    Builtin, Call, Environment, Function, QuotingReader, Result, Role, Shortcut, Step, Truth, Value,
};

/// Sets up what languages with lists share: `'datum`, `T` and `nil`, and `()` as the one false value.
pub fn use_list_truth(env: &mut Environment) {
    env.set_reader(QuotingReader);
    env.set_truth(Truth::NonEmpty("T"));
    let truth = env.intern("T");
    env.add_constant("T", truth.into());
    env.add_constant("nil", Value::NIL);
    env.notation_mut().pair = "cons";
}

/// `cons car cdr number? symbol? list? null?`
pub fn lists() -> [Builtin; 7] {
    [
        Builtin::primitive(
            "(cons head tail)",
            "The list that is `head` followed by `tail`.",
            |call, args| Ok(call.heap_mut().cons(args[0], args[1])),
        )
        .with_role(Role::Constructs)
        .with_shortcut(Shortcut(Equivalent::Cons)),
        Builtin::new("(car list)", "The first element of a list.", Select(Half::Head))
            .with_shortcut(Shortcut(Equivalent::Select(Half::Head))),
        Builtin::new("(cdr list)", "A list without its first element.", Select(Half::Tail))
            .with_shortcut(Shortcut(Equivalent::Select(Half::Tail))),
        Builtin::primitive("(number? x)", "True for a number.", |call, args| {
            Ok(call.truth(call.heap().is_integer(args[0])))
        }),
        Builtin::primitive("(symbol? x)", "True for a symbol.", |call, args| {
            Ok(call.truth(args[0].as_symbol().is_some()))
        }),
        Builtin::primitive("(list? x)", "True for a list that is not empty.", |call, args| {
            Ok(call.truth(args[0].is_pair()))
        }),
        Builtin::primitive("(null? x)", "True for the empty list.", |call, args| {
            Ok(call.truth(args[0] == Value::NIL))
        })
        .with_shortcut(Shortcut::is_nil()),
    ]
}

/// `car` or `cdr`. Of a lazy pair it forces its own half only.
struct Select(Half);

impl Function for Select {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        if !args[0].is_pair() {
            return Err(call.mismatch("a non-empty list", args[0]));
        }
        Ok(Step::Force(call.heap().half(args[0], self.0)))
    }
}
