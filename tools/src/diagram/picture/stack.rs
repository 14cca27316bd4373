//! The left side of a sketch: the global variables, each call, and the values in hand.

use kamin_core::observe::{Shape, ThunkNumber};
use kamin_core::{Datum, Env, Value, shorten};

use super::sketch::{Kind, NAME_CHARS, Node, NodeId, Progress, Sketcher, Slot, Thing, ThunkLabel};
use super::{Call, Mark, Title};
use crate::diagram::notation::{self, frames_from};
use crate::text::{grouped, plural};

/// The most variables in one box: beside a sentence, and in a picture that stands alone.
const MOST_SLOTS: usize = 12;
const MOST_SLOTS_ALONE: usize = 40;
const FUNCTIONS_CHARS: usize = 70;

impl Call {
    pub(super) fn is_forcing(&self, number: ThunkNumber) -> bool {
        matches!(self.title, Title::Thunk(own, _) if own == number) && self.result.is_none()
    }
}

impl Sketcher<'_> {
    /// The boxes of the top level and of each call.
    pub(super) fn calls(&mut self) -> Vec<NodeId> {
        let subject = self.subject;
        // They all get their boxes first, so that nothing which leads to one of them makes another.
        let ids: Vec<NodeId> = subject.calls.iter().map(|call| self.reserve(call)).collect();
        let mut stack = vec![self.top_level()];
        if subject.calls_left_out > 0 {
            let text = format!("⋮ {} more waiting", grouped(subject.calls_left_out));
            stack.push(self.add(Node { slots: vec![Slot::remark(text)], ..Node::default() }));
        }
        for (call, &id) in subject.calls.iter().zip(&ids) {
            self.nodes[id.0] = self.call(call, Some(&id) == ids.last());
        }
        stack.extend(ids);
        stack
    }

    /// The frames whose variables are listed in the box of `call`, the outermost first.
    fn own_frames(&self, call: &Call) -> Vec<Env> {
        let view = self.view;
        let start = call.env.map(|env| view.innermost(env));
        let is_own_block =
            |&env: &Env| Some(view.innermost(env)) != start && view.frame(env).is_block;
        let mut frames: Vec<Env> =
            frames_from(self.view, call.block).take_while(is_own_block).take(MOST_SLOTS).collect();
        frames.extend(call.env.filter(|_| matches!(call.title, Title::Function(..))));
        frames.reverse();
        frames
    }

    fn reserve(&mut self, call: &Call) -> NodeId {
        let id = self.add(Node::default());
        for env in self.own_frames(call) {
            self.boxes.insert(Thing::Frame(self.view.innermost(env)), id);
        }
        if let Title::Thunk(number, Some(_)) = call.title {
            self.written.insert(number);
        }
        id
    }

    fn top_level(&mut self) -> NodeId {
        let view = self.view;
        let is_plain_function = |&(name, value): &(&str, Value)| {
            matches!(view.shape(value), Shape::Closure { env: Env::GLOBAL, .. })
                && view.function_name(value) == Some(name)
                && self.mark_of_variable(Env::GLOBAL, name).is_none()
        };
        let (functions, data): (Vec<_>, _) =
            view.frame(Env::GLOBAL).bindings.into_iter().partition(is_plain_function);
        let mut slots = self.variables(Env::GLOBAL, data);
        // Beside a sentence the program is in sight, and says the same.
        if !functions.is_empty() && self.subject.is_alone {
            let names: Vec<&str> = functions.iter().map(|&(name, _)| name).collect();
            let text = shorten(format_args!("functions: {}", names.join(", ")), FUNCTIONS_CHARS);
            slots.push(Slot::remark(text));
        }
        let (title, remark) =
            ("top level".to_owned(), self.subject.waiting.clone().unwrap_or_default());
        self.add(Node { kind: Kind::Frame, title, remark, slots, ..Node::default() })
    }

    /// A slot for each of the first few `bindings`, and for any later one that is marked.
    pub(super) fn variables(&mut self, frame: Env, bindings: Vec<(&str, Value)>) -> Vec<Slot> {
        let most = if self.subject.is_alone { MOST_SLOTS_ALONE } else { MOST_SLOTS };
        let mut slots = Vec::new();
        for (index, &(name, value)) in bindings.iter().enumerate() {
            if index < most || self.mark_of_variable(frame, name).is_some() {
                slots.push(self.variable(frame, name, value));
            }
        }
        let left_out = bindings.len() - slots.len();
        slots.extend((left_out > 0).then(|| Slot::remark(format!("… {left_out} more"))));
        slots
    }

    fn call(&mut self, call: &Call, is_innermost: bool) -> Node {
        let is_marked = is_innermost && self.take_mark(Mark::Call);
        let mut node = Node { remark: call.waiting.clone().unwrap_or_default(), ..Node::default() };
        match &call.title {
            Title::Function(name, replaced) => {
                (node.kind, node.title) = (Kind::Frame, shorten(name, NAME_CHARS));
                if *replaced > 0 && node.remark.is_empty() {
                    node.remark = format!("replaced {}", plural(*replaced as usize, "call"));
                }
            }
            Title::Library(text) => {
                (node.kind, node.title) = (Kind::Frame, shorten(text, 2 * NAME_CHARS));
                node.remark = "in a library".to_owned();
            }
            Title::Thunk(number, expr) => {
                node.kind = Kind::Force;
                node.slots = self.forcing(call, *number, expr.as_ref(), is_innermost);
                // With no title to stand beside, the remark goes last.
                let remark = Some(std::mem::take(&mut node.remark)).filter(|it| !it.is_empty());
                node.slots.extend(remark.map(Slot::remark));
            }
        }
        let frames = self.own_frames(call);
        for &env in &frames {
            let frame = self.view.frame(env);
            let mut slots = self.variables(frame.id, frame.bindings);
            // The sentence for a new frame names its parameters.
            if is_marked && Some(&env) == frames.last() {
                slots.iter_mut().take(frame.arity).for_each(|slot| slot.is_marked = true);
                node.is_marked = !frame.is_block;
            }
            node.slots.extend(slots);
        }
        if let Title::Function(..) = call.title {
            node.slots.extend(self.way_out(call));
        }
        if let Some(result) = call.result {
            let is_force = node.kind == Kind::Force;
            let (slot, name) =
                (self.slot(result), if is_force { "gives" } else { "returns" }.to_owned());
            node.slots.push(Slot { name, is_remark: true, is_marked: true, ..slot });
            (node.kind, node.is_marked) = (Kind::Ended, false);
        }
        node
    }

    /// The thunk's code with its values put in. While it is being worked on, its variables too.
    fn forcing(
        &mut self,
        call: &Call,
        number: ThunkNumber,
        expr: Option<&Datum>,
        is_innermost: bool,
    ) -> Vec<Slot> {
        let view = self.view;
        let is_this =
            |&mark: &Mark| matches!(mark, Mark::Thunk(it) if view.thunk_number(it) == Some(number));
        let mark = self.subject.marks.iter().copied().find(is_this);
        let code = expr.map(|expr| notation::code(view, expr, call.env)).unwrap_or_default();
        let progress = if call.result.is_some() { Progress::Forced } else { Progress::Forcing };
        let note = expr.map(|expr| self.note(expr, call.env)).unwrap_or_default();
        let mut slots = vec![Slot {
            name: if call.result.is_some() { "forced" } else { "forcing" }.to_owned(),
            is_remark: true,
            thunk: Some(ThunkLabel { number, progress, note }),
            is_marked: mark.is_some_and(|mark| self.take_mark(mark)),
            ..self.code(code)
        }];
        let (Some(expr), Some(env), None) = (expr, call.env, call.result) else { return slots };
        let mut listed = Vec::new();
        for local in view.locals_in(expr, env).into_iter().take(MOST_SLOTS) {
            let is_marked = self.subject.marks.contains(&Mark::Variable(local.frame, local.name));
            if let Some(value) = local.value
                && (is_innermost || is_marked)
                && !listed.contains(&local.name)
            {
                listed.push(local.name);
                slots.push(self.variable(local.frame, view.name(local.name), value));
            }
        }
        slots
    }

    /// The slot that leads to where `call` looks for names that are not its own, unless that is the top level.
    fn way_out(&mut self, call: &Call) -> Option<Slot> {
        let Some(env) = call.env else {
            return call.block.is_none().then(|| Slot::remark("too much to keep".to_owned()));
        };
        let outer = frames_from(self.view, Some(env)).nth(1)?;
        let link = self.box_for(Thing::Frame(outer));
        Some(Slot { link, ..Slot::remark("also sees".to_owned()) })
    }

    pub(super) fn values_in_hand(&mut self) -> NodeId {
        let mut slots = Vec::new();
        for &(name, value) in &self.subject.in_hand {
            let (is_marked, slot) = (self.take_mark(Mark::Value(value)), self.slot(value));
            let is_marked = is_marked || slot.is_marked;
            slots.push(Slot { name: name.to_owned(), is_remark: true, is_marked, ..slot });
        }
        self.add(Node { slots, ..Node::default() })
    }

    /// Whatever the sentence names must be in the picture, even if no box leads to it.
    pub(super) fn add_unshown_marks(&mut self, hand: NodeId) {
        for &mark in &self.subject.marks {
            let slot = match mark {
                _ if self.shown_marks.contains(&mark) => continue,
                Mark::Thunk(thunk) => self.slot(thunk),
                Mark::Variable(frame, name) => {
                    let (name, bindings) = (self.view.name(name), self.view.frame(frame).bindings);
                    let Some(&(_, value)) = bindings.iter().find(|(other, _)| *other == name)
                    else {
                        continue;
                    };
                    self.variable(frame, name, value)
                }
                Mark::Call | Mark::Value(_) => continue,
            };
            self.nodes[hand.0].slots.push(slot);
            self.fill_rows();
        }
    }
}

impl Slot {
    pub(super) fn remark(text: String) -> Self {
        Self { name: text, is_remark: true, ..Self::default() }
    }
}
