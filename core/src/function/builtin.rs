//! A [`Function`] together with its name, its shape and its help text.

use std::rc::Rc;

use crate::function::{Equivalent, Rewrite};
use crate::{
    Call, Datum, Error, ErrorKind, Form, Function, Result, Shortcut, Stage, Step, Token, Value,
    tokens,
};

/// What a built-in does, for tools that must know without running it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It defines the name that comes first in its operands.
    Defines,
    /// It assigns its second operand to the variable that is its first.
    Assigns,
    /// It makes a function.
    Abstracts,
    /// It puts its operands in a list or a pair, and does not look at them.
    Constructs,
    /// It stores its last operand in the object that is its first.
    Mutates,
    /// It makes sense only where something changes, as a loop or a cell does.
    Imperative,
    /// It captures the rest of the computation.
    Captures,
    /// It tries its operands in turn, and has no more use for those that it has passed.
    Chooses,
    /// After stage 0 it keeps the value of its first operand, and forces parts of that.
    Inspects,
}

/// How the machine evaluates a special form, as far as shortcuts must know to count its steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    Own,
    /// It evaluates the form's rewriting.
    Derived,
    /// See [`Builtin::with_clauses`].
    Clauses,
}

/// A function ready to be registered in an [`Environment`](crate::Environment).
///
/// Its usage line, such as `(if test then else)`, gives its name and the number of operands, and
/// is shown when a call has the wrong shape. An operand that ends in `...` stands for any number,
/// and one in square brackets may be left out.
#[derive(Clone)]
pub struct Builtin {
    name: &'static str,
    usage: &'static str,
    help: &'static str,
    required: usize,
    most: usize,
    labels: &'static [&'static str],
    role: Option<Role>,
    scoping: Option<Rewrite>,
    manner: Manner,
    /// Where it is derived, whatever its manner.
    extension: Option<fn(&Form<'_>) -> bool>,
    pub(crate) function: Rc<dyn Function>,
    pub(crate) shortcut: Option<Equivalent>,
}

impl Builtin {
    /// A built-in of any kind.
    pub fn new(usage: &'static str, help: &'static str, function: impl Function + 'static) -> Self {
        let mut items: Vec<&str> = Vec::new();
        let mut depth = 0;
        for (token, range) in tokens(usage) {
            let text = &usage[range];
            match (token, items.last_mut()) {
                (Token::Close, _) => depth -= 1,
                (_, Some(list)) if depth == 1 && text == "..." => *list = text,
                _ if depth == 1 => items.push(text),
                _ => {}
            }
            depth += i32::from(token == Token::Open);
        }
        let (&name, operands) = items.split_first().unwrap_or((&usage, &[]));
        let is_optional =
            |operand: &str| operand.len() > 2 && operand.starts_with('[') && operand.ends_with(']');
        let required = operands
            .iter()
            .filter(|operand| !operand.ends_with("...") && !is_optional(operand))
            .count();
        let most = if operands.iter().any(|operand| operand.ends_with("...")) {
            usize::MAX
        } else {
            operands.len()
        };
        Self {
            name,
            usage,
            help,
            required,
            most,
            labels: &[],
            role: None,
            scoping: None,
            manner: Manner::Own,
            extension: None,
            function: Rc::new(function),
            shortcut: None,
        }
    }

