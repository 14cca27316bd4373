//! Depth-first search for a proof.

use std::rc::Rc;

use kamin_core::{Call, Error, ErrorKind, MAX_INTEGER_BITS, Result, Symbol};

use crate::clause::{Clause, Database, Goal};
use crate::store::{Frame, Mark, Store, Term};

/// A left-recursive rule that is used this deep in a proof is named when the search runs into a limit.
const SUSPECT_DEPTH: u32 = 20;

/// An index into the solver's tasks.
#[derive(Clone, Copy)]
struct TaskId(u32);

/// A goal that is still to be proved. Tasks form linked lists that share their tails, so a choice
/// can come back to one.
#[derive(Clone, Copy)]
struct Task<'a> {
    goal: &'a Goal,
    /// Where its arguments start in `Solver::arguments`, the last first.
    arguments: u32,
    next: Option<TaskId>,
    /// How many choices a cut here leaves.
    choices_kept: u32,
    /// How many goals are above it in the proof.
    depth: u32,
}

/// A goal with clauses that have not been tried.
struct Choice<'a> {
    task: TaskId,
    untried: &'a [Clause],
    store: Mark,
    tasks: u32,
    arguments: u32,
    step: u32,
}

#[derive(Clone, Copy)]
enum Primitive {
    Plus,
    Minus,
    Less,
    Print,
    NotEqual,
    Cut,
}

struct Solver<'a, 'b, 'c> {
    call: &'b mut Call<'c>,
    database: &'a Database,
    primitives: Vec<(Symbol, Primitive)>,
    store: Store,
    tasks: Vec<Task<'a>>,
    arguments: Vec<Term>,
    choices: Vec<Choice<'a>>,
    /// The goals that are left.
    agenda: Option<TaskId>,
    /// Its `step` counts the goals proved on the way here.
    frame: Frame,
    terms: Vec<Term>,
    /// The first goal of the left-recursive rule that was last used deep in the proof.
    left_recursion: Option<&'a Goal>,
}

