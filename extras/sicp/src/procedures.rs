//! The procedures on pairs, procedures and text streams that cannot be written in the language.

use kamin_core::observe::View;
use kamin_core::{
    BigInt, Builtin, Call, Error, Heap, Object, Parts, Result, Role, Shortcut, Spelling, Value,
    library, shorten,
};

use crate::number::Number;
use crate::spelling::{named_character, symbol_text};
use crate::stream;
use crate::text::Text;

const END_OF_INPUT: &str = "#[eof]";
const MESSAGE_CHARS: usize = 400;

const BYTES_COMPARED_PER_STEP: usize = 64;

pub(crate) fn is_same(call: &mut Call<'_>, a: Value, b: Value) -> Result<bool> {
    fn compare<T: Object + PartialEq>(heap: &Heap, a: Value, b: Value) -> Option<(bool, usize)> {
        let (a, b) = (heap.object::<T>(a)?, heap.object::<T>(b)?);
        Some((a == b, a.bytes().min(b.bytes())))
    }
    if a == b {
        return Ok(true);
    }
    if let Some((x, y)) = call.heap().float(a).zip(call.heap().float(b)) {
        return Ok(x.to_bits() == y.to_bits());
    }
    let numbers = compare::<Number>(call.heap(), a, b).or(compare::<BigInt>(call.heap(), a, b));
    let Some((are_equal, bytes)) = numbers else { return Ok(false) };
    call.spend((bytes / BYTES_COMPARED_PER_STEP) as u64).map(|()| are_equal)
}

pub(crate) fn builtins() -> impl Iterator<Item = Builtin> {
    let same = |usage| {
        Builtin::primitive(
            usage,
            "True for one and the same object, or equal numbers of one kind.",
            |call, args| is_same(call, args[0], args[1]).map(|holds| call.truth(holds)),
        )
        .with_shortcut(Shortcut::identical())
    };
    let setter = |usage, help, changed: fn((Value, Value), Value) -> (Value, Value)| {
        Builtin::primitive(usage, help, move |call, args| {
            let (head, tail) = changed(
                call.heap().pair(args[0]).ok_or_else(|| call.mismatch("a pair", args[0]))?,
                args[1],
            );
            call.heap_mut().set_pair(args[0], head, tail);
            Ok(call.unspecified())
        })
        .with_role(Role::Mutates)
    };
    let on_data = [
        same("(eq? a b)"),
        same("(eqv? a b)"),
        setter("(set-car! pair x)", "Replaces the head of a pair.", |(_, tail), head| (head, tail)),
        setter("(set-cdr! pair x)", "Replaces the tail of a pair.", |(head, _), tail| (head, tail)),
        library::is_pair("(pair? x)"),
        Builtin::primitive("(procedure? x)", "True for a procedure.", |call, args| {
            Ok(call.truth(call.heap().is_function(args[0])))
        }),
    ];
    on_data.into_iter().chain(input_and_output())
}

fn input_and_output() -> [Builtin; 6] {
    [
        Builtin::primitive(
            "(display x)",
            "Prints a value, with strings and characters as they are.",
            |call, args| call.write(args[0], true).map(|()| call.unspecified()),
        )
        .forcing(Parts::ALL),
        Builtin::primitive("(write x)", "Prints a value as it would be typed.", |call, args| {
            call.write(args[0], false).map(|()| call.unspecified())
        })
        .forcing(Parts::ALL),
        Builtin::primitive("(newline)", "Ends the line of output.", |call, _| {
            call.write_text("\n").map(|()| call.unspecified())
        }),
        Builtin::primitive(
            "(read)",
            "The next datum on standard input, from the line after the current form.",
            |call, _| Ok(call.read()?.unwrap_or_else(|| call.intern(END_OF_INPUT).into())),
        ),
        Builtin::primitive(
            "(eof-object? x)",
            "True for what `read` gives at the end.",
            |call, args| {
                Ok(call.truth(
                    args[0].as_symbol().is_some_and(|name| call.symbol_name(name) == END_OF_INPUT),
                ))
            },
        ),
        Builtin::primitive(
            "(error message irritant...)",
            "Abandons the form, with this message.",
            |call, args| {
                let message = call
                    .heap()
                    .object::<Text>(args[0])
                    .map_or_else(|| call.describe(args[0]), Text::plain);
                let words = args[1..]
                    .iter()
                    .take(MESSAGE_CHARS)
                    .fold(message, |words, &irritant| words + " " + &call.describe(irritant));
                Err(Error::message(shorten(words, MESSAGE_CHARS)))
            },
        ),
    ]
}

/// Writes values as MIT Scheme does, but with no numbers for procedures.
pub(crate) fn spell(heap: &Heap, view: View<'_>, value: Value, is_plain: bool) -> Option<Spelling> {
    let text = if value.is_closure() || value.is_builtin() {
        let kind = if value.is_closure() { "compound" } else { "compiled" };
        format!("#[{kind}-procedure {}]", view.function_name(value).unwrap_or("anonymous"))
    } else if let Some(name) = value.as_symbol().filter(|_| is_plain) {
        match view.name(name).strip_prefix("#\\") {
            Some(character) => named_character(character)?.to_string(),
            None => symbol_text(view.name(name)).into_owned(),
        }
    } else if let Some(text) = heap.object::<Text>(value).filter(|_| is_plain) {
        text.plain()
    } else if let Some(x) = heap.float(value) {
        Number::Inexact(x).to_string()
    } else if heap.is_vector(value) {
        return Some(Spelling::Fields("#(", ")"));
    } else {
        return stream::spell(heap, value);
    };
    Some(Spelling::Text(text))
}
