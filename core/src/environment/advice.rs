//! What a dialect tells people who bring habits from another language.

/// A mistake that [`Advice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slip {
    /// One of these names, which is unknown. They are separated by spaces.
    Name(&'static str),
    /// The same, but not as an operator.
    Variable(&'static str),
    /// An unknown name that starts with one of these.
    Prefix(&'static str),
    /// An unknown name that looks like a number.
    Numeral,
    /// An unknown name that would be known with an owner and this mark before it, as in `List$cons`.
    Unqualified(&'static str),
    /// An unknown variable that does not look like a misspelling of a known one.
    AnyVariable,
    /// Any unknown name, whatever it is like.
    AnyName,
    /// A call of one of these built-ins whose number of operands is in this range, ends included.
    Operands(&'static str, usize, usize),
    /// A use of this built-in whose first operand is a list, where a name should be.
    ListForName(&'static str),
    /// A call whose operator is a call that gives no function.
    CalledCall,
    /// A call of anything else that is not a function.
    CalledData,
    /// `(a . b)`, where the dot is read as a name.
    DottedPair,
    /// The same in a list of parameters.
    RestParameter,
    /// `,x` under a backquote, where the comma is read as part of a name.
    Unquote,
    /// Any error in a form that has square brackets.
    Brackets,
}

/// What to write instead of a [`Slip`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Advice {
    /// The mistake.
    pub slip: Slip,
    /// What to say. `{name}` stands for the name at fault, and `{owner}` for its owner.
    pub text: &'static str,
    pub(crate) recommended: Option<&'static str>,
}

impl Advice {
    /// Advice that always holds.
    pub const fn new(slip: Slip, text: &'static str) -> Self {
        Self { slip, text, recommended: None }
    }

    /// Advice that recommends a built-in, and so is not given in a dialect that lacks it.
    pub const fn to_use(builtin: &'static str, slip: Slip, text: &'static str) -> Self {
        Self { slip, text, recommended: Some(builtin) }
    }
}
