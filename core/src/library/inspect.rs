//! Built-ins that walk a whole value, forcing its thunks as they go.
//!
//! While a thunk is being forced, each keeps what it has still to visit in a list in the heap.

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::{Builtin, Call, Function, Heap, Result, Shortcut, Stage, Step, Value};

/// `print`.
pub fn print() -> Builtin {
    Builtin::new(
        "(print x)",
        "Prints a value on a line, and gives it.",
        ForceCells { then_print: true },
    )
    .with_shortcut(Shortcut::strict())
}

pub(crate) fn force_cells() -> Builtin {
    Builtin::new(
        "(force x cells)",
        "Forces the first cells of a value.",
        ForceCells { then_print: false },
    )
}

/// `equal?`, which is how checks compare.
pub fn structural_equal() -> Builtin {
    equal_within(Margin::default())
}

/// How far apart two numbers may be and still count as the same. With `None` they must be equal.
pub(crate) type Margin = Rc<Cell<Option<f64>>>;

pub(crate) fn equal_within(margin: Margin) -> Builtin {
    Builtin::new("(equal? a b)", "True if two values have the same structure.", Equal { margin })
        .with_shortcut(Shortcut::strict())
}

const MEETINGS_PER_NOTE: u32 = 32;
const BYTES_COMPARED_PER_STEP: usize = 64;

/// The value that stands for all those which `value` has been joined with.
fn root(joined: &mut FxHashMap<Value, Value>, value: Value) -> Value {
    let root = std::iter::successors(Some(value), |value| joined.get(value).copied())
        .last()
        .unwrap_or(value);
    if root != value {
        joined.insert(value, root);
    }
    root
}

fn split(heap: &Heap, list: Value) -> (Value, Value) {
    heap.pair(list).unwrap_or((Value::NIL, Value::NIL))
}

/// Forces [`Settings::force`](crate::Settings::force) cells, depth first. Its stage keeps
/// `(whole . unvisited)`. Its index is twice the number of cells left, and one more if promises are forced too.
struct ForceCells {
    then_print: bool,
}

impl ForceCells {
    /// A promise is for the program to force. But a lazy list may be inside one that it has forced, as it
    /// may be inside a vector.
    fn parts_of(call: &Call<'_>, value: Value, forces_promises: bool) -> Vec<Value> {
        let heap = call.heap();
        match heap.pair(value).or_else(|| Some((heap.cell(value)?, Value::NIL))) {
            Some((head, tail)) => vec![head, tail],
            None if !call.machine.policy.has_thunks_in_data && !forces_promises => Vec::new(),
            None if heap.is_vector(value) => heap.fields(value).to_vec(),
            None => Vec::from_iter(
                heap.promised(value).filter(|&it| forces_promises || heap.forced(it).is_some()),
            ),
        }
    }

    fn visit(
        &self,
        call: &mut Call<'_>,
        [whole, part, unvisited]: [Value; 3],
        index: u32,
    ) -> Result<Step> {
        let inner = if index > 1 { Self::parts_of(call, part, index % 2 == 1) } else { Vec::new() };
        let (index, heap) = (if inner.is_empty() { index } else { index - 2 }, call.heap_mut());
        let unvisited = inner.into_iter().rfold(unvisited, |later, part| heap.cons(part, later));
        if let Some((next, rest)) = heap.pair(unvisited) {
            return Ok(Step::ForceThen(next, Stage::keeping(index, heap.cons(whole, rest))));
        }
        if self.then_print {
            call.machine.print(whole)?;
        }
        Ok(Step::Value(whole))
    }
}

impl Function for ForceCells {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let (promises, cells) = args.get(1).map_or((0, call.settings().force), |it| it.unpacked());
        self.visit(call, [args[0], args[0], Value::NIL], cells.saturating_mul(2) / 2 * 2 + promises)
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, part: Value) -> Result<Step> {
        let (whole, unvisited) = split(call.heap(), stage.kept);
        self.visit(call, [whole, part, unvisited], stage.index)
    }
}

/// Compares as far as the next thunk that is not forced. Its stage then says which side that is, and
/// keeps what is left to compare, as a list of `(left . right)`.
pub(crate) struct Equal {
    pub(crate) margin: Margin,
}

