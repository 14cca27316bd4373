//! One step of the machine. Comments give the labels that a machine trace shows.

use std::mem;

use super::{Machine, Mode, Pending, Work};
use crate::expr::{ExprKind, Procedure, ProcedureId, Variable};
use crate::observe::Event;
use crate::{
    BuiltinId, Call, Env, ErrorKind, Expr, Exprs, Function, Pass, Result, Scope, Stage, Step,
    TailCall, Value,
};

impl Machine {
    #[inline]
    pub(super) fn step(&mut self) -> Result<()> {
        match self.mode {
            Mode::Eval => self.eval(),
            Mode::Operate => self.operate(),
            Mode::Apply(count) => self.apply(count),
            Mode::Return => self.resume(),
            Mode::Force => self.force(self.val),
        }
    }

    /// `eval-dispatch`
    fn eval(&mut self) -> Result<()> {
        self.count_evaluation(self.exp);
        let value = match self.analyse(self.exp)? {
            ExprKind::Immediate(value) => value,
            ExprKind::Constant(id) => self.code.constant(id),
            ExprKind::Lambda(procedure) => {
                let closure = self.heap.new_closure(procedure, self.innermost(self.env));
                self.go_return(closure);
                self.notify(Event::Goto("make-procedure"));
                return Ok(());
            }
            ExprKind::Variable(variable) => {
                self.notify(Event::Goto("ev-variable"));
                self.notify_read(variable, self.exp);
                let value = self.lookup(variable, self.env);
                let is_operator = || {
                    self.stack
                        .peek()
                        .is_some_and(|top| top.work == Work::Operator && top.awaiting == self.exp)
                };
                return self.force(
                    value.ok_or_else(|| self.unbound(variable.name, self.exp, is_operator()))?,
                );
            }
            ExprKind::Sequence(exprs) => {
                self.eval_sequence(exprs);
                return Ok(());
            }
            ExprKind::Call { operator, .. } => return self.eval_operator(operator),
        };
        self.go_return(value);
        self.notify(Event::Goto("ev-self-eval"));
        Ok(())
    }

    fn eval_operator(&mut self, operator: Expr) -> Result<()> {
        let known = match self.analyse(operator)? {
            ExprKind::Variable(variable) => {
                self.named_operator(variable).inspect(|_| self.notify_read(variable, operator))
            }
            ExprKind::Immediate(value) => Some(value),
            _ => None,
        };
        match known {
            Some(function) => (self.mode, self.val) = (Mode::Operate, function),
            None => self.eval_part(Work::Operator, operator, Value::NIL),
        }
        Ok(())
    }

    /// What an operator's name stands for, or `None` if it takes a step to find out: a thunk must be
    /// forced, or an error reported.
    fn named_operator(&self, variable: Variable) -> Option<Value> {
        let entry = self.top.entry(variable.name);
        match entry.command.filter(|_| self.exp == self.root).or(entry.value_op) {
            Some(builtin) => Some(builtin.into()),
            None if self.top.rules.keeps_functions_apart => self.top.function(variable.name),
            None => {
                self.lookup(variable, self.env).filter(|&value| self.heap.thunk(value).is_none())
            }
        }
    }

    /// `ev-application`, or a special form's own label, such as `ev-if`
    fn operate(&mut self) -> Result<()> {
        if !self.heap.is_function(self.val) {
            self.val = self.defined_function()?;
        }
        let count = self.code.operands(self.exp).len();
        self.check_arity(self.val, count)?;
        match self.val.as_builtin() {
            Some(builtin) => self.run_builtin(builtin, |function, call| function.apply(call)),
            None => self.eval_operands(self.val, 0),
        }
    }

