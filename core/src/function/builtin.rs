//! A [`Function`] together with its name, its shape and its help text.

use std::rc::Rc;

use super::{Likeness, Meaning, Rewriting};
use crate::syntax::Language;
use crate::{
    Call, Datum, Error, ErrorKind, Form, Function, Result, Role, Shortcut, Stage, Step, Token,
    Value, tokens,
};

/// A function ready to be registered in an [`Environment`](crate::Environment).
///
/// Its usage line, such as `(if test then else)`, gives its name and the number of operands, and
/// is shown when a call has the wrong shape. An operand that ends in `...` stands for any number,
/// and one in square brackets may be left out.
#[derive(Clone)]
pub struct Builtin {
    usage: Usage,
    help: &'static str,
    labels: &'static [&'static str],
    role: Option<Role>,
    pub(crate) meaning: Meaning,
    pub(crate) function: Rc<dyn Function>,
}

/// A usage line, and what it says.
#[derive(Clone)]
struct Usage {
    line: &'static str,
    name: &'static str,
    /// The fewest operands that a call may have, and the most.
    least: usize,
    most: usize,
}

impl Usage {
    fn read(line: &'static str) -> Self {
        // The first token of each item in the outer list. A list followed by `...` counts as `...`.
        let (mut items, mut depth) = (Vec::new(), 0);
        for (token, bytes) in tokens(line) {
            let text = &line[bytes];
            match (token, items.last_mut()) {
                (Token::Close, _) => depth -= 1,
                (_, Some(list)) if depth == 1 && text == "..." => *list = text,
                _ if depth == 1 => items.push(text),
                _ => {}
            }
            depth += i32::from(token == Token::Open);
        }
        let (&name, operands) = items.split_first().unwrap_or((&line, &[]));
        let repeats = |item: &&str| item.ends_with("...");
        let is_optional =
            |item: &str| item.len() > 2 && item.starts_with('[') && item.ends_with(']');
        let least = operands.iter().filter(|item| !repeats(item) && !is_optional(item)).count();
        let most = if operands.iter().any(repeats) { usize::MAX } else { operands.len() };
        Self { line, name, least, most }
    }
}

impl Builtin {
    /// A built-in of any kind.
    pub fn new(usage: &'static str, help: &'static str, function: impl Function + 'static) -> Self {
        let (usage, function) = (Usage::read(usage), Rc::new(function));
        Self { usage, help, labels: &[], role: None, meaning: Meaning::Unknown, function }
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
        let meaning = Meaning::like(Likeness::Steps, rewrite.clone());
        Self { meaning, ..Self::new(usage, help, Derived(rewrite)) }
    }

    /// Says how the machine may get the same results faster. A built-in works without this.
    pub fn with_shortcut(self, shortcut: Shortcut) -> Self {
        Self { meaning: shortcut.0, ..self }
    }

