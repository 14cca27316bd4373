//! The table of a dialect's functions, and calls of each on every kind of operand.

use kamin_core::{Dialect, Interpreter, Settings};

/// An interpreter with all of the dialect's libraries.
pub(crate) fn with_libraries(
    dialect: Dialect,
    settings: Settings,
    output: impl std::io::Write + 'static,
) -> Interpreter {
    let mut interpreter = Interpreter::new(dialect, settings, output);
    let libraries = interpreter.environment().libraries();
    for name in Vec::from_iter(libraries.map(|(_, library)| library.name)) {
        interpreter.load_library(name).unwrap();
    }
    interpreter
}

/// Every built-in that evaluates its operands, and everything that a library defines.
pub(crate) fn function_names(dialect: Dialect) -> Vec<String> {
    let interpreter = with_libraries(dialect, Settings::default(), std::io::sink());
    let (env, view) = (interpreter.environment(), interpreter.view());
    let is_function = |name: &&str| view.global(name).is_some_and(|it| view.is_function(it));
    let names = env.names().filter(is_function).filter(|name| !env.names_special_form(name));
    names.map(str::to_owned).collect()
}

/// Every way to choose `count` of the `operands`, in order and with repeats.
pub(crate) fn choices<T: Copy>(operands: &[T], count: u32) -> impl Iterator<Item = Vec<T>> {
    (0..operands.len().pow(count)).map(move |number| {
        let digit = |place| number / operands.len().pow(place) % operands.len();
        (0..count).map(|place| operands[digit(place)]).collect()
    })
}