    /// An operator that does not hold a function may still name one that is defined apart.
    fn defined_function(&mut self) -> Result<Value> {
        if let ExprKind::Call { operator, .. } = self.analyse(self.exp)?
            && let ExprKind::Variable(variable) = self.analyse(operator)?
            && let Some(function) = self.top.function(variable.name)
        {
            return Ok(function);
        }
        Err(ErrorKind::NotAFunction { found: self.describe(self.val) }.into())
    }

    /// Goes on through the operands of the call `exp`, of which `done` are on the stack.
    fn eval_operands(&mut self, function: Value, mut done: usize) -> Result<()> {
        let operands = self.code.operands(self.exp);
        let pass = match self.pass_of(function) {
            // A library's text would mean nothing in the program's function.
            Pass::Text if self.top.is_library(self.code.datum(self.exp).span().source()) => {
                Pass::Eager
            }
            pass => pass,
        };
        while let Some(operand) = operands.get(done) {
            let Some(argument) = self.pass_unevaluated(pass, operand, self.env)? else {
                let env = self.env;
                if !function.is_builtin() || self.is_constructor(function) {
                    self.code.node_mut(operand).is_operand = true;
                }
                // Nothing will need the environment, and saving it could keep a whole stream alive.
                if done + 1 == operands.len() && self.settings.scope == Scope::Static {
                    self.env = Env::GLOBAL;
                }
                self.eval_part(Work::Operand { done: done as u32 }, operand, function);
                self.env = env;
                return Ok(());
            };
            self.stack.push_value(argument);
            done += 1;
        }
        (self.mode, self.val) = (Mode::Apply(done), function);
        Ok(())
    }

    /// `primitive-apply`, `compound-apply` or `continuation-apply`
    fn apply(&mut self, count: usize) -> Result<()> {
        let mut args = mem::take(&mut self.args);
        self.stack.pop_values(count, &mut args);
        let (function, height) = (self.val, self.stack.height());
        let result = if let Some(builtin) = self.val.as_builtin() {
            // Under dynamic scope, a function that the built-in calls must see the caller's variables.
            if self.settings.scope == Scope::Static {
                self.env = Env::GLOBAL;
            }
            self.run_builtin(builtin, |function, call| function.apply_with_args(call, &args))
        } else if let Some((procedure, parent)) = self.heap.closure(self.val) {
            self.enter(procedure, parent, &args);
            Ok(())
        } else {
            self.jump(self.val, args[0])
        };
        self.args = args;
        result.map_err(|error| self.undo_application(error, function, height))
    }

    /// Evaluates a function's body in a new frame. Nothing is saved, so a tail call takes no space.
    fn enter(&mut self, id: ProcedureId, parent: Env, args: &[Value]) {
        let frame = match self.code.procedure(id) {
            &Procedure { has_rest: true, arity, .. } => {
                let (fixed, rest) = args.split_at(arity - 1);
                let args = [fixed, &[self.heap.list(rest)]].concat();
                self.extend(id, parent, &args)
            }
            _ => self.extend(id, parent, args),
        };
        let procedure = self.code.procedure(id);
        let is_call = !procedure.is_block;
        self.go_eval(procedure.body, frame);
        self.stats.calls += u64::from(is_call);
        if is_call {
            self.notify(Event::Call);
        }
    }

    /// `ev-sequence`
    fn eval_sequence(&mut self, mut exprs: Exprs) {
        match exprs.next() {
            None => self.go_return(self.top.rules.unspecified),
            Some(last) if exprs.len() == 0 => self.go_eval(last, self.env),
            Some(first) => self.eval_part(Work::Sequence { end: exprs.end }, first, Value::NIL),
        }
    }

