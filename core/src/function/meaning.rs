//! What is known of a built-in without running it. The optimiser and the tools both read this.
//!
//! Its [`Meaning`] says how it is evaluated, and its [`Role`] what it is for. A built-in that says
//! neither still works: it is only slower, and the tools can tell less about it.

use std::rc::Rc;

use crate::heap::Half;
use crate::heap::value::Pattern;
use crate::library::{Arithmetic, Path};
use crate::{Datum, Form, Result, Value};

/// How a call of a built-in is evaluated.
#[derive(Clone)]
pub(crate) enum Meaning {
    /// Only by running it can one tell.
    Unknown,
    // The forms of `library`, and SASL's `cons`.
    If,
    While,
    Set,
    Begin,
    Or,
    Bind,
    Delay,
    LazyPair,
    /// It is like some other expression.
    Like(Rewriting),
    // The rest are strict. Each has a method of `Shortcut` that explains it, or else is in `library`.
    Strict,
    StrictOnStack,
    Arithmetic(Arithmetic),
    Short(Arithmetic),
    Real(Arithmetic),
    Same,
    Identical,
    Cons,
    Select(Half),
    Follow(Path),
    Item,
    SetItem,
    Is(Pattern),
}

impl Meaning {
    /// Whether a call starts by evaluating all of its operands.
    pub(crate) fn is_strict(&self) -> bool {
        use Meaning::{Begin, Bind, Delay, If, LazyPair, Like, Or, Set, Unknown, While};
        !matches!(self, Unknown | If | While | Set | Begin | Or | Bind | Delay | LazyPair | Like(_))
    }

    pub(super) fn like(
        likeness: Likeness,
        rewrite: impl Fn(&Form<'_>) -> Result<Datum> + 'static,
    ) -> Self {
        Self::Like(Rewriting { rewrite: Rc::new(rewrite), likeness, is_derived: None })
    }
}

pub(crate) type Rewrite = Rc<dyn Fn(&Form<'_>) -> Result<Datum>>;

/// A special form, explained in terms of others.
#[derive(Clone)]
pub(crate) struct Rewriting {
    pub(crate) rewrite: Rewrite,
    pub(crate) likeness: Likeness,
    /// For an [extended](crate::Builtin::extended) form: where the likeness is in its steps too.
    pub(crate) is_derived: Option<fn(&Form<'_>) -> bool>,
}

/// What a form has in common with its rewriting. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    /// Each name refers to the same variable.
    Names,
    /// They do the same, by different steps.
    Result,
    /// The form's steps are those that [`with_clauses`](crate::Builtin::with_clauses) describes.
    Clauses,
    /// The form is derived: the machine evaluates the rewriting itself.
    Steps,
}

/// What a built-in is for, which tools must know without running it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It defines the name that comes first in its operands.
    Defines,
    /// It assigns its second operand to the variable that is its first.
    Assigns,
    /// It makes a function.
    Abstracts,
    /// It puts its operands in a list or a pair, and does not look at them.
    Constructs,
    /// It stores its last operand in the object that is its first.
    Mutates,
    /// It gives the [field](crate::Heap::fields) of its first operand that its second counts, from 0.
    /// A call of it is then a place, which can be passed by reference.
    Indexes,
    /// It makes sense only where something changes, as a loop or a cell does.
    Imperative,
    /// It captures the rest of the computation.
    Captures,
    /// It tries its operands in turn, as `cond` does, and never goes back to one.
    Chooses,
    /// It takes its first operand apart, as `match` does, and keeps that value after stage 0.
    Inspects,
}

/// A promise about a [`Builtin`](crate::Builtin), which lets the machine run it faster.
#[derive(Clone)]
pub struct Shortcut(pub(crate) Meaning);

impl Shortcut {
    /// The function is *strict*: it does not override `apply`, so all of its operands are evaluated.
    pub fn strict() -> Self {
        Self(Meaning::Strict)
    }

    /// The same, for a function that needs the machine's whole stack, as one that takes the
    /// [continuation](crate::Call::continuation) does.
    pub fn strict_on_stack() -> Self {
        Self(Meaning::StrictOnStack)
    }

    /// The function is strict, and agrees with `operation` whenever the operands
    /// and the result are integers of at most 63 bits.
    pub fn arithmetic(operation: Arithmetic) -> Self {
        Self(Meaning::Arithmetic(operation))
    }

    /// The function is strict, and says whether its operand is the empty list.
    pub fn is_nil() -> Self {
        Self::is(Value::NIL)
    }

    /// The function is strict, and says whether its operand is `atom`, which must not be in the heap.
    pub fn is(atom: Value) -> Self {
        Self(Meaning::Is(Pattern::exactly(atom)))
    }

    /// The function is strict, and is `==` on small integers, symbols and the empty list.
    pub fn same_atom() -> Self {
        Self(Meaning::Same)
    }

    /// Like [`arithmetic`](Self::arithmetic), but only for results of at most 32 bits, and for divisions
    /// that have no negative operand.
    pub fn short_arithmetic(operation: Arithmetic) -> Self {
        if operation.is_comparison() {
            return Self::arithmetic(operation);
        }
        Self(Meaning::Short(operation))
    }

    /// The function makes a pair of two new thunks, one for each operand.
    pub fn lazy_pair() -> Self {
        Self(Meaning::LazyPair)
    }

    /// A call does just what its rewriting does. Where `rewrite` fails, the function is used.
    /// If the function uses [`Call::rewritten`](crate::Call::rewritten), this must be that rewriting.
    pub fn same_as(rewrite: impl Fn(&Form<'_>) -> Result<Datum> + 'static) -> Self {
        Self(Meaning::like(Likeness::Result, rewrite))
    }
}
