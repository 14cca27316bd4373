//! Shortcuts: the same results in fewer steps. The machine is complete without this module.
//!
//! An expression that runs a second time is compiled to a tree of [`Node`]s, which evaluate their
//! parts by calling them, with nothing pushed on the machine's stack. When a node meets anything out
//! of the ordinary (an error, a collection, a form that it does not know, too much nesting) it
//! *hands back*: it sets the registers and gives `None`, and each node around it pushes the frame
//! that the machine would have pushed. The machine then goes on as if it had taken every step.
//!
//! So Rust's stack never holds more than [`ROOM`] nodes, and none while garbage is collected.
//!
//! A node may take for granted that `+` is still the built-in, or `fib` still the same function.
//! Rebinding such a name starts a new epoch of the environment, which discards every node.

mod calls;
mod compile;
mod control;
mod node;
mod operations;
mod variables;

use std::mem;
use std::rc::Rc;

use self::compile::{Compiler, MAX_HEIGHT};
use self::node::Node;
use crate::heap::Half;
use crate::library::Arithmetic;
use crate::library::control::AFTER_BODY;
use crate::machine::{Machine, Mode, Pending, Work};
use crate::value::Tag;
use crate::{BuiltinId, Datum, Env, Expr, Form, Pass, Result, Scope, Step, Value};

/// A promise about a [`Builtin`](crate::Builtin), which lets the machine run it faster.
#[derive(Clone)]
pub struct Shortcut(pub(crate) Equivalent);

impl Shortcut {
    /// The function does not override `apply`.
    pub fn strict() -> Self {
        Self(Equivalent::Strict)
    }

    /// The function does not override `apply`, and agrees with `operation` whenever the operands
    /// and the result are integers of at most 63 bits.
    pub fn arithmetic(operation: Arithmetic) -> Self {
        Self(Equivalent::Arithmetic(operation))
    }

    /// The function does not override `apply`, and says whether its operand is the empty list.
    pub fn is_nil() -> Self {
        Self(Equivalent::IsNil)
    }

    /// The function makes a pair of two new thunks, one for each operand.
    pub fn lazy_pair() -> Self {
        Self(Equivalent::LazyPair)
    }

