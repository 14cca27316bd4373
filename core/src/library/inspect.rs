//! Built-ins that walk a whole value, forcing its thunks as they go.
//!
//! Each keeps what it has still to visit in a list in the heap, and visits one item a step.

use std::any::Any;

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
    Builtin::new("(equal? a b)", "True if two values have the same structure.", Equal)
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

/// Forces [`Settings::force`](crate::Settings::force) cells, depth first. Its stage is the number
/// of cells left, and keeps `(whole . unvisited)`.
struct ForceCells {
    then_print: bool,
}

impl ForceCells {
    fn visit(
        &self,
        call: &mut Call<'_>,
        whole: Value,
        part: Value,
        mut unvisited: Value,
        mut cells: u32,
    ) -> Result<Step> {
        let heap = call.heap_mut();
        let halves = heap.pair(part).or_else(|| Some((heap.cell(part)?, Value::NIL)));
        if let Some((head, tail)) = halves.filter(|_| cells > 0) {
            let after_head = heap.cons(tail, unvisited);
            (unvisited, cells) = (heap.cons(head, after_head), cells - 1);
        }
        if let Some((next, rest)) = heap.pair(unvisited) {
            return Ok(Step::ForceThen(next, Stage::keeping(cells, heap.cons(whole, rest))));
        }
        if self.then_print {
            call.machine.print(whole)?;
        }
        Ok(Step::Value(whole))
    }
}

impl Function for ForceCells {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let cells = args.get(1).map_or(call.settings().force, |cells| cells.unpacked().1);
        self.visit(call, args[0], args[0], Value::NIL, cells)
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, part: Value) -> Result<Step> {
        let (whole, unvisited) = split(call.heap(), stage.kept);
        self.visit(call, whole, part, unvisited, stage.index)
    }
}

/// Its stage counts the pairs compared, and keeps `(landmark . unvisited)`. Each of those is a
/// `(left . right)`. Meeting the landmark again means that both sides have gone round a cycle; it
/// moves on at each power of two, as in Brent's algorithm.
struct Equal;

impl Equal {
    fn compare_next(
        call: &mut Call<'_>,
        mut count: u32,
        mut landmark: Value,
        unvisited: Value,
    ) -> Result<Step> {
        let Some((sides, mut rest)) = call.heap().pair(unvisited) else {
            return Ok(Step::Value(call.truth(true)));
        };
        let (left, right) = split(call.heap(), sides);
        call.spend(Self::extra_steps(call.heap(), left, right))?;
        let heap = call.heap_mut();
        let (left, right) = (heap.value_or_thunk(left), heap.value_or_thunk(right));
        if let Some(thunk) = [left, right].into_iter().find(|&side| heap.thunk(side).is_some()) {
            return Ok(Step::ForceThen(
                thunk,
                Stage::keeping(count, heap.cons(landmark, unvisited)),
            ));
        }
        if left != right && heap.pair(landmark) != Some((left, right)) {
            let parts = match (
                heap.pair(left).zip(heap.pair(right)),
                heap.cell(left).zip(heap.cell(right)),
            ) {
                (Some(((left_head, left_tail), (right_head, right_tail))), _) => {
                    vec![(left_tail, right_tail), (left_head, right_head)]
                }
                (_, Some(contents)) => vec![contents],
                _ if Self::same_object(heap, left, right)
                    && heap.fields(left).len() == heap.fields(right).len() =>
                {
                    heap.fields(left)
                        .iter()
                        .copied()
                        .zip(heap.fields(right).iter().copied())
                        .collect()
                }
                _ => return Ok(Step::Value(call.truth(false))),
            };
            for (left, right) in parts {
                let sides = heap.cons(left, right);
                rest = heap.cons(sides, rest);
            }
            count = count.wrapping_add(1);
            if count.is_power_of_two() {
                landmark = heap.cons(left, right);
            }
        }
        Ok(Step::ForceThen(Value::NIL, Stage::keeping(count, heap.cons(landmark, rest))))
    }

    /// Compares in one go, unless it meets a thunk that is not forced. Pairs that have been met together
    /// are taken as one from then on, so that no tangle of cycles can keep it going.
    fn compare_forced(call: &mut Call<'_>, left: Value, right: Value) -> Result<Option<bool>> {
        let (mut unvisited, mut joined) =
            (vec![(left, right)], FxHashMap::<Value, Value>::default());
        let mut count = 0;
        while let Some((left, right)) = unvisited.pop() {
            call.spend(1 + Self::extra_steps(call.heap(), left, right))?;
            call.check_memory(joined.capacity() * 4 * size_of::<Value>())?;
            let heap = call.heap();
            let Some((left, right)) = heap.forced(left).zip(heap.forced(right)) else {
                return Ok(None);
            };
            if heap.is_function(left) && !call.machine.top.rules.compares_functions {
                return Ok(Some(false));
            }
            // Noting only some of the meetings is enough to end a cycle, and saves memory.
            count += 1;
            let roots = [left, right].map(|side| root(&mut joined, side));
            if roots[0] == roots[1] {
                continue;
            }
            if count >= MEETINGS_PER_NOTE
                && (left.is_pair() || !heap.fields(left).is_empty() || heap.cell(left).is_some())
            {
                count = 0;
                joined.insert(roots[0], roots[1]);
            }
            match (heap.pair(left).zip(heap.pair(right)), heap.cell(left).zip(heap.cell(right))) {
                (Some((left, right)), _) => {
                    unvisited.extend([(left.1, right.1), (left.0, right.0)])
                }
                (_, Some(contents)) => unvisited.push(contents),
                _ if Self::same_object(heap, left, right)
                    && heap.fields(left).len() == heap.fields(right).len() =>
                {
                    unvisited.extend(
                        heap.fields(left).iter().copied().zip(heap.fields(right).iter().copied()),
                    );
                }
                _ => return Ok(Some(false)),
            }
            call.check_memory(size_of_val(&unvisited[..]))?;
        }
        Ok(Some(true))
    }

    /// What it costs to compare the data of two objects, and to list their fields.
    fn extra_steps(heap: &Heap, left: Value, right: Value) -> u64 {
        let bytes = |side| {
            let side = heap.value_or_thunk(side);
            heap.any_object(side)
                .map_or(0, |object| object.bytes() + size_of_val(heap.fields(side)))
        };
        if left == right {
            0
        } else {
            (bytes(left).min(bytes(right)) / BYTES_COMPARED_PER_STEP) as u64
        }
    }

    fn same_object(heap: &Heap, left: Value, right: Value) -> bool {
        heap.any_object(left)
            .zip(heap.any_object(right))
            .is_some_and(|(left, right)| left.equals(right as &dyn Any))
    }
}

impl Function for Equal {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        if let Some(are_equal) = Self::compare_forced(call, args[0], args[1])? {
            return Ok(Step::Value(call.truth(are_equal)));
        }
        let sides = call.heap_mut().cons(args[0], args[1]);
        let unvisited = call.heap_mut().cons(sides, Value::NIL);
        Self::compare_next(call, 0, Value::NIL, unvisited)
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, _: Value) -> Result<Step> {
        let (landmark, unvisited) = split(call.heap(), stage.kept);
        Self::compare_next(call, stage.index, landmark, unvisited)
    }
}
