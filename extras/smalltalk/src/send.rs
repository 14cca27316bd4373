//! Sending a message: a method up the receiver's classes, else a primitive, else a function.

use std::cell::OnceCell;
use std::fmt;
use std::rc::Rc;

use kamin_core::{
    Builtin, BuiltinId, Call, Error, Function, Object, Result, Shortcut, Step, Symbol, Value,
    abbreviate,
};

use crate::class::{Layout, Method, World};

/// What is sent at one place in the program.
#[derive(Debug)]
pub(crate) struct Message {
    selector: String,
    /// For a send to `super`, the class of the sending method.
    above: Option<String>,
    /// Those two names, once they are interned.
    symbols: OnceCell<(Symbol, Option<Symbol>)>,
    primitive: Option<BuiltinId>,
}

impl Message {
    pub(crate) fn new(selector: &str, above: Option<&str>, primitive: Option<BuiltinId>) -> Self {
        Self {
            selector: selector.to_owned(),
            above: above.map(str::to_owned),
            symbols: OnceCell::new(),
            primitive,
        }
    }
}

impl Object for Message {}

impl fmt::Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.selector)
    }
}

/// `primitive`, unless its first operand has a method of that name.
pub(crate) fn overridable(primitive: Builtin, selector: Symbol, world: Rc<World>) -> Builtin {
    primitive.intercept(move |call, args| {
        let method = world.method(class_of(call, args[0])?, selector)?;
        Some(invoke(call, method, args[0], &args[1..]))
    })
}

/// `(send message sender operand...)`, which the translator writes.
pub(crate) fn helper(world: Rc<World>) -> Builtin {
    Builtin::new("(send message sender operand...)", "Sends a message.", Send(world))
        .with_shortcut(Shortcut::strict())
}

struct Send(Rc<World>);

impl Function for Send {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let (sender, operands) = (args[1], &args[2..]);
        let (selector, above, primitive) = read_message(call, args[0])?;
        let class = match above {
            Some(class) => self.0.classes.borrow().get(&class).and_then(|class| class.superclass),
            None => operands.first().and_then(|&receiver| class_of(call, receiver)),
        };
        if let Some(method) = class.and_then(|class| self.0.method(class, selector)) {
            return invoke(call, method, operands[0], &operands[1..]);
        }
        if let Some(primitive) = primitive {
            return Ok(call.tail_call(primitive.into(), operands.iter().copied()));
        }
        match (self.0.functions.borrow().get(&selector), class) {
            (Some(&function), _) => invoke(call, function, sender, operands),
            (None, Some(class)) => {
                let [class, selector] =
                    [class, selector].map(|name| abbreviate(call.symbol_name(name)));
                Err(Error::message(format!(
                    "class `{class}` has no method `{selector}`, and there is no such function"
                )))
            }
            (None, None) => call
                .function(selector)
                .map(|function| call.tail_call(function, operands.iter().copied())),
        }
    }
}

fn read_message(
    call: &mut Call<'_>,
    value: Value,
) -> Result<(Symbol, Option<Symbol>, Option<BuiltinId>)> {
    let message =
        call.heap().object::<Message>(value).ok_or_else(|| call.mismatch("a message", value))?;
    let primitive = message.primitive;
    if let Some(&(selector, above)) = message.symbols.get() {
        return Ok((selector, above, primitive));
    }
    let (selector, above) = (message.selector.clone(), message.above.clone());
    let symbols = (call.intern(&selector), above.map(|class| call.intern(&class)));
    call.heap().object::<Message>(value).map(|message| message.symbols.set(symbols));
    Ok((symbols.0, symbols.1, primitive))
}

fn class_of(call: &Call<'_>, value: Value) -> Option<Symbol> {
    call.heap().object::<Layout>(value).map(|layout| layout.class)
}

fn invoke(call: &mut Call<'_>, method: Method, receiver: Value, args: &[Value]) -> Result<Step> {
    if args.len() != method.arity {
        return Err(Error::arity(call.symbol_name(method.function), method.arity, args.len()));
    }
    let function = call.function(method.function)?;
    Ok(call.tail_call(function, [receiver].into_iter().chain(args.iter().copied())))
}
