//! Code that other code cannot disturb: a dialect's libraries, and an instructor's checks.

use rustc_hash::FxHashMap;

use crate::{Environment, SourceId, Symbol, Value};

/// The globals that the code of one source has for itself.
#[derive(Clone, Default)]
pub(crate) struct Namespace {
    /// Whether that is every name, or only those that the dialect has bound.
    is_sealed: bool,
    copies: FxHashMap<Symbol, Symbol>,
}

impl Environment {
    /// Makes [trusted](crate::Interpreter::trust) code see a program's own definition of a built-in
    /// global. Checks that were written before the built-in existed then still test the program.
    pub fn unreserve(&mut self, name: &str) {
        let name = self.intern(name);
        self.entries[name.index()].is_unreserved = true;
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
}
