//! Kamin's APL: every value is a scalar, a vector or a matrix of 64-bit integers.

mod array;
mod elementwise;
mod reader;
mod structure;

use kamin_core::{Advice, Dialect, Environment, Slip, Truth, library};

/// The dialect `apl`.
pub const DIALECT: Dialect = Dialect::new("apl", install)
    .with_title("APL")
    .with_summary("Operations on whole vectors and matrices")
    .with_extension("apl")
    .with_example("(+/ (* 2 (indx 10)))")
    .with_transcript_padding("", "\n\n");

const ADVICE: &[Advice] = &[Advice::new(
    Slip::CalledData,
    "parentheses always mean a call; to write a vector, quote it: '(1 2 3)",
)];

/// Registers the reader, the printer, the command and the value-ops.
pub fn install(env: &mut Environment) {
    env.set_reader(reader::VectorReader);
    env.set_printer(array::print_rows);
    env.set_truth(Truth::Custom(array::is_true));
    env.add_commands([library::define()]);
    env.add_value_ops(library::control());
    env.add_value_ops(elementwise::operations());
    env.add_value_ops(elementwise::reductions());
    env.add_value_ops(structure::operations());
    env.add_value_ops([library::print()]);
    env.add_advice([library::ADVICE, library::FIRST_ORDER_ADVICE, library::NUMBER_ADVICE, ADVICE]);
}