/// Whether the goals of `query` can be proved.
pub(crate) fn prove(call: &mut Call<'_>, database: &Database, query: &Clause) -> Result<bool> {
    use Primitive::{Cut, Less, Minus, NotEqual, Plus, Print};
    let names = [
        ("plus", Plus),
        ("minus", Minus),
        ("less", Less),
        ("print", Print),
        ("not-equal", NotEqual),
        ("!", Cut),
    ];
    let count = if call.settings().strict { 4 } else { names.len() };
    let primitives =
        names[..count].iter().map(|&(name, primitive)| (call.intern(name), primitive)).collect();
    let frame = Frame { values: vec![None; query.variables], step: 0 };
    let (tasks, arguments, choices, terms) = Default::default();
    let mut solver = Solver {
        call,
        database,
        primitives,
        store: Store::default(),
        tasks,
        arguments,
        choices,
        agenda: None,
        frame,
        terms,
        left_recursion: None,
    };
    solver.schedule(query, 0, 0);
    while let Some(id) = solver.agenda {
        let span = solver.tasks[id.0 as usize].goal.span;
        if !solver.advance(id).map_err(|error| solver.explain(error).at(span))? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl<'a> Solver<'a, '_, '_> {
    /// Names left recursion as the cause of a search that does not end, if there has been any.
    fn explain(&self, error: Error) -> Error {
        match self.left_recursion.filter(|_| error.is_cutoff()) {
            Some(goal) => error.at(goal.span).with_help(format!(
                "this is left recursion: the rule asks for `{}` again before any other goal. \
                 Put first a goal that makes progress",
                self.call.symbol_name(goal.predicate.name)
            )),
            None => error,
        }
    }

    /// Puts the body of `clause` at the front of the agenda.
    fn schedule(&mut self, clause: &'a Clause, choices_kept: u32, depth: u32) {
        if clause.is_left_recursive && depth >= SUSPECT_DEPTH {
            self.left_recursion = clause.body.first();
        }
        for goal in clause.body.iter().rev() {
            self.tasks.push(Task {
                goal,
                arguments: self.arguments.len() as u32,
                next: self.agenda,
                choices_kept,
                depth,
            });
            self.store.build(&goal.arguments, &mut self.frame, &mut self.arguments);
            self.agenda = Some(TaskId(self.tasks.len() as u32 - 1));
        }
    }

    /// Takes up one goal, backtracking if it fails. Gives false when there is nothing left to try.
    fn advance(&mut self, id: TaskId) -> Result<bool> {
        let task = self.tasks[id.0 as usize];
        self.check_limits(task)?;
        self.frame.step = self.frame.step.wrapping_add(1);
        let clauses = self.database.clauses(task.goal.predicate);
        let mut is_proved =
            match self.primitives.iter().find(|(name, _)| *name == task.goal.predicate.name) {
                // A program's own clauses win over our additions.
                Some((_, Primitive::NotEqual | Primitive::Cut)) | None if !clauses.is_empty() => {
                    self.try_clauses(id, clauses)?
                }
                Some(&(_, primitive)) => {
                    self.agenda = task.next;
                    self.run_primitive(primitive, task)?
                }
                None => false,
            };
        while !is_proved {
            let Some(choice) = self.choices.pop() else { return Ok(false) };
            self.store.undo(choice.store);
            self.tasks.truncate(choice.tasks as usize);
            self.arguments.truncate(choice.arguments as usize);
            self.frame.step = choice.step;
            is_proved = self.try_clauses(choice.task, choice.untried)?;
        }
        Ok(true)
    }

    fn check_limits(&mut self, task: Task<'a>) -> Result<()> {
        let own = size_of_val(self.tasks.as_slice())
            + size_of_val(self.arguments.as_slice())
            + size_of_val(self.choices.as_slice());
        let is_full = self.store.is_full()
            || self.tasks.len().max(self.arguments.len()) > (u32::MAX / 2) as usize;
        self.call.check_memory(if is_full { usize::MAX } else { own + self.store.bytes() })?;
        self.call.check_depth(task.depth as usize)?;
        self.call.spend(1)
    }

    fn arguments_of(&self, task: Task<'a>) -> &[Term] {
        &self.arguments[task.arguments as usize..][..task.goal.predicate.arity as usize]
    }

    /// Skips the clauses that the first argument rules out, so that most calls leave no choice.
    fn candidates(&mut self, task: Task<'a>, clauses: &'a [Clause]) -> Result<&'a [Clause]> {
        let first = self.arguments_of(task).last().copied();
        let may_match = |clause: &Clause| {
            let pattern = clause.head.as_ref().and_then(|head| head.arguments.first());
            pattern.zip(first).is_none_or(|(pattern, term)| self.store.may_match(pattern, term))
        };
        let skipped = clauses.iter().position(may_match).unwrap_or(clauses.len());
        self.call.spend(skipped as u64)?;
        Ok(&clauses[skipped..])
    }

    /// Tries the first of `clauses` that may match, and leaves a choice for any others.
    fn try_clauses(&mut self, id: TaskId, clauses: &'a [Clause]) -> Result<bool> {
        let (task, choices_kept) = (self.tasks[id.0 as usize], self.choices.len() as u32);
        let [clause, rest @ ..] = self.candidates(task, clauses)? else { return Ok(false) };
        let untried = self.candidates(task, rest)?;
        if !untried.is_empty() {
            let (tasks, arguments) = (self.tasks.len() as u32, self.arguments.len() as u32);
            self.choices.push(Choice {
                task: id,
                untried,
                store: self.store.mark(),
                tasks,
                arguments,
                step: self.frame.step,
            });
        }
        self.frame.values.clear();
        self.frame.values.resize(clause.variables, None);
        let mut terms = std::mem::take(&mut self.terms);
        terms.clear();
        terms.extend_from_slice(self.arguments_of(task));
        let head = clause.head.as_ref().map_or(&[][..], |head| &head.arguments);
        let is_match = self.store.match_head(self.call, head, &mut terms, &mut self.frame)?;
        self.terms = terms;
        if is_match {
            self.agenda = task.next;
            self.schedule(clause, choices_kept, task.depth + 1);
        }
        self.call.spend(1).map(|()| is_match)
    }

    fn run_primitive(&mut self, primitive: Primitive, task: Task<'a>) -> Result<bool> {
        let mut terms = std::mem::take(&mut self.terms);
        terms.clear();
        terms.extend(self.arguments_of(task).iter().map(|&term| self.store.resolve(term)));
        let is_proved = match (primitive, terms.as_slice()) {
            (Primitive::Plus | Primitive::Minus, &[result, n, m]) => {
                match self.sum(m, n, matches!(primitive, Primitive::Minus))? {
                    Some(sum) => self.store.unify(self.call, result, sum)?,
                    None => false,
                }
            }
            (Primitive::Less, &[Term::Integer(n), Term::Integer(m)]) => m < n,
            (Primitive::Less, &[n, m]) => {
                self.store.integer(m).zip(self.store.integer(n)).is_some_and(|(m, n)| m < n)
            }
            (Primitive::NotEqual, &[right, left]) => {
                let mark = self.store.mark();
                let is_unified = self.store.unify(self.call, left, right)?;
                self.store.undo(mark);
                !is_unified
            }
            (Primitive::Cut, []) => {
                self.choices.truncate(task.choices_kept as usize);
                true
            }
            (Primitive::Print, terms) => {
                self.call.write_line(|env, out| self.store.write(terms, env, out))?;
                true
            }
            (_, found) => {
                let expected = match primitive {
                    Primitive::Plus | Primitive::Minus => 3,
                    Primitive::Cut => 0,
                    _ => 2,
                };
                return Err(Error::arity(
                    self.call.symbol_name(task.goal.predicate.name),
                    expected,
                    found.len(),
                ));
            }
        };
        self.terms = terms;
        Ok(is_proved)
    }

    /// `m + n` or `m - n`, or `None` if either is not a number.
    fn sum(&mut self, m: Term, n: Term, subtracts: bool) -> Result<Option<Term>> {
        if let (Term::Integer(m), Term::Integer(n)) = (m, n)
            && let Some(sum) = if subtracts { m.checked_sub(n) } else { m.checked_add(n) }
        {
            return Ok(Some(Term::Integer(sum)));
        }
        let Some((m, n)) = self.store.integer(m).zip(self.store.integer(n)) else {
            return Ok(None);
        };
        let sum = if subtracts { &*m - &*n } else { &*m + &*n };
        if sum.bits() > MAX_INTEGER_BITS {
            return Err(ErrorKind::IntegerTooLarge.into());
        }
        Ok(Some(self.store.new_integer(Rc::new(sum))))
    }
}
