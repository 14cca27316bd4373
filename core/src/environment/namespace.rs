//! Keeps a dialect's libraries, and an instructor's checks, safe from what a program defines.
//!
//! If a program redefines `car`, the prelude and the checks must still get the built-in one. So each
//! has a *namespace*, in which the name `car` stands for a *copy*: a second symbol with the same text,
//! and a global of its own. Analysis puts the copy in place of the name, so it costs nothing later.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Environment, SourceId, Symbol, Value};

/// The globals that some code has for itself.
#[derive(Clone, Default)]
pub(crate) struct Namespace {
    /// A library is sealed: it shares no variable with the program. Checks are not, since they must
    /// see what the program defines. They have copies only of the dialect's own globals.
    is_sealed: bool,
    copies: FxHashMap<Symbol, Symbol>,
    /// The names that checks expect the program to define. No library gives them those.
    answers: FxHashSet<Symbol>,
}

impl Namespace {
    /// The names that it has copies of.
    pub(super) fn names(&self) -> impl Iterator<Item = Symbol> {
        self.copies.keys().copied()
    }
}

impl Environment {
    /// Makes [trusted](crate::Interpreter::trust) code see a program's own definition of a built-in
    /// global. Checks that were written before the built-in existed then still test the program.
    pub fn unreserve(&mut self, name: &str) {
        let name = self.intern(name);
        self.entries[name.index()].is_unreserved = true;
    }

    /// The value that the program has given to the variable `name`, and to the function `name`.
    pub(crate) fn own_meanings(&self, name: Symbol) -> impl Iterator<Item = Value> {
        let global = self.globals[name.index()];
        let is_initial = self.initial_globals.get(name.index()) == Some(&global);
        let is_own = global != Value::UNSET && !is_initial && !self.is_from_library(name);
        let function = self.function(name).filter(|function| !function.is_builtin());
        is_own.then_some(global).into_iter().chain(function)
    }

    /// Whether `name` is a command or a value-op, which no program can define.
    pub fn is_reserved(&self, name: &str) -> bool {
        self.find(name).is_some_and(|name| self.entry(name).reserved().is_some())
    }

    /// Makes trusted code see what the libraries have defined so far, as it sees the built-ins.
    pub(crate) fn predefine_libraries(&mut self) {
        for (&name, &own) in &self.exported {
            if self.is_from_library(name) {
                self.entries[name.index()].predefined = Some(own);
            }
        }
    }

    /// Makes `name` mean the program's definition in trusted code. Without one, it means nothing.
    pub(crate) fn expect_answer(&mut self, name: Symbol, is_given: bool) {
        let Some(&owner) = self.trusted.first() else { return };
        if self.entry(name).reserved().is_some() {
            return;
        }
        let has_other_meaning = !is_given && self.meaning(name).is_some();
        let global =
            if has_other_meaning { self.add_copy(owner, name, Value::UNSET) } else { name };
        let namespace = self.namespaces.entry(owner).or_default();
        namespace.copies.insert(name, global);
        namespace.answers.insert(name);
    }

    pub(crate) fn is_answer(&self, name: Symbol) -> bool {
        let namespace = self.trusted.first().and_then(|owner| self.namespaces.get(owner));
        namespace.is_some_and(|namespace| namespace.answers.contains(&name))
    }

    /// Exchanges what `name` means in trusted code with `meanings`: a variable's and a function's.
    pub(crate) fn swap_trusted(&mut self, name: Symbol, meanings: [Value; 2]) -> [Value; 2] {
        let owner = self.trusted.first().copied();
        let copy = owner.map_or(name, |owner| self.global_for(name, owner));
        let before = [self.globals[copy.index()], self.functions[copy.index()]];
        self.set_global(copy, meanings[0]);
        self.set_function(copy, meanings[1]);
        before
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
        let initial = match entry.predefined {
            Some(own) if !namespace.is_sealed => self.globals[own.index()],
            _ => self.initial_globals.get(name.index()).copied().unwrap_or(Value::UNSET),
        };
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
