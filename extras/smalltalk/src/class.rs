//! Classes, their instances, and the fields of those.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use kamin_core::{Builtin, Call, Datum, Error, Object, Result, Symbol, Value, abbreviate};
use rustc_hash::FxHashMap;

/// A method or a top-level function. Its closure is in the environment, under `function`.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub(crate) function: Symbol,
    /// Not counting the receiver.
    pub(crate) arity: usize,
}

pub(crate) struct Class {
    pub(crate) superclass: Option<Symbol>,
    pub(crate) layout: Rc<Layout>,
    pub(crate) methods: FxHashMap<Symbol, Method>,
}

/// What all the instances of a class share. They know their class by name, so that defining it
/// again gives them the new methods.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) class: Symbol,
    /// The class's own, and then those that it inherits.
    pub(crate) fields: Vec<Symbol>,
}

impl Object for Layout {}

impl fmt::Display for Layout {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("<userval>")
    }
}

/// The most searches that are remembered.
const MAX_FOUND: usize = 50_000;

/// Everything that a program has defined.
pub(crate) struct World {
    pub(crate) classes: RefCell<FxHashMap<Symbol, Class>>,
    pub(crate) functions: RefCell<FxHashMap<Symbol, Method>>,
    /// What searching has found for each class and selector, since the last class was defined.
    found: RefCell<FxHashMap<(Symbol, Symbol), Option<Method>>>,
}

impl World {
    pub(crate) fn new(root: Symbol) -> Self {
        let class = Class {
            superclass: None,
            layout: Rc::new(Layout { class: root, fields: Vec::new() }),
            methods: FxHashMap::default(),
        };
        Self {
            classes: RefCell::new([(root, class)].into_iter().collect()),
            functions: RefCell::default(),
            found: RefCell::default(),
        }
    }

    pub(crate) fn add(&self, class: Class) {
        self.found.borrow_mut().clear();
        self.classes.borrow_mut().insert(class.layout.class, class);
    }

    pub(crate) fn method(&self, class: Symbol, selector: Symbol) -> Option<Method> {
        let search = || self.find_up(class, |class| class.methods.get(&selector).copied());
        let mut found = self.found.borrow_mut();
        if found.len() > MAX_FOUND {
            found.clear();
        }
        *found.entry((class, selector)).or_insert_with(search)
    }

    /// Searches `class` and then those above it.
    pub(crate) fn find_up<T>(
        &self,
        class: Symbol,
        find: impl Fn(&Class) -> Option<T>,
    ) -> Option<T> {
        let classes = self.classes.borrow();
        std::iter::successors(classes.get(&class), |class| classes.get(&class.superclass?))
            .find_map(find)
    }

    pub(crate) fn layout(&self, call: &Call<'_>, class: Symbol) -> Result<Rc<Layout>> {
        let layout = self.classes.borrow().get(&class).map(|class| class.layout.clone());
        layout.ok_or_else(|| {
            Error::message(format!("unknown class `{}`", abbreviate(call.symbol_name(class))))
        })
    }
}

pub(crate) fn new() -> Builtin {
    Builtin::derived("(new Class)", "A new instance, whose fields are all 0.", |form| {
        let class = &form.operands()[0];
        form.name(class)?;
        Ok(form.call("instantiate", [Datum::quote(class.clone(), class.span())]))
    })
}

/// What `new` and the translator write.
pub(crate) fn helpers(world: &Rc<World>) -> [Builtin; 3] {
    let world = world.clone();
    [
        Builtin::primitive("(instantiate class)", "A new instance.", move |call, args| {
            let layout = world.layout(call, symbol(call, args[0])?)?;
            let zeros = vec![Value::from(0); layout.fields.len()];
            Ok(call.heap_mut().new_object(layout, &zeros))
        }),
        Builtin::primitive(
            "(field name receiver)",
            "The receiver's field, or else the global.",
            |call, args| {
                let name = symbol(call, args[0])?;
                position(call, name, args[1]).map_or_else(
                    || call.global(name),
                    |position| Ok(call.heap().fields(args[1])[position]),
                )
            },
        ),
        Builtin::primitive(
            "(set-field name receiver value)",
            "Assigns to the field, or else the global.",
            |call, args| {
                let name = symbol(call, args[0])?;
                if position(call, name, args[1])
                    .and_then(|position| call.heap_mut().set_field(args[1], position, args[2]))
                    .is_none()
                {
                    call.set_global(name, args[2]);
                }
                Ok(args[2])
            },
        ),
    ]
}

fn symbol(call: &Call<'_>, value: Value) -> Result<Symbol> {
    value.as_symbol().ok_or_else(|| call.mismatch("a name", value))
}

fn position(call: &Call<'_>, field: Symbol, receiver: Value) -> Option<usize> {
    call.heap().object::<Layout>(receiver)?.fields.iter().position(|&name| name == field)
}
