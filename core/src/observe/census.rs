//! What is live, and which variable holds it. This only looks: nothing is collected or moved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::View;
use crate::expr::{ExprKind, ProcedureId, Slot};
use crate::heap::value::Tag;
use crate::heap::{BoxKind, ThunkState};
use crate::machine::{Machine, Pending, Work};
use crate::{Datum, Env, Expr, Span, Symbol, Value};

/// An amount of live memory, by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amount {
    /// The bytes of pending work.
    pub stack: usize,
    /// The bytes of the frames of variables.
    pub frames: usize,
    /// The bytes of lists, functions, other data, and thunks that have their values.
    pub data: usize,
    /// The bytes of the thunks that have none.
    pub unforced: usize,
    /// How many pairs there are.
    pub pairs: usize,
    /// How many thunks have no value.
    pub thunks: usize,
}

impl Amount {
    /// All of the bytes.
    pub fn bytes(self) -> usize {
        self.stack + self.frames + self.data + self.unforced
    }

    fn add(&mut self, other: Self) {
        self.stack += other.stack;
        self.frames += other.frames;
        self.data += other.data;
        self.unforced += other.unforced;
        self.pairs += other.pairs;
        self.thunks += other.thunks;
    }
}

/// A variable, in all the frames that have it, and what it holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Holder {
    /// Its name.
    pub variable: String,
    /// The function that it is written in, or `None` outside any.
    pub function: Option<String>,
    /// The form that binds it, unless it is global.
    pub bound_in: Option<Span>,
    /// What its outermost frame is waiting for.
    pub awaiting: Option<Datum>,
    /// What no variable further out holds.
    pub amount: Amount,
}

/// The live memory at one moment. A thunk that is being forced is not taken to hold its environment,
/// which the collector takes from it if that matters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Census {
    /// All of it.
    pub total: Amount,
    /// The largest first. An object belongs to its outermost holder: the globals come first, and then
    /// the stack from the bottom.
    pub holders: Vec<Holder>,
    /// Where the thunks with no value were made, the most first.
    pub thunk_origins: Vec<(Span, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Owner {
    Global(Symbol),
    Local(ProcedureId, Slot),
}

struct Counter<'a> {
    machine: &'a Machine,
    /// A bit for every two words of the heap.
    seen: Vec<u64>,
    unvisited: Vec<Value>,
    total: Amount,
    owned: FxHashMap<Owner, (Amount, Option<Expr>)>,
    origins: FxHashMap<Expr, usize>,
}

