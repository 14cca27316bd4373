//! `if`s that follow one another's `else`, as one node. That saves an indirect jump for each, and
//! the simplest tests are made in place.

use super::compile::{Compiler, Use};
use super::control::Awaited;
use super::node::Node;
use super::part::{Argument, Part};
use super::variables::Local;
use super::{Meaning, Shortcuts};
use crate::heap::value::Pattern;
use crate::library::Arithmetic;
use crate::library::control::FIRST;
use crate::machine::Machine;
use crate::{Env, Expr, Value};

const MAX_ARMS: usize = 4;

/// The quick way to a test's truth, which needs small integers.
enum Quick {
    /// Whether it holds when the parameter is less than the operand, equal to it, and greater.
    Compare(Local, Part, [bool; 3]),
    Is(Local, Pattern),
    None,
}

struct Arm {
    quick: Quick,
    test: Awaited,
    then: Part,
}

impl Arm {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        match &self.quick {
            Quick::Compare(left, right, holds_if) => {
                if let Some((m, n)) =
                    left.run(machine, nodes, env)?.doubled_pair(right.run(machine, nodes, env)?)
                {
                    return Some(holds_if[usize::from(m >= n) + usize::from(m > n)]);
                }
            }
            Quick::Is(local, pattern) => {
                if let Some(holds) = pattern.matches(local.run(machine, nodes, env)?) {
                    return Some(holds);
                }
            }
            Quick::None => {}
        }
        self.test.test(machine, nodes, env)
    }
}

struct Chain<const N: usize> {
    arms: [Arm; N],
    otherwise: Part,
}

impl<const N: usize> Node for Chain<N> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        // Written out, so that each arm is called from a place of its own.
        macro_rules! try_arms {
            ($($index:literal)*) => {$(
                if let Some(arm) = self.arms.get($index) && arm.holds(machine, nodes, env)? {
                    return arm.then.run(machine, nodes, env);
                }
            )*};
        }
        try_arms!(0 1 2 3);
        self.otherwise.run(machine, nodes, env)
    }
}

impl Compiler<'_> {
    /// Gives `None` unless `first` starts a chain that has a quick test.
    pub(super) fn chain(&mut self, first: &Use, is_tail: bool) -> Option<Argument> {
        let next = |call: &Use| {
            self.call_at(call.operands.get(2)?).filter(|next| matches!(next.meaning, Meaning::If))
        };
        let ifs: Vec<Use> =
            std::iter::successors(Some(first.clone()), next).take(MAX_ARMS).collect();
        let quicks: Vec<Quick> =
            ifs.iter().map(|call| self.quick(call.operand(0)).unwrap_or(Quick::None)).collect();
        if ifs.len() < 2 || quicks.iter().all(|quick| matches!(quick, Quick::None)) {
            return None;
        }
        let arm = |(call, quick): (&Use, Quick)| Arm {
            quick,
            test: self.awaited(call.wait(FIRST.index, 0)),
            then: self.branch(call, 1, is_tail),
        };
        let arms: Vec<Arm> = ifs.iter().zip(quicks).map(arm).collect();
        let otherwise = self.branch(ifs.last()?, 2, is_tail);
        for_each_length!(arms => Argument::boxed(Chain { arms, otherwise }); 2 3 4).ok()
    }

    fn quick(&mut self, test: Expr) -> Option<Quick> {
        let call = self.call_at(test)?;
        let Argument::Local(left) = self.leaf(call.operand(0))? else { return None };
        let comparison = match (&call.meaning, call.operands.len()) {
            (&Meaning::Is(pattern), 1) => return Some(Quick::Is(left, pattern)),
            (Meaning::Same, 2) => Arithmetic::Equal,
            (&Meaning::Arithmetic(operation), 2) if operation.is_comparison() => operation,
            _ => return None,
        };
        let right = self
            .leaf(call.operand(1))
            .filter(|right| matches!(right, Argument::Local(_) | Argument::Constant(_)))?;
        Some(Quick::Compare(
            left,
            right.into_part(),
            [-1, 0, 1].map(|difference| comparison.compare(&difference, &0)),
        ))
    }
}
