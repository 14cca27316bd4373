//! A value that stands in program text for itself. `eval` needs this, since `(quote x)` must give the very
//! list that it was handed, and not a copy.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use super::{Code, ConstantId};
use crate::{Object, Value};

/// The collector moves values, so a datum cannot hold one. It holds the number of a constant instead.
#[derive(Debug)]
pub(crate) struct Embedded {
    pub(crate) constant: ConstantId,
    /// How the value began when it was embedded, for messages and traces.
    text: String,
}

impl Embedded {
    pub(crate) fn of(object: &dyn Object) -> Option<&Self> {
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

impl Code {
    pub(crate) fn embed(&mut self, value: Value, text: String) -> Rc<Embedded> {
        let embedded = Rc::new(Embedded { constant: self.add_constant(value), text });
        self.embedded.push(Rc::downgrade(&embedded));
        embedded
    }
}
