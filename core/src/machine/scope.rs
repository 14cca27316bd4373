//! Finding variables, under static and under dynamic [`Scope`].
//!
//! Every frame's parent is where its function was written, and under static scope an environment is
//! its innermost frame. Under dynamic scope it is a list: that frame, and then those of the callers.
//! The list leaves out any frame whose variables are all hidden, so it is never longer than the
//! program has names, however long a loop has run.

use rustc_hash::FxHashSet;

use super::Machine;
use crate::expr::{Procedure, ProcedureId, Slot, Variable};
use crate::observe::{Binding, Event};
use crate::{Env, Expr, Scope, SourceId, Symbol, Value};

#[derive(Clone, Copy)]
pub(super) enum Location {
    Slot(Env, Slot),
    Global(Symbol),
}

impl Machine {
    #[inline]
    pub(super) fn locate(&self, Variable { name, local }: Variable, env: Env) -> Location {
        if self.settings.scope == Scope::Static {
            let Some(local) = local else { return Location::Global(name) };
            let frame = self.heap.ancestor(self.innermost(env), local.hops);
            // Until its `define` has run, a variable hides nothing.
            if self.heap.slot(frame, local.slot) != Value::UNSET {
                return Location::Slot(frame, local.slot);
            }
        }
        self.search(name, env)
    }

    /// What `name`, written at `at`, holds if it is a global there. It need not have been analysed.
    pub(crate) fn global_at(&self, at: Expr, name: Symbol, env: Env) -> Option<Option<Value>> {
        let Location::Global(name) = self.search(name, env) else { return None };
        Some(
            self.top.variable(self.top.known_global_for(name, self.code.datum(at).span().source())),
        )
    }

    fn search(&self, name: Symbol, env: Env) -> Location {
        let in_frame = |frame| {
            let slot = self.procedure_of(frame).slot(name)?;
            (self.heap.slot(frame, slot) != Value::UNSET).then_some(Location::Slot(frame, slot))
        };
        let local =
            self.top.entry(name).is_ever_local.then(|| self.visible_frames(env).find_map(in_frame));
        local.flatten().unwrap_or(Location::Global(name))
    }

    #[inline]
    pub(crate) fn innermost(&self, env: Env) -> Env {
        self.heap.pair(env.0).map_or(env, |(frame, _)| Env(frame))
    }

    /// What is left of `env` after its innermost frame.
    pub(crate) fn enclosing(&self, env: Env) -> Env {
        match self.heap.pair(env.0) {
            Some((_, callers)) if self.settings.scope == Scope::Dynamic => Env(callers),
            _ => self.heap.parent(self.innermost(env)),
        }
    }

    /// The frames that a variable is looked for in, in order.
    fn visible_frames(&self, env: Env) -> impl Iterator<Item = Env> + '_ {
        let local = |env| Some(env).filter(|&env| env != Env::GLOBAL);
        std::iter::successors(local(env), move |&env| local(self.enclosing(env)))
            .map(|env| self.innermost(env))
    }

    /// The environment for a call, made from `env`, of a function that was written in `parent`.
    #[inline]
    pub(super) fn extend(&mut self, id: ProcedureId, parent: Env, args: &[Value]) -> Env {
        let procedure = self.code.procedure(id);
        let frame = self.heap.new_frame(procedure.shape, parent, args);
        if self.settings.scope == Scope::Static {
            return frame;
        }
        let mut seen = FxHashSet::default();
        let shows_a_variable =
            |&frame: &Env| self.bindings(frame).filter(|&(name, _)| seen.insert(name)).count() > 0;
        let frames = [frame].into_iter().chain(self.visible_frames(self.env));
        let callers = frames.filter(shows_a_variable).filter(|&caller| caller != frame);
        let frames: Vec<Value> = [frame].into_iter().chain(callers).map(|frame| frame.0).collect();
        Env(self.heap.list(&frames))
    }

    /// The variables of one frame that have values.
    pub(crate) fn bindings(&self, frame: Env) -> impl Iterator<Item = (Symbol, Value)> + '_ {
        let values = (0..).map(move |slot| self.heap.slot(frame, Slot(slot)));
        self.procedure_of(frame)
            .variables
            .iter()
            .copied()
            .zip(values)
            .filter(|&(_, value)| value != Value::UNSET)
    }

    pub(crate) fn procedure_of(&self, frame: Env) -> &Procedure {
        self.code.procedure(self.heap.frame_procedure(frame))
    }

    /// What a variable holds, which may be a thunk.
    #[inline]
    pub(crate) fn lookup(&self, variable: Variable, env: Env) -> Option<Value> {
        match self.locate(variable, env) {
            Location::Slot(frame, slot) => Some(self.heap.slot(frame, slot)),
            Location::Global(name) => self.top.variable(name),
        }
    }

    #[inline]
    pub(super) fn notify_read(&mut self, variable: Variable, at: Expr) {
        if self.observer.is_some() {
            self.notify(Event::Read(self.binding(variable, self.env, at)));
        }
    }

    #[cold]
    fn binding(&self, variable: Variable, env: Env, at: Expr) -> Binding {
        let frame = match self.locate(variable, env) {
            Location::Slot(frame, _) => frame,
            Location::Global(_) => Env::GLOBAL,
        };
        Binding {
            name: variable.name,
            frame,
            value: self.lookup(variable, env),
            at: self.code.datum(at).span(),
        }
    }

    pub(crate) fn assign(&mut self, mut variable: Variable, mut env: Env, value: Value) {
        loop {
            match self.locate(variable, env) {
                Location::Global(name) => break self.top.set_global(name, value),
                Location::Slot(frame, slot) => {
                    match self.aliased_variable(self.heap.slot(frame, slot)) {
                        Some(target) => (variable, env) = target,
                        None => break self.heap.set_slot(frame, slot, value),
                    }
                }
            }
        }
        if self.observer.is_some() {
            self.notify(Event::Assign(self.binding(variable, env, self.exp)));
        }
    }

    /// Binds `name` in the innermost frame. Gives `None` if the frame has no room for it.
    pub(crate) fn define(
        &mut self,
        name: Symbol,
        source: SourceId,
        env: Env,
        value: Value,
    ) -> Option<()> {
        if env == Env::GLOBAL {
            let name = self.top.global_for(name, source);
            self.top.set_global(name, value);
        } else {
            let frame = self.innermost(env);
            self.heap.set_slot(frame, self.procedure_of(frame).slot(name)?, value);
        }
        let (frame, at) = (self.innermost(env), self.code.datum(self.exp).span());
        self.notify(Event::Define(Binding { name, frame, value: Some(value), at }));
        Some(())
    }
}
