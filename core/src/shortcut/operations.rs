//! Nodes for arithmetic and lists. Each does the common case, and calls the built-in for the rest.

use super::Shortcuts;
use super::calls::Primitive;
use super::node::{Node, wait_for_operand};
use super::variables::force;
use crate::heap::Half;
use crate::machine::Machine;
use crate::{Env, Value};

// These work on whole words, which are twice their integers.

#[inline(always)]
pub(super) fn add(m: Value, n: Value) -> Option<Value> {
    let (m, n) = m.doubled_pair(n)?;
    m.checked_add(n).map(Value::from_doubled)
}

#[inline(always)]
pub(super) fn subtract(m: Value, n: Value) -> Option<Value> {
    let (m, n) = m.doubled_pair(n)?;
    m.checked_sub(n).map(Value::from_doubled)
}

#[inline(always)]
pub(super) fn multiply(m: Value, n: Value) -> Option<Value> {
    let (m, n) = m.doubled_pair(n)?;
    (m >> 1).checked_mul(n).map(Value::from_doubled)
}

#[inline(always)]
pub(super) fn divide(m: Value, n: Value) -> Option<Value> {
    let (m, n) = m.doubled_pair(n)?;
    Value::small(m.checked_div(n)?)
}

#[inline(always)]
pub(super) fn remainder(m: Value, n: Value) -> Option<Value> {
    let (m, n) = m.doubled_pair(n)?;
    m.checked_rem(n).map(Value::from_doubled)
}

#[inline(always)]
pub(super) fn compare(m: Value, n: Value, holds: fn(&i64, &i64) -> bool) -> Option<bool> {
    m.doubled_pair(n).map(|(m, n)| holds(&m, &n))
}

/// `=` on any atoms. Only a pointer can be equal to another word, or unequal to itself.
#[inline(always)]
pub(super) fn same(a: Value, b: Value) -> Option<bool> {
    compare(a, b, i64::eq).or_else(|| (!a.is_pointer() && !a.is_builtin()).then_some(a == b))
}

/// A call of a built-in with two operands.
pub(super) struct Operands<Left, Right> {
    pub(super) left: Left,
    pub(super) right: Right,
    pub(super) primitive: Primitive,
}

impl<Left: Node, Right: Node> Operands<Left, Right> {
    #[inline(always)]
    fn values(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<(Value, Value)> {
        let Some(left) = self.left.run(machine, nodes, env) else {
            return self.primitive.wait(machine, &[], env);
        };
        let Some(right) = self.right.run(machine, nodes, env) else {
            return self.primitive.wait(machine, &[left], env);
        };
        Some((left, right))
    }

    #[cold]
    #[inline(never)]
    fn call_builtin(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        self.primitive.call(machine, nodes, &[left, right])
    }
}

/// An operation that gives a value, or `None` in the rare cases.
pub(super) struct Compute<Left, Right, F>(pub(super) Operands<Left, Right>, pub(super) F);

impl<Left: Node, Right: Node, F: Fn(&mut Machine, Value, Value) -> Option<Value>> Node
    for Compute<Left, Right, F>
{
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let (left, right) = self.0.values(machine, nodes, env)?;
        (self.1)(machine, left, right).or_else(|| self.0.call_builtin(machine, nodes, left, right))
    }
}

/// An operation that gives a truth, or `None` in the rare cases.
pub(super) struct Compare<Left, Right, F>(pub(super) Operands<Left, Right>, pub(super) F);

impl<Left: Node, Right: Node, F: Fn(Value, Value) -> Option<bool>> Node
    for Compare<Left, Right, F>
{
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let (left, right) = self.0.values(machine, nodes, env)?;
        match (self.1)(left, right) {
            Some(holds) => Some(machine.truth(holds)),
            None => self.0.call_builtin(machine, nodes, left, right),
        }
    }

    #[inline(always)]
    fn test(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        let (left, right) = self.0.values(machine, nodes, env)?;
        (self.1)(left, right).or_else(|| {
            let value = self.0.call_builtin(machine, nodes, left, right)?;
            Some(machine.is_true(value))
        })
    }
}

/// `car` or `cdr`.
pub(super) struct Select<List> {
    pub(super) list: List,
    pub(super) half: Half,
    pub(super) primitive: Primitive,
}

impl<List: Node> Node for Select<List> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let Some(list) = self.list.run(machine, nodes, env) else {
            return self.primitive.wait(machine, &[], env);
        };
        if !list.is_pair() {
            return self.primitive.call_rarely(machine, nodes, list);
        }
        let part = machine.heap.half(list, self.half);
        force(machine, nodes, part, self.primitive.site, self.primitive.height, |machine| {
            self.primitive.call_rarely(machine, nodes, list)
        })
    }
}

pub(super) struct IsNil<Operand> {
    pub(super) operand: Operand,
    pub(super) primitive: Primitive,
}

impl<Operand: Node> Node for IsNil<Operand> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        self.test(machine, nodes, env).map(|holds| machine.truth(holds))
    }

    #[inline(always)]
    fn test(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        match self.operand.run(machine, nodes, env) {
            Some(value) => Some(value == Value::NIL),
            None => self.primitive.wait(machine, &[], env),
        }
    }
}

impl Primitive {
    #[cold]
    fn wait<T>(&self, machine: &mut Machine, done: &[Value], env: Env) -> Option<T> {
        wait_for_operand(machine, self.site, self.builtin.into(), done, env)
    }

    #[cold]
    #[inline(never)]
    fn call_rarely(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        argument: Value,
    ) -> Option<Value> {
        self.call(machine, nodes, &[argument])
    }
}
