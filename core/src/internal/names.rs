//! What a tool can ask about the names of a top level, and the variants of a dialect that it can start.

use crate::environment::Entry;
use crate::{Advice, Dialect, Environment};

#[doc(hidden)]
impl Dialect {
    /// Sets the [`other_extensions`](Self::other_extensions).
    pub const fn with_other_extensions(self, other_extensions: &'static [&'static str]) -> Self {
        Self { other_extensions, ..self }
    }

    /// The same language, in which nothing that a program defines can change a library's functions.
    pub const fn with_sealed_libraries(self) -> Self {
        Self { seals_libraries: true, ..self }
    }

    /// The same language with no library loaded. It starts much sooner, and is enough to read a program.
    pub const fn for_reading(self) -> Self {
        Self { loads_libraries: false, ..self }
    }
}

#[doc(hidden)]
impl Environment {
    /// The advice that holds in this dialect, the best first. No program can change it.
    pub fn advice(&self) -> impl Iterator<Item = &'static Advice> {
        let is_provided = |entry: &Entry| {
            entry.command.is_some() || (entry.builtin.is_some() && entry.withdrawn.is_none())
        };
        let provides =
            move |name| self.find(name).is_some_and(|name| is_provided(self.entry(name)));
        let all = self.advice.iter().rev().copied().flatten();
        all.filter(move |advice| advice.recommended.is_none_or(provides))
    }

    /// Whether the program has given `name` a meaning that is neither the dialect's nor a library's.
    pub fn is_programs_own(&self, name: &str) -> bool {
        self.find(name).is_some_and(|name| self.own_meanings(name).next().is_some())
    }

    /// Whether `name` is now a built-in that may leave some of its operands unevaluated.
    pub fn names_special_form(&self, name: &str) -> bool {
        self.builtin_named(name).is_some_and(|builtin| !builtin.meaning.is_strict())
    }
}
