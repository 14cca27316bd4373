//! Lets a strict built-in look inside lazy lists, by forcing the parts that it needs before it runs.
//!
//! A thunk by need keeps its value, which [`Heap::forced`] then finds. One by name keeps nothing. So its
//! value stands in its place while the built-in runs, and the thunk is put back afterwards.

use std::rc::Rc;

use crate::heap::{AddressSet, Half};
use crate::{Builtin, Call, Function, Heap, Result, Role, Stage, Step, Value};

const EVERY: u32 = i32::MAX as u32;
/// The stage that waits for a part. Any other belongs to the built-in itself.
const FORCING: u32 = EVERY;

/// The parts of a list that a built-in looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parts {
    heads: u32,
    tails: u32,
}

impl Parts {
    /// Nothing inside it.
    pub const NONE: Self = Self::first(0, 0);
    /// Every tail, and no item.
    pub const TAILS: Self = Self::first(0, EVERY);
    /// Everything, down through the lists and vectors inside it.
    pub const ALL: Self = Self::first(EVERY, EVERY);

    /// So many of its first items, and of its first tails.
    pub const fn first(heads: u32, tails: u32) -> Self {
        Self { heads, tails }
    }

    /// What is needed of one half of a pair, if that half is needed at all.
    fn within(self, half: Half) -> Option<Self> {
        let less = |count: u32| if count == EVERY { count } else { count.saturating_sub(1) };
        match half {
            Half::Head if self == Self::ALL => Some(self),
            Half::Head => (self.heads > 0).then_some(Self::NONE),
            Half::Tail => (self.tails > 0).then(|| Self::first(less(self.heads), less(self.tails))),
        }
    }
}

#[doc(hidden)]
impl Builtin {
    /// Has these `parts` of every argument forced before this strict built-in is applied. It must still
    /// look through the forced thunks, with [`Heap::forced`].
    pub fn forcing(self, parts: Parts) -> Self {
        self.forcing_some(move |_, _, _| parts)
    }

    /// The same, where `needs` gives the parts for one position among the arguments.
    pub fn forcing_some(
        mut self,
        needs: impl Fn(&Heap, &[Value], usize) -> Parts + 'static,
    ) -> Self {
        self.function = Rc::new(Forcing { needs: Box::new(needs), inner: self.function });
        self
    }
}

type Needs = Box<dyn Fn(&Heap, &[Value], usize) -> Parts>;

/// A half of a pair or an item of a vector, and the parts that are needed of what it holds.
#[derive(Clone, Copy)]
struct Place {
    holder: Value,
    index: u32,
    needed: Parts,
}

impl Place {
    fn get(self, heap: &Heap) -> Value {
        let index = self.index as usize;
        heap.pair(self.holder)
            .map_or_else(|| heap.fields(self.holder)[index], |(head, tail)| [head, tail][index])
    }

    /// Gives what it held before.
    fn replace(self, heap: &mut Heap, value: Value) -> Value {
        let (before, index) = (self.get(heap), self.index as usize);
        if self.holder.is_pair() {
            heap.set_half(self.holder, [Half::Head, Half::Tail][index], value);
        } else {
            heap.set_field(self.holder, index, value);
        }
        before
    }

    fn keep(self, heap: &mut Heap) -> Value {
        let Self { holder, index, needed } = self;
        heap.list(&[holder, Value::packed(0, index), Value::packed(needed.heads, needed.tails)])
    }

    fn kept_in(heap: &Heap, kept: Value) -> Self {
        let [holder, index, needed] = heap.first_items(kept);
        let (heads, tails) = needed.unpacked();
        Self { holder, index: index.unpacked().1, needed: Parts { heads, tails } }
    }
}

