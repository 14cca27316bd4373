//! Writes a value as an expression that gives it: a constant, a name, or a call that makes it.

use std::rc::Rc;

use super::levels::list;
use super::pieces::Task;
use super::{Kind, Part, PartId, Piece, ReadBack, Reading, Unreadable};
use crate::expr::{Procedure, Slot};
use crate::heap::ThunkState;
use crate::observe::View;
use crate::syntax::{Term, TermKind};
use crate::{Env, Pass, Symbol, Value};

impl ReadBack<'_> {
    pub(super) fn part(
        &mut self,
        key: (Value, Option<Slot>),
        kind: Kind,
        variable: Option<Symbol>,
    ) -> PartId {
        let id = *self.part_ids.entry(key).or_insert(PartId(self.parts.len()));
        if id.0 == self.parts.len() {
            let level = self.stack.forcing.get(&key.0).map(|&(_, level)| level);
            self.parts.push(Part { kind, name: None, value: key.0, level, pieces: Vec::new() });
            self.unwritten.extend(key.1.is_none().then_some((id, key.0)));
        }
        let name = variable.map(|name| self.top().entry(name).name.clone());
        self.parts[id.0].name = self.parts[id.0].name.take().or(name);
        id
    }

    /// The global that `value` is known by.
    pub(super) fn global_of(&self, value: Value) -> Option<Rc<str>> {
        let symbol = || value.as_symbol().map(|name| self.top().name(name));
        let own_name = View::new(self.machine).function_name(value).or_else(symbol);
        self.top().name_of_value(value, own_name)
    }

    pub(super) fn value(&mut self, value: Value, variable: Option<Symbol>) -> Reading<Piece> {
        let heap = &self.machine.heap;
        let value = heap.follow_indirections(heap.value_or_thunk(value));
        let value = self.stack.forcing.get(&value).map_or(value, |&(own, _)| own);
        let top = self.top();
        let needs_quote = View::new(self.machine).needs_quote(value);
        let is_truth = value == top.yes && value.as_symbol().is_some() && needs_quote;
        if (heap.is_function(value) || is_truth)
            && let Some(name) = self.global_of(value)
        {
            return Ok(Piece::Global(name, None));
        }
        if let Some(id) = value.as_builtin() {
            return self.builtin(id);
        }
        let kind = match heap.thunk(value) {
            Some(thunk) if thunk.state.awaits_value() && self.can_share() => Kind::Shared,
            Some(_) => Kind::Plain,
            None if value.is_closure() || self.is_promise(value) => Kind::Plain,
            None if value.is_pair() || heap.is_vector(value) => {
                if self.is_constant(value) {
                    return Ok(self.constant(value));
                }
                Kind::Plain
            }
            None if heap.is_function(value)
                || heap.cell(value).is_some()
                || !heap.fields(value).is_empty() =>
            {
                return Err(Unreadable::NoNotation);
            }
            None => return Ok(self.constant(value)),
        };
        Ok(Piece::Part(self.part((value, None), kind, variable)))
    }

    fn constant(&self, value: Value) -> Piece {
        let view = View::new(self.machine);
        let term = view.term(value, self.max_chars);
        Piece::Word(if view.needs_quote(value) { Term::new(TermKind::Quote, [term]) } else { term })
    }

    fn is_promise(&self, value: Value) -> bool {
        View::new(self.machine).promised(value).is_some()
    }

    /// Whether a thunk can be bound by a block. If not, it is written wherever it stands, and all the
    /// copies change together.
    fn can_share(&self) -> bool {
        !self.notation().block.is_empty() && self.is_lazy()
    }

    /// Whether a block that this writes would put off its bindings.
    fn is_lazy(&self) -> bool {
        let (policy, notation) = (&self.machine.policy, self.notation());
        policy.settings.is_wholly_lazy
            || policy.settings.pass == Pass::Need
            || (policy.has_thunks_in_frames && policy.settings.pass == Pass::Eager)
            || notation.pair == notation.lazy_pair
    }

    /// Whether the list or vector can be written as quoted data that is short enough.
    fn is_constant(&self, list: Value) -> bool {
        let (heap, mut unvisited) = (&self.machine.heap, vec![(list, true)]);
        for _ in 0..2 * self.max_chars.min(usize::MAX / 2) {
            let Some((value, is_tail)) = unvisited.pop() else { return true };
            let value = heap.value_or_thunk(value);
            match heap.pair(value) {
                Some((head, tail)) => unvisited.extend([(tail, true), (head, false)]),
                None if value == Value::NIL => {}
                None if is_tail && !self.notation().has_dots => return false,
                None if heap.is_vector(value) && heap.fields(value).len() <= self.max_chars => {
                    unvisited.extend(heap.fields(value).iter().map(|&item| (item, false)))
                }
                None if !heap.fields(value).is_empty()
                    || heap.is_function(value)
                    || heap.thunk(value).is_some()
                    || heap.cell(value).is_some() =>
                {
                    return false;
                }
                None => {}
            }
        }
        false
    }

    pub(super) fn content(&mut self, value: Value) -> Reading<Vec<Task>> {
        let (heap, notation) = (&self.machine.heap, self.notation());
        let promised = |value| View::new(self.machine).promised(heap.value_or_thunk(value));
        let call = |keyword, values: &[Value]| {
            let operands = values.iter().map(|&value| Task::Value(value, None));
            Ok(list([self.keyword(keyword)?].into_iter().chain(operands).collect()))
        };
        if let Some(thunk) = promised(value) {
            return call(notation.promise, &[thunk]);
        }
        if heap.is_vector(value) {
            if heap.fields(value).len() > self.max_chars {
                return Err(Unreadable::TooLong);
            }
            return call(notation.vector, heap.fields(value));
        }
        if let Some((head, tail)) = heap.pair(value) {
            if let Some(thunk) = promised(tail) {
                return call(notation.stream, &[head, thunk]);
            }
            let has_thunk = [head, tail].into_iter().any(|half| heap.thunk(half).is_some());
            let is_plain = self.keyword(notation.pair).is_ok()
                && (!has_thunk || self.machine.policy.settings.is_wholly_lazy);
            return call(if is_plain { notation.pair } else { notation.lazy_pair }, &[head, tail]);
        }
        if let Some((id, env)) = heap.closure(value) {
            if self.machine.is_hidden(self.code().procedure(id).span) {
                return Ok(vec![Task::Piece(Piece::Word(TermKind::Cut.into()))]);
            }
            let code = self.function_code(id, env)?;
            let Procedure { declared, has_rest, .. } = self.code().procedure(id);
            let header = self.header(code, &self.parameters(id), declared, *has_rest)?;
            return self.lambda(code, header, &[id], self.body(id, code));
        }
        if let Some(content) =
            self.machine.element_of(value).or(self.machine.value_copied_in(value))
        {
            return Ok(vec![Task::Value(content, None)]);
        }
        match (heap.thunk(value), self.stack.forcing.get(&value)) {
            (_, Some(&(_, level))) => Ok(vec![Task::Level(level)]),
            (Some(thunk), _)
                if matches!(
                    thunk.state,
                    ThunkState::Delayed | ThunkState::ByName | ThunkState::ByReference
                ) =>
            {
                Ok(vec![self.text_of(thunk.expr, Env(thunk.content), None)?])
            }
            _ => Err(Unreadable::NoNotation),
        }
    }
}