impl Counter<'_> {
    fn is_new(&mut self, value: Value) -> bool {
        value.is_pointer() && {
            let index = value.address().0 / 2;
            let (bits, bit) = (&mut self.seen[index / 64], 1 << (index % 64));
            std::mem::replace(bits, *bits | bit) & bit == 0
        }
    }

    /// What `root` leads to that nothing has so far.
    fn reach(&mut self, root: Value) -> Amount {
        let (heap, mut amount, mut next) = (&self.machine.heap, Amount::default(), Some(root));
        while let Some(value) = next.take().or_else(|| self.unvisited.pop()) {
            if !self.is_new(value) {
                continue;
            }
            let words = heap.object_words(value);
            let bytes =
                size_of_val(words) + heap.any_object(value).map_or(0, |object| object.bytes());
            let thunk = heap.thunk(value).filter(|thunk| {
                !matches!(thunk.state, ThunkState::Forced | ThunkState::Indirection)
            });
            match thunk {
                Some(thunk) => {
                    (amount.unforced, amount.thunks) = (amount.unforced + bytes, amount.thunks + 1);
                    *self.origins.entry(thunk.expr).or_default() += 1;
                }
                None if value.is(Tag::Frame) => amount.frames += bytes,
                None if heap.unbox(value, BoxKind::SavedFrame).is_some() => amount.stack += bytes,
                None => amount.data += bytes,
            }
            amount.pairs += usize::from(value.is_pair());
            if thunk.is_none_or(|thunk| thunk.state != ThunkState::Forcing) {
                self.unvisited.extend(words.iter().rev().filter(|word| word.is_pointer()));
            }
        }
        amount
    }

    fn charge(&mut self, owner: Option<Owner>, amount: Amount, awaiting: Option<Expr>) {
        self.total.add(amount);
        if let Some(owner) = owner.filter(|_| amount.bytes() > 0) {
            self.owned.entry(owner).or_insert((Amount::default(), awaiting)).0.add(amount);
        }
    }

    /// Charges each variable of `env` with what it holds, and `owner` with the frames themselves.
    fn environment(&mut self, env: Env, owner: Option<Owner>, awaiting: Option<Expr>) {
        let heap = &self.machine.heap;
        let mut frame = self.machine.innermost(env);
        while self.is_new(frame.0) {
            let procedure = heap.frame_procedure(frame);
            let frames = size_of_val(heap.object_words(frame.0));
            self.charge(owner, Amount { frames, ..Amount::default() }, awaiting);
            let slots = self.machine.code.procedure(procedure).variables.len();
            for slot in (0..slots).map(Slot::from_index) {
                let amount = self.reach(heap.slot(frame, slot));
                self.charge(Some(Owner::Local(procedure, slot)), amount, awaiting);
            }
            frame = heap.parent(frame);
        }
    }

    /// The local variable that `site` is.
    fn variable_at(&self, site: Expr) -> Option<Owner> {
        let code = &self.machine.code;
        let ExprKind::Variable(variable) = code.node(site).kind? else { return None };
        let mut scopes =
            std::iter::successors(code.node(site).scope, |&id| code.procedure(id).parent);
        variable
            .local
            .and_then(|local| Some(Owner::Local(scopes.nth(local.hops as usize)?, local.slot)))
    }

    fn stack(&mut self) {
        // A variable that is being forced over and over owns the work of unwinding its chain of thunks.
        let (mut forced, mut owner) = (FxHashSet::default(), None);
        for Pending { work, site, awaiting, env, .. } in
            self.machine.stack.iter_from_bottom(&self.machine.heap)
        {
            if work == Work::Thunk {
                owner = self.variable_at(site).filter(|_| !forced.insert(site));
            } else {
                self.environment(env, owner, Some(awaiting));
            }
            let stack = size_of::<Pending>() + work.value_count() * size_of::<Value>();
            self.charge(owner, Amount { stack, ..Amount::default() }, None);
        }
    }

    /// Charges the values that no variable has yet to the parameters that they are on their way to.
    fn arguments(&mut self) {
        let Machine { stack, heap, mode, val, env, .. } = self.machine;
        let parameter = |function, index: usize| {
            // A rest parameter takes all the later operands.
            let (id, _) = heap.closure(function)?;
            let last = self.machine.code.procedure(id).arity.checked_sub(1)?;
            Some(Owner::Local(id, Slot::from_index(index.min(last))))
        };
        let count = mode.argument_count();
        let calls = stack.iter_with_values(heap, count).map(|(frame, values)| match frame.work {
            Work::Thunk => (frame.held, Value::NIL, values, None),
            _ => (frame.held, frame.env.0, values, parameter(frame.held, values.len())),
        });
        let mut unclaimed = Amount::default();
        for (function, env, values, awaited) in
            [(*val, env.0, stack.top_values(count), None)].into_iter().chain(calls)
        {
            if awaited.is_some() {
                self.charge(awaited, std::mem::take(&mut unclaimed), None);
            }
            for (index, &value) in values.iter().chain([&function, &env]).enumerate() {
                let amount = self.reach(value);
                match parameter(function, index).filter(|_| index < values.len()) {
                    None => unclaimed.add(amount),
                    owner => self.charge(owner, amount, None),
                }
            }
        }
        self.charge(None, unclaimed, None);
    }

    fn holder(&self, owner: Owner, amount: Amount, awaiting: Option<Expr>) -> Holder {
        let Machine { code, top, .. } = self.machine;
        let (name, procedure) = match owner {
            Owner::Global(name) => (name, None),
            Owner::Local(id, slot) => {
                (code.procedure(id).variables[slot.index()], Some(code.procedure(id)))
            }
        };
        let function = procedure.and_then(|procedure| code.function_around(procedure.body));
        Holder {
            variable: top.name(name).to_owned(),
            function: function.map(|function| self.machine.procedure_name(function).to_owned()),
            bound_in: procedure.map(|procedure| procedure.span),
            awaiting: awaiting.map(|expr| code.datum(expr).clone()),
            amount,
        }
    }
}

/// How many holders and origins a census names.
const MOST_NAMED: usize = 8;

impl View<'_> {
    /// Walks all that is live, which takes about as long as a full collection.
    #[doc(hidden)]
    pub fn census(self) -> Census {
        let machine = self.machine;
        let seen = vec![0; machine.heap.words().len() / 128 + 1];
        let (unvisited, total, owned, origins) = Default::default();
        let mut counter = Counter { machine, seen, unvisited, total, owned, origins };
        for table in [&machine.top.globals, &machine.top.functions] {
            for (index, &value) in table.iter().enumerate().filter(|(_, value)| value.is_pointer())
            {
                let (name, amount) = (Symbol::from_index(index), counter.reach(value));
                if machine.top.is_programs(name) {
                    counter.charge(Some(Owner::Global(name)), amount, None);
                }
            }
        }
        counter.stack();
        counter.environment(machine.env, None, None);
        counter.arguments();

        let mut owned: Vec<_> = counter.owned.iter().collect();
        owned.sort_by_key(|&(&owner, (amount, _))| (usize::MAX - amount.bytes(), owner));
        let mut origins: Vec<_> = counter.origins.iter().collect();
        origins.sort_by_key(|&(&expr, count)| (usize::MAX - count, expr));
        Census {
            total: counter.total,
            holders: owned
                .into_iter()
                .take(MOST_NAMED)
                .map(|(&owner, &(amount, awaiting))| counter.holder(owner, amount, awaiting))
                .collect(),
            thunk_origins: origins
                .into_iter()
                .take(MOST_NAMED)
                .map(|(&expr, &count)| (machine.code.span(expr), count))
                .collect(),
        }
    }
}
