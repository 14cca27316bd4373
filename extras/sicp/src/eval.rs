//! `eval`, which turns a value back into program text. There is one environment: the global one.

use kamin_core::{
    Builtin, Call, Datum, DatumKind, Environment, ErrorKind, Function, MAX_FORM_ITEMS, MAX_NESTING,
    Parts, Result, Shortcut, Span, Step, Value,
};

use crate::lists::halves;
use crate::reader::{DOT, VECTOR};

const GLOBAL: &str = "#[environment]";

pub(crate) fn install(env: &mut Environment) {
    let global = Value::from(env.intern(GLOBAL));
    env.add_constant("user-initial-environment", global);
    env.add_constant("system-global-environment", global);
    let help = "The global environment, for `eval`.";
    env.add_globals([
        Builtin::new(
            "(eval expr environment)",
            "Evaluates a value as an expression.",
            Eval { global },
        )
        .with_shortcut(Shortcut::strict())
        .forcing(Parts::ALL),
        Builtin::primitive("(interaction-environment)", help, move |_, _| Ok(global)),
        Builtin::primitive("(scheme-report-environment version)", help, move |_, _| Ok(global)),
    ]);
}

struct Eval {
    global: Value,
}

impl Function for Eval {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        if args[1] != self.global {
            return Err(call.mismatch("user-initial-environment", args[1]));
        }
        let datum = as_text(call, args[0])?;
        Ok(call.evaluate(datum))
    }
}

/// What converting, analysing and later freeing one part of an expression counts as.
const STEPS_PER_PART: u64 = 8;
/// The same for a constant that is not a number, whose start is written out for messages.
const STEPS_PER_CONSTANT: u64 = 32;
const BYTES_PER_CONSTANT: usize = 256;
const BYTES_PER_STEP: usize = 16;

/// Where in the expression a part is.
#[derive(Clone, Copy, Default)]
struct Position {
    /// How many lists are around it.
    nesting: usize,
    /// How many more quasiquotes than unquotes are around it. In a template, a `quote` is only a word.
    templates: usize,
}

enum Task {
    Convert(Value, Position),
    /// Converts what is left of a list.
    GoOn(Value, Position),
    /// Makes a list of the data from this position on.
    Close(usize),
}

/// The name and the operand, if `value` is a list such as `(quote x)`.
fn as_tagged<'c>(call: &'c Call<'_>, value: Value) -> Option<(&'c str, Value)> {
    let (tag, rest) = halves(call.heap(), value)?;
    let (operand, _) = halves(call.heap(), rest).filter(|&(_, end)| end == Value::NIL)?;
    Some((call.symbol_name(tag.as_symbol()?), operand))
}

/// The datum that looks like `value`. It has no text, so all of it is placed at the start of the call.
/// A constant, or what is quoted, stands for itself and is not copied.
fn as_text(call: &mut Call<'_>, value: Value) -> Result<Datum> {
    let (source, start) = (call.form().span().source(), call.form().span().range().start);
    let span = Span::new(source, start..start);
    let (mut tasks, mut data) = (vec![Task::Convert(value, Position::default())], Vec::new());
    let mut bytes = 0;
    for _ in 0..MAX_FORM_ITEMS {
        let Some(task) = tasks.pop() else { return Ok(data.swap_remove(0)) };
        bytes += size_of::<Datum>();
        call.check_memory(bytes + size_of_val(&tasks[..]))?;
        match task {
            Task::Convert(_, position) if position.nesting > MAX_NESTING => {
                return Err(ErrorKind::NestedTooDeeply.into());
            }
            Task::Convert(list, Position { nesting, templates })
                if list == Value::NIL || list.is_pair() =>
            {
                call.spend(STEPS_PER_PART)?;
                let templates = match as_tagged(call, list) {
                    Some(("quote", quoted)) if templates == 0 && quoted.is_pair() => {
                        call.spend(STEPS_PER_CONSTANT)?;
                        data.push(Datum::quote(call.embed(quoted, span), span));
                        bytes += BYTES_PER_CONSTANT;
                        continue;
                    }
                    Some(("quasiquote", _)) => templates + 1,
                    Some(("unquote" | "unquote-splicing", _)) => templates.saturating_sub(1),
                    _ => templates,
                };
                let inside = Position { nesting: nesting + 1, templates };
                tasks.extend([Task::Close(data.len()), Task::GoOn(list, inside)]);
            }
            Task::Convert(vector, position)
                if call.heap().is_vector(vector) && position.templates > 0 =>
            {
                let (heap, inside) =
                    (call.heap(), Position { nesting: position.nesting + 1, ..position });
                let items = heap.fields(vector).iter().map(|&it| heap.forced(it).unwrap_or(it));
                call.check_memory(items.len() * size_of::<Task>())?;
                tasks.push(Task::Close(data.len()));
                tasks.extend(items.rev().map(|item| Task::Convert(item, inside)));
                data.push(Datum::symbol(VECTOR, span));
            }
            Task::Convert(atom, position) => {
                let (datum, its_bytes) = match (atom.as_symbol(), call.heap().integer(atom)) {
                    (Some(name), _) => {
                        // A variable may be looked for in every function around it.
                        let length = call.symbol_name(name).len();
                        call.spend(
                            STEPS_PER_PART + ((length + position.nesting) / BYTES_PER_STEP) as u64,
                        )?;
                        (Datum::symbol(call.symbol_name(name), span), length)
                    }
                    (_, Some(n)) => (Datum::new(DatumKind::Integer(n), span), 0),
                    _ => {
                        call.spend(STEPS_PER_CONSTANT)?;
                        (call.embed(atom, span), BYTES_PER_CONSTANT)
                    }
                };
                bytes += its_bytes;
                data.push(datum);
            }
            Task::GoOn(rest, position) => match halves(call.heap(), rest) {
                Some((head, tail)) => {
                    call.spend(1)?;
                    tasks.extend([Task::GoOn(tail, position), Task::Convert(head, position)])
                }
                None if rest == Value::NIL => {}
                None => {
                    data.push(Datum::symbol(DOT, span));
                    tasks.push(Task::Convert(rest, position));
                }
            },
            Task::Close(start) => {
                let list = Datum::list(data.split_off(start), span);
                data.push(list);
            }
        }
    }
    Err(ErrorKind::FormTooLarge.into())
}
