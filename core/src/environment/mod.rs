//! The `Environment`: the names of the top level, and all that a dialect has chosen.
//!
//! The local variables of running functions are not here. They are in frames, in `heap::frame`.

mod advice;
mod dialect;
mod library;
mod namespace;
mod notation;
mod rules;
mod symbols;

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::advice::{Advice, Slip};
pub use self::dialect::Dialect;
pub use self::library::Library;
use self::namespace::Namespace;
pub use self::notation::Notation;
pub use self::rules::Rules;
use crate::function::Meaning;
use crate::library::{copy_back, element_finder, force_cells};
use crate::machine::pass_values;
use crate::syntax::{Language, Syntax};
use crate::{
    Builtin, BuiltinId, Datum, Form, Heap, Reader, Role, SourceId, Speller, Symbol, Value,
};

/// Which values count as true, and which two a comparison gives.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Truth {
    /// Everything but 0 is true. Comparisons give 1 or 0.
    NonZero,
    /// Everything but the empty list is true. Comparisons give this symbol or the empty list.
    NonEmpty(&'static str),
    /// Everything but the second of these symbols is true. Comparisons give one of the two.
    Symbols(&'static str, &'static str),
    /// The function decides. Comparisons give 1 or 0.
    Custom(fn(&Heap, Value) -> bool),
}

/// Writes a value as whole lines in a dialect's own way, or gives `None` to leave it to the usual way.
pub type Printer = fn(&Heap, Value, &mut fmt::Formatter<'_>) -> Option<fmt::Result>;

/// Makes the value of a quoted list, from its items as they were written and their values.
pub type ListMaker = fn(&mut Heap, &[Datum], &[Value]) -> Value;

type Translator = Rc<dyn Fn(&Form<'_>) -> Option<Datum>>;

/// Whether the optimiser has compiled code on the assumption that a global will keep its value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Constancy {
    #[default]
    Unknown,
    Assumed,
    /// It is known to change, so that will never be assumed again.
    Varies,
}

/// All that is known of one name, apart from its global value.
#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub(crate) name: Rc<str>,
    pub(crate) command: Option<BuiltinId>,
    pub(crate) value_op: Option<BuiltinId>,
    /// The last built-in registered under this name, whatever has happened to the name since.
    pub(crate) builtin: Option<BuiltinId>,
    /// Why the dialect has taken the name away, if it has.
    pub(crate) withdrawn: Option<&'static str>,
    /// Until some function has a variable of this name, no frame need be searched for it.
    pub(crate) is_ever_local: bool,
    /// See [`Environment::unreserve`].
    pub(crate) is_unreserved: bool,
    /// If a library had defined it before the program began, that library's own copy.
    predefined: Option<Symbol>,
    constancy: Constancy,
}

impl Entry {
    /// The command or value-op of this name. No variable can hide one of those.
    pub(crate) fn reserved(&self) -> Option<BuiltinId> {
        self.command.or(self.value_op)
    }
}

/// A dialect's names and choices. A name can be in any of three tables:
///
/// - a *command* is an operator at the top level only;
/// - a *value-op* is an operator anywhere, but not a value;
/// - a *global* is a variable, which a program can pass, shadow and rebind.
///
/// They are tried in that order. Last comes a fourth table, of *functions*, for a dialect such as
/// `basic` in which a function and a variable may have the same name.
#[derive(Clone)]
pub struct Environment {
    symbols: FxHashMap<Rc<str>, Symbol>,
    /// These three have an item for each symbol. A name with no value has [`Value::UNSET`].
    pub(crate) entries: Vec<Entry>,
    pub(crate) globals: Vec<Value>,
    pub(crate) functions: Vec<Value>,
    /// The globals as the dialect installed them.
    pub(crate) initial_globals: Vec<Value>,
    /// The sources that hold an instructor's checks: see `namespace`.
    pub(crate) trusted: Vec<SourceId>,
    pub(crate) namespaces: FxHashMap<SourceId, Namespace>,
    pub(crate) libraries: Vec<Library>,
    /// For each name that a library gives to programs, the library's own copy.
    pub(crate) exported: FxHashMap<Symbol, Symbol>,
    builtins: Vec<Builtin>,
    pub(crate) advice: Vec<&'static [Advice]>,
    is_strict: bool,
    pub(crate) language: Language,
    pub(crate) printer: Option<Printer>,
    pub(crate) speller: Option<Speller>,
    pub(crate) list_maker: ListMaker,
    pub(crate) rules: Rules,
    pub(crate) translator: Option<Translator>,
    pub(crate) notation: Notation,
    /// The values that a comparison gives.
    pub(crate) yes: Value,
    pub(crate) no: Value,
    pub(crate) custom_truth: Option<fn(&Heap, Value) -> bool>,
    /// Goes up at each change that makes compiled code wrong, so that the optimiser discards that code.
    pub(crate) epoch: u64,
    /// The memory that the names take, and how much of that is new since dead ones were last looked for.
    pub(crate) bytes: usize,
    pub(crate) added_bytes: usize,
    /// The symbols whose names have been [given back](Rules::frees_names), to be used again.
    vacant: Vec<Symbol>,
}

