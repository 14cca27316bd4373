//! Lazy lists in an eager language: `lcons` makes them, and `match` takes any list apart.

use kamin_core::{
    Builtin, Call, Datum, Form, Function, Result, Role, Shortcut, Stage, Step, Value,
};

use crate::lambda::block;

/// `lcons` and `match`.
pub(crate) fn lazy_lists() -> [Builtin; 2] {
    let match_help = "Evaluates `empty` for (). Otherwise forces the head and then the tail, and evaluates `body`.";
    [
        LazyCons::builtin("(lcons head tail)"),
        Builtin::new("(match list (nil empty) ((head :: tail) body))", match_help, Match)
            .with_labels(&[
                "ev-match",
                "ev-match-decide",
                "ev-match-head",
                "ev-match-tail",
                "ev-match-bind",
            ])
            .with_role(Role::Inspects)
            .with_scoping(Match::parts),
    ]
}

/// Makes a pair of two new thunks: it overrides `apply`, so neither operand is evaluated.
#[derive(Clone, Copy, Debug)]
pub struct LazyCons;

impl LazyCons {
    /// The built-in, under the name in `usage`.
    pub fn builtin(usage: &'static str) -> Builtin {
        Builtin::new(
            usage,
            "A list whose head and tail are each evaluated when first needed.",
            Self,
        )
        .with_shortcut(Shortcut::lazy_pair())
    }
}

impl Function for LazyCons {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let (head, tail) = (call.delay(call.operand(0)?)?, call.delay(call.operand(1)?)?);
        self.apply_with_args(call, &[head, tail])
    }

    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        Ok(Step::Value(call.heap_mut().cons(args[0], args[1])))
    }
}

struct Match;

const AFTER_LIST: u32 = 0;
const AFTER_HEAD: u32 = 1;
const AFTER_TAIL: u32 = 2;
const AFTER_BLOCK: u32 = 3;

impl Match {
    /// The expressions of the form: the list, the first body, and last the second clause as a function.
    fn parts(form: &Form<'_>) -> Result<Datum> {
        let [list, empty, pair] = form.operands() else {
            return Err(form.malformed("two clauses", form.datum()));
        };
        let Some(("nil", empty @ [_, ..])) = empty.as_form() else {
            return Err(form.malformed("a clause (nil empty)", empty));
        };
        if let Some([pattern, body @ ..]) = pair.as_list()
            && let (Some([head, separator, tail]), [_, ..]) = (pattern.as_list(), body)
            && separator.as_symbol() == Some("::")
        {
            let function = block(&[form.name(head)?, form.name(tail)?], body, false)
                .named("match")
                .at(pair.span());
            return Ok(
                form.call("begin", [std::slice::from_ref(list), empty, &[function]].concat())
            );
        }
        Err(form.malformed("a clause ((head :: tail) body)", pair))
    }
}

impl Function for Match {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        call.rewritten(Self::parts)?;
        Ok(Step::EvalThen(call.operand(0)?, Stage::new(AFTER_LIST)))
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        let list = if stage.index == AFTER_LIST { value } else { stage.kept };
        let Some((head, tail)) = call.heap().pair(list) else {
            let empty = call.items(call.operand(1)?).filter(|_| list == Value::NIL);
            return empty
                .map(|(_, body)| Step::Sequence(body))
                .ok_or_else(|| call.mismatch("a list", list));
        };
        Ok(match stage.index {
            AFTER_LIST => Step::ForceThen(head, Stage::keeping(AFTER_HEAD, list)),
            AFTER_HEAD => {
                Step::ForceThen(tail, Stage::keeping(AFTER_TAIL, call.heap_mut().cons(value, tail)))
            }
            AFTER_TAIL => {
                let forced = call.heap_mut().cons(head, value);
                let parts = call.rewritten(Self::parts)?;
                let function = call.items(parts).and_then(|(_, parts)| parts.last());
                Step::EvalThen(function.unwrap_or(parts), Stage::keeping(AFTER_BLOCK, forced))
            }
            _ => call.tail_call(value, [head, tail]),
        })
    }
}
