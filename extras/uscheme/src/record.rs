//! `record`. A record is a plain list, whose head is the name of its constructor.

use kamin_core::{
    Builtin, Call, Datum, DatumKind, Environment, Error, Form, Function, Heap, Parts, Result, Role,
    Shortcut, Step, Template, Value,
};
use kamin_impcore::check_names;

const FIELDS_PER_STEP: u64 = 16;

pub(crate) fn install(env: &mut Environment) {
    let help = "Defines make-name, name?, and name-field for each field.";
    env.add_commands([
        Builtin::derived("(record name (field...))", help, rewrite_record).with_role(Role::Defines)
    ]);
    env.add_helpers(kamin_scheme::builtins("list"));
    env.add_helpers([
        Builtin::primitive("(is-record x tag size)", "True for such a record.", |call, args| {
            fields(call, args).map(|fields| call.truth(fields.is_some()))
        })
        .forcing_some(tag_and_tails),
        Builtin::new(
            "(record-field x tag size index complaint)",
            "A field of such a record.",
            Field,
        )
        .with_shortcut(Shortcut::strict())
        .forcing_some(tag_and_tails),
        Builtin::primitive(
            "(announce name...)",
            "Answers the form with these names.",
            |call, args| {
                let names: Vec<&str> = args
                    .iter()
                    .filter_map(|name| Some(call.symbol_name(name.as_symbol()?)))
                    .collect();
                call.announce(names.join("\n"));
                Ok(args[0])
            },
        ),
    ]);
}

/// Where `cons` is lazy, so is a record. Its shape can be told with none of its fields forced.
fn tag_and_tails(heap: &Heap, args: &[Value], position: usize) -> Parts {
    let size = heap.integer(args[2]).filter(|_| position == 0);
    size.map_or(Parts::NONE, |size| Parts::first(1, size as u32 + 1))
}

struct Field;

impl Function for Field {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        let index = call.integer(args[3])? as usize;
        let field =
            fields(call, args)?.ok_or_else(|| Error::message(call.describe(args[4])))?[index];
        Ok(call.heap().forced(field).map_or(Step::Force(field), Step::Value))
    }
}

/// The fields of `args[0]`, if it has the tag and the size that follow it.
fn fields(call: &mut Call<'_>, args: &[Value]) -> Result<Option<Vec<Value>>> {
    let size = call.integer(args[2])?;
    call.spend(size as u64 / FIELDS_PER_STEP)?;
    let heap = call.heap();
    let split = |list| heap.pair(list).and_then(|(head, tail)| Some((head, heap.forced(tail)?)));
    let is_tagged = |&(tag, _): &(Value, Value)| heap.forced(tag) == Some(args[1]);
    let Some((_, mut rest)) = split(args[0]).filter(is_tagged) else {
        return Ok(None);
    };
    let field = |_| {
        let (field, later) = split(rest)?;
        rest = later;
        Some(field)
    };
    let fields: Option<Vec<Value>> = (0..size).map(field).collect();
    Ok(fields.filter(|_| rest == Value::NIL))
}

fn rewrite_record(form: &Form<'_>) -> Result<Datum> {
    let (span, written) = (form.span(), &form.operands()[0]);
    let (name, fields) = (form.name(written)?, form.names(&form.operands()[1])?);
    check_names(form, form.operands()[1].as_list().unwrap_or_default())?;
    if name == "pair" {
        return Err(form.malformed("a name other than `pair`", written));
    }
    let symbol = |name: &str| Datum::symbol(name, span);
    let number = |n: usize| Datum::new(DatumKind::Integer(n as i64), span);
    let binding = |name: &str, formals: &[&str], body| {
        form.call("bind", [symbol(name), Template::new(formals, &[body]).named(name).at(span)])
    };

    let constructor = format!("make-{name}");
    let tag = Datum::quote(symbol(&constructor), span);
    let shape = [symbol("x"), tag.clone(), number(fields.len())];
    let mut bindings = vec![
        binding(
            &constructor,
            &fields,
            form.call("list", [tag].into_iter().chain(fields.iter().map(|field| symbol(field)))),
        ),
        binding(&format!("{name}?"), &["x"], form.call("is-record", shape.clone())),
    ];
    for (index, field) in fields.iter().enumerate() {
        let accessor = format!("{name}-{field}");
        let complaint = Datum::quote(
            Datum::list(["value-passed-to", &accessor, "is-not-a", name].map(symbol), span),
            span,
        );
        bindings.push(binding(
            &accessor,
            &["x"],
            form.call("record-field", [&shape[..], &[number(index), complaint]].concat()),
        ));
    }
    Ok(form.call("announce", bindings))
}
