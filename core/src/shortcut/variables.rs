//! Nodes for constants, variables, thunks and `lambda`.

use super::Shortcuts;
use super::node::{Node, hand_back};
use crate::expr::{ConstantId, ProcedureId, Slot};
use crate::heap::value::Tag;
use crate::heap::{Thunk, ThunkState};
use crate::machine::{Machine, Pending, Work};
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

#[derive(Clone, Copy)]
pub(super) struct Constant(pub(super) Value);
leaf!(Constant, |self, _, _| Some(self.0));

pub(super) struct HeapConstant(pub(super) ConstantId);
leaf!(HeapConstant, |self, machine, _| Some(machine.program.code.constant(self.0)));

/// A parameter of the current frame.
#[derive(Clone, Copy)]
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
leaf!(Global, |self, machine, env| match machine.program.top.variable(self.name) {
    None => hand_back(machine, self.expr, env),
    value => value,
});

/// An operator's name, in a dialect that keeps functions apart from variables.
pub(super) struct NamedFunction {
    pub(super) name: Symbol,
    pub(super) expr: Expr,
}
leaf!(NamedFunction, |self, machine, env| match machine.program.top.function(self.name) {
    None => hand_back(machine, self.expr, env),
    function => function,
});

/// One of the values that go with a frame which is being taken up.
pub(super) struct Resumed(pub(super) usize);

impl Node for Resumed {
    #[inline(always)]
    fn run(&self, _: &mut Machine, nodes: &Shortcuts, _: Env) -> Option<Value> {
        nodes.resumed[self.0].get()
    }
}

pub(super) struct Lambda(pub(super) ProcedureId);
leaf!(Lambda, |self, machine, env| Some(machine.heap.new_closure(self.0, env)));

pub(super) struct Delay {
    expr: Expr,
    needs_environment: bool,
}

impl Delay {
    pub(super) fn new(machine: &mut Machine, expr: Expr) -> Self {
        Self { expr, needs_environment: machine.needs_environment(expr) }
    }

    #[inline(always)]
    fn thunk(&self, machine: &mut Machine, env: Env) -> Value {
        let env = if self.needs_environment { env } else { Env::GLOBAL };
        machine.heap.new_thunk(ThunkState::Delayed, self.expr, env)
    }
}
leaf!(Delay, |self, machine, env| Some(self.thunk(machine, env)));

pub(super) struct LazyPair(pub(super) Delay, pub(super) Delay);
leaf!(LazyPair, |self, machine, env| {
    let (head, tail) = (self.0.thunk(machine, env), self.1.thunk(machine, env));
    Some(machine.heap.cons(head, tail))
});

/// An operand passed by need, where it takes the machine to say what that comes to. It has been
/// analysed and nobody observes, so that cannot fail.
pub(super) struct ByNeed(pub(super) Expr);
leaf!(ByNeed, |self, machine, env| machine.argument_for(Pass::Need, self.0, env).ok().flatten());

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
        if !value.is(Tag::Thunk) {
            return Some(value);
        }
        match machine.heap.forced_directly(value) {
            Some(value) => Some(value),
            None if machine.heap.is_in_state(value, ThunkState::Delayed) => {
                force(machine, nodes, value, self.expr, self.height)
            }
            None => hand_back(machine, self.expr, env),
        }
    }
}

/// Evaluates a thunk that is `Delayed`, for the expression `site`.
#[inline(always)]
pub(super) fn force(
    machine: &mut Machine,
    nodes: &Shortcuts,
    thunk: Value,
    site: Expr,
    height: u32,
) -> Option<Value> {
    let Thunk { expr, content, .. } = machine.heap.thunk(thunk)?;
    machine.heap.set_thunk_state(thunk, ThunkState::Forcing);
    let Some(value) = nodes.run(machine, expr, Env(content), height as usize + 1) else {
        nodes.has_pushed_thunk.set(true);
        machine.stack.push(Pending {
            work: Work::Thunk,
            site,
            awaiting: expr,
            env: Env::GLOBAL,
            held: thunk,
        });
        return None;
    };
    machine.heap.update_thunk(thunk, value);
    Some(value)
}
