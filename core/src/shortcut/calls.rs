//! Nodes for calls. Each is made for one number of operands, so the arguments stay in registers.

use std::rc::Rc;

use super::compile::MAX_OPERANDS;
use super::control::Awaited;
use super::counting::{APPLY, after_operator, count_call};
use super::node::{Node, wait_for_operand};
use super::part::{Argument, Operator};
use super::{Meaning, Shortcuts};
use crate::expr::Procedure;
use crate::heap::FrameShape;
use crate::library::Arithmetic;
use crate::machine::{Machine, Mode};
use crate::{
    Builtin, BuiltinId, Call, Env, Expr, Exprs, Function, Pass, Step, Symbol, TailCall, Value,
};

/// Evaluates `N` operands into an array, or leaves the node when one hands back. It is written out
/// rather than a loop, so that each operand is called from a place of its own.
macro_rules! arguments {
    ($machine:ident, $env:ident, $site:expr, $function:expr, |$index:ident| $operand:expr) => {
        arguments!($machine, $env, $site, $function, |$index| $operand; 0 1 2 3 4 5 6 7)
    };
    ($machine:ident, $env:ident, $site:expr, $function:expr, |$index:ident| $operand:expr; $($position:literal)*) => {{
        let mut args = [Value::NIL; N];
        $(if N > $position {
            let $index: usize = $position;
            let value = $operand;
            let Some(value) = value else {
                let function = $function;
                return wait_for_argument($machine, $site, function, args, $index, $env);
            };
            args[$index] = value;
        })*
        args
    }};
}

#[cold]
#[inline(never)]
fn wait_for_argument<const N: usize>(
    machine: &mut Machine,
    site: Expr,
    function: Value,
    args: [Value; N],
    done: usize,
    env: Env,
) -> Option<Value> {
    wait_for_operand(
        machine,
        site,
        machine.program.code.operands(site),
        function,
        &args[..done],
        env,
    )
}

/// The procedure and parent frame of `function`, if it is a closure that takes operands this way.
#[inline(always)]
fn closure_taking(
    machine: &Machine,
    function: Value,
    arity: usize,
    pass: Pass,
) -> Option<(&Procedure, Env)> {
    let (id, parent) = machine.heap.closure(function)?;
    let procedure = machine.program.code.procedure(id);
    (procedure.arity == arity
        && !procedure.has_rest
        && machine.policy.common_pass(procedure) == Some(pass))
    .then_some((procedure, parent))
}

#[inline(always)]
fn enter(
    machine: &mut Machine,
    nodes: &Shortcuts,
    body: Expr,
    frame: Env,
    height: u32,
    is_tail: bool,
) -> Option<Value> {
    if nodes.is_counting() {
        count_call(machine, frame);
    }
    if is_tail {
        machine.exp = body;
        return Some(frame.0);
    }
    nodes.run(machine, body, frame, height as usize)
}

/// Leaves it to the machine to apply `function`.
fn hand_back_application(
    machine: &mut Machine,
    nodes: &Shortcuts,
    site: Expr,
    function: Value,
    args: &[Value],
) -> Option<Value> {
    args.iter().rev().for_each(|&argument| machine.stack.push_value(argument));
    nodes.uncount(machine, APPLY);
    (machine.mode, machine.exp, machine.val) = (Mode::Apply(args.len()), site, function);
    machine.env = Env::GLOBAL;
    None
}

/// A built-in that is called with values, at one place.
pub(super) struct Primitive {
    pub(super) builtin: BuiltinId,
    function: Rc<dyn Function>,
    pub(super) site: Expr,
    pub(super) operands: Exprs,
    pub(super) height: u32,
    needs_stack: bool,
    pub(super) second_try: SecondTry,
}

/// What may still be done without calling a built-in of two operands, if those are no small integers.
#[derive(Clone, Copy)]
pub(super) enum SecondTry {
    Nothing,
    OnFloats(Arithmetic),
    Identity,
}

