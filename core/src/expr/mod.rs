//! The `Expr`: a datum that has been analysed for evaluation. It is an index into a table of nodes.
//!
//! Whether `(f (x) y)` is a call or a form that binds `x` depends on the value of `f`, which can
//! change. So a list is analysed one level at a time, when it is first evaluated: see `machine/analysis.rs`.

mod embedded;
mod id;
mod table;

use std::cell::OnceCell;
use std::rc::{Rc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::embedded::Embedded;
pub use self::id::{BuiltinId, Expr, Symbol};
pub(crate) use self::id::{ConstantId, ProcedureId, Slot};
use self::table::Table;
use crate::heap::{Collection, FrameShape};
use crate::{Datum, Pass, Span, Value};

/// Expressions that stand side by side in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exprs {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Exprs {
    pub(crate) const NONE: Self = Self { start: 0, end: 0 };

    /// Those that follow `expr` in its list, which ends at `end`.
    pub(crate) fn after(expr: Expr, end: u32) -> Self {
        Self { start: expr.0 + 1, end }
    }

    pub(crate) fn index_of(self, expr: Expr) -> Option<usize> {
        (self.start..self.end).contains(&expr.0).then(|| (expr.0 - self.start) as usize)
    }

    /// The expression at `index`, counted from 0.
    #[inline]
    pub fn get(mut self, index: usize) -> Option<Expr> {
        self.start = self.start.saturating_add(u32::try_from(index).ok()?);
        self.next()
    }
}

impl Iterator for Exprs {
    type Item = Expr;

    #[inline]
    fn next(&mut self) -> Option<Expr> {
        (self.start < self.end).then(|| {
            self.start += 1;
            Expr(self.start - 1)
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.end.saturating_sub(self.start) as usize;
        (length, Some(length))
    }
}

impl ExactSizeIterator for Exprs {}

/// What an expression means.
#[derive(Clone, Copy)]
pub(crate) enum ExprKind {
    /// A constant that needs no heap.
    Immediate(Value),
    Constant(ConstantId),
    Variable(Variable),
    Lambda(ProcedureId),
    /// A body of several expressions.
    Sequence(Exprs),
    /// A call or a special form: the operator's value will decide.
    Call {
        operator: Expr,
        operands: Exprs,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub(crate) name: Symbol,
    /// Where static scope finds it, unless it is global.
    pub(crate) local: Option<Local>,
    /// The expression that it is.
    pub(crate) at: Expr,
}

#[derive(Clone, Copy)]
pub(crate) struct Local {
    /// How many parents up from the current frame.
    pub(crate) hops: u32,
    pub(crate) slot: Slot,
    /// A variable that the body defines is unset until then.
    pub(crate) is_parameter: bool,
    /// Whether it is a parameter that names its own strategy.
    pub(crate) has_own_strategy: bool,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) datum: Datum,
    /// The function that it is written in.
    pub(crate) scope: Option<ProcedureId>,
    /// `None` until it is analysed.
    pub(crate) kind: Option<ExprKind>,
    /// The further steps that it counts as, if it is very wide or very deep inside other functions.
    pub(crate) toll: u32,
    pub(crate) notes: Notes,
}

/// What has been learnt about an expression since it was added.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// The name to give it, should it turn out to be a function.
    pub(crate) name_hint: Option<Symbol>,
    /// Whether a rewrite made it up, so that its span is really that of the form which was rewritten.
    pub(crate) is_made_up: bool,
    /// Whether it is a form, such as `(quote x)`, that stands for a constant.
    pub(crate) is_quotation: bool,
    /// Whether the [extension](crate::Builtin::extended) of this built-in applies to it.
    pub(crate) is_extended: Option<(BuiltinId, bool)>,
    /// The optimiser compiles only what happens a second time.
    pub(crate) has_run: bool,
    pub(crate) has_been_awaited: bool,
    /// This form's counts, and two facts that outlast the form.
    pub(crate) tally: Tally,
    pub(crate) is_operand: bool,
    pub(crate) was_delayed: bool,
}

/// What has happened to one expression. It is exact whenever the form's [`Stats`](crate::Stats) are.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// How many times its evaluation began.
    pub count: u32,
    /// Whether the way of passing governs it: it was given to a program's function or to a
    /// [constructor](crate::Role::Constructs), or bound to a local name. A variable or a constant is none.
    pub is_operand: bool,
    /// Whether it was evaluated as a thunk.
    pub was_delayed: bool,
    /// Whether it was being evaluated when something was printed.
    pub has_printed: bool,
    /// If it was being evaluated when the form failed, at what depth it began, or 0 if it was not.
    pub failed_at_depth: u32,
}

