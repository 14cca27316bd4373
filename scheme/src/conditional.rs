//! `cond` as a basic special form, and `and` as a derived one.

use kamin_core::{
    Builtin, Call, Datum, Form, Function, Result, Role, Shortcut, Stage, Step, Value, library,
};

/// `cond`, `and` and `or`.
pub(crate) fn conditionals() -> [Builtin; 3] {
    let cond_help = "Evaluates the body of the first clause whose test is true, or is `else`. \
        Gives () if there is none.";
    [
        Builtin::new("(cond (test body...)...)", cond_help, Cond)
            .with_labels(&["ev-cond", "ev-cond-decide"])
            .with_role(Role::Chooses)
            .with_shortcut(Shortcut::same_as(cond_as_ifs))
            .with_clauses(),
        Builtin::derived(
            "(and expr...)",
            "Gives () as soon as a value is false, and otherwise the last.",
            rewrite_and,
        ),
        library::or(),
    ]
}

/// Its stage is the number of the clause whose test it waits for.
struct Cond;

impl Cond {
    fn try_clause(call: &mut Call<'_>, index: u32) -> Result<Step> {
        let Some(clause) = call.operands().get(index as usize) else {
            return Ok(Step::Value(call.unspecified()));
        };
        let (test, body) =
            call.items(clause).ok_or_else(|| call.form().malformed(CLAUSE, call.datum(clause)))?;
        if call.datum(test).as_symbol() == Some("else") {
            return Ok(Step::Sequence(body));
        }
        Ok(Step::EvalThen(test, Stage::new(index)))
    }
}

impl Function for Cond {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        Self::try_clause(call, 0)
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, test: Value) -> Result<Step> {
        if !call.is_true(test) {
            return Self::try_clause(call, stage.index + 1);
        }
        Ok(match call.items(call.operand(stage.index as usize)?) {
            Some((_, body)) if body.len() > 0 => Step::Sequence(body),
            _ => Step::Value(test),
        })
    }
}

const CLAUSE: &str = "a clause (test body...)";

/// The same `cond` as nested `if`s, for when nobody watches its steps.
fn cond_as_ifs(form: &Form<'_>) -> Result<Datum> {
    form.operands().iter().try_rfold(form.unspecified(), |otherwise, clause| {
        let Some([test, body @ ..]) = clause.as_list() else {
            return Err(form.malformed(CLAUSE, clause));
        };
        let then = match body {
            [] => form.unspecified(),
            [only] => only.clone(),
            _ => form.call("begin", body.to_vec()),
        };
        Ok(match (test.as_symbol(), body) {
            (Some("else"), _) => then,
            (_, []) => form.call("or", [test.clone(), otherwise]),
            _ => form.call("if", [test.clone(), then, otherwise]),
        })
    })
}

/// `(and a b)` is `(if a b ())`.
fn rewrite_and(form: &Form<'_>) -> Result<Datum> {
    let Some((last, tests)) = form.operands().split_last() else {
        return Ok(form.truth(true));
    };
    Ok(tests
        .iter()
        .rfold(last.clone(), |rest, test| form.call("if", [test.clone(), rest, form.truth(false)])))
}