impl Primitive {
    pub(super) fn new(machine: &Machine, builtin: BuiltinId, site: Expr, height: u32) -> Self {
        let Builtin { function, meaning, .. } = machine.program.top.builtin(builtin);
        let needs_stack = matches!(meaning, Meaning::StrictOnStack);
        let operands = machine.program.code.operands(site);
        let second_try = match *meaning {
            Meaning::Real(operation) => SecondTry::OnFloats(operation),
            Meaning::Identical => SecondTry::Identity,
            _ => SecondTry::Nothing,
        };
        Self {
            builtin,
            function: function.clone(),
            site,
            operands,
            height,
            needs_stack,
            second_try,
        }
    }

    #[inline]
    pub(super) fn call(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        args: &[Value],
        is_tail: bool,
    ) -> Option<Value> {
        let Self { builtin, site, height, .. } = *self;
        if self.needs_stack {
            return hand_back_application(machine, nodes, site, builtin.into(), args);
        }
        let step = self
            .function
            .apply_with_args(&mut Call { machine, builtin, site, env: Env::GLOBAL }, args);
        match step {
            // A built-in can allocate much, so the collector must get its turn after each.
            _ if machine.program.top.epoch != nodes.epoch || machine.heap.is_collection_due() => {}
            Ok(Step::Value(value)) => return Some(value),
            Ok(Step::Force(value)) if let Some(value) = machine.heap.forced_directly(value) => {
                return Some(value);
            }
            Ok(Step::Call(TailCall { function, .. }))
                if !nodes.is_counting() && machine.are_tail_args_plain(function) =>
            {
                if let Some((&Procedure { shape, body, .. }, parent)) =
                    closure_taking(machine, function, machine.tail_args.len(), Pass::Eager)
                {
                    let frame = machine.heap.new_frame(shape, parent, &machine.tail_args);
                    return enter(machine, nodes, body, frame, height, is_tail);
                }
            }
            _ => {}
        }
        (machine.exp, machine.env) = (site, Env::GLOBAL);
        args.clone_into(&mut machine.args);
        nodes.answer.set(Some((step, builtin)));
        None
    }
}

pub(super) struct CallBuiltin<const N: usize> {
    pub(super) primitive: Primitive,
    pub(super) operands: [Argument; N],
    pub(super) is_tail: bool,
}

impl<const N: usize> Node for CallBuiltin<N> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let Primitive { builtin, site, .. } = self.primitive;
        let args = arguments!(machine, env, site, builtin.into(), |index| self.operands[index]
            .run(machine, nodes, env));
        self.primitive.call(machine, nodes, &args, self.is_tail)
    }
}

/// `vector-set!`, or the like.
pub(super) struct SetItem {
    pub(super) primitive: Primitive,
    pub(super) operands: [Argument; 3],
}

impl Node for SetItem {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        const N: usize = 3;
        let Primitive { builtin, site, .. } = self.primitive;
        let args = arguments!(machine, env, site, builtin.into(),
            |index| self.operands[index].run(machine, nodes, env); 0 1 2);
        match machine.heap.set_item(args[0], args[1], args[2]) {
            Some(()) => Some(machine.program.top.rules.unspecified),
            None => self.primitive.call(machine, nodes, &args, false),
        }
    }
}

/// A function that is known in advance: a global one, or a `lambda` that is written in place.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub(super) shape: FrameShape,
    pub(super) body: Expr,
    pub(super) global: Option<Symbol>,
}

impl Known {
    #[inline(always)]
    fn parent(&self, env: Env) -> Env {
        if self.global.is_some() { Env::GLOBAL } else { env }
    }

    #[cold]
    #[inline(never)]
    fn closure(&self, machine: &mut Machine, env: Env) -> Value {
        // The tools know a function by its identity, so it is made anew only if its name has been rebound.
        let (procedure, parent) = (self.shape.procedure(), self.parent(env));
        let named = self.global.into_iter().flat_map(|name| {
            [machine.program.top.variable(name), machine.program.top.function(name)]
        });
        let same =
            named.flatten().find(|&value| machine.heap.closure(value) == Some((procedure, parent)));
        same.unwrap_or_else(|| machine.heap.new_closure(procedure, parent))
    }
}