    /// Offers each call of this strict built-in to `first`, and does the usual work if that gives
    /// `None`. The shortcut stays in force, so only a call with an object in it is sure to be offered.
    pub fn intercept(
        self,
        first: impl Fn(&mut Call<'_>, &[Value]) -> Option<Result<Step>> + 'static,
    ) -> Self {
        Self { function: Rc::new(Intercepted(first, self.function)), ..self }
    }

    /// The same built-in under another name or shape.
    pub fn with_usage(self, usage: &'static str, help: &'static str) -> Self {
        Self { usage: Usage::read(usage), help, ..self }
    }

    /// Adds a new shape to this special form. Where `applies` holds of the form's text, the form is
    /// rewritten. Anywhere else it does as it did.
    pub fn extended(
        self,
        applies: fn(&Form<'_>) -> bool,
        rewrite: fn(&Form<'_>) -> Result<Datum>,
    ) -> Self {
        let meaning = match self.meaning {
            Meaning::Like(Rewriting { rewrite: usual, likeness, .. }) => {
                let either =
                    move |form: &Form<'_>| if applies(form) { rewrite(form) } else { usual(form) };
                Meaning::Like(Rewriting {
                    rewrite: Rc::new(either),
                    likeness,
                    is_derived: Some(applies),
                })
            }
            _ => Meaning::Unknown,
        };
        Self {
            function: Rc::new(Extended { applies, rewrite, usual: self.function }),
            meaning,
            ..self
        }
    }

    /// Names the steps in a machine trace: first `apply`, then `resume` at each stage from 0. The
    /// last name serves for any later stage.
    pub fn with_labels(mut self, labels: &'static [&'static str]) -> Self {
        self.labels = labels;
        self
    }

    /// After [`Shortcut::same_as`], promises that the form works as `cond` does. It evaluates the test
    /// of clause n, `(test body...)`, at stage n, and then the body of the first that is true or `else`.
    pub fn with_clauses(mut self) -> Self {
        if let Meaning::Like(rewriting) = &mut self.meaning {
            rewriting.likeness = Likeness::Clauses;
        }
        self
    }

    /// Tells tools what it does.
    pub fn with_role(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// Tells tools which names a special form binds, by a rewriting in which each name refers to the
    /// same variable. If the function uses [`Call::rewritten`], this must be that rewriting.
    pub fn with_scoping(mut self, rewrite: impl Fn(&Form<'_>) -> Result<Datum> + 'static) -> Self {
        if matches!(self.meaning, Meaning::Unknown) {
            self.meaning = Meaning::like(Likeness::Names, rewrite);
        }
        self
    }

    /// What it has told tools that it does.
    pub fn role(&self) -> Option<Role> {
        self.role
    }

    /// Whether it is known to evaluate all of its operands, as a function does.
    pub fn is_strict(&self) -> bool {
        self.meaning.is_strict()
    }

    /// The name.
    pub fn name(&self) -> &'static str {
        self.usage.name
    }

    /// The shape of a call.
    pub fn usage(&self) -> &'static str {
        self.usage.line
    }

    /// What it does.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The trace label of `apply`, or of `resume` at a stage.
    pub(crate) fn label(&self, stage: Option<u32>) -> String {
        let position = stage.map_or(0, |stage| stage as usize + 1);
        match (self.labels.get(position).or(self.labels.last()), stage) {
            (Some(&label), _) => label.to_owned(),
            (None, None) if self.meaning.is_strict() => "ev-application".to_owned(),
            (None, None) => format!("ev-{}", self.usage.name),
            (None, Some(_)) => format!("ev-{}-resume", self.usage.name),
        }
    }

    #[inline]
    pub(crate) fn accepts(&self, operands: usize) -> bool {
        (self.usage.least..=self.usage.most).contains(&operands)
    }

    #[inline]
    pub(crate) fn check_arity(&self, found: usize, language: &Language) -> Result<()> {
        if self.accepts(found) {
            return Ok(());
        }
        let Usage { name, least, most, .. } = self.usage;
        let (bound, expected) = match found {
            _ if least == most => ("", least),
            _ if found < least => ("at least ", least),
            _ => ("at most ", most),
        };
        Err(Error::wrong_count(name, bound, expected, found).with_help(self.shape(language)))
    }

    pub(crate) fn mismatch(&self, expected: &str, found: String) -> Error {
        let (function, expected) = (self.usage.name.to_owned(), expected.to_owned());
        ErrorKind::Mismatch { function, expected, found }.into()
    }

    /// The help for a call that has the wrong shape.
    pub(crate) fn shape(&self, language: &Language) -> String {
        format!("write it as {}", language.usage(self.usage.line))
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
        // `applies` may read the whole form, so it is asked once and its answer is kept.
        let known = call.machine.program.code.node(call.site).notes.is_extended;
        let applies = match known {
            Some((builtin, applies)) if builtin == call.builtin => applies,
            _ => (self.applies)(&call.form()),
        };
        call.machine.program.code.node_mut(call.site).notes.is_extended =
            Some((call.builtin, applies));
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