impl Environment {
    /// The built-ins that every environment starts with, which the machine itself calls.
    pub(crate) const COPY_BACK: BuiltinId = BuiltinId(0);
    pub(crate) const PASS_VALUES: BuiltinId = BuiltinId(1);
    pub(crate) const FORCE_CELLS: BuiltinId = BuiltinId(2);

    pub(crate) fn new(dialect: Dialect, is_strict: bool) -> Self {
        let mut env = Self {
            symbols: FxHashMap::default(),
            entries: Vec::new(),
            globals: Vec::new(),
            functions: Vec::new(),
            initial_globals: Vec::new(),
            trusted: Vec::new(),
            namespaces: FxHashMap::default(),
            libraries: Vec::new(),
            exported: FxHashMap::default(),
            builtins: vec![copy_back(), pass_values(), force_cells()],
            advice: Vec::new(),
            is_strict,
            language: Language::default(),
            printer: None,
            speller: None,
            list_maker: |heap, _, values| heap.list(values),
            rules: Rules::default(),
            translator: None,
            notation: Notation::default(),
            yes: Value::from(1),
            no: Value::from(0),
            custom_truth: None,
            epoch: 0,
            bytes: 0,
            added_bytes: 0,
            vacant: Vec::new(),
        };
        (dialect.install)(&mut env);
        env.libraries.iter_mut().for_each(|library| library.is_sealed |= dialect.seals_libraries);
        env.initial_globals = env.globals.clone();
        env
    }

    /// Whether the dialect should leave out what the book's language does not have.
    pub fn is_strict(&self) -> bool {
        self.is_strict
    }

    /// Registers commands.
    pub fn add_commands(&mut self, builtins: impl IntoIterator<Item = Builtin>) {
        for builtin in builtins {
            let (name, id) = self.register(builtin);
            self.entries[name.index()].command = Some(id);
        }
    }

    /// Registers value-ops.
    pub fn add_value_ops(&mut self, builtins: impl IntoIterator<Item = Builtin>) {
        for builtin in builtins {
            let (name, id) = self.register(builtin);
            self.entries[name.index()].value_op = Some(id);
        }
    }

    /// Registers built-ins as global variables.
    pub fn add_globals(&mut self, builtins: impl IntoIterator<Item = Builtin>) {
        for builtin in builtins {
            let (name, id) = self.register(builtin);
            self.set_global(name, id.into());
        }
    }

    /// Registers built-ins as functions, apart from the variables, which a definition can replace.
    pub fn add_functions(&mut self, builtins: impl IntoIterator<Item = Builtin>) {
        for builtin in builtins {
            let (name, id) = self.register(builtin);
            self.set_function(name, id.into());
        }
    }

    /// Registers built-ins that programs cannot name, for rewrites to use through [`Form::call`].
    pub fn add_helpers(&mut self, builtins: impl IntoIterator<Item = Builtin>) {
        for builtin in builtins {
            self.register(builtin);
        }
    }

    /// Binds a global variable to a small integer, a symbol or the empty list.
    pub fn add_constant(&mut self, name: &str, value: Value) {
        let name = self.intern(name);
        self.set_global(name, value);
    }