pub(super) struct CallKnown<const N: usize, const TAIL: bool> {
    pub(super) function: Known,
    pub(super) operands: [Argument; N],
    pub(super) site: Expr,
    pub(super) height: u32,
}

impl<const N: usize, const TAIL: bool> Node for CallKnown<N, TAIL> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let args =
            arguments!(machine, env, self.site, self.function.closure(machine, env), |index| self
                .operands[index]
                .run(machine, nodes, env));
        let frame = machine.heap.new_frame(self.function.shape, self.function.parent(env), &args);
        enter(machine, nodes, self.function.body, frame, self.height, TAIL)
    }
}

/// A call of a known function whose last parameter gets a list of the operands that are left over.
pub(super) struct CallWithRest {
    pub(super) function: Known,
    pub(super) operands: Vec<Argument>,
    /// How many parameters come before that one. It is less than [`MAX_OPERANDS`].
    pub(super) fixed: usize,
    pub(super) site: Expr,
    pub(super) height: u32,
    pub(super) is_tail: bool,
}

impl Node for CallWithRest {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let mut args = [Value::NIL; MAX_OPERANDS];
        for (done, operand) in self.operands.iter().enumerate() {
            let Some(value) = operand.run(machine, nodes, env) else {
                let function = self.function.closure(machine, env);
                return wait_for_argument(machine, self.site, function, args, done, env);
            };
            args[done] = value;
        }
        args[self.fixed] = machine.heap.list(&args[self.fixed..self.operands.len()]);
        let frame = machine.heap.new_frame(
            self.function.shape,
            self.function.parent(env),
            &args[..=self.fixed],
        );
        enter(machine, nodes, self.function.body, frame, self.height, self.is_tail)
    }
}

/// A call of whatever the operator turns out to be. The operands are compiled for one way of passing.
pub(super) struct CallComputed<const N: usize, const TAIL: bool> {
    pub(super) operator: Awaited<Operator>,
    pub(super) pass: Pass,
    pub(super) operands: [Argument; N],
    pub(super) site: Expr,
    pub(super) height: u32,
}

impl<const N: usize, const TAIL: bool> Node for CallComputed<N, TAIL> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let function = self.operator.run(machine, nodes, env)?;
        let Some((&Procedure { shape, body, .. }, parent)) =
            closure_taking(machine, function, N, self.pass)
        else {
            return self.call_other(machine, nodes, function, env);
        };
        let args = arguments!(machine, env, self.site, function, |index| self.operands[index]
            .run(machine, nodes, env));
        let frame = machine.heap.new_frame(shape, parent, &args);
        enter(machine, nodes, body, frame, self.height, TAIL)
    }
}

impl<const N: usize, const TAIL: bool> CallComputed<N, TAIL> {
    /// Calls a built-in that was passed as a value, or a continuation, and leaves anything else to the machine.
    #[inline(never)]
    fn call_other(
        &self,
        machine: &mut Machine,
        nodes: &Shortcuts,
        function: Value,
        env: Env,
    ) -> Option<Value> {
        let Self { site, height, .. } = *self;
        let fits = |&id: &BuiltinId| {
            machine.program.top.builtin(id).meaning.is_strict()
                && machine.program.top.builtin(id).accepts(N)
        };
        let builtin = function.as_builtin().filter(fits);
        if builtin.is_none() && (N != 1 || machine.heap.form_of_continuation(function).is_none()) {
            nodes.uncount(machine, after_operator(N));
            (machine.mode, machine.exp, machine.env, machine.val) =
                (Mode::Operate, site, env, function);
            return None;
        }
        let args = arguments!(machine, env, site, function, |index| match self.pass {
            Pass::Eager => self.operands[index].run(machine, nodes, env),
            // These operands were compiled to make thunks, so each has a tree of its own.
            _ => nodes.run(
                machine,
                machine.program.code.operands(site).get(index).unwrap_or(site),
                env,
                height as usize + 1
            ),
        });
        match builtin {
            Some(builtin) => {
                Primitive::new(machine, builtin, site, height).call(machine, nodes, &args, TAIL)
            }
            None => hand_back_application(machine, nodes, site, function, &args),
        }
    }
}