    /// A call does just what its rewriting does. Where `rewrite` fails, the function is used.
    /// If the function uses [`Call::rewritten`](crate::Call::rewritten), this must be that rewriting.
    pub fn same_as(rewrite: impl Fn(&Form<'_>) -> Result<Datum> + 'static) -> Self {
        Self(Equivalent::Rewrite(Rc::new(rewrite)))
    }
}

type Rewrite = Rc<dyn Fn(&Form<'_>) -> Result<Datum>>;

/// The kinds of node that a built-in can be replaced by.
#[derive(Clone)]
pub(crate) enum Equivalent {
    Strict,
    Arithmetic(Arithmetic),
    Same,
    Cons,
    Select(Half),
    IsNil,
    If,
    While,
    Set,
    Begin,
    Or,
    Bind,
    Delay,
    LazyPair,
    Rewrite(Rewrite),
}

impl Equivalent {
    pub(crate) fn is_strict(&self) -> bool {
        matches!(
            self,
            Self::Strict
                | Self::Arithmetic(_)
                | Self::Same
                | Self::Cons
                | Self::Select(_)
                | Self::IsNil
        )
    }
}

/// How deep nodes may nest on Rust's stack before they hand back.
const ROOM: usize = 512;

/// How many times loops may go round before they hand back, so that Ctrl-C is heard.
const FUEL: u32 = 1 << 16;

/// What nodes may still use, and what they leave for the machine when they hand back.
#[derive(Default)]
pub(crate) struct Allowance {
    room: usize,
    fuel: u32,
    /// The answer of a built-in, to be followed once the frames are in place.
    unfollowed: Option<(Result<Step>, BuiltinId)>,
}

/// The compiled expressions of one epoch.
#[derive(Default)]
pub(crate) struct Shortcuts {
    by_expr: Vec<Option<Box<dyn Node>>>,
    compiled: Vec<Expr>,
    epoch: u64,
}

impl Shortcuts {
    /// Steps may be skipped only if nobody counts or watches them.
    pub(crate) fn are_allowed(machine: &Machine) -> bool {
        let settings = machine.settings;
        settings.shortcuts
            && settings.max_steps.is_none()
            && !settings.collect_at_every_step
            && machine.observer.is_none()
            && settings.scope == Scope::Static
            && matches!(settings.pass, Pass::Eager | Pass::Need)
    }

    /// Moves the machine on as far as nodes can take it, which may be nowhere.
    #[inline]
    pub(crate) fn advance(&mut self, machine: &mut Machine) -> Result<()> {
        // Close to the depth limit every frame counts.
        let max_depth = machine.settings.max_depth.saturating_sub(ROOM + 2 * MAX_HEIGHT);
        machine.allowance.fuel = FUEL;
        while machine.stack.depth() < max_depth && !machine.heap.is_collection_due() {
            let has_advanced = match machine.mode {
                Mode::Eval => self.prepare(machine, machine.exp) && self.eval(machine)?,
                Mode::Return => self.resume(machine),
                _ => false,
            };
            if !has_advanced {
                break;
            }
        }
        Ok(())
    }

    /// Whether there is a node for `expr`, after compiling one if it is due.
    #[inline]
    fn prepare(&mut self, machine: &mut Machine, expr: Expr) -> bool {
        if self.epoch == machine.top.epoch && self.node(expr).is_some() {
            return true;
        }
        mem::replace(&mut machine.code.node_mut(expr).has_run, true) && self.compile(machine, expr)
    }

    #[cold]
    fn compile(&mut self, machine: &mut Machine, expr: Expr) -> bool {
        if self.epoch != machine.top.epoch {
            self.epoch = machine.top.epoch;
            self.compiled.drain(..).for_each(|expr| self.by_expr[expr.index()] = None);
        }
        machine.code.keep_current_form();
        let node = Compiler::compile(machine, expr);
        if self.by_expr.len() <= expr.index() {
            self.by_expr.resize_with(expr.index() + 1, || None);
        }
        self.by_expr[expr.index()] = Some(node);
        self.compiled.push(expr);
        // Compiling a `set` can itself end the epoch.
        self.epoch == machine.top.epoch
    }

    #[inline(always)]
    fn node(&self, expr: Expr) -> Option<&dyn Node> {
        self.by_expr.get(expr.index())?.as_deref()
    }

    /// Evaluates `exp` with nodes. Gives false if they handed back.
    fn eval(&self, machine: &mut Machine) -> Result<bool> {
        let height = machine.stack.height();
        machine.allowance.room = ROOM;
        if let Some(value) = self.run(machine, machine.exp, machine.env, 0) {
            machine.go_return(value);
            return Ok(true);
        }
        // Nodes push their frames from the inside out.
        machine.stack.reverse_above(height);
        if let Some((step, builtin)) = machine.allowance.unfollowed.take() {
            machine.follow(step?, builtin)?;
        }
        if machine.allowance.fuel == 0 {
            machine.flush()?;
        }
        Ok(false)
    }

    /// Evaluates `expr` and then any tail calls that it ends in. `height` is how many nodes have
    /// nested on Rust's stack since the last call of this.
    #[inline(always)]
    fn run(
        &self,
        machine: &mut Machine,
        mut expr: Expr,
        mut env: Env,
        height: usize,
    ) -> Option<Value> {
        if let Some(room) = machine.allowance.room.checked_sub(height) {
            machine.allowance.room = room;
            while let Some(node) = self.node(expr).filter(|_| !machine.heap.is_collection_due()) {
                let value = node.run(machine, self, env)?;
                if !value.is(Tag::Frame) {
                    machine.allowance.room = room + height;
                    return Some(value);
                }
                (expr, env) = (machine.exp, Env(value));
            }
        }
        node::hand_back(machine, expr, env)
    }

    /// Takes up the commonest frames that nodes leave behind. Gives false for any other.
    #[inline]
    fn resume(&self, machine: &mut Machine) -> bool {
        let Some(&Pending { work, site, env, held, .. }) = machine.stack.peek() else {
            return false;
        };
        let equivalent =
            held.as_builtin().and_then(|builtin| machine.top.builtin(builtin).shortcut.as_ref());
        match (work, equivalent) {
            (Work::Thunk, _) => machine.val = machine.memoise(held, machine.val),
            (Work::Operand { done: 1 }, Some(Equivalent::Cons)) => {
                let head = machine.stack.pop_value();
                machine.val = machine.heap.cons(head, machine.val);
            }
            (Work::Operand { done: 1 }, Some(Equivalent::Arithmetic(Arithmetic::Add))) => {
                let Some(sum) = operations::add(machine.stack.top_values(1)[0], machine.val) else {
                    return false;
                };
                machine.stack.pop_value();
                machine.val = sum;
            }
            // Left to the machine, a loop would stay there, and use nodes only for its two parts.
            (Work::Builtin { stage }, Some(Equivalent::While)) if stage == AFTER_BODY.index => {
                if Compiler::constant_operator(machine, site) != Some(held) {
                    return false;
                }
                machine.stack.pop_value();
                machine.go_eval(site, env);
            }
            _ => return false,
        }
        machine.stack.pop(&machine.heap);
        true
    }
}
