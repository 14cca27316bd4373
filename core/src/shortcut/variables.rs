//! Nodes for constants, variables, thunks and `lambda`.

use super::Shortcuts;
use super::node::{Node, Wait, hand_back};
use crate::heap::{Thunk, ThunkState};
use crate::id::{ConstantId, ProcedureId, Slot};
use crate::machine::{Machine, Work};
use crate::{Env, Expr, Pass, Symbol, Value};

/// Implements [`Node`] for a type by the expression that gives its value.
macro_rules! leaf {
    ($node:ty, |$this:ident, $machine:pat_param, $env:pat_param| $value:expr) => {
        impl Node for $node {
            #[inline(always)]
            fn run(&$this, $machine: &mut Machine, _: &Shortcuts, $env: Env) -> Option<Value> {
                $value
            }
        }
    };
}

pub(super) struct Constant(pub(super) Value);
leaf!(Constant, |self, _, _| Some(self.0));

pub(super) struct HeapConstant(pub(super) ConstantId);
leaf!(HeapConstant, |self, machine, _| Some(machine.code.constant(self.0)));

/// A parameter of the current frame.
pub(super) struct Local(pub(super) Slot);
leaf!(Local, |self, machine, env| Some(machine.heap.slot(env, self.0)));

/// A parameter of a frame further out.
pub(super) struct Outer {
    pub(super) hops: u32,
    pub(super) slot: Slot,
}
leaf!(Outer, |self, machine, env| Some(
    machine.heap.slot(machine.heap.ancestor(env, self.hops), self.slot)
));

/// A variable that a body defines, and so may be unset.
pub(super) struct Defined {
    pub(super) place: Outer,
    pub(super) expr: Expr,
}
leaf!(Defined, |self, machine, env| {
    match machine.heap.slot(machine.heap.ancestor(env, self.place.hops), self.place.slot) {
        Value::UNSET => hand_back(machine, self.expr, env),
        value => Some(value),
    }
});

pub(super) struct Global {
    pub(super) name: Symbol,
    pub(super) expr: Expr,
}
leaf!(Global, |self, machine, env| machine
    .top
    .variable(self.name)
    .or_else(|| hand_back(machine, self.expr, env)));

pub(super) struct Lambda(pub(super) ProcedureId);
leaf!(Lambda, |self, machine, env| Some(machine.heap.new_closure(self.0, env)));

pub(super) struct Delay(pub(super) Expr);
leaf!(Delay, |self, machine, env| Some(machine.heap.new_thunk(ThunkState::Delayed, self.0, env)));

pub(super) struct LazyPair(pub(super) Expr, pub(super) Expr);
leaf!(LazyPair, |self, machine, env| {
    let [head, tail] =
        [self.0, self.1].map(|half| machine.heap.new_thunk(ThunkState::Delayed, half, env));
    Some(machine.heap.cons(head, tail))
});

/// An operand passed by need, where it takes the machine to say what that comes to. It has been
/// analysed and nobody observes, so that cannot fail.
pub(super) struct ByNeed(pub(super) Expr);
leaf!(ByNeed, |self, machine, env| machine
    .pass_unevaluated(Pass::Need, self.0, env)
    .ok()
    .flatten());

/// A variable that may hold a thunk.
pub(super) struct Forced<Place> {
    pub(super) place: Place,
    pub(super) expr: Expr,
    pub(super) height: u32,
}

impl<Place: Node> Node for Forced<Place> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let value = self.place.run(machine, nodes, env)?;
        force(machine, nodes, value, self.expr, self.height, |machine| {
            hand_back(machine, self.expr, env)
        })
    }
}

/// `value`, or its value if it is a thunk by need. `site` is the expression that needs it.
/// Any other thunk, and one that is being forced already, is left to `otherwise`.
#[inline(always)]
pub(super) fn force(
    machine: &mut Machine,
    nodes: &Shortcuts,
    value: Value,
    site: Expr,
    height: u32,
    otherwise: impl FnOnce(&mut Machine) -> Option<Value>,
) -> Option<Value> {
    match machine.heap.thunk(value) {
        None => Some(value),
        Some(Thunk { state: ThunkState::Forced, content, .. }) => Some(content),
        Some(Thunk { state: ThunkState::Delayed, .. }) => {
            evaluate_thunk(machine, nodes, value, site, height)
        }
        Some(_) => otherwise(machine),
    }
}

#[inline(never)]
fn evaluate_thunk(
    machine: &mut Machine,
    nodes: &Shortcuts,
    thunk: Value,
    site: Expr,
    height: u32,
) -> Option<Value> {
    let Thunk { expr, content, .. } = machine.heap.thunk(thunk)?;
    machine.heap.set_thunk_state(thunk, ThunkState::Forcing);
    let Some(value) = nodes.run(machine, expr, Env(content), height as usize + 1) else {
        return Wait { work: Work::Thunk, site, awaiting: expr, held: thunk }
            .push(machine, Env::GLOBAL);
    };
    machine.heap.update_thunk(thunk, value);
    Some(value)
}