impl Tally {
    /// Adds the tally of another copy of the same expression.
    pub fn add(&mut self, other: Self) {
        self.count = self.count.saturating_add(other.count);
        self.is_operand |= other.is_operand;
        self.was_delayed |= other.was_delayed;
        self.has_printed |= other.has_printed;
        if self.failed_at_depth == 0 {
            self.failed_at_depth = other.failed_at_depth;
        }
    }
}

impl Node {
    /// Its place and its tally, unless no program has written it.
    pub(crate) fn tally(&self) -> Option<(Span, Tally)> {
        let Notes { is_made_up, was_delayed, is_operand, tally, .. } = self.notes;
        let is_operand = (is_operand || was_delayed) && self.is_compound();
        (!is_made_up).then(|| (self.datum.span(), Tally { is_operand, was_delayed, ..tally }))
    }

    pub(crate) fn new(datum: Datum, scope: Option<ProcedureId>) -> Self {
        Self { datum, scope, kind: None, toll: 0, notes: Notes::default() }
    }

    /// Whether it has been found to be neither a constant nor a variable.
    pub(crate) fn is_compound(&self) -> bool {
        matches!(self.kind, Some(ExprKind::Call { .. } | ExprKind::Lambda(_)))
            && !self.notes.is_quotation
    }
}

/// An analysed [`Template`](crate::Template).
#[derive(Clone)]
pub(crate) struct Procedure {
    pub(crate) name: Option<Symbol>,
    /// The variables of a frame: the parameters, and then those that the body defines.
    pub(crate) variables: Vec<Symbol>,
    pub(crate) arity: usize,
    /// Whether the last parameter holds a list of the operands that are left.
    pub(crate) has_rest: bool,
    pub(crate) shape: FrameShape,
    pub(crate) body: Expr,
    pub(crate) pass: Option<Pass>,
    /// The strategy that each parameter names. Empty if none does.
    pub(crate) declared: Vec<Option<Pass>>,
    /// The names that its text assigns to, once something has asked.
    pub(crate) assigned: OnceCell<FxHashSet<Rc<str>>>,
    pub(crate) is_block: bool,
    /// The form that it was written as.
    pub(crate) span: Span,
    pub(crate) parent: Option<ProcedureId>,
    /// Empty unless there are too many variables to search.
    pub(crate) slots: FxHashMap<Symbol, Slot>,
    pub(crate) nesting: usize,
}

