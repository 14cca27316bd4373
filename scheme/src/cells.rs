//! Cells: values that can be assigned to. They tell passing by value from passing by reference.

use kamin_core::{Builtin, Role};

/// `var`, `assign` and `deref`.
pub(crate) fn cells() -> [Builtin; 3] {
    [
        Builtin::primitive("(var x)", "A new cell that holds x.", |call, args| {
            Ok(call.heap_mut().new_cell(args[0]))
        })
        .with_role(Role::Imperative),
        Builtin::primitive("(assign cell x)", "Puts x in the cell, and gives ok.", |call, args| {
            call.heap_mut()
                .set_cell(args[0], args[1])
                .ok_or_else(|| call.mismatch("a cell", args[0]))?;
            Ok(call.intern("ok").into())
        })
        .with_role(Role::Mutates),
        Builtin::primitive("(deref cell)", "What the cell holds.", |call, args| {
            call.heap().cell(args[0]).ok_or_else(|| call.mismatch("a cell", args[0]))
        })
        .with_role(Role::Imperative),
    ]
}
