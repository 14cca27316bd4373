//! Kamin's Smalltalk: the basic language, with classes, inheritance and message passing.
//!
//! A method is an ordinary function whose first parameter is the receiver. `translate` turns each
//! call into a send, and each variable that is not a parameter into a look among the receiver's fields.

mod class;
mod definition;
mod send;
mod translate;

use std::rc::Rc;

use kamin_core::{
    Advice, Datum, Dialect, Environment, Error, Reader, Result, Slip, Span, abbreviate, library,
};

use crate::class::World;

/// The dialect `smalltalk`.
pub const DIALECT: Dialect = Dialect::new("smalltalk", install)
    .with_title("Smalltalk")
    .with_summary("Classes, inheritance and message passing")
    .with_extension("smt")
    .with_example(
        "(class Counter Object (n) (define tick () (set n (+ n 1)))) (tick (new Counter))",
    );

const ADVICE: &[Advice] = &[Advice::new(
    Slip::Unqualified(translate::METHOD_SEPARATOR),
    "it is a method of `{owner}`, so its first operand must be an instance of that class",
)];

/// Registers the reader, the commands and the value-ops.
pub fn install(env: &mut Environment) {
    let world = Rc::new(World::new(env.intern("Object")));
    let primitives = || library::arithmetic().into_iter().chain([library::print()]);
    env.set_reader(SymbolReader);
    env.set_translator(translate::translate);
    env.add_constant("self", 0.into());
    env.add_commands(definition::commands(&world));
    env.add_value_ops(library::control());
    env.add_value_ops([class::new()]);
    for primitive in primitives() {
        let selector = env.intern(primitive.name());
        env.add_value_ops([send::overridable(primitive, selector, world.clone())]);
    }
    // The plain ones again, for a send to `super` that finds no method.
    env.add_helpers(primitives());
    env.add_helpers(class::helpers(&world));
    env.add_helpers([send::helper(world)]);
    env.add_advice([library::ADVICE, library::FIRST_ORDER_ADVICE, library::NUMBER_ADVICE, ADVICE]);
}

/// Reads `#name` as a symbol.
struct SymbolReader;

impl Reader for SymbolReader {
    fn is_prefix(&self, mark: char) -> bool {
        mark == '#'
    }

    fn prefixed(&self, _: char, datum: Datum, span: Span) -> Result<Datum> {
        if datum.as_list().is_some() {
            return Err(Error::message(format!(
                "expected a name after `#`, found `{}`",
                abbreviate(datum)
            )));
        }
        Ok(Datum::quote(
            datum
                .as_symbol()
                .map_or_else(|| Datum::symbol(&datum.to_string(), span), |_| datum.clone()),
            span,
        ))
    }
}
