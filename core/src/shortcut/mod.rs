//! Shortcuts: the same results in fewer steps. The machine is complete without this module.
//!
//! An expression that runs a second time is compiled to a tree of [`Node`]s, which evaluate their
//! parts by calling them, with nothing pushed on the machine's stack. When a node meets anything out
//! of the ordinary (an error, a collection, a form that it does not know, too much nesting) it
//! *hands back*: it sets the registers and gives `None`, and each node around it pushes the frame
//! that the machine would have pushed. The machine then goes on as if it had taken every step.
//!
//! So Rust's stack never holds much more than [`ROOM`] nodes, and none while garbage is collected.
//!
//! A node may take for granted that `+` is still the built-in, or `fib` still the same function.
//! Rebinding such a name starts a new epoch of the environment, which discards every node.

/// Builds a node from a vector of 0 to 8 parts, as an array. Gives the vector back if it is longer.
macro_rules! for_each_length {
    ($parts:ident => $node:expr) => {
        for_each_length!($parts => $node; 0 1 2 3 4 5 6 7 8)
    };
    ($parts:ident => $node:expr; $($length:literal)*) => {
        match $parts.len() {
            $($length => <[_; $length]>::try_from($parts).map(|$parts| $node),)*
            _ => Err($parts),
        }
    };
}

mod calls;
mod chain;
mod compile;
mod control;
mod fuse;
mod node;
mod operations;
mod part;
mod promise;
mod variables;

use std::mem;

use self::compile::{MAX_HEIGHT, compile, compile_rest, constant_operator};
use self::node::Node;
pub use self::promise::Shortcut;
pub(crate) use self::promise::{Equivalent, Rewrite};
use crate::library::control::AFTER_BODY;
use crate::machine::{Machine, Mode, Pending, Work};
use crate::value::Tag;
use crate::{BuiltinId, Env, Expr, Pass, Result, Step, Value};

/// How deep nodes may nest on Rust's stack before they hand back. Without optimisation each
/// level takes far more room.
const ROOM: usize = if cfg!(debug_assertions) { 128 } else { 1024 };

/// The most frames that handing back can push: one for each level of nesting.
const MAX_FRAMES_HELD: usize = ROOM + 2 * MAX_HEIGHT;

/// How many times loops may go round before they hand back, so that Ctrl-C is heard.
const FUEL: u32 = 1 << 16;

/// What passes between the machine and the nodes, besides its registers.
#[derive(Default)]
pub(crate) struct Handover {
    room: usize,
    fuel: u32,
    /// The values that go with a frame which is being taken up.
    resumed: Vec<Value>,
    /// What the built-in at `exp` has answered, to be followed once the frames around are in place.
    answer: Option<(Result<Step>, BuiltinId)>,
    has_pushed_thunk: bool,
}

#[derive(Default)]
struct Compiled {
    tree: Option<Box<dyn Node>>,
    /// What is left of the form around, once this expression has its value.
    rest: Option<Box<Rest>>,
}

struct Rest {
    work: Work,
    site: Expr,
    /// The built-in that the form was a call of, or `None` for a user's function.
    builtin: Option<BuiltinId>,
    tree: Option<Box<dyn Node>>,
}

/// The compiled expressions of one epoch.
#[derive(Default)]
pub(crate) struct Shortcuts {
    by_expr: Vec<Compiled>,
    in_use: Vec<Expr>,
    epoch: u64,
}

impl Shortcuts {
    /// Steps may be skipped only if nobody counts or watches them.
    pub(crate) fn are_allowed(machine: &Machine) -> bool {
        let settings = machine.settings;
        settings.shortcuts
            && !settings.is_wholly_lazy
            && settings.max_steps.is_none()
            && !settings.collect_at_every_step
            && machine.observer.is_none()
            && !machine.has_used_dynamic_scope
            && matches!(settings.pass, Pass::Eager | Pass::Need)
    }

