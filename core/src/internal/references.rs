//! Finds what each name in a piece of code refers to, by analysing all of it as the machine would.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::expr::{ExprKind, ProcedureId, Slot, Variable};
use crate::function::Meaning;
use crate::internal::Places;
use crate::machine::{Machine, Program};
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
    pub(super) places: Places,
    /// The operators of the calls that the built-in of that name is sure to refuse.
    misused: Vec<Rc<str>>,
    /// Whether a name may be read before its definition, when it still means something further out.
    pub(super) reads_early: bool,
}

/// A variable that a body defines: that body, and the name.
type Defined = (Option<Expr>, Symbol);

#[derive(Default)]
struct Walk {
    found: References,
    /// Each with the number of its scopes that belong to the piece.
    unvisited: Vec<(Expr, u32)>,
    /// Where defined variables are used, if their names mean something further out too.
    uses: Vec<(Defined, Span)>,
    /// Where each defined variable is named in its definition, and the byte from which it has its value.
    ready_at: FxHashMap<Defined, (Span, usize)>,
}

impl Machine {
    /// The references in `root`, of whose scopes the innermost `depth` belong to the piece.
    pub(crate) fn references(&mut self, root: Expr, depth: u32) -> References {
        let mut walk = Walk { unvisited: vec![(root, depth)], ..Walk::default() };
        while let Some((expr, depth)) = walk.unvisited.pop() {
            match self.analyse(expr) {
                Ok(ExprKind::Variable(variable)) => self.visit_variable(variable, depth, &mut walk),
                Ok(ExprKind::Lambda(id)) => {
                    let code = &self.program.code;
                    walk.found.procedures.entry(code.span(expr)).or_default().push(id);
                    walk.unvisited.push((code.procedure(id).body, depth + 1));
                }
                Ok(ExprKind::Sequence(parts)) => walk.unvisited.extend(parts.map(|it| (it, depth))),
                Ok(ExprKind::Call { operator, .. }) => {
                    self.visit_call(expr, operator, depth, &mut walk);
                    self.note_definition(expr, operator, depth, &mut walk);
                }
                Ok(ExprKind::Immediate(_) | ExprKind::Constant(_)) | Err(_) => {}
            }
        }
        let is_early = |(variable, span): &(Defined, Span)| {
            let definition = walk.ready_at.get(variable);
            definition.is_none_or(|&(target, ready)| *span != target && span.range().start < ready)
        };
        References { reads_early: walk.uses.iter().any(is_early), ..walk.found }
    }

    fn visit_variable(&self, Variable { name, local, at }: Variable, depth: u32, walk: &mut Walk) {
        let (node, entry) = (self.program.code.node(at), self.program.top.entry(name));
        let reference = match local {
            None => Reference::Global(name),
            Some(local) if local.hops < depth => Reference::Bound,
            Some(local) => Reference::Free(local.hops - depth, local.slot),
        };
        if let Some(local) = local.filter(|local| !local.is_parameter && local.hops < depth)
            && self.hides_something(at, name, local.hops)
        {
            walk.uses.push(((self.definer(at, local.hops), name), node.datum.span()));
        }
        if !node.notes.is_made_up && entry.reserved().is_none() {
            walk.found.places.variables.push(node.datum.span());
        }
        walk.found.names.insert((node.datum.span(), entry.name.clone()), reference);
    }

    fn visit_call(&mut self, call: Expr, operator: Expr, depth: u32, walk: &mut Walk) {
        let (operands, span) = (self.program.code.operands(call), self.program.code.span(call));
        let Walk { found, unvisited, .. } = walk;
        unvisited.push((operator, depth));
        found.places.expressions.push(span);
        if matches!(self.meaning_of(call), Some(Meaning::If | Meaning::LazyPair)) {
            found
                .places
                .expressions
                .extend(operands.map(|operand| self.program.code.span(operand)));
        }
        let scoped = self.scoped_as(call, operator);
        let refuses = |builtin: &&Builtin| {
            !builtin.accepts(operands.len())
                || (matches!(builtin.meaning, Meaning::Like(_)) && scoped.is_none())
        };
        found.misused.extend(self.builtin_called(call).filter(refuses).map(|it| it.name().into()));
        match scoped {
            Some(other) if let DatumKind::Quote(_) = self.program.code.datum(other).kind() => {
                found.quotations.push(span)
            }
            Some(other) => unvisited.push((other, depth)),
            None if self.has_own_syntax(operator) => {}
            None => {
                found.places.operands.extend(self.governed_operands(call));
                unvisited.extend(operands.map(|operand| (operand, depth)));
            }
        }
    }

    /// If `call` defines a local variable, notes from where in the text that has its value.
    fn note_definition(&mut self, call: Expr, operator: Expr, depth: u32, walk: &mut Walk) {
        let target = self.binding_target(call, operator).map(|target| self.analyse(target));
        let Some(Ok(ExprKind::Variable(Variable { local: Some(local), name, at }))) = target else {
            return;
        };
        walk.found.defined.extend(local.hops.checked_sub(depth).map(|hops| (hops, local.slot)));
        // A function's own body cannot run before it has been defined.
        let (source, bytes) =
            (self.program.code.operands(call).last(), self.program.code.span(call).range());
        let ready = if source.is_some_and(|it| self.is_function_text(it)) {
            bytes.start
        } else {
            bytes.end
        };
        walk.ready_at
            .insert((self.definer(at, local.hops), name), (self.program.code.span(at), ready));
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

    /// The references in the current form, or else those in each function.
    pub(super) fn all_references(&mut self, of_functions: bool) -> Vec<References> {
        let Program { code, root, .. } = &self.program;
        let mut roots = if of_functions { code.outermost_bodies() } else { vec![*root] };
        roots.retain(|&root| code.contains(root));
        roots.into_iter().map(|root| self.references(root, 0)).collect()
    }

    /// The names in the current form that mean nothing yet, or whose built-in it calls wrongly.
    pub(crate) fn unfit_names(&mut self) -> Vec<Rc<str>> {
        let References { names, misused, .. } = self.references(self.program.root, 0);
        let globals = names.into_iter().filter(|(_, meant)| matches!(meant, Reference::Global(_)));
        let names = globals.map(|((_, name), _)| name);
        names.filter(|name| !self.program.top.is_bound(name)).chain(misused).collect()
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
        let nodes = governed.into_iter().map(|operand| self.program.code.node(operand));
        nodes.filter(|node| !node.notes.is_made_up).map(|node| node.datum.span()).collect()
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
        let fits = builtin.accepts(self.program.code.operands(call).len());
        let rewrite = fits.then(|| rewriting.rewrite.clone())?;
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
