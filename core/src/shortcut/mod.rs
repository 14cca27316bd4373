//! Shortcuts: the same results in fewer steps. The machine is complete without this module.
//!
//! An expression that runs a second time is compiled to a tree of [`Node`]s, which evaluate their
//! parts by calling them, with nothing pushed on the machine's stack. When a node meets anything out
//! of the ordinary (an error, a collection, a form that it does not know, too much nesting) it
//! *hands back*, or deoptimises: it sets the registers and gives `None`, and each node around it pushes the frame
//! that the machine would have pushed. The machine then goes on as if it had taken every step.
//!
//! So Rust's stack never holds much more than [`ROOM`] nodes, and none while garbage is collected.
//!
//! Under a limit on steps, each expression's node is wrapped in one that does the machine's `counting`.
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

mod calling;
mod calls;
mod chain;
mod compile;
mod control;
mod counting;
mod fuse;
mod node;
mod operations;
mod part;
mod variables;

use std::cell::Cell;
use std::mem;

use self::compile::{MAX_HEIGHT, MAX_OPERANDS, compile, compile_rest, constant_operator};
use self::node::Node;
use crate::function::Meaning;
use crate::heap::value::Tag;
use crate::library::control::AFTER_BODY;
use crate::machine::{Height, Machine, Mode, Pending, Work};
use crate::{BuiltinId, Env, Expr, Pass, Result, Step, Value};

/// How deep nodes may nest on Rust's stack before they hand back. Without optimisation each
/// level takes far more room.
const ROOM: usize = if cfg!(debug_assertions) { 128 } else { 1024 };

/// The most frames that handing back can push: one for each level of nesting.
const MAX_FRAMES_HELD: usize = ROOM + 2 * MAX_HEIGHT;

/// How many times loops may go round before they hand back, so that Ctrl-C is heard.
const FUEL: u32 = 1 << 16;

/// The room for a descent that has used up its room before, and will probably do so again. Returns from
/// so few levels are still predicted by the processor.
const DESCENT_ROOM: usize = 20;

#[derive(Default)]
struct Compiled {
    tree: Option<Box<dyn Node>>,
    /// What is left of the form around, once this expression has its value.
    rest: Option<Box<Rest>>,
}

/// How the run of a tree has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Value,
    /// It has handed back, at an expression that another tree may evaluate.
    Elsewhere,
    /// It has handed back, and the machine must take a step.
    Stuck,
}

struct Rest {
    work: Work,
    site: Expr,
    /// The built-in that the form was a call of, or `None` for a user's function.
    builtin: Option<BuiltinId>,
    tree: Option<Box<dyn Node>>,
}

/// The compiled expressions of one epoch, and what nodes share while they run.
#[derive(Default)]
pub(crate) struct Shortcuts {
    by_expr: Vec<Compiled>,
    in_use: Vec<Expr>,
    epoch: u64,
    /// If the nodes count what they do, the step that they must not go past.
    last_step: Option<u64>,
    /// How deep the machine's stack would be. Only counting nodes keep this up.
    depth: Cell<usize>,
    room: Cell<usize>,
    /// What `room` starts from: [`ROOM`], unless a test's schedule has chosen less.
    full_room: usize,
    fuel: Cell<u32>,
    /// The values that go with a frame which is being taken up.
    resumed: [Cell<Option<Value>>; MAX_OPERANDS + 1],
    /// What the built-in at `exp` has answered, to be followed once the frames around are in place.
    answer: Cell<Option<(Result<Step>, BuiltinId)>>,
    has_pushed_thunk: Cell<bool>,
}

impl Shortcuts {
    /// Makes ready for a run that ends by `pause_at`. Gives false if the machine must take every step.
    pub(crate) fn prepare(&mut self, machine: &Machine, pause_at: Option<u64>) -> bool {
        let settings = machine.policy.settings;
        let last_step = settings.max_steps.into_iter().chain(pause_at).min();
        if last_step.is_some() != self.last_step.is_some() {
            self.discard();
        }
        self.last_step = last_step;
        settings.shortcuts
            && !machine.policy.settings.is_wholly_lazy
            && machine.host.observer.is_none()
    }

    fn discard(&mut self) {
        self.in_use.drain(..).for_each(|expr| self.by_expr[expr.index()] = Compiled::default());
    }

    fn is_counting(&self) -> bool {
        self.last_step.is_some()
    }

