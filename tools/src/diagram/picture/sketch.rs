//! What a picture shows, before anything has a place: boxes with slots, in a stack and in rows.

use std::collections::VecDeque;

use kamin_core::observe::{Shape, ThunkNumber, View};
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Datum, Env, Value, shorten};
use rustc_hash::{FxHashMap, FxHashSet};

use super::rows::Chain;
use super::{Mark, Subject};
use crate::diagram::notation::{self, LIST, Written, frames_from, settled, unwrapped};

pub(super) const NAME_CHARS: usize = 20;
/// The most variables that are listed for one frame of a thunk.
const MOST_IN_NOTE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) usize);

/// What a box can stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Thing {
    Frame(Env),
    Value(Value),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Frame,
    /// A thunk that is being forced.
    Force,
    /// A call that has just returned.
    Ended,
    Pair,
    Closure,
    Object,
    /// It has no border: a thunk in a row, the end of a list, or a count of what is left out.
    #[default]
    Bare,
}

/// A box.
#[derive(Default)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) title: String,
    /// Fainter words after the title.
    pub(super) remark: String,
    pub(super) slots: Vec<Slot>,
    pub(super) is_marked: bool,
    /// For a pair of a lazy list, the thunk that was made for its tail. That is the same at every step,
    /// so it gives the pair a letter and its row a place that do not change as the student steps.
    pub(super) birth: Option<ThunkNumber>,
}

/// A line of a box.
#[derive(Default)]
pub(super) struct Slot {
    /// A variable's name, or for `is_remark` a word of ours.
    pub(super) name: String,
    pub(super) is_remark: bool,
    pub(super) thunk: Option<ThunkLabel>,
    pub(super) text: String,
    /// The list that each [`LIST`] in the text stands for, and once all boxes are made, its box.
    pub(super) lists: Vec<Value>,
    pub(super) list_boxes: Vec<NodeId>,
    pub(super) link: Option<NodeId>,
    pub(super) is_marked: bool,
}

pub(super) struct ThunkLabel {
    pub(super) number: ThunkNumber,
    pub(super) progress: Progress,
    /// Its code as it was written, and its frame, for a reader who points at it.
    pub(super) note: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Delayed,
    Forcing,
    Forced,
}

pub(super) struct Sketch {
    pub(super) nodes: Vec<Node>,
    /// From the top of the picture down.
    pub(super) stack: Vec<NodeId>,
    /// In each, one box leads to the next.
    pub(super) rows: Vec<Vec<NodeId>>,
}

/// The work of making a [`Sketch`]. `stack` and `rows` have the rest of its methods.
pub(super) struct Sketcher<'a> {
    pub(super) view: View<'a>,
    pub(super) subject: &'a Subject,
    pub(super) nodes: Vec<Node>,
    pub(super) boxes: FxHashMap<Thing, NodeId>,
    /// The boxes of rows whose slots are still to be made.
    pub(super) unfilled: VecDeque<(NodeId, Thing)>,
    /// Those of them that stand for the tail of a list's last pair.
    pub(super) tails: FxHashSet<NodeId>,
    pub(super) chains: Vec<Chain>,
    /// Everything that is in a chain, whether or not it has a box.
    pub(super) chained: FxHashSet<Thing>,
    /// The pairs that more than one thing points to.
    pub(super) shared: FxHashSet<Value>,
    /// The thunks whose code has been written somewhere.
    pub(super) written: FxHashSet<ThunkNumber>,
    /// Those of them that were written by [`slot`](Self::slot), in that order.
    pub(super) written_in_slots: Vec<(ThunkNumber, Value)>,
    /// The thunks and lists that such code names.
    pub(super) mentions: VecDeque<Value>,
    pub(super) shown_marks: Vec<Mark>,
}

