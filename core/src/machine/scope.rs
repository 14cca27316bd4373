//! Variables: where each is found, under static and under dynamic [`Scope`].
//!
//! A call makes a frame, whose parent is the frame that its function was written in. Static scope
//! follows those parents, so an environment is just its innermost frame.
//!
//! Dynamic scope looks among the callers. An environment is then a list: its own frame, followed by
//! those of the calls that led to it. A library stands apart from that: its variables keep static scope,
//! and the program never finds them. So `map` does the same whatever its parameters are called.

use rustc_hash::FxHashSet;

use super::Machine;
use crate::expr::{ExprKind, Procedure, ProcedureId, Slot, Variable};
use crate::{Env, ErrorKind, Expr, Result, Scope, SourceId, Symbol, Value};

/// Where a variable's value is kept.
#[derive(Clone, Copy)]
pub(crate) enum Location {
    Slot(Env, Slot),
    Global(Symbol),
}

impl Machine {
    /// Where `variable` is, as seen from `env`, by the rule that the policy gives.
    #[inline]
    pub(crate) fn locate(&self, variable: Variable, env: Env) -> Location {
        self.locate_by(self.scope_of(variable.at), variable, env)
    }

    #[inline]
    pub(crate) fn scope_of(&self, variable: Expr) -> Scope {
        self.policy.scope_of(&self.program, variable)
    }

    #[inline]
    pub(crate) fn locate_by(&self, scope: Scope, variable: Variable, env: Env) -> Location {
        if scope == Scope::Dynamic {
            return self.search(scope, variable.name, env);
        }
        // Static scope depends on the text alone, so analysis has worked out the answer.
        let Some(local) = variable.local else { return Location::Global(variable.name) };
        let frame = self.heap.ancestor(self.innermost(env), local.hops);
        if self.heap.slot(frame, local.slot) == Value::UNSET {
            // Its `define` has not run yet, and until then it hides nothing further out.
            return self.search(scope, variable.name, env);
        }
        Location::Slot(frame, local.slot)
    }

    /// What the operator of `call` holds in `env`, if it is a variable. Nothing is analysed or evaluated.
    pub(crate) fn operator_of(&self, call: Expr, env: Env) -> Option<Value> {
        let ExprKind::Call { operator, .. } = self.program.code.node(call).kind? else {
            return None;
        };
        let ExprKind::Variable(variable) = self.program.code.node(operator).kind? else {
            return None;
        };
        self.lookup(variable, env)
    }

    /// Tries one frame after another, and last the globals.
    pub(crate) fn search(&self, scope: Scope, name: Symbol, env: Env) -> Location {
        let in_frame = |frame| {
            let slot = self.procedure_of(frame).slot(name)?;
            (self.heap.slot(frame, slot) != Value::UNSET).then_some(Location::Slot(frame, slot))
        };
        if !self.program.top.entry(name).is_ever_local {
            return Location::Global(name);
        }
        self.visible_frames(scope, env).find_map(in_frame).unwrap_or(Location::Global(name))
    }

