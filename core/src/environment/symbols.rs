//! The table of names. Each gets a [`Symbol`], which is its position in the environment's other tables.

use std::rc::Rc;

use super::Entry;
use crate::{Environment, Symbol, Value};

fn bytes_of(name: &str) -> usize {
    size_of::<Entry>() + 128 + name.len()
}

impl Environment {
    /// The symbol for `name`.
    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.find(name) {
            return symbol;
        }
        let name = Rc::<str>::from(name);
        let symbol = self.new_symbol(name.clone(), Value::UNSET);
        self.symbols.insert(name, symbol);
        symbol
    }

    pub(crate) fn intern_local(&mut self, name: &str) -> Symbol {
        let symbol = self.intern(name);
        self.entries[symbol.index()].is_ever_local = true;
        symbol
    }

    /// A symbol that is distinct from every other, even one with the same text.
    pub(crate) fn new_symbol(&mut self, name: Rc<str>, value: Value) -> Symbol {
        self.bytes += bytes_of(&name);
        self.added_bytes += if self.rules.frees_names { bytes_of(&name) } else { 0 };
        let symbol = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.globals.push(Value::UNSET);
            self.functions.push(Value::UNSET);
            Symbol::from_index(self.entries.len() - 1)
        });
        (self.entries[symbol.index()].name, self.globals[symbol.index()]) = (name, value);
        symbol
    }

    /// The text of a symbol.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.entry(symbol).name
    }

    pub(crate) fn find(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    /// Whether a program's text can name `symbol`. It cannot name the copies that `namespace` makes.
    pub(super) fn is_nameable(&self, symbol: Symbol) -> bool {
        self.find(self.name(symbol)) == Some(symbol)
    }

    /// The symbols that it can name, the oldest first.
    pub(super) fn symbols(&self) -> impl Iterator<Item = Symbol> {
        (0..self.entries.len()).map(Symbol::from_index).filter(|&symbol| self.is_nameable(symbol))
    }

    /// Gives back each name that is not `in_use` by the code or the data, and that means nothing here.
    pub(crate) fn free_names(&mut self, mut in_use: Vec<bool>) {
        let in_namespaces = self.namespaces.values().flat_map(|namespace| namespace.names());
        for symbol in in_namespaces.chain(self.exported.keys().copied()) {
            in_use[symbol.index()] = true;
        }
        let made_later = (self.initial_globals.len()..in_use.len()).rev().map(Symbol::from_index);
        for symbol in made_later.filter(|symbol| !in_use[symbol.index()]) {
            if self.meaning(symbol).is_none() && self.is_nameable(symbol) {
                let Entry { name, .. } = std::mem::take(&mut self.entries[symbol.index()]);
                self.symbols.remove(&name);
                self.bytes -= bytes_of(&name);
                self.vacant.push(symbol);
            }
        }
        self.added_bytes = 0;
    }
}
