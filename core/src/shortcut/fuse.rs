//! Compiles arithmetic and list operations. Each combination of an operation, the shape of its
//! operands and what is done with its result is a type of its own, and so one piece of machine code.

use super::compile::{Compiler, Use};
use super::control::{Assign, Awaited, If, Target, While};
use super::node::{Node, Wait};
use super::operations::{
    Compare, Compute, Follow, Is, Operands, Select, compare, divide, multiply, remainder, same,
    subtract,
};
use super::part::{Argument, Part};
use crate::function::Meaning::{self, Arithmetic, Real, Short};
use crate::heap::value::Tag;
use crate::library::Arithmetic::{
    Add, AtLeast, AtMost, Divide, Equal, Greater, Less, Multiply, Remainder, Subtract,
};
use crate::{Heap, Value};

/// What is done with the result of an operation, in the same node.
pub(super) trait Consumer {
    fn with(self, node: impl Node + 'static) -> Argument;
}

pub(super) struct Alone;

impl Consumer for Alone {
    fn with(self, node: impl Node + 'static) -> Argument {
        Argument::boxed(node)
    }
}

pub(super) enum AsTest {
    If { wait: Wait, then: Part, otherwise: Part },
    While { wait: Wait, body: Awaited },
}

impl Consumer for AsTest {
    fn with(self, node: impl Node + 'static) -> Argument {
        match self {
            Self::If { wait, then, otherwise } => {
                Argument::boxed(If { test: Awaited { node, wait }, then, otherwise })
            }
            Self::While { wait, body } => {
                Argument::boxed(While { test: Awaited { node, wait }, body })
            }
        }
    }
}

pub(super) struct Stored<T>(pub(super) T, pub(super) Wait);

impl<T: Target + 'static> Consumer for Stored<T> {
    fn with(self, node: impl Node + 'static) -> Argument {
        Argument::boxed(Assign { target: self.0, source: Awaited { node, wait: self.1 } })
    }
}

/// The node, or else the consumer back.
pub(super) type Fused<C> = Result<Argument, C>;

/// Builds `$node` from the two operands of `$call`, with their own types for the commonest shapes.
macro_rules! for_each_shape {
    ($compiler:ident, $call:ident, $operands:ident => $node:expr) => {{
        use Argument::{Constant, Forced, Local, Resumed};
        let primitive = $compiler.primitive($call);
        match ($compiler.operand($call, 0), $compiler.operand($call, 1)) {
            (Local(left), Constant(right)) => for_each_shape!(@ left, right, primitive, $operands => $node),
            (Local(left), Local(right)) => for_each_shape!(@ left, right, primitive, $operands => $node),
            (Resumed(left), Resumed(right)) => for_each_shape!(@ left, right, primitive, $operands => $node),
            (left @ Forced(_), right) | (left, right @ Forced(_)) => {
                let (left, right) = (left.into_lazy_part(), right.into_lazy_part());
                for_each_shape!(@ left, right, primitive, $operands => $node)
            }
            (left, right) => for_each_shape!(@ left, right.into_part(), primitive, $operands => $node),
        }
    }};
    (@ $left:expr, $right:expr, $primitive:ident, $operands:ident => $node:expr) => {{
        let $operands = Operands { left: $left, right: $right, primitive: $primitive };
        $node
    }};
}

/// The same for one operand.
macro_rules! for_each_kind {
    ($argument:expr, $operand:ident => $node:expr) => {
        match $argument {
            Argument::Local($operand) => $node,
            Argument::Forced($operand) => $node,
            other => {
                let $operand = other.into_box();
                $node
            }
        }
    };
}

