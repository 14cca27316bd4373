//! Smalltalk's rules for names, as a translation into calls of helpers.
//!
//! ```text
//! (m a b)      (send m RECEIVER a b)
//! x            (field 'x RECEIVER)          in a function, unless x is a parameter
//! (set x e)    (set-field 'x RECEIVER e)    likewise
//! self         RECEIVER
//! ```

use std::rc::Rc;

use kamin_core::{Datum, DatumKind, Form};

use crate::send::Message;

/// The first parameter of every function. No program can write this name.
pub(crate) const RECEIVER: &str = "(self)";

/// The function for method `m` of class `C` is named `C>>m`.
pub(crate) const METHOD_SEPARATOR: &str = ">>";

const CONTROL: [&str; 5] = ["if", "while", "set", "begin", "new"];

pub(crate) fn translate(form: &Form<'_>) -> Option<Datum> {
    let receiver =
        || Datum::symbol(if form.is_in_frame() { RECEIVER } else { "self" }, form.span());
    let is_free = |name: &str| form.is_in_frame() && !form.is_local(name);
    let is_super = |datum: &Datum| {
        datum.as_symbol() == Some("super") && is_free("super") && enclosing_class(form).is_some()
    };
    let quoted = |name: &Datum| Datum::quote(name.clone(), name.span());

    if let Some(name) = form.datum().as_symbol().filter(|name| is_free(name)) {
        let is_receiver = name == "self" || is_super(form.datum());
        return Some(if is_receiver {
            receiver()
        } else {
            form.call("field", [quoted(form.datum()), receiver()])
        });
    }
    let (selector, operands) = form.datum().as_form()?;
    match (selector, operands) {
        ("set", [target, value]) if target.as_symbol() == Some("self") && is_free("self") => {
            Some(form.call("set", [receiver(), value.clone()]))
        }
        ("set", [target, value]) if target.as_symbol().is_some_and(is_free) => {
            Some(form.call("set-field", [quoted(target), receiver(), value.clone()]))
        }
        _ if CONTROL.contains(&selector)
            || (matches!(selector, "define" | "class") && !form.is_in_frame()) =>
        {
            None
        }
        _ => {
            let above = operands
                .first()
                .filter(|first| is_super(first))
                .and_then(|_| enclosing_class(form));
            let primitive = form
                .builtin(selector)
                .filter(|_| form.is_reserved(selector) && !matches!(selector, "define" | "class"));
            // An ordinary use of a primitive stays as it is, and looks for a method by itself.
            if primitive.is_some()
                && above.is_none()
                && operands.len() == 2 - usize::from(selector == "print")
            {
                return None;
            }
            let message = Datum::new(
                DatumKind::Object(Rc::new(Message::new(selector, above, primitive))),
                form.span(),
            );
            Some(
                form.call(
                    "send",
                    [message, receiver()].into_iter().chain(operands.iter().cloned()),
                ),
            )
        }
    }
}

/// The class of the method that `form` is in, unless `super` is left out as not in the book.
fn enclosing_class<'a>(form: &Form<'a>) -> Option<&'a str> {
    let (class, _) = form.enclosing_function()?.split_once(METHOD_SEPARATOR)?;
    (!class.is_empty() && !form.settings().strict).then_some(class)
}
