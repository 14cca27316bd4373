//! How a node holds its parts. The simplest kinds are held in place, and cost no indirect call.
//!
//! A `match` with more than three cases becomes a jump table, which processors predict far worse
//! than comparisons. So [`Part`] has three, and [`Argument`] has discriminants too far apart for one.

use super::Shortcuts;
use super::node::Node;
use super::variables::{Constant, Defined, Delay, Forced, Local, Outer, Resumed};
use crate::heap::Half;
use crate::heap::value::Tag;
use crate::machine::Machine;
use crate::{Env, Value};

/// A part of any node. `Variable` is [`Local`], or [`Forced`] where frames may hold thunks.
pub(super) enum Part<Variable = Local> {
    Variable(Variable),
    Constant(Constant),
    Boxed(Box<dyn Node>),
}

/// The operator of a call whose function is not known in advance.
pub(super) enum Operator {
    Parameter(Local),
    Defined(Defined),
    Boxed(Box<dyn Node>),
}

/// An operand in a call of a function. It is also what the compiler gives for any expression.
#[repr(u16)]
pub(super) enum Argument {
    Local(Local) = 101,
    /// `(+ n 1)` or `(- n 1)`: a parameter, what to add, and a node for the rare cases.
    Offset(Local, Value, Box<dyn Node>) = 202,
    /// `(car l)` or `(cdr l)`, likewise.
    Select(Local, Half, Box<dyn Node>) = 303,
    Boxed(Box<dyn Node>) = 404,
    Constant(Constant) = 505,
    Outer(Outer) = 555,
    Delay(Delay) = 606,
    Forced(Forced<Local>) = 707,
    Resumed(Resumed) = 808,
    Defined(Defined) = 909,
}

impl Argument {
    pub(super) fn boxed(node: impl Node + 'static) -> Self {
        Self::Boxed(Box::new(node))
    }

    pub(super) fn into_box(self) -> Box<dyn Node> {
        match self {
            Self::Local(node) => Box::new(node),
            Self::Constant(node) => Box::new(node),
            Self::Outer(node) => Box::new(node),
            Self::Defined(node) => Box::new(node),
            Self::Delay(node) => Box::new(node),
            Self::Forced(node) => Box::new(node),
            Self::Resumed(node) => Box::new(node),
            Self::Boxed(node) | Self::Offset(_, _, node) | Self::Select(_, _, node) => node,
        }
    }

    pub(super) fn into_part(self) -> Part {
        match self {
            Self::Local(node) => Part::Variable(node),
            Self::Constant(node) => Part::Constant(node),
            other => Part::Boxed(other.into_box()),
        }
    }

    pub(super) fn into_operator(self) -> Operator {
        match self {
            Self::Local(node) => Operator::Parameter(node),
            Self::Defined(node) => Operator::Defined(node),
            other => Operator::Boxed(other.into_box()),
        }
    }

    pub(super) fn into_lazy_part(self) -> Part<Forced<Local>> {
        match self {
            Self::Forced(node) => Part::Variable(node),
            Self::Constant(node) => Part::Constant(node),
            other => Part::Boxed(other.into_box()),
        }
    }
}

impl Node for Box<dyn Node> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        (**self).run(machine, nodes, env)
    }
}

impl<Variable: Node> Node for Part<Variable> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        match self {
            Self::Variable(node) => node.run(machine, nodes, env),
            Self::Constant(node) => node.run(machine, nodes, env),
            Self::Boxed(node) => node.run(machine, nodes, env),
        }
    }
}

impl Node for Operator {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        match self {
            Self::Parameter(node) => node.run(machine, nodes, env),
            Self::Defined(node) => node.run(machine, nodes, env),
            Self::Boxed(node) => node.run(machine, nodes, env),
        }
    }
}

impl Node for Argument {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let general = match self {
            Self::Local(node) => return node.run(machine, nodes, env),
            Self::Offset(parameter, offset, general) => {
                match parameter.run(machine, nodes, env)?.plus(*offset).and_then(Value::short) {
                    None => general,
                    sum => return sum,
                }
            }
            Self::Select(parameter, half, general) => {
                let list = parameter.run(machine, nodes, env)?;
                if list.is_pair()
                    && let part = machine.heap.half(list, *half)
                    && !part.is(Tag::Thunk)
                {
                    return Some(part);
                }
                general
            }
            Self::Boxed(general) => general,
            Self::Constant(node) => return node.run(machine, nodes, env),
            Self::Outer(node) => return node.run(machine, nodes, env),
            Self::Defined(node) => return node.run(machine, nodes, env),
            Self::Delay(node) => return node.run(machine, nodes, env),
            Self::Forced(node) => return node.run(machine, nodes, env),
            Self::Resumed(node) => return node.run(machine, nodes, env),
        };
        general.run(machine, nodes, env)
    }
}
