//! The special forms that decide what is evaluated, and when.

use crate::function::Meaning;
use crate::observe::Event;
use crate::{Builtin, Call, Function, Result, Role, Shortcut, Stage, Step, Value};

/// `if`, `while`, `set` and `begin`.
pub fn control() -> [Builtin; 4] {
    [
        Builtin::new(
            "(if test then else)",
            "Evaluates `then` if the test is true, and otherwise `else`.",
            If,
        )
        .with_labels(&["ev-if", "ev-if-decide"])
        .with_shortcut(Shortcut(Meaning::If)),
        Builtin::new(
            "(while test body)",
            "Evaluates the body as long as the test is true. Gives the last test.",
            While,
        )
        .with_labels(&["ev-while", "ev-while-decide", "ev-while-again"])
        .with_role(Role::Imperative)
        .with_shortcut(Shortcut(Meaning::While)),
        Builtin::new(
            "(set name expr)",
            "Assigns to the nearest binding of the name, or makes a global. Gives the value.",
            Set,
        )
        .with_labels(&["ev-assignment", "ev-assignment-1"])
        .with_role(Role::Assigns)
        .with_shortcut(Shortcut(Meaning::Set)),
        Builtin::new(
            "(begin expr more...)",
            "Evaluates the expressions in order, and gives the last value.",
            Begin,
        )
        .with_labels(&["ev-begin"])
        .with_shortcut(Shortcut(Meaning::Begin)),
    ]
}

/// `or`, which stops at the first true value.
pub fn or() -> Builtin {
    Builtin::new("(or expr...)", "Gives the first true value, and evaluates nothing after it.", Or)
        .with_role(Role::Chooses)
        .with_shortcut(Shortcut(Meaning::Or))
}

/// `not`, for a dialect whose one false value is `no`.
pub fn not(no: Value) -> Builtin {
    Builtin::primitive("(not x)", "True for the one false value.", move |call, args| {
        Ok(call.truth(args[0] == no))
    })
    .with_shortcut(Shortcut::is(no))
}

/// `seq`. Evaluating stops at the outermost constructor, so it is a `begin` of two.
pub fn seq() -> Builtin {
    let help = "Evaluates `first` as far as its outermost constructor, and then gives `second`.";
    Builtin::new("(seq first second)", help, Begin).with_shortcut(Shortcut(Meaning::Begin))
}

/// The stage of a form that waits for its first value.
pub(crate) const FIRST: Stage = Stage::new(0);
/// The stage of a `while` that waits for its body.
pub(crate) const AFTER_BODY: Stage = Stage::new(1);

/// The stage of a `set` whose variable stands for an element by name, which it is finding.
const AFTER_PLACE: u32 = 1;

struct If;

impl Function for If {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        Ok(Step::EvalThen(call.operand(0)?, FIRST))
    }

    fn resume(&self, call: &mut Call<'_>, _: Stage, test: Value) -> Result<Step> {
        let (label, branch) =
            if call.is_true(test) { ("ev-if-consequent", 1) } else { ("ev-if-alternative", 2) };
        call.machine.notify(Event::Goto(label));
        Ok(call.operands().get(branch).map_or(Step::Value(call.unspecified()), Step::Eval))
    }
}

struct While;

impl Function for While {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        Ok(Step::EvalThen(call.operand(0)?, FIRST))
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        if stage.index == AFTER_BODY.index {
            self.apply(call)
        } else if call.is_true(value) {
            Ok(Step::EvalThen(call.operand(1)?, AFTER_BODY))
        } else {
            Ok(Step::Value(value))
        }
    }
}

struct Set;

impl Function for Set {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let (target, source) = (call.operand(0)?, call.operand(1)?);
        call.form().name(call.datum(target))?;
        call.machine.name_after(source, target);
        Ok(Step::EvalThen(source, FIRST))
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        let (unfound, value) = match stage.index {
            AFTER_PLACE => (call.machine.assign_through(value, stage.kept), stage.kept),
            _ => (call.try_assigning(call.operand(0)?, value)?, value),
        };
        Ok(match unfound {
            None => Step::Value(value),
            Some(element) => Step::FindThen(element, Stage::keeping(AFTER_PLACE, value)),
        })
    }
}

struct Begin;

impl Function for Begin {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        Ok(Step::Sequence(call.operands()))
    }
}

/// Its stage is the number of the operand that it waits for.
struct Or;

impl Or {
    fn try_operand(call: &Call<'_>, index: u32) -> Step {
        match call.operands().get(index as usize) {
            None => Step::Value(call.truth(false)),
            Some(last) if index as usize + 1 == call.operands().len() => Step::Eval(last),
            Some(operand) => Step::EvalThen(operand, Stage::new(index)),
        }
    }
}

impl Function for Or {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        Ok(Self::try_operand(call, 0))
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        Ok(if call.is_true(value) {
            Step::Value(value)
        } else {
            Self::try_operand(call, stage.index + 1)
        })
    }
}