    /// Restores the work on top of the stack, and gives it `val`.
    fn resume(&mut self) -> Result<()> {
        if self.heap.has_cells() {
            self.copy_if_by_value()?;
        }
        self.notify(Event::Restore);
        let Some(frame) = self.stack.pop(&self.heap) else { return Ok(()) };
        let Pending { work, site, awaiting, env, held } = frame;
        (self.exp, self.env) = (site, env);
        match work {
            // ev-appl-did-operator
            Work::Operator => self.mode = Mode::Operate,
            // ev-appl-accumulate-arg
            Work::Operand { done } => {
                self.stack.push_value(self.val);
                self.mode = Mode::Operate;
                self.eval_operands(held, done as usize + 1)?;
            }
            // ev-sequence-continue
            Work::Sequence { end } => self.eval_sequence(Exprs { start: awaiting.0 + 1, end }),
            // the built-in's own label, such as ev-if-decide
            Work::Builtin { stage } => self.resume_builtin(frame, stage)?,
            // thunk-update
            Work::Thunk => self.finish_thunk(frame),
        }
        Ok(())
    }

    /// If this fails it puts `frame` back, so that a thunk can try it again.
    #[inline]
    fn resume_builtin(&mut self, frame: Pending, index: u32) -> Result<()> {
        let (stage, value) = (Stage::keeping(index, self.stack.pop_value()), self.val);
        let (Some(builtin), height) = (frame.held.as_builtin(), self.stack.height()) else {
            return Ok(());
        };
        self.run_builtin(builtin, |function, call| function.resume(call, stage, value)).map_err(
            |error| {
                let error = self.trace_back(error);
                self.stack.truncate(height);
                self.stack.push_value(stage.kept);
                self.stack.push(frame);
                self.go_return(value);
                error
            },
        )
    }

    #[inline]
    fn run_builtin(
        &mut self,
        builtin: BuiltinId,
        method: impl FnOnce(&dyn Function, &mut Call<'_>) -> Result<Step>,
    ) -> Result<()> {
        let (function, site, env) =
            (self.top.builtin(builtin).function.clone(), self.exp, self.env);
        let step = method(&*function, &mut Call { machine: self, builtin, site, env })?;
        self.follow(step, builtin)
    }

    /// Does what the built-in at `exp` has asked for.
    #[inline]
    pub(crate) fn follow(&mut self, step: Step, builtin: BuiltinId) -> Result<()> {
        match step {
            Step::Value(value) => self.go_return(value),
            Step::Eval(expr) => self.go_eval(expr, self.env),
            Step::Sequence(exprs) => self.eval_sequence(exprs),
            Step::EvalOperands => self.eval_operands(builtin.into(), 0)?,
            Step::Force(value) => self.force(value)?,
            Step::EvalThen(expr, stage) => {
                self.stack.push_value(stage.kept);
                self.eval_part(Work::Builtin { stage: stage.index }, expr, builtin.into());
            }
            Step::ForceThen(value, stage) => {
                self.stack.push_value(stage.kept);
                self.save(Work::Builtin { stage: stage.index }, self.exp, builtin.into());
                self.force(value)?;
            }
            Step::Call(TailCall(function)) => {
                let count = self.tail_args.len();
                self.check_arity(function, count)?;
                self.tail_args.drain(..).for_each(|argument| self.stack.push_value(argument));
                (self.mode, self.val) = (Mode::Apply(count), function);
            }
        }
        Ok(())
    }

    /// Saves `exp` and `env` with the work that is left, and evaluates `part`.
    #[inline]
    fn eval_part(&mut self, work: Work, part: Expr, held: Value) {
        self.save(work, part, held);
        self.go_eval(part, self.env);
    }

    #[inline]
    pub(super) fn save(&mut self, work: Work, awaiting: Expr, held: Value) {
        self.stack.push(Pending { work, site: self.exp, awaiting, env: self.env, held });
        self.notify(Event::Save);
    }

    #[inline]
    pub(crate) fn go_eval(&mut self, exp: Expr, env: Env) {
        (self.mode, self.exp, self.env) = (Mode::Eval, exp, env);
    }

    #[inline]
    pub(crate) fn go_return(&mut self, value: Value) {
        (self.mode, self.val) = (Mode::Return, value);
    }
}
