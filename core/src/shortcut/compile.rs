//! Chooses the node for each expression.

use super::calls::{CallBuiltin, Primitive, SetItem};
use super::control::{Awaited, Definition, Or, Sequence};
use super::counting::{RETURN, after_operand};
use super::fuse::{AsTest, Consumer, Fused, Stored};
use super::node::{Apart, HandBack, Node, Wait};
use super::part::{Argument, Part};
use super::variables::{
    Constant, Defined, Delay, Forced, Global, HeapConstant, Lambda, LazyPair, Local, Outer, Resumed,
};
use crate::expr::{self, ExprKind, Variable};
use crate::function::{Likeness, Meaning, Rewriting};
use crate::library::Arithmetic;
use crate::library::control::{AFTER_BODY, FIRST};
use crate::machine::{Machine, Pending, Work};
use crate::{BuiltinId, Expr, Exprs, Pass, Value};

/// How deep one tree of nodes may be, and so how deep the compiler recurses.
pub(super) const MAX_HEIGHT: usize = 24;

/// The most operands that there is a node for.
pub(super) const MAX_OPERANDS: usize = 8;

pub(super) fn compile(machine: &mut Machine, expr: Expr, is_counting: bool) -> Box<dyn Node> {
    Compiler { machine, height: 0, resumed: Exprs::NONE, site: expr, is_counting }
        .node(expr, true)
        .into_box()
}

/// What is left of `frame`'s expression, given the values in `Shortcuts::resumed`: those of its
/// operands up to the awaited one, and then the function. Gives `None` for other kinds of frame.
pub(super) fn compile_rest(
    machine: &mut Machine,
    Pending { work, site, awaiting, held, .. }: Pending,
    is_counting: bool,
) -> Option<Box<dyn Node>> {
    let operands = machine.program.code.operands(site);
    let start = if matches!(work, Work::Operand { .. }) { operands.start } else { awaiting.0 };
    let resumed = Exprs { start, end: awaiting.0 + 1 };
    let mut compiler = Compiler { machine, height: 1, resumed, site, is_counting };
    let can_resume = |call: &Use| match work {
        Work::Operand { .. } => call.meaning.is_strict(),
        Work::Builtin { .. } => matches!(call.meaning, Meaning::If | Meaning::Set),
        _ => false,
    };
    let node = match work {
        Work::Operand { done } if held.is_closure() => {
            let function = Argument::boxed(Resumed(done as usize + 1));
            compiler.call_computed(site, function, site, Pass::Eager, true)
        }
        _ => compiler
            .use_of(held, site)
            .filter(can_resume)
            .and_then(|call| compiler.builtin(&call, true)),
    };
    node.map(Argument::into_box)
}

/// The value of the operator of `site`, if it will keep that value for the rest of the epoch.
pub(super) fn constant_operator(machine: &mut Machine, site: Expr) -> Option<Value> {
    let ExprKind::Call { operator, .. } = machine.analyse(site).ok()? else { return None };
    match machine.analyse(operator).ok()? {
        ExprKind::Immediate(value) => Some(value),
        ExprKind::Variable(Variable { name, local, .. }) => {
            let top = &mut machine.program.top;
            if let Some(value_op) = top.entry(name).value_op {
                return Some(value_op.into());
            }
            let value = if top.rules.keeps_functions_apart {
                top.function(name)?
            } else {
                top.variable(name).filter(|_| local.is_none())?
            };
            (machine.heap.is_function(value) && top.assume_constant(name)).then_some(value)
        }
        _ => None,
    }
}

/// A call of a built-in that has a shortcut, with the right number of operands.
#[derive(Clone)]
pub(super) struct Use {
    pub(super) site: Expr,
    pub(super) builtin: BuiltinId,
    pub(super) meaning: Meaning,
    pub(super) operands: Exprs,
}

impl Use {
    pub(super) fn operand(&self, index: usize) -> Expr {
        self.operands.get(index).unwrap_or(self.site)
    }

    pub(super) fn wait(&self, stage: u32, operand: usize) -> Wait {
        Wait {
            work: Work::Builtin { stage },
            site: self.site,
            awaiting: self.operand(operand),
            held: self.builtin.into(),
        }
    }
}

