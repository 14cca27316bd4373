//! The observer that takes a snapshot of each step. `page.js` reads what this writes.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, Pending, View};
use kamin_core::{Datum, Env, SourceId, Value, shorten};
use serde_json::json;

use crate::capture::Capture;
use crate::diagram::{self, Subject};
use crate::trace::{show_argument, show_arguments, show_call, show_thunk};

const MAX_PENDING: usize = 8;
const MAX_BOXES: usize = 40;
const SHOWN_CHARS: usize = 70;

#[derive(Clone, Copy)]
struct PoolId(usize);

impl From<PoolId> for serde_json::Value {
    fn from(id: PoolId) -> Self {
        id.0.into()
    }
}

/// Texts and lists that steps refer to by number, since most steps repeat most of the one before.
#[derive(Default)]
pub(super) struct Pool {
    ids: HashMap<String, PoolId>,
    items: Vec<serde_json::Value>,
    bytes: usize,
}

impl Pool {
    fn add(&mut self, item: impl Into<serde_json::Value>) -> PoolId {
        let item = item.into();
        *self.ids.entry(item.to_string()).or_insert_with_key(|json| {
            // Each `<` is written as six characters.
            self.bytes += json.len() + 5 * json.matches('<').count() + 1;
            self.items.push(item);
            PoolId(self.items.len() - 1)
        })
    }

    fn add_all(&mut self, items: impl IntoIterator<Item = String>) -> PoolId {
        let ids: Vec<PoolId> = items.into_iter().map(|item| self.add(item)).collect();
        self.add(ids)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn into_items(self) -> Vec<serde_json::Value> {
        self.items
    }
}

/// The steps of one column's current form.
pub(super) struct Recording {
    pool: Rc<RefCell<Pool>>,
    /// Past this, steps go without their diagrams.
    max_pool_bytes: usize,
    source: SourceId,
    output: Capture,
    earlier_output: usize,
    allowed: usize,
    steps: Vec<serde_json::Value>,
    skipped: u64,
    /// What the last step did that the page can jump to, and its description.
    milestone: Option<(&'static str, String)>,
}

pub(super) struct Recorder(pub(super) Rc<RefCell<Recording>>);

impl Observer for Recorder {
    fn observe(&mut self, event: Event, view: View<'_>) -> kamin_core::Result<()> {
        let recording = &mut *self.0.borrow_mut();
        match event {
            _ if recording.steps.len() >= recording.allowed => {
                recording.skipped += u64::from(event == Event::Step)
            }
            Event::Step => recording.record_step(view),
            Event::Call => {
                recording.milestone =
                    Some(("call", format!("called {}", show_call(view, view.env()))))
            }
            Event::Force(thunk) => {
                recording.milestone =
                    Some(("force", format!("forcing {}", show_argument(view, thunk))))
            }
            Event::Reuse(_) => recording.milestone = Some(("", "reused a forced thunk".to_owned())),
            _ => {}
        }
        Ok(())
    }
}

impl Recording {
    pub(super) fn new(
        pool: Rc<RefCell<Pool>>,
        max_pool_bytes: usize,
        source: SourceId,
        output: Capture,
    ) -> Self {
        Self {
            pool,
            max_pool_bytes,
            source,
            output,
            earlier_output: 0,
            allowed: 0,
            steps: Vec::new(),
            skipped: 0,
            milestone: None,
        }
    }

    pub(super) fn start_form(&mut self, allowed: usize, earlier_output: usize) {
        (self.allowed, self.earlier_output, self.skipped, self.milestone) =
            (allowed, earlier_output, 0, None);
    }