    /// Takes a name out of all three tables. A program that uses it unbound is told `reason`.
    pub fn withdraw(&mut self, name: &str, reason: &'static str) {
        let name = self.intern(name);
        self.set_global(name, Value::UNSET);
        let entry = &mut self.entries[name.index()];
        (entry.command, entry.value_op, entry.withdrawn) = (None, None, Some(reason));
    }

    /// Adds tables of advice. Each wins over those before it.
    pub fn add_advice(&mut self, tables: impl IntoIterator<Item = &'static [Advice]>) {
        self.advice.extend(tables);
    }

    /// Replaces the [`BaseReader`](crate::BaseReader).
    pub fn set_reader(&mut self, reader: impl Reader + 'static) {
        self.language.reader = Rc::new(reader);
    }

    /// Replaces parentheses with another way to read and write programs.
    pub fn set_syntax(&mut self, syntax: impl Syntax + 'static) {
        self.language.syntax = Some(Rc::new(syntax));
    }

    /// How programs are read and written.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// Whether the symbol `name` is a constant that stands for itself, as `#t` may be.
    #[doc(hidden)]
    pub fn is_literal(&self, name: &str) -> bool {
        self.language.reader.is_literal(name)
    }

    /// Replaces [`Truth::NonZero`].
    pub fn set_truth(&mut self, truth: Truth) {
        (self.yes, self.no, self.custom_truth) = match truth {
            Truth::NonZero => (1.into(), 0.into(), None),
            Truth::NonEmpty(name) => (self.intern(name).into(), Value::NIL, None),
            Truth::Symbols(yes, no) => (self.intern(yes).into(), self.intern(no).into(), None),
            Truth::Custom(test) => (1.into(), 0.into(), Some(test)),
        };
    }

    /// Changes how `print` and the top level show values. Messages keep the usual way.
    pub fn set_printer(&mut self, printer: Printer) {
        self.printer = Some(printer);
    }

    /// Changes how some values are written, wherever they appear.
    pub fn set_speller(&mut self, speller: Speller) {
        self.speller = Some(speller);
    }

    /// Changes what quoted lists stand for.
    pub fn set_list_maker(&mut self, list_maker: ListMaker) {
        self.list_maker = list_maker;
    }

    /// The dialect's rules, to be changed.
    pub fn rules_mut(&mut self) -> &mut Rules {
        &mut self.rules
    }

    /// The names that substitution writes functions, blocks and pairs with, to be filled in.
    pub fn notation_mut(&mut self) -> &mut Notation {
        &mut self.notation
    }

    /// Lets the dialect replace any expression just before it is analysed. Smalltalk uses this to turn
    /// a name into a field of `self`. `translate` is not asked about the name at the start of a call.
    pub fn set_translator(&mut self, translate: impl Fn(&Form<'_>) -> Option<Datum> + 'static) {
        self.translator = Some(Rc::new(translate));
    }

    /// Every name that means something at the top level now.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let bound = self.symbols().filter(|&symbol| self.meaning(symbol).is_some());
        bound.map(|symbol| self.name(symbol))
    }

    /// Whether `name` is one of the [`names`](Self::names).
    pub fn is_bound(&self, name: &str) -> bool {
        self.find(name).and_then(|symbol| self.meaning(symbol)).is_some()
    }

    /// The built-in that `name` means at the top level now.
    pub fn builtin_named(&self, name: &str) -> Option<&Builtin> {
        Some(self.builtin(self.meaning(self.find(name)?)?.as_builtin()?))
    }

    /// The global that has `value`, if one has: that of a function's `own_name`, or else the oldest.
    pub(crate) fn name_of_value(&self, value: Value, own_name: Option<&str>) -> Option<Rc<str>> {
        let holders = |values: &[Value]| {
            let positions = values.iter().enumerate().filter(|(_, held)| **held == value);
            Vec::from_iter(positions.map(|(index, _)| Symbol::from_index(index)))
        };
        let has_it = |&name: &Symbol| self.meaning(name) == Some(value) && self.is_nameable(name);
        let oldest = || {
            [&self.globals, &self.functions]
                .into_iter()
                .flat_map(|it| holders(it))
                .filter(has_it)
                .min()
        };
        let name = own_name.and_then(|name| self.find(name)).filter(has_it).or_else(oldest)?;
        Some(self.entry(name).name.clone())
    }

