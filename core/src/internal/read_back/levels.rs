//! What each frame of the stack, and the registers above them, read back as.

use rustc_hash::FxHashMap;

use super::pieces::{Hole, Task};
use super::{Level, Piece, ReadBack, Reading, Unreadable};
use crate::expr::ExprKind;
use crate::function::Meaning;
use crate::heap::ThunkState;
use crate::machine::{Machine, Mode, Passing, Pending, Work};
use crate::{Env, Environment, Expr, Exprs, Role, Value};

/// A copy of the stack, with what its levels must know of one another.
#[derive(Default)]
pub(super) struct Survey {
    /// From the bottom, each frame with its values.
    frames: Vec<(Pending, Vec<Value>)>,
    /// For each frame of variables that has some still unset, the outermost level that runs in it.
    pub(super) openings: FxHashMap<Env, Level>,
    /// For each thunk that is being forced: its update frame's own thunk, and the level above that.
    pub(super) forcing: FxHashMap<Value, (Value, Level)>,
}

impl Survey {
    pub(super) fn of(machine: &Machine) -> Self {
        let Machine { stack, heap, mode, .. } = machine;
        let frames = stack.iter_with_values(heap, mode.argument_count());
        let frames = frames.map(|(frame, values)| (frame, values.to_vec())).collect();
        let mut survey = Self { frames, ..Self::default() };
        survey.frames.reverse();
        for level in (0..=survey.frames.len()).map(Level) {
            let env = survey.environment(machine, level);
            let has_unset =
                || machine.bindings(env).count() < machine.procedure_of(env).variables.len();
            if env != Env::GLOBAL && has_unset() {
                survey.openings.entry(env).or_insert(level);
            }
        }
        for ((frame, _), above) in survey.frames.iter().zip((1..).map(Level)) {
            let thunks = frame.thunks(heap).filter(|_| frame.is_update(heap));
            survey.forcing.extend(thunks.map(|thunk| (thunk, (frame.held, above))));
        }
        survey
    }

    /// The frame of variables that a level runs in, if it still needs one.
    fn environment(&self, machine: &Machine, level: Level) -> Env {
        machine.innermost(match self.frames.get(level.0) {
            Some((frame, _)) if frame.work != Work::Thunk => frame.env,
            None if matches!(machine.mode, Mode::Eval | Mode::Operate) => machine.env,
            _ => Env::GLOBAL,
        })
    }
}

