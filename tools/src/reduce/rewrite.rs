//! Finds the next redex, and rewrites it.

use std::collections::HashMap;

use kamin_core::{Dialect, Error, ErrorKind, Interpreter, Result, Settings, abbreviate};

use super::Order;
use super::term::{Binder, Kind, Name, Term, fresh};

/// How far a term is to be reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Far enough to see what kind of value it is.
    Head,
    /// The same, for a definition. A function that it passes is spelled out, since the name may be
    /// given to another later.
    Definition,
    /// All the way, inside lists too.
    Answer,
}

/// A term after one rewrite.
pub(super) struct Rewrite {
    pub(super) term: Term,
    /// The item numbers that led to the redex, innermost first.
    pub(super) path: Vec<usize>,
}

/// `None` for a term that is a value.
type Stepped = Result<Option<Rewrite>>;

fn becomes(term: Term) -> Stepped {
    Ok(Some(Rewrite { term, path: Vec::new() }))
}

pub(super) struct Rewriter {
    order: Order,
    globals: HashMap<Name, Term>,
    /// Knows the built-ins, and does the arithmetic.
    pub(super) scheme: Interpreter,
}

impl Rewriter {
    pub(super) fn new(dialect: Dialect, order: Order) -> Self {
        Self {
            order,
            globals: HashMap::new(),
            scheme: Interpreter::new(dialect, Settings::default(), std::io::sink()),
        }
    }

    pub(super) fn define(&mut self, name: Name, value: Term) {
        self.globals.insert(name, value);
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.globals.contains_key(name)
    }

    pub(super) fn usage(&self, name: &str) -> String {
        self.scheme
            .environment()
            .builtin_named(name)
            .map_or(name, |builtin| builtin.usage())
            .to_owned()
    }

