//! Analysed code: the table that an [`Expr`] indexes.
//!
//! Whether `(f (x) y)` is a call or a form that binds `x` depends on the value of `f`, which can
//! change. So a list is analysed one level at a time, when it is first evaluated: see `analyse`.

mod analyse;

use rustc_hash::FxHashMap;

use crate::heap::{Collection, FrameShape};
use crate::id::{ConstantId, ProcedureId, Slot};
use crate::{BuiltinId, Datum, Expr, Pass, Symbol, Value};

/// Expressions that stand side by side in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exprs {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Exprs {
    pub(crate) const NONE: Self = Self { start: 0, end: 0 };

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
}

#[derive(Clone, Copy)]
pub(crate) struct Local {
    /// How many parents up from the current frame.
    pub(crate) hops: u32,
    pub(crate) slot: Slot,
    /// A variable that the body defines is unset until then.
    pub(crate) is_parameter: bool,
}

pub(crate) struct Node {
    pub(crate) datum: Datum,
    /// The function that it is written in.
    pub(crate) scope: Option<ProcedureId>,
    /// `None` until it is analysed.
    pub(crate) kind: Option<ExprKind>,
    /// The name to give it, should it turn out to be a function.
    pub(crate) name_hint: Option<Symbol>,
    /// Shortcuts are worth compiling only for what happens a second time.
    pub(crate) has_run: bool,
    pub(crate) has_been_awaited: bool,
}

/// An analysed [`Template`](crate::Template).
pub(crate) struct Procedure {
    pub(crate) name: Option<Symbol>,
    /// The variables of a frame: the parameters, and then those that the body defines.
    pub(crate) variables: Vec<Symbol>,
    pub(crate) arity: usize,
    pub(crate) shape: FrameShape,
    pub(crate) body: Expr,
    pub(crate) pass: Option<Pass>,
    pub(crate) is_block: bool,
    pub(crate) parent: Option<ProcedureId>,
    /// Empty unless there are too many variables to search.
    slots: FxHashMap<Symbol, Slot>,
    nesting: usize,
}

impl Procedure {
    pub(crate) fn slot(&self, name: Symbol) -> Option<Slot> {
        if self.slots.is_empty() {
            return self
                .variables
                .iter()
                .position(|&variable| variable == name)
                .map(Slot::from_index);
        }
        self.slots.get(&name).copied()
    }
}

#[derive(Default)]
pub(crate) struct Code {
    nodes: Vec<Node>,
    procedures: Vec<Procedure>,
    constants: Vec<Value>,
    /// Constants below this have survived a collection.
    old_constants: usize,
    /// What each built-in has rewritten each call to.
    pub(crate) rewrites: FxHashMap<(Expr, BuiltinId), Expr>,
    /// Operands passed by text, as analysed in each scope that has used them.
    texts: FxHashMap<(Expr, Option<ProcedureId>), Expr>,
    current: CurrentForm,
}

/// Where the code of the current top-level form starts. Most forms leave nothing that refers to
/// their code, which is then given back, so that a long input needs no more memory than a short one.
#[derive(Default)]
struct CurrentForm {
    first_node: usize,
    first_constant: usize,
    is_referred_to: bool,
}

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

    /// The innermost function around `expr` that is not a mere block.
    pub(crate) fn function_around(&self, expr: Expr) -> Option<&Procedure> {
        self.scopes(expr).find(|procedure| !procedure.is_block)
    }

    #[inline]
    pub(crate) fn constant(&self, id: ConstantId) -> Value {
        self.constants[id.index()]
    }

    pub(crate) fn add(&mut self, datum: Datum, scope: Option<ProcedureId>) -> Expr {
        self.nodes.push(Node {
            datum,
            scope,
            kind: None,
            name_hint: None,
            has_run: false,
            has_been_awaited: false,
        });
        Expr::from_index(self.nodes.len() - 1)
    }

    fn add_all(&mut self, data: &[Datum], scope: Option<ProcedureId>) -> Exprs {
        let start = self.nodes.len() as u32;
        for datum in data {
            self.add(datum.clone(), scope);
        }
        Exprs { start, end: self.nodes.len() as u32 }
    }

    /// `operand`, as if it were written in `scope`.
    pub(crate) fn transplant(&mut self, operand: Expr, scope: Option<ProcedureId>) -> Expr {
        if let Some(&copy) = self.texts.get(&(operand, scope)) {
            return copy;
        }
        let copy = self.add(self.datum(operand).clone(), scope);
        self.texts.insert((operand, scope), copy);
        self.keep_current_form();
        copy
    }

    /// Notes that something may outlive the current top-level form and refer to its code.
    pub(crate) fn keep_current_form(&mut self) {
        self.current.is_referred_to = true;
    }

    /// Ends one top-level form and starts the next.
    pub(crate) fn start_form(&mut self) {
        if !self.current.is_referred_to {
            self.nodes.truncate(self.current.first_node);
            self.constants.truncate(self.current.first_constant);
            self.old_constants = self.old_constants.min(self.constants.len());
        }
        self.current = CurrentForm {
            first_node: self.nodes.len(),
            first_constant: self.constants.len(),
            is_referred_to: false,
        };
    }

    pub(crate) fn current_form_bytes(&self) -> usize {
        size_of_val(&self.nodes[self.current.first_node..])
    }

    pub(crate) fn visit_constants(&mut self, collection: &mut Collection<'_>) {
        let first = if collection.is_full() { 0 } else { self.old_constants };
        self.constants[first..].iter_mut().for_each(|constant| collection.keep(constant));
        self.old_constants = self.constants.len();
    }
}
