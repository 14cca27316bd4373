//! The text of a function, from which closures are made.

use std::rc::Rc;

use super::{Datum, DatumKind, Span};
use crate::Pass;

/// The parameters and body of a user's function. A form such as `lambda` rewrites to one.
#[derive(Clone, Debug)]
pub struct Template {
    pub(crate) name: Option<Rc<str>>,
    pub(crate) params: Vec<Rc<str>>,
    pub(crate) locals: Vec<Rc<str>>,
    pub(crate) body: Vec<Datum>,
    pub(crate) pass: Option<Pass>,
    pub(crate) declared: Vec<Option<Pass>>,
    pub(crate) is_block: bool,
    pub(crate) has_rest: bool,
}

impl Template {
    /// A function that evaluates `body` in order and gives the last value.
    pub fn new(params: &[&str], body: &[Datum]) -> Self {
        Self {
            name: None,
            params: params.iter().map(|&param| param.into()).collect(),
            locals: Vec::new(),
            body: body.to_vec(),
            pass: None,
            declared: Vec::new(),
            is_block: false,
            has_rest: false,
        }
    }

    /// Sets the name that traces and errors show.
    pub fn named(mut self, name: &str) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Makes room in each frame for variables that the body defines.
    pub fn with_locals(mut self, locals: &[&str]) -> Self {
        self.locals = locals.iter().map(|&local| local.into()).collect();
        self
    }

    /// Makes the last parameter hold a list of any further operands. All are then passed eagerly.
    pub fn with_rest(mut self) -> Self {
        self.has_rest = !self.params.is_empty();
        self.passing(Pass::Eager)
    }

    /// Fixes how operands are passed, whatever the interpreter's strategy.
    pub fn passing(mut self, pass: Pass) -> Self {
        self.pass = Some(pass);
        self
    }

    /// Gives single parameters their own strategies, as [`Form::parameters`](crate::Form::parameters) reads them.
    pub fn with_strategies(mut self, strategies: &[Option<Pass>]) -> Self {
        if strategies.iter().any(Option::is_some) {
            self.declared = strategies.to_vec();
        }
        self
    }

    /// Marks a function that only binds names, as in `let`. Entering it does not count as a call.
    pub fn block(mut self) -> Self {
        self.is_block = true;
        self
    }

    /// Whether it has been marked as a [`block`](Self::block).
    pub fn is_block(&self) -> bool {
        self.is_block
    }

    /// The datum that evaluates to a closure of this function.
    pub fn at(self, span: Span) -> Datum {
        Datum::new(DatumKind::Lambda(Rc::new(self)), span)
    }
}