    /// Moves the machine on as far as nodes can take it, which may be nowhere.
    pub(crate) fn advance(&mut self, machine: &mut Machine) -> Result<()> {
        // Close to the depth limit every frame counts.
        let max_depth = machine.settings.max_depth.saturating_sub(MAX_FRAMES_HELD);
        machine.handover.fuel = FUEL;
        while machine.stack.depth() < max_depth && !machine.is_collection_due() {
            if self.epoch != machine.top.epoch {
                self.epoch = machine.top.epoch;
                self.in_use
                    .drain(..)
                    .for_each(|expr| self.by_expr[expr.index()] = Compiled::default());
            }
            let has_advanced = match machine.mode {
                Mode::Eval => self.eval(machine)?,
                Mode::Return => self.resume(machine)?,
                _ => false,
            };
            if !has_advanced {
                break;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn tree(&self, expr: Expr) -> Option<&dyn Node> {
        self.by_expr.get(expr.index())?.tree.as_deref()
    }

    #[cold]
    fn entry(&mut self, expr: Expr) -> &mut Compiled {
        self.in_use.push(expr);
        if self.by_expr.len() <= expr.index() {
            self.by_expr.resize_with(expr.index() + 1, Compiled::default);
        }
        &mut self.by_expr[expr.index()]
    }

    /// Evaluates `exp`, or compiles it. Like the next two, gives false if the machine must take a step.
    fn eval(&mut self, machine: &mut Machine) -> Result<bool> {
        let expr = machine.exp;
        if let Some(tree) = self.tree(expr) {
            return self.start(machine, tree, machine.env);
        }
        let has_run = mem::replace(&mut machine.code.node_mut(expr).has_run, true);
        if has_run {
            let tree = compile(machine, expr);
            self.entry(expr).tree = Some(tree);
        }
        Ok(has_run)
    }

    /// Takes up the frame on top of the stack.
    #[inline]
    fn resume(&mut self, machine: &mut Machine) -> Result<bool> {
        let Some(&frame) = machine.stack.peek() else { return Ok(false) };
        let Pending { work, site, awaiting, env, held } = frame;
        if work == Work::Thunk {
            machine.stack.pop(&machine.heap);
            machine.finish_thunk(frame);
            return Ok(true);
        }
        let Some(rest) =
            self.by_expr.get(awaiting.index()).and_then(|compiled| compiled.rest.as_deref())
        else {
            let is_due = mem::replace(&mut machine.code.node_mut(awaiting).has_been_awaited, true);
            if is_due {
                let rest = Rest {
                    work,
                    site,
                    builtin: held.as_builtin(),
                    tree: compile_rest(machine, frame),
                };
                self.entry(awaiting).rest = Some(Box::new(rest));
            }
            return Ok(is_due);
        };
        let fits = (rest.work, rest.site, rest.builtin) == (work, site, held.as_builtin())
            && (held.is_builtin()
                || machine.pass_of(held) == Pass::Eager
                    && machine
                        .heap
                        .closure(held)
                        .is_some_and(|(id, _)| !machine.code.procedure(id).has_rest));
        let Some(tree) = rest.tree.as_deref().filter(|_| fits) else {
            return Ok(restart_loop(machine, frame));
        };
        machine.stack.pop(&machine.heap);
        let resumed = &mut machine.handover.resumed;
        machine.stack.pop_values(work.value_count(), resumed);
        if matches!(work, Work::Builtin { .. }) {
            resumed.clear();
        }
        resumed.extend([machine.val, held]);
        self.start(machine, tree, env)
    }

    #[inline]
    fn start(&self, machine: &mut Machine, tree: &dyn Node, env: Env) -> Result<bool> {
        let height = machine.stack.height();
        machine.handover.room = ROOM;
        if let Some(value) =
            tree.run(machine, self, env).and_then(|value| self.finish(machine, value))
        {
            machine.go_return(value);
            return Ok(true);
        }
        // Nodes push their frames from the inside out.
        machine.stack.reverse_above(height);
        if mem::take(&mut machine.handover.has_pushed_thunk) {
            machine.share_updates_above(height);
        }
        if let Some((step, builtin)) = machine.handover.answer.take() {
            let height = machine.stack.height();
            step.and_then(|step| machine.follow(step, builtin))
                .map_err(|error| machine.undo_application(error, builtin.into(), height))?;
        }
        if machine.handover.fuel == 0 {
            machine.flush()?;
        }
        Ok(machine.mode == Mode::Eval
            && (machine.handover.room == 0 || self.tree(machine.exp).is_none()))
    }

    /// Evaluates `expr`. `height` is how many nodes have nested since the last call of this.
    #[inline(always)]
    fn run(&self, machine: &mut Machine, expr: Expr, env: Env, height: usize) -> Option<Value> {
        let room = machine.handover.room;
        machine.handover.room = room.saturating_sub(height);
        if room <= height {
            return node::hand_back(machine, expr, env);
        }
        let value = self.enter(machine, expr, env)?;
        let value = self.finish(machine, value)?;
        machine.handover.room = room;
        Some(value)
    }

    /// Makes any tail calls that `value` stands for.
    #[inline(always)]
    fn finish(&self, machine: &mut Machine, mut value: Value) -> Option<Value> {
        while value.is(Tag::Frame) {
            value = self.enter(machine, machine.exp, Env(value))?;
        }
        Some(value)
    }

    #[inline(always)]
    fn enter(&self, machine: &mut Machine, expr: Expr, env: Env) -> Option<Value> {
        match self.tree(expr) {
            Some(tree) if !machine.heap.is_collection_due() => tree.run(machine, self, env),
            _ => node::hand_back(machine, expr, env),
        }
    }
}

/// Evaluates a `while` afresh when its body ends. Left to the machine, the loop would stay there,
/// and use nodes only for its two parts.
fn restart_loop(machine: &mut Machine, Pending { work, site, env, held, .. }: Pending) -> bool {
    let is_loop = held.as_builtin().is_some_and(|builtin| {
        matches!(machine.top.builtin(builtin).shortcut, Some(Equivalent::While))
    });
    if !is_loop
        || work != (Work::Builtin { stage: AFTER_BODY.index })
        || constant_operator(machine, site) != Some(held)
    {
        return false;
    }
    machine.stack.pop(&machine.heap);
    machine.stack.pop_value();
    machine.go_eval(site, env);
    true
}
