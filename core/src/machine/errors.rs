//! The errors that the machine raises, and the chain of calls and thunks that goes with each.

use std::collections::VecDeque;

use super::{Height, Machine, Mode, Pending, Program, Work};
use crate::error::BRIEF;
use crate::expr::Procedure;
use crate::heap::BoxKind;
use crate::syntax::{Term, TermKind};
use crate::{Error, ErrorKind, Expr, Link, Result, Scope, Span, Symbol, Value, abbreviate};

/// A long chain keeps this many links from its inner end, and this many from its outer end.
const INNER_LINKS: usize = 6;
const OUTER_LINKS: usize = 3;

/// A [`Link`] without its function's name. Most links of a long chain are dropped, so names come last.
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
    /// Adds the next link outwards. A call from the same place as the last only adds to its count.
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
    /// Fails unless `function` is one, and can take `found` operands.
    #[inline]
    pub(super) fn check_arity(&self, function: Value, found: usize) -> Result<()> {
        if let Some(builtin) = function.as_builtin() {
            self.program.top.builtin(builtin).check_arity(found, self.program.top.language())
        } else if let Some((id, _)) = self.heap.closure(function) {
            let procedure @ &Procedure { arity, has_rest, .. } = self.program.code.procedure(id);
            let fits = found == arity || (has_rest && found + 1 >= arity);
            if fits { Ok(()) } else { Err(self.wrong_count(procedure, found)) }
        } else if self.heap.unbox(function, BoxKind::Continuation).is_none() {
            Err(ErrorKind::NotAFunction { found: self.describe(function) }.into())
        } else if found != 1 {
            Err(Error::arity("continuation", 1, found))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn wrong_count(&self, procedure: &Procedure, found: usize) -> Error {
        let name = self.program.procedure_name(procedure);
        if procedure.has_rest {
            return Error::wrong_count(name, "at least ", procedure.arity - 1, found);
        }
        let parameters = self.program.parameter_names(procedure).into_iter().map(Term::name);
        let header = match procedure.name {
            Some(_) => Term::call(name, parameters),
            None => Term::call(name, [Term::new(TermKind::Form, parameters), TermKind::Cut.into()]),
        };
        let header = self.program.top.language().write(&header, BRIEF);
        let help = format!("it is defined as {header}");
        Error::arity(name, procedure.arity, found).with_help(help)
    }

    /// The value of a trusted form, such as an instructor's check, must be its own. So it may not call
    /// a continuation that was captured in an earlier form.
    pub(super) fn check_jump(&self, continuation: Value) -> Result<()> {
        let Program { code, top, root } = &self.program;
        let leaves_form = self.heap.form_of_continuation(continuation) != Some(*root);
        if leaves_form && top.trusted.contains(&code.span(*root).source()) {
            return Err(Error::message("a continuation cannot jump out of a check"));
        }
        Ok(())
    }

    /// The error for the variable in `exp`, which has no value.
    #[cold]
    pub(super) fn unbound_here(&self, name: Symbol) -> Error {
        let top = self.stack.peek().filter(|top| top.awaiting == self.exp);
        self.unbound(name, self.exp, top.is_some_and(|top| top.work == Work::Operator))
    }

    /// The error for a name, used at `at`, that has no value.
    #[cold]
    pub(crate) fn unbound(&self, symbol: Symbol, at: Expr, is_operator: bool) -> Error {
        let Program { code, top, .. } = &self.program;
        let (entry, name) = (top.entry(symbol), abbreviate(top.name(symbol)));
        let is_declared = code.scopes(at).any(|scope| scope.slot(symbol).is_some());
        let error = if is_declared && self.scope_of(at) == Scope::Static {
            Error::message(format!("`{name}` is used before its definition has given it a value"))
        } else if let Some(reason) = entry.withdrawn {
            Error::message(format!("`{name}` cannot be used here: {reason}"))
        } else if entry.command.is_some() {
            Error::message(format!("`{name}` is a command, and can be used only at the top level"))
        } else if let Some(value_op) = entry.value_op {
            Error::message(format!("`{name}` is an operation, not a value"))
                .with_help(top.builtin(value_op).shape(top.language()))
        } else {
            let locals = code.scopes(at).flat_map(|scope| &scope.variables);
            let others = locals.filter(|&&local| local != symbol);
            let locals = others.map(|&local| top.name(local).to_owned()).collect();
            let name = top.name(symbol).to_owned();
            ErrorKind::Unbound { name, is_operator, locals }.into()
        };
        error.at(code.span(at))
    }

    /// A built-in has failed. This puts its arguments back, as they were before the step. A thunk that
    /// is suspended by the error can then take the same step again.
    #[cold]
    pub(crate) fn undo_application(
        &mut self,
        error: Error,
        function: Value,
        height: Height,
    ) -> Error {
        let error = self.trace_back(error);
        self.stack.truncate(height);
        self.args.iter().for_each(|&argument| self.stack.push_value(argument));
        (self.mode, self.val) = (Mode::Apply(self.args.len()), function);
        error
    }

    /// Likewise puts back the `frame` of a built-in that failed in `resume`, with the value that it
    /// had kept and the one that it was given.
    #[cold]
    pub(super) fn undo_resumption(
        &mut self,
        error: Error,
        frame: Pending,
        [kept, given]: [Value; 2],
        height: Height,
    ) -> Error {
        let error = self.trace_back(error);
        self.stack.truncate(height);
        self.stack.push_value(kept);
        self.stack.push(frame);
        self.go_return(given);
        error
    }

    /// Gives `error` its place and its chain of calls, unless it has them.
    #[cold]
    pub(super) fn trace_back(&self, error: Error) -> Error {
        if !error.chain().is_empty() {
            return error;
        }
        error.at(self.program.code.span(self.exp)).with_chain(self.chain())
    }

    /// Whether `place` is inside a library, whose insides are not to be shown.
    pub(crate) fn is_hidden(&self, place: Span) -> bool {
        !self.policy.settings.shows_libraries && self.program.is_in_library(place)
    }

    fn chain(&self) -> Vec<Link> {
        let code = &self.program.code;
        let call = |at| Entry::Call { at, span: code.span(at), times: 1 };
        let mut chain = Chain::default();
        // A library's function is one step of the program, at the call that the program wrote.
        let add_call = |chain: &mut Chain, at| {
            if !self.is_hidden(code.span(at)) {
                chain.push(call(at));
            }
        };
        add_call(&mut chain, self.exp);
        let mut inner = self.exp;
        for frame in self.stack.iter(&self.heap) {
            // A call pushes no frame of its own. But if the work above this frame is not part of the
            // expression that the frame waits for, then that expression has called a function.
            let is_inside = code.span(frame.awaiting).contains(code.span(inner))
                && self.function_body(frame.awaiting) == self.function_body(inner);
            if !is_inside {
                add_call(&mut chain, frame.awaiting);
            }
            if frame.work == Work::Thunk {
                if !self.is_hidden(code.span(frame.awaiting)) {
                    chain.push(Entry::Thunk { delayed: frame.awaiting, forced: frame.site });
                }
                add_call(&mut chain, frame.site);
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
        let code = &self.program.code;
        match entry {
            Entry::Thunk { delayed, forced } => {
                Link::Thunk { delayed: code.span(delayed), forced: code.span(forced) }
            }
            Entry::Call { at, span, times } => {
                let procedure = code.function_around(at);
                let function =
                    procedure.map(|procedure| abbreviate(self.program.procedure_name(procedure)));
                Link::Call { function, at: span, times }
            }
        }
    }

    fn function_body(&self, expr: Expr) -> Option<Expr> {
        self.program.code.function_around(expr).map(|function| function.body)
    }
}
