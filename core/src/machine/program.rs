//! The program that a machine runs: its code, and its top level.

use crate::expr::{Code, Procedure};
use crate::{Environment, Expr, Pass, Span};

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) code: Code,
    /// The top level: the built-ins and the global variables.
    pub(crate) top: Environment,
    /// The top-level form that is being evaluated.
    pub(crate) root: Expr,
}

impl Program {
    pub(super) fn new(top: Environment) -> Self {
        Self { code: Code::default(), top, root: Expr(0) }
    }

    pub(crate) fn is_in_library(&self, place: Span) -> bool {
        self.top.is_library(place.source())
    }

    /// Whether a strategy can be imposed on a parameter. A rest parameter is a list of values, and some
    /// libraries have functions that stand for primitives.
    pub(crate) fn is_governed(&self, function: &Procedure, index: usize) -> bool {
        let is_rest = function.has_rest && index + 1 >= function.arity;
        let is_strict = function.pass == Some(Pass::Eager) && !function.is_block;
        !(is_rest || (is_strict && self.is_in_library(function.span)))
    }

    pub(crate) fn parameter_names(&self, procedure: &Procedure) -> Vec<&str> {
        procedure.variables[..procedure.arity].iter().map(|&name| self.top.name(name)).collect()
    }

    pub(crate) fn procedure_name(&self, procedure: &Procedure) -> &str {
        procedure.name.map_or("lambda", |name| self.top.name(name))
    }
}
