//! Turns Scheme's forms into terms.

use kamin_core::{Datum, DatumKind, Error, Result, abbreviate};

use super::rewrite::Rewriter;
use super::term::{Binder, Kind, MAX_DEPTH, Name, Term, fresh, too_large};

pub(super) fn convert(datum: &Datum, globals: &Rewriter) -> Result<Term> {
    Converter { globals, locals: Vec::new(), depth: 0 }.term(datum)
}

/// The name and the term, if `form` is a `define` or a `set`.
pub(super) fn top_level_definition(
    form: &Datum,
    globals: &Rewriter,
) -> Result<Option<(Name, Term)>> {
    let mut converter = Converter { globals, locals: Vec::new(), depth: 0 };
    match (converter.keyword(form), form.as_form()) {
        (Some(("set", [target, value])), _) => Ok(Some((name(target)?, converter.term(value)?))),
        (Some(("define", _)), _) => converter.definition(form).map(Some),
        _ => Ok(None),
    }
}

struct Converter<'a> {
    globals: &'a Rewriter,
    locals: Vec<Name>,
    depth: usize,
}

fn malformed(expected: &str, found: &Datum) -> Error {
    Error::message(format!("expected {expected}, found `{}`", abbreviate(found))).at(found.span())
}

fn name(datum: &Datum) -> Result<Name> {
    datum.as_symbol().map(Name::from).ok_or_else(|| malformed("a name", datum))
}

fn names(datum: &Datum) -> Result<Vec<Name>> {
    datum.as_list().ok_or_else(|| malformed("a list of names", datum))?.iter().map(name).collect()
}

fn bindings(datum: &Datum) -> Result<(Vec<Name>, Vec<&Datum>)> {
    let items = datum.as_list().ok_or_else(|| malformed("a list of bindings", datum))?;
    let pairs = items.iter().map(|item| match item.as_list() {
        Some([target, value]) => Ok((name(target)?, value)),
        _ => Err(malformed("a binding (name expr)", item)),
    });
    pairs.collect()
}

fn let_term(names: Vec<Name>, values: Vec<Term>, body: Term) -> Term {
    Term::list([Term::new(Kind::Function(Binder::Let, names, body))].into_iter().chain(values))
}

fn letrec_term(names: Vec<Name>, values: Vec<Term>, body: Term) -> Term {
    Term::new(Kind::Function(Binder::Letrec, names, Term::list(values.into_iter().chain([body]))))
}