    /// A built-in that computes a value from the values of its operands. It comes with
    /// [`Shortcut::strict`].
    pub fn primitive(
        usage: &'static str,
        help: &'static str,
        compute: impl Fn(&mut Call<'_>, &[Value]) -> Result<Value> + 'static,
    ) -> Self {
        Self::new(usage, help, Primitive(compute)).with_shortcut(Shortcut::strict())
    }

    /// A derived form: one that is rewritten into other forms, once for each place it is written.
    pub fn derived(
        usage: &'static str,
        help: &'static str,
        rewrite: impl Fn(&Form<'_>) -> Result<Datum> + Clone + 'static,
    ) -> Self {
        Self {
            manner: Manner::Derived,
            ..Self::new(usage, help, Derived(rewrite.clone()))
                .with_shortcut(Shortcut::same_as(rewrite))
        }
    }

    /// Says how the machine may get the same results faster. A built-in works without one.
    pub fn with_shortcut(mut self, shortcut: Shortcut) -> Self {
        (self.shortcut, self.manner) = (Some(shortcut.0), Manner::Own);
        self
    }

    /// Lets `first` answer any call of this strict built-in, which does its usual work when `first`
    /// gives `None`. The shortcut stays, so `first` may not be asked unless an operand is an object.
    pub fn intercept(
        self,
        first: impl Fn(&mut Call<'_>, &[Value]) -> Option<Result<Step>> + 'static,
    ) -> Self {
        Self { function: Rc::new(Intercepted(first, self.function)), ..self }
    }

    /// The same built-in under another name or shape.
    pub fn with_usage(self, usage: &'static str, help: &'static str) -> Self {
        let Self { name, required, most, .. } =
            Self::new(usage, help, Primitive(|_: &mut Call<'_>, _: &[Value]| Ok(Value::NIL)));
        Self { name, usage, help, required, most, ..self }
    }

    /// Makes this special form a derived one wherever `applies` holds, which must depend on
    /// the form's text alone.
    pub fn extended(
        self,
        applies: fn(&Form<'_>) -> bool,
        rewrite: fn(&Form<'_>) -> Result<Datum>,
    ) -> Self {
        let shortcut = self.scoping().map(|usual| {
            Equivalent::Rewrite(Rc::new(
                move |form| if applies(form) { rewrite(form) } else { usual(form) },
            ))
        });
        let shortcut = shortcut.filter(|_| matches!(self.shortcut, Some(Equivalent::Rewrite(_))));
        Self {
            function: Rc::new(Extended { applies, rewrite, usual: self.function }),
            shortcut,
            extension: Some(applies),
            ..self
        }
    }

    /// Names the steps in a machine trace: first `apply`, then `resume` at each stage from 0. The
    /// last name serves for any later stage.
    pub fn with_labels(mut self, labels: &'static [&'static str]) -> Self {
        self.labels = labels;
        self
    }

    /// Adds to the promise of [`Shortcut::same_as`] that the form tries the test of each clause
    /// `(test body...)` at the stage of that clause's number, or takes `else`, and then evaluates the body.
    pub fn with_clauses(self) -> Self {
        Self { manner: Manner::Clauses, ..self }
    }

    pub(crate) fn manner(&self, form: &Form<'_>) -> Manner {
        if self.extension.is_some_and(|applies| applies(form)) {
            Manner::Derived
        } else {
            self.manner
        }
    }

    /// Tells tools what it does.
    pub fn with_role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// For a special form that binds names and is not derived: a rewriting in which every name means
    /// what it does in the form. If the function uses [`Call::rewritten`], this must be that rewriting.
    pub fn with_scoping(self, rewrite: impl Fn(&Form<'_>) -> Result<Datum> + 'static) -> Self {
        Self { scoping: Some(Rc::new(rewrite)), ..self }
    }

    pub(crate) fn scoping(&self) -> Option<Rewrite> {
        match &self.shortcut {
            Some(Equivalent::Rewrite(rewrite)) => Some(rewrite.clone()),
            _ => self.scoping.clone(),
        }
    }

    /// What it has told tools that it does.
    pub fn role(&self) -> Option<Role> {
        self.role
    }

    /// The name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The shape of a call.
    pub fn usage(&self) -> &'static str {
        self.usage
    }

    /// What it does.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// Whether a call starts by evaluating all its operands.
    pub(crate) fn is_strict(&self) -> bool {
        self.shortcut.as_ref().is_some_and(Equivalent::is_strict)
    }

    /// The trace label of `apply`, or of `resume` at a stage.
    pub(crate) fn label(&self, stage: Option<u32>) -> String {
        let position = stage.map_or(0, |stage| stage as usize + 1);
        match (self.labels.get(position).or(self.labels.last()), stage) {
            (Some(&label), _) => label.to_owned(),
            (None, None) if self.is_strict() => "ev-application".to_owned(),
            (None, None) => format!("ev-{}", self.name),
            (None, Some(_)) => format!("ev-{}-resume", self.name),
        }
    }

    #[inline]
    pub(crate) fn accepts(&self, operands: usize) -> bool {
        (self.required..=self.most).contains(&operands)
    }

    #[inline]
    pub(crate) fn check_arity(&self, found: usize) -> Result<()> {
        if self.accepts(found) {
            return Ok(());
        }
        let (bound, expected) = match found < self.required {
            _ if self.most == self.required => ("", self.required),
            true => ("at least ", self.required),
            false => ("at most ", self.most),
        };
        Err(Error::wrong_count(self.name, bound, expected, found).with_help(self.shape()))
    }

    pub(crate) fn mismatch(&self, expected: &str, found: String) -> Error {
        ErrorKind::Mismatch { function: self.name.to_owned(), expected: expected.to_owned(), found }
            .into()
    }

    pub(crate) fn shape(&self) -> String {
        format!("write it as {}", self.usage)
    }
}

struct Primitive<F>(F);

impl<F: Fn(&mut Call<'_>, &[Value]) -> Result<Value>> Function for Primitive<F> {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        (self.0)(call, args).map(Step::Value)
    }
}

struct Intercepted<F>(F, Rc<dyn Function>);

impl<F: Fn(&mut Call<'_>, &[Value]) -> Option<Result<Step>>> Function for Intercepted<F> {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        (self.0)(call, args).unwrap_or_else(|| self.1.apply_with_args(call, args))
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        self.1.resume(call, stage, value)
    }
}

struct Extended {
    applies: fn(&Form<'_>) -> bool,
    rewrite: fn(&Form<'_>) -> Result<Datum>,
    usual: Rc<dyn Function>,
}

impl Function for Extended {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        // Asking may mean reading the whole form, so the answer is kept with it.
        let known = call.machine.code.node(call.site).notes.is_extended;
        let applies = match known {
            Some((builtin, applies)) if builtin == call.builtin => applies,
            _ => (self.applies)(&call.form()),
        };
        call.machine.code.node_mut(call.site).notes.is_extended = Some((call.builtin, applies));
        if applies { call.rewritten(self.rewrite).map(Step::Eval) } else { self.usual.apply(call) }
    }

    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        self.usual.resume(call, stage, value)
    }
}

struct Derived<F>(F);

impl<F: Fn(&Form<'_>) -> Result<Datum>> Function for Derived<F> {
    fn apply(&self, call: &mut Call<'_>) -> Result<Step> {
        call.rewritten(&self.0).map(Step::Eval)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accepted(usage: &'static str) -> Vec<usize> {
        let builtin = Builtin::primitive(usage, "", |_, _| Ok(Value::NIL));
        (0..5).filter(|&count| builtin.accepts(count)).collect()
    }

    #[test]
    fn the_usage_line_gives_the_number_of_operands() {
        assert_eq!(accepted("(if test then else)"), [3]);
        assert_eq!(accepted("(list item...)"), [0, 1, 2, 3, 4]);
        assert_eq!(accepted("(let ((name expr)...) body more...)"), [2, 3, 4]);
        assert_eq!(accepted("(cond (test expr...)...)"), [0, 1, 2, 3, 4]);
        assert_eq!(accepted("(if test then [else])"), [2, 3]);
        assert_eq!(accepted("([] array indices)"), [2]);
    }
}
