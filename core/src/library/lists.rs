//! Lists, and the predicates on kinds of value.

use crate::function::Meaning;
use crate::heap::Half;
use crate::heap::value::{Pattern, Tag};
use crate::{
    Builtin, Call, Environment, Function, QuotingReader, Result, Role, Shortcut, Stage, Step,
    Truth, Value,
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
        .with_shortcut(Shortcut(Meaning::Cons)),
        Builtin::new("(car list)", "The first element of a list.", Select(Half::Head))
            .with_shortcut(Shortcut(Meaning::Select(Half::Head))),
        Builtin::new("(cdr list)", "A list without its first element.", Select(Half::Tail))
            .with_shortcut(Shortcut(Meaning::Select(Half::Tail))),
        Builtin::primitive("(number? x)", "True for a number.", |call, args| {
            Ok(call.truth(call.heap().is_integer(args[0])))
        })
        .with_shortcut(Shortcut(Meaning::Is(Pattern::SMALL_INTEGER))),
        Builtin::primitive("(symbol? x)", "True for a symbol.", |call, args| {
            Ok(call.truth(args[0].as_symbol().is_some()))
        })
        .with_shortcut(Shortcut(Meaning::Is(Pattern::tagged(Tag::Symbol)))),
        is_pair("(list? x)"),
        Builtin::primitive("(null? x)", "True for the empty list.", |call, args| {
            Ok(call.truth(args[0] == Value::NIL))
        })
        .with_shortcut(Shortcut::is_nil()),
    ]
}

/// The test for a pair, under the name in `usage`.
pub fn is_pair(usage: &'static str) -> Builtin {
    Builtin::primitive(usage, "True for a list that is not empty.", |call, args| {
        Ok(call.truth(args[0].is_pair()))
    })
    .with_shortcut(Shortcut(Meaning::Is(Pattern::tagged(Tag::Pair))))
}

/// `caar` to `cddddr`.
pub fn compositions() -> impl Iterator<Item = Builtin> {
    const USAGES: &str =
        "(caar list) (cadr list) (cdar list) (cddr list) (caaar list) (caadr list) (cadar list)
        (caddr list) (cdaar list) (cdadr list) (cddar list) (cdddr list) (caaaar list)
        (caaadr list) (caadar list) (caaddr list) (cadaar list) (cadadr list) (caddar list)
        (cadddr list) (cdaaar list) (cdaadr list) (cdadar list) (cdaddr list) (cddaar list)
        (cddadr list) (cdddar list) (cddddr list)";
    let help = "Takes the car for each a in its name and the cdr for each d, from right to left.";
    USAGES.split_inclusive(')').map(|usage| {
        let path = Path::spelled_by(usage.trim());
        Builtin::new(usage.trim(), help, path).with_shortcut(Shortcut(Meaning::Follow(path)))
    })
}

/// The halves that a composition such as `cadr` takes, in order. Its stage is the number of those that
/// it has taken, and keeps the whole list.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    halves: [Half; 4],
    length: usize,
}

impl Path {
    fn spelled_by(usage: &str) -> Self {
        let mut path = Self { halves: [Half::Head; 4], length: 0 };
        for letter in usage.chars().rev().filter(|letter| matches!(letter, 'a' | 'd')) {
            path.halves[path.length] = if letter == 'a' { Half::Head } else { Half::Tail };
            path.length += 1;
        }
        path
    }

    #[inline(always)]
    pub(crate) fn halves(&self) -> &[Half] {
        &self.halves[..self.length]
    }
}

impl Function for Path {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        self.resume(call, Stage::keeping(0, args[0]), args[0])
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, mut part: Value) -> Result<Step> {
        for (&half, done) in self.halves().iter().zip(1..).skip(stage.index as usize) {
            if !part.is_pair() {
                return Err(call.mismatch("a list that has that part", stage.kept));
            }
            let next = call.heap().half(part, half);
            let Some(forced) = call.heap().forced(next) else {
                return Ok(Step::ForceThen(next, Stage::keeping(done, stage.kept)));
            };
            part = forced;
        }
        Ok(Step::Value(part))
    }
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
