//! Code that other code cannot disturb: a dialect's libraries, and an instructor's checks.

use rustc_hash::FxHashMap;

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

    /// Has it loaded at the start, unasked.
    pub const fn predefined(self) -> Self {
        Self { is_predefined: true, ..self }
    }

    /// Makes its names the program's own globals, so that it sees whatever a program redefines.
    pub const fn unsealed(self) -> Self {
        Self { is_sealed: false, ..self }
    }

    /// Whether programs get `name` from it.
    pub fn offers(&self, name: &str) -> bool {
        self.exports.split_whitespace().any(|export| export == name)
    }
}

/// The globals that the code of one source has for itself.
#[derive(Clone, Default)]
pub(crate) struct Namespace {
    /// Whether that is every name, or only those that the dialect has bound.
    is_sealed: bool,
    copies: FxHashMap<Symbol, Symbol>,
}

impl Environment {
    /// Offers a library, which [`Interpreter::load_library`](crate::Interpreter::load_library) loads.
    pub fn add_library(&mut self, library: Library) {
        self.libraries.push(library);
    }

    /// The libraries on offer, each with the source that its spans name.
    pub fn libraries(&self) -> impl Iterator<Item = (SourceId, &Library)> {
        (0..).map(|index| SourceId(u32::MAX - index)).zip(&self.libraries)
    }

    /// Makes [trusted](crate::Interpreter::trust) code see a program's own definition of a built-in
    /// global. Checks that were written before the built-in existed then still test the program.
    pub fn unreserve(&mut self, name: &str) {
        let name = self.intern(name);
        self.entries[name.index()].is_unreserved = true;
    }

    pub(crate) fn is_library(&self, source: SourceId) -> bool {
        self.libraries().any(|(id, _)| id == source)
    }

    /// Gives `source` globals of its own. Gives false if it had them already.
    pub(crate) fn shield(&mut self, source: SourceId, is_sealed: bool) -> bool {
        let is_new = !self.namespaces.contains_key(&source);
        self.namespaces.entry(source).or_insert(Namespace { is_sealed, ..Namespace::default() });
        is_new
    }

    /// Adds `source` to the trusted code, all of which has one namespace.
    pub(crate) fn trust(&mut self, source: SourceId) {
        self.trusted.push(source);
        self.shield(self.trusted[0], false);
    }

    /// Gives the trusted code a `name` of its own, which it has yet to bind.
    pub(crate) fn keep_private(&mut self, name: Symbol) -> Symbol {
        let Some(&owner) = self.trusted.first() else { return name };
        let (known, entry) = (self.global_for(name, owner), self.entry(name));
        if known != name || entry.command.or(entry.value_op).is_some() {
            return known;
        }
        self.copy_for(owner, name, Value::UNSET)
    }

    fn owner(&self, source: SourceId) -> SourceId {
        if self.trusted.contains(&source) { self.trusted[0] } else { source }
    }

    fn copy_for(&mut self, owner: SourceId, name: Symbol, value: Value) -> Symbol {
        let copy = self.new_symbol(self.entry(name).name.clone(), value);
        self.namespaces.entry(owner).or_default().copies.insert(name, copy);
        copy
    }

    /// The global that `name` means in code from `source`.
    pub(crate) fn global_for(&mut self, name: Symbol, source: SourceId) -> Symbol {
        let source = self.owner(source);
        let Some(namespace) = self.namespaces.get(&source) else { return name };
        if let Some(&copy) = namespace.copies.get(&name) {
            return copy;
        }
        let initial = self.initial_globals.get(name.index()).copied().unwrap_or(Value::UNSET);
        let entry = self.entry(name);
        if let Some(builtin) = entry.builtin.filter(|_| {
            self.rules.keeps_functions_apart && entry.command.or(entry.value_op).is_none()
        }) {
            let copy = self.copy_for(source, name, Value::UNSET);
            self.set_function(copy, builtin.into());
            return copy;
        }
        let is_shared = if namespace.is_sealed {
            initial == Value::UNSET && entry.command.or(entry.value_op).is_some()
        } else {
            initial == Value::UNSET || entry.is_unreserved
        };
        if is_shared {
            return name;
        }
        self.copy_for(source, name, initial)
    }

    /// Like [`global_for`](Self::global_for), but makes no new copy.
    pub(crate) fn known_global_for(&self, name: Symbol, source: SourceId) -> Symbol {
        *self
            .namespaces
            .get(&self.owner(source))
            .and_then(|namespace| namespace.copies.get(&name))
            .unwrap_or(&name)
    }

    /// Binds `name` to what it means in `source`, unless the program has bound it. Once there is trusted
    /// code, that alone gets the name.
    pub(crate) fn export(&mut self, name: &str, source: SourceId) {
        let name = self.intern(name);
        let mut own = self.global_for(name, source);
        if own == name {
            own = self.new_symbol(self.entry(name).name.clone(), self.globals[name.index()]);
        }
        self.exported.insert(name, own);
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
        self.exported
            .get(&name)
            .is_some_and(|own| self.globals[own.index()] == self.globals[name.index()])
    }
}
