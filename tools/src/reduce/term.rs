//! Terms, and substitution that never captures.
//!
//! Functions on terms recurse. That is safe because no term is let past [`MAX_DEPTH`], and one
//! rewrite can at most double the depth.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use anstyle::Style;
use kamin_core::{Datum, DatumKind, Error, Result, shorten};

use crate::text::printable;

/// The longest term, in characters as printed.
pub(super) const MAX_CHARS: usize = 10_000;
pub(super) const MAX_DEPTH: usize = 1_000;

pub(super) type Name = Rc<str>;

#[derive(Clone)]
pub(super) struct Term {
    kind: Rc<Kind>,
    chars: usize,
    depth: usize,
}

pub(super) enum Kind {
    /// A number, or quoted data.
    Constant(Datum),
    Name(Name),
    /// A built-in that a definition has kept, and that rebinding its name does not change.
    Builtin(Name),
    Function(Binder, Vec<Name>, Term),
    /// A call or a special form, and also a clause of `cond`.
    List(Vec<Term>),
}

/// How a function was written. Every binding form is a function, so substitution has one case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binder {
    Lambda,
    /// The operator of a list whose other items are the values to bind.
    Let,
    /// Its body is a list of the values to bind, and then the real body.
    Letrec,
}

impl Term {
    pub(super) fn new(kind: Kind) -> Self {
        let (chars, depth) = match &kind {
            Kind::Constant(datum) => (shorten(datum, MAX_CHARS).chars().count(), 0),
            Kind::Name(name) | Kind::Builtin(name) => (name.chars().count(), 0),
            Kind::Function(_, params, body) => (
                params.iter().fold(body.chars + 11, |sum, param| sum + param.len() + 1),
                body.depth,
            ),
            Kind::List(items) => items.iter().fold((1, 0), |(chars, depth), item| {
                (chars + item.chars + 1, item.depth.max(depth))
            }),
        };
        let is_atom = matches!(kind, Kind::Constant(_) | Kind::Name(_) | Kind::Builtin(_));
        Self { kind: Rc::new(kind), chars, depth: depth + usize::from(!is_atom) }
    }

    pub(super) fn name(name: &str) -> Self {
        Self::new(Kind::Name(name.into()))
    }

    pub(super) fn list(items: impl IntoIterator<Item = Term>) -> Self {
        Self::new(Kind::List(items.into_iter().collect()))
    }

    pub(super) fn call(operator: &str, operands: impl IntoIterator<Item = Term>) -> Self {
        Self::list([Self::name(operator)].into_iter().chain(operands))
    }

    pub(super) fn nil() -> Self {
        Self::new(Kind::Constant(Datum::list([], Default::default())))
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.kind
    }

    pub(super) fn within_bounds(self) -> Result<Self> {
        if self.chars > MAX_CHARS || self.depth > MAX_DEPTH { Err(too_large()) } else { Ok(self) }
    }

    pub(super) fn free_names(&self) -> HashSet<Name> {
        match self.kind() {
            Kind::Constant(_) | Kind::Builtin(_) => HashSet::new(),
            Kind::Name(name) => HashSet::from([name.clone()]),
            Kind::List(items) => items.iter().flat_map(Self::free_names).collect(),
            Kind::Function(_, params, body) => {
                let mut names = body.free_names();
                names.retain(|name| !params.contains(name));
                names
            }
        }
    }

    /// Replaces each free name in `bindings`. A parameter that would capture a name is renamed.
    pub(super) fn substitute(&self, bindings: &HashMap<Name, Term>) -> Self {
        match self.kind() {
            Kind::Constant(_) | Kind::Builtin(_) => self.clone(),
            Kind::Name(name) => bindings.get(name).unwrap_or(self).clone(),
            Kind::List(items) => Self::list(items.iter().map(|item| item.substitute(bindings))),
            Kind::Function(binder, params, body) => {
                self.substitute_under(*binder, params, body, bindings)
            }
        }
    }

