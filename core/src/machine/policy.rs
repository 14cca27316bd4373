//! The policy: how each operand is passed, in which order operands go, and where each variable is.
//!
//! It follows the settings, and what a function or a parameter says for itself. A tool may overrule both.
//! `kamin compare` changes the strategy at single places in the text, to find out which of them matter.
//! `kamin reduce` shows normal order as a textbook does, where everything is *wholly lazy*: the bindings of a
//! `let`, local definitions and the operands of `cons` are put off too.

use std::collections::BTreeMap;
use std::ops::Bound::Excluded;

use super::Program;
use crate::expr::Procedure;
use crate::function::Meaning;
use crate::internal::Strategy;
use crate::{Builtin, BuiltinId, Environment, Expr, Exprs, Pass, Role, Scope, Settings, Span};

/// What an operand is given to.
#[derive(Clone, Copy)]
pub(super) enum Callee<'a> {
    /// The parameter that has this position, from 0. A `let` is a function too.
    Parameter(&'a Procedure, usize),
    /// A built-in such as `cons` or `list`, which only puts its operands in a pair. It may be lazy.
    Constructor { is_lazy: bool },
    /// Any other built-in, or a continuation. It needs values to work on.
    Primitive,
    /// A local name that is being defined. The dialect would pass to it in this way.
    Definition(Pass),
    /// A form such as `delay`, whose whole purpose is to put the operand off.
    Promise,
}

impl Callee<'_> {
    #[inline]
    pub(super) fn of(builtin: &Builtin) -> Self {
        let is_lazy = matches!(builtin.meaning, Meaning::LazyPair);
        let constructs = is_lazy || builtin.role() == Some(Role::Constructs);
        if constructs { Self::Constructor { is_lazy } } else { Self::Primitive }
    }
}

/// Where a place starts: its source, and its first byte there.
type Start = (u32, usize);

fn start_of(place: Span) -> Start {
    (place.source().0, place.range().start)
}

#[derive(Clone, Default)]
pub(crate) struct Policy {
    pub(crate) settings: Settings,
    /// The places that have strategies of their own.
    passes: BTreeMap<Start, Pass>,
    scopes: BTreeMap<Start, Scope>,
    /// Whether environments list their callers even under static scope.
    always_keeps_callers: bool,

    // What the strategies that have been in use so far may lead to. Until then, there is less to check.
    /// Any variable may hold a thunk.
    pub(crate) has_thunks_in_frames: bool,
    /// A pair or a vector may hold one.
    pub(crate) has_thunks_in_data: bool,
    /// The optimiser cannot run. It knows only passing eagerly and by need, with static scope.
    pub(crate) has_rare_strategies: bool,
    /// A call may have something to copy, in or back.
    pub(super) has_copying: bool,
    /// A function may assign to its caller's variables, through a parameter or by dynamic scope.
    pub(super) has_distant_assignments: bool,
}

/// The questions that the machine asks.
impl Policy {
    /// How `operand` is passed to `callee`. This is the one place that decides it.
    #[inline(always)]
    pub(super) fn pass_of(&self, program: &Program, callee: Callee<'_>, operand: Expr) -> Pass {
        if let Some(pass) = self.pass_at_place(program, callee, operand) {
            return pass;
        }
        let is_in_library = |place| program.is_in_library(place);
        match (self.pass_to(callee), callee) {
            // By text, an operand's variables are looked up in the function that it is passed to. A
            // library and a program must not find one another's variables in that way.
            (Pass::Text, _) if is_in_library(program.code.span(operand)) => Pass::Eager,
            (Pass::Text, Callee::Parameter(it, _)) if is_in_library(it.span) => Pass::Name,
            (pass, _) => pass,
        }
    }

