//! A value that stands in program text for itself. `eval` needs this, since `(quote x)` must give the very
//! list that it was handed, and not a copy.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use super::ConstantId;
use crate::{Call, Datum, DatumKind, Object, Span, Value};

/// The collector moves values, so a datum cannot hold one. It holds the number of a constant instead.
#[derive(Debug)]
pub(super) struct Embedded {
    pub(super) constant: ConstantId,
    /// How the value began when it was embedded, for messages and traces.
    text: String,
}

impl Embedded {
    pub(super) fn of(object: &dyn Object) -> Option<&Self> {
        (object as &dyn Any).downcast_ref()
    }
}

impl fmt::Display for Embedded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Object for Embedded {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.text.len()
    }
}

impl Call<'_> {
    /// A constant whose value is `value` itself, for [`evaluate`](Self::evaluate).
    #[doc(hidden)]
    pub fn embed(&mut self, value: Value, span: Span) -> Datum {
        let (text, code) = (self.describe(value), &mut self.machine.code);
        let embedded = Rc::new(Embedded { constant: code.add_constant(value), text });
        code.embedded.push(Rc::downgrade(&embedded));
        Datum::new(DatumKind::Object(embedded), span)
    }
}
