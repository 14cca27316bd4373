//! Small ways in which one dialect's evaluation differs from another's.

use crate::{Pass, Value};

/// A dialect's choices, which it makes through [`Environment::rules_mut`](crate::Environment::rules_mut).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rules {
    /// The value of an empty sequence, or of a choice with no arm to take. It must not be in the heap.
    pub unspecified: Value,
    /// Whether the top level prints nothing for a form that has that value.
    pub hides_unspecified: bool,
    /// Whether it is an error to assign to a global that is not bound.
    pub assigns_only_bound: bool,
    /// Whether an operator's name means only a defined function, and any other name only a variable.
    pub keeps_functions_apart: bool,
    /// Whether a check takes a function to be equal to itself.
    pub compares_functions: bool,
    /// Whether a program can change a pair, so that passing by value must always copy one.
    pub has_mutable_pairs: bool,
    /// Whether passing by need follows SICP's lazy evaluator. A parameter's thunk can then be returned,
    /// assigned or dropped without being forced.
    pub forces_late: bool,
    /// Whether a name that nothing refers to any more is given back, for a language whose programs make
    /// symbols. The dialect's Rust code may then keep only the symbols that it made when it was installed.
    #[doc(hidden)]
    pub frees_names: bool,
    /// The dialect's own words for a parameter's strategy. They come before the usual ones.
    pub pass_names: &'static [(&'static str, Pass)],
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            unspecified: Value::NIL,
            hides_unspecified: false,
            assigns_only_bound: false,
            keeps_functions_apart: false,
            compares_functions: true,
            has_mutable_pairs: false,
            forces_late: false,
            frees_names: false,
            pass_names: &[],
        }
    }
}