impl ReadBack<'_> {
    /// The tasks that write `level`, with the levels above it inside.
    pub(super) fn level(&mut self, level: Level) -> Reading<Vec<Task>> {
        let env = self.stack.environment(self.machine, level);
        let is_opening = self.stack.openings.get(&env) == Some(&level);
        if is_opening && self.machine.references(self.machine.procedure_of(env).body, 1).reads_early
        {
            return Err(Unreadable::NoNotation);
        }
        let mut steps = match self.stack.frames.get(level.0).cloned() {
            Some((frame, values)) => self.frame(frame, &values, Level(level.0 + 1))?,
            None => self.registers()?,
        };
        let notation = self.notation();
        let sequence = self.keyword(notation.sequence).ok().filter(|_| !is_opening);
        let mut tasks = match (steps.len(), sequence) {
            (1, _) if !is_opening => steps.remove(0),
            (_, Some(keyword)) => list([vec![keyword], steps.concat()].concat()),
            _ => {
                let start = [Piece::Open, Piece::Close, Piece::Definitions(level)].map(Task::Piece);
                list([&[self.keyword(notation.block)?], &start[..], &steps.concat()].concat())
            }
        };
        if level.0 + usize::from(self.machine.mode == Mode::Return) == self.stack.frames.len() {
            tasks.push(Task::Piece(Piece::RedexEnd));
        }
        Ok(tasks)
    }

    /// Like `frame`, it gives expressions that are evaluated in order.
    fn registers(&mut self) -> Reading<Vec<Vec<Task>>> {
        let (exp, env, val) = (self.machine.exp, self.machine.env, self.machine.val);
        let mode = self.machine.mode;
        match mode {
            Mode::Eval if let Ok(ExprKind::Sequence(parts)) = self.machine.analyse(exp) => {
                self.each(parts, env)
            }
            Mode::Operate if !self.top().is_special_form(val) => {
                let operands = self.each(self.code().operands(exp), env)?;
                Ok(vec![self.call(val, operands)?])
            }
            Mode::Eval | Mode::Operate => Ok(vec![vec![self.text_of(exp, env, None)?]]),
            Mode::Apply(count) => {
                let arguments = as_tasks(self.machine.stack.top_values(count));
                Ok(vec![self.call(val, arguments)?])
            }
            Mode::Return | Mode::Force => Ok(vec![vec![Task::Value(val, None)]]),
        }
    }

    fn each(&mut self, exprs: Exprs, env: Env) -> Reading<Vec<Vec<Task>>> {
        exprs.map(|expr| Ok(vec![self.text_of(expr, env, None)?])).collect()
    }

    fn frame(&mut self, frame: Pending, values: &[Value], above: Level) -> Reading<Vec<Vec<Task>>> {
        let Pending { work, site, awaiting, env, held } = frame;
        let (inner, operands) = (Task::Level(above), self.code().operands(site));
        let after = |end| Exprs::after(awaiting, end);
        let role = held.as_builtin().and_then(|id| self.top().builtin(id).role());
        let (filled, filling) = match work {
            Work::Thunk if self.machine.heap.is_in_state(held, ThunkState::ByText) => {
                return Err(Unreadable::NoNotation);
            }
            Work::Thunk if self.stack.forcing.contains_key(&held) => {
                return Ok(vec![vec![Task::Value(held, self.variable_name(site))]]);
            }
            Work::Thunk => return Ok(vec![vec![inner]]),
            Work::Operand { .. } => {
                let later = self.each(after(operands.end), env)?;
                return Ok(vec![
                    self.call(held, [as_tasks(values), vec![vec![inner]], later].concat())?,
                ]);
            }
            Work::Sequence { end }
                if operands.get(0) != Some(awaiting)
                    || self.is_done_definition(awaiting, above) =>
            {
                let first = (!self.is_done_definition(awaiting, above)).then(|| vec![inner]);
                return Ok(first.into_iter().chain(self.each(after(end), env)?).collect());
            }
            // With no assignment, copying back changes nothing.
            Work::Builtin { .. } if held == Environment::COPY_BACK.into() => {
                return Ok(vec![vec![inner]]);
            }
            Work::Builtin { .. } if held == Environment::PASS_VALUES.into() => {
                let heap = &self.machine.heap;
                let Passing { function, ready, later, .. } = Passing::kept_in(heap, values[0]);
                let items = |list| Vec::from_iter(heap.items(list).take(self.max_chars));
                let mut arguments = as_tasks(&items(ready));
                arguments.reverse();
                arguments.extend([vec![inner]].into_iter().chain(as_tasks(&items(later))));
                return Ok(vec![self.call(function, arguments)?]);
            }
            Work::Builtin { .. } if held == Environment::FORCE_CELLS.into() => {
                let (whole, _) = self.machine.heap.pair(values[0]).ok_or(Unreadable::NoNotation)?;
                return Ok(vec![vec![Task::Value(whole, None)]]);
            }
            Work::Builtin { stage: 1.. } if role == Some(Role::Inspects) => {
                (operands.get(0).unwrap_or(site), Task::Value(values[0], None))
            }
            Work::Builtin { .. } if awaiting == site => return Err(Unreadable::NoNotation),
            Work::Builtin { .. } | Work::Operator | Work::Sequence { .. } => (awaiting, inner),
        };
        let hole = Hole {
            datum: self.code().datum(filled).clone(),
            filling,
            drops_earlier: role == Some(Role::Chooses),
        };
        Ok(vec![vec![self.text_of(site, env, Some(hole))?]])
    }

    /// Whether `expr` is a definition whose value, its name, is all that is above it.
    fn is_done_definition(&mut self, expr: Expr, above: Level) -> bool {
        let defines = self.machine.builtin_called(expr).is_some_and(|builtin| {
            builtin.role() == Some(Role::Defines) || matches!(builtin.meaning, Meaning::Bind)
        });
        defines && above.0 == self.stack.frames.len() && self.machine.mode == Mode::Return
    }

    fn variable_name(&self, site: Expr) -> Option<crate::Symbol> {
        self.top().find(self.code().datum(site).as_symbol()?)
    }

    /// A call of `function`, or a block that binds its parameters.
    fn call(&mut self, function: Value, arguments: Vec<Vec<Task>>) -> Reading<Vec<Task>> {
        let closure = self.machine.heap.closure(function);
        let Some((id, env)) = closure.filter(|&(id, _)| self.code().procedure(id).is_block) else {
            return Ok(list([vec![Task::Value(function, None)], arguments.concat()].concat()));
        };
        let code = self.function_code(id, env)?;
        self.block(code, &self.parameters(id), arguments, &[id], self.body(id, code))
    }
}

fn as_tasks(values: &[Value]) -> Vec<Vec<Task>> {
    values.iter().map(|&value| vec![Task::Value(value, None)]).collect()
}

pub(super) fn list(items: Vec<Task>) -> Vec<Task> {
    [vec![Task::Piece(Piece::Open)], items, vec![Task::Piece(Piece::Close)]].concat()
}
