//! Vectors, which are objects whose fields are their items.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use kamin_core::{Builtin, Call, Function, Heap, Object, Result, Role, Shortcut, Step, Value};

const ITEMS_PER_STEP: usize = 8;

#[derive(Debug)]
pub(crate) struct Vector;

impl fmt::Display for Vector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("vector")
    }
}

impl Object for Vector {
    fn is_vector(&self) -> bool {
        true
    }

    fn is_copied(&self) -> bool {
        true
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.is::<Self>()
    }
}

pub(crate) fn new_vector(heap: &mut Heap, items: &[Value]) -> Value {
    heap.new_object(Rc::new(Vector), items)
}

fn length(call: &Call<'_>, value: Value) -> Result<usize> {
    let heap = call.heap();
    heap.is_vector(value)
        .then(|| heap.fields(value).len())
        .ok_or_else(|| call.mismatch("a vector", value))
}

/// The integer in `value`, which must be from 0 to just under `end`.
pub(crate) fn index_below(call: &Call<'_>, value: Value, end: usize) -> Result<usize> {
    let range = || {
        if end == usize::MAX {
            "a length".to_owned()
        } else {
            format!("an index that is less than {end}, and not negative")
        }
    };
    usize::try_from(call.integer(value)?)
        .ok()
        .filter(|&index| index < end)
        .ok_or_else(|| call.mismatch(&range(), value))
}

struct VectorRef;

impl Function for VectorRef {
    /// The item may be a thunk, if one was assigned to it through a parameter.
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let index = index_below(call, args[1], length(call, args[0])?)?;
        Ok(Step::Force(call.heap().fields(args[0])[index]))
    }
}

pub(crate) fn builtins() -> [Builtin; 6] {
    [
        Builtin::primitive("(vector? x)", "True for a vector.", |call, args| {
            Ok(call.truth(call.heap().is_vector(args[0])))
        }),
        Builtin::primitive("(vector item...)", "The vector of the items.", |call, args| {
            Ok(new_vector(call.heap_mut(), args))
        }),
        Builtin::primitive(
            "(make-vector length [item])",
            "A vector of one item, repeated.",
            |call, args| {
                let length = index_below(call, args[0], usize::MAX)?;
                let is_possible = length < i32::MAX as usize;
                call.check_memory(if is_possible {
                    length * size_of::<Value>()
                } else {
                    usize::MAX
                })?;
                call.spend((length / ITEMS_PER_STEP) as u64)?;
                let item = args.get(1).copied().unwrap_or(call.truth(false));
                call.new_filled_object(Rc::new(Vector), length, item)
            },
        ),
        Builtin::primitive("(vector-length vector)", "The number of its items.", |call, args| {
            Ok((length(call, args[0])? as i32).into())
        }),
        Builtin::new("(vector-ref vector index)", "One item, counted from 0.", VectorRef)
            .with_role(Role::Indexes)
            .with_shortcut(Shortcut::item()),
        Builtin::primitive(
            "(vector-set! vector index item)",
            "Replaces one item.",
            |call, args| {
                let index = index_below(call, args[1], length(call, args[0])?)?;
                call.heap_mut().set_field(args[0], index, args[2]);
                Ok(call.unspecified())
            },
        )
        .with_role(Role::Mutates)
        .with_shortcut(Shortcut::set_item()),
    ]
}
