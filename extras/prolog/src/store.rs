//! The terms of a running query, unification, and the trail that undoes it.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use kamin_core::{BigInt, Call, Environment, Result, Symbol};

use crate::clause::{Functor, Pattern, term_length};

/// An index into the store's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Address(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    /// A variable or a compound term: the cell says which.
    At(Address),
    Constant(Symbol),
    Integer(i64),
    /// An index into the store's integers of more than 64 bits.
    Big(u32),
}

#[derive(Clone, Copy)]
enum Cell {
    /// A variable, with the number of the proof step that brought it in.
    Unbound(Symbol, u32),
    /// A bound variable, or an argument.
    Holds(Term),
    /// The arguments follow. `is_ground` spares the occurs check a second look.
    Compound { functor: Functor, is_ground: bool },
}

/// The store's size at some moment, to go back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    cells: u32,
    trail: u32,
    bigs: u32,
}

/// The values of one clause's variables, in one use of it.
pub(crate) struct Frame {
    pub(crate) values: Vec<Option<Term>>,
    pub(crate) step: u32,
}

#[derive(Default)]
pub(crate) struct Store {
    cells: Vec<Cell>,
    /// What changed cells held before.
    trail: Vec<(Address, Cell)>,
    bigs: Vec<Rc<BigInt>>,
    big_bytes: usize,
    /// Cells from here up go when the search backtracks, so changes to them need no trail.
    protected: u32,
    /// Spare room for the walks below.
    terms: Vec<Term>,
}

/// The cells that a walk has found to be one, so that it takes a shared term once.
#[derive(Default)]
struct Classes {
    meetings: usize,
    parents: HashMap<Address, Address>,
}

/// A walk this short is not worth the noting.
const SHORT_WALK: usize = 256;

impl Classes {
    /// Joins the classes of two cells. Gives false if they were known to be one.
    fn join(&mut self, left: Address, right: Address) -> bool {
        self.meetings += 1;
        if self.meetings <= SHORT_WALK {
            return true;
        }
        let (left, right) = (self.root(left), self.root(right));
        left != right && self.parents.insert(left, right).is_none()
    }

    fn root(&mut self, mut cell: Address) -> Address {
        while let Some(&parent) = self.parents.get(&cell) {
            let above = *self.parents.get(&parent).unwrap_or(&parent);
            self.parents.insert(cell, above);
            cell = above;
        }
        cell
    }
}

