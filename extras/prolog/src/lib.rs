//! Kamin's Prolog: clauses, unification and backtracking.
//!
//! A query runs inside one built-in, on stacks of its own. It reports its steps, depth and memory to
//! the machine as it goes, so the limits and Ctrl-C work as they do everywhere.

mod clause;
mod solver;
mod store;

use std::any::Any;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use kamin_core::{
    Advice, Builtin, Call, Dialect, Environment, Function, Object, Result, Slip, Step, Truth, Value,
};

use crate::clause::{Clause, Database};

/// The dialect `prolog`.
pub const DIALECT: Dialect = Dialect::new("prolog", install)
    .with_title("Prolog")
    .with_summary("Logic programming")
    .with_extension("pro")
    .with_example("(infer (likes ann tea)) (infer? (likes ann X) (print X))")
    .with_transcript_padding("\n", "\n");

const ADVICE: &[Advice] =
    &[Advice::new(Slip::AnyName, "write (infer (p a)) to state a fact, and (infer? (p X)) to ask")];

/// Registers the two commands.
pub fn install(env: &mut Environment) {
    let database = Rc::new(RefCell::new(Database::default()));
    let query_help = "Tries to prove the goals, and says whether it could. Built in: (plus m n sum), \
                      (minus m n difference), (less m n), (print term...), (not-equal a b) and the cut, !.";
    env.add_commands([
        Builtin::new(
            "(infer head from-and-goals...)",
            "Adds a fact, (infer head), or a rule, (infer head from goal...).",
            Infer(database.clone()),
        ),
        Builtin::new("(infer? goal...)", query_help, Query(database)),
    ]);
    env.add_advice([ADVICE]);
    env.set_truth(Truth::Custom(|heap, value| {
        heap.object(value) == Some(&Answer { is_satisfied: true })
    }));
}

struct Infer(Rc<RefCell<Database>>);

impl Function for Infer {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let operands = call.form().operands().to_vec();
        let goals = match &operands[1..] {
            [from, goals @ ..] if from.as_symbol() == Some("from") => goals,
            [other, ..] => return Err(call.form().malformed("`from` after the head", other)),
            [] => &[],
        };
        let clause = Clause::parse(call, Some(&operands[0]), goals)?;
        call.keep_memory(clause.bytes())?;
        self.0.borrow_mut().add(clause);
        call.announce("");
        Ok(Step::Value(Value::NIL))
    }
}

struct Query(Rc<RefCell<Database>>);

impl Function for Query {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let goals = call.form().operands().to_vec();
        let query = Clause::parse(call, None, &goals)?;
        let is_satisfied = solver::prove(call, &self.0.borrow(), &query)?;
        Ok(Step::Value(call.heap_mut().new_object(Rc::new(Answer { is_satisfied }), &[])))
    }
}

/// The value of a query.
#[derive(Debug, PartialEq, Eq)]
struct Answer {
    is_satisfied: bool,
}

impl Object for Answer {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.is_satisfied { "Satisfied" } else { "Not satisfied" })
    }
}