    /// How `callee` takes an argument, wherever that comes from.
    #[inline]
    pub(super) fn pass_to(&self, callee: Callee<'_>) -> Pass {
        let Settings { pass, is_wholly_lazy, .. } = self.settings;
        match callee {
            Callee::Parameter(function, index) => match function.declared_pass(index) {
                Some(declared) => declared,
                None if is_wholly_lazy && !function.has_rest => pass,
                None => function.pass.unwrap_or(pass),
            },
            Callee::Constructor { is_lazy } if is_lazy || is_wholly_lazy => Pass::Need,
            Callee::Constructor { .. } | Callee::Primitive => Pass::Eager,
            _ if is_wholly_lazy && pass == Pass::Name => Pass::Name,
            Callee::Definition(usual) if !is_wholly_lazy => usual,
            Callee::Definition(_) | Callee::Promise => Pass::Need,
        }
    }

    /// How all of a function's operands are passed, unless some parameter names its own strategy.
    #[inline]
    pub(crate) fn common_pass(&self, function: &Procedure) -> Option<Pass> {
        function.declared.is_empty().then(|| function.pass.unwrap_or(self.settings.pass))
    }

    /// The operand that is passed after `done` others. They go from left to right.
    #[inline]
    pub(super) fn next_operand(&self, operands: Exprs, done: usize) -> Option<Expr> {
        operands.get(done)
    }

    /// Whether `builtin` is left to say what becomes of the operands of `call`. A lazy `cons` is not, if one
    /// of those has a strategy of its own.
    #[inline]
    pub(super) fn defers_to(&self, program: &Program, builtin: BuiltinId, call: Expr) -> bool {
        let callee = Callee::of(program.top.builtin(builtin));
        let has_own = |operand| self.pass_at_place(program, callee, operand).is_some();
        self.passes.is_empty()
            || !matches!(callee, Callee::Constructor { is_lazy: true })
            || !program.code.operands(call).any(has_own)
    }

    /// Whether an operand by need gets a thunk even if it is a constant or a variable. A lazy `cons` makes
    /// one, and prints it as `...`. So does an eager one that is made to follow it at some place.
    #[inline]
    pub(super) fn always_delays_for(&self, callee: Callee<'_>) -> bool {
        !self.passes.is_empty() && matches!(callee, Callee::Constructor { .. })
    }

    /// The rule by which `variable` is found. This is the one place that decides it.
    #[inline]
    pub(crate) fn scope_of(&self, program: &Program, variable: Expr) -> Scope {
        if !self.keeps_callers() {
            return Scope::Static;
        }
        let usual = || self.usual_scope(program, program.code.span(variable));
        imposed_on(&self.scopes, program, variable).unwrap_or_else(usual)
    }

    /// The same for the variable that is written at `place`.
    pub(crate) fn scope_at(&self, program: &Program, place: Span) -> Scope {
        self.scopes.get(&start_of(place)).copied().unwrap_or(self.usual_scope(program, place))
    }

    fn usual_scope(&self, program: &Program, place: Span) -> Scope {
        if program.is_in_library(place) { Scope::Static } else { self.settings.scope }
    }

    /// Whether a function may look for a variable among its callers.
    #[inline]
    pub(crate) fn keeps_callers(&self) -> bool {
        self.settings.scope == Scope::Dynamic || self.always_keeps_callers
    }

    /// The strategy that a tool has given to `operand`, as far as `callee` can follow it.
    #[inline]
    fn pass_at_place(&self, program: &Program, callee: Callee<'_>, operand: Expr) -> Option<Pass> {
        if self.passes.is_empty() {
            None
        } else {
            self.find_pass_at_place(program, callee, operand)
        }
    }

    /// Few runs have any such places, so this is kept out of the way of the others.
    #[cold]
    fn find_pass_at_place(
        &self,
        program: &Program,
        callee: Callee<'_>,
        operand: Expr,
    ) -> Option<Pass> {
        match (callee, imposed_on(&self.passes, program, operand)) {
            (Callee::Parameter(it, index), pass) => pass.filter(|_| program.is_governed(it, index)),
            (Callee::Primitive | Callee::Promise, _) => None,
            // Only a function returns, and so has a moment at which to copy back.
            (_, Some(Pass::ValueResult)) => Some(Pass::Eager),
            // Nothing can assign to a part of a pair through its name, or use it in another environment.
            (Callee::Constructor { .. }, Some(Pass::Reference)) => Some(Pass::Eager),
            (Callee::Constructor { .. }, Some(Pass::Text)) => Some(Pass::Name),
            (Callee::Constructor { is_lazy: true }, None) => {
                self.hides_a_place(program, operand).then_some(Pass::Eager)
            }
            (_, pass) => pass,
        }
    }

