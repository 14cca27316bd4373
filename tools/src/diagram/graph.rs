//! Walks the heap, breadth first, and makes a box for each frame and each value with parts.

use std::collections::HashMap;

use kamin_core::observe::{Shape, View};
use kamin_core::{Env, Value, shorten};

use crate::text::{fit, printable, wrap};

const MAX_COLUMNS: usize = 16;
const MAX_BINDINGS: usize = 40;
const NAME_CHARS: usize = 24;
const CODE_CHARS: usize = 32;
const CODE_LINES: usize = 4;

/// What a diagram is of, besides the global frame.
pub(crate) struct Subject {
    /// The frame to mark as the one in use.
    pub(crate) current: Option<Env>,
    pub(crate) frames: Vec<Env>,
    /// A result that may have no name.
    pub(crate) value: Option<Value>,
    pub(crate) max_boxes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Frame,
    CurrentFrame,
    Closure,
    /// Drawn as two cells side by side: its rows are the tail and then the head.
    Pair,
    Thunk,
    ForcedThunk,
    Data,
}

pub(super) enum Content {
    Text(String),
    /// An arrow to a value.
    Value(NodeId),
    /// An arrow to a frame.
    Frame(NodeId),
}

pub(super) struct Row {
    pub(super) label: String,
    pub(super) content: Content,
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) title: String,
    pub(super) rows: Vec<Row>,
    pub(super) column: usize,
    /// The box and row whose arrow it should line up with.
    pub(super) found_from: Option<(NodeId, usize)>,
}

pub(super) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) is_cut: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Thing {
    Frame(Env),
    Value(Value),
    Result(Value),
}

fn has_box(view: View<'_>, value: Value) -> bool {
    !matches!(view.shape(value), Shape::Atom | Shape::Builtin | Shape::Object([]))
}

pub(super) fn build(view: View<'_>, subject: &Subject) -> Graph {
    let graph = Graph { nodes: Vec::new(), is_cut: false };
    let mut builder = Builder { view, subject, graph, things: Vec::new(), ids: HashMap::new() };
    builder.add(Thing::Frame(Env::GLOBAL), 0, None);
    let mut filled = 0;
    // The frames in use get their boxes early, so that a large heap cannot crowd them out.
    builder.fill(&mut filled, 1);
    subject.frames.iter().for_each(|&frame| builder.add_with_ancestors(frame));
    if let Some(value) = subject.value.filter(|&value| has_box(view, value)) {
        builder.add(Thing::Result(value), 0, None);
    }
    builder.fill(&mut filled, usize::MAX);
    builder.graph
}