    fn substitute_under(
        &self,
        binder: Binder,
        params: &[Name],
        body: &Term,
        bindings: &HashMap<Name, Term>,
    ) -> Self {
        let mut taken = self.free_names();
        let mut bindings: HashMap<Name, Term> = taken
            .iter()
            .filter_map(|name| Some((name.clone(), bindings.get(name)?.clone())))
            .collect();
        if bindings.is_empty() {
            return self.clone();
        }
        let arriving: HashSet<Name> = bindings.values().flat_map(Self::free_names).collect();
        taken.extend(arriving.iter().chain(params).cloned());
        let mut rename = |param: &Name| {
            let renamed = fresh(param, |name| taken.contains(name));
            taken.insert(renamed.clone());
            bindings.entry(param.clone()).or_insert(Self::name(&renamed));
            renamed
        };
        let params = params
            .iter()
            .map(|param| if arriving.contains(param) { rename(param) } else { param.clone() })
            .collect();
        Self::new(Kind::Function(binder, params, body.substitute(&bindings)))
    }

    /// The term as Scheme. `redex` is a path of item numbers, innermost first, to a part to mark.
    pub(super) fn show(&self, redex: Option<&[usize]>, style: Style) -> String {
        let mut text = String::new();
        self.write(redex, style, &mut text);
        text
    }

    fn write(&self, redex: Option<&[usize]>, style: Style, out: &mut String) {
        if redex == Some(&[]) {
            return out.push_str(&format!("{style}{}{style:#}", self.show(None, style)));
        }
        let inside = |index| redex.and_then(|path| path.strip_suffix(&[index]));
        let write_let = |keyword: &str,
                         names: &[Name],
                         values: &[Term],
                         body: &Term,
                         out: &mut String| {
            out.push_str(keyword);
            for (index, (name, value)) in names.iter().zip(values).enumerate() {
                out.push_str(&format!("{}({} ", if index > 0 { " " } else { "" }, printable(name)));
                value.write(inside(index + 1), style, out);
                out.push(')');
            }
            out.push_str(") ");
            body.write(None, style, out);
        };
        match self.kind() {
            Kind::Constant(datum) => {
                let is_number =
                    matches!(datum.kind(), DatumKind::Integer(_) | DatumKind::Object(_));
                return out
                    .push_str(&printable(&format!("{}{datum}", if is_number { "" } else { "'" })));
            }
            Kind::Name(name) | Kind::Builtin(name) => return out.push_str(&printable(name)),
            Kind::Function(binder, params, body) => match (binder, body.kind()) {
                (Binder::Letrec, Kind::List(items)) => {
                    write_let("(letrec (", params, items, items.last().unwrap_or(body), out)
                }
                _ => {
                    out.push_str(&format!("(lambda ({}) ", printable(&params.join(" "))));
                    body.write(None, style, out);
                }
            },
            Kind::List(items) => match items.first().map(Self::kind) {
                Some(Kind::Function(Binder::Let, params, body)) => {
                    write_let("(let (", params, &items[1..], body, out)
                }
                _ => {
                    for (index, item) in items.iter().enumerate() {
                        out.push(if index == 0 { '(' } else { ' ' });
                        item.write(inside(index), style, out);
                    }
                }
            },
        }
        out.push(')');
    }
}

/// The first of `x`, `x1`, `x2`… that is not taken.
pub(super) fn fresh(name: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    // A digit after `-` would make a number.
    let stem = if name == "-" { "-_" } else { name };
    let mut candidates =
        [name.to_owned()].into_iter().chain((1..).map(|suffix| format!("{stem}{suffix}")));
    candidates.find(|candidate| !is_taken(candidate)).unwrap_or_default().into()
}

pub(super) fn too_large() -> Error {
    Error::message(format!(
        "the term is too large to show: the limit on its size is {MAX_CHARS} characters, nested {MAX_DEPTH} deep"
    ))
}
