//! The right side of a sketch. Whatever leads on to one next thing is a straight row: a list, a chain of
//! thunks, or a closure and the frames that it remembers. A long row is shortened, with a count.

use kamin_core::observe::Shape;
use kamin_core::{Env, Scope, Value};
use rustc_hash::FxHashSet;

use super::Mark;
use super::sketch::{Kind, Node, NodeId, Sketcher, Slot, Thing};
use crate::diagram::notation::{self, frames_from, settled, unwrapped};
use crate::text::grouped;

/// The most rows: beside a sentence, and in a picture that stands alone.
const MOST_ROWS: usize = 12;
const MOST_ROWS_ALONE: usize = 40;
/// How many boxes a long list keeps at its start, and a long chain of thunks. Both keep their last.
const FIRST_PAIRS: usize = 6;
const FIRST_THUNKS: usize = 2;
/// A row is not followed further than this.
const LONGEST: usize = 20_000;
/// How many pairs are looked at, to find those that are shared.
const PAIRS_SURVEYED: usize = 2_000;
const MOST_FIELDS: usize = 12;

/// Things of which each leads to the next.
pub(super) struct Chain {
    things: Vec<Thing>,
    end: End,
}

enum End {
    Nothing,
    /// The tail of the last pair, or the way to a box in another row.
    Node(NodeId),
    /// There is more than was counted.
    Uncounted,
}

