//! Nodes that count what the machine would have counted: steps, depth, calls and tallies.
//!
//! Each expression's node is wrapped in one that adds its steps at the moments when the machine would
//! have taken them. So the count is right wherever nodes hand back, and they do so rather than pass the
//! last step.

use super::Shortcuts;
use super::compile::{Compiler, Use, constant_operator};
use super::control::If;
use super::node::{Node, Wait, hand_back};
use super::part::{Argument, Part};
use super::variables::Constant;
use crate::expr::ExprKind;
use crate::function::{Likeness, Rewriting};
use crate::machine::Machine;
use crate::{Env, Expr, Exprs, Form, Value};

/// The step that gives a value to the work that waits for it.
pub(super) const RETURN: u8 = 1;
/// The step that starts a call whose operator is known.
const OPERATE: u8 = 1;
/// The step that applies a function to its arguments.
pub(super) const APPLY: u8 = 1;
/// The step that starts on any expression.
const EVAL: u8 = 1;

/// The steps around one expression.
#[derive(Clone, Copy)]
struct StepsAround {
    /// Those up to the evaluation of its first part. 0 if the machine will start on it, or has.
    before: u32,
    /// Those from its value to the next expression. 0 if no frame waits for it.
    after: u8,
    /// The expression that the machine is at after those.
    next: Expr,
}

impl StepsAround {
    /// Sets the registers as the machine would have left them, should it be the next to take a step.
    #[inline(always)]
    fn leave(self, machine: &mut Machine, env: Env, value: Value) {
        (machine.exp, machine.val) = (self.next, value);
        machine.env = if self.after > RETURN { Env::GLOBAL } else { env };
    }
}

/// A constant, a variable or a `lambda`. It takes one step, which is counted only if it works.
struct CountedLeaf {
    node: Argument,
    expr: Expr,
    steps: StepsAround,
}

impl Node for CountedLeaf {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let steps = machine.accounts.stats.steps
            + u64::from(self.steps.before)
            + u64::from(self.steps.after);
        if Some(steps) > nodes.last_step {
            return hand_back(machine, self.expr, env);
        }
        reach(machine, nodes.depth.get() + usize::from(self.steps.after > 0));
        let value = self.node.run(machine, nodes, env)?;
        machine.accounts.stats.steps = steps;
        machine.count_evaluation(self.expr);
        self.steps.leave(machine, env, value);
        Some(value)
    }
}

struct Counted {
    node: Box<dyn Node>,
    expr: Expr,
    steps: StepsAround,
}

impl Node for Counted {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let StepsAround { before, after, .. } = self.steps;
        if before > 0 {
            if !pay(machine, nodes, before) {
                return hand_back(machine, self.expr, env);
            }
            machine.count_evaluation(self.expr);
            machine.exp = self.expr;
        }
        if after == 0 {
            return self.node.run(machine, nodes, env);
        }
        let (depth, prints) = (nodes.depth.get(), machine.accounts.prints);
        reach(machine, depth + 1);
        nodes.depth.set(depth + 1);
        let value = self.node.run(machine, nodes, env);
        nodes.depth.set(depth);
        if machine.accounts.prints != prints {
            machine.program.code.node_mut(self.expr).notes.tally.has_printed = true;
        }
        let value = value?;
        if !pay(machine, nodes, after.into()) {
            machine.go_return(value);
            return None;
        }
        self.steps.leave(machine, env, value);
        Some(value)
    }
}

/// An operator that is a name or a constant, which the machine looks up within the call's first step. If
/// that fails, the `steps` that were counted after it have not been taken.
struct Operator {
    node: Argument,
    steps: u8,
}

impl Node for Operator {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let function = self.node.run(machine, nodes, env);
        if function.is_none() {
            nodes.uncount(machine, self.steps);
        }
        function
    }
}

impl Shortcuts {
    /// A node counts a step before it takes it. If it then hands back, the machine will take that step
    /// and count it again, so the node's count must be undone.
    #[inline]
    pub(super) fn uncount(&self, machine: &mut Machine, steps: u8) {
        if self.is_counting() {
            machine.accounts.stats.steps -= u64::from(steps);
        }
    }
}

