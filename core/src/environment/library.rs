//! Libraries: definitions that a dialect offers, written in the language itself.

use crate::{Environment, SourceId, Symbol, Value};

/// Definitions that a dialect offers, written in the language itself.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Library {
    /// What a program asks for.
    pub name: &'static str,
    /// The definitions. They see the dialect's built-ins and one another, whatever a program defines.
    pub text: &'static str,
    /// The names that programs get, separated by white space. The rest are helpers.
    pub exports: &'static str,
    pub(crate) is_predefined: bool,
    pub(crate) is_sealed: bool,
}

impl Library {
    /// A library that is loaded when a program asks.
    pub const fn new(name: &'static str, text: &'static str, exports: &'static str) -> Self {
        Self { name, text, exports, is_predefined: false, is_sealed: true }
    }

    /// Makes it load at the start, without being asked for.
    pub const fn predefined(self) -> Self {
        Self { is_predefined: true, ..self }
    }

    /// Lets it share the program's globals. If the program redefines a name, the library uses the new one.
    pub const fn unsealed(self) -> Self {
        Self { is_sealed: false, ..self }
    }

    /// Whether programs get `name` from it.
    pub fn offers(&self, name: &str) -> bool {
        self.exports.split_whitespace().any(|export| export == name)
    }
}

impl Environment {
    /// Offers a library, which [`Interpreter::load_library`](crate::Interpreter::load_library) loads.
    pub fn add_library(&mut self, library: Library) {
        self.libraries.push(library);
    }

    /// The libraries on offer, each with its source. Those are numbered from the top, to avoid the caller's.
    pub fn libraries(&self) -> impl Iterator<Item = (SourceId, &Library)> {
        (0..).map(|index| SourceId(u32::MAX - index)).zip(&self.libraries)
    }

    pub(crate) fn is_library(&self, source: SourceId) -> bool {
        self.libraries().any(|(id, _)| id == source)
    }

    /// Gives the program the `name` that the library `source` defines, unless it has its own. A library
    /// that checks load gives its names to the checks alone.
    pub(crate) fn export(&mut self, name: &str, source: SourceId) {
        let name = self.intern(name);
        let mut own = self.global_for(name, source);
        if own == name {
            // The library is not sealed. A copy remembers what it defined, for `is_from_library`.
            own = self.new_symbol(self.entry(name).name.clone(), self.globals[name.index()]);
        }
        self.exported.insert(name, own);
        if self.is_answer(name) {
            return;
        }
        let name = self.keep_private(name);
        if self.variable(name).is_none() {
            self.set_global(name, self.globals[own.index()]);
        }
    }

    /// The built-in or the library's function that was first called `name`.
    pub(crate) fn original(&self, name: &str) -> Option<Value> {
        let name = self.find(name)?;
        let from_library = self.exported.get(&name).map(|own| self.globals[own.index()]);
        from_library.or(self.entry(name).builtin.map(Value::from))
    }

    /// Whether the global `name` is the program's, rather than a library's.
    pub(crate) fn is_programs(&self, name: Symbol) -> bool {
        self.find(self.name(name)) == Some(name) && !self.is_from_library(name)
    }

    /// Whether `name` still means what a library has made it mean.
    pub(crate) fn is_from_library(&self, name: Symbol) -> bool {
        let Some(own) = self.exported.get(&name) else { return false };
        self.globals[own.index()] == self.globals[name.index()]
    }
}
