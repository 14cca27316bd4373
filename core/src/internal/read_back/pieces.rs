//! Writes code as pieces. The program's own text is kept, with its free variables replaced.

use std::rc::Rc;

use super::levels::list;
use super::{Code, CodeId, Kind, Level, Piece, ReadBack, Reading, Unreadable};
use crate::expr::{ExprKind, ProcedureId, Slot};
use crate::function::Meaning;
use crate::internal::references::Reference;
use crate::syntax::{Term, TermKind};
use crate::{BuiltinId, Datum, DatumKind, Env, Expr, Pass, Symbol, Template, Value};

#[derive(Clone)]
pub(super) enum Task {
    Piece(Piece),
    Level(Level),
    /// A value, and the variable that it came from.
    Value(Value, Option<Symbol>),
    Text(Datum, CodeId, Option<Rc<Hole>>),
}

/// A part of a form that has been begun, and what stands in its place.
pub(super) struct Hole {
    pub(super) datum: Datum,
    pub(super) filling: Task,
    /// Whether the operands before it are done with.
    pub(super) drops_earlier: bool,
}

impl Hole {
    fn is_in(&self, datum: &Datum) -> bool {
        datum.span().contains(self.datum.span()) && datum.parts().any(|part| part.is(&self.datum))
    }
}

