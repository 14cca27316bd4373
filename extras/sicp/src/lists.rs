//! The built-ins that need a list to be whole. Where `cons` has been made lazy, its tails are forced first.

use kamin_core::{Builtin, Call, Function, Heap, Parts, Result, Shortcut, Step, Value};

const ITEMS_PER_STEP: usize = 4;

/// The head and the tail of a pair, looking through any thunks that have their values.
pub(crate) fn halves(heap: &Heap, value: Value) -> Option<(Value, Value)> {
    let (head, tail) = heap.pair(value)?;
    Some((heap.forced(head).unwrap_or(head), heap.forced(tail).unwrap_or(tail)))
}

/// How many items `list` has. Gives `None` if it ends in anything but `()`, or goes round for ever.
fn walk(call: &mut Call<'_>, list: Value) -> Result<Option<usize>> {
    let (mut length, mut rest, mut landmark) = (0_usize, list, Value::NIL);
    while let Some((_, tail)) = halves(call.heap(), rest).filter(|_| rest != landmark) {
        length += 1;
        if length.is_power_of_two() {
            landmark = rest;
        }
        rest = tail;
    }
    call.spend((length / ITEMS_PER_STEP) as u64)?;
    Ok((rest == Value::NIL).then_some(length))
}

fn length(call: &mut Call<'_>, list: Value) -> Result<usize> {
    walk(call, list)?.ok_or_else(|| call.mismatch("a list", list))
}

fn items(call: &mut Call<'_>, list: Value) -> Result<Vec<Value>> {
    let (mut items, heap) = (Vec::with_capacity(length(call, list)?), call.heap());
    let pairs = std::iter::successors(halves(heap, list), |&(_, tail)| halves(heap, tail));
    items.extend(pairs.map(|(head, _)| head));
    Ok(items)
}

fn append(call: &mut Call<'_>, args: &[Value]) -> Result<Value> {
    let (&last, copied) = args.split_last().unwrap_or((&Value::NIL, &[]));
    let (mut joined, mut bytes) = (last, 0);
    for &list in copied.iter().rev() {
        let items = items(call, list)?;
        bytes += 2 * size_of_val(&items[..]);
        call.check_memory(bytes)?;
        joined = items.into_iter().rfold(joined, |tail, head| call.heap_mut().cons(head, tail));
    }
    Ok(joined)
}

struct Apply;

impl Function for Apply {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let last = args.len() - 1;
        let rest = items(call, args[last])?;
        Ok(call.tail_call(args[0], args[1..last].iter().copied().chain(rest)))
    }
}

fn tails_if(is_needed: bool) -> Parts {
    if is_needed { Parts::TAILS } else { Parts::NONE }
}

pub(crate) fn builtins() -> [Builtin; 4] {
    [
        Builtin::primitive("(list? x)", "True for a list that ends in ().", |call, args| {
            walk(call, args[0]).map(|length| call.truth(length.is_some()))
        })
        .forcing(Parts::TAILS),
        Builtin::primitive("(length list)", "The number of its items.", |call, args| {
            length(call, args[0]).map(|length| call.heap_mut().new_integer(length as i64))
        })
        .forcing(Parts::TAILS),
        Builtin::primitive("(append list...)", "The lists, joined. The last is shared.", append)
            .forcing_some(|_, args, position| tails_if(position + 1 < args.len())),
        Builtin::new(
            "(apply procedure operand more...)",
            "Calls the procedure. The last operand is a list of the rest.",
            Apply,
        )
        .with_shortcut(Shortcut::strict())
        .forcing_some(|_, args, position| tails_if(position + 1 == args.len())),
    ]
}
