//! Nodes for arithmetic and lists. Each does the common case, and calls the built-in for the rest.

use super::Shortcuts;
use super::calls::{Primitive, SecondTry};
use super::node::{Node, wait_for_operand};
use super::variables::force;
use crate::heap::value::{Pattern, Tag};
use crate::heap::{Half, ThunkState};
use crate::library::{Arithmetic, Path};
use crate::machine::Machine;
use crate::{Env, Heap, Value};

// These work on whole words, which are twice their integers.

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
    let (m, n) = m.doubled_pair(n).filter(|&(_, n)| n > 0)?;
    // A shift is several times quicker than a division.
    let quotient = if m >= 0 && n & (n - 1) == 0 { m >> n.trailing_zeros() } else { m / n };
    Some(Value::from_doubled(2 * quotient))
}

#[inline(always)]
pub(super) fn remainder(m: Value, n: Value) -> Option<Value> {
    let (m, n) = m.doubled_pair(n).filter(|&(_, n)| n > 0)?;
    Some(Value::from_doubled(m % n))
}

#[inline(always)]
pub(super) fn compare(m: Value, n: Value, holds: fn(&i64, &i64) -> bool) -> Option<bool> {
    m.doubled_pair(n).map(|(m, n)| holds(&m, &n))
}

/// `=` or `eq?`. Only a box can be equal to another word. The two disagree on whether a pointer or a
/// built-in is equal to itself.
#[inline(always)]
pub(super) fn same(a: Value, b: Value) -> Option<bool> {
    let is_plain = || if a == b { !a.is_pointer() && !a.is_builtin() } else { !a.is(Tag::Boxed) };
    compare(a, b, i64::eq).or_else(|| is_plain().then_some(a == b))
}

/// An exact zero is left to the built-in: whatever is multiplied by one is an exact zero too.
#[inline(always)]
fn on_floats(machine: &mut Machine, operation: Arithmetic, m: Value, n: Value) -> Option<Value> {
    let (x, y) = machine.heap.floats(m, n)?;
    let result = match operation {
        _ if operation.is_comparison() => return Some(machine.truth(operation.compare(&x, &y))),
        _ if [m, n].contains(&Value::from(0)) => return None,
        Arithmetic::Add => x + y,
        Arithmetic::Subtract => x - y,
        Arithmetic::Multiply => x * y,
        Arithmetic::Divide if y != 0.0 => x / y,
        _ => return None,
    };
    Some(machine.heap.new_float(result))
}

/// A call of a built-in with two operands.
pub(super) struct Operands<Left, Right> {
    pub(super) left: Left,
    pub(super) right: Right,
    pub(super) primitive: Primitive,
}

/// Evaluates both operands, or leaves the node when one hands back.
macro_rules! both {
    ($operands:expr, $machine:ident, $nodes:ident, $env:ident => $left:ident, $right:ident) => {
        let Some($left) = $operands.left.run($machine, $nodes, $env) else {
            std::hint::cold_path();
            return $operands.primitive.wait($machine, None, $env);
        };
        let Some($right) = $operands.right.run($machine, $nodes, $env) else {
            std::hint::cold_path();
            return $operands.primitive.wait($machine, Some($left), $env);
        };
    };
}

/// An operation that gives a value, or `None` in the rare cases.
pub(super) struct Compute<Left, Right, F>(pub(super) Operands<Left, Right>, pub(super) F);

impl<Left: Node, Right: Node, F: Fn(&mut Heap, Value, Value) -> Option<Value>> Node
    for Compute<Left, Right, F>
{
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        both!(self.0, machine, nodes, env => left, right);
        match (self.1)(&mut machine.heap, left, right) {
            None => {
                std::hint::cold_path();
                self.0.primitive.call_with_two(machine, nodes, left, right)
            }
            value => value,
        }
    }
}

