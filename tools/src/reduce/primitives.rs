//! What the built-ins rewrite to, once the operands that they need are values.

use kamin_core::{Datum, DatumKind, Error, ErrorKind, Parsed, Result, Span};

use super::rewrite::Rewriter;
use super::term::{Kind, MAX_CHARS, Term, too_large};

const NO_MUTATION: &str = "substitution replaces a name by its value once and for all, so there is no variable left to change";

impl Rewriter {
    /// Gives `None` for a pair that cannot be written as quoted data, and so stands for itself.
    #[inline(never)]
    pub(super) fn apply_builtin(&mut self, name: &str, operands: &[Term]) -> Result<Option<Term>> {
        let again = |rest: &[Term]| {
            if let [last] = rest { last.clone() } else { Term::call(name, rest.to_vec()) }
        };
        Ok(Some(match (name, operands) {
            ("set" | "while" | "define" | "var" | "assign" | "deref", _) => {
                let message = format!(
                    "`{name}` is mutation, which the substitution model cannot show: {NO_MUTATION}"
                );
                return Err(Error::message(message)
                    .with_help("`kamin step` shows the environment model, which can"));
            }
            ("call/cc", _) => {
                return Err(Error::message(
                    "the substitution model cannot show `call/cc`: a term has no stack to capture",
                ));
            }
            ("if", [test, then, otherwise]) => {
                if self.is_false(test) { otherwise } else { then }.clone()
            }
            ("and" | "or" | "begin" | "print", [only]) => only.clone(),
            ("and", [first, rest @ ..]) => {
                if self.is_false(first) {
                    first.clone()
                } else {
                    again(rest)
                }
            }
            ("or", [first, rest @ ..]) => {
                if self.is_false(first) {
                    again(rest)
                } else {
                    first.clone()
                }
            }
            ("begin", [_, rest @ ..]) => again(rest),
            ("list", items) if items.len() > MAX_CHARS / 10 => return Err(too_large()),
            ("list", items) => {
                match items.iter().map(|item| self.data(item)).collect::<Option<Vec<_>>>() {
                    Some(items) => constant(Datum::list(items, Span::default())),
                    None => items
                        .iter()
                        .rfold(Term::nil(), |tail, head| Term::call("cons", [head.clone(), tail])),
                }
            }
            ("cons" | "lcons", [head, tail]) => {
                let joined = |(head, tail): (Datum, Datum)| {
                    Some(Datum::list([&[head], items(&tail)?.as_slice()].concat(), Span::default()))
                };
                return Ok(self.data(head).zip(self.data(tail)).and_then(joined).map(constant));
            }
            _ => match (name, operands.first().and_then(halves).filter(|_| operands.len() == 1)) {
                ("car", Some((head, _))) => head,
                ("cdr", Some((_, tail))) => tail,
                _ => self.ask_scheme(name, operands)?,
            },
        }))
    }

    pub(super) fn is_false(&self, value: &Term) -> bool {
        self.data(value).is_some_and(|datum| datum.as_list().is_some_and(<[Datum]>::is_empty))
    }

    /// The datum that a term stands for, if it is a constant.
    fn data(&self, term: &Term) -> Option<Datum> {
        match (term.kind(), self.builtin(term)) {
            (Kind::Constant(datum), _) => Some(datum.clone()),
            (_, Some("T")) => Some(Datum::symbol("T", Span::default())),
            (_, Some("nil")) => Some(Datum::list([], Span::default())),
            _ => None,
        }
    }

    /// Arithmetic, predicates and their errors come from the real interpreter. None of them looks
    /// inside a pair or a function, so any of the same kind can stand in.
    fn ask_scheme(&mut self, name: &str, operands: &[Term]) -> Result<Term> {
        let operand = |term: &Term| match term.kind() {
            Kind::List(_) => "(lcons 0 0)".to_owned(),
            _ if self.function(term).is_some() => "(lambda () 0)".to_owned(),
            _ => term.show(None, Default::default()),
        };
        let call =
            format!("({name} {})", operands.iter().map(operand).collect::<Vec<_>>().join(" "));
        // The error's place is in the text above, so only its words are kept.
        let value = self.scheme.eval_text(&call).map_err(|error| match error.kind() {
            ErrorKind::Arity { .. } => Error::message(error.to_string())
                .with_help(format!("write it as {}", self.usage(name))),
            _ => Error::message(error.to_string()),
        })?;
        let mut parser = self.scheme.parser(Default::default());
        parser.feed(&self.scheme.show(&value, MAX_CHARS));
        match parser.next() {
            Some(Parsed::Form(datum))
                if datum.as_symbol() == Some("T") && !self.is_defined("T") =>
            {
                Ok(Term::name("T"))
            }
            Some(Parsed::Form(datum)) if datum.as_symbol().is_none_or(|name| name == "T") => {
                Ok(constant(datum))
            }
            _ => Err(too_large()),
        }
    }
}

fn constant(datum: Datum) -> Term {
    Term::new(Kind::Constant(datum))
}

/// The items of quoted data that is a list, as `'x` is.
fn items(datum: &Datum) -> Option<Vec<Datum>> {
    match datum.kind() {
        DatumKind::Quote(quoted) => {
            Some(vec![Datum::symbol("quote", datum.span()), Datum::clone(quoted)])
        }
        _ => datum.as_list().map(<[Datum]>::to_vec),
    }
}

/// The head and tail of a value that is a pair. Any value that is a call is a `cons`.
fn halves(value: &Term) -> Option<(Term, Term)> {
    match value.kind() {
        Kind::List(call) => Some((call.get(1)?.clone(), call.get(2)?.clone())),
        Kind::Constant(datum) => {
            let mut items = items(datum)?.into_iter();
            Some((constant(items.next()?), constant(Datum::list(items, datum.span()))))
        }
        _ => None,
    }
}