#[inline(always)]
fn pay(machine: &mut Machine, nodes: &Shortcuts, steps: u32) -> bool {
    let steps = machine.accounts.stats.steps + u64::from(steps);
    let is_allowed = Some(steps) <= nodes.last_step;
    if is_allowed {
        machine.accounts.stats.steps = steps;
    }
    is_allowed
}

#[inline(always)]
fn reach(machine: &mut Machine, depth: usize) {
    machine.accounts.stats.max_depth = machine.accounts.stats.max_depth.max(depth);
}

#[inline(never)]
pub(super) fn count_call(machine: &mut Machine, frame: Env) {
    let procedure = machine.procedure_of(frame);
    let (is_block, slots) = (procedure.is_block, procedure.variables.len());
    machine.accounts.stats.calls += u64::from(!is_block);
    machine.pay_for_frame(slots);
}

/// The steps after the value of one of a call's `operands`.
pub(super) fn after_operand(operands: Exprs, operand: Expr) -> u8 {
    RETURN + if operand.0 + 1 == operands.end { APPLY } else { 0 }
}

/// The steps from a call's operator to its first operand.
pub(super) fn after_operator(operand_count: usize) -> u8 {
    OPERATE + if operand_count == 0 { APPLY } else { 0 }
}

impl Compiler<'_> {
    /// Wraps the node of `expr`. `is_started` says whether that takes the first step on it.
    pub(super) fn counted(
        &mut self,
        expr: Expr,
        node: Argument,
        is_started: bool,
        after: u8,
    ) -> Argument {
        let operands = self.machine.program.code.operands(expr);
        let next = if after > 0 { self.site } else { expr };
        let kind = self.machine.analyse(expr);
        let toll = self.machine.program.code.node(expr).toll;
        let with_toll = |steps: u8| if steps > 0 { toll.saturating_add(steps.into()) } else { 0 };
        let before = match kind {
            _ if !is_started => 0,
            Ok(ExprKind::Sequence(_)) => EVAL,
            Ok(ExprKind::Call { operator, .. }) => match constant_operator(self.machine, expr) {
                Some(function) if self.machine.program.top.is_special_form(function) => {
                    EVAL + OPERATE
                }
                _ if self.is_name(operator) => EVAL + after_operator(operands.len()),
                _ => EVAL,
            },
            _ => {
                let steps = StepsAround { before: with_toll(EVAL), after, next };
                return Argument::boxed(CountedLeaf { node, expr, steps });
            }
        };
        let steps = StepsAround { before: with_toll(before), after, next };
        Argument::boxed(Counted { node: node.into_box(), expr, steps })
    }

    fn is_name(&mut self, operator: Expr) -> bool {
        matches!(self.machine.analyse(operator), Ok(ExprKind::Variable(_) | ExprKind::Immediate(_)))
    }

    /// The node for the operator of `site`.
    pub(super) fn counted_operator(&mut self, site: Expr, operator: Expr) -> Option<Argument> {
        let steps = after_operator(self.machine.program.code.operands(site).len());
        if self.is_name(operator) {
            return Some(Argument::boxed(Operator { node: self.operator_leaf(operator)?, steps }));
        }
        Some(self.part(operator, RETURN + steps))
    }

    /// Whether the machine itself evaluates the form at `site` by its rewriting.
    pub(super) fn is_derived(&self, form: &Rewriting, site: Expr) -> bool {
        form.likeness == Likeness::Steps
            || form.is_derived.is_some_and(|applies| applies(&Form::new(self.machine, site, None)))
    }

    /// The clauses of a form such as `cond`, from `index` on.
    pub(super) fn clauses(&mut self, call: &Use, index: usize, is_tail: bool) -> Option<Argument> {
        let Some(clause) = call.operands.get(index) else {
            return Some(Argument::Constant(Constant(self.machine.program.top.rules.unspecified)));
        };
        let ExprKind::Call { operator: test, operands: body } =
            self.machine.analyse(clause).ok()?
        else {
            return None;
        };
        let then = self.sequence(call.site, body, is_tail)?;
        if self.machine.program.code.datum(test).as_symbol() == Some("else") {
            return Some(then);
        }
        let otherwise: Part =
            self.nested(|compiler| compiler.clauses(call, index + 1, is_tail))?.into_part();
        let test = self.awaited(Wait { awaiting: test, ..call.wait(index as u32, index) });
        Some(Argument::boxed(If { test, then: then.into_part(), otherwise }))
    }
}