    /// Moves the machine on as far as nodes can take it, which may be nowhere.
    pub(crate) fn advance(&mut self, machine: &mut Machine) -> Result<()> {
        // Close to the depth limit every frame counts.
        let max_depth = machine.policy.settings.max_depth.saturating_sub(MAX_FRAMES_HELD);
        let (room, fuel) = match &mut machine.host.schedule {
            Some(schedule) => (schedule.up_to(ROOM), schedule.up_to(FUEL as usize) as u32),
            None => (ROOM, FUEL),
        };
        self.full_room = room;
        self.room.set(room);
        self.fuel.set(fuel);
        while machine.stack.depth() < max_depth && !machine.is_collection_due() {
            // A program that tells the time needs every step, and the nodes for thunks cannot count theirs.
            let cannot_count = self.is_counting() && machine.policy.has_thunks_in_frames;
            if machine.policy.has_rare_strategies
                || machine.accounts.clock.is_some()
                || cannot_count
            {
                break;
            }
            if self.epoch != machine.program.top.epoch {
                self.epoch = machine.program.top.epoch;
                self.discard();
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
            let room = if self.room.get() == 0 { DESCENT_ROOM } else { self.full_room };
            return self
                .start(machine, tree, machine.env, room)
                .map(|outcome| outcome != Outcome::Stuck);
        }
        let has_run = mem::replace(&mut machine.program.code.node_mut(expr).notes.has_run, true);
        if has_run {
            let tree = compile(machine, expr, self.is_counting());
            self.entry(expr).tree = Some(tree);
        }
        Ok(has_run)
    }

    /// Takes up one frame after another from the top of the stack.
    #[inline(never)]
    fn resume(&mut self, machine: &mut Machine) -> Result<bool> {
        while let Some(frame @ Pending { work, site, awaiting, held, .. }) =
            machine.stack.top(&machine.heap)
        {
            if work == Work::Thunk {
                if self.is_counting() {
                    break;
                }
                machine.stack.pop(&machine.heap);
                machine.finish_thunk(frame);
                continue;
            }
            let Some(rest) =
                self.by_expr.get(awaiting.index()).and_then(|compiled| compiled.rest.as_deref())
            else {
                return Ok(self.note_awaited(machine, frame));
            };
            let is_plain = |(id, _)| {
                let procedure = machine.program.code.procedure(id);
                !procedure.has_rest && machine.policy.common_pass(procedure) == Some(Pass::Eager)
            };
            let fits = (rest.work, rest.site, rest.builtin) == (work, site, held.as_builtin())
                && (held.is_builtin() || machine.heap.closure(held).is_some_and(is_plain));
            let Some(tree) = rest.tree.as_deref().filter(|_| fits) else {
                return Ok(!self.is_counting() && restart_loop(machine, frame));
            };
            match self.take_up(machine, frame, tree)? {
                Outcome::Value if !machine.heap.is_collection_due() => {}
                outcome => return Ok(outcome != Outcome::Stuck),
            }
        }
        Ok(false)
    }

    /// Runs `tree` for the top frame, and for those like it underneath, as a recursion leaves them.
    #[inline(always)]
    fn take_up(&self, machine: &mut Machine, first: Pending, tree: &dyn Node) -> Result<Outcome> {
        let count = first.work.value_count();
        let done = if matches!(first.work, Work::Operand { .. }) { count } else { 0 };
        self.resumed[done + 1].set(Some(first.held));
        while let Some(frame) = machine.stack.pop(&machine.heap) {
            self.resumed[..count]
                .iter()
                .rev()
                .for_each(|place| place.set(Some(machine.stack.pop_value())));
            self.resumed[done].set(Some(machine.val));
            let outcome = self.start(machine, tree, frame.env, self.full_room)?;
            let is_alike =
                |next: &Pending| (next.awaiting, next.held) == (first.awaiting, first.held);
            if outcome != Outcome::Value
                || machine.heap.is_collection_due()
                || !machine.stack.peek().is_some_and(is_alike)
            {
                return Ok(outcome);
            }
        }
        Ok(Outcome::Value)
    }

    /// Compiles the rest of `frame` if this is its second time.
    #[cold]
    fn note_awaited(&mut self, machine: &mut Machine, frame: Pending) -> bool {
        let Pending { work, site, awaiting, held, .. } = frame;
        let is_due =
            mem::replace(&mut machine.program.code.node_mut(awaiting).notes.has_been_awaited, true);
        if is_due {
            let tree = compile_rest(machine, frame, self.is_counting());
            self.entry(awaiting).rest =
                Some(Box::new(Rest { work, site, builtin: held.as_builtin(), tree }));
        }
        is_due
    }

    #[inline(always)]
    fn start(
        &self,
        machine: &mut Machine,
        tree: &dyn Node,
        env: Env,
        room: usize,
    ) -> Result<Outcome> {
        let height = machine.stack.height();
        self.room.set(room);
        self.depth.set(machine.stack.depth());
        let Some(value) =
            tree.run(machine, self, env).and_then(|value| self.finish(machine, value))
        else {
            return self.settle(machine, height);
        };
        machine.go_return(value);
        Ok(Outcome::Value)
    }

    /// Puts the machine in order after nodes have handed back, and pushed frames above `height`.
    fn settle(&self, machine: &mut Machine, height: Height) -> Result<Outcome> {
        // Nodes push their frames from the inside out.
        machine.stack.reverse_above(height);
        if self.has_pushed_thunk.take() {
            machine.share_updates_above(height);
        }
        if let Some((step, builtin)) = self.answer.take() {
            let height = machine.stack.height();
            step.and_then(|step| machine.follow(step, builtin))
                .map_err(|error| machine.undo_application(error, builtin.into(), height))?;
        }
        if self.fuel.get() == 0 {
            machine.host.flush()?;
        }
        let can_go_on = machine.mode == Mode::Eval
            && (self.room.get() == 0 || self.tree(machine.exp).is_none());
        Ok(if can_go_on { Outcome::Elsewhere } else { Outcome::Stuck })
    }

    /// Evaluates `expr`. `height` is how many nodes have nested since the last call of this.
    #[inline(always)]
    fn run(&self, machine: &mut Machine, expr: Expr, env: Env, height: usize) -> Option<Value> {
        let room = self.room.get();
        self.room.set(room.saturating_sub(height));
        if room <= height {
            return node::hand_back(machine, expr, env);
        }
        let value = self.enter(machine, expr, env)?;
        let value = self.finish(machine, value)?;
        self.room.set(room);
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
    if !matches!(machine.program.top.meaning_of(held), Some(Meaning::While))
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