/// An operation that gives a truth, or `None` in the rare cases.
pub(super) struct Compare<Left, Right, F>(pub(super) Operands<Left, Right>, pub(super) F);

impl<Left: Node, Right: Node, F: Fn(Value, Value) -> Option<bool>> Node
    for Compare<Left, Right, F>
{
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        both!(self.0, machine, nodes, env => left, right);
        match (self.1)(left, right) {
            Some(holds) => Some(machine.truth(holds)),
            None => {
                std::hint::cold_path();
                self.0.primitive.call_with_two(machine, nodes, left, right)
            }
        }
    }

    #[inline(always)]
    fn test(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        both!(self.0, machine, nodes, env => left, right);
        match (self.1)(left, right) {
            None => {
                std::hint::cold_path();
                let value = self.0.primitive.call_with_two(machine, nodes, left, right)?;
                Some(machine.is_true(value))
            }
            holds => holds,
        }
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
            std::hint::cold_path();
            return self.primitive.wait(machine, None, env);
        };
        if !list.is_pair() {
            return self.primitive.call_with_one(machine, nodes, list);
        }
        let part = machine.heap.half(list, self.half);
        match machine.heap.forced_directly(part) {
            None if machine.heap.is_in_state(part, ThunkState::Delayed) && !nodes.is_counting() => {
                force(machine, nodes, part, self.primitive.site, self.primitive.height)
            }
            None => self.primitive.call_with_one(machine, nodes, list),
            value => value,
        }
    }
}

/// `cadr`, or the like.
pub(super) struct Follow<List> {
    pub(super) list: List,
    pub(super) path: Path,
    pub(super) primitive: Primitive,
}

impl<List: Node> Node for Follow<List> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let Some(list) = self.list.run(machine, nodes, env) else {
            std::hint::cold_path();
            return self.primitive.wait(machine, None, env);
        };
        let take = |part: Value, &half| part.is_pair().then(|| machine.heap.half(part, half));
        match self.path.halves().iter().try_fold(list, take) {
            Some(part) if !part.is(Tag::Thunk) => Some(part),
            _ => self.primitive.call_with_one(machine, nodes, list),
        }
    }
}

pub(super) struct Is<Operand> {
    pub(super) operand: Operand,
    pub(super) pattern: Pattern,
    pub(super) primitive: Primitive,
}

impl<Operand: Node> Node for Is<Operand> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let holds = self.test(machine, nodes, env)?;
        Some(machine.truth(holds))
    }

    #[inline(always)]
    fn test(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        let Some(value) = self.operand.run(machine, nodes, env) else {
            std::hint::cold_path();
            return self.primitive.wait(machine, None, env);
        };
        match self.pattern.matches(value) {
            None => self
                .primitive
                .call_with_one(machine, nodes, value)
                .map(|value| machine.is_true(value)),
            holds => holds,
        }
    }
}

/// The rare cases. They are out of line and take plain values, so that the common ones stay short.
impl Primitive {
    #[inline(never)]
    fn wait<T>(&self, machine: &mut Machine, first: Option<Value>, env: Env) -> Option<T> {
        wait_for_operand(
            machine,
            self.site,
            self.operands,
            self.builtin.into(),
            first.as_slice(),
            env,
        )
    }

    #[cold]
    #[inline(never)]
    fn call_with_one(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        only: Value,
    ) -> Option<Value> {
        self.call(machine, nodes, &[only], false)
    }

    #[inline(never)]
    fn call_with_two(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        let value = match self.second_try {
            SecondTry::OnFloats(operation) => on_floats(machine, operation, left, right),
            SecondTry::Identity if left == right || machine.heap.is_vector(left) => {
                Some(machine.truth(left == right))
            }
            _ => None,
        };
        value.or_else(|| self.call_with_both(machine, nodes, left, right))
    }

    #[inline(never)]
    fn call_with_both(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        self.call(machine, nodes, &[left, right], false)
    }
}