    /// The name of the built-in that `term` is.
    pub(super) fn builtin<'t>(&self, term: &'t Term) -> Option<&'t str> {
        match term.kind() {
            Kind::Name(name) if !self.is_defined(name) => Some(name),
            Kind::Builtin(name) => Some(name),
            _ => None,
        }
    }

    /// The parameters and body of the function that `term` is or names.
    pub(super) fn function(&self, term: &Term) -> Option<(Vec<Name>, Term)> {
        let named = if let Kind::Name(name) = term.kind() { self.globals.get(name) } else { None };
        match named.unwrap_or(term).kind() {
            Kind::Function(Binder::Lambda | Binder::Let, params, body) => {
                Some((params.clone(), body.clone()))
            }
            _ => None,
        }
    }

    pub(super) fn step(&mut self, term: &Term, goal: Goal) -> Stepped {
        match term.kind() {
            Kind::Name(name) => self.step_name(name, term, goal),
            Kind::Function(Binder::Letrec, names, parts) => self.lift(names, parts),
            Kind::List(items) => self.step_call(items, goal),
            _ => Ok(None),
        }
    }

    /// The name of a function stands for it, which keeps terms short.
    fn step_name(&self, name: &str, term: &Term, goal: Goal) -> Stepped {
        match self.globals.get(name) {
            Some(_) if goal != Goal::Definition && self.function(term).is_some() => Ok(None),
            Some(value) => becomes(value.clone()),
            None if self.scheme.environment().is_bound(name) => match goal {
                Goal::Definition => becomes(Term::new(Kind::Builtin(name.into()))),
                _ => Ok(None),
            },
            None => {
                let locals = self.globals.keys().map(|name| name.to_string()).collect();
                Err(ErrorKind::Unbound { name: name.to_owned(), is_operator: false, locals }.into())
            }
        }
    }

    /// `letrec` turns its bindings into global definitions, under names that are not in use.
    fn lift(&mut self, names: &[Name], parts: &Term) -> Stepped {
        let (mut renaming, mut lifted, free) =
            (HashMap::new(), Vec::<Name>::new(), parts.free_names());
        for name in names {
            let is_taken = |new: &str| {
                self.is_defined(new)
                    || self.scheme.environment().is_bound(new)
                    || (new != &**name && free.contains(new))
            };
            let new =
                fresh(name, |new| is_taken(new) || lifted.iter().any(|other| **other == *new));
            renaming.insert(name.clone(), Term::name(&new));
            lifted.push(new);
        }
        let renamed = parts.substitute(&renaming);
        let Kind::List(items) = renamed.kind() else { return Ok(None) };
        self.globals.extend(lifted.into_iter().zip(items.iter().cloned()));
        items.last().cloned().map_or(Ok(None), becomes)
    }

    /// Rewrites inside the first of `items[range]` that is not a value.
    fn step_within(
        &mut self,
        items: &[Term],
        range: std::ops::Range<usize>,
        goal: Goal,
    ) -> Stepped {
        for index in range.take_while(|&index| index < items.len()) {
            if let Some(Rewrite { term, mut path }) = self.step(&items[index], goal)? {
                let mut items = items.to_vec();
                items[index] = term;
                path.push(index);
                return Ok(Some(Rewrite { term: Term::list(items), path }));
            }
        }
        Ok(None)
    }

    fn step_call(&mut self, items: &[Term], goal: Goal) -> Stepped {
        let (is_normal, builtin) = (self.order == Order::Normal, self.builtin(&items[0]));
        let inner = if goal == Goal::Answer { Goal::Head } else { goal };
        let (operands, operand_goal) = match builtin {
            Some("cond") => return self.step_cond(items, inner),
            Some("if" | "and" | "or" | "begin") if items.len() > 2 => (1..2, inner),
            Some("cons" | "lcons") if goal == Goal::Answer && is_normal => (1..3, goal),
            Some("cons" | "list") if is_normal => (0..0, inner),
            Some(
                "lcons" | "if" | "and" | "or" | "begin" | "set" | "while" | "define" | "var"
                | "assign" | "deref" | "call/cc",
            ) => (0..0, inner),
            None if is_normal => (0..0, inner),
            _ => (1..items.len(), inner),
        };
        let operator_goal =
            if matches!(items[0].kind(), Kind::Name(_)) { Goal::Head } else { inner };
        for (range, goal) in [(0..1, operator_goal), (operands, operand_goal)] {
            if let Some(rewrite) = self.step_within(items, range, goal)? {
                return Ok(Some(rewrite));
            }
        }
        match builtin {
            Some(name) => self.apply_builtin(name, &items[1..])?.map_or(Ok(None), becomes),
            None => self.apply_function(items),
        }
    }

    #[inline(never)]
    fn apply_function(&self, items: &[Term]) -> Stepped {
        let shown = || abbreviate(items[0].show(None, Default::default()));
        let (params, body) =
            self.function(&items[0]).ok_or_else(|| ErrorKind::NotAFunction { found: shown() })?;
        let operands = &items[1..];
        if params.len() != operands.len() {
            return Err(Error::arity(&shown(), params.len(), operands.len()));
        }
        // In reverse, so that the first of two equal parameters wins.
        becomes(body.substitute(&params.into_iter().zip(operands.iter().cloned()).rev().collect()))
    }

    #[inline(never)]
    fn step_cond(&mut self, items: &[Term], goal: Goal) -> Stepped {
        let Some(clause) = items.get(1) else { return becomes(Term::nil()) };
        let Kind::List(parts) = clause.kind() else {
            return Err(Error::message("`cond` expected a clause (test body...)"));
        };
        let is_else = self.builtin(&parts[0]) == Some("else");
        if !is_else && let Some(Rewrite { term, mut path }) = self.step_within(parts, 0..1, goal)? {
            path.push(1);
            return Ok(Some(Rewrite {
                term: Term::list([&items[..1], &[term], &items[2..]].concat()),
                path,
            }));
        }
        becomes(match &parts[1..] {
            _ if self.is_false(&parts[0]) => Term::call("cond", items[2..].to_vec()),
            [] if is_else => Term::nil(),
            [] => parts[0].clone(),
            [only] => only.clone(),
            body => Term::call("begin", body.to_vec()),
        })
    }
}