    /// The frames that a variable is looked for in, in order.
    fn visible_frames(&self, scope: Scope, env: Env) -> impl Iterator<Item = Env> + '_ {
        let unless_global = |env| Some(env).filter(|&env| env != Env::GLOBAL);
        let next = move |&env: &Env| unless_global(self.enclosing(scope, env));
        std::iter::successors(unless_global(env), next).map(|env| self.innermost(env))
    }

    /// The first frame of `env`, whether `env` is a frame or a list of them.
    #[inline]
    pub(crate) fn innermost(&self, env: Env) -> Env {
        self.heap.pair(env.0).map_or(env, |(frame, _)| Env(frame))
    }

    /// What is left of `env` after its innermost frame.
    pub(crate) fn enclosing(&self, scope: Scope, env: Env) -> Env {
        match self.heap.pair(env.0) {
            Some((_, callers)) if scope == Scope::Dynamic => Env(callers),
            _ => self.heap.parent(self.innermost(env)),
        }
    }

    /// Lets go of the caller's variables, unless the function that it calls may look among them.
    #[inline]
    pub(super) fn drop_environment(&mut self) {
        if !self.policy.keeps_callers() {
            self.env = Env::GLOBAL;
        }
    }

    /// The environment for a call of the function `id`, which was written in `parent`.
    #[inline]
    pub(super) fn extend(&mut self, id: ProcedureId, parent: Env, args: &[Value]) -> Env {
        self.pay_for_frame(self.program.code.procedure(id).variables.len());
        let frame = self.heap.new_frame(self.program.code.procedure(id).shape, parent, args);
        if self.policy.keeps_callers() { self.followed_by_callers(frame) } else { frame }
    }

    /// The list of `frame` and its callers. It leaves out any caller whose variables are all hidden
    /// by later ones, so it does not grow however long a loop runs.
    fn followed_by_callers(&mut self, frame: Env) -> Env {
        let is_programs = |&frame: &Env| !self.program.is_in_library(self.procedure_of(frame).span);
        let own = self.bindings(frame).filter(|_| is_programs(&frame));
        let mut names: FxHashSet<Symbol> = own.map(|(name, _)| name).collect();
        let mut frames = vec![frame.0];
        for caller in self.visible_frames(Scope::Dynamic, self.env).filter(is_programs) {
            let known = names.len();
            names.extend(self.bindings(caller).map(|(name, _)| name));
            if names.len() > known {
                frames.push(caller.0);
            }
        }
        self.pay_for_frame(names.len());
        Env(self.heap.list(&frames))
    }

    /// The variables of one frame that have values.
    pub(crate) fn bindings(&self, frame: Env) -> impl Iterator<Item = (Symbol, Value)> + '_ {
        let names = self.procedure_of(frame).variables.iter().copied();
        let values = (0..).map(move |slot| self.heap.slot(frame, Slot(slot)));
        names.zip(values).filter(|&(_, value)| value != Value::UNSET)
    }

    /// The function whose call made `frame`.
    pub(crate) fn procedure_of(&self, frame: Env) -> &Procedure {
        self.program.code.procedure(self.heap.frame_procedure(frame))
    }

    /// What a variable holds, which may be a thunk. Gives `None` if there is no such variable.
    #[inline]
    pub(crate) fn lookup(&self, variable: Variable, env: Env) -> Option<Value> {
        match self.locate(variable, env) {
            Location::Slot(frame, slot) => Some(self.heap.slot(frame, slot)),
            Location::Global(name) => self.program.top.variable(name),
        }
    }

    /// What the name at the start of the call `exp` stands for: a command, a value-op or a variable.
    /// Gives `None` if it takes a step to find out, to force a thunk or to report an error.
    #[inline]
    pub(super) fn lookup_operator(&self, variable: Variable) -> Option<Value> {
        let entry = self.program.top.entry(variable.name);
        let command = entry.command.filter(|_| self.exp == self.program.root);
        if let Some(builtin) = command.or(entry.value_op) {
            return Some(builtin.into());
        }
        if self.program.top.rules.keeps_functions_apart {
            return self.program.top.function(variable.name);
        }
        self.lookup(variable, self.env).filter(|&value| self.heap.thunk(value).is_none())
    }

    /// The operator of `exp` holds no function. But `basic` has a table of functions too: try its name there.
    pub(super) fn lookup_in_function_table(&mut self) -> Result<Value> {
        if let ExprKind::Call { operator, .. } = self.analyse(self.exp)?
            && let ExprKind::Variable(variable) = self.analyse(operator)?
            && let Some(function) = self.program.top.function(variable.name)
        {
            return Ok(function);
        }
        Err(ErrorKind::NotAFunction { found: self.describe(self.val) }.into())
    }

    /// Binds `name`, written in `source`, in the innermost frame. Gives `None` if that has no slot.
    pub(crate) fn define(
        &mut self,
        name: Symbol,
        source: SourceId,
        env: Env,
        value: Value,
    ) -> Option<()> {
        let frame = self.innermost(env);
        if frame == Env::GLOBAL {
            let global = self.program.top.global_for(name, source);
            self.program.top.set_global(global, value);
        } else {
            self.heap.set_slot(frame, self.procedure_of(frame).slot(name)?, value);
        }
        self.notify_definition(name, frame, value);
        Some(())
    }
}
