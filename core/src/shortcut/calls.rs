//! Nodes for calls. Each is made for one number of operands, so the arguments stay in registers.

use std::rc::Rc;

use super::Shortcuts;
use super::control::Awaited;
use super::node::{Node, Part, wait_for_operand};
use crate::id::ProcedureId;
use crate::machine::{Machine, Mode};
use crate::{BuiltinId, Call, Env, Expr, Function, Pass, Step, Value};

/// Evaluates `N` operands into an array, or leaves the node when one hands back.
macro_rules! arguments {
    ($machine:ident, $env:ident, $site:expr, $function:expr, |$index:ident| $operand:expr) => {{
        let mut args = [Value::NIL; N];
        for $index in 0..N {
            let value = $operand;
            let Some(value) = value else {
                let (function, done) = ($function, args);
                return wait_for_operand($machine, $site, function, &done[..$index], $env);
            };
            args[$index] = value;
        }
        args
    }};
}

/// A built-in that is called with values, at one place.
pub(super) struct Primitive {
    pub(super) builtin: BuiltinId,
    pub(super) function: Rc<dyn Function>,
    pub(super) site: Expr,
    pub(super) height: u32,
}

impl Primitive {
    pub(super) fn new(machine: &Machine, builtin: BuiltinId, site: Expr, height: usize) -> Self {
        Self {
            builtin,
            function: machine.top.builtin(builtin).function.clone(),
            site,
            height: height as u32,
        }
    }

    #[inline(always)]
    pub(super) fn call(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        args: &[Value],
    ) -> Option<Value> {
        let Self { builtin, site, .. } = *self;
        let step = self
            .function
            .apply_with_args(&mut Call { machine, builtin, site, env: Env::GLOBAL }, args);
        match step {
            Ok(Step::Value(value)) if machine.top.epoch == nodes.epoch => Some(value),
            step => {
                (machine.exp, machine.env) = (site, Env::GLOBAL);
                machine.allowance.unfollowed = Some((step, builtin));
                None
            }
        }
    }
}

pub(super) struct CallBuiltin<const N: usize> {
    pub(super) primitive: Primitive,
    pub(super) operands: [Part; N],
}

impl<const N: usize> Node for CallBuiltin<N> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let Primitive { builtin, site, .. } = self.primitive;
        let args = arguments!(machine, env, site, builtin.into(), |index| self.operands[index]
            .run(machine, nodes, env));
        self.primitive.call(machine, nodes, &args)
    }
}

/// Where a call stands.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) expr: Expr,
    pub(super) height: usize,
}

impl Site {
    #[inline(always)]
    fn enter<const TAIL: bool>(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        body: Expr,
        frame: Env,
    ) -> Option<Value> {
        if TAIL {
            machine.exp = body;
            return Some(frame.0);
        }
        nodes.run(machine, body, frame, self.height)
    }
}

/// A call of a function that is known in advance: a global one, or a `lambda` written in place.
pub(super) struct CallKnown<const N: usize, const TAIL: bool> {
    pub(super) procedure: ProcedureId,
    pub(super) body: Expr,
    pub(super) frame_size: usize,
    pub(super) is_global: bool,
    pub(super) operands: [Part; N],
    pub(super) site: Site,
}

impl<const N: usize, const TAIL: bool> Node for CallKnown<N, TAIL> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let parent = || if self.is_global { Env::GLOBAL } else { env };
        let args = arguments!(
            machine,
            env,
            self.site.expr,
            machine.heap.new_closure(self.procedure, parent()),
            |index| { self.operands[index].run(machine, nodes, env) }
        );
        let frame = machine.heap.new_frame(self.procedure, parent(), &args, self.frame_size);
        self.site.enter::<TAIL>(machine, nodes, self.body, frame)
    }
}

/// A call of whatever the operator turns out to be. The operands are compiled for one way of passing.
pub(super) struct CallComputed<const N: usize, const TAIL: bool> {
    pub(super) operator: Awaited,
    pub(super) pass: Pass,
    pub(super) operands: [Part; N],
    pub(super) site: Site,
}

impl<const N: usize, const TAIL: bool> Node for CallComputed<N, TAIL> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let function = self.operator.run(machine, nodes, env)?;
        let Some((id, parent)) = machine.heap.closure(function) else {
            return self.call_other(machine, nodes, function, env);
        };
        let procedure = machine.code.procedure(id);
        if procedure.arity != N || procedure.pass.unwrap_or(machine.settings.pass) != self.pass {
            return self.call_other(machine, nodes, function, env);
        }
        let (body, frame_size) = (procedure.body, procedure.variables.len());
        let args = arguments!(machine, env, self.site.expr, function, |index| self.operands[index]
            .run(machine, nodes, env));
        let frame = machine.heap.new_frame(id, parent, &args, frame_size);
        self.site.enter::<TAIL>(machine, nodes, body, frame)
    }
}

impl<const N: usize, const TAIL: bool> CallComputed<N, TAIL> {
    /// Calls a built-in that was passed as a value, and leaves anything else to the machine.
    #[inline(never)]
    fn call_other(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        function: Value,
        env: Env,
    ) -> Option<Value> {
        let Site { expr: site, height } = self.site;
        let fits = |&id: &BuiltinId| {
            machine.top.builtin(id).is_strict() && machine.top.builtin(id).accepts(N)
        };
        let Some(builtin) = function.as_builtin().filter(fits) else {
            (machine.mode, machine.exp, machine.env, machine.val) =
                (Mode::Operate, site, env, function);
            return None;
        };
        let args = arguments!(machine, env, site, function, |index| match self.pass {
            Pass::Eager => self.operands[index].run(machine, nodes, env),
            _ => nodes.run(
                machine,
                machine.code.operands(site).get(index).unwrap_or(site),
                env,
                height + 1
            ),
        });
        Primitive::new(machine, builtin, site, height).call(machine, nodes, &args)
    }
}