    /// What `symbol` stands for at the start of a top-level form.
    pub(crate) fn meaning(&self, symbol: Symbol) -> Option<Value> {
        let reserved = self.entry(symbol).reserved().map(Value::from);
        reserved.or(self.variable(symbol)).or(self.function(symbol))
    }

    fn register(&mut self, builtin: Builtin) -> (Symbol, BuiltinId) {
        let (name, id) = (self.intern(builtin.name()), self.register_unnamed(builtin));
        self.entries[name.index()].builtin = Some(id);
        if self.builtin(id).role() == Some(Role::Indexes) {
            self.register_unnamed(element_finder(self.builtin(id)));
        }
        (name, id)
    }

    pub(crate) fn register_unnamed(&mut self, builtin: Builtin) -> BuiltinId {
        self.builtins.push(builtin);
        BuiltinId::from_index(self.builtins.len() - 1)
    }

    /// The globals and functions that the program has bound.
    pub(crate) fn users_bindings(&self) -> impl Iterator<Item = (Symbol, Value)> {
        self.symbols().flat_map(|name| self.own_meanings(name).map(move |value| (name, value)))
    }

    #[inline]
    pub(crate) fn entry(&self, symbol: Symbol) -> &Entry {
        &self.entries[symbol.index()]
    }

    #[inline]
    pub(crate) fn builtin(&self, id: BuiltinId) -> &Builtin {
        &self.builtins[id.index()]
    }

    /// Whether `function` is a built-in that only puts its operands in a pair or a list.
    #[inline]
    pub(crate) fn is_constructor(&self, function: Value) -> bool {
        function.as_builtin().is_some_and(|id| self.builtin(id).role() == Some(Role::Constructs))
    }

    pub(crate) fn has_lazy_pairs(&self) -> bool {
        self.builtins.iter().any(|builtin| matches!(builtin.meaning, Meaning::LazyPair))
    }

    pub(crate) fn meaning_of(&self, function: Value) -> Option<&Meaning> {
        Some(&self.builtin(function.as_builtin()?).meaning)
    }

    /// If `function` is a built-in such as `vector-ref`, the one that finds that element as a place.
    pub(crate) fn element_finder(&self, function: Value) -> Option<BuiltinId> {
        let id =
            function.as_builtin().filter(|&id| self.builtin(id).role() == Some(Role::Indexes))?;
        Some(BuiltinId::from_index(id.index() + 1))
    }

    /// Whether `function` is a built-in that may leave some of its operands unevaluated.
    pub(crate) fn is_special_form(&self, function: Value) -> bool {
        self.meaning_of(function).is_some_and(|meaning| !meaning.is_strict())
    }

    /// The global variable, or else the defined function.
    #[inline]
    pub(crate) fn variable(&self, name: Symbol) -> Option<Value> {
        Some(self.globals[name.index()])
            .filter(|&value| value != Value::UNSET)
            .or_else(|| self.function(name).filter(|_| !self.rules.keeps_functions_apart))
    }

    #[inline]
    pub(crate) fn function(&self, name: Symbol) -> Option<Value> {
        Some(self.functions[name.index()]).filter(|&value| value != Value::UNSET)
    }

    pub(crate) fn set_global(&mut self, name: Symbol, value: Value) {
        self.note_change(name);
        self.globals[name.index()] = value;
    }

    pub(crate) fn set_function(&mut self, name: Symbol, function: Value) {
        self.note_change(name);
        self.functions[name.index()] = function;
    }

    fn note_change(&mut self, name: Symbol) {
        if self.entry(name).constancy == Constancy::Assumed {
            self.expect_changes(name);
        }
    }

    /// Lets the optimiser assume that `name` will keep its value, unless it is known to change.
    pub(crate) fn assume_constant(&mut self, name: Symbol) -> bool {
        let constancy = &mut self.entries[name.index()].constancy;
        if *constancy == Constancy::Unknown {
            *constancy = Constancy::Assumed;
        }
        *constancy == Constancy::Assumed
    }

    /// Notes that `name` changes. Code that has assumed otherwise is discarded.
    pub(crate) fn expect_changes(&mut self, name: Symbol) {
        if self.entry(name).constancy == Constancy::Assumed {
            self.epoch += 1;
        }
        self.entries[name.index()].constancy = Constancy::Varies;
    }
}
