//! How an interpreter runs: its evaluation strategy and its limits.

use std::fmt;

/// What a parameter is bound to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// The operand's value.
    #[default]
    Eager,
    /// A copy of the operand's value, in which every cell is new.
    Value,
    /// The caller's variable or vector element, if the operand is one. Otherwise its value.
    Reference,
    /// A thunk, evaluated in the caller's environment at each use.
    Name,
    /// A thunk, evaluated at most once.
    Need,
    /// The operand itself, evaluated at each use in the environment of that use.
    Text,
    /// The operand's value. If the operand is a place, such as a variable, the parameter's last value is
    /// copied back to it when the function returns.
    ValueResult,
}

impl Pass {
    /// Every way to pass a parameter.
    pub const ALL: &[Pass] = &[
        Self::Eager,
        Self::Value,
        Self::Reference,
        Self::Name,
        Self::Need,
        Self::Text,
        Self::ValueResult,
    ];

    /// The way of passing that users call `name`.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "lazy" => Some(Self::Need),
            "copy-restore" => Some(Self::ValueResult),
            _ => Self::ALL.iter().copied().find(|pass| pass.to_string() == name),
        }
    }
}

impl fmt::Display for Pass {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Eager => "eager",
            Self::Value => "value",
            Self::Reference => "reference",
            Self::Name => "name",
            Self::Need => "need",
            Self::Text => "text",
            Self::ValueResult => "value-result",
        })
    }
}

/// Where a function looks for a variable that is not its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Where the function was written.
    #[default]
    Static,
    /// Where it was called.
    Dynamic,
}

impl Scope {
    /// Every scope rule.
    pub const ALL: &[Scope] = &[Self::Static, Self::Dynamic];
}

impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Static => "static",
            Self::Dynamic => "dynamic",
        })
    }
}

/// The choices that an [`Interpreter`](crate::Interpreter) runs under. Start from the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Leave out whatever the book's language does not have. Read once, at the start.
    pub strict: bool,
    /// How parameters are passed.
    pub pass: Pass,
    /// How free variables are found.
    pub scope: Scope,
    /// Make a [`pass`](Self::pass) by name or need govern blocks and local definitions too, and have
    /// [constructors](crate::Role::Constructs) put off their operands. For programs that assign nothing.
    #[doc(hidden)]
    pub is_wholly_lazy: bool,
    /// Let errors, traces and the other views show what goes on inside a library's functions.
    pub shows_libraries: bool,
    /// How many cells of a lazy list to force before printing it.
    pub force: u32,
    /// The most machine steps that one top-level form may take.
    pub max_steps: Option<u64>,
    /// The most frames that the machine's stack may hold.
    pub max_depth: usize,
    /// The most live data and stack, in mebibytes.
    pub max_memory_mib: usize,
    /// Let the optimiser take over steps that nobody watches.
    pub shortcuts: bool,
    /// Collect garbage before every step, to test a [`Function`](crate::Function) or the collector.
    pub collect_at_every_step: bool,
    /// Collect garbage at moments that this seed chooses, and check the heap around each collection.
    /// Shortcuts give up, and thunks let go of their environments, at such moments too.
    pub collection_seed: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strict: false,
            pass: Pass::default(),
            scope: Scope::default(),
            is_wholly_lazy: false,
            shows_libraries: false,
            force: 0,
            max_steps: None,
            max_depth: 5_000_000,
            max_memory_mib: 1024,
            shortcuts: true,
            collect_at_every_step: false,
            collection_seed: None,
        }
    }
}

/// The work done for one top-level form. It is all counted if there is a limit on steps, if the form is
/// [advanced](crate::Interpreter::advance) or watched, or if there are no [shortcuts](Settings::shortcuts).
/// Otherwise what the optimiser does is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Steps of the machine.
    pub steps: u64,
    /// Applications of the user's functions.
    pub calls: u64,
    /// Expressions whose evaluation was put off.
    pub thunks_made: u64,
    /// Evaluations of those expressions.
    pub thunks_forced: u64,
    /// The most frames that the stack held.
    pub max_depth: usize,
}

impl Stats {
    /// Adds the work of another form.
    pub fn include(&mut self, other: Stats) {
        self.steps = self.steps.saturating_add(other.steps);
        self.calls += other.calls;
        self.thunks_made += other.thunks_made;
        self.thunks_forced += other.thunks_forced;
        self.max_depth = self.max_depth.max(other.max_depth);
    }
}
