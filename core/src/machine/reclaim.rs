//! Gives back the code and the names that nothing refers to, by marking and sweeping, and measures the rest.

use std::rc::Weak;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, Pending, Program, Work};
use crate::expr::{Code, ExprKind, NODE_BYTES, Node, Procedure, ProcedureId};
use crate::heap::value::Tag;
use crate::{Datum, DatumKind, Env, Expr, Heap, Span, Value};

struct Marks {
    nodes: Vec<bool>,
    procedures: Vec<bool>,
    constants: Vec<bool>,
    unvisited: Vec<Expr>,
}

impl Marks {
    fn expr(&mut self, expr: Expr) {
        if !std::mem::replace(&mut self.nodes[expr.index()], true) {
            self.unvisited.push(expr);
        }
    }

    fn procedure(&mut self, code: &Code, id: ProcedureId) {
        for id in std::iter::successors(Some(id), |&id| code.procedure(id).parent) {
            if std::mem::replace(&mut self.procedures[id.index()], true) {
                break;
            }
            self.expr(code.procedure(id).body);
        }
    }

    fn frame(&mut self, Pending { work, site, awaiting, .. }: Pending) {
        let end = if let Work::Sequence { end } = work { end } else { awaiting.0 + 1 };
        (awaiting.0..end).map(Expr).chain([site]).for_each(|expr| self.expr(expr));
    }

    /// Marks the code that `value` itself refers to.
    fn value(&mut self, code: &Code, heap: &Heap, value: Value) {
        if let Some((id, _)) = heap.closure(value) {
            self.procedure(code, id);
        } else if value.is(Tag::Frame) {
            self.procedure(code, heap.frame_procedure(Env(value)));
        } else if let Some(expr) =
            heap.thunk(value).map(|thunk| thunk.expr).or_else(|| heap.form_of_continuation(value))
        {
            self.expr(expr);
        } else if let Some((frame, ..)) = Pending::saved_in(heap, value) {
            self.frame(frame);
        }
    }

    /// Marks all that the marked nodes lead to. Gives the bytes of those nodes and their text.
    fn spread(&mut self, code: &Code) -> usize {
        let mut rewritings = FxHashMap::<Expr, Vec<Expr>>::default();
        for (&(site, _), &rewriting) in &code.rewrites {
            rewritings.entry(site).or_default().push(rewriting);
        }
        let (mut bytes, mut counted) = (0, FxHashSet::default());
        while let Some(expr) = self.unvisited.pop() {
            let Node { datum, scope, kind, .. } = code.node(expr);
            bytes += NODE_BYTES + datum.bytes(|shared| counted.insert(shared));
            scope.iter().for_each(|&scope| self.procedure(code, scope));
            rewritings.get(&expr).into_iter().flatten().for_each(|&other| self.expr(other));
            match *kind {
                Some(ExprKind::Constant(id)) => self.constants[id.index()] = true,
                Some(ExprKind::Lambda(id)) => self.procedure(code, id),
                Some(ExprKind::Sequence(parts)) => parts.for_each(|part| self.expr(part)),
                Some(ExprKind::Call { operator, operands }) => {
                    operands.chain([operator]).for_each(|part| self.expr(part));
                }
                Some(ExprKind::Immediate(_) | ExprKind::Variable(_)) | None => {}
            }
        }
        bytes
    }
}

impl Machine {
    /// Call it just after a full collection, when every word of the heap is live.
    pub(crate) fn reclaim_code(&mut self) {
        let Self { heap, stack, program: Program { code, .. }, .. } = &*self;
        let mut marks = Marks {
            nodes: vec![false; code.nodes.len()],
            procedures: vec![false; code.procedures.len()],
            constants: vec![false; code.constants.len()],
            unvisited: Vec::new(),
        };
        [self.program.root, self.exp].into_iter().for_each(|expr| marks.expr(expr));
        stack.iter(heap).for_each(|frame| marks.frame(frame));
        self.roots().chain(heap.words()).for_each(|value| marks.value(code, heap, value));
        let bytes = marks.spread(code);

        let code = &mut self.program.code;
        let freed = code.evaluated.extract_if(.., |expr| !marks.nodes[expr.index()]);
        for expr in Vec::from_iter(freed) {
            if let Some((span, tally)) = code.node(expr).tally() {
                code.freed_tallies.entry(span).or_default().add(tally);
            }
        }
        code.rewrites.retain(|(site, _), _| marks.nodes[site.index()]);
        code.texts
            .retain(|(operand, _), copy| marks.nodes[operand.index()] && marks.nodes[copy.index()]);
        code.nodes.sweep(&marks.nodes, || {
            Node::new(Datum::new(DatumKind::Integer(0), Span::default()), None)
        });
        code.procedures.sweep(&marks.procedures, Procedure::vacant);
        code.embedded.retain(|embedded| embedded.strong_count() > 0);
        for embedded in code.embedded.iter().filter_map(Weak::upgrade) {
            marks.constants[embedded.constant.index()] = true;
        }
        code.constants.sweep(&marks.constants, || Value::NIL);
        let procedures =
            code.procedures.iter().zip(marks.procedures).filter(|&(_, is_kept)| is_kept);
        code.kept_bytes = bytes + procedures.map(|(procedure, _)| procedure.bytes()).sum::<usize>();
        code.added_bytes = 0;
        // Shortcuts are filed under the numbers of nodes.
        self.program.top.epoch += 1;
        if self.program.top.rules.frees_names {
            self.program.top.free_names(self.names_in_use());
        }
    }

    /// For each symbol, whether the data or the code that is left has it.
    fn names_in_use(&self) -> Vec<bool> {
        let in_data = self.roots().chain(self.heap.words()).chain(self.program.code.constants());
        let in_nodes = self.program.code.nodes.iter().flat_map(|node| match node.kind {
            Some(ExprKind::Variable(variable)) => [Some(variable.name), node.notes.name_hint],
            Some(ExprKind::Immediate(value)) => [value.as_symbol(), node.notes.name_hint],
            _ => [None, node.notes.name_hint],
        });
        let in_procedures =
            self.program.code.procedures.iter().flat_map(|it| it.variables.iter().chain(&it.name));
        let mut in_use = vec![false; self.program.top.entries.len()];
        let all =
            in_data.map(Value::as_symbol).chain(in_nodes).flatten().chain(in_procedures.copied());
        all.for_each(|symbol| in_use[symbol.index()] = true);
        in_use
    }
}
