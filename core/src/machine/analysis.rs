//! Gives a datum its meaning: interns its names, and resolves its variables to slots.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::{Machine, Program};
use crate::expr::{Embedded, ExprKind, Local, Procedure, ProcedureId, Slot, Variable};
use crate::function::Meaning;
use crate::heap::FrameShape;
use crate::{
    Builtin, BuiltinId, Datum, DatumKind, Error, ErrorKind, Expr, Form, MAX_NESTING, Pass, Result,
    Role, Template, Value,
};

/// A function with no more variables than this finds them by searching, and needs no hash table.
const FEW_VARIABLES: usize = 8;

impl Machine {
    /// What `expr` means. The first time, that is worked out, for its outermost level alone.
    #[inline]
    pub(crate) fn analyse(&mut self, expr: Expr) -> Result<ExprKind> {
        match self.program.code.node(expr).kind {
            Some(kind) => Ok(kind),
            None => self.analyse_now(expr),
        }
    }

    fn analyse_now(&mut self, expr: Expr) -> Result<ExprKind> {
        self.make_room_for_code(expr)?;
        if let Some(translate) = &self.program.top.translator
            && let Some(translation) = translate(&Form::new(self, expr, None))
        {
            self.program.code.node_mut(expr).datum = translation;
        }
        let (datum, scope) =
            (self.program.code.datum(expr).clone(), self.program.code.node(expr).scope);
        let kind = match datum.kind() {
            DatumKind::Symbol(name) if !self.program.top.is_literal(name) => {
                ExprKind::Variable(self.resolve(name, expr))
            }
            DatumKind::List(items) if !items.is_empty() => {
                let operator = self.program.code.add(items[0].clone(), scope);
                // An operator's name is resolved here, so that no translator is asked about it.
                if let Some(name) = items[0].as_symbol()
                    && !self.program.top.is_literal(name)
                {
                    self.program.code.node_mut(operator).kind =
                        Some(ExprKind::Variable(self.resolve(name, operator)));
                }
                let operands = self.program.code.add_all(&items[1..], scope);
                self.program.code.note_rewritings(expr, operands.chain([operator]));
                ExprKind::Call { operator, operands }
            }
            DatumKind::Lambda(template) => ExprKind::Lambda(self.add_procedure(template, expr)?),
            DatumKind::Quote(quoted) => self.constant(quoted),
            _ => self.constant(&datum),
        };
        let operands = if let ExprKind::Call { operands, .. } = kind { operands.len() } else { 0 };
        let scopes = scope.map_or(0, |scope| self.program.code.procedure(scope).nesting);
        let node = self.program.code.node_mut(expr);
        (node.kind, node.toll) = (Some(kind), Self::toll_for(operands, scopes));
        Ok(kind)
    }

    /// Finds the variable that `name` means at `at`, under static scope.
    fn resolve(&mut self, name: &str, at: Expr) -> Variable {
        let name = self.program.top.intern(name);
        let find = |(hops, procedure): (u32, &Procedure)| {
            let slot = procedure.slot(name)?;
            let has_own_strategy = procedure.declared_pass(slot.index()).is_some();
            let is_parameter = slot.index() < procedure.arity;
            Some(Local { hops, slot, is_parameter, has_own_strategy })
        };
        if self.program.top.entry(name).is_ever_local
            && let Some(local) = (0..).zip(self.program.code.scopes(at)).find_map(find)
        {
            return Variable { name, local: Some(local), at };
        }
        let name = self.program.top.global_for(name, self.program.code.span(at).source());
        Variable { name, local: None, at }
    }

    /// Should `source` be a function, it takes the name of the variable `target`.
    pub(crate) fn name_after(&mut self, source: Expr, target: Expr) {
        let Program { code, top, .. } = &mut self.program;
        if code.node(source).kind.is_none() {
            code.node_mut(source).notes.name_hint =
                code.datum(target).as_symbol().map(|it| top.intern(it));
        }
    }

    /// Analyses a function that is written at `at`.
    pub(crate) fn add_procedure(&mut self, template: &Template, at: Expr) -> Result<ProcedureId> {
        let (parent, span) = (self.program.code.node(at).scope, self.program.code.span(at));
        // Rewriting can nest scopes deeper than the source nests parentheses.
        let nesting = parent.map_or(0, |parent| self.program.code.procedure(parent).nesting + 1);
        if nesting > MAX_NESTING {
            return Err(Error::from(ErrorKind::NestedTooDeeply).at(span));
        }
        let (mut variables, mut slots) = (Vec::new(), FxHashMap::default());
        for name in template.params.iter().chain(&template.locals) {
            let name = self.program.top.intern_local(name);
            // A repeated parameter takes a slot, but the first is the one that is found.
            if variables.len() < template.params.len() || !slots.contains_key(&name) {
                slots.entry(name).or_insert(Slot::from_index(variables.len()));
                variables.push(name);
            }
        }

        if variables.len() <= FEW_VARIABLES {
            slots = FxHashMap::default();
        }

        let code = &mut self.program.code;
        let id = ProcedureId::from_index(code.procedures.add([Procedure::vacant()].into_iter()));
        let body = if let [only] = template.body.as_slice() {
            code.add(only.clone(), Some(id))
        } else {
            let items = code.add_all(&template.body, Some(id));
            let shown =
                [Datum::symbol("begin", span)].into_iter().chain(template.body.iter().cloned());
            let body = code.add(Datum::list(shown, span), Some(id));
            code.node_mut(body).kind = Some(ExprKind::Sequence(items));
            body
        };
        code.note_rewritings(at, [body].into_iter());
        let name = template.name.as_ref().map(|name| self.program.top.intern(name));
        let Template { pass, is_block, has_rest, .. } = *template;
        let (arity, shape) = (template.params.len(), FrameShape::new(id, variables.len()));
        code.procedures[id.index()] = Procedure {
            name,
            variables,
            arity,
            has_rest,
            shape,
            body,
            pass,
            declared: template.declared.clone(),
            assigned: OnceCell::new(),
            is_block,
            span,
            parent,
            slots,
            nesting,
        };
        code.added_bytes += code.procedure(id).bytes();
        self.policy.expect_passing(pass.unwrap_or(Pass::Eager), &mut self.program.top);
        template.declared.iter().flatten().for_each(|&pass| self.policy.expect_declared(pass));
        Ok(id)
    }

