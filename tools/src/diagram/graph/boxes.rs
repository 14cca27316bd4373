//! Walks the heap, breadth first, and makes a box for each frame and each value with parts.
//!
//! What says little is folded away: a top-level function is a word in its row, a forced thunk is its
//! value, and no arrow leads to the global frame.

use std::collections::HashMap;

use kamin_core::observe::{Shape, ThunkNumber, View};
use kamin_core::syntax::{Term, TermKind};
use kamin_core::{Datum, Env, Value, shorten};

use crate::diagram::notation::{frames_from, plain_code, unwrapped};
use crate::text::{fit, printable, wrap};

const MAX_BINDINGS: usize = 40;
/// How much of one list is drawn.
const MAX_CELLS: usize = 16;
const NAME_CHARS: usize = 24;
const CODE_CHARS: usize = 26;
const CODE_LINES: usize = 3;

/// What a diagram is of, besides the global frame.
pub(crate) struct Subject {
    /// The frames in use, the current one first.
    pub(crate) frames: Vec<Env>,
    /// Values in use that may have no name, each under a heading.
    pub(crate) values: Vec<(&'static str, Value)>,
    pub(crate) shows_forced_thunks: bool,
    pub(crate) max_boxes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Frame,
    CurrentFrame,
    Closure,
    /// Drawn as two cells side by side: its rows are the head and the tail.
    Pair,
    Thunk,
    ForcingThunk,
    Data,
}

pub(super) enum Content {
    Text(String),
    Arrow(NodeId),
}

pub(super) struct Row {
    pub(super) label: String,
    pub(super) content: Content,
}

/// What a box stands for. It is the same from one step to the next, until garbage is collected.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Thing {
    Frame(Env),
    Value(Value),
    Heading(&'static str),
}

pub(super) struct Node {
    pub(super) thing: Thing,
    pub(super) kind: Kind,
    pub(super) title: String,
    pub(super) thunk: Option<ThunkNumber>,
    pub(super) rows: Vec<Row>,
    /// The frame that it extends, or that its code runs in.
    pub(super) frame: Option<NodeId>,
    /// The box that first pointed to it, and from which row if not from its title.
    pub(super) found_from: Option<(NodeId, Option<usize>)>,
    /// How many pairs of its list come before it.
    position: usize,
}

pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) is_cut: bool,
}

pub(super) fn build(view: View<'_>, subject: &Subject) -> Graph {
    let graph = Graph { nodes: Vec::new(), is_cut: false };
    let mut builder = Builder { view, subject, graph, ids: HashMap::new() };
    // What is in use gets its boxes first, so that a large heap cannot crowd it out.
    for &frame in [Env::GLOBAL].iter().chain(&subject.frames) {
        builder.find_or_add(Thing::Frame(frame), None);
    }
    for &(heading, value) in &subject.values {
        if builder.text_of(builder.unfolded(value)).is_none() {
            builder.find_or_add(Thing::Heading(heading), None);
        }
    }
    let mut next = 0;
    while next < builder.graph.nodes.len() {
        builder.fill(NodeId(next));
        next += 1;
    }
    builder.graph
}

struct Builder<'a> {
    view: View<'a>,
    subject: &'a Subject,
    graph: Graph,
    ids: HashMap<Thing, NodeId>,
}

