//! What each frame of the stack, and the registers above them, read back as.

use super::pieces::{Hole, Task};
use super::{Level, Piece, Reader, Reading, Unreadable};
use crate::expr::ExprKind;
use crate::function::Meaning;
use crate::heap::ThunkState;
use crate::machine::{Mode, Pending, Work};
use crate::{Env, Expr, Exprs, Role, Value};

impl Reader<'_> {
    /// Copies the stack, and notes what the levels must know of one another.
    pub(super) fn survey(&mut self) {
        let machine = &*self.machine;
        let count = if let Mode::Apply(count) = machine.mode { count } else { 0 };
        let frames = machine.stack.iter_with_values(&machine.heap, count);
        self.frames = frames.map(|(frame, values)| (frame, values.to_vec())).collect();
        self.frames.reverse();
        for level in (0..=self.frames.len()).map(Level) {
            let env = self.environment(level);
            if env != Env::GLOBAL
                && machine.bindings(env).count() < machine.procedure_of(env).variables.len()
            {
                self.openings.entry(env).or_insert(level);
            }
            if let Some((frame, _)) =
                self.frames.get(level.0).filter(|(frame, _)| frame.is_update(&machine.heap))
            {
                let thunks = frame.thunks(&machine.heap);
                self.forcing.extend(thunks.map(|thunk| (thunk, (frame.held, Level(level.0 + 1)))));
            }
        }
        self.globals = machine.top.names_of_values();
    }

    /// The frame that a level runs in, if it still needs one.
    fn environment(&self, level: Level) -> Env {
        self.machine.innermost(match self.frames.get(level.0) {
            Some((frame, _)) if frame.work != Work::Thunk => frame.env,
            None if matches!(self.machine.mode, Mode::Eval | Mode::Operate) => self.machine.env,
            _ => Env::GLOBAL,
        })
    }

    /// The tasks that write `level`, with the levels above it inside.
    pub(super) fn level(&mut self, level: Level) -> Reading<Vec<Task>> {
        let env = self.environment(level);
        let is_opening = self.openings.get(&env) == Some(&level);
        if is_opening && self.machine.references(self.machine.procedure_of(env).body, 1).reads_early
        {
            return Err(Unreadable::NoNotation);
        }
        let mut steps = match self.frames.get(level.0).cloned() {
            Some((frame, values)) => self.frame(frame, &values, Level(level.0 + 1))?,
            None => self.registers()?,
        };
        let notation = self.machine.top.notation;
        let sequence = self.keyword(notation.sequence).ok().filter(|_| !is_opening);
        let mut tasks = match (steps.len(), sequence) {
            (1, _) if !is_opening => steps.remove(0),
            (_, Some(keyword)) => list([vec![keyword], steps.concat()].concat()),
            _ => {
                let start = [Piece::Open, Piece::Close, Piece::Definitions(level)].map(Task::Piece);
                list([&[self.keyword(notation.block)?], &start[..], &steps.concat()].concat())
            }
        };
        if level.0 + usize::from(self.machine.mode == Mode::Return) == self.frames.len() {
            tasks.insert(0, Task::Piece(Piece::RedexStart));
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
            Mode::Eval => Ok(vec![vec![self.code(exp, env, None)?]]),
            Mode::Operate => {
                let operands = self.each(self.machine.code.operands(exp), env)?;
                let is_special = val
                    .as_builtin()
                    .is_some_and(|id| !self.machine.top.builtin(id).meaning.is_strict());
                Ok(vec![if is_special {
                    vec![self.code(exp, env, None)?]
                } else {
                    self.call(val, operands)?
                }])
            }
            Mode::Apply(count) => {
                let arguments = self
                    .machine
                    .stack
                    .top_values(count)
                    .iter()
                    .map(|&value| vec![Task::Value(value, None)]);
                Ok(vec![self.call(val, arguments.collect())?])
            }
            Mode::Return | Mode::Force => Ok(vec![vec![Task::Value(val, None)]]),
        }
    }

    fn each(&mut self, exprs: Exprs, env: Env) -> Reading<Vec<Vec<Task>>> {
        exprs.map(|expr| Ok(vec![self.code(expr, env, None)?])).collect()
    }

    fn frame(&mut self, frame: Pending, values: &[Value], above: Level) -> Reading<Vec<Vec<Task>>> {
        let Pending { work, site, awaiting, env, held } = frame;
        let (inner, operands) = (Task::Level(above), self.machine.code.operands(site));
        let after = |end| Exprs { start: awaiting.0 + 1, end };
        let role = held.as_builtin().and_then(|id| self.machine.top.builtin(id).role());
        let (filled, filling) = match work {
            Work::Thunk if self.machine.heap.is_in_state(held, ThunkState::ByText) => {
                return Err(Unreadable::NoNotation);
            }
            Work::Thunk if self.forcing.contains_key(&held) => {
                return Ok(vec![vec![Task::Value(held, self.variable_name(site))]]);
            }
            Work::Thunk => return Ok(vec![vec![inner]]),
            Work::Operand { .. } => {
                let done = values.iter().map(|&value| vec![Task::Value(value, None)]);
                let arguments =
                    done.chain([vec![inner]]).chain(self.each(after(operands.end), env)?);
                return Ok(vec![self.call(held, arguments.collect())?]);
            }
            Work::Sequence { end }
                if operands.get(0) != Some(awaiting)
                    || self.is_done_definition(awaiting, above) =>
            {
                let first = (!self.is_done_definition(awaiting, above)).then(|| vec![inner]);
                return Ok(first.into_iter().chain(self.each(after(end), env)?).collect());
            }
            Work::Builtin { .. } if held == self.machine.force_cells.into() => {
                return Ok(vec![vec![Task::Value(
                    self.machine.heap.pair(values[0]).ok_or(Unreadable::NoNotation)?.0,
                    None,
                )]]);
            }
            Work::Builtin { stage: 1.. } if role == Some(Role::Inspects) => {
                (operands.get(0).unwrap_or(site), Task::Value(values[0], None))
            }
            Work::Builtin { .. } if awaiting == site => return Err(Unreadable::NoNotation),
            Work::Builtin { .. } | Work::Operator | Work::Sequence { .. } => (awaiting, inner),
        };
        let hole = Hole {
            datum: self.machine.code.datum(filled).clone(),
            filling,
            drops_earlier: role == Some(Role::Chooses),
        };
        Ok(vec![vec![self.code(site, env, Some(hole))?]])
    }

    /// Whether `expr` is a definition whose value, its name, is all that is above it.
    fn is_done_definition(&mut self, expr: Expr, above: Level) -> bool {
        let Ok(ExprKind::Call { operator, .. }) = self.machine.analyse(expr) else { return false };
        let builtin = self.machine.builtin_at(operator).map(|id| self.machine.top.builtin(id));
        let defines = builtin.is_some_and(|builtin| {
            builtin.role() == Some(Role::Defines) || matches!(builtin.meaning, Meaning::Bind)
        });
        defines && above.0 == self.frames.len() && self.machine.mode == Mode::Return
    }

    fn variable_name(&self, site: Expr) -> Option<crate::Symbol> {
        self.machine.top.find(self.machine.code.datum(site).as_symbol()?)
    }

    /// A call of `function`, or a block that binds its parameters.
    fn call(&mut self, function: Value, arguments: Vec<Vec<Task>>) -> Reading<Vec<Task>> {
        let closure = self.machine.heap.closure(function);
        let Some((id, env)) = closure.filter(|&(id, _)| self.machine.code.procedure(id).is_block)
        else {
            return Ok(list([vec![Task::Value(function, None)], arguments.concat()].concat()));
        };
        let code = self.function_code(id, env)?;
        let procedure = self.machine.code.procedure(id);
        let names: Vec<_> = procedure.variables[..procedure.arity]
            .iter()
            .map(|&name| self.machine.top.entry(name).name.clone())
            .collect();
        let body = self.body(id, code);
        self.block(code, &names, arguments, &[id], body)
    }
}

pub(super) fn list(items: Vec<Task>) -> Vec<Task> {
    [vec![Task::Piece(Piece::Open)], items, vec![Task::Piece(Piece::Close)]].concat()
}