impl Sketcher<'_> {
    pub(super) fn find_shared_pairs(&mut self) {
        let (view, subject) = (self.view, self.subject);
        let envs = subject.calls.iter().flat_map(|call| [call.env, call.block]).flatten();
        let variables = envs.chain([Env::GLOBAL]).flat_map(|env| view.frame(env).bindings);
        let held = variables.chain(subject.in_hand.iter().copied());
        let mut unvisited: Vec<Value> = held.map(|(_, value)| value).collect();
        let mut seen = FxHashSet::default();
        while let Some(value) = unvisited.pop().filter(|_| seen.len() < PAIRS_SURVEYED) {
            let value = settled(view, value);
            match view.shape(value) {
                Shape::Pair(head, tail) if seen.insert(value) => unvisited.extend([tail, head]),
                Shape::Pair(..) => drop(self.shared.insert(value)),
                _ => {}
            }
        }
    }

    /// The frame that a closure remembers, unless that is the top level or will never be looked at.
    pub(super) fn frame_of_closure(&self, closure: Value) -> Option<Env> {
        let Shape::Closure { env, .. } = self.view.shape(closure) else { return None };
        frames_from(self.view, Some(env)).next().filter(|_| self.view.scope() == Scope::Static)
    }

    /// The box of `thing`, in a new row if need be. Gives `None` if there is no room for that.
    pub(super) fn box_for(&mut self, thing: Thing) -> Option<NodeId> {
        if !self.is_placed(thing) {
            let most = if self.subject.is_alone { MOST_ROWS_ALONE } else { MOST_ROWS };
            if self.chains.len() >= most {
                return None;
            }
            self.start_chain(thing);
        }
        Some(self.reveal(thing))
    }

    /// Under dynamic scope, several environments can start with one frame.
    fn identity(&self, thing: Thing) -> Thing {
        if let Thing::Frame(env) = thing { Thing::Frame(self.view.innermost(env)) } else { thing }
    }

    fn is_placed(&self, thing: Thing) -> bool {
        let thing = self.identity(thing);
        self.chained.contains(&thing) || self.boxes.contains_key(&thing)
    }

    /// Gives a box to something that is in a chain.
    fn reveal(&mut self, thing: Thing) -> NodeId {
        if let Some(&id) = self.boxes.get(&self.identity(thing)) {
            return id;
        }
        let id = self.add(Node::default());
        self.boxes.insert(self.identity(thing), id);
        self.unfilled.push_back((id, thing));
        id
    }

    /// What follows `thing` in its row.
    fn successor(&self, thing: Thing) -> Option<Thing> {
        let value = match thing {
            Thing::Frame(env) => return frames_from(self.view, Some(env)).nth(1).map(Thing::Frame),
            Thing::Value(value) => value,
        };
        match self.view.shape(value) {
            Shape::Pair(_, tail) => {
                Some(settled(self.view, tail)).filter(|tail| tail.is_pair()).map(Thing::Value)
            }
            Shape::Thunk { .. } => self.next_thunk(value).map(Thing::Value),
            _ => self.frame_of_closure(value).map(Thing::Frame),
        }
    }

    /// The first thunk that the code of `thunk` names, and that is not shown anywhere yet.
    fn next_thunk(&self, thunk: Value) -> Option<Value> {
        let Shape::Thunk { expr, env, .. } = self.view.shape(thunk) else { return None };
        let locals = self.view.locals_in(expr, env?).into_iter();
        let mut values = locals.filter_map(|local| Some(settled(self.view, local.value?)));
        values.find(|&value| self.is_unshown_thunk(value))
    }

    fn is_unshown_thunk(&self, value: Value) -> bool {
        let number = self.view.thunk_number(value);
        number.is_some_and(|number| !self.written.contains(&number))
            && !self.is_placed(Thing::Value(value))
    }

    fn start_chain(&mut self, first: Thing) {
        let (mut things, mut next) = (Vec::new(), Some(first));
        while let Some(thing) = next.filter(|&it| things.len() < LONGEST && !self.is_placed(it)) {
            self.chained.insert(self.identity(thing));
            things.push(thing);
            next = self.successor(thing);
        }
        let is_list = matches!(first, Thing::Value(value) if value.is_pair());
        let kept = if is_list { FIRST_PAIRS } else { FIRST_THUNKS };
        for (index, &thing) in things.iter().enumerate() {
            // A count is no shorter than the one box that it would stand for.
            let is_at_an_end =
                index < kept || index + 1 == things.len() || things.len() == kept + 2;
            if is_at_an_end || self.has_mark(thing) {
                self.reveal(thing);
            }
        }
        let starts_with_next = |chain: &&mut Chain| next == chain.things.first().copied();
        if let Some(chain) = self.chains.iter_mut().find(starts_with_next) {
            chain.things.splice(0..0, things);
            return;
        }
        let end = match (next, things.last()) {
            (Some(next), _) if self.is_placed(next) => {
                let slots = vec![Slot { link: Some(self.reveal(next)), ..Slot::default() }];
                End::Node(self.add(Node { slots, ..Node::default() }))
            }
            (Some(_), _) => End::Uncounted,
            (None, Some(&Thing::Value(last)))
                if let Shape::Pair(_, tail) = self.view.shape(last) =>
            {
                // It is filled in later, like any other box, but nothing can lead to it.
                let id = self.add(Node::default());
                self.unfilled.push_back((id, Thing::Value(tail)));
                self.tails.insert(id);
                End::Node(id)
            }
            _ => End::Nothing,
        };
        self.chains.push(Chain { things, end });
    }

    fn has_mark(&self, thing: Thing) -> bool {
        let Thing::Value(value) = thing else { return false };
        let thunk = if let Shape::Pair(head, _) = self.view.shape(value) { head } else { value };
        self.subject.marks.contains(&Mark::Thunk(unwrapped(self.view, thunk)))
    }

    pub(super) fn fill_rows(&mut self) {
        while let Some((id, thing)) = self.unfilled.pop_front() {
            self.nodes[id.0] = match thing {
                Thing::Frame(env) => {
                    let frame = self.view.frame(env);
                    let slots = self.variables(frame.id, frame.bindings);
                    Node {
                        kind: Kind::Frame,
                        title: self.frame_title(env),
                        slots,
                        ..Node::default()
                    }
                }
                Thing::Value(tail) if self.tails.contains(&id) => self.tail(tail),
                Thing::Value(value) => self.value(value),
            };
        }
    }

    /// The end of a list: `()`, a thunk for the rest, or whatever follows the dot of a dotted pair.
    fn tail(&mut self, tail: Value) -> Node {
        let mut slot = self.slot(tail);
        if slot.thunk.is_none() && settled(self.view, tail) != Value::NIL {
            slot.name = ".".to_owned();
        }
        Node { slots: vec![slot], ..Node::default() }
    }

    fn value(&mut self, value: Value) -> Node {
        let (kind, title, slots) = match self.view.shape(value) {
            Shape::Pair(head, _) => (Kind::Pair, "", vec![self.head(head)]),
            Shape::Closure { .. } => (
                Kind::Closure,
                "",
                vec![Slot { text: self.function_text(value), ..Slot::default() }],
            ),
            Shape::Cell(content) => (Kind::Object, "cell", vec![self.slot(content)]),
            Shape::Object(fields) => {
                let shown = fields.iter().take(MOST_FIELDS);
                let mut slots: Vec<Slot> = shown.map(|&field| self.slot(field)).collect();
                let left_out = fields.len() - slots.len();
                slots.extend((left_out > 0).then(|| Slot::remark(format!("… {left_out} more"))));
                (Kind::Object, "object", slots)
            }
            _ => (Kind::Bare, "", vec![self.slot(value)]),
        };
        let birth = match self.view.shape(value) {
            Shape::Pair(_, tail) => self.view.thunk_number(unwrapped(self.view, tail)),
            _ => None,
        };
        Node { kind, title: title.to_owned(), slots, birth, ..Node::default() }
    }

    /// An item that is itself a short list is written in place, unless a part of it is shared.
    fn head(&mut self, head: Value) -> Slot {
        let written = notation::value(self.view, head);
        if head.is_pair() && written.is_whole && !self.has_shared_part(head) {
            Slot { text: written.text, ..Slot::default() }
        } else {
            self.slot(head)
        }
    }

    /// For a list that is short enough to have been written whole.
    fn has_shared_part(&self, list: Value) -> bool {
        let mut unvisited = vec![list];
        while let Some(value) = unvisited.pop().map(|value| settled(self.view, value)) {
            match self.view.shape(value) {
                Shape::Pair(..) if self.shared.contains(&value) => return true,
                Shape::Pair(head, tail) => unvisited.extend([head, tail]),
                _ => {}
            }
        }
        false
    }

    /// Adds rows for the thunks and lists that are only named in code. A chain of thunks that starts in
    /// a slot of the stack goes on from that slot.
    pub(super) fn follow_mentions(&mut self, stack: &[NodeId], hand: NodeId) {
        for (number, thunk) in std::mem::take(&mut self.written_in_slots) {
            let is_its_slot = |slot: &Slot| {
                slot.thunk.as_ref().is_some_and(|label| label.number == number)
                    && !slot.text.is_empty()
            };
            let place = stack
                .iter()
                .chain([&hand])
                .find_map(|id| Some((id.0, self.nodes[id.0].slots.iter().position(is_its_slot)?)));
            if let Some(((node, slot), next)) = place.zip(self.next_thunk(thunk)) {
                self.nodes[node].slots[slot].link = self.box_for(Thing::Value(next));
                self.fill_rows();
            }
        }
        while let Some(value) = self.mentions.pop_front() {
            if value.is_pair() || self.is_unshown_thunk(value) {
                self.box_for(Thing::Value(value));
                self.fill_rows();
            }
        }
    }

    /// The boxes of each chain, with a count in place of each run of things that have none.
    pub(super) fn rows(&mut self) -> Vec<Vec<NodeId>> {
        let chains = std::mem::take(&mut self.chains);
        let row = |Chain { things, end }| {
            let (mut row, mut skipped) = (Vec::new(), 0);
            for thing in things {
                let Some(&id) = self.boxes.get(&self.identity(thing)) else {
                    skipped += 1;
                    continue;
                };
                if skipped > 0 {
                    row.push(
                        self.gap(format!("… {} more …", grouped(std::mem::take(&mut skipped)))),
                    );
                }
                row.push(id);
            }
            match end {
                End::Nothing => {}
                End::Node(id) => row.push(id),
                End::Uncounted => row.push(self.gap("… and so on".to_owned())),
            }
            row
        };
        chains.into_iter().map(row).collect()
    }

    fn gap(&mut self, text: String) -> NodeId {
        self.add(Node { slots: vec![Slot::remark(text)], ..Node::default() })
    }
}