/// Puts the places of the thunks in `value` that are `needed` in front of the list `later`, in order.
fn add_thunks(call: &mut Call<'_>, value: Value, needed: Parts, later: Value) -> Result<Value> {
    let (mut unvisited, mut seen, mut found) = (Vec::new(), AddressSet::default(), Vec::new());
    let mut next = (value, needed);
    loop {
        let ((holder, needed), heap, before) = (next, call.heap(), unvisited.len());
        if holder.is_pair() && seen.insert(holder) {
            unvisited.extend([Half::Tail, Half::Head].into_iter().filter_map(|half| {
                Some(Place { holder, index: half as u32, needed: needed.within(half)? })
            }));
        } else if needed == Parts::ALL && heap.is_vector(holder) && seen.insert(holder) {
            let indices = (0..heap.fields(holder).len() as u32).rev();
            unvisited.extend(indices.map(|index| Place { holder, index, needed }));
        } else if needed == Parts::ALL
            && heap.promised(holder).and_then(|it| heap.forced(it)).is_some()
        {
            // It is for the program to force a promise. One that has a value is looked into.
            unvisited.extend(seen.insert(holder).then_some(Place { holder, index: 0, needed }));
        }
        call.spend((unvisited.len() - before) as u64)?;
        call.check_memory(size_of_val(&unvisited[..]) + size_of_val(&found[..]))?;
        let Some(place) = unvisited.pop() else { break };
        let part = call.heap().forced(place.get(call.heap()));
        found.extend(part.is_none().then_some(place));
        next = (part.unwrap_or(Value::NIL), place.needed);
    }
    Ok(found.into_iter().rfold(later, |later, place| {
        let kept = place.keep(call.heap_mut());
        call.heap_mut().cons(kept, later)
    }))
}

/// Its stage keeps three lists: the arguments, the places that are still to be forced, and a
/// `(place . value)` for each thunk by name that has been.
struct Forcing {
    needs: Needs,
    inner: Rc<dyn Function>,
}

impl Forcing {
    fn go_on(
        &self,
        call: &mut Call<'_>,
        lists @ [args, places, by_name]: [Value; 3],
    ) -> Result<Step> {
        let heap = call.heap_mut();
        if let Some((place, _)) = heap.pair(places) {
            let thunk = Place::kept_in(heap, place).get(heap);
            return Ok(Step::ForceThen(thunk, Stage::keeping(FORCING, heap.list(&lists))));
        }
        let args: Vec<Value> = heap.items(args).collect();
        let entries = heap.items(by_name).filter_map(|entry| heap.pair(entry));
        let mut swaps: Vec<_> = entries.map(|(at, it)| (Place::kept_in(heap, at), it)).collect();
        swaps.iter_mut().for_each(|(place, value)| *value = place.replace(heap, *value));
        let step = self.inner.apply_with_args(call, &args);
        // What a built-in stores, such as a table's key, must keep its value.
        if call.machine.program.top.builtin(call.builtin).role() != Some(Role::Mutates) {
            for (place, thunk) in swaps.into_iter().rev() {
                place.replace(call.heap_mut(), thunk);
            }
        }
        step
    }
}

impl Function for Forcing {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let mut places = Value::NIL;
        if call.machine.policy.has_thunks_in_data {
            for (position, &argument) in args.iter().enumerate().rev() {
                let needed = (self.needs)(call.heap(), args, position);
                places = add_thunks(call, argument, needed, places)?;
            }
        }
        if places == Value::NIL {
            return self.inner.apply_with_args(call, args);
        }
        let args = call.heap_mut().list(args);
        self.go_on(call, [args, places, Value::NIL])
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        if stage.index != FORCING {
            return self.inner.resume(call, stage, value);
        }
        let heap = call.heap_mut();
        let [args, places, mut by_name] = heap.first_items(stage.kept);
        let (kept, later) = heap.pair(places).unwrap_or((Value::NIL, Value::NIL));
        let place = Place::kept_in(heap, kept);
        if heap.forced(place.get(heap)).is_none() {
            let entry = heap.cons(kept, value);
            by_name = heap.cons(entry, by_name);
        }
        let places = add_thunks(call, value, place.needed, later)?;
        self.go_on(call, [args, places, by_name])
    }
}
