//! Reads the chain of calls and thunks off the stack, for an error.

use std::collections::VecDeque;

use super::{Machine, Work};
use crate::expr::Procedure;
use crate::{Expr, Link, Span, abbreviate};

/// A long chain keeps this many links from its inner end, and this many from its outer end.
const INNER_LINKS: usize = 6;
const OUTER_LINKS: usize = 3;

/// A [`Link`] before its function's name is looked up, which only the few that are kept need.
#[derive(Clone, Copy)]
enum Entry {
    Call { at: Expr, span: Span, times: usize },
    Thunk { delayed: Expr, forced: Expr },
}

#[derive(Default)]
struct Chain {
    entries: VecDeque<Entry>,
    omitted: usize,
}

impl Chain {
    fn push(&mut self, entry: Entry) {
        if let (Some(Entry::Call { span, times, .. }), Entry::Call { span: next, .. }) =
            (self.entries.back_mut(), entry)
            && *span == next
        {
            *times += 1;
            return;
        }
        self.entries.push_back(entry);
        if self.entries.len() > INNER_LINKS + OUTER_LINKS {
            self.omitted += match self.entries.remove(INNER_LINKS) {
                Some(Entry::Call { times, .. }) => times,
                _ => 1,
            };
        }
    }
}

impl Machine {
    pub(super) fn chain(&self) -> Vec<Link> {
        let call = |at| Entry::Call { at, span: self.span(at), times: 1 };
        let mut chain = Chain::default();
        chain.push(call(self.exp));
        let mut inner = self.exp;
        for frame in self.stack.iter(&self.heap) {
            // Calls push nothing, but one has happened if we are no longer inside the awaited text.
            let is_inside = self.span(frame.awaiting).contains(self.span(inner))
                && self.function_body(frame.awaiting) == self.function_body(inner);
            if !is_inside {
                chain.push(call(frame.awaiting));
            }
            if frame.work == Work::Thunk {
                chain.push(Entry::Thunk { delayed: frame.awaiting, forced: frame.site });
                chain.push(call(frame.site));
            }
            inner = frame.site;
        }
        let mut links: Vec<Link> =
            chain.entries.into_iter().map(|entry| self.link(entry)).collect();
        if chain.omitted > 0 {
            links.insert(INNER_LINKS, Link::Omitted(chain.omitted));
        }
        links
    }

    fn link(&self, entry: Entry) -> Link {
        match entry {
            Entry::Thunk { delayed, forced } => {
                Link::Thunk { delayed: self.span(delayed), forced: self.span(forced) }
            }
            Entry::Call { at, span, times } => {
                let function = self
                    .code
                    .function_around(at)
                    .map(|function| abbreviate(self.procedure_name(function)));
                Link::Call { function, at: span, times }
            }
        }
    }

    fn span(&self, expr: Expr) -> Span {
        self.code.datum(expr).span()
    }

    fn function_body(&self, expr: Expr) -> Option<Expr> {
        self.code.function_around(expr).map(|function| function.body)
    }

    pub(crate) fn procedure_name(&self, procedure: &Procedure) -> &str {
        procedure.name.map_or("lambda", |name| self.top.name(name))
    }
}