/// Its methods give `None` for whatever is best left to the machine, such as an error.
pub(super) struct Compiler<'a> {
    pub(super) machine: &'a mut Machine,
    /// How many nodes are around the one being built, counting itself.
    pub(super) height: u32,
    /// Operands that have been evaluated already.
    resumed: Exprs,
    /// The form whose parts are being compiled.
    pub(super) site: Expr,
    /// Nodes that count are never fused, since each expression needs its own.
    pub(super) is_counting: bool,
}

/// What a local variable holds, unforced.
pub(super) fn place(
    expr::Local { hops, slot, is_parameter, .. }: expr::Local,
    expr: Expr,
) -> Argument {
    match hops {
        _ if !is_parameter => Argument::Defined(Defined { place: Outer { hops, slot }, expr }),
        0 => Argument::Local(Local(slot)),
        _ => Argument::Outer(Outer { hops, slot }),
    }
}

impl Compiler<'_> {
    /// The node for an expression whose value is that of the form around it.
    pub(super) fn node(&mut self, expr: Expr, is_tail: bool) -> Argument {
        self.node_then(expr, is_tail, 0)
    }

    /// The node for an expression that a frame waits for, with the steps that follow its value.
    pub(super) fn part(&mut self, expr: Expr, steps_after: u8) -> Argument {
        self.node_then(expr, false, steps_after)
    }

    fn node_then(&mut self, expr: Expr, is_tail: bool, steps_after: u8) -> Argument {
        self.height += 1;
        let outer = std::mem::replace(&mut self.site, expr);
        let is_too_deep = self.height as usize > MAX_HEIGHT;
        let own = self.leaf(expr).or_else(|| match self.machine.analyse(expr).ok()? {
            _ if is_too_deep => None,
            ExprKind::Sequence(exprs) => self.sequence(expr, exprs, is_tail),
            ExprKind::Call { operator, .. } => match constant_operator(self.machine, expr) {
                Some(builtin) if builtin.is_builtin() => {
                    self.use_of(builtin, expr).and_then(|call| self.builtin(&call, is_tail))
                }
                _ => self.call(expr, operator, is_tail),
            },
            _ => None,
        });
        let is_started = own.is_some() && self.resumed.index_of(expr).is_none();
        let node = own.unwrap_or_else(|| {
            if is_too_deep {
                Argument::boxed(Apart { expr, height: self.height as usize, is_tail })
            } else {
                Argument::boxed(HandBack(expr))
            }
        });
        (self.height, self.site) = (self.height - 1, outer);
        // The operands before the awaited one have been counted.
        let is_done = self.resumed.index_of(expr).is_some() && expr.0 + 1 < self.resumed.end;
        if self.is_counting && !is_done {
            self.counted(expr, node, is_started, steps_after)
        } else {
            node
        }
    }

    /// Builds a node one level further in, unless that is too deep.
    pub(super) fn nested(
        &mut self,
        build: impl FnOnce(&mut Self) -> Option<Argument>,
    ) -> Option<Argument> {
        self.height += 1;
        let node = if self.height as usize > MAX_HEIGHT { None } else { build(self) };
        self.height -= 1;
        node
    }

    /// The node for an expression that has no parts.
    pub(super) fn leaf(&mut self, expr: Expr) -> Option<Argument> {
        if let Some(index) = self.resumed.index_of(expr) {
            return Some(Argument::Resumed(Resumed(index)));
        }
        Some(match self.machine.analyse(expr).ok()? {
            ExprKind::Immediate(value) => Argument::Constant(Constant(value)),
            ExprKind::Constant(id) => Argument::boxed(HeapConstant(id)),
            ExprKind::Lambda(procedure) => Argument::boxed(Lambda(procedure)),
            ExprKind::Variable(Variable { name, local: None, .. }) => {
                Argument::boxed(Global { name, expr })
            }
            ExprKind::Variable(Variable { local: Some(local), .. }) if local.has_own_strategy => {
                return None;
            }
            ExprKind::Variable(Variable { local: Some(local), .. }) => {
                match (place(local, expr), self.height) {
                    (place, _) if !self.machine.policy.has_thunks_in_frames => place,
                    (Argument::Local(place), height) => {
                        Argument::Forced(Forced { place, expr, height })
                    }
                    (_, height) if local.is_parameter => Argument::boxed(Forced {
                        place: Outer { hops: local.hops, slot: local.slot },
                        expr,
                        height,
                    }),
                    (place, height) => {
                        Argument::boxed(Forced { place: place.into_box(), expr, height })
                    }
                }
            }
            ExprKind::Sequence(_) | ExprKind::Call { .. } => return None,
        })
    }

    pub(super) fn operand(&mut self, call: &Use, index: usize) -> Argument {
        let operand = call.operand(index);
        let is_constructor = self.machine.program.top.is_constructor(call.builtin.into());
        self.machine.program.code.node_mut(operand).notes.is_operand |=
            is_constructor || matches!(call.meaning, Meaning::Bind);
        let is_strict = call.meaning.is_strict();
        self.part(operand, if is_strict { after_operand(call.operands, operand) } else { RETURN })
    }

    /// One arm of an `if`, which may have been left out.
    pub(super) fn branch(&mut self, call: &Use, index: usize, is_tail: bool) -> Part {
        let missing = Part::Constant(Constant(self.machine.program.top.rules.unspecified));
        call.operands.get(index).map_or(missing, |arm| self.node(arm, is_tail).into_part())
    }

    pub(super) fn primitive(&self, call: &Use) -> Primitive {
        Primitive::new(self.machine, call.builtin, call.site, self.height)
    }

    pub(super) fn awaited(&mut self, wait: Wait) -> Awaited {
        Awaited { node: self.part(wait.awaiting, RETURN).into_box(), wait }
    }

    pub(super) fn sequence(&mut self, site: Expr, exprs: Exprs, is_tail: bool) -> Option<Argument> {
        let work = Work::Sequence { end: exprs.end };
        let wait = |_, awaiting| Wait { work, site, awaiting, held: Value::NIL };
        self.series(exprs, is_tail, wait).map(Argument::boxed)
    }

    fn series(
        &mut self,
        exprs: Exprs,
        is_tail: bool,
        wait: impl Fn(usize, Expr) -> Wait,
    ) -> Option<Sequence> {
        let count = exprs.len().checked_sub(1)?;
        let first = exprs
            .take(count)
            .enumerate()
            .map(|(index, expr)| self.awaited(wait(index, expr)))
            .collect();
        Some(Sequence { first, last: self.node(exprs.get(count)?, is_tail).into_box() })
    }

    /// `expr`, if it is still to be evaluated, and is a call of a built-in that has a shortcut.
    pub(super) fn call_at(&mut self, expr: Expr) -> Option<Use> {
        let operator = constant_operator(self.machine, expr)
            .filter(|_| self.resumed.index_of(expr).is_none() && !self.is_counting)?;
        self.use_of(operator, expr)
    }

    fn use_of(&self, function: Value, site: Expr) -> Option<Use> {
        let (builtin, operands) =
            (function.as_builtin()?, self.machine.program.code.operands(site));
        let definition = self.machine.program.top.builtin(builtin);
        let meaning = match &definition.meaning {
            Meaning::Unknown | Meaning::Like(Rewriting { likeness: Likeness::Names, .. }) => {
                return None;
            }
            // These have the same nodes. Their `Primitive` knows what more can be done quickly.
            &Meaning::Real(operation) if operation != Arithmetic::Divide => {
                Meaning::Arithmetic(operation)
            }
            Meaning::Identical => Meaning::Same,
            meaning => meaning.clone(),
        };
        definition.accepts(operands.len()).then_some(Use { site, builtin, meaning, operands })
    }

    fn builtin(&mut self, call: &Use, is_tail: bool) -> Option<Argument> {
        Some(match &call.meaning {
            // Counting needs the machine's own steps, which only some forms let the nodes know.
            Meaning::Delay | Meaning::LazyPair if self.is_counting => return None,
            Meaning::Like(form) if self.is_counting && !self.is_derived(form, call.site) => {
                return (form.likeness == Likeness::Clauses)
                    .then(|| self.clauses(call, 0, is_tail))?;
            }
            Meaning::If if let Some(chain) = self.chain(call, is_tail) => chain,
            Meaning::If => {
                let [then, otherwise] = [1, 2].map(|index| self.branch(call, index, is_tail));
                let choice = AsTest::If { wait: call.wait(FIRST.index, 0), then, otherwise };
                self.fused(call.operand(0), choice, Self::comparison)
            }
            Meaning::While => {
                let body = self.awaited(call.wait(AFTER_BODY.index, 1));
                let repeat = AsTest::While { wait: call.wait(FIRST.index, 0), body };
                self.fused(call.operand(0), repeat, Self::comparison)
            }
            Meaning::Begin => self.sequence(call.site, call.operands, is_tail)?,
            Meaning::Or => {
                let wait = |index, _| call.wait(index as u32, index);
                Argument::boxed(Or(self.series(call.operands, is_tail, wait)?))
            }
            Meaning::Set | Meaning::Bind => self.assignment(call)?,
            Meaning::Delay => Argument::Delay(Delay::new(self.machine, call.operand(0))),
            Meaning::LazyPair => {
                let parts = [call.operands.get(0)?, call.operands.get(1)?];
                let [head, tail] = parts.map(|part| Delay::new(self.machine, part));
                Argument::boxed(LazyPair(head, tail))
            }
            Meaning::Like(Rewriting { rewrite, .. }) => {
                let rewritten = self.machine.rewritten(call.site, call.builtin, &**rewrite).ok()?;
                self.node(rewritten, is_tail)
            }
            Meaning::SetItem => {
                let (primitive, operands) =
                    (self.primitive(call), [0, 1, 2].map(|index| self.operand(call, index)));
                Argument::boxed(SetItem { primitive, operands })
            }
            _ if let Some(node) = self.operation(call) => node,
            _ => {
                let count = Some(call.operands.len()).filter(|&count| count <= MAX_OPERANDS)?;
                let primitive = self.primitive(call);
                let operands: Vec<_> = (0..count).map(|index| self.operand(call, index)).collect();
                for_each_length!(operands => Argument::boxed(CallBuiltin { primitive, operands, is_tail })).ok()?
            }
        })
    }

    fn assignment(&mut self, call: &Use) -> Option<Argument> {
        let (target, source, wait) = (call.operand(0), call.operand(1), call.wait(FIRST.index, 1));
        let ExprKind::Variable(variable) = self.machine.analyse(target).ok()? else { return None };
        self.machine.name_after(source, target);
        let is_definition = matches!(call.meaning, Meaning::Bind);
        // A variable that is not defined yet may turn out to mean a parameter further out.
        let may_be_alias = self.machine.program.code.scopes(target).any(|scope| {
            scope
                .slot(variable.name)
                .is_some_and(|slot| scope.declared_pass(slot.index()).is_some())
        });
        Some(match variable.local {
            _ if may_be_alias => return None,
            Some(expr::Local { hops: 0, slot, .. }) if is_definition => {
                Stored(Definition(Local(slot), variable.name), wait)
                    .with(self.operand(call, 1).into_box())
            }
            _ if is_definition => return None,
            None if self.machine.program.top.rules.assigns_only_bound
                && self.machine.program.top.variable(variable.name).is_none() =>
            {
                return None;
            }
            None => {
                self.machine.program.top.expect_changes(variable.name);
                self.fused(source, Stored(variable.name, wait), Self::computation)
            }
            Some(local) if !local.is_parameter || self.machine.policy.has_thunks_in_frames => {
                Stored(variable, wait).with(self.operand(call, 1).into_box())
            }
            Some(expr::Local { hops: 0, slot, .. }) => {
                self.fused(source, Stored(Local(slot), wait), Self::computation)
            }
            Some(expr::Local { hops, slot, .. }) => {
                Stored(Outer { hops, slot }, wait).with(self.operand(call, 1))
            }
        })
    }

    /// Compiles `expr` into `consumer`'s own node if `fuse` knows it, and otherwise as a part.
    fn fused<C: Consumer>(
        &mut self,
        expr: Expr,
        consumer: C,
        fuse: fn(&mut Self, &Use, C) -> Fused<C>,
    ) -> Argument {
        self.height += 1;
        let fused = match self.call_at(expr) {
            Some(call) => fuse(self, &call, consumer),
            None => Err(consumer),
        };
        self.height -= 1;
        fused.unwrap_or_else(|consumer| consumer.with(self.part(expr, RETURN).into_part()))
    }
}
