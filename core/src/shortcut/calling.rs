//! Compiles calls of a program's own functions.

use super::calls::{CallComputed, CallKnown, CallWithRest, Known};
use super::compile::{Compiler, MAX_OPERANDS, constant_operator, place};
use super::control::Awaited;
use super::counting::after_operand;
use super::node::Wait;
use super::part::Argument;
use super::variables::{ByNeed, Delay, NamedFunction};
use crate::expr::{ExprKind, Variable};
use crate::machine::Work;
use crate::{Env, Expr, Exprs, Pass, Value};

impl Compiler<'_> {
    pub(super) fn call(&mut self, site: Expr, operator: Expr, is_tail: bool) -> Option<Argument> {
        let Some((function, pass)) = self.known_function(site, operator) else {
            let pass =
                if self.machine.policy.has_thunks_in_frames { Pass::Need } else { Pass::Eager };
            let node = if self.is_counting {
                self.counted_operator(site, operator)?
            } else {
                self.operator_leaf(operator).unwrap_or_else(|| self.node(operator, false))
            };
            return self.call_computed(site, node, operator, pass, is_tail);
        };
        let (operands, height) =
            (self.arguments(self.machine.program.code.operands(site), pass)?, self.height);
        let procedure = self.machine.program.code.procedure(function.shape.procedure());
        if procedure.has_rest {
            let fixed = procedure.arity - 1;
            return Some(Argument::boxed(CallWithRest {
                function,
                operands,
                fixed,
                site,
                height,
                is_tail,
            }));
        }
        let node = for_each_length!(operands => match is_tail {
            true => Argument::boxed(CallKnown::<_, true> { function, operands, site, height }),
            false => Argument::boxed(CallKnown::<_, false> { function, operands, site, height }),
        });
        node.ok()
    }

    /// The node for an operator that has no parts.
    pub(super) fn operator_leaf(&mut self, operator: Expr) -> Option<Argument> {
        match self.machine.analyse(operator).ok()? {
            ExprKind::Variable(Variable { name, .. })
                if self.machine.program.top.rules.keeps_functions_apart =>
            {
                Some(Argument::boxed(NamedFunction { name, expr: operator }))
            }
            _ => self.leaf(operator),
        }
    }

    pub(super) fn call_computed(
        &mut self,
        site: Expr,
        node: Argument,
        awaiting: Expr,
        pass: Pass,
        is_tail: bool,
    ) -> Option<Argument> {
        let operator = Awaited {
            node: node.into_operator(),
            wait: Wait { work: Work::Operator, site, awaiting, held: Value::NIL },
        };
        let (operands, height) =
            (self.arguments(self.machine.program.code.operands(site), pass)?, self.height);
        let node = for_each_length!(operands => match is_tail {
            true => Argument::boxed(CallComputed::<_, true> { operator, pass, operands, site, height }),
            false => Argument::boxed(CallComputed::<_, false> { operator, pass, operands, site, height }),
        });
        node.ok()
    }

    fn known_function(&mut self, site: Expr, operator: Expr) -> Option<(Known, Pass)> {
        let (id, global) = match self.machine.analyse(operator).ok()? {
            ExprKind::Lambda(id) if !self.is_counting => (id, None),
            ExprKind::Variable(Variable { name, .. }) => {
                let function = constant_operator(self.machine, site)?;
                (
                    self.machine.heap.closure(function).filter(|&(_, env)| env == Env::GLOBAL)?.0,
                    Some(name),
                )
            }
            _ => return None,
        };
        let procedure = self.machine.program.code.procedure(id);
        let count = self.machine.program.code.operands(site).len();
        let fits = match procedure.has_rest {
            true => procedure.arity <= MAX_OPERANDS.min(count + 1),
            false => procedure.arity == count,
        };
        let known = Known { shape: procedure.shape, body: procedure.body, global };
        fits.then_some(known).zip(self.machine.policy.common_pass(procedure))
    }

    fn arguments(&mut self, operands: Exprs, pass: Pass) -> Option<Vec<Argument>> {
        if operands.len() > MAX_OPERANDS {
            return None;
        }
        let argument = |operand| match (pass, self.machine.analyse(operand).ok()?) {
            (Pass::Eager, _) | (Pass::Need, ExprKind::Immediate(_) | ExprKind::Constant(_)) => {
                self.machine.program.code.node_mut(operand).notes.is_operand = true;
                Some(self.part(operand, after_operand(operands, operand)))
            }
            (Pass::Need, ExprKind::Variable(Variable { local: Some(local), .. })) => {
                Some(if local.is_parameter && !local.has_own_strategy {
                    place(local, operand)
                } else {
                    Argument::boxed(ByNeed(operand))
                })
            }
            (Pass::Need, _) => Some(Argument::Delay(Delay::new(self.machine, operand))),
            _ => None,
        };
        operands.map(argument).collect()
    }
}
