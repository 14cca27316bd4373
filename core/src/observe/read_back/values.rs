//! Writes a value as an expression that gives it: a constant, a name, or a call that makes it.

use super::levels::list;
use super::pieces::Task;
use super::{Kind, Part, PartId, Piece, ReadBack, Reading, Unreadable};
use crate::expr::Slot;
use crate::heap::ThunkState;
use crate::observe::View;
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
            let global = self.globals.get(&key.0).cloned();
            let level = self.stack.forcing.get(&key.0).map(|&(_, level)| level);
            self.parts.push(Part { kind, name: None, global, level, pieces: Vec::new() });
            self.unwritten.extend(key.1.is_none().then_some((id, key.0)));
        }
        let name = variable.map(|name| self.machine.top.entry(name).name.clone());
        self.parts[id.0].name = self.parts[id.0].name.take().or(name);
        id
    }

    pub(super) fn value(&mut self, value: Value, variable: Option<Symbol>) -> Reading<Piece> {
        let heap = &self.machine.heap;
        let value = heap.follow_indirections(heap.value_or_thunk(value));
        let value = self.stack.forcing.get(&value).map_or(value, |&(own, _)| own);
        let top = &self.machine.top;
        let needs_quote = View::new(self.machine).needs_quote(value);
        let is_truth = value == top.yes && value.as_symbol().is_some() && needs_quote;
        if let Some(name) = self.globals.get(&value).filter(|_| heap.is_function(value) || is_truth)
        {
            return Ok(Piece::Global(name.clone(), None));
        }
        let kind = match heap.thunk(value) {
            Some(thunk) if thunk.state.awaits_value() && self.is_lazy() => Kind::Shared,
            Some(_) => Kind::Plain,
            None if value.is_closure() || (value.is_pair() && !self.is_constant(value)) => {
                Kind::Plain
            }
            None if heap.is_function(value)
                || heap.cell(value).is_some()
                || !heap.fields(value).is_empty() =>
            {
                return Err(Unreadable::NoNotation);
            }
            None => {
                let quote = if needs_quote { "'" } else { "" };
                return Ok(self.word(quote.to_owned() + &self.machine.show(value, self.max_chars)));
            }
        };
        Ok(Piece::Part(self.part((value, None), kind, variable)))
    }

    /// Whether a block that this writes would put off its bindings.
    fn is_lazy(&self) -> bool {
        self.machine.is_wholly_lazy()
            || self.machine.has_thunks_in_frames && self.machine.settings.pass == Pass::Eager
            || self.machine.settings.pass == Pass::Need
            || self.machine.top.notation.pair == self.machine.top.notation.lazy_pair
    }

    /// Whether the list can be written as quoted data that is short enough.
    fn is_constant(&self, list: Value) -> bool {
        let (heap, mut unvisited) = (&self.machine.heap, vec![(list, true)]);
        for _ in 0..2 * self.max_chars.min(usize::MAX / 2) {
            let Some((value, is_tail)) = unvisited.pop() else { return true };
            let value = heap.value_or_thunk(value);
            match heap.pair(value) {
                Some((head, tail)) => unvisited.extend([(tail, true), (head, false)]),
                None if value == Value::NIL => {}
                None if is_tail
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
        let (heap, notation) = (&self.machine.heap, self.machine.top.notation);
        if let Some((head, tail)) = heap.pair(value) {
            let has_thunk = [head, tail].into_iter().any(|half| heap.thunk(half).is_some());
            let keyword = match self.keyword(notation.pair) {
                Ok(keyword) if !has_thunk || self.machine.is_wholly_lazy() => keyword,
                _ => self.keyword(notation.lazy_pair)?,
            };
            return Ok(list(vec![keyword, Task::Value(head, None), Task::Value(tail, None)]));
        }
        if let Some((id, env)) = heap.closure(value) {
            let code = self.function_code(id, env)?;
            return self.lambda(
                code,
                &self.parameters(id),
                &self.machine.code.procedure(id).declared,
                &[id],
                self.body(id, code),
            );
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
                Ok(vec![self.code(thunk.expr, Env(thunk.content), None)?])
            }
            _ => Err(Unreadable::NoNotation),
        }
    }
}