    /// SASL's `(list a b)` is rewritten to `(cons a (cons b ()))`, whose inner `cons` is put off. If `b` has a
    /// strategy of its own, that could not act at the call of `list`. So the inner `cons` is then run at once.
    fn hides_a_place(&self, program: &Program, tail: Expr) -> bool {
        let span = program.code.span(tail);
        let (start, end) = (start_of(span), (span.source().0, span.range().end));
        program.code.node(tail).notes.is_made_up
            && start < end
            && self.passes.range((Excluded(start), Excluded(end))).next().is_some()
    }
}

/// What `places` has for `expr`. An expression that a rewrite has made up is written nowhere, so it is no place.
fn imposed_on<T: Copy>(places: &BTreeMap<Start, T>, program: &Program, expr: Expr) -> Option<T> {
    let node = program.code.node(expr);
    places.get(&start_of(node.datum.span())).copied().filter(|_| !node.notes.is_made_up)
}

/// Changes of policy.
impl Policy {
    pub(super) fn new(top: &Environment) -> Self {
        Self { has_thunks_in_data: top.has_lazy_pairs(), ..Self::default() }
    }

    pub(super) fn configure(&mut self, settings: Settings, program: &mut Program) {
        if (settings.pass, settings.scope) != (self.settings.pass, self.settings.scope) {
            // A form may be rewritten otherwise under the new strategy.
            program.code.rewrites.clear();
            program.top.epoch += 1;
        }
        self.expect_passing(settings.pass, &mut program.top);
        self.expect_scope(settings.scope);
        self.has_thunks_in_data |= settings.is_wholly_lazy;
        self.settings = settings;
    }

    pub(crate) fn impose(&mut self, place: Span, strategy: Strategy, program: &mut Program) {
        self.has_rare_strategies = true;
        match strategy {
            Strategy::Pass(pass) => {
                self.expect_passing(pass, &mut program.top);
                self.has_thunks_in_data = true;
                self.passes.insert(start_of(place), pass);
            }
            Strategy::Scope(scope) => {
                self.keep_callers(program);
                self.scopes.insert(start_of(place), scope);
            }
        }
    }

    pub(crate) fn keep_callers(&mut self, program: &mut Program) {
        self.expect_scope(Scope::Dynamic);
        if !std::mem::replace(&mut self.always_keeps_callers, true) {
            program.code.rewrites.clear();
        }
    }

    /// Notes that whole functions take their operands by `pass`. Code that was compiled for simpler
    /// arguments is then out of date.
    pub(super) fn expect_passing(&mut self, pass: Pass, top: &mut Environment) {
        if pass != Pass::Eager && !std::mem::replace(&mut self.has_thunks_in_frames, true) {
            top.epoch += 1;
        }
        let is_usual = pass == Pass::Eager || (pass == Pass::Need && !top.rules.forces_late);
        self.has_rare_strategies |= !is_usual;
        self.expect_declared(pass);
    }

    /// Notes that a parameter names `pass`. The optimiser leaves only that parameter and its calls alone.
    pub(super) fn expect_declared(&mut self, pass: Pass) {
        self.has_copying |= matches!(pass, Pass::Value | Pass::ValueResult);
        self.has_distant_assignments |= !matches!(pass, Pass::Eager | Pass::Value | Pass::Need);
    }

    fn expect_scope(&mut self, scope: Scope) {
        self.has_rare_strategies |= scope == Scope::Dynamic;
        self.has_distant_assignments |= scope == Scope::Dynamic;
    }
}
