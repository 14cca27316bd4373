//! Finds what each name in a piece of code refers to, by analysing all of it as the machine would.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::expr::{ExprKind, ProcedureId, Slot, Variable};
use crate::function::Meaning;
use crate::internal::Places;
use crate::machine::Machine;
use crate::{Builtin, DatumKind, Expr, Role, Span, Symbol};

#[derive(Clone, Copy)]
pub(super) enum Reference {
    /// The piece binds it itself.
    Bound,
    /// It is in the frame this many parents up from the piece's own.
    Free(u32, Slot),
    Global(Symbol),
}

/// Any name that is not listed is being bound, or is a keyword such as `else`.
#[derive(Default)]
pub(crate) struct References {
    pub(super) names: FxHashMap<(Span, Rc<str>), Reference>,
    /// The functions that each form stands for.
    pub(super) procedures: FxHashMap<Span, Vec<ProcedureId>>,
    /// The forms that stand for constants.
    pub(super) quotations: Vec<Span>,
    /// The variables of frames outside the piece that it defines.
    pub(super) defined: Vec<(u32, Slot)>,
    /// The places of the expressions that are evaluated if they are needed, and not merely passed on.
    pub(super) expressions: Vec<Span>,
    pub(crate) places: Places,
    /// The operators of the calls that the built-in of that name is sure to refuse.
    misused: Vec<Rc<str>>,
    /// Whether a name may be read before its definition, when it still means something further out.
    pub(super) reads_early: bool,
}

impl Machine {
    /// The references in `root`, of whose scopes the innermost `depth` belong to the piece.
    pub(crate) fn references(&mut self, root: Expr, depth: u32) -> References {
        let (mut found, mut unvisited) = (References::default(), vec![(root, depth)]);
        let (mut uses, mut ready_at) = (Vec::new(), FxHashMap::default());
        while let Some((expr, depth)) = unvisited.pop() {
            let (kind, span) = (self.analyse(expr), self.program.code.span(expr));
            match kind {
                Ok(ExprKind::Variable(Variable { name, local, .. })) => {
                    let reference = match local {
                        None => Reference::Global(name),
                        Some(local) if local.hops < depth => Reference::Bound,
                        Some(local) => Reference::Free(local.hops - depth, local.slot),
                    };
                    if let Some(local) =
                        local.filter(|local| !local.is_parameter && local.hops < depth)
                        && self.hides_something(expr, name, local.hops)
                    {
                        uses.push((self.definer(expr, local.hops), name, span));
                    }
                    if !self.program.code.node(expr).notes.is_made_up
                        && self.program.top.entry(name).reserved().is_none()
                    {
                        found.places.variables.push(span);
                    }
                    found
                        .names
                        .insert((span, self.program.top.entry(name).name.clone()), reference);
                }
                Ok(ExprKind::Lambda(id)) => {
                    found.procedures.entry(span).or_default().push(id);
                    unvisited.push((self.program.code.procedure(id).body, depth + 1));
                }
                Ok(ExprKind::Sequence(parts)) => unvisited.extend(parts.map(|part| (part, depth))),
                Ok(ExprKind::Call { operator, operands }) => {
                    unvisited.push((operator, depth));
                    found.expressions.push(span);
                    if matches!(self.meaning_of(expr), Some(Meaning::If | Meaning::LazyPair)) {
                        found
                            .expressions
                            .extend(operands.map(|operand| self.program.code.span(operand)));
                    }
                    let scoped = self.scoped_as(expr, operator);
                    let refuses = |builtin: &Builtin| {
                        !builtin.accepts(operands.len())
                            || (matches!(builtin.meaning, Meaning::Like(_)) && scoped.is_none())
                    };
                    found.misused.extend(
                        self.builtin_called(expr)
                            .filter(|it| refuses(it))
                            .map(|it| it.name().into()),
                    );
                    match scoped {
                        Some(other)
                            if matches!(
                                self.program.code.datum(other).kind(),
                                DatumKind::Quote(_)
                            ) =>
                        {
                            found.quotations.push(span)
                        }
                        Some(other) => unvisited.push((other, depth)),
                        None if self.has_own_syntax(operator) => {}
                        None => {
                            found.places.operands.extend(self.governed_operands(expr));
                            unvisited.extend(operands.map(|operand| (operand, depth)));
                        }
                    }
                    if let Some(target) = self.binding_target(expr, operator)
                        && let Ok(ExprKind::Variable(Variable { local: Some(local), name, .. })) =
                            self.analyse(target)
                    {
                        let outside = local.hops.checked_sub(depth);
                        found.defined.extend(outside.map(|hops| (hops, local.slot)));
                        // A function's own body cannot run before it has been defined.
                        let is_function =
                            operands.last().is_some_and(|source| self.is_function_text(source));
                        let ready = if is_function { span.range().start } else { span.range().end };
                        let variable = (self.definer(target, local.hops), name);
                        ready_at.insert(variable, (self.program.code.span(target), ready));
                    }
                }
                Ok(ExprKind::Immediate(_) | ExprKind::Constant(_)) | Err(_) => {}
            }
        }
        let is_early = |&(definer, name, span): &(_, _, Span)| {
            ready_at
                .get(&(definer, name))
                .is_none_or(|&(target, ready)| span != target && span.range().start < ready)
        };
        References { reads_early: uses.iter().any(is_early), ..found }
    }

