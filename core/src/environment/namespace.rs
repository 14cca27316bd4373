//! Keeps a dialect's libraries, and an instructor's checks, safe from what a program defines.
//!
//! If a program redefines `car`, the prelude and the checks must still get the built-in one. So each
//! has a *namespace*, in which the name `car` stands for a *copy*: a second symbol with the same text,
//! and a global of its own. Analysis puts the copy in place of the name, so it costs nothing later.

use rustc_hash::FxHashMap;

use crate::{Environment, SourceId, Symbol, Value};

/// The globals that some code has for itself.
#[derive(Clone, Default)]
pub(crate) struct Namespace {
    /// A library is sealed: it shares no variable with the program. Checks are not, since they must
    /// see what the program defines. They have copies only of the dialect's own globals.
    is_sealed: bool,
    copies: FxHashMap<Symbol, Symbol>,
}

impl Environment {
    /// Makes [trusted](crate::Interpreter::trust) code see a program's own definition of a built-in
    /// global. Checks that were written before the built-in existed then still test the program.
    #[doc(hidden)]
    pub fn unreserve(&mut self, name: &str) {
        let name = self.intern(name);
        self.entries[name.index()].is_unreserved = true;
    }

    /// Gives the code in `source` a namespace. Gives false if it had one already.
    pub(crate) fn add_namespace(&mut self, source: SourceId, is_sealed: bool) -> bool {
        let is_new = !self.namespaces.contains_key(&source);
        self.namespaces.entry(source).or_insert(Namespace { is_sealed, ..Namespace::default() });
        is_new
    }

    /// Adds `source` to the trusted code. All of that shares the namespace of the first such source.
    pub(crate) fn trust(&mut self, source: SourceId) {
        self.trusted.push(source);
        self.add_namespace(self.trusted[0], false);
    }

    /// The source under which the namespace of `source` is filed.
    fn owner(&self, source: SourceId) -> SourceId {
        if self.trusted.contains(&source) { self.trusted[0] } else { source }
    }

    /// Gives the trusted code a copy of `name`, if it has none, for a helper that it will define.
    pub(crate) fn keep_private(&mut self, name: Symbol) -> Symbol {
        let Some(&owner) = self.trusted.first() else { return name };
        let global = self.global_for(name, owner);
        if global != name || self.entry(name).reserved().is_some() {
            return global;
        }
        self.add_copy(owner, name, Value::UNSET)
    }

    fn add_copy(&mut self, owner: SourceId, name: Symbol, value: Value) -> Symbol {
        let copy = self.new_symbol(self.entry(name).name.clone(), value);
        self.namespaces.entry(owner).or_default().copies.insert(name, copy);
        copy
    }

    /// The global that `name` means in code from `source`. A copy is made when it is first needed.
    pub(crate) fn global_for(&mut self, name: Symbol, source: SourceId) -> Symbol {
        let owner = self.owner(source);
        let Some(namespace) = self.namespaces.get(&owner) else { return name };
        if let Some(&copy) = namespace.copies.get(&name) {
            return copy;
        }
        let entry = self.entry(name);
        let is_reserved = entry.reserved().is_some();
        // In Impcore the built-ins are in the table of functions, where a program can replace them.
        if let Some(builtin) =
            entry.builtin.filter(|_| self.rules.keeps_functions_apart && !is_reserved)
        {
            let copy = self.add_copy(owner, name, Value::UNSET);
            self.set_function(copy, builtin.into());
            return copy;
        }
        let initial = self.initial_globals.get(name.index()).copied().unwrap_or(Value::UNSET);
        let is_shared = if namespace.is_sealed {
            // No program can change a command or a value-op, so those need no copy.
            initial == Value::UNSET && is_reserved
        } else {
            initial == Value::UNSET || entry.is_unreserved
        };
        if is_shared { name } else { self.add_copy(owner, name, initial) }
    }

    /// Like [`global_for`](Self::global_for), but makes no new copy.
    pub(crate) fn known_global_for(&self, name: Symbol, source: SourceId) -> Symbol {
        let namespace = self.namespaces.get(&self.owner(source));
        namespace.and_then(|namespace| namespace.copies.get(&name).copied()).unwrap_or(name)
    }
}
