//! Chooses the node for each expression.

use super::Equivalent;
use super::calls::{CallBuiltin, CallComputed, CallKnown, Primitive, Site};
use super::control::{Assign, Awaited, Definition, If, Or, Sequence, Target, While};
use super::node::{Apart, HandBack, Node, Part, Wait};
use super::operations::{self, Compare, Compute, IsNil, Operands, Select};
use super::variables::{
    ByNeed, Constant, Defined, Delay, Forced, Global, HeapConstant, Lambda, LazyPair, Local, Outer,
};
use crate::code::{self, ExprKind, Variable};
use crate::id::ProcedureId;
use crate::library::Arithmetic;
use crate::library::control::{AFTER_BODY, FIRST};
use crate::machine::{Machine, Work};
use crate::{BuiltinId, Env, Expr, Exprs, Pass, Value};

/// How deep one tree of nodes may be, and so how deep the compiler recurses.
pub(super) const MAX_HEIGHT: usize = 24;

/// Builds a node for 0 to 8 operands, held in an array. Gives `None` for more.
macro_rules! for_each_arity {
    ($operands:ident => $node:expr) => {
        for_each_arity!($operands => $node; 0 1 2 3 4 5 6 7 8)
    };
    ($operands:ident => $node:expr; $($count:literal)*) => {
        match $operands.len() {
            $($count => <[Part; $count]>::try_from($operands).ok().map(|$operands| $node),)*
            _ => None,
        }
    };
}

/// What a comparison or an operation is compiled into, so that the two share one node.
trait Consumer {
    fn with(self, node: impl Node + 'static) -> Part;
}

struct Alone;

impl Consumer for Alone {
    fn with(self, node: impl Node + 'static) -> Part {
        Part::boxed(node)
    }
}

enum AsTest {
    If { wait: Wait, then: Part, otherwise: Part },
    While { wait: Wait, body: Awaited },
}

impl Consumer for AsTest {
    fn with(self, node: impl Node + 'static) -> Part {
        match self {
            Self::If { wait, then, otherwise } => {
                Part::boxed(If { test: Awaited { node, wait }, then, otherwise })
            }
            Self::While { wait, body } => Part::boxed(While { test: Awaited { node, wait }, body }),
        }
    }
}

struct Stored<T>(T, Wait);

impl<T: Target + 'static> Consumer for Stored<T> {
    fn with(self, node: impl Node + 'static) -> Part {
        Part::boxed(Assign { target: self.0, source: Awaited { node, wait: self.1 } })
    }
}

/// Builds `$node` from two operands, with their own types for the commonest shapes.
macro_rules! for_each_shape {
    ($compiler:ident, $known:ident, $operands:ident => $node:expr) => {{
        let primitive = $compiler.primitive(&$known);
        match ($compiler.operand(&$known, 0), $compiler.operand(&$known, 1)) {
            (Part::Local(left), Part::Constant(right)) => {
                let $operands = Operands { left, right, primitive };
                $node
            }
            (Part::Local(left), Part::Local(right)) => {
                let $operands = Operands { left, right, primitive };
                $node
            }
            (left, right) => {
                let $operands = Operands { left, right, primitive };
                $node
            }
        }
    }};
}

/// A call whose operator is a built-in with a shortcut, and whose shape is right.
struct Known {
    site: Expr,
    builtin: BuiltinId,
    equivalent: Equivalent,
    operands: Exprs,
}

impl Known {
    fn operand(&self, index: usize) -> Expr {
        self.operands.get(index).unwrap_or(self.site)
    }

    fn wait(&self, stage: u32, operand: usize) -> Wait {
        Wait {
            work: Work::Builtin { stage },
            site: self.site,
            awaiting: self.operand(operand),
            held: self.builtin.into(),
        }
    }
}

pub(super) struct Compiler<'a> {
    machine: &'a mut Machine,
    /// How many nodes are around the one being built, counting itself.
    height: usize,
}

