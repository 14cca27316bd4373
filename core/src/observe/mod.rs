//! Watching the machine. Traces, diagrams and the stepper are built on this.
//!
//! Nothing here can force a thunk or change a value.

mod events;
pub(crate) mod printer;

pub use self::events::{Binding, Event, Observer};
use self::printer::Manner;
use crate::expr::Code;
use crate::heap::{BoxKind, ThunkState};
// Earlier releases had these here.
#[doc(hidden)]
pub use crate::internal::{Amount, Census, Holder, Keeper, Places, Snapshot, Tally, Waiting};
use crate::machine::{self, Location, Machine, Mode, Program, Work};
use crate::syntax::{Language, Term};
use crate::{Builtin, Datum, Env, Environment, Span, Symbol, Value};

/// What the machine's next step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// It looks up the global variable [`View::exp`], which has this value, or none.
    Global(Option<Value>),
    /// It starts on any other expression.
    Evaluate,
    /// It starts the call [`View::exp`], whose operator has this value.
    Operate(Value),
    /// It enters a function that only binds names, as a `let` does.
    Bind,
    /// It applies any other function: see [`View::application`].
    Apply,
    /// It hands [`View::val`] to this special form, which has been waiting.
    Decide(Value),
    /// It drops that value, and goes on with a sequence.
    Drop,
    /// It hands the value on: to a call, to a thunk, or as the result.
    Return,
}

/// Which thunk this is among those that its interpreter has made, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ThunkNumber(pub u32);

/// What a value is made of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// A number, a symbol, the empty list or a continuation: [`View::show`] says it all.
    Atom,
    /// A built-in function.
    Builtin,
    /// A head and a tail.
    Pair(Value, Value),
    /// A cell, and its content.
    Cell(Value),
    /// An [`Object`](crate::Object), and its fields.
    Object(&'a [Value]),
    /// A user's function.
    Closure {
        /// The names of its parameters.
        params: Vec<&'a str>,
        /// Its body.
        body: &'a Datum,
        /// Where it was written.
        env: Env,
    },
    /// An expression whose evaluation was put off.
    Thunk {
        /// The expression.
        expr: &'a Datum,
        /// In a word or two, how it is evaluated or how far that has got.
        state: &'static str,
        /// Where it is evaluated, if it has an environment of its own and still needs it.
        env: Option<Env>,
        /// Its value, once forced.
        value: Option<Value>,
    },
}

/// One frame of the environment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// The same for every environment that starts with this frame.
    pub id: Env,
    /// The function that was called, or `None` for the global frame.
    pub function: Option<&'a str>,
    /// Whether it only binds names, as that of a `let` does, and no function was called.
    pub is_block: bool,
    /// For a block, such as a `let`, the function that it is written in, if any.
    pub within: Option<&'a str>,
    /// How many of the bindings, which come first, are parameters.
    pub arity: usize,
    /// Whether the last parameter holds a list of the operands that were left over.
    pub has_rest: bool,
    /// Its variables. The global frame leaves out the dialect's own.
    pub bindings: Vec<(&'a str, Value)>,
    /// Where other variables are looked for next, under the scope rule in force.
    pub parent: Option<Env>,
}

/// One frame of the machine's stack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pending<'a> {
    /// The step that will take it up.
    pub label: String,
    /// The registers that it holds, by their names in SICP.
    pub registers: &'static str,
    /// The expression that is waiting.
    pub site: &'a Datum,
    /// The expression that it waits for.
    pub awaiting: &'a Datum,
    /// The environment of `site`, or the global one if nothing more needs it.
    pub env: Env,
    /// The values that it has so far: those of the operands before `awaiting`.
    pub values: &'a [Value],
    /// The thunk that `site` is forcing, if `awaiting` is a thunk's expression.
    pub thunk: Option<Value>,
}

/// A read-only look at the machine.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) machine: &'a Machine,
}

impl<'a> View<'a> {
    pub(crate) fn new(machine: &'a Machine) -> Self {
        Self { machine }
    }

