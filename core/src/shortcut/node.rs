//! What every node has in common: how it runs, and how it hands back to the machine.

use super::Shortcuts;
use crate::machine::{Machine, Pending, Work};
use crate::{Env, Expr, Exprs, Value};

/// A compiled expression.
pub(super) trait Node {
    /// Gives the value, or `None` after handing back.
    ///
    /// A node in tail position may instead give a new frame, with the body to run there in `exp`.
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value>;

    /// Gives the value's truth. A comparison overrides this, and makes no value.
    #[inline(always)]
    fn test(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        let value = self.run(machine, nodes, env)?;
        Some(machine.is_true(value))
    }
}

/// An expression that only the machine can evaluate.
pub(super) struct HandBack(pub(super) Expr);

impl Node for HandBack {
    fn run(&self, machine: &mut Machine, _: &Shortcuts, env: Env) -> Option<Value> {
        hand_back(machine, self.0, env)
    }
}

/// An expression that is nested too deep to be compiled with the rest, and has its own tree.
pub(super) struct Apart {
    pub(super) expr: Expr,
    pub(super) height: usize,
    pub(super) is_tail: bool,
}

impl Node for Apart {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        if self.is_tail && env != Env::GLOBAL {
            machine.exp = self.expr;
            return Some(env.0);
        }
        nodes.run(machine, self.expr, env, self.height)
    }
}

/// Leaves it to the machine to evaluate `expr`.
#[cold]
#[inline(never)]
pub(super) fn hand_back(machine: &mut Machine, expr: Expr, env: Env) -> Option<Value> {
    machine.go_eval(expr, env);
    None
}

/// The frame that a node must push if one of its parts hands back.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub(super) work: Work,
    pub(super) site: Expr,
    pub(super) awaiting: Expr,
    pub(super) held: Value,
}

impl Wait {
    #[cold]
    #[inline(never)]
    pub(super) fn push<T>(&self, machine: &mut Machine, env: Env) -> Option<T> {
        let Self { work, site, awaiting, held } = *self;
        if matches!(work, Work::Builtin { .. }) {
            machine.stack.push_value(Value::NIL);
        }
        machine.stack.push(Pending { work, site, awaiting, env, held });
        None
    }
}

/// Pushes the frame of a call whose operands have given `done` so far.
#[inline(always)]
pub(super) fn wait_for_operand<T>(
    machine: &mut Machine,
    site: Expr,
    operands: Exprs,
    function: Value,
    done: &[Value],
    env: Env,
) -> Option<T> {
    let awaiting = operands.get(done.len()).unwrap_or(site);
    let env = if done.len() + 1 == operands.len() { Env::GLOBAL } else { env };
    done.iter().rev().for_each(|&value| machine.stack.push_value(value));
    machine.stack.push(Pending {
        work: Work::Operand { done: done.len() as u32 },
        site,
        awaiting,
        env,
        held: function,
    });
    None
}