    /// The body of the function that is `hops` scopes out from `expr`.
    fn definer(&self, expr: Expr, hops: u32) -> Option<Expr> {
        self.program.code.scopes(expr).nth(hops as usize).map(|procedure| procedure.body)
    }

    fn hides_something(&self, expr: Expr, name: Symbol, hops: u32) -> bool {
        let mut further_out = self.program.code.scopes(expr).skip(hops as usize + 1);
        self.program.top.variable(name).is_some()
            || further_out.any(|outer| outer.slot(name).is_some())
    }

    /// The places of the expressions in the current form, or in every function.
    pub(crate) fn expressions(&mut self, of_functions: bool) -> Vec<Span> {
        let roots = self.roots_of(of_functions).into_iter();
        roots.flat_map(|root| self.references(root, 0).expressions).collect()
    }

    /// The names in the current form that mean nothing yet, or whose built-in it calls wrongly.
    pub(crate) fn unfit_names(&mut self) -> Vec<Rc<str>> {
        let References { names, misused, .. } = self.references(self.program.root, 0);
        let globals = names.into_iter().filter(|(_, meant)| matches!(meant, Reference::Global(_)));
        globals
            .map(|((_, name), _)| name)
            .filter(|name| !self.program.top.is_bound(name))
            .chain(misused)
            .collect()
    }

    pub(crate) fn roots_of(&self, of_functions: bool) -> Vec<Expr> {
        let roots = if of_functions {
            self.program.code.outermost_bodies()
        } else {
            vec![self.program.root]
        };
        roots.into_iter().filter(|&root| self.program.code.contains(root)).collect()
    }

    /// The operands of `call` to which a way of passing applies.
    fn governed_operands(&mut self, call: Expr) -> Vec<Span> {
        let (operands, is_local) =
            (self.program.code.operands(call), self.program.code.node(call).scope.is_some());
        let governed: Vec<Expr> = match self.builtin_called(call) {
            None => operands.collect(),
            Some(builtin) if builtin.role() == Some(Role::Constructs) => operands.collect(),
            Some(builtin) => match builtin.meaning {
                Meaning::LazyPair => operands.collect(),
                Meaning::Bind if is_local => {
                    operands.get(1).map(|it| self.initialiser(it).0).into_iter().collect()
                }
                _ => Vec::new(),
            },
        };
        let written = governed
            .into_iter()
            .filter(|&operand| !self.program.code.node(operand).notes.is_made_up);
        written.map(|operand| self.program.code.span(operand)).collect()
    }

    /// Whether `operator` is a command whose operands need not be expressions.
    fn has_own_syntax(&mut self, operator: Expr) -> bool {
        let Some(builtin) = self.builtin_at(operator).map(|id| self.program.top.builtin(id)) else {
            return false;
        };
        let is_command = |name| self.program.top.entry(name).command.is_some();
        matches!(builtin.meaning, Meaning::Unknown)
            && self.program.top.find(builtin.name()).is_some_and(is_command)
    }

    /// An expression that binds and uses names as the special form `call` does.
    fn scoped_as(&mut self, call: Expr, operator: Expr) -> Option<Expr> {
        let id = self.builtin_at(operator)?;
        let builtin = self.program.top.builtin(id);
        let Meaning::Like(rewriting) = &builtin.meaning else { return None };
        let rewrite = builtin
            .accepts(self.program.code.operands(call).len())
            .then(|| rewriting.rewrite.clone())?;
        self.rewritten(call, id, &*rewrite).ok()
    }

    /// The variable that `call` defines. Its function takes its name, as it would when that was run.
    fn binding_target(&mut self, call: Expr, operator: Expr) -> Option<Expr> {
        let (id, operands) = (self.builtin_at(operator)?, self.program.code.operands(call));
        let is_definition = matches!(self.program.top.builtin(id).meaning, Meaning::Bind);
        if is_definition || self.program.top.builtin(id).role() == Some(Role::Assigns) {
            self.name_after(operands.get(1)?, operands.get(0)?);
        }
        operands.get(0).filter(|_| is_definition)
    }
}