    /// Adds a last step with the result. Gives the form's steps, and how many were left out.
    pub(super) fn finish_form(
        &mut self,
        view: View<'_>,
        value: Option<Value>,
        result: Result<&str, &str>,
        output_length: usize,
    ) -> (Vec<serde_json::Value>, u64) {
        let (label, text) = result.map_or_else(|error| ("error", error), |value| ("value", value));
        let diagram = self.diagram(view, vec![Env::GLOBAL], value);
        let pool = &mut *self.pool.borrow_mut();
        let [label, text, pending] =
            [pool.add(label), pool.add(shorten(text, 3 * SHOWN_CHARS)), pool.add_all([])]
                .map(|id| id.0);
        self.steps.push(json!([label, text, null, pending, diagram, output_length, ""]));
        (std::mem::take(&mut self.steps), self.skipped)
    }

    /// `[label, what is happening, marked bytes, pending work, diagram, output length, milestone]`
    fn record_step(&mut self, view: View<'_>) {
        let pending: Vec<Pending<'_>> = view.pending().take(MAX_PENDING).collect();
        let frames = pending.iter().rev().map(|pending| pending.env).chain([view.env()]).collect();
        let diagram = self.diagram(view, frames, view.val());
        let marked = view
            .exp()
            .map(Datum::span)
            .filter(|span| span.source() == self.source)
            .map(|span| [span.range().start, span.range().end]);
        let (milestone, description) =
            self.milestone.take().map_or(("", String::new()), |(kind, text)| (kind, text + "; "));
        let more = Some(view.depth() - pending.len())
            .filter(|&more| more > 0)
            .map(|more| format!("… and {more} more"));

        let pool = &mut *self.pool.borrow_mut();
        let work =
            pool.add_all(pending.iter().map(|pending| describe_pending(view, pending)).chain(more));
        let [label, text, work] =
            [pool.add(view.label()), pool.add(description + &describe_step(view)), work]
                .map(|id| id.0);
        self.steps.push(json!([
            label,
            text,
            marked,
            work,
            diagram,
            self.earlier_output + self.output.len(),
            milestone
        ]));
    }

    /// `[width, height, elements]`
    fn diagram(&self, view: View<'_>, frames: Vec<Env>, value: Option<Value>) -> Option<usize> {
        let pool = &mut *self.pool.borrow_mut();
        (pool.bytes < self.max_pool_bytes).then(|| {
            let picture = diagram::draw(
                view,
                &Subject { current: frames.last().copied(), frames, value, max_boxes: MAX_BOXES },
            );
            let elements = pool.add_all(picture.elements);
            pool.add(json!([picture.width, picture.height, elements.0])).0
        })
    }
}

fn describe_step(view: View<'_>) -> String {
    let exp = view.exp().map(|exp| shorten(exp, SHOWN_CHARS)).unwrap_or_default();
    if let Some(value) = view.val() {
        format!("the value is {}", view.show(value, SHOWN_CHARS))
    } else if let Some((function, arguments)) = view.application() {
        let arguments = show_arguments(view, arguments, MAX_PENDING);
        format!("apply {} to {arguments}", view.show(function, SHOWN_CHARS))
    } else {
        format!("evaluate {exp}")
    }
}

/// The waiting expression, with a hole for the part that it waits for.
fn describe_pending(view: View<'_>, pending: &Pending<'_>) -> String {
    let awaited = pending.awaiting.span();
    match pending.site.as_list() {
        Some(items)
            if pending.thunk.is_none() && items.iter().any(|item| item.span() == awaited) =>
        {
            let show = |item: &Datum| {
                if item.span() == awaited {
                    "□".to_owned()
                } else {
                    shorten(item, SHOWN_CHARS / 3)
                }
            };
            format!(
                "({})",
                shorten(
                    items.iter().take(SHOWN_CHARS).map(show).collect::<Vec<_>>().join(" "),
                    SHOWN_CHARS
                )
            )
        }
        _ if let Some(thunk) = pending.thunk => {
            format!("□ is the value of the thunk {}", show_thunk(view, thunk))
        }
        _ => format!("□ is needed by {}", shorten(pending.site, SHOWN_CHARS)),
    }
}
