//! The keywords with which substitution writes a state.

/// The names of the built-ins that a dialect writes its values with. One that is left empty, or that a
/// program has rebound, makes the states that need it unreadable.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Notation {
    /// As in `(lambda (x) body)`.
    pub function: &'static str,
    /// As in `(let ((x e)) body)`.
    pub block: &'static str,
    /// The same, where each binding sees those before it.
    pub ordered_block: &'static str,
    /// The same, where each sees all.
    pub recursive_block: &'static str,
    /// As in `(define x e)`.
    pub definition: &'static str,
    /// As in `(begin a b)`.
    pub sequence: &'static str,
    /// As in `(cons a b)`.
    pub pair: &'static str,
    /// The same, evaluating neither.
    pub lazy_pair: &'static str,
    /// As in `(cons-stream a b)`, a pair whose second half is a promise.
    #[doc(hidden)]
    pub stream: &'static str,
    /// As in `(delay e)`.
    #[doc(hidden)]
    pub promise: &'static str,
    /// As in `(vector a b)`.
    #[doc(hidden)]
    pub vector: &'static str,
    /// Helpers that no program can name, each with a built-in that is written in its place.
    #[doc(hidden)]
    pub stand_ins: &'static [(&'static str, &'static str)],
    /// Whether the language has `'(a . b)` and `(lambda (a . rest) body)`.
    #[doc(hidden)]
    pub has_dots: bool,
    /// Whether a `recursive_block` may bind nothing but functions.
    #[doc(hidden)]
    pub recurses_only_in_functions: bool,
}
