//! What a rewrite sees: one form as it was written, and where it stands.

use crate::expr::Code;
use crate::machine::Machine;
use crate::{
    BuiltinId, Datum, DatumKind, Environment, Error, Expr, Pass, Result, Settings, Span, Value,
};

/// A form in the program's text, with helpers for taking it apart and building its replacement.
#[derive(Clone, Copy)]
pub struct Form<'a> {
    pub(crate) machine: &'a Machine,
    site: Expr,
    builtin: Option<BuiltinId>,
}

impl<'a> Form<'a> {
    pub(crate) fn new(machine: &'a Machine, site: Expr, builtin: Option<BuiltinId>) -> Self {
        Self { machine, site, builtin }
    }

    fn top(&self) -> &'a Environment {
        &self.machine.program.top
    }

    fn code(&self) -> &'a Code {
        &self.machine.program.code
    }

    /// The whole form.
    pub fn datum(&self) -> &'a Datum {
        self.code().datum(self.site)
    }

    /// Where the form was written.
    pub fn span(&self) -> Span {
        self.datum().span()
    }

    /// Everything after the operator.
    pub fn operands(&self) -> &'a [Datum] {
        self.datum().as_list().and_then(|items| items.get(1..)).unwrap_or_default()
    }

    /// The settings in force. Rewrites are redone when they change.
    pub fn settings(&self) -> &'a Settings {
        &self.machine.policy.settings
    }

    /// The variable that the form's value is being assigned to, as a name for a function.
    pub fn name_hint(&self) -> Option<&'a str> {
        self.code().node(self.site).notes.name_hint.map(|name| self.top().name(name))
    }

    /// Whether the form is inside a function or a block.
    pub fn is_in_frame(&self) -> bool {
        self.code().node(self.site).scope.is_some()
    }

    /// The name of the function that the form is in.
    pub fn enclosing_function(&self) -> Option<&'a str> {
        Some(self.top().name(self.code().function_around(self.site)?.name?))
    }

    /// Whether `name` is a local variable here.
    pub fn is_local(&self, name: &str) -> bool {
        self.top()
            .find(name)
            .is_some_and(|name| self.code().scopes(self.site).any(|it| it.slot(name).is_some()))
    }

    /// Whether `name` is a command or a value-op.
    pub fn is_reserved(&self, name: &str) -> bool {
        self.top().is_reserved(name)
    }

    /// The dialect's own built-in `name`, whatever the program has bound that name to.
    pub fn builtin(&self, name: &str) -> Option<BuiltinId> {
        self.top().entry(self.top().find(name)?).builtin
    }

    /// A call of the dialect's own built-in `name`, whatever the program has bound that name to.
    pub fn call(&self, name: &str, operands: impl IntoIterator<Item = Datum>) -> Datum {
        let top = self.top();
        let operator = match self.builtin(name) {
            Some(id) => Datum::new(DatumKind::Builtin(id, top.builtin(id).name()), self.span()),
            None => Datum::symbol(name, self.span()),
        };
        Datum::list([operator].into_iter().chain(operands), self.span())
    }

    /// Whether the form is in one of the dialect's libraries.
    pub fn is_in_library(&self) -> bool {
        self.top().is_library(self.span().source())
    }

    /// An expression for the dialect's true or false.
    pub fn truth(&self, holds: bool) -> Datum {
        self.constant(self.machine.truth(holds))
    }

    /// An expression for the dialect's [unspecified](crate::Rules::unspecified) value.
    pub fn unspecified(&self) -> Datum {
        self.constant(self.top().rules.unspecified)
    }

    fn constant(&self, atom: Value) -> Datum {
        let (top, span) = (self.top(), self.span());
        match (atom.as_small(), atom.as_symbol().map(|name| top.name(name))) {
            (Some(n), _) => Datum::new(DatumKind::Integer(n), span),
            (_, Some(name)) if top.is_literal(name) => Datum::symbol(name, span),
            (_, Some(name)) => Datum::quote(Datum::symbol(name, span), span),
            _ => Datum::list([], span),
        }
    }

    /// The name in `datum`, or an error.
    pub fn name<'d>(&self, datum: &'d Datum) -> Result<&'d str> {
        datum
            .as_symbol()
            .filter(|name| !self.top().is_literal(name))
            .ok_or_else(|| self.malformed("a name", datum))
    }

    /// The names in the list `datum`, or an error.
    pub fn names<'d>(&self, datum: &'d Datum) -> Result<Vec<&'d str>> {
        let items = datum.as_list().ok_or_else(|| self.malformed("a list of names", datum))?;
        items.iter().map(|item| self.name(item)).collect()
    }

    /// The names in a list of parameters, and the strategy of each. One is `name` or `(name strategy)`.
    pub fn parameters<'d>(&self, items: &'d [Datum]) -> Result<(Vec<&'d str>, Vec<Option<Pass>>)> {
        let parameter = |item: &'d Datum| match item.as_list() {
            Some([name, strategy]) if !self.settings().strict => {
                Ok((self.name(name)?, Some(self.strategy(strategy)?)))
            }
            _ => Ok((self.name(item)?, None)),
        };
        items.iter().map(parameter).collect()
    }

    fn strategy(&self, word: &Datum) -> Result<Pass> {
        let (name, own) = (word.as_symbol().unwrap_or_default(), self.top().rules.pass_names);
        let pass = own.iter().find(|(other, _)| *other == name).map(|&(_, pass)| pass);
        pass.or(Pass::named(name)).ok_or_else(|| {
            let own = own.iter().map(|(name, _)| name.to_string());
            let names: Vec<String> = Pass::ALL.iter().map(Pass::to_string).chain(own).collect();
            let help = format!(
                "a parameter is `name` or (name strategy), with one of: {}",
                names.join(", ")
            );
            self.malformed("a way of passing", word).with_help(help)
        })
    }

    /// The error for a part of the form that is not what was `expected`. It shows the right shape.
    pub fn malformed(&self, expected: &str, found: &Datum) -> Error {
        let language = self.top().language();
        let text = format!("`{}`", language.describe(found));
        let error = match self.builtin.map(|id| self.top().builtin(id)) {
            Some(builtin) => builtin.mismatch(expected, text).with_help(builtin.shape(language)),
            None => Error::message(format!("expected {expected}, found {text}")),
        };
        error.at(found.span())
    }
}