impl Converter<'_> {
    /// The operator and operands, if the operator is a name that the program has not bound.
    fn keyword<'d>(&self, datum: &'d Datum) -> Option<(&'d str, &'d [Datum])> {
        datum.as_form().filter(|(name, _)| {
            !self.globals.is_defined(name) && !self.locals.iter().any(|local| **local == **name)
        })
    }

    /// Converts a part that is one level deeper, and in the scope of `names`.
    fn nested(
        &mut self,
        names: &[Name],
        convert: impl FnOnce(&mut Self) -> Result<Term>,
    ) -> Result<Term> {
        if self.depth > MAX_DEPTH {
            return Err(too_large());
        }
        let outer = self.locals.len();
        self.locals.extend_from_slice(names);
        self.depth += 1;
        let term = convert(self);
        self.depth -= 1;
        self.locals.truncate(outer);
        term?.within_bounds()
    }

    fn terms<'d>(&mut self, data: impl IntoIterator<Item = &'d Datum>) -> Result<Vec<Term>> {
        data.into_iter().map(|datum| self.term(datum)).collect()
    }

    fn term(&mut self, datum: &Datum) -> Result<Term> {
        self.nested(&[], |this| match (datum.kind(), this.keyword(datum)) {
            (
                _,
                Some((
                    keyword @ ("quote" | "lambda" | "let" | "let*" | "letrec" | "match"),
                    operands,
                )),
            ) => this
                .special_form(keyword, operands)
                .unwrap_or_else(|| Err(malformed(&this.globals.usage(keyword), datum))),
            (DatumKind::Symbol(name), _) => Ok(Term::name(name)),
            (DatumKind::Quote(quoted), _) => Ok(Term::new(Kind::Constant(Datum::clone(quoted)))),
            (DatumKind::List(items), _) if !items.is_empty() => {
                Ok(Term::list(this.terms(items.iter())?))
            }
            _ => Ok(Term::new(Kind::Constant(datum.clone()))),
        })
    }

    /// Gives `None` if the operands have the wrong shape.
    #[inline(never)]
    fn special_form(&mut self, keyword: &str, operands: &[Datum]) -> Option<Result<Term>> {
        Some(match (keyword, operands) {
            ("quote", [datum]) => Ok(Term::new(Kind::Constant(datum.clone()))),
            ("match", [list, empty, pair]) => {
                let (("nil", empty @ [_, ..]), [pattern, body @ ..]) =
                    (empty.as_form()?, pair.as_list()?)
                else {
                    return None;
                };
                let [head, _, tail] = pattern.as_list().filter(|_| !body.is_empty())? else {
                    return None;
                };
                self.match_form(list, empty, [head, tail], body)
            }
            (_, [] | [_]) | ("quote" | "match", _) => return None,
            ("lambda", [params, body @ ..]) => {
                names(params).and_then(|params| self.function(params, body))
            }
            (_, [list, body @ ..]) => bindings(list).and_then(|(names, values)| match keyword {
                "let" => Ok(let_term(names.clone(), self.terms(values)?, self.body(&names, body)?)),
                "let*" => self.let_star(&names, &values, body),
                _ => self.nested(&names, |this| {
                    Ok(letrec_term(names.clone(), this.terms(values)?, this.body(&[], body)?))
                }),
            }),
        })
    }

    fn function(&mut self, params: Vec<Name>, body: &[Datum]) -> Result<Term> {
        let body = self.body(&params, body)?;
        Ok(Term::new(Kind::Function(Binder::Lambda, params, body)))
    }

    fn let_star(&mut self, names: &[Name], values: &[&Datum], body: &[Datum]) -> Result<Term> {
        let ([name, names @ ..], [value, values @ ..]) = (names, values) else {
            return self.body(&[], body);
        };
        let (name, value) = (vec![name.clone()], self.term(value)?);
        let inner = self.nested(&name, |this| this.let_star(names, values, body))?;
        Ok(let_term(name, vec![value], inner))
    }

    /// `match` is a test with `null?`, and then a `let` of `car` and `cdr`.
    fn match_form(
        &mut self,
        list: &Datum,
        empty: &[Datum],
        [head, tail]: [&Datum; 2],
        body: &[Datum],
    ) -> Result<Term> {
        let names = vec![name(head)?, name(tail)?];
        let (list, empty, body) =
            (self.term(list)?, self.body(&[], empty)?, self.body(&names, body)?);
        let taken = Term::list([empty.clone(), body.clone()]).free_names();
        let subject = fresh("l", |name| taken.contains(name));
        let of_subject = |operator| Term::call(operator, [Term::name(&subject)]);
        let pair = let_term(names, vec![of_subject("car"), of_subject("cdr")], body);
        Ok(let_term(
            vec![subject.clone()],
            vec![list],
            Term::call("if", [of_subject("null?"), empty, pair]),
        ))
    }

    /// The definitions in a body become a `letrec`, and several expressions a `begin`.
    fn body(&mut self, params: &[Name], body: &[Datum]) -> Result<Term> {
        self.nested(params, |this| {
            let (definitions, rest): (Vec<&Datum>, _) = body
                .iter()
                .partition(|form| matches!(this.keyword(form), Some(("define", [_, _, ..]))));
            let defined = |form: &&Datum| {
                form.as_list()?
                    .get(1)
                    .and_then(|target| target.as_symbol().or(Some(target.as_form()?.0)))
                    .map(Name::from)
            };
            let defined: Vec<Name> = definitions.iter().filter_map(defined).collect();
            this.locals.extend(defined);
            let (names, values): (Vec<Name>, Vec<Term>) =
                definitions.into_iter().map(|form| this.definition(form)).collect::<Result<_>>()?;
            let mut rest = this.terms(rest)?;
            let result = if rest.len() == 1 { rest.remove(0) } else { Term::call("begin", rest) };
            Ok(if names.is_empty() { result } else { letrec_term(names, values, result) })
        })
    }

    fn definition(&mut self, form: &Datum) -> Result<(Name, Term)> {
        match form.as_list().unwrap_or_default() {
            [_, target, body @ ..] if !body.is_empty() => match (target.as_list(), body) {
                (Some([target, params @ ..]), _) => Ok((
                    name(target)?,
                    self.function(params.iter().map(name).collect::<Result<_>>()?, body)?,
                )),
                (_, [value]) => Ok((name(target)?, self.term(value)?)),
                _ => Ok((name(target)?, self.function(names(&body[0])?, &body[1..])?)),
            },
            _ => Err(malformed("(define name expr)", form)),
        }
    }
}