    /// What `builtin` rewrites the call at `site` to. `rewrite` runs only the first time.
    pub(crate) fn rewritten(
        &mut self,
        site: Expr,
        builtin: BuiltinId,
        rewrite: &dyn Fn(&Form<'_>) -> Result<Datum>,
    ) -> Result<Expr> {
        if let Some(&expr) = self.program.code.rewrites.get(&(site, builtin)) {
            return Ok(expr);
        }
        self.make_room_for_code(site)?;
        let datum = rewrite(&Form::new(self, site, Some(builtin)))?;
        let expr = self.program.code.add_new(datum, self.program.code.node(site).scope);
        self.program.code.note_rewritings(site, [expr].into_iter());
        // A form that stands for a constant is one.
        self.program.code.node_mut(site).notes.is_quotation |=
            matches!(self.program.code.datum(expr).kind(), DatumKind::Quote(_));
        self.program.code.rewrites.insert((site, builtin), expr);
        Ok(expr)
    }

    /// The built-in that `operator` is now, unless it is a local variable.
    pub(crate) fn builtin_at(&mut self, operator: Expr) -> Option<BuiltinId> {
        match self.analyse(operator).ok()? {
            ExprKind::Immediate(value) => value.as_builtin(),
            ExprKind::Variable(Variable { name, local, .. }) => {
                let entry = self.program.top.entry(name);
                entry.value_op.or(entry.command).or_else(|| {
                    self.program.top.variable(name).filter(|_| local.is_none())?.as_builtin()
                })
            }
            _ => None,
        }
    }

    /// The built-in that `expr` is a call of, likewise.
    pub(crate) fn builtin_called(&mut self, expr: Expr) -> Option<&Builtin> {
        let ExprKind::Call { operator, .. } = self.analyse(expr).ok()? else { return None };
        self.builtin_at(operator).map(|id| self.program.top.builtin(id))
    }

    pub(crate) fn meaning_of(&mut self, call: Expr) -> Option<&Meaning> {
        Some(&self.builtin_called(call)?.meaning)
    }

    /// What a local name is bound to, and how the dialect passes that: it may have written `(delay expr)`.
    pub(crate) fn initialiser(&mut self, source: Expr) -> (Expr, Pass) {
        let is_delay = matches!(self.meaning_of(source), Some(Meaning::Delay));
        match self.program.code.operands(source).get(0) {
            Some(delayed) if is_delay => (delayed, Pass::Need),
            _ => (source, Pass::Eager),
        }
    }

    /// Whether `expr` is a `lambda`, under whatever name.
    pub(crate) fn is_function_text(&mut self, expr: Expr) -> bool {
        matches!(self.analyse(expr), Ok(ExprKind::Lambda(_)))
            || self.builtin_called(expr).and_then(Builtin::role) == Some(Role::Abstracts)
    }

    fn constant(&mut self, datum: &Datum) -> ExprKind {
        let value = self.quoted(datum);
        if !value.is_pointer() {
            return ExprKind::Immediate(value);
        }
        ExprKind::Constant(self.program.code.add_constant(value))
    }

    /// The value that looks like `datum`.
    pub(crate) fn quoted(&mut self, datum: &Datum) -> Value {
        enum Task<'a> {
            Convert(&'a Datum),
            MakeList(&'a [Datum]),
            MakeQuote,
        }
        let (mut tasks, mut values) = (vec![Task::Convert(datum)], Vec::new());
        while let Some(task) = tasks.pop() {
            let value = match task {
                Task::MakeList(items) => {
                    let values = values.split_off(values.len() - items.len());
                    (self.program.top.list_maker)(&mut self.heap, items, &values)
                }
                Task::MakeQuote => self.heap.list(&values.split_off(values.len() - 2)),
                Task::Convert(datum) => match datum.kind() {
                    DatumKind::Integer(n) => self.heap.new_integer(*n),
                    DatumKind::Symbol(name) => self.program.top.intern(name).into(),
                    DatumKind::Object(object) if let Some(embedded) = Embedded::of(&**object) => {
                        self.program.code.constant(embedded.constant)
                    }
                    DatumKind::Object(object) if object.is_float() => {
                        self.heap.new_float(object.as_float().unwrap_or(f64::NAN))
                    }
                    DatumKind::Object(object) => self.heap.new_object(object.clone(), &[]),
                    DatumKind::Builtin(builtin, _) => Value::from(*builtin),
                    DatumKind::Lambda(_) => self.program.top.intern("lambda").into(),
                    DatumKind::List(items) => {
                        tasks.push(Task::MakeList(items));
                        tasks.extend(items.iter().rev().map(Task::Convert));
                        continue;
                    }
                    DatumKind::Quote(inner) => {
                        tasks.extend([Task::MakeQuote, Task::Convert(inner)]);
                        self.program.top.intern("quote").into()
                    }
                },
            };
            values.push(value);
        }
        values[0]
    }
}
