//! What a built-in can promise about itself, so that a node may stand in for it.

use std::rc::Rc;

use crate::heap::Half;
use crate::heap::value::Pattern;
use crate::library::Arithmetic;
use crate::{Datum, Form, Result, Value};

/// A promise about a [`Builtin`](crate::Builtin), which lets the machine run it faster.
#[derive(Clone)]
pub struct Shortcut(pub(crate) Equivalent);

impl Shortcut {
    /// The function does not override `apply`.
    pub fn strict() -> Self {
        Self(Equivalent::Strict)
    }

    /// The same, for a function that needs the machine's whole stack, as one that takes the
    /// [continuation](crate::Call::continuation) does.
    pub fn strict_on_stack() -> Self {
        Self(Equivalent::StrictOnStack)
    }

    /// The function does not override `apply`, and agrees with `operation` whenever the operands
    /// and the result are integers of at most 63 bits.
    pub fn arithmetic(operation: Arithmetic) -> Self {
        Self(Equivalent::Arithmetic(operation))
    }

    /// The function does not override `apply`, and says whether its operand is the empty list.
    pub fn is_nil() -> Self {
        Self::is(Value::NIL)
    }

    /// The same for any small integer or symbol.
    pub fn is(atom: Value) -> Self {
        Self(Equivalent::Is(Pattern::exactly(atom)))
    }

    /// The function does not override `apply`, and is `==` on small integers, symbols and the empty list.
    pub fn same_atom() -> Self {
        Self(Equivalent::Same)
    }

    /// Like [`arithmetic`](Self::arithmetic), but only for results of at most 32 bits, and for divisions
    /// that have no negative operand.
    pub fn short_arithmetic(operation: Arithmetic) -> Self {
        Self(if operation.is_comparison() {
            Equivalent::Arithmetic(operation)
        } else {
            Equivalent::Short(operation)
        })
    }

    /// The function makes a pair of two new thunks, one for each operand.
    pub fn lazy_pair() -> Self {
        Self(Equivalent::LazyPair)
    }

    /// A call does just what its rewriting does. Where `rewrite` fails, the function is used.
    /// If the function uses [`Call::rewritten`](crate::Call::rewritten), this must be that rewriting.
    pub fn same_as(rewrite: impl Fn(&Form<'_>) -> Result<Datum> + 'static) -> Self {
        Self(Equivalent::Rewrite(Rc::new(rewrite)))
    }
}

pub(crate) type Rewrite = Rc<dyn Fn(&Form<'_>) -> Result<Datum>>;

/// The kinds of node that a built-in can be replaced by.
#[derive(Clone)]
pub(crate) enum Equivalent {
    Strict,
    StrictOnStack,
    Arithmetic(Arithmetic),
    Short(Arithmetic),
    Same,
    Cons,
    Select(Half),
    Is(Pattern),
    If,
    While,
    Set,
    Begin,
    Or,
    Bind,
    Delay,
    LazyPair,
    Rewrite(Rewrite),
}

impl Equivalent {
    pub(crate) fn is_strict(&self) -> bool {
        matches!(
            self,
            Self::Strict
                | Self::StrictOnStack
                | Self::Arithmetic(_)
                | Self::Same
                | Self::Cons
                | Self::Select(_)
                | Self::Is(_)
                | Self::Short(_)
        )
    }
}