    pub(crate) fn top(self) -> &'a Environment {
        &self.machine.program.top
    }

    pub(crate) fn code(self) -> &'a Code {
        &self.machine.program.code
    }

    /// The name of the next step, after SICP's explicit-control evaluator.
    pub fn label(self) -> String {
        let Machine { mode, val, program: Program { top, .. }, .. } = self.machine;
        match (mode, val.as_builtin()) {
            (Mode::Eval, _) => "eval-dispatch".to_owned(),
            (Mode::Operate, Some(builtin)) => top.builtin(builtin).label(None),
            (Mode::Operate, None) => "ev-application".to_owned(),
            (Mode::Apply(_), Some(_)) => "primitive-apply".to_owned(),
            (Mode::Apply(_), None) if val.is_closure() => "compound-apply".to_owned(),
            (Mode::Apply(_), None) => "continuation-apply".to_owned(),
            (Mode::Force, _) => "thunk-resume".to_owned(),
            (Mode::Return, _) => {
                self.pending().next().map_or("done".to_owned(), |pending| pending.label)
            }
        }
    }

    /// What the next step does.
    pub fn next(self) -> Next {
        let Machine { mode, val, exp, env, heap, stack, .. } = self.machine;
        let (code, top) = (self.code(), self.top());
        match (mode, stack.top(heap)) {
            (Mode::Eval, _) => match code.datum(*exp).as_symbol().map(|name| top.find(name)) {
                Some(None) => Next::Global(None),
                Some(Some(name))
                    if let Location::Global(_) =
                        self.machine.search(self.machine.scope_of(*exp), name, *env) =>
                {
                    Next::Global(top.variable(top.known_global_for(name, code.span(*exp).source())))
                }
                _ => Next::Evaluate,
            },
            (Mode::Operate, _) => Next::Operate(*val),
            (Mode::Apply(_), _)
                if heap.closure(*val).is_some_and(|(id, _)| code.procedure(id).is_block) =>
            {
                Next::Bind
            }
            (Mode::Apply(_), _) => Next::Apply,
            (Mode::Return, Some(machine::Pending { work: Work::Builtin { .. }, held, .. })) => {
                Next::Decide(held)
            }
            (Mode::Return, Some(machine::Pending { work: Work::Sequence { .. }, .. })) => {
                Next::Drop
            }
            (Mode::Return | Mode::Force, _) => Next::Return,
        }
    }

    /// The `exp` register: the expression last turned to. `None` before any evaluation.
    pub fn exp(self) -> Option<&'a Datum> {
        let Machine { exp, program: Program { code, .. }, .. } = self.machine;
        code.contains(*exp).then(|| code.datum(*exp))
    }

    /// The `env` register.
    pub fn env(self) -> Env {
        self.machine.env
    }

    /// The `val` register, when it holds a result on its way to the pending work.
    pub fn val(self) -> Option<Value> {
        (self.machine.mode == Mode::Return).then_some(self.machine.val)
    }

    /// The `proc` and `argl` registers, when the next step applies a function to arguments.
    pub fn application(self) -> Option<(Value, &'a [Value])> {
        match self.machine.mode {
            Mode::Apply(count) => Some((self.machine.val, self.machine.stack.top_values(count))),
            _ => None,
        }
    }

    /// How many steps the form has taken, with the one that an observer is being told of.
    pub fn steps(self) -> u64 {
        self.machine.accounts.stats.steps
    }

    /// How many frames the stack holds.
    pub fn depth(self) -> usize {
        self.machine.stack.depth()
    }

    /// The stack, innermost first. The first label is the `continue` register.
    pub fn pending(self) -> impl Iterator<Item = Pending<'a>> {
        let Machine { stack, heap, program: Program { code, top, .. }, .. } = self.machine;
        let frames = stack.iter_with_values(heap, self.machine.mode.argument_count());
        frames.map(|(machine::Pending { work, site, awaiting, env, held }, values)| {
            let (label, registers) = match work {
                Work::Operator => ("ev-appl-did-operator".into(), "unev env continue"),
                Work::Operand { .. } => {
                    ("ev-appl-accumulate-arg".into(), "proc argl unev env continue")
                }
                Work::Sequence { .. } => ("ev-sequence-continue".into(), "unev env continue"),
                Work::Thunk => ("thunk-update".into(), "thunk continue"),
                Work::Builtin { stage } => {
                    let label = held.as_builtin().map(|id| top.builtin(id).label(Some(stage)));
                    (label.unwrap_or_default(), "exp env continue")
                }
            };
            Pending {
                label,
                registers,
                site: code.datum(site),
                awaiting: code.datum(awaiting),
                env: if work == Work::Thunk { Env::GLOBAL } else { env },
                values: if matches!(work, Work::Operand { .. }) { values } else { &[] },
                thunk: (work == Work::Thunk).then_some(held),
            }
        })
    }

    /// `value` as it prints, in at most `chars` characters and `…` if there are more.
    pub fn show(self, value: Value, chars: usize) -> String {
        self.machine.show(value, chars)
    }

    /// As much of `value` as `chars` characters could show.
    pub fn term(self, value: Value, chars: usize) -> Term {
        self.machine.term_of(value, chars, Manner::default())
    }

    /// How the dialect is read and written.
    pub fn language(self) -> &'a Language {
        self.top().language()
    }

    /// Whether `place` is inside a library, whose [insides](crate::Settings::shows_libraries) are not to be shown.
    pub fn is_hidden(self, place: Span) -> bool {
        self.machine.is_hidden(place)
    }

    /// What `value` is made of.
    pub fn shape(self, value: Value) -> Shape<'a> {
        let Machine { heap, program: Program { code, .. }, .. } = self.machine;
        if let Some((head, tail)) = heap.pair(value) {
            Shape::Pair(head, tail)
        } else if let Some(content) = heap.cell(value) {
            Shape::Cell(content)
        } else if let Some((id, env)) = heap.closure(value) {
            let procedure = code.procedure(id);
            let params = self.machine.program.parameter_names(procedure);
            Shape::Closure { params, body: code.datum(procedure.body), env }
        } else if let Some(thunk) = heap.thunk(value) {
            let env = Some(Env(thunk.content));
            let (state, env, value) = match thunk.state {
                _ if heap.value_or_thunk(value) != value => {
                    ("forced", None, Some(heap.value_or_thunk(value)))
                }
                ThunkState::Delayed => ("delayed", env, None),
                ThunkState::Forcing => ("being forced", env, None),
                ThunkState::Forced | ThunkState::Released | ThunkState::Indirection => {
                    ("being forced", None, None)
                }
                ThunkState::Suspended | ThunkState::Lost => ("stopped", None, None),
                ThunkState::ByName => ("by name", env, None),
                ThunkState::ByText => ("by text", None, None),
                ThunkState::ByReference => ("by reference", env, None),
                ThunkState::ByElement => ("by reference", None, None),
                ThunkState::ByValueResult => ("by value-result", None, None),
            };
            Shape::Thunk { expr: code.datum(thunk.expr), state, env, value }
        } else if value.is_builtin() {
            Shape::Builtin
        } else if heap.unbox(value, BoxKind::Object).is_some()
            && !heap.is_integer(value)
            && !heap.any_object(value).is_some_and(|object| object.is_atom())
        {
            Shape::Object(heap.fields(value))
        } else {
            Shape::Atom
        }
    }

    /// The text of a symbol.
    pub fn name(self, symbol: Symbol) -> &'a str {
        self.top().name(symbol)
    }

    /// The built-in that `value` is.
    pub fn builtin(self, value: Value) -> Option<&'a Builtin> {
        value.as_builtin().map(|id| self.top().builtin(id))
    }

    /// The innermost frame of `env`.
    pub fn frame(self, env: Env) -> Frame<'a> {
        let (machine, id) = (self.machine, self.machine.innermost(env));
        let procedure = (env != Env::GLOBAL).then(|| machine.procedure_of(id));
        let block = procedure.filter(|procedure| procedure.is_block);
        let around_block = block.and_then(|block| machine.program.code.function_around(block.body));
        let named = |(name, value)| (self.name(name), value);
        Frame {
            id,
            function: procedure.map(|procedure| machine.program.procedure_name(procedure)),
            is_block: block.is_some(),
            within: around_block.map(|function| machine.program.procedure_name(function)),
            arity: procedure.map_or(0, |procedure| procedure.arity),
            has_rest: procedure.is_some_and(|procedure| procedure.has_rest),
            bindings: match procedure {
                Some(_) => machine.bindings(id).map(named).collect(),
                None => machine.program.top.users_bindings().map(named).collect(),
            },
            parent: procedure.map(|_| machine.enclosing(machine.policy.settings.scope, env)),
        }
    }
}