impl Procedure {
    /// What stands in a free place of the table.
    pub(crate) fn vacant() -> Self {
        Self {
            name: None,
            variables: Vec::new(),
            arity: 0,
            has_rest: false,
            shape: FrameShape::new(ProcedureId(0), 0),
            body: Expr(0),
            pass: None,
            declared: Vec::new(),
            assigned: OnceCell::new(),
            is_block: false,
            span: Span::default(),
            parent: None,
            slots: FxHashMap::default(),
            nesting: 0,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + 32 * (1 + self.variables.len())
    }

    #[inline]
    pub(crate) fn declared_pass(&self, parameter: usize) -> Option<Pass> {
        *self.declared.get(parameter)?
    }

    pub(crate) fn slot(&self, name: Symbol) -> Option<Slot> {
        if self.slots.is_empty() {
            let position = self.variables.iter().position(|&variable| variable == name);
            return position.map(Slot::from_index);
        }
        self.slots.get(&name).copied()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Code {
    pub(crate) nodes: Table<Node>,
    pub(crate) procedures: Table<Procedure>,
    pub(crate) constants: Table<Value>,
    /// The constants that have not been through a collection.
    young_constants: Vec<ConstantId>,
    /// The constants that data stand for. Each is kept for as long as its datum is.
    pub(crate) embedded: Vec<Weak<Embedded>>,
    /// What each built-in has rewritten each call to.
    pub(crate) rewrites: FxHashMap<(Expr, BuiltinId), Expr>,
    /// Operands passed by text, as analysed in each scope that has used them.
    pub(crate) texts: FxHashMap<(Expr, Option<ProcedureId>), Expr>,
    /// The expressions whose tallies are not zero.
    pub(crate) evaluated: Vec<Expr>,
    /// The tallies of those that have been freed since, such as the copies of an operand passed by text.
    pub(crate) freed_tallies: FxHashMap<Span, Tally>,
    /// The bytes that `reclaim` last found in use, and those that have been added since.
    pub(crate) kept_bytes: usize,
    pub(crate) added_bytes: usize,
}

/// What a node takes, with a share for the shortcuts that may be compiled from it.
pub(crate) const NODE_BYTES: usize = size_of::<Node>() + 128;

impl Code {
    #[inline]
    pub(crate) fn node(&self, expr: Expr) -> &Node {
        &self.nodes[expr.index()]
    }

    pub(crate) fn contains(&self, expr: Expr) -> bool {
        expr.index() < self.nodes.len()
    }

    #[inline]
    pub(crate) fn node_mut(&mut self, expr: Expr) -> &mut Node {
        &mut self.nodes[expr.index()]
    }

    #[inline]
    pub(crate) fn datum(&self, expr: Expr) -> &Datum {
        &self.node(expr).datum
    }

    pub(crate) fn span(&self, expr: Expr) -> Span {
        self.datum(expr).span()
    }

    /// The operands of a call that has been analysed.
    #[inline]
    pub(crate) fn operands(&self, call: Expr) -> Exprs {
        match self.node(call).kind {
            Some(ExprKind::Call { operands, .. }) => operands,
            _ => Exprs::NONE,
        }
    }

    #[inline]
    pub(crate) fn procedure(&self, id: ProcedureId) -> &Procedure {
        &self.procedures[id.index()]
    }

    /// The functions around `expr`, innermost first.
    pub(crate) fn scopes(&self, expr: Expr) -> impl Iterator<Item = &Procedure> {
        let procedure = |id: Option<ProcedureId>| id.map(|id| self.procedure(id));
        std::iter::successors(procedure(self.node(expr).scope), move |inner| {
            procedure(inner.parent)
        })
    }

    /// The bodies of the functions that are written in no other.
    pub(crate) fn outermost_bodies(&self) -> Vec<Expr> {
        let is_outermost = |procedure: &&Procedure| {
            procedure.parent.is_none() && procedure.span != Span::default()
        };
        self.procedures.iter().filter(is_outermost).map(|procedure| procedure.body).collect()
    }

    /// The innermost function around `expr` that is not a mere block.
    pub(crate) fn function_around(&self, expr: Expr) -> Option<&Procedure> {
        self.scopes(expr).find(|procedure| !procedure.is_block)
    }

    #[inline]
    pub(crate) fn constant(&self, id: ConstantId) -> Value {
        self.constants[id.index()]
    }

    pub(crate) fn constants(&self) -> impl Iterator<Item = Value> {
        self.constants.iter().copied()
    }

    /// Adds a datum that no other node holds: a top-level form, or a rewriting.
    pub(crate) fn add_new(&mut self, datum: Datum, scope: Option<ProcedureId>) -> Expr {
        // A rewriting shares its parts with the form that it is made from, and those are counted already.
        let root = datum.shared_address();
        self.added_bytes += datum.bytes(|part| Some(part) == root);
        self.add(datum, scope)
    }

    pub(crate) fn add(&mut self, datum: Datum, scope: Option<ProcedureId>) -> Expr {
        self.added_bytes += NODE_BYTES;
        Expr::from_index(self.nodes.add([Node::new(datum, scope)].into_iter()))
    }

    pub(crate) fn add_all(&mut self, data: &[Datum], scope: Option<ProcedureId>) -> Exprs {
        self.added_bytes += data.len() * NODE_BYTES;
        let start = self.nodes.add(data.iter().map(|datum| Node::new(datum.clone(), scope)));
        Exprs { start: start as u32, end: (start + data.len()) as u32 }
    }

    /// Notes which of `parts` a rewrite has made up, since they have the same place as `whole`.
    pub(crate) fn note_rewritings(&mut self, whole: Expr, parts: impl Iterator<Item = Expr>) {
        let span = self.datum(whole).span();
        for part in parts {
            let node = self.node_mut(part);
            node.notes.is_made_up = node.datum.span() == span;
        }
    }

    pub(crate) fn add_constant(&mut self, value: Value) -> ConstantId {
        let id = ConstantId::from_index(self.constants.add([value].into_iter()));
        self.young_constants.push(id);
        id
    }

    /// `operand`, as if it were written in `scope`.
    pub(crate) fn copy_into_scope(&mut self, operand: Expr, scope: Option<ProcedureId>) -> Expr {
        if let Some(&copy) = self.texts.get(&(operand, scope)) {
            return copy;
        }
        let copy = self.add(self.datum(operand).clone(), scope);
        self.texts.insert((operand, scope), copy);
        copy
    }

    pub(crate) fn visit_constants(&mut self, collection: &mut Collection<'_>) {
        if collection.is_full() {
            self.constants.iter_mut().for_each(|constant| collection.keep(constant));
        } else {
            for id in &self.young_constants {
                collection.keep(&mut self.constants[id.index()]);
            }
        }
        self.young_constants.clear();
    }
}
