//! `eval`, which turns a value back into program text. There is one environment: the global one.

use std::rc::Rc;

use kamin_core::{
    Builtin, Call, Datum, DatumKind, Environment, ErrorKind, Function, MAX_FORM_ITEMS, MAX_NESTING,
    Object, Parts, Result, Shortcut, Span, Step, Value,
};

use crate::number::Number;
use crate::reader::{DOT, VECTOR};
use crate::text::Text;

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

enum Task {
    Convert(Value),
    /// Converts what is left of a list.
    GoOn(Value),
    /// Makes a list of the data from this position on.
    Close(usize),
}

/// The datum that looks like `value`. It has no text, so all of it is placed at the start of the call.
fn as_text(call: &mut Call<'_>, value: Value) -> Result<Datum> {
    let (source, start) = (call.form().span().source(), call.form().span().range().start);
    let span = Span::new(source, start..start);
    let (mut tasks, mut data) = (vec![Task::Convert(value)], Vec::new());
    let (mut open_lists, mut bytes) = (0, 0);
    for _ in 0..MAX_FORM_ITEMS {
        let Some(task) = tasks.pop() else { return Ok(data.swap_remove(0)) };
        bytes += size_of::<Datum>();
        call.spend(1).and(call.check_memory(bytes))?;
        let heap = call.heap();
        let forced = |value| heap.forced(value).unwrap_or(value);
        match task {
            Task::Convert(_) if open_lists > MAX_NESTING => {
                return Err(ErrorKind::NestedTooDeeply.into());
            }
            Task::Convert(list) if list == Value::NIL || list.is_pair() => {
                open_lists += 1;
                tasks.extend([Task::Close(data.len()), Task::GoOn(list)]);
            }
            Task::Convert(vector) if heap.is_vector(vector) => {
                open_lists += 1;
                tasks.push(Task::Close(data.len()));
                tasks.extend(
                    heap.fields(vector).iter().rev().map(|&item| Task::Convert(forced(item))),
                );
                bytes += heap.fields(vector).len() * size_of::<Task>();
                data.push(Datum::symbol(VECTOR, span));
            }
            Task::Convert(atom) => data.push(
                match (atom.as_symbol(), Number::of(heap, atom), heap.object::<Text>(atom)) {
                    (Some(name), ..) => Datum::symbol(call.symbol_name(name), span),
                    (_, Some(number), _) => {
                        bytes += number.bytes();
                        number.into_datum(span)
                    }
                    (.., Some(text)) => {
                        bytes += text.bytes();
                        Datum::new(DatumKind::Object(Rc::new(Text::new(&text.plain()))), span)
                    }
                    _ => return Err(call.mismatch("an expression that could be typed", atom)),
                },
            ),
            Task::GoOn(rest) => match heap.pair(rest) {
                Some((head, tail)) => {
                    tasks.extend([Task::GoOn(forced(tail)), Task::Convert(forced(head))])
                }
                None if rest == Value::NIL => {}
                None => {
                    data.push(Datum::symbol(DOT, span));
                    tasks.push(Task::Convert(rest));
                }
            },
            Task::Close(start) => {
                open_lists -= 1;
                let list = Datum::list(data.split_off(start), span);
                data.push(list);
            }
        }
    }
    Err(ErrorKind::FormTooLarge.into())
}
