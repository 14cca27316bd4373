//! Built-ins that walk a whole value, forcing its thunks as they go.
//!
//! Each keeps what it has still to visit in a list in the heap, and visits one item a step.

use std::any::Any;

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

pub(crate) fn structural_equal() -> Builtin {
    Builtin::new("(equal a b)", "True if two values have the same structure.", Equal)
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
    ) -> Step {
        let heap = call.heap_mut();
        let Some((sides, mut rest)) = heap.pair(unvisited) else {
            return Step::Value(call.truth(true));
        };
        let (left, right) = split(heap, sides);
        let (left, right) = (heap.settled(left), heap.settled(right));
        if let Some(thunk) = [left, right].into_iter().find(|&side| heap.thunk(side).is_some()) {
            return Step::ForceThen(thunk, Stage::keeping(count, heap.cons(landmark, unvisited)));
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
                _ if Self::same_object(heap, left, right) => Vec::new(),
                _ => return Step::Value(call.truth(false)),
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
        Step::ForceThen(Value::NIL, Stage::keeping(count, heap.cons(landmark, rest)))
    }

    fn same_object(heap: &Heap, left: Value, right: Value) -> bool {
        heap.any_object(left)
            .zip(heap.any_object(right))
            .is_some_and(|(left, right)| left.equals(right as &dyn Any))
    }
}

impl Function for Equal {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let sides = call.heap_mut().cons(args[0], args[1]);
        let unvisited = call.heap_mut().cons(sides, Value::NIL);
        Ok(Self::compare_next(call, 0, Value::NIL, unvisited))
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, _: Value) -> Result<Step> {
        let (landmark, unvisited) = split(call.heap(), stage.kept);
        Ok(Self::compare_next(call, stage.index, landmark, unvisited))
    }
}