impl Compiler<'_> {
    pub(super) fn comparison<C: Consumer>(&mut self, call: &Use, consumer: C) -> Fused<C> {
        macro_rules! compare {
            ($test:expr) => {
                for_each_shape!(self, call, operands => consumer.with(Compare(operands, $test)))
            };
        }
        Ok(match (&call.meaning, call.operands.len()) {
            (Meaning::Same, 2) => compare!(same),
            (Arithmetic(Equal), 2) => compare!(|m, n| compare(m, n, i64::eq)),
            (Arithmetic(Less), 2) => compare!(|m, n| compare(m, n, i64::lt)),
            (Arithmetic(Greater), 2) => compare!(|m, n| compare(m, n, i64::gt)),
            (Arithmetic(AtMost), 2) => compare!(|m, n| compare(m, n, i64::le)),
            (Arithmetic(AtLeast), 2) => compare!(|m, n| compare(m, n, i64::ge)),
            (&Meaning::Is(pattern), 1) => {
                let primitive = self.primitive(call);
                for_each_kind!(self.operand(call, 0), operand => consumer.with(Is { operand, pattern, primitive }))
            }
            _ => return Err(consumer),
        })
    }

    pub(super) fn computation<C: Consumer>(&mut self, call: &Use, consumer: C) -> Fused<C> {
        macro_rules! compute {
            (|$heap:pat_param, $left:ident, $right:ident| $value:expr) => {
                for_each_shape!(self, call, operands => {
                    consumer.with(Compute(operands, |$heap: &mut Heap, $left: Value, $right| $value))
                })
            };
        }
        Ok(match (&call.meaning, call.operands.len()) {
            (Arithmetic(Add), 2) => compute!(|_, m, n| m.plus(n)),
            (Arithmetic(Subtract), 2) => compute!(|_, m, n| subtract(m, n)),
            (Arithmetic(Multiply), 2) => compute!(|_, m, n| multiply(m, n)),
            (Arithmetic(Divide), 2) => compute!(|_, m, n| divide(m, n)),
            (Arithmetic(Remainder), 2) => compute!(|_, m, n| remainder(m, n)),
            (Short(Add), 2) => compute!(|_, m, n| m.plus(n)?.short()),
            (Short(Subtract), 2) => compute!(|_, m, n| subtract(m, n)?.short()),
            (Short(Multiply), 2) => compute!(|_, m, n| multiply(m, n)?.short()),
            (Short(Divide), 2) => compute!(|_, m, n| divide(m.natural()?, n)?.short()),
            (Short(Remainder), 2) => compute!(|_, m, n| remainder(m.natural()?, n)?.short()),
            (Meaning::Cons, 2) => compute!(|heap, head, tail| Some(heap.cons(head, tail))),
            (&Meaning::Select(half), 1) => {
                let primitive = self.primitive(call);
                for_each_kind!(self.operand(call, 0), list => consumer.with(Select { list, half, primitive }))
            }
            _ => return Err(consumer),
        })
    }

    /// The operations that are not worth a type for each thing that is done with their results.
    fn plain_computation(&mut self, call: &Use) -> Option<Argument> {
        let item = |heap: &mut Heap, vector, index| {
            heap.item(vector, index).filter(|item: &Value| !item.is(Tag::Thunk))
        };
        let quotient =
            |_: &mut Heap, m, n| divide(m, n).filter(|&quotient| multiply(quotient, n) == Some(m));
        Some(match (&call.meaning, call.operands.len()) {
            (Meaning::Item, 2) => {
                for_each_shape!(self, call, operands => Argument::boxed(Compute(operands, item)))
            }
            (Real(Divide), 2) => {
                for_each_shape!(self, call, operands => Argument::boxed(Compute(operands, quotient)))
            }
            (&Meaning::Follow(path), 1) => {
                let primitive = self.primitive(call);
                for_each_kind!(self.operand(call, 0), list => Argument::boxed(Follow { list, path, primitive }))
            }
            _ => return None,
        })
    }

    /// An operation whose value is wanted. The simplest can be done in place by the node around.
    pub(super) fn operation(&mut self, call: &Use) -> Option<Argument> {
        let fused = self.comparison(call, Alone).or_else(|alone| self.computation(call, alone));
        let Ok(node) = fused else { return self.plain_computation(call) };
        let Some(Argument::Local(parameter)) =
            self.leaf(call.operand(0)).filter(|_| !self.is_counting)
        else {
            return Some(node);
        };
        let offset = match (&call.meaning, self.leaf(call.operand(1))) {
            (&Meaning::Select(half), _) => {
                return Some(Argument::Select(parameter, half, node.into_box()));
            }
            (Arithmetic(Add) | Short(Add), Some(Argument::Constant(n))) => Some(n.0),
            (Arithmetic(Subtract) | Short(Subtract), Some(Argument::Constant(n))) => {
                subtract(Value::from(0), n.0)
            }
            _ => None,
        };
        Some(match offset {
            Some(offset) => Argument::Offset(parameter, offset, node.into_box()),
            None => node,
        })
    }
}