impl Equal {
    /// Compares the two values in `first`, and then those in the list `later`.
    ///
    /// Two values that have met are assumed to be equal from then on, so a cycle cannot keep this going.
    pub(crate) fn compare(
        &self,
        call: &mut Call<'_>,
        first: (Value, Value),
        mut later: Value,
    ) -> Result<Step> {
        let (mut unvisited, mut joined, mut meetings) = (vec![first], FxHashMap::default(), 0);
        loop {
            let heap = call.heap();
            let (left, right) = match (unvisited.pop(), heap.pair(later)) {
                (Some(sides), _) => sides,
                (None, Some((sides, rest))) => {
                    later = rest;
                    split(heap, sides)
                }
                (None, None) => return Ok(Step::Value(call.truth(true))),
            };
            if let Some(side) = [left, right].iter().position(|&side| heap.forced(side).is_none()) {
                for (left, right) in unvisited.into_iter().chain([(left, right)]) {
                    let sides = call.heap_mut().cons(left, right);
                    later = call.heap_mut().cons(sides, later);
                }
                return Ok(Step::ForceThen(
                    [left, right][side],
                    Stage::keeping(side as u32, later),
                ));
            }
            let (left, right) = (heap.value_or_thunk(left), heap.value_or_thunk(right));
            call.spend(1 + Self::extra_steps(call.heap(), left, right))?;
            let heap = call.heap();
            if heap.is_function(left) && !call.machine.program.top.rules.compares_functions {
                return Ok(Step::Value(call.truth(false)));
            }
            meetings += 1;
            let roots = [left, right].map(|side| root(&mut joined, side));
            let is_within = |margin| heap.distance(left, right).is_some_and(|gap| gap <= margin);
            if roots[0] == roots[1] || self.margin.get().is_some_and(is_within) {
                continue;
            }
            let before = unvisited.len();
            if !Self::push_parts(heap, left, right, &mut unvisited) {
                return Ok(Step::Value(call.truth(false)));
            }
            // To note only some of the meetings is enough to end a cycle, and saves memory.
            if meetings >= MEETINGS_PER_NOTE && unvisited.len() > before {
                meetings = 0;
                joined.insert(roots[0], roots[1]);
            }
            call.check_memory(
                size_of_val(&unvisited[..]).max(joined.capacity() * 4 * size_of::<Value>()),
            )?;
        }
    }

    /// Adds the matching parts of two values. Gives false if the values differ in any other way.
    fn push_parts(heap: &Heap, left: Value, right: Value, parts: &mut Vec<(Value, Value)>) -> bool {
        let [left_fields, right_fields] = [left, right].map(|side| heap.fields(side));
        if let (Some(left), Some(right)) = (heap.pair(left), heap.pair(right)) {
            parts.extend([(left.1, right.1), (left.0, right.0)]);
        } else if let Some(contents) = heap.cell(left).zip(heap.cell(right)) {
            parts.push(contents);
        } else if let Some((x, y)) = heap.float(left).zip(heap.float(right)) {
            return x.to_bits() == y.to_bits();
        } else if Self::same_object(heap, left, right) && left_fields.len() == right_fields.len() {
            parts.extend(left_fields.iter().copied().zip(right_fields.iter().copied()));
        } else {
            return false;
        }
        true
    }

    /// What it costs to compare the data of two objects, and to list their fields.
    fn extra_steps(heap: &Heap, left: Value, right: Value) -> u64 {
        let own_bytes = |side| heap.any_object(side).map_or(0, |object| object.bytes());
        let bytes = |side| own_bytes(side) + size_of_val(heap.fields(side));
        let compared = if left == right { 0 } else { bytes(left).min(bytes(right)) };
        (compared / BYTES_COMPARED_PER_STEP) as u64
    }

    fn same_object(heap: &Heap, left: Value, right: Value) -> bool {
        heap.any_object(left)
            .zip(heap.any_object(right))
            .is_some_and(|(left, right)| left.equals(right as &dyn Any))
    }
}

impl Function for Equal {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        self.compare(call, (args[0], args[1]), Value::NIL)
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        let (sides, later) = split(call.heap(), stage.kept);
        let (left, right) = split(call.heap(), sides);
        self.compare(call, if stage.index == 0 { (value, right) } else { (left, value) }, later)
    }
}
