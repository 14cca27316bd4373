//! Compiles arithmetic and list operations. Each combination of an operation, the shape of its
//! operands and what is done with its result is a type of its own, and so one piece of machine code.

use super::Equivalent;
use super::compile::{Compiler, Use};
use super::control::{Assign, Awaited, If, Target, While};
use super::node::{Node, Wait};
use super::operations::{self, Compare, Compute, Is, Operands, Select};
use super::part::{Argument, Part};
use crate::library::Arithmetic;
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
        let primitive = $compiler.primitive($call);
        match ($compiler.operand($call, 0), $compiler.operand($call, 1)) {
            (Argument::Local(left), Argument::Constant(right)) => for_each_shape!(@ left, right, primitive, $operands => $node),
            (Argument::Local(left), Argument::Local(right)) => for_each_shape!(@ left, right, primitive, $operands => $node),
            (Argument::Resumed(left), Argument::Resumed(right)) => for_each_shape!(@ left, right, primitive, $operands => $node),
            (left @ Argument::Forced(_), right) | (left, right @ Argument::Forced(_)) => {
                for_each_shape!(@ left.into_lazy_part(), right.into_lazy_part(), primitive, $operands => $node)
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
        Ok(match (&call.equivalent, call.operands.len()) {
            (Equivalent::Same, 2) => compare!(operations::same),
            (Equivalent::Arithmetic(Arithmetic::Equal), 2) => {
                compare!(|m, n| operations::compare(m, n, i64::eq))
            }
            (Equivalent::Arithmetic(Arithmetic::Less), 2) => {
                compare!(|m, n| operations::compare(m, n, i64::lt))
            }
            (Equivalent::Arithmetic(Arithmetic::Greater), 2) => {
                compare!(|m, n| operations::compare(m, n, i64::gt))
            }
            (Equivalent::Arithmetic(Arithmetic::AtMost), 2) => {
                compare!(|m, n| operations::compare(m, n, i64::le))
            }
            (Equivalent::Arithmetic(Arithmetic::AtLeast), 2) => {
                compare!(|m, n| operations::compare(m, n, i64::ge))
            }
            (&Equivalent::Is(pattern), 1) => {
                let primitive = self.primitive(call);
                for_each_kind!(self.operand(call, 0), operand => consumer.with(Is { operand, pattern, primitive }))
            }
            _ => return Err(consumer),
        })
    }

    pub(super) fn computation<C: Consumer>(&mut self, call: &Use, consumer: C) -> Fused<C> {
        macro_rules! compute {
            (|$heap:pat_param, $left:ident, $right:ident| $value:expr) => {
                for_each_shape!(self, call, operands => consumer.with(Compute(operands, |$heap: &mut Heap, $left: Value, $right| $value)))
            };
        }
        Ok(match (&call.equivalent, call.operands.len()) {
            (Equivalent::Arithmetic(Arithmetic::Add), 2) => compute!(|_, m, n| m.plus(n)),
            (Equivalent::Arithmetic(Arithmetic::Subtract), 2) => {
                compute!(|_, m, n| operations::subtract(m, n))
            }
            (Equivalent::Arithmetic(Arithmetic::Multiply), 2) => {
                compute!(|_, m, n| operations::multiply(m, n))
            }
            (Equivalent::Arithmetic(Arithmetic::Divide), 2) => {
                compute!(|_, m, n| operations::divide(m, n))
            }
            (Equivalent::Arithmetic(Arithmetic::Remainder), 2) => {
                compute!(|_, m, n| operations::remainder(m, n))
            }
            (Equivalent::Short(Arithmetic::Add), 2) => compute!(|_, m, n| m.plus(n)?.short()),
            (Equivalent::Short(Arithmetic::Subtract), 2) => {
                compute!(|_, m, n| operations::subtract(m, n)?.short())
            }
            (Equivalent::Short(Arithmetic::Multiply), 2) => {
                compute!(|_, m, n| operations::multiply(m, n)?.short())
            }
            (Equivalent::Short(Arithmetic::Divide), 2) => {
                compute!(|_, m, n| operations::divide(m.natural()?, n)?.short())
            }
            (Equivalent::Short(Arithmetic::Remainder), 2) => {
                compute!(|_, m, n| operations::remainder(m.natural()?, n)?.short())
            }
            (Equivalent::Cons, 2) => compute!(|heap, head, tail| Some(heap.cons(head, tail))),
            (&Equivalent::Select(half), 1) => {
                let primitive = self.primitive(call);
                for_each_kind!(self.operand(call, 0), list => consumer.with(Select { list, half, primitive }))
            }
            _ => return Err(consumer),
        })
    }

    /// An operation whose value is wanted. The simplest can be done in place by the node around.
    pub(super) fn operation(&mut self, call: &Use) -> Option<Argument> {
        let node =
            self.comparison(call, Alone).or_else(|alone| self.computation(call, alone)).ok()?;
        let Some(Argument::Local(parameter)) =
            self.leaf(call.operand(0)).filter(|_| !self.is_counting)
        else {
            return Some(node);
        };
        let offset = match (&call.equivalent, self.leaf(call.operand(1))) {
            (&Equivalent::Select(half), _) => {
                return Some(Argument::Select(parameter, half, node.into_box()));
            }
            (
                Equivalent::Arithmetic(Arithmetic::Add) | Equivalent::Short(Arithmetic::Add),
                Some(Argument::Constant(n)),
            ) => Some(n.0),
            (
                Equivalent::Arithmetic(Arithmetic::Subtract)
                | Equivalent::Short(Arithmetic::Subtract),
                Some(Argument::Constant(n)),
            ) => operations::subtract(Value::from(0), n.0),
            _ => None,
        };
        Some(match offset {
            Some(offset) => Argument::Offset(parameter, offset, node.into_box()),
            None => node,
        })
    }
}
