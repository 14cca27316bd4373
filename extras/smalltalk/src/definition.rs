//! The commands `define` and `class`.

use std::rc::Rc;

use kamin_core::{
    Builtin, Call, Datum, Error, Function, Result, Role, Step, Symbol, Template, abbreviate,
    library,
};

use crate::class::{Class, Layout, Method, World};
use crate::translate::{METHOD_SEPARATOR, RECEIVER};

pub(crate) fn commands(world: &Rc<World>) -> [Builtin; 2] {
    let class_help = "Defines a class. In a method, self is the receiver, and a send to super \
        looks above the method's class.";
    [
        Builtin::new(
            "(define name (param...) body)",
            "Defines a function, and prints its name.",
            DefineFunction(world.clone()),
        )
        .with_role(Role::Defines),
        Builtin::new(
            "(class Name Superclass (field...) definition...)",
            class_help,
            DefineClass(world.clone()),
        )
        .with_role(Role::Defines),
    ]
}

/// A top-level function has a receiver too: as in the book, it sees the fields of its sender's.
fn define(call: &mut Call<'_>, name: &str, params: &[&str], body: &[Datum]) -> Result<Method> {
    let closure =
        call.closure(&Template::new(&[&[RECEIVER], params].concat(), body).named(name))?;
    let function = call.intern(name);
    call.set_function(function, Some(closure));
    Ok(Method { function, arity: params.len() })
}

struct DefineFunction(Rc<World>);

impl Function for DefineFunction {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let definition = call.form().datum().clone();
        let (name, params, body) = library::function_definition(&call.form(), &definition)?;
        if name.contains(METHOD_SEPARATOR) && !name.starts_with(METHOD_SEPARATOR) {
            return Err(call.form().malformed(
                "a name that does not look like a method's",
                &call.form().operands()[0],
            ));
        }
        let function = define(call, name, &params, body)?;
        call.note_change_outside_heap();
        self.0.functions.borrow_mut().insert(function.function, function);
        call.announce(name);
        Ok(Step::Value(function.function.into()))
    }
}

struct DefineClass(Rc<World>);

impl Function for DefineClass {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        let (form, operands) = (call.form(), call.form().operands().to_vec());
        let (name, above, own_fields) =
            (form.name(&operands[0])?, form.name(&operands[1])?, form.names(&operands[2])?);
        let definitions =
            operands[3..].iter().map(|definition| library::function_definition(&form, definition));
        let definitions = definitions.collect::<Result<Vec<_>>>()?;

        let (class, superclass) = (call.intern(name), call.intern(above));
        let inherited =
            self.0.layout(call, superclass).map_err(|error| error.at(operands[1].span()))?;
        if self
            .0
            .find_up(superclass, |ancestor| (ancestor.layout.class == class).then_some(()))
            .is_some()
        {
            return Err(Error::message(format!(
                "`{}` cannot inherit from itself",
                abbreviate(name)
            ))
            .at(operands[1].span()));
        }
        let known = self.0.layout(call, class).map_or(0, |old| old.fields.len());
        let added = (own_fields.len() + inherited.fields.len()).saturating_sub(known);
        call.keep_memory(added * size_of::<Symbol>())?;
        let fields = own_fields
            .iter()
            .map(|field| call.intern(field))
            .chain(inherited.fields.iter().copied())
            .collect();
        let mut new = Class {
            superclass: Some(superclass),
            layout: Rc::new(Layout { class, fields }),
            methods: Default::default(),
        };
        for old in self.0.classes.borrow().get(&class).iter().flat_map(|old| old.methods.values()) {
            call.set_function(old.function, None);
        }
        for (selector, params, body) in &definitions {
            let method =
                define(call, &format!("{name}{METHOD_SEPARATOR}{selector}"), params, body)?;
            new.methods.insert(call.intern(selector), method);
        }
        self.0.add(new);
        call.announce(
            definitions
                .iter()
                .map(|&(selector, ..)| selector)
                .chain([name])
                .collect::<Vec<_>>()
                .join("\n"),
        );
        Ok(Step::Value(class.into()))
    }
}
