//! Watches which names a submission's code uses, for `forbid` and `require`.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use kamin_core::observe::{Event, Next, Observer, View};
use kamin_core::{DatumKind, Env, Span, Value};

use super::problem::Problem;
use crate::diagnostic::Diagnostic;
use crate::input::Sources;

/// What has been seen so far.
#[derive(Clone, Default)]
pub(super) struct Usage {
    forbidden: Option<(String, Span)>,
    required: Vec<String>,
}

impl Usage {
    /// The first of the problem's rules that has been broken.
    pub(super) fn breach(&self, problem: &Problem, sources: &Sources) -> Option<Diagnostic> {
        if let Some((name, span)) = &self.forbidden {
            return Some(
                Diagnostic::error(format!(
                    "check failed: this problem must be done without `{name}`"
                ))
                .at(*span, sources),
            );
        }
        let missing = problem.required.iter().find(|name| !self.required.contains(name))?;
        Some(Diagnostic::error(format!("check failed: this problem must be done with `{missing}`")))
    }
}

pub(super) struct Invigilator {
    pub(super) problem: Problem,
    /// The submission's sources.
    pub(super) tested: Range<u32>,
    pub(super) usage: Rc<RefCell<Usage>>,
}

impl Invigilator {
    fn note(&self, view: View<'_>, value: Option<Value>, global: Option<&str>, at: Span) {
        let mut usage = self.usage.borrow_mut();
        let is_value = |name: &str| value.is_some() && view.original(name) == value;
        if usage.forbidden.is_none() {
            usage.forbidden = self
                .problem
                .forbidden
                .iter()
                .find(|name| is_value(name))
                .map(|name| (name.clone(), at));
        }
        for name in &self.problem.required {
            if (global == Some(name) || is_value(name)) && !usage.required.contains(name) {
                usage.required.push(name.clone());
            }
        }
    }
}

impl Observer for Invigilator {
    fn observe(&mut self, event: Event, view: View<'_>) -> kamin_core::Result<()> {
        let is_tested = |at: Span| self.tested.contains(&at.source().0);
        match event {
            Event::Read(read) if is_tested(read.at) => {
                self.note(
                    view,
                    read.value,
                    (read.frame == Env::GLOBAL).then(|| view.name(read.name)),
                    read.at,
                );
            }
            Event::Step => {
                // What a derived form is rewritten into is not the submission's doing.
                if let Next::Operate(function) = view.next()
                    && let Some(operator) = view.exp().and_then(|call| call.as_list()?.first())
                    && is_tested(operator.span())
                    && !matches!(operator.kind(), DatumKind::Builtin(..))
                {
                    self.note(view, Some(function), None, operator.span());
                }
            }
            _ => {}
        }
        Ok(())
    }
}
