//! Clauses as they are stored. A term is a flat list of patterns in prefix order, so nothing that
//! walks it needs to recurse.

use std::any::Any;
use std::rc::Rc;

use kamin_core::{BigInt, Call, Datum, DatumKind, Object, Result, Span, Symbol};
use rustc_hash::FxHashMap;

/// The name and the number of arguments of a predicate or a term. A constant has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Functor {
    pub(crate) name: Symbol,
    pub(crate) arity: u32,
}

/// The number of a variable within its clause.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VariableId(pub(crate) usize);

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Variable(VariableId, Symbol),
    Integer(i64),
    Big(Rc<BigInt>),
    /// Its arguments follow.
    Compound(Functor),
}

/// How many patterns the first term of `patterns` takes.
pub(crate) fn term_length(patterns: &[Pattern]) -> usize {
    let mut wanted = 1;
    let ends_term = |pattern: &Pattern| {
        wanted =
            wanted - 1 + if let Pattern::Compound(functor) = pattern { functor.arity } else { 0 };
        wanted == 0
    };
    patterns.iter().position(ends_term).map_or(patterns.len(), |last| last + 1)
}

pub(crate) struct Goal {
    pub(crate) predicate: Functor,
    pub(crate) arguments: Vec<Pattern>,
    pub(crate) span: Span,
}

pub(crate) struct Clause {
    /// A query has none.
    pub(crate) head: Option<Goal>,
    pub(crate) body: Vec<Goal>,
    pub(crate) variables: usize,
    /// Whether its head is only variables, and its first goal is of the same predicate. It then calls
    /// itself before anything has been found out or taken apart.
    pub(crate) is_left_recursive: bool,
}

impl Clause {
    pub(crate) fn parse(call: &mut Call<'_>, head: Option<&Datum>, body: &[Datum]) -> Result<Self> {
        let mut variables = FxHashMap::default();
        let mut goal = |datum| parse_goal(call, datum, &mut variables);
        let (head, body): (_, Vec<Goal>) =
            (head.map(&mut goal).transpose()?, body.iter().map(goal).collect::<Result<_>>()?);
        let is_left_recursive = head.as_ref().zip(body.first()).is_some_and(|(head, first)| {
            head.predicate == first.predicate
                && head.arguments.iter().all(|pattern| matches!(pattern, Pattern::Variable(..)))
        });
        Ok(Self { head, body, variables: variables.len(), is_left_recursive })
    }

    /// About how much memory it takes in the database.
    pub(crate) fn bytes(&self) -> usize {
        let pattern = |pattern: &Pattern| match pattern {
            Pattern::Big(n) => size_of::<Pattern>() + n.bytes(),
            _ => size_of::<Pattern>(),
        };
        let goal =
            |goal: &Goal| 2 * size_of::<Goal>() + goal.arguments.iter().map(pattern).sum::<usize>();
        2 * size_of::<Self>() + self.head.iter().chain(&self.body).map(goal).sum::<usize>()
    }
}

fn parse_functor<'d>(call: &mut Call<'_>, datum: &'d Datum) -> Result<(Functor, &'d [Datum])> {
    let form = datum.as_form().or_else(|| Some((datum.as_symbol()?, &[])));
    let (name, arguments) =
        form.ok_or_else(|| call.form().malformed("a name, or a list that starts with one", datum))?;
    Ok((Functor { name: call.intern(name), arity: arguments.len() as u32 }, arguments))
}

fn parse_goal(
    call: &mut Call<'_>,
    datum: &Datum,
    variables: &mut FxHashMap<Symbol, VariableId>,
) -> Result<Goal> {
    let (predicate, terms) = parse_functor(call, datum)?;
    let (mut arguments, mut unparsed) = (Vec::new(), terms.iter().rev().collect::<Vec<_>>());
    while let Some(term) = unparsed.pop() {
        arguments.push(match term.kind() {
            DatumKind::Integer(n) => Pattern::Integer(*n),
            DatumKind::Object(object)
                if let Some(n) = (&**object as &dyn Any).downcast_ref::<BigInt>() =>
            {
                Pattern::Big(Rc::new(n.clone()))
            }
            DatumKind::Symbol(name) if name.starts_with(char::is_uppercase) => {
                let (name, next) = (call.intern(name), VariableId(variables.len()));
                Pattern::Variable(*variables.entry(name).or_insert(next), name)
            }
            _ => {
                let (functor, inner) = parse_functor(call, term)?;
                unparsed.extend(inner.iter().rev());
                Pattern::Compound(functor)
            }
        });
    }
    Ok(Goal { predicate, arguments, span: datum.span() })
}

/// The clauses of each predicate, in the order they were added.
#[derive(Default)]
pub(crate) struct Database(FxHashMap<Functor, Vec<Clause>>);

impl Database {
    pub(crate) fn add(&mut self, clause: Clause) {
        if let Some(head) = &clause.head {
            self.0.entry(head.predicate).or_default().push(clause);
        }
    }

    pub(crate) fn clauses(&self, predicate: Functor) -> &[Clause] {
        self.0.get(&predicate).map_or(&[], Vec::as_slice)
    }
}