struct Builder<'a> {
    view: View<'a>,
    subject: &'a Subject,
    graph: Graph,
    things: Vec<Thing>,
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

    fn find(&self, thing: Thing) -> Option<NodeId> {
        self.ids.get(&self.identity(thing)).copied()
    }

    fn add(&mut self, thing: Thing, column: usize, found_from: Option<(NodeId, usize)>) -> NodeId {
        let id = NodeId(self.things.len());
        self.things.push(thing);
        self.ids.insert(self.identity(thing), id);
        self.graph.nodes.push(Node {
            kind: Kind::Data,
            title: String::new(),
            rows: Vec::new(),
            column,
            found_from,
        });
        id
    }

    /// Puts each frame one column to the right of its parent.
    fn add_with_ancestors(&mut self, frame: Env) {
        let is_new = |frame: &Env| self.find(Thing::Frame(*frame)).is_none();
        let ancestors = std::iter::successors(Some(frame), |&frame| self.view.frame(frame).parent);
        let new: Vec<Env> = ancestors.take_while(is_new).take(MAX_COLUMNS / 2).collect();
        for &frame in new.iter().rev() {
            let parent =
                self.view.frame(frame).parent.and_then(|parent| self.find(Thing::Frame(parent)));
            let column = parent.map_or(1, |parent| self.graph.nodes[parent.0].column + 1);
            self.add(Thing::Frame(frame), column, parent.map(|parent| (parent, 0)));
        }
    }

    /// Gives boxes their rows, up to box number `end`. That adds the boxes that they point to.
    fn fill(&mut self, next: &mut usize, end: usize) {
        while *next < self.things.len().min(end) {
            let id = NodeId(*next);
            let (kind, title) = match self.things[id.0] {
                Thing::Frame(frame) => self.fill_frame(id, frame),
                Thing::Value(value) => self.fill_value(id, value),
                Thing::Result(value) => {
                    self.value_row(id, "", value);
                    (Kind::Data, "result".to_owned())
                }
            };
            (self.graph.nodes[id.0].kind, self.graph.nodes[id.0].title) = (kind, title);
            *next += 1;
        }
    }

    fn fill_frame(&mut self, id: NodeId, env: Env) -> (Kind, String) {
        let frame = self.view.frame(env);
        for &(name, value) in frame.bindings.iter().take(MAX_BINDINGS) {
            self.value_row(id, name, value);
        }
        if frame.bindings.len() > MAX_BINDINGS {
            self.text_row(id, "…", &format!("{} more", frame.bindings.len() - MAX_BINDINGS));
        }
        if let Some(parent) = frame.parent {
            self.arrow_row(id, "(parent)", Thing::Frame(parent));
        }
        let kind = if self.subject.current.and_then(|current| self.find(Thing::Frame(current)))
            == Some(id)
        {
            Kind::CurrentFrame
        } else {
            Kind::Frame
        };
        (
            kind,
            frame.function.map_or("global frame".to_owned(), |name| {
                format!("frame of {}", fit(&shorten(name, NAME_CHARS), NAME_CHARS))
            }),
        )
    }

    fn fill_value(&mut self, id: NodeId, value: Value) -> (Kind, String) {
        match self.view.shape(value) {
            Shape::Pair(head, tail) => {
                self.value_row(id, "", tail);
                self.value_row(id, "", head);
                (Kind::Pair, String::new())
            }
            Shape::Closure { params, body, env } => {
                self.code_rows(id, "params", format!("({})", params.join(" ")));
                self.code_rows(id, "body", body);
                self.arrow_row(id, "env", Thing::Frame(env));
                (Kind::Closure, "closure".to_owned())
            }
            Shape::Thunk { expr, state, env, value: result } => {
                let (number, value) = (self.view.thunk_number(value), result);
                self.code_rows(id, "expr", expr);
                env.into_iter().for_each(|env| self.arrow_row(id, "env", Thing::Frame(env)));
                value.into_iter().for_each(|value| self.value_row(id, "value", value));
                (
                    if value.is_some() { Kind::ForcedThunk } else { Kind::Thunk },
                    match number {
                        Some(number) => format!("thunk #{}, {state}", number.0),
                        None => format!("passed {state}"),
                    },
                )
            }
            Shape::Cell(content) => {
                self.value_row(id, "", content);
                (Kind::Data, "cell".to_owned())
            }
            Shape::Object(fields) => {
                fields
                    .iter()
                    .take(MAX_BINDINGS)
                    .zip(1..)
                    .for_each(|(&field, number)| self.value_row(id, &number.to_string(), field));
                (Kind::Data, "object".to_owned())
            }
            _ => (Kind::Data, self.view.show(value, NAME_CHARS)),
        }
    }

    fn row(&mut self, id: NodeId, label: &str, content: Content) {
        self.graph.nodes[id.0]
            .rows
            .push(Row { label: fit(&shorten(label, NAME_CHARS), NAME_CHARS), content });
    }

    fn text_row(&mut self, id: NodeId, label: &str, text: &str) {
        self.row(id, label, Content::Text(printable(text)));
    }

    fn code_rows(&mut self, id: NodeId, mut label: &str, code: impl std::fmt::Display) {
        let code = printable(&shorten(code, CODE_CHARS * (CODE_LINES - 1)));
        for line in wrap(&code, CODE_CHARS) {
            self.text_row(id, std::mem::take(&mut label), line);
        }
    }

    fn value_row(&mut self, id: NodeId, label: &str, value: Value) {
        if has_box(self.view, value) {
            self.arrow_row(id, label, Thing::Value(value));
        } else {
            self.text_row(id, label, &self.view.show(value, NAME_CHARS));
        }
    }

    fn arrow_row(&mut self, id: NodeId, label: &str, thing: Thing) {
        let Node { column, rows, .. } = &self.graph.nodes[id.0];
        let target = match self.find(thing) {
            Some(target) => target,
            None if self.things.len() < self.subject.max_boxes && column + 1 < MAX_COLUMNS => {
                self.add(thing, column + 1, Some((id, rows.len())))
            }
            None => {
                self.graph.is_cut = true;
                return self.text_row(id, label, "…");
            }
        };
        self.row(
            id,
            label,
            if matches!(thing, Thing::Frame(_)) {
                Content::Frame(target)
            } else {
                Content::Value(target)
            },
        );
    }
}