impl ReadBack<'_> {
    /// Writes the state from its `first` level up, and then each part that it mentions.
    pub(super) fn write_all(&mut self, first: Level) -> Reading<Vec<Piece>> {
        let whole = self.write(vec![Task::Level(first)])?;
        while let Some((id, value)) = self.unwritten.pop() {
            let tasks = self.content(value)?;
            self.parts[id.0].pieces = self.write(tasks)?;
        }
        Ok(whole)
    }

    fn write(&mut self, mut tasks: Vec<Task>) -> Reading<Vec<Piece>> {
        let mut pieces = Vec::new();
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            self.room = self.room.checked_sub(1).ok_or(Unreadable::TooLong)?;
            let next = match task {
                Task::Piece(piece) => {
                    pieces.push(piece);
                    continue;
                }
                Task::Level(level) => self.level(level)?,
                Task::Value(value, variable) => vec![Task::Piece(self.value(value, variable)?)],
                Task::Text(datum, code, hole) => self.text(&datum, code, hole)?,
            };
            tasks.extend(next.into_iter().rev());
        }
        Ok(pieces)
    }

    pub(super) fn text_of(&mut self, expr: Expr, env: Env, hole: Option<Hole>) -> Reading<Task> {
        let (datum, scope) = (self.code().datum(expr).clone(), self.code().node(expr).scope);
        if self.machine.is_hidden(datum.span()) {
            return Ok(Task::Piece(Piece::Word(TermKind::Cut.into())));
        } else if hole.as_ref().is_some_and(|hole| !hole.is_in(&datum)) {
            return Err(Unreadable::NoNotation);
        }
        Ok(Task::Text(datum, self.add_code(expr, 0, scope, env)?, hole.map(Rc::new)))
    }

    pub(super) fn function_code(&mut self, id: ProcedureId, env: Env) -> Reading<CodeId> {
        let procedure = self.code().procedure(id);
        self.add_code(procedure.body, 1, procedure.parent, env)
    }

    fn add_code(
        &mut self,
        expr: Expr,
        depth: u32,
        scope: Option<ProcedureId>,
        env: Env,
    ) -> Reading<CodeId> {
        let (references, env) = (self.machine.references(expr, depth), self.machine.innermost(env));
        let heap = &self.machine.heap;
        let is_in_scope = (env != Env::GLOBAL).then(|| heap.frame_procedure(env)) == scope;
        let is_closed =
            references.names.values().all(|reference| !matches!(reference, Reference::Free(..)));
        // To define what has a value already is to assign to it.
        let is_set = |&(hops, slot): &_| heap.slot(heap.ancestor(env, hops), slot) != Value::UNSET;
        // Names are told apart by their places, and what `eval` runs has none.
        let is_unplaced = self.code().span(expr).range().is_empty();
        if references.reads_early
            || is_unplaced
            || (!is_closed && (!is_in_scope || references.defined.iter().any(is_set)))
        {
            return Err(Unreadable::NoNotation);
        }
        self.codes.push(Code { references, env });
        Ok(CodeId(self.codes.len() - 1))
    }

    /// The name that the built-in called `name` goes by now.
    pub(super) fn keyword_piece(&self, name: &str) -> Reading<Piece> {
        let id = self.top().find(name).and_then(|name| self.top().entry(name).builtin);
        self.builtin(id.ok_or(Unreadable::NoNotation)?)
    }

    pub(super) fn keyword(&self, name: &str) -> Reading<Task> {
        self.keyword_piece(name).map(Task::Piece)
    }

    pub(super) fn builtin(&self, id: BuiltinId) -> Reading<Piece> {
        let top = self.top();
        let stand_in = || {
            let (_, name) =
                top.notation.stand_ins.iter().find(|(of, _)| *of == top.builtin(id).name())?;
            self.global_of(top.entry(top.find(name)?).builtin?.into())
        };
        let name = self.global_of(id.into()).or_else(stand_in).ok_or(Unreadable::NoNotation)?;
        Ok(Piece::Global(name, None))
    }

    fn text(&mut self, datum: &Datum, code: CodeId, hole: Option<Rc<Hole>>) -> Reading<Vec<Task>> {
        if let Some(hole) = hole.as_ref().filter(|hole| hole.datum.is(datum)) {
            return Ok(vec![hole.filling.clone()]);
        }
        let inner = |part: &Datum| {
            let hole = hole.clone().filter(|hole| part.span().contains(hole.datum.span()));
            Task::Text(part.clone(), code, hole)
        };
        let references = &self.codes[code.0].references;
        let scopes = references.procedures.get(&datum.span()).cloned().unwrap_or_default();
        let items = match datum.kind() {
            DatumKind::Symbol(name) => return Ok(vec![self.name(datum, name, code)?]),
            DatumKind::Builtin(id, _) => return Ok(vec![Task::Piece(self.builtin(*id)?)]),
            DatumKind::Lambda(template) => {
                let Template { params, declared, has_rest, body, .. } = &**template;
                let header = self.header(code, params, declared, *has_rest)?;
                return self.lambda(code, header, &scopes, body.iter().map(inner).collect());
            }
            DatumKind::List(_) if datum.is_vector() => {
                return Ok(vec![Task::Piece(self.word(datum))]);
            }
            DatumKind::List(items)
                if references.quotations.contains(&datum.span()) && items.len() > 1 =>
            {
                let operands = items[1..].iter().map(|item| Task::Piece(self.word(item)));
                return Ok(list([inner(&items[0])].into_iter().chain(operands).collect()));
            }
            DatumKind::List(items) if !items.is_empty() => items,
            _ => return Ok(vec![Task::Piece(self.word(datum))]),
        };
        let meaning = |id| &self.top().builtin(id).meaning;
        let operator = match (items[0].kind(), &items[1..]) {
            (DatumKind::Lambda(template), values)
                if template.is_block
                    && !hole.as_ref().is_some_and(|hole| hole.datum.is(&items[0])) =>
            {
                let Template { params, locals, body, .. } = &**template;
                if let ([], [], [only]) = (&params[..], &locals[..], &body[..]) {
                    return Ok(vec![inner(only)]);
                }
                let values = values.iter().map(|value| vec![inner(value)]).collect();
                return self.block(code, params, values, &scopes, body.iter().map(inner).collect());
            }
            (&DatumKind::Builtin(id, _), [delayed]) if matches!(meaning(id), Meaning::Delay) => {
                return Ok(vec![inner(delayed)]);
            }
            (&DatumKind::Builtin(id, _), _) if matches!(meaning(id), Meaning::Bind) => {
                self.keyword(self.notation().definition)?
            }
            _ => inner(&items[0]),
        };
        let is_done = |item: &&Datum| {
            hole.as_ref().is_some_and(|hole| hole.drops_earlier && !hole.is_in(item))
        };
        let is_site = hole.as_ref().is_some_and(|hole| !hole.is_in(&items[0]) && hole.is_in(datum));
        let operands = items[1..].iter().skip_while(|item| is_site && is_done(item));
        Ok(scoped(code, &scopes, list([operator].into_iter().chain(operands.map(inner)).collect())))
    }

    fn word(&self, constant: &Datum) -> Piece {
        Piece::Word(Term::of_code(constant, self.max_chars, |_| None))
    }

    fn name(&mut self, datum: &Datum, name: &Rc<str>, code: CodeId) -> Reading<Task> {
        let Code { references, env } = &self.codes[code.0];
        Ok(Task::Piece(match references.names.get(&(datum.span(), name.clone())) {
            Some(&Reference::Free(hops, slot)) => {
                return self.variable(self.machine.heap.ancestor(*env, hops), slot);
            }
            Some(&Reference::Global(symbol)) => {
                // A library's own global is written as whatever a program can call its value.
                let value = self.top().variable(symbol);
                let is_shared = self.top().find(name) == Some(symbol);
                let is_alike =
                    |value| self.top().name_of_value(value, Some(name)).as_ref() == Some(name);
                match value.filter(|&value| !is_shared && !is_alike(value)) {
                    Some(value) => return Ok(Task::Value(value, Some(symbol))),
                    None => Piece::Global(name.clone(), Some(code)),
                }
            }
            Some(Reference::Bound) | None => Piece::Bound(name.clone(), code),
        }))
    }

    fn variable(&mut self, frame: Env, slot: Slot) -> Reading<Task> {
        let (value, procedure) =
            (self.machine.heap.slot(frame, slot), self.machine.procedure_of(frame));
        let (name, is_defined) =
            (procedure.variables[slot.index()], slot.index() >= procedure.arity);
        if value == Value::UNSET {
            let level = *self.stack.openings.get(&frame).ok_or(Unreadable::NoNotation)?;
            let id = self.part((frame.0, Some(slot)), Kind::Unset(level), Some(name));
            return Ok(Task::Piece(Piece::Part(id)));
        }
        let piece = self.value(value, Some(name))?;
        if let (Piece::Part(id), true) = (&piece, is_defined && value.is_closure()) {
            self.parts[id.0].kind = Kind::Named;
        }
        Ok(Task::Piece(piece))
    }

    pub(super) fn body(&self, id: ProcedureId, code: CodeId) -> Vec<Task> {
        let body = self.code().procedure(id).body;
        let parts: Vec<Expr> = match self.code().node(body).kind {
            Some(ExprKind::Sequence(parts)) => parts.collect(),
            _ => vec![body],
        };
        let text = |part| Task::Text(self.code().datum(part).clone(), code, None);
        parts.into_iter().map(text).collect()
    }

    pub(super) fn parameters(&self, id: ProcedureId) -> Vec<Rc<str>> {
        let names = self.machine.program.parameter_names(self.code().procedure(id));
        names.into_iter().map(Rc::from).collect()
    }

    /// The parameters of a function, as they stand before its body.
    pub(super) fn header(
        &self,
        code: CodeId,
        params: &[Rc<str>],
        declared: &[Option<Pass>],
        has_rest: bool,
    ) -> Reading<Vec<Task>> {
        let parameter = |(index, name): (usize, &Rc<str>)| {
            let name = Task::Piece(Piece::Bound(name.clone(), code));
            match declared.get(index) {
                Some(Some(pass)) => {
                    list(vec![name, Task::Piece(Piece::Word(Term::name(&pass.to_string())))])
                }
                _ => vec![name],
            }
        };
        let mut tasks: Vec<Task> = params.iter().enumerate().flat_map(parameter).collect();
        if has_rest && !self.notation().has_dots {
            return Err(Unreadable::NoNotation);
        }
        match (has_rest, params.len()) {
            (false, _) => {}
            (true, 1) => return Ok(tasks),
            (true, _) => tasks.insert(tasks.len() - 1, Task::Piece(Piece::Word(Term::name(".")))),
        }
        Ok(list(tasks))
    }

    pub(super) fn lambda(
        &self,
        code: CodeId,
        header: Vec<Task>,
        scopes: &[ProcedureId],
        body: Vec<Task>,
    ) -> Reading<Vec<Task>> {
        let keyword = self.keyword(self.notation().function)?;
        Ok(list([vec![keyword], header, scoped(code, scopes, body)].concat()))
    }

    pub(super) fn block(
        &self,
        code: CodeId,
        names: &[Rc<str>],
        values: Vec<Vec<Task>>,
        scopes: &[ProcedureId],
        body: Vec<Task>,
    ) -> Reading<Vec<Task>> {
        let keyword = self.keyword(self.notation().block)?;
        let binding = |(name, value): (&Rc<str>, Vec<Task>)| {
            list([vec![Task::Piece(Piece::Bound(name.clone(), code))], value].concat())
        };
        let bindings = list(names.iter().zip(values).flat_map(binding).collect());
        Ok(list([vec![keyword], bindings, scoped(code, scopes, body)].concat()))
    }
}

fn scoped(code: CodeId, scopes: &[ProcedureId], tasks: Vec<Task>) -> Vec<Task> {
    let entries = scopes.iter().map(|&id| Task::Piece(Piece::Enter(id, code)));
    entries.chain(tasks).chain(scopes.iter().map(|_| Task::Piece(Piece::Leave))).collect()
}
