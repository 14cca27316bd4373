//! Records, and the three operations on them.

use std::fmt;
use std::rc::Rc;

use kamin_core::{Builtin, Call, Error, ErrorKind, Object, Result, Symbol, Value};

/// The names of a record's fields, which all the records of a cluster share.
#[derive(Debug)]
pub(crate) struct Representation(pub(crate) Vec<Symbol>);

impl Object for Representation {}

impl fmt::Display for Representation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("<userval>")
    }
}

/// An operation, with the name that the cluster knows it by.
#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Construct(String, Rc<Representation>),
    Select(String, Symbol),
    Assign(String, Symbol),
}

impl Object for Operation {}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Construct(name, _) | Self::Select(name, _) | Self::Assign(name, _)) = self;
        out.write_str(name)
    }
}

/// `(record operation operand...)`, which the translator writes.
pub(crate) fn helper() -> Builtin {
    Builtin::primitive(
        "(record operation operand...)",
        "Makes, reads or assigns to a record.",
        |call, args| {
            let operation = call
                .heap()
                .object::<Operation>(args[0])
                .ok_or_else(|| call.mismatch("an operation", args[0]))?;
            match (operation, &args[1..]) {
                (Operation::Construct(_, fields), values) if values.len() == fields.0.len() => {
                    let fields = fields.clone();
                    Ok(call.heap_mut().new_object(fields, values))
                }
                (Operation::Select(name, field), &[record]) => {
                    Ok(call.heap().fields(record)[position(call, name, *field, record)?])
                }
                (Operation::Assign(name, field), &[record, value]) => {
                    let position = position(call, name, *field, record)?;
                    call.heap_mut().set_field(record, position, value);
                    Ok(value)
                }
                (Operation::Construct(name, fields), found) => {
                    Err(Error::arity(name, fields.0.len(), found.len()))
                }
                (Operation::Select(name, _), found) => Err(Error::arity(name, 1, found.len())),
                (Operation::Assign(name, _), found) => Err(Error::arity(name, 2, found.len())),
            }
        },
    )
}

/// As in the book, any record will do that has a field of this name.
fn position(call: &Call<'_>, operation: &str, field: Symbol, record: Value) -> Result<usize> {
    let position = call
        .heap()
        .object::<Representation>(record)
        .and_then(|fields| fields.0.iter().position(|&name| name == field));
    position.ok_or_else(|| {
        let expected = format!(
            "a record with the field `{}`",
            kamin_core::abbreviate(call.symbol_name(field))
        );
        ErrorKind::Mismatch {
            function: operation.to_owned(),
            expected,
            found: call.describe(record),
        }
        .into()
    })
}