impl Builder<'_> {
    /// Under dynamic scope, several environments can start with one frame.
    fn identity(&self, thing: Thing) -> Thing {
        match thing {
            Thing::Frame(env) if env != Env::GLOBAL => Thing::Frame(self.view.frame(env).id),
            _ => thing,
        }
    }

    /// Gives `None` if there is no room for another box.
    fn find_or_add(
        &mut self,
        thing: Thing,
        found_from: Option<(NodeId, Option<usize>)>,
    ) -> Option<NodeId> {
        if let Some(&id) = self.ids.get(&self.identity(thing)) {
            return Some(id);
        }
        let before = found_from
            .map(|(id, _)| &self.graph.nodes[id.0])
            .filter(|node| node.kind == Kind::Pair);
        let (id, position) =
            (NodeId(self.graph.nodes.len()), before.map_or(0, |pair| pair.position + 1));
        if id.0 >= self.subject.max_boxes || position >= MAX_CELLS {
            self.graph.is_cut = true;
            return None;
        }
        self.ids.insert(self.identity(thing), id);
        let (title, thunk, rows, frame) = Default::default();
        self.graph.nodes.push(Node {
            thing,
            kind: Kind::Data,
            title,
            thunk,
            rows,
            frame,
            found_from,
            position,
        });
        Some(id)
    }

    /// A promise is drawn as its thunk, so that a stream is laid out as a list.
    fn unfolded(&self, value: Value) -> Value {
        let value = unwrapped(self.view, value);
        match self.view.shape(value) {
            Shape::Thunk { value: Some(value), .. } if !self.subject.shows_forced_thunks => value,
            _ => value,
        }
    }

    /// Such as `λ (x y)`. A library's function is known by its name.
    fn signature(&self, function: Value, params: &[&str]) -> String {
        if self.view.has_hidden_code(function) {
            return shorten(self.view.function_name(function).unwrap_or("λ …"), NAME_CHARS);
        }
        let params = params.iter().take(NAME_CHARS).map(|name| Term::name(name));
        let list = Term::new(TermKind::List { is_dotted: false }, params);
        shorten(format_args!("λ {}", self.view.language().write(&list, NAME_CHARS)), NAME_CHARS)
    }

    /// How `value` is written in a row, unless it needs a box.
    fn text_of(&self, value: Value) -> Option<String> {
        match self.view.shape(value) {
            Shape::Atom | Shape::Builtin | Shape::Object([]) => {
                Some(self.view.show(value, NAME_CHARS))
            }
            Shape::Closure { params, env: Env::GLOBAL, .. } => Some(self.signature(value, &params)),
            _ => None,
        }
    }

    fn fill(&mut self, id: NodeId) {
        let (kind, title) = match self.graph.nodes[id.0].thing {
            Thing::Frame(frame) => self.fill_frame(id, frame),
            Thing::Value(value) => self.fill_value(id, value),
            Thing::Heading(heading) => {
                let values = self.subject.values.iter().filter(|(other, _)| *other == heading);
                for &(_, value) in values {
                    if self.text_of(self.unfolded(value)).is_none() {
                        self.value_row(id, "", value);
                    }
                }
                (Kind::Data, heading.to_owned())
            }
        };
        (self.graph.nodes[id.0].kind, self.graph.nodes[id.0].title) = (kind, title);
    }

    fn fill_frame(&mut self, id: NodeId, env: Env) -> (Kind, String) {
        let frame = self.view.frame(env);
        for &(name, value) in frame.bindings.iter().take(MAX_BINDINGS) {
            self.value_row(id, name, value);
        }
        if frame.bindings.len() > MAX_BINDINGS {
            self.row(
                id,
                "…",
                Content::Text(format!("{} more", frame.bindings.len() - MAX_BINDINGS)),
            );
        }
        self.link(id, frame.parent);
        let is_current =
            self.subject.frames.first().is_some_and(|&current| {
                self.identity(Thing::Frame(current)) == Thing::Frame(frame.id)
            });
        let title = frame
            .function
            .map_or("global frame".to_owned(), |name| fit(&shorten(name, NAME_CHARS), NAME_CHARS));
        (if is_current { Kind::CurrentFrame } else { Kind::Frame }, title)
    }

    fn fill_value(&mut self, id: NodeId, value: Value) -> (Kind, String) {
        match self.view.shape(value) {
            Shape::Pair(head, tail) => {
                self.graph.nodes[id.0].kind = Kind::Pair;
                self.value_row(id, "", head);
                self.value_row(id, "", tail);
                (Kind::Pair, String::new())
            }
            Shape::Closure { params, body, env } => {
                self.code_rows(id, body);
                self.link(id, Some(env));
                (Kind::Closure, fit(&self.signature(value, &params), NAME_CHARS))
            }
            Shape::Thunk { expr, state, env, value: result } => {
                let (number, is_forcing) =
                    (self.view.thunk_number(value), self.view.is_being_forced(value));
                self.graph.nodes[id.0].thunk = number;
                self.code_rows(id, expr);
                self.link(id, env.filter(|_| !is_forcing));
                result.into_iter().for_each(|result| self.value_row(id, "=", result));
                let kind = if is_forcing {
                    Kind::ForcingThunk
                } else if result.is_some() {
                    Kind::Data
                } else {
                    Kind::Thunk
                };
                (kind, number.map_or(state.to_owned(), |number| format!("#{} {state}", number.0)))
            }
            Shape::Cell(content) => {
                self.value_row(id, "", content);
                (Kind::Data, "cell".to_owned())
            }
            Shape::Object(fields) => {
                for (&field, number) in fields.iter().take(MAX_BINDINGS).zip(1..) {
                    self.value_row(id, &number.to_string(), field);
                }
                (Kind::Data, "object".to_owned())
            }
            _ => (Kind::Data, self.view.show(value, NAME_CHARS)),
        }
    }

    fn link(&mut self, id: NodeId, frame: Option<Env>) {
        if let Some(frame) = frames_from(self.view, frame).next() {
            self.graph.nodes[id.0].frame = self.find_or_add(Thing::Frame(frame), Some((id, None)));
            if self.graph.nodes[id.0].frame.is_none() {
                self.row(id, "in", Content::Text("…".to_owned()));
            }
        }
    }

    fn row(&mut self, id: NodeId, label: &str, content: Content) {
        self.graph.nodes[id.0]
            .rows
            .push(Row { label: fit(&shorten(label, NAME_CHARS), NAME_CHARS), content });
    }

    fn code_rows(&mut self, id: NodeId, code: &Datum) {
        let code = printable(&plain_code(self.view, code, CODE_CHARS * CODE_LINES * 5 / 6));
        wrap(&code, CODE_CHARS).for_each(|line| self.row(id, "", Content::Text(line.to_owned())));
    }

    fn value_row(&mut self, id: NodeId, label: &str, value: Value) {
        let (value, row) = (self.unfolded(value), self.graph.nodes[id.0].rows.len());
        let content = match self.text_of(value) {
            Some(text) => Content::Text(printable(&text)),
            None => self
                .find_or_add(Thing::Value(value), Some((id, Some(row))))
                .map_or(Content::Text("…".to_owned()), Content::Arrow),
        };
        self.row(id, label, content);
    }
}