impl Compiler<'_> {
    pub(super) fn compile(machine: &mut Machine, expr: Expr) -> Box<dyn Node> {
        Compiler { machine, height: 0 }.part(expr, true).into_box()
    }

    /// The value of the operator of `site`, if it will keep that value for the rest of the epoch.
    pub(super) fn constant_operator(machine: &mut Machine, site: Expr) -> Option<Value> {
        let ExprKind::Call { operator, .. } = machine.analyse(site).ok()? else { return None };
        match machine.analyse(operator).ok()? {
            ExprKind::Immediate(value) => Some(value),
            ExprKind::Variable(Variable { name, local }) => {
                let top = &mut machine.top;
                if let Some(value_op) = top.entry(name).value_op {
                    return Some(value_op.into());
                }
                let value = top.variable(name).filter(|_| local.is_none())?;
                (machine.heap.is_function(value) && top.assume_constant(name)).then_some(value)
            }
            _ => None,
        }
    }

    fn part(&mut self, expr: Expr, is_tail: bool) -> Part {
        self.height += 1;
        let part = match self.machine.analyse(expr) {
            Ok(ExprKind::Immediate(value)) => Some(Part::Constant(Constant(value))),
            Ok(ExprKind::Constant(id)) => Some(Part::boxed(HeapConstant(id))),
            Ok(ExprKind::Lambda(procedure)) => Some(Part::boxed(Lambda(procedure))),
            Ok(ExprKind::Variable(variable)) => Some(self.variable(variable, expr)),
            Ok(_) if self.height > MAX_HEIGHT => {
                Some(Part::boxed(Apart { expr, height: self.height, is_tail }))
            }
            Ok(ExprKind::Sequence(exprs)) => self.sequence(expr, exprs, is_tail),
            Ok(ExprKind::Call { operator, operands }) => match self.known(expr) {
                Some(known) => self.builtin(known, is_tail),
                None => self.call(expr, operator, operands, is_tail),
            },
            Err(_) => None,
        };
        self.height -= 1;
        part.unwrap_or_else(|| Part::boxed(HandBack(expr)))
    }

    fn variable(&self, Variable { name, local }: Variable, expr: Expr) -> Part {
        let Some(local) = local else { return Part::boxed(Global { name, expr }) };
        let place = Self::place(local, expr);
        let height = self.height as u32;
        match place {
            _ if !self.machine.has_thunks_in_frames => place,
            Part::Local(place) => Part::Forced(Forced { place, expr, height }),
            place => Part::boxed(Forced { place, expr, height }),
        }
    }

    /// What a local variable holds, unforced.
    fn place(code::Local { hops, slot, is_parameter }: code::Local, expr: Expr) -> Part {
        match hops {
            _ if !is_parameter => Part::boxed(Defined { place: Outer { hops, slot }, expr }),
            0 => Part::Local(Local(slot)),
            _ => Part::Outer(Outer { hops, slot }),
        }
    }

    fn sequence(&mut self, site: Expr, exprs: Exprs, is_tail: bool) -> Option<Part> {
        let work = Work::Sequence { end: exprs.end };
        let wait = |_, awaiting| Wait { work, site, awaiting, held: Value::NIL };
        self.series(exprs, is_tail, wait).map(Part::boxed)
    }

    fn series(
        &mut self,
        exprs: Exprs,
        is_tail: bool,
        wait: impl Fn(usize, Expr) -> Wait,
    ) -> Option<Sequence> {
        let count = exprs.len().checked_sub(1)?;
        let first = exprs.take(count).enumerate();
        let first = first
            .map(|(index, expr)| Awaited { node: self.part(expr, false), wait: wait(index, expr) })
            .collect();
        Some(Sequence { first, last: self.part(exprs.get(count)?, is_tail) })
    }

    fn known(&mut self, site: Expr) -> Option<Known> {
        let builtin = Self::constant_operator(self.machine, site)?.as_builtin()?;
        let (definition, operands) =
            (self.machine.top.builtin(builtin), self.machine.code.operands(site));
        let equivalent =
            definition.shortcut.clone().filter(|_| definition.accepts(operands.len()))?;
        Some(Known { site, builtin, equivalent, operands })
    }

    fn builtin(&mut self, known: Known, is_tail: bool) -> Option<Part> {
        Some(match &known.equivalent {
            Equivalent::If => {
                let (then, otherwise) =
                    (self.part(known.operand(1), is_tail), self.part(known.operand(2), is_tail));
                self.test(
                    known.operand(0),
                    AsTest::If { wait: known.wait(FIRST.index, 0), then, otherwise },
                )
            }
            Equivalent::While => {
                let body = Awaited {
                    node: self.operand(&known, 1),
                    wait: known.wait(AFTER_BODY.index, 1),
                };
                self.test(
                    known.operand(0),
                    AsTest::While { wait: known.wait(FIRST.index, 0), body },
                )
            }
            Equivalent::Begin => self.sequence(known.site, known.operands, is_tail)?,
            Equivalent::Or => {
                Part::boxed(Or(self
                    .series(known.operands, is_tail, |index, _| known.wait(index as u32, index))?))
            }
            Equivalent::Set | Equivalent::Bind => self.assignment(&known)?,
            Equivalent::Delay => Part::Delay(Delay(known.operand(0))),
            Equivalent::LazyPair => Part::boxed(LazyPair(known.operand(0), known.operand(1))),
            Equivalent::Rewrite(rewrite) => {
                let rewritten =
                    self.machine.rewritten(known.site, known.builtin, &**rewrite).ok()?;
                self.part(rewritten, is_tail)
            }
            _ => match self.comparison(known, Alone) {
                Ok(part) => part,
                Err((known, _)) => match self.computation(known, Alone) {
                    Ok(part) => part,
                    Err((known, _)) => self.call_builtin(&known)?,
                },
            },
        })
    }

    fn assignment(&mut self, known: &Known) -> Option<Part> {
        let (target, source, wait) =
            (known.operand(0), known.operand(1), known.wait(FIRST.index, 1));
        let ExprKind::Variable(variable) = self.machine.analyse(target).ok()? else { return None };
        self.machine.name_after(source, target);
        let is_definition = matches!(known.equivalent, Equivalent::Bind);
        Some(match variable.local {
            Some(code::Local { hops: 0, slot, .. }) if is_definition => {
                Stored(Definition(Local(slot), variable.name), wait).with(self.part(source, false))
            }
            _ if is_definition => return None,
            None => {
                self.machine.top.expect_changes(variable.name);
                self.stored(source, Stored(variable.name, wait))
            }
            Some(local) if !local.is_parameter || self.machine.has_thunks_in_frames => {
                Stored(variable, wait).with(self.part(source, false))
            }
            Some(code::Local { hops: 0, slot, .. }) => {
                self.stored(source, Stored(Local(slot), wait))
            }
            Some(code::Local { hops, slot, .. }) => {
                Stored(Outer { hops, slot }, wait).with(self.part(source, false))
            }
        })
    }

    fn test(&mut self, expr: Expr, consumer: AsTest) -> Part {
        self.fused(expr, consumer, Self::comparison)
    }

    fn stored<T: Target + 'static>(&mut self, expr: Expr, consumer: Stored<T>) -> Part {
        self.fused(expr, consumer, Self::computation)
    }

    /// Compiles `expr` into `consumer`'s own node if `fuse` knows it, and otherwise as a part.
    fn fused<C: Consumer>(
        &mut self,
        expr: Expr,
        consumer: C,
        fuse: fn(&mut Self, Known, C) -> Fused<C>,
    ) -> Part {
        self.height += 1;
        let fused = match self.known(expr) {
            Some(known) => fuse(self, known, consumer).map_err(|(_, consumer)| consumer),
            None => Err(consumer),
        };
        self.height -= 1;
        fused.unwrap_or_else(|consumer| consumer.with(self.part(expr, false)))
    }

    fn comparison<C: Consumer>(&mut self, known: Known, consumer: C) -> Fused<C> {
        macro_rules! compare {
            ($test:expr) => {
                for_each_shape!(self, known, operands => consumer.with(Compare(operands, $test)))
            };
        }
        Ok(match known.equivalent {
            Equivalent::Same => compare!(operations::same),
            Equivalent::Arithmetic(Arithmetic::Equal) => {
                compare!(|m, n| operations::compare(m, n, i64::eq))
            }
            Equivalent::Arithmetic(Arithmetic::Less) => {
                compare!(|m, n| operations::compare(m, n, i64::lt))
            }
            Equivalent::Arithmetic(Arithmetic::Greater) => {
                compare!(|m, n| operations::compare(m, n, i64::gt))
            }
            Equivalent::Arithmetic(Arithmetic::AtMost) => {
                compare!(|m, n| operations::compare(m, n, i64::le))
            }
            Equivalent::Arithmetic(Arithmetic::AtLeast) => {
                compare!(|m, n| operations::compare(m, n, i64::ge))
            }
            Equivalent::IsNil => match (self.primitive(&known), self.operand(&known, 0)) {
                (primitive, Part::Local(operand)) => consumer.with(IsNil { operand, primitive }),
                (primitive, operand) => consumer.with(IsNil { operand, primitive }),
            },
            _ => return Err((known, consumer)),
        })
    }

    fn computation<C: Consumer>(&mut self, known: Known, consumer: C) -> Fused<C> {
        macro_rules! compute {
            ($operation:expr) => {
                for_each_shape!(self, known, operands => consumer.with(Compute(operands, $operation)))
            };
        }
        Ok(match known.equivalent {
            Equivalent::Arithmetic(Arithmetic::Add) => {
                compute!(|_: &mut Machine, m, n| operations::add(m, n))
            }
            Equivalent::Arithmetic(Arithmetic::Subtract) => {
                compute!(|_: &mut Machine, m, n| operations::subtract(m, n))
            }
            Equivalent::Arithmetic(Arithmetic::Multiply) => {
                compute!(|_: &mut Machine, m, n| operations::multiply(m, n))
            }
            Equivalent::Arithmetic(Arithmetic::Divide) => {
                compute!(|_: &mut Machine, m, n| operations::divide(m, n))
            }
            Equivalent::Arithmetic(Arithmetic::Remainder) => {
                compute!(|_: &mut Machine, m, n| operations::remainder(m, n))
            }
            Equivalent::Cons => {
                compute!(|machine: &mut Machine, head, tail| Some(machine.heap.cons(head, tail)))
            }
            Equivalent::Select(half) => match (self.primitive(&known), self.operand(&known, 0)) {
                (primitive, Part::Local(list)) => consumer.with(Select { list, half, primitive }),
                (primitive, list) => consumer.with(Select { list, half, primitive }),
            },
            _ => return Err((known, consumer)),
        })
    }

    fn operand(&mut self, known: &Known, index: usize) -> Part {
        self.part(known.operand(index), false)
    }

    fn primitive(&self, known: &Known) -> Primitive {
        Primitive::new(self.machine, known.builtin, known.site, self.height)
    }

    fn call_builtin(&mut self, known: &Known) -> Option<Part> {
        let (primitive, operands) =
            (self.primitive(known), self.arguments(known.operands, Pass::Eager)?);
        for_each_arity!(operands => Part::boxed(CallBuiltin { primitive, operands }))
    }

    fn call(&mut self, expr: Expr, operator: Expr, operands: Exprs, is_tail: bool) -> Option<Part> {
        let site = Site { expr, height: self.height };
        if let Some((procedure, is_global)) = self.known_function(expr, operator, operands.len()) {
            let known = self.machine.code.procedure(procedure);
            let (body, frame_size) = (known.body, known.variables.len());
            let operands =
                self.arguments(operands, known.pass.unwrap_or(self.machine.settings.pass))?;
            return for_each_arity!(operands => match is_tail {
                true => Part::boxed(CallKnown::<_, true> { procedure, body, frame_size, is_global, operands, site }),
                false => Part::boxed(CallKnown::<_, false> { procedure, body, frame_size, is_global, operands, site }),
            });
        }
        // What is left of the built-ins has no shortcut, and a name with no value has its own error.
        if Self::constant_operator(self.machine, expr).is_some_and(Value::is_builtin) {
            return None;
        }
        let node = match self.machine.analyse(operator).ok()? {
            ExprKind::Variable(Variable { name, local: None }) => {
                Part::boxed(Global { name, expr: operator })
            }
            _ => self.part(operator, false),
        };
        let operator = Awaited {
            node,
            wait: Wait { work: Work::Operator, site: expr, awaiting: operator, held: Value::NIL },
        };
        let pass = if self.machine.has_thunks_in_frames { Pass::Need } else { Pass::Eager };
        let operands = self.arguments(operands, pass)?;
        for_each_arity!(operands => match is_tail {
            true => Part::boxed(CallComputed::<_, true> { operator, pass, operands, site }),
            false => Part::boxed(CallComputed::<_, false> { operator, pass, operands, site }),
        })
    }

    /// The function that a call will enter, and whether it was written at the top level.
    fn known_function(
        &mut self,
        site: Expr,
        operator: Expr,
        arity: usize,
    ) -> Option<(ProcedureId, bool)> {
        let known = match self.machine.analyse(operator).ok()? {
            ExprKind::Lambda(procedure) => (procedure, false),
            _ => {
                let function = Self::constant_operator(self.machine, site)?;
                let (procedure, env) = self.machine.heap.closure(function)?;
                (env == Env::GLOBAL).then_some((procedure, true))?
            }
        };
        (self.machine.code.procedure(known.0).arity == arity).then_some(known)
    }

    fn arguments(&mut self, operands: Exprs, pass: Pass) -> Option<Vec<Part>> {
        let argument = |operand| match (pass, self.machine.analyse(operand).ok()?) {
            (Pass::Eager, _) | (Pass::Need, ExprKind::Immediate(_) | ExprKind::Constant(_)) => {
                Some(self.part(operand, false))
            }
            (Pass::Need, ExprKind::Variable(Variable { local: Some(local), .. })) => {
                Some(if local.is_parameter {
                    Self::place(local, operand)
                } else {
                    Part::boxed(ByNeed(operand))
                })
            }
            (Pass::Need, _) => Some(Part::Delay(Delay(operand))),
            _ => None,
        };
        operands.map(argument).collect()
    }
}

/// The node, or what was to go into it.
type Fused<C> = Result<Part, (Known, C)>;