impl Store {
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.cells.as_slice()) + size_of_val(self.trail.as_slice()) + self.big_bytes
    }

    /// Whether addresses would soon need more than 32 bits.
    pub(crate) fn is_full(&self) -> bool {
        self.cells.len().max(self.trail.len()) > (u32::MAX / 2) as usize
    }

    /// Protects everything so far, so that [`Self::undo`] can bring it back.
    pub(crate) fn mark(&mut self) -> Mark {
        self.protected = self.cells.len() as u32;
        Mark { cells: self.protected, trail: self.trail.len() as u32, bigs: self.bigs.len() as u32 }
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        for (address, before) in self.trail.drain(mark.trail as usize..).rev() {
            self.cells[address.0 as usize] = before;
        }
        self.cells.truncate(mark.cells as usize);
        self.big_bytes -=
            self.bigs.drain(mark.bigs as usize..).map(|n| big_bytes(&n)).sum::<usize>();
        self.protected = mark.cells;
    }

    fn cell(&self, address: Address) -> Cell {
        self.cells[address.0 as usize]
    }

    fn change(&mut self, address: Address, cell: Cell) {
        if address.0 < self.protected {
            self.trail.push((address, self.cell(address)));
        }
        self.cells[address.0 as usize] = cell;
    }

    fn push(&mut self, cell: Cell) -> Term {
        self.cells.push(cell);
        Term::At(Address(self.cells.len() as u32 - 1))
    }

    /// Follows bound variables.
    pub(crate) fn resolve(&self, mut term: Term) -> Term {
        while let Term::At(address) = term
            && let Cell::Holds(next) = self.cell(address)
        {
            term = next;
        }
        term
    }

    fn as_unbound(&self, resolved: Term) -> Option<Address> {
        let Term::At(address) = resolved else { return None };
        matches!(self.cell(address), Cell::Unbound(..)).then_some(address)
    }

    fn functor(&self, resolved: Term) -> Option<Functor> {
        match resolved {
            Term::Constant(name) => Some(Functor { name, arity: 0 }),
            Term::At(address) if let Cell::Compound { functor, .. } = self.cell(address) => {
                Some(functor)
            }
            _ => None,
        }
    }

    fn arguments(&self, resolved: Term) -> impl DoubleEndedIterator<Item = Term> + use<> {
        let first = if let Term::At(address) = resolved { address.0 + 1 } else { 0 };
        (first..first + self.functor(resolved).map_or(0, |functor| functor.arity))
            .map(|index| Term::At(Address(index)))
    }

    fn is_ground(&self, resolved: Term) -> bool {
        let Term::At(address) = resolved else { return true };
        matches!(self.cell(address), Cell::Compound { is_ground: true, .. })
    }

    pub(crate) fn new_integer(&mut self, n: Rc<BigInt>) -> Term {
        i64::try_from(&*n).map_or_else(
            |_| {
                self.big_bytes += big_bytes(&n);
                self.bigs.push(n.clone());
                Term::Big(self.bigs.len() as u32 - 1)
            },
            Term::Integer,
        )
    }

    pub(crate) fn integer(&self, resolved: Term) -> Option<Rc<BigInt>> {
        match resolved {
            Term::Integer(n) => Some(Rc::new(n.into())),
            Term::Big(index) => Some(self.bigs[index as usize].clone()),
            _ => None,
        }
    }

    /// Makes the terms that `patterns` describe, and pushes them on `out`, the last first.
    pub(crate) fn build(&mut self, patterns: &[Pattern], frame: &mut Frame, out: &mut Vec<Term>) {
        for pattern in patterns.iter().rev() {
            let term = match *pattern {
                Pattern::Integer(n) => Term::Integer(n),
                Pattern::Big(ref n) => self.new_integer(n.clone()),
                Pattern::Variable(id, name) => {
                    let term = *frame.values[id.0]
                        .get_or_insert_with(|| self.push(Cell::Unbound(name, frame.step)));
                    self.resolve(term)
                }
                Pattern::Compound(Functor { name, arity: 0 }) => Term::Constant(name),
                Pattern::Compound(functor) => {
                    let first = out.len() - functor.arity as usize;
                    let term = self.push(Cell::Compound {
                        functor,
                        is_ground: out[first..].iter().all(|&term| self.is_ground(term)),
                    });
                    self.cells.extend(out.drain(first..).rev().map(Cell::Holds));
                    term
                }
            };
            out.push(term);
        }
    }

    /// Whether `pattern` and `term` could unify, by their outermost level alone.
    pub(crate) fn may_match(&self, pattern: &Pattern, term: Term) -> bool {
        let term = self.resolve(term);
        match *pattern {
            _ if self.as_unbound(term).is_some() => true,
            Pattern::Variable(..) => true,
            Pattern::Integer(n) => term == Term::Integer(n),
            Pattern::Big(_) => matches!(term, Term::Big(_)),
            Pattern::Compound(functor) => self.functor(term) == Some(functor),
        }
    }

    /// Unifies a clause's head with `terms`, which has the last first. The first use of a variable
    /// just takes its term, so most calls build nothing and need no occurs check.
    pub(crate) fn match_head(
        &mut self,
        call: &mut Call<'_>,
        mut patterns: &[Pattern],
        terms: &mut Vec<Term>,
        frame: &mut Frame,
    ) -> Result<bool> {
        while let (Some(term), [pattern, rest @ ..]) = (terms.pop(), patterns) {
            let term = self.resolve(term);
            patterns = match *pattern {
                Pattern::Variable(id, _) if frame.values[id.0].is_none() => {
                    frame.values[id.0] = Some(term);
                    rest
                }
                Pattern::Compound(functor) if self.as_unbound(term).is_none() => {
                    if self.functor(term) != Some(functor) {
                        return Ok(false);
                    }
                    terms.extend(self.arguments(term).rev());
                    rest
                }
                _ => {
                    let (own, rest) = patterns.split_at(term_length(patterns));
                    self.build(own, frame, terms);
                    if !terms.pop().map_or(Ok(false), |built| self.unify(call, built, term))? {
                        return Ok(false);
                    }
                    rest
                }
            };
        }
        Ok(true)
    }

    /// Of two unbound variables, the left is bound to the right, whose name then prints.
    pub(crate) fn unify(&mut self, call: &mut Call<'_>, left: Term, right: Term) -> Result<bool> {
        let (mut next, mut pairs, mut met) = (Some((left, right)), Vec::new(), Classes::default());
        while let Some((left, right)) = next.take().or_else(|| pairs.pop()) {
            let (left, right) = (self.resolve(left), self.resolve(right));
            let is_unified = match (self.as_unbound(left), self.as_unbound(right), left, right) {
                _ if left == right => true,
                (Some(variable), _, _, term) | (_, Some(variable), term, _) => {
                    self.bind(call, variable, term)?
                }
                (.., Term::Big(m), Term::Big(n)) => self.bigs[m as usize] == self.bigs[n as usize],
                (.., Term::At(m), Term::At(n)) if !met.join(m, n) => true,
                _ => {
                    call.spend(1)?;
                    pairs.extend(self.arguments(left).rev().zip(self.arguments(right).rev()));
                    self.functor(left).is_some() && self.functor(left) == self.functor(right)
                }
            };
            if !is_unified {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Binds `variable`, unless it occurs in `term`.
    fn bind(&mut self, call: &mut Call<'_>, variable: Address, term: Term) -> Result<bool> {
        let (mut is_ground, mut visited, mut met) = (true, Vec::new(), Classes::default());
        self.terms.clear();
        self.terms.push(term);
        while let Some(part) = self.terms.pop() {
            match self.resolve(part) {
                Term::At(address) if address == variable => return Ok(false),
                part @ Term::At(address)
                    if !self.is_ground(part) && met.join(address, variable) =>
                {
                    call.spend(1)?;
                    is_ground &= self.as_unbound(part).is_none();
                    if is_ground {
                        visited.extend(self.functor(part).map(|functor| (address, functor)));
                    }
                    self.terms.extend(self.arguments(part));
                }
                _ => {}
            }
        }
        for (address, functor) in visited.into_iter().filter(|_| is_ground) {
            self.change(address, Cell::Compound { functor, is_ground });
        }
        self.change(variable, Cell::Holds(term));
        Ok(true)
    }

    /// Writes `terms`, which has the last first, with spaces between.
    pub(crate) fn write(
        &self,
        terms: &[Term],
        env: &Environment,
        out: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        // `None` stands for a closing parenthesis.
        let (mut unwritten, mut separator) =
            (terms.iter().copied().map(Some).collect::<Vec<_>>(), "");
        while let Some(next) = unwritten.pop() {
            let Some(term) = next.map(|term| self.resolve(term)) else {
                out.write_str(")")?;
                continue;
            };
            out.write_str(std::mem::replace(&mut separator, " "))?;
            match term {
                Term::Constant(constant) => out.write_str(env.name(constant))?,
                Term::Integer(n) => write!(out, "{n}")?,
                Term::Big(index) => write!(out, "{}", self.bigs[index as usize])?,
                Term::At(address) => match self.cell(address) {
                    Cell::Unbound(variable, 0) => out.write_str(env.name(variable))?,
                    Cell::Unbound(variable, step) => write!(out, "{}{step}", env.name(variable))?,
                    Cell::Compound { functor, .. } => {
                        write!(out, "({}", env.name(functor.name))?;
                        unwritten
                            .extend([None].into_iter().chain(self.arguments(term).rev().map(Some)));
                    }
                    Cell::Holds(_) => {}
                },
            }
        }
        Ok(())
    }
}

fn big_bytes(n: &BigInt) -> usize {
    2 * size_of::<BigInt>() + (n.bits() / 8) as usize
}
