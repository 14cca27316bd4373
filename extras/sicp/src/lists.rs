//! The built-ins that need a list to be whole. Where `cons` has been made lazy, they force its tails first.

use kamin_core::{Builtin, Call, Function, Heap, Result, Shortcut, Stage, Step, Value};

const ITEMS_PER_STEP: usize = 4;

/// The head and the tail of a pair, looking through any thunks that have their values.
fn halves(heap: &Heap, value: Value) -> Option<(Value, Value)> {
    let (head, tail) = heap.pair(value)?;
    Some((heap.forced(head).unwrap_or(head), heap.forced(tail).unwrap_or(tail)))
}

/// How many pairs `list` has, and what comes after them. If it goes round for ever, that is a pair.
fn walk(call: &mut Call<'_>, list: Value) -> Result<(usize, Value)> {
    let (mut length, mut rest, mut landmark) = (0_usize, list, Value::NIL);
    while let Some((_, tail)) = halves(call.heap(), rest).filter(|_| rest != landmark) {
        length += 1;
        if length.is_power_of_two() {
            landmark = rest;
        }
        rest = tail;
    }
    call.spend((length / ITEMS_PER_STEP) as u64).map(|()| (length, rest))
}

/// Why a list has no length yet.
enum Unfinished {
    Thunk(Value),
    NotAList(Value),
}

type Attempt<T> = Result<std::result::Result<T, Unfinished>>;

fn length(call: &mut Call<'_>, list: Value) -> Attempt<usize> {
    Ok(match walk(call, list)? {
        (length, Value::NIL) => Ok(length),
        (_, end) if call.heap().forced(end).is_none() => Err(Unfinished::Thunk(end)),
        _ => Err(Unfinished::NotAList(list)),
    })
}

fn items(call: &mut Call<'_>, list: Value) -> Attempt<Vec<Value>> {
    Ok(length(call, list)?.map(|length| {
        let (heap, mut items) = (call.heap(), Vec::with_capacity(length));
        let pairs = std::iter::successors(halves(heap, list), |&(_, tail)| halves(heap, tail));
        items.extend(pairs.map(|(head, _)| head));
        items
    }))
}

/// A function that is tried again each time that one more of its lists is whole. Its stage keeps its arguments.
struct OnLists(fn(&mut Call<'_>, &[Value]) -> Attempt<Step>);

impl Function for OnLists {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        match self.0(call, args)? {
            Ok(step) => Ok(step),
            Err(Unfinished::Thunk(tail)) => {
                Ok(Step::ForceThen(tail, Stage::keeping(0, call.heap_mut().list(args))))
            }
            Err(Unfinished::NotAList(value)) => Err(call.mismatch("a list", value)),
        }
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, tail: Value) -> Result<Step> {
        if let Err(Unfinished::Thunk(next)) = length(call, tail)? {
            return Ok(Step::ForceThen(next, stage));
        }
        let args = items(call, stage.kept)?.unwrap_or_default();
        self.apply_with_args(call, &args)
    }
}

fn is_list(call: &mut Call<'_>, args: &[Value]) -> Attempt<Step> {
    Ok(match length(call, args[0])? {
        Err(thunk @ Unfinished::Thunk(_)) => Err(thunk),
        length => Ok(Step::Value(call.truth(length.is_ok()))),
    })
}

fn count(call: &mut Call<'_>, args: &[Value]) -> Attempt<Step> {
    Ok(length(call, args[0])?.map(|length| Step::Value(call.heap_mut().new_integer(length as i64))))
}

fn append(call: &mut Call<'_>, args: &[Value]) -> Attempt<Step> {
    let (&last, copied) = args.split_last().unwrap_or((&Value::NIL, &[]));
    let (mut joined, mut bytes) = (last, 0);
    for &list in copied.iter().rev() {
        let items = match items(call, list)? {
            Ok(items) => items,
            Err(unfinished) => return Ok(Err(unfinished)),
        };
        bytes += 2 * size_of_val(&items[..]);
        call.check_memory(bytes)?;
        joined = items.into_iter().rfold(joined, |tail, head| call.heap_mut().cons(head, tail));
    }
    Ok(Ok(Step::Value(joined)))
}

fn apply(call: &mut Call<'_>, args: &[Value]) -> Attempt<Step> {
    let last = args.len() - 1;
    let rest = items(call, args[last])?;
    Ok(rest.map(|rest| call.tail_call(args[0], args[1..last].iter().copied().chain(rest))))
}

pub(crate) fn builtins() -> [Builtin; 4] {
    let builtin = |usage, help, attempt| {
        Builtin::new(usage, help, OnLists(attempt)).with_shortcut(Shortcut::strict())
    };
    [
        builtin("(list? x)", "True for a list that ends in ().", is_list),
        builtin("(length list)", "The number of its items.", count),
        builtin("(append list...)", "The lists, joined. The last is shared.", append),
        builtin(
            "(apply procedure operand more...)",
            "Calls the procedure. The last operand is a list of the rest.",
            apply,
        ),
    ]
}