impl<'a> Sketcher<'a> {
    pub(super) fn new(view: View<'a>, subject: &'a Subject) -> Self {
        Self {
            view,
            subject,
            nodes: Vec::new(),
            boxes: FxHashMap::default(),
            unfilled: VecDeque::new(),
            tails: FxHashSet::default(),
            chains: Vec::new(),
            chained: FxHashSet::default(),
            shared: FxHashSet::default(),
            written: FxHashSet::default(),
            written_in_slots: Vec::new(),
            mentions: VecDeque::new(),
            shown_marks: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Sketch {
        self.find_shared_pairs();
        let mut stack = self.calls();
        let hand = self.values_in_hand();
        self.fill_rows();
        self.follow_mentions(&stack, hand);
        self.add_unshown_marks(hand);
        self.follow_mentions(&stack, hand);
        self.name_lists();
        stack.extend(Some(hand).filter(|hand| !self.nodes[hand.0].slots.is_empty()));
        let rows = self.rows();
        Sketch { nodes: self.nodes, stack, rows }
    }

    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    /// Whether the sentence speaks of `mark`. The caller is to show it, if so.
    pub(super) fn take_mark(&mut self, mark: Mark) -> bool {
        let is_marked = self.subject.marks.contains(&mark);
        self.shown_marks.extend(is_marked.then_some(mark));
        is_marked
    }

    pub(super) fn mark_of_variable(&self, frame: Env, name: &str) -> Option<Mark> {
        self.subject.marks.iter().copied().find(|&mark| {
            matches!(mark, Mark::Variable(home, other) if home == frame && self.view.name(other) == name)
        })
    }

    pub(super) fn variable(&mut self, frame: Env, name: &str, value: Value) -> Slot {
        let is_marked = self.mark_of_variable(frame, name).is_some_and(|mark| self.take_mark(mark));
        let slot = self.slot(value);
        Slot { name: shorten(name, NAME_CHARS), is_marked: is_marked || slot.is_marked, ..slot }
    }

    /// A slot that holds `value`, with no name yet.
    pub(super) fn slot(&mut self, value: Value) -> Slot {
        let (view, thunk) = (self.view, unwrapped(self.view, value));
        let is_marked = self.take_mark(Mark::Thunk(thunk));
        let slot = match (view.shape(thunk), view.thunk_number(thunk)) {
            (Shape::Thunk { expr, env, value: None, .. }, Some(number)) => {
                let is_first = self.written.insert(number);
                self.written_in_slots.extend(is_first.then_some((number, thunk)));
                let code =
                    if is_first { notation::code(view, expr, env) } else { Written::default() };
                Slot { thunk: self.label(thunk), ..self.code(code) }
            }
            (Shape::Thunk { expr, value: None, .. }, None) => {
                let content = view.place(thunk).map(|(held, _)| notation::value(view, held).text);
                let now = content.map(|content| format!(", now {content}")).unwrap_or_default();
                let text =
                    format!("the caller's {}{now}", notation::plain_code(view, expr, NAME_CHARS));
                Slot { text, ..Slot::default() }
            }
            // A thunk that has its value is just that value, unless the sentence is about the thunk.
            _ => {
                let (slot, label) =
                    (self.plain(thunk), if is_marked { self.label(thunk) } else { None });
                let text = if label.is_some() { format!("is {}", slot.text) } else { slot.text };
                Slot { thunk: label, text, ..slot }
            }
        };
        Slot { is_marked, ..slot }
    }

    /// A slot with a thunk's code in it. Whatever that names is to be shown too.
    pub(super) fn code(&mut self, Written { text, thunks, lists, .. }: Written) -> Slot {
        self.mentions.extend(thunks.iter().chain(&lists));
        Slot { text, lists, ..Slot::default() }
    }

    /// Finds the box of each list that code names. One that had no room for a box is written after all.
    fn name_lists(&mut self) {
        for slot in self.nodes.iter_mut().flat_map(|node| &mut node.slots) {
            let mut parts = slot.text.split(LIST);
            let mut text = parts.next().unwrap_or_default().to_owned();
            for (&list, rest) in slot.lists.iter().zip(parts) {
                let id = self.boxes.get(&Thing::Value(list));
                slot.list_boxes.extend(id);
                text += &match id {
                    Some(_) => LIST.to_string(),
                    None => self
                        .view
                        .language()
                        .write(&notation::operand(self.view, list).0, usize::MAX),
                };
                text += rest;
            }
            if !slot.lists.is_empty() {
                slot.text = text;
            }
        }
    }

    fn plain(&mut self, value: Value) -> Slot {
        let (view, value) = (self.view, settled(self.view, value));
        let mut text = notation::value(view, value).text;
        let link = match view.shape(value) {
            Shape::Builtin => {
                text = format!("the function {text}");
                None
            }
            Shape::Closure { .. } if self.frame_of_closure(value).is_none() => {
                text = self.function_text(value);
                None
            }
            Shape::Closure { .. } | Shape::Pair(..) | Shape::Cell(_) | Shape::Object([_, ..]) => {
                let is_first = !self.chained.contains(&Thing::Value(value));
                let link = self.box_for(Thing::Value(value));
                // The first slot to lead to a row has it right beside it.
                if is_first && link.is_some() {
                    text.clear();
                }
                link
            }
            _ => None,
        };
        Slot { text, link, ..Slot::default() }
    }

    /// A function by its name, or if it has none by its code.
    pub(super) fn function_text(&self, function: Value) -> String {
        match (self.view.function_name(function), self.view.shape(function)) {
            (None, _) if self.view.has_hidden_code(function) => {
                "a function from a library".to_owned()
            }
            (None, Shape::Closure { params, body, .. }) => {
                let params = Term::new(TermKind::Form, params.into_iter().map(Term::name));
                let body = Term::of_code(body, 3 * NAME_CHARS, |_| None);
                self.view.language().write(&Term::call("lambda", [params, body]), 3 * NAME_CHARS)
            }
            (name, _) => format!("the function {}", shorten(name.unwrap_or_default(), NAME_CHARS)),
        }
    }

    fn label(&self, thunk: Value) -> Option<ThunkLabel> {
        let (view, number) = (self.view, self.view.thunk_number(thunk)?);
        let Shape::Thunk { expr, env, value, .. } = view.shape(thunk) else { return None };
        let is_on_stack = self.subject.calls.iter().any(|call| call.is_forcing(number));
        let progress = match value {
            Some(_) => Progress::Forced,
            None if is_on_stack || view.is_being_forced(thunk) => Progress::Forcing,
            None => Progress::Delayed,
        };
        Some(ThunkLabel { number, progress, note: self.note(expr, env) })
    }

    /// A line for `expr`, and then one for the title and each variable of the frames around it.
    pub(super) fn note(&self, expr: &Datum, env: Option<Env>) -> String {
        if self.view.is_hidden(expr.span()) {
            return "its code is in a library".to_owned();
        }
        let mut lines = vec![self.view.language().write_code(expr, 3 * NAME_CHARS)];
        for env in frames_from(self.view, env).take(3) {
            lines.push(format!("in the {}:", self.frame_title(env)));
            let bindings = self.view.frame(env).bindings.into_iter().take(MOST_IN_NOTE);
            lines.extend(bindings.map(|(name, value)| {
                format!(
                    "  {} = {}",
                    shorten(name, NAME_CHARS),
                    notation::value(self.view, value).text
                )
            }));
        }
        lines.join("\n")
    }

    pub(super) fn frame_title(&self, env: Env) -> String {
        match self.view.name_of_call(env) {
            Some(name) => format!("frame of {}", shorten(name, NAME_CHARS)),
            None if self.view.frame(env).is_block => "frame of a block".to_owned(),
            None => "frame of a function".to_owned(),
        }
    }
}
